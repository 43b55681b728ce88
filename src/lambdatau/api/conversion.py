"""Converts between a study and the other formats of fault trees."""

from collections.abc import Mapping, Sequence

from lambdatau.api.loading import is_study, only_study
from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.registry import FORMATS, GALILEO, STUDY, format_of, is_table, read_model
from lambdatau.formats.study.conversion import as_study_sections
from lambdatau.formats.study.from_galileo import dynamic_sections, in_hours
from lambdatau.formats.study.writer import as_yaml
from lambdatau.formats.tree_tables.reader import read_tree_tables
from lambdatau.formats.tree_tables.writer import Rows, as_tree_tables
from lambdatau.formats.yaml.nodes import Text, from_python, place_at
from lambdatau.model.dynamics import Dynamics
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.fault_tree import HouseEvent
from lambdatau.report.document import Document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.spreadsheet import write_rows, write_sheets
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.study.changes import Changes
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.sections import SECTIONS
from lambdatau.study.opening import read_study, study_of
from lambdatau.study.uncertain_inputs import UncertainInputs

_HELD = "parameters", "components", "common_causes", "gates", "blocks", "dependencies"


def convert(
    paths: Sequence[str], target: str, time: float | None, changes: Changes, logic_only: bool
) -> Document:
    Request(time=time).check()
    if time is not None:
        changes = [(Text("mission_time"), Text(f"{time!r} h")), *changes]
    tables = all(map(is_table, paths))
    if not any(map(is_study, paths)) and (format_of(target) is STUDY or not tables):
        study, warnings = (_from_tables if tables else _to_study)(paths, changes, target)
        _write_text(target, as_yaml(study.raw_study))
    else:
        study = read_study(only_study(paths), changes)
        endings = [e for each in FORMATS if each.writer for e in each.endings]
        check_output(target, study.files, [*endings, ".xlsx", ".csv"])
        warnings = _from_study(study, target, logic_only)
    return Document(f"Wrote {target}", [], {"files": [target]}, warnings)


def _write_text(path: str, text: str) -> None:
    write_whole(path, lambda file: file.write(text.encode("utf-8", "backslashreplace")))


def _write_tables(path: str, sheets: Mapping[str, Rows]) -> None:
    if path.lower().endswith(".xlsx"):
        write_whole(path, lambda file: write_sheets(file, sheets))
        return
    order = (name for name in ("Study", "Gates", "Events") if name in sheets)
    rows = [row for name in order for row in (*sheets[name], ())]
    write_whole(path, lambda file: write_rows(file, rows[:-1]))


def _from_tables(
    paths: Sequence[str], changes: Changes, target: str
) -> tuple[LoadedStudy, list[Problem]]:
    check_output(target, paths, [".yaml", ".yml"])
    warnings: list[Problem] = []
    study = study_of(read_tree_tables(paths, warnings), changes)
    keys = sorted(study.raw_study, key=lambda key: key in SECTIONS)  # the settings first
    study = study._with(raw_study={key: study.raw_study[key] for key in keys})
    return study, [*warnings, *study.warnings]


