"""Reads a table of the times at which a function came into demand and went out of it."""

from itertools import pairwise
from statistics import fmean

import numpy as np

from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.datetimes import BLANK, parse_clock
from lambdatau.formats.tables.layout import Layout, Role
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.timestamps import date_order, lacks_date, timestamps
from lambdatau.solvers.criticality.modes import Demand

_LAYOUT = Layout(
    {
        "date": Role(["day"], "date"),
        "on": Role(("start", "from"), "date"),
        "off": Role(("end", "stop", "to"), "date"),
    },
    [["on"], ["off"]],
)
_ENDS = "on", "off"


def read_demand(path: str, options: TableOptions) -> tuple[Demand, int, list[Problem]]:
    """The mean demand and pause, the number of demands, and warnings."""
    reader = TableReader(options)
    return *reader.read(path, _LAYOUT, lambda table: _demand(reader, table)), reader.warnings


def _demand(reader: TableReader, table: InputTable) -> tuple[Demand, int]:
    spells = sorted((on, off, row) for row, (on, off) in enumerate(_hours(reader, table)))
    wrong = np.array([row for on, off, row in spells if off <= on])
    reader.refuse(table, wrong, "'off' is not after 'on'", "Correct one.")
    for earlier, later in pairwise(spells):
        if later[0] < earlier[1]:
            message = f"this overlaps row {table.place(earlier[2]).line}"
            reader.refuse(table, np.array([later[2]]), message, "Merge or correct them.")
    reader.stop_if_wrong()
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(spells) if later[0] > earlier[1]]
    if not gaps:
        message = "there is no pause between demands"
        raise InputError(Problem(message, "Give two demands or more.", table.place(0)))
    count = len(gaps) + 1  # rows that touch are one demand
    return Demand(sum(off - on for on, off, _ in spells) / count, fmean(gaps)), count


def _hours(reader: TableReader, table: InputTable) -> list[tuple[float, float]]:
    """When each demand began and ended."""
    clocks = [[*map(parse_clock, table.columns[f"{role} clock"].cells())] for role in _ENDS]
    undated = np.array([lacks_date(table, role) for role in _ENDS])
    zoned = {bool(each.zone) for own in clocks for each in own if each}
    if undated.any() != undated.all() or len(zoned) > 1:
        remedy = "Give all a date or none, and all a zone or none."
        raise InputError(Problem("the times are not all of one kind", remedy, table.place(0)))
    if "date" in table or not undated.any():
        order = date_order(reader, [table])
        on, off = (timestamps(reader, table, role, order) for role in _ENDS)
        reader.refuse(
            table,
            np.flatnonzero((on == BLANK) | (off == BLANK)),
            "a time is missing",
            "Fill it in.",
        )
        reader.stop_if_wrong()
        off = off + 86_400 * (undated[1] & (off < on))  # it ended after midnight
        return list(zip((on / 3600).tolist(), (off / 3600).tolist(), strict=True))
    spells, latest = list[tuple[float, float]](), 0.0
    for row, (first, second) in enumerate(zip(*clocks, strict=True)):
        if first is None or second is None:
            reader.refuse(table, np.array([row]), "this is no time of day", "Write it as 06:00.")
            continue
        # A time of day is the next such time.
        if (pause := (first.seconds / 3600 - latest) % 24) > 12 and spells:
            message = f"this is taken to come {pause:.3g} h after the row above"
            reader.warnings.append(
                Problem(message, "If it does not, give dates.", table.place(row))
            )
        start = latest + pause
        latest = start + (second.seconds / 3600 - start) % 24
        spells.append((start, latest))
    reader.stop_if_wrong()
    return spells
