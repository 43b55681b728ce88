"""Losses of separation between the true positions, by kernel/separation.hpp."""

from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.solvers.airspace.scenario import Airspace

_ROUNDING = 1.0  # feet, so that assigned levels count as apart


class Violation(NamedTuple):
    time: float  # when it began
    aircraft: tuple[int, int]
    required: float
    closest: float  # horizontally, while it lasted
    time_to_closest: float
    vertical: float  # at that moment
    at: complex
    end: float
    miss: float  # the least distance in three dimensions, in feet


class Monitor(_kernel.Monitor):
    def __init__(self, airspace: Airspace) -> None:
        runways, rules = range(len(airspace.runways)), airspace.rules
        independent = [[airspace.independent(a, b) for b in runways] for a in runways]
        super().__init__(airspace.wake, independent, rules.horizontal, rules.vertical - _ROUNDING)

    def found(self) -> list[Violation]:
        return [*map(Violation._make, self.violations())]
