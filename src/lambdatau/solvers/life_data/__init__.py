"""Life distributions, and the failures of repairable units over time."""
