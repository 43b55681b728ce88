"""Reads a set of records into a log, and assesses it."""

import math
from collections import defaultdict

import numpy as np

from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.formats.records.finding import find_tables
from lambdatau.formats.records.layouts import DISPOSITION_WORDS
from lambdatau.formats.records.outages import read_outages
from lambdatau.formats.records.settings import RecordSettings
from lambdatau.formats.records.tables import Tables
from lambdatau.formats.records.work import WORK_NUMBERS, failure_of
from lambdatau.formats.tables.moments import BLANK
from lambdatau.formats.tables.sheet import Row, plain
from lambdatau.records.assessment import Assessment, Terms
from lambdatau.records.log import UNSEEN, Changes, Failure, ListedPart, Log, PartFailure, when


def assess(
    path: str, settings: RecordSettings, settings_files: list[str], only: dict[str, str]
) -> Assessment:
    terms, warnings = settings.terms(only), list[Problem]()
    found, files = find_tables(path, settings, warnings)
    tables = Tables(found, settings, warnings)
    main = tables.all.get("status") or tables.all["outages"]
    if not len(main.lines):
        raise InputError(
            Problem("there are no rows under the headings", "Add some.", Place(main.file))
        )
    units = tables.define_units(main)
    if "outages" in found:
        changes, failures = read_outages(tables, units, terms)
    else:
        changes = Changes(
            main.file, main.lines, units, tables.times(main, "time"), tables.statuses(main, UNSEEN)
        )
        failures = _failures(tables)
    failures = _screened(tables, failures) if "screening" in found else failures
    part_failures = _part_failures(tables, terms) if "part_failures" in found else None
    parts = _parts(tables) if "parts" in found else {}
    tables.stop_if_wrong()
    log = Log(tables.units, changes, failures, part_failures, parts, [*files, *settings_files])
    del tables, found, main  # a long log's text is not needed again
    return Assessment(log, terms, warnings)


def _failures(tables: Tables) -> list[Failure]:
    """Rows of one unit and time are one failure, with several parts or actions."""
    rows, cells = tables.rows("failures", WORK_NUMBERS)
    together: dict[tuple[int, int], list[Row]] = defaultdict(list)
    for row, time in zip(rows, tables.times(tables.all["failures"], "time").tolist(), strict=True):
        if (unit := tables.unit(row)) is not None:
            together[unit, time].append(row)
    return [
        failure_of(unit, time, own, cells, tables.warnings, None)
        for (unit, time), own in together.items()
    ]


def _screened(tables: Tables, failures: list[Failure]) -> list[Failure]:
    rows, cells = tables.rows("screening")
    by_key = {(each.unit, each.time): each for each in failures}
    for row, time in zip(rows, tables.times(tables.all["screening"], "time").tolist(), strict=True):
        unit, reason = tables.unit(row), cells.text(row, "reason")
        if unit is not None and (unit, time) in by_key:
            earlier = by_key[unit, time]
            by_key[unit, time] = earlier._replace(
                screened="; ".join(filter(None, [earlier.screened, reason]))
            )
        elif unit is not None and time != BLANK:
            cells.error(
                row,
                f"{tables.units[unit]} has no failure at {when(time)} UTC",
                "Give its time exactly.",
            )
    return list(by_key.values())


def _check_type(tables: Tables, row: Row, known: set[str]) -> None:
    if row.cells["type"] not in known:
        remedy = did_you_mean(row.cells["type"], known, "Spell it as the log does.")
        tables.errors.append(
            Problem(f"no unit is of the type '{row.cells['type']}'", remedy, row.place)
        )


def _part_failures(tables: Tables, terms: Terms) -> list[PartFailure]:
    (rows, cells), table, found = tables.rows("part_failures"), tables.all["part_failures"], []
    times = (
        tables.times(table, "time", optional=True)
        if "time" in table.columns
        else np.full(len(rows), BLANK)
    )
    narrowed = (terms.start, terms.end) != (None, None) and (times == BLANK).any()
    if narrowed or "serial" in terms.only:
        message = (
            "part failures are counted whole, since they cannot be limited to this period or unit"
        )
        tables.warnings.append(Problem(message, "Their rates may be too high.", Place(table.file)))
    types = {unit.type for unit in tables.units}
    for row, time in zip(rows, times.tolist(), strict=True):
        _check_type(tables, row, types)
        if (disposition := DISPOSITION_WORDS.get(plain(row.cells["disposition"]))) is None:
            remedy = "Write repaired, adjusted, cleaned, thrown away or shipped, or A to E."
            cells.error(row, f"the disposition '{row.cells['disposition']}' is unknown", remedy)
        place, words = row.cells.get("location", ""), row.cells.get("description", "")
        found.append(
            PartFailure(
                row.cells["type"],
                place,
                cells.text(row, "part"),
                words,
                disposition or "",
                None if time == BLANK else time,
            )
        )
    return found


def _parts(tables: Tables) -> dict[tuple[str, str], ListedPart]:
    rate, types = "failures_per_million_hours", {unit.type for unit in tables.units}
    (rows, cells), parts = tables.rows("parts", ("per_unit", rate, "unit_cost")), {}
    for row in rows:
        _check_type(tables, row, types)
        if (key := (row.cells["type"], cells.text(row, "part"))) in parts:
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
        parts[key] = ListedPart(count, design and design / 1e6, cost)
    return parts
