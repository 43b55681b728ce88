"""Uncertain values: the mean of each distribution, and its value at a quantile."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from lambdatau._kernel import Column

# What each takes. A mixture is an edge, then an edge and a value for each of its bins.
RULES = {
    "uniform": "a low end, and a high end not below it",
    "normal": "a mean, and a standard deviation of 0 or more",
    "lognormal": "a mean above 0, an error factor of 1 or more, and a level between 0.5 and 1",
    "gamma": "a shape and a scale, both above 0",
    "beta": "two shapes above 0",
    "mixture": "rising bounds",
    "histogram": "rising edges with a weight, 0 or more, between each two",
}


def mean(kind: str, values: Sequence[float]) -> float:
    """Raises ValueError if the values break the rule."""
    match kind, values:
        case "uniform", [low, high] if low <= high:
            return (low + high) / 2
        case "normal", [centre, spread] if spread >= 0:
            return centre
        case "lognormal", [centre, factor, level] if centre > 0 and factor >= 1 and 0.5 < level < 1:
            return centre
        case "lognormal", [mu, sigma] if sigma >= 0 and mu + sigma**2 / 2 < 700:
            return math.exp(mu + sigma**2 / 2)
        case "gamma", [shape, scale] if min(shape, scale) > 0:
            return shape * scale
        case "beta", [a, b] if min(a, b) > 0:
            return a / (a + b)
        case "mixture", [first, _, _, *_]:
            widths = [b - a for a, b in pairwise([first, *values[1::2]])]
            if min(widths) > 0:
                return _weighted(values[2::2], widths)
        case "histogram", [_, _, _, *_] if len(values) % 2:
            bins, weights = list(pairwise(values[::2])), values[1::2]
            if all(a <= b for a, b in bins) and min(weights) >= 0 and any(weights):
                return _weighted([(a + b) / 2 for a, b in bins], weights)
    raise ValueError(f"it needs {RULES[kind]}")


def _weighted(values: Sequence[float], weights: Sequence[float]) -> float:
    return math.fsum(a * b for a, b in zip(values, weights, strict=True)) / math.fsum(weights)


def quantiles(kind: str, values: Sequence[float], shares: Column, normals: Column) -> Column:
    """`normals` are the standard normal values at the same shares."""
    mean(kind, values)
    a, b = values[:2]
    if kind in ("uniform", "normal"):
        return Column(a) + (Column(b - a) * shares if kind == "uniform" else Column(b) * normals)
    if kind == "lognormal":
        if len(values) == 3:
            b = math.log(b) / normal_at(values[2])
            a = math.log(a) - b**2 / 2
        return (Column(a) + Column(b) * normals).exp()
    if kind == "mixture":
        edges, options = values[1:-2:2], values[2::2]
        points = (a + (values[-2] - a) * share for share in shares.values)
        return Column([options[bisect_left(edges, point)] for point in points])
    if kind == "histogram":
        from numpy import interp

        sums = [0.0, *accumulate(values[1::2])]
        return Column(interp(shares.values, [s / sums[-1] for s in sums], values[::2]).tolist())
    from scipy.special import betaincinv, gammaincinv

    found = (
        gammaincinv(a, shares.values) * b if kind == "gamma" else betaincinv(a, b, shares.values)
    )
    return Column(found.tolist())


def quantile(kind: str, values: Sequence[float], share: float) -> float:
    return quantiles(kind, values, Column(share), Column(normal_at(share))).values[0]


def normal_at(share: float) -> float:
    from statistics import NormalDist

    return NormalDist().inv_cdf(share)
