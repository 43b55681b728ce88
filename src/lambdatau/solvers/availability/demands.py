"""The chance that logic is failed at one or more of a number of demands."""

import math
from itertools import product

from lambdatau.model.components import Component
from lambdatau.model.distributions import AT_ONCE, Exponential
from lambdatau.results.measure import Measure, bounded
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System, copy
from lambdatau.solvers.fault_tree.circuit import Circuit

_MOST_DRAWN_ONCE = 10


def repeated(chance: float, times: float) -> float:
    """The chance of at least once."""
    return -math.expm1(times * math.log1p(-chance)) + 0.0 if chance < 1 else float(times > 0)


def in_demands(system: System, demands: float, diagram_cache: DiagramCache) -> Measure:
    """Of logic that does not change with time. Only its per-demand events are drawn afresh."""

    def chance(given: dict[int, bool]) -> float:
        parts = [
            Component(float(given[i])) if i in given else c for i, c in enumerate(system.components)
        ]
        return AvailabilityCurve(
            system._with(components=parts), None, diagram_cache
        ).means.unavailability

    once = {i: c.probability for i, c in enumerate(system.components) if not c.per_demand}
    if len(once) > _MOST_DRAWN_ONCE:
        each = chance({})
        return bounded(
            each * min(demands, 1),
            repeated(each, max(demands, 1)),
            "too many events are drawn only once",
        )
    groups = [[node - 1 for node in nodes] for nodes in system.units]  # at most one of each fails
    groups += [[i] for i in once if not system.components[i].unit]
    total = 0.0
    for states in product((False, True), repeat=len(once)):
        given, weight = dict(zip(once, states, strict=True)), 1.0
        for group in groups:
            failed = [once[i] for i in group if given[i]]
            weight *= 0 if failed[1:] else failed[0] if failed else 1 - sum(once[i] for i in group)
        total += weight * repeated(chance(given), demands)
    return Measure(total)


def at_random_demands(system: System, rate: float) -> System:
    """The logic, and a demand that comes at this mean rate and lasts no time."""
    old, circuit = system.circuit, Circuit(system.circuit.events + 1)
    own = {node: 2 * node for node in range(1, old.events + 1)}
    output = copy(old, system.nodes, circuit, own)[old.output >> 1] ^ (old.output & 1)
    circuit.output = circuit.all_of((output, 2 * circuit.events))
    demand = Component(life=Exponential(rate), repair=AT_ONCE) if rate else Component()
    return System(circuit, [*system.names, "(demand)"], [*system.components, demand])
