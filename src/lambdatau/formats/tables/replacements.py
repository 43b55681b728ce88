"""Pairs the rows of a log that has one date for each replacement."""

import numpy as np

from lambdatau.errors import Assumption
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.model.arrays import Flags, Integers
from lambdatau.solvers.field_data.wording import about_rows


def next_replacements(
    reader: TableReader, table: InputTable, dates: Integers, planned: Flags
) -> tuple[Integers, Flags]:
    """For each row, its unit's next one, or itself if there is none; and the rows that repeat one.

    Of rows with one unit and date, a failure outranks a planned replacement.
    """
    units = np.unique(
        [name.casefold() for name in table.columns["unit"].cells()], return_inverse=True
    )[1]
    ends, repeats, last = np.arange(len(table)), np.zeros(len(table), dtype=bool), -1
    for row in np.lexsort((planned, dates, units)).tolist():
        if last >= 0 and units[row] == units[last]:
            if dates[row] == dates[last]:
                repeats[row] = True
                continue
            ends[last] = row
        last = row
    reader.warnings += about_rows(
        map(table.place, np.flatnonzero(repeats).tolist()),
        "another row has this unit and date",
        "They count as one replacement.",
    )
    message = (
        f"each row is taken to put a new part into its '{table.headings['unit']}', and the life "
        "before a unit's first row is left out"
    )
    remedy = f"Leave out any other work with {reader.options.spell('where', 'COLUMN!=VALUE')}."
    reader.warnings.append(Assumption(message, remedy, table.source.row.place))
    return ends, repeats
