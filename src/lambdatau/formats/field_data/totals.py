"""Reads a table that has only each type's totals of failures, uptime and downtime."""

import math
from collections import defaultdict

import numpy as np

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.field_data.settings import RecordSettings
from lambdatau.formats.tables.cells import Cells
from lambdatau.formats.tables.layout import SUMMARY
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import plain
from lambdatau.solvers.field_data.groups import Sums
from lambdatau.solvers.field_data.log import ALL

_WHOLE = "a whole number, 0 or more", lambda x: 0 <= x <= 1e15 and not x % 1


def read_totals(
    reader: TableReader, table: InputTable, settings: RecordSettings
) -> dict[str, Sums]:
    """By type, or else by unit. Rows of one name are added up."""
    place, spell = table.source.row.place, reader.options.spell_column
    if settings.start or settings.end or settings.says_how_many or settings.first_to_last:
        message = "a table of totals has no dates, so it takes no period or number watched"
        reader.warnings.append(Assumption(message, "Its totals are used as they stand.", place))
    cells = Cells(reader, reader.with_rows(table))
    failures = cells.numbers("failures", *_WHOLE)
    downtime = cells.hours("downtime", math.nan)
    downtime[np.isnan(downtime) & (failures == 0) & ("downtime" in table)] = 0
    units = cells.numbers("units", *_WHOLE, blank=1)
    for_each = "uptime" not in table or "uptime_per_unit" in table.source.given
    if for_each and "units" not in table and "serial" not in table:
        remedy = f"Name the column that has it, with {spell('units')}."
        raise InputError(
            Problem("the uptime is that of one unit, but their number is not given", remedy, place)
        )
    uptime = cells.hours("uptime_per_unit") * units if for_each else cells.hours("uptime")
    role = next((each for each in ("type", "serial") if each in table), None)
    names = table.columns[role].cells() if role else [ALL] * len(table)
    for wrong, message, remedy in (
        ([not name for name in names], f"'{role}' is empty", "Fill it in."),
        (
            [bool(SUMMARY.fullmatch(n)) for n in names],
            "this looks like a row of totals",
            "Remove it.",
        ),
        ((failures > 0) & (uptime == 0), "it has failures, but no uptime", "Correct one."),
        (
            (failures == 0) & (downtime > 0),
            "it has downtime, but no failure",
            "Give only the downtime of failures.",
        ),
    ):
        reader.refuse(table, np.flatnonzero(wrong), message, remedy)
    for each in ("uptime", "downtime"):
        if each in table and not table.units[each] and plain(table.headings[each]) != each:
            heading = table.headings[each]
            remedy = f"If it is not, give its unit, as with {spell(f'{each}_days', heading)}."
            reader.warnings.append(
                Assumption(f"'{heading}' is taken to be in hours", remedy, place)
            )
    if "units" in table and not for_each:
        remedy = (
            f"If it is that of one unit, give {spell('uptime_per_unit', table.headings['uptime'])}."
        )
        reader.warnings.append(
            Assumption("the uptime is taken as that of all the units together", remedy, place)
        )
    serials = table.columns["serial"].cells() if "serial" in table else [""] * len(table)
    rows = defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    return {
        name: Sums(
            int(sum({serials[row]: units[row] for row in own}.values())),
            int(failures[own].sum()),
            math.fsum(uptime[own]),
            math.fsum(downtime[own]),
        )
        for name, own in rows.items()
    }
