"""Fits and ranks life distributions, and looks for a trend in repeated failures."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from statistics import NormalDist

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.life import engine
from lambdatau.life.data import Fit, Lives, Recurrences
from lambdatau.model.exhibits import Cell, Exhibit, Note, Scatter, Table, records, shown
from lambdatau.records.statistics import LEVEL, trend
from lambdatau.records.wording import counted

_SHARES_MARKED = 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999
_MOST_PLOTTED = 400


class LifeAnalysis:
    def __init__(
        self,
        given: Lives | Recurrences,
        names: Sequence[str],
        fixed: Mapping[str, float],
        confidence: float,
    ) -> None:
        self.exhibits: list[Exhibit] = []
        self.warnings: list[Problem] = []
        self.data: dict[str, object] = {"confidence": confidence}
        self._confidence, self._limits = confidence, f"{100 * confidence:g} %"
        names = _checked(names, fixed, confidence)
        if isinstance(given, Recurrences):
            self._recurrences(given)
            given = given.lives()
        self._fits(given, names, fixed)

    def _fitted(
        self, lives: Lives, names: Sequence[str], fixed: Mapping[str, float]
    ) -> tuple[list[Fit], dict[str, str]]:
        """The fits, the best first; and why each other distribution has none."""
        lasting, fits, failed = lives.where(lives.upper > 0), [], {}
        if not lives.failures or not len(lasting.number):
            why = "every life has length 0" if lives.failures else "nothing has failed"
            remedy = "A fit needs a failure, and some time survived. Check the times and events."
            self.warnings.append(Problem(f"no distribution can be fitted: {why}", remedy))
            return [], dict.fromkeys(names, why)
        for name in names:
            own = lives if name in engine.TAKE_ZERO else lasting
            try:
                if not own.failures:
                    raise engine.NoFit("every failure is at 0")
                fits.append(engine.fit(own, name, fixed, self._confidence))
            except engine.NoFit as reason:
                failed[name] = str(reason)
                fixable = own.failures and len(engine.DISTRIBUTIONS[name][1]) - len(fixed) > 1
                remedy = "Try fixing a parameter." if fixable else "More failures are needed."
                self.warnings.append(
                    Problem(f"the {name} distribution does not fit: {reason}", remedy)
                )
        if short := [fit.distribution for fit in fits if fit.failures < lives.failures]:
            instant = counted(lives.failures - lasting.failures, "life", "lives")
            message = f"the fit of {', '.join(short)} leaves out {instant} of length 0"
            remedy = (
                "That is optimistic; the exponential and the normal count them, except in the "
                "ranking. Failures that come together suggest a common cause."
            )
            self.warnings.append(Problem(message, remedy))
            fits = [self._comparable(fit, lasting, fixed) for fit in fits]
        return sorted(fits, key=lambda fit: (math.isnan(fit.aic), fit.aic)), failed

    def _comparable(self, fit: Fit, lives: Lives, fixed: Mapping[str, float]) -> Fit:
        """Likelihoods can be ranked only if they are of the same lives."""
        if fit.failures == lives.failures:
            return fit
        try:
            other = engine.fit(lives, fit.distribution, fixed, self._confidence)
        except engine.NoFit:
            return fit._replace(log_likelihood=math.nan, aic=math.nan)
        return fit._replace(log_likelihood=other.log_likelihood, aic=other.aic)

    def _fits(self, lives: Lives, names: Sequence[str], fixed: Mapping[str, float]) -> None:
        unwatched = (lives.lower <= lives.entry) & (lives.upper == math.inf)
        if idle := int(lives.number[unwatched].sum()):
            message = f"{counted(idle, 'censored life was', 'censored lives were')} never watched"
            self.warnings.append(Problem(message, "That tells nothing, and is left out."))
        lives = lives.where(~unwatched)
        fits, failed = self._fitted(lives, names, fixed)
        self.fits, failures = fits, counted(lives.failures, "failure")
        if fits and lives.failures < 10:
            message = f"with {failures}, the limits and the ranking are rough"
            self.warnings.append(Problem(message, "They rest on large-sample theory."))
        ranking: list[tuple[Cell, ...]] = [
            (f.distribution, f.log_likelihood, f.aic - fits[0].aic, f.mean, f.b10, *f.limits["b10"])
            for f in fits
        ]
        values: list[tuple[Cell, ...]] = [
            (f"{f.distribution} {key}", value, *f.limits.get(key, (None, None)))
            for f in fits
            for key, value in f.parameters.items()
        ]
        note = (
            f"Maximum likelihood; {self._limits} limits, "
            "approximate. AIC within 2 of the best is as good."
        )
        self.exhibits += [
            Note(f"{failures} among {counted(int(lives.number.sum()), 'life', 'lives')}."),
            Table(
                "Fits, the best first",
                (
                    "Distribution",
                    "Log-likelihood",
                    "AIC over best",
                    "Mean",
                    "B10",
                    "B10 low",
                    "B10 high",
                ),
                ranking,
                note,
            ),
            Table(
                "Parameters",
                ("Parameter", "Value", "Low", "High"),
                values,
            ),
        ]
        with suppress(engine.NoFit):
            shares = engine.observed_shares(lives) if fits else []
            points = [point for point in shares if point[0] > 0]
            self.exhibits += [
                _probability_plot(fit, points[:: len(points) // _MOST_PLOTTED + 1])
                for fit in fits
                if points
            ]
        keys = "distribution", "parameters", "limits", "log_likelihood", "aic", "mean", "b10"
        self.data |= {
            "fits": [{key: getattr(fit, key) for key in (*keys, "failures")} for fit in fits],
            "not_fitted": failed,
        }
        self.data |= {"failures": lives.failures, "lives": int(lives.number.sum())}

    def _recurrences(self, record: Recurrences) -> None:
        # A record that stops at a failure says nothing by that last one.
        statistic, chance = trend(
            [
                own[: len(own) - cut]
                for own, cut in zip(record.ages, record.ended_at_failure, strict=True)
            ],
            record.ends,
        )
        self.data["trend"] = {"laplace": statistic, "p_value": chance}
        if chance < LEVEL:
            message = (
                f"failures grow {'commoner' if statistic > 0 else 'rarer'} "
                f"with age (p = {chance:.2g})"
            )
            self.warnings.append(
                Problem(message, "A constant rate, and any life distribution, is wrong for them.")
            )
        self.exhibits.append(
            Note(
                f"Laplace's trend test: U = {shown(statistic, 3)}, p = {shown(chance, 2)}.",
                chance < LEVEL,
            )
        )
        if not any(map(len, record.ages)):
            return
        try:
            steps = engine.mean_cumulative(record, self._confidence)
            mean = Table(
                "Mean cumulative failures",
                ("Age", "Mean", "Low", "High"),
                steps,
                f"For one unit; {self._limits} limits, approximate.",
                0,
                True,
            )
            self.data["mean_cumulative"] = records(mean, "age", "mean", "low", "high")
            self.exhibits += [_steps(steps, max(record.ends), self._limits), mean]
            self.data["crow_amsaa"] = growth = engine.growth(record, self._confidence)
            note = f"A shape below 1 is growth in reliability; {self._limits} limits, approximate."
            self.exhibits.append(
                Table(
                    "Crow-AMSAA",
                    ("Shape", "Low", "High", "Scale", "Present MTBF"),
                    [list(growth.values())],
                    note,
                )
            )
        except engine.NoFit as reason:
            self.warnings.append(
                Problem(f"no growth model fits: {reason}", "More failures may be needed.")
            )


def _checked(names: Sequence[str], fixed: Mapping[str, float], confidence: float) -> list[str]:
    known, names = engine.DISTRIBUTIONS, [name.lower() for name in names]
    problems = [
        Problem(
            f"there is no distribution '{n}'", did_you_mean(n, known, f"Use {', '.join(known)}.")
        )
        for n in names
        if n not in known
    ]
    chosen = [
        n for n in dict.fromkeys(names or known) if n in known and fixed.keys() < known[n][1].keys()
    ]
    if not problems and len(chosen) < (len(set(names)) or 1):
        listed = "; ".join(f"{name}: {', '.join(keys)}" for name, (_, keys) in known.items())
        problems.append(
            Problem(f"{', '.join(fixed)} cannot be fixed here", f"Leave one free, of {listed}.")
        )
    problems += [
        Problem(f"{key} is fixed at {value}", "Give more than 0.")
        for key, value in fixed.items()
        if not math.isfinite(value) or (value <= 0 and key not in ("mu", "mean"))
    ]
    if not 0.5 <= confidence <= 0.9999:
        problems.append(Problem(f"the confidence is {confidence:g}", "Give 0.5 to 0.9999."))
    if problems:
        raise InputError(*problems)
    return chosen


def _steps(rows: Sequence[Sequence[float]], end: float, limits: str) -> Scatter:
    """The mean and its limits hold from each failure to the next."""

    def stairs(column: int) -> list[tuple[float, float, str]]:
        ages, heights = [0, *(row[0] for row in rows), end], [0, *(row[column] for row in rows)]
        return [(age, y, "") for i, y in enumerate(heights) for age in ages[i : i + 2]]

    gap = math.nan, math.nan, ""
    series = {"Mean": stairs(1), f"Mean: {limits} limits": [*stairs(2), gap, *stairs(3)]}
    note = "A constant rate climbs along a straight line."
    return Scatter("Mean cumulative failures", ("Age", "Failures of a unit"), series, note, "Mean")


def _probability_plot(fit: Fit, points: Sequence[tuple[float, float]]) -> Scatter:
    """On the paper that makes it straight; the gamma goes on Weibull paper."""

    def up(share: float) -> float:
        return (
            NormalDist().inv_cdf(share)
            if "normal" in fit.distribution
            else math.log(-math.log1p(-share))
        )

    low, high = points[0][0], points[-1][0]
    line = [(t, up(p), "") for t, p in fit.curve if low / 1.5 <= t <= high * 1.2]
    series = {"Observed": [(t, up(p), "") for t, p in points], fit.distribution: line}
    marks = [(up(share), f"{100 * share:g} %") for share in _SHARES_MARKED]
    return Scatter(
        f"Probability plot: {fit.distribution}",
        ("Time", "Failed"),
        series,
        "",
        fit.distribution,
        fit.distribution != "normal",
        marks,
    )
