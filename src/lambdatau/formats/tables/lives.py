"""A table of lifetimes, or of the failures of repairable units."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import Layout, Row, read_sheet
from lambdatau.life.data import Lives, Recurrences

READINGS = "lives", "ages", "gaps"
_UNITS = "h", "hours", "hour", "day", "days", "months", "years", "cycles", "km", "miles"


def _in_any_unit(*names: str) -> tuple[str, ...]:
    return *names, *(f"{name} {unit}" for name in names for unit in _UNITS)


LAYOUT = Layout(
    {
        "time": (
            *_in_any_unit("time", "age", "life", "lifetime", "duration"),
            *_UNITS[1:],
            "time to failure",
        ),
        "lower": _in_any_unit("lower", "left"),
        "upper": _in_any_unit("upper", "right"),
        "entry": _in_any_unit("entry", "entered"),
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


def read_lives(path: str, reading: str | None) -> tuple[Lives | Recurrences, str, list[Problem]]:
    """The data, which of READINGS its times were taken as, and warnings."""
    sheet = read_sheet(path, LAYOUT)
    cells, has = Cells(sheet, ["time", "lower", "upper", "entry", "count"]), set(sheet.columns)
    if (
        ("lower" in has) != ("upper" in has)
        or {"time", "lower"} <= has
        or {"event", "censored"} <= has
    ):
        remedy = "Give 'time', or else 'lower' and 'upper'; and 'event' or 'censored', not both."
        raise InputError(Problem("these columns do not go together", remedy, Place(path)))

    def number(row: Row, column: str, blank: float | None = None) -> float:
        if (
            blank is not None
            and row.cells.get(column, "").lower()
            in ("", "inf", "infinity")[: 3 if blank > 1 else 1]
        ):
            return blank
        return cells.number(row, column, "0 or more", lambda x: x >= 0)

    rows, units = [], defaultdict[str, list[_Record]](list)
    for row in sheet.rows:
        failed = _failed(row, cells)
        lower = number(row, "time") if "time" in has else number(row, "lower", 0)
        upper = (
            math.inf if not failed else lower if "time" in has else number(row, "upper", math.inf)
        )
        count = (
            cells.number(row, "count", "a whole number", lambda x: x >= 0 and not x % 1)
            if "count" in has
            else 1
        )
        entry = number(row, "entry", 0)
        if upper < lower or entry > lower or (entry and entry == upper):
            cells.error(
                row, "its times are out of order", "Entry comes first, then lower, then upper."
            )
        rows += [(lower, upper, count, entry)] * (count > 0)
        units[row.cells.get("unit", "")] += (
            [(lower, failed, row)] * int(count)
            if "unit" in has or reading not in (None, "lives")
            else []
        )
    repeats = "unit" in has and any(len(each) > 1 for each in units.values())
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
    if reading not in (None, "lives"):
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
    return data, reading or "lives", sheet.warnings


def _failed(row: Row, cells: Cells) -> bool:
    if "censored" in row.cells:
        return not cells.flag(row, "censored")
    word = row.cells.get("event", "1").casefold()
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
