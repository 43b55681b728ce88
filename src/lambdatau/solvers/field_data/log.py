"""Maintenance records as read. Times are whole seconds since 1970, in UTC."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from lambdatau.errors import Place
from lambdatau.model.arrays import Integers

STATUSES = "UCEO"  # up, corrective maintenance, engineering change, other
UP, CORRECTIVE, UNSEEN = 0, 1, 4
HOUR = 3600
ALL = "all"  # the type of units that are given none, taken together
DISPOSITIONS = "repaired", "adjusted", "cleaned", "thrown away", "shipped"


class Unit(NamedTuple):
    type: str
    location: str
    serial: str

    def __str__(self) -> str:
        parts = self[1:] if self.type == ALL and self.serial else self
        return " ".join(dict.fromkeys(part for part in parts if part))


class Changes(NamedTuple):
    """Each row starts a status, which lasts to the unit's next row."""

    file: str
    line: Integers
    unit: Integers
    time: Integers
    status: Integers


class Failure(NamedTuple):
    unit: int
    time: int
    description: str
    repair_hours: float  # NaN if the log gives no downtimes
    man_hours: float | None
    parts: Sequence[tuple[str, str]]  # each with the action taken
    place: Place
    screened: str = ""  # the reason that it is not charged


class PartFailure(NamedTuple):
    type: str
    location: str
    part: str
    description: str
    disposition: str
    time: int | None
    place: Place


class ListedPart(NamedTuple):
    per_unit: float
    design_rate: float | None  # per hour
    unit_cost: float | None


class Log(NamedTuple):
    units: Sequence[Unit]
    changes: Changes
    failures: Sequence[Failure]
    part_failures: Sequence[PartFailure] | None  # None if they were not recorded
    parts: dict[tuple[str, str], ListedPart]  # by type and part
    of_outages: bool  # its changes and failures come from the same rows
    has_actions: bool  # the failures have columns for the part and the action
    has_downtimes: bool
    first_to_last: bool  # each unit's record ends with its last row, and not at a set time
    lists_all_units: bool  # a register or the number watched takes in those that never failed


def when(seconds: int) -> str:
    return (
        (datetime(1970, 1, 1) + timedelta(seconds=int(seconds))).isoformat(" ").removesuffix(":00")
    )
