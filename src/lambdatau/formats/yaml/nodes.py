"""A study as written: nested lists and mappings of text that knows its place.

Every scalar stays text, so that `no`, `007` and `1e-4` mean what their key says they mean.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeAlias

import yaml

from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.text import LARGEST_STUDY, read_text
from lambdatau.model.logic import Formula, as_text

Node: TypeAlias = Any  # Text, None, or a list or dict of nodes
_DEEPEST, _MOST_REPEATED = 50, 1_000_000
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Text(str):
    place: Place | None
    _source: str

    def __new__(cls, value: str, place: Place | None = None, source: str = "") -> Self:
        text = super().__new__(cls, value)
        text.place, text._source = place, source
        return text

    def place_of(self, offset: int) -> Place | None:
        """Where a character of it stands, however its lines were folded."""
        if not self.place or not self._source:
            return self.place
        source = self._source
        start = source.find("\n") if source[0] in ">|" else int(source[0] in "'\"")
        marks = [i for i in range(start, len(source)) if not source[i].isspace()]
        passed = sum(not character.isspace() for character in self[:offset])
        before = source[: marks[passed] if passed < len(marks) else len(source.rstrip())]
        lines = before.count("\n")
        column = len(before) - before.rfind("\n") if lines else self.place.column + len(before)
        return Place(self.place.file, self.place.line + lines, column)


class Parsed(Text):
    """Text that carries its meaning, which is logic or arithmetic, and so is never parsed.

    It comes from another format, or from a sample, whose values of the deviates are `drawn`.
    """

    meaning: Any
    drawn: Mapping[str, float]

    @classmethod
    def of(
        cls, text: str, place: Place | None, meaning: Any, drawn: Mapping[str, float] | None = None
    ) -> Self:
        parsed = cls(text, place)
        parsed.meaning, parsed.drawn = meaning, drawn or {}
        return parsed


def place_at(node: Node, path: Sequence[str | int], *, key: bool = False) -> Place | None:
    """The place of the value at a path, or of the nearest key above it."""
    place = None
    for step in path:
        if isinstance(node, dict) and step in node:
            place = place_of(next(each for each in node if each == step)) or place
        elif not (isinstance(node, list) and isinstance(step, int) and step < len(node)):
            break
        node = node[step]
        if isinstance(step, int) and isinstance(node, dict | list) and node:
            place = place_of(next(iter(node))) or place
    return place if key and place else place_of(node) or place


def from_python(value: object, place: Place | None = None) -> Node:
    if isinstance(value, Formula):
        return Text(as_text(value), place)
    if type(value).__module__ == "numpy":
        value = value.tolist()  # type: ignore[attr-defined]
    if hasattr(value, "total_seconds"):
        value = f"{value.total_seconds()!r} s"
    if hasattr(value, "iterrows"):  # a DataFrame, in which an empty cell is a key left out
        frame: Any = value
        if twice := [*frame.index[frame.index.duplicated()]]:
            message = f"'{twice[0]}' is in the DataFrame's index twice"
            raise InputError(Problem(message, "Rename one row, or remove one.", place))
        value = {name: row.dropna().to_dict() for name, row in frame.iterrows()}
    if isinstance(value, Mapping):
        return {Text(str(key), place): from_python(each, place) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [from_python(each, place) for each in value]
    if value is None or isinstance(value, Text):
        return value
    return Text(str(value).lower() if isinstance(value, bool) else str(value), place)


def to_python(node: Node) -> Node:
    if isinstance(node, dict):
        return {str(key): to_python(each) for key, each in node.items()}
    return [*map(to_python, node)] if isinstance(node, list) else node and str(node)


def copied(node: Node) -> Node:
    """With new, plain texts."""
    if isinstance(node, dict):
        return {copied(key): copied(each) for key, each in node.items()}
    if isinstance(node, list):
        return [*map(copied, node)]
    return node if node is None else Text(node, node.place, node._source)


def _as_list(node: Node) -> list[Node]:
    return node if isinstance(node, list) else [node]


def _depth(node: Node) -> int:
    if not isinstance(node, dict | list):
        return 0
    return 1 + max(map(_depth, node.values() if isinstance(node, dict) else node), default=0)


def read_yaml(path: str, problems: list[Problem], warnings: list[Problem]) -> Node:
    return parse_yaml(read_text(path, LARGEST_STUDY, warnings), path, problems)


def normalised(text: str) -> str:
    """With composed accents and plain spaces, so that names which look alike are alike."""
    return unicodedata.normalize("NFC", text).translate(dict.fromkeys((0xA0, 0x202F, 0x2009), " "))


def parse_yaml(text: str, file: str, problems: list[Problem]) -> Node:
    """Raises if it is not YAML. Lesser faults are added to `problems`."""
    text = normalised(text)
    builder = _Builder(text, file, problems)
    try:
        for event in yaml.parse(text, LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line, column = (mark.line + 1, mark.column + 1) if mark else (0, 0)
        remedy = (
            "Check the indentation and brackets. Quote text that holds ': ' or starts with a sign."
        )
        if "\t" in "".join(text.split("\n")[line - 1 : line]):
            remedy = "Indent with spaces, not tabs."
        elif error.context_mark and error.context_mark.line + 1 != line:
            remedy += f" The part being read starts on line {error.context_mark.line + 1}."
        message = f"broken YAML: {error.problem}"
        raise InputError(Problem(message, remedy, Place(file, line, column))) from None
    except yaml.reader.ReaderError as error:
        place = Place(file, text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1)
        message = f"the control character 0x{error.character:02x} is not allowed"
        raise InputError(Problem(message, "Remove it; is this a text file?", place)) from None
    return builder.documents[0] if builder.documents else None


class _Builder:
    def __init__(self, text: str, file: str, problems: list[Problem]) -> None:
        self._text, self._file, self._problems = text, file, problems
        self.documents: list[Node] = []
        self._open: list[tuple[list[Node], Any, int]] = []  # items, first event, count at its start
        self._anchors: dict[str, tuple[Node, int]] = {}  # with the number of nodes in each
        self._count = self._repeated = 0

    def take(self, event: Any) -> None:
        first_mark, last_mark = event.start_mark, event.end_mark
        place = Place(self._file, first_mark.line + 1, first_mark.column + 1)
        if getattr(event, "tag", None) not in (None, "tag:yaml.org,2002:str"):
            self._refuse(f"the YAML tag '{event.tag}' is not supported", "Remove it.", place)
        if isinstance(event, yaml.CollectionStartEvent):
            self._open.append(([], event, self._count))
            if len(self._open) > _DEEPEST:
                self._refuse(f"this is nested more than {_DEEPEST} deep", "Flatten it.", place)
        elif isinstance(event, yaml.CollectionEndEvent):
            items, first, count = self._open.pop()
            node = self._mapping(items, place) if isinstance(event, yaml.MappingEndEvent) else items
            self._add(node, first.anchor, self._count - count + 1, place)
        elif isinstance(event, yaml.ScalarEvent):
            source = self._text[first_mark.index : last_mark.index]
            empty = not event.style and event.value in ("", "~", "null")
            self._add(None if empty else Text(event.value, place, source), event.anchor, 1, place)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                self._refuse(
                    f"there is no anchor '&{event.anchor}' above", "Define it first.", place
                )
            node, size = self._anchors[str(event.anchor)]
            if len(self._open) + _depth(node) > _DEEPEST:
                self._refuse(f"this is nested more than {_DEEPEST} deep", "Flatten it.", place)
            self._count += size
            self._repeated += size
            if self._repeated > _MOST_REPEATED:
                message = f"aliases repeat more than {_MOST_REPEATED:,} values"
                self._refuse(message, "Use 'count' or parameters instead.", place)
            self._add(copied(node), None, size, place)

    def _refuse(self, message: str, remedy: str, place: Place) -> None:
        raise InputError(*self._problems, Problem(message, remedy, place))

    def _add(self, node: Node, anchor: str | None, size: int, place: Place) -> None:
        self._count += 1
        if anchor:
            self._anchors[anchor] = node, size
        if self._open:
            self._open[-1][0].append(node)
        elif node is not None:
            if self.documents:
                self._refuse("the file holds a second document", "Remove the '---' line.", place)
            self.documents.append(node)

    def _mapping(self, items: list[Node], end: Place) -> Node:
        own: dict[Text, Node] = {}
        merged: dict[Text, Node] = {}
        for key, value in zip(items[::2], items[1::2], strict=True):
            if not isinstance(key, Text):
                self._problems.append(Problem("a key here is not a name", "Quote it.", end))
            elif key == "<<" and all(isinstance(each, dict) for each in _as_list(value)):
                for each in reversed(_as_list(value)):  # in a list, the earlier ones win
                    merged |= each
            elif key in own:
                message = f"'{key}' is already given at {place_at(own, [key], key=True)}"
                self._problems.append(Problem(message, "Rename one, or remove one.", key.place))
            else:
                own[key] = value
        return {key: value for key, value in merged.items() if key not in own} | own
