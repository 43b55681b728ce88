"""One failure from the rows that describe it."""

import re
from collections.abc import Sequence

from lambdatau.errors import Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import Row
from lambdatau.records.log import Failure

WORK_NUMBERS = "repair_hours", "man_hours"


def failure_of(
    unit: int,
    time: int,
    rows: Sequence[Row],
    cells: Cells,
    warnings: list[Problem],
    elapsed: float | None,
) -> Failure:
    """`elapsed` stands in for a repair time that is not given."""
    distinct: dict[tuple[str, ...], Row] = {}
    for row in rows:
        if (
            first := distinct.setdefault(tuple(row.cells.values()), row)
        ) is not row and first.place != row.place:
            warnings.append(
                Problem(f"this repeats row {first.place.line}", "It is counted once.", row.place)
            )
        elif first is not row:
            distinct[(*row.cells.values(), str(len(distinct)))] = row  # like parts on one card
    rows = list(distinct.values())
    repair, labour = (_hours(rows, column, cells, warnings) for column in WORK_NUMBERS)
    repair = elapsed if repair is None else repair
    if repair is None:
        cells.error(
            rows[0], "'repair_hours' is empty", "Give the active repair time, or an estimate."
        )
    words = "; ".join(dict.fromkeys(filter(None, (row.cells.get("description") for row in rows))))
    parts = [(row.cells.get("part", ""), row.cells.get("action", "")) for row in rows]
    return Failure(
        unit,
        time,
        words,
        repair or 0.0,
        labour,
        [each for each in parts if any(each)],
        rows[0].place,
    )


def _hours(rows: Sequence[Row], column: str, cells: Cells, warnings: list[Problem]) -> float | None:
    values = []
    for row in (row for row in rows if row.cells.get(column)):
        if ":" in row.cells[column] and (
            clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?", row.cells[column])
        ):
            values.append(int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600)
        else:
            values.append(cells.number(row, column, "0 or more", lambda x: x >= 0))
    if len(values) < 2:
        return values[0] if values else None
    repeated = len(set(values)) == 1
    total = values[0] if repeated else sum(values)
    message = (
        f"{len(values)} rows of one failure give '{column}', "
        f"taken {'once' if repeated else 'together'} as {total:g}"
    )
    warnings.append(Problem(message, "Give the total in one row only, to be sure.", rows[0].place))
    return total
