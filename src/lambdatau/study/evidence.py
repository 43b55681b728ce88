"""Shows the records behind a study's rates, and how far the results could move with them."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from lambdatau.formats.files import where
from lambdatau.formats.study.draft import Text
from lambdatau.model.exhibits import Cell, Table, records
from lambdatau.records.assessment import Assessment, LogAssessment
from lambdatau.records.groups import Group, Totals
from lambdatau.records.log import when
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.subjects import Details

if TYPE_CHECKING:
    from lambdatau.study.evaluation import Evaluation

_MOST_ROWS = 2000


def _failure_rows(groups: Iterable[Totals], files: Iterable[str]) -> Iterator[tuple[Cell, ...]]:
    for group in groups:
        for unit, history in group.members if isinstance(group, Group) else ():
            yield from (
                (str(unit), when(f.time), f.description, f.repair_hours, where(f.place, files))
                for f in history.failures
            )


def evidence(evaluation: "Evaluation", assessment: Assessment) -> Details:
    study = evaluation.study
    groups = {
        name: assessment.groups[spec.from_records]
        for name, spec in study.plant.specs.items()
        if spec.from_records
    }
    confidence = f"{100 * assessment.terms.confidence:g} %"
    rows: list[tuple[Cell, ...]] = []
    for name, group in groups.items():
        component = study.plant.specs[name].build()
        used = (each.mean if each else math.inf for each in (component.life, component.repair))
        rows.append(
            (
                name,
                group.name,
                *group.sums,
                *used,
                *group.mut[1:],
                *group.mdt[1:],
            )
        )
    columns = (
        "Component",
        "Type",
        "Units",
        "Failures",
        "Uptime (h)",
        "Downtime (h)",
        "MTBF used",
        "MTTR used",
        "MUT low",
        "MUT high",
        "MDT low",
        "MDT high",
    )
    note = f"{confidence} limits."
    if isinstance(assessment, LogAssessment):
        period = f"From {when(assessment.reduction.start)} to {when(assessment.reduction.end)} UTC"
        note = f"{period}; {len(assessment.reduction.screened)} screened; {note}"
    rates = Table("Rates from records", columns, rows, note, defines=1)
    addresses = [
        (str(each.name), key)
        for each in study.reported()
        if study.in_detail(each.name)
        for key in each.dimensions()
    ]
    sides = [
        evaluation.of(study.varied([(Text("records.estimates"), Text(side))]))
        for side in ("conservative", "point", "optimistic")
    ]
    limits = Table(
        "At the limits of the records",
        ("Measure", "Conservative", "Point estimates", "Optimistic"),
        [
            (heading(study, each), *(side.measure(*each).value for side in sides))
            for each in addresses
        ],
        f"Every MUT and MDT at one end of its {confidence} limits "
        f"at once, which is wider than {confidence} for the whole.",
    )
    listed = list(_failure_rows(dict.fromkeys(groups.values()), study.files))
    note = f"The first {_MOST_ROWS:,} of {len(listed):,}." * (len(listed) > _MOST_ROWS)
    behind = Table(
        "The failures behind the rates",
        ("Unit", "Time (UTC)", "Description", "Downtime (h)", "Row"),
        listed[:_MOST_ROWS],
        note,
        0,
        True,
    )
    keys = (
        "component",
        "type",
        "units",
        "failures",
        "uptime",
        "downtime",
        "mtbf",
        "mttr",
        "mut_low",
        "mut_high",
        "mdt_low",
        "mdt_high",
    )
    ends = {
        ".".join(a): dict(zip(("conservative", "point", "optimistic"), row[1:], strict=True))
        for a, row in zip(addresses, limits.rows, strict=True)
    }
    return Details(
        [limits, rates, behind], {"records": {"components": records(rates, *keys), "limits": ends}}
    )
