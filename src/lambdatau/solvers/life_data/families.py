"""The families of life distributions that can be fitted.

Their parameters may be arrays, so that many members of a family are worked out at once.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np
from scipy import special

from lambdatau.model.arrays import Floats

POSITIVE, ANY, SHARE = (0.0, math.inf), (-math.inf, math.inf), (0.0, 1.0)


class DistributionFamily(ABC):
    name: ClassVar[str]
    ranges: Mapping[str, tuple[float, float]]  # of each parameter, in order
    takes_zero = False  # whether its density at age 0 is finite and above 0

    @abstractmethod
    def log_survival(self, age: Any, p: Any) -> Any: ...

    @abstractmethod
    def log_density(self, age: Any, p: Any) -> Any: ...

    @abstractmethod
    def quantile(self, share: Any, p: Any) -> Any: ...

    @abstractmethod
    def mean(self, p: Any) -> Any: ...

    def cumulative_hazard(self, age: Any, p: Any) -> Any:
        """It is 0 at age 0, even for the normal distribution."""
        return np.where(age > 0, -self.log_survival(np.maximum(age, 1e-300), p), 0)


class TwoParameters(DistributionFamily):
    """One with a location and a spread, in time or in its logarithm."""

    @abstractmethod
    def located(self, age: float, deviate: Floats, log_spread: Floats) -> tuple[Any, Floats]:
        """The parameters that put this age so many spreads above the location.

        With them comes the logarithm of d(location) d(log spread) / d(deviate) d(`log_spread`).
        """

    @abstractmethod
    def place(self, age: float, p: Any) -> tuple[float, float]:
        """The `deviate` and `log_spread` of these parameters."""


class WeibullFamily(TwoParameters):
    name, ranges = "weibull", {"shape": POSITIVE, "scale": POSITIVE}

    def log_survival(self, age: Any, p: Any) -> Any:
        return -np.exp(p[0] * (np.log(age) - np.log(p[1])))

    def log_density(self, age: Any, p: Any) -> Any:
        deviate = p[0] * (np.log(age) - np.log(p[1]))
        return deviate - np.exp(deviate) + np.log(p[0]) - np.log(age)

    def quantile(self, share: Any, p: Any) -> Any:
        return p[1] * (-np.log1p(-share)) ** (1 / p[0])

    def mean(self, p: Any) -> Any:
        return p[1] * special.gamma(1 + 1 / p[0])

    def located(self, age: float, deviate: Floats, log_spread: Floats) -> tuple[Any, Floats]:
        return (np.exp(-log_spread), age * np.exp(-deviate * np.exp(log_spread))), log_spread

    def place(self, age: float, p: Any) -> tuple[float, float]:
        return p[0] * math.log(age / p[1]), -math.log(p[0])


class ExponentialFamily(DistributionFamily):
    name, ranges, takes_zero = "exponential", {"scale": POSITIVE}, True

    def log_survival(self, age: Any, p: Any) -> Any:
        return -age / p[0]

    def log_density(self, age: Any, p: Any) -> Any:
        return -age / p[0] - np.log(p[0])

    def quantile(self, share: Any, p: Any) -> Any:
        return -np.log1p(-share) * p[0]

    def mean(self, p: Any) -> Any:
        return p[0]


class NormalFamily(TwoParameters):
    name, ranges, takes_zero = "normal", {"mean": ANY, "sd": POSITIVE}, True

    def log_survival(self, age: Any, p: Any) -> Any:
        return special.log_ndtr((p[0] - age) / p[1])

    def log_density(self, age: Any, p: Any) -> Any:
        return -(((age - p[0]) / p[1]) ** 2) / 2 - np.log(p[1] * math.sqrt(2 * math.pi))

    def quantile(self, share: Any, p: Any) -> Any:
        return p[0] + p[1] * special.ndtri(share)

    def mean(self, p: Any) -> Any:
        return p[0]

    def located(self, age: float, deviate: Floats, log_spread: Floats) -> tuple[Any, Floats]:
        return (age - deviate * np.exp(log_spread), np.exp(log_spread)), log_spread

    def place(self, age: float, p: Any) -> tuple[float, float]:
        return (age - p[0]) / p[1], math.log(p[1])


class LognormalFamily(TwoParameters):
    name, ranges = "lognormal", {"mu": ANY, "sigma": POSITIVE}

    def log_survival(self, age: Any, p: Any) -> Any:
        return NORMAL.log_survival(np.log(age), p)

    def log_density(self, age: Any, p: Any) -> Any:
        return NORMAL.log_density(np.log(age), p) - np.log(age)

    def quantile(self, share: Any, p: Any) -> Any:
        return np.exp(NORMAL.quantile(share, p))

    def mean(self, p: Any) -> Any:
        return np.exp(p[0] + p[1] ** 2 / 2)

    def located(self, age: float, deviate: Floats, log_spread: Floats) -> tuple[Any, Floats]:
        return NORMAL.located(math.log(age), deviate, log_spread)

    def place(self, age: float, p: Any) -> tuple[float, float]:
        return NORMAL.place(math.log(age), p)


class GammaFamily(TwoParameters):
    """Its location and spread are the mean and standard deviation of the logarithm."""

    name, ranges = "gamma", {"shape": POSITIVE, "scale": POSITIVE}

    def log_survival(self, age: Any, p: Any) -> Any:
        shape, scaled = np.broadcast_arrays(p[0], age / p[1])
        failed = special.gammainc(shape, scaled)
        found = np.atleast_1d(np.log1p(-failed))
        late = np.atleast_1d(failed > 0.99)  # the other function is slower
        found[late] = np.log(
            special.gammaincc(np.atleast_1d(shape)[late], np.atleast_1d(scaled)[late])
        )
        return found.reshape(np.shape(failed))

    def log_density(self, age: Any, p: Any) -> Any:
        return (
            p[0] * (np.log(age) - np.log(p[1])) - age / p[1] - special.gammaln(p[0]) - np.log(age)
        )

    def quantile(self, share: Any, p: Any) -> Any:
        return p[1] * special.gammaincinv(p[0], share)

    def mean(self, p: Any) -> Any:
        return p[0] * p[1]

    def located(self, age: float, deviate: Floats, log_spread: Floats) -> tuple[Any, Floats]:
        shape = np.exp(-log_spread)
        spread = np.sqrt(special.polygamma(1, shape))
        scale = age * np.exp(-special.digamma(shape) - deviate * spread)
        return (shape, scale), np.log(-shape * special.polygamma(2, shape) / spread)

    def place(self, age: float, p: Any) -> tuple[float, float]:
        above = math.log(age / p[1]) - float(special.digamma(p[0]))
        return above / math.sqrt(special.polygamma(1, p[0])), -math.log(p[0])


class LimitedWeibull(DistributionFamily):
    """Only a fraction of the population can ever fail."""

    name, ranges = "limited-weibull", {"shape": POSITIVE, "scale": POSITIVE, "fraction": SHARE}

    def log_survival(self, age: Any, p: Any) -> Any:
        return np.log1p(p[2] * np.expm1(WEIBULL.log_survival(age, p)))

    def log_density(self, age: Any, p: Any) -> Any:
        return np.log(p[2]) + WEIBULL.log_density(age, p)

    def quantile(self, share: Any, p: Any) -> Any:
        return WEIBULL.quantile(np.minimum(share / p[2], 1), p)

    def mean(self, p: Any) -> Any:
        return p[2] * math.inf


class ShiftedWeibull(DistributionFamily):
    """The three-parameter Weibull: none fails before the shift."""

    name = "shifted-weibull"

    def __init__(self, first_failure: float = math.inf) -> None:
        self.ranges = {"shape": POSITIVE, "scale": POSITIVE, "shift": (0.0, first_failure)}

    def log_survival(self, age: Any, p: Any) -> Any:
        return WEIBULL.log_survival(np.maximum(age - p[2], 0), p)

    def log_density(self, age: Any, p: Any) -> Any:
        return WEIBULL.log_density(age - p[2], p)

    def quantile(self, share: Any, p: Any) -> Any:
        return p[2] + WEIBULL.quantile(share, p)

    def mean(self, p: Any) -> Any:
        return p[2] + WEIBULL.mean(p)


class MixedWeibull(DistributionFamily):
    """Two populations. The first, which has the lesser scale, is the `fraction` of the whole."""

    name = "mixed-weibull"

    def __init__(self) -> None:
        own = "shape_1", "scale_1", "shape_2", "scale_2"
        self.ranges = {**dict.fromkeys(own, POSITIVE), "fraction": SHARE}

    def _mixed(self, logarithm: Callable[[Any, Any], Any], age: Any, p: Any) -> Any:
        return np.logaddexp(
            np.log(p[4]) + logarithm(age, p), np.log1p(-p[4]) + logarithm(age, p[2:])
        )

    def log_survival(self, age: Any, p: Any) -> Any:
        first, second = (np.expm1(WEIBULL.log_survival(age, own)) for own in (p, p[2:]))
        failed = -(p[4] * first + (1 - p[4]) * second)
        return np.where(failed < 0.5, np.log1p(-failed), self._mixed(WEIBULL.log_survival, age, p))

    def log_density(self, age: Any, p: Any) -> Any:
        return self._mixed(WEIBULL.log_density, age, p)

    def quantile(self, share: Any, p: Any) -> Any:
        ends = WEIBULL.quantile(share, p), WEIBULL.quantile(share, p[2:])
        return age_at(
            lambda age: -self.log_survival(age, p),
            -np.log1p(-share),
            np.minimum(*ends),
            np.maximum(*ends),
        )

    def mean(self, p: Any) -> Any:
        return p[4] * WEIBULL.mean(p) + (1 - p[4]) * WEIBULL.mean(p[2:])


def age_at(rising: Callable[[Any], Any], level: Any, low: Any, high: Any) -> Any:
    """Where a rising function of age reaches a level, by bisection of the logarithm."""
    low, high = np.log(np.maximum(low, 1e-300)), np.log(np.minimum(high, 1e300))
    for _ in range(60):
        middle = (low + high) / 2
        reached = rising(np.exp(middle)) >= level
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.exp(high)


WEIBULL, NORMAL = WeibullFamily(), NormalFamily()
USUAL: dict[str, DistributionFamily] = {
    each.name: each
    for each in (WEIBULL, ExponentialFamily(), LognormalFamily(), NORMAL, GammaFamily())
}
FAMILIES = USUAL | {
    each.name: each for each in (LimitedWeibull(), MixedWeibull(), ShiftedWeibull())
}
ACCELERATED = "weibull", "exponential", "lognormal"  # those that can be fitted against stresses
