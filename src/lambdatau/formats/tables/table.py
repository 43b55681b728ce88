"""A table as coded columns: each distinct text is kept, and later read, only once."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from lambdatau.errors import Place, Problem
from lambdatau.formats.tables.datetimes import is_clock, split_datetime, with_colons
from lambdatau.formats.tables.grids import Lines, blocks, tidy
from lambdatau.formats.tables.headings import Columns, is_kept
from lambdatau.formats.tables.layout import SUMMARY
from lambdatau.formats.tables.workbook_details import ERROR_TEXTS, NO_VALUE, column_letters
from lambdatau.model.arrays import Flags, Integers

_CHUNK = 1000  # rows: few enough to stay in the processor's cache
MOST_LISTED = 1000  # rows with one fault, unless bad rows are to be skipped


class _Codes(dict[str, int]):
    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


class Column(NamedTuple):
    codes: Integers
    texts: Sequence[str]

    def at(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def cells(self) -> list[str]:
        return [*map(self.texts.__getitem__, self.codes.tolist())]

    def where(self, test: Callable[[str], object]) -> Flags:
        """For each row, whether its text passes the test."""
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.codes]

    def mapped(self, change: Callable[[str], str]) -> "Column":
        known = _Codes()
        codes = np.array([known[change(text)] for text in self.texts], dtype=np.int32)
        return Column(codes[self.codes], list(known))

    def of_rows(self, rows: Flags) -> "Column":
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(codes.astype(np.int32), [self.texts[code] for code in used.tolist()])

    def first_rows(self) -> Integers:
        """For each text, the first row in which it stands."""
        rows = np.zeros(len(self.texts), dtype=int)
        rows[self.codes[::-1]] = np.arange(len(self.codes))[::-1]
        return rows

    def combined(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        size = len(other.texts)
        pairs, codes = np.unique(self.codes * np.int64(size) + other.codes, return_inverse=True)
        texts = [
            join(self.texts[pair // size], other.texts[pair % size]) for pair in pairs.tolist()
        ]
        return Column(codes, texts).mapped(lambda text: text)


class Row(NamedTuple):
    place: Place
    cells: Mapping[str, str]


class InputTable:
    """The rows that are kept, by role.

    A date is two columns: `role` for the day, and `role clock` for the time of day.
    `left_out` has, by role, the texts of the rows that a condition dropped.
    """

    def __init__(
        self,
        source: Columns,
        lines: Integers,
        columns: Mapping[str, Column],
        left_out: Mapping[str, Column],
    ) -> None:
        self.source, self.lines, self.columns, self.left_out = source, lines, columns, left_out
        self.file, self.units = source.row.grid.name, source.units

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def place(self, row: int) -> Place:
        return Place(self.file, int(self.lines[row]))

    @cached_property
    def headings(self) -> dict[str, str]:
        """Each role, and the heading that was taken as it."""
        positions = self.source.positions
        return {
            role: " + ".join(
                dict.fromkeys(
                    self.source.heading(r) for r in (role, f"{role} clock") if r in positions
                )
            )
            for role in sorted(positions, key=positions.__getitem__)
            if " " not in role
        }

    def row(self, index: int) -> Row:
        cells = {role: column.at(index) for role, column in self.columns.items()}
        return Row(self.place(index), cells)

    @cached_property
    def rows(self) -> list[Row]:
        cells = zip(self.lines.tolist(), *(c.cells() for c in self.columns.values()), strict=True)
        return [
            Row(Place(self.file, line), dict(zip(self.columns, texts, strict=True)))
            for line, *texts in cells
        ]

    def without(self, places: Collection[Place]) -> Self:
        kept = ~np.isin(self.lines, [each.line for each in places if each.file == self.file])
        columns = {role: column.of_rows(kept) for role, column in self.columns.items()}
        return type(self)(self.source, self.lines[kept], columns, self.left_out)


class TableScan:
    """Reads the rows under the headings. `bad_rows` has those that cannot be used as they are."""

    def __init__(self, source: Columns, most_listed: int | None) -> None:
        self._source, self._most, self._file = source, most_listed, source.row.grid.name
        self.bad_rows: list[Problem] = []
        self.warnings: list[Problem] = []
        roles, conditions = source.layout.roles, source.conditions()
        wanted = {i for own in source.positions.values() for i in own} | conditions.keys()
        dates = {
            own[0]
            for name, own in source.positions.items()
            if name in roles and roles[name].kind == "date" and len(own) == 1
        }
        every = range(len(source.headings)) if source.layout.nameless else sorted(wanted)
        self._lines, self.cells, clocks = self._coded(every, dates - conditions.keys())
        self.kept = np.ones(len(self._lines), dtype=bool)
        for position, own in conditions.items():
            column = self.cells[position]
            passed = column.where(partial(is_kept, own))
            self.kept &= passed | column.where(ERROR_TEXTS.__contains__)
        self._check_cells(wanted)
        columns = self._by_role(clocks)
        left_out = {}
        if not self.kept.all():
            left_out = {role: column.of_rows(~self.kept) for role, column in columns.items()}
            columns = {role: column.of_rows(self.kept) for role, column in columns.items()}
        self.table = InputTable(source, self._lines[self.kept], columns, left_out)

    def _coded(
        self, positions: Sequence[int], dates: Collection[int]
    ) -> tuple[Integers, dict[int, Column], dict[int, Column]]:
        """Each row's number, and the columns. Dates are cut in two, so that few texts differ."""
        keys = [(i, False) for i in positions] + [(i, True) for i in dates]
        known = {key: _Codes() for key in keys}
        parts = {key: [np.empty(0, np.int32)] for key in keys}
        lines = [np.empty(0, np.int32)]

        def add(key: tuple[int, bool], texts: Sequence[str]) -> None:
            parts[key].append(np.fromiter(map(known[key].__getitem__, texts), np.int32, len(texts)))

        for numbers, cells in self._chunks():
            lines.append(np.asarray(numbers, dtype=np.int32))
            for i in positions:
                if i in dates:
                    days, clocks = _cut_before_clocks(cells[i])
                    add((i, False), days)
                    add((i, True), clocks)
                else:
                    add((i, False), cells[i])
            if self._most and len(self.bad_rows) > self._most:
                break
        found = {k: Column(np.concatenate(parts[k]), list(known[k])).mapped(tidy) for k in keys}
        whole = {i: found[i, False] for i in positions}
        return np.concatenate(lines), whole, {i: found[i, True] for i in dates}

    def _chunks(self) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]]]]:
        """Row numbers, and the cells of those rows column by column."""
        row = self._source.row
        text, separator, width = row.grid.text, row.grid.separator, len(row.cells)
        start = 0
        for _ in range(row.place.line if text else 0):
            start = text.find("\n", start) + 1 or len(text)
        if not text or text.find('"', start) >= 0:
            lines = row.lines()
            while chunk := list(islice(lines, _CHUNK)):
                yield from self._regular(iter(chunk))
            return
        # With no quotes, splitting many lines at once is several times as fast as `csv`.
        first = row.place.line + 1
        for block in blocks(text, start):
            block = block.removesuffix("\n")
            count = block.count("\n") + 1
            cells = block.replace("\n", f"{separator}\n{separator}").split(separator)
            even = len(cells) == count * (width + 1) - 1
            even = even and cells[width :: width + 1].count("\n") == count - 1
            if even and row.cells[-1] and not any(map(self._is_odd, set(cells[:: width + 1]))):
                yield range(first, first + count), [cells[i :: width + 1] for i in range(width)]
            else:
                rows = (line.split(separator) for line in block.split("\n"))
                yield from self._regular(enumerate(rows, first))
            first += count

    def _is_odd(self, first_cell: str) -> bool:
        """Whether its row may be blank, or the headings again as on a printed page."""
        return first_cell.strip() in ("", self._source.row.cells[0])

    def _regular(self, lines: Lines) -> Iterator[tuple[list[int], list[Sequence[str]]]]:
        """Without blank rows and repeated headings, and all of one width."""
        headings = list(self._source.row.cells)
        used = [i for own in self._source.positions.values() for i in own]
        width, numbers, rows = len(headings), [], []
        end = max(*used, *(i for i, each in enumerate(headings) if each)) + 1
        for number, cells in lines:
            if len(cells) != width or self._is_odd(cells[0]) or any(cells[end:]):
                cells = [*map(tidy, cells), *[""] * (width - len(cells))]
                if any(cells[end:]):
                    remedy = "Quote text that holds the separator; a decimal comma counts as one."
                    message = "this row has more cells than there are headings"
                    self.bad_rows.append(Problem(message, remedy, Place(self._file, number)))
                    continue
                if not any(cells := cells[:width]) or cells == headings:
                    continue
            numbers.append(number)
            rows.append(cells)
        if rows:
            yield numbers, list(zip(*rows, strict=True))

    def _check_cells(self, wanted: Collection[int]) -> None:
        source = self._source
        notes = [
            i
            for name, own in source.positions.items()
            for i in own
            if name in source.layout.roles and source.layout.roles[name].kind == "note"
        ]
        for position, column in self.cells.items():
            errors = column.where(ERROR_TEXTS.__contains__) if position in wanted else False
            for row in np.flatnonzero(errors & self.kept)[: self._most].tolist():
                line, text = int(self._lines[row]), column.at(row)
                cell = (
                    f"the cell {column_letters(position)}{line}, "
                    f"under '{source.headings[position]}',"
                )
                problem = Problem(
                    f"{cell} holds the error {text}", "Correct it.", Place(self._file, line)
                )
                if text == NO_VALUE:
                    remedy = "Open the workbook in a spreadsheet program, and save it again."
                    message = f"{cell} is a formula with no stored value"
                    problem = problem._replace(message=message, remedy=remedy)
                (self.warnings if position in notes else self.bad_rows).append(problem)
            totals = column.where(SUMMARY.fullmatch) if source.layout.nameless else False
            self.bad_rows += [
                Problem("this looks like a row of totals", "Remove it.", Place(self._file, line))
                for line in self._lines[totals & self.kept][: self._most].tolist()
            ]

    def _by_role(self, clocks: Mapping[int, Column]) -> dict[str, Column]:
        source, columns = self._source, {}
        for name, (first, *others) in source.positions.items():
            columns[name] = self.cells[first]
            for other in others:
                merged = source.headings[other] == source.headings[first]
                columns[name] = columns[name].combined(
                    self.cells[other], _merge if merged else lambda a, b: f"{a} {b}".strip()
                )
        for name, role in source.layout.roles.items():
            if role.kind != "date" or name not in columns:
                continue
            day, clock = _split_column(columns[name], name != "date" and "date" in columns)
            if (cut_off := clocks.get(source.positions[name][0])) is not None:
                clock = cut_off.combined(clock, str.__add__) if any(clock.texts) else cut_off
            if own := columns.get(f"{name} clock"):
                clock = own.combined(clock, lambda a, b: with_colons(a) or b)
            columns[name], columns[f"{name} clock"] = day, clock
        return columns


