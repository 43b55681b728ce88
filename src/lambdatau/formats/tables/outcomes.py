"""What another simulator counted: a row for each run of a case, or for several runs together."""

from collections import defaultdict

from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.sheet import SUMMARY, Layout, read_sheet
from lambdatau.terminal.outcomes import EVENTS

_COLUMNS = {
    "case": ("mode", "scenario"),
    "hours": (),
    "runs": ("replications",),
    "landings": (),
    "delay_hours": (),
    **dict.fromkeys(EVENTS, ()),
    "violations": ("separation_violations",),
    "refused_handoffs": ("refused_hand_offs",),
}
_COUNT = "a whole number, 0 or more", lambda x: 0 <= x <= 1e15 and x % 1 == 0
_RANGES = {
    "hours": ("more than 0", lambda x: 1e-9 <= x <= 1e15),
    "runs": ("a whole number, 1 or more", lambda x: 1 <= x <= 1e15 and x % 1 == 0),
    "delay_hours": ("0 or more", lambda x: 0 <= x <= 1e15),
}


def read_outcomes(path: str) -> tuple[dict[str, list[dict[str, float]]], list[Problem]]:
    """Each case's rows, and warnings."""
    sheet = read_sheet(path, Layout(_COLUMNS, [["case"], ["hours"], ["landings"]]))
    numeric = [column for column in sheet.columns if column != "case"]
    cells, cases = Cells(sheet, numeric), defaultdict(list)
    for row in sheet.rows:
        if SUMMARY.fullmatch(name := cells.text(row, "case")):
            cells.error(row, "this looks like a row of totals", "Remove it.")
        values = {key: cells.number(row, key, *_RANGES.get(key, _COUNT)) for key in numeric}
        cases[name].append({key.removesuffix("_hours"): each for key, each in values.items()})
    if cells.errors:
        raise InputError(*cells.errors)
    return dict(cases), sheet.warnings
