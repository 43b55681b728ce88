"""What lies behind a measure: the leading cut sets, and the importance of each component."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.laws import Chance
from lambdatau.results.fault_tree import CutSets, Importance
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.figures import Figures
from lambdatau.solvers.availability.frequent_chances import (
    AS_A_RATE,
    with_frequent_chances_as_rates,
)
from lambdatau.solvers.availability.lambda_tau import diagram_of, possible
from lambdatau.solvers.availability.mode_importance import ModeImportance
from lambdatau.solvers.availability.ranking import most_frequent
from lambdatau.solvers.availability.shared_diagram import component_means
from lambdatau.solvers.availability.sources import ComponentSource
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.circuit import FALSE, Circuit
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.fault_tree.importance import Dependence, dependence, mean_importance
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS

_MOST_EVALUATED = 100_000  # times x components


def all_failed(names: Sequence[str], components: Sequence[Component]) -> System:
    circuit = Circuit(len(names))
    circuit.output = circuit.all_of(range(2, 2 * len(names) + 1, 2))
    return System(circuit, names, components)


class Causes:
    """Over a mission of length `end`, or in the long run. `before` is taken as `and`.

    `max_order` and `cutoff` limit the cut sets. The cutoff is on their probabilities.
    """

    def __init__(
        self,
        system: System,
        end: float | None,
        diagram_cache: DiagramCache,
        max_order: int | None = None,
        cutoff: float | None = None,
    ) -> None:
        system, self._margin = with_frequent_chances_as_rates(system, end, diagram_cache)
        self._whole, system = system, system.merged
        self._system, self._end, self._diagram_cache = system, end, diagram_cache
        self._diagram, ones = diagram_of(system, diagram_cache), [1.0] * len(system.names)
        self.highest_in_reach: int | None = None  # the order at which the search gave up
        if self._diagram.cut_sets_in_reach:
            sets = self._diagram.cut_sets
        elif max_order is not None:
            sets = self._diagram.short_cut_sets(max(min(max_order, len(ones)), 1))
        else:
            sets, max_order = self._diagram.shortest_cut_sets()
            self.highest_in_reach = max_order
        self._limits, self._unlimited = (
            (max_order, cutoff),
            CutSetFamily(possible(sets, system), system.names, ones),
        )
        self._family = self._unlimited
        if max_order is not None or cutoff:
            self._family = self._with_chances(self._unlimited).limited(max_order, cutoff)
        self.by_order = self._family.by_order()

    def _with_chances(self, family: CutSetFamily) -> CutSetFamily:
        return family._with(probabilities=[chance.failed for chance in self._chances])

    def cut_sets(self) -> CutSets:
        """Their counts, and the means to list them all."""
        whole = self.by_order if self._family is self._unlimited else self._unlimited.by_order()
        counts, listed = sum(self.by_order.values()), self._with_chances(self._family).listed
        return CutSets(
            counts,
            self.by_order,
            (),
            self.single_points(),
            sum(whole.values()) if self._diagram.cut_sets_in_reach else None,
            *self._limits,
            listed,
        )

    def _alone(self, component: Component) -> AvailabilityCurve:
        return AvailabilityCurve(all_failed([""], [component]), self._end, self._diagram_cache)

    @cached_property
    def _figures(self) -> dict[Component, Figures]:
        """Of each component by itself, with constant rates where it is repaired."""
        plain = {each: each.memoryless() for each in self._system.components}
        found = component_means([*plain.values()], self._end, self._diagram_cache.resources)
        return {each: found[own] for each, own in plain.items() if own in found}

    def _mean(self, component: Component) -> Chance:
        if figures := self._figures.get(component):
            return Chance(figures.mean_availability, figures.mean_unavailability)
        return Chance(*self._alone(component.memoryless()).means[:2])

    @cached_property
    def _chances(self) -> list[Chance]:
        """Of each component: at the end of the mission, or else its mean."""
        return [*map(cache(self._chance), self._system.components)]

    def _chance(self, component: Component) -> Chance:
        plain = component.memoryless()
        if figures := self._figures.get(component):
            return Chance(figures.availability, figures.unavailability)
        if self._end is None and (plain.clocks or plain.mode or plain.unit):
            return self._mean(component)
        source = (
            self._alone(plain)
            if plain.mode or plain.unit or plain.other_tests
            else ComponentSource(plain, self._end is None)
        )
        return Chance(
            *source.at(np.array([1.0 if self._end is None else self._end]))[:2, 0].tolist()
        )

    @property
    def all_sets(self) -> _kernel.CutSets:
        """Whatever the limits."""
        return self._unlimited.sets

    def single_points(self) -> tuple[str, ...]:
        return self._unlimited._with(probabilities=self._weights).single_points()

    @cached_property
    def _weights(self) -> list[float]:
        """What lasts no time still causes failures, so each counts for an hour at least."""
        pairs = zip(self._chances, self._system.components, strict=True)
        return [min(max(chance.failed, each.constant_rate), 1) for chance, each in pairs]

    def _mission_means(self) -> list[float]:
        """What is tested just before the end may yet have been down for much of the mission."""
        mean, pairs = cache(self._mean), zip(self._weights, self._system.components, strict=True)
        return [mean(each).failed if each.clocks else weight for weight, each in pairs]

    def leading(self, count: int) -> list[System]:
        """The leading cut sets by any measure, each as a system of its own."""
        system, rates = self._system, [each.constant_rate for each in self._system.components]
        weights = [self._weights]
        if self._end is not None:
            # What is soon repaired is unlikely at any one time, and may yet be likely in a mission.
            means = self._mission_means()
            weights += [means] if any(each.clocks for each in system.components) else []
        else:
            means = [chance.failed for chance in self._chances]
        if self._end is None and any(each.fails_for_good for each in system.components):
            soonest = min(
                1 / rate for rate in rates if rate
            )  # all have failed, so rank by who is first
            weights.append(
                [min(c.probability + c.constant_rate * soonest / 2, 1) for c in system.components]
            )
        rankings = (self._family._with(probabilities=each) for each in weights)
        sets = [s.events for each in rankings for s in each.leading(count)]
        # Brief outages are unlikely at any one time, and may yet be the commonest.
        frequent = most_frequent(self._family.sets, means, rates, count)
        sets += [tuple(sorted(system.names[i] for i in each)) for each in frequent]
        return [self._alone_in_logic(events) for events in dict.fromkeys(sets)]

    def _alone_in_logic(self, events: Sequence[str]) -> System:
        whole = self._whole
        if (whole.ordered_gates or whole.shocks) and whole.coherent:  # order and tests still count
            others = {node: FALSE for node, name in enumerate(whole.names, 1) if name not in events}
            return whole.part(whole.circuit.output, others)
        return all_failed(events, [self._component_of[name] for name in events])

    @cached_property
    def _component_of(self) -> dict[str, Component]:
        return dict(zip(self._system.names, self._system.components, strict=True))

    def importance(
        self, mission: AvailabilityCurve | None = None
    ) -> tuple[Sequence[Importance], str]:
        """The measures, and why they are approximate if they are.

        They are for the unavailability, or if the `mission` is given for its mean over that.
        """
        system = self._system
        reasons = ["'before' is taken as 'and'"] if system.ordered_gates else []
        if self._margin:
            reasons.append(AS_A_RATE)
        if self._whole.shocks:
            reasons.append("a common cause is taken to last until its slowest member is restored")
        if any(
            each.memoryless() is not each and (self._end or each.clocks)
            for each in system.components
        ):
            reasons.append("constant rates are used in place of other distributions")
        if any(each.mode and each.mode.process.approximate for each in system.components):
            reasons.append(TIMED_TRANSITIONS)
        cases = [(1.0, self._chances)]
        if mission and len(mission.rule()[0]) * len(system.names) <= _MOST_EVALUATED:
            cases = self._chances_over_time(*mission.rule())
        elif mission:
            cases = [(1.0, [*map(cache(self._mean), system.components)])]
            reasons.append("each component's mean is used, which ignores that they change together")
        elif self._end is None and sum(bool(each.clocks) for each in system.components) > 1:
            reasons.append("each component's mean is used, which ignores the timing of their tests")
        caveat = f"Approximate: {'; '.join(reasons)}" if reasons else ""
        work: Callable[[Sequence[Chance]], Dependence] = partial(dependence, self._diagram)
        if system.units:
            sets = self._unlimited.sets if self._diagram.cut_sets_in_reach else None
            work = ModeImportance(system.unordered() or system, sets, self._diagram_cache)
        return mean_importance(work, system.names, cases), caveat

    def _chances_over_time(
        self, times: Floats, weights: Floats
    ) -> list[tuple[float, list[Chance]]]:
        curves = {
            c: self._alone(c.memoryless()).at(times)[:2].T.tolist()
            for c in set(self._system.components)
        }
        rows = zip(*(curves[each] for each in self._system.components), strict=True)
        return [
            (weight, [Chance(*each) for each in row])
            for weight, row in zip(weights.tolist(), rows, strict=False)
        ]
