# Kept apart, as the power engineers would keep it.
lambdatau: 1

components:
  feeder:    {count: 2, failure_rate: 1 /yr, mttr: 4 h}
  converter: {count: 2, mtbf: 50000 h, mttr: 24 h}
  tie:       {failure_rate: 2e-6 /h, tested_every: 6 mo, mttr: 8 h}

blocks:
  power:
    description: Either feeder can reach either converter through the tie
    from: grid
    to: rack
    links:
      grid -> bus_a: feeder[1]
      grid -> bus_b: feeder[2]
      bus_a -- bus_b: tie
      bus_a -> rack: converter[1]
      bus_b -> rack: converter[2]
