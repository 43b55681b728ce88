"""Estimates and tests on uptimes and downtimes."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, chdtri, fdtri, ndtr

from lambdatau.model.arrays import Floats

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
    low = 2 * uptime / float(chdtri(2 * failures + 2, tail))
    if not failures:
        return Estimate(math.nan, low, math.inf)
    return Estimate(uptime / failures, low, 2 * uptime / float(chdtri(2 * failures, 1 - tail)))


def mean_down_time(downtime: float, failures: int, confidence: float) -> Estimate:
    if not failures:
        return Estimate(math.nan, math.nan, math.nan)
    tail = (1 - confidence) / 2
    low, high = (2 * downtime / float(chdtri(2 * failures, p)) for p in (tail, 1 - tail))
    return Estimate(downtime / failures, low, high)


def posterior(
    uptime: float, downtime: float, failures: int, shares: Sequence[float]
) -> tuple[float, float]:
    """A failure rate and a mean repair time at these quantiles, under Jeffreys' priors."""
    rate = float(chdtri(2 * failures + 1, 1 - shares[0])) / 2 / uptime
    return rate, 2 * downtime / float(chdtri(2 * failures, shares[1])) if failures else math.nan


def availability(
    uptime: float, downtime: float, failures: int, confidence: float, assumed_mdt: float | None
) -> Estimate:
    """MUT / (MUT + MDT). With no failures, only an assumed MDT gives a lower limit."""
    if not uptime:
        return Estimate(0.0 if downtime else math.nan, math.nan, math.nan)
    if not failures:
        least = mean_up_time(uptime, 0, confidence).low
        return Estimate(
            1.0, math.nan if assumed_mdt is None else least / (least + assumed_mdt), 1.0
        )
    tail, odds, n = (1 - confidence) / 2, downtime / uptime, 2 * failures
    factors = 1, (1 + 1 / failures) * float(fdtri(n + 2, n, 1 - tail)), float(fdtri(n, n, tail))
    return Estimate(*(1 / (1 + odds * factor) for factor in factors))


def units_alike(failures: Sequence[int], uptimes: Sequence[float]) -> float:
    """The chance of counts as uneven as these if all units fail at one rate; NaN if untestable."""
    counts, shares = (
        np.array(each, dtype=float)[np.array(uptimes) > 0] for each in (failures, uptimes)
    )
    if len(counts) < 2 or counts.sum() < 2:
        return math.nan
    expected = counts.sum() * shares / shares.sum()
    spread = float(((counts - expected) ** 2 / expected).sum())
    if expected.min() >= 5 or len(counts) > 1000:
        return float(chdtrc(len(counts) - 1, spread))
    draws = np.random.default_rng(0).multinomial(int(counts.sum()), shares / shares.sum(), 4000)
    return (
        float(1 + (((draws - expected) ** 2 / expected).sum(axis=1) >= spread - 1e-9).sum()) / 4001
    )


def trend(ages: Sequence[Floats], ends: Sequence[float]) -> tuple[float, float]:
    """Laplace's statistic, above 0 if failures grow more frequent, and its two-sided chance."""
    variance = sum(len(own) * end**2 / 12 for own, end in zip(ages, ends, strict=True))
    if sum(map(len, ages)) < 4 or not variance:
        return math.nan, math.nan
    u = sum(
        float(own.sum()) - len(own) * end / 2 for own, end in zip(ages, ends, strict=True)
    ) / math.sqrt(variance)
    return u, math.erfc(abs(u) / math.sqrt(2))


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
    return np.asarray(ndtr((samples - mean) / samples.std(axis=-1, ddof=1, keepdims=True)))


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
    if len(times) < 3 or times[0] == times[-1] or (distribution == "lognormal" and times[0] <= 0):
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
