"""Makes a YAML text say something new, and leaves its other lines and its comments as they are.

The data are plain: text, None, and lists and dictionaries of these.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

import yaml

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.yaml.nodes import LOADER, Node, normalised, parse_yaml, to_python

_WIDEST = 100  # a new item that is wider takes a line for each key
_SPECIAL = re.compile(r"^[\s?:,\[\]{}#&*!|>'\"%@`]|^-(\s|$|--)|^\.\.\.|: |\s#|[:\s]$|[^ \S]")


def plain_data(text: str, file: str) -> Node:
    problems: list[Problem] = []
    data = to_python(parse_yaml(text, file, problems))
    if problems:
        raise InputError(*problems)
    return data


def rewritten(text: str, file: str, old: Node, new: Node) -> str:
    """`old` is what the text says now. The result is read back, and refused unless it is right."""
    root, ended = _spans(text), text if text.endswith("\n") else text + "\n"
    result = ended[: root.start] + _Rewriter(ended).value(root, old, new, 0) + ended[root.end :]
    try:
        if plain_data(result, file) == new:
            return result
    except InputError:
        pass
    cause = (
        "a YAML anchor shares those lines with other items"
        if re.search(r"(?<!\S)\*\w", text)
        else "the text or the layout of those lines is unusual"
    )
    message = f"this change cannot be written without changing something else: {cause}"
    raise InputError(Problem(message, "Make it in a text editor.", Place(file)))


def in_line(value: Node, *, bracketed: bool = False) -> str:
    """On one line. `bracketed` says that it will stand within { } or [ ]."""
    if isinstance(value, dict):
        pairs = (
            f"{in_line(key, bracketed=True)}: {in_line(each, bracketed=True)}"
            for key, each in value.items()
        )
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(in_line(each, bracketed=True) for each in value) + "]"
    if value is None:
        return "null"
    return value if _is_plain(value, bracketed) else json.dumps(value, ensure_ascii=False)


def _is_plain(text: str, bracketed: bool) -> bool:
    return not (
        text in ("", "~", "null", "<<")
        or not text.isprintable()
        or _SPECIAL.search(text)
        or (bracketed and re.search(r"[,\[\]{}?:]", text))
    )


@dataclass
class _Span:
    """Where a value stands. A list or mapping without brackets runs to the end of its last line."""

    event: Any
    start: int
    end: int
    bracketed: bool  # whether it stands within { } or [ ]
    parts: list["_Span"] = field(default_factory=list)

    @property
    def is_block(self) -> bool:
        return isinstance(self.event, yaml.CollectionStartEvent) and not self.event.flow_style


def _line_end(text: str, index: int) -> int:
    return end if (end := text.find("\n", index)) >= 0 else len(text)


def _spans(text: str) -> _Span:
    above = [_Span(None, 0, 0, False)]
    events: Iterator[Any] = yaml.parse(text, LOADER)
    for event in events:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, yaml.CollectionEndEvent):
            span = above.pop()
            span.end = _line_end(text, span.parts[-1].end) if span.is_block else end
        elif isinstance(event, yaml.NodeEvent):
            bracketed = bool(getattr(above[-1].event, "flow_style", False))
            span = _Span(event, start, start + len(text[start:end].rstrip()), bracketed)
            above[-1].parts.append(span)
            if isinstance(event, yaml.CollectionStartEvent):
                above.append(span)
                if span.is_block and event.anchor:  # which is no part of its first entry
                    skipped = re.compile(r"&\S+(\s|#.*)*").match(text, start)
                    span.start = skipped.end() if skipped else start
    return above[0].parts[0]


@dataclass
class _Entry:
    """A key with its value, or an item of a list with its dash."""

    start: int
    end: int
    key: _Span | None
    value: _Span


_Planned = tuple[int | None, str]  # the entry that it was, if any, and its text now


class _Rewriter:
    def __init__(self, text: str) -> None:
        self._text = text

    def value(self, span: _Span, old: Node, new: Node, depth: int) -> str:
        """The text that takes the place of the span."""
        if old == new:
            return self._text[span.start : span.end]
        if not self._keeps_its_form(span, old, new):
            anchor = not isinstance(span.event, yaml.AliasEvent) and span.event.anchor
            fresh = self._reworded(span, new) or in_line(new, bracketed=span.bracketed)
            return f"&{anchor} {fresh}" if anchor and not span.is_block else fresh
        entries = [*self._entries(span)]
        plan = self._of_mapping if isinstance(new, dict) else self._of_list
        planned = [*plan(span, entries, old, new, depth)]
        return (self._in_lines if span.is_block else self._in_brackets)(span, entries, planned)

    @staticmethod
    def _keeps_its_form(span: _Span, old: Node, new: Node) -> bool:
        return bool(span.parts and new and type(old) is type(new))

    def _reworded(self, span: _Span, new: Node) -> str:
        """Text keeps its quotes, and its line breaks around the words that stay."""
        if not (isinstance(span.event, yaml.ScalarEvent) and isinstance(new, str)):
            return ""
        source, style = self._text[span.start : span.end], span.event.style or ""
        first = source.find("\n") + 1 if style in (">", "|") else len(style)
        last = len(source) - (style in ("'", '"'))
        found = [*re.finditer(r"\S+", source[first:last])]
        before, after = [each[0] for each in found], new.split()
        if not after or not before or before != span.event.value.split():
            return ""
        gaps = [source[first:last][a.end() : b.start()] for a, b in zip(found, found[1:])]  # noqa: B905, RUF007
        words = []
        for _, i, i_end, j, j_end in SequenceMatcher(None, before, after, False).get_opcodes():
            own = [*gaps[max(i - 1, 0) : max(i_end - 1, 0)]]
            own = ([" "] if i == 0 < i_end else []) + own + [" "] * (j_end - j)
            words += [gap + word for gap, word in zip(own, after[j:j_end], strict=False)]
        result = source[: first + found[0].start()] + "".join(words).lstrip() + source[last:]
        try:
            read = yaml.load(f"[{result}]" if span.bracketed else f"k: {result}\n", yaml.BaseLoader)
        except yaml.YAMLError:
            return ""
        right = read == ([new] if span.bracketed else {"k": new})
        return result if right and (style or new not in ("~", "null")) else ""

    def _entries(self, span: _Span) -> Iterator[_Entry]:
        paired = isinstance(span.event, yaml.MappingStartEvent)
        keys: Sequence[_Span | None] = span.parts[::2] if paired else [None] * len(span.parts)
        end = span.start
        for key, value in zip(keys, span.parts[1::2] if paired else span.parts, strict=True):
            start = (key or value).start
            if span.is_block and not key:
                dash = re.compile(r"(\s|#.*)*").match(self._text, end)
                start = dash.end() if dash else start
            end = _line_end(self._text, value.end) if span.is_block else value.end
            yield _Entry(start, end, key, value)

    def _indent(self, span: _Span) -> str:
        return " " * (span.start - self._text.rfind("\n", 0, span.start) - 1)

    def _of_mapping(
        self, span: _Span, entries: list[_Entry], old: Node, new: Node, depth: int
    ) -> Iterator[_Planned]:
        keys = [normalised(getattr(each.key and each.key.event, "value", "")) for each in entries]
        own = {key: i for i, key in enumerate(keys)}
        was, now = [key for key in keys if key in old], [k for k in new if k in own or k not in old]
        # A new key in the place of one that has gone takes over its line.
        same_count = zip(was, now, strict=True) if len(was) == len(now) else ()
        earlier = {b: a for a, b in same_count if a not in new and b not in old}
        if "<<" in own:
            yield own["<<"], self._text[entries[own["<<"]].start : entries[own["<<"]].end]
        for key, value in new.items():
            if (name := earlier.get(key, key)) in own:
                entry = entries[own[name]]
                yield own[name], self._entry(span, entry, key, name, old[name], value, depth)
            elif key not in old or old[key] != value:  # or else it still comes through the '<<'
                like_the_last = entries[-1].value.is_block and isinstance(value, dict)
                text = f"{in_line(key, bracketed=True)}: {in_line(value, bracketed=True)}"
                if span.is_block:
                    indent = self._indent(span)
                    text = f"{in_line(key)}:{_beneath(value, indent, depth, like_the_last)}"
                yield None, text

    def _of_list(
        self, span: _Span, entries: list[_Entry], old: Node, new: Node, depth: int
    ) -> Iterator[_Planned]:
        unused = dict(enumerate(old))
        sources: list[int | None] = []
        for value in new:
            sources.append(next((i for i, each in unused.items() if each == value), None))
            unused.pop(-1 if sources[-1] is None else sources[-1], None)
        for place, (i, value) in enumerate(zip(sources, new, strict=True)):
            if (source := place if i is None and place in unused else i) is None:
                dash = "- " if span.is_block else ""
                yield None, dash + in_line(value, bracketed=not span.is_block)
            else:
                yield source, self._entry(span, entries[source], "", "", old[source], value, depth)

    def _entry(
        self, span: _Span, entry: _Entry, key: str, old_key: str, old: Node, new: Node, depth: int
    ) -> str:
        text, value = self._text, entry.value
        lead, rest = text[entry.start : value.start], text[value.end : entry.end]
        if entry.key and key != old_key:
            lead = in_line(key, bracketed=not span.is_block) + text[entry.key.end : value.start]
        if old == new or self._keeps_its_form(value, old, new):
            return lead + self.value(value, old, new, depth + 1) + rest
        if value.is_block and entry.key:  # its lines go, but not the comment after its key
            head, mark, comment = lead.partition("\n")[0].partition(" #")
            return f"{head.rstrip()} {in_line(new)}{' ' if mark else ''}{mark}{comment}"
        if span.is_block and entry.key and not old and new and not isinstance(new, str):
            beneath = _beneath(new, self._indent(span), depth, False)
            return lead.rstrip() + (rest + beneath if beneath[0] == "\n" else beneath + rest)
        space = " " if value.start == value.end else ""
        return lead + space + self.value(value, old, new, depth + 1) + rest

    def _gaps(self, entries: list[_Entry]) -> list[str]:
        pairs = zip(entries, entries[1:], strict=False)  # noqa: RUF007
        return [self._text[a.end : b.start] for a, b in pairs]

    def _in_lines(self, span: _Span, entries: list[_Entry], planned: list[_Planned]) -> str:
        """Comments and blank lines between entries stay where they are."""
        between = ["", *(gap[: gap.rfind("\n")] for gap in self._gaps(entries))]
        line, pieces, passed = "\n" + self._indent(span), list[str](), 0
        spaced = not self._indent(span) and any(each.startswith("\n") for each in between)
        for i, text in planned:
            if i is not None:
                pieces += between[passed : i + 1]
                passed = max(passed, i + 1)
            pieces.append(("\n" if i is None and spaced and "\n" in text else "") + line + text)
        return "".join([*pieces, *between[passed:]]).strip()

    def _in_brackets(self, span: _Span, entries: list[_Entry], planned: list[_Planned]) -> str:
        gaps, pieces = self._gaps(entries), [self._text[span.start : entries[0].start]]
        for count, (i, text) in enumerate(planned, 1):
            gap = gaps[i] if i is not None and i < len(gaps) else ", "
            pieces += text, gap if count < len(planned) or "#" in gap else ""
        tail = self._text[entries[-1].end : span.end]
        return "".join(pieces) + (tail.lstrip(", ") if pieces[-1] else tail)


def _beneath(value: Node, indent: str, depth: int, in_lines: bool) -> str:
    """What follows a key's colon. A section has a line for each item."""
    short = len(indent) + len(line := in_line(value)) < _WIDEST - 20
    if isinstance(value, str | None) or not value or (depth and short and not in_lines):
        return f" {line}"
    indent += "  "
    if isinstance(value, list):
        return "".join(f"\n{indent}- {in_line(each)}" for each in value)
    return "".join(
        f"\n{indent}{in_line(key)}:{_beneath(each, indent, depth + 1, False)}"
        for key, each in value.items()
    )
