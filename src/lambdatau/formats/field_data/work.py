"""Makes a failure out of the rows that describe it."""

import math
from collections.abc import Sequence

import numpy as np

from lambdatau.errors import Place, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.solvers.field_data.log import Failure


class Work:
    """The repair times, labour, descriptions and parts of a table's rows. NaN is an empty cell."""

    def __init__(self, reader: TableReader, table: InputTable) -> None:
        self._reader, self._table, self.cells = reader, table, Cells(reader, table)
        self.repair_hours: list[float] = self.cells.hours("repair_hours", math.nan).tolist()
        self._man_hours: list[float] = self.cells.hours("man_hours", math.nan).tolist()
        self._descriptions, self._parts, self._actions = (
            table.columns[role].cells() if role in table else [""] * len(table)
            for role in ("description", "part", "action")
        )
        self._lines: list[int] = table.lines.tolist()

    def place(self, row: int) -> Place:
        return Place(self._table.file, self._lines[row])

    def line(self, row: int) -> int:
        return self._lines[row] if self._lines else 0

    def is_told_in(self, row: int) -> bool:
        hours = self.repair_hours[row], self._man_hours[row]
        return bool(self._parts[row] or self._actions[row]) or not all(map(math.isnan, hours))

    def failure(self, unit: int, time: int, rows: Sequence[int], elapsed: float | None) -> Failure:
        """`elapsed` is taken as the repair time if none is given."""
        first = rows[0]
        if len(rows) == 1:
            repair, labour = self.repair_hours[first], self._man_hours[first]
            words = self._descriptions[first]
        else:
            rows = self.without_repeats(rows)
            repair = self._total(rows, "repair_hours", self.repair_hours)
            labour = self._total(rows, "man_hours", self._man_hours)
            words = "; ".join(dict.fromkeys(filter(None, (self._descriptions[i] for i in rows))))
        if math.isnan(repair):
            if elapsed is None:
                remedy = "Give the active repair time, or an estimate."
                self._reader.refuse(self._table, np.array(rows), "'repair_hours' is empty", remedy)
            repair = elapsed or 0.0
        parts = [
            (self._parts[i], self._actions[i]) for i in rows if self._parts[i] or self._actions[i]
        ]
        return Failure(
            unit,
            time,
            words,
            repair,
            None if math.isnan(labour) else labour,
            parts,
            self.place(first),
        )

    def _cells(self, row: int) -> tuple[int, ...]:
        return tuple(int(column.codes[row]) for column in self._table.columns.values())

    def distinct(self, rows: Sequence[int]) -> Sequence[int]:
        """The first of each set of rows that are alike."""
        return (
            sorted({self._cells(row): row for row in reversed(rows)}.values()) if rows[1:] else rows
        )

    def without_repeats(self, rows: Sequence[int]) -> list[int]:
        """The same, with a warning of each that is dropped."""
        firsts: dict[tuple[int, ...], int] = {}
        kept = []
        for row in rows:
            first = firsts.setdefault(self._cells(row), row)
            if self._lines[first] == self._lines[row]:  # one card may list like parts
                kept.append(row)
            else:
                message = f"this repeats row {self._lines[first]}"
                self._reader.warnings.append(
                    Problem(message, "It is counted once.", self.place(row))
                )
        return kept

    def _total(self, rows: Sequence[int], role: str, column: Sequence[float]) -> float:
        values = [column[row] for row in rows if not math.isnan(column[row])]
        if len(values) < 2:
            return values[0] if values else math.nan
        repeated = len(set(values)) == 1
        total = values[0] if repeated else sum(values)
        message = (
            f"{len(values)} rows of one failure give '{role}', "
            f"taken {'once' if repeated else 'together'} as {total:g}"
        )
        remedy = "Give the total in one row only, to be sure."
        self._reader.warnings.append(Problem(message, remedy, self.place(rows[0])))
        return total
