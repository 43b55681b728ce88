"""A table of lifetimes, or of the failures of repairable units."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import Layout, Row, Sheet, plain, read_sheet
from lambdatau.life.data import Lives, Recurrences

READINGS = "lives", "ages", "gaps"
_UNITS = "h", "hours", "hour", "day", "days", "months", "years", "cycles", "km", "miles"


def _in_any_unit(*names: str) -> tuple[str, ...]:
    return *names, *(f"{name} {unit}" for name in names for unit in _UNITS)


_COUNT = "a whole number up to 10,000,000", lambda x: 0 <= x <= 1e7 and not x % 1
LAYOUT = Layout(
    {
        "time": (
            *_in_any_unit("time", "age", "life", "lifetime", "duration"),
            *_UNITS[1:],
            "time to failure",
        ),
        "lower": _in_any_unit("lower", "left"),
        "upper": _in_any_unit("upper", "right"),
        "entry": (*_in_any_unit("entry", "entered"), "entry age", "entry time"),
        "event": ("status", "state", "failed"),
        "censored": ("suspended",),
        "count": ("n", "quantity", "qty", "number"),
        "unit": ("id", "serial", "system", "aircraft", "engine", "machine", "vehicle", "asset"),
    },
    [["time", "lower"]],
)
_FAILED = "1", "f", "failed", "failure", "fail", "yes", "true"
_RUNNING = (
    "0",
    "s",
    "c",
    "censored",
    "suspended",
    "suspension",
    "running",
    "survived",
    "no",
    "false",
    "end",
)
_Record = tuple[float, bool, Row]  # the time, and whether it is a failure's


class LifeTable(NamedTuple):
    data: Lives | Recurrences
    reading: str  # which of READINGS its times were taken as
    warnings: list[Problem]
    headings: Mapping[str, str]  # by column


def read_lives(path: str, reading: str | None) -> LifeTable:
    sheet = read_sheet(path, LAYOUT, nameless=True)
    cells, has = Cells(sheet, ["time", "lower", "upper", "entry", "count"]), set(sheet.columns)
    if (
        ("lower" in has) != ("upper" in has)
        or {"time", "lower"} <= has
        or {"event", "censored"} <= has
    ):
        remedy = "Give 'time', or else 'lower' and 'upper'; and 'event' or 'censored', not both."
        raise InputError(Problem("these columns do not go together", remedy, Place(path)))
    _check_row_numbers(sheet, cells)

    def number(row: Row, column: str, blank: float | None = None) -> float:
        if (
            blank is not None
            and row.cells.get(column, "").lower()
            in ("", "inf", "infinity")[: 3 if blank > 1 else 1]
        ):
            return blank
        return cells.number(row, column, "0 or more", lambda x: x >= 0)

    names = [row.cells["unit"] for row in sheet.rows if row.cells.get("unit")]
    repeats = len(set(names)) < len(names)  # by rows: a count is of like items
    recurrent = repeats if reading is None else reading != "lives"
    rows, units = [], defaultdict[str, list[_Record]](list)
    for row in sheet.rows:
        failed = _failed(row, cells)
        lower = number(row, "time") if "time" in has else number(row, "lower", 0)
        upper = number(row, "upper", math.inf) if "upper" in has else lower if failed else math.inf
        if not failed and lower < upper < math.inf:
            remedy = "Empty 'upper' if it has not failed, or else mark it as failed."
            cells.error(row, "it is marked as censored, but 'upper' says that it failed", remedy)
        elif failed and upper == math.inf and has & {"event", "censored"}:
            remedy = "Give 'upper' if it has failed, or else mark it as censored."
            cells.error(row, "it is marked as failed, but has no 'upper'", remedy)
        elif not failed and upper == lower:
            upper = math.inf
        count = cells.number(row, "count", *_COUNT) if "count" in has else 1
        entry = number(row, "entry", 0)
        if upper < lower or entry > lower or (entry and entry == upper):
            cells.error(
                row, "its times are out of order", "Entry comes first, then lower, then upper."
            )
        rows += [(lower, upper, count, entry)] * (count > 0)
        if recurrent:
            units[cells.text(row, "unit") if names else ""] += [(lower, failed, row)] * int(count)
    if reading is None and repeats:
        reading = "ages" if all(map(_looks_like_ages, units.values())) else "gaps"
        words = {
            "ages": "each unit's ages at its failures",
            "gaps": "the gaps between each unit's failures",
        }
        sheet.warnings.append(
            Problem(
                f"the times are taken as {words[reading]}", "Say which with --times.", Place(path)
            )
        )
    data: Lives | Recurrences = Lives(*np.array(rows, dtype=float).reshape(-1, 4).T)
    if recurrent:
        if has & {"lower", "entry"}:
            raise InputError(
                Problem(
                    "intervals and late entry are for lives", "Give --times lives.", Place(path)
                )
            )
        data = Recurrences(
            *zip(
                *(_history(each, reading == "gaps", cells) for each in units.values() if each),
                strict=True,
            )
        )
    if cells.errors:
        raise InputError(*cells.errors)
    return LifeTable(data, reading or "lives", sheet.warnings, sheet.headings)


def _check_row_numbers(sheet: Sheet, cells: Cells) -> None:
    """'Number' and 'Entry' head a running number as often as a count or an age."""
    for column, meaning, clear in (
        ("count", "how many lives each row stands for", "count"),
        ("entry", "the age from which each was watched", "entry age"),
    ):
        if not (heading := sheet.headings.get(column)):
            continue
        texts = [row.cells[column].removesuffix(".0") for row in sheet.rows]
        values = [int(text) for text in texts if text.isdecimal() and len(text) < 16]
        whole = len(values) == len(texts)
        running = whole and (
            values == [1, 2]
            or (len(values) > 2 and len(set(values)) == len(values) == np.ptp(values) + 1)
        )
        rising = whole and len(values) > 2 and all(a < b for a, b in pairwise(values))
        doubtful = plain(heading) in ("number", "n", "entry")
        remedy = f"If it is {meaning}, head it '{clear}'; if not, head it 'row'."
        if running and doubtful:
            cells.error(sheet.rows[0], f"the column '{heading}' looks like row numbers", remedy)
        elif running or (doubtful and rising) or plain(heading) == "number":
            message = f"the column '{heading}' is taken as {meaning}"
            remedy = "If it only numbers the rows, head it 'row'."
            sheet.warnings.append(Problem(message, remedy, sheet.rows[0].place))


def _failed(row: Row, cells: Cells) -> bool:
    if "censored" in row.cells:
        return not cells.flag(row, "censored")
    word = row.cells.get("event", "1").casefold().removesuffix(".0")
    if word not in (*_FAILED, *_RUNNING):
        cells.error(row, f"'event' is '{word}'", "Write failed or 1, or censored or 0.")
    return word in _FAILED


def _looks_like_ages(records: list[_Record]) -> bool:
    if ends := [time for time, failed, _ in records if not failed]:
        return ends == [max(time for time, _, _ in records)]
    return all(a[0] <= b[0] for a, b in pairwise(records))


def _history(records: list[_Record], gaps: bool, cells: Cells) -> tuple[np.ndarray, float, bool]:
    times = np.array([time for time, _, _ in records])
    times, failed = np.cumsum(times) if gaps else times, np.array([each for _, each, _ in records])
    for time, (_, each, row) in zip(times, records, strict=True):
        if not each and (time < times.max() or (~failed).sum() > 1):
            cells.error(
                row, "this unit's record goes on after it ends", "Give one censored row, its last."
            )
    return np.sort(times[failed]), float(times.max()), bool(failed.all())
