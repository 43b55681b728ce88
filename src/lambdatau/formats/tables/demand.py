"""A table of the times at which a function came into demand and went out of it."""

from datetime import UTC, datetime
from itertools import pairwise
from statistics import fmean

from lambdatau.criticality.modes import Demand
from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import Layout, Row, read_sheet


def read_demand(path: str) -> tuple[Demand, int, list[Problem]]:
    """The mean demand and pause, the number of demands, and warnings."""
    sheet = read_sheet(
        path,
        Layout(
            {"date": ("day",), "on": ("start", "from"), "off": ("end", "stop", "to")},
            [["on"], ["off"]],
        ),
    )
    cells, spells = Cells(sheet, []), list[tuple[float, float, Row]]()
    kinds: set[bool | None] = set()
    latest = 0.0
    for row in sheet.rows:
        hours: list[float] = []
        day = cells.moment(row, "date") if "date" in row.cells else None
        if isinstance(day, datetime):
            latest = (day.replace(tzinfo=None) - datetime(2000, 1, 1)).total_seconds() / 3600
        elif day is not None:
            cells.error(row, "'date' holds no date", "Write it as 2024-03-01.")
        for column in "on", "off":
            moment = cells.moment(row, column)
            if isinstance(moment, datetime):
                kinds.add(moment.tzinfo is None)
                hours.append(
                    (moment - datetime(2000, 1, 1, tzinfo=moment.tzinfo and UTC)).total_seconds()
                    / 3600
                )
            elif moment is not None:  # a time of day is the next such time
                kinds.add(None)
                if column == "on" and spells and day is None and (moment - latest) % 24 > 12:
                    message = (
                        f"this is taken to come {(moment - latest) % 24:.3g} h after the row above"
                    )
                    sheet.warnings.append(
                        Problem(message, "If it does not, give dates.", row.place)
                    )
                latest += (moment - latest) % 24
                hours.append(latest)
        if len(kinds) > 1:
            cells.error(
                row,
                "the times are not all of one kind",
                "Give all a date or none, and all a zone or none.",
            )
            break
        if len(hours) == 2 and hours[1] <= hours[0]:
            cells.error(row, "'off' is not after 'on'", "Correct one.")
        spells += [(hours[0], hours[1], row)] if len(hours) == 2 else []
    spells.sort(key=lambda spell: spell[:2])
    for earlier, later in pairwise(spells):
        if later[0] < earlier[1]:
            cells.error(
                later[2], f"this overlaps row {earlier[2].place.line}", "Merge or correct them."
            )
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(spells) if later[0] > earlier[1]]
    if not gaps and not cells.errors:
        cells.error(sheet.rows[0], "there is no pause between demands", "Give two demands or more.")
    if cells.errors:
        raise InputError(*cells.errors)
    count = len(gaps) + 1  # rows that touch are one demand
    return (
        Demand(sum(off - on for on, off, _ in spells) / count, fmean(gaps)),
        count,
        sheet.warnings,
    )
