"""From status changes to hours and uptimes, reporting whatever is amiss in the log."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lambdatau.errors import InputError, Place, Problem
from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.field_data.log import (
    CORRECTIVE,
    HOUR,
    STATUSES,
    UNSEEN,
    UP,
    Failure,
    Log,
    when,
)

_MOST_LISTED = 5000  # of one kind of fault
PERIOD_REMEDY = (
    "Give the period as the settings 'from' and 'to', or to 'lambdatau field' as --from and --to."
)
ROUNDING = 0.1  # hours by which a repair time may exceed its outage


def too_long(failure: Failure, hours: float) -> Problem:
    message = (
        f"the repair time of {failure.repair_hours:g} h is longer "
        f"than the {hours:g} h that the log has it down for"
    )
    remedy = "It is charged as given. Check the times, and that it is in hours."
    return Problem(message, remedy, failure.place)


class History(NamedTuple):
    """One unit within the period."""

    hours: Floats  # in each status
    failures: list[Failure]  # those charged, in order
    ages: Floats  # its U hours at each of them
    ended_at_failure: bool = False  # its record stops because of its last failure


class Reduction:
    """The period defaults to the whole log."""

    def __init__(self, log: Log, start: int | None, end: int | None) -> None:
        self.log, self.warnings = log, list[Problem]()
        changes = log.changes
        self.start = int(changes.time.min()) if start is None else start
        self.end = int(changes.time.max()) if end is None else end
        if self.end <= self.start:
            message = f"the period from {when(self.start)} to {when(self.end)} is empty"
            raise InputError(Problem(message, PERIOD_REMEDY, Place(changes.file)))
        self._origin = min(int(changes.time.min()), self.start)
        self._span = max(int(changes.time.max()), self.end) - self._origin + 1
        keys = self._key(changes.unit, changes.time)
        order = np.argsort(keys, kind="stable")
        self._line, self.unit, self.time, self.status = (each[order] for each in changes[1:])
        self._keys = keys[order]
        self._drop_repeats()

        self._last = np.append(self.unit[1:] != self.unit[:-1], True)
        self.until = np.where(self._last, np.maximum(self.time, self.end), np.roll(self.time, -1))
        self.seconds = np.clip(self.until, self.start, self.end) - np.clip(
            self.time, self.start, self.end
        )
        totals = np.bincount(
            self.unit.astype(np.int64) * 5 + self.status, self.seconds, 5 * len(log.units)
        )
        self.hours = totals.reshape(-1, 5)[:, :UNSEEN] / HOUR
        if not log.of_outages:
            self._check_cover()
        self.outside: list[Failure] = []
        self.screened: list[Failure] = []
        self.histories = self._histories()

    def _key(self, unit: Integers, time: Integers) -> Integers:
        return np.asarray(unit.astype(np.int64) * self._span + (time - self._origin))

    def _report(self, rows: Flags, message: Callable[[int], str], remedy: str) -> None:
        found, file = np.flatnonzero(rows), self.log.changes.file
        for row in found[:_MOST_LISTED].tolist():
            text = f"{self.log.units[int(self.unit[row])]} {message(row)}"
            self.warnings.append(Problem(text, remedy, Place(file, int(self._line[row]))))
        if len(found) > _MOST_LISTED:
            place = Place(file, int(self._line[found[_MOST_LISTED]]))
            self.warnings.append(
                Problem(
                    f"{len(found) - _MOST_LISTED:,} more rows have the same fault", remedy, place
                )
            )

    def _drop_repeats(self) -> None:
        together = np.append(False, self._keys[1:] == self._keys[:-1])
        same = together & (self.status == np.roll(self.status, 1))
        self._report(same, lambda row: f"repeats row {self._line[row - 1]}", "It is counted once.")
        closing = (self.status == UNSEEN) | (np.roll(self.status, 1) == UNSEEN)
        self._report(
            together & ~same & ~closing,
            lambda row: f"has another status at the same time in row {self._line[row - 1]}",
            "The later row holds. Check which is right.",
        )
        # One log's closing row beside the next one's opening row is no gap, in either order.
        needless = (
            (self.status == UNSEEN)
            & together
            & ~same
            & np.append(self.unit[1:] == self.unit[:-1], False)
        )
        needless &= np.append(~together[1:], False)
        self._line, self.unit, self.time, self.status, self._keys = (
            each[~same & ~needless]
            for each in (self._line, self.unit, self.time, self.status, self._keys)
        )

    def _check_cover(self) -> None:
        first, unseen = np.roll(self._last, 1), self.status == UNSEEN
        left_out, missing = "That time is in no total.", self.seconds / HOUR
        late = (np.minimum(self.time, self.end) - self.start) / HOUR
        self._report(
            first & (late > 0),
            lambda row: f"misses the first {late[row]:g} h of the period",
            left_out,
        )
        self._report(
            self._last & unseen & (missing > 0),
            lambda row: f"misses the last {missing[row]:g} h of the period",
            left_out,
        )
        self._report(
            ~self._last & unseen & (missing > 0),
            lambda row: f"has a gap of {missing[row]:g} h",
            left_out,
        )
        self._report(
            self._last & ~unseen & (missing > 0),
            lambda row: (
                f"has no closing row, so it stays {STATUSES[self.status[row]]} "
                f"for the last {missing[row]:g} h"
            ),
            "End its log with a row that has a time and no status.",
        )

    def _histories(self) -> list[History]:
        failures = sorted(self.log.failures, key=lambda each: (each.unit, each.time))
        unit, time = (np.array([each[i] for each in failures], dtype=np.int64) for i in (0, 1))
        keys = self._key(unit, np.clip(time, self._origin, self._origin + self._span - 1))
        before, at = (np.searchsorted(self._keys, keys, side) - 1 for side in ("left", "right"))
        was, now = (
            np.where(
                (self.unit[r] == unit) & (r >= 0) & (time <= self.until[r]), self.status[r], UNSEEN
            )
            for r in (before, at)
        )
        up = np.append(0, np.cumsum(self.seconds * (self.status == UP)))
        lately = np.clip(time, self.start, self.end) - np.clip(self.time[at], self.start, self.end)
        ages = (up[at] - up[np.searchsorted(self.unit, unit)] + lately * (now == UP)) / HOUR

        charged: list[list[int]] = [[] for _ in self.log.units]
        problems = []
        for i, (failure, earlier, later) in enumerate(
            zip(failures, was.tolist(), now.tolist(), strict=True)
        ):
            # A failure on the boundary belongs to the period that it starts, if the log has one.
            inside = self.start <= failure.time < self.end or (
                failure.time == self.end == self._origin + self._span - 1
            )
            if not inside:
                self.outside.append(failure)
            elif failure.screened:
                self.screened.append(failure)
            elif earlier == later == UNSEEN:
                message = (
                    f"{self.log.units[failure.unit]} has no status "
                    f"at {when(failure.time)}, when it failed"
                )
                problems.append(
                    Problem(
                        message, "Correct the time, complete its log, or screen it.", failure.place
                    )
                )
            else:
                charged[failure.unit].append(i)
                if earlier not in (UP, UNSEEN):
                    message = f"{self.log.units[failure.unit]} was not up when it failed"
                    self.warnings.append(
                        Problem(message, "It is charged all the same.", failure.place)
                    )
        if problems:
            raise InputError(*problems)
        if not self.log.of_outages:
            rows = np.where((was == CORRECTIVE) & (now != CORRECTIVE) | (now == UNSEEN), before, at)
            rows[(was == UNSEEN) & (now == UNSEEN)] = -1
            self._check_repairs(rows, {i: failures[i] for own in charged for i in own})
        return [
            History(
                hours,
                [failures[i] for i in own],
                ages[own],
                bool(self.log.first_to_last and own and ages[own[-1]] >= hours[UP] - 1e-6),
            )
            for hours, own in zip(self.hours, charged, strict=True)
        ]

    def _check_repairs(self, rows: Integers, charged: dict[int, Failure]) -> None:
        """Holds the failures, each in one of the status `rows` or -1, against the C spells.

        A missing failure would flatter the MUT, and minutes taken as hours would spoil the MDT.
        """
        first = np.roll(self._last, 1)
        cycle = np.cumsum(first | (self.status == UP), dtype=np.int32)  # a U row and its outage
        spells = np.flatnonzero(self.status == CORRECTIVE)
        lengths = (self.until[spells] - self.time[spells]) / HOUR
        hours = np.bincount(cycle[spells], lengths, int(cycle[-1]) + 1)[cycle[rows]].tolist()
        self.warnings += [
            too_long(failure, hours[i])
            for i, failure in charged.items()
            if failure.repair_hours > hours[i] + ROUNDING
        ]
        explained = np.zeros(int(cycle[-1]) + 1, dtype=bool)
        explained[cycle[rows[rows >= 0]]] = True
        starts = spells[np.diff(cycle[spells], prepend=0) > 0]
        starts = starts[(self.time[starts] >= self.start) & (self.time[starts] < self.end)]
        unexplained = np.zeros(len(self.time), dtype=bool)
        unexplained[starts] = ~explained[cycle[starts]] & ~first[starts]
        self._report(
            unexplained,
            lambda _: "is in corrective maintenance with no failure recorded",
            "If it failed, add that to the failures.",
        )
