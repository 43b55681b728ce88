"""The parts table."""

import re
from collections.abc import Callable

from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import Layout, read_sheet
from lambdatau.spares.protection import Part

_PER_HOUR: dict[str, Callable[[float], float]] = {
    "failures_per_million_hours": lambda value: value / 1e6,
    "failures_per_hour": lambda value: value,
    "fit": lambda value: value / 1e9,
    "mtbf_hours": lambda value: 1 / value,
}
_COLUMNS = {
    "part": ("name", "item", "part name", "component"),
    "installed": ("quantity", "qty", "count", "number installed"),
    "failures_per_million_hours": ("fpmh",),
    "failures_per_hour": (),
    "fit": (),
    "mtbf_hours": ("mtbf h",),
    "operating_hours_per_day": ("hours per day",),
    "critical": (),
    "unit_cost": ("cost", "price", "unit price"),
    "repairs_per_hour": (),  # these two are customary, and not needed
    "description": (),
}
LAYOUT = Layout(_COLUMNS, [["part"], ["installed"], list(_PER_HOUR)])


def read_parts(path: str) -> tuple[list[Part], list[Problem]]:
    """The parts, and warnings."""
    sheet = read_sheet(path, LAYOUT)
    cells = Cells(
        sheet, ["installed", *_PER_HOUR, "operating_hours_per_day", "unit_cost", "repairs_per_hour"]
    )
    rate, *others = [column for column in _PER_HOUR if column in sheet.columns]
    if others:
        raise InputError(
            Problem(f"both '{rate}' and '{others[0]}' are given", "Keep one.", sheet.rows[0].place)
        )
    parts: dict[str, Part] = {}
    for row in sheet.rows:
        name = cells.text(row, "part")
        if re.match(r"(grand |sub-?)?(totals?|sum)\b", name, re.IGNORECASE):
            cells.error(row, "this looks like a row of totals", "Remove it, or rename the part.")
        elif name and name in parts:
            cells.error(
                row, f"'{name}' is listed twice", "Merge the rows, since they share spares."
            )
        installed = cells.number(row, "installed", "a whole number", lambda x: x >= 0 and not x % 1)
        wanted = "more than 0" if rate == "mtbf_hours" else "0 or more"
        given = cells.number(
            row, rate, wanted, lambda x: x > 0 or (x == 0 and rate != "mtbf_hours")
        )
        hours, cost = 24.0, None
        if "operating_hours_per_day" in row.cells:
            hours = cells.number(
                row, "operating_hours_per_day", "from 0 to 24", lambda x: 0 <= x <= 24
            )
        if "unit_cost" in row.cells:
            cost = cells.number(row, "unit_cost", "more than 0", lambda x: x > 0)
        critical = "critical" in row.cells and cells.flag(row, "critical")
        parts[name] = Part(
            name, installed * _PER_HOUR[rate](given) * hours, critical and installed > 0, cost
        )
    if cells.errors:
        raise InputError(*cells.errors)
    return list(parts.values()), sheet.warnings
