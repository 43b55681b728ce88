"""Takes a chance that comes too often to follow, such as one a second, as a constant rate."""

from lambdatau.model.components import Component
from lambdatau.model.distributions import AT_ONCE, Exponential
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.lambda_tau import cut_sets_of
from lambdatau.solvers.availability.schedule import MOST_INSTANTS
from lambdatau.solvers.availability.system import System

AS_A_RATE = "a chance that comes very often is taken as a constant rate"
_WIDEST = 0.01


def with_frequent_chances_as_rates(
    system: System, end: float | None, diagram_cache: DiagramCache
) -> tuple[System, float]:
    """The system, and the share by which that may change its failures; 0 if it is as it was.

    A sum over the cycles becomes an integral. They differ by about what changes within one cycle.
    """
    span = end or max((clock.period for clock in system.clocks), default=0)
    cycles = [c.cycle for c in system.components if c.cycle]
    if not cycles or sum(span / clock.period for clock in system.clocks) <= MOST_INSTANTS:
        return system, 0.0
    often = {
        c for c in system.components if c.cycle and span / c.cycle.period > MOST_INSTANTS / 100
    }
    if not often or system.chains or not system.coherent or _coincide(system, diagram_cache):
        return system, 0.0
    pace = 1 / span
    for each in (c for c in system.components if c not in often):
        pace += each.constant_rate + sum(1 / clock.period for clock in each.clocks)
        pace += each.repair_rate if each.repair != AT_ONCE else 0
    margin = sum(
        c.chance + c.cycle.period * pace * len(system.components) for c in often if c.cycle
    )
    if margin > _WIDEST:
        return system, 0.0
    rates = {c: Component(life=Exponential(c.constant_rate), repair=AT_ONCE) for c in often}
    return system._with(components=[rates.get(c, c) for c in system.components]), margin


def _coincide(system: System, diagram_cache: DiagramCache) -> bool:
    """Whether a cut set needs two chances at one instant, which two rates would never give."""
    system = system.merged
    sets = cut_sets_of(system, diagram_cache)
    with_one = sets.within([int(bool(c.cycle)) for c in system.components], 1)
    ones = [1.0] * len(system.components)
    return bool(with_one.total(ones) < sets.total(ones))
