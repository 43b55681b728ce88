"""The repeated failures of repairable units: trend, mean cumulative failures and growth."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, gammaincinv, softmax

from lambdatau.model.arrays import Floats
from lambdatau.results.base import Result
from lambdatau.solvers.field_data.statistics import trend
from lambdatau.solvers.life_data import engine
from lambdatau.solvers.life_data.data import NoFit, Recurrences

FEW_UNITS = 20  # below this, the differences between units are too few to give limits alone


def laplace_trend(record: Recurrences) -> tuple[float, float]:
    """A record that stops at a failure says nothing by that last one."""
    cuts = zip(record.ages, record.ended_at_failure, strict=True)
    return trend([own[: len(own) - cut] for own, cut in cuts], record.ends)


def mean_cumulative(record: Recurrences, confidence: float) -> list[tuple[float, ...]]:
    """Each age of failure, with the mean failures of a unit by then, and their limits."""
    ages, counts = np.unique(np.concatenate(record.ages), return_counts=True)
    ends = np.sort(
        [max(end, own.max(initial=0)) for own, end in zip(record.ages, record.ends, strict=True)]
    )
    shares = 1 / (len(ends) - np.searchsorted(ends, ages))
    mean, variance = np.cumsum(counts * shares), np.cumsum(counts * shares**2)
    limits = np.full((2, len(ages)), math.nan)
    if len(ends) > 1:
        limits = engine.mean_cumulative_limits(record, ages, confidence)
    if len(ends) < FEW_UNITS:
        # Fay and Feuer's limits on a weighted sum of Poisson counts. For one unit they are exact.
        tail = (1 - confidence) / 2
        limits[0] = np.fmin(limits[0], _gamma_quantile(mean, variance, tail))
        limits[1] = np.fmax(
            limits[1], _gamma_quantile(mean + shares, variance + shares**2, 1 - tail)
        )
    return list(zip(*(each.tolist() for each in (ages, mean, *limits)), strict=True))


def _gamma_quantile(mean: Floats, variance: Floats, share: float) -> Floats:
    return np.asarray(gammaincinv(mean**2 / variance, share) * variance / mean)


class Growth(Result):
    """Crow-AMSAA: a unit has (age / scale) ^ shape failures by an age."""

    shape: float
    shape_low: float
    shape_high: float
    scale: float
    present_mtbf: float


def growth(record: Recurrences, confidence: float) -> tuple[Growth, bool]:
    """With whether its limits are exact, as they are if all units end at one age."""
    ages, ends = np.concatenate(record.ages), np.array([each for each in record.ends if each > 0])
    if ages.min() <= 0:
        raise NoFit("a failure is at age 0")
    longest, count, tail = float(ends.max()), len(ages), (1 - confidence) / 2
    mean_log, logs = float(np.log(ages / longest).mean()), np.log(ends / longest)
    last_is_fixed = len(ends) == 1 and any(record.ended_at_failure)
    if mean_log > -1e-12 or count <= last_is_fixed:
        raise NoFit("every failure is at the end")

    def profile(shape: float) -> float:
        return count * (math.log(shape) + shape * mean_log - math.log(np.exp(shape * logs).sum()))

    def slope(shape: float) -> float:
        return float(1 / shape + mean_log - softmax(shape * logs) @ logs)

    exact = not logs.any()
    if exact:
        shape, freedom = -1 / mean_log, 2 * (count - last_is_fixed)
        low, high = (shape * float(chdtri(freedom, p)) / (2 * count) for p in (1 - tail, tail))
    else:
        shape = brentq(slope, 1e-6, 1e15)
        level = profile(shape) - float(chdtri(1, 2 * tail)) / 2
        low, high = (
            brentq(lambda x: profile(x) - level, shape, shape * far) for far in (1e-9, 1e9)
        )
    by_the_end = count / float(np.exp(shape * logs).sum())
    with np.errstate(all="ignore"):
        scale = longest * float(np.power(by_the_end, -1 / shape))
    return Growth(shape, low, high, scale, longest / (shape * by_the_end)), exact
