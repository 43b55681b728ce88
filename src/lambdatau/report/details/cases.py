"""The tables and the plan view of a case."""

import math
from collections.abc import Iterator, Sequence

from lambdatau.analyses.operations.case_results import LONGEST_REPLAY, CaseDetails, OutcomeChange
from lambdatau.analyses.operations.cases import Case
from lambdatau.report.exhibits import Exhibit, Mark, Note, Table, TrackPicture, table_of
from lambdatau.solvers.airspace.aircraft import name_of
from lambdatau.solvers.airspace.replication import Replication
from lambdatau.solvers.airspace.scenario import STEP, Scenario

_LEAD = 600.0  # seconds shown before the injection
_INCIDENTS = {
    "height_violations": "was below decision height",
    "obstacle_violations": "breached the obstacle clearance",
    "ground_contacts": "reached the ground",
}
NOT_VALIDATED = "The simulation is not validated against real traffic."


_VIOLATIONS = {
    "Run: aircraft": "pair",
    "Began (s)": "began_s",
    "Minimum (NM)": "minimum_nm",
    "Closest (NM)": "closest_nm",
    "Vertical (ft)": "vertical_ft",
    "Time to closest (s)": "time_to_closest_s",
    "Miss (ft)": "miss_ft",
}


def case_exhibits(case: Case, details: CaseDetails) -> Iterator[Exhibit]:
    text = f"{details.replications} replications of {60 * case.spec.run_for:g} min."
    if faultless := case.airport.states.faultless():
        text += f" Taken as faultless: {', '.join(faultless)}."
    if case.scenario.injected.control.blunder:
        text += (
            " Near collisions are those of the blunder itself. They are sampled from copies of the "
            "traffic before the injection, with the dangerous moments drawn more often."
        )
    yield Note(f"{text} {NOT_VALIDATED}")
    if details.before:
        yield _changes("Before and after the injection", "Before", "After", details.before)
    if details.against and (other := case.spec.against):
        yield _changes(f"Against {other}", other, case.name, details.against)
    note = (
        f"The worst {len(details.violations)} of {details._violations_seen}. "
        "Times are from the start of the counted time."
    )
    yield table_of("Separation violations", details.violations, _VIOLATIONS, note, brief=0)
    yield _plan_view(case.name, case.scenario, details._replay, details._replay_number)


def _changes(title: str, first: str, second: str, rows: Sequence[OutcomeChange]) -> Table:
    note = (
        f"Each per hour; delay is the hours lost by all aircraft. Sampled: {rows[0]._pairs} pairs "
        f"of runs, with the interval of the change at {100 * rows[0]._confidence:g} %."
    )
    cells = [(r.outcome, r.earlier, r.value, r.change, r.low, r.high) for r in rows]
    return Table(title, ("Outcome", first, second, "Change", "From", "To"), cells, note, 0)


def _marks(replication: Replication) -> list[Mark]:
    """The gravest come last."""
    marks = [
        Mark(
            v.time,
            v.end,
            v.at,
            f"Aircraft {name_of(v.aircraft[0])} and {name_of(v.aircraft[1])} came within "
            f"{v.miss:,.0f} ft",
            "separation",
        )
        for v in sorted(replication.violations, key=lambda each: -each.miss)
    ]
    for each in sorted(replication.incidents, key=lambda each: [*_INCIDENTS].index(each.outcome)):
        text = (
            f"Aircraft {each.number} {_INCIDENTS[each.outcome]}, with a height error of "
            f"{each.error:,.0f} ft"
        )
        mark = Mark(each.time - 30, each.time, each.at, text, "height")
        marks.insert(0 if each.outcome == "height_violations" else len(marks), mark)
    zero = replication.injected
    moved = (each._replace(start=each.start - zero, end=each.end - zero) for each in marks)
    return [each for each in moved if -_LEAD <= each.start < LONGEST_REPLAY]


def _plan_view(
    name: str, scenario: Scenario, replication: Replication, number: int
) -> TrackPicture:
    start, end = -min(_LEAD, scenario.before), min(scenario.after, LONGEST_REPLAY)
    zero, tracks = STEP * round(replication.injected / STEP), []
    start, end = STEP * round(start / STEP), STEP * round(end / STEP)
    for track in replication.tracks:
        began = track.start - zero
        first, last = max(round((start - began) / STEP), 0), round((end - began) / STEP)
        if (places := track.places[first : max(last + 1, 0)])[1:]:
            tracks.append((f"{name_of(track.number)} {track.kind}", began + first * STEP, places))
    marks = [each for each in _marks(replication) if each.start >= start]
    later = [each.start for each in marks if each.end >= 0]
    note = f"Replication {number + 1}, the worst."
    note += " Time 0 is the injection." if scenario.injected != scenario.normal else ""
    airspace = scenario.airspace
    return TrackPicture(
        f"Tracks of {name}",
        [(each.name, each.at, each.course) for each in airspace.runways],
        [(each.name, each.point.at) for each in airspace.posts],
        tracks,
        marks,
        (start, end),
        STEP,
        [math.inf, *replication.separation][
            round((zero + start) / STEP) : round((zero + end) / STEP) + 1
        ],
        STEP * round(later[-1] / STEP) if later else 0,
        note,
    )
