"""Finds the tables of a fault tree in a file, and the role of each of their columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lambdatau.errors import Place, Problem
from lambdatau.formats.tables.grids import Grid, grids_of, tidy
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.units import words_of
from lambdatau.formats.tree_tables.kinds import is_plainly_a_gate

_KEY = r"(_(name|id|ref|no|number|tag|code))?"
_OWNER = r"((basic_|gate_|gate_or_)?event_|gate_|node_|parent_|child_|input_)?"
# A role, and the whole of a heading that has it.
_TEXTS = {
    "parent": (
        rf"(parent(_gate|_node|_event)?|feeds(_into)?|output(_to)?|input_to|upper_gate){_KEY}"
    ),
    "child": rf"child(_gate|_node|_event)?{_KEY}",
    "inputs": (
        rf"(gate_)?(inputs?|children|childs|input_(gates?|events?)(_events?)?|causes){_KEY}(_?\d+|"
        r"_[a-z])?|(child|in)_?\d+"
    ),
    "gate": rf"gates?{_KEY}",
    "event": rf"((basic_|primary_)?events?|be|component){_KEY}",
    "name": (
        rf"(node|item|element|gate_event|gate_or_event){_KEY}|name|id|identifier|tag(_no|"
        r"_number)?|ref|code"
    ),
    "type": (
        rf"{_OWNER}(type|kind|logic|operator|symbol)|(gate_)?logic_type|(failure_)?model(_type)?"
    ),
    "needed": (
        r"k|m|vote|votes|voting|(vote|voting)_(number|no|k|value)|k_(of_)?n|min|at_least|threshold"
    ),
    "description": rf"{_OWNER}(description|desc|descr|text|label|title)",
    "level": r"(outline_|tree_|indent_)?level|outline(_no|_number)?|wbs|indent|depth",
    "state": r"logic_mode|house_(state|value)",
    "source": r"(data_)?source|references?",
}
# The same for numbers, whose heading goes on with their unit.
_NUMBERS = {
    "repair_rate": r"repair_rate|mu|μ",
    "failure_rate": (
        r"(failure_|fail_)?rate(_λ|_lambda)?|(lambda|λ)(_failure_rate)?|fr|r|(?=fits?$|fpmh$)"
    ),
    "mtbf": r"mtbf|mttf|mean_time_(between|to)_failures?",
    "mttr": r"mttr|mdt|tr|(mean_)?(repair|down|restoration)_?time|mean_time_to_repair",
    "tested_every": r"(proof_)?(test|inspection|check)_(interval|period)|tested_every|ti|tau|τ",
    "exposure": r"exposure(_time)?|tm|time_at_risk|mission_time",
    "probability": (
        r"(failure_|fixed_)?(probability|prob)(_of_failure)?|unavailability|q|p|pfd|state"
    ),
}
NUMBERS = tuple(_NUMBERS)
SETTINGS = {"mission_time": r"mission_time(_\w+)?", "title": "title"}
_MOST_ABOVE = 60  # rows that are looked at to tell whether a file is a tree


class Heading(NamedTuple):
    position: int
    text: str
    role: str  # empty if it has none
    unit: str = ""  # the words after those of its role


class Row(NamedTuple):
    place: Place
    cells: Sequence[str]  # as they are in the file

    def at(self, heading: Heading) -> str:
        return self.cells[heading.position] if heading.position < len(self.cells) else ""


class Table(NamedTuple):
    place: Place
    headings: Sequence[Heading]
    rows: list[Row]
    by_commas: bool
    end: int | None = None  # the column at which another table begins beside it

    def beyond(self, row: Row, heading: Heading) -> list[str]:
        """The cells to the right of a heading's column that have no heading of their own."""
        later = (each.position for each in self.headings if each.position > heading.position)
        return [*filter(tidy, row.cells[heading.position + 1 : next(later, self.end)])]

    def having(self, role: str) -> list[Heading]:
        return [each for each in self.headings if each.role == role]


def _heading(position: int, cell: str) -> Heading:
    text = tidy(cell)
    words = words_of(
        re.sub(r"(?<=10)[-−](?=\d)", "^-", text)
        .replace("%", " percent ")
        .replace("/", " per ")
        .replace("^-", "e minus ")
        .replace("E-", "e minus ")
    )
    words = words.replace("_per_event", "_event").replace("k_per_n", "k_n")
    for role, pattern in _TEXTS.items():
        if re.fullmatch(pattern, words) or re.fullmatch(
            pattern, words_of(re.sub(r"\(.*\)", "", text))
        ):
            return Heading(position, text, role)
    for role, pattern in _NUMBERS.items():
        if found := re.fullmatch(rf"(?:{pattern})(?:(?:^|_)(?P<unit>.*))?", words):
            return Heading(position, text, role, found["unit"] or "")
    return Heading(position, text, "")


def _is_header(headings: Sequence[Heading]) -> bool:
    roles = {each.role for each in headings}
    named = roles & {"name", "gate", "event", "parent", "child"}
    known = sum(bool(each.role) for each in headings)
    return (
        bool(named)
        and len(roles & {*NUMBERS, "inputs", "parent", "child", "type"}) > 0
        and 2 <= known >= len(headings) / 4
    )


