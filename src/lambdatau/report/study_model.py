"""The part of a study's report that shows what went in: drawings, components and parameters."""

from collections.abc import Iterator

from lambdatau.formats.study.draft import Node
from lambdatau.model.exhibits import BlockPicture, Exhibit, Note, Table, TreePicture, shown
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent
from lambdatau.report.document import Section
from lambdatau.study.analyses.gates import Block, Gate
from lambdatau.study.description import Description
from lambdatau.trees.exhibits import flag_note, group_table

_NOTES = "description", "source"
_SHORT = {
    "failure_rate": "λ",
    "repair_rate": "μ",
    "probability": "p",
    "mtbf": "MTBF",
    "mttr": "MTTR",
}
_NOT_DRAWN = *_NOTES, "count", "undeveloped", "conditioning"


def model_section(study: Description) -> Section:
    plant, written = study.plant, study.section("components")
    exhibits: list[Exhibit] = list(pictures(study))
    if negligible := [name for name, spec in plant.specs.items() if spec.negligible]:
        exhibits.insert(
            0, Note(f"Taken as negligible, and so as never occurring: {', '.join(negligible)}.")
        )
    if flags := [f"{name} = {int(state)}" for name, state in plant.flags.items()]:
        exhibits.insert(0, flag_note(flags))
    exhibits.append(group_table(plant.tree))
    components = [
        (
            name,
            spec.count or 1,
            _spelled(written[name], (*_NOTES, "count")),
            spec.description,
            spec.source,
        )
        for name, spec in plant.specs.items()
    ]
    columns = "Component", "Count", "Data", "Description", "Source"
    exhibits.append(Table("Components", columns, components, brief=0))
    parameters = [
        (
            name,
            _spelled(study.section("parameters")[name], _NOTES).removeprefix("value "),
            spec.value.value,
            {0: "", 1: "h", -1: "/h"}.get(spec.value.dimension, f"h^{spec.value.dimension}"),
            spec.description,
            spec.source,
        )
        for name, spec in study.parameters.items()
    ]
    titles = "Parameter", "As written", "Value", "Unit", "Description", "Source"
    exhibits.append(Table("Parameters", titles, parameters, brief=0))
    return Section("Model", blocks=exhibits)


def pictures(study: Description) -> Iterator[TreePicture | BlockPicture]:
    """Blocks are drawn as blocks, and stand in a fault tree as undeveloped events."""
    tree, written = study.plant.tree, study.section("components")
    notes = {
        unit: _spelled(written[name], _NOT_DRAWN, short=True)
        + ", with common causes" * (unit in tree.shared)
        for unit, name in study.plant.spec_of.items()
    }
    blocks = {name: s for name, s in study.subjects.items() if isinstance(s, Block)}
    gates = {name: tree.gates[name] for name, s in study.subjects.items() if isinstance(s, Gate)}
    stand_ins = {
        name: BasicEvent(constant(0), s.spec.description, symbol="undeveloped")
        for name, s in blocks.items()
    }
    notes |= dict.fromkeys(blocks, "see its block diagram") | dict.fromkeys(
        gates, "see the fault tree"
    )
    for name, block in blocks.items():
        yield BlockPicture(f"Block diagram of {name}", block.spec.diagram, notes)
    if gates:
        drawn = tree._with(gates=gates, events={**tree.events, **stand_ins})
        yield TreePicture(
            drawn, drawn.tops, {name: note for name, note in notes.items() if name not in gates}
        )


def _spelled(node: Node, leave_out: tuple[str, ...] = (), *, short: bool = False) -> str:
    if not isinstance(node, dict):
        return (
            ", ".join(map(_spelled, node))
            if isinstance(node, list)
            else _rounded(node)
            if short
            else str(node)
        )
    names = {
        key: _SHORT.get(key, key.replace("_", " ")) if short else key
        for key in node
        if key not in leave_out
    }
    return ", ".join(
        f"{name} {_spelled(node[key], short=short)}".removesuffix(" true")
        for key, name in names.items()
    )


def _rounded(text: str) -> str:
    number, space, unit = text.partition(" ")
    try:
        return f"{shown(float(number), 4)}{space}{unit}" if len(number) > 8 else text
    except ValueError:
        return text
