"""Replaces each independent non-repairable subtree with one equivalent component."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential, Weibull
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import FALLS, RISES, System, below, copy
from lambdatau.solvers.fault_tree.circuit import Circuit

Hazard = Callable[[Floats], Floats]
_KNOTS = 3000


def lumped(
    system: System, end: float, diagram_cache: DiagramCache
) -> tuple[System, dict[int, Hazard]]:
    """The smaller system, and the hazard over time of each stand-in, by its node."""
    system = _with_lasting_inputs_grouped(system)
    circuit = system.circuit
    lasting, uses = _lasting(system), circuit.uses()
    lumps: list[int] = []
    pending, seen = [circuit.output >> 1], set()
    for node in pending:
        if node > circuit.events and node not in seen:
            seen.add(node)
            if node in lasting and _is_private(circuit, node, uses):
                lumps.append(node)
            else:
                pending += [literal >> 1 for literal in circuit.nodes[node][1]]
    nodes = below(circuit, [circuit.output], lumps)
    kept = [node for node in nodes if 0 < node <= circuit.events]
    components = [system.components[node - 1] for node in kept]
    given = {node: 2 * i for i, node in enumerate(kept, 1)}
    hazards = {}
    for i, node in enumerate(lumps, len(kept) + 1):
        falls = system.trends[node] == FALLS
        component, hazards[i] = _stand_in(system.part(2 * node + falls), end, diagram_cache)
        components.append(component)
        given[node] = 2 * i + falls
    smaller = Circuit(len(components))
    smaller.output = copy(circuit, nodes, smaller, given)[circuit.output >> 1] ^ (
        circuit.output & 1
    )
    return System(smaller, [""] * len(components), components), hazards


def _lasting(system: System) -> set[int]:
    """The nodes that change at most once, at a smoothly varying rate."""
    lasting = {0}
    for node, c in enumerate(system.components, 1):
        smooth = not c.ages or (isinstance(c.life, Weibull) and not c.life.shift)
        if smooth and not c.restored and not c.per_demand and not c.shock and not c.unit:
            lasting.add(node)
    for node in system.nodes:
        inputs = [literal >> 1 for literal in system.circuit.nodes[node][1]]
        if inputs and lasting.issuperset(inputs) and system.trends[node] in (RISES, FALLS):
            lasting.add(node)
    return lasting


def _is_private(circuit: Circuit, gate: int, uses: list[int]) -> bool:
    nodes = below(circuit, [2 * gate])
    inner = Counter(literal >> 1 for node in nodes for literal in circuit.nodes[node][1])
    return all(uses[node] == count for node, count in inner.items() if node)


def _with_lasting_inputs_grouped(system: System) -> System:
    """a and b and c becomes (a and b) and c, where only c is restored."""
    old, new = system.circuit, Circuit(system.circuit.events)
    lasting, uses = _lasting(system), old.uses()
    became = {node: 2 * node for node in range(old.events + 1)}
    for node in system.nodes:
        if node in became:
            continue
        if not old.is_and(node):
            became[node] = copy(old, [node], new, became)[node]
            continue
        groups: dict[int, list[int]] = {0: [], RISES: [], FALLS: []}
        for literal in old.nodes[node][1]:
            alone = literal >> 1 in lasting and (
                literal >> 1 > old.events or uses[literal >> 1] == 1
            )
            groups[system.trend(literal) * alone].append(became[literal >> 1] ^ (literal & 1))
        became[node] = new.all_of(
            [*groups[0], new.all_of(groups[RISES]), new.all_of(groups[FALLS])]
        )
    new.output = became[old.output >> 1] ^ (old.output & 1)
    return system._with(circuit=new)


def _stand_in(part: System, end: float, diagram_cache: DiagramCache) -> tuple[Component, Hazard]:
    from scipy.interpolate import CubicSpline

    curve = AvailabilityCurve(part, end, diagram_cache)
    start = float(curve.at(np.zeros(1))[1, 0])
    times = np.geomspace(end * 1e-12, end, _KNOTS)
    working, _, failing = curve.at(times)
    rates = np.maximum(failing, 1e-300) / np.maximum(working, 1e-290)
    # A hazard starts as a power of time, which is a straight line in logarithms.
    spline = CubicSpline(np.log(times), np.log(rates))
    power = float(spline(np.log(times[0]), 1))

    def hazard(age: Floats) -> Floats:
        logarithm = np.log(np.maximum(age, 1e-300))
        early = np.minimum(logarithm - np.log(times[0]), 0)
        return np.asarray(np.exp(spline(logarithm - early) + power * early))

    if not failing.any():
        return Component(start), hazard
    if np.ptp(rates) <= 1e-12 * rates[0]:
        return Component(start, life=Exponential(float(rates[0]))), hazard
    return Component(start, life=Weibull(min(power + 1, 1), end)), hazard  # says only how it starts
