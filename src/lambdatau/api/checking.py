"""Finds what is wrong with model files, without analysing them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from lambdatau.api.fault_tree import FaultTree
from lambdatau.api.loading import is_study, only_study
from lambdatau.errors import InputError, Problem, gravest_first, place_of
from lambdatau.formats.files import noting
from lambdatau.formats.registry import MARKOV, format_of, is_table
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.event_trees import names_in_context
from lambdatau.model.sequences import Walker
from lambdatau.report.check import check_document
from lambdatau.report.document import Document
from lambdatau.solvers.fault_tree.analysis import top_gates
from lambdatau.solvers.fault_tree.qualitative import check_answerable
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.substitutions import events_in

if TYPE_CHECKING:
    from lambdatau.formats.tables.options import TableOptions

Found = tuple[dict[str, int], Sequence[Problem]]  # counts and warnings


def check(paths: Sequence[str], examine: Callable[[], Found]) -> tuple[Document, Sequence[Problem]]:
    """The report on what `examine` finds or raises, and the errors in it."""
    errors: Sequence[Problem] = ()
    digests: dict[str, str] = {}
    try:
        with noting(digests):
            counts, warnings = examine()
    except InputError as error:
        counts, warnings, errors = {}, (), error.problems
    return check_document(paths, counts, errors, warnings)._replace(inputs=digests), errors


def check_tree(
    paths: Sequence[str], tops: Sequence[str], time: float | None, cut_sets: int | None
) -> Found:
    model = FaultTree._read(paths)._model
    check_answerable(model, Request(cut_sets=cut_sets))
    Request(time=time).check()
    if tops:
        top_gates(model, tops)
    time = (model.mission_time or DEFAULT_TIME) if time is None else time
    ExpressionEvaluator(model, time).chances(model.events)
    walker = Walker(model, {}, time)
    for initiator in model.context.initiators:
        walker.terms(walker.paths(initiator))
    # A dynamic tree's reader warns of what it does not use.
    used = (
        {*model.events}
        if model.dynamics
        else set(model.under([*model.tops, *events_in(model.context.substitutions)]))
    )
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


def check_study(paths: Sequence[str], values: Mapping[str, str]) -> Found:
    from lambdatau.analyses.base import names_read
    from lambdatau.study.changes import setting
    from lambdatau.study.loading.sections import SECTIONS
    from lambdatau.study.opening import read_study

    changes = [setting(f"{path}={value}") for path, value in values.items()]
    study = read_study(only_study(paths), changes)
    model = study.system_model
    inputs = (own for name, own in model.tree.inputs.items() if name not in model.modes)
    used = names_read(study.analyses.values()).union(*inputs, names_in_context(model.tree.context))
    used |= {*model.plant.equipment_of} if model.plant else set()
    used |= {*model.tree.dynamics.names()} if model.tree.dynamics else set()
    used = {*map(model.unit_of, used)}
    unused = [
        Problem(
            f"nothing uses '{unit}'",
            "It has no effect on the results.",
            place_of(name),
        )
        for unit, name in model.spec_of.items()
        if unit not in used and unit == model.unit_of(unit) and study.analyses
    ]
    counts = {
        key.capitalize(): len(study.raw_study[key]) for key in SECTIONS if study.raw_study.get(key)
    }
    return counts, gravest_first([*study.warnings, *unused])


def check_markov(paths: Sequence[str], values: Mapping[str, str]) -> Found:
    from lambdatau.api.markov import check_model

    found = [check_model(path, values) for path in paths]
    return {"States": sum(states for states, _ in found)}, [w for _, own in found for w in own]


def commands_for(paths: Sequence[str]) -> list[str]:
    """The commands that could read such files."""
    from lambdatau.formats.field_data.cards import is_deck

    if any(map(is_study, paths)):
        return ["run"]
    if is_table(paths[0]) and Path(paths[0]).is_file():
        from lambdatau.formats.tree_tables.tables import holds_a_tree

        with suppress(InputError):  # the command that is chosen next says what is wrong
            if holds_a_tree(paths[0]):
                return ["run"]
    if format_of(paths[0]) is not MARKOV and (Path(paths[0]).is_dir() or is_deck(paths[0])):
        return ["field"]
    return [*format_of(paths[0]).commands]


def command_for_table(path: str, commands: Sequence[str], options: "TableOptions") -> str:
    """Which of these commands the table's headings suit best."""
    from lambdatau.formats.field_data.layouts import StatusWords, layouts
    from lambdatau.formats.fmea.headings import is_failure_mode_sheet
    from lambdatau.formats.tables import life_layout, parts
    from lambdatau.formats.tables.grids import grids_of
    from lambdatau.formats.tables.headings import Columns, best_rows, unknown_roles

    options, grids = options._replace(words={}), grids_of(path, options, [])
    if "fmea" in commands and is_failure_mode_sheet(path, grids, options):
        return "fmea"
    commands = [each for each in commands if each != "fmea"]
    records = layouts(StatusWords(options, {}))
    own = {"field": records, "spares": {"": parts.LAYOUT}, "fit": {"": life_layout.LAYOUT}}
    commands = [each for each in commands if not any(unknown_roles(own[each], options))] or commands
    with_ends = records["outages"]._replace(needed=[["serial"], ["down_at"], ["up_at", "duration"]])
    likeliest_first = (
        ("spares", parts.LAYOUT),
        ("field", records["failures"]),
        ("field", records["totals"]),
        ("field", with_ends),
        ("fit", life_layout.LAYOUT),
        ("field", records["outages"]),
    )
    shares = []
    for command, layout in (each for each in likeliest_first if each[0] in commands):
        for row in best_rows(grids, layout, options)[:1]:
            sound = not Columns(row, layout, options).problems
            shares.append((sound, not sound and row.filled(layout), command))
    return max(shares, key=lambda each: each[:2], default=(0, 0, commands[-1]))[2]
