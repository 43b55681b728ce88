"""Finds what is wrong with model files, without analysing them."""

from collections.abc import Sequence

from lambdatau.api.fault_tree import FaultTree
from lambdatau.errors import InputError, Problem, in_file_order
from lambdatau.model.evaluation import Evaluation
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Fact, Section, Table
from lambdatau.trees.analysis import DEFAULT_TIME


def check(paths: Sequence[str]) -> tuple[Document, Sequence[Problem]]:
    """The report, and the errors in it."""
    errors: Sequence[Problem] = ()
    try:
        counts, warnings = _check_tree(paths)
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
    Evaluation(model, DEFAULT_TIME).chances(model.events)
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
