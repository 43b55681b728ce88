lambdatau: 1
title: Loss of the grid

parameters:
  diesel_start: lognormal(0.02, 3)

components:
  diesel: {probability: diesel_start, count: 2, description: A diesel fails to start}
  pump:
    probability: lognormal(0.004, 5)
    count: 2
    description: An electric pump fails to start
  turbine_pump:
    probability: beta(2, 48)
    description: The steam-driven pump fails
  tank: {probability: 1e-5, description: The water tank is empty}

common_causes:
  diesels: {members: diesel, beta: 0.05}
  pumps: {members: pump, alpha: [0.97, 0.03]}

gates:
  no_power: {logic: all of diesel, description: Emergency power}
  no_pumps: {logic: all of pump or tank, description: Electric pumps}
  no_steam: {logic: turbine_pump or tank, description: Steam-driven pump}

event_trees:
  grid_lost:
    frequency: 0.05 /yr
    tree:
      ask: no_power
      works:
        ask: no_pumps
        works: safe
        fails: &last_resort {ask: no_steam, works: degraded, fails: damage}
      fails: *last_resort

requirements:
  - grid_lost.damage_frequency <= 1e-5 /yr

uncertainty: {samples: 500}
