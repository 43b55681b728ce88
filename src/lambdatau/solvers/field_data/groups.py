"""The figures of a set of units: a type, a location, or one unit."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data import statistics
from lambdatau.solvers.field_data.log import ALL, CORRECTIVE, UP, Unit
from lambdatau.solvers.field_data.reduction import History

MONTH = 730


class Specification(NamedTuple):
    installed: int | None = None  # in the system; by default the number in the records
    mut: float | None = None
    mdt: float | None = None
    availability: float | None = None


class Sums(NamedTuple):
    units: int
    failures: int
    uptime: float
    downtime: float  # NaN if it is unknown


class Totals:
    """The estimates that follow from the sums alone."""

    def __init__(self, name: str, sums: Sums, confidence: float, specified: Specification) -> None:
        self.name, self.sums, self.specified = name, sums, specified
        units, failures, self.uptime, self.downtime = sums
        self.count = units if specified.installed is None else specified.installed
        self.mut = statistics.mean_up_time(self.uptime, failures, confidence)
        self.mdt = statistics.mean_down_time(self.downtime, failures, confidence)
        self.availability = statistics.availability(
            self.uptime, self.downtime, failures, confidence, specified.mdt
        )

    @property
    def title(self) -> str:
        return "all units" if self.name == ALL else self.name

    def verdicts(self) -> list[tuple[str, float, str]]:
        """Each specified measure, its value, and what the confidence limits show."""
        found = []
        for key in "mut", "mdt", "availability":
            if (wanted := getattr(self.specified, key)) is not None:
                _, low, high = getattr(self, key)
                met, missed = (
                    (high <= wanted, low > wanted)
                    if key == "mdt"
                    else (low >= wanted, high < wanted)
                )
                found.append((key, wanted, "met" if met else "missed" if missed else "undecided"))
        return found


class Group(Totals):
    """Units whose histories are known."""

    def __init__(
        self,
        name: str,
        members: Sequence[tuple[Unit, History]],
        confidence: float,
        specified: Specification,
        has_downtimes: bool,
    ) -> None:
        self.members = members
        self.hours: Floats = np.sum([history.hours for _, history in members], axis=0)
        self.failures = [failure for _, history in members for failure in history.failures]
        self.unit_months = float(self.hours.sum()) / MONTH
        downtime = (
            math.fsum(each.repair_hours for each in self.failures) if has_downtimes else math.nan
        )
        sums = Sums(len(members), len(self.failures), float(self.hours[UP]), downtime)
        super().__init__(name, sums, confidence, specified)

    @cached_property
    def uptimes(self) -> Floats:
        """Those that ended in a failure."""
        return np.concatenate([np.diff(history.ages, prepend=0) for _, history in self.members])

    @cached_property
    def censored(self) -> Floats:
        """Each unit's U time since its last failure."""
        return np.array(
            [max(h.hours[UP] - (h.ages[-1] if len(h.ages) else 0), 0) for _, h in self.members]
        )

    @cached_property
    def alike(self) -> float:
        counts = [len(history.ages) for _, history in self.members]
        hours = np.array([history.hours for _, history in self.members])
        chance = statistics.units_alike(counts, hours[:, UP].tolist())
        if chance < statistics.LEVEL and max(counts) < 5:
            # Among small counts, a unit must not stand out for the uptime that its repair took.
            with_repairs = hours[:, UP] + hours[:, CORRECTIVE]
            return max(chance, statistics.units_alike(counts, with_repairs.tolist()))
        return chance

    @cached_property
    def trend(self) -> tuple[float, float]:
        return statistics.trend(
            [h.ages[: len(h.ages) - h.ended_at_failure] for _, h in self.members],
            [float(h.hours[UP]) for _, h in self.members],
        )
