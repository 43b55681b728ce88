"""Adds to a system what an included model holds beyond gates and components, and the event
trees.
"""

from collections.abc import Iterator, Mapping

from lambdatau.analyses.event_trees import EventTreeSpec
from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.study.from_open_psa import Included
from lambdatau.formats.yaml.arithmetic import Quantity
from lambdatau.formats.yaml.nodes import Node, Parsed
from lambdatau.model.evaluation import DEFAULT_TIME
from lambdatau.model.event_trees import Context, Initiator, names_in_context
from lambdatau.model.expressions import MissionTime, parts_of
from lambdatau.model.sequences import Walker
from lambdatau.study.loading.items import Checked, section_of


def with_included(
    system: SystemModel, included: Included, raw_study: Node, values: Mapping[str, Quantity | None]
) -> SystemModel:
    """`values` are those of the study's parameters."""
    tree, model = system.tree, included.model
    written, original = section_of(raw_study, "components"), included.sections["components"]
    same = {
        name for name in model.events if name in tree.events and written.get(name) == original[name]
    }
    events = {
        name: tree.events[name]._with(probability=model.events[name].probability) for name in same
    }
    shared = {
        unit: [each for each in causes if each in tree.events]
        for member, causes in model.shared.items()
        for unit in system.counted.get(member, [member])
        if unit in tree.events
    }
    drawn = {draw: own.value for draw, name in included.draws.items() if (own := values.get(name))}
    laws = {}
    for name in model.events:
        text = written[name].get("probability") if isinstance(written.get(name), dict) else None
        parts = parts_of(text.meaning.expression) if isinstance(text, Parsed) else ()
        if name in system.specs and MissionTime() in parts and not system.specs[name].negligible:
            laws[name] = f"Open-PSA does not say how '{name}' fails and is repaired"
    units = {unit: why for name, why in laws.items() for unit in system.counted.get(name, [name])}
    tree = tree._with(
        events={**tree.events, **events},
        parameters=model.parameters,
        shared=shared,
        groups=model.groups,
        context=model.context,
        drawn=drawn,
    )
    if model.context.alignments or model.context.substitutions:
        why = f"its Open-PSA model has {'phases' if model.context.alignments else 'substitutions'}"
        units |= dict.fromkeys([*model.gates, *model.events, *model.houses], why)
    return system._with(tree=tree, only_probabilities=units, laws={*laws}, as_included=same)


def with_event_trees(
    system: SystemModel, specs: Mapping[str, EventTreeSpec], time: float | None
) -> Checked[SystemModel]:
    """Walks the study's own trees and the included ones. It needs a system with no errors."""
    tree, context = system.tree, system.tree.context
    trees, initiators = dict(context.trees), dict(context.initiators)
    for name, spec in specs.items():
        if spec.tree or spec.sequences:
            trees[f"`{name}"] = spec.build()  # no other tree's name has a backtick
            initiators[name] = Initiator(f"`{name}", None, (), place_of(name) or Place(""))
    tree = tree._with(context=context._with(trees=trees, initiators=initiators))
    walker, named = (
        Walker(tree, {}, time or DEFAULT_TIME),
        [name for name in specs if name in initiators],
    )
    try:
        sequences = {name: walker.sequences(name) for name in named}
    except InputError as error:
        return Checked(system, error.problems)
    paths = {name: walker.paths(name) for name in named}
    return Checked(system._with(tree=walker.overrides.model(), paths=paths, sequences=sequences))


def missing_names(system: SystemModel, included: Included) -> Iterator[Problem]:
    """Event trees and the like may name anything in their model, so nothing of it may go."""
    tree, model = system.tree, included.model
    if model.context != Context():
        for name in (*model.gates, *model.events, *model.houses, *names_in_context(model.context)):
            if name not in tree.gates and name not in tree.events and name not in tree.houses:
                message = f"'{name}' is gone or counted, but its Open-PSA model needs it as it is"
                yield Problem(message, "Change that model instead.", Place(included.paths[0]))


def with_dependants(system: SystemModel) -> SystemModel:
    """Whatever uses something that has only a probability has only a probability too."""
    if not (known := dict(system.only_probabilities)):
        return system
    for name in system.tree.under([*system.tree.inputs]):
        if why := next(
            (known[each] for each in system.tree.inputs.get(name, ()) if each in known), ""
        ):
            known.setdefault(name, why)
    return system._with(only_probabilities=known)
