"""A file as rows of text: each sheet of a workbook, or a text file under each separator."""

import csv
import io
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeAlias

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.files import read_bytes
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.workbooks import MARKS, Number, as_text, read_workbook
from lambdatau.formats.text import decoded

_BLOCK = 1 << 16  # characters: few enough to stay in the processor's cache
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width letters and digits

Lines: TypeAlias = Iterator[tuple[int, Sequence[str]]]  # each with its row number


class Grid(NamedTuple):
    """One way to read a file as rows of text."""

    name: str
    sheet: str
    separator: str  # "" unless it is a text file
    lines: Callable[[], Lines]
    text: str = ""  # the whole of a text file


def tidy(cell: str) -> str:
    if isinstance(cell, Number):
        return cell
    if not cell.isascii():  # what looks alike must be one name
        cell = unicodedata.normalize("NFC", cell.translate(_NARROW))
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").replace("\0", "").split())


def grids_of(path: str, options: TableOptions, warnings: list[Problem]) -> list[Grid]:
    if (data := read_bytes(path)).startswith(MARKS):
        return _sheets(path, data, options)
    try:
        text = decoded(data, path, warnings, options.encoding)
    except InputError as error:
        cure = f"Or name its encoding, as {options.spell('encoding', 'cp1251')}."
        raise InputError(
            *(each._replace(remedy=f"{each.remedy} {cure}") for each in error.problems)
        ) from None
    return [
        Grid(path, "", each, partial(_text_lines, path, text, each, warnings), text)
        for each in ",;\t|"
    ]


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """The text in pieces of whole lines."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _text_lines(path: str, text: str, separator: str, warnings: list[Problem]) -> Lines:
    lines = chain.from_iterable(map(io.StringIO, blocks(text)))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                each.count(separator) > 1 and "\n" in each for each in cells
            ):
                message = (
                    f"a quoted cell runs on to row {reader.line_num}, and may have swallowed rows"
                )
                warnings.append(Problem(message, "Check for a stray quote.", Place(path, number)))
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            Problem(f"broken table: {error}", "Check the quotes.", Place(path, number))
        ) from None


def _sheets(path: str, data: bytes, options: TableOptions) -> list[Grid]:
    sheets = read_workbook(path, data)
    wanted = options.sheet
    names = [name for name in sheets if not wanted or tidy(name).casefold() == wanted.casefold()]
    if wanted and not names:
        remedy = did_you_mean(wanted, sheets, f"Its sheets are {', '.join(sheets)}.")
        raise InputError(Problem(f"there is no sheet '{wanted}'", remedy, Place(path)))

    def lines(name: str) -> Lines:
        return ((number, [*map(as_text, row)]) for number, row in enumerate(sheets[name], 1))

    return [
        Grid(f"{path}[{name}]" if len(sheets) > 1 else path, name, "", partial(lines, name))
        for name in names
    ]
