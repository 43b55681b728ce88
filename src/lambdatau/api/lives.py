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
    """Fits life distributions, as `lambdatau fit` does. One value will do for any list.

    Parameters:
        path: a table's file, a DataFrame, or a list of ages at failure.
        distributions: those to fit; by default the usual ones. fixed: parameters that are known.
        times: "lives", "ages" or "gaps", where a table of repairable units leaves that unclear.
        confidence: of the two-sided limits.
        at, b_lives: the ages at which the reliability is wanted, and the percentages whose ages
            are.
        forecast: further times for the survivors to run.
        demonstrate: targets, such as "B10=800".
        use: the temperature or stress for which an accelerated test gives its figures.
        to: the date to which items that were never removed were watched.
        settings_file, columns, words, where, sheet, encoding, dates, decimal, skip_bad_rows: how
            the table is read.

    The result has `fits`, the best first, each with `distribution`, `parameters`, `limits`, `mean`
    and `b10`. Where they apply, it has `kaplan_meier`, `groups`, `modes`, `trend` and `crow_amsaa`.

    >>> round(fit_lives([100, 200, 600], distributions="exponential").fits[0].mean)
    300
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
    if isinstance(path, list | tuple) or getattr(path, "ndim", None) == 1:
        import pandas

        path = pandas.DataFrame({"time": pandas.Series(path).reset_index(drop=True)})
    warnings = list[Problem]()
    with table_file(path) as name, noting() as digests:
        options = table_options(settings_file, table, warnings)
        found = read_lives(name, options, times, str(to) if to else None)
    terms = [*options.terms(), *([("Watched until", str(to))] if to else [])]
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
        result, warnings, partial(life_document, short_name(name), result, digests, terms), "fits"
    )
