"""The units that records name, each under one identity in every table."""

from collections import Counter, defaultdict

import numpy as np

from lambdatau.errors import Assumption, Place, Problem, did_you_mean
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import Column, InputTable
from lambdatau.model.arrays import Integers
from lambdatau.solvers.field_data.log import ALL, Unit
from lambdatau.solvers.field_data.wording import about_rows

LEFT_OUT = -1  # in place of the number of a unit that a condition has left out


def names_in(columns: dict[str, Column], size: int) -> tuple[list[Unit], Integers, Integers]:
    """The distinct names as they first appear, the first row of each, and each row's name."""
    keys = np.zeros(size, dtype=np.int64)
    for column in (columns[role] for role in Unit._fields if role in columns):
        keys = keys * len(column.texts) + column.codes
    # A unit's rows usually stand together, which leaves few keys to sort.
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    _, firsts, runs = np.unique(keys[starts], return_index=True, return_inverse=True)
    numbers = np.argsort(np.argsort(firsts)).astype(np.int32)
    rows = starts[np.sort(firsts)]
    names = [
        Unit(*(columns[role].at(row) if role in columns else "" for role in Unit._fields))
        for row in rows.tolist()
    ]
    return names, rows, np.repeat(numbers[runs], np.diff(starts, append=size))


class Units:
    """`all` has the units in the order that they first appear.

    Without a type each unit is a type of its own, unless they are `pooled` as the type 'all'.
    """

    def __init__(self, reader: TableReader, *, pooled: bool) -> None:
        self.all: list[Unit] = []
        self._reader, self._pooled = reader, pooled
        self._by_serial: dict[str, list[int]] = defaultdict(list)
        self._matched: dict[Unit, int | None] = {}
        self._left_out: set[str] = set()  # serials
        self._typed = False
        self._namesakes: dict[Place, tuple[str, str]] = {}

    def define(self, table: InputTable) -> Integers:
        """Adds the units that a table names. Gives each row's unit."""
        names, rows, numbers = names_in(dict(table.columns), len(table))
        of_type = Counter(name.type for name in names)
        self._typed, earlier = "type" in table, len(self.all)
        for number, (name, row) in enumerate(zip(names, rows.tolist(), strict=True)):
            for role in (r for r in ("type", "serial") if r in table and not getattr(name, r)):
                if name.type and of_type[name.type] == 1:
                    message = f"no row of '{name.type}' has a serial, so it is taken as one unit"
                    remedy = "If it is several, fill in their serials."
                    self._reader.warnings.append(Assumption(message, remedy, table.place(row)))
                else:
                    message = f"the {role} is empty, under '{table.headings[role]}'"
                    self._reader.refuse(
                        table, np.flatnonzero(numbers == number), message, "Fill it in."
                    )
            self.add(name, table.place(row))
        self._check_spellings(table)
        if self._namesakes:
            self._reader.warnings += about_rows(
                self._namesakes, *self._namesakes[min(self._namesakes)]
            )
        if "serial" in table.left_out:
            self._left_out |= {*map(_bare, table.left_out["serial"].texts)}
        return np.asarray(numbers + earlier)

    def add(self, name: Unit, place: Place) -> None:
        unit = name._replace(type=name.type or (ALL if self._pooled else name.serial))
        self._check_namesakes(unit, place)
        self._by_serial[_bare(unit.serial)].append(len(self.all))
        self.all.append(unit)

    def _check_spellings(self, table: InputTable) -> None:
        for role in (role for role in ("type", "location") if role in table):
            column, seen = table.columns[role], dict[str, str]()
            for code, text in enumerate(column.texts):
                if (first := seen.setdefault(text.casefold().rstrip("."), text)) != text:
                    message = f"'{text}' and '{first}' are taken as two {role}s"
                    place = table.place(int(np.argmax(column.codes == code)))
                    remedy = "If they are one, spell them alike."
                    self._reader.warnings.append(Problem(message, remedy, place))

    def _check_namesakes(self, unit: Unit, place: Place) -> None:
        """One unit taken as two would have its hours counted twice."""
        others = [self.all[i] for i in self._by_serial[_bare(unit.serial)]]
        if not others:
            return
        of_type = [each for each in others if each.type.casefold() == unit.type.casefold()]
        if split := [each for each in of_type if bool(each.location) != bool(unit.location)]:
            message = (
                f"'{Unit(unit.type, '', unit.serial)}' has the location "
                f"'{unit.location or split[0].location}' in some rows, and none in others"
            )
            self._reader.errors.append(Problem(message, "Give its location in every row.", place))
            return
        twins = [each for each in of_type if each.location.casefold() == unit.location.casefold()]
        message = f"'{unit}' and '{(twins or of_type or others)[0]}' are taken as two units"
        remedy = "Each has its own hours. If they are one, give one type, location and serial."
        if twins:
            self._reader.warnings.append(Problem(message, remedy, place))
        else:  # each type or site may number its units from 1, so these can be very many
            self._namesakes[place] = message, remedy

    def of_rows(self, table: InputTable, defined_by: str) -> Integers:
        """Each row's unit, which the table `defined_by` must have named; or else LEFT_OUT."""
        names, rows, numbers = names_in(dict(table.columns), len(table))
        units = []
        for number, (name, row) in enumerate(zip(names, rows.tolist(), strict=True)):
            unit = self.find(name, table.place(row))
            units.append(LEFT_OUT if unit is None else unit)
            listed = len(self._reader.errors) < (self._reader.most_listed or np.inf)
            if unit is None and listed and not self._is_left_out(name):
                remedy = (
                    f"Give its type, location and serial as in the {defined_by}, or add it there."
                )
                if len(self._reader.errors) < 200:
                    remedy = did_you_mean(str(name), map(str, self.all[:2000]), remedy)
                own = np.flatnonzero(numbers == number)
                self._reader.refuse(table, own, f"'{name}' is not one known unit", remedy)
        return np.array(units, dtype=np.int32)[numbers]

    def _is_left_out(self, name: Unit) -> bool:
        return _bare(name.serial) in self._left_out and len(self._alike(name)) < 2

    def find(self, name: Unit, place: Place) -> int | None:
        """Spreadsheets drop leading zeros, so a serial may match without them."""
        if name not in self._matched:
            alike = self._alike(name)
            exact = [i for i in alike if self.all[i].serial == name.serial]
            self._matched[name] = (exact or alike)[0] if len(exact or alike) == 1 else None
            if not exact and len(alike) == 1:
                message = f"the serial '{name.serial}' is taken as '{self.all[alike[0]].serial}'"
                self._reader.warnings.append(
                    Problem(message, "Spell it alike in each table.", place)
                )
        return self._matched[name]

    def _alike(self, name: Unit) -> list[int]:
        return [
            i
            for i in self._by_serial.get(_bare(name.serial), ())
            if (name.type in ("", self.all[i].type) or not self._typed)
            and (name.location in ("", self.all[i].location) or not self.all[i].location)
        ]


def _bare(serial: str) -> str:
    return serial.removesuffix(".0").lstrip("0").casefold()
