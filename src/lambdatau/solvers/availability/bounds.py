"""Bounds on a system's measures when its decision diagram does not fit the memory allowed.

They come from the method that bounds a fault tree's probability, given each component's chance.
"""

import math
from functools import partial

from lambdatau.model.laws import Chance
from lambdatau.results.measure import Measure, bounded, derived, rough
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.fault_tree.bounds import BoundsRefiner
from lambdatau.solvers.fault_tree.schedule import LEAST_MEMORY, RISK, SECONDS_FOR_BOUNDS, TOLERANCE
from lambdatau.solvers.fault_tree.simplify import simplify
from lambdatau.solvers.fault_tree.supervision import Supervisor

NO_DIAGRAM = "its diagram does not fit the --memory limit"


def can_be_bounded(system: System, end: float | None) -> bool:
    """Its events must be independent, with chances that are known at the time that matters."""
    if system.ordered_gates or system.shocks or system.chains:
        return False
    if end is None:  # components that are tested change together
        return sum(bool(each.clocks) for each in system.components) <= 1
    return all(each.memoryless() is each for each in system.components)


def bounded_measures(
    system: System, end: float | None, diagram_cache: DiagramCache, seed: int
) -> dict[str, Measure]:
    """Those of a gate. What these bounds do not cover is given as unknown."""
    down = _unavailability(system, end, diagram_cache, seed)
    unknown, any_chance = rough(math.nan, NO_DIAGRAM), bounded(0, 1, NO_DIAGRAM)
    fixed = not any(each.timed for each in system.components)
    return dict.fromkeys(("frequency", "mut", "mdt", "expected_failures", "mttf"), unknown) | {
        "unavailability": down,
        "availability": derived(lambda chance: 1 - chance, down),
        "mean_unavailability": down if fixed else any_chance,
        "unreliability": down if fixed or system.never_mends else any_chance,
    }


def _unavailability(
    system: System, end: float | None, diagram_cache: DiagramCache, seed: int
) -> Measure:
    chances = {}
    for node, component in enumerate(system.components, 1):
        if component not in chances:
            alone = SystemMeasures(system.part(2 * node), end, diagram_cache)
            if (down := alone.unavailability()).method != "exact":
                return bounded(0, 1, NO_DIAGRAM)
            chances[component] = Chance(alone.availability().value, down.value)
    outer, refiner = diagram_cache.supervisor, BoundsRefiner(RISK, TOLERANCE, seed)
    own = Supervisor(2 * len(system.components), memory=max(outer.memory, LEAST_MEMORY))
    work = partial(
        refiner.run, simplify(system.circuit), [chances[c] for c in system.components], own
    )
    own.within(min(SECONDS_FOR_BOUNDS, outer.time_left / 2), "Bounds", work)
    low, high, *sampled, _ = refiner.bounds
    if any(sampled):
        return Measure(high, "sampled", NO_DIAGRAM, (low, high), confidence=1 - RISK)
    return Measure(high, "bounded", NO_DIAGRAM, (low, high))
