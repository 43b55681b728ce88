"""The forecasts of all flights side by side, to find the conflicts of another among them."""

import math
from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.solvers.airspace.forecast import Forecast
from lambdatau.solvers.airspace.scenario import STEP, Airspace

_ROUNDING = 0.5  # feet, so that assigned levels count as apart


class Conflict(NamedTuple):
    time: float  # of the first
    row: int  # with whom
    shortfall: float  # the worst with that one, in miles
    total: float  # over all steps and flights


class Board:
    def __init__(self, airspace: Airspace) -> None:
        rules, lanes = airspace.rules, range(-len(airspace.runways), len(airspace.runways) + 1)

        def minimum(a: int, b: int) -> float:
            return (
                0 if a and b and airspace.independent(abs(a) - 1, abs(b) - 1) else rules.horizontal
            )

        abreast = [[minimum(a, b) for b in lanes] for a in lanes]
        self.traffic = _kernel.Traffic(airspace.wake, abreast, rules.vertical - _ROUNDING)
        self.forecasts: list[Forecast | None] = []

    def free_row(self) -> int:
        if None not in self.forecasts:
            self.forecasts.append(None)
        return self.forecasts.index(None)

    def put(self, row: int, forecast: Forecast | None) -> None:
        self.forecasts[row] = forecast
        self.traffic.put(row, forecast)

    def conflict(
        self, row: int, forecast: Forecast, buffer: float, since: float = 0
    ) -> Conflict | None:
        """Where, from a time on, the forecast comes within the minima and a buffer of another."""
        found = self.traffic.conflict(row, forecast, buffer, math.ceil(since / STEP))
        return Conflict(found[0] * STEP, *found[1:]) if found else None
