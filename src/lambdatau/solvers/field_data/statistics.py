"""Estimates and tests on uptimes and downtimes."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy  # which imports scipy.special only when that is used

from lambdatau.model.arrays import Floats
from lambdatau.results.base import Result

DISTRIBUTIONS = "exponential", "normal", "lognormal"
LEVEL = 0.05  # of every test


class Estimate(NamedTuple):
    """NaN where there is none."""

    value: float
    low: float
    high: float


def mean_up_time(uptime: float, failures: int, confidence: float) -> Estimate:
    """Two-sided, for a record that ends at a set time and not at a failure."""
    tail = (1 - confidence) / 2
    low = 2 * uptime / float(scipy.special.chdtri(2 * failures + 2, tail))
    if not failures:
        return Estimate(math.nan, low, math.inf)
    return Estimate(
        uptime / failures, low, 2 * uptime / float(scipy.special.chdtri(2 * failures, 1 - tail))
    )


def mean_down_time(downtime: float, failures: int, confidence: float) -> Estimate:
    if not failures:
        return Estimate(math.nan, math.nan, math.nan)
    tail = (1 - confidence) / 2
    low, high = (
        2 * downtime / float(scipy.special.chdtri(2 * failures, p)) for p in (tail, 1 - tail)
    )
    return Estimate(downtime / failures, low, high)


def posterior(
    uptime: float, downtime: float, failures: int, shares: Sequence[float]
) -> tuple[float, float]:
    """A failure rate and a mean repair time at these quantiles, under Jeffreys' priors."""
    rate = float(scipy.special.chdtri(2 * failures + 1, 1 - shares[0])) / 2 / uptime
    return rate, 2 * downtime / float(
        scipy.special.chdtri(2 * failures, shares[1])
    ) if failures else math.nan


def availability(
    uptime: float, downtime: float, failures: int, confidence: float, assumed_mdt: float | None
) -> Estimate:
    """MUT / (MUT + MDT). With no failures, only an assumed MDT gives a lower limit."""
    if math.isnan(downtime):
        return Estimate(math.nan, math.nan, math.nan)
    if not uptime:
        return Estimate(0.0 if downtime else math.nan, math.nan, math.nan)
    if not failures:
        least = mean_up_time(uptime, 0, confidence).low
        return Estimate(
            1.0, math.nan if assumed_mdt is None else least / (least + assumed_mdt), 1.0
        )
    tail, odds, n = (1 - confidence) / 2, downtime / uptime, 2 * failures
    factors = (
        1,
        (1 + 1 / failures) * float(scipy.special.fdtri(n + 2, n, 1 - tail)),
        float(scipy.special.fdtri(n, n, tail)),
    )
    return Estimate(*(1 / (1 + odds * factor) for factor in factors))


def units_alike(failures: Sequence[int], uptimes: Sequence[float]) -> float:
    """The chance of counts as uneven as these if all units fail at one rate; NaN if untestable."""
    counts, hours = (
        np.array(each, dtype=float)[np.array(uptimes) > 0] for each in (failures, uptimes)
    )
    total, units = int(counts.sum()), len(counts)
    if units < 2 or total < 2:
        return math.nan
    shares = hours / hours.sum()
    expected, random = total * shares, np.random.default_rng(0)
    spread = float(((counts - expected) ** 2 / expected).sum())
    if expected.min() >= 5:
        return float(scipy.special.chdtrc(units - 1, spread))
    if units <= 100:
        simulated = ((random.multinomial(total, shares, 4000) - expected) ** 2 / expected).sum(
            axis=1
        )
    elif total <= 300:  # it is quicker to draw the unit of each failure
        drawn = np.searchsorted(np.cumsum(shares[:-1]), np.sort(random.random((4000, total))))
        starts = np.where(np.diff(drawn, prepend=-1) > 0, np.arange(total), 0)
        earlier = np.arange(total) - np.maximum.accumulate(starts, axis=1)  # on the same unit
        simulated = ((2 * earlier + 1) / expected[drawn]).sum(axis=1) - total
    else:
        return _alike_by_moments(spread, shares, total)
    return float(1 + (simulated >= spread * (1 - 1e-9) - 1e-9).sum()) / 4001


def _alike_by_moments(spread: float, shares: Floats, total: int) -> float:
    """A shifted chi-square with the statistic's mean and variance, and nearly its skewness."""
    units, inverse = len(shares), 1 / (total * shares)
    uneven = float(((inverse - units / total) ** 2 * total * shares).sum())
    variance = 2 * (units - 1) * (1 - 1 / total) + uneven
    third = 8 * units + 4 * units**2 / total + 18 * uneven
    third += float(((inverse - units / total) ** 3 * total * shares).sum())
    scale = third / variance / 4
    freedom = variance / scale**2 / 2
    return float(scipy.special.chdtrc(freedom, max((spread - units + 1) / scale + freedom, 0)))


