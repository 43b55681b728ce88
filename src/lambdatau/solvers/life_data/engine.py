"""The one module that uses SurPyval, which is slow to import."""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import surpyval

from lambdatau.model.arrays import Floats
from lambdatau.solvers.life_data.data import Lives, NoFit, Recurrences

_WEIBULL = {"shape": ("beta", False), "scale": ("alpha", False)}
# SurPyval's name for each family and for each of its parameters, and whether that is a reciprocal.
_NAMES: dict[str, tuple[str, dict[str, tuple[str, bool]]]] = {
    "weibull": ("Weibull", _WEIBULL),
    "exponential": ("Exponential", {"scale": ("failure_rate", True)}),
    "lognormal": ("LogNormal", {"mu": ("mu", False), "sigma": ("sigma", False)}),
    "normal": ("Normal", {"mean": ("mu", False), "sd": ("sigma", False)}),
    "gamma": ("Gamma", {"shape": ("alpha", False), "scale": ("beta", True)}),
}


@contextmanager
def _guarded() -> Iterator[None]:
    """Results are checked here, so its warnings would only be noise."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            yield
        except (ValueError, ArithmeticError, RuntimeError, IndexError):
            raise NoFit("the likelihood has no clear maximum") from None


def _arguments(lives: Lives) -> dict[str, Any]:
    if (instant := lives.upper == 0).any():  # SurPyval wants times above 0
        least = 1e-12 * np.min(lives.upper[~instant], initial=np.max(lives.lower) or 1.0)
        lives = lives._replace(
            lower=np.where(instant, least, lives.lower), upper=np.where(instant, least, lives.upper)
        )
    right = np.isinf(lives.upper)
    left = (lives.lower == 0) & (lives.upper > 0) & ~right
    flags = np.select([right, left, lives.upper > lives.lower], [1, -1, 2], 0)
    first, second = (
        np.where(left, lives.upper, lives.lower),
        np.where(right, lives.lower, lives.upper),
    )
    times = np.column_stack([first, second]) if (flags == 2).any() else first
    late = {"tl": np.where(lives.entry > 0, lives.entry, -math.inf)} if lives.entry.any() else {}
    return {"x": times, "c": flags, "n": lives.number.astype(int), **late}


def estimate(
    name: str, lives: Lives, fixed: Mapping[str, float], covariates: Mapping[str, Floats]
) -> dict[str, float]:
    """The parameters of greatest likelihood, to about five digits."""
    theirs, names = _NAMES.get(name, _NAMES["weibull"])
    held = {names[k][0]: 1 / v if names[k][1] else v for k, v in fixed.items() if k in names}
    family, given, further = getattr(surpyval, theirs), _arguments(lives), {}
    with _guarded():
        if name == "mixed-weibull":
            return _mixture(given)
        if covariates:
            sizes = np.array([np.abs(each).max() or 1 for each in covariates.values()])
            levels = np.column_stack([*covariates.values()]) / sizes
            held |= {
                f"coef_{i}": -fixed[key] * sizes[i]
                for i, key in enumerate(covariates)
                if key in fixed
            }
            model = getattr(surpyval, f"{theirs}AFT").fit(**given, Z=levels, fixed=held or None)
            further = dict(zip(covariates, -model.params[len(names) :] / sizes, strict=True))
        else:
            limited, shifted = name == "limited-weibull", name == "shifted-weibull"
            model = family.fit(**given, fixed=held or None, lfp=limited, offset=shifted)
            if model.maximum != "verified":
                raise NoFit("the likelihood has no clear maximum")
            further = (
                {"fraction": model.lfp_p} if limited else {"shift": model.gamma} if shifted else {}
            )
        values = dict(zip(family.parameter_names, model.params, strict=False))
        found = {
            key: 1 / values[own] if turned else values[own] for key, (own, turned) in names.items()
        }
    return {key: float(value) for key, value in (found | further).items()}


def _mixture(given: Mapping[str, Any]) -> dict[str, float]:
    model = surpyval.MixtureModel.fit(**given, dist=surpyval.Weibull, m=2)
    first, second = np.argsort(model.params[:, 0])
    values = *model.params[first, ::-1], *model.params[second, ::-1], model.w[first]
    names = "shape_1", "scale_1", "shape_2", "scale_2", "fraction"
    return dict(zip(names, map(float, values), strict=True))


def survival_steps(lives: Lives, confidence: float) -> list[tuple[Any, ...]]:
    """Each time of failure, the number at risk and failing, and the reliability with its limits.

    It assumes no distribution: Kaplan and Meier's estimate, or for intervals Turnbull's, which
    has no counts or limits.
    """
    times = np.unique(lives.upper[lives.upper < math.inf])
    with _guarded():
        if lives.has_intervals:
            model = surpyval.Turnbull.fit(**_arguments(lives), turnbull_estimator="Kaplan-Meier")
            values = np.ravel(model.sf(times)).tolist()
            return [
                (t, None, None, r, None, None) for t, r in zip(times.tolist(), values, strict=True)
            ]
        model = surpyval.KaplanMeier.fit(**_arguments(lives))
        steps = np.asarray(model.d) > 0
        ends = np.reshape(model.cb(model.x[steps], on="sf", alpha_ci=1 - confidence), (-1, 2))
        ends[model.R[steps] == 0] = math.nan  # Greenwood's formula has no value there
        columns = (
            times,
            model.r[steps].astype(int),
            model.d[steps].astype(int),
            model.R[steps],
            *ends.T,
        )
    return list(zip(*(each.tolist() for each in columns), strict=True))


def log_rank(groups: Sequence[Lives]) -> tuple[float, float]:
    """The statistic and its chance, if all groups have one distribution. It takes no intervals."""
    lives = Lives(*map(np.concatenate, zip(*groups, strict=True)))
    labels = np.repeat(np.arange(len(groups)), [len(each.number) for each in groups])
    with _guarded():
        result = surpyval.logrank(**_arguments(lives), Z=labels)
    return float(result.statistic), float(result.p_value)


def _events(record: Recurrences) -> dict[str, Any]:
    rows = [(age, unit, 0) for unit, own in enumerate(record.ages) for age in own.tolist()]
    rows += [
        (end, unit, 1)
        for unit, end in enumerate(record.ends)
        if end > 0 and not record.ended_at_failure[unit]
    ]
    return dict(zip("xic", map(np.array, zip(*rows, strict=True)), strict=True))


def mean_cumulative_limits(record: Recurrences, ages: Floats, confidence: float) -> Floats:
    """A row of low limits and one of high, from how much the units differ."""
    from surpyval import recurrent

    with _guarded():
        model = recurrent.NonParametricCounting.fit(**_events(record))
        return np.sort(np.reshape(model.mcf_cb(ages, alpha_ci=1 - confidence), (-1, 2))).T
