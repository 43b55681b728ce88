"""The distribution of a result whose inputs are uncertain."""

from collections.abc import Mapping

from lambdatau.results.base import Result


class Spread(Result):
    samples: int
    mean: float
    standard_error: float  # of the mean, as for independent samples; these are a little better
    standard_deviation: float
    percentiles: Mapping[int, float]
    histogram: Mapping[str, list[float]]  # edges and counts
    drivers: Mapping[str, float]  # rank correlations, the strongest first
