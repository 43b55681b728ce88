"""The measures of one system, each labelled with how it was obtained."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from lambdatau.errors import LimitError
from lambdatau.model.components import Component
from lambdatau.results.measure import Measure, bounded, derived, integrated, ratio, rough
from lambdatau.solvers.availability import lambda_tau
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.frequent_chances import (
    AS_A_RATE,
    with_frequent_chances_as_rates,
)
from lambdatau.solvers.availability.states import TooLarge
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.unreliability import (
    CONSTANT_RATES_USED,
    TOO_LARGE,
    unreliability,
)
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS


class SystemMeasures:
    """A system over a mission of length `end`, or in the long run if that is None."""

    def __init__(self, system: System, end: float | None, diagram_cache: DiagramCache) -> None:
        system, self.margin = with_frequent_chances_as_rates(system, end, diagram_cache)
        self.given, self._end, self._diagram_cache = system, end, diagram_cache
        self.system = system._with(components=[c.memoryless() for c in system.components])
        changed = [
            c for c, m in zip(system.components, self.system.components, strict=True) if c is not m
        ]
        # In the long run, only the mean times of a monitored component matter, unless order does.
        apart = not system.ordered_gates and not system.shocks
        self.stands_in = bool(changed) and not (
            end is None and apart and all(map(_monitored, changed))
        )
        self.caveats = [CONSTANT_RATES_USED] if self.stands_in else []
        if any(c.mode and c.mode.process.approximate for c in system.components):
            self.caveats.append(TIMED_TRANSITIONS)

    @cached_property
    def _curves(self) -> list[AvailabilityCurve]:
        """One that is exact, or else an upper and a lower bound on the unavailability."""
        try:
            return [AvailabilityCurve(self.system, self._end, self._diagram_cache)]
        except TooLarge:
            systems = self.system.unordered(), self.system.unordered(upper=False)
        if None in systems:
            raise LimitError(
                f"A 'before' gate that is {TOO_LARGE} is used both plain and negated, so it cannot "
                "be bounded either. Make its inputs simpler."
            )
        try:
            return [
                AvailabilityCurve(each.whole(), self._end, self._diagram_cache)
                for each in systems
                if each
            ]
        except TooLarge:
            raise LimitError(
                "A common-cause group whose members are tested or repaired differently, or a "
                "component whose modes are, is "
                f"{TOO_LARGE}. "
                "Give it fewer schedules, with intervals that have a small common multiple."
            ) from None

    @property
    def curve(self) -> AvailabilityCurve:
        return self._curves[0]

    @property
    def ignores_order(self) -> bool:
        return len(self._curves) > 1

    def _labelled(
        self, measure: Measure, ends: Callable[[lambda_tau.HandbookFigures], tuple[float, float]]
    ) -> Measure:
        """`ends` gives its bounds, from the most that the unavailability and intensity can be."""
        if self.caveats:
            return rough(measure.value, "; ".join(self.caveats))
        if self._end is None and not all(curve.complete for curve in self._curves):
            note = f"the intervals seldom meet; this is the mean over {self.curve.end:g} h"
            most = lambda_tau.ceilings(self.system, self._diagram_cache)
            return Measure(measure.value, "approximate", note, most and ends(most))
        chained = self.system.ordered_gates or self.system.units
        in_steps = chained and any(c.ages for c in self.system.components)
        return integrated(measure) if in_steps else measure

    def _chance(self, read: Callable[[AvailabilityCurve], float], *, working: bool) -> Measure:
        values = [read(curve) for curve in self._curves]
        measure = bounded(min(values), max(values), f"'before' is {TOO_LARGE}")

        def ends(most: lambda_tau.HandbookFigures) -> tuple[float, float]:
            down = min(most.unavailability, 1)
            return (1 - down, 1) if working else (0, down)

        return self._labelled(measure._with(value=values[0]), ends)

    def _within_margin(self, measure: Measure, most: float) -> Measure:
        if not self.margin or not measure._truth:
            return measure
        low, high = measure._truth
        ends = low * (1 - self.margin), min(high * (1 + self.margin), most)
        return Measure(
            measure.value, "approximate", "; ".join(filter(None, [AS_A_RATE, measure.note])), ends
        )

    def mean_unavailability(self) -> Measure:
        return self._chance(lambda curve: curve.means.unavailability, working=False)

    def mean_availability(self) -> Measure:
        return self._chance(lambda curve: curve.means.availability, working=True)

    def unavailability(self) -> Measure:
        return self.mean_unavailability() if self._end is None else self._at_end(1, self._end)

    def availability(self) -> Measure:
        return self.mean_availability() if self._end is None else self._at_end(0, self._end)

    def _at_end(self, row: int, end: float) -> Measure:
        return self._chance(lambda curve: float(curve.at(np.array([end]))[row, 0]), working=not row)

    def frequency(self) -> Measure:
        value = self.curve.means.frequency
        if self.ignores_order:
            return rough(value, f"'before' is {TOO_LARGE}; it is taken as 'and'")
        return self._within_margin(
            self._labelled(Measure(value), lambda most: (0, most.rate)), math.inf
        )

    def expected_failures(self) -> Measure:
        return derived(lambda frequency: frequency * self.curve.end, self.frequency())

    def mut(self) -> Measure:
        return derived(ratio, self.mean_availability(), self.frequency())

    def mdt(self) -> Measure:
        return derived(ratio, self.mean_unavailability(), self.frequency())

    def unreliability(self) -> Measure:
        assert self._end is not None
        found = unreliability(self.given, self._end, self._diagram_cache)
        if TIMED_TRANSITIONS in self.caveats:
            return rough(found.value, TIMED_TRANSITIONS)
        return self._within_margin(found, 1)

    def failed_at_start(self) -> float:
        """The most that the chance can be."""
        return max(float(curve.at(np.zeros(1))[1, 0]) for curve in self._curves)


def _monitored(component: Component) -> bool:
    return not component.clocks and not (component.unit and component.fails_for_good)
