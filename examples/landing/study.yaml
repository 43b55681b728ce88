lambdatau: 1
title: Category I approaches by ILS and by WAAS
description: >
  In low cloud, at an airport with two parallel runways and only one of the two aids. The failure rates are
  those of NASA/CR-1999-209548. It prints no airport, traffic, errors of a failed aid, chances of an accident or
  costs, so those are invented.
include: [airport.yaml, equipment.yaml]

parameters:
  traffic: 36 /h

cases:
  # By ILS: Table 5
  normal_ils: {given: &ils {waas: absent}, replications: &many {least: 40, most: 40}}
  one_ils_out:
    description: Below its raised minima 27R is lost, and the pilots are under stress
    given: {<<: *ils, ils.27R: no_marker, pilots: stressed}
    against: normal_ils
  no_aid: {given: {ils: failed, waas: standard}, replications: &few {least: 10, most: 10}}

  # By WAAS: Tables 2 and 7
  normal_waas: {given: &waas {ils: absent}, against: normal_ils, replications: *many}
  waas_lost:
    description: Only standard GPS is left, whose minima the weather is below
    given: *waas
    inject: {waas: standard}
    before: 10 min
    run_for: 40 min
    replications: *few
  misled: {description: WAAS leads every aircraft too low, given: {<<: *waas, waas: misleading}, replications: *few}
  one_misled: &one_receiver
    description: One receiver does so
    given: *waas
    inject: {waas: misleading}
    at: next_approach
    one_aircraft: true
    before: 0 min
    run_for: 15 min
  one_without: {<<: *one_receiver, description: One receiver fails safe, inject: {waas: failed_safe}}

  # With either aid: Tables 3 and 4, and Figures 6 to 8
  primary_only: {given: {surveillance: primary_only}, replications: *few}
  secondary_only: {given: {surveillance: secondary_only}, replications: *few}
  no_radar: {given: &procedures {surveillance: failed, controllers: stressed, pilots: stressed}, replications: *few}
  radar_lost: {inject: *procedures, before: 10 min, run_for: 30 min}
  radio_lost: &for_a_while {inject: {radio: failed}, lasts: restart, before: 10 min, run_for: 40 min}
  displays_frozen: {<<: *for_a_while, inject: {data_processing: frozen}}
  blunder_seen: &blunder
    description: An aircraft turns towards the other approach, and ADS-B warns those on it
    inject: {control: blunder}
    at: next_approach
    one_aircraft: true
    before: 2 h
    run_for: 10 min
  blunder_unseen:
    <<: *blunder
    description: Its ADS-B has failed unnoticed, so only the controller can warn them
    inject: {control: blunder, ads_b: failed_uncovered}

risks:
  by_ils:
    normal: normal_ils
    available_when: ils_27R.full
    modes:
      no_aid: {during: not ils_27R.full and not ils_27L.full}
      one_ils_out: {during: not ils_27R.full or not ils_27L.full}
    accidents: &on_approach {height_violations: 1e-3, obstacle_violations: 0.05, ground_contacts: 1}
    approaches: 30000 /yr
    costs: &costs {delay: 4500 /h, refused_handoffs: 1500, diversions: 15000}
  by_waas:
    against: by_ils
    normal: normal_waas
    available_when: waas.full
    modes:
      misled: {during: waas.failed_unsafe}
      no_aid: {during: no_fix or no_correction}
      one_misled: {each_approach: receiver.failed_uncovered}
      one_without: {each_approach: receiver.failed_safe}
    accidents: *on_approach
    approaches: 30000 /yr
    costs: *costs
  ground_systems:
    description: Losses of separation while the radar, the radio or the displays have failed, with either aid
    normal: normal_ils
    only_failures: true
    modes:
      primary_only: {during: radar.primary_only}
      secondary_only: {during: radar.secondary_only}
      no_radar: {during: radar.failed}
      radar_lost: {entering: radar.failed}
      radio_lost: {entering: ground_radio}
      displays_frozen: {entering: displays}
  blunders:
    description: Collisions after a blunder, with either aid
    normal: normal_ils
    only_failures: true
    modes:
      blunder_seen: {each_approach: blunder and not ads_b.failed_uncovered}
      blunder_unseen: {each_approach: blunder and ads_b.failed_uncovered}
    accidents:
      closest_approach_ft: {100: 1, 500: 0.02, 1000: 1e-4}

requirements:
  - by_waas.accidents_per_approach <= 1.5e-7

comparison:
  measures: [by_waas.accidents_per_approach, by_waas.availability, by_waas.cost]

alternatives:
  local_spare:
    description: A spare satellite for this region alone
    cost: {initial: 2000000}
    set: {chains.geo.set.SPARE: 2}
  stricter_monitor:
    description: The receiver's checks limit an unnoticed error to half the size
    cost: {initial: 300000}
    set:
      airports.twin_field.states.waas.misleading.height_bias_ft: -40
      airports.twin_field.states.waas.misleading.height_sd_ft: 20

sweeps:
  "Master clock: left out, or failing once in 10,000 days":
    vary: clock_faults
    values: [0 /d, 1e-4 /d]
    measures: [by_waas.availability]

analyse: [by_ils, by_waas, ground_systems, blunders, normal_ils, one_ils_out, waas_lost, misled, radar_lost,
          radio_lost, displays_frozen, blunder_seen, blunder_unseen]
