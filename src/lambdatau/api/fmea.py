"""Failure mode analysis of a sheet or a study."""

import os
from collections.abc import Callable
from typing import Unpack

from lambdatau.analyses.fmea.comparison import Comparison, unlike_severities
from lambdatau.analyses.fmea.derived import derived_sheet
from lambdatau.analyses.fmea.effects import Effects
from lambdatau.analyses.fmea.results import FmeaResult
from lambdatau.analyses.fmea.sheet import SheetAnalysis
from lambdatau.analyses.run import Options
from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report
from lambdatau.api.study import Study
from lambdatau.api.tables import TableKeywords, TableSource, table_file, table_options
from lambdatau.errors import InputError, Problem
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.fmea.priorities import read_priorities
from lambdatau.formats.fmea.reader import read_sheet
from lambdatau.formats.registry import STUDY, format_of
from lambdatau.report.document import Document
from lambdatau.report.fmea import fmea_document
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.opening import read_study
from lambdatau.study.study_run import StudyRun


def names_a_study(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and format_of(os.fspath(source)) is STUDY


def _loaded(source: object) -> LoadedStudy:
    if isinstance(source, Study):
        return source._study
    if not isinstance(source, str | os.PathLike) or not names_a_study(source):
        remedy = "Give a YAML file. To use an Open-PSA file, name it under a study's 'include'."
        raise InputError(Problem("a sheet can be checked only against a study", remedy))
    return read_study(os.fspath(source))


def _from_logic(
    study: LoadedStudy,
    warnings: list[Problem],
    work: Callable[[Effects, dict[str, str]], FmeaResult],
) -> FmeaResult:
    """`work` gets the effects of every event, and the description of every gate."""
    logic = {str(name): each.spec for name, each in study.analyses.items() if each.is_gate}
    run = StudyRun(study, DiagramCache(), Options())

    def whole() -> FmeaResult:
        effects = Effects(run, {name: spec.severity for name, spec in logic.items()})
        warnings.extend(
            Problem(each, "The effects and single points are still exact.")
            for each in sorted(effects.caveats)
        )
        return work(effects, {name: spec.description for name, spec in logic.items()})

    warnings += study.warnings
    return run.diagram_cache.supervisor.run("The failure modes", whole)


@checked
def fmea(
    source: TableSource,
    *,
    time: float | None = None,
    against: object = None,
    priorities: FilePath | None = None,
    settings_file: FilePath | None = None,
    **table: Unpack[TableKeywords],
) -> Report:
    """Analyses an FMEA, FMECA or FMEDA sheet, or derives one from a study, as `lambdatau fmea`
    does.

    Parameters:
        source: a sheet's file or a DataFrame; or a `Study` or its file.
        time: in hours, the operating time of rows that give none, and the lifetime for a PMHF.
        against: a `Study` or its file, whose trees the sheet is checked against.
        priorities: a table of action priorities, in place of that of AIAG-VDA.
        settings_file, and the further keywords: how the sheet is read, as for `fit_lives`.

    The result has `rows`, `findings`, `item_criticality`, `iec_61508` and `iso_26262`.

    >>> import pandas
    >>> sheet = {"Item": ["valve"], "Failure mode": ["stuck"], "S": [9], "O": [6], "D": [1]}
    >>> [(row.rpn, row.action_priority) for row in fmea(pandas.DataFrame(sheet)).rows]
    [(54, 'H')]
    """
    Request(time=time).check()
    warnings, title = list[Problem](), ""
    if isinstance(source, Study) or names_a_study(source):
        if against is not None or priorities or settings_file or any(table.values()):
            remedy = "Give the sheet first, and the study as what it is checked against."
            raise InputError(Problem("options for a sheet are given with a study", remedy))
        study = _loaded(source)
        hours, name, files = (
            study.settings.mission_time if time is None else time,
            study.title,
            dict(study.files),
        )
        result = _from_logic(
            study, warnings, lambda effects, _: derived_sheet(study.system_model, effects, hours)
        )
    else:
        with table_file(source) as path, noting() as files:
            sheet = read_sheet(path, table_options(settings_file, table, warnings))
            analysis = SheetAnalysis(
                sheet, time, read_priorities(os.fspath(priorities)) if priorities else None
            )
        own, name = analysis.result(), short_name(path)
        warnings += [*sheet.warnings, *analysis.warnings]
        stored = [each for each in own.findings if each.kind == "stored"]
        warnings += (
            Problem(f"for '{each.item}', {each.message}", "The latter is used.", each._place)
            for each in stored
        )
        result = own = own._with(findings=[*unlike_severities(sheet.rows), *own.findings])
        if against is not None:
            study = _loaded(against)
            title, files = study.title, files | dict(study.files)
            result = _from_logic(
                study, warnings, lambda *known: Comparison(study.system_model, *known).compared(own)
            )

    def document() -> Document:
        terms = [] if time is None else [("Time", f"{time:g} h")]
        return fmea_document(name, result, title)._replace(inputs=files, terms=terms)

    return Report(result, warnings, document, "rows")
