"""Unavailability, failure intensity and expected failures over time."""

import math

import numpy as np

from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.analyses.gates.results import Curves
from lambdatau.analyses.run import AnalysisRun
from lambdatau.model.arrays import Floats
from lambdatau.results.measure import Method
from lambdatau.solvers.availability.frequent_chances import AS_A_RATE
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures

_POINTS, _MOST_TEETH, _MOST_TESTS = 101, 300, 5000


def curves(outages: LogicMeasures, run: AnalysisRun) -> Curves | None:
    asked = run.study.settings.curves
    until = (asked and asked.until) or outages.end or _time_to_settle(outages.system)
    if not until or not any(c.timed for c in outages.system.components):
        return None
    system_measures = (
        outages.system_measures
        if until == outages.end
        else SystemMeasures(outages.system, until, run.diagram_cache)
    )
    curve = system_measures.curve

    def columns(times: Floats) -> list[list[float]]:
        _, down, intensity = curve.at(times)
        intensity[intensity > 1e25] = math.inf  # a Weibull shape below 1, at time 0
        return [each.tolist() for each in (times, down, intensity, curve.expected_failures(times))]

    times = np.linspace(0, until, max((asked and asked.points) or _POINTS, 2))
    listed = drawn = columns(times)
    teeth = curve.instants[:: len(curve.instants) // _MOST_TEETH + 1]
    if len(teeth):  # both sides of each jump, which evenly spaced times could always miss
        drawn = columns(
            np.unique(np.concatenate([times, teeth, np.minimum(teeth + until * 1e-9, until)]))
        )
    caveats = [
        *system_measures.caveats,
        *(["'before' is taken as 'and'"] if system_measures.ignores_order else []),
    ]
    caveats += [AS_A_RATE] if system_measures.margin else []
    note = f"Approximate: {'; '.join(caveats)}." if caveats else "Exact."
    if len(teeth):
        note += " At a test, renewal or chance, the state is the one just before it."
    if len(curve.instants) >= min(len(times) / 2, _MOST_TEETH):
        note += " There are too many to show each, so read the top and bottom of the plot."
    time, down, intensity, failures = listed
    method: Method = "approximate" if caveats else "exact"
    return Curves(time, down, intensity, failures, method, note, drawn)


def _time_to_settle(system: System) -> float:
    """Long enough to show the shape, where no mission time says how long."""
    spans = [3 * clock.period for clock in system.clocks]
    spans += [6 * c.repair.mean for c in system.components if c.repair]
    lives = [c.life.mean for c in system.components if c.life and c.fails_for_good]
    tests = sum(
        1 / clock.period for c in system.components for clock in (c.test, c.renewal) if clock
    )
    longest = max([*spans, min([*lives, 1e9]) if lives else 0])
    return float(f"{min(longest, _MOST_TESTS / tests if tests else math.inf):.3g}")
