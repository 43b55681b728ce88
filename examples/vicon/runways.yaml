# Which cluster belongs to which runway, and to which switch and supply, is assumed.
lambdatau: 1

gates:
  runway_06: runway_switch[1] or runway_override[1] or cluster_1 or 2 of (cluster_2, cluster_3, cluster_4)
  runway_24: runway_switch[2] or runway_override[2] or cluster_5 or 2 of (cluster_6, cluster_7, cluster_8)
  runway_15: runway_switch[3] or runway_override[3] or cluster_9 or 2 of (cluster_10, cluster_11, cluster_12)
  runway_33: runway_switch[4] or runway_override[4] or cluster_13 or 2 of (cluster_14, cluster_15)
  runway_01: runway_switch[5] or runway_override[5] or cluster_16 or 2 of (cluster_17, cluster_18)
  runway_19: runway_switch[6] or runway_override[6] or cluster_19 or 2 of (cluster_20, cluster_21)

  cluster_1: >
    any of (lamp[1], lamp[2], lamp[3], departure_switch[1], tower_relay[1], tower_timer[1],
    auxiliary_relay[1], timer_relay[1], power_relay[1], monitor_relay[1], cluster_pulser[1], lamp_supply_1)
  cluster_2: >
    any of (lamp[4], lamp[5], lamp[6], departure_switch[2], tower_relay[2], tower_timer[2],
    auxiliary_relay[2], timer_relay[2], power_relay[2], monitor_relay[2], cluster_pulser[2], lamp_supply_1)
  cluster_3: >
    any of (lamp[7], lamp[8], lamp[9], departure_switch[3], tower_relay[3], tower_timer[3],
    auxiliary_relay[3], timer_relay[3], power_relay[3], monitor_relay[3], cluster_pulser[3], lamp_supply_1)
  cluster_4: >
    any of (lamp[10], lamp[11], lamp[12], departure_switch[4], tower_relay[4], tower_timer[4],
    auxiliary_relay[4], timer_relay[4], power_relay[4], monitor_relay[4], cluster_pulser[4], lamp_supply_7)
  cluster_5: >
    any of (lamp[13], lamp[14], lamp[15], departure_switch[5], tower_relay[5], tower_timer[5],
    auxiliary_relay[5], timer_relay[5], power_relay[5], monitor_relay[5], cluster_pulser[5], lamp_supply_2)
  cluster_6: >
    any of (lamp[16], lamp[17], lamp[18], departure_switch[6], tower_relay[6], tower_timer[6],
    auxiliary_relay[6], timer_relay[6], power_relay[6], monitor_relay[6], cluster_pulser[6], lamp_supply_2)
  cluster_7: >
    any of (lamp[19], lamp[20], lamp[21], departure_switch[7], tower_relay[7], tower_timer[7],
    auxiliary_relay[7], timer_relay[7], power_relay[7], monitor_relay[7], cluster_pulser[7], lamp_supply_2)
  cluster_8: >
    any of (lamp[22], lamp[23], lamp[24], departure_switch[8], tower_relay[8], tower_timer[8],
    auxiliary_relay[8], timer_relay[8], power_relay[8], monitor_relay[8], cluster_pulser[8], lamp_supply_7)
  cluster_9: >
    any of (lamp[25], lamp[26], lamp[27], departure_switch[9], tower_relay[9], tower_timer[9],
    auxiliary_relay[9], timer_relay[9], power_relay[9], monitor_relay[9], cluster_pulser[9], lamp_supply_3)
  cluster_10: >
    any of (lamp[28], lamp[29], lamp[30], departure_switch[10], tower_relay[10], tower_timer[10],
    auxiliary_relay[10], timer_relay[10], power_relay[10], monitor_relay[10], cluster_pulser[10], lamp_supply_3)
  cluster_11: >
    any of (lamp[31], lamp[32], lamp[33], departure_switch[11], tower_relay[11], tower_timer[11],
    auxiliary_relay[11], timer_relay[11], power_relay[11], monitor_relay[11], cluster_pulser[11], lamp_supply_3)
  cluster_12: >
    any of (lamp[34], lamp[35], lamp[36], departure_switch[12], tower_relay[12], tower_timer[12],
    auxiliary_relay[12], timer_relay[12], power_relay[12], monitor_relay[12], cluster_pulser[12], lamp_supply_7)
  cluster_13: >
    any of (lamp[37], lamp[38], lamp[39], departure_switch[13], tower_relay[13], tower_timer[13],
    auxiliary_relay[13], timer_relay[13], power_relay[13], monitor_relay[13], cluster_pulser[13], lamp_supply_4)
  cluster_14: >
    any of (lamp[40], lamp[41], lamp[42], departure_switch[14], tower_relay[14], tower_timer[14],
    auxiliary_relay[14], timer_relay[14], power_relay[14], monitor_relay[14], cluster_pulser[14], lamp_supply_4)
  cluster_15: >
    any of (lamp[43], lamp[44], lamp[45], departure_switch[15], tower_relay[15], tower_timer[15],
    auxiliary_relay[15], timer_relay[15], power_relay[15], monitor_relay[15], cluster_pulser[15], lamp_supply_4)
  cluster_16: >
    any of (lamp[46], lamp[47], lamp[48], departure_switch[16], tower_relay[16], tower_timer[16],
    auxiliary_relay[16], timer_relay[16], power_relay[16], monitor_relay[16], cluster_pulser[16], lamp_supply_5)
  cluster_17: >
    any of (lamp[49], lamp[50], lamp[51], departure_switch[17], tower_relay[17], tower_timer[17],
    auxiliary_relay[17], timer_relay[17], power_relay[17], monitor_relay[17], cluster_pulser[17], lamp_supply_5)
  cluster_18: >
    any of (lamp[52], lamp[53], lamp[54], departure_switch[18], tower_relay[18], tower_timer[18],
    auxiliary_relay[18], timer_relay[18], power_relay[18], monitor_relay[18], cluster_pulser[18], lamp_supply_5)
  cluster_19: >
    any of (lamp[55], lamp[56], lamp[57], departure_switch[19], tower_relay[19], tower_timer[19],
    auxiliary_relay[19], timer_relay[19], power_relay[19], monitor_relay[19], cluster_pulser[19], lamp_supply_6)
  cluster_20: >
    any of (lamp[58], lamp[59], lamp[60], departure_switch[20], tower_relay[20], tower_timer[20],
    auxiliary_relay[20], timer_relay[20], power_relay[20], monitor_relay[20], cluster_pulser[20], lamp_supply_6)
  cluster_21: >
    any of (lamp[61], lamp[62], lamp[63], departure_switch[20], tower_relay[20], tower_timer[20],
    auxiliary_relay[21], timer_relay[21], power_relay[21], monitor_relay[21], cluster_pulser[21], lamp_supply_6)

  lamp_supply_1: lamp_fuse[1] or variac[1] or hi_lo_relay[1]
  lamp_supply_2: lamp_fuse[2] or variac[2] or hi_lo_relay[2]
  lamp_supply_3: lamp_fuse[3] or variac[3] or hi_lo_relay[3]
  lamp_supply_4: lamp_fuse[4] or variac[4] or hi_lo_relay[4]
  lamp_supply_5: lamp_fuse[5] or variac[5] or hi_lo_relay[5]
  lamp_supply_6: lamp_fuse[6] or variac[6] or hi_lo_relay[6]
  lamp_supply_7: lamp_fuse[7] or variac[7] or hi_lo_relay[7]
