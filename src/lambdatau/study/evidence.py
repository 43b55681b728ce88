"""Shows the records and fits behind a study, and how far they could move its results."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from lambdatau.analyses.base import Details
from lambdatau.formats.files import where
from lambdatau.formats.yaml.nodes import Text
from lambdatau.model.exhibits import Cell, Exhibit, Table, records, shown
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.log import when
from lambdatau.study.decisions.choosing import HIGHER_IS_BETTER, heading
from lambdatau.study.rates import FITTED, confidence_of, fit_name, fit_of, prior_of

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel
    from lambdatau.study.study_run import StudyRun

_MOST_ROWS, _MOST_PLOTTED = 2000, 8
_DIRECTED = (
    "gates",
    "blocks",
    "functions",
    "facilities",
    "hazards",
)  # whose measures have a worse end
_SIDES = "conservative", "point", "optimistic"


def evidence(run: "StudyRun") -> Details:
    study = run.study
    known = study.records.groups if study.records else {}
    groups = {
        name: known[s.from_records]
        for name, s in study.system_model.specs.items()
        if s.from_records
    }
    confidence = f"{100 * confidence_of(study):g} %"
    rates, priors = _rates(study, groups, confidence), _priors(study, groups, confidence)
    limits, ends = _at_the_limits(run, confidence)
    fits, fit_data = _fits(study, confidence)
    keys = "units", "failures", "uptime", "downtime", "mtbf", "mttr"
    data = {
        "components": records(
            rates, "component", "type", *keys, "mut_low", "mut_high", "mdt_low", "mdt_high"
        ),
        "priors": records(
            priors, "component", "prior", "weight", "observed", "updated", "low", "high"
        ),
        "fits": fit_data,
        "limits": ends,
    }
    behind = _failures(dict.fromkeys(groups.values()), study.files)
    return Details([limits, rates, priors, *fits, behind], {"records": data})


def _rates(study: "StudyModel", groups: Mapping[str, Totals], confidence: str) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for name, group in groups.items():
        component = study.system_model.specs[name].build()
        used = (each.mean if each else math.inf for each in (component.life, component.repair))
        rows.append((name, group.name, *group.sums, *used, *group.mut[1:], *group.mdt[1:]))
    note = f"{confidence} limits."
    if isinstance(study.records, LogAssessment):
        reduction = study.records.reduction
        period = f"From {when(reduction.start)} to {when(reduction.end)} UTC"
        note = f"{period}; {len(reduction.screened)} screened; {note}"
    sums = "Component", "Type", "Units", "Failures", "Uptime (h)", "Downtime (h)"
    columns = *sums, "MTBF used", "MTTR used", "MUT low", "MUT high", "MDT low", "MDT high"
    return Table("Rates from records", columns, rows, note, defines=1)


def _priors(study: "StudyModel", groups: Mapping[str, Totals], confidence: str) -> Table:
    rows, tail = [], (1 - confidence_of(study)) / 2
    for name, group in groups.items():
        if spec := study.system_model.specs[name].prior:
            prior, failures = prior_of(spec), group.sums.failures
            after = prior.updated(failures, group.uptime)
            ends = after.quantile(tail), after.quantile(1 - tail)
            rows.append(
                (name, prior.mean, prior.failures, failures / group.uptime, after.mean, *ends)
            )
    columns = (
        "Component",
        "Prior (/h)",
        "Worth (failures)",
        "Observed (/h)",
        "Updated (/h)",
        "Low",
        "High",
    )
    note = (
        "By Bayes' rule, from a gamma prior. The updated rate is the mean, "
        f"with {confidence} limits."
    )
    return Table("Handbook rates, updated", columns, rows, note)


def _fits(study: "StudyModel", confidence: str) -> tuple[list[Exhibit], list[dict[str, object]]]:
    used = [
        (name, spec, key)
        for name, spec in study.system_model.specs.items()
        for key in FITTED
        if getattr(spec, key)
    ]
    if not used:
        return [], []
    from lambdatau.solvers.life_data import engine, plots
    from lambdatau.solvers.life_data.data import NoFit

    rows, data, distinct = [], list[dict[str, object]](), {}
    for name, spec, key in used:
        found, what = fit_of(study, spec, key), key.removeprefix("fitted_")
        fit, chance = found.fit, found.test.p_value if found.test else None
        values = ", ".join(f"{each} {shown(value, 4)}" for each, value in fit.parameters.items())
        rows.append(
            (
                f"{name} {what}",
                fit.distribution,
                values,
                fit.failures,
                fit.lives.size,
                *fit.mean,
                chance,
            )
        )
        distinct[fit] = fit_name(spec, key)
        data.append(
            {
                "component": name,
                "of": what,
                "distribution": fit.distribution,
                "parameters": fit.parameters,
                "limits": {**fit.parameter_limits, "mean": fit.mean[1:]},
                "mean": fit.mean.value,
                "failures": fit.failures,
                "test_of_fit": found.test and found.test._asdict(),
            }
        )
    columns = (
        "Component",
        "Distribution",
        "Parameters",
        "Ended",
        "Times",
        "Mean (h)",
        "Low",
        "High",
        "Test of fit: p",
    )
    note = (
        f"Maximum likelihood, in hours, with {confidence} limits. "
        "Times that have not ended are censored."
    )
    exhibits: list[Exhibit] = [Table("Fitted distributions", columns, rows, note)]
    for fit, title in [*distinct.items()][:_MOST_PLOTTED]:
        with suppress(NoFit):
            if points := plots.plotting_positions(
                engine.survival_steps(fit.lives, fit.confidence), 150
            ):
                plot = plots.probability_plot(fit, points, "Hours", with_limits=False)
                exhibits.append(plot._replace(title=f"The {title}"))
    return exhibits, data


def _at_the_limits(run: "StudyRun", confidence: str) -> tuple[Table, dict[str, object]]:
    study = run.study
    addresses = [
        (str(each.name), key)
        for each in study.reported()
        if study.in_detail(each.name)
        for key in each.reported_measures()
    ]
    paths = ["records.estimates"] if study.records else []
    paths += [
        f"components.{name}.{key}.estimates"
        for name, spec in study.system_model.specs.items()
        for key in FITTED
        if getattr(spec, key)
    ]
    sides = [run.of(study.varied([(Text(path), Text(side)) for path in paths])) for side in _SIDES]
    values = {}
    for name, key in addresses:
        analysis = study.analyses[name]
        row = [analysis.at_other_rates(key, sides[1], side) for side in sides]
        if analysis.section in _DIRECTED:
            # Longer repairs can make outages rarer, and more failures can make them shorter.
            worst, *_, best = sorted(row, reverse=key not in HIGHER_IS_BETTER)
            row = [worst, row[1], best]
        values[name, key] = row
    table = Table(
        "At the limits of the records",
        ("Measure", "Conservative", "Point estimates", "Optimistic"),
        [(heading(study, each), *row) for each, row in values.items() if len({*row}) > 1],
        f"Every MUT and MDT at one end of its {confidence} limits "
        f"at once, which is wider than {confidence} for the whole. "
        "Each column has the worse or the better result. "
        "A protection is that of the stock which the point estimates call for.",
    )
    return table, {
        ".".join(each): dict(zip(_SIDES, row, strict=True)) for each, row in values.items()
    }


def _failures(groups: Iterable[Totals], files: Iterable[str]) -> Table:
    def rows() -> Iterator[tuple[Cell, ...]]:
        for unit, history in (each for g in groups if isinstance(g, Group) for each in g.members):
            for each in history.failures:
                hours = "" if math.isnan(each.repair_hours) else each.repair_hours
                yield str(unit), when(each.time), each.description, hours, where(each.place, files)

    listed = list(rows())
    note = f"The first {_MOST_ROWS:,} of {len(listed):,}." if listed[_MOST_ROWS:] else ""
    columns = "Unit", "Time (UTC)", "Description", "Downtime (h)", "Row"
    return Table("The failures behind the rates", columns, listed[:_MOST_ROWS], note, 0, True)
