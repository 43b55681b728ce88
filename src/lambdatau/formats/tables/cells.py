"""Reads a table's cells as numbers and flags, noting every problem with its row."""

import math
import re
from collections.abc import Callable

import numpy as np

from lambdatau.errors import Problem
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable, Row
from lambdatau.formats.tables.units import HOURS_IN, in_hours
from lambdatau.formats.tables.workbooks import Number
from lambdatau.model.arrays import Floats

FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x"), "yes"),
    **dict.fromkeys(("no", "n", "false", "0", "", "-"), "no"),
}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text.replace("−", "-").strip("$€£¥ "))


def _readings(text: str) -> dict[str, float]:
    """Its value under each decimal sign that could be meant."""
    if text.isascii() and text.isdecimal():
        return dict.fromkeys(".,", float(text))
    values = {}
    for point, group in ".,", ",.":
        whole = rf"(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)"
        if re.fullmatch(rf"[+-]?(?=.?\d){whole}([{point}]\d*)?([eE][+-]?\d+)?", text):
            values[point] = float(text.replace(group, "").replace(point, "."))
    return values


def readings_of(text: str) -> dict[str, float]:
    """As `_readings`, of a cell that may have spaces in its number."""
    return _readings(_bare(text))


class Cells:
    """The decimal sign is decided from all the columns of numbers together."""

    def __init__(self, reader: TableReader, table: InputTable) -> None:
        self._reader, self._table, roles = reader, table, table.source.layout.roles
        numeric = [name for name in roles if name in table and roles[name].kind == "number"]
        texts = {text for name in numeric for text in table.columns[name].texts}
        self._readings = {t: _readings(_bare(t)) for t in texts if not isinstance(t, Number)}
        self._signs = {next(iter(each)) for each in self._readings.values() if len(each) == 1}
        if decimal := reader.options.decimal:
            self._signs = {"." if decimal == "point" else ","}

    def error(self, row: Row, message: str, remedy: str) -> None:
        self._reader.errors.append(Problem(message, remedy, row.place))

    def text(self, row: Row, role: str) -> str:
        if not row.cells[role]:
            self.error(row, f"'{role}' is empty", "Fill it in.")
        return str(row.cells[role])

    def number(self, row: Row, role: str, wanted: str, allows: Callable[[float], bool]) -> float:
        """In the unit of its heading. It is 1 after an error, so that reading can go on."""
        value, problem = self._parse(role, row.cells[role], wanted, allows)
        if problem:
            found = self._reader.errors if value is None else self._reader.warnings
            found.append(problem._replace(place=row.place))
        return 1.0 if value is None else value

    def numbers(
        self,
        role: str,
        wanted: str = "0 or more",
        allows: Callable[[float], bool] = lambda x: x >= 0,
        blank: float | None = None,
    ) -> Floats:
        """A whole column. `blank` is the value of an empty cell, if one is allowed."""
        table, reader = self._table, self._reader
        if role not in table:
            return np.full(len(table), blank)
        column, values, problems = table.columns[role], [], {}
        empty = ("", "inf", "infinity", "∞") if blank == math.inf else ("",)
        for code, text in enumerate(column.texts):
            value, problem = blank, None
            if blank is None or text.lower() not in empty:
                value, problem = self._parse(role, text, wanted, allows)
            values.append(1.0 if value is None else value)
            if problem:
                problems[code] = problem, reader.errors if value is None else reader.warnings
        for row in np.flatnonzero(np.isin(column.codes, [*problems]))[
            : reader.most_listed
        ].tolist():
            problem, found = problems[int(column.codes[row])]
            found.append(problem._replace(place=table.place(row)))
        return np.array(values, dtype=float)[column.codes]

    def hours(self, role: str, blank: float | None = None) -> Floats:
        """A column of lengths of time, in hours whatever unit its heading names."""
        return self.numbers(role, blank=blank) * self.hours_in(role)

    def hours_in(self, role: str) -> float:
        """The length of the unit in a column's heading; 1 h if it names none."""
        return HOURS_IN.get(self._table.units.get(role, ""), 1.0)

    def all_in_hours_and_minutes(self, role: str) -> bool:
        return all(":" in text for text in self._table.columns[role].texts if text)

    def _parse(
        self, role: str, text: str, wanted: str, allows: Callable[[float], bool]
    ) -> tuple[float | None, Problem | None]:
        """The value, and a warning if there is one; or None, and the error."""
        value, problem = self._value(role, text)
        if value is not None and not (math.isfinite(value) and allows(value)):
            return None, Problem(f"'{role}' is {text}", f"It must be {wanted}.")
        return value, problem

    def _value(self, role: str, text: str) -> tuple[float | None, Problem | None]:
        if isinstance(text, Number):
            return float(text), None
        is_time = "hours" in self._table.source.layout.roles[role].units
        if is_time and (clock := _HOURS_AND_MINUTES.fullmatch(text)):
            hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
            if self._table.units[role] in ("minutes", "seconds") and not clock[3]:
                hours /= 60
            return hours / self.hours_in(role), None
        if self._table.source.layout.roles[role].units is HOURS_IN and (own := in_hours(text)):
            usual = 24 if role.endswith("_days") else 1
            return own / (self.hours_in(role) if self._table.units[role] else usual), None
        readings = self._readings.get(text) or _readings(_bare(text))
        if not readings:
            what = f"is '{text}', which is not a number" if text else "is empty"
            return None, Problem(f"'{role}' {what}", "Give a number alone.")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values())), None
        by_commas = self._table.source.row.grid.separator == ","
        signs = self._signs or ({"."} if "." in text and by_commas else set())
        if len(signs) != 1:
            low, high = sorted(readings.values())
            choices = (self._reader.options.spell("decimal", each) for each in ("point", "comma"))
            remedy = f"Say which the decimal sign is, with {' or '.join(choices)}."
            return None, Problem(f"'{role}' is {text}, which could be {low:g} or {high:g}", remedy)
        [sign] = signs
        if sign in text or self._reader.options.decimal:
            return readings[sign], None
        message = f"'{role}' is {text}, taken as {readings[sign]:g} since decimals are '{sign}'"
        return readings[sign], Problem(message, "Leave out thousands separators.")

    def flag(self, row: Row, role: str) -> bool:
        options, text = self._reader.options, row.cells[role]
        if (meaning := options.meaning(text, FLAGS)) is None:
            remedy = (
                f"Write yes or no, or say what it means with {options.spell_word(text, 'yes')}."
            )
            self.error(row, f"'{role}' is '{text}'", remedy)
        return meaning == "yes"
