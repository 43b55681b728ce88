"""Components with constant rates as rows of numbers, and the kernel's evaluation over them."""

from collections.abc import Sequence

import numpy as np

from lambdatau import _kernel, optimisations
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import Component
from lambdatau.solvers.availability.schedule import settled

PROBABILITY, RATE, REPAIR_RATE, FIRST_TEST, PERIOD = range(5)  # the columns


def has_closed_form(component: Component) -> bool:
    """Whether it is independent, with constant rates and no periodic chance."""
    others = component.ages or component.renewal or component.cycle or component.other_tests
    return (
        not (
            others
            or component.mode
            or component.shock
            or component.unit
            or component.uncounted
            or component.tied
        )
        and component.memoryless() is component
    )


def table_of(components: Sequence[Component], long_run: bool) -> Floats:
    """A row for each. It means nothing for one that ages, or is a mode of a chain."""
    rows = []
    for each in components:
        rate = each.constant_rate if each.life else 0.0
        if long_run and rate and not each.restored:
            rows.append((1.0, 0.0, 0.0, 0.0, 0.0))
            continue
        test = (settled(each.test) if long_run else each.test) if each.test else (0.0, 0.0)
        rows.append((each.probability, rate, each.repair_rate, *test))
    return np.array(rows, dtype=float).reshape(-1, 5)


def closed_forms(table: Floats, long_run: bool, times: Floats) -> Floats:
    """Rows x (working, failed, failure intensity, repair intensity) x times, just before each."""
    result = np.empty((len(table), 4, len(times)))
    _kernel.closed_forms(times, table, long_run, result)
    return result


def evaluated(
    program: _kernel.Program,
    tables: Floats,
    long_run: bool,
    times: Floats,
    roots: int = 1,
    given: tuple[Integers, Floats] | None = None,
    derivatives: Floats | None = None,
) -> Floats:
    """Tables x roots x (availability, unavailability, failure intensity) x times.

    `given` has values in the form of `closed_forms` for events that the table cannot describe,
    after the position of each event's among them, or -1. kernel/evaluation.hpp describes the
    `derivatives`, which are filled in.
    """
    positions, values = given or (np.full(tables.shape[1], -1), np.empty((0, 4, len(times))))
    result = np.empty((len(tables), roots, 3, len(times)))
    speed = optimisations.enabled("vectors"), optimisations.threads()
    program.run(times, tables, long_run, positions, values, result, derivatives, *speed)
    return result
