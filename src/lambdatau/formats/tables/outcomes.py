"""What another simulator counted: a row for each run of a case, or for several runs together."""

from collections import defaultdict

from lambdatau.errors import Problem
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.layout import SUMMARY, Layout, Role
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.solvers.airspace.outcomes import EVENTS

_NUMBERS = {
    "hours": (),
    "runs": ("replications",),
    "landings": (),
    "delay_hours": (),
    **dict.fromkeys(EVENTS, ()),
    "violations": ("separation_violations",),
    "refused_handoffs": ("refused_hand_offs",),
}
_LAYOUT = Layout(
    {"case": Role(("mode", "scenario"), "name")}
    | {name: Role(spellings, "number") for name, spellings in _NUMBERS.items()},
    [["case"], ["hours"], ["landings"]],
)
_COUNT = "a whole number, 0 or more", lambda x: 0 <= x <= 1e15 and x % 1 == 0
_RANGES = {
    "hours": ("more than 0", lambda x: 1e-9 <= x <= 1e15),
    "runs": ("a whole number, 1 or more", lambda x: 1 <= x <= 1e15 and x % 1 == 0),
    "delay_hours": ("0 or more", lambda x: 0 <= x <= 1e15),
}


def read_outcomes(
    path: str, options: TableOptions
) -> tuple[dict[str, list[dict[str, float]]], list[Problem]]:
    """Each case's rows, and warnings."""
    reader = TableReader(options)
    return reader.read(path, _LAYOUT, lambda table: _cases(reader, table)), reader.warnings


def _cases(reader: TableReader, table: InputTable) -> dict[str, list[dict[str, float]]]:
    numeric = [role for role in table.headings if role != "case"]
    cells, cases = Cells(reader, table), defaultdict(list)
    for row in table.rows:
        if SUMMARY.fullmatch(name := cells.text(row, "case")):
            cells.error(row, "this looks like a row of totals", "Remove it.")
        values = {key: cells.number(row, key, *_RANGES.get(key, _COUNT)) for key in numeric}
        cases[name].append({key.removesuffix("_hours"): each for key, each in values.items()})
    return dict(cases)
