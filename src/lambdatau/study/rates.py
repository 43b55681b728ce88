"""Gives components their rates and distributions from maintenance records and tables of lives."""

import math
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lambdatau.errors import Assumption, InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.distributions import FittedSpec, PriorSpec
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import place_at, to_python
from lambdatau.model.distributions import Life
from lambdatau.model.number_format import shown
from lambdatau.solvers.field_data.assessment import Assessment, LogAssessment
from lambdatau.solvers.field_data.bayes import RateBelief
from lambdatau.solvers.field_data.groups import Totals
from lambdatau.solvers.field_data.statistics import posterior

if TYPE_CHECKING:
    from lambdatau.study.fitted import Fitted
    from lambdatau.study.study_model import StudyModel

FITTED = "fitted_life", "fitted_repair"
# The end of its limits that a time up takes, and that a time down takes: 1 is low and 2 is high.
_ENDS = {"point": (0, 0), "conservative": (1, 2), "optimistic": (2, 1)}


def read_records(study: "StudyModel") -> Assessment | None:
    """Read once, however often the study is changed."""
    from lambdatau.formats.field_data.reader import assess

    if not (spec := study.settings.records):
        return None
    place, written = place_of(spec.path), study.raw_study["records"]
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


def with_rates(study: "StudyModel", specs: dict[str, ComponentSpec]) -> dict[str, ComponentSpec]:
    """A rate or repair time that is written outranks the records'."""
    filled = dict(specs)
    study.warnings += study.records.warnings if study.records else []
    for name, spec in specs.items():
        place = place_of(spec.from_records) or place_of(name)
        try:
            if spec.from_records is not None:
                filled[name] = _with_records(study, name, spec)
            if spec.fitted_life or spec.fitted_repair:
                filled[name] = _with_fits(study, name, filled[name])
        except (InputError, FieldError) as error:
            study.errors += [each._replace(place=each.place or place) for each in error.problems]
    return filled


def confidence_of(study: "StudyModel") -> float:
    return study.records.terms.confidence if study.records else 0.9


def _estimates(study: "StudyModel") -> str:
    return study.settings.records.estimates if study.settings.records else "point"


def _group(study: "StudyModel", kind: str) -> Totals:
    known = study.records.groups if study.records else {}
    if kind not in known or not known[kind].uptime:
        remedy = did_you_mean(
            kind, known.keys() - {kind}, "Give 'records', holding uptime of that type."
        )
        raise FieldError(f"there are no records of '{kind}'", remedy)
    return known[kind]


def _with_records(study: "StudyModel", name: str, spec: ComponentSpec) -> ComponentSpec:
    assert spec.from_records is not None
    group, place = _group(study, spec.from_records), place_of(spec.from_records)
    given, (mut, mdt), failures = (
        spec.model_fields_set,
        _ENDS[_estimates(study)],
        group.sums.failures,
    )
    shares, update = study.scope.shares.get(str(spec.from_records)), {}
    drawn = posterior(group.uptime, group.downtime, failures, shares) if shares else None
    if not given & {"mtbf", "failure_rate"}:
        _check_group(study, spec, group, place)
    if spec.prior:
        prior, tail = prior_of(spec.prior), (1 - confidence_of(study)) / 2
        belief = prior.updated(failures, group.uptime)
        share = shares[0] if shares else (None, 1 - tail, tail)[mut]
        update["failure_rate"] = belief.mean if share is None else belief.quantile(share)
        if (chance := prior.chance_of(failures, group.uptime)) < 0.025:
            message = (
                f"the prior of '{name}' expects {shown(prior.mean * group.uptime, 3)} failures, "
                f"but the records have {failures:,} (p = {2 * chance:.2g})"
            )
            remedy = (
                "They conflict, so a rate between them may suit neither. Widen the prior, "
                "or remove it."
            )
            study.warnings.append(Assumption(message, remedy, place))
    elif not given & {"mtbf", "failure_rate", "fitted_life"}:
        update["failure_rate"] = drawn[0] if drawn else 1 / group.mut[mut if failures or mut else 1]
        if not failures:
            message = f"{group.title} has not failed, so '{name}' takes the lower limit of its MUT"
            study.warnings.append(Problem(message, "That is pessimistic.", place))
    if not given & {"mttr", "repair_rate", "repair_time", "fitted_repair"}:
        if math.isnan(group.mdt[mdt]):
            why = (
                "the records have no downtimes, so they"
                if failures
                else f"{group.title} has not failed, so its records"
            )
            raise FieldError(f"{why} give no repair time", "Add 'mttr'.")
        update["mttr"] = drawn[1] if drawn else group.mdt[mdt]
    return spec.model_copy(update=update)


