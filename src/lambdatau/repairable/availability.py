"""The measures of one system, each labelled with how it was obtained."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lambdatau.errors import LimitError
from lambdatau.model.components import Component
from lambdatau.model.measure import Measure, bounded, derived, ratio, rough
from lambdatau.repairable.states import TooLarge
from lambdatau.repairable.system import System
from lambdatau.repairable.timeline import Timeline
from lambdatau.repairable.unreliability import STAND_IN, TOO_LARGE, unreliability
from lambdatau.repairable.workshop import Workshop


class Horizon:
    """A system over a mission of length `end`, or in the long run if that is None."""

    def __init__(self, system: System, end: float | None, workshop: Workshop) -> None:
        self._given, self._end, self._workshop = system, end, workshop
        self.system = system._with(components=[c.memoryless() for c in system.components])
        changed = [
            c for c, m in zip(system.components, self.system.components, strict=True) if c is not m
        ]
        # In the long run, only the mean times of a monitored component matter, unless order does.
        harmless = end is None and not system.ordered_gates and all(map(_monitored, changed))
        self.stands_in = bool(changed) and not harmless

    @cached_property
    def _timelines(self) -> list[Timeline]:
        """One that is exact, or else an upper and a lower bound on the unavailability."""
        try:
            return [Timeline(self.system, self._end, self._workshop)]
        except TooLarge:
            systems = self.system.unordered(), self.system.unordered(upper=False)
        if None in systems:
            raise LimitError(
                f"A 'before' gate that is {TOO_LARGE} is used both plain and negated, so it cannot "
                "be bounded either. Make its inputs simpler."
            )
        return [Timeline(system.whole(), self._end, self._workshop) for system in systems if system]

    @property
    def timeline(self) -> Timeline:
        return self._timelines[0]

    @property
    def ignores_order(self) -> bool:
        return len(self._timelines) > 1

    def _labelled(self, measure: Measure) -> Measure:
        if self.stands_in:
            return rough(measure.value, STAND_IN)
        if self._end is None and not all(timeline.complete for timeline in self._timelines):
            note = f"the intervals seldom meet; this is the mean over {self.timeline.end:g} h"
            return Measure(measure.value, "approximate", note)
        return measure

    def _chance(self, read: Callable[[Timeline], float]) -> Measure:
        values = [read(timeline) for timeline in self._timelines]
        measure = bounded(min(values), max(values), f"'before' is {TOO_LARGE}")
        return self._labelled(measure._with(value=values[0]))

    def mean_unavailability(self) -> Measure:
        return self._chance(lambda timeline: timeline.means.unavailability)

    def mean_availability(self) -> Measure:
        return self._chance(lambda timeline: timeline.means.availability)

    def unavailability(self) -> Measure:
        return self.mean_unavailability() if self._end is None else self._at_end(1, self._end)

    def availability(self) -> Measure:
        return self.mean_availability() if self._end is None else self._at_end(0, self._end)

    def _at_end(self, row: int, end: float) -> Measure:
        return self._chance(lambda timeline: float(timeline.at(np.array([end]))[row, 0]))

    def frequency(self) -> Measure:
        value = self.timeline.means.frequency
        if self.ignores_order:
            return rough(value, f"'before' is {TOO_LARGE}; it is taken as 'and'")
        return self._labelled(Measure(value))

    def expected_failures(self) -> Measure:
        return derived(lambda frequency: frequency * self.timeline.end, self.frequency())

    def mut(self) -> Measure:
        return derived(ratio, self.mean_availability(), self.frequency())

    def mdt(self) -> Measure:
        return derived(ratio, self.mean_unavailability(), self.frequency())

    def unreliability(self) -> Measure:
        assert self._end is not None
        return unreliability(self._given, self._end, self._workshop)


def _monitored(component: Component) -> bool:
    return not component.test and not component.renewal
