"""Finds what is wrong with model files, without analysing them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from lambdatau.api.fault_tree import FaultTree
from lambdatau.api.loading import is_study, only_study
from lambdatau.errors import InputError, Problem, gravest_first, place_of
from lambdatau.formats.files import noting
from lambdatau.model.evaluation import DEFAULT_TIME, Evaluation
from lambdatau.model.exhibits import Table
from lambdatau.model.sequences import Walker
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Fact, Section
from lambdatau.trees.substitutions import events_in

_Found = tuple[dict[str, int], Sequence[Problem]]  # counts and warnings


def check(paths: Sequence[str], values: Mapping[str, str]) -> tuple[Document, Sequence[Problem]]:
    """The report, and the errors in it."""
    errors: Sequence[Problem] = ()
    digests: dict[str, str] = {}
    try:
        with noting(digests):
            counts, warnings = _checker(paths, values)(paths)
    except InputError as error:
        counts, warnings, errors = {}, (), error.problems
    counts |= {"Errors": len(errors), "Warnings": len(warnings)}
    rows = [(str(error.place or ""), error.message, error.remedy) for error in errors]
    section = Section(
        ", ".join(paths),
        facts=[Fact(name, count) for name, count in counts.items()],
        blocks=[Table("Errors", ("Place", "Error", "Remedy"), rows, brief=0)],
    )
    data = {"ok": not errors, "errors": [problem_data(error) for error in errors]}
    title = "The model has errors" if errors else "The model has no errors"
    return Document(title, [section], data, warnings, digests), errors


def _check_tree(paths: Sequence[str]) -> _Found:
    model = FaultTree._read(paths)._model
    Evaluation(model, model.mission_time or DEFAULT_TIME).chances(model.events)
    walker = Walker(model, {}, model.mission_time or DEFAULT_TIME)
    for initiator in model.context.initiators:
        walker.terms(walker.paths(initiator))
    used = set(model.under([*model.tops, *events_in(model.context.substitutions)]))
    # A file of data alone is checked for its own sake.
    unused = [
        Problem(f"no gate uses '{name}'", "It has no effect on the results.", event.place)
        for events in (model.events, model.houses)
        for name, event in events.items()
        if name not in used and model.gates and not model.context.trees
    ]
    counts = {
        "Top gates": len(model.tops),
        "Gates": len(model.gates),
        "Basic events": len(model.events),
        "House events": len(model.houses),
    }
    return counts, gravest_first([*model.warnings, *unused])


def _check_study(paths: Sequence[str], values: Mapping[str, str]) -> _Found:
    from lambdatau.study.changes import setting
    from lambdatau.study.description import SECTIONS, Description

    changes = [setting(f"{path}={value}") for path, value in values.items()]
    study = Description.read(only_study(paths), changes)
    unused = [
        Problem(
            f"nothing uses '{unit}'",
            "It has no effect on the results.",
            place_of(name),
        )
        for unit, name in study.plant.spec_of.items()
        if unit not in study.used and study.subjects
    ]
    counts = {key.capitalize(): len(study.draft[key]) for key in SECTIONS if study.draft.get(key)}
    return counts, gravest_first([*study.warnings, *unused])


def _check_parts(paths: Sequence[str]) -> _Found:
    from lambdatau.formats.tables.parts import read_parts

    tables = [read_parts(path) for path in paths]
    return {"Parts": sum(len(parts) for parts, _ in tables)}, [
        w for _, each in tables for w in each
    ]


def _check_records(paths: Sequence[str]) -> _Found:
    from lambdatau.api.records import assess_records

    reports = [assess_records(path) for path in paths]
    units = sum(len(report._assessment.log.units) for report in reports)
    return {"Units": units}, [each for report in reports for each in report.warnings]


def _check_markov(paths: Sequence[str], values: Mapping[str, str]) -> _Found:
    from lambdatau.api.markov import open_model

    models = [open_model(path, values) for path in paths]
    return {"States": sum(m.chain.census.states for m in models)}, [
        w for m in models for w in m.warnings
    ]


def _check_lives(paths: Sequence[str]) -> _Found:
    from lambdatau.formats.tables.lives import read_lives

    return {}, [each for path in paths for each in read_lives(path, None)[2]]


def _checker(paths: Sequence[str], values: Mapping[str, str]) -> Callable[[Sequence[str]], _Found]:
    """Tables are told apart by their headings."""
    from lambdatau.formats.records.cards import is_deck
    from lambdatau.formats.records.layouts import LAYOUTS
    from lambdatau.formats.tables import lives, parts, sheet

    if any(map(is_study, paths)):
        return partial(_check_study, values=values)
    if paths[0].lower().endswith((".ast", ".mod")):
        return partial(_check_markov, values=values)
    if values:
        raise InputError(Problem("--set is for a study or a Markov model", "Leave it out."))
    if Path(paths[0]).is_dir() or is_deck(paths[0]):
        return _check_records
    if not paths[0].lower().endswith((".csv", ".tsv", ".txt", *sheet.WORKBOOK_ENDINGS)):
        return _check_tree
    grids = sheet.grids_of(paths[0], [])
    if any(sheet.fits(grids, LAYOUTS[kind]) for kind in ("status", "failures", "outages")):
        return _check_records
    return (
        _check_lives
        if sheet.fits(grids, lives.LAYOUT) and not sheet.fits(grids, parts.LAYOUT)
        else _check_parts
    )
