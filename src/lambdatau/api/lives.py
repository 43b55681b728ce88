"""Fits to life data."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Unpack

from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report, one_of
from lambdatau.api.tables import TableKeywords, TableSource, table_file, table_options
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.lives import READINGS, LifeTable, read_lives
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Section
from lambdatau.solvers.life_data.request import WEIBULL_LETTERS, LifeRequest


def _numbers(given: Iterable[float]) -> list[float]:
    return [*dict.fromkeys(map(float, given))]


@checked
def fit_lives(
    path: TableSource,
    *,
    distributions: Sequence[str] = (),
    fixed: Mapping[str, float] | None = None,
    times: str | None = None,
    confidence: float = 0.9,
    at: Iterable[float] = (),
    b_lives: Iterable[float] = (),
    forecast: Iterable[float] = (),
    demonstrate: Sequence[str] = (),
    use: Mapping[str, float] | None = None,
    to: object = None,
    settings_file: FilePath | None = None,
    **table: Unpack[TableKeywords],
) -> Report:
    """What `lambdatau fit` works out, from a file or a DataFrame. One value will do for a list.

    `at` has the ages at which the reliability is wanted, `b_lives` the percentages whose ages are,
    and `forecast` further times for the survivors to run. `demonstrate` has targets, such as
    "B10=800". `use` has the temperature or stress for which an accelerated test gives its figures.
    `to` is the date to which items that were never removed were watched. The keywords `columns`,
    `words`, `where`, `sheet`, `encoding`, `dates`, `decimal` and `skip_bad_rows` say how the
    table is read.
    """
    one_of("times", times, (None, *READINGS))
    request = LifeRequest(
        distributions,
        {WEIBULL_LETTERS.get(key, key): value for key, value in (fixed or {}).items()},
        confidence,
        _numbers(at),
        _numbers(b_lives),
        _numbers(forecast),
        demonstrate,
        use or {},
    )
    warnings = list[Problem]()
    with table_file(path) as name, noting() as digests:
        found = read_lives(
            name, table_options(settings_file, table, warnings), times, str(to) if to else None
        )
    from lambdatau.solvers.life_data.analysis import (
        LifeAnalysis,
    )  # only once the table has proved sound

    analysis = LifeAnalysis(found.data, request)
    section = Section(
        "Lives" if found.reading == "lives" else "Repeated failures", blocks=analysis.exhibits
    )
    data = analysis.data | {
        "times": found.reading,
        "time_unit": found.data.unit or None,
        "columns": found.headings,
        "words": found.words,
        "skipped_rows": [*map(problem_data, found.skipped)],
    }
    warnings += [*found.warnings, *analysis.warnings]
    title = f"Life data in {short_name(name)}"
    return Report(
        Document(title, [section], data, gravest_first(warnings), digests, _lead(found)), "fits"
    )


def _lead(found: LifeTable) -> str:
    """How the table was read."""
    headings = ", ".join(f"'{heading}' as {role}" for role, heading in found.headings.items())
    lead = f"Times are in {found.data.unit or 'the unit of the table'}. Headings taken: {headings}."
    words = [
        f"'{word}' as {meaning}"
        for word, meaning in found.words.items()
        if meaning and word.casefold() != meaning
    ]
    return f"{lead} Words taken: {', '.join(words[:12])}." if words else lead
