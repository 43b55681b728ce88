lambdatau: 1
title: Display channel processor
include: [power.yaml]

parameters:
  swap: {value: 1 h, description: Time to exchange a module}

components:
  compute:  {count: 3, mtbf: 2000 h, mttr: swap + 15 min, source: FAA-RD-74-16}
  storage:  {count: 4, mtbf: 1500 h, mttr: 45 min, source: FAA-RD-74-16}
  display:  {count: 4, mtbf: 2000 h, mttr: swap, source: FAA-RD-74-16}
  io:       {count: 2, mtbf: 4000 h, mttr: swap, source: FAA-RD-74-16}
  switch:   {count: 2, mtbf: 6000 h, mttr: swap, source: FAA-RD-74-16}
  adapter:  {count: 2, mtbf: 6000 h, mttr: swap, source: FAA-RD-74-16}

blocks:
  channel:
    description: Controllers have their displays
    logic: power and processor
  processor: >
    2 of compute and 3 of storage and 3 of display
    and any of io and any of switch and any of adapter

requirements:
  - processor.mut >= 10 yr
  - channel.availability >= 99.999 %
