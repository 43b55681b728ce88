"""The chance, for each flight of an aircraft's life, that a condition arises in it.

Tests and repairs are made between flights. Logic with no negation then cannot recover within a
flight, and the chance is that of being failed at its end, less that of being failed at its start.
"""

import math
from functools import cached_property

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.components import SAME_INSTANT, Clock, Component
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.fault_tree.circuit import FALSE


def whole_flights(hours: float, duration: float) -> int:
    """Those that can be flown without passing an interval; always one at least."""
    return max(math.floor(hours / duration * (1 + 1e-12)), 1)


def between_flights(component: Component, duration: float) -> Component:
    """With its tests, renewals and repairs on the ground, and a chance as a plain probability.

    A monitored failure is known when the flight ends. A repair that takes no longer than a flight
    is over before the next; with a longer one, the aircraft flies on.
    """

    def rounded(clock: Clock) -> Clock:
        return Clock(*(whole_flights(each, duration) * duration for each in clock))

    def change(own: Component) -> Component:
        if own.cycle or own.per_demand:
            return Component(own.chance or own.probability)
        own = own._with(renewal=own.renewal and rounded(own.renewal))
        if not own.repair:
            return own
        own = own.with_tests(map(rounded, own.tests or [Clock(duration, duration)]))
        return own._with(repair=AT_ONCE) if is_quick(own, duration) else own

    return component.changed(change)


def is_quick(component: Component, duration: float) -> bool:
    return not component.repair or component.repair.mean <= duration * (1 + 1e-12)


def is_evident(component: Component, duration: float) -> bool:
    """Whether it is known before the next flight, or is a chance of each flight."""
    return not component.timed or component.test == Clock(duration, duration)


class Flights:
    """Of a system whose components have been through `between_flights`.

    `low` and `high` bound each flight's chance, and are the same where that is exact. `present`
    is the chance of being failed at the end of each flight, whenever that began.
    """

    def __init__(self, system: System, duration: float, count: int, cache: DiagramCache) -> None:
        self._system, self._duration, self._cache = system, duration, cache
        self._edges: Floats = np.arange(count + 1, dtype=float) * duration
        self._starts = self._edges[:-1] * (1 + 4 * SAME_INSTANT)  # just after the tests
        whole = SystemMeasures(system, float(self._edges[-1]), cache)
        self._curve, self.caveats = whole.curve, [*whole.caveats]
        self.caveats += ["'before' is taken as 'and'"] if whole.ignores_order else []
        working, self.present, _ = self._curve.at(self._edges[1:])
        if system.coherent:
            clear = {
                n: FALSE for n, each in enumerate(system.components, 1) if self._starts_clear(each)
            }
            start = SystemMeasures(
                system.part(system.circuit.output, clear), self._edges[-1], cache
            )
            sound, self.at_start, _ = start.curve.at(self._starts)
        else:
            sound, self.at_start, _ = self._curve.at(self._starts)
        # Of the two ways to subtract, the one between the smaller numbers keeps more digits.
        rise = np.where(self.at_start < 0.5, self.present - self.at_start, sound - working)
        self.low: Floats = np.maximum(rise, 0)

    def _starts_clear(self, component: Component) -> bool:
        return is_evident(component, self._duration) and component.repair in (None, AT_ONCE)

    @cached_property
    def why_bounded(self) -> str:
        """Empty unless the condition can end within a flight."""
        system = self._system
        if not system.coherent:
            return "with negation, it can end within a flight"
        if system.chains:
            return "the mode of a chain can end within a flight"
        slow = any(each.repair not in (None, AT_ONCE) for each in system.all_components)
        return "a repair can end within a flight" if slow else ""

    @cached_property
    def high(self) -> Floats:
        """If it can end within a flight: the times that it is expected to arise in each."""
        if not self.why_bounded:
            return self.low
        arising = np.diff(self._curve.expected_failures(self._edges))
        if any(each.probability and not each.timed for each in self._system.components):
            with_chances = self._curve.at(self._starts)[1]
            arising += with_chances - (self.at_start if self._system.coherent else 0)
        return np.asarray(np.clip(arising, self.low, 1))
