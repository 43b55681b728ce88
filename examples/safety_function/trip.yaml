lambdatau: 1
title: High-pressure trip of a separator

safety_functions:
  high_pressure:
    description: Closes the inlet when the pressure is high
    life: 15 yr
    demand: low
    target: RRF 400          # or SIL 2
    mttr: 24 h
    proof_test: {every: 1 yr, coverage: 90 %}
    subsystems:
      transmitters:
        voting: 2oo3
        type: B
        systematic_capability: 3
        du: 150 FIT
        dd: 700 FIT
        safe: 300 FIT
        beta: 5 %
      logic_solver:
        type: B
        systematic_capability: 3
        du: 20 FIT
        dd: 1500 FIT
        safe: 500 FIT
      valves:
        voting: 1oo2
        type: A
        systematic_capability: 3
        beta: 10 %
        devices:
          solenoid: {du: 500 FIT, safe: 400 FIT}
          valve: {fmeda: valve_fmeda.csv}

alternatives:
  partial_stroke:
    cost: {initial: 8000, yearly: 400}
    set:
      safety_functions.high_pressure.subsystems.valves.partial_test: {every: 3 mo, coverage: 60 %}
  test_twice_a_year:
    cost: {yearly: 6000}
    set: {safety_functions.high_pressure.proof_test.every: 6 mo}
