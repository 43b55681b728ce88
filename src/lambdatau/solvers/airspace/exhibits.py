"""The tables and the plan view of a case."""

from collections.abc import Sequence

from lambdatau.model.exhibits import Cell, Mark, Table, TrackPicture, records
from lambdatau.solvers.airspace.estimates import difference
from lambdatau.solvers.airspace.outcomes import EVENTS, Outcomes
from lambdatau.solvers.airspace.replication import Replication
from lambdatau.solvers.airspace.scenario import STEP, Scenario

_MOST_LISTED = 200
_LEAD, _LONGEST_SHOWN = 600.0, 3600.0  # seconds before the injection, and in all after it
_EVERY = 2  # steps between the points of a track


def comparison(
    title: str, names: tuple[str, str], first: Outcomes, second: Outcomes
) -> tuple[Table, object]:
    def each_run(outcomes: Outcomes, name: str) -> list[float]:
        return [run[name] / run["hours"] for run in outcomes.runs]

    count = min(len(first.runs), len(second.runs))
    first, second = (each._replace(runs=each.runs[:count]) for each in (first, second))
    rows: list[tuple[Cell, ...]] = []
    for name in (*EVENTS, "landings", "delay"):
        change = difference(each_run(second, name), each_run(first, name), second.confidence)
        values = first.per_hour(name).value, second.per_hour(name).value, change.value
        rows.append((name, *values, *(change.bounds or (None, None))))
    note = (
        f"Each per hour; delay is the hours lost by all aircraft. Sampled: {count} pairs of runs, "
        f"with the interval of the change at {100 * second.confidence:g} %."
    )
    table = Table(title, ("Outcome", *names, "Change", "From", "To"), rows, note, 0)
    return table, records(table, "outcome", "earlier", "value", "change", "low", "high")


def violations(replications: Sequence[Replication], vertical: float) -> tuple[Table, object]:
    found = [(n, each.injected, v) for n, each in enumerate(replications) for v in each.violations]
    found.sort(
        key=lambda item: max(item[2].closest / item[2].required, item[2].vertical / vertical)
    )
    rows = [
        (
            f"{number + 1}: {v.aircraft[0]} and {v.aircraft[1]}",
            round(v.time - injected),
            float(v.required),
            round(v.closest, 3),
            round(v.vertical),
            round(v.time_to_closest),
        )
        for number, injected, v in found[:_MOST_LISTED]
    ]
    columns = "Run: aircraft", "Began (s)", "Minimum (NM)", "Closest (NM)", "Vertical (ft)"
    note = f"The worst {len(rows)} of {len(found)}. Times are from the start of the counted time."
    table = Table("Separation violations", (*columns, "Time to closest (s)"), rows, note, 0)
    keys = "pair", "began_s", "minimum_nm", "closest_nm", "vertical_ft", "time_to_closest_s"
    return table, records(table, *keys)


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
    return [each for each in moved if -_LEAD <= each.start < _LONGEST_SHOWN]


def most_telling(replications: Sequence[Replication]) -> int:
    """The first with a violation to show, if any has one."""
    return next((i for i, r in enumerate(replications) if any(m.start >= 0 for m in _marks(r))), 0)


def plan_view(name: str, scenario: Scenario, replication: Replication, number: int) -> TrackPicture:
    start, end = -min(_LEAD, scenario.before), min(scenario.after, _LONGEST_SHOWN)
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
    note += " Time 0 is the injection." * (scenario.injected != scenario.normal)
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
