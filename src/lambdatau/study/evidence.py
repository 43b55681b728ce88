"""Gives components their rates from maintenance records, and shows what rests on which."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.draft import Text, to_python
from lambdatau.model.exhibits import Cell, Table, records
from lambdatau.records.assessment import Assessment
from lambdatau.records.groups import Group
from lambdatau.records.log import when
from lambdatau.records.statistics import posterior
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.subjects import Details

if TYPE_CHECKING:
    from lambdatau.study.description import Description
    from lambdatau.study.evaluation import Evaluation

_MOST_ROWS = 2000


def read_records(study: "Description") -> Assessment | None:
    """Read once, however often the study is changed."""
    from lambdatau.formats.records.reader import assess
    from lambdatau.formats.records.settings import settings_for

    if not (spec := study.settings.records):
        return None
    place, written = getattr(spec.path, "place", None), study.draft["records"]
    own = (
        {k: v for k, v in written.items() if k not in ("path", "estimates")}
        if isinstance(written, dict)
        else {}
    )
    path = str(Path(study.origin.files[0] if study.origin.files else "").parent / spec.path)
    key = path, repr(to_python(own))
    if key not in study.origin.records:
        if not Path(path).exists():
            raise InputError(
                *study.errors,
                Problem(
                    f"there is nothing at '{path}'", "Paths start from the study's folder.", place
                ),
            )
        try:
            study.origin.records[key] = assess(path, *settings_for(path, None, own), {})
        except InputError as error:
            raise InputError(*study.errors, *error.problems) from None
    return study.origin.records[key]


def with_rates(study: "Description", specs: dict[str, ComponentSpec]) -> dict[str, ComponentSpec]:
    """A rate or repair time that is written outranks the records'."""
    assessment, filled = study.records, dict(specs)
    study.warnings += assessment.warnings if assessment else []
    for name, spec in specs.items():
        if (kind := spec.from_records) is None:
            continue
        place, known = getattr(kind, "place", None), assessment.types if assessment else {}
        if (
            not assessment
            or not study.settings.records
            or kind not in known
            or not known[kind].uptime
        ):
            remedy = did_you_mean(
                kind, known.keys() - {kind}, "Give 'records', holding uptime of that type."
            )
            study.errors.append(Problem(f"there are no records of '{kind}'", remedy, place))
            continue
        group, side = known[kind], study.settings.records.estimates
        study.warnings += [each._replace(place=place) for each in assessment.cautions[kind]]
        mut, mdt = {"point": (0, 0), "conservative": (1, 2), "optimistic": (2, 1)}[side]
        given, update = spec.model_fields_set, {}
        if not given & {"mtbf", "failure_rate"}:
            update["failure_rate"] = 1 / group.mut[mut if group.failures or mut else 1]
            if not group.failures:
                message = f"{kind} has not failed, so '{name}' takes the lower limit of its MUT"
                study.warnings.append(Problem(message, "That is pessimistic.", place))
        if not given & {"mttr", "repair_rate", "repair_time"}:
            update["mttr"] = group.mdt[mdt]
            if math.isnan(update["mttr"]):
                study.errors.append(
                    Problem(
                        f"{kind} has not failed, so its records give no repair time",
                        "Add 'mttr'.",
                        place,
                    )
                )
                continue
        if shares := study.scope.shares.get(str(kind)):
            drawn = posterior(group.uptime, group.downtime, len(group.failures), shares)
            update = {key: drawn[key == "mttr"] for key in update}
        filled[name] = spec.model_copy(update=update)
    return filled


def _failure_rows(groups: dict[str, Group]) -> Iterator[tuple[Cell, ...]]:
    for group in groups.values():
        for unit, history in group.members:
            yield from (
                (str(unit), when(f.time), f.description, f.repair_hours, str(f.place))
                for f in history.failures
            )


def evidence(evaluation: "Evaluation", assessment: Assessment) -> Details:
    study, reduction = evaluation.study, assessment.reduction
    groups = {
        name: assessment.types[spec.from_records]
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
                len(group.members),
                len(group.failures),
                group.uptime,
                group.downtime,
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
    note = (
        f"From {when(reduction.start)} to {when(reduction.end)} UTC; "
        f"{len(reduction.screened)} screened; {confidence} limits."
    )
    rates = Table("Rates from records", columns, rows, note)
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
    listed = list(_failure_rows({group.name: group for group in groups.values()}))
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
