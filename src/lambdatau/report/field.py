"""The report on a set of maintenance records."""

import math
from collections.abc import Mapping

from lambdatau.errors import gravest_first
from lambdatau.model.exhibits import Exhibit, Note, Table, records
from lambdatau.records.assessment import Assessment
from lambdatau.records.groups import Group
from lambdatau.records.log import STATUSES, when
from lambdatau.records.wording import counted
from lambdatau.report import field_listings, field_parts
from lambdatau.report.document import Document, Section

GROUPINGS = "type", "location", "unit"


def field_document(title: str, lead: str, assessment: Assessment, by: str, fits: bool) -> Document:
    reduction, types = assessment.reduction, assessment.types
    groups = (
        types
        if by == "type"
        else assessment.grouped(str if by == "unit" else lambda unit: unit.location or "(none)", {})
    )
    estimates = _estimates(groups, by, assessment.terms.confidence)
    specified = Table(
        "Against the specified values",
        ("Type", "Measure", "Specified", "Verdict"),
        [(name, *verdict) for name, group in types.items() for verdict in group.verdicts()],
        "Met or missed only where the confidence limits lie wholly on one side.",
    )
    checks = Table(
        "Whether one constant rate will do",
        ("Type", "Units alike: p", "Trend: U", "Trend: p"),
        [
            (name, *(None if math.isnan(x) else x for x in (g.alike, *g.trend)))
            for name, g in types.items()
        ],
        "Below 0.05, p speaks against it. Both tests are "
        "approximate; - is too few failures to tell.",
        brief=20,
    )
    screened = field_listings.screened(assessment)
    tests, test_data = field_listings.fit_tests(types)
    work, work_data = field_parts.work(assessment)
    notes: list[Exhibit] = []
    if reduction.outside:
        lie = counted(len(reduction.outside), "failure lies", "failures lie")
        notes.append(Note(f"{lie} outside the period."))
    if aliases := assessment.log.aliases:
        taken = dict.fromkeys(f"'{heading}' as {column}" for _, heading, column in aliases)
        notes.append(Note(f"Headings taken: {', '.join(taken)}."))
    sections = [
        Section("Reliability", blocks=[*notes, *estimates, specified, checks, screened]),
        Section("Status", blocks=field_listings.status(assessment, groups, by)),
        Section("Failures", blocks=[*work, *field_listings.failures(assessment)]),
        Section("Distributions", blocks=tests),
    ]
    warnings = [
        *assessment.warnings,
        *(each for own in assessment.cautions.values() for each in own),
    ]
    data = {
        "from": when(reduction.start),
        "to": when(reduction.end),
        "confidence": assessment.terms.confidence,
        "types": [
            {"type": name, **_data(group), "goodness_of_fit": test_data[name]}
            for name, group in types.items()
        ],
        **(
            {}
            if by == "type"
            else {f"{by}s": [{by: name, **_data(group)} for name, group in groups.items()]}
        ),
        "specified": records(specified, "type", "measure", "specified", "verdict"),
        "screened": records(screened, "unit", "time", "description", "reason", "row"),
        **work_data,
    }
    if fits:
        from lambdatau.life.analysis import LifeAnalysis
        from lambdatau.life.data import Recurrences

        life = data["life"] = {}
        for name, group in ((name, group) for name, group in types.items() if group.failures):
            histories = [history for _, history in group.members]
            record = Recurrences(
                [h.ages for h in histories],
                [float(h.hours[0]) for h in histories],
                [False] * len(histories),
            )
            analysis = LifeAnalysis(record, (), {}, assessment.terms.confidence)
            sections.append(Section(f"Uptimes of {name}", "in hours", blocks=analysis.exhibits))
            warnings += [
                each._replace(message=f"for {name}, {each.message}") for each in analysis.warnings
            ]
            life[name] = analysis.data
    period = f"From {when(reduction.start)} to {when(reduction.end)} UTC."
    return Document(
        title,
        sections,
        data,
        gravest_first(warnings),
        assessment.log.files,
        f"{lead} {period}".strip(),
    )


def _estimates(groups: Mapping[str, Group], by: str, confidence: float) -> list[Table]:
    def cells(*values: float) -> list[float | None]:
        return [value if math.isfinite(value) else None for value in values]

    note = (
        f"Estimates, with two-sided {100 * confidence:g} "
        "% limits that take the times as exponential."
    )
    times = [
        (
            name,
            len(g.members),
            len(g.failures),
            g.uptime,
            *cells(*g.mut),
            g.downtime,
            *cells(*g.mdt),
        )
        for name, g in groups.items()
    ]
    columns = (
        by.capitalize(),
        "Units",
        "Failures",
        "Uptime (h)",
        "MUT (h)",
        "MUT low",
        "MUT high",
        "Downtime (h)",
        "MDT (h)",
        "MDT low",
        "MDT high",
    )
    shares = [(name, *cells(*g.availability)) for name, g in groups.items()]
    return [
        Table("Mean up and down times", columns, times, note, 40),
        Table(
            "Availability",
            (by.capitalize(), "Availability", "Low", "High"),
            shares,
            "MUT / (MUT + MDT): waiting and planned outages do not count.",
            40,
        ),
    ]


def _data(group: Group) -> dict[str, object]:
    estimates = {key: getattr(group, key) for key in ("mut", "mdt", "availability")}
    return {
        "units": len(group.members),
        "failures": len(group.failures),
        "uptime": group.uptime,
        "downtime": group.downtime,
        **{key: each.value for key, each in estimates.items()},
        "limits": {key: [each.low, each.high] for key, each in estimates.items()},
        "status_hours": dict(zip(STATUSES, group.hours.tolist(), strict=True)),
        "uptimes": group.uptimes.tolist(),
        "censored_uptimes": group.censored.tolist(),
        "downtimes": [each.repair_hours for each in group.failures],
        "units_alike_p": group.alike,
        "trend": {"laplace": group.trend[0], "p_value": group.trend[1]},
    }
