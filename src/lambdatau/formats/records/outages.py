"""A log of outages alone, turned into status changes and failures."""

import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.records.layouts import OUTAGE_KINDS
from lambdatau.formats.records.tables import Tables
from lambdatau.formats.records.work import WORK_NUMBERS, failure_of
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.moments import BLANK
from lambdatau.formats.tables.sheet import SUMMARY, Row
from lambdatau.model.arrays import Integers
from lambdatau.records.assessment import Terms
from lambdatau.records.log import CORRECTIVE, HOUR, STATUSES, UNSEEN, UP, Changes, Failure, when
from lambdatau.records.reduction import PERIOD_REMEDY, ROUNDING, too_long
from lambdatau.records.wording import about_rows


class _Outage(NamedTuple):
    down: int
    up: int
    kind: int
    rows: list[Row]
    ended: bool
    by_days: bool  # neither end has a time of day

    @property
    def place(self) -> Place:
        return self.rows[0].place

    @property
    def hours(self) -> float:
        return (self.up - self.down) / HOUR

    @property
    def timed(self) -> bool:
        return any(row.cells.get("repair_hours") for row in self.rows)


def read_outages(tables: Tables, units: Integers, terms: Terms) -> tuple[Changes, list[Failure]]:
    """A unit is up whenever it is not listed as out. A row with no times only names a unit."""
    table, start, end = tables.all["outages"], terms.start, terms.end
    if start is None or end is None:
        message = "a log of outages does not show how long the units were watched"
        raise InputError(Problem(message, PERIOD_REMEDY, Place(table.file)))
    rows, cells = tables.rows("outages", WORK_NUMBERS)
    outages = [_joined(own, tables) for own in _listed(tables, units, rows, end)]
    tables.stop_if_wrong()
    lines = dict(zip(units[::-1].tolist(), table.lines[::-1].tolist(), strict=True))
    changes, charged, failures = [], [], []
    for unit, own in enumerate(outages):
        states = _states(own, lines[unit], start, end)
        changes += [(line, unit, at, status) for at, (line, status) in states.items()]
        for each in (each for each in own if each.kind == CORRECTIVE):
            failure = failure_of(unit, each.down, each.rows, cells, tables.warnings, each.hours)
            failures.append(failure)
            charged += [(each, failure)] * (start <= each.down < end)
    _check_downtimes(charged, end, cells, tables.warnings)
    tables.warnings += about_rows(
        (
            each.place
            for own in outages
            for each in own
            if each.kind != CORRECTIVE and (each.up <= start or each.down >= end)
        ),
        "this planned outage is outside the period",
        "It is not counted. Check its date.",
    )
    return Changes(table.file, *np.array(changes, dtype=np.int64).T), failures


def _listed(tables: Tables, units: Integers, rows: list[Row], end: int) -> list[list[_Outage]]:
    """Each unit's, in order."""
    table = tables.all["outages"]
    _check_types(tables)
    downs = tables.times(table, "down_at", optional=True)
    ups = tables.times(table, "up_at", optional=True, after=downs)
    kinds = tables.statuses(table, CORRECTIVE)
    latest = max(end, int(time.time()) + 24 * HOUR)
    for wrong, message, remedy in (
        ((downs == BLANK) & (ups != BLANK), "'down_at' is empty", "Fill it in."),
        ((ups != BLANK) & (ups < downs), "it is up before it is down", "Correct one."),
        ((kinds == UP) & (downs != BLANK), "an outage cannot be 'up'", "Remove it."),
        (
            (kinds == CORRECTIVE) & (downs < end) & (ups > latest),
            "this repair ends in the future",
            "Correct the date, or leave 'up_at' empty if it is still down.",
        ),
    ):
        tables.refuse(table, np.flatnonzero(wrong), message, remedy)
    tables.stop_if_wrong()
    same: dict[tuple[int, int, int, int], _Outage] = {}
    keys = zip(units.tolist(), downs.tolist(), ups.tolist(), kinds.tolist(), strict=True)
    for i, (row, key) in enumerate(zip(rows, keys, strict=True)):
        _, down, up, kind = key
        if down == BLANK:
            _check_named(row, tables)
            continue
        if key not in same:
            by_days = all(
                not table.columns[f"{name} clock"].at(i)
                and not _has_fraction(table.columns[name].at(i))
                for name in ("down_at", "up_at")
            )
            ended = up != BLANK
            same[key] = _Outage(down, up if ended else max(end, down), kind, [], ended, by_days)
        # With its times, so that rows of outages that are later joined do not pass for repeats.
        same[key].rows.append(Row(row.place, {**row.cells, "times": f"{down} {up}"}))
    outages: dict[int, list[_Outage]] = defaultdict(list)
    for key in sorted(same):
        outages[key[0]].append(same[key])
    return [outages[unit] for unit in range(len(tables.units))]


