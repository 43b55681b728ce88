"""Life data. Times are in whatever unit they were given."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Flags, Floats
from lambdatau.solvers.field_data.groups import Group
from lambdatau.solvers.field_data.log import UP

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

    @property
    def size(self) -> int:
        return int(self.number.sum())

    @property
    def has_intervals(self) -> bool:
        """Whether some failure is known only to lie between two times."""
        return bool(((self.lower < self.upper) & (self.upper < math.inf)).any())

    @property
    def longest(self) -> float:
        """The greatest age at which anything was seen."""
        return float(np.where(self.upper < math.inf, self.upper, self.lower).max(initial=0))

    def times(self, factors: Floats | float) -> "Lives":
        return Lives(self.lower * factors, self.upper * factors, self.number, self.entry * factors)

    def where(self, chosen: Flags) -> "Lives":
        return Lives(*(each[chosen] for each in self))


class Recurrences(NamedTuple):
    """For each repairable unit: its ages at its failures, and at the end of its record."""

    ages: Sequence[Floats]
    ends: Sequence[float]
    ended_at_failure: Sequence[bool]

    @classmethod
    def of(cls, group: Group) -> "Recurrences":
        """In hours of uptime."""
        histories = [history for _, history in group.members]
        ends = [float(each.hours[UP]) for each in histories]
        return cls([h.ages for h in histories], ends, [h.ended_at_failure for h in histories])

    def lives(self) -> Lives:
        """The times between failures, as if each repair made it new."""
        gaps = np.concatenate([np.diff(own, prepend=0) for own in self.ages])
        rests = np.array(
            [
                end - (own[-1] if len(own) else 0)
                for own, end in zip(self.ages, self.ends, strict=True)
            ]
        )
        lower = np.append(gaps, rests[(rests > 0) & ~np.array(self.ended_at_failure)])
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


class NoFit(Exception):
    """With the reason."""
