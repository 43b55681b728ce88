"""How measures vary with their inputs: uncertainty, sweeps and sensitivity."""

import math
from collections.abc import Iterator, Mapping

from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.model.number_format import shown_ends
from lambdatau.report.exhibits import Bars, ColumnReaders, Exhibit, Note, Plot, Table, table_of
from lambdatau.report.spread import spread_pictures, spread_table
from lambdatau.results.measure import standing
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.decisions.sweeps import SweepResult
from lambdatau.study.decisions.uncertainty import RequirementChance, Uncertainty
from lambdatau.study.inputs import as_written, numbers_of
from lambdatau.study.loading.loaded_study import LoadedStudy

_CHARTED = 20


def uncertainty_exhibits(study: LoadedStudy, found: Uncertainty) -> Iterator[Exhibit]:
    headings = (heading(study, address) for address in found._addresses)
    yield spread_table(dict(zip(headings, found.measures.values(), strict=True)))
    columns: ColumnReaders[RequirementChance] = {
        "Requirement": "text",
        "Chance that it holds": "chance",
        "Its standard error": lambda each: float(f"{each.standard_error:.1g}"),
        "Undecided": lambda each: each.undecided or "",
    }
    yield table_of("Requirements", found.requirements, columns, "Sampled.")
    if found._method != "exact":
        yield Note(f"Within each sample, some figures are {found._method}.")
    for name, spread in found.measures.items():
        yield from spread_pictures(name, spread)


def sweep_exhibits(study: LoadedStudy, sweeps: Mapping[str, SweepResult]) -> Iterator[Exhibit]:
    for name, sweep in sweeps.items():
        spec, note = sweep._spec, standing(sweep.method)
        unit = unit_of(spec.quantities()[0].dimension)
        axis = f"{sweep.vary} ({unit})" if unit else sweep.vary
        headings = (heading(study, address) for address in sweep._addresses)
        series = dict(zip(headings, sweep.measures.values(), strict=True))
        note = f"{spec.description.rstrip('.')}. {note}" if spec.description else note
        yield Plot(name, axis, sweep.values, series, note, spec.logarithmic)
        values = (str(each).lower() if isinstance(each, bool) else each for each in sweep.values)
        intervals = {
            f"Interval of {key}": [" to ".join(shown_ends(each, 4)) if each else "" for each in own]
            for key, own in (sweep.bounds or {}).items()
        }
        rows = [*zip(values, *series.values(), *intervals.values(), strict=True)]
        yield Table(f"Sweep {name}", [axis, *series, *intervals], rows, note, brief=12, folded=True)


def sensitivity_exhibits(
    study: LoadedStudy, found: Mapping[str, Mapping[str, float]]
) -> Iterator[Exhibit]:
    inputs = numbers_of(study)
    note = (
        "Approximate: by central differences. Undefined where the measure is 0, jumps or turns a "
        "corner, "
        "or a simulation is too uncertain. Inputs of no effect are left out."
    )
    for measure, elasticities in found.items():
        title = f"Elasticities of {measure}"
        moving = [(path, value) for path, value in elasticities.items() if value]
        if bars := [(path, value) for path, value in moving[:_CHARTED] if not math.isnan(value)]:
            names, series = (
                [p.split(".", 1)[-1] for p, _ in bars],
                {"Elasticity": [v for _, v in bars]},
            )
            undefined = [path.split(".", 1)[-1] for path, value in moving if math.isnan(value)]
            listed = ", ".join(undefined[:_CHARTED]) + (
                ", and more" if undefined[_CHARTED:] else ""
            )
            remark = f"{note} Undefined here: {listed}; try a sweep." if undefined else note
            yield Bars(title, names, series, "Per cent, for 1 % more of the input", remark)
        rows = [(path, as_written(inputs[path]), value) for path, value in moving]
        yield Table(title, ("Input", "Value", "Elasticity"), rows, note, brief=8, folded=True)
