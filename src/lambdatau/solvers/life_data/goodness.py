"""Tests whether a fitted distribution suits its lives."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from lambdatau.model.arrays import Floats
from lambdatau.results.base import Result
from lambdatau.solvers.field_data.statistics import distances
from lambdatau.solvers.life_data.data import Lives
from lambdatau.solvers.life_data.families import USUAL
from lambdatau.solvers.life_data.fitting import Fit

_SAMPLES, _LARGEST_SIMULATED = 2000, 100
_MOST_BANDS = 10


class FitTest(Result):
    """The name of a `test` of fit, its `statistic`, and its approximate `p_value`."""

    test: str
    statistic: float
    p_value: float


def test_of_fit(fit: Fit) -> FitTest | None:
    """None if there are too few failures."""
    lives = fit.at_reference
    complete = (lives.lower == lives.upper).all() and not lives.entry.any()
    # A Weibull of known shape is an exponential in a power of time.
    name = (
        "exponential"
        if fit.distribution == "weibull" and "shape" in fit.fixed
        else fit.distribution
    )
    if (
        complete
        and name in USUAL
        and fit.free == [*USUAL[name].ranges]
        and 3 <= lives.size <= 10**7
    ):
        return _kolmogorov_smirnov(fit, name)
    return _hazard_by_bands(fit, lives)


def _kolmogorov_smirnov(fit: Fit, name: str) -> FitTest:
    times = np.sort(np.repeat(fit.lives.lower, fit.lives.number.astype(int)))
    failed = -np.expm1(fit.value(lambda p: fit.family.log_survival(times, p)))
    distance, size = float(distances(failed).max()), min(len(times), _LARGEST_SIMULATED)
    shape = float(f"{fit.parameters['shape']:.2g}") if name == "gamma" else 1.0

    def scaled(value: Floats | float, count: int) -> Floats | float:
        """Its distribution then hardly depends on the count."""
        return value * math.sqrt(count) + 1 / (6 * math.sqrt(count))

    beyond = scaled(_simulated_distances(name, size, shape), size) >= scaled(distance, len(times))
    return FitTest("Kolmogorov-Smirnov", distance, (1 + int(np.sum(beyond))) / (1 + _SAMPLES))


@lru_cache
def _simulated_distances(name: str, size: int, shape: float) -> Floats:
    """Of samples from the family, each from its own fit."""
    random, count = np.random.default_rng(0), (_SAMPLES, size)
    if "normal" in name:
        x = np.sort(random.standard_normal(count))
        failed = special.ndtr((x - x.mean(axis=1)[:, None]) / x.std(axis=1)[:, None])
        return np.asarray(distances(failed).max(axis=1))
    x = np.maximum(np.sort(random.standard_gamma(shape, count)), 1e-300)
    x /= x.mean(axis=1)[:, None]
    logs, shapes = np.log(x), np.ones((_SAMPLES, 1))
    if name == "gamma":
        gap = -logs.mean(axis=1)[:, None]
        shapes = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)  # within 1.5 %
        return np.asarray(distances(special.gammainc(shapes, shapes * x)).max(axis=1))
    if name == "weibull":
        logs -= logs.mean(axis=1)[:, None]
        shapes = 1.28 / logs.std(axis=1)[:, None]
        for _ in range(8):  # Newton's method
            weights = special.softmax(shapes * logs, axis=1)
            mean, square = ((weights * logs**k).sum(axis=1)[:, None] for k in (1, 2))
            step = (mean - 1 / shapes) / (square - mean**2 + 1 / shapes**2)
            shapes = np.maximum(shapes - step, shapes / 2)
    hazards = size * special.softmax(shapes * logs, axis=1)
    return np.asarray(distances(-np.expm1(-hazards)).max(axis=1))


@np.errstate(all="ignore")
def _hazard_by_bands(fit: Fit, lives: Lives) -> FitTest | None:
    """How much likelier the lives become if each band of ages has its own factor on the hazard."""
    from scipy.optimize import minimize

    failed = lives.upper < math.inf
    fitted = sum(name in fit.family.ranges for name in fit.free)
    # Five failures to a band, or as few as three if the test needs more bands.
    bands = min(max(lives.failures // 5, min(fitted + 1, lives.failures // 3), 1), _MOST_BANDS)
    order = np.argsort(lives.upper[failed])
    passed = np.cumsum(lives.number[failed][order]) / lives.failures
    cuts = np.unique(
        lives.upper[failed][order][np.searchsorted(passed, np.arange(1, bands) / bands)]
    )
    cuts = cuts[(cuts > 0) & (cuts < lives.longest)]
    freedom = len(cuts) + 1 - fitted
    if freedom < 1 or not len(cuts):
        return None
    edges = np.concatenate([[0], fit.cumulative_hazard(cuts), [math.inf]])

    def by_band(ages: Floats) -> Floats:
        return np.asarray(
            np.clip(fit.cumulative_hazard(ages)[:, None], edges[:-1], edges[1:]) - edges[:-1]
        )

    seen, between = lives.lower == lives.upper, failed & (lives.lower < lives.upper)
    counts = np.bincount(
        np.searchsorted(cuts, lives.upper[seen]), lives.number[seen], len(cuts) + 1
    )
    expected = lives.number @ (by_band(lives.lower) - by_band(lives.entry))
    spans = by_band(lives.upper[between]) - by_band(lives.lower[between])

    def loss(logs: Floats) -> float:
        within = np.log(-np.expm1(-spans @ np.exp(logs))) @ lives.number[between]
        return float(expected @ np.exp(logs) - counts @ logs - within)

    start = np.zeros(len(counts))
    if between.any():
        best = minimize(loss, start, method="L-BFGS-B", bounds=[(-20, 20)] * len(start)).x
    else:
        best = np.log(np.maximum(counts, 1e-12) / expected)
    statistic = max(2 * (loss(start) - loss(best)), 0)
    if math.isnan(statistic):
        return None
    return FitTest("hazard by age band", statistic, float(special.chdtrc(freedom, statistic)))
