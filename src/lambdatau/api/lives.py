"""Fits to life data."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Unpack

from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report, one_of
from lambdatau.api.tables import TableKeywords, TableSource, table_file, table_options
from lambdatau.errors import Problem
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.lives import READINGS, read_lives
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
    # These are slow to import, so they wait until the table has proved sound.
    from lambdatau.analyses.life_data.analysis import analyse_lives
    from lambdatau.analyses.life_data.results import LifeTableResult
    from lambdatau.report.life_data import life_document

    result = LifeTableResult(
        **vars(analyse_lives(found.data, request)),
        times=found.reading,
        time_unit=found.data.unit or None,
        columns=found.headings,
        words=found.words,
        skipped_rows=found.skipped,
    )
    warnings += [*found.warnings, *result._warnings]
    return Report(
        result, warnings, partial(life_document, short_name(name), result, digests), "fits"
    )
