"""Faults that show only when a study's sections are taken together."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lambdatau.errors import Assumption, Place, Problem, did_you_mean, place_of
from lambdatau.formats.study.includes import EXPANDED
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.nodes import Node, place_at
from lambdatau.model.logic import Logic
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.availability.system import System
from lambdatau.study.loading.items import Checked, section_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.sections import ITEM_TYPES, SECTIONS


def form_errors(raw_study: Node) -> Iterator[Problem]:
    """Unknown keys, sections that hold no named items, and names that are defined twice."""
    known, first = [*Settings.known_keys(), *SECTIONS, "include", *EXPANDED], dict[str, str]()
    for key, items in raw_study.items():
        if key not in known:
            remedy = did_you_mean(key, known, f"The keys here are {', '.join(known)}.")
            if key in ("fdep", "pdep", "seq", "mutex"):
                remedy = "Write it under 'dependencies'."
            if key in ("events", "basic_events"):
                remedy = "Basic events are written under 'components'."
            yield Problem(f"the key '{key}' is unknown", remedy, place_of(key))
        elif key in ITEM_TYPES and items and not isinstance(items, dict):
            message, remedy = f"'{key}' is not in the right form", "Give each item as 'name: ...'."
            yield Problem(message, remedy, place_at(raw_study, [key]))
    for name in (
        n for key in ITEM_TYPES if key != "parameters" for n in section_of(raw_study, key)
    ):
        if (earlier := first.setdefault(name, name)) is not name:
            at = f" at {place_of(earlier)}" if place_of(earlier) else ""
            yield Problem(f"'{name}' is already defined{at}", "Rename one.", place_of(name))


def selection_errors(study: LoadedStudy) -> Iterator[Problem]:
    for name in study.settings.analyse or ():
        if name not in study.analysis_names:
            remedy = did_you_mean(name, study.analyses, "Name gates, blocks and the like.")
            yield Problem(f"'{name}' has no measures", remedy, place_of(name))


def check_whole(study: LoadedStudy) -> Checked[None]:
    """For a study whose items have no errors of their own."""
    if errors := [*_only_probability_errors(study), *_dynamic_errors(study)]:
        return Checked(None, errors)
    errors = [error for each in study.analyses.values() for error in each.errors()]
    errors += [*_handbook_errors(study), *(_chain_errors(study) if study.chains else ())]
    if errors:
        return Checked(None, errors)
    warnings = [warning for each in study.analyses.values() for warning in each.warnings()]
    return Checked(None, (), [*warnings, *_about_included_time(study)])


def _about_included_time(study: LoadedStudy) -> Iterator[Problem]:
    included = study.origin.included.model.mission_time if study.origin.included else None
    own = study.settings.mission_time
    if included is not None and not (own and math.isclose(own, included)):
        used = "the long run" if own is None else f"{own:g} h"
        message = f"the included mission time of {included:g} h is not used: figures are for {used}"
        remedy = f"To use it, give the study 'mission_time: {included:g} h'."
        yield Assumption(message, remedy, Place(study.origin.file) if study.origin.file else None)


def _only_probability_errors(study: LoadedStudy) -> Iterator[Problem]:
    for each in study.analyses.values() if study.system_model.only_probabilities else ():
        for logic in () if each.takes_probabilities else each.logic():
            if why := study.system_model.why_only_probability(logic):
                message = f"'{each.name}' needs more than a probability at one time, but {why}"
                yield Problem(message, "Write that part of the model in the study.", each.place)


def _dynamic_errors(study: LoadedStudy) -> Iterator[Problem]:
    model = study.system_model
    for each in study.analyses.values() if model.tree.dynamics or model.plant else ():
        tied = any(map(model.is_tied, each.logic()))
        if not tied and not any(map(model.is_dynamic, each.logic())):
            continue
        if not each.takes_dynamics or any(map(model.why_only_probability, each.logic())):
            what = (
                "standby, a crew, a store or preventive work"
                if tied
                else "a spare gate, a priority or a dependency"
            )
            message = f"'{each.name}' rests on {what}, which '{each.section}' cannot take"
            message += " beside an included probability" if each.takes_dynamics else ""
            remedy = "Its method needs independent events. Read a gate's measures instead."
            yield Problem(message, remedy, each.place)
        elif study.settings.method != "exact":
            message = f"lambda-tau has no rule for the dependent events of '{each.name}'"
            yield Problem(message, "Use 'method: exact'.", each.place)
        elif not each.is_gate:
            try:
                for logic in each.logic():
                    study.system(logic)
            except NoChain as error:
                message = f"'{each.name}' needs a Markov chain, and has none since {error.why}"
                yield Problem(
                    message,
                    "Read a gate's 'unreliability' over a 'mission_time', which is simulated.",
                    each.place,
                )


def _chain_errors(study: LoadedStudy) -> Iterator[Problem]:
    for each in (s for s in study.analyses.values() if s.section != "spares"):
        plain = (x for x in each.logic() if not study.system_model.why_only_probability(x))
        for system in _systems(study, plain):
            yield from study.system_model.chain_errors(
                system, each.place, by_cut_sets=each.section == "functions"
            )
            if system.chains and study.settings.method != "exact":
                yield Problem(
                    "lambda-tau has no rule for the modes of a chain",
                    "Use 'method: exact'.",
                    each.place,
                )


def _systems(study: LoadedStudy, logics: Iterable[Logic]) -> Iterator[System]:
    for logic in logics:
        with suppress(NoChain):
            yield study.system(logic)


def _handbook_errors(study: LoadedStudy) -> Iterator[Problem]:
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
