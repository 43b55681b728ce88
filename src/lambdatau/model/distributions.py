"""Distributions of a time to failure or to repair, each given by its cumulative hazard."""

import math
from typing import TypeAlias

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.record import Record


class Exponential(Record):
    rate: float

    @property
    def mean(self) -> float:
        return 1 / self.rate if self.rate else math.inf

    def hazard(self, age: Floats) -> Floats:
        return np.full_like(age, self.rate)

    def cumulative(self, age: Floats) -> Floats:
        return self.rate * age

    def age_at(self, cumulative: Floats) -> Floats:
        return cumulative * self.mean


class Weibull(Record):
    shape: float
    scale: float
    shift: float = 0.0

    @property
    def mean(self) -> float:
        return self.shift + self.scale * math.gamma(min(1 + 1 / self.shape, 171))

    def hazard(self, age: Floats) -> Floats:
        worn = np.maximum((age - self.shift) / self.scale, 1e-300)
        return np.where(age < self.shift, 0, self.shape / self.scale * _power(worn, self.shape - 1))

    def cumulative(self, age: Floats) -> Floats:
        return _power(np.maximum(age - self.shift, 0) / self.scale, self.shape)

    def age_at(self, cumulative: Floats) -> Floats:
        return self.shift + self.scale * _power(cumulative, 1 / self.shape)


class Normal(Record):
    """Cut off at age 0."""

    centre: float
    sd: float

    @property
    def mean(self) -> float:
        return self.centre + self.sd**2 * float(self.hazard(np.zeros(1))[0])

    def hazard(self, age: Floats) -> Floats:
        z = (age - self.centre) / self.sd
        return np.exp(_tail(z) - z * z / 2) / (self.sd * math.sqrt(2 * math.pi))

    def cumulative(self, age: Floats) -> Floats:
        return _tail((age - self.centre) / self.sd) - self._cut_off

    def age_at(self, cumulative: Floats) -> Floats:
        return self.centre + self.sd * _deviate(cumulative + self._cut_off)

    @property
    def _cut_off(self) -> Floats:
        return _tail(np.array(-self.centre / self.sd))


class Lognormal(Record):
    mean: float
    sigma: float  # of the logarithm

    def cumulative(self, age: Floats) -> Floats:
        return _tail(np.log(np.maximum(age, 1e-300) / self.mean) / self.sigma + self.sigma / 2)

    def age_at(self, cumulative: Floats) -> Floats:
        return self.mean * np.exp(self.sigma * (_deviate(cumulative) - self.sigma / 2))


class Fixed(Record):
    mean: float

    def cumulative(self, age: Floats) -> Floats:
        return np.where(age < self.mean, 0.0, math.inf)

    def age_at(self, cumulative: Floats) -> Floats:
        return np.full_like(cumulative, self.mean)


Life: TypeAlias = Exponential | Weibull | Normal
Repair: TypeAlias = Exponential | Weibull | Lognormal | Fixed
AT_ONCE = Fixed(0.0)


def _power(base: Floats, exponent: float) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(base**exponent, 1e300)


def _tail(z: Floats) -> Floats:
    """The cumulative hazard of the standard normal distribution."""
    from scipy.special import log_ndtr

    return np.asarray(-log_ndtr(-z))


def _deviate(cumulative: Floats) -> Floats:
    from scipy.special import ndtri_exp

    return np.asarray(-ndtri_exp(-cumulative))
