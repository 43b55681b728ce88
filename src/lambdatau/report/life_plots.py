"""The charts of life data."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from scipy.special import ndtri

from lambdatau.report.exhibits import Scatter
from lambdatau.solvers.life_data import engine
from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.fitting import Fit

_SHARES_MARKED = 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999
_GAP = math.nan, math.nan, ""  # between two lines of one series
Point = tuple[float, float, str]
_Row = TypeVar("_Row")


def thinned(rows: Sequence[_Row], most: int) -> Sequence[_Row]:
    """Evenly spaced rows, with the first and the last."""
    if len(rows) <= most:
        return rows
    return [rows[i] for i in np.linspace(0, len(rows) - 1, most).round().astype(int)]


def plotting_positions(steps: Sequence[Sequence[Any]], most: int) -> Sequence[tuple[float, float]]:
    """The share failed by each time: the middle of each step, or for intervals its top."""
    before = [1.0, *(row[3] for row in steps)]
    points = [
        (row[0], 1 - (row[3] if row[1] is None else (row[3] + earlier) / 2))
        for row, earlier in zip(steps, before, strict=False)
    ]
    points = [(time, share) for time, share in points if time > 0 and 1e-9 < share < 1]
    # The first few are far apart on the paper, so all of them are kept.
    return [*points[: most // 5], *thinned(points[most // 5 :], most - most // 5)]


def _height(share: float, distribution: str) -> float:
    return float(ndtri(share)) if "normal" in distribution else math.log(-math.log1p(-share))


def _paper(
    title: str, axis: str, series: Mapping[str, Sequence[Point]], name: str, note: str = ""
) -> Scatter:
    marks = [(_height(share, name), f"{100 * share:g} %") for share in _SHARES_MARKED]
    return Scatter(title, (axis, "Failed"), series, note, name, name != "normal", marks)


def observed_points(lives: Lives, confidence: float, most: int) -> Sequence[tuple[float, float]]:
    try:
        return (
            plotting_positions(engine.survival_steps(lives, confidence), most)
            if lives.failures
            else []
        )
    except NoFit:
        return []


def probability_plot(
    fit: Fit, lives: Lives, axis: str, most: int, *, with_limits: bool, scaled: bool = False
) -> Iterator[Scatter]:
    """On the paper that makes it straight; the others go on Weibull paper. None without points."""
    if not (points := observed_points(lives, fit.confidence, most)):
        return
    name = fit.distribution
    times = np.geomspace(points[0][0] / 1.5, points[-1][0] * 1.2, 60)

    def line(ages: Sequence[float], reliabilities: Sequence[float]) -> list[Point]:
        pairs = zip(ages, reliabilities, strict=True)
        return [(age, _height(1 - r, name), "") for age, r in pairs if 1e-4 < r < 1 - 1e-7]

    series = {
        "Scaled to the conditions of use" if scaled else "Observed": [
            (time, _height(share, name), "") for time, share in points
        ],
        name: line(times.tolist(), np.exp(-fit.cumulative_hazard(times)).tolist()),
    }
    if with_limits:
        ages = thinned(times.tolist(), 12)
        _, lows, highs = zip(*map(fit.reliability, ages), strict=True)
        series[f"{name}: {100 * fit.confidence:g} % limits"] = [
            *line(ages, lows),
            _GAP,
            *line(ages, highs),
        ]
    yield _paper(f"Probability plot: {name}", axis, series, name)


def groups_plot(groups: Mapping[str, Sequence[tuple[float, float]]], axis: str) -> Scatter:
    series = {
        name: [(time, _height(share, ""), "") for time, share in own]
        for name, own in groups.items()
    }
    note = "On Weibull paper. Groups of one shape lie along parallel lines."
    return _paper("Probability plot of each group", axis, series, "", note)


def mean_cumulative_plot(
    rows: Sequence[Sequence[float]], end: float, limits: str, axis: str
) -> Scatter:
    """The mean and its limits hold from each failure to the next."""

    def stairs(column: int) -> list[Point]:
        ages, heights = [0, *(row[0] for row in rows), end], [0, *(row[column] for row in rows)]
        return [(age, y, "") for i, y in enumerate(heights) for age in ages[i : i + 2]]

    series = {"Mean": stairs(1), f"Mean: {limits} limits": [*stairs(2), _GAP, *stairs(3)]}
    note = "A constant rate climbs along a straight line."
    return Scatter("Mean cumulative failures", (axis, "Failures of a unit"), series, note, "Mean")
