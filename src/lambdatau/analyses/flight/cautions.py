"""What a failure condition cannot take, and what is assumed for it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.flight.latency import Latency
from lambdatau.analyses.gates.cautions import named
from lambdatau.analyses.model import StudyModel
from lambdatau.errors import Assumption, Problem
from lambdatau.model.number_format import shown
from lambdatau.solvers.availability.flights import (
    between_flights,
    is_evident,
    is_quick,
    whole_flights,
)
from lambdatau.solvers.availability.system import System

# What is assumed of some components, with the remedy.
_FOR_LIFE = (
    "nothing checks or repairs {}: that is latent for the aircraft's life",
    "If a failure is evident, or is checked before each flight, give 'tested_every: 1 flight'.",
)
_MONITORED = (
    "a failure of {} lasts until the flight ends, and is repaired before the next",
    "Write 'tested_every: 1 flight' in place of the repair time to confirm it.",
)
_DEFERRED = (
    "the aircraft flies on while {} waits for repair, since that takes longer than a flight",
    "If the repair is made on the ground, leave its time out and give 'tested_every'.",
)
_ROUNDED = (
    "the interval of {} is no whole number of flights, so it is rounded down to one that is",
    "Nothing is checked in flight. Give the interval in flights to confirm it.",
)
_EACH_FLIGHT = (
    "the probability of {} is taken as that of a failure in each flight",
    "For a condition such as icing, write 'chance' with 'every: 1 flight'. For a failure, give a "
    "rate.",
)
_SELDOM_AT_RISK = (
    "{} is latent, yet can fail only during its time at risk",
    "If it can fail at any time, and is only needed for that long, leave 'at_risk' out.",
)


def errors_in(study: StudyModel, system: System) -> Iterator[Problem]:
    assert study.settings.flight
    events, duration = study.system_model.tree.events, study.settings.flight.duration
    for name, each in zip(system.names, system.components, strict=True):
        if each.cycle and not math.isclose(each.cycle.period, duration):
            message = f"the chance '{name}' does not come once in each flight"
            yield Problem(
                message,
                "Give its chance in one flight, with 'every: 1 flight'.",
                events[name].place,
            )
        if each.probability and each.life and each.repair:
            message = (
                f"'{name}' is both failed at the start and repaired, which a failure condition "
                "cannot take"
            )
            yield Problem(
                message, "Give that chance as a component of its own.", events[name].place
            )


def about_components(study: StudyModel, system: System) -> Iterator[Problem]:
    assert study.settings.flight
    model, duration = study.system_model, study.settings.flight.duration
    found = defaultdict(list)
    for name, each in zip(system.names, system.components, strict=True):
        times = [time for clock in (*each.tests, each.renewal) if clock for time in clock]
        spec = model.specs.get(model.spec_of.get(name, ""))
        assumptions = {
            _FOR_LIFE: each.life and not each.restored,
            _MONITORED: each.repair and not each.test and is_quick(each, duration),
            _DEFERRED: not is_quick(each, duration),
            _ROUNDED: not all(
                math.isclose(t, whole_flights(t, duration) * duration) for t in times
            ),
            _EACH_FLIGHT: not each.timed
            and 0 < each.probability < 1
            and model.tree.events[name].symbol != "conditioning",
            _SELDOM_AT_RISK: spec
            and spec.at_risk is not None
            and not is_evident(between_flights(each, duration), duration),
        }
        for assumption in (key for key, holds in assumptions.items() if holds):
            found[assumption].append(name)
    for (message, remedy), names in found.items():
        shown_names = [name if name in model.found_by else model.spec_of[name] for name in names]
        yield Assumption(
            message.format(named(shown_names)), remedy, model.tree.events[names[0]].place
        )


def about_cut_sets(
    analysis: Analysis[Any], latency: Latency, in_every_flight: float
) -> Iterator[Problem]:
    leading, count = latency.cut_sets(0, 1)
    if leading:
        others = f", like {count - 1:,.0f} more," if count > 1 else ""
        message = (
            f"the cut set ({', '.join(leading[0].latent)}) of '{analysis.name}'{others} has only "
            "latent "
            "failures, so it can persist over many flights but is counted once"
        )
        remedy = (
            "Counted in every flight that it is present in, the condition has "
            f"{shown(in_every_flight, 3)} per flight hour. A failure that would be noticed needs "
            "'tested_every: 1 flight'."
        )
        yield Assumption(message, remedy, analysis.place)
