"""Decides from a table's shape which columns name the items, their parents and their inputs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdatau.errors import Assumption, Problem, Remark
from lambdatau.formats.tables.grids import tidy
from lambdatau.formats.tables.layout import is_number
from lambdatau.formats.tree_tables.kinds import is_event
from lambdatau.formats.tree_tables.tables import Heading, Table

_SWITCH = re.compile(
    r"true|false|yes|no|on|off|[ynx✓✔]|(in|ex)cluded?|(en|dis)abled", re.IGNORECASE
)


class Columns(NamedTuple):
    subject: Heading  # names the item that a row is about
    parent: Heading | None
    level: Heading | None
    inputs: Sequence[Heading]
    of_parent: Sequence[Heading]  # those that describe the parent, and not the subject
    opening: Sequence[Heading]  # a gate's name and type; a row that has both begins its inputs
    second: Heading | None  # more identifiers, which may tell apart what the subject takes for one
    label: Heading | None  # a further name for the subject


def columns_of(table: Table) -> Columns | None:
    """None if it names no gates or events."""
    first = {h.role: h for h in reversed(table.headings)}
    inputs, parent, child = table.having("inputs"), first.get("parent"), first.get("child")
    own = first.get("gate") or first.get("event") or first.get("name")
    if "gate" in first and not parent and not inputs and (child := child or first.get("event")):
        parent = first["gate"]
    elif parent and not child:
        child = inputs.pop() if len(inputs) == 1 and not own else first.get("event") or own
    if not (subject := child if parent else own or child):
        return None
    of_parent = [h for h in table.headings if parent and _is_the_parents(h, table, parent)]
    opening = [subject, *table.having("type")[:1]] if inputs else []
    if parent and (types := [each for each in of_parent if each.role == "type"]):
        opening = [parent, types[0]]
    label = next((h for h in table.having("name") if h not in (subject, parent)), None)
    second = label if label == first.get("name") else None
    return Columns(subject, parent, first.get("level"), inputs, of_parent, opening, second, label)


def _is_the_parents(heading: Heading, table: Table, parent: Heading) -> bool:
    """In a table of parents and children, whether a column describes the parent."""
    if heading.role not in ("type", "needed", "description"):
        return False
    words = heading.text.casefold()
    if "parent" in words or any(word in words for word in ("child", "input", "event", "node")):
        return "parent" in words
    values, above = defaultdict[str, list[str]](list), ""
    for row in table.rows:
        values[above := tidy(row.at(parent)) or above].append(tidy(row.at(heading)))
    if heading.role == "type" and any(is_event(each) for own in values.values() for each in own):
        return False
    if heading.role == "needed":
        return any(_is_the_parents(each, table, parent) for each in table.having("type"))
    # A parent's own figure is the same in all its rows, or stands only in the first.
    return "" not in values and all(own[0] and len({*own} - {""}) == 1 for own in values.values())


def unheaded_cells(table: Table, inputs: Sequence[Heading]) -> Iterator[Problem]:
    """Those to the right of a column of inputs are inputs too."""
    for heading in (each for each in table.headings if each not in inputs):
        if any(table.beyond(row, heading) for row in table.rows):
            message = f"the cells with no heading, to the right of '{heading.text}', are not used"
            remedy = "Give their column one. In a CSV file, put a list in quotes."
            yield Assumption(message, remedy, table.place)


def unused_columns(table: Table) -> Iterator[Problem]:
    for heading in (each for each in table.headings if not each.role):
        cells = [text for row in table.rows if (text := tidy(row.at(heading)))]
        numbering = cells == [str(i + 1) for i in range(len(cells))]
        if cells and not numbering:
            states = any(_SWITCH.fullmatch(each) for each in cells)
            kind = Assumption if states or 2 * sum(map(is_number, cells)) > len(cells) else Remark
            remedy = (
                "The figures that count are Probability, Rate, MTBF, MTTR, Repair rate, Test "
                "interval and Exposure time."
            )
            if states:
                remedy = (
                    "Every row counts as it stands. If this column should change that, use NOT "
                    "gates or a Logic mode."
                )
            yield kind(f"the column '{heading.text}' is not used", remedy, table.place)
