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
        return _standard_hazard(z) / self.sd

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

    def _deviate(self, age: Floats) -> Floats:
        return np.asarray(
            (np.log(np.maximum(age, 1e-300)) - math.log(self.mean)) / self.sigma + self.sigma / 2
        )

    def hazard(self, age: Floats) -> Floats:
        rate = _standard_hazard(self._deviate(age)) / self.sigma
        return np.where(age > 0, rate / np.maximum(age, 1e-300), 0)

    def cumulative(self, age: Floats) -> Floats:
        return np.where(age > 0, _tail(self._deviate(age)), 0)

    def age_at(self, cumulative: Floats) -> Floats:
        return self.mean * np.exp(self.sigma * (_deviate(cumulative) - self.sigma / 2))


class Gamma(Record):
    shape: float
    scale: float

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    def _log_density(self, scaled: Floats) -> Floats:
        return np.asarray((self.shape - 1) * np.log(scaled) - scaled - math.lgamma(self.shape))

    def hazard(self, age: Floats) -> Floats:
        logarithm = self._log_density(np.maximum(age / self.scale, 1e-300)) + self.cumulative(age)
        return np.asarray(np.minimum(np.exp(logarithm), 1e280) / self.scale)

    def cumulative(self, age: Floats) -> Floats:
        from scipy.special import gammainc, gammaincc

        scaled = np.asarray(age / self.scale)
        failed, working = gammainc(self.shape, scaled), gammaincc(self.shape, scaled)
        found = np.where(
            failed < 0.5, -np.log1p(-np.minimum(failed, 0.5)), -np.log(np.maximum(working, 1e-290))
        )
        if (working > 1e-290).all():
            return np.asarray(found)
        # Where the chance of working underflows, its asymptotic series has long been exact.
        far = np.maximum(scaled, 2 * self.shape + 100)
        terms = np.cumprod((self.shape - np.arange(1, 60)) / far[..., None], axis=-1)
        beyond = -self._log_density(far) - np.log1p(terms.sum(axis=-1))
        return np.asarray(np.where(working > 1e-290, found, beyond))

    def age_at(self, cumulative: Floats) -> Floats:
        from scipy.special import gammainccinv, gammaincinv

        early = gammaincinv(self.shape, -np.expm1(-np.minimum(cumulative, 1)))
        late = gammainccinv(self.shape, np.exp(-np.maximum(cumulative, 1)))
        return np.asarray(self.scale * np.where(cumulative < 1, early, late))


class Fixed(Record):
    mean: float

    def cumulative(self, age: Floats) -> Floats:
        return np.where(age < self.mean, 0.0, math.inf)

    def age_at(self, cumulative: Floats) -> Floats:
        return np.full_like(cumulative, self.mean)


Life: TypeAlias = Exponential | Weibull | Normal | Lognormal | Gamma
Repair: TypeAlias = Life | Fixed
AT_ONCE = Fixed(0.0)


def sharp_turns(life: Life, span: float) -> Floats:
    """Ages at which its failures start, crowd or end, if all that takes a small part of the span.

    A rule of integration that stepped over them would see nothing to refine.
    """
    shift = life.shift if isinstance(life, Weibull) else 0.0
    if not shift and (isinstance(life, Exponential) or early_shape(life) < 1):
        return np.empty(0)
    ages = life.age_at(np.array([1e-250, 1e-120, 1e-50, 1e-20, 1e-8, 1e-3, 0.1, 1, 4, 15, 50]))
    if not shift and ages[8] - ages[5] > min(span, ages[7]) / 3:
        return np.empty(0)
    ages = np.append(shift, ages[ages > shift * (1 + 1e-9)])
    return np.asarray(ages[(ages > 0) & (ages < span)])


def early_shape(life: Life) -> float:
    """The power of age with which its failures begin. Below 1, its hazard starts infinite."""
    return life.shape if isinstance(life, Weibull | Gamma) else 1.0


def _power(base: Floats, exponent: float) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(base**exponent, 1e300)


def _standard_hazard(z: Floats) -> Floats:
    """Of the standard normal law. This form loses no digits far out in the tail."""
    from scipy.special import erfcx

    return np.asarray(math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2)))


def _tail(z: Floats) -> Floats:
    """The cumulative hazard of the standard normal distribution."""
    from scipy.special import log_ndtr

    return np.asarray(-log_ndtr(-z))


def _deviate(cumulative: Floats) -> Floats:
    from scipy.special import ndtri_exp

    return np.asarray(-ndtri_exp(-cumulative))
