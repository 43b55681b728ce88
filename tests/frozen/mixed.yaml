lambdatau: 1
title: The keys that the other frozen studies lack
include: tree.xml
mission_time: 1000 h
failed: ["fan[1]"]
components:
  fan: {failure_rate: 250 /1e6 h, repair_rate: 0.2 /h, count: 3}
  bearing: {weibull: {shape: 2, scale: 11800 h}}
  relief: {failure_rate: 2e4 FIT, tested_every: 10 d, first_test: 5 d, mttr: 48 h}
  seal: {wear_out: {mean: 900 h, sd: 100 h}, renewed_every: 500 h}
  bypass: {house: false}
gates:
  hot: {logic: 3 of fan or bearing and not bypass or vendor}
  burst: relief before bearing
blocks:
  tight: seal and any of fan
chains:
  pumps: {group: {units: 3, needed: 2, failure_rate: 1e-3 /h, mttr: 8 h, crews: 1}}
trade_offs:
  link: {outage: 1e-3, least_mtbf: 500 h, greatest_mttr: 4 h, mtbf_cost: 2 /h, mttr_saving: 5000 /h}
requirements: [hot.unreliability <= 5 %]
