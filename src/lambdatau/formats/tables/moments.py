"""Dates and times as people write them, as whole seconds since 1970 in UTC."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta, tzinfo

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.columns import Columns
from lambdatau.model.arrays import Flags, Integers

BLANK = -(2**62)
_DAY, _EPOCH = 86_400, datetime(1970, 1, 1)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_NUMERIC = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?"
)
_MOST_LISTED = 200
_FORM = "Write it as 2024-03-01 06:00, with an offset such as +01:00 if need be."


def day_first(days: Iterable[tuple[str, Place]], given: str | None) -> bool:
    """Decided from all the dates together. Each comes with a place at which it stands."""
    proofs: dict[bool, tuple[str, Place]] = {}
    doubtful = None
    for text, place in days if given is None else ():
        if found := _NUMERIC.fullmatch(text.rstrip("T ,")):
            a, b = int(found[1]), int(found[2])
            if (a > 12) != (b > 12):
                proofs.setdefault(a > 12, (text, place))
            elif a != b and a <= 12:
                doubtful = doubtful or (text, place)
    if len(proofs) > 1:
        message = (
            f"'{proofs[True][0]}' has the day first, but "
            f"'{proofs[False][0]}' at {proofs[False][1]} the month"
        )
        raise InputError(Problem(message, "Write all dates alike.", proofs[True][1]))
    if doubtful and not proofs:
        message = f"no date shows whether the day or the month comes first in '{doubtful[0]}'"
        raise InputError(
            Problem(
                message,
                "Give --dates, or the setting 'dates', as day-first or month-first.",
                doubtful[1],
            )
        )
    return given == "day-first" or True in proofs


def _day(text: str, first: bool) -> int | None:
    text = text.rstrip("T ,").lower()
    if not text:
        return BLANK
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's days since 1899
        return round((float(text.replace(",", ".")) - 25_569) * _DAY)
    named = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", text)
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    if found := compact or re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        year, month, day = found.groups()
    elif found := _NUMERIC.fullmatch(text):
        (day, month), year = found.groups()[:2][:: 1 if first else -1], found[3]
    elif found := re.fullmatch(r"(\d\d?)[- ]([a-z]{3})[a-z]*[- ,]+(\d{4}|\d\d)", named):
        day, month, year = found.groups()
    elif found := re.fullmatch(r"([a-z]{3})[a-z]* (\d\d?),? (\d{4})", named):
        month, day, year = found.groups()
    else:
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
        when = date(
            century + int(year),
            int(month) if month.isdecimal() else _MONTHS.index(month) + 1,
            int(day),
        )
    except ValueError:
        return None
    return (when - _EPOCH.date()).days * _DAY if 1800 < when.year < 3000 else None


def _clock(text: str) -> tuple[int, bool] | None:
    """Seconds into the day, and whether an offset has already made them UTC."""
    if not text:
        return 0, False
    if not (found := _CLOCK.fullmatch(text.lower().lstrip("t"))):
        return None
    hours, zone = int(found[1]), found[5]
    if found[4]:
        hours = hours % 12 + 12 * (found[4] == "pm") if hours <= 12 else 99
    seconds = hours * 3600 + int(found[2]) * 60 + round(float((found[3] or "0").replace(",", ".")))
    if seconds > _DAY:
        return None
    if zone and zone[0] in "+-":
        seconds -= int(zone[0] + "1") * (
            int(zone[1:3]) * 3600 + int(zone[3:].lstrip(":") or 0) * 60
        )
    return seconds, bool(zone)


def moment(text: str, zone: tzinfo) -> int | None:
    """One time, the year first."""
    cut = max(text.find(":") - 2, 0) if ":" in text else len(text)
    day, clock = _day(text[:cut].strip(), True), _clock(text[cut:].strip())
    if day is None or day == BLANK or clock is None or not re.match(r"\d{4}\D", text):
        return None
    return day + clock[0] - (0 if clock[1] else _offset(day + clock[0], zone, 0))


def _offset(local: int, zone: tzinfo, fold: int) -> int:
    offset = zone.utcoffset((_EPOCH + timedelta(seconds=local)).replace(fold=fold))
    return int(offset.total_seconds()) if offset else 0


def moments(
    table: Columns,
    name: str,
    first: bool,
    zones: Sequence[tuple[tzinfo, Flags]],
    warnings: list[Problem],
    after: Integers | None = None,
) -> Integers:
    """BLANK where the cell is empty. Each zone comes with the rows that are in it.

    In an hour that came twice, a time follows its row's `after`, or else the row above.
    """
    day, clock = table.columns[name], table.columns[f"{name} clock"]
    days, clocks = [_day(text, first) for text in day.texts], [_clock(text) for text in clock.texts]

    def written(row: int) -> str:
        return f"{day.at(row)} {clock.at(row)}".strip()

    times = np.array([each or 0 for each in days], dtype=np.int64)[day.codes]
    blank = times == BLANK
    bad = np.array([each is None for each in days], dtype=bool)[day.codes]
    bad |= np.array([each is None for each in clocks], dtype=bool)[clock.codes]
    bad |= blank & np.array([bool(text) for text in clock.texts], dtype=bool)[clock.codes]
    problems = [
        Problem(f"'{written(row)}' is not a date and time", _FORM, table.place(row))
        for row in np.flatnonzero(bad)[:_MOST_LISTED].tolist()
    ]
    times += np.array([each[0] if each else 0 for each in clocks], dtype=np.int64)[clock.codes]
    local = (
        ~np.array([bool(each and each[1]) for each in clocks], dtype=bool)[clock.codes]
        & ~blank
        & ~bad
    )
    for zone, members in zones:
        rows = np.flatnonzero(local & members)
        dates, index = np.unique(times[rows] // _DAY, return_inverse=True)
        ends = np.array(
            [
                [_offset(_DAY * d, zone, 0), _offset(_DAY * (d + 1), zone, 1)]
                for d in dates.tolist()
            ],
            dtype=np.int64,
        ).reshape(-1, 2)
        steady = (ends[:, 0] == ends[:, 1])[index]
        times[rows[steady]] -= ends[index[steady], 0]
        previous = -2, 0  # the last row in an hour that came twice, and its time
        for row in rows[~steady].tolist():
            early, late = (_offset(int(times[row]), zone, fold) for fold in (0, 1))
            if early < late:
                message = f"'{written(row)}' never came in {zone}: the clocks went forward"
                problems.append(Problem(message, "Correct it, or the time zone.", table.place(row)))
            above = previous[1] if previous[0] == row - 1 else BLANK
            second = early > late and times[row] - early < (above if after is None else after[row])
            times[row] -= late if second else early
            if early > late:
                previous = row, int(times[row])
                message = (
                    f"'{written(row)}' came twice in {zone}; the "
                    f"{'second' if second else 'first'} is taken"
                )
                warnings.append(Problem(message, "Write its offset to be sure.", table.place(row)))
    if problems:
        raise InputError(*problems)
    return np.where(blank, BLANK, times)
