"""What the analyst has picked, and the study that results. It changes numbers, never files."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.yaml.nodes import Text
from lambdatau.model.number_format import money, shown
from lambdatau.study.decisions.combinations import (
    alternatives_of,
    changes_of,
    clash,
    life_cycle_cost,
)
from lambdatau.study.inputs import as_written, numbers_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.system import numbered
from lambdatau.study.opening import with_own_changes

_MOST_UNITS = 50  # offered of one counted component


class Picks(NamedTuple):
    alternatives: tuple[str, ...] = ()
    values: tuple[tuple[str, str], ...] = ()  # by path
    failed: tuple[str, ...] = ()


def picks_of(query: "MultiDict[str, str]") -> Picks:
    values = {k[4:]: v.strip() for k, v in query.items() if k.startswith("set.") and v.strip()}
    return Picks(
        tuple(dict.fromkeys(query.getlist("alternative"))),
        tuple(values.items()),
        tuple(dict.fromkeys(query.getlist("failed"))),
    )


class Controls(NamedTuple):
    """What there is to pick from."""

    alternatives: Mapping[str, str] = {}  # each with its cost
    values: Mapping[str, str] = {}  # as the files have them
    units: Sequence[str] = ()
    held: Sequence[str] = ()  # failed whatever is picked


def controls_of(study: LoadedStudy, changed: LoadedStudy, final: LoadedStudy) -> Controls:
    """`changed` has the alternatives that are picked, and `final` the values too."""
    system_model = final.system_model
    costs = {
        name: life_cycle_cost(spec.cost, study) for name, spec in alternatives_of(study).items()
    }
    groups = (system_model.counted.get(name, [name])[:_MOST_UNITS] for name in system_model.specs)
    return Controls(
        {name: shown(money(cost)) for name, cost in costs.items()},
        {path: as_written(text) for path, text in numbers_of(changed, whole=True).items()},
        [
            u
            for units in groups
            for u in units
            if u in system_model.units and u not in system_model.failed
        ],
        system_model.failed,
    )


def with_alternatives(study: LoadedStudy, names: Sequence[str]) -> LoadedStudy:
    if not names:
        return study
    specs = alternatives_of(study)
    _refuse_unknown("alternative", names, specs)
    for a, b in combinations(names, 2):
        if clash(study, specs, a, b):
            raise InputError(Problem(f"{a} and {b} cannot be combined", "Pick one of them."))
    changes, additions = changes_of([specs[name] for name in names])
    return with_own_changes(study, [*changes, (Text("alternatives"), None)], additions)


def with_values(study: LoadedStudy, values: Sequence[tuple[str, str]]) -> LoadedStudy:
    if not values:
        return study
    # Only numbers: any other path could name a file, and have it shown.
    _refuse_unknown("value", [path for path, _ in values], numbers_of(study, whole=True))
    changes = [(Text(path, Place(path)), Text(text, Place(path))) for path, text in values]
    return with_own_changes(study, changes)


def first_units(study: LoadedStudy, names: Sequence[str]) -> tuple[str, ...]:
    """What was marked as 'link' is 'link[1]' once its count is raised, and the other way round."""
    return tuple(
        dict.fromkeys(study.system_model.unit(numbered(name, study.system_model)) for name in names)
    )


def with_failed(study: LoadedStudy, units: Sequence[str]) -> LoadedStudy:
    if not units:
        return study
    return with_own_changes(
        study, [(Text("failed"), [*map(Text, (*study.system_model.failed, *units))])]
    )


def _refuse_unknown(kind: str, names: Sequence[str], known: Mapping[str, object]) -> None:
    for name in (name for name in names if name not in known):
        remedy = did_you_mean(name, known, "Clear it, or go back to the baseline.")
        raise InputError(Problem(f"the study has no {kind} '{name}'", remedy))
