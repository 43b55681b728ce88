"""The details of a simulated case, and how they follow from its replications."""

import math
from collections.abc import Sequence

from lambdatau.results.base import Details, Result
from lambdatau.solvers.airspace.aircraft import name_of
from lambdatau.solvers.airspace.estimates import difference
from lambdatau.solvers.airspace.guidance import Chances
from lambdatau.solvers.airspace.outcomes import EVENTS, Outcomes
from lambdatau.solvers.airspace.replication import Replication

LONGEST_REPLAY = 3600.0  # seconds after the injection
_MOST_LISTED = 200


class OutcomeChange(Result):
    """An outcome per hour, `earlier` and now, with the `low` and `high` limits of its `change`."""

    outcome: str
    earlier: float
    value: float
    change: float
    low: float | None
    high: float | None
    _pairs: int  # of runs
    _confidence: float


class SeparationLoss(Result):
    """One violation of the minima. Each name ends with its unit."""

    pair: str
    began_s: int
    minimum_nm: float
    closest_nm: float
    vertical_ft: int
    time_to_closest_s: int
    miss_ft: int  # the least distance in three dimensions


class CaseDetails(Details):
    """What the replications of a case show.

    Attributes:
        replications: how many were run.
        before, against: the changes from before the injection, and from another case.
        violations: the worst losses of separation.
    """

    replications: int
    before: Sequence[OutcomeChange] | None = None
    against: Sequence[OutcomeChange] | None = None
    violations: Sequence[SeparationLoss]
    _violations_seen: int
    _replay: Replication  # with its tracks
    _replay_number: int


def outcome_changes(first: Outcomes, second: Outcomes) -> list[OutcomeChange]:
    """The runs are compared in pairs, which share their random numbers."""

    def each_run(outcomes: Outcomes, name: str) -> list[float]:
        pairs = zip(outcomes.column(name), outcomes.column("hours"), strict=True)
        return [amount / hours for amount, hours in pairs]

    count, rows = min(len(first.runs), len(second.runs)), []
    first, second = (each._replace(runs=each.runs[:count]) for each in (first, second))
    for name in (*EVENTS[:5], "landings", "delay", *EVENTS[5:]):
        change = difference(each_run(second, name), each_run(first, name), second.confidence)
        values = first.per_hour(name).value, second.per_hour(name).value, change.value
        low, high = change.bounds or (None, None)
        rows.append(OutcomeChange(name, *values, low, high, count, second.confidence))
    return rows


def worst_violations(replications: Sequence[Replication], vertical: float) -> list[SeparationLoss]:
    found = [(n, each.injected, v) for n, each in enumerate(replications) for v in each.violations]
    found.sort(
        key=lambda item: max(item[2].closest / item[2].required, item[2].vertical / vertical)
    )
    return [
        SeparationLoss(
            f"{number + 1}: {name_of(v.aircraft[0])} and {name_of(v.aircraft[1])}",
            round(v.time - injected),
            float(v.required),
            round(v.closest, 3),
            round(v.vertical),
            round(v.time_to_closest),
            round(v.miss),
        )
        for number, injected, v in found[:_MOST_LISTED]
    ]


def worst_run(replications: Sequence[Replication]) -> int:
    """The number of the one with the gravest event to replay; with none, the most go-arounds."""

    def gravity(number: int) -> tuple[float, ...]:
        run = replications[number]
        misses = [v.miss for v in run.violations if 0 <= v.time - run.injected < LONGEST_REPLAY]
        low = [each for each in run.incidents if 0 <= each.time - run.injected < LONGEST_REPLAY]
        worst = max((Chances._fields.index(each.outcome) for each in low), default=-1)
        return max(worst, 0), -min(misses, default=math.inf), worst, run.after["missed_approaches"]

    return max(range(len(replications)), key=gravity)