def _check_named(row: Row, tables: Tables) -> None:
    """A row with no times adds a whole period of uptime, so a footer must not pass for one."""
    serial = row.cells["serial"]
    remedy = "Remove it if it is no unit."
    if SUMMARY.fullmatch(serial) or not any(map(str.isalnum, serial)):
        tables.errors.append(Problem(f"'{serial}' looks like a total or a rule", remedy, row.place))
    elif any(row.cells.get(name) for name in (*WORK_NUMBERS, "part", "action")):
        message = "this row tells of work, but has no times"
        tables.errors.append(Problem(message, "Give them, or only name the unit.", row.place))
    elif ":" in serial or serial.count(" ") > 2:
        message = f"'{serial}' is taken as a unit that was up for the whole period"
        tables.warnings.append(Problem(message, remedy, row.place))


def _has_fraction(day: str) -> bool:
    """A spreadsheet's day number holds the time of day."""
    return day[:5].isdecimal() and day[5:6] in (".", ",")


def _check_types(tables: Tables) -> None:
    table = tables.all["outages"]
    if not (column := table.columns.get("type")):
        return
    for code, text in enumerate(column.texts):
        if text.casefold() in OUTAGE_KINDS:
            tables.refuse(
                table,
                np.flatnonzero(column.codes == code)[:1],
                f"'{text}' is a kind of outage, but its column gives the type of equipment",
                "Head that column 'status', or put 'columns: {type: status}' in records.yaml.",
            )


def _joined(listed: list[_Outage], tables: Tables) -> list[_Outage]:
    """Outages of one kind that overlap become one."""
    joined: list[_Outage] = []
    latest: dict[int, int] = {}  # by kind, its place in `joined`
    for i, each in enumerate(listed):
        if not each.ended and i + 1 < len(listed):
            line = listed[i + 1].place.line
            message = f"this outage has no end, yet the unit goes down again in row {line}"
            tables.errors.append(Problem(message, "Fill in 'up_at'.", each.place))
        elif not each.ended:
            remedy = "It is taken to last to the end of the period, which may be too short."
            tables.warnings.append(Problem("this outage has no end", remedy, each.place))
        met = {
            kind: joined[at]
            for kind, at in latest.items()
            if each.down < joined[at].up or each.down == joined[at].down
        }
        for kind, other in met.items():
            if kind == each.kind:
                remedy = "The two are taken as one outage"
                remedy += ", and so as one failure." if kind == CORRECTIVE else "."
            elif CORRECTIVE in (kind, each.kind):
                remedy = "The failure is charged in full, and the time in both counts as C."
            else:
                remedy = f"The time in both counts as {STATUSES[min(kind, each.kind)]}."
            message = f"this overlaps row {other.place.line}"
            tables.warnings.append(Problem(message, remedy, each.place))
        if first := met.get(each.kind):
            joined[latest[each.kind]] = first._replace(
                up=max(first.up, each.up),
                rows=[*first.rows, *each.rows],
                ended=each.ended,
                by_days=first.by_days and each.by_days,
            )
        else:
            latest[each.kind] = len(joined)
            joined.append(each)
    return joined


def _states(outages: list[_Outage], line: int, start: int, end: int) -> dict[int, tuple[int, int]]:
    """By time, the row and the status that starts. C outranks E, and E outranks O."""
    events = sorted(
        (at, begins, each.kind, each.place.line)
        for each in outages
        if each.up > each.down
        for at, begins in ((each.down, True), (each.up, False))
    )
    states = {min([start, *(each.down for each in outages)]): (line, UP)}
    current: dict[int, int] = {}
    for at, begins, kind, row in events:
        if begins:
            current[kind] = row
        else:
            del current[kind]
        states[at] = (current[min(current)], min(current)) if current else (row, UP)
    states[max(end, *states) + 1] = line, UNSEEN
    return states


def _check_downtimes(
    charged: list[tuple[_Outage, Failure]], end: int, cells: Cells, warnings: list[Problem]
) -> None:
    timed, rough = any(outage.timed for outage, _ in charged), []
    for outage, failure in charged:
        if outage.timed:
            room = outage.hours + (24 if outage.by_days else ROUNDING)
            if outage.ended and failure.repair_hours > room:
                warnings.append(too_long(failure, outage.hours))
        elif timed and outage.ended:
            remedy = "Give it in every row or in none: active and elapsed times do not mix."
            cells.error(outage.rows[0], "'repair_hours' is empty, but other rows give it", remedy)
        elif outage.by_days and not outage.hours:
            message = "it is down and up on one day, so its downtime is unknown"
            cells.error(outage.rows[0], message, "Give the times of day, or 'repair_hours'.")
        elif not outage.hours:
            remedy = "It is charged no downtime. Check its times."
            warnings.append(Problem("this outage has no length", remedy, outage.place))
        elif timed:
            message = f"this has no 'repair_hours' yet, so it is charged {outage.hours:g} h elapsed"
            remedy = "The others are active times. Give an estimate."
            warnings.append(Problem(message, remedy, outage.place))
        elif outage.by_days and outage.ended:
            rough.append(outage.place)
        if outage.up > end:
            message = (
                f"this outage runs {(outage.up - end) / HOUR:g} h past the period, "
                f"to {when(outage.up)} UTC"
            )
            remedy = f"Its whole downtime of {failure.repair_hours:g} h is charged. Check its end."
            warnings.append(Problem(message, remedy, outage.place))
    warnings += about_rows(
        rough,
        "this outage has no times of day",
        "It is taken from midnight to midnight, so its downtime may be a day out.",
    )
