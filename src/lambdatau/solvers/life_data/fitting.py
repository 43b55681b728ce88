"""One distribution fitted to a set of lives, and the figures that follow from it."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data.statistics import Estimate
from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.families import FAMILIES, ShiftedWeibull, TwoParameters
from lambdatau.solvers.life_data.likelihood import Likelihood, Peak, climb
from lambdatau.solvers.life_data.limits import (
    MANY_FAILURES,
    ChiSquare,
    Conditional,
    Figure,
    LikelihoodRatio,
    Limits,
)


def has_chi_square_limits(name: str, lives: Lives, fixed: Mapping[str, float]) -> bool:
    known_shape = name == "exponential" or (name == "weibull" and "shape" in fixed)
    return known_shape and not lives.has_intervals


class Fit:
    """By maximum likelihood. With no failures there are only limits, and each value is NaN.

    With `covariates`, its figures are for the stress at which they are all 0.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        name: str,
        lives: Lives,
        fixed: Mapping[str, float],
        confidence: float,
        covariates: Mapping[str, Floats] | None = None,
    ) -> None:
        self.distribution, self.lives, self.fixed, self.confidence = name, lives, fixed, confidence
        self.family, self.failures = FAMILIES[name], lives.failures
        if isinstance(self.family, ShiftedWeibull):
            self.family = ShiftedWeibull(float(lives.upper.min()))
        self._likelihood = likelihood = Likelihood(self.family, lives, fixed, covariates or {})
        self._chi_square, self._peak = None, None
        if has_chi_square_limits(name, lives, fixed) and not covariates:
            self._chi_square = ChiSquare(lives, fixed.get("shape"), confidence)
            self._best = self._chi_square.parameters(self.failures or math.nan)
        elif self.failures:
            self._peak = self._maximum()
            self._best = likelihood.parameters(self._peak.point)
        else:
            raise NoFit("nothing has failed")
        self.parameters = dict(zip(likelihood.ranges, map(float, self._best), strict=True))
        self.free = likelihood.free
        self.log_likelihood = float(likelihood(self._best)) if self.failures else math.nan
        if math.isinf(self.log_likelihood):
            raise NoFit("no time was survived")

    def _maximum(self) -> Peak:
        from lambdatau.solvers.life_data import engine

        likelihood = self._likelihood
        failed = self.lives.where(self.lives.upper < math.inf)
        distinct = len(np.unique(np.column_stack([failed.lower, failed.upper]), axis=0))
        if distinct < sum(name in self.family.ranges for name in likelihood.free):
            raise NoFit("it has more parameters than there are distinct times of failure")
        start = engine.estimate(self.distribution, self.lives, self.fixed, likelihood.covariates)
        if start.get("shift", 1) <= 0:
            raise NoFit("the likeliest shift is not above 0, so the Weibull needs none")
        if start.get("fraction", 0) > 1 - 1e-4:
            raise NoFit("the data show no second population")
        return climb(likelihood.at, likelihood.point(start))

    @property
    def aic(self) -> float:
        return 2 * (len(self.free) - self.log_likelihood)

    @cached_property
    @np.errstate(all="ignore")
    def limits(self) -> Limits:
        if self._chi_square:
            return self._chi_square
        lives, family = self.lives, self.family
        located = lives.number[(lives.lower > 0) & (lives.upper < math.inf)].sum()
        plain = self.free == [*family.ranges] and not self.fixed and not lives.entry.any()
        if (
            plain
            and isinstance(family, TwoParameters)
            and located >= 2
            and self.failures < MANY_FAILURES
        ):
            with suppress(NoFit):
                return Conditional(family, lives, self._best, self.confidence)
        assert self._peak
        return LikelihoodRatio(self._likelihood, self._peak, self.confidence)

    @np.errstate(all="ignore")
    def value(self, figure: Figure) -> Any:
        return figure(self._best)

    @np.errstate(all="ignore")
    def estimate(self, figure: Figure, *, positive: bool = True) -> Estimate:
        """A figure's value and limits. Those of a `positive` one are sought on its logarithm."""
        ends = (
            np.exp(self.limits.of(lambda p: np.log(figure(p))))
            if positive
            else self.limits.of(figure)
        )
        return Estimate(float(figure(self._best)), *map(float, ends))

    @cached_property
    def parameter_limits(self) -> dict[str, tuple[float, float]]:
        """Of those that are not fixed."""

        def one(index: int) -> Callable[[Any], Any]:
            return lambda p: p[index]

        found = {}
        for index, (name, (least, most)) in enumerate(self._likelihood.ranges.items()):
            if name in self.free:
                _, low, high = self.estimate(one(index), positive=least == 0)
                found[name] = low, min(high, most)
        return found

    @cached_property
    def mean(self) -> Estimate:
        return self.estimate(self.family.mean, positive=self.distribution != "normal")

    @cached_property
    def b10(self) -> Estimate:
        return self.b_life(10)

    def b_life(self, percent: float) -> Estimate:
        """The age by which this percentage have failed."""
        return self.estimate(
            lambda p: self.family.quantile(percent / 100, p), positive=self.distribution != "normal"
        )

    def reliability(self, age: float) -> Estimate:
        if not age:
            return Estimate(1.0, 1.0, 1.0)
        hazard, low, high = self.estimate(lambda p: self.family.cumulative_hazard(age, p))
        return Estimate(math.exp(-hazard), math.exp(-high), math.exp(-low))

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return np.asarray(self.value(lambda p: self.family.cumulative_hazard(ages, p)))

    @cached_property
    def at_reference(self) -> Lives:
        """The lives as they would have been at the stress for which the figures are given."""
        covariates = self._likelihood.covariates.items()
        return self.lives.times(np.exp(-sum(z * self.parameters[name] for name, z in covariates)))

    @cached_property
    @np.errstate(all="ignore")
    def _ranked_draws(self) -> tuple[Floats, Floats]:
        parameters, weights = self.limits.draws()
        order = np.argsort(
            -self.family.cumulative_hazard(self.at_reference.longest / 2, parameters)
        )
        return parameters[:, order], np.cumsum(weights[order]) / weights.sum()

    def drawn(self, shares: Floats) -> Floats:
        """For each uniform share, parameters that the data allow. Higher ones give longer lives."""
        parameters, passed = self._ranked_draws
        return parameters[:, np.minimum(np.searchsorted(passed, shares), len(passed) - 1)]
