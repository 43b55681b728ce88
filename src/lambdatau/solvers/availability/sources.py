"""Independent sources of change, and the closed forms of those that are one component.

A source drives one or more events, its ports. A pattern has a bit set for each failed port. At an
instant there are three stages: chances come, they go, and then tests and renewals act.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.schedule import settled

Change: TypeAlias = tuple[int, int]  # from one pattern to another
COME, GO, RESTORE = STAGES = range(3)


class Source(ABC):
    patterns: Sequence[int] = 0, 1
    moves: Sequence[Change] = (0, 1), (1, 0)  # what can happen at any time
    steps: Sequence[Change] = ()  # what can happen at an instant, staying put included
    clocks: Sequence[Clock] = ()
    fastest: float = 0.0  # the rate of its quickest transient

    @abstractmethod
    def at(self, times: Floats) -> Floats:
        """Rows: the chance of each pattern just before each time, then the rate of each move."""

    def jump(self, stage: int, times: Floats) -> Floats:
        """Rows: the chance of each of `steps` at this stage of each time."""
        return np.empty((0, len(times)))


class ComponentSource(Source):
    """Of a memoryless component. In the `long_run`, time 0 is the start of a distant period."""

    def __init__(self, component: Component, long_run: bool) -> None:
        self._component = component
        self._long_run = long_run
        self.clocks = [settled(clock) if long_run else clock for clock in component.clocks]
        if component.cycle or component.renewal or (component.test and component.repair == AT_ONCE):
            self.steps = (0, 0), (0, 1), (1, 0), (1, 1)
        if component.life:
            repair_rate = component.repair_rate if component.repair != AT_ONCE else 0
            self.fastest = repair_rate + 1 / component.life.mean

    def at(self, times: Floats) -> Floats:
        component = self._component
        p, nothing = component.probability, np.zeros_like(times)
        if component.life is None or (self._long_run and not component.restored):
            p = 1.0 if component.life else p
            return np.array([nothing + 1 - p, nothing + p, nothing, nothing])
        if component.test:
            return self._tested(times)
        if component.repair:
            return self._monitored(times)
        age = self._since_tick(times) if component.renewal else times
        worn = component.life.cumulative(age)
        working = (1 - p) * np.exp(-worn)
        failing = component.life.hazard(age) * working
        return np.array([working, p - (1 - p) * np.expm1(-worn), failing, nothing])

    def jump(self, stage: int, times: Floats) -> Floats:
        working, failed, _, _ = self.at(times)
        now = self.clocks[0].ticks_at(times)
        rows = np.array([working, 0 * working, 0 * failed, failed])
        if self._component.cycle and stage != RESTORE:
            rows[1 if stage == COME else 2] = now * self._component.chance
            rows[0] = 1 - now * self._component.chance
        elif not self._component.cycle and stage == RESTORE:
            rows[2:] = failed * now, failed * ~now
        return rows

    def _since_tick(self, times: Floats) -> Floats:
        first, period = clock = self.clocks[0]
        if self._long_run:
            return np.where(
                clock.ticks_before(times) > 0, clock.since_tick(times), times + period - first
            )
        return clock.since_tick(times)

    def _monitored(self, times: Floats) -> Floats:
        rate, repair = self._component.constant_rate, self._component.repair_rate
        if math.isinf(repair):
            return np.outer([1, 0, rate, rate], np.ones_like(times))
        elapsed = np.full_like(times, math.inf) if self._long_run else (rate + repair) * times
        fresh, aged = np.exp(-elapsed), -np.expm1(-elapsed) / (rate + repair)
        p = self._component.probability
        working, failed = fresh * (1 - p) + aged * repair, fresh * p + aged * rate
        return np.array([working, failed, rate * working, repair * failed])

    def _tested(self, times: Floats) -> Floats:
        rate, repair = self._component.constant_rate, self._component.repair_rate
        since = self._since_tick(times)
        survives, fails = np.exp(-rate * since), -np.expm1(-rate * since)
        if math.isinf(repair):
            return np.array([survives, fails, rate * survives, 0 * since])
        good, found = self._after_last_test(times)
        back = _repaired_and_working(rate, repair, since)
        working = good * survives + found * back
        mending = repair * found * np.exp(-repair * since)
        return np.array([working, good * fails + found * (1 - back), rate * working, mending])

    def _after_last_test(self, times: Floats) -> tuple[Floats, Floats]:
        """The chances of working and of being under repair: a two-state chain from test to test."""
        rate, repair = self._component.constant_rate, self._component.repair_rate
        first, period = clock = self.clocks[0]
        breaks = -math.expm1(-rate * period)
        mends = float(_repaired_and_working(rate, repair, np.array(period)))
        change = max(breaks + mends, 1e-300)
        tests = clock.ticks_before(times)
        later = np.maximum(tests - 1, 0)
        if self._long_run:
            return np.full_like(times, mends / change), np.full_like(times, breaks / change)
        fresh = (1 - change) ** later
        aged = (-np.expm1(later * math.log1p(-change)) if change < 1 else 1 - fresh) / change
        good = fresh * math.exp(-rate * first) + aged * mends
        found = -fresh * math.expm1(-rate * first) + aged * breaks
        return np.where(tests > 0, good, 1), np.where(tests > 0, found, 0)


def _repaired_and_working(rate: float, repair: float, times: Floats) -> Floats:
    slow, gap = min(rate, repair), abs(rate - repair)
    overlap = -np.expm1(-gap * times) / gap if gap else times
    return np.asarray(repair * np.exp(-slow * times) * overlap)
