"""Writes a model from another format as the text of a study, or refuses what that cannot say."""

from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.study.expression_text import unspelled_part
from lambdatau.formats.study.from_open_psa import included_model
from lambdatau.formats.yaml.nodes import Node, Parsed, copied, from_python
from lambdatau.model.evaluation import DEFAULT_TIME
from lambdatau.model.event_trees import Context
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import as_text
from lambdatau.model.sequences import Walker, is_plain_logic

_REMEDY = "Name the file under a study's 'include' instead."


def as_study_sections(model: TreeModel) -> Node:
    """Common causes are written into the gates, and event trees as the logic of each sequence."""
    trees, model = _event_trees(model)
    gates = {
        name: gate._with(logic=model.spelled_out(gate.logic)) for name, gate in model.gates.items()
    }
    sections = included_model(model._with(gates=gates, context=Context()), ()).sections
    items = {**sections["components"], **sections.get("parameters", {})}
    problems = [
        Problem(
            f"the text of a study cannot hold the <{part}> in '{name}'", _REMEDY, place_of(name)
        )
        for name, item in items.items()
        if (part := _unspelled(item))
    ]
    if problems:
        raise InputError(*problems)
    return copied(sections) | (from_python({"event_trees": trees}) if trees else {})


def _unspelled(node: Node) -> str:
    if isinstance(node, dict):
        return max(map(_unspelled, node.values()), default="")
    return unspelled_part(node.meaning.expression) if isinstance(node, Parsed) else ""


def _event_trees(model: TreeModel) -> tuple[dict[str, object], TreeModel]:
    """And the model with the gates that their settings add."""
    context, trees = model.context, dict[str, object]()
    walker = Walker(model, {}, model.mission_time or DEFAULT_TIME)
    lost = {
        "phases": context.alignments,
        "substitutions": context.substitutions,
        "consequences": context.consequences,
    }
    refused = [key for key, given in lost.items() if given]
    for name, initiator in context.initiators.items():
        if initiator.item or initiator.after:
            refused.append("the values of initiating events")
        ends = walker.sequences(name)
        if not all(map(is_plain_logic, ends.values())):
            refused.append("collected expressions, or probabilities set along a path")
        sequences = {end: as_text(model.spelled_out(terms[0].logic)) for end, terms in ends.items()}
        trees |= {name: {"sequences": sequences}} if sequences else {}
    if refused:
        place = Place(next(iter(model.files)))
        raise InputError(
            *(
                Problem(f"the text of a study cannot hold {each}", _REMEDY, place)
                for each in refused
            )
        )
    return trees, walker.overrides.model()
