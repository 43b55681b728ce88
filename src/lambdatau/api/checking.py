"""Finds what is wrong with model files, without analysing them."""

from collections.abc import Sequence

from lambdatau.api.fault_tree import FaultTree
from lambdatau.api.loading import is_study, only_study
from lambdatau.errors import InputError, Problem, in_file_order
from lambdatau.model.evaluation import DEFAULT_TIME, Evaluation
from lambdatau.model.exhibits import Table
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Fact, Section


def check(paths: Sequence[str]) -> tuple[Document, Sequence[Problem]]:
    """The report, and the errors in it."""
    errors: Sequence[Problem] = ()
    try:
        if paths[0].lower().endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods")):
            counts, warnings = _check_parts(paths)
        else:
            counts, warnings = (_check_study if any(map(is_study, paths)) else _check_tree)(paths)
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
    return Document(title, [section], data, warnings, paths), errors


def _check_tree(paths: Sequence[str]) -> tuple[dict[str, int], Sequence[Problem]]:
    model = FaultTree._read(paths)._model
    Evaluation(model, model.mission_time or DEFAULT_TIME).chances(model.events)
    used = set(model.under(model.tops))
    # A file of data alone is checked for its own sake.
    unused = [
        Problem(f"no gate uses '{name}'", "It has no effect on the results.", event.place)
        for events in (model.events, model.houses)
        for name, event in events.items()
        if name not in used and model.gates
    ]
    counts = {
        "Top gates": len(model.tops),
        "Gates": len(model.gates),
        "Basic events": len(model.events),
        "House events": len(model.houses),
    }
    return counts, in_file_order([*model.warnings, *unused])


def _check_study(paths: Sequence[str]) -> tuple[dict[str, int], Sequence[Problem]]:
    from lambdatau.study.description import SECTIONS, Description

    study = Description.read(only_study(paths))
    unused = [
        Problem(
            f"nothing uses '{unit}'",
            "It has no effect on the results.",
            getattr(name, "place", None),
        )
        for unit, name in study.plant.spec_of.items()
        if unit not in study.used and study.subjects
    ]
    counts = {key.capitalize(): len(study.draft[key]) for key in SECTIONS if study.draft.get(key)}
    return counts, in_file_order([*study.warnings, *unused])


def _check_parts(paths: Sequence[str]) -> tuple[dict[str, int], Sequence[Problem]]:
    from lambdatau.formats.tables.parts import read_parts

    tables = [read_parts(path) for path in paths]
    return {"Parts": sum(len(parts) for parts, _ in tables)}, [
        w for _, each in tables for w in each
    ]
