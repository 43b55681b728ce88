"""What a report says, apart from how it looks. Each output format renders these."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import Problem
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.exhibits import Exhibit, Note, Table
from lambdatau.results.base import Result


class Fact(NamedTuple):
    """A headline figure, and how it was obtained."""

    name: str
    value: Cell
    method: str = ""
    shown: str = ""  # for people, where the plain number would mislead
    unit: str = ""


class Section(NamedTuple):
    title: str
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    blocks: Sequence[Exhibit] = ()
    basis: Callable[[], Table] | None = None  # the inputs of its facts; only a page asks for them


class Document(NamedTuple):
    title: str
    sections: Sequence[Section]
    data: Result | Mapping[str, object]  # the JSON form
    warnings: Sequence[Problem] = ()
    inputs: Mapping[str, str] = {}  # the files read, with their SHA-256; no output may replace one
    lead: str = ""  # said under the title
    terms: Sequence[tuple[str, str]] = ()  # what else is needed to repeat the run
    verdict: Sequence[Note] = ()  # said first; the first note is the verdict itself
    title_block: Mapping[str, str] = {}  # for paper, by the keys of a study's `report`
    kinds: Sequence[str] = ()  # the sections of the study that have results, for its methods
    findings: Sequence[str] = ()  # for the first page on paper, under the verdict


def shown_fact(fact: Fact, digits: int = 9) -> str:
    unit = fact.unit if isinstance(fact.value, float) and math.isfinite(fact.value) else ""
    return fact.shown or f"{shown(fact.value, digits)} {unit}".rstrip()


def is_numeric(table: Table, column: int) -> bool:
    return not any(isinstance(row[column], str) and row[column] for row in table.rows)


def without_empty_columns(table: Table) -> Table:
    kept = [i for i in range(len(table.columns)) if any(row[i] != "" for row in table.rows)]
    rows = [[row[i] for i in kept] for row in table.rows]
    return table._replace(columns=[table.columns[i] for i in kept], rows=rows)


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot steer a terminal or break XML."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in "\xa0\u200c\u200d" else ascii(c)[1:-1] for c in text
    )


def text_width(text: str) -> int:
    """In columns of a fixed-width font."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
