"""Life data. Times are in whatever unit they were given."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Flags, Floats

KELVINS_IN_AN_ELECTRONVOLT = 11604.518


class Lives(NamedTuple):
    """Each life ended between `lower` and `upper`: equal if seen, infinite if it goes on."""

    lower: Floats
    upper: Floats
    number: Floats
    entry: Floats  # the age from which it was watched

    @property
    def failures(self) -> int:
        return int(self.number[self.upper < math.inf].sum())

    def where(self, chosen: Flags) -> "Lives":
        return Lives(*(each[chosen] for each in self))


class Recurrences(NamedTuple):
    """For each repairable unit: its ages at its failures, and at the end of its record."""

    ages: Sequence[Floats]
    ends: Sequence[float]
    ended_at_failure: Sequence[bool]

    def lives(self) -> Lives:
        """The times between failures, as if each repair made it new."""
        gaps = np.concatenate([np.diff(own, prepend=0) for own in self.ages])
        rests = np.array(
            [
                end - (own[-1] if len(own) else 0)
                for own, end in zip(self.ages, self.ends, strict=True)
            ]
        )
        lower = np.append(gaps, rests[rests > 0])
        upper = np.append(gaps, np.full(len(lower) - len(gaps), math.inf))
        return Lives(lower, upper, np.ones(len(lower)), np.zeros(len(lower)))


class Stress(NamedTuple):
    """What each life was tested at, in an accelerated test."""

    role: str  # temperature, for Arrhenius's law, or stress, for an inverse power
    heading: str
    values: Floats
    scale: str = ""  # of a temperature: °C, K or °F

    def allows(self, level: float) -> bool:
        return bool(self._absolute(np.array(level)) > 0)

    def covariate(self, levels: Floats) -> Floats:
        """That in which the logarithm of the life is linear. It is higher at a milder level."""
        absolute = self._absolute(levels)
        return KELVINS_IN_AN_ELECTRONVOLT / absolute if self.scale else -np.log(absolute)

    def _absolute(self, levels: Floats) -> Floats:
        return (
            (levels + 459.67) / 1.8
            if self.scale == "°F"
            else levels + 273.15 * (self.scale == "°C")
        )


class LifeData(NamedTuple):
    given: Lives | Recurrences
    unit: str = ""  # of the times, if the table names it
    groups: Mapping[str, Lives | Recurrences] = {}
    modes: Mapping[str, Lives] = {}  # in each, a failure by another mode is censored
    stresses: Sequence[Stress] = ()


class Fit(NamedTuple):
    distribution: str
    parameters: Mapping[str, float]
    limits: Mapping[str, tuple[float, float]]  # of those not fixed, and of "b10"
    log_likelihood: float
    aic: float
    mean: float
    b10: float
    failures: int  # those that its parameters rest on
    curve: Sequence[tuple[float, float]]  # times, with the share failed by each
