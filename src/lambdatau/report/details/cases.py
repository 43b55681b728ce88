"""The tables and the plan view of a case."""

from collections.abc import Iterator, Sequence

from lambdatau.analyses.operations.case_results import LONGEST_REPLAY, CaseDetails, OutcomeChange
from lambdatau.analyses.operations.cases import Case
from lambdatau.report.exhibits import Exhibit, Mark, Note, Table, TrackPicture, table_of
from lambdatau.solvers.airspace.replication import Replication
from lambdatau.solvers.airspace.scenario import STEP, Scenario

_LEAD = 600.0  # seconds shown before the injection
_EVERY = 2  # steps between the points of a track


_VIOLATIONS = {
    "Run: aircraft": "pair",
    "Began (s)": "began_s",
    "Minimum (NM)": "minimum_nm",
    "Closest (NM)": "closest_nm",
    "Vertical (ft)": "vertical_ft",
    "Time to closest (s)": "time_to_closest_s",
}


def case_exhibits(case: Case, details: CaseDetails) -> Iterator[Exhibit]:
    text = f"{details.replications} replications of {60 * case.spec.run_for:g} min."
    if faultless := case.airport.states.faultless():
        text += f" Taken as faultless: {', '.join(faultless)}."
    yield Note(text)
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
    marks = [
        Mark(
            v.time,
            v.end,
            v.at,
            f"Aircraft {v.aircraft[0]} and {v.aircraft[1]} came within {v.closest:.2f} NM",
            "separation",
        )
        for v in replication.violations
    ]
    marks += [
        Mark(time, time + 30, at, f"Aircraft {number} was below decision height", "height")
        for time, number, at in replication.low_approaches
    ]
    zero = replication.injected
    moved = (each._replace(start=each.start - zero, end=each.end - zero) for each in marks)
    return [each for each in moved if -_LEAD <= each.start < LONGEST_REPLAY]


def _plan_view(
    name: str, scenario: Scenario, replication: Replication, number: int
) -> TrackPicture:
    start, end = -min(_LEAD, scenario.before), min(scenario.after, LONGEST_REPLAY)
    tracks = []
    for track in replication.tracks:
        began = track.start - replication.injected
        steps = [i for i in range(0, len(track.places), _EVERY) if start <= began + i * STEP <= end]
        if steps[1:]:
            places = [track.places[i] for i in steps]
            tracks.append((f"{track.number} {track.kind}", began + steps[0] * STEP, places))
    marks = [each for each in _marks(replication) if each.start >= start]
    note = f"Replication {number + 1}"
    note += ", the first with a violation." if any(m.start >= 0 for m in marks) else "."
    note += " Time 0 is the injection." if scenario.injected != scenario.normal else ""
    airspace = scenario.airspace
    return TrackPicture(
        f"Tracks of {name}",
        [(each.name, each.at, each.course) for each in airspace.runways],
        [(each.name, each.point.at) for each in airspace.posts],
        tracks,
        marks,
        (start, end),
        STEP * _EVERY,
        note,
    )
