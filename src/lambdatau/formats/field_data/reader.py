"""Reads a set of records into a log, and assesses it."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from lambdatau.errors import InputError, Problem
from lambdatau.formats.field_data import assumptions
from lambdatau.formats.field_data.layouts import StatusWords
from lambdatau.formats.field_data.observation import add_unnamed_units, service_dates
from lambdatau.formats.field_data.outages import OutageLog
from lambdatau.formats.field_data.parts import Parts
from lambdatau.formats.field_data.settings import RecordSettings, settings_for
from lambdatau.formats.field_data.table_finder import TableFinder
from lambdatau.formats.field_data.tables import Tables
from lambdatau.formats.field_data.totals import read_totals
from lambdatau.formats.field_data.units import LEFT_OUT, Units, names_in
from lambdatau.formats.field_data.work import Work
from lambdatau.formats.files import beside, noting
from lambdatau.formats.tables.datetimes import BLANK
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import plain
from lambdatau.formats.yaml.nodes import Node
from lambdatau.solvers.field_data.assessment import (
    Assessment,
    LogAssessment,
    Reading,
    Terms,
    TotalsAssessment,
)
from lambdatau.solvers.field_data.groups import Sums
from lambdatau.solvers.field_data.log import UNSEEN, UP, Changes, Failure, Log, when

_MEANINGS = {"U": "up", "C": "failure", "E": "modification", "O": "planned"}


def assess(
    path: str,
    settings_file: str | None,
    replaced: Node,
    only: Mapping[str, str],
    added: Mapping[str, object] | None = None,
    *,
    in_study: bool = False,
) -> tuple[Assessment, RecordSettings]:
    """Keys that are `replaced` or `added` change those of the settings file."""
    warnings: list[Problem] = []
    with noting() as digests:
        settings = settings_for(path, settings_file, replaced, added, warnings)
        terms, typed = settings.terms(only), (added or {}).get("columns")
        options = settings.table_options(
            typed if isinstance(typed, dict) else (), in_study=in_study
        )
        found, terms, reading = _read(
            path, settings, terms, TableReader(options, warnings), digests
        )
    # By now a long log's text has been freed.
    if isinstance(found, Log):
        return LogAssessment(found, terms, reading), settings
    return TotalsAssessment(found, terms, reading), settings


def _read(
    path: str,
    settings: RecordSettings,
    terms: Terms,
    reader: TableReader,
    digests: Mapping[str, str],
) -> tuple[Log | dict[str, Sums], Terms, Reading]:
    words = StatusWords(reader.options, settings.statuses)
    register = settings.register_file and beside(settings.register_file)
    found = TableFinder(reader, settings, words).find(path, register)
    tables = {kind: reader.scan(columns) for kind, columns in found.items()}
    aliases = [
        (heading, role)
        for table in tables.values()
        for role, heading in table.headings.items()
        if plain(heading) != role
    ]
    main = next(tables[k] for k in ("status", "register", "outages", "totals") if k in tables)
    untyped = "type" not in main and not settings.says_how_many
    read: Log | dict[str, Sums]
    if "totals" in tables:
        read = reader.interpret(tables, lambda own: read_totals(reader, own["totals"], settings))
    else:
        read, terms = reader.interpret(
            tables, lambda own: _log(Tables(reader, own, settings, words), terms)
        )
    statuses = [t.columns["status"].texts for t in tables.values() if "status" in t]
    taken = {text: words.status(text) for texts in statuses for text in texts if text[1:]}
    meanings = {text: _MEANINGS[status] for text, status in taken.items() if status}
    return (
        read,
        terms,
        Reading(
            digests,
            aliases,
            reader.warnings,
            reader.skipped,
            untyped,
            meanings,
            reader.options.terms(),
        ),
    )


def _log(tables: Tables, terms: Terms) -> tuple[Log, Terms]:
    """The log, and the terms with the period that it turns out to have."""
    reader, settings = tables.reader, tables.settings
    main = tables.all["status" if "status" in tables.all else "outages"]
    register = tables.all.get("register")
    if (
        "status" in tables.all
        or main.left_out
        or not (register is not None or settings.says_how_many)
    ):
        reader.with_rows(main)
    units = Units(reader, pooled=settings.says_how_many)
    service = {}
    if register is not None and "outages" in tables.all:
        _check_types(tables, main, register)
        service = service_dates(tables, units.define(reader.with_rows(register)))
        of_rows = units.of_rows(main, "register")
    else:
        of_rows = units.define(main)
    tables.warnings += [
        *assumptions.about_conditions(tables, main),
        *assumptions.about_counts(tables, units.all, main),
    ]
    add_unnamed_units(tables, units, main)
    if "outages" in tables.all:
        changes, failures, watch = OutageLog(tables).read(units, of_rows, service, terms)
        terms = terms._replace(start=watch.start, end=watch.end)
        tables.warnings += assumptions.about_outages(tables)
    else:
        changes = Changes(
            main.file, main.lines, of_rows, tables.times(main), tables.statuses(main, UNSEEN)
        )
        failures = _failures(tables, units)
        if register is not None:
            changes = _with_register(tables, units, changes, terms)
    failures = _screened(tables, units, failures) if "screening" in tables.all else failures
    parts = Parts(tables, units.all)
    work = tables.all.get("failures", main)
    log = Log(
        units.all,
        changes,
        [parts.named(each) for each in failures] if "part" in work else failures,
        parts.failures(terms) if "part_failures" in tables.all else None,
        parts.listed,
        "outages" in tables.all,
        "part" in work and "action" in work,
        any(role in work for role in ("up_at", "duration", "repair_hours")),
        settings.first_to_last,
        register is not None or settings.says_how_many,
    )
    return log, terms


def _check_types(tables: Tables, log: InputTable, register: InputTable) -> None:
    if "type" in log and "type" not in register:
        remedy = (
            f"Add it there, or give {tables.options.spell_column('ignore', log.headings['type'])}."
        )
        message = "the log gives each unit's type, but the register does not"
        raise InputError(Problem(message, remedy, register.source.row.place))


def _with_register(tables: Tables, units: Units, changes: Changes, terms: Terms) -> Changes:
    """Adds the units that the status log does not name, as up throughout their service."""
    table = tables.all["register"]
    _check_types(tables, tables.all["status"], table)
    names, rows, numbers = names_in(dict(table.columns), len(table))
    service = service_dates(tables, numbers)
    start = int(changes.time.min()) if terms.start is None else terms.start
    end = int(changes.time.max()) if terms.end is None else terms.end
    more = [np.array(changes[1:], dtype=np.int64).T]
    for number, (name, row) in enumerate(zip(names, rows.tolist(), strict=True)):
        first, last = service[number]
        first, last = max(first, start), end if last == BLANK else min(last, end)
        if first < last and units.find(name, table.place(row)) is None:
            more.append(
                np.array([[0, len(units.all), first, UP], [0, len(units.all), last, UNSEEN]])
            )
            units.add(
                name if "type" in tables.all["status"] else name._replace(type=""), table.place(row)
            )
    return Changes(changes.file, *np.concatenate(more).T)


def _failures(tables: Tables, units: Units) -> list[Failure]:
    """Rows of one unit and time are one failure, with several parts or actions."""
    table = tables.all["failures"]
    work, together = Work(tables.reader, table), defaultdict(list)
    keys = zip(units.of_rows(table, "log").tolist(), tables.times(table).tolist(), strict=True)
    for row, key in enumerate(keys):
        together[key].append(row)
    return [
        work.failure(unit, time, rows, None)
        for (unit, time), rows in together.items()
        if unit != LEFT_OUT
    ]


def _screened(tables: Tables, units: Units, failures: list[Failure]) -> list[Failure]:
    table = tables.all["screening"]
    by_key = {(each.unit, each.time): each for each in failures}
    keys = zip(units.of_rows(table, "log").tolist(), tables.times(table).tolist(), strict=True)
    for row, (unit, time) in zip(table.rows, keys, strict=True):
        if not (reason := row.cells["reason"]):
            tables.errors.append(Problem("'reason' is empty", "Fill it in.", row.place))
        elif earlier := by_key.get((unit, time)):
            reasons = "; ".join(filter(None, [earlier.screened, reason]))
            by_key[unit, time] = earlier._replace(screened=reasons)
        elif unit != LEFT_OUT and time != BLANK:
            message = f"{units.all[unit]} has no failure at {when(time)} UTC"
            tables.errors.append(Problem(message, "Give its time exactly.", row.place))
    return list(by_key.values())
