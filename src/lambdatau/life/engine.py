"""The one module that uses SurPyval, which takes seconds to import."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import surpyval
from surpyval import recurrent

from lambdatau.life.data import Fit, Lives, Recurrences
from lambdatau.model.arrays import Floats

# Each of our parameters, with SurPyval's name for it and whether that is its reciprocal.
DISTRIBUTIONS: dict[str, tuple[Any, dict[str, tuple[str, bool]]]] = {
    "weibull": (surpyval.Weibull, {"shape": ("beta", False), "scale": ("alpha", False)}),
    "exponential": (surpyval.Exponential, {"scale": ("failure_rate", True)}),
    "lognormal": (surpyval.LogNormal, {"mu": ("mu", False), "sigma": ("sigma", False)}),
    "normal": (surpyval.Normal, {"mean": ("mu", False), "sd": ("sigma", False)}),
    "gamma": (surpyval.Gamma, {"shape": ("alpha", False), "scale": ("beta", True)}),
}
TAKE_ZERO = "exponential", "normal"  # the others have no finite, positive density there


class NoFit(Exception):
    """With the reason."""


@contextmanager
def _guarded() -> Iterator[None]:
    """Results are checked here, so its warnings would only be noise."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            yield
        except (ValueError, ArithmeticError, RuntimeError, IndexError) as error:
            raise NoFit(str(error).split(". ")[0].rstrip(".")) from None


def _arguments(lives: Lives, positive: bool) -> dict[str, Any]:
    right = np.isinf(lives.upper)
    left = (
        (lives.lower <= lives.entry)
        & (lives.upper > lives.lower)
        & ~right
        & (lives.entry == 0)
        & positive
    )
    flags = np.select([right, left, lives.upper > lives.lower], [1, -1, 2], 0)
    first, second = (
        np.where(left, lives.upper, lives.lower),
        np.where(right, lives.lower, lives.upper),
    )
    times = np.column_stack([first, second]) if (flags == 2).any() else first
    late = {"tl": np.where(lives.entry > 0, lives.entry, -math.inf)} if lives.entry.any() else {}
    return {"x": times, "c": flags, "n": lives.number.astype(int), **late}


def _log_likelihood(family: Any, lives: Lives, parameters: Floats) -> float:
    def survival(times: Floats) -> Floats:
        return np.where(times > 0, family.log_sf(np.maximum(times, 1e-300), *parameters), 0)

    seen, running = lives.lower == lives.upper, np.isinf(lives.upper)
    terms = survival(lives.lower)
    terms[seen] = family.log_df(lives.lower[seen], *parameters)
    between = ~seen & ~running
    terms[between] += np.log(-np.expm1(survival(lives.upper[between]) - terms[between]))
    return math.fsum(lives.number * (terms - survival(lives.entry)))


def _polished(family: Any, model: Any, lives: Lives, held: Mapping[str, float]) -> Floats:
    """Newton's steps, since its search stops at the fifth digit where the likelihood is flat."""
    best = np.array(model.params, dtype=float)
    free = np.flatnonzero([name not in held for name in model.parameter_names])
    covariance = np.asarray(model.hess_inv)[np.ix_(free, free)]
    for _ in range(4):
        steps = 1e-5 * np.sqrt(np.diag(covariance))
        nudges = np.eye(len(best))[free] * steps[:, None]
        rises = [
            _log_likelihood(family, lives, best + n) - _log_likelihood(family, lives, best - n)
            for n in nudges
        ]
        trial = best.copy()
        trial[free] += covariance @ (np.array(rises) / (2 * steps))
        if (
            not _log_likelihood(family, lives, trial)
            >= _log_likelihood(family, lives, best) - 1e-11
        ):
            break
        best = trial
    return best


