"""Reads a table of action priorities that replaces the usual one."""

import re
from itertools import product

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.layout import Layout, Role
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable

_RATINGS = "severity", "occurrence", "detection"
_LAYOUT = Layout(
    {**{name: Role([name[0]]) for name in _RATINGS}, "action_priority": Role(["ap", "priority"])},
    [[name] for name in (*_RATINGS, "action_priority")],
)


def read_priorities(path: str) -> dict[tuple[int, int, int], str]:
    """Each row has a rating or a range such as 7-10 for each of the three, and H, M or L."""
    reader = TableReader(TableOptions())

    def interpret(table: InputTable) -> dict[tuple[int, int, int], str]:
        found: dict[tuple[int, int, int], str] = {}
        for place, cells in table.rows:
            ranges = [
                re.fullmatch(r"(10|[1-9])(?: ?[-–] ?(10|[1-9]))?", cells[n]) for n in _RATINGS
            ]
            if not all(ranges) or (priority := cells["action_priority"][:1].upper()) not in (
                *"HML",
            ):
                remedy = "Give three ratings or ranges, such as 7-10, and H, M or L."
                raise InputError(Problem("this row cannot be read", remedy, place))
            ends = (sorted([int(each[1]), int(each[2] or each[1])]) for each in ranges if each)
            for s, o, d in product(*(range(low, high + 1) for low, high in ends)):
                if found.setdefault((s, o, d), priority) != priority:
                    message = f"the ratings {s}, {o}, {d} have two priorities"
                    raise InputError(Problem(message, "Keep one.", place))
        return found

    found = reader.read(path, _LAYOUT, interpret)
    if missing := [each for each in product(range(1, 11), repeat=3) if each not in found]:
        message = f"the ratings {', '.join(map(str, missing[0]))} have no priority"
        raise InputError(Problem(message, "Cover every combination from 1 to 10.", Place(path)))
    return found
