"""The longest interval between proof tests with which a safety function meets its target."""

import math
from collections.abc import Callable, Collection, Mapping

from lambdatau.formats.study.proof_tests import PARTIAL, PROOF
from lambdatau.model.components import Clock, Component
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.longest_interval import longest_interval

DAY = 24.0


def _tested_every(component: Component, part: str, hours: float) -> Component:
    """Staggered tests keep their turns. What the partial test finds is left to it alone, unless
    the proof test comes more often. That errs on the safe side, and needs no Markov chain.
    """
    assert component.test
    first, period = component.test
    if part == PARTIAL and period <= hours:
        return component._with(other_tests=())
    return component._with(test=Clock(hours * min(first / period, 1), hours), other_tests=())


def longest_proof_test_interval(
    system: System,
    found_by: Mapping[str, str],
    events: Collection[str],
    value_of: Callable[[System], float],
    limit: float,
    life: float,
) -> float | None:
    """In whole days, and no longer than the life, if these `events` all had it."""
    parts = [found_by.get(name, "") if name in events else "" for name in system.names]
    pairs = [*zip(system.components, parts, strict=True)]
    now = [each.test.period for each, part in pairs if part == PROOF and each.test]
    if not now:
        return None

    def value_at(days: int) -> float:
        hours = min(days * DAY, life)
        changed = {
            (each, part): _tested_every(each, part, hours) if part in (PARTIAL, PROOF) else each
            for each, part in {*pairs}
        }
        return value_of(system._with(components=[changed[pair] for pair in pairs]))

    days = longest_interval(value_at, limit, math.ceil(life / DAY), round(min(now) / DAY))
    return days and min(days * DAY, life)
