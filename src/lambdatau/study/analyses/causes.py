"""What lies behind a measure: the leading cut sets, and the importance of each component."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lambdatau.model.components import Component
from lambdatau.model.laws import Chance
from lambdatau.repairable.lambda_tau import cut_sets_of
from lambdatau.repairable.sources import ComponentSource
from lambdatau.repairable.system import System
from lambdatau.repairable.timeline import Timeline
from lambdatau.trees.circuit import FALSE, Circuit
from lambdatau.trees.cut_sets import Family
from lambdatau.trees.importance import importance_of
from lambdatau.trees.results import Importance

if TYPE_CHECKING:
    from lambdatau.repairable.workshop import Workshop


def all_failed(names: Sequence[str], components: Sequence[Component]) -> System:
    circuit = Circuit(len(names))
    circuit.output = circuit.all_of(range(2, 2 * len(names) + 1, 2))
    return System(circuit, names, components)


class Causes:
    """Over a mission of length `end`, or in the long run. `before` is taken as `and`."""

    def __init__(self, system: System, end: float | None, workshop: "Workshop") -> None:
        self._system, self._end, self._workshop = system, end, workshop
        self._family = Family(
            cut_sets_of(system, workshop), system.names, [1.0] * len(system.names)
        )
        self.by_order = self._family.by_order()

    def _alone(self, component: Component) -> Timeline:
        return Timeline(all_failed([""], [component]), self._end, self._workshop)

    @cached_property
    def _chances(self) -> list[Chance]:
        """Of each component: at the end of the mission, or else its mean."""
        found = {}
        for component in set(self._system.components):
            plain = component.memoryless()
            if plain.mode and self._end is not None:
                values = self._alone(plain).at(np.array([self._end]))[:2, 0].tolist()
            elif self._end is None and (plain.clocks or plain.mode):
                values = self._alone(plain).means[:2]
            else:
                at = np.array([1.0 if self._end is None else self._end])
                values = ComponentSource(plain, self._end is None).at(at)[:2, 0].tolist()
            found[component] = Chance(*values)
        return [found[component] for component in self._system.components]

    def single_points(self) -> tuple[str, ...]:
        return self._family._with(probabilities=self._weights).single_points()

    @cached_property
    def _weights(self) -> list[float]:
        """What lasts no time still causes failures, so each counts for an hour at least."""
        pairs = zip(self._chances, self._system.components, strict=True)
        return [min(max(chance.failed, each.constant_rate), 1) for chance, each in pairs]

    def _mission_means(self) -> list[float]:
        """What is tested just before the end may yet have been down for much of the mission."""
        means = {
            each: self._alone(each.memoryless()).means
            for each in set(self._system.components)
            if each.clocks
        }
        pairs = zip(self._weights, self._system.components, strict=True)
        return [means[each].unavailability if each in means else weight for weight, each in pairs]

    def leading(self, count: int) -> list[System]:
        """The cut sets that are likeliest, or nearly so, each as a system of its own."""
        system = self._system
        nodes = {name: node for node, name in enumerate(system.names, 1)}
        # Brief outages are unlikely at any one time, and may yet be the commonest.
        frequent = [min(max(c.constant_rate * 100, c.probability), 1) for c in system.components]
        weights = [self._weights, frequent]
        if self._end is not None and any(each.clocks for each in system.components):
            weights.append(self._mission_means())
        rankings = (self._family._with(probabilities=each) for each in weights)
        found = []
        for events in dict.fromkeys(s.events for each in rankings for s in each.leading(count)):
            if system.ordered_gates and system.coherent:  # its own order still counts
                others = {node: FALSE for name, node in nodes.items() if name not in events}
                found.append(system.part(system.circuit.output, others))
            else:
                found.append(all_failed(events, [system.components[nodes[e] - 1] for e in events]))
        return found

    def importance(self) -> tuple[Sequence[Importance], str]:
        """The measures, and why they are approximate if they are."""
        system = self._system
        diagram = self._workshop.diagram((system.unordered() or system).circuit)
        top = diagram.kernel.probability(self._chances)[1]
        reasons = ["'before' is taken as 'and'"] * bool(system.ordered_gates)
        if self._end is None and sum(bool(each.clocks) for each in system.components) > 1:
            reasons.append("each component's mean is used, which ignores that their tests coincide")
        if any(
            each.memoryless() is not each and (self._end or each.clocks)
            for each in system.components
        ):
            reasons.append("constant rates stand in for other distributions")
        caveat = f"Approximate: {'; '.join(reasons)}" if reasons else ""
        return importance_of(diagram, system.names, self._chances, top), caveat
