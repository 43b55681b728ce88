lambdatau: 1
title: Category I approaches by WAAS and by ILS
source: NASA/CR-1999-209548, except where marked as assumed

parameters:
  cycle: {value: 1 s, description: Of the software and the uplink, source: assumed}
  software_faults: {value: 1 /wk, source: assumed}
  noticed: {value: 0.99, description: The share of software faults that are noticed, source: assumed}
  clock_faults: {value: 0 /d, description: The report recommends leaving the master clock out}

chains:
  ils:
    description: Repaired at once
    file: ils.ast
    set: {DELAYED: 0}
    modes: &ils
      failed: PART[1] > 0
      no_glideslope: PART[2] > 0
      no_marker_or_light: SUM(PART) > 0
      full: otherwise
  ils_delayed:
    description: All but the localizer wait for repair
    file: ils.ast
    set: {DELAYED: 1}
    modes: *ils
  receiver:
    description: The aircraft's receiver, at the end of a flight
    file: receiver.ast
    at: 8 h
    modes: {failed_safe: MODE = 1, failed_unsafe: MODE = 2, full: otherwise}
  gps:
    file: gps.ast
    source: The number in view is assumed to be 4 plus the heads in nine tosses of a coin.
    time_unit: yr
    average_over:
      IN_VIEW: {4: 1/512, 5: 9/512, 6: 36/512, 7: 84/512, 8: 126/512,
                9: 126/512, 10: 84/512, 11: 36/512, 12: 9/512, 13: 1/512}
    modes: {enough: WORKING >= 4, too_few: otherwise}
  geo:
    file: geo.ast
    time_unit: d
    set: {SPARE: 0}
    modes: {up: WORKING = 1, down: otherwise}
  correction: &software
    rates:
      good -> silent: software_faults * noticed
      good -> wrong: software_faults * (1 - noticed)
      silent -> good: 1 / cycle
      wrong -> good: 1 / cycle
  integrity: *software
  antennas:
    source: assumed
    group: {units: 2, failure_rate: 1 /1000 d, mttr: 12 h, crews: 1}

components:
  hardware: {mtbf: 1000 d, mttr: 6 h, count: 3}
  system: {mtbf: 100 d, mttr: 10 min, count: 3, description: Operating system}
  clock: {failure_rate: clock_faults, mttr: 12 h, count: 2}
  transmission: {failure_rate: 1 /d, mttr: cycle, source: assumed}

gates:
  no_master: (hardware[1] or system[1]) and (hardware[2] or system[2]) and (hardware[3] or system[3])
  no_link: no_master or all of clock or antennas.down or transmission or geo.down
  no_correction: no_link or correction.silent
  no_monitor: no_link or integrity.silent
  misleading: not no_link and (correction.wrong or integrity.wrong)
  no_fix: gps.working + geo.working < 4
  unchecked: no_monitor and gps.working + geo.working < 5

capabilities:
  waas:
    description: The signal in space, by the logic of the report's Table 8
    modes:
      failed_unsafe: misleading
      failed_safe: no_fix
      full: not (no_correction or unchecked)
      no_integrity: not no_correction
      standard: not unchecked
      standard_no_integrity: otherwise
  approach:
    description: Category I by WAAS, with the receiver
    modes:
      possible: receiver.full and not (misleading or no_fix or no_correction or unchecked)
      impossible: otherwise

analyse: [approach, waas, ils, ils_delayed, receiver, geo, gps]

comparison:
  measures: [approach.possible, waas.full, ils.full]

sweeps:
  "Spare satellite: none (0), global (1) or local (2)":
    vary: chains.geo.set.SPARE
    values: [0, 1, 2]
  "Master clock: left out, or failing once in 10,000 days":
    vary: clock_faults
    values: [0 /d, 1e-4 /d]
