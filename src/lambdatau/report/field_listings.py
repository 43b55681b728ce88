"""The listings of a set of records: status, failures, screening and goodness of fit."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from lambdatau.analyses.field_data.results import FieldResult
from lambdatau.formats.files import where
from lambdatau.model.number_format import Cell
from lambdatau.report.exhibits import Exhibit, Spans, Table, table_of
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.groups import Group
from lambdatau.solvers.field_data.log import HOUR, STATUSES, UNSEEN, UP, when
from lambdatau.solvers.field_data.parts import part_failures
from lambdatau.solvers.field_data.statistics import distances

_MOST_ROWS, _MOST_DRAWN, _MOST_SPANS = 10_000, 40, 2000
_NAMES = "Up", "Corrective", "Engineering", "Other"


def _listing(
    title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]], note: str = ""
) -> Table:
    listed = list(islice(rows, _MOST_ROWS + 1))
    if len(listed) > _MOST_ROWS:
        note += (
            f" Only the first {_MOST_ROWS:,} rows are listed; "
            "narrow the period or the units for others."
        )
    return Table(
        title, columns, listed[:_MOST_ROWS], note.strip(), brief=0, folded=True, on_page=1000
    )


def status(assessment: LogAssessment, groups: Mapping[str, Group], by: str) -> list[Exhibit]:
    log, reduction = assessment.log, assessment.reduction
    columns = [*(f"{name} (h)" for name in _NAMES), "Total (h)"]
    totals = [
        (name, *group.hours.tolist(), float(group.hours.sum())) for name, group in groups.items()
    ]
    each = (
        (str(log.units[i]), *reduction.hours[i].tolist(), float(reduction.hours[i].sum()))
        for i in assessment.chosen
    )
    period = f"Exact. The period is {(reduction.end - reduction.start) / HOUR:g} h."
    chosen = np.zeros(len(log.units), dtype=bool)
    chosen[assessment.chosen] = True
    rows = np.flatnonzero(
        chosen[reduction.unit] & (reduction.seconds > 0) & (reduction.status != UNSEEN)
    )
    changes = (
        (
            str(log.units[reduction.unit[i]]),
            when(max(reduction.time[i], reduction.start)),
            STATUSES[reduction.status[i]],
            float(reduction.seconds[i]) / HOUR,
        )
        for i in rows[: _MOST_ROWS + 1].tolist()
    )
    drawn = rows[reduction.unit[rows] <= assessment.chosen[:_MOST_DRAWN][-1]]
    spans: dict[str, list[tuple[int, int, int]]] = {name: [] for name in _NAMES}
    places = {unit: place for place, unit in enumerate(assessment.chosen[:_MOST_DRAWN])}
    for i in drawn[:_MOST_SPANS].tolist():
        span = (
            places[int(reduction.unit[i])],
            max(int(reduction.time[i]), reduction.start),
            int(reduction.seconds[i]),
        )
        spans[_NAMES[reduction.status[i]]].append(span)
    names = [str(log.units[i]) for i in places][
        : 1 + max((s[0] for own in spans.values() for s in own), default=0)
    ]
    note = "Short outages are drawn wider than they were." + (
        " Only the first part is drawn." if len(rows) > min(len(drawn), _MOST_SPANS) else ""
    )
    return [
        Table("Hours in each status", (by.capitalize(), *columns), totals, period, 40),
        Spans("Timeline", names, spans, note),
        _listing("Hours of each unit", ("Unit", *columns), each),
        _listing("Status changes", ("Unit", "From (UTC)", "Status", "Hours"), changes),
    ]


def screened(result: FieldResult) -> Table:
    columns = {
        "Unit": "unit",
        "Time (UTC)": "time",
        "Description": "description",
        "Reason": "reason",
        "Row": "row",
    }
    note = "These are not charged, and the uptimes on either side are joined."
    return table_of("Screened failures", result.screened or (), columns, note, brief=10)


def failures(assessment: LogAssessment) -> list[Exhibit]:
    members = [member for group in assessment.types.values() for member in group.members]
    charged = (
        (
            str(unit),
            when(f.time),
            f.description,
            uptime,
            "" if math.isnan(f.repair_hours) else f.repair_hours,
            "" if f.man_hours is None else f.man_hours,
            "; ".join(" ".join(filter(None, each)) for each in f.parts),
            where(f.place, assessment.reading.files),
        )
        for unit, history in members
        for f, uptime in zip(
            history.failures, np.diff(history.ages, prepend=0).tolist(), strict=True
        )
    )
    columns = (
        "Unit",
        "Time (UTC)",
        "Description",
        "Uptime before (h)",
        "Downtime (h)",
        "Man-hours",
        "Parts",
        "Row",
    )
    running = (
        (str(unit), float(h.hours[UP] - (h.ages[-1] if len(h.ages) else 0))) for unit, h in members
    )
    parts = (
        (each.part, each.type, each.location, each.description, each.disposition)
        for each in part_failures(assessment)
    )
    outside = (
        (
            str(assessment.log.units[f.unit]),
            when(f.time),
            f.description,
            where(f.place, assessment.reading.files),
        )
        for f in assessment.outside
    )
    return [
        _listing("Chargeable failures", columns, charged),
        _listing("Failures outside the period", (*columns[:3], "Row"), outside),
        _listing(
            "Censored uptimes",
            ("Unit", "Up since its last failure (h)"),
            running,
            "These count in the MUT.",
        ),
        _listing(
            "Part failures", ("Part", "Type", "Location", "Description", "Disposition"), parts
        ),
    ]


def fit_tests(result: FieldResult) -> list[Exhibit]:
    found = [(group.type, each) for group in result.types for each in group.goodness_of_fit or ()]
    rows = [
        (
            name,
            each.times,
            each.distribution,
            each.count,
            each.censored,
            each.distance,
            each.limit,
            each.limit_if_known,
            each.verdict,
        )
        for name, each in found
    ]
    tests = [(f"{name} {each.times}, {each.distribution}", each._test) for name, each in found]

    def steps() -> Iterator[Sequence[Cell]]:
        for title, test in tests:
            points = zip(
                test.times.tolist(),
                test.fitted.tolist(),
                distances(test.fitted).tolist(),
                strict=True,
            )
            yield from (
                (title, time, i / len(test.times), fitted, d)
                for i, (time, fitted, d) in enumerate(points, 1)
            )

    note = (
        "At 5 %, by the limit that allows for estimated parameters. Censored uptimes are left out, "
        "which favours short ones; --fit uses them."
    )
    columns = (
        "Type",
        "Times",
        "Distribution",
        "Count",
        "Censored",
        "D",
        "Limit",
        "Limit if known",
        "Verdict",
    )
    detail = _listing(
        "Kolmogorov-Smirnov steps", ("Test", "Time (h)", "Observed", "Fitted", "Distance"), steps()
    )
    return [Table("Kolmogorov-Smirnov tests", columns, rows, note, 12), detail]
