"""Reads the tables of a fault tree as a study.

A row may define a gate with its inputs, define an event, or join a parent to a child.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.tables.grids import tidy
from lambdatau.formats.tables.layout import SUMMARY, is_number
from lambdatau.formats.tree_tables.columns import columns_of, unheaded_cells, unused_columns
from lambdatau.formats.tree_tables.events import Events
from lambdatau.formats.tree_tables.inputs import GateInputs
from lambdatau.formats.tree_tables.kinds import is_event, kind_of, logic_of, only_refers
from lambdatau.formats.tree_tables.names import doubts_about, refuse_negation, undefined_among
from lambdatau.formats.tree_tables.outline import OutlineLevels
from lambdatau.formats.tree_tables.tables import (
    NUMBERS,
    Heading,
    Row,
    Table,
    settings_in,
    tables_of,
)
from lambdatau.formats.tree_tables.values import Values
from lambdatau.formats.yaml.nodes import Node, Text, from_python

_SHAPES = (
    "It needs a table with the headings Gate, Type and Inputs, or Parent, Type and Child; and one "
    "with Event and its Probability, or its Rate (/h) and MTTR (h)."
)


@dataclass
class _Item:
    place: Place
    keys: dict[str, str] = field(default_factory=dict)  # by role
    descriptions: Counter[str] = field(default_factory=Counter)  # with the rows that give each
    label: str = ""  # from a second column of names


def read_tree_tables(paths: Sequence[str], warnings: list[Problem], included: bool = False) -> Node:
    """The files make one tree. Raises InputError with every error found.

    Tables that are `included` in a study may use names that it defines.
    """
    tables, loose = list[Table](), list[Row]()
    for path in paths:
        own, others = tables_of(path, warnings)
        if not any(table.rows for table in own):
            raise InputError(
                Problem("this holds no table of gates or events", _SHAPES, Place(path))
            )
        tables, loose = tables + own, loose + others
    reader = _Reader(tables)
    study = reader.study(loose, included)
    if reader.errors:
        raise InputError(*dict.fromkeys(reader.errors))
    warnings += dict.fromkeys(reader.warnings)
    return study


class _Reader:
    def __init__(self, tables: Sequence[Table]) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._values, self._items = Values(tables, self.errors, self.warnings), dict[str, _Item]()
        self._inputs = GateInputs(self._items, self.errors, self.warnings)
        for table in tables:
            self._read(table)
            self.warnings += unused_columns(table)

    def _give(self, name: str, role: str, value: str, place: Place) -> None:
        item = self._items.setdefault(name, _Item(place))
        value = "" if role == "type" and only_refers(value) else value
        if role == "description" and value:
            item.descriptions[value] += 1
        earlier = item.keys.setdefault(role, value) if value else value
        if role == "type" and value and "null" in (kind_of(earlier), kind_of(value)):
            # A transfer stands for the gate of that name, whatever its kind.
            item.keys[role] = value if kind_of(earlier) == "null" else earlier
            return
        if role == "type" and value and is_event(earlier) and is_event(value):
            item.keys[role] = value if kind_of(earlier) == "basic" else earlier
        elif earlier.casefold() != value.casefold() and role not in ("description", "source"):
            what = {"needed": "vote number", "state": "logic mode"}.get(
                role, role.replace("_", " ")
            )
            message = f"'{name}' has the {what} '{value}' here, and '{earlier}' elsewhere"
            self.errors.append(Problem(message, "Make them agree, or rename one.", place))

    def _read(self, table: Table) -> None:
        if not (columns := columns_of(table)):
            self.errors.append(Problem("this table names no gates or events", _SHAPES, table.place))
            return
        for role in (each for each in NUMBERS if table.having(each)[1:]):
            names = " and ".join(f"'{each.text}'" for each in table.having(role))
            self.errors.append(
                Problem(f"{names} give the same figure", "Rename or remove one.", table.place)
            )
        subject, parent, level, inputs, of_parent, opening, second, label = columns
        self.warnings += unheaded_cells(table, inputs)
        name, above = "", ""
        outline = OutlineLevels(row.at(level) for row in table.rows if level)
        identifiers: dict[str, str] = {}
        for row in table.rows:
            cells = [each for h in table.headings if (each := tidy(row.at(h)))]
            # Inputs may run on into columns with no heading.
            listed = [c for h in inputs for c in (row.at(h), *table.beyond(row, h)) if tidy(c)]
            # Under a merged or an empty cell, a row goes on with the gate of the row above.
            name = tidy(row.at(subject)) or (name if listed else "")
            above = (tidy(row.at(parent)) or (above if of_parent else "")) if parent else ""
            if not cells[1:] and not listed and not (parent and above):
                continue  # a title or a remark
            if not name or (SUMMARY.fullmatch(name) and not listed):
                if not name and not (above and of_parent):
                    self.errors.append(
                        Problem(
                            f"this row has nothing under '{subject.text}'", "Fill it in.", row.place
                        )
                    )
                name = ""
            if re.fullmatch(r"-+|[–—]|none|n/a|\(none\)", above, re.IGNORECASE):
                above = ""
            if level and name:
                try:
                    above = outline.parent(name, tidy(row.at(level)), row.place)
                except InputError as error:
                    self.errors += error.problems
            if label and name and (text := tidy(row.at(label))):
                self._items.setdefault(name, _Item(row.place)).label = text
            if second and name and (level or parent):
                tag = tidy(row.at(second))
                if identifiers.setdefault(name, tag) != tag:
                    message = (
                        f"'{name}' is taken as one and the same in all its rows, though its "
                        f"'{second.text}' differs"
                    )
                    self.warnings.append(
                        Assumption(
                            message,
                            "If they are different items, give them different names.",
                            row.place,
                        )
                    )
            for heading in (
                h
                for h in table.headings
                if h.role in (*NUMBERS, "type", "needed", "state", "description", "source")
            ):
                owner, cell = above if heading in of_parent else name, row.at(heading)
                if owner:
                    value = (
                        self._values.read(cell, heading, row.place, table.place)
                        if heading.role in NUMBERS
                        else tidy(cell)
                    )
                    self._give(owner, heading.role, value, row.place)
            if opening and all(tidy(row.at(each)) for each in opening):
                self._inputs.begin(tidy(row.at(opening[0])), "type", row.place)
            if name:
                self._items.setdefault(name, _Item(row.place))
                if level:
                    self._inputs.begin(name, "outline", row.place)
                self._inputs.add(name, listed, row.place)
            if name and above:
                self._items.setdefault(above, _Item(row.place))
                self._inputs.add(above, [name], row.place)

    def study(self, loose: Sequence[Row], included: bool) -> Node:
        study: Node = {Text("lambdatau"): Text("1")}
        for key, unit, value, place in settings_in(loose):
            if key == "mission_time":
                value = self._values.read(
                    value, Heading(0, "Mission time", key, unit), place, place
                )
            study |= {Text(key, place): Text(value, place)} if value else {}
        components, gates, events = dict[Text, Node](), dict[Text, Node](), Events()
        used: dict[str, Place] = {}  # each input, and where a gate has it
        for name, item in self._items.items():
            keys, kind = item.keys, item.keys.get("type", "")
            inputs = self._inputs.of(name, kind_of(kind))
            used |= dict.fromkeys(inputs, item.place)
            notes: dict[str, str] = {"description": item.label} if item.label else {}
            notes |= {key: keys[key] for key in ("description", "source") if key in keys}
            is_gate = inputs or (kind_of(kind) and not is_event(kind))
            try:
                if kind_of(kind) not in ("not", "nand", "nor"):
                    refuse_negation(name, item.place, self._items)
                if is_gate:
                    logic = self._logic(name, item, inputs, events)
                    gate: Node = {"logic": logic, **notes} if notes else logic
                    gates[Text(name, item.place)] = from_python(gate, item.place)
                elif keys:  # a child that is only named may be defined in another file
                    figures = events.component(name, keys, item.place)
                    components[Text(name, item.place)] = from_python(figures | notes, item.place)
            except InputError as error:
                told = not is_gate and any(each.place == item.place for each in self.errors)
                self.errors += () if told else error.problems
        if components and not included and not self.errors:
            self.errors += undefined_among(used, {*components, *gates})
        self.warnings += events.assumptions()
        for doubt in doubts_about(
            {name: self._items[name].place for name in components}, self._labels(), self._items
        ):
            (self.warnings if isinstance(doubt, Assumption) else self.errors).append(doubt)
        if gates and (idle := [name for name in components if name not in used]):
            message = (
                "no gate of these tables has "
                f"{', '.join(idle[:5])}{' and more' if idle[5:] else ''} as an input"
            )
            self.warnings.append(
                Assumption(message, "Check that no input was lost.", idle[0].place)
            )
        for key, own in ("components", components), ("gates", gates):
            study |= {Text(key): own} if own else {}
        return study

    def _logic(self, name: str, item: _Item, inputs: Sequence[str], events: Events) -> str:
        keys, text = item.keys, item.keys.get("description", name)
        if text in self._items and text not in (name, *inputs):
            message = f"'{text}' is taken as the description of '{name}', and not as an input"
            remedy = "If it is an input, put it under the heading of the inputs."
            self.warnings.append(Assumption(message, remedy, item.place))
        # A description that stands in only one row may be that of the row's input.
        if (repeated := [each for each, rows in item.descriptions.items() if rows > 1])[1:]:
            message = (
                f"'{name}' is taken as one gate, though it is described as '{repeated[0]}' and as "
                f"'{repeated[1]}'"
            )
            remedy = "If these are two gates, give them different names."
            self.warnings.append(Assumption(message, remedy, item.place))
        kind, needed = keys.get("type", ""), keys.get("needed", "")
        logic = logic_of(name, kind, needed, inputs, item.place, self.warnings)
        forced = events.state(name, keys, item.place, has_inputs=True)
        return logic if forced is None else str(forced).lower()

    def _labels(self) -> dict[str, str]:
        """What each item is called. Under a bare number, its description says that."""
        return {
            name: item.label or (item.keys.get("description", name) if is_number(name) else name)
            for name, item in self._items.items()
        }
