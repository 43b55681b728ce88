"""What the editor's page is told of a study, as data for JSON."""

from bisect import bisect_right
from collections.abc import Iterable

from lambdatau.errors import Problem, place_of
from lambdatau.formats.files import where
from lambdatau.formats.yaml.nodes import Node
from lambdatau.formats.yaml.rewriting import in_line
from lambdatau.report.tree_drawing.symbols import SYMBOLS
from lambdatau.study.loading.items import section_of
from lambdatau.study.loading.sections import ITEM_TYPES
from lambdatau.workbench.editing.edits import SETTINGS, written_keys
from lambdatau.workbench.editing.outline import Outline
from lambdatau.workbench.editing.written_gates import KINDS, LOGIC_KEYS, WrittenLogic

_MOST_PROBLEMS = 100


def vocabulary() -> dict[str, object]:
    """What is the same for every study: the symbols, the kinds of gate, and each key's meaning."""
    keys = {
        section: {
            field.alias or name: field.description or ""
            for name, field in ITEM_TYPES[section].model_fields.items()
            if name not in LOGIC_KEYS[1:]
        }
        for section in ("components", "gates", "blocks")
    }
    return {
        "symbols": {n: s[0] for n, s in SYMBOLS.items()},
        "kinds": [*KINDS.items()],
        "keys": keys,
    }


def _text(value: Node) -> str:
    return value.strip() if isinstance(value, str) else "" if value is None else in_line(value)


def _logic(logic: WrittenLogic, outline: Outline) -> dict[str, object]:
    if logic.kind == "name":
        return {"kind": "name", "text": logic.text, "item": outline.owner(logic.text)}
    inputs = [_logic(each, outline) for each in logic.inputs]
    return {"kind": logic.kind, "text": logic.text, "inputs": inputs}


def study_view(outline: Outline) -> dict[str, object]:
    """Lists, and not mappings, wherever the user chooses the names or their order."""
    items = [
        {
            "name": name,
            "section": section,
            "editable": bool(outline.file_of(section, name)),
            "where": where(outline.places[name], outline.files),
            "values": [(k, _text(v)) for k, v in written_keys(section, outline.item(name)).items()],
            "logic": _logic(outline.logic[name], outline) if section == "gates" else None,
            "users": outline.users.get(name, []),
        }
        for name, section in outline.sections.items()
    ]
    own: Node = next(iter(outline.files.values()), {})
    settings = {key: _text(own.get(key)) for key in SETTINGS}
    if isinstance(requirements := own.get("requirements"), list):
        texts = (each.get("text") if isinstance(each, dict) else each for each in requirements)
        settings["requirements"] = "\n".join(map(_text, texts))
    parameters = [
        (name, _text(written_keys("parameters", item).get("value")))
        for name, item in section_of(outline.raw_study, "parameters").items()
        if outline.file_of("parameters", name)
    ]
    return {"items": items, "settings": settings, "parameters": parameters}


def problem_views(problems: Iterable[Problem], outline: Outline | None) -> list[dict[str, object]]:
    """Each with the item on whose lines it stands, if any."""
    named = {place_of(key): "" for key in outline.raw_study} if outline else {}
    named |= {place: name for name, place in outline.places.items()} if outline else {}
    starts = sorted((p.file, p.line, p.column, name) for p, name in named.items() if p)
    views: list[dict[str, object]] = []
    for problem in [*problems][:_MOST_PROBLEMS]:
        item = ""
        if place := problem.place:
            found = bisect_right(
                starts, (place.file, place.line, place.column or 10**9), key=lambda s: s[:3]
            )
            item = starts[found - 1][3] if found and starts[found - 1][0] == place.file else ""
        text = str(problem._replace(place=None) if item else problem)
        views.append({"item": item, "text": text})
    return views
