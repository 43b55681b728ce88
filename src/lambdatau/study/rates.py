"""Gives components their rates from maintenance records."""

import math
import os
from typing import TYPE_CHECKING

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.draft import to_python
from lambdatau.records.assessment import Assessment
from lambdatau.records.statistics import posterior

if TYPE_CHECKING:
    from lambdatau.study.description import Description


def read_records(study: "Description") -> Assessment | None:
    """Read once, however often the study is changed."""
    from lambdatau.formats.records.reader import assess

    if not (spec := study.settings.records):
        return None
    place, written = place_of(spec.path), study.draft["records"]
    own = (
        {k: v for k, v in written.items() if k not in ("path", "estimates")}
        if isinstance(written, dict)
        else {}
    )
    path = beside(spec.path, study.origin.file)
    key = path, repr(to_python(own))
    if key not in study.origin.records:
        if not os.path.exists(path):  # noqa: PTH110 (this one never raises)
            raise InputError(
                *study.errors,
                Problem(
                    f"there is nothing at '{path}'", "Paths start from the study's folder.", place
                ),
            )
        try:
            study.origin.records[key] = assess(path, None, own, {}, in_study=True)[0]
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
        place, known = place_of(kind), assessment.groups if assessment else {}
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
            update["failure_rate"] = 1 / group.mut[mut if group.sums.failures or mut else 1]
            if not group.sums.failures:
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
            drawn = posterior(group.uptime, group.downtime, group.sums.failures, shares)
            update = {key: drawn[key == "mttr"] for key in update}
        filled[name] = spec.model_copy(update=update)
    return filled
