"""The assessment of maintenance records."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from typing import Unpack

from lambdatau.analyses.field_data.analysis import GROUPINGS, field_result
from lambdatau.analyses.field_data.results import FieldResult
from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report, one_of
from lambdatau.api.tables import TableKeywords, TableSource, table_file
from lambdatau.errors import InputError, Problem
from lambdatau.formats.field_data.reader import assess
from lambdatau.formats.files import short_name
from lambdatau.formats.yaml.nodes import from_python
from lambdatau.report.field import field_document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.spreadsheet import write_rows
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.parts import spares_rows


class FieldReport(Report):
    def __init__(self, title: str, lead: str, result: FieldResult) -> None:
        super().__init__(
            result, result._warnings, partial(field_document, title, lead, result), "types"
        )
        self._assessment = result._assessment

    @checked
    def export_parts(self, path: FilePath) -> None:
        """Writes a parts table with the observed rates, for `size_spares`."""
        rows = spares_rows(self._assessment) if isinstance(self._assessment, LogAssessment) else []
        check_output(os.fspath(path), self._assessment.reading.files, [".csv"])
        if len(rows) < 2:
            raise InputError(
                Problem("the records name no parts", "Give 'part' and 'action', or a parts list.")
            )
        write_whole(os.fspath(path), partial(write_rows, rows=rows))


@checked
def assess_records(
    path: TableSource,
    *,
    settings: Mapping[str, object] | None = None,
    settings_file: FilePath | None = None,
    by: str = "type",
    only: Mapping[str, str] | None = None,
    fit: bool = False,
    watched: int | Mapping[str, int] | None = None,
    register: TableSource = None,
    **table: Unpack[TableKeywords],
) -> FieldReport:
    """Works out up and down times from maintenance records, as `lambdatau field` does.

    Parameters:
        path: a table's file, a folder of tables, or a DataFrame.
        settings, settings_file: the keys of records.yaml, such as "from" and "to", or such a file.
        by: "type", "location" or "unit". only: keeps to one "type", "location" or "serial".
        fit: also fit life distributions.
        watched: how many units a log of outages covers, in all or for each type.
        register: a table that lists those units.
        columns, words, where, sheet, encoding, dates, decimal, skip_bad_rows: how tables are read.

    The result has `overall` and `types`, each with `failures`, `uptime`, `mut`, `mdt` and `limits`.

    >>> import pandas
    >>> log = pandas.DataFrame({"unit": "A", "start": ["2025-01-05"], "end": ["2025-01-06"]})
    >>> found = assess_records(log, settings={"from": "2025-01-01", "to": "2025-01-11"}).overall
    >>> found.mut, found.mdt
    (216.0, 24.0)
    """
    one_of("by", by, GROUPINGS)
    for key in only or ():
        one_of("only", key, ("type", "location", "serial"))
    added: dict[str, object] = {**table}
    if isinstance(watched, Mapping):
        added["types"] = {kind: {"watched": number} for kind, number in watched.items()}
    else:
        added["watched"] = watched
    file = os.fspath(settings_file) if settings_file else None
    listing = nullcontext() if register is None else table_file(register, "register")
    with table_file(path) as name, listing as added["register"]:
        assessment, found = assess(name, file, from_python(settings or {}), dict(only or {}), added)
    title = f"Records in {short_name(name)}"
    return FieldReport(title, found.description, field_result(assessment, by, fit))
