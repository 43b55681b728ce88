"""The cells of a set of records: units, times, statuses and numbers."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC

import numpy as np

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.records.layouts import TIMES, status_words
from lambdatau.formats.records.settings import RecordSettings
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.columns import Columns, read_columns
from lambdatau.formats.tables.moments import BLANK, day_first, moments
from lambdatau.formats.tables.sheet import Found, Row, Sheet
from lambdatau.model.arrays import Integers
from lambdatau.records.log import STATUSES, Unit

_MOST_LISTED = 200


class Tables:
    def __init__(
        self, found: dict[str, Found], settings: RecordSettings, warnings: list[Problem]
    ) -> None:
        self.warnings, self.errors = warnings, list[Problem]()
        self._settings, self._found = settings, found
        self.all = {kind: read_columns(_with_time(each), TIMES) for kind, each in found.items()}
        self._day_first = day_first(self._days(), settings.dates)
        self.units: list[Unit] = []
        self._by_serial: dict[str, list[int]] = defaultdict(list)
        self._matched: dict[tuple[str, ...], int | None] = {}

    def _days(self) -> Iterator[tuple[str, Place]]:
        for table in self.all.values():
            for column in (table.columns[name] for name in TIMES if name in table.columns):
                rows = np.zeros(len(column.texts), dtype=int)
                rows[column.codes[::-1]] = np.arange(len(column.codes))[::-1]
                yield from zip(column.texts, map(table.place, rows.tolist()), strict=True)

    def refuse(self, table: Columns, rows: Integers, message: str, remedy: str) -> None:
        self.errors += [
            Problem(message, remedy, table.place(row)) for row in rows[:_MOST_LISTED].tolist()
        ]

    def times(
        self, table: Columns, name: str, *, optional: bool = False, after: Integers | None = None
    ) -> Integers:
        places = table.columns.get("location")
        zones = [self._settings.zone(text) for text in (places.texts if places else [""])]
        codes = places.codes if places else np.zeros(len(table.lines), dtype=int)
        members = [
            (zone, np.array([each == zone for each in zones])[codes])
            for zone in dict.fromkeys(zones)
            if zone != UTC
        ]
        times = moments(table, name, self._day_first, members, self.warnings, after)
        if not optional:
            self.refuse(table, np.flatnonzero(times == BLANK), f"'{name}' is empty", "Fill it in.")
        return times

    def statuses(self, table: Columns, blank: int) -> Integers:
        if (column := table.columns.get("status")) is None:
            return np.full(len(table.lines), blank)
        words, codes = status_words(self._settings.statuses), []
        for code, text in enumerate(column.texts):
            codes.append(
                STATUSES.index(words[text.casefold()]) if text.casefold() in words else blank
            )
            if text and text.casefold() not in words and len(self.errors) < _MOST_LISTED:
                remedy = (
                    f"Say in records.yaml whether it is U, C, E or O, as 'statuses: {{{text}: O}}'."
                )
                self.refuse(
                    table,
                    np.flatnonzero(column.codes == code)[:3],
                    f"the status '{text}' is unknown",
                    remedy,
                )
        return np.array(codes, dtype=np.int8)[column.codes]

    def define_units(self, table: Columns) -> Integers:
        """Each row's unit, numbered as they first appear. Without a type, each is its own."""
        keys = np.zeros(len(table.lines), dtype=np.int64)
        for column in (table.columns[name] for name in Unit._fields if name in table.columns):
            keys = keys * len(column.texts) + column.codes
        distinct, firsts = np.unique(keys, return_index=True)
        numbers = np.argsort(np.argsort(firsts)).astype(np.int32)
        for row in np.sort(firsts).tolist():
            kind, place, serial = (
                table.columns[n].at(row) if n in table.columns else None for n in Unit._fields
            )
            if "" in (kind, serial):
                self.errors.append(
                    Problem("the type or the serial is empty", "Fill it in.", table.place(row))
                )
            unit = Unit(kind or serial or "", place or "", serial or "")
            self._check_namesakes(unit, table.place(row))
            self._by_serial[_bare(unit.serial)].append(len(self.units))
            self.units.append(unit)
        self._check_spellings(table)
        return np.asarray(numbers[np.searchsorted(distinct, keys)])

    def _check_spellings(self, table: Columns) -> None:
        for name in (name for name in ("type", "location") if name in table.columns):
            column, seen = table.columns[name], dict[str, str]()
            for code, text in enumerate(column.texts):
                if (first := seen.setdefault(text.casefold().rstrip("."), text)) != text:
                    message = f"'{text}' and '{first}' are taken as two {name}s"
                    place = table.place(int(np.argmax(column.codes == code)))
                    self.warnings.append(
                        Problem(message, "If they are one, spell them alike.", place)
                    )

    def _check_namesakes(self, unit: Unit, place: Place) -> None:
        """One unit taken as two would have its hours counted twice."""
        others = [self.units[i] for i in self._by_serial[_bare(unit.serial)]]
        if not others:
            return
        of_type = [each for each in others if each.type.casefold() == unit.type.casefold()]
        if split := [each for each in of_type if bool(each.location) != bool(unit.location)]:
            message = (
                f"'{Unit(unit.type, '', unit.serial)}' has the location "
                f"'{unit.location or split[0].location}' in some rows, and none in others"
            )
            self.errors.append(Problem(message, "Give its location in every row.", place))
            return
        twins = [each for each in of_type if each.location.casefold() == unit.location.casefold()]
        message = f"'{unit}' and '{(twins or of_type or others)[0]}' are taken as two units"
        remedy = "Each has its own hours. If they are one, give one type, location and serial."
        self.warnings.append(Problem(message, remedy, place))

    def unit(self, row: Row) -> int | None:
        """Spreadsheets drop leading zeros, so a serial may match without them."""
        key = tuple(row.cells.get(name, "") for name in Unit._fields)
        if key not in self._matched:
            alike = [
                i
                for i in self._by_serial.get(_bare(key[2]), ())
                if self._agrees(self.units[i], key)
            ]
            exact = [i for i in alike if self.units[i].serial == key[2]]
            self._matched[key] = (exact or alike)[0] if len(exact or alike) == 1 else None
            if not exact and len(alike) == 1:
                message = f"the serial '{key[2]}' is taken as '{self.units[alike[0]].serial}'"
                self.warnings.append(Problem(message, "Spell it alike in each table.", row.place))
        if self._matched[key] is None and len(self.errors) < _MOST_LISTED:
            name = str(Unit(*key))
            remedy = did_you_mean(
                name,
                map(str, self.units[:2000]),
                "Give its type, location and serial as in the log.",
            )
            self.errors.append(Problem(f"'{name}' is not one known unit", remedy, row.place))
        return self._matched[key]

    @staticmethod
    def _agrees(unit: Unit, key: tuple[str, ...]) -> bool:
        return all(
            not theirs or not own or own == theirs
            for own, theirs in zip(unit[:2], key, strict=False)
        )

    def rows(self, kind: str, numeric: tuple[str, ...] = ()) -> tuple[list[Row], Cells]:
        table = self.all[kind]
        names = [name for name in table.columns if name.split()[0] not in TIMES]
        texts = [
            [table.columns[name].texts[code] for code in table.columns[name].codes.tolist()]
            for name in names
        ]
        rows = [
            Row(Place(table.file, line), dict(zip(names, cells, strict=True)))
            for line, *cells in zip(table.lines.tolist(), *texts, strict=True)
        ]
        cells = Cells(Sheet(names, rows, self._found[kind].grid.separator, self.warnings), numeric)
        cells.errors = self.errors
        return rows, cells

    def stop_if_wrong(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


def _bare(serial: str) -> str:
    return serial.removesuffix(".0").lstrip("0").casefold()


def _with_time(found: Found) -> Found:
    """A `date` alone holds the whole time."""
    if "time" in found.columns:
        return found
    return found._replace(
        columns={"time" if name == "date" else name: i for name, i in found.columns.items()}
    )
