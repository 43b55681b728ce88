"""Turns columns of dates into seconds since 1970, having worked out which way they are written."""

import time
from collections.abc import Iterable, Sequence
from datetime import UTC, tzinfo

import numpy as np

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.tables.datetimes import (
    BLANK,
    DAY,
    NUMERIC_DATE,
    parse_clock,
    parse_date,
    utc_offset,
)
from lambdatau.formats.tables.options import DATE_ORDERS
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import Column, InputTable
from lambdatau.model.arrays import Flags, Integers

_YEAR = 365 * DAY


def date_order(reader: TableReader, tables: Iterable[InputTable]) -> str:
    """Whether the day, the month or the year comes first, from all the dates together."""
    if reader.options.dates:
        return reader.options.dates
    places: dict[str, Place] = {}
    for table in tables:
        dates = [role for role in table.columns if f"{role} clock" in table]
        for column in map(table.columns.__getitem__, dates):
            for text, row in zip(column.texts, column.first_rows().tolist(), strict=True):
                if NUMERIC_DATE.fullmatch(text):
                    places.setdefault(text, table.place(row))
        for role in dates if table.left_out else ():  # rows that are left out are evidence too
            for text in filter(NUMERIC_DATE.fullmatch, table.left_out[role].texts):
                places.setdefault(text, Place(table.file))
    readings = {order: {t: parse_date(t, order) for t in places} for order in DATE_ORDERS}
    texts = [text for text in places if any(each[text] is not None for each in readings.values())]
    days = {
        order: [day for text in texts if (day := each[text]) is not None]
        for order, each in readings.items()
    }
    possible = [order for order in DATE_ORDERS if len(days[order]) == len(texts)]
    choices = " or ".join(
        reader.options.spell("dates", each) for each in possible or DATE_ORDERS[:2]
    )
    if not possible:
        a, b = (
            next(t for t in texts if readings[order][t] is None) for order in DATE_ORDERS[1::-1]
        )
        message = f"'{a}' has the day first, but '{b}' at {places[b]} the month"
        remedy = f"Write all dates alike, or give {choices} to see which rows differ."
        raise InputError(Problem(message, remedy, places[a]))
    order = possible[0]
    if "month-first" in possible[1:] and days["month-first"] != days[order]:
        text = next(t for t in texts if readings[order][t] != readings["month-first"][t])
        message = f"no date shows whether the day or the month comes first in '{text}'"
        raise InputError(Problem(message, f"Give {choices}.", places[text]))
    if "year-first" in possible[1:] and days["year-first"] != days[order]:
        # Any two-digit year up to 31 could be a day. Days taken as years scatter a log widely.
        span, other = (max(days[each]) - min(days[each]) for each in (order, "year-first"))
        future = max(days[order]) > time.time() + _YEAR >= max(days["year-first"])
        text, wrong = texts[0], future or span > max(2 * other, 10 * _YEAR)
        message = f"it is in doubt whether the year comes first or last in dates such as '{text}'"
        if wrong and other <= span:
            raise InputError(Problem(message, f"Give {choices}.", places[text]))
        if wrong or other <= span:
            remedy = f"It is taken to come last. Give {choices}."
            reader.warnings.append(Assumption(message, remedy, places[text]))
    return order


def has_clock(table: InputTable, role: str) -> Flags:
    """For each row, whether it gives a time of day. A spreadsheet's day number may hold one."""
    fraction = table.columns[role].where(lambda day: day[:5].isdecimal() and day[5:6] in (".", ","))
    return fraction | table.columns[f"{role} clock"].where(bool)


def lacks_date(table: InputTable, role: str) -> Flags:
    """For each row, whether it gives a time of day alone."""
    return ~table.columns[role].where(bool) & table.columns[f"{role} clock"].where(bool)


