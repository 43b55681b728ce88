"""Faults that show only when a study's sections are taken together."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from lambdatau.errors import Problem, did_you_mean, place_of

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel


def clashes(study: "StudyModel", sections: Iterable[str]) -> Iterator[Problem]:
    first: dict[str, str] = {}
    for name in (name for key in sections if key != "parameters" for name in study.section(key)):
        if (earlier := first.setdefault(name, name)) is not name:
            at = f" at {place_of(earlier)}" if place_of(earlier) else ""
            yield Problem(f"'{name}' is already defined{at}", "Rename one.", place_of(name))


def selection_errors(study: "StudyModel") -> Iterator[Problem]:
    for name in study.settings.analyse or ():
        if not study.defines(name):
            remedy = did_you_mean(name, study.analyses, "Name gates, blocks and the like.")
            yield Problem(f"'{name}' has no measures", remedy, place_of(name))


def chain_errors(study: "StudyModel") -> Iterator[Problem]:
    for each in (s for s in study.analyses.values() if s.section != "spares"):
        for system in map(study.system, each.logic()):
            yield from study.system_model.chain_errors(
                system, each.place, by_cut_sets=each.section == "functions"
            )
            if system.chains and study.settings.method != "exact":
                yield Problem(
                    "lambda-tau has no rule for the modes of a chain",
                    "Use 'method: exact'.",
                    each.place,
                )


def handbook_errors(study: "StudyModel") -> Iterator[Problem]:
    if study.settings.method == "exact" or study.settings.mission_time is not None:
        return
    gates = [each.name for each in study.reported() if each.name in study.system_model.tree.gates]
    for unit in study.system_model.tree.under(gates):
        if (
            unit in study.system_model.components
            and study.system_model.components[unit].fails_for_good
        ):
            message = f"'{study.system_model.spec_of[unit]}' has no down time for lambda-tau"
            remedy = "Say how it is restored, or give the study a 'mission_time'."
            yield Problem(message, remedy, study.system_model.tree.events[unit].place)
