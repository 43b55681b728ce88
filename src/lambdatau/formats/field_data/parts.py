"""The parts list and the part failures, with each part under one name in every table."""

import math
import re
from collections.abc import Sequence

import numpy as np

from lambdatau.errors import Place, Problem, did_you_mean
from lambdatau.formats.field_data.layouts import DISPOSITION_WORDS
from lambdatau.formats.field_data.tables import Tables
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.datetimes import BLANK
from lambdatau.formats.tables.table import Row
from lambdatau.formats.tables.units import plain
from lambdatau.solvers.field_data.assessment import Terms
from lambdatau.solvers.field_data.log import Failure, ListedPart, PartFailure, Unit
from lambdatau.solvers.field_data.wording import about_rows


class Parts:
    """A part keeps its spelling in the parts list, or else the first that is met."""

    def __init__(self, tables: Tables, units: Sequence[Unit]) -> None:
        self._tables, self._units, self._types = tables, units, {unit.type for unit in units}
        left_out = (table.left_out.get("type") for table in tables.all.values())
        self._left_out = {text for each in left_out if each for text in each.texts} - self._types
        self._spellings: dict[str, str] = {}
        self._seen: set[tuple[str, str]] = set()
        self.listed: dict[tuple[str, str], ListedPart] = {}
        if "parts" in tables.all:
            self._read_list()
        self._listed_names = {part.casefold() for _, part in self.listed}

    def _spelled(self, part: str, place: Place) -> str:
        name = self._spellings.setdefault(part.casefold(), part)
        if name != part:
            message = f"the part '{part}' is taken as '{name}'"
            self._tables.warnings.append(Problem(message, "Spell it alike everywhere.", place))
        return name

    def _number(self, part: str) -> str:
        """FAA-RD-74-16 writes a part as number/type/location. The number alone identifies it."""
        if "/" not in part or (self.listed and part.casefold() in self._listed_names):
            return part
        pieces = part.split("/")
        for size in range(len(pieces) - 1, 0, -1):
            if (start := "/".join(pieces[:size]).strip()).casefold() in self._listed_names:
                return start
        found = re.fullmatch(r"(\d[\d-]{3,}) ?/ ?[A-Za-z][A-Za-z .-]+/[^/]+", part)
        return found[1] if found else part

    def _name(self, kind: str, part: str, place: Place) -> str:
        part = self._number(part)
        if not part or (kind, part) in self._seen:
            return self._spellings.get(part.casefold(), part)
        self._seen.add((kind, part))
        name = self._spelled(part, place)
        if self.listed and (kind, name) not in self.listed:
            hint = did_you_mean(name, (p for t, p in self.listed if t == kind), "Add it there.")
            remedy = f"It counts against no listed part, and as one per unit for spares. {hint}"
            message = f"the part '{name}' is not in the parts list of {kind}"
            self._tables.warnings.append(Problem(message, remedy, place))
        return name

    def named(self, failure: Failure) -> Failure:
        if not failure.parts:
            return failure
        kind = self._units[failure.unit].type
        return failure._replace(
            parts=[(self._name(kind, part, failure.place), act) for part, act in failure.parts]
        )

    def _check_type(self, row: Row) -> None:
        if (kind := row.cells["type"]) not in self._types:
            remedy = did_you_mean(kind, self._types, "Spell it as the log does.")
            self._tables.errors.append(
                Problem(f"no unit is of the type '{kind}'", remedy, row.place)
            )

    def _read_list(self) -> None:
        rate = "failures_per_million_hours"
        table = self._tables.all["parts"]
        cells = Cells(self._tables.reader, table)
        for row in (row for row in table.rows if row.cells["type"] not in self._left_out):
            self._check_type(row)
            key = row.cells["type"], self._spelled(cells.text(row, "part"), row.place)
            if key in self.listed:
                cells.error(row, f"'{key[1]}' is listed twice for {key[0]}", "Merge the rows.")
            count = cells.number(
                row, "per_unit", "a whole number above 0", lambda x: x > 0 and not x % 1
            )
            design, cost = (
                cells.number(row, n, "0 or more", lambda x: 0 <= x < math.inf)
                if row.cells.get(n)
                else None
                for n in (rate, "unit_cost")
            )
            self.listed[key] = ListedPart(count, design and design / 1e6, cost)

    def failures(self, terms: Terms) -> list[PartFailure]:
        tables, found = self._tables, []
        table = tables.all["part_failures"]
        rows, cells = table.rows, Cells(tables.reader, table)
        dated = "time" in table or "date" in table
        times = tables.times(table, optional=True) if dated else np.full(len(rows), BLANK)
        narrowed = (terms.start, terms.end) != (None, None) and (times == BLANK).any()
        some_units = any(each.left_out for each in tables.all.values()) and not table.left_out
        if narrowed or "serial" in terms.only or (some_units and not self._left_out):
            message = (
                "part failures are counted whole, since they "
                "cannot be limited to this period or unit"
            )
            tables.warnings.append(
                Problem(message, "Their rates may be too high.", Place(table.file))
            )
        sites = {unit.location.casefold(): unit.location for unit in self._units}
        sites |= {unit.location: unit.location for unit in self._units}
        for row, time in zip(rows, times.tolist(), strict=True):
            if row.cells["type"] in self._left_out:
                continue
            self._check_type(row)
            if (disposition := DISPOSITION_WORDS.get(plain(row.cells["disposition"]))) is None:
                remedy = "Write repaired, adjusted, cleaned, thrown away or shipped, or A to E."
                cells.error(row, f"the disposition '{row.cells['disposition']}' is unknown", remedy)
            kind, site = row.cells["type"], row.cells.get("location", "")
            found.append(
                PartFailure(
                    kind,
                    sites.get(site) or sites.get(site.casefold(), site),
                    self._name(kind, cells.text(row, "part"), row.place),
                    row.cells.get("description", ""),
                    disposition or "",
                    None if time == BLANK else time,
                    row.place,
                )
            )
        if wanted := terms.only.get("location"):
            self._check_locations(found, wanted)
        return found

    def _check_locations(self, found: list[PartFailure], wanted: str) -> None:
        held = {(unit.type, unit.location) for unit in self._units}
        spread = {kind for kind, site in held if site != wanted and (kind, wanted) in held}
        self._tables.warnings += about_rows(
            (each.place for each in found if not each.location and each.type in spread),
            f"this part failure has no location, so it is counted at {wanted}",
            "The rates there may be too high. Give its location.",
        )
        self._tables.warnings += about_rows(
            (f.place for f in found if f.location and (f.type, f.location) not in held),
            "no unit of this type is at this part failure's location",
            f"It is not counted at {wanted}. Spell the location as the log does.",
        )
