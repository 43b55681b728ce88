"""A log of outages alone, turned into status changes and failures."""

from collections import defaultdict

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.records.tables import Tables
from lambdatau.formats.records.work import WORK_NUMBERS, failure_of
from lambdatau.formats.tables.moments import BLANK
from lambdatau.formats.tables.sheet import Row
from lambdatau.model.arrays import Integers
from lambdatau.records.assessment import Terms
from lambdatau.records.log import CORRECTIVE, HOUR, UNSEEN, UP, Changes, Failure


def read_outages(tables: Tables, units: Integers, terms: Terms) -> tuple[Changes, list[Failure]]:
    """A unit is up whenever it is not listed as out. A row with no times only names a unit."""
    table, warnings = tables.all["outages"], tables.warnings
    if terms.start is None or terms.end is None:
        message = "a log of outages does not show how long the units were watched"
        raise InputError(
            Problem(message, "Give the period with --from and --to.", Place(table.file))
        )
    downs, ups = (tables.times(table, name, optional=True) for name in ("down_at", "up_at"))
    kinds = tables.statuses(table, CORRECTIVE)
    tables.refuse(
        table,
        np.flatnonzero((downs == BLANK) & (ups != BLANK)),
        "'down_at' is empty",
        "Fill it in.",
    )
    tables.refuse(
        table,
        np.flatnonzero((ups != BLANK) & (ups < downs)),
        "it is up before it is down",
        "Correct one.",
    )
    tables.refuse(
        table,
        np.flatnonzero((kinds == UP) & (downs != BLANK)),
        "an outage cannot be 'up'",
        "Remove it.",
    )
    tables.stop_if_wrong()
    rows, cells = tables.rows("outages", WORK_NUMBERS)
    spells: list[dict[tuple[int, int, int], list[Row]]] = [defaultdict(list) for _ in tables.units]
    lines = dict(zip(units[::-1].tolist(), table.lines[::-1].tolist(), strict=True))
    for row, unit, down, up, kind in zip(
        rows, units.tolist(), downs.tolist(), ups.tolist(), kinds.tolist(), strict=True
    ):
        if down != BLANK and up == BLANK:
            up = max(terms.end, down)
            warnings.append(
                Problem(
                    "this outage has no end",
                    "It is taken to last to the end of the period.",
                    row.place,
                )
            )
        if down != BLANK:
            spells[unit][down, up, kind].append(row)

    changes, failures = [], []
    for unit, own in enumerate(spells):
        merged: list[tuple[int, int, int, list[Row]]] = []
        for (down, up, kind), same in sorted(own.items()):
            if merged and (down < merged[-1][1] or down == merged[-1][0]):
                start, end, earlier, first = merged[-1]
                remedy = (
                    "The two are taken as one outage."
                    if kind == earlier
                    else "It is taken to start when that ends."
                )
                warnings.append(
                    Problem(f"this overlaps row {first[0].place.line}", remedy, same[0].place)
                )
                if kind == earlier:
                    merged[-1] = start, max(end, up), kind, [*first, *same]
                else:
                    merged.append((end, max(end, up), kind, same))
            else:
                merged.append((down, up, kind, same))
        states = {min([terms.start, *(each[0] for each in merged[:1])]): (lines[unit], UP)}
        for down, up, kind, same in merged:
            states[down] = same[0].place.line, kind
            states[up] = same[0].place.line, UP
            if kind == CORRECTIVE:
                failures.append(failure_of(unit, down, same, cells, warnings, (up - down) / HOUR))
        states[max(terms.end, *states) + 1] = lines[unit], UNSEEN
        changes += [(line, unit, time, status) for time, (line, status) in states.items()]
    return Changes(table.file, *np.array(changes, dtype=np.int64).T), failures
