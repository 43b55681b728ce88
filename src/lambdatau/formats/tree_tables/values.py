"""Reads the numbers of a tree's events, with their units, as a study spells them."""

import re
from collections.abc import Sequence

from lambdatau.errors import Assumption, Place, Problem
from lambdatau.formats.tables.cells import readings_of
from lambdatau.formats.tables.grids import tidy
from lambdatau.formats.tables.units import UNITS, words_of
from lambdatau.formats.tables.workbooks import Number
from lambdatau.formats.tree_tables.tables import NUMBERS, Heading, Table
from lambdatau.model.number_format import shown

_TIMES = {
    "seconds": "s",
    "minutes": "min",
    "hours": "h",
    "days": "d",
    "weeks": "wk",
    "months": "mo",
    "years": "yr",
}
_BLANK = re.compile(r"|-+|[–—]|n/?\.?a\.?", re.IGNORECASE)
_MILLION = r"(million|10_?6|1e6|1e06|1_000_000|1000000)"


def unit_for(role: str, words: str) -> str | None:
    """From the words of a heading or a cell; empty if they name none, and None if it is unknown."""
    words = re.sub(r"^in_", "", words)
    if role == "probability":
        return {"": "", "percent": "%", "per_demand": "", "on_demand": "", "q": "", "p": ""}.get(
            words
        )
    if not role.endswith("_rate"):
        return _TIMES.get(UNITS.get(words, "")) if words else ""
    words = re.sub(r"^(failures?_|f_|1_(?=per))", "", words)
    if re.fullmatch(r"fits?|per_(10_?9|1e9|billion)_(h|hrs?|hours?)", words):
        return "FIT"
    if re.fullmatch(
        rf"fpmh|per_{_MILLION}_(h|hrs?|hours?)|(x_?)?(10|1)?_?e_minus_0?6(_per_(h|hrs?|hours?))?",
        words,
    ):
        return "/1e6 h"
    time = re.fullmatch(r"per_(\w+)|(\w+)_(?:e_minus_)?1", words)
    unit = _TIMES.get(UNITS.get(time[1] or time[2], "")) if time else None
    return f"/{unit}" if unit else None if words else ""


class Values:
    """The decimal sign is decided from all the numbers of the tables together."""

    def __init__(
        self, tables: Sequence[Table], errors: list[Problem], warnings: list[Problem]
    ) -> None:
        self._errors, self._warnings = errors, warnings
        cells = (
            tidy(row.at(heading))
            for table in tables
            for heading in table.headings
            if heading.role in NUMBERS
            for row in table.rows
        )
        readings = (readings_of(each) for each in cells if not isinstance(each, Number))
        self._signs = {next(iter(each)) for each in readings if len(each) == 1}
        self._signs = self._signs or ({"."} if all(each.by_commas for each in tables) else set())

    def read(self, cell: str, heading: Heading, place: Place, heading_place: Place) -> str:
        """Empty for a blank cell, and after an error."""
        if _BLANK.fullmatch(text := tidy(cell)):
            return ""
        if heading.role == "probability" and text.lower() in ("true", "false"):
            return str(int(text.lower() == "true"))
        number, own = (text, "") if isinstance(text, Number) else _split(text)
        values = {".": float(number)} if isinstance(number, Number) else readings_of(number)
        if len({*values.values()}) > 1 and len(self._signs) == 1:
            values = {sign: values[sign] for sign in self._signs}
        unit = unit_for(heading.role, own or heading.unit)
        if len({*values.values()}) != 1 or (own and unit is None):
            what = "could be read in two ways" if len(values) > 1 else "is not a number"
            remedy = "Write a plain number, with no thousands separator."
            if heading.role == "mission_time":
                remedy = "Write it in one row, as a number and then its unit, such as 2 years."
            self._errors.append(Problem(f"'{text}' under '{heading.text}' {what}", remedy, place))
            return ""
        if unit is None:
            remedy = "Write one such as (h), (days), (/h), (/yr), (FIT) or (per million hours)."
            self._errors.append(
                Problem(
                    f"the unit in the heading '{heading.text}' is unknown", remedy, heading_place
                )
            )
            return ""
        if not unit and heading.role != "probability":
            unit, words = (
                ("/h", "per hour") if heading.role.endswith("_rate") else ("h", "in hours")
            )
            message = f"'{heading.text}' names no unit, and is taken to be {words}"
            self._warnings.append(
                Assumption(message, "Put the unit in the heading, in brackets.", heading_place)
            )
        return f"{shown(next(iter(values.values())), 15)} {unit}".rstrip()


def _split(text: str) -> tuple[str, str]:
    """The number in a cell, and the words of its unit."""
    found = re.fullmatch(r"(.*?\d)\s*(%|/.*|(?![eE][-+−]?\d)[^\W\d].*)", text)
    if not found:
        return text, ""
    return found[1], words_of(found[2].replace("%", "percent").replace("/", " per "))
