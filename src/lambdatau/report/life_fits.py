"""The tables of fitted distributions: of all the lives, and of each group or mode."""

import math
from collections.abc import Iterator, Sequence

from lambdatau.analyses.life_data.results import Estimated, FitResult, RankedFits
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.exhibits import Exhibit, Note, Table
from lambdatau.solvers.field_data.statistics import LEVEL

_METHODS = {
    "chi-square": "chi-square limits",
    "conditional": "conditional limits, which hold with few failures",
    "likelihood ratio": "approximate limits, by the likelihood ratio",
}


def cells(*values: float | None) -> list[Cell]:
    return [None if each is None or math.isnan(each) else each for each in values]


def estimate_cells(each: Estimated) -> list[Cell]:
    return cells(each.value, *each.limits)


def _limits_note(fits: Sequence[FitResult]) -> str:
    methods: dict[str, dict[str, None]] = {}
    for fit in fits:
        methods.setdefault(fit.limits_method, {})[fit.distribution] = None
    confidence = fits[0]._fit.confidence
    parts = (f"{_METHODS[method]} ({', '.join(names)})" for method, names in methods.items())
    sides = (
        f"Two-sided at {100 * confidence:g} %, "
        f"so each limit alone holds at {50 + 50 * confidence:g} %"
    )
    return f"{sides}: {'; '.join(parts)}."


def fit_tables(fits: Sequence[FitResult], in_unit: str) -> Iterator[Exhibit]:
    """`in_unit` follows each heading of a time, as ' (hours)'."""
    limits, unknown = ("Low", "High"), (math.nan, math.nan)
    rows = [
        [f.distribution, *cells(f.log_likelihood, f.aic - fits[0].aic, *f._fit.mean, *f._fit.b10)]
        for f in fits
    ]
    columns = ["Distribution", "Log-likelihood", "AIC over best"]
    columns += f"Mean{in_unit}", "Mean low", "Mean high", f"B10{in_unit}", "B10 low", "B10 high"
    note = "Maximum likelihood. An AIC within 2 of the best is as good."
    yield Table("Fits, the best first", columns, rows, note)
    rows = [
        [f"{f.distribution} {key}", *cells(value, *f._fit.parameter_limits.get(key, unknown))]
        for f in fits
        for key, value in f.parameters.items()
    ]
    yield Table("Parameters", ("Parameter", "Value", *limits), rows, _limits_note(fits))
    rows = [
        [f"{f.distribution} at {r.time:g}", *estimate_cells(r)] for f in fits for r in f.reliability
    ]
    note = "The chance that a new item survives to that age."
    yield Table("Reliability", ("Distribution and age", "Reliability", *limits), rows, note)
    rows = [
        [f"{f.distribution} B{b.percent:g}", *estimate_cells(b)] for f in fits for b in f.b_lives
    ]
    note = "The age by which that percentage have failed."
    yield Table("B-lives", ("Distribution and share", f"Age{in_unit}", *limits), rows, note)
    rows = [
        [f"{f.distribution} in {each.time:g}", each.survivors, *estimate_cells(each), *each.count]
        for f in fits
        for each in f.forecast
    ]
    columns = ["Distribution and further time", "Survivors", "Expected failures", *limits]
    note = (
        "Each survivor runs that much longer, and is not replaced. Low and High are limits on the "
        "expected number. The count itself should lie from Fewest to Most, which is approximate."
    )
    yield Table("Forecast", [*columns, "Fewest", "Most"], rows, note)
    rows = [
        [
            f.distribution,
            t.test,
            t.statistic,
            t.p_value,
            "rejected" if t.p_value < LEVEL else "not rejected",
        ]
        for f in fits
        if (t := f.test_of_fit)
    ]
    note = "At 5 %, allowing for the parameters being estimated; p is approximate."
    yield Table("Tests of fit", ("Distribution", "Test", "Statistic", "p", "Verdict"), rows, note)
    if not rows and fits[0].failures:
        yield Note("There are too few failures, or too few distinct times, for a test of fit.")


def part_tables(kind: str, parts: Sequence[RankedFits], in_unit: str) -> Iterator[Table]:
    """`kind` is "group" or "mode"."""
    rows, asked = list[list[Cell]](), list[list[Cell]]()
    for part in parts:
        name, fit = getattr(part, kind), part._compared
        rows.append([name, part.lives, part.failures])
        if not fit:
            rows[-1] += ["none", *[None] * 5]
            continue
        values = ", ".join(
            f"{k} {shown(v)}" for k, v in fit.parameters.items() if not math.isnan(v)
        )
        rows[-1] += [fit.distribution, values, *cells(fit.mean, *fit._fit.b10)]
        asked += [
            [f"{name}: reliability at {r.time:g}", *estimate_cells(r)] for r in fit.reliability
        ]
        asked += [[f"{name}: B{b.percent:g}", *estimate_cells(b)] for b in fit.b_lives]
        asked += [[f"{name}: failures in {f.time:g}", *estimate_cells(f)] for f in fit.forecast]
    columns = [kind.capitalize(), "Lives", "Failures", "Distribution", "Parameters"]
    columns += f"Mean{in_unit}", f"B10{in_unit}", "B10 low", "B10 high"
    fits = [part._compared for part in parts if part._compared]
    yield Table(f"Each {kind}", columns, rows, _limits_note(fits) if fits else "")
    yield Table(f"Figures of each {kind}", ("Figure", "Value", "Low", "High"), asked)