def _from_study(study: LoadedStudy, path: str, logic_only: bool) -> list[Problem]:
    target = format_of(path)
    if only := study.system_model.only_probabilities:
        name, why = next(iter(only.items()))
        raise InputError(Problem(f"'{name}' cannot be converted, since {why}", "Use its own file."))
    for name, component in study.system_model.components.items():
        if component.unit:
            unit = component.unit.name
            message = f"the modes of '{unit}' exclude each other, which {target.name} cannot hold"
            raise InputError(Problem(message, "Write each as a component of its own."))
        if component.other_tests:
            message = f"'{name}' has several schedules of tests, which {target.name} cannot hold"
            raise InputError(Problem(message, "Make each interval a multiple of the shorter ones."))
    if any(
        unit in study.system_model.modes
        for _, _, own in study.system_model.tree.groups
        for unit in own
    ):
        message = (
            f"{target.name} cannot hold a common cause of components whose tests have a coverage"
        )
        raise InputError(Problem(message, "Write each part as a component of its own."))
    lost = [key for key in SECTIONS if key not in _HELD and study.raw_study.get(key)]
    lost += ["method"] if study.settings.method != "exact" else []
    remedy = "It is left out." if logic_only else "Leave it out with --logic-only."
    problems = [
        Problem(
            f"'{key}' cannot be converted to {target.name}",
            remedy,
            place_at(study.raw_study, [key], key=True),
        )
        for key in lost
    ]
    system_model = study.system_model
    sources = {unit: system_model.specs[name].source for unit, name in system_model.spec_of.items()}
    sources |= {name: analysis.spec.source for name, analysis in study.analyses.items()}
    tree = system_model.tree._with(
        title=study.settings.title, mission_time=study.settings.mission_time
    )
    # What is taken never to occur must be in no cut set, as it would be with a probability of 0.
    never = {
        n: e
        for n, e in tree.events.items()
        if n in system_model.spec_of and system_model.specs[system_model.spec_of[n]].negligible
    }
    # An event tree's paths add copies of gates, which are none of the study's own.
    named = {*tree.under(study.analyses), *system_model.modes}
    own = {n: g for n, g in tree.gates.items() if {n, n.rpartition("/")[0]} & named}
    tree = tree._with(
        gates=own,
        events={name: each for name, each in tree.events.items() if name not in never},
        houses={
            **tree.houses,
            **{name: HouseEvent(False, each.label, each.place) for name, each in never.items()},
        },
        shared={name: causes for name, causes in tree.shared.items() if name not in never},
    )
    if target is GALILEO and len(asked := [*{*study.detailed} & tree.gates.keys()]) == 1:
        tree = tree._with(dynamics=(tree.dynamics or Dynamics())._with(top=asked[0]))
    try:
        if target.writer:
            text, notes = target.writer()(tree, system_model.components, sources)
        else:
            sheets, notes = as_tree_tables(tree, system_model.components, sources), []
    except InputError as error:
        raise InputError(*error.problems, *([] if logic_only else problems)) from None
    if problems and not logic_only:
        raise InputError(*problems)
    if UncertainInputs(study):
        notes.append(
            Problem("uncertain values are written as their means", "Their spread is lost.")
        )
    if target.writer:
        _write_text(path, text)
    else:
        _write_tables(path, sheets)
    return [*study.warnings, *problems, *notes]


def _to_study(
    paths: Sequence[str], changes: Changes, target: str
) -> tuple[LoadedStudy, list[Problem]]:
    model = read_model(paths)
    check_output(target, model.files, [".yaml", ".yml"])
    head: dict[str, object] = {"lambdatau": 1, "title": model.title}
    warnings = list(model.warnings)
    if model.dynamics:
        sections = dynamic_sections(model)
        head["analyse"] = (
            [*model.tops] if model.tops[0] in model.gates else [*sections["gates"]][-1:]
        )
        return study_of(from_python(head) | sections, changes), [*warnings, in_hours(model)]
    evaluator = ExpressionEvaluator(model, DEFAULT_TIME)
    timed = any(evaluator.depends_on_time(event.probability) for event in model.events.values())
    if model.mission_time is not None:
        head["mission_time"] = f"{model.mission_time!r} h"
    elif timed and all(path != "mission_time" for path, _ in changes):
        head["mission_time"] = f"{DEFAULT_TIME:g} h"
        message = f"no mission time was given, so one year ({DEFAULT_TIME:g} h) is written"
        warnings.append(Problem(message, "Set it with --time.", Place(paths[0])))
    sections = as_study_sections(model)
    head["analyse"] = [*sections.get("event_trees", ()), *model.tops]  # as `tree` does
    return study_of(from_python(head) | sections, changes), warnings
