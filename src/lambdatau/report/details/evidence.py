"""The tables of the records and fits behind a study."""

import math
from collections.abc import Iterable, Iterator, Sequence

from lambdatau.formats.files import where
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.exhibits import ColumnReaders, Exhibit, Table, table_of
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.log import when
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.evidence import AtTheLimits, Evidence, FittedLaw
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.rates import confidence_of

_MOST_ROWS, _MOST_PLOTTED = 2000, 8
_RATES = {
    "Component": "component",
    "Type": "type",
    "Units": "units",
    "Failures": "failures",
    "Uptime (h)": "uptime",
    "Downtime (h)": "downtime",
    "MTBF used": "mtbf",
    "MTTR used": "mttr",
    "MUT low": "mut_low",
    "MUT high": "mut_high",
    "MDT low": "mdt_low",
    "MDT high": "mdt_high",
}
_PRIORS = {
    "Component": "component",
    "Prior (/h)": "prior",
    "Worth (failures)": "weight",
    "Observed (/h)": "observed",
    "Updated (/h)": "updated",
    "Low": "low",
    "High": "high",
}


def evidence_exhibits(study: LoadedStudy, found: Evidence) -> Iterator[Exhibit]:
    confidence = f"{100 * confidence_of(study.records):g} %"
    moved = [a for a in found.limits.values() if len({a.conservative, a.point, a.optimistic}) > 1]
    columns: ColumnReaders[AtTheLimits] = {
        "Measure": lambda each: heading(study, each._address),
        "Conservative": "conservative",
        "Point estimates": "point",
        "Optimistic": "optimistic",
    }
    note = (
        f"Every MUT and MDT at one end of its {confidence} limits at once, which is wider than "
        f"{confidence} for the whole. Each column has the worse or the better result. "
        "A protection is that of the stock which the point estimates call for."
    )
    yield table_of("At the limits of the records", moved, columns, note)
    note = f"{confidence} limits."
    if isinstance(study.records, LogAssessment):
        reduction = study.records.reduction
        period = f"From {when(reduction.start)} to {when(reduction.end)} UTC"
        note = f"{period}; {len(reduction.screened)} screened; {note}"
    yield table_of("Rates from records", found.components, _RATES, note, defines=1)
    note = (
        "By Bayes' rule, from a gamma prior. The updated rate is the mean, "
        f"with {confidence} limits."
    )
    yield table_of("Handbook rates, updated", found.priors, _PRIORS, note)
    yield from _fits(found.fits, confidence) if found.fits else ()
    if records := study.records:
        types = dict.fromkeys(spec.from_records for spec in study.system_model.specs.values())
        yield _failures([records.groups[each] for each in types if each], study.files)


def _fits(fits: Sequence[FittedLaw], confidence: str) -> Iterator[Exhibit]:
    from lambdatau.report.life_plots import probability_plot

    columns: ColumnReaders[FittedLaw] = {
        "Component": lambda each: f"{each.component} {each.of}",
        "Distribution": "distribution",
        "Parameters": lambda each: ", ".join(
            f"{k} {shown(v, 4)}" for k, v in each.parameters.items()
        ),
        "Ended": "failures",
        "Times": "_fit.lives.size",
        "Mean (h)": "mean",
        "Low": "_fit.mean.low",
        "High": "_fit.mean.high",
        "Test of fit: p": lambda each: each.test_of_fit.p_value if each.test_of_fit else None,
    }
    note = (
        f"Maximum likelihood, in hours, with {confidence} limits. "
        "Times that have not ended are censored."
    )
    yield table_of("Fitted distributions", fits, columns, note)
    for fit, name in [*{each._fit: each._name for each in fits}.items()][:_MOST_PLOTTED]:
        for plot in probability_plot(fit, fit.lives, "Hours", 150, with_limits=False):
            yield plot._replace(title=f"The {name}")


def _failures(groups: Iterable[Totals], files: Iterable[str]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for unit, history in (each for g in groups if isinstance(g, Group) for each in g.members):
        for each in history.failures:
            hours = "" if math.isnan(each.repair_hours) else each.repair_hours
            rows.append(
                (str(unit), when(each.time), each.description, hours, where(each.place, files))
            )
    note = f"The first {_MOST_ROWS:,} of {len(rows):,}." if rows[_MOST_ROWS:] else ""
    columns = "Unit", "Time (UTC)", "Description", "Downtime (h)", "Row"
    return Table("The failures behind the rates", columns, rows[:_MOST_ROWS], note, 0, True)
