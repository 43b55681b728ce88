"""The assessment of maintenance records, and fits to life data."""

import os
from collections.abc import Mapping, Sequence
from functools import partial

from lambdatau.api.results import FilePath, Report
from lambdatau.errors import InputError, Problem
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.records.reader import assess
from lambdatau.formats.study.draft import from_python
from lambdatau.formats.tables.lives import READINGS, read_lives
from lambdatau.records.assessment import Assessment
from lambdatau.records.parts import spares_rows
from lambdatau.report.document import Document, Section
from lambdatau.report.field import GROUPINGS, field_document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.spreadsheet import write_rows


class FieldReport(Report):
    def __init__(self, document: Document, assessment: Assessment) -> None:
        super().__init__(document)
        self._assessment = assessment

    def export_parts(self, path: FilePath) -> None:
        """Writes a parts table with the observed rates, for `size_spares`."""
        rows = spares_rows(self._assessment)
        check_output(os.fspath(path), self._assessment.log.files, [".csv"])
        if len(rows) < 2:
            raise InputError(
                Problem("the records name no parts", "Give 'part' and 'action', or a parts list.")
            )
        write_whole(os.fspath(path), partial(write_rows, rows=rows))


def _one_of(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    if value not in choices:
        raise InputError(
            Problem(f"'{name}' is {value!r}", f"Use {' or '.join(filter(None, choices))}.")
        )


def assess_records(
    path: FilePath,
    *,
    settings: Mapping[str, object] | None = None,
    settings_file: FilePath | None = None,
    by: str = "type",
    only: Mapping[str, str] | None = None,
    fit: bool = False,
) -> FieldReport:
    """What `lambdatau field` works out. `settings` outrank those in records.yaml."""
    _one_of("by", by, GROUPINGS)
    for key in only or ():
        _one_of("only", key, ("type", "location", "serial"))
    name = os.fspath(path)
    assessment, found = assess(
        name,
        os.fspath(settings_file) if settings_file else None,
        from_python(settings or {}),
        dict(only or {}),
    )
    title = f"Records in {short_name(name)}"
    return FieldReport(field_document(title, found.description, assessment, by, fit), assessment)


def fit_lives(
    path: FilePath,
    *,
    distributions: Sequence[str] = (),
    fixed: Mapping[str, float] | None = None,
    times: str | None = None,
    confidence: float = 0.9,
) -> Report:
    """What `lambdatau fit` works out."""
    _one_of("times", times, (None, *READINGS))
    name = os.fspath(path)
    with noting() as digests:
        given, reading, warnings, headings = read_lives(name, times)
    from lambdatau.life.analysis import LifeAnalysis  # only once the table has proved sound

    analysis = LifeAnalysis(given, distributions, fixed or {}, confidence)
    section = Section(
        "Lives" if reading == "lives" else "Repeated failures", blocks=analysis.exhibits
    )
    data = {**analysis.data, "times": reading, "columns": headings}
    taken = ", ".join(f"'{heading}' as {column}" for column, heading in headings.items())
    lead = f"Times are in the table's own unit. Headings taken: {taken}."
    return Report(
        Document(
            f"Life data in {short_name(name)}",
            [section],
            data,
            [*warnings, *analysis.warnings],
            digests,
            lead,
        )
    )
