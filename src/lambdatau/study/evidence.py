"""Gathers the records and fits behind a study, and how far they could move its results."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from lambdatau.analyses.base import Address
from lambdatau.formats.yaml.nodes import Text
from lambdatau.results.base import Result
from lambdatau.study.decisions.choosing import HIGHER_IS_BETTER
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.loading.rates import FITTED, confidence_of, fit_name, prior_of
from lambdatau.study.study_run import StudyRun

if TYPE_CHECKING:
    from lambdatau.solvers.life_data.fitting import Fit
    from lambdatau.solvers.life_data.goodness import FitTest

_DIRECTED = (
    "gates",
    "blocks",
    "functions",
    "facilities",
    "hazards",
)  # whose measures have a worse end
_SIDES = "conservative", "point", "optimistic"


class RecordedRates(Result):
    """The sums of a `type` in the records, the times that a `component` uses, and their limits."""

    component: str
    type: str
    units: int
    failures: int
    uptime: float
    downtime: float
    mtbf: float
    mttr: float
    mut_low: float
    mut_high: float
    mdt_low: float
    mdt_high: float


class UpdatedRate(Result):
    """A handbook's `prior` rate, worth `weight` failures, and the mean that Bayes' rule makes
    of it.
    """

    component: str
    prior: float
    weight: float
    observed: float
    updated: float
    low: float
    high: float


class FittedLaw(Result):
    """The distribution that is fitted to a component's life or repair time, as `of` says."""

    component: str
    of: str
    distribution: str
    parameters: Mapping[str, float]
    limits: Mapping[str, Sequence[float]]
    mean: float
    failures: int
    test_of_fit: "FitTest | None"
    _fit: "Fit"
    _name: str  # the same for all that rest on the same data


class AtTheLimits(Result):
    """A measure with every estimate at its worse limit, at its value, and at its better limit."""

    conservative: float
    point: float
    optimistic: float
    _address: Address


class Evidence(Result):
    """The data behind a study. `limits` is by "name.measure"."""

    components: Sequence[RecordedRates]
    priors: Sequence[UpdatedRate]
    fits: Sequence[FittedLaw]
    limits: Mapping[str, AtTheLimits]


def evidence(run: StudyRun) -> Evidence:
    study, rates, priors = run.study, [], []
    known, tail = (
        study.records.groups if study.records else {},
        (1 - confidence_of(study.records)) / 2,
    )
    for name, spec in study.system_model.specs.items():
        if not spec.from_records:
            continue
        group, component = known[spec.from_records], spec.build()
        mtbf, mttr = (
            each.mean if each else math.inf for each in (component.life, component.repair)
        )
        rates.append(
            RecordedRates(name, group.name, *group.sums, mtbf, mttr, *group.mut[1:], *group.mdt[1:])
        )
        if spec.prior:
            prior, failures = prior_of(spec.prior), group.sums.failures
            after, observed = prior.updated(failures, group.uptime), failures / group.uptime
            ends = after.quantile(tail), after.quantile(1 - tail)
            priors.append(
                UpdatedRate(name, prior.mean, prior.failures, observed, after.mean, *ends)
            )
    return Evidence(rates, priors, [*_fits(study)], _at_the_limits(run))


def _fits(study: LoadedStudy) -> Iterator[FittedLaw]:
    for name, spec in study.system_model.specs.items():
        for key in (key for key in FITTED if getattr(spec, key)):
            found = study.data.fit(spec, key)
            fit = found.fit
            yield FittedLaw(
                name,
                key.removeprefix("fitted_"),
                fit.distribution,
                fit.parameters,
                {**fit.parameter_limits, "mean": fit.mean[1:]},
                fit.mean.value,
                fit.failures,
                found.test,
                fit,
                fit_name(spec, key),
            )


def _at_the_limits(run: StudyRun) -> dict[str, AtTheLimits]:
    study = run.study
    addresses = [
        (str(each.name), key)
        for each in study.reported()
        if each.name in study.detailed
        for key in each.reported_measures(run)
    ]
    paths = ["records.estimates"] if study.records else []
    paths += [
        f"components.{name}.{key}.estimates"
        for name, spec in study.system_model.specs.items()
        for key in FITTED
        if getattr(spec, key)
    ]
    sides = [run.of(varied(study, [(Text(path), Text(side)) for path in paths])) for side in _SIDES]
    values = {}
    for name, key in addresses:
        analysis = study.analyses[name]
        row = [analysis.at_other_rates(key, sides[1], side) for side in sides]
        if analysis.section in _DIRECTED:
            # Longer repairs can make outages rarer, and more failures can make them shorter.
            worst, *_, best = sorted(row, reverse=key not in HIGHER_IS_BETTER)
            row = [worst, row[1], best]
        values[f"{name}.{key}"] = AtTheLimits(row[0], row[1], row[2], (name, key))
    return values
