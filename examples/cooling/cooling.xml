<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <label>Emergency cooling</label>
  <define-fault-tree name="cooling">
    <define-gate name="no_cooling">
      <label>No cooling water when it is needed</label>
      <or>
        <gate name="no_flow"/>
        <gate name="no_start_signal"/>
        <gate name="no_water"/>
      </or>
    </define-gate>
    <define-gate name="no_flow">
      <label>Neither train delivers</label>
      <and>
        <gate name="train_a"/>
        <gate name="train_b"/>
      </and>
    </define-gate>
    <define-gate name="train_a">
      <label>Train A does not deliver</label>
      <or>
        <basic-event name="pump_a"/>
        <basic-event name="valve_a"/>
        <gate name="no_power"/>
      </or>
    </define-gate>
    <define-gate name="train_b">
      <label>Train B does not deliver</label>
      <or>
        <basic-event name="pump_b"/>
        <basic-event name="valve_b"/>
        <gate name="no_power"/>
        <house-event name="b_in_overhaul"/>
      </or>
    </define-gate>
    <define-gate name="no_power">
      <label>No power at the pump bus</label>
      <or>
        <basic-event name="switchgear"/>
        <gate name="no_supply"/>
      </or>
    </define-gate>
    <define-gate name="no_supply">
      <label>Grid and diesel both lost</label>
      <and>
        <basic-event name="grid"/>
        <basic-event name="diesel"/>
      </and>
    </define-gate>
    <define-gate name="no_start_signal">
      <label>Two of three sensors have failed</label>
      <atleast min="2">
        <basic-event name="sensor_1"/>
        <basic-event name="sensor_2"/>
        <basic-event name="sensor_3"/>
      </atleast>
    </define-gate>
    <define-gate name="no_water">
      <label>The tank is frozen</label>
      <attributes><attribute name="flavor" value="inhibit"/></attributes>
      <and>
        <basic-event name="tank_heater"/>
        <basic-event name="hard_frost"/>
      </and>
    </define-gate>
  </define-fault-tree>
</opsa-mef>
