"""The distribution of a result whose inputs are uncertain."""

from collections.abc import Mapping

from lambdatau.results.base import Result


class Spread(Result):
    """The distribution of a figure over so many `samples` of the uncertain inputs.

    Attributes:
        mean, standard_deviation: of the samples.
        standard_error: of the mean, as for independent samples; these are a little better.
        percentiles: the 1st, 5th, 25th, 50th, 75th, 95th and 99th.
        histogram: its "edges" and "counts".
        drivers: the rank correlation with each input that matters, the strongest first.
    """

    samples: int
    mean: float
    standard_error: float
    standard_deviation: float
    percentiles: Mapping[int, float]
    histogram: Mapping[str, list[float]]
    drivers: Mapping[str, float]
