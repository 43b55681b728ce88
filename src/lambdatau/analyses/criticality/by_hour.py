"""The true criticality of a function whose failure logic changes with the time of day."""

from collections.abc import Sequence
from typing import NamedTuple

from lambdatau.analyses.run import AnalysisRun
from lambdatau.formats.study.functions import FunctionSpec
from lambdatau.model.logic import Logic, all_of, not_
from lambdatau.results.measure import Measure, bounded
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.criticality.delays import lasting_outages


class Spell(NamedTuple):
    start: float
    hours: float
    logic: Logic  # false while it is idle

    @property
    def name(self) -> str:
        return f"{self.start:g} to {(self.start + self.hours - 1e-9) % 24 + 1e-9:g} h"


def spells_of(spec: FunctionSpec) -> list[Spell]:
    """Neighbours with the same logic are one, over midnight too."""
    spells, start = list[Spell](), 0.0
    for level in spec.by_hour:
        logic = False if level.lost_when is None else level.lost_when
        if logic is not False and spec.covered_unless is not None:
            logic = all_of(logic, spec.covered_unless)
        if spells and spells[-1].logic == logic:
            spells[-1] = spells[-1]._replace(hours=spells[-1].hours + level.lasts)
        else:
            spells.append(Spell(start, level.lasts, logic))
        start += level.lasts
    if spells[1:] and spells[0].logic == spells[-1].logic:
        first = spells.pop(0)
        spells[-1] = spells[-1]._replace(hours=spells[-1].hours + first.hours)
    return spells


def true_totals(
    spells: Sequence[Spell], delay: float, run: AnalysisRun
) -> tuple[Measure, Measure] | None:
    """Its criticality and frequency. None where tests keep step with the day, or no bounds are
    known.

    With a delay, the first hours of each spell depend on the spell before, and are only bounded.
    """
    cache, ends = run.diagram_cache, [[0.0, 0.0], [0.0, 0.0]]
    for before, (_, hours, logic) in zip([spells[-1], *spells], spells, strict=False):
        system = run.study.system(logic)
        early = min(delay, hours) if spells[1:] else 0
        begun = run.study.system(all_of(logic, not_(before.logic)))
        sudden = SystemMeasures(begun, None, cache).mean_unavailability()
        later, at_once = (lasting_outages(system, each, cache) for each in (delay, 0.0))
        if any(each._truth is None for each in (*later, *at_once, sudden)) or any(
            c.clocks for c in system.components
        ):
            return None
        for own, lasting in zip(ends, later, strict=True):
            own[0] += (hours - early) / 24 * lasting.interval[0]
            own[1] += (hours - early) / 24 * lasting.interval[1]
        ends[0][1] += early / 24 * at_once[0].interval[1]
        # An outage that outlasts the delay across a change began just before it, or at it.
        ends[1][1] += early / 24 * at_once[1].interval[1] + sudden.interval[1] / 24
        ends[1][0] += 0 if delay else sudden.interval[0] / 24
    note = "an outage may run on from one part of the day into the next"
    return bounded(ends[0][0], ends[0][1], note), bounded(ends[1][0], ends[1][1], note)
