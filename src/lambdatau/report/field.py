"""The report on a set of maintenance records."""

import math
from collections.abc import Mapping
from typing import Any

from lambdatau.errors import InputError, Problem, gravest_first
from lambdatau.model.exhibits import Exhibit, Note, Table, records
from lambdatau.report import field_listings, field_parts
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Section
from lambdatau.results.measure import ratio
from lambdatau.solvers.field_data.assessment import Assessment, LogAssessment
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.log import STATUSES, when
from lambdatau.solvers.field_data.wording import counted

GROUPINGS = "type", "location", "unit"


def field_document(title: str, lead: str, assessment: Assessment, by: str, fits: bool) -> Document:
    reading, groups = assessment.reading, _shown(assessment)
    if isinstance(assessment, LogAssessment) and by != "type":
        groups = assessment.grouped(
            str if by == "unit" else lambda unit: unit.location or "(none)", {}
        )
    elif not isinstance(assessment, LogAssessment) and (by != "type" or fits):
        message = "a table of totals cannot be fitted, or grouped by location or unit"
        raise InputError(Problem(message, "Leave out that option, or give the log itself."))
    specified = Table(
        "Against the specified values",
        ("Type", "Measure", "Specified", "Verdict"),
        [(name, *each) for name, group in assessment.groups.items() for each in group.verdicts()],
        "Met or missed only where the confidence limits lie wholly on one side.",
    )
    taken = ", ".join(dict.fromkeys(f"'{heading}' as {role}" for heading, role in reading.aliases))
    opening: list[Exhibit] = [Note(f"Headings taken: {taken}.")] if taken else []
    if words := [f"'{text}' as {each}" for text, each in reading.words.items() if text != each]:
        opening.append(
            Note(f"Words taken: {', '.join(words[:12])}{', and more' * bool(words[12:])}.")
        )
    opening += [*_estimates(groups, by, assessment), specified]
    cautions = [w for group in _shown(assessment).values() for w in assessment.cautions[group.name]]
    warnings = [*assessment.warnings, *cautions]
    data: dict[str, object] = {
        "confidence": assessment.terms.confidence,
        "types": [{"type": name, **_data(group)} for name, group in assessment.types.items()],
        **({"overall": _data(assessment.overall)} if assessment.overall else {}),
        **(
            {}
            if by == "type"
            else {f"{by}s": [{by: name, **_data(g)} for name, g in groups.items()]}
        ),
        "specified": records(specified, "type", "measure", "specified", "verdict"),
        "skipped_rows": [*map(problem_data, reading.skipped)],
    }
    sections = [Section("Reliability", blocks=opening)]
    if isinstance(assessment, LogAssessment):
        start, end = when(assessment.reduction.start), when(assessment.reduction.end)
        lead, data = f"{lead} From {start} to {end} UTC.", {"from": start, "to": end, **data}
        sections = _log_sections(assessment, groups, by, opening, data)
        if fits:
            from lambdatau.report.field_fits import fit_sections

            fitted, data["life"], cautions = fit_sections(assessment)
            sections, warnings = sections + fitted, warnings + cautions
    return Document(title, sections, data, gravest_first(warnings), reading.files, lead.strip())


def _shown(assessment: Assessment) -> Mapping[str, Totals]:
    """All units together come first, so that they are not cut off; but one unit is shown once."""
    overall = [assessment.overall] if assessment.overall and len(assessment.types) > 1 else []
    return {group.title: group for group in (*overall, *assessment.types.values())}


