"""Warnings that a study is valid, but is probably not what its author meant."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.errors import Assumption, Problem
from lambdatau.model.number_format import shown
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.lambda_tau import diagram_of, possible
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily

_APART = 1.05  # a ratio of two figures that is worth a warning


def named(names: Sequence[str]) -> str:
    distinct = [f"'{name}'" for name in dict.fromkeys(name.partition("[")[0] for name in names)]
    return ", ".join(distinct[:4]) + (f" and {len(distinct) - 4:,} more" if distinct[4:] else "")


def about_tests(analysis: Analysis[Any], system: System, end: float | None) -> Iterator[Problem]:
    pairs = zip(system.names, system.components, strict=True)
    untested = [name for name, c in pairs if end and c.test and c.test.first > end * (1 + 1e-9)]
    if untested:
        message = (
            f"no test of {named(untested)} falls within the mission, "
            f"so '{analysis.name}' is for a system that starts as new"
        )
        remedy = (
            "Later missions start with hidden failures, and are worse. For their mean, leave out "
            "'mission_time' and read 'frequency'. A part that is checked before each mission "
            "then needs 'tested_every', with the length of the mission."
        )
        yield Assumption(message, remedy, analysis.place)


def about_frequency(
    analysis: Analysis[Any], system: System, end: float | None, diagram_cache: DiagramCache
) -> Iterator[Problem]:
    """A cut set that is there from the start, or for good, never begins."""
    system = system.merged
    if not system.independent or not system.unordered():
        return
    weights = [
        1.0 if end is None and c.fails_for_good else 0.0 if c.timed else c.probability
        for c in system.components
    ]
    diagram = diagram_of(system, diagram_cache)
    sets = diagram.cut_sets if diagram.cut_sets_in_reach else diagram.shortest_cut_sets()[0]
    leading = CutSetFamily(possible(sets, system), system.names, weights).leading(4)
    # A per-demand event is called on by the rest of the logic; one that stands alone is not.
    if idle := [
        " and ".join(f"'{e}'" for e in each.events)
        for each in leading
        if each.probability and each.events
    ]:
        listed = "; ".join(idle[:3]) + ("; and more" if idle[3:] else "")
        message = (
            f"the cut set {listed} adds nothing to the frequency of '{analysis.name}', "
            "since it is failed from the start, or in the long run for good"
        )
        remedy = (
            "Write a fixed probability as a rate, or as a 'chance' with 'every'. Give what fails "
            "a repair, or the study a 'mission_time'. Or put the requirement on a probability."
        )
        yield Assumption(message, remedy, analysis.place)


def about_mttf(analysis: Analysis[Any], mttf: Measure, system: System) -> Iterator[Problem]:
    if mttf.value == math.inf and system.components:
        message = f"the measure {analysis.name}.mttf is infinite, because it may never fail at all"
        remedy = (
            "So it meets any lower limit, however likely a failure is. "
            "Put the requirement on 'frequency', or on 'unreliability' over a 'mission_time'."
        )
        yield Assumption(message, remedy, analysis.place)


def about_time(
    analysis: Analysis[Any], required: set[str], outages: LogicMeasures
) -> Iterator[Problem]:
    """In a mission, some measures are for the long run or for its last instant."""
    name, end = analysis.name, outages.end
    if end is None:
        return
    if outages.steady and required & {"frequency", "mut"}:
        long_run, mean = outages.exact("frequency").value, outages.system_measures.frequency().value
        if mean > long_run * _APART:
            message = (
                f"the frequency and MUT of '{name}' are for the long run; "
                f"over the mission it fails more often, at {shown(mean, 3)} /h"
            )
            remedy = f"To judge the mission, put the requirement on {name}.expected_failures."
            yield Assumption(message, remedy, analysis.place)
    if required & {"unavailability", "availability"}:
        last, mean = (outages.exact(key).value for key in ("unavailability", "mean_unavailability"))
        if mean > last * _APART:
            message = (
                f"the unavailability of '{name}' is for the instant {end:g} h; "
                f"its mean over the mission (PFDavg) is higher, {shown(mean, 3)}"
            )
            remedy = f"To judge the mean, put the requirement on {name}.mean_unavailability."
            yield Assumption(message, remedy, analysis.place)


def about_mut(analysis: Analysis[Any], system: System) -> Iterator[Problem]:
    pairs = zip(system.names, system.components, strict=True)
    if unrepaired := [name for name, each in pairs if each.fails_for_good]:
        message = (
            f"the measure {analysis.name}.mut is not the mean time to failure, "
            f"since nothing repairs {named(unrepaired)}"
        )
        remedy = (
            "It is the time up over the failures expected. For the mean life, "
            f"use {analysis.name}.mttf."
        )
        yield Assumption(message, remedy, analysis.place)
