"""The part of a study's report that shows what went in: drawings, and every item as written."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress

from lambdatau.analyses.gates.analysis import BlockAnalysis, GateAnalysis
from lambdatau.analyses.safety.results import SafetyFunctionDetails
from lambdatau.errors import place_of
from lambdatau.formats.files import where
from lambdatau.formats.yaml.arithmetic import evaluate, names_used, unit_of
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.components import Component
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, TreeModel
from lambdatau.model.number_format import shown
from lambdatau.report.cut_sets import flag_note, group_table
from lambdatau.report.document import Section
from lambdatau.report.exhibits import BlockPicture, Exhibit, Note, Table, TreePicture
from lambdatau.report.tree_drawing.results import LaterNotes, leading_path
from lambdatau.results.fault_tree import CutSets
from lambdatau.results.measure import Measure
from lambdatau.study.gate_figures import gate_figures
from lambdatau.study.inputs import rests_on, rounded
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.results import StudyFigures

_NOTES = "description", "source"
_SHORT = {
    "failure_rate": "λ",
    "repair_rate": "μ",
    "probability": "p",
    "mtbf": "MTBF",
    "mttr": "MTTR",
}
_ON_A_GATE = (
    ("unavailability", "Q", ""),
    ("frequency", "ω", "\xa0/h"),
    ("pfd_avg", "PFDavg", ""),
    ("pfh", "PFH", "\xa0/h"),
    ("per_flight_hour", "P", "\xa0/FH"),
)
_LONGEST = 400  # of an item as written: an airport fills pages
_SECONDS = 10  # for the gates that the report has no figures of
_NAMES = *_NOTES, "crew", "store", "part", "from_records", "path", "distribution"
_NOT_DRAWN = (
    *_NOTES,
    "count",
    "repair_cost",
    "priority",
    "undeveloped",
    "conditioning",
    "modes",
    "part",
)


def model_section(study: LoadedStudy, results: StudyFigures) -> Section:
    system_model = study.system_model
    exhibits: list[Exhibit] = list(pictures(study, results))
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
    tests = [f"tested every {shown(each.period)}\xa0h" for each in component.tests]
    parts = [f"{key}\xa0{shown(each.mean)}\xa0h" for key, each in means.items() if each]
    chance = component.probability or component.chance
    return ", ".join(parts + tests + ([f"p {shown(chance)}"] if chance else []))


def _mode_notes(study: LoadedStudy) -> Iterator[tuple[str, str]]:
    model, written = study.system_model, study.section("components")
    for unit, events in model.modes.items():
        name = model.spec_of[unit]
        for event, (mode, share) in zip(events, model.specs[name].shares().items(), strict=False):
            own, spec = written[name]["modes"].get(mode), (model.specs[name].modes or {}).get(mode)
            replaced = spec.restoration() if spec else {}
            node = {k: v for k, v in written[name].items() if k not in replaced}
            node |= {k: own[k] for k in replaced if k in own}
            yield (
                event,
                f"{100 * share:.4g} % of "
                f"{spelled(_with_values(node, study), _NOT_DRAWN, short=True)}",
            )


def _in_numbers(component: Component) -> str:
    if not component.timed:
        return f"p {shown(component.probability, 4)}"
    mean = "mean " if component.ages else ""
    words = [f"{mean}λ {shown(component.constant_rate, 4)} /h"]
    words += (f"tested every {shown(each.period, 4)} h" for each in component.tests)
    repair = component.repair
    return ", ".join([*words, f"MTTR {shown(repair.mean, 4)} h" if repair else "never restored"])


def _with_values(node: Node, study: LoadedStudy) -> Node:
    """With each parameter, and all arithmetic, worked out."""
    if isinstance(node, dict):
        return {
            key: each if key in _NAMES else _with_values(each, study) for key, each in node.items()
        }
    with suppress(FieldError, KeyError):
        if isinstance(node, str) and (names_used(node) or re.search(r"[(*^]", node)):
            value, dimension = evaluate(node, study.parameter)
            return f"{shown(value, 4)} {unit_of(dimension)}".rstrip()
    return node


def event_notes(study: LoadedStudy) -> dict[str, str]:
    """What a drawing says under each event."""
    model, written, notes = study.system_model, study.section("components"), {}
    for unit, name in model.spec_of.items():
        spec, component = model.specs[name], model.components.get(unit)
        shared = unit in model.cause_shares or unit in model.tree.shared
        if name in written and unit not in model.found_by and not shared and not spec.from_records:
            notes[unit] = spelled(_with_values(written[name], study), _NOT_DRAWN, short=True)
        elif component:
            notes[f"{unit} alone" if unit in model.tree.shared else unit] = _in_numbers(component)
    return notes | dict(_mode_notes(study)) | dict.fromkeys(model.failed, "held failed")


def gate_note(measures: Mapping[str, Measure]) -> str:
    """Q is the unavailability, and ω the frequency. Some kinds of top event have other measures."""
    words = []
    for key, letter, unit in _ON_A_GATE:
        if (
            (own := measures.get(key))
            and own.value == own.value
            and (own.value or key != "frequency")
        ):
            sign = {"exact": "\xa0", "bounded": "≤"}.get(own.method, "≈")
            words.append(f"{letter}{sign}{shown(own.value, 3)}{unit}")
    return ", ".join(words)


def _gate_notes(
    study: LoadedStudy, results: StudyFigures, names: Collection[str]
) -> dict[str, str]:
    known = {each.name: each.measures for each in results._analyses}
    missing = [
        name
        for name in names
        if name not in known and isinstance(study.analyses.get(name), GateAnalysis | BlockAnalysis)
    ]
    figures = {**known, **(gate_figures(study, missing, _SECONDS, results.seed) if missing else {})}
    notes = {name: note for name in names if (note := gate_note(figures.get(name, {})))}
    for each in results._analyses:  # a subsystem is no analysis of its own
        if isinstance(details := each.details, SafetyFunctionDetails):
            method = each.measures["pfd_avg"].method
            for own in details.subsystems:
                measures = {key: Measure(getattr(own, key), method) for key in ("pfd_avg", "pfh")}
                notes[f"{each.name}.{own.name}"] = gate_note(measures)
    return notes


def marked_in(tree: TreeModel, results: StudyFigures) -> Collection[str]:
    """The leading cut set of each of its tops, with the path to that top."""
    found = ((each.name, getattr(each.details, "cut_sets", None)) for each in results._analyses)
    leading = {
        name: max(sets.leading, key=lambda each: each.probability).events
        if getattr(sets, "measure", "") == "unavailability"
        else sets.leading[0].events
        for name, sets in found
        if name in tree.tops and isinstance(sets, CutSets) and sets.leading
    }
    return leading_path(tree, leading)


def pictures(
    study: LoadedStudy, results: StudyFigures | None = None
) -> Iterator[TreePicture | BlockPicture]:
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
        plain = {name: note for name, note in notes.items() if name not in gates}
        if not results:
            yield TreePicture(drawn, drawn.tops, plain)
            return
        later = LaterNotes(
            lambda: plain | _gate_notes(study, results, [*gates, *used & blocks.keys()])
        )
        yield TreePicture(drawn, drawn.tops, later, marked_in(drawn, results))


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