def _split_column(column: Column, beside_date: bool) -> tuple[Column, Column]:
    """The days and the times of day. Beside a column of dates, 0930 is a time of day."""
    parts = {
        cell: ("", with_colons(cell)) if beside_date and is_clock(cell) else split_datetime(cell)
        for cell in column.texts
    }
    return column.mapped(lambda cell: parts[cell][0]), column.mapped(lambda cell: parts[cell][1])


def _merge(first: str, second: str) -> str:
    """Two cells under one merged heading. If they differ, no number can be read from them."""
    return " / ".join(dict.fromkeys(filter(None, (first, second)))) if second else first


def _cut_before_clocks(texts: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    """Cuts each text where a time of day such as 08:30 starts, if it has one."""
    first = texts[0]
    cut = first.find(":") - 2
    if cut > 0 and first[cut - 1] in " T":  # most often, all are laid out alike
        joined, width, gap = "\n".join(texts), len(first) + 1, first[cut - 1]
        halves = joined.replace(gap, "\n").split("\n")
        aligned = joined[cut - 1 :: width] == gap * len(texts) and joined[
            cut + 2 :: width
        ] == ":" * len(texts)
        if (
            aligned
            and len(halves) == 2 * len(texts)
            and joined[width - 1 :: width] == "\n" * (len(texts) - 1)
        ):
            return halves[::2], halves[1::2]
        days, clocks = [text[: cut - 1] for text in texts], [text[cut - 1 :] for text in texts]
        if all(each[:1] in (" ", "T") and each[3:4] == ":" for each in set(clocks)):
            return days, clocks
    pairs = [split_datetime(text) if ":" in text else (text, "") for text in texts]
    return [day for day, _ in pairs], [clock for _, clock in pairs]
