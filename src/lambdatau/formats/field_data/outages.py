"""A log of outages alone, turned into status changes and failures."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lambdatau.errors import Assumption, Problem
from lambdatau.formats.field_data.observation import ObservationPeriod, watch_outages
from lambdatau.formats.field_data.outage_rows import Outage, OutageRows
from lambdatau.formats.field_data.tables import Tables
from lambdatau.formats.field_data.units import Units
from lambdatau.formats.field_data.work import Work
from lambdatau.formats.tables.datetimes import BLANK, DAY
from lambdatau.model.arrays import Integers
from lambdatau.solvers.field_data.assessment import Terms
from lambdatau.solvers.field_data.log import (
    CORRECTIVE,
    HOUR,
    STATUSES,
    UNSEEN,
    UP,
    Changes,
    Failure,
    when,
)
from lambdatau.solvers.field_data.reduction import ROUNDING, too_long
from lambdatau.solvers.field_data.wording import about_rows


class OutageLog:
    """A unit is up whenever it is watched and not listed as out."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._table = tables, tables.all["outages"]
        self._work = Work(tables.reader, self._table)
        self._rows = OutageRows(tables, self._work)
        self._open: set[int] = set()  # the rows of outages that have not ended

    def read(
        self, units: Units, of_rows: Integers, service: Mapping[int, tuple[int, int]], terms: Terms
    ) -> tuple[Changes, list[Failure], ObservationPeriod]:
        """`service` has the dates in the register, by unit."""
        tables, work = self._tables, self._work
        listed = self._rows.by_unit(of_rows, terms.end)
        watch = watch_outages(tables, units.all, listed, service, terms)
        changes, charged, failures, unseen = [], [], [], []
        for unit, (first, last) in enumerate(watch.spans):
            own = self._joined(listed.get(unit, ()), watch.end)
            if not tables.settings.first_to_last:
                last = self._check_service(own, first, last, watch)
            changes += [
                (line, unit, at, status) for at, line, status in self._states(own, first, last)
            ]
            for each in own:
                if each.kind != CORRECTIVE:
                    outside = each.down >= watch.end or each.up < watch.start + (
                        each.up > each.down
                    )
                    unseen += (
                        [each.rows[0]] if outside and (not each.down == last == watch.end) else []
                    )
                    continue
                failure = work.failure(unit, each.down, each.rows, each.hours)
                if tables.settings.first_to_last and each.down == own[0].down >= watch.start:
                    failure = failure._replace(
                        screened="it starts the time that its unit is watched"
                    )
                elif watch.start <= each.down < watch.end:
                    charged.append((each, failure))
                failures.append(failure)
        if self._rows.length_role:
            self._check_downtimes(charged, watch.end)
        tables.warnings += about_rows(
            map(work.place, unseen),
            "this planned outage is outside the period",
            "It is not counted. Check its date.",
        )
        return Changes(self._table.file, *np.array(changes, dtype=np.int64).T), failures, watch

    def _refuse(self, outage: Outage, message: str, remedy: str) -> None:
        self._tables.reader.refuse(self._table, np.array(outage.rows[:1]), message, remedy)

    def _warn(
        self, outage: Outage, message: str, remedy: str, kind: type[Problem] = Problem
    ) -> None:
        self._tables.warnings.append(kind(message, remedy, self._work.place(outage.rows[0])))

    def _joined(self, listed: Sequence[Outage], end: int) -> list[Outage]:
        """Outages of one kind that overlap become one."""
        joined: list[Outage] = []
        latest: dict[int, int] = {}  # by kind, its place in `joined`
        for i, each in enumerate(listed):
            if each.up == BLANK:
                each = self._to_the_end(each, listed[i + 1 : i + 2], end)
            met = {
                kind: joined[at]
                for kind, at in latest.items()
                if each.down < joined[at].up or each.down == joined[at].down
            }
            for kind, other in met.items() if self._rows.length_role else ():
                if kind == each.kind:
                    remedy = "The two are taken as one outage"
                    remedy += ", and so as one failure." if kind == CORRECTIVE else "."
                elif CORRECTIVE in (kind, each.kind):
                    remedy = "The failure is charged in full, and the time in both counts as C."
                else:
                    remedy = f"The time in both counts as {STATUSES[min(kind, each.kind)]}."
                self._warn(
                    each, f"this overlaps row {self._work.place(other.rows[0]).line}", remedy
                )
            if first := met.get(each.kind):
                up = max(first.up, each.up)
                joined[latest[each.kind]] = first._replace(
                    up=up,
                    rows=[*first.rows, *each.rows],
                    by_days=first.by_days and each.by_days,
                    hours=(up - first.down) / HOUR,
                )
            else:
                latest[each.kind] = len(joined)
                joined.append(each)
        return joined

    def _to_the_end(self, outage: Outage, later: Sequence[Outage], end: int) -> Outage:
        self._open |= {*outage.rows}
        if later:
            line = self._work.place(later[0].rows[0]).line
            message = f"this outage has no end, yet the unit goes down again in row {line}"
            self._refuse(outage, message, "Fill in 'up_at'.")
        else:
            remedy = "It is taken to last to the end of the period, which may be too short."
            self._warn(outage, "this outage has no end", remedy, Assumption)
        up = max(end, outage.down)
        return outage._replace(up=up, hours=(up - outage.down) / HOUR)

    def _check_service(
        self, outages: Sequence[Outage], first: int, last: int, watch: ObservationPeriod
    ) -> int:
        """Gives the end of the unit's service, which takes in a failure on its last day."""
        retired = last
        for each in outages:
            if each.kind != CORRECTIVE or not watch.start <= each.down < watch.end:
                continue
            if each.down < first or each.down >= retired + DAY or first >= retired:
                what = (
                    "before the unit entered service"
                    if each.down < first
                    else "after the unit was retired"
                )
                self._refuse(each, f"this failure comes {what}", "Correct it, or the register.")
            else:
                last = max(last, each.down)
        return last

    def _states(
        self, outages: Sequence[Outage], first: int, last: int
    ) -> list[tuple[int, int, int]]:
        """The time, row and status of each change. C outranks E, and E outranks O."""
        events = sorted(
            (at, begins, each.kind, each.rows[0])
            for each in outages
            if each.up > each.down
            for at, begins in ((each.down, True), (each.up, False))
        )
        states, current = {first: (0, UP)}, dict[int, int]()
        for at, begins, kind, row in events:
            if at >= last:
                break
            if begins:
                current[kind] = row
            else:
                del current[kind]
            states[max(at, first)] = (current[min(current)], min(current)) if current else (row, UP)
        states[max(first, last)] = 0, UNSEEN
        return [(at, self._work.line(row), status) for at, (row, status) in states.items()]

    def _check_downtimes(self, charged: Sequence[tuple[Outage, Failure]], end: int) -> None:
        repairs, rough, elapsed = self._work.repair_hours, [], self._rows.length_role == "up_at"
        timed = [any(not math.isnan(repairs[row]) for row in each.rows) for each, _ in charged]
        any_timed, instant = any(timed), []
        for (outage, failure), has_time in zip(charged, timed, strict=True):
            ended = self._open.isdisjoint(outage.rows)
            if has_time:
                room = outage.hours + (24 if outage.by_days and elapsed else ROUNDING)
                if ended and failure.repair_hours > room:
                    self._tables.warnings.append(too_long(failure, outage.hours))
            elif any_timed and ended:
                remedy = "Give it in every row or in none: active and elapsed times do not mix."
                self._refuse(outage, "'repair_hours' is empty, but other rows give it", remedy)
            elif outage.by_days and elapsed and not outage.hours:
                message = "it is down and up on one day, so its downtime is unknown"
                ignore = self._tables.options.spell_column("ignore", self._table.headings["up_at"])
                remedy = (
                    "Give the times of day, or 'repair_hours'; "
                    f"or for failure rates alone, {ignore}."
                )
                self._refuse(outage, message, remedy)
            elif not outage.hours:
                instant.append(failure.place)
            elif any_timed:
                message = (
                    f"this has no 'repair_hours' yet, so it is charged {outage.hours:g} h elapsed"
                )
                self._warn(outage, message, "The others are active times. Give an estimate.")
            elif outage.by_days and elapsed and ended:
                rough.append(failure.place)
            if outage.up > end:
                message = (
                    f"this outage runs {(outage.up - end) / HOUR:g} h past the period, "
                    f"to {when(outage.up)} UTC"
                )
                remedy = (
                    f"Its whole downtime of {failure.repair_hours:g} h is charged. Check its end."
                )
                self._warn(outage, message, remedy, Assumption)
        remedy = "It is charged no downtime. Check its times."
        self._tables.warnings += about_rows(instant, "this outage has no length", remedy)
        self._tables.warnings += about_rows(
            rough,
            "this outage has no times of day",
            "It is taken from midnight to midnight, so its downtime may be a day out.",
        )
