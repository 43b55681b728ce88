"""Opens and changes the studies that a user runs, whose decisions are checked too."""

from lambdatau.errors import InputError, Problem, gravest_first
from lambdatau.formats.yaml.nodes import Node
from lambdatau.study.changes import Changes
from lambdatau.study.decisions.registry import DECISIONS
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import changed_study, load_study
from lambdatau.study.loading.origin import merge_files


def read_study(path: str, changes: Changes = ()) -> LoadedStudy:
    (raw_study, origin), errors, _ = merge_files(path, None, changes)
    return _with_decisions_checked(load_study(raw_study, origin, errors))


def study_of(given: Node, changes: Changes = ()) -> LoadedStudy:
    (raw_study, origin), errors, _ = merge_files("", given, changes)
    return _with_decisions_checked(load_study(raw_study, origin, errors))


def with_own_changes(study: LoadedStudy, changes: Changes, additions: Changes = ()) -> LoadedStudy:
    """It gets a report of its own, which records these changes."""
    origin = study.origin.branched([*additions, *changes])
    return _with_decisions_checked(changed_study(study, changes, additions, origin))


def _with_decisions_checked(study: LoadedStudy) -> LoadedStudy:
    errors, warnings = list[Problem](), [*study.warnings]
    for decision in (each for each in DECISIONS if each.section in study.decisions):
        try:
            warnings += decision.check(study, study.decisions[decision.section]) or ()
        except InputError as error:
            errors += error.problems
    if errors:
        raise InputError(*errors)
    return study._with(warnings=gravest_first(warnings))
