"""Monte Carlo simulation of failure and repair, as a check that shares no formula with analysis."""
