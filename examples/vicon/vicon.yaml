lambdatau: 1
title: VICON take-off clearance lights
description: >
  The FAA's trial installation at Bradley airport, rebuilt from its reliability study's text.
  The tree below the 11 single points of failure, and all costs, are assumed. The report prints an
  availability of 99.94 %, against 99.957 % here. The single points are the same in both; its tree
  has 6,432 pairs of failures, and its text lets us place only 2,520.
component_tables: parts.csv  # the counts and rates of the report's table 4-1
include: [runways.yaml, spares.yaml]
analyse: [vicon_lost, monthly_stock]

components:
  runway_override:
    {failure_rate: 66.67 /1e6 h, repair_rate: 0.33 /h, count: 6, negligible: true, description: Not fitted}

gates:
  vicon_lost:
    description: VICON cannot give clearances
    logic: supplies or master_pulser or intensity_switch or override_switch or two_runways
  supplies:
    description: A control supply is lost
    logic: chain_48v or supply_indicators or supply_24v
  chain_48v: supply_48v or transformer_48v or any of breaker_48v or any of fuse_48v
  two_runways:
    description: Two runways are lost that are not the ends of one strip
    logic: 2 of (runway_06 or runway_24, runway_15 or runway_33, runway_01 or runway_19)

requirements:
  - {text: vicon_lost.availability >= 99.98 %, description: An assumed target}

comparison:
  measures: [vicon_lost.unavailability, vicon_lost.availability]

alternatives:
  dual_supplies:
    description: A second 48 V chain, indicator supply and 24 V supply
    cost: {initial: 4000, yearly: 100}
    add:
      components.second_chain_48v: {failure_rate: 47.7 /1e6 h, mttr: 1.04 h}
      components.second_indicators: {failure_rate: 21.097 /1e6 h, mttr: 1 h}
      components.second_24v: {failure_rate: 7.358 /1e6 h, mttr: 1 h}
    set:
      gates.supplies: >
        chain_48v and second_chain_48v or supply_indicators and second_indicators
        or supply_24v and second_24v
  own_pulsers:
    description: A pulser for each lamp cluster
    cost: {initial: 3000}
    set: {components.cluster_*.pulser.negligible: false, components.master_pulser.negligible: true}
  own_overrides:
    description: An override switch for each runway
    cost: {initial: 1500}
    set: {components.runway_override.negligible: false, components.override_switch.negligible: true}
