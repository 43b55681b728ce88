<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <label>Loss of the grid</label>
  <define-initiating-event name="grid_lost" event-tree="response">
    <parameter name="losses_a_year"/>
  </define-initiating-event>

  <define-event-tree name="response">
    <define-functional-event name="power"><label>Emergency power</label></define-functional-event>
    <define-functional-event name="pumps"><label>Electric pumps</label></define-functional-event>
    <define-functional-event name="steam"><label>Steam-driven pump</label></define-functional-event>
    <define-sequence name="safe"/>
    <define-sequence name="degraded"/>
    <define-sequence name="damage"/>
    <define-branch name="last_resort">
      <fork functional-event="steam">
        <path state="works">
          <collect-formula><not><gate name="no_steam"/></not></collect-formula>
          <sequence name="degraded"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="no_steam"/></collect-formula>
          <sequence name="damage"/>
        </path>
      </fork>
    </define-branch>
    <initial-state>
      <fork functional-event="power">
        <path state="works">
          <collect-formula><not><gate name="no_power"/></not></collect-formula>
          <fork functional-event="pumps">
            <path state="works">
              <collect-formula><not><gate name="no_pumps"/></not></collect-formula>
              <sequence name="safe"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="no_pumps"/></collect-formula>
              <branch name="last_resort"/>
            </path>
          </fork>
        </path>
        <path state="fails">
          <collect-formula><gate name="no_power"/></collect-formula>
          <branch name="last_resort"/>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-fault-tree name="systems">
    <define-gate name="no_power">
      <and><basic-event name="diesel_a"/><basic-event name="diesel_b"/></and>
    </define-gate>
    <define-gate name="no_pumps">
      <or>
        <and><basic-event name="pump_a"/><basic-event name="pump_b"/></and>
        <basic-event name="tank"/>
      </or>
    </define-gate>
    <define-gate name="no_steam">
      <or><basic-event name="turbine_pump"/><basic-event name="tank"/></or>
    </define-gate>
    <define-CCF-group name="diesels" model="beta-factor">
      <members><basic-event name="diesel_a"/><basic-event name="diesel_b"/></members>
      <distribution>
        <lognormal-deviate><float value="0.02"/><float value="3"/><float value="0.95"/></lognormal-deviate>
      </distribution>
      <factor><float value="0.05"/></factor>
    </define-CCF-group>
    <define-CCF-group name="pumps" model="alpha-factor">
      <members><basic-event name="pump_a"/><basic-event name="pump_b"/></members>
      <distribution>
        <lognormal-deviate><float value="0.004"/><float value="5"/><float value="0.95"/></lognormal-deviate>
      </distribution>
      <factors>
        <factor level="1"><float value="0.97"/></factor>
        <factor level="2"><float value="0.03"/></factor>
      </factors>
    </define-CCF-group>
  </define-fault-tree>

  <model-data>
    <define-parameter name="losses_a_year" unit="years-1"><float value="0.05"/></define-parameter>
    <define-basic-event name="turbine_pump">
      <beta-deviate><float value="2"/><float value="48"/></beta-deviate>
    </define-basic-event>
    <define-basic-event name="tank"><float value="1e-5"/></define-basic-event>
  </model-data>
</opsa-mef>