def _log_sections(
    assessment: LogAssessment,
    groups: Mapping[str, Totals],
    by: str,
    opening: list[Exhibit],
    data: dict[str, Any],
) -> list[Section]:
    """All that needs each unit's history. It adds to the `data`."""
    histories = {name: group for name, group in groups.items() if isinstance(group, Group)}
    tested = {n: g for n, g in {**_shown(assessment), **histories}.items() if isinstance(g, Group)}
    checks = Table(
        "Whether one constant rate will do",
        ("Type" if by == "type" else f"Type or {by}", "Units alike: p", "Trend: U", "Trend: p"),
        [
            (name, *(None if math.isnan(x) else x for x in (g.alike, *g.trend)))
            for name, g in tested.items()
        ],
        "Below 0.05, p speaks against it. U is above 0 if failures grow commoner. Both tests are "
        "approximate; - is too few failures to tell.",
        brief=20,
    )
    screened = field_listings.screened(assessment)
    tests, test_data = field_listings.fit_tests(assessment.types)
    work, work_data = field_parts.work(assessment)
    if assessment.outside:
        lie = counted(len(assessment.outside), "failure lies", "failures lie")
        opening = [Note(f"{lie} outside the period."), *opening]
    for each in data["types"]:
        each["goodness_of_fit"] = test_data[each["type"]]
    data["screened"] = records(screened, "unit", "time", "description", "reason", "row")
    data |= work_data
    return [
        Section("Reliability", blocks=[*opening, checks, screened]),
        Section("Status", blocks=field_listings.status(assessment, histories, by)),
        Section("Failures", blocks=[*work, *field_listings.failures(assessment)]),
        Section("Distributions", blocks=tests),
    ]


def _estimates(groups: Mapping[str, Totals], by: str, assessment: Assessment) -> list[Exhibit]:
    def cells(*values: float) -> list[float | None]:
        return [value if math.isfinite(value) else None for value in values]

    confidence = f"{100 * assessment.terms.confidence:g} %"
    note = f"Estimates, with two-sided {confidence} limits that take the times as exponential."
    log = assessment.log if isinstance(assessment, LogAssessment) else None
    if log and log.of_outages and not log.lists_all_units and not log.first_to_last:
        note += " Only units that the log names have uptime; give --watched if there were more."
    columns = by.capitalize(), "Units", "Failures", "Uptime (h)", "MUT (h)", "MUT low", "MUT high"
    rows = [(name, *g.sums[:3], *cells(*g.mut)) for name, g in groups.items()]
    if all(math.isnan(group.downtime) for group in groups.values()):
        rates = [
            (*row, 1000 * ratio(g.sums.failures, g.uptime))
            for row, g in zip(rows, groups.values(), strict=True)
        ]
        headings = *columns[:4], "MTBF (h)", "MTBF low", "MTBF high", "Failures in 1000 h"
        return [Table("Mean time between failures", headings, rates, note, 40)]
    return [
        Table(
            "Mean up and down times",
            (*columns, "Downtime (h)", "MDT (h)", "MDT low", "MDT high"),
            [
                (*row, *cells(g.downtime, *g.mdt))
                for row, g in zip(rows, groups.values(), strict=True)
            ],
            note,
            40,
        ),
        Table(
            "Availability",
            (by.capitalize(), "Availability", "Low", "High"),
            [(name, *cells(*g.availability)) for name, g in groups.items()],
            "MUT / (MUT + MDT): waiting and planned outages do not count.",
            40,
        ),
    ]


def _data(group: Totals) -> dict[str, object]:
    estimates = {key: getattr(group, key) for key in ("mut", "mdt", "availability")}
    data = {
        **group.sums._asdict(),
        **{key: each.value for key, each in estimates.items()},
        "failure_rate": ratio(group.sums.failures, group.uptime),
        "limits": {key: [each.low, each.high] for key, each in estimates.items()},
    }
    if not isinstance(group, Group):
        return data
    return data | {
        "status_hours": dict(zip(STATUSES, group.hours.tolist(), strict=True)),
        "uptimes": group.uptimes.tolist(),
        "censored_uptimes": group.censored.tolist(),
        "downtimes": [each.repair_hours for each in group.failures],
        "units_alike_p": group.alike,
        "trend": {"laplace": group.trend[0], "p_value": group.trend[1]},
    }
