"""Reads the columns of a failure mode sheet as ratings, shares, rates and words."""

import math
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from lambdatau.errors import Assumption, Problem
from lambdatau.formats.fmea.headings import RATE_UNITS, SHARES
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import HOURS_IN, in_hours
from lambdatau.formats.tables.workbook_details import column_letters
from lambdatau.formats.tables.workbooks import Number

_Value = TypeVar("_Value")
_BLANK = re.compile(r"|-+|[–—?]|n/?\.?a\.?|tb[dc]", re.IGNORECASE)
_FIT_BY_CUSTOM = "sd", "su", "dd", "du", "ne", "single_point_rate", "residual_rate", "latent_rate"


def _bare(text: str) -> str:
    if isinstance(text, Number):
        return text
    if _BLANK.fullmatch(text):
        return ""
    return Number(repr(hours)) if (hours := in_hours(text)) else text.rstrip("% ")


class SheetCells:
    """Each method gives a whole column, with None or "" where a cell is blank."""

    def __init__(self, reader: TableReader, table: InputTable) -> None:
        self._reader, self._table, roles = reader, table, table.source.layout.roles
        bare = {
            r: c.mapped(_bare) if roles[r].kind == "number" else c for r, c in table.columns.items()
        }
        self._bare = InputTable(table.source, table.lines, bare, table.left_out)
        self._cells = Cells(reader, self._bare)

    def texts(self, role: str) -> list[str]:
        return self._table.columns[role].cells() if role in self._table else [""] * len(self._table)

    def refuse(self, role: str, row: int, remedy: str) -> None:
        if self._reader.most_listed and len(self._reader.errors) >= self._reader.most_listed:
            return
        table = self._table
        cell = f"{column_letters(table.source.positions[role][0])}{table.lines[row]}"
        message = (
            f"the cell {cell}, under '{table.headings[role]}', holds "
            f"'{table.columns[role].at(row)}'"
        )
        self._reader.errors.append(Problem(message, remedy, table.place(row)))

    def _assume(self, role: str, what: str, remedy: str) -> None:
        message = f"'{self._table.headings[role]}' is taken to be {what}"
        self._reader.warnings.append(Assumption(message, remedy, self._table.source.row.place))

    def numbers(
        self,
        role: str,
        wanted: str = "0 or more",
        allows: Callable[[float], bool] = lambda x: x >= 0,
    ) -> list[float | None]:
        if role not in self._table:
            return [None] * len(self._table)
        earlier = len(self._reader.errors)
        values = self._cells.numbers(role, wanted, allows, math.nan).tolist()
        wrong = {each.place.line for each in self._reader.errors[earlier:] if each.place}
        del self._reader.errors[earlier:]  # to be told with their cells
        for row, line in enumerate(self._table.lines.tolist() if wrong else ()):
            if line in wrong:
                self.refuse(role, row, f"It must be {wanted}.")
        return [None if math.isnan(each) else each for each in values]

    def ratings(self, role: str) -> list[int | None]:
        values = self.numbers(role, "a whole number from 1 to 10", lambda x: x in range(1, 11))
        return [None if each is None else int(each) for each in values]

    def shares(self, role: str) -> list[float | None]:
        """A column is in per cent if its cells or its heading say so, or most of it exceeds 1."""
        assert role in SHARES
        values, signed = self.numbers(role), ["%" in text for text in self.texts(role)]
        plain = [value for value, sign in zip(values, signed, strict=True) if value and not sign]
        headed = self._table.units.get(role) == "%"
        per_cent = 2 * sum(each > 1 for each in plain) > len(plain) or (
            headed and max(plain, default=0) > 1
        )
        if headed and plain and not per_cent and self._table.source.row.grid.separator:
            self._assume(
                role,
                "in fractions, since no value exceeds 1",
                "If 1 means 1 %, write the sign in the cells.",
            )
        shares = [
            v / 100 if v and (per_cent or sign) else v
            for v, sign in zip(values, signed, strict=True)
        ]
        for row, share in enumerate(shares):
            if share and share > 1:
                self.refuse(
                    role,
                    row,
                    "It must be from 0 to 100 %."
                    if per_cent or signed[row]
                    else "It must be from 0 to 1; write a percentage as 85 %.",
                )
        return shares

    def rate_unit(self, role: str, like: str = "") -> float:
        """Its size per hour. If its heading has none, that of the column `like` may serve."""
        table = self._table
        unit = table.units[role] or table.units.get(like, "")
        if not unit and (given := [each for each in self.numbers(role) if each]):
            usual = "fit" if role in _FIT_BY_CUSTOM or "coverage" in table else "fpmh"
            small = sorted(given)[len(given) // 2] < 1e-3
            unit = table.units[role] = "per_hour" if small or role == "repair_rate" else usual
            words = {"fit": "in FIT", "fpmh": "per million hours", "per_hour": "per hour"}[unit]
            option = self._reader.options.spell_column(f"{role}_per_year", table.headings[role])
            self._assume(
                role,
                words,
                f"If it is not, give its unit, as with {option}; or _fit, _fpmh or _per_hour.",
            )
        return RATE_UNITS[unit or "per_hour"][0]

    def rates(self, role: str, like: str = "") -> list[float | None]:
        values = self.numbers(role)
        size = self.rate_unit(role, like) if role in self._table else 1
        return [each and each * size for each in values]

    def hours(self, role: str) -> list[float | None]:
        """A cell may have a unit of its own, as '6 months'."""
        values, unit = self.numbers(role), self._table.units.get(role, "")
        own = [bool(in_hours(text)) for text in self.texts(role)]
        if (
            not unit
            and role != "time"
            and any(v and not has for v, has in zip(values, own, strict=True))
        ):
            option = self._reader.options.spell_column(f"{role}_days", self._table.headings[role])
            self._assume(role, "in hours", f"If it is not, give its unit, as with {option}.")
        return [
            v if has else v and v * HOURS_IN.get(unit, 1)
            for v, has in zip(values, own, strict=True)
        ]

    def stored(self, role: str, size: float = 1) -> list[tuple[float, float] | None]:
        """Each with half a unit of its last digit."""
        found: list[tuple[float, float] | None] = []
        for value, text in zip(self.numbers(role), self.texts(role), strict=True):
            digits, _, power = text.lower().replace(",", ".").partition("e")
            places = len(digits.partition(".")[2]) - (
                int(power) if power.lstrip("+-").isdecimal() else 0
            )
            found.append(
                None if value is None else (value * size, 0.5 * 10.0 ** -max(places, -300) * size)
            )
        return found

    def words(self, role: str, meanings: Mapping[str, _Value], listed: str) -> list[_Value | None]:
        """`meanings` has each pattern that a cell may start with."""

        def meaning(text: str) -> _Value | None:
            own = next(
                (
                    to
                    for word, to in self._reader.options.words.items()
                    if word.casefold() == text.casefold()
                ),
                text,
            )
            return next(
                (v for k, v in meanings.items() if re.match(rf"({k})(?!\w)", own, re.IGNORECASE)),
                None,
            )

        known = {text: meaning(text) for text in {*self.texts(role)}}
        for row, text in enumerate(texts := self.texts(role)):
            if known[text] is None and not _BLANK.fullmatch(text):
                option = self._reader.options.spell_word(text, "MEANING")
                self.refuse(role, row, f"Write {listed}, or say what it means with {option}.")
        return [known[text] for text in texts]
