lambdatau: 1
title: Domestic water heater
description: A gas heater whose thermostat is backed by a cut-out and then by a relief valve.
mission_time: 12 yr

parameters:
  valve_test: {value: 1 yr, description: How often the relief valve is lifted by hand}
  call_out: {value: 1 d, description: From a complaint to the fitter's arrival}

components:
  thermostat:
    description: Thermostat sticks closed
    failure_rate: 2 /1e6 h
    mttr: call_out + 2 h
    source: Invented; scalding water is noticed at once
  cut_out:
    description: High-limit cut-out is dead
    failure_rate: 500 FIT
    overhaul_every: 6 yr
  gas_valve:
    description: Gas valve sticks open
    failure_rate: 30 FIT
    mttr: call_out
  relief_valve:
    description: Relief valve is stuck
    failure_rate: 1 /1e6 h
    tested_every: valve_test
    mttr: 2 d
  taps_shut:
    description: No tap is opened in time
    per_demand: 0.1
  flame_guard:
    description: Flame guard passes unlit gas
    per_demand: 1e-5
  spark:
    description: The gas meets a spark
    per_demand: 1e-4
  weld:
    description: Shell bursts at normal pressure
    negligible: true
    source: Each tank is proof-tested

gates:
  rupture:
    description: The tank bursts
    logic: overpressure or weld
  overpressure:
    description: Pressure rises unrelieved
    logic: (runaway and relief_valve) when taps_shut
  runaway:
    description: The burner stays on
    # A cut-out that is still sound when the thermostat sticks trips, and stays tripped.
    logic: gas_valve or cut_out before thermostat

hazards:
  any_explosion:
    description: A burst tank or a gas explosion, anywhere on the estate
    event: rupture
    per_demand:
      - {event: flame_guard and spark, demands: 2 /yr}
    units: 5000
    life: 12 yr
    objective: 0.05

requirements:
  - rupture.unreliability <= 1e-5
