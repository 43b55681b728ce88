# How often each system is in each state: the chains of NASA/CR-1999-209548, as in the examples
# category_one, terminal_radar and ads_b. What the report does not print is marked as assumed.
lambdatau: 1
parameters:
  software_cycle: {value: 1 s, source: assumed}
  software_faults: {value: 1 /wk, source: assumed}
  noticed: {value: 0.99, description: The share of software faults that are noticed, source: assumed}
  clock_faults: {value: 0 /d, description: The report recommends leaving the master clock out}
  restart: {value: 15 min, description: Of the radio or the displays, source: assumed}

chains:
  ils_27R: &ils
    file: ils.ast
    set: {DELAYED: 0}
    modes: {failed: "PART[1] > 0", no_glideslope: "PART[2] > 0", no_marker: SUM(PART) > 0, full: otherwise}
  ils_27L: *ils
  receiver:
    file: receiver.ast
    at: 8 h
    modes: &aboard {failed_safe: MODE = 1, failed_uncovered: MODE = 2, full: otherwise}
  ads_b: {file: ads_b.ast, at: 8 h, modes: *aboard}
  gps:
    file: gps.ast
    source: The number in view is assumed to be 4 plus the heads in nine tosses of a coin.
    time_unit: yr
    average_over:
      IN_VIEW: {4: 1/512, 5: 9/512, 6: 36/512, 7: 84/512, 8: 126/512, 9: 126/512, 10: 84/512, 11: 36/512, 12: 9/512, 13: 1/512}
    modes: {enough: WORKING >= 4, too_few: otherwise}
  geo:
    description: The geostationary satellite, with a spare that all regions share
    file: geo.ast
    time_unit: d
    set: {SPARE: 1}
    modes: {up: WORKING = 1, down: otherwise}
  correction: &software
    rates:
      good -> silent: software_faults * noticed
      good -> wrong: software_faults * (1 - noticed)
      silent -> good: 1 / software_cycle
      wrong -> good: 1 / software_cycle
  integrity: *software
  antennas: {group: {units: 2, failure_rate: 1 /1000 d, mttr: 12 h, crews: 1}, source: assumed}
  primary: {file: primary.ast, modes: &serving {up: SERVING, down: otherwise}}
  secondary: {file: secondary.ast, modes: *serving}
  common: {file: common.ast, modes: *serving}

components:
  hardware: {mtbf: 1000 d, mttr: 6 h, count: 3}
  system: {mtbf: 100 d, mttr: 10 min, count: 3, description: Operating system}
  clock: {failure_rate: clock_faults, mttr: 12 h, count: 2}
  transmission: {failure_rate: 1 /d, mttr: software_cycle, source: assumed}
  ground_radio: {mtbf: 5 yr, mttr: restart, source: assumed}
  displays: {mtbf: 2 yr, mttr: restart, source: assumed}
  blunder: {probability: 1e-4, description: An approach turns 30° towards the other, source: assumed}

gates:
  no_master: (hardware[1] or system[1]) and (hardware[2] or system[2]) and (hardware[3] or system[3])
  no_link: no_master or all of clock or antennas.down or transmission or geo.down
  no_correction: no_link or correction.silent
  misleading: not no_link and (correction.wrong or integrity.wrong)
  no_fix: gps.working + geo.working < 4
  unchecked: (no_link or integrity.silent) and gps.working + geo.working < 5

capabilities:
  waas:
    description: The signal in space, by the logic of the report's Table 8
    modes:
      failed_unsafe: misleading
      failed_safe: no_fix
      full: not (no_correction or unchecked)
      no_integrity: not no_correction
      standard: otherwise
  radar:
    modes:
      full: not (common.down or primary.down or secondary.down)
      primary_only: not (common.down or primary.down)
      secondary_only: not (common.down or secondary.down)
      failed: otherwise
