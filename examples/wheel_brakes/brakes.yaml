lambdatau: 1
title: Wheel brakes
flight: {duration: 5 h, life: 60000 FH}

components:
  normal:
    description: Normal brakes; the crew sees their failure
    failure_rate: 1e-4 /FH
    tested_every: 1 flight
  alternate:
    description: Alternate brakes, on standby
    failure_rate: 2e-5 /FH
    tested_every: 200 flights
  emergency:
    description: Accumulator
    failure_rate: 1e-6 /FH
    tested_every: 4000 FH
  false_command:
    description: Brakes are commanded during the take-off run
    failure_rate: 3e-5 /FH
    tested_every: 1 flight
    at_risk: 1 min
  monitor:
    description: The monitor that would block a false command
    failure_rate: 2e-6 /FH
    tested_every: 4000 FH

failure_conditions:
  no_braking:
    description: Loss of all wheel braking
    event: normal and alternate and emergency
    class: catastrophic
  braking_on_takeoff:
    description: Braking after the decision speed
    event: false_command and monitor
    class: catastrophic

alternatives:
  check_alternate_sooner:
    cost: {yearly: 2000}
    set: {components.alternate.tested_every: 80 flights}
