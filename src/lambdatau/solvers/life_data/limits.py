"""Confidence limits on any figure of a fit, by the best method that the data allow."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.special import chdtri, gammaincinv, ndtri

from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data.statistics import weighted_quantiles
from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.families import DistributionFamily, TwoParameters
from lambdatau.solvers.life_data.likelihood import Likelihood, Peak

Figure = Callable[[Any], Any]  # of the parameters
MANY_FAILURES = 100  # from here on, limits by the likelihood ratio hold well
_LATTICE = 6765, 4181  # two Fibonacci numbers: the points, and the stride between them
_STEP = 1e-4  # for slopes, in standard errors
_FURTHEST = 60  # standard errors; a limit that lies beyond is open


class Draws(NamedTuple):
    """Sets of parameters, weighted by how well they suit the data."""

    parameters: Floats  # a row for each parameter
    weights: Floats


class Limits(ABC):
    method: ClassVar[str]

    @abstractmethod
    def of(self, figure: Figure) -> tuple[float, float]:
        """Two-sided. The figure should be on a scale with no bounds, such as a logarithm."""

    @abstractmethod
    def draws(self) -> Draws: ...


def ends_at_set_times(lives: Lives) -> bool:
    """Whether some life was cut short at a time when nothing failed.

    The next failure might then have been about to come, so a lower limit must allow for one more.
    """
    running = np.isinf(lives.upper)
    return not np.isin(lives.lower[running], lives.upper[~running]).all()


def exposure(lives: Lives, shape: float, scale: float) -> float:
    """The failures that a Weibull distribution would expect in the time that was watched."""
    return float(lives.number @ ((lives.lower / scale) ** shape - (lives.entry / scale) ** shape))


class ChiSquare(Limits):
    """For the exponential distribution, or a Weibull whose shape is fixed."""

    method = "chi-square"

    def __init__(self, lives: Lives, shape: float | None, confidence: float) -> None:
        self._lives, self._shape, self._tail = lives, shape, (1 - confidence) / 2

    def parameters(self, expected: Any) -> list[Any]:
        """Those under which so many failures would have been expected."""
        shape, longest = self._shape or 1.0, self._lives.longest
        scale = longest * np.divide(exposure(self._lives, shape, longest), expected) ** (1 / shape)
        return [scale] if self._shape is None else [np.full_like(scale, shape), scale]

    def of(self, figure: Figure) -> tuple[float, float]:
        count = self._lives.failures
        fewest = gammaincinv(count, self._tail) if count else 0.0
        most = gammaincinv(count + ends_at_set_times(self._lives), 1 - self._tail)
        low, high = sorted(float(figure(self.parameters(each))) for each in (fewest, most))
        return low, high

    def draws(self) -> Draws:
        shares = (np.arange(_LATTICE[0]) + 0.5) / _LATTICE[0]
        count = self._lives.failures + ends_at_set_times(self._lives) / 2
        return Draws(np.array(self.parameters(gammaincinv(count, shares))), np.ones(len(shares)))


class Conditional(Limits):
    """Lawless's conditional limits, by integrating the likelihood over location and log spread.

    For a Weibull, normal or lognormal they are exact if the lives are complete, or the test
    stopped at a failure. Otherwise each limit is the wider of that and the one with a further
    failure allowed for, as is done with chi-square limits.
    """

    method = "conditional"

    def __init__(self, family: TwoParameters, lives: Lives, best: Any, confidence: float) -> None:
        self._tail, self._family = (1 - confidence) / 2, family
        lives = _with_survivors_pooled(lives, family, best)
        self._likelihood, failed = Likelihood(family, lives, {}, {}), lives.upper < math.inf
        self._age = float(np.average(lives.upper[failed], weights=lives.number[failed]))
        centre = np.array(family.place(self._age, best))
        reach, (size, stride) = self._box(centre) - centre[:, None], _LATTICE
        square = (np.array([np.arange(size), np.arange(size) * stride % size]) + 0.5) / size
        # The tails are long, so the points are drawn in towards the centre.
        width = np.abs(reach).min(axis=1, keepdims=True) / 5 + np.diff(reach) / 100
        ends = np.arcsinh(reach / width)
        even = ends[:, :1] + square * np.diff(ends)
        parameters, density = self._density(centre[:, None] + width * np.sinh(even))
        density += np.log(np.cosh(even)).sum(axis=0)
        kept = density > density.max() - 25
        self._parameters, weights = (
            np.array(parameters)[:, kept],
            np.exp(density[kept] - density.max()),
        )
        self._weights = [weights]
        if ends_at_set_times(lives):
            ages = np.where(failed, (lives.lower + lives.upper) / 2, lives.lower)
            expected = family.cumulative_hazard(ages, self._parameters[:, :, None]) @ lives.number
            self._weights.append(weights * np.nan_to_num(expected, posinf=0))

    def _density(self, points: Floats) -> tuple[Any, Floats]:
        parameters, prior = self._family.located(self._age, points[0], points[1])
        density = self._likelihood([each[:, None] for each in parameters]) + prior
        return parameters, np.where(np.isfinite(density), density, -math.inf)

    def _box(self, centre: Floats) -> Floats:
        """The ranges of the deviate and the log spread that hold all but a trace of the weight."""
        box, size = centre[:, None] + np.array([-1.5, 1.5]), 17
        for _ in range(20):
            axes = np.linspace(box[:, 0], box[:, 1], size).T
            grid = np.array(np.meshgrid(*axes, indexing="ij")).reshape(2, -1)
            density = self._density(grid)[1].reshape(size, size)
            heavy = density > density.max() + math.log(self._tail) - 8
            ends = np.array([np.flatnonzero(heavy.any(axis=1 - i))[[0, -1]] for i in (0, 1)])
            touching = ends == [0, size - 1]
            if not touching.any():
                return np.take_along_axis(axes, ends + np.array([-1, 1]), axis=1)
            box = box + touching * np.diff(box) * np.array([-0.6, 0.6])
        raise NoFit("the likelihood does not fall away")

    def of(self, figure: Figure) -> tuple[float, float]:
        values = np.broadcast_to(figure(self._parameters), self._weights[0].shape)
        known = ~np.isnan(values)
        shares = self._tail, 1 - self._tail
        ends = [weighted_quantiles(values[known], each[known], shares) for each in self._weights]
        return min(low for low, _ in ends), max(high for _, high in ends)

    def draws(self) -> Draws:
        return Draws(self._parameters, np.sqrt(self._weights[0] * self._weights[-1]))


def _with_survivors_pooled(lives: Lives, family: DistributionFamily, best: Any) -> Lives:
    """With at most 60 ages of survivors, which have the same likelihood at its maximum."""
    running = lives.where(np.isinf(lives.upper))
    if len(running.number) <= 60:
        return lives
    hazards = np.maximum(family.cumulative_hazard(running.lower, best), 1e-300)
    falls = np.log(hazards.max() / hazards)
    bins = np.unique(np.minimum(np.sqrt(falls) * 16, 59).astype(int), return_inverse=True)[1]
    number = np.bincount(bins, running.number)
    ages = family.quantile(-np.expm1(-np.bincount(bins, running.number * hazards) / number), best)
    ages = np.clip(ages, running.lower.min(), running.lower.max())
    pooled = ages, np.full(len(ages), math.inf), number, np.zeros(len(ages))
    failed = lives.where(lives.upper < math.inf)
    return Lives(*(np.concatenate(each, dtype=float) for each in zip(failed, pooled, strict=True)))


class LikelihoodRatio(Limits):
    """The least and greatest value of a figure among the parameters that a test would accept."""

    method = "likelihood ratio"

    def __init__(self, likelihood: Likelihood, peak: Peak, confidence: float) -> None:
        self._likelihood, self._peak = likelihood, peak
        self._radius = math.sqrt(chdtri(1, 1 - confidence))

    def _parameters(self, offset: Floats) -> list[Any]:
        return self._likelihood.parameters((self._peak.point + (self._peak.axes @ offset).T).T)

    def _distance(self, offset: Floats) -> float:
        """The root of the deviance, which is the length of the offset in a large sample."""
        fall = self._peak.height - float(self._likelihood(self._parameters(offset)))
        return math.sqrt(2 * min(max(fall, 0), 1e8))

    def of(self, figure: Figure) -> tuple[float, float]:
        def value(offset: Floats) -> float:
            return float(figure(self._parameters(offset)))

        slope = _slope(value, np.zeros(len(self._peak.point)))
        if not np.isfinite(slope).all() or not slope.any():
            return math.nan, math.nan
        return self._extreme(value, slope, -1), self._extreme(value, slope, 1)

    def _extreme(self, value: Callable[[Floats], float], slope: Floats, sign: int) -> float:
        """NaN if the search fails.

        At the limit, the figure and the distance rise in the same direction. With many failures
        a few turns towards that find it, several times as fast as a general search.
        """
        offset = sign * self._radius * slope / np.linalg.norm(slope)
        for _ in range(5):
            distance = self._distance(offset)
            if not 0.7 < distance / self._radius < 1.4:
                break
            rising = (
                np.array([*map(self._distance, offset + _STEP * np.eye(len(offset)))]) - distance
            ) / _STEP
            wanted = sign * _slope(value, offset)
            turn = wanted / np.linalg.norm(wanted) - rising / np.linalg.norm(rising)
            offset = offset + self._radius * turn
            offset += (
                (self._radius - distance - self._radius * turn @ rising)
                * rising
                / (rising @ rising)
            )
            if np.linalg.norm(turn) < 2e-3 and abs(distance - self._radius) < 2e-3:
                return value(offset)
        return self._searched(value, slope, sign)

    def _searched(self, value: Callable[[Floats], float], slope: Floats, sign: int) -> float:
        from scipy.optimize import minimize

        size, middle = float(np.linalg.norm(slope)), value(0 * slope)

        def aim(offset: Floats) -> float:
            return float(
                np.nan_to_num(np.clip(sign * (middle - value(offset)) / size, -1e6, 1e6), nan=1e6)
            )

        for share in 1, 0.3:
            found = minimize(
                aim,
                share * sign * self._radius * slope / size,
                method="SLSQP",
                bounds=[(-_FURTHEST, _FURTHEST)] * len(slope),
                constraints={"type": "ineq", "fun": lambda x: self._radius - self._distance(x)},
                options={"ftol": 1e-7, "eps": 1e-6, "maxiter": 60},
            )
            if self._distance(found.x) > self._radius + 1e-3 or found.fun > 0:
                continue
            if np.abs(found.x).max() > 0.99 * _FURTHEST or found.fun <= -1e6:
                return sign * math.inf
            if found.success:
                return value(found.x)
        return math.nan

    def draws(self) -> Draws:
        """From the normal distribution that matches the peak."""
        count, size = len(self._peak.point), _LATTICE[0]
        shares = (np.arange(1, size + 1) * np.sqrt([2, 3, 5, 7, 11])[:count, None]) % 1
        return Draws(np.array(np.broadcast_arrays(*self._parameters(ndtri(shares)))), np.ones(size))


def _slope(value: Callable[[Floats], float], point: Floats) -> Floats:
    steps = _STEP * np.eye(len(point))
    return np.array([(value(point + step) - value(point - step)) / (2 * _STEP) for step in steps])