def prior_of(spec: PriorSpec) -> RateBelief:
    rate = 1 / spec.mtbf if spec.mtbf else spec.failure_rate
    assert rate
    return RateBelief.of(rate, spec.error_factor, spec.failures)


def _check_group(
    study: "StudyModel", spec: ComponentSpec, group: Totals, place: Place | None
) -> None:
    from lambdatau.formats.field_data.assumptions import too_few_named

    assessment = study.records
    assert assessment
    study.warnings += [Assumption(*each[:2], place) for each in assessment.cautions[group.name]]
    log = assessment.log if isinstance(assessment, LogAssessment) else None
    named, warned = group.sums.units, (group.specified.installed or 0) > group.sums.units
    if (
        log
        and log.of_outages
        and not log.lists_all_units
        and (spec.count or 0) > named
        and not warned
    ):
        study.warnings.append(too_few_named(group.name, spec.count or 0, named, True, place))


def fit_name(spec: ComponentSpec, key: str) -> str:
    """Components whose fits have one name rest on the same data, and so share their draws."""
    fitted: FittedSpec = getattr(spec, key)
    what = "life" if key == "fitted_life" else "repair time"
    source = (
        f"in {' '.join([fitted.path, *filter(None, [fitted.sheet]), *fitted.where])}"
        if fitted.path
        else f"of {spec.from_records}"
    )
    return f"fitted {what} {source}"


def fit_of(study: "StudyModel", spec: ComponentSpec, key: str) -> "Fitted":
    """Fitted once, however often the study is changed."""
    from lambdatau.study.fitted import Fitted

    fitted: FittedSpec = getattr(spec, key)
    path = fitted.path and beside(fitted.path, study.origin.file)
    group = None if path else _group(study, spec.from_records or "")
    how = repr([each for each in fitted if each[0] not in ("factor", "estimates")])
    identity = key, path or group, how, confidence_of(study)
    if identity not in study.origin.fits:
        study.origin.fits[identity] = (
            Fitted.to_records(fitted, group, confidence_of(study), repair=key == "fitted_repair")
            if group
            else Fitted.to_table(fitted, path or "", confidence_of(study))
        )
    return study.origin.fits[identity]


def _with_fits(study: "StudyModel", name: str, spec: ComponentSpec) -> ComponentSpec:
    laws: list[Life | None] = []
    for side, key in enumerate(FITTED):
        if (fitted := getattr(spec, key)) is None:
            laws.append(None)
            continue
        shares = study.scope.shares.get(fit_name(spec, key))
        end = _ENDS[fitted.estimates or _estimates(study)][side]
        laws.append(fit_of(study, spec, key).law(fitted.factor, end, shares[0] if shares else None))
    filled = spec.with_fits(*laws)
    for key in (key for key in FITTED if getattr(spec, key) and not study.scope.shares):
        found, time = fit_of(study, spec, key), study.settings.mission_time
        uses_mean = key == "fitted_repair" or time is None or filled.build().repair is not None
        place = place_at(study.raw_study, ["components", name, key], key=True)
        study.warnings += [each._replace(place=each.place or place) for each in found.reading]
        study.warnings += _about(
            fit_name(spec, key), found.cautions(time, uses_mean=uses_mean), place
        )
    return filled


def _about(name: str, cautions: Iterable[Problem], place: Place | None) -> list[Problem]:
    return [each._replace(message=f"{name}: {each.message}", place=place) for each in cautions]
