"""Finds a table in a file by its headings, whatever the separator and whatever stands above it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, dropwhile, islice
from typing import NamedTuple, TypeAlias

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.files import read_bytes
from lambdatau.formats.tables.workbooks import MARKS, Number, as_text, read_workbook
from lambdatau.formats.text import decoded

WORKBOOK_ENDINGS = ".xlsx", ".xlsm", ".xls", ".ods"
_HEADING_WITHIN = 100  # rows
_BLOCK = 1 << 20
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width letters and digits
SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|mean|average)\W*", re.IGNORECASE)

Lines: TypeAlias = Iterator[tuple[int, Sequence[str]]]  # each with its row number


class Grid(NamedTuple):
    """One way to read a file as rows of text."""

    name: str
    sheet: str
    separator: str  # "" unless it is a text file
    lines: Callable[[], Lines]


class Layout(NamedTuple):
    columns: Mapping[str, Sequence[str]]  # each with its other spellings
    needed: Sequence[Sequence[str]]  # one of each group must be there


class Found(NamedTuple):
    grid: Grid
    place: Place  # of the headings
    headings: Sequence[str]
    columns: Mapping[str, int]

    def lines(self) -> Lines:
        """Those under the headings, untidied."""
        return dropwhile(lambda line: line[0] <= self.place.line, self.grid.lines())

    def taken(self) -> dict[str, str]:
        """Each column, and the heading that was taken as it."""
        return {name: self.headings[i] for name, i in self.columns.items()}


class Row(NamedTuple):
    place: Place
    cells: Mapping[str, str]


class Sheet(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Row]
    separator: str
    warnings: list[Problem]
    headings: Mapping[str, str] = {}  # by column


def plain(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", heading.casefold()))


def tidy(cell: str) -> str:
    if isinstance(cell, Number):
        return cell
    if not cell.isascii():  # what looks alike must be one name
        cell = unicodedata.normalize("NFC", cell.translate(_NARROW))
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").replace("\0", "").split())


def _scored(
    grids: Sequence[Grid], layout: Layout
) -> list[tuple[int, Grid, int, list[str], list[str | None]]]:
    spellings = {plain(name): name for name in layout.columns}
    spellings |= {plain(each): name for name, others in layout.columns.items() for each in others}
    candidates = []
    for grid in grids:
        for number, cells in islice(grid.lines(), _HEADING_WITHIN):
            names = [spellings.get(plain(cell)) for cell in cells]
            score = sum(any(name in names for name in group) for group in layout.needed)
            if any(cell.strip() for cell in cells):
                candidates.append((score, grid, number, [*map(tidy, cells)], names))
    return candidates


def fits(grids: Sequence[Grid], layout: Layout) -> bool:
    return any(each[0] == len(layout.needed) for each in _scored(grids, layout))


def find_table(path: str, grids: Sequence[Grid], layout: Layout, warnings: list[Problem]) -> Found:
    candidates = _scored(grids, layout)
    if not candidates:
        raise InputError(Problem("the file is empty", "Check the path.", Place(path)))
    _, grid, number, headings, names = max(
        candidates, key=lambda each: (each[0], sum(map(bool, each[4])))
    )
    place = Place(grid.name, number)
    for i, name in enumerate(names):  # a column's own name outranks another spelling of it
        if name and plain(headings[i]) != name and name in map(plain, headings):
            names[i] = None
    unknown = [cell for cell, name in zip(headings, names, strict=True) if cell and not name]
    listed = f"The headings not known are: {', '.join(unknown)[:200] or 'none'}."
    problems = [
        Problem(
            f"there is no column '{group[0]}'", f"Head one {' or '.join(group)}. {listed}", place
        )
        for group in layout.needed
        if not any(name in names for name in group)
    ]
    problems += [
        Problem(f"two columns are '{n}'", "Keep one.", place)
        for n in layout.columns
        if names.count(n) > 1
    ]
    sheets = {each[1].sheet for each in candidates if each[0] == len(layout.needed)}
    if len(sheets) > 1:
        problems.append(
            Problem(
                f"several sheets hold such a table: {', '.join(sorted(sheets))}", "Keep one.", place
            )
        )
    if problems:
        raise InputError(*problems)
    for heading in unknown:
        remedy = did_you_mean(
            plain(heading), layout.columns.keys() - set(names), "It has no effect."
        )
        warnings.append(Problem(f"the column '{heading}' is not used", remedy, place))
    width = max(i for i, cell in enumerate(headings) if cell) + 1
    return Found(grid, place, headings[:width], {name: i for i, name in enumerate(names) if name})


def too_many_cells(place: Place) -> Problem:
    remedy = "Quote text that holds the separator; a decimal comma counts as one."
    return Problem("this row has more cells than there are headings", remedy, place)


def sheet_of(found: Found, warnings: list[Problem], *, nameless: bool = False) -> Sheet:
    """In a table whose rows may be `nameless`, a total can be labelled in any column."""
    rows, problems, width = [], [], len(found.headings)
    for number, untidy in found.lines():
        cells, place = (
            [*map(tidy, untidy), *[""] * (width - len(untidy))],
            Place(found.grid.name, number),
        )
        if any(cells[width:]):
            problems.append(too_many_cells(place))
        elif nameless and cells[:width] != found.headings and any(map(SUMMARY.fullmatch, cells)):
            problems.append(Problem("this looks like a row of totals", "Remove it.", place))
        elif any(cells) and cells[:width] != found.headings:  # headings recur on printed pages
            rows.append(Row(place, {name: cells[i] for name, i in found.columns.items()}))
    if problems:
        raise InputError(*problems)
    return Sheet(list(found.columns), rows, found.grid.separator, warnings, found.taken())


def read_sheet(path: str, layout: Layout, *, nameless: bool = False) -> Sheet:
    warnings: list[Problem] = []
    found = find_table(path, grids_of(path, warnings), layout, warnings)
    sheet = sheet_of(found, warnings, nameless=nameless)
    if not sheet.rows:
        raise InputError(Problem("there are no rows under the headings", "Add some.", found.place))
    return sheet


def grids_of(path: str, warnings: list[Problem]) -> list[Grid]:
    """A workbook's sheets, or a text file under each separator."""
    if (data := read_bytes(path)).startswith(MARKS):
        return _sheets(path, data)
    text = decoded(data, path, warnings)
    return [
        Grid(path, "", each, partial(_text_lines, path, text, each, warnings)) for each in ",;\t|"
    ]


def _text_lines(path: str, text: str, separator: str, warnings: list[Problem]) -> Lines:
    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):  # a block at a time: StringIO would quadruple a large file
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    reader = csv.reader(chain.from_iterable(blocks()), delimiter=separator, skipinitialspace=True)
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


def _sheets(path: str, data: bytes) -> list[Grid]:
    sheets = read_workbook(path, data)

    def lines(name: str) -> Lines:
        return ((number, [*map(as_text, row)]) for number, row in enumerate(sheets[name], 1))

    return [
        Grid(f"{path}[{name}]" if len(sheets) > 1 else path, name, "", partial(lines, name))
        for name in sheets
    ]
