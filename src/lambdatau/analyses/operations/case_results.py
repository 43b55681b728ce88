"""The details of a simulated case, and how they follow from its replications."""

from collections.abc import Sequence

from lambdatau.results.base import Details, Result
from lambdatau.solvers.airspace.estimates import difference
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
        return [run[name] / run["hours"] for run in outcomes.runs]

    count, rows = min(len(first.runs), len(second.runs)), []
    first, second = (each._replace(runs=each.runs[:count]) for each in (first, second))
    for name in (*EVENTS, "landings", "delay"):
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
            f"{number + 1}: {v.aircraft[0]} and {v.aircraft[1]}",
            round(v.time - injected),
            float(v.required),
            round(v.closest, 3),
            round(v.vertical),
            round(v.time_to_closest),
        )
        for number, injected, v in found[:_MOST_LISTED]
    ]


def first_with_violation(replications: Sequence[Replication]) -> int:
    """The number of the first that has one to replay; 0 if none has."""
    for number, each in enumerate(replications):
        times = [v.time for v in each.violations] + [time for time, _, _ in each.low_approaches]
        if any(0 <= time - each.injected < LONGEST_REPLAY for time in times):
            return number
    return 0