def _side_by_side(headings: Sequence[Heading]) -> list[Sequence[Heading]]:
    """Two tables may stand beside each other, with an empty column between."""
    for i in range(1, len(headings)):
        left, right = headings[:i], headings[i:]
        if right[0].position > left[-1].position + 1 and _is_header(left) and _is_header(right):
            return [left, *_side_by_side(right)]
    return [headings]


def _tables_in(grid: Grid, most: int | None = None) -> tuple[list[Table], list[Row]]:
    """And the rows that are in none."""
    tables, current, loose = list[Table](), list[Table](), list[Row]()
    for number, cells in islice(grid.lines(), most):
        row, filled = (
            Row(Place(grid.name, number), cells),
            [(i, c) for i, c in enumerate(cells) if tidy(c)],
        )
        has_digits = any(re.fullmatch(r"[\d.,eE+-]+", tidy(cell)) for _, cell in filled)
        headings = [] if has_digits else [_heading(*each) for each in filled]
        # A row of data can look like headings, if its names are single letters.
        if _is_header(headings) and (
            not current
            or (headings[0].role == "event" and all(h.role in NUMBERS for h in headings[1:]))
            or 2 * sum(len(h.text) > 1 and bool(h.role) for h in headings) > len(headings)
        ):
            parts = _side_by_side(headings)
            ends = [*(each[0].position for each in parts[1:]), None]
            current = [
                Table(row.place, each, [], grid.separator == ",", end)
                for each, end in zip(parts, ends, strict=True)
            ]
            tables += current
        elif filled and not current:
            loose.append(row)
        elif filled:
            for table in current:
                table.rows.append(row)
    return [_by_contents(_with_units_row(each)) for each in tables], loose


def _with_units_row(table: Table) -> Table:
    """The row under the headings may hold only their units."""
    cells = {h: tidy(row.at(h)).strip("-–()[] ") for row in table.rows[:1] for h in table.headings}
    units = {heading: cell for heading, cell in cells.items() if cell}
    if not units or any(
        h.role not in NUMBERS or re.match(r"[\d.,]+(?![\d/]|e-)", c) for h, c in units.items()
    ):
        return table
    headings = [
        _heading(h.position, f"{h.text} ({units[h]})") if h in units and not h.unit else h
        for h in table.headings
    ]
    return table._replace(headings=headings, rows=table.rows[1:])


def _by_contents(table: Table) -> Table:
    """Corrects the roles of those columns whose cells show that their heading misleads."""

    def role_of(heading: Heading) -> str:
        cells = [*filter(None, (tidy(row.at(heading)) for row in table.rows))]
        if heading.unit and cells and not any(re.match(r"[\d.,]", each) for each in cells):
            return ""  # such as 'Rate source', which only begins like the heading of a number
        is_named = table.having("name") or table.having("event")
        if heading.role == "gate" and is_named and cells and all(map(is_plainly_a_gate, cells)):
            return "type"
        if heading.role == "level" and (table.having("parent") or table.having("inputs")):
            return "outline"  # which adds nothing to those
        kinds = (tidy(row.at(each)) for row in table.rows for each in table.headings)
        if heading.role == "level" and not any(map(is_plainly_a_gate, kinds)):
            return ""  # in a plain list of events, it means something else
        of_inputs = re.match("(?i)input|child", heading.text) and table.having("inputs")
        return (
            ""
            if of_inputs and heading.role in ("type", "description") and not table.having("parent")
            else heading.role
        )

    return table._replace(headings=[each._replace(role=role_of(each)) for each in table.headings])


def tables_of(
    path: str, warnings: list[Problem], most: int | None = None
) -> tuple[list[Table], list[Row]]:
    """Of every sheet; or of a text file, under the separator that gives the most known headings."""
    grids = grids_of(path, TableOptions(), warnings)
    if grids and grids[0].separator:
        scores = [
            sum(bool(h.role) for t in _tables_in(each, _MOST_ABOVE)[0] for h in t.headings)
            for each in grids
        ]
        grids = [grids[scores.index(max(scores))]]
    found = [_tables_in(each, most) for each in grids]
    return [table for own, _ in found for table in own], [row for _, own in found for row in own]


def holds_a_tree(path: str) -> bool:
    """Whether one of its tables lists gates with their inputs."""
    for table in tables_of(path, [], _MOST_ABOVE)[0]:
        roles = {each.role for each in table.headings}
        if "type" in roles and (
            roles & {"inputs", "parent", "child", "level"} or {"gate", "event"} <= roles
        ):
            return True
    return False


def settings_in(rows: Sequence[Row]) -> Iterator[tuple[str, str, str, Place]]:
    """From rows such as 'Mission time (h) | 8760': the key, the unit and the value."""
    for row in rows:
        if len(cells := [*filter(None, map(tidy, row.cells))]) in (2, 3):
            for key, pattern in SETTINGS.items():
                if re.fullmatch(pattern, words := words_of(cells[0])):
                    yield key, words.removeprefix(key).strip("_"), " ".join(cells[1:]), row.place
