"""Adds to a system what an included model holds beyond gates and components, and the event
trees.
"""

from collections.abc import Iterable, Iterator, Mapping

from lambdatau.analyses.event_trees import EventTreeSpec
from lambdatau.analyses.system_model import OWN_TREE, TOTAL, SystemModel
from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.study.from_open_psa import Included
from lambdatau.formats.yaml.arithmetic import Quantity
from lambdatau.formats.yaml.nodes import Node, Parsed, place_at
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.event_trees import Context, Initiator, names_in_context, parameters_set_in
from lambdatau.model.expressions import MissionTime, Reference, StateTest, constant, parts_of
from lambdatau.model.fault_tree import Parameter, TreeModel
from lambdatau.model.sequences import Walker
from lambdatau.study.loading.items import Checked, section_of


def _without_notes(item: Node) -> Node:
    return (
        {k: v for k, v in item.items() if k not in ("description", "source")}
        if isinstance(item, dict)
        else item
    )


def _set_along_paths(model: TreeModel, names: Iterable[str]) -> Iterator[Problem]:
    """An event that is given a value of its own would no longer follow its paths and phases."""
    evaluator, moved = ExpressionEvaluator(model, DEFAULT_TIME), parameters_set_in(model.context)
    for name in names:
        for part in evaluator.parts(model.events[name].probability):
            if isinstance(part, StateTest) or (
                isinstance(part, Reference) and part.parameter in moved
            ):
                what = f"'{part.parameter}'" if isinstance(part, Reference) else "its value"
                message = f"'{name}' cannot be changed, since a path or a phase sets {what}"
                remedy = "Change the parameters that it uses, or the Open-PSA file."
                yield Problem(message, remedy, model.events[name].place)


def _unit_errors(
    included: Included, values: Mapping[str, Quantity | None], raw_study: Node
) -> Iterator[Problem]:
    for name in included.sections.get("parameters", ()):
        if (value := values.get(name)) and value.dimension:
            message = f"'{name}' comes from an Open-PSA file, and takes no unit"
            remedy = "Give a plain number, in the unit that it has in that file."
            yield Problem(message, remedy, place_at(raw_study, ["parameters", name]))


def with_included(
    system: SystemModel, included: Included, raw_study: Node, values: Mapping[str, Quantity | None]
) -> Checked[SystemModel]:
    """`values` are those of the study's parameters."""
    tree, model = system.tree, included.model
    written, original = section_of(raw_study, "components"), included.sections["components"]
    kept = [name for name in model.events if name in tree.events]
    same = {
        name for name in kept if _without_notes(written.get(name)) == _without_notes(original[name])
    }
    errors = [
        *_set_along_paths(model, (name for name in kept if name not in same)),
        *_unit_errors(included, values, raw_study),
    ]
    constants = {
        name: Parameter(constant(own.value))
        for name in included.constants
        if (own := values.get(name))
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
        parameters={**model.parameters, **constants},
        shared=shared,
        groups=model.groups,
        context=model.context,
        drawn=drawn,
    )
    if model.context.alignments or model.context.substitutions:
        why = f"its Open-PSA model has {'phases' if model.context.alignments else 'substitutions'}"
        units |= dict.fromkeys([*model.gates, *model.events, *model.houses], why)
    return Checked(
        system._with(tree=tree, only_probabilities=units, laws={*laws}, as_included=same), errors
    )


def with_event_trees(
    system: SystemModel, specs: Mapping[str, EventTreeSpec], time: float | None
) -> Checked[SystemModel]:
    """Walks the study's own trees and the included ones. It needs a system with no errors."""
    tree, context = system.tree, system.tree.context
    trees, initiators = dict(context.trees), dict(context.initiators)
    followed = [*context.consequences.values(), *(each.after for each in initiators.values())]
    needed = {*context.consequences, *(name for ends in followed for name, _ in ends)}
    for name, spec in specs.items():
        if name in needed and spec.model_fields_set & {"frequency", "tree", "sequences"}:
            message = f"'{name}' cannot be changed, since its Open-PSA model has consequences of it"
            remedy = "Change the parameters that it uses, or the Open-PSA file."
            return Checked(system, [Problem(message, remedy, place_of(name))])
        if spec.tree or spec.sequences:
            trees[OWN_TREE + name] = spec.build()
            initiators[name] = Initiator(OWN_TREE + name, None, (), place_of(name) or Place(""))
    tree = tree._with(context=context._with(trees=trees, initiators=initiators))
    walker, named = (
        Walker(tree, {}, time or DEFAULT_TIME),
        [name for name in specs if name in initiators],
    )
    try:
        sequences = {name: walker.sequences(name) for name in named}
        for name, ends in context.consequences.items():
            sequences[name] = {TOTAL: walker.terms(walker.leading_to(ends))}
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
                message = (
                    f"'{name}' is removed or has a count, "
                    "but its Open-PSA model needs it as one event"
                )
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
