"""What follows from fits: failures to come, competing modes, and tests that would show a target."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, gammaincinv

from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data.statistics import Estimate
from lambdatau.solvers.life_data.data import Lives
from lambdatau.solvers.life_data.families import age_at
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.limits import exposure
from lambdatau.solvers.life_data.request import Target

_DRAWS, _MOST_AGES = 2000, 300


class FailureForecast(NamedTuple):
    time: float
    survivors: int
    expected: Estimate
    fewest: int  # the count itself also varies by chance
    most: int


@np.errstate(all="ignore")
def forecast(fit: Fit, time: float) -> FailureForecast:
    """The first failures of the survivors, if each runs for so much longer."""
    running = fit.lives.where(np.isinf(fit.lives.upper))
    if not running.size or not time:
        return FailureForecast(time, running.size, Estimate(0.0, 0.0, 0.0), 0, 0)

    def failures(p: Any, ages: Floats, number: Floats) -> Any:
        columns = [np.asarray(each)[..., None] for each in p]
        now, then = (fit.family.cumulative_hazard(each, columns) for each in (ages, ages + time))
        return np.where(np.isinf(now), 1, -np.expm1(now - then)) @ number

    value = float(fit.value(lambda p: failures(p, running.lower, running.number)))
    # For the limits, survivors of nearly one age are taken together.
    distinct, index = np.unique(running.lower, return_inverse=True)
    bins = index * min(len(distinct), _MOST_AGES) // len(distinct)
    number = np.bincount(bins, running.number).astype(float)
    ages = np.bincount(bins, running.number * running.lower) / number
    _, low, high = fit.estimate(lambda p: failures(p, ages, number))
    means = failures(fit.drawn((np.arange(_DRAWS) + 0.5) / _DRAWS), ages, number)
    chances, tail = np.clip(means[~np.isnan(means)] / running.size, 0, 1), (1 - fit.confidence) / 2

    def count_at(share: float) -> int:
        """As a binomial count, which varies a little more than that of unlike survivors."""
        first, last = 0, running.size
        while first < last:
            middle = (first + last) // 2
            enough = bdtr(middle, running.size, chances).mean() >= share
            first, last = (first, middle) if enough else (middle + 1, last)
        return first

    expected = Estimate(value, low, min(high, running.size))
    return FailureForecast(time, running.size, expected, count_at(tail), count_at(1 - tail))


class CompetingModes:
    """An item that fails by whichever of its independent modes comes first."""

    def __init__(self, fits: Sequence[Fit]) -> None:
        random, shares = np.random.default_rng(0), (np.arange(_DRAWS) + 0.5) / _DRAWS
        self._fits, self._tail = fits, (1 - fits[0].confidence) / 2
        # The first column has the fitted parameters, and the others drawn ones.
        self._parameters = [
            np.column_stack([[*fit.parameters.values()], fit.drawn(random.permutation(shares))])
            for fit in fits
        ]

    def _hazard(self, age: Any) -> Any:
        pairs = zip(self._fits, self._parameters, strict=True)
        return sum(fit.family.cumulative_hazard(age, p) for fit, p in pairs)

    def _estimate(self, values: Floats) -> Estimate:
        return Estimate(
            float(values[0]), *np.nanquantile(values[1:], [self._tail, 1 - self._tail]).tolist()
        )

    @np.errstate(all="ignore")
    def reliability(self, age: float) -> Estimate:
        return self._estimate(np.exp(-self._hazard(age)))

    @np.errstate(all="ignore")
    def b_life(self, percent: float) -> Estimate:
        ages = age_at(self._hazard, -math.log1p(-percent / 100), 0, math.inf)
        return Estimate(*(math.inf if each > 1e299 else each for each in self._estimate(ages)))


class Demonstration:
    """A test that shows a target at a one-sided confidence, if the Weibull shape is known."""

    def __init__(self, target: Target, lives: Lives, shape: float, confidence: float) -> None:
        self._lives, self._shape, self._confidence = lives, shape, confidence
        self._scale = target.scale(shape)

    def _needed(self, failures: int) -> float:
        """The failures that an item which only just meets the target must be expected to have."""
        return float(gammaincinv(failures + 1, self._confidence))

    @property
    @np.errstate(all="ignore")
    def is_shown(self) -> bool:
        return exposure(self._lives, self._shape, self._scale) >= self._needed(self._lives.failures)

    @np.errstate(all="ignore")
    def further_time(self) -> float:
        """For which every survivor must run on with no failure. NaN if there are none."""
        lives, running = self._lives, np.isinf(self._lives.upper)
        if self.is_shown or not running.any():
            return 0.0 if self.is_shown else math.nan

        def expected(more: Floats) -> float:
            return exposure(
                lives._replace(lower=lives.lower + running * more), self._shape, self._scale
            )

        return float(age_at(expected, self._needed(lives.failures), 0, math.inf))

    @np.errstate(all="ignore")
    def new_test(self, units: int, failures: int) -> float:
        """The time for each of so many new units. One that fails is repaired, and runs on."""
        return float(self._scale * np.power(self._needed(failures) / units, 1 / self._shape))
