"""The part of a study's report that shows what went in: drawings, and every item as written."""

import re
from collections.abc import Iterator, Sequence

from lambdatau.analyses.gates.analysis import BlockAnalysis, GateAnalysis
from lambdatau.errors import place_of
from lambdatau.formats.files import where
from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.components import Component
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent
from lambdatau.model.number_format import shown
from lambdatau.report.cut_sets import flag_note, group_table
from lambdatau.report.document import Section
from lambdatau.report.exhibits import BlockPicture, Exhibit, Note, Table, TreePicture
from lambdatau.study.inputs import rests_on, rounded
from lambdatau.study.loading.loaded_study import LoadedStudy

_NOTES = "description", "source"
_SHORT = {
    "failure_rate": "λ",
    "repair_rate": "μ",
    "probability": "p",
    "mtbf": "MTBF",
    "mttr": "MTTR",
}
_LONGEST = 400  # of an item as written: an airport fills pages
_NOT_DRAWN = *_NOTES, "count", "undeveloped", "conditioning", "modes", "part"


def model_section(study: LoadedStudy) -> Section:
    system_model = study.system_model
    exhibits: list[Exhibit] = list(pictures(study))
    if negligible := [name for name, spec in system_model.specs.items() if spec.negligible]:
        exhibits.insert(
            0, Note(f"Taken as negligible, and so as never occurring: {', '.join(negligible)}.")
        )
    if flags := [f"{name} = {int(state)}" for name, state in system_model.flags.items()]:
        exhibits.insert(0, flag_note(flags))
    exhibits.append(group_table(system_model.tree))
    for section in "components", "parameters":
        names = [(section, name) for name in study.section(section)]
        exhibits.append(_listing(study, section.capitalize(), names)._replace(defines=0))
    others = [(each.section, name) for name, each in study.analyses.items()]
    others += [
        (key, name)
        for key in ("common_causes", "dependencies", "airports")
        for name in study.section(key)
    ]
    others += [("alternatives", name) for name in study.section("alternatives")]
    exhibits.append(_listing(study, "Other items", others)._replace(defines=0))
    return Section("Model", blocks=exhibits)


def basis(study: LoadedStudy, name: str) -> Table:
    return _listing(study, f"What {name} rests on", rests_on(study, name))


def _listing(study: LoadedStudy, title: str, items: Sequence[tuple[str, str]]) -> Table:
    sections = {section for section, _ in items}
    keys = {section: {name: name for name in study.section(section)} for section in sections}
    rows = []
    for section, name in items:
        node = study.section(section).get(name, "")
        notes = [str(node.get(key, "")) if isinstance(node, dict) else "" for key in _NOTES]
        text = re.sub(r"^(value|logic): ", "", spelled(node, _NOTES))
        text = text if len(text) <= _LONGEST else f"{text[:_LONGEST].rpartition(' ')[0]} ..."
        place = where(place_of(keys[section].get(name)), study.files)
        kind = section if len(sections) > 1 else ""
        rows.append((str(name), kind, text, _used(study, section, name), *notes, place))
    columns = "Name", "Section", "As written", "Value used", "Description", "Source", "Where"
    return Table(title, columns, rows, brief=0)


def _used(study: LoadedStudy, section: str, name: str) -> str:
    if section == "parameters":
        value, dimension = study.parameters[name].value
        return f"{shown(value)} {unit_of(dimension)}".rstrip()
    if section != "components":
        return ""
    component = study.system_model.specs[name].build()
    means = {"MTBF": component.life, "MTTR": component.repair}
    parts = [f"{key}\xa0{shown(each.mean)}\xa0h" for key, each in means.items() if each]
    chance = component.probability or component.chance
    return ", ".join(parts + ([f"p {shown(chance)}"] if chance else []))


def _mode_notes(study: LoadedStudy) -> Iterator[tuple[str, str]]:
    model, written = study.system_model, study.section("components")
    for unit, events in model.modes.items():
        name = model.spec_of[unit]
        for event, (mode, share) in zip(events, model.specs[name].shares().items(), strict=False):
            own, spec = written[name]["modes"].get(mode), (model.specs[name].modes or {}).get(mode)
            replaced = spec.restoration() if spec else {}
            node = {k: v for k, v in written[name].items() if k not in replaced}
            node |= {k: own[k] for k in replaced if k in own}
            yield event, f"{100 * share:.4g} % of {spelled(node, _NOT_DRAWN, short=True)}"


def _in_numbers(component: Component) -> str:
    """Of one that has a constant rate."""
    words = [f"λ {shown(component.constant_rate, 4)} /h"]
    words += (f"tested every {shown(each.period, 4)} h" for each in component.tests)
    repair = component.repair
    return ", ".join([*words, f"MTTR {shown(repair.mean, 4)} h" if repair else "never restored"])


def event_notes(study: LoadedStudy) -> dict[str, str]:
    """What a drawing says under each event."""
    model, written, notes = study.system_model, study.section("components"), {}
    for unit, name in model.spec_of.items():
        if name in written and unit not in model.found_by:
            notes[unit] = spelled(written[name], _NOT_DRAWN, short=True)
        elif component := model.components.get(unit):
            share = model.cause_shares[unit][1] if unit in model.tree.shared else 1
            notes[unit] = _in_numbers(component.share(1 / share) if share else component)
        if unit in model.tree.shared and unit in notes:
            notes[unit] += ", with common causes"
    return notes | dict(_mode_notes(study)) | dict.fromkeys(model.failed, "held failed")


def pictures(study: LoadedStudy) -> Iterator[TreePicture | BlockPicture]:
    """Blocks are drawn as blocks, and stand in a fault tree as undeveloped events."""
    tree, notes = study.system_model.tree, event_notes(study)
    blocks = {name: s for name, s in study.analyses.items() if isinstance(s, BlockAnalysis)}
    gates = {
        gate: tree.gates[gate]
        for name, each in study.analyses.items()
        if each.is_gate and name not in blocks
        for gate in ([name] if isinstance(each, GateAnalysis) else each.spec.gates(name))
    }
    used = {name for each in gates for name in tree.inputs[each]}
    gates |= {unit: tree.gates[unit] for unit in study.system_model.modes if unit in used}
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


def spelled(node: Node, leave_out: tuple[str, ...] = (), *, short: bool = False) -> str:
    if not isinstance(node, dict):
        return (
            ", ".join(map(spelled, node))
            if isinstance(node, list)
            else rounded(node)
            if short
            else "null"
            if node is None
            else " ".join(node.split())
        )
    names = {
        key: _SHORT.get(key, key.replace("_", " ")) if short else key
        for key in node
        if key not in leave_out
    }
    return ", ".join(
        f"{name} {_nested(node[key], short)}".removesuffix(" true")
        if short
        else f"{name}: {_nested(node[key], short)}"
        for key, name in names.items()
    )


def _nested(node: Node, short: bool) -> str:
    text = spelled(node, short=short)
    return f"({text})" if isinstance(node, dict | list) and len(node) > 1 and not short else text
