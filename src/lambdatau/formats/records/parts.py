"""The parts list and the part failures, with each part under one name in every table."""

import math

import numpy as np

from lambdatau.errors import Place, Problem, did_you_mean
from lambdatau.formats.records.layouts import DISPOSITION_WORDS
from lambdatau.formats.records.tables import Tables
from lambdatau.formats.tables.moments import BLANK
from lambdatau.formats.tables.sheet import Row, plain
from lambdatau.records.assessment import Terms
from lambdatau.records.log import Failure, ListedPart, PartFailure
from lambdatau.records.wording import about_rows


class Parts:
    """A part keeps its spelling in the parts list, or else the first that is met."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._types = tables, {unit.type for unit in tables.units}
        self._spellings: dict[str, str] = {}
        self._seen: set[tuple[str, str]] = set()
        self.listed: dict[tuple[str, str], ListedPart] = {}
        if "parts" in tables.all:
            self._read_list()

    def _spelled(self, part: str, place: Place) -> str:
        name = self._spellings.setdefault(part.casefold(), part)
        if name != part:
            message = f"the part '{part}' is taken as '{name}'"
            self._tables.warnings.append(Problem(message, "Spell it alike everywhere.", place))
        return name

    def _name(self, kind: str, part: str, place: Place) -> str:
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
        kind = self._tables.units[failure.unit].type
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
        rows, cells = self._tables.rows("parts", ("per_unit", rate, "unit_cost"))
        for row in rows:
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
        (rows, cells), table = tables.rows("part_failures"), tables.all["part_failures"]
        times = (
            tables.times(table, "time", optional=True)
            if "time" in table.columns
            else np.full(len(rows), BLANK)
        )
        narrowed = (terms.start, terms.end) != (None, None) and (times == BLANK).any()
        if narrowed or "serial" in terms.only:
            message = (
                "part failures are counted whole, since they "
                "cannot be limited to this period or unit"
            )
            tables.warnings.append(
                Problem(message, "Their rates may be too high.", Place(table.file))
            )
        sites = {unit.location.casefold(): unit.location for unit in tables.units}
        sites |= {unit.location: unit.location for unit in tables.units}
        for row, time in zip(rows, times.tolist(), strict=True):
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
        held = {(unit.type, unit.location) for unit in self._tables.units}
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
