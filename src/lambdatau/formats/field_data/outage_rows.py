"""Reads the rows of an outage log, in any of its shapes, as each unit's outages."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.field_data.layouts import OUTAGE_KINDS
from lambdatau.formats.field_data.tables import Tables, time_role
from lambdatau.formats.field_data.units import LEFT_OUT
from lambdatau.formats.field_data.work import Work
from lambdatau.formats.tables.datetimes import BLANK, DAY
from lambdatau.formats.tables.layout import SUMMARY, is_written_date
from lambdatau.formats.tables.timestamps import has_clock, lacks_date
from lambdatau.formats.tables.units import in_hours
from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.field_data.log import CORRECTIVE, HOUR, UP

_LONGEST = 1e7  # hours


class Outage(NamedTuple):
    down: int
    up: int  # BLANK if it has not ended
    kind: int
    rows: Sequence[int]
    by_days: bool  # neither end has a time of day
    hours: float  # NaN if the log does not show it


class OutageRows:
    """An outage ends at `up_at`, or after its `duration` or its `repair_hours`.

    In a log with none of those, it has no length and its downtime is unknown.
    """

    def __init__(self, tables: Tables, work: Work) -> None:
        self._tables, self._work, self._table = tables, work, tables.all["outages"]
        self._start = time_role(self._table)
        lengths = "up_at", "duration", "repair_hours"
        self.length_role = next((role for role in lengths if role in self._table), None)

    def by_unit(self, units: Integers, end: int | None) -> dict[int, list[Outage]]:
        """Each unit's outages, in order. Rows with the same times are one outage."""
        table, tables = self._table, self._tables
        self._check_types()
        downs = tables.times(table, optional=True)
        kinds = tables.statuses(table, CORRECTIVE)
        ups, hours = self._ends(downs)
        latest = max(end or 0, int(time.time()) + DAY)
        self._refuse((downs == BLANK) & (ups != BLANK), f"'{self._start}' is empty", "Fill it in.")
        self._refuse((ups != BLANK) & (ups < downs), "it is up before it is down", "Correct one.")
        self._refuse((kinds == UP) & (downs != BLANK), "an outage cannot be 'up'", "Remove it.")
        self._refuse(
            (kinds == CORRECTIVE) & (downs < (end or latest)) & (ups > latest),
            "this repair ends in the future",
            "Correct the date, or leave 'up_at' empty if it is still down.",
        )
        for row in np.flatnonzero(downs == BLANK).tolist():
            self._check_named(row)
        tables.reader.stop_if_wrong()
        by_days = ~has_clock(table, self._start)
        by_days &= ~has_clock(table, "up_at") if "up_at" in table else True
        rows = np.flatnonzero((downs != BLANK) & (units != LEFT_OUT))
        rows = rows[np.lexsort([each[rows] for each in (kinds, ups, downs, units)])]
        columns = (each[rows].tolist() for each in (units, downs, ups, kinds, by_days, hours))
        found: dict[int, list[Outage]] = defaultdict(list)
        for row, unit, down, up, kind, rough, length in zip(rows.tolist(), *columns, strict=True):
            own = found[unit]
            if own and own[-1][:3] == (down, up, kind):
                own[-1] = own[-1]._replace(rows=[*own[-1].rows, row])
            else:
                own.append(Outage(down, up, kind, (row,), rough, length))
        if self.length_role == "up_at":
            return found
        if not self.length_role and not tables.settings.count_rows:
            self._note_shared_days([each for own in found.values() for each in own])
            distinct = self._work.distinct
            return {u: [o._replace(rows=distinct(o.rows)) for o in own] for u, own in found.items()}
        return {unit: [*self._spread_over_days(own)] for unit, own in found.items()}

    def _refuse(self, rows: Flags, message: str, remedy: str) -> None:
        self._tables.reader.refuse(self._table, np.flatnonzero(rows), message, remedy)

    def _ends(self, downs: Integers) -> tuple[Integers, Floats]:
        """When each row's outage ended, and how many hours it lasted."""
        table, role = self._table, self.length_role
        if role is None:
            return downs, np.full(len(table), math.nan)
        if role == "up_at":
            ups = self._tables.times(table, role, optional=True, after=downs)
            self._note_ends_without_dates()
            ups = ups + DAY * (lacks_date(table, role) & (ups < downs))  # it ended after midnight
            return ups, np.where(ups == BLANK, math.nan, (ups - downs) / HOUR)
        cells = self._work.cells
        hours = (
            np.array(self._work.repair_hours)
            if role == "repair_hours"
            else cells.hours(role, math.nan)
        )
        self._refuse(
            np.isnan(hours) & (downs != BLANK), f"'{role}' is empty", "Give it, or an estimate."
        )
        self._refuse(hours > _LONGEST, f"'{role}' is over a thousand years", "Correct it.")
        bare = any(text and in_hours(text) is None for text in table.columns[role].texts)
        if bare and not table.units[role] and not cells.all_in_hours_and_minutes(role):
            heading, spell = table.headings[role], self._tables.options.spell_column
            remedy = (
                f"Say which with {spell('duration_hours', heading)}, "
                "or else duration_minutes or duration_days."
            )
            message = f"'{heading}' is taken to be in hours"
            self._tables.warnings.append(Assumption(message, remedy, table.source.row.place))
        seconds = np.round(np.nan_to_num(np.minimum(hours, _LONGEST)) * HOUR).astype(np.int64)
        undated = (downs == BLANK) & ~np.isnan(hours) & (role == "duration")
        self._refuse(undated, f"'{self._start}' is empty", "Fill it in.")
        return np.where(downs == BLANK, BLANK, downs + seconds), hours

    def _note_ends_without_dates(self) -> None:
        table, source = self._table, self._table.source
        used = {i for positions in source.positions.values() for i in positions}
        dates = [
            s for s in source.samples() if s.position not in used and s.mostly(is_written_date)
        ]
        if dates and lacks_date(table, "up_at").any():
            option = self._tables.options.spell_column("up_at", dates[-1].heading)
            message = f"'{table.headings['up_at']}' has no date, so each outage ends within a day"
            remedy = f"If '{dates[-1].heading}' is the day on which it ended, give {option}."
            self._tables.warnings.append(Assumption(message, remedy, source.row.place))

    def _note_shared_days(self, outages: Sequence[Outage]) -> None:
        shared = [row for each in outages if each.kind == CORRECTIVE for row in each.rows[1:]]
        if shared:
            remedy = (
                f"To count every row as a failure, give {self._tables.options.spell('count_rows')}."
            )
            message = (
                f"rows of one unit and {'day' if outages[0].by_days else 'time'} are taken as "
                f"one failure, which leaves {len(shared):,} fewer failures than rows"
            )
            self._tables.warnings.append(Assumption(message, remedy, self._work.place(min(shared))))

    def _spread_over_days(self, outages: Sequence[Outage]) -> Iterator[Outage]:
        """Outages with no time of day do not overlap for sharing a date. They follow each other."""
        for down, group in groupby(outages, key=lambda each: each.down):
            own = list(group)
            every_row = self._tables.settings.count_rows
            if every_row or all(each.by_days for each in own):
                own = [
                    each._replace(rows=(row,))
                    for each in own
                    for row in (each.rows if every_row else self._work.without_repeats(each.rows))
                ]
            if len(own) == 1 or not (every_row or all(each.by_days for each in own)):
                yield from own
                continue
            room = DAY if own[0].by_days else 0
            pause = max((room - sum(each.up - each.down for each in own)) // len(own), 1)
            start = down
            for each in own:
                yield each._replace(down=start, up=start + each.up - each.down)
                start += each.up - each.down + pause

    def _check_named(self, row: int) -> None:
        """A row with no times adds a whole period of uptime, so a footer must not pass for one."""
        tables, place = self._tables, self._table.place(row)
        serial = self._table.columns["serial"].at(row) if "serial" in self._table else "the unit"
        remedy = "Remove it if it is no unit."
        if SUMMARY.fullmatch(serial) or not any(map(str.isalnum, serial)):
            tables.errors.append(Problem(f"'{serial}' looks like a total or a rule", remedy, place))
        elif self._work.is_told_in(row):
            message = "this row tells of work, but has no times"
            tables.errors.append(Problem(message, "Give them, or only name the unit.", place))
        elif ":" in serial or serial.count(" ") > 2:
            message = f"'{serial}' is taken as a unit that was up for the whole period"
            tables.warnings.append(Assumption(message, remedy, place))
        elif "description" in self._table and self._table.columns["description"].at(row):
            message = f"this row has no date, so it is no failure and only names '{serial}'"
            tables.warnings.append(Assumption(message, "If it is a failure, give its date.", place))

    def _check_types(self) -> None:
        table = self._table
        if not (column := table.columns.get("type")) or "type" in table.source.given:
            return
        option = self._tables.options.spell_column("status", table.headings["type"])
        for text, row in zip(column.texts, column.first_rows().tolist(), strict=True):
            if text.casefold() in OUTAGE_KINDS:
                message = (
                    f"'{text}' is a kind of outage, but its column gives the type of equipment"
                )
                raise InputError(Problem(message, f"Give {option}.", table.place(row)))
