"""Opens and changes the studies that a user runs, whose decisions are checked too."""

from collections.abc import Sequence

from lambdatau.errors import InputError, Problem, did_you_mean, gravest_first
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.study.changes import Changes
from lambdatau.study.decisions.combinations import alternatives_of, changes_of
from lambdatau.study.decisions.registry import DECISIONS
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import changed_study, load_study
from lambdatau.study.loading.origin import merge_files


def read_study(path: str, changes: Changes = ()) -> LoadedStudy:
    (raw_study, origin), errors, _ = merge_files(path, None, changes)
    return with_decisions_checked(load_study(raw_study, origin, errors))


def study_of(given: Node, changes: Changes = ()) -> LoadedStudy:
    (raw_study, origin), errors, _ = merge_files("", given, changes)
    return with_decisions_checked(load_study(raw_study, origin, errors))


def with_own_changes(study: LoadedStudy, changes: Changes, additions: Changes = ()) -> LoadedStudy:
    """It gets a report of its own, which records these changes."""
    origin = study.origin.branched([*additions, *changes])
    return with_decisions_checked(changed_study(study, changes, additions, origin))


def with_alternatives(study: LoadedStudy, names: Sequence[str]) -> LoadedStudy:
    """It then has no alternatives left to compare, since they may not suit what it has become."""
    known, paths = alternatives_of(study), dict[str, str]()
    for name in names:
        if name not in known:
            remedy = did_you_mean(name, known, f"The study has {', '.join(known) or 'none'}.")
            raise InputError(Problem(f"there is no alternative '{name}'", remedy))
        for path, value in (*known[name].set.items(), *known[name].add.items()):
            other = known[paths.setdefault(path, name)]
            if (other.set | other.add)[path] != value:
                message = f"'{paths[path]}' and '{name}' both change {path}"
                raise InputError(Problem(message, "Apply one of them."))
    changes, additions = changes_of([known[name] for name in names])
    title = Text("title"), Text(f"{study.title}, with {' and '.join(dict.fromkeys(names))}")
    return with_own_changes(study, [(Text("alternatives"), None), title, *changes], additions)


def with_decisions_checked(study: LoadedStudy) -> LoadedStudy:
    errors, warnings = list[Problem](), [*study.warnings]
    for decision in (each for each in DECISIONS if each.section in study.decisions):
        try:
            warnings += decision.check(study, study.decisions[decision.section]) or ()
        except InputError as error:
            errors += error.problems
    if errors:
        raise InputError(*errors)
    return study._with(warnings=gravest_first(warnings))
