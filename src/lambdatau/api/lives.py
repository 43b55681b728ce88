"""Fits to life data."""

import os
from collections.abc import Mapping, Sequence
from typing import Unpack

from lambdatau.api.results import FilePath, Report, one_of
from lambdatau.api.tables import TableKeywords, table_options
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.lives import READINGS, read_lives
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Section


def fit_lives(
    path: FilePath,
    *,
    distributions: Sequence[str] = (),
    fixed: Mapping[str, float] | None = None,
    times: str | None = None,
    confidence: float = 0.9,
    to: str | None = None,
    settings_file: FilePath | None = None,
    **table: Unpack[TableKeywords],
) -> Report:
    """What `lambdatau fit` works out."""
    one_of("times", times, (None, *READINGS))
    name, warnings = os.fspath(path), list[Problem]()
    with noting() as digests:
        found = read_lives(
            name, table_options(settings_file, table, warnings), times, to and str(to)
        )
    from lambdatau.life.analysis import LifeAnalysis  # only once the table has proved sound

    analysis = LifeAnalysis(found.data.given, distributions, fixed or {}, confidence)
    section = Section(
        "Lives" if found.reading == "lives" else "Repeated failures", blocks=analysis.exhibits
    )
    data = {**analysis.data, "times": found.reading, "columns": found.headings}
    data["skipped_rows"] = [*map(problem_data, found.skipped)]
    taken = ", ".join(f"'{heading}' as {column}" for column, heading in found.headings.items())
    lead = f"Times are in the table's own unit. Headings taken: {taken}."
    warnings = [*warnings, *found.warnings, *analysis.warnings]
    return Report(
        Document(
            f"Life data in {short_name(name)}",
            [section],
            data,
            gravest_first(warnings),
            digests,
            lead,
        )
    )
