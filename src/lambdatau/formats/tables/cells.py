"""Reads a table's cells as numbers, flags and times, noting every problem with its row."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime

from lambdatau.errors import Problem
from lambdatau.formats.tables.sheet import Row, Sheet
from lambdatau.formats.tables.workbooks import Number

_YES, _NO = ("yes", "y", "true", "1", "1.0", "x"), ("no", "n", "false", "0", "0.0", "", "-")


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text.replace("−", "-").strip("$€£¥ "))


def _readings(text: str) -> dict[str, float]:
    """Its value under each decimal sign that could be meant."""
    values = {}
    for point, group in ".,", ",.":
        whole = rf"(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)"
        if re.fullmatch(rf"[+-]?(?=.?\d){whole}([{point}]\d*)?([eE][+-]?\d+)?", text):
            values[point] = float(text.replace(group, "").replace(point, "."))
    return values


class Cells:
    def __init__(self, sheet: Sheet, numeric: Sequence[str]) -> None:
        """The decimal sign is decided from all the `numeric` columns together."""
        self.errors: list[Problem] = []
        self._sheet = sheet
        texts = [row.cells.get(column, "") for row in sheet.rows for column in numeric]
        self._readings = {
            text: _readings(_bare(text))
            for text in {each for each in texts if not isinstance(each, Number)}
        }
        self._signs = {next(iter(each)) for each in self._readings.values() if len(each) == 1}

    def error(self, row: Row, message: str, remedy: str) -> None:
        self.errors.append(Problem(message, remedy, row.place))

    def text(self, row: Row, column: str) -> str:
        if not row.cells[column]:
            self.error(row, f"'{column}' is empty", "Fill it in, or remove the row.")
        return str(row.cells[column])

    def number(self, row: Row, column: str, wanted: str, allows: Callable[[float], bool]) -> float:
        cell = row.cells[column]
        value = float(cell) if isinstance(cell, Number) else self._spelled(row, column, cell)
        if value is not None and not (math.isfinite(value) and allows(value)):
            self.error(row, f"'{column}' is {cell}", f"It must be {wanted}.")
            return 1.0
        return 1.0 if value is None else value

    def _spelled(self, row: Row, column: str, text: str) -> float | None:
        readings = self._readings.get(text, {})
        if not readings:
            what = f"is '{text}', which is not a number" if text else "is empty"
            self.error(row, f"'{column}' {what}", "Give a number alone, or remove the row.")
            return None
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        signs = self._signs or ({"."} if "." in text and self._sheet.separator == "," else set())
        if len(signs) != 1:
            low, high = sorted(readings.values())
            message = f"'{column}' is {text}, which could be {low:g} or {high:g}"
            self.error(row, message, "Use one decimal sign throughout, and no thousands separator.")
            return None
        [sign] = signs
        if sign not in text:
            message = (
                f"'{column}' is {text}, taken as {readings[sign]:g} since decimals are '{sign}'"
            )
            self._sheet.warnings.append(
                Problem(message, "Leave out thousands separators.", row.place)
            )
        return readings[sign]

    def flag(self, row: Row, column: str) -> bool:
        word = str(row.cells[column]).casefold()
        if word not in (*_YES, *_NO):
            self.error(row, f"'{column}' is '{row.cells[column]}'", "Write yes or no.")
        return word in _YES

    def moment(self, row: Row, column: str) -> datetime | float | None:
        """A date and time, or the hours since midnight."""
        cell = row.cells[column]
        if (clock := re.fullmatch(r"(\d\d?):([0-5]\d)(:[0-5]\d)?", str(cell))) and int(
            clock[1]
        ) <= 24:
            return int(clock[1]) + int(clock[2]) / 60 + int((clock[3] or ":0")[1:]) / 3600
        try:
            return datetime.fromisoformat(str(cell).replace("/", "-"))
        except ValueError:
            remedy = "Write the year first, as 2024-03-01 06:00, or a time of day alone, as 06:00."
            self.error(row, f"'{column}' is '{cell}', which is not a clear date and time", remedy)
            return None
