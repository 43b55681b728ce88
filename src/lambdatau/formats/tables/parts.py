"""Reads the table of parts for which spares are to be sized."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.tables.cells import FLAGS, Cells
from lambdatau.formats.tables.layout import Layout, Role, is_number
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import HOURS_IN
from lambdatau.model.arrays import Floats
from lambdatau.solvers.spares.protection import Part

_HOURS = {
    "failures_per_million_hours": 1e6,
    "failures_per_hour": 1,
    "failures_per_year": 8760,
    "fit": 1e9,
}
_RATES = *_HOURS, "mtbf_hours"


def _rate(spellings: Sequence[str], *units: str) -> Role:
    hints = [f"{name} {unit}" for name in ("failure rate", "rate", "lambda", "λ") for unit in units]
    return Role(spellings, "number", hints, unless=_RATES)


LAYOUT = Layout(
    {
        "part": Role(
            ("name", "item", "part name", "component"),
            "name",
            ("part number", "part no", "p/n", "pn", "item number", "item no", "material", "nsn"),
        ),
        "installed": Role(
            ("quantity", "qty", "count", "number installed"),
            "number",
            (
                "qty installed",
                "installed qty",
                "quantity installed",
                "installed base",
                "population",
            ),
        ),
        "failures_per_million_hours": _rate(
            ["fpmh"], "fpmh", "per million hours", "per 1e6 h", "1e6 h", "10^6 h", "1e-6/h"
        ),
        "failures_per_hour": _rate([], "per hour", "per h", "1/h", "h", "hr", "per hr", "1/hr"),
        "fit": _rate([], "fit", "fits"),
        "mtbf_hours": Role(
            ["mtbf h"], "number", ["mtbf", "mttf", "mtbur"], units=HOURS_IN, unless=_RATES
        ),
        "failures_per_year": _rate([], "per year", "per yr", "1/yr", "yr", "year"),
        "usage_per_year": Role(
            ("annual usage", "annual demand", "yearly usage", "demand per year", "issues per year"),
            "number",
        ),
        "operating_hours_per_day": Role(
            ["hours per day"], "number", ["hours/day", "h/day", "hrs/day"]
        ),
        "critical": Role(),
        "unit_cost": Role(
            ("cost", "price", "unit price"),
            "number",
            [
                f"{name} {sign}"
                for name in ("unit cost", "unit price", "cost", "price")
                for sign in ("usd", "eur", "gbp", "each")
            ],
        ),
        "lead_time_days": Role(
            (),
            "number",
            ("lead time", "leadtime", "turnaround", "tat", "planned deliv time"),
            units=HOURS_IN,
        ),
        "repairs_per_hour": Role(kind="number"),  # these two are customary, and not needed
        "description": Role(kind="note"),
    },
    [["part"], ["installed", "usage_per_year"], [*_RATES, "usage_per_year"]],
)


class PartsTable(NamedTuple):
    parts: Sequence[Part]
    warnings: Sequence[Problem]
    skipped: Sequence[Problem]
    headings: Mapping[str, str]  # by role


def read_parts(path: str, options: TableOptions, *, lead_times: bool = False) -> PartsTable:
    """The parts have their lead times only if those are asked for."""
    options.check_meanings(FLAGS, "yes or no")
    reader = TableReader(options)
    parts, headings = reader.read(
        path, LAYOUT, lambda table: (_parts(reader, table, lead_times), table.headings)
    )
    return PartsTable(parts, reader.warnings, reader.skipped, headings)


def _parts(reader: TableReader, table: InputTable, lead_times: bool) -> list[Part]:
    cells, options, place = Cells(reader, table), reader.options, table.source.row.place
    if lead_times and "lead_time_days" not in table:
        remedy = f"Name it, with {options.spell_column('lead_time_days')}."
        raise InputError(Problem("there is no column of lead times", remedy, place))
    reader.check_words(table, ["critical"], "critical")
    reader.warnings += _assumptions(reader, table, lead_times)
    whole = "a whole number", lambda x: x >= 0 and not x % 1
    installed = cells.numbers("installed", *whole, None if "installed" in table else 1)
    daily = "operating_hours_per_day"
    hours = cells.numbers(
        daily, "from 0 to 24", lambda x: 0 <= x <= 24, None if daily in table else 24
    )
    if _by_usage(table):
        demands = cells.numbers("usage_per_year") / 365
    else:
        demands = installed * _hourly_rates(reader, table, cells) * hours
    leads = np.full(len(table), math.nan)
    if lead_times:
        in_days = cells.hours_in("lead_time_days") / 24 if table.units["lead_time_days"] else 1
        leads = cells.numbers("lead_time_days", blank=math.nan) * in_days
    parts: dict[str, Part] = {}
    for i, row in enumerate(table.rows):
        name = cells.text(row, "part")
        if re.match(r"(grand |sub-?)?(totals?|sum)\b", name, re.IGNORECASE):
            cells.error(row, "this looks like a row of totals", "Remove it, or rename the part.")
        elif name and name in parts:
            cells.error(
                row, f"'{name}' is listed twice", "Merge the rows, since they share spares."
            )
        cost = None
        if "unit_cost" in table:
            cost = cells.number(row, "unit_cost", "more than 0", lambda x: x > 0)
        critical = "critical" in table and cells.flag(row, "critical") and bool(installed[i])
        lead = None if math.isnan(leads[i]) else float(leads[i])
        parts[name] = Part(name, float(demands[i]), critical, cost, lead)
    return list(parts.values())


def _by_usage(table: InputTable) -> bool:
    has_rates = "installed" in table and any(role in table for role in _RATES)
    return "usage_per_year" in table.source.given or not has_rates


def _hourly_rates(reader: TableReader, table: InputTable, cells: Cells) -> Floats:
    given = [role for role in _RATES if role in table]
    role, *others = [each for each in given if each in table.source.given] or [
        each for each in given if each != "failures_per_year" or not given[1:]
    ]
    if others:
        remedy = f"Choose one, as with {reader.options.spell_column(role, table.headings[role])}."
        raise InputError(
            Problem(f"both '{role}' and '{others[0]}' are given", remedy, table.place(0))
        )
    if role == "mtbf_hours":
        return 1 / (cells.numbers(role, "more than 0", lambda x: x > 0) * cells.hours_in(role))
    return cells.numbers(role) / _HOURS[role]


def _assumptions(reader: TableReader, table: InputTable, lead_times: bool) -> Iterator[Problem]:
    options, place = reader.options, table.source.row.place
    for role, unit, other in (
        ("mtbf_hours", "hours", "mtbf_years"),
        ("lead_time_days", "days", "lead_time_weeks"),
    ):
        used = role in table and (lead_times or role != "lead_time_days")
        used = used and any(map(is_number, table.columns[role].texts))
        if used and not table.units[role] and role not in table.source.given:
            heading = table.headings[role]
            remedy = f"If it is not, give its unit, as with {options.spell_column(other, heading)}."
            yield Assumption(f"'{heading}' is taken to be in {unit}", remedy, place)
    yearly = table.headings.get("failures_per_year", "")
    alone = not any(role in table for role in _RATES if role != "failures_per_year")
    if yearly and alone and not _by_usage(table) and "failures_per_year" not in table.source.given:
        option = options.spell_column("usage_per_year", yearly)
        remedy = f"If it is the usage of all of them together, give {option}."
        yield Assumption(f"'{yearly}' is taken as the rate of one installed part", remedy, place)
    if "lead_time_days" in table and not lead_times:
        remedy = (
            f"To size each by its own '{table.headings['lead_time_days']}', "
            f"give {options.spell('lead_times')}."
        )
        yield Assumption("every part is stocked for the same period", remedy, place)
    for each in reader.unused(table):
        heading, numeric = each.heading, each.mostly(is_number)
        for role, words, suits, message in (
            ("critical", "critic|essential|vital", each.values, "no part is taken as critical"),
            (
                "operating_hours_per_day",
                "duty|usage|per day|daily",
                numeric,
                "every part is taken to run 24 h a day",
            ),
            (
                "lead_time_days",
                "lead|deliver",
                numeric,
                "every part is stocked for the same period",
            ),
        ):
            if role not in table and suits and re.search(words, heading.casefold()):
                remedy = (
                    f"If '{heading}' says otherwise, give {options.spell_column(role, heading)}."
                )
                yield Assumption(message, remedy, place)
