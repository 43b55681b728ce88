<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <model-data>
    <define-parameter name="pump_rate" unit="hours-1"><float value="3e-5"/></define-parameter>
    <define-parameter name="sensor_rate" unit="hours-1"><float value="8e-6"/></define-parameter>
    <define-house-event name="b_in_overhaul">
      <label>Train B is out for overhaul</label>
      <constant value="false"/>
    </define-house-event>
    <define-basic-event name="pump_a">
      <label>Pump A has failed</label>
      <exponential>
        <parameter name="pump_rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="valve_a">
      <label>Valve A does not open</label>
      <float value="0.003"/>
    </define-basic-event>
    <define-basic-event name="pump_b">
      <label>Pump B has failed</label>
      <exponential>
        <parameter name="pump_rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="valve_b">
      <label>Valve B does not open</label>
      <float value="0.003"/>
    </define-basic-event>
    <define-basic-event name="sensor_1">
      <label>Sensor 1 is stuck</label>
      <exponential>
        <parameter name="sensor_rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="sensor_2">
      <label>Sensor 2 is stuck</label>
      <exponential>
        <parameter name="sensor_rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="sensor_3">
      <label>Sensor 3 is stuck</label>
      <exponential>
        <parameter name="sensor_rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="switchgear">
      <label>The switchgear has failed</label>
      <Weibull>
        <float value="200000"/>
        <float value="1.5"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="grid">
      <label>The grid is down</label>
      <attributes><attribute name="flavor" value="undeveloped"/></attributes>
      <GLM>
        <float value="0"/>
        <float value="2e-4"/>
        <float value="0.1"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="diesel">
      <label>The diesel has failed since its weekly test</label>
      <periodic-test>
        <float value="4e-4"/>
        <float value="168"/>
        <float value="168"/>
        <system-mission-time/>
      </periodic-test>
    </define-basic-event>
    <define-basic-event name="tank_heater">
      <label>The tank heater has failed</label>
      <exponential>
        <float value="5e-6"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="hard_frost">
      <label>Hard frost</label>
      <attributes><attribute name="flavor" value="conditional"/></attributes>
      <float value="0.02"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
