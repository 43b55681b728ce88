"""Changes a study by path, as `--set` does, and leaves the original as it was."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

from lambdatau.errors import InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.study.includes import EXPANDED
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.fields import Spec, spec_at
from lambdatau.formats.yaml.nodes import Node, Text, from_python, parse_yaml, to_python

Changes: TypeAlias = Collection[tuple[str, Node]]  # each path, with its new value
# Keys that joined format 1 after studies could already have parameters of these names.
_OUTRANKED = (
    "usage",
    "downtime_percentiles",
    "flight",
    "safety_functions",
    "failure_conditions",
    *("dependencies", "crews", "stores", "production", "simulation", "optimise", "report"),
)


def steps_of(raw_study: Node, path: str, sections: Mapping[str, Any]) -> list[str]:
    """Names may hold dots, so the longest that exists is taken. A parameter may stand alone."""
    parameters = raw_study.get("parameters")
    if (
        isinstance(parameters, dict)
        and path in parameters
        and (path in _OUTRANKED or path not in (*sections, *Settings.known_keys()))
    ):
        return ["parameters", path]
    steps, words, node = [], path.split("."), raw_study
    while words:
        known = node if isinstance(node, dict) else {}
        size = next((n for n in range(len(words), 0, -1) if ".".join(words[:n]) in known), 1)
        steps.append(".".join(words[:size]))
        words, node = words[size:], known.get(steps[-1])
    return steps


def matching(raw_study: Node, path: str) -> list[str]:
    """The paths that one with a `*` in an item's name stands for, as components.*.lamp.mttr."""
    section, _, rest = path.partition(".")
    items, words = raw_study.get(section), rest.split(".")
    if "*" not in rest or not isinstance(items, dict) or any("*" in name for name in items):
        return [path]
    for size in range(len(words), 0, -1):
        pattern = ".*".join(map(re.escape, ".".join(words[:size]).split("*")))
        if "*" not in "".join(words[size:]) and (
            names := [n for n in items if re.fullmatch(pattern, n)]
        ):
            return [Text(".".join([section, n, *words[size:]]), place_of(path)) for n in names]
    return [path]


def changed(
    raw_study: Node, path: str, value: Node, sections: Mapping[str, Any], *, adding: bool = False
) -> Node:
    """`sections` gives each section's type. A value of None removes the key.

    An item that does not exist is an error unless `adding`, so that no misspelling goes unnoticed.
    """
    place = place_of(path)
    steps = steps_of(raw_study, path, sections)

    def refuse(message: str, remedy: str) -> InputError:
        return InputError(Problem(f"cannot set '{path}': {message}", remedy, place))

    if steps[0] in EXPANDED:
        remedy = "Change what it gives, as in components.*.lamp.mttr, where * stands for any text."
        raise refuse(f"'{steps[0]}' is written out when the study is read", remedy)
    if steps[0] in ("lambdatau", "include") or steps[0] not in (*sections, *Settings.known_keys()):
        known = [*sections, "method", "mission_time", *(raw_study.get("parameters") or ())]
        remedy = "Give a path such as components.pump.mttr."
        raise refuse(
            f"'{steps[0]}' is no section, setting or parameter",
            did_you_mean(steps[0], known, remedy),
        )
    if steps[0] in sections and steps[1:]:
        items = raw_study.get(steps[0]) or {}
        if not isinstance(items, dict):
            raise refuse(f"'{steps[0]}' has no named items", "Set the whole of it.")
        if adding and steps[1] in items:
            raise refuse(f"'{steps[1]}' is already defined", "Change it with 'set'.")
        if not adding and steps[1] not in items:
            remedy = did_you_mean(steps[1], items, "Only items of the study can be changed.")
            if "[" in steps[1]:
                remedy = "Counted units are alike; define the odd one as a component of its own."
            raise refuse(f"there is no '{steps[1]}' under '{steps[0]}'", remedy)

    def spec_of(inner: Sequence[str]) -> type[Spec]:
        if inner and inner[0] in sections:
            return spec_at(sections[inner[0]], inner[1:])
        return spec_at(Settings, inner)

    def rebuilt(node: Node, depth: int) -> Node:
        spec = spec_of(steps[:depth])
        if depth == len(steps):  # a new value keeps the description and source of the old
            keeps = spec.shorthand and isinstance(node, dict) and isinstance(value, str)
            notes = (
                {key: node[key] for key in node if key in ("description", "source")}
                if keeps
                else {}
            )
            return notes | {Text(spec.shorthand, place): value} if notes else value
        if isinstance(node, str) and spec.shorthand:
            node = {Text(spec.shorthand, place): node}
        if not isinstance(node, dict | None):
            raise refuse(f"'{steps[depth - 1]}' has no keys", "Set the whole of it.")
        key, result = steps[depth], dict(node or {})
        new = rebuilt(result.get(key), depth + 1)
        if new is None:
            if key not in result:
                raise refuse(
                    f"there is no '{key}' to remove", did_you_mean(key, result, "Leave it out.")
                )
            del result[key]
            return result
        rivals = {other for keys in spec.rivals if key in keys for other in keys} - {key}
        return {k: v for k, v in result.items() if k not in rivals} | {Text(key, place): new}

    return rebuilt(raw_study, 0)


def setting(text: str) -> tuple[Text, Node]:
    """From PATH=VALUE, the value being YAML."""
    place = Place(f"--set {text}")
    path, equals, value = text.partition("=")
    if not equals or not value.strip():
        raise InputError(
            Problem("there is no value", "Write PATH=VALUE; null removes a key.", place)
        )
    problems: list[Problem] = []
    node = parse_yaml(value, place.file, problems)
    if problems:
        raise InputError(*problems)
    return Text(path.strip(), place), from_python(to_python(node), place)


def as_setting(path: str, value: Node) -> str:
    """What `setting` reads back."""
    return f"{path}={_in_line(value)}"


def _in_line(node: Node) -> str:
    if isinstance(node, dict):
        return "{" + ", ".join(f"{_in_line(k)}: {_in_line(v)}" for k, v in node.items()) + "}"
    if isinstance(node, list):
        return f"[{', '.join(map(_in_line, node))}]"
    if node is None:
        return "null"
    plain = (
        re.fullmatch(r"[\w(][\w ()./*+%^-]*", node) and not node.endswith(" ") and node != "null"
    )
    return str(node) if plain else json.dumps(node, ensure_ascii=False)
