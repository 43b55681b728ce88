"""The figures of a set of units: a type, a location, or one unit."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.records import statistics
from lambdatau.records.log import UP, Unit
from lambdatau.records.reduction import History

MONTH = 730


class Specification(NamedTuple):
    installed: int | None = None  # in the system; by default the number in the records
    mut: float | None = None
    mdt: float | None = None
    availability: float | None = None


class Group:
    def __init__(
        self,
        name: str,
        members: Sequence[tuple[Unit, History]],
        confidence: float,
        specified: Specification,
    ) -> None:
        self.name, self.members, self.specified = name, members, specified
        self.count = len(members) if specified.installed is None else specified.installed
        self.hours: Floats = np.sum([history.hours for _, history in members], axis=0)
        self.failures = [failure for _, history in members for failure in history.failures]
        self.uptime = float(self.hours[UP])
        self.downtime = math.fsum(failure.repair_hours for failure in self.failures)
        self.unit_months = float(self.hours.sum()) / MONTH
        count = len(self.failures)
        self.mut = statistics.mean_up_time(self.uptime, count, confidence)
        self.mdt = statistics.mean_down_time(self.downtime, count, confidence)
        self.availability = statistics.availability(
            self.uptime, self.downtime, count, confidence, specified.mdt
        )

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
        histories = [history for _, history in self.members]
        return statistics.units_alike(
            [len(h.ages) for h in histories], [h.hours[UP] for h in histories]
        )

    @cached_property
    def trend(self) -> tuple[float, float]:
        return statistics.trend(
            [h.ages for _, h in self.members], [float(h.hours[UP]) for _, h in self.members]
        )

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
