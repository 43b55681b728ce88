"""The figures of logic over closed forms, for many gates or samples at once, and their changes.

The logic has no negation, so nothing but a failure makes it fail, and never at an instant.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Clock
from lambdatau.solvers.availability.component_table import (
    FIRST_TEST,
    PERIOD,
    RATE,
    REPAIR_RATE,
    closed_forms,
    evaluated,
)
from lambdatau.solvers.availability.integration import ScheduleIntegrals
from lambdatau.solvers.availability.schedule import common_period

_MOST_CELLS = 1_000_000  # rows x times in one batch


class Figures(NamedTuple):
    """Numbers, or arrays of them. In the long run, the last three repeat the means."""

    mean_availability: Any
    mean_unavailability: Any
    frequency: Any
    availability: Any  # at the end of the mission
    unavailability: Any
    failed_at_start: Any


def _integrals(
    program: _kernel.Program, roots: int, tables: Floats, end: float | None
) -> tuple[ScheduleIntegrals | None, float]:
    """With the span. They are None if nothing varies, and the span is 0 if it has no period."""
    used = tables[:, program.events]
    tested = used[0, :, PERIOD] > 0
    clocks = sorted({Clock(*each) for each in used[0, tested, FIRST_TEST:].tolist()})
    if end is None and not clocks:
        return None, 1.0
    span, complete = (end, True) if end else common_period(clocks)
    if not complete:
        return None, 0.0
    speeds = used[..., RATE] + np.nan_to_num(used[..., REPAIR_RATE], posinf=0)
    periodic = float(speeds[:, tested].max(initial=0))
    fastest = float(speeds.max(initial=0)) if end else periodic

    def at(times: Floats) -> Floats:
        return evaluated(program, tables, end is None, times, roots).reshape(-1, len(times))

    rows = 3 * roots * len(tables)
    return ScheduleIntegrals(at, clocks, span, (fastest, periodic), rows=rows), span


def figures_of(
    program: _kernel.Program, roots: int, tables: Floats, end: float | None
) -> Figures | None:
    """Arrays of tables x roots. The tables must have the same tests.

    None in the long run if the tests have no common period of a workable length.
    """
    integrals, span = _integrals(program, roots, tables, end)
    if not span:
        return None
    ends = evaluated(program, tables, end is None, np.array([0, span]), roots)
    totals = integrals.totals.reshape(-1, roots, 3) if integrals else ends[..., 1]
    up, down, failures = totals.transpose(2, 0, 1)
    means = up / (up + down), down / (up + down)
    last = (ends[..., 0, 1], ends[..., 1, 1], ends[..., 1, 0]) if end else (*means, means[1])
    return Figures(*means, failures / span, *last)


def figures_at(program: _kernel.Program, tables: Floats, end: float) -> Figures:
    """Only those for the end of a mission, which need no integral. The rest are NaN."""
    up, down, _ = evaluated(program, tables, False, np.array([end]))[..., 0].transpose(2, 0, 1)
    return Figures(np.nan, np.nan, np.nan, up, down, np.nan)


class Derivatives:
    """How one root's figures depend on every event, from one reverse sweep of its diagram."""

    def __init__(self, diagram: _kernel.Diagram, table: Floats, end: float | None) -> None:
        self._program = _kernel.Program(_kernel.SharedDiagram(diagram), [0], True)
        self._table, self._end = table, end
        integrals, span = _integrals(self._program, 1, table[None], end)
        times, weights = integrals.rule if integrals else (np.ones(1), np.ones(1))
        self._times, self._weights = np.append(times, span), np.append(weights / span, 0)

    def changes(self, events: Sequence[int], rows: Floats) -> Floats:
        """Figures x events: what each adds if it alone takes its row in place of its own.

        That is exact, since every figure is linear in one event's values. If the row has another
        test interval, it must be for the long run, where those tests then fall out of step with
        all others.
        """
        long_run, chosen = self._end is None, np.array(events, dtype=int)
        moved = rows[:, PERIOD] != self._table[chosen, PERIOD]
        means = _means_alone(rows[moved])
        total, last = np.zeros((2, len(chosen))), np.zeros(len(chosen))
        batch = max(_MOST_CELLS // (len(self._table) + len(chosen)), 16)
        for first in range(0, len(self._times), batch):
            times, weights = (each[first : first + batch] for each in (self._times, self._weights))
            slopes = np.zeros((len(self._table), 2, len(times)))
            evaluated(self._program, self._table[None], long_run, times, derivatives=slopes)
            birnbaum, of_intensity = slopes[chosen].transpose(1, 0, 2)
            after = closed_forms(rows, long_run, times)[:, 1:3]
            after[moved] = means[..., None]
            before = closed_forms(self._table, long_run, times)[chosen, 1:3]
            chance, intensity = (after - before).transpose(1, 0, 2)
            total += [
                (birnbaum * chance) @ weights,
                (of_intensity * chance + birnbaum * intensity) @ weights,
            ]
            last = birnbaum[:, -1] * chance[:, -1]
        down = total[0] if long_run else last
        return np.array([-total[0], total[0], total[1], -down, down, 0 * down])


def _means_alone(rows: Floats) -> Floats:
    """Of each tested component, in the long run: its mean unavailability and failure intensity."""
    means = np.empty((len(rows), 2))
    for mean, row in zip(means, rows, strict=True):
        speed = row[RATE] + np.nan_to_num(row[REPAIR_RATE], posinf=0)
        integrals = ScheduleIntegrals(
            lambda times, row=row: closed_forms(row[None], True, times)[0, 1:3],  # type: ignore[misc]
            [Clock(*row[FIRST_TEST:].tolist())],
            row[PERIOD],
            (speed, speed),
        )
        mean[:] = integrals.totals / row[PERIOD]
    return means