def timestamps(
    reader: TableReader,
    table: InputTable,
    role: str,
    order: str,
    zones: Sequence[tuple[tzinfo, Flags]] = (),
    after: Integers | None = None,
    dated_by: str = "date",
) -> Integers:
    """BLANK where the cell is empty. Each zone comes with the rows that are in it.

    A time of day alone takes its day from the column `dated_by`. In an hour that came twice, a
    time follows its row's `after`, or else the row above.
    """
    day, clock = table.columns[role], table.columns[f"{role} clock"]
    if role != dated_by and dated_by in table:
        borrows = ~day.where(bool) if role == "time" else lacks_date(table, role)
        other = table.columns[dated_by]
        codes = np.where(borrows, other.codes + len(day.texts), day.codes)
        day = Column(codes, [*day.texts, *other.texts])
    local = zones[0][0] if len(zones) == 1 else UTC
    days = [parse_date(text, order) for text in day.texts]
    clocks = [parse_clock(text, local) for text in clock.texts]
    times = np.array([each or 0 for each in days], dtype=np.int64)[day.codes]
    blank = times == BLANK
    bad = np.array([each is None for each in days], dtype=bool)[day.codes]
    bad |= np.array([each is None for each in clocks], dtype=bool)[clock.codes]
    bad |= blank & clock.where(bool)

    def written(row: int) -> str:
        return f"{day.at(row)} {clock.at(row).removeprefix('T')}".strip()

    for row in np.flatnonzero(bad)[: reader.most_listed].tolist():
        remedy = "Write it as 2024-03-01 06:00, with an offset such as +01:00 if need be."
        if blank[row]:
            remedy = f"Name the column of dates, with {reader.options.spell_column('date')}."
        elif days[day.codes[row]] is not None and clock.at(row)[-3:].isalpha():
            zone_option = reader.options.spell("timezone", "America/Chicago")
            remedy = f"If it ends in a zone's short name, say which zone, as with {zone_option}."
        message = f"'{written(row)}' is not a date and time"
        reader.errors.append(Problem(message, remedy, table.place(row)))
    times += np.array([each.seconds if each else 0 for each in clocks], dtype=np.int64)[clock.codes]

    def naming(zone: tzinfo | None) -> Flags:
        named = np.array([bool(each and each.zone == zone) for each in clocks], dtype=bool)
        return np.asarray(named[clock.codes] & ~blank & ~bad)

    own = dict.fromkeys(c.zone for c in clocks if c and c.zone and c.zone != UTC)
    groups = [(zone, rows & naming(None)) for zone, rows in zones] + [(z, naming(z)) for z in own]
    for zone, members in groups:
        previous = -2, 0  # the last row in an hour that came twice, and its time
        for row in _to_utc_where_plain(times, np.flatnonzero(members), zone).tolist():
            early, late = (utc_offset(int(times[row]), zone, fold) for fold in (0, 1))
            if early < late:
                message = f"'{written(row)}' never came in {zone}: the clocks went forward"
                remedy = "Correct it, or the time zone."
                reader.errors.append(Problem(message, remedy, table.place(row)))
            above = previous[1] if previous[0] == row - 1 else BLANK
            second = early > late and times[row] - early < (above if after is None else after[row])
            times[row] -= late if second else early
            if early > late:
                previous, which = (row, int(times[row])), "second" if second else "first"
                message = f"'{written(row)}' came twice in {zone}; the {which} is taken"
                remedy = "Write its offset to be sure."
                reader.warnings.append(Problem(message, remedy, table.place(row)))
    reader.stop_if_wrong()
    return np.where(blank, BLANK, times)


def _to_utc_where_plain(times: Integers, rows: Integers, zone: tzinfo) -> Integers:
    """Changes these rows in place, but for those on a day when the clocks changed. Gives those."""
    dates, index = np.unique(times[rows] // DAY, return_inverse=True)
    ends = np.array(
        [
            [utc_offset(DAY * d, zone, 0), utc_offset(DAY * (d + 1), zone, 1)]
            for d in dates.tolist()
        ],
        dtype=np.int64,
    ).reshape(-1, 2)
    steady = (ends[:, 0] == ends[:, 1])[index]
    times[rows[steady]] -= ends[index[steady], 0]
    return np.asarray(rows[~steady])
