lambdatau: 1
title: Category I approaches by ILS and by WAAS
description: >
  In low cloud, at an airport with two parallel runways.
  The traffic and the human parameters are illustrative, not validated.
include: [airport.yaml, equipment.yaml]

parameters:
  traffic: 36 /h
  ils_wait: {value: 12 h, description: Before a repair starts}
  satellite_outage: {value: 2 d, description: Until a spare takes over}
  radar_restart: 30 min
  unnoticed_for: {value: 5 min, description: How long WAAS can mislead}

cases:
  normal_ils: {given: &ils {waas: absent}}
  normal_waas: {given: &waas {ils: absent}, against: normal_ils}
  one_ils_out:
    description: Below its raised minima, 27R is lost
    given: {<<: *ils, ils.27R: no_glideslope}
    against: normal_ils
  no_aid:
    description: Both runways are lost at once
    given: *waas
    inject: {waas: failed_safe}
    before: 10 min
    run_for: 30 min
    replications: &fixed {least: 20, most: 20}
  closed:
    description: And stay so
    given: {ils: failed, waas: failed_safe}
    replications: *fixed
  radar_degraded: {given: {surveillance: primary_only}}
  radar_lost:
    inject: {surveillance: failed, controllers: stressed, pilots: stressed}
    lasts: radar_restart
  misled:
    description: WAAS leads every aircraft too low, until it is noticed
    given: *waas
    inject: {waas: misleading}
    lasts: unnoticed_for
    before: 10 min
    run_for: 20 min
    replications: *fixed
  one_misled:
    description: One receiver does so
    given: *waas
    inject: {waas: misleading}
    at: next_approach
    one_aircraft: true
    before: 0 min
    run_for: 15 min
    replications: *fixed

risks:
  by_ils:
    normal: normal_ils
    modes:
      closed: {during: no_ils_27R and no_ils_27L}
      one_ils_out: {during: no_ils_27R or no_ils_27L}
      radar_degraded: {during: radar.primary_only}
      radar_lost: {entering: radar.failed}
    accidents: &accidents {violations: 1e-6, height_violations: 1e-2}
    approaches: 30000 /yr
    costs: &costs {delay: 4500 /h, refused_handoffs: 1500, diversions: 15000}
  by_waas:
    description: More aircraft can use it, so it is flown more often
    normal: normal_waas
    modes:
      closed: {during: no_waas}
      no_aid: {entering: no_waas}
      radar_degraded: {during: radar.primary_only}
      radar_lost: {entering: radar.failed}
      misled: {entering: correction.wrong}
      one_misled: {each_approach: receiver_fault}
    accidents: *accidents
    approaches: 45000 /yr
    costs: *costs
  unnoticed:
    description: The risk that comes from WAAS faults that nobody notices
    normal: normal_waas
    only_failures: true
    modes:
      misled: {entering: correction.wrong}
      one_misled: {each_approach: receiver_fault}
    accidents: *accidents

requirements:
  - unnoticed.accidents_per_approach <= 1e-7

comparison:
  measures: [unnoticed.accidents_per_approach, by_waas.accidents_per_year, by_waas.cost]

alternatives:
  receiver_self_test:
    cost: {initial: 300000}
    set: {components.receiver_fault.probability: 2e-6}
  spare_satellite:
    cost: {initial: 2000000}
    set: {satellite_outage: 1 h}

analyse: [by_ils, by_waas, unnoticed, normal_ils, one_ils_out, no_aid, radar_lost, misled]
