# Which cluster belongs to which runway, and to which switch and supply, is assumed.
lambdatau: 1

gates:
  runway_06: runway_switch[1] or runway_override[1] or cluster_1 or 2 of (cluster_2, cluster_3, cluster_4)
  runway_24: runway_switch[2] or runway_override[2] or cluster_5 or 2 of (cluster_6, cluster_7, cluster_8)
  runway_15: runway_switch[3] or runway_override[3] or cluster_9 or 2 of (cluster_10, cluster_11, cluster_12)
  runway_33: runway_switch[4] or runway_override[4] or cluster_13 or 2 of (cluster_14, cluster_15)
  runway_01: runway_switch[5] or runway_override[5] or cluster_16 or 2 of (cluster_17, cluster_18)
  runway_19: runway_switch[6] or runway_override[6] or cluster_19 or 2 of (cluster_20, cluster_21)

assemblies:
  cluster:
    inputs: [switch, supply]
    components:
      lamp: {part: lamp, count: 3}
      auxiliary_relay: {part: auxiliary_relay}
      timer_relay: {part: timer_relay}
      power_relay: {part: power_relay}
      monitor_relay: {part: monitor_relay}
      pulser: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h, negligible: true, description: Not fitted}
    gates:
      dark: any of (lamp, auxiliary_relay, timer_relay, power_relay, monitor_relay, pulser, switch, supply)
    output: dark
  departure_path:
    components:
      switch: {part: departure_switch}
      relay: {part: tower_relay}
      timer: {part: tower_timer}
    gates: {open: switch or relay or timer}
    output: open
  lamp_supply:
    components:
      fuse: {part: lamp_fuse}
      variac: {part: variac}
      relay: {part: hi_lo_relay}
    gates: {lost: fuse or variac or relay}
    output: lost

instances:
  cluster_1: {assembly: cluster, with: {switch: switch_1, supply: lamp_supply_1}}
  cluster_2: {assembly: cluster, with: {switch: switch_2, supply: lamp_supply_1}}
  cluster_3: {assembly: cluster, with: {switch: switch_3, supply: lamp_supply_1}}
  cluster_4: {assembly: cluster, with: {switch: switch_4, supply: lamp_supply_7}}
  cluster_5: {assembly: cluster, with: {switch: switch_5, supply: lamp_supply_2}}
  cluster_6: {assembly: cluster, with: {switch: switch_6, supply: lamp_supply_2}}
  cluster_7: {assembly: cluster, with: {switch: switch_7, supply: lamp_supply_2}}
  cluster_8: {assembly: cluster, with: {switch: switch_8, supply: lamp_supply_7}}
  cluster_9: {assembly: cluster, with: {switch: switch_9, supply: lamp_supply_3}}
  cluster_10: {assembly: cluster, with: {switch: switch_10, supply: lamp_supply_3}}
  cluster_11: {assembly: cluster, with: {switch: switch_11, supply: lamp_supply_3}}
  cluster_12: {assembly: cluster, with: {switch: switch_12, supply: lamp_supply_7}}
  cluster_13: {assembly: cluster, with: {switch: switch_13, supply: lamp_supply_4}}
  cluster_14: {assembly: cluster, with: {switch: switch_14, supply: lamp_supply_4}}
  cluster_15: {assembly: cluster, with: {switch: switch_15, supply: lamp_supply_4}}
  cluster_16: {assembly: cluster, with: {switch: switch_16, supply: lamp_supply_5}}
  cluster_17: {assembly: cluster, with: {switch: switch_17, supply: lamp_supply_5}}
  cluster_18: {assembly: cluster, with: {switch: switch_18, supply: lamp_supply_5}}
  cluster_19: {assembly: cluster, with: {switch: switch_19, supply: lamp_supply_6}}
  cluster_20: {assembly: cluster, with: {switch: switch_20, supply: lamp_supply_6}}
  cluster_21: {assembly: cluster, with: {switch: switch_20, supply: lamp_supply_6}}
  switch_1: departure_path
  switch_2: departure_path
  switch_3: departure_path
  switch_4: departure_path
  switch_5: departure_path
  switch_6: departure_path
  switch_7: departure_path
  switch_8: departure_path
  switch_9: departure_path
  switch_10: departure_path
  switch_11: departure_path
  switch_12: departure_path
  switch_13: departure_path
  switch_14: departure_path
  switch_15: departure_path
  switch_16: departure_path
  switch_17: departure_path
  switch_18: departure_path
  switch_19: departure_path
  switch_20: departure_path
  lamp_supply_1: lamp_supply
  lamp_supply_2: lamp_supply
  lamp_supply_3: lamp_supply
  lamp_supply_4: lamp_supply
  lamp_supply_5: lamp_supply
  lamp_supply_6: lamp_supply
  lamp_supply_7: lamp_supply
