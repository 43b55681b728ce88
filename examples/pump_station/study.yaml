lambdatau: 1
title: Cooling-water pump station
description: Three 50 % pumps that wear out, one of them on standby, behind two strainers. All figures are invented.

crews:
  fitters:
    size: 1
    call_out: 2 h
    shift: {start: 7 h, length: 12 h, days: 7}
    member_cost: 90000 /yr

stores:
  seal_kits: {stock: 1, lead_time: 6 wk, part_cost: 4000, holding_cost: 1500 /yr}

components:
  pump:
    count: 3
    weibull: {shape: 2.5, scale: 5000 h}
    repair_time: {lognormal: {median: 24 h, sigma: 0.5}}
    standby: {running: 2, dormancy: 0.05, start_failure: 1 %}
    crew: fitters
    priority: 1
    store: seal_kits
    preventive: {after: 6000 h, takes: 10 h, cost: 2500, keeps_running: true}
    repair_cost: 6000
  strainer:
    count: 2
    mtbf: 3000 h
    mttr: 6 h
    crew: fitters

blocks:
  full_flow: 2 of pump and any of strainer

production:
  station:
    design: 100
    stages:
      straining: {strainer: 100}
      pumping: {pump: 50}
    downtime_cost: 4000 /h

requirements:
  - station.production_availability >= 99.9 %

optimise:
  minimise: station.cost
  choose:
    stores.seal_kits.stock: [1, 2, 3, 4]
    crews.fitters.size: [1, 2]
    components.pump.preventive.after: [1500 h, 3000 h, 6000 h]