def fit(lives: Lives, name: str, fixed: Mapping[str, float], confidence: float) -> Fit:
    """By maximum likelihood, with Wald limits."""
    family, names = DISTRIBUTIONS[name]
    if (instant := lives.upper == 0).any():  # SurPyval wants times above 0
        least = 1e-12 * np.min(lives.upper[~instant], initial=np.max(lives.lower) or 1.0)
        lives = lives._replace(
            lower=np.where(instant, least, lives.lower), upper=np.where(instant, least, lives.upper)
        )
    held = {names[key][0]: 1 / value if names[key][1] else value for key, value in fixed.items()}
    with _guarded():
        model = family.fit(**_arguments(lives, True), fixed=held or None)
        if model.maximum != "verified":
            raise NoFit("the likelihood has no clear maximum")
        best = _polished(family, model, lives, held)
        model = family.fit(**_arguments(lives, True), fixed=held or None, init=best)
        theirs = dict(zip(model.parameter_names, map(float, model.params), strict=True))
        parameters = {
            key: 1 / theirs[own] if turned else theirs[own] for key, (own, turned) in names.items()
        }
        ends = {
            key: np.ravel(model.param_cb(names[key][0], 1 - confidence, method="wald"))
            for key in names
            if key not in fixed
        }
        ends = {key: 1 / each if names[key][1] else each for key, each in ends.items()}
        ends["b10"] = np.ravel(model.quantile_cb(0.1, 1 - confidence))
        shares = 1 / (1 + np.exp(-np.linspace(-12, 6, 120)))
        curve = list(zip(np.ravel(model.qf(shares)).tolist(), shares.tolist(), strict=True))
        likelihood, mean, b10 = (
            float(np.ravel(each)[0]) for each in (model.log_likelihood, model.mean(), model.qf(0.1))
        )
    if not np.isfinite([likelihood, *parameters.values()]).all():
        raise NoFit("the likelihood has no clear maximum")
    limits = {key: (float(each.min()), float(each.max())) for key, each in ends.items()}
    return Fit(
        name,
        parameters,
        limits,
        likelihood,
        2 * (len(names) - len(fixed) - likelihood),
        mean,
        b10,
        lives.failures,
        curve,
    )


def observed_shares(lives: Lives) -> list[tuple[float, float]]:
    """The share failed by each time, assuming no distribution: the middle of each step."""
    intervals = bool(((lives.upper > lives.lower) & (lives.upper < math.inf)).any())
    with _guarded():
        if intervals:
            model = surpyval.Turnbull.fit(
                **_arguments(lives, True), turnbull_estimator="Kaplan-Meier"
            )
        else:
            model = surpyval.KaplanMeier.fit(**_arguments(lives, True))
        times = np.unique(lives.upper[lives.upper < math.inf])
        shares = np.ravel(model.ff(times))
    shares = shares if intervals else (shares + np.append(0, shares[:-1])) / 2
    return [(t, p) for t, p in zip(times.tolist(), shares.tolist(), strict=True) if 0 < p < 1]


def _events(record: Recurrences) -> dict[str, Any]:
    rows = [(age, unit, 0) for unit, own in enumerate(record.ages) for age in own.tolist()]
    rows += [
        (end, unit, 1)
        for unit, end in enumerate(record.ends)
        if end > 0 and not record.ended_at_failure[unit]
    ]
    return dict(zip("xic", map(np.array, zip(*rows, strict=True)), strict=True))


def mean_cumulative(record: Recurrences, confidence: float) -> list[tuple[float, ...]]:
    """Each age of failure, with the mean failures of a unit by then, and their limits."""
    ages = np.unique(np.concatenate(record.ages))
    with _guarded():
        model = recurrent.NonParametricCounting.fit(**_events(record))
        ends = np.reshape(model.mcf_cb(ages, alpha_ci=1 - confidence), (-1, 2))
        columns = ages, model.mcf(ages), ends.min(axis=1), ends.max(axis=1)
    return list(zip(*(np.ravel(each).tolist() for each in columns), strict=True))


def growth(record: Recurrences, confidence: float) -> dict[str, float]:
    """Crow-AMSAA: a unit has (age / scale) ^ shape failures by an age."""
    with _guarded():
        model = recurrent.CrowAMSAA.fit(**_events(record))
        scale, shape = map(float, model.params)
        low, high = np.sort(np.ravel(model.param_cb("beta", alpha_ci=1 - confidence))).tolist()
        end = max(record.ends)
        present = end / (shape * (end / scale) ** shape)
    return {
        "shape": shape,
        "shape_low": low,
        "shape_high": high,
        "scale": scale,
        "present_mtbf": present,
    }
