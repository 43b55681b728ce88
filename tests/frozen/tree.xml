<opsa-mef>
  <define-fault-tree name="bought">
    <define-gate name="vendor"><and><event name="v1"/><event name="v2"/></and></define-gate>
    <define-basic-event name="v1"><float value="0.01"/></define-basic-event>
    <define-basic-event name="v2"><float value="0.02"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>
