"""Independent sources of change, and the closed forms of those that are one component.

A source drives one or more events, its ports. A pattern has a bit set for each failed port. At an
instant there are three stages: chances come, they go, and then tests and renewals act.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.component_table import closed_forms, table_of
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
        if not component.ages:
            table = table_of([component], self._long_run)
            return np.asarray(closed_forms(table, self._long_run, times)[0])
        p, nothing = component.probability, np.zeros_like(times)
        if self._long_run and not component.restored:
            return np.array([nothing, nothing + 1, nothing, nothing])
        assert component.life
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
