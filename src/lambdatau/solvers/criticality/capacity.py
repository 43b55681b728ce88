"""Demand that varies over the day, against like units of which some have failed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # which imports scipy.special only when that is used

from lambdatau.model.arrays import Floats
from lambdatau.solvers.criticality.modes import (
    CriticalMode,
    Ranking,
    SteadyComponent,
    ranked,
    summed,
)


class Level(NamedTuple):
    units: int
    hours: float


def binomial(count: int, chance: Floats) -> Floats:
    """Rows: the chance that 0, 1, ... of them have failed."""
    k = np.arange(count + 1)[:, None]
    ways = (
        scipy.special.gammaln(count + 1)
        - scipy.special.gammaln(k + 1)
        - scipy.special.gammaln(count - k + 1)
    )
    return np.asarray(
        np.exp(ways + scipy.special.xlogy(k, chance) + scipy.special.xlog1py(count - k, -chance))
    )


def failed_counts(unit: SteadyComponent, count: int, failed_now: int, times: Floats) -> Floats:
    """Rows: the chance that 0, 1, ... of the units have failed at each time from now."""
    were_down = binomial(failed_now, unit.ahead(times, True))
    were_up = binomial(count - failed_now, unit.ahead(times, False))
    down = np.zeros((count + 1, len(times)))
    for i, row in enumerate(were_down):
        down[i : i + len(were_up)] += row * were_up
    return down


class CapacityModes:
    """Each joint state in which demand exceeds capacity is a mode."""

    def __init__(
        self, name: str, count: int, unit: SteadyComponent, day: Sequence[Level], delay: float
    ) -> None:
        self._name, self._count, self._day, self._delay = name, count, day, delay
        self._unit = unit = unit._replace(failed=min(unit.failed, 1 - 1e-12))
        failed = np.arange(count + 1)
        repairs = failed * min(unit.repair_rate, 1e100)
        self._exits = repairs + (count - failed) * unit.frequency / (1 - unit.failed)
        outages = binomial(count, np.array([unit.failed]))[:, 0]
        self._modes = []
        for units, hours in _spells(day):
            for down in range(max(count - units + 1, 0), count + 1):
                exits = float(self._exits[down]) + (1 / hours if hours < 24 else 0)
                demanded = float(outages[down]) * hours / 24
                criticality = demanded * math.exp(-delay * exits)
                text = f"{down} of {count} {name} failed, {units} needed for {hours:g} h"
                self._modes.append(
                    CriticalMode(
                        text, float(outages[down]), demanded, criticality, criticality * exits
                    )
                )
        self.total = summed("", self._modes)

    def count(self) -> int:
        return len(self._modes)

    def leading(self, count: int, by: Ranking) -> list[tuple[CriticalMode, Sequence[str]]]:
        modes: list[tuple[CriticalMode, Sequence[str]]] = [
            (each, [self._name]) for each in self._modes
        ]
        return ranked(modes, by)[:count]

    def by_equipment(self, *, by_frequency: bool = False) -> dict[str, float]:
        return {self._name: self.total.frequency if by_frequency else self.total.criticality}

    def ahead(self, times: Floats, failed: int, time_of_day: float) -> Floats:
        spent, times = np.minimum(times, self._delay), np.maximum(times - self._delay, 0)
        down = failed_counts(self._unit, self._count, failed, times)
        ends = np.cumsum([level.hours for level in self._day])
        spell = np.searchsorted(ends[:-1], (times + time_of_day) % 24, side="right")
        needed = np.array([level.units for level in self._day])[spell]
        short = self._count - np.arange(self._count + 1)[:, None] < needed
        lasting = np.exp(-spent * (self._exits[:, None] + np.array(_exit_rates(self._day))[spell]))
        return np.asarray((down * short * lasting).sum(axis=0))


def _spell_lengths(day: Sequence[Level]) -> list[float]:
    """For each level, the hours for which demand stays the same, over midnight too."""
    lengths = []
    for i, level in enumerate(day):
        same = {i}
        for step in (1, -1):
            j = (i + step) % len(day)
            while j not in same and day[j].units == level.units:
                same.add(j)
                j = (j + step) % len(day)
        lengths.append(24.0 if len(same) == len(day) else sum(day[j].hours for j in same))
    return lengths


def _exit_rates(day: Sequence[Level]) -> list[float]:
    return [1 / hours if hours < 24 else 0 for hours in _spell_lengths(day)]


def _spells(day: Sequence[Level]) -> list[Level]:
    lengths = _spell_lengths(day)
    starts = [i for i, level in enumerate(day) if level.units != day[i - 1].units] or [0]
    return [Level(day[i].units, lengths[i]) for i in starts]
