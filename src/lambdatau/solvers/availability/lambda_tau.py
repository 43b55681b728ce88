"""The handbooks' λ-τ figures: sums over the minimal cut sets, with unavailability taken as λτ."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.components import Component
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.fault_tree.diagram import Diagram


class HandbookFigures(NamedTuple):
    unavailability: float
    rate: float


def handbook(
    component: Component, exposure: float | None, *, at_end: bool = False
) -> HandbookFigures:
    """What is never repaired is taken as overhauled after the `exposure`, which it then needs."""
    rate = component.constant_rate
    if component.life and not component.restored:
        assert exposure is not None
        worn = float(component.life.cumulative(np.array(exposure)))
        return HandbookFigures(
            component.probability + (worn if at_end else worn / 2), worn / exposure
        )
    if component.life is None:
        return HandbookFigures(component.probability, rate)
    down = component.repair.mean if component.repair else 0.0
    if component.test:
        down += component.test.period / (2 if component.overhaul else 1)
    elif component.renewal and not component.repair:
        down = component.renewal.period / 2
    return HandbookFigures(rate * down, rate)


def cut_sets_of(system: System, diagram_cache: DiagramCache) -> _kernel.CutSets:
    """With `before` taken as `and`. Its common causes must be `merged`."""
    return possible(diagram_of(system, diagram_cache).cut_sets, system)


def possible(sets: _kernel.CutSets, system: System) -> _kernel.CutSets:
    """Without the sets that hold two modes of one unit, or of a chain that exclude each other."""
    modes = {n: system.components[n - 1].mode.members for own in system.chains for n in own}
    pairs = (pair for own in system.chains for pair in combinations(own, 2))
    exclusive = (pair for pair in pairs if not (modes[pair[0]] & modes[pair[1]]).any())
    for nodes in (each for each in (*system.units, *exclusive) if each[1:]):
        costs = [0] * len(system.components)
        for node in nodes:
            costs[node - 1] = 1
        sets = sets.within(costs, 1)
    return sets


def diagram_of(system: System, diagram_cache: DiagramCache) -> Diagram:
    unordered = system.unordered()
    if unordered is None:
        raise LimitError("Cut sets are not defined where 'before' is used both plain and negated.")
    return diagram_cache.diagram(unordered.circuit)


def single_points(system: System, diagram_cache: DiagramCache) -> set[str]:
    """The events that alone are a cut set. Its common causes must be `merged`."""
    sets = diagram_of(system, diagram_cache).single_points
    return {*CutSetFamily(sets, system.names, [1.0] * len(system.names)).single_points()}


def totals(
    system: System, exposure: float | None, diagram_cache: DiagramCache, *, at_end: bool = False
) -> HandbookFigures:
    system = system.merged
    figures = [handbook(component, exposure, at_end=at_end) for component in system.components]
    weights, rates = [f.unavailability for f in figures], [f.rate for f in figures]
    return HandbookFigures(
        *_kernel.WeightedSets(cut_sets_of(system, diagram_cache), weights, rates).sums()
    )


def from_the_start(system: System, diagram_cache: DiagramCache) -> float:
    """The summed chance of the cut sets that need no failure over time."""
    system = system.merged
    return cut_sets_of(system, diagram_cache).total(
        [each.probability for each in system.components]
    )


def peak(component: Component) -> float:
    """The most that its unavailability can be at any time, if it has a constant rate."""
    if component.fails_for_good:
        return 1.0
    return min(component.probability + component.constant_rate * component.longest_down, 1.0)


def ceilings(system: System, diagram_cache: DiagramCache) -> HandbookFigures | None:
    """The most that the unavailability and the failure intensity can be at any time, if known."""
    plain = not any(
        c.ages or c.cycle or c.mode or c.memoryless() is not c for c in system.components
    )
    if not plain or not system.coherent or system.shocks:
        return None
    if not diagram_of(system, diagram_cache).cut_sets_in_reach:
        return None
    weights, rates = [*map(peak, system.components)], [c.constant_rate for c in system.components]
    return HandbookFigures(
        *_kernel.WeightedSets(cut_sets_of(system, diagram_cache), weights, rates).sums()
    )
