"""The report on a set of maintenance records."""

import math
from collections.abc import Iterator, Mapping

from lambdatau.analyses.field_data.analysis import with_overall
from lambdatau.analyses.field_data.results import FieldResult
from lambdatau.report import field_listings, field_parts
from lambdatau.report.document import Document, Section
from lambdatau.report.exhibits import Exhibit, Note, Scatter, Table, table_of
from lambdatau.results.measure import ratio
from lambdatau.solvers.field_data.assessment import Assessment, LogAssessment
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.wording import counted

_MOST_DRAWN = 3  # types with charts of their fits; charts take far more time and room than tables


def field_document(title: str, lead: str, result: FieldResult) -> Document:
    assessment, reading = result._assessment, result._assessment.reading
    specified = table_of(
        "Against the specified values",
        result.specified,
        {"Type": "type", "Measure": "measure", "Specified": "specified", "Verdict": "verdict"},
        "Met or missed only where the confidence limits lie wholly on one side.",
    )
    taken = ", ".join(dict.fromkeys(f"'{heading}' as {role}" for heading, role in reading.aliases))
    opening: list[Exhibit] = [Note(f"Headings taken: {taken}.")] if taken else []
    if words := [f"'{text}' as {each}" for text, each in reading.words.items() if text != each]:
        opening.append(
            Note(f"Words taken: {', '.join(words[:12])}{', and more' if words[12:] else ''}.")
        )
    opening += [*_estimates(result._groups, result._by, assessment), specified]
    sections = [Section("Reliability", blocks=opening)]
    if isinstance(assessment, LogAssessment):
        lead = f"{lead} From {result.start} to {result.end} UTC."
        sections = [*_log_sections(result, assessment, opening), *_fit_sections(result)]
    return Document(title, sections, result, (), reading.files, lead.strip(), reading.terms)


def _fit_sections(result: FieldResult) -> Iterator[Section]:
    if not (fits := result.life):
        return
    from lambdatau.report.life_data import LifeExhibits

    drawn = sorted(fits, key=lambda name: -fits[name].failures)[:_MOST_DRAWN]
    for name, each in fits.items():
        blocks = [*LifeExhibits(each, brief=len(fits) > 1)]
        if name not in drawn:
            blocks = [block for block in blocks if not isinstance(block, Scatter)]
            blocks.append(
                Note("Only the types with most failures have charts. For these, give --type.")
            )
        yield Section(
            f"Uptimes of {result._assessment.types[name].title}", "in hours", blocks=blocks
        )


def _log_sections(
    result: FieldResult, assessment: LogAssessment, opening: list[Exhibit]
) -> list[Section]:
    """All that needs each unit's history."""
    groups, by = result._groups, result._by
    histories = {name: group for name, group in groups.items() if isinstance(group, Group)}
    tested = {
        n: g for n, g in {**with_overall(assessment), **histories}.items() if isinstance(g, Group)
    }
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
    screened, work = field_listings.screened(result), field_parts.work(result)
    if assessment.outside:
        lie = counted(len(assessment.outside), "failure lies", "failures lie")
        opening = [Note(f"{lie} outside the period."), *opening]
    return [
        Section("Reliability", blocks=[*opening, checks, screened]),
        Section("Status", blocks=field_listings.status(assessment, histories, by)),
        Section("Failures", blocks=[*work, *field_listings.failures(assessment)]),
        Section("Distributions", blocks=field_listings.fit_tests(result)),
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
