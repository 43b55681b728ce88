lambdatau: 1
title: Fuel transfer to a day tank
mission_time: 1 yr

component_tables:
  - path: fmeca.xlsx
    defaults: {mttr: 8 h}

components:
  # The sheet gives the rates and the modes. These lines add how hidden failures are found.
  standby_pump: {tested_every: 1 mo}
  valve:
    modes: {stuck_open: {tested_every: 6 mo}}
  level_switch:
    modes: {stuck: {tested_every: 6 mo}}
  # This one is not in the sheet.
  supply: {failure_rate: 5000 FIT, mttr: 4 h, description: Power to both pumps}

gates:
  no_fuel:
    severity: II
    logic: valve.stuck_closed or level_switch.false_trip or supply or both_pumps
  both_pumps: duty_pump and standby_pump
  overflow:
    severity: I
    logic: valve.stuck_open and level_switch.stuck
