lambdatau: 1
title: Fire water supply
include: tree.xlsx
requirements:
  - NO_WATER.unavailability <= 1e-3
report:
  project: Tank farm
  document_number: TF-RAM-001
  revision: A
  scope: The supply of fire water, from the tank to the main valve.
  assumptions:
    - Each test finds every failure.
    - The three pressure switches fail independently.
  recommendations: Keep the monthly test of the main valve, which causes most of the risk.
