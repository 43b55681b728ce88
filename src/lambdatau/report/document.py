"""What a report says, apart from how it looks. Each output format renders these."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lambdatau.errors import Problem

Cell: TypeAlias = str | int | float | None


class Fact(NamedTuple):
    """A headline figure, and how it was obtained."""

    name: str
    value: Cell
    method: str = ""
    shown: str = ""  # for people, where the plain number would mislead or lack its unit


class Table(NamedTuple):
    """The first column tells the rows apart."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    brief: int | None = None  # how many rows the terminal shows; None for all


class Figure(NamedTuple):
    title: str
    draw: Callable[[], str]  # gives markup in which all user text is already escaped
    note: str = ""


class Note(NamedTuple):
    text: str
    urgent: bool = False


Block: TypeAlias = Table | Figure | Note


class Section(NamedTuple):
    title: str
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    blocks: Sequence[Block] = ()


class Document(NamedTuple):
    title: str
    sections: Sequence[Section]
    data: Mapping[str, object]  # the JSON form
    warnings: Sequence[Problem] = ()
    inputs: Sequence[str] = ()  # the files read, which no output may replace
    drawing: Callable[[], str] | None = None  # the SVG form


def shown(cell: Cell, digits: int = 6) -> str:
    """A cell as people read it. A number just short of 1 is never rounded up to it."""
    if cell is None or isinstance(cell, str):
        return "-" if cell is None else cell
    if isinstance(cell, int):
        return f"{cell:,}"
    if cell == float("inf"):
        return "infinite"
    if 0 < abs(cell) < 1e-3:
        mantissa, exponent = f"{cell:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    text = f"{cell:.{digits}g}"
    return shown(cell, digits + 1) if text == "1" and cell < 1 - 1e-14 else text


def shown_fact(fact: Fact) -> str:
    return fact.shown or shown(fact.value, 9)


def is_numeric(table: Table, column: int) -> bool:
    return not any(isinstance(row[column], str) for row in table.rows)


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
