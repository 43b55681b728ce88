lambdatau: 1
title: Display channel processor, from its records
description: The records are GENERATED, from the mean times of the worked example in FAA-RD-74-16.
records: logs/

components:
  compute: {from_records: CE-02, count: 3}
  storage: {from_records: SE-09, count: 4}
  display: {from_records: DE-04, count: 4}
  io:      {from_records: IOCE-02, count: 2}
  switch:  {from_records: RCU-01, count: 2}
  adapter: {from_records: DAU-01, count: 2}

blocks:
  processor: >
    2 of compute and 3 of storage and 3 of display
    and any of io and any of switch and any of adapter
