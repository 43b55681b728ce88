"""Reads a set of records into a log, and assesses it."""

from collections import defaultdict

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import noting
from lambdatau.formats.records.finding import find_tables
from lambdatau.formats.records.outages import read_outages
from lambdatau.formats.records.parts import Parts
from lambdatau.formats.records.settings import RecordSettings, settings_for
from lambdatau.formats.records.tables import Tables
from lambdatau.formats.records.work import WORK_NUMBERS, failure_of
from lambdatau.formats.study.draft import Node
from lambdatau.formats.tables.moments import BLANK
from lambdatau.formats.tables.sheet import Row, plain
from lambdatau.records.assessment import Assessment
from lambdatau.records.log import UNSEEN, Changes, Failure, Log, when


def assess(
    path: str, settings_file: str | None, overrides: Node, only: dict[str, str]
) -> tuple[Assessment, RecordSettings]:
    warnings: list[Problem] = []
    with noting() as digests:
        settings = settings_for(path, settings_file, overrides, warnings)
        terms = settings.terms(only)
        found = find_tables(path, settings, warnings)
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
    parts = Parts(tables)
    log = Log(
        tables.units,
        changes,
        [parts.named(each) for each in failures],
        parts.failures(terms) if "part_failures" in found else None,
        parts.listed,
        digests,
        "outages" in found,
        {"part", "action"} <= (found.get("failures") or found["outages"]).columns.keys(),
        [
            (kind, heading, column)
            for kind, table in found.items()
            for column, heading in table.taken().items()
            if plain(heading) != column
        ],
    )
    tables.stop_if_wrong()
    del tables, found, main, parts  # a long log's text is not needed again
    return Assessment(log, terms, warnings), settings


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
