"""A long table as coded columns: each distinct text is kept, and later read, only once."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.sheet import Found, tidy, too_many_cells
from lambdatau.model.arrays import Integers

_CHUNK = 1000  # rows: few enough to stay in the processor's cache
_ENOUGH_PROBLEMS = 1000
# Only after a whole date: in '5 Jan 2023', 2023 is no time of day.
_NO_COLONS = re.compile(
    r"(\d{8}|\d+[-/. ]+[^\W_]+[-/. ]+\d+)[T ,]+"
    r"(?:(\d\d)(\d\d)(\d\d)?|(\d\d?) ?h ?(\d\d))( ?(?:Z|UTC|[+-]\d+))?",
    re.IGNORECASE,
)


class Column(NamedTuple):
    codes: Integers
    texts: Sequence[str]

    def at(self, row: int) -> str:
        return self.texts[int(self.codes[row])]


class Columns(NamedTuple):
    """A time is two columns: `name` for the day, and `name clock` for the rest."""

    file: str
    lines: Integers
    columns: dict[str, Column]

    def place(self, row: int) -> Place:
        return Place(self.file, int(self.lines[row]))


class _Codes(dict[str, int]):
    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def read_columns(found: Found, times: Sequence[str]) -> Columns:
    """A column `date`, if there is one, holds the day of the first of `times`."""
    names = [
        part
        for name in found.columns
        for part in ([name, f"{name} clock"] if name in times else [name])
    ]
    known = {name: _Codes() for name in names}
    parts: dict[str, list[Integers]] = {name: [np.empty(0, np.int32)] for name in (*names, "")}
    lines, problems = found.lines(), list[Problem]()

    def add(name: str, texts: Sequence[str]) -> None:
        code: Callable[[str], int] = known[name].__getitem__
        parts[name].append(np.fromiter(map(code, texts), np.int32, len(texts)))

    while len(problems) < _ENOUGH_PROBLEMS and (chunk := list(islice(lines, _CHUNK))):
        numbers, rows = _regular(chunk, found, problems)
        parts[""].append(np.array(numbers, dtype=np.int32))
        cells = list(zip(*rows, strict=True))
        for name, i in found.columns.items() if rows else ():
            texts: Sequence[str] = cells[i]
            if name == times[0] and "date" in found.columns:
                days = cells[found.columns["date"]]
                texts = [
                    f"{day.removesuffix('T00:00:00')} {_clock(text)}"
                    for day, text in zip(days, texts, strict=True)
                ]
            if name in times:
                texts = [text if ":" in text else _with_colons(text) for text in texts]
                cuts = [
                    max(at - 2, 0) if (at := text.find(":")) > 0 else len(text) for text in texts
                ]
                add(name, [text[:cut] for text, cut in zip(texts, cuts, strict=True)])
                add(f"{name} clock", [text[cut:] for text, cut in zip(texts, cuts, strict=True)])
            else:
                add(name, texts)
    if problems:
        raise InputError(*problems)
    columns = {name: _tidied(np.concatenate(parts[name]), list(known[name])) for name in names}
    return Columns(found.grid.name, np.concatenate(parts[""]), columns)


def _clock(text: str) -> str:
    """In a column of its own, 0930 is a time of day."""
    text = text.strip()
    return (
        f"{text.zfill(4)[:2]}:{text.zfill(4)[2:]}"
        if text.isdecimal() and 3 <= len(text) <= 4
        else text
    )


def _with_colons(text: str) -> str:
    """From 20230105T182800Z, 2023-01-05 1828 or 5.1.2023 18h28."""
    if len(text) > 50 or not (found := _NO_COLONS.fullmatch(text.strip())):
        return text
    day, *clock, zone = found.groups()
    return f"{day} {':'.join(filter(None, clock))}{zone or ''}"


def _regular(
    chunk: list[tuple[int, Sequence[str]]], found: Found, problems: list[Problem]
) -> tuple[list[int], list[Sequence[str]]]:
    """Without blank rows and repeated headings, and all of one width."""
    width, headings = len(found.headings), found.headings
    numbers, rows = [], []
    for number, cells in chunk:
        if len(cells) != width or cells[0].strip() in ("", headings[0]):
            cells = [*map(tidy, cells), *[""] * (width - len(cells))]
            if any(cells[width:]):
                problems.append(too_many_cells(Place(found.grid.name, number)))
            if not any(cells := cells[:width]) or cells == headings:
                continue
        numbers.append(number)
        rows.append(cells)
    return numbers, rows


def _tidied(codes: Integers, texts: list[str]) -> Column:
    known = _Codes()
    return Column(
        np.array([known[tidy(text)] for text in texts], dtype=np.int32)[codes], list(known)
    )
