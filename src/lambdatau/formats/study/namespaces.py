"""Puts a prefix before every name that a part of a study defines, and wherever it uses one."""

import re
from collections.abc import Callable, Mapping

from lambdatau.errors import InputError, Problem, place_of
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.model.logic import KEYWORDS, as_text

SECTIONS = (
    "parameters",
    "components",
    "common_causes",
    "gates",
    "blocks",
    "dependencies",
    "requirements",
)
# Keys whose text is no arithmetic.
_WORDS = (
    *("description", "source", "effect", "local_effect", "cause", "detection", "provisions"),
    *("from_records", "recorded_as", "part", "path", "sheet", "columns", "words", "where"),
    "distribution",
    *("crew", "store"),
)
# Keys that list names.
_LISTS = (
    "members",
    "trigger",
    "fails",
    "sequence",
    "exclusive",
    "spare",
    "priority_and",
    "priority_or",
)
_IN_LOGIC = re.compile(r"`[^`]+`|[^\s(),`\[\]]+(\[[0-9]+\](\.[^\s(),`\[\]]+)?)?")
_IN_ARITHMETIC = re.compile(r"(?<![\w.])(`[^`]+`|[^\W\d]\w*)(\.\w+)*")
_PREFIX = re.compile(r"[^\W\d]\w*")


def _substituted(text: Node, pattern: re.Pattern[str], new: Callable[[re.Match[str]], str]) -> Node:
    if not isinstance(text, str):
        return text
    result = pattern.sub(new, text)
    return text if result == text else Text(result, place_of(text))


class _Renamer:
    def __init__(self, part: Node, prefix: str, inputs: Mapping[str, str]) -> None:
        def names(*sections: str) -> dict[str, str]:
            items = (part.get(each) for each in sections)
            return {n: f"{prefix}.{n}" for each in items if isinstance(each, dict) for n in each}

        self._events = names("components", "gates", "blocks") | dict(inputs)
        self._parameters = names("parameters")

    def name(self, text: str) -> str:
        """Of an item, or of one of its units, modes or measures."""
        ends = (i for i in range(len(text), 0, -1) if i == len(text) or text[i] in ".[")
        end = next((i for i in ends if text[:i] in self._events), 0)
        return self._events[text[:end]] + text[end:] if end else text

    def logic(self, node: Node) -> Node:
        def new(found: re.Match[str]) -> str:
            word = found[0].strip("`")
            if re.match(r"\s+of\b", found.string[found.end() :], re.IGNORECASE):
                return self._parameters.get(word, found[0])
            if found[0].lower() in KEYWORDS or (name := self.name(word)) == word:
                return found[0]
            return name if name in ("true", "false") else as_text(name)

        return (
            [*map(self.logic, node)]
            if isinstance(node, list)
            else _substituted(node, _IN_LOGIC, new)
        )

    def arithmetic(self, node: Node) -> Node:
        if isinstance(node, dict):
            return {
                k: v
                if (k in _WORDS and not isinstance(v, dict)) or k in ("columns", "words", "where")
                else self.arithmetic(v)
                for k, v in node.items()
            }
        if isinstance(node, list):
            return [*map(self.arithmetic, node)]
        return _substituted(
            node, _IN_ARITHMETIC, lambda found: self._parameters.get(found[0], found[0])
        )

    def requirement(self, node: Node) -> Node:
        def new(found: re.Match[str]) -> str:
            item, _, measure = found[0].replace("`", "").rpartition(".")
            if item in self._events:
                return f"`{self._events[item]}`.{measure}"
            return self._parameters.get(found[0], found[0])

        if isinstance(node, dict):
            return {k: self.requirement(v) if k == "text" else v for k, v in node.items()}
        return _substituted(node, re.compile(r"(`[^`]+`|(?<![\w.])[^\W\d][\w-]*)(\.\w+)*"), new)

    def group(self, node: Node) -> Node:
        """Or a dependency."""
        if not isinstance(node, dict):
            return node
        return {k: self.names(v) if k in _LISTS else self.arithmetic(v) for k, v in node.items()}

    def names(self, node: Node) -> Node:
        listed = node if isinstance(node, list) else [node] if node else []
        return [Text(self.name(n), place_of(n)) if isinstance(n, str) else n for n in listed]

    def gate(self, node: Node) -> Node:
        """Or a block."""
        if not isinstance(node, dict):
            return self.logic(node)
        result = dict(node)
        for key, value in node.items():
            if key in ("logic", "inputs"):
                result[key] = self.logic(value)
            elif key in _LISTS:
                result[key] = self.names(value)
            elif key == "matrix":
                result[key] = self.gate(value)
            elif key == "links" and isinstance(value, dict):
                result[key] = {link: self.logic(each) for link, each in value.items()}
        return result


def prefixed(part: Node, prefix: str, inputs: Mapping[str, str]) -> Node:
    """Its sections, with each of its own names as 'prefix.name'.

    Any other name is the whole study's, after `inputs` has replaced some.
    """
    if not _PREFIX.fullmatch(prefix):
        message = f"'{prefix}' cannot be a prefix"
        raise InputError(Problem(message, "Use letters, digits and _.", place_of(prefix)))
    renamer, result = _Renamer(part, prefix, inputs), dict[str, Node]()
    changes = {"common_causes": renamer.group, "gates": renamer.gate, "blocks": renamer.gate}
    changes["dependencies"] = renamer.group
    for section, items in part.items():
        if section == "requirements" and isinstance(items, list):
            result[section] = [*map(renamer.requirement, items)]
        elif section in SECTIONS and isinstance(items, dict):
            change = changes.get(section, renamer.arithmetic)
            result[section] = {
                Text(f"{prefix}.{n}", place_of(n)): change(each) for n, each in items.items()
            }
        else:
            result[section] = items
    return result
