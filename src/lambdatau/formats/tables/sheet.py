"""Finds a table in a file by its headings, whatever the separator and whatever stands above it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.text import read_bytes, read_text

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HEADING_WITHIN = 100  # rows


class Row(NamedTuple):
    place: Place
    cells: Mapping[str, object]  # by column; text is stripped, and "" where empty


class Sheet(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Row]
    separator: str  # "" for a workbook
    warnings: list[Problem]


class _Grid(NamedTuple):
    name: str
    separator: str
    lines: list[tuple[int, list[object]]]


def _plain(heading: object) -> str:
    return "_".join(re.findall(r"[^\W_]+", str(heading).casefold()))


def read_sheet(
    path: str, columns: Mapping[str, Sequence[str]], needed: Sequence[Sequence[str]]
) -> Sheet:
    """`columns` gives each one's other spellings. One of each group in `needed` must be there."""
    spellings = {_plain(each): name for name, others in columns.items() for each in (name, *others)}
    warnings: list[Problem] = []
    candidates = []
    for grid in _grids(path, warnings):
        names = [
            [spellings.get(_plain(cell)) for cell in cells]
            for _, cells in grid.lines[:_HEADING_WITHIN]
        ]
        scores = [sum(any(name in row for name in group) for group in needed) for row in names]
        if scores:
            at = scores.index(max(scores))
            candidates.append((max(scores), grid, at, names[at]))
    if not candidates:
        raise InputError(Problem("the file is empty", "Check the path.", Place(path)))
    _, grid, at, found = max(candidates, key=lambda each: each[0])
    number, headings = grid.lines[at]
    place = Place(grid.name, number)
    unknown = [
        str(cell) for cell, name in zip(headings, found, strict=True) if not name and cell != ""
    ]
    problems = [
        Problem(
            f"there is no column '{group[0]}'",
            f"Head one {' or '.join(group)}. "
            f"The headings not known are: {', '.join(unknown)[:200] or 'none'}.",
            place,
        )
        for group in needed
        if not any(name in found for name in group)
    ]
    problems += [
        Problem(f"two columns are '{name}'", "Keep one.", place)
        for name in columns
        if found.count(name) > 1
    ]
    if (
        not grid.separator
        and len(complete := [each[1].name for each in candidates if each[0] == len(needed)]) > 1
    ):
        problems.append(
            Problem(f"several sheets hold such a table: {', '.join(complete)}", "Keep one.", place)
        )
    if problems:
        raise InputError(*problems)
    warnings += [
        Problem(
            f"the column '{heading}' is not used",
            did_you_mean(_plain(heading), spellings, "It has no effect."),
            place,
        )
        for heading in unknown
    ]
    rows = []
    width = max(i for i, cell in enumerate(headings) if cell != "") + 1
    for number, cells in grid.lines[at + 1 :]:
        if cells == headings:
            continue  # repeated on each printed page
        place = Place(grid.name, number)
        if any(cell != "" for cell in cells[width:]):
            remedy = "Quote text that holds the separator; a decimal comma counts as one."
            problems.append(
                Problem("this row has more cells than there are headings", remedy, place)
            )
        padded = zip(found, [*cells, *[""] * len(found)], strict=False)
        rows.append(Row(place, {name: cell for name, cell in padded if name}))
    if problems or not rows:
        raise InputError(
            *problems or [Problem("there are no rows under the headings", "Add some.", place)]
        )
    return Sheet([name for name in found if name], rows, grid.separator, warnings)


def _grids(path: str, warnings: list[Problem]) -> Iterator[_Grid]:
    data = read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        yield from _sheets(path, data)
        return
    text = read_text(path, warnings)
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        lines, number = [], 1
        try:
            for cells in reader:
                lines.append((number, cells))
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(
                Problem(f"broken table: {error}", "Check the quotes.", Place(path, number))
            ) from None
        yield _Grid(path, separator, _filled(lines))


def _sheets(path: str, data: bytes) -> Iterator[_Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        }
    except (CalamineError, OSError) as error:
        message = f"this is not a workbook that can be read: {error}"
        raise InputError(
            Problem(message, "Save it again, without a password.", Place(path))
        ) from None
    for name, rows in sheets.items():
        yield _Grid(
            f"{path}[{name}]" if len(sheets) > 1 else path, "", _filled(list(enumerate(rows, 1)))
        )


def _filled(lines: Sequence[tuple[int, Sequence[object]]]) -> list[tuple[int, list[object]]]:
    def tidy(cell: object) -> object:
        return (
            " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())
            if isinstance(cell, str)
            else cell
        )

    tidied = [(number, [*map(tidy, cells)]) for number, cells in lines]
    return [(number, cells) for number, cells in tidied if any(cell != "" for cell in cells)]