def trend(ages: Sequence[Floats], ends: Sequence[float]) -> tuple[float, float]:
    """Laplace's statistic, above 0 if failures grow more frequent, and its two-sided chance."""
    variance = sum(len(own) * end**2 / 12 for own, end in zip(ages, ends, strict=True))
    if sum(map(len, ages)) < 4 or not variance:
        return math.nan, math.nan
    u = sum(
        float(own.sum()) - len(own) * end / 2 for own, end in zip(ages, ends, strict=True)
    ) / math.sqrt(variance)
    return u, math.erfc(abs(u) / math.sqrt(2))


def weighted_quantiles(values: Floats, weights: Floats, shares: Sequence[float]) -> list[float]:
    """Each value stands at the middle of its own weight."""
    order = np.argsort(values)
    values, weights = values[order], weights[order] / weights.sum()
    middles = np.cumsum(weights) - weights / 2
    with np.errstate(invalid="ignore"):
        found = np.interp(shares, middles, values)
    nearest = values[np.minimum(np.searchsorted(middles, shares), len(values) - 1)]
    return [float(each) for each in np.where(np.isnan(found), nearest, found)]


def coincidences(times: Sequence[int], span: int) -> tuple[int, float]:
    """How many failures start at the same instant as another, and the chance of so many.

    Times that are all whole minutes, hours or days coincide more often, which is allowed for.
    """
    distinct = np.unique(times)
    if len(distinct) == len(times):
        return 0, 1.0
    step = next(
        each
        for each in (86_400, 3600, 900, 300, 60, 1)
        if not ((distinct - distinct[0]) % each).any()
    )
    slots = max(span / step, 1 + 1e-9)
    expected = len(times) + slots * math.expm1(len(times) * math.log1p(-1 / slots))
    repeats = len(times) - len(distinct)
    # Rounded times and working hours crowd failures together, so only a threefold excess counts.
    return repeats, float(scipy.special.pdtrc(repeats - 1, 3 * max(expected, 0)))


class GoodnessOfFit(NamedTuple):
    distribution: str
    times: Floats
    fitted: Floats  # its distribution function at each time
    distance: float  # Kolmogorov and Smirnov's D
    limit: float  # at 5 %, allowing for the parameters being estimated
    known_limit: float  # at 5 %, if they had been known


def _fitted(samples: Floats, exponential: bool) -> Floats:
    mean = samples.mean(axis=-1, keepdims=True)
    if exponential:
        return np.asarray(-np.expm1(-samples / mean))
    return np.asarray(
        scipy.special.ndtr((samples - mean) / samples.std(axis=-1, ddof=1, keepdims=True))
    )


def distances(fitted: Floats) -> Floats:
    """From each point of the fitted function to the further side of the sample's step there."""
    steps = np.arange(fitted.shape[-1] + 1) / fitted.shape[-1]
    return np.asarray(np.maximum(steps[1:] - fitted, fitted - steps[:-1]))


@cache
def _limits(count: int, exponential: bool) -> tuple[float, float]:
    """Lilliefors's by simulation, or for large samples Stephens's formula; and the classic one."""
    root = math.sqrt(count)
    if count > 100:
        limit = (
            1.094 / (root + 0.26 + 0.5 / root) + 0.2 / count
            if exponential
            else 0.895 / (root - 0.01 + 0.85 / root)
        )
        return limit, 1.358 / (root + 0.12 + 0.11 / root)
    from scipy.stats import kstwo

    random, shape = np.random.default_rng(0), (min(200_000, 1_000_000 // count), count)
    samples = np.sort(
        random.standard_exponential(shape) if exponential else random.standard_normal(shape)
    )
    spread = distances(_fitted(samples, exponential)).max(axis=1)
    return float(np.quantile(spread, 1 - LEVEL)), float(kstwo.ppf(1 - LEVEL, count))


def goodness_of_fit(times: Floats, distribution: str) -> GoodnessOfFit | None:
    """None if the sample cannot be tested against it."""
    times = np.sort(times)
    if (
        len(times) < 3
        or not times[0] < times[-1]
        or (distribution == "lognormal" and times[0] <= 0)
    ):
        return None
    exponential = distribution == "exponential"
    fitted = _fitted(np.log(times) if distribution == "lognormal" else times, exponential)
    return GoodnessOfFit(
        distribution,
        times,
        fitted,
        float(distances(fitted).max()),
        *_limits(len(times), exponential),
    )


class Trend(Result):
    """Laplace's statistic, which is above 0 if failures grow commoner, and its `p_value`."""

    laplace: float
    p_value: float
