"""The figures asked of a ranking of fits, as tables and as data."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from lambdatau.errors import Assumption, Problem
from lambdatau.model.exhibits import Cell, Exhibit, Note, Table, shown
from lambdatau.solvers.field_data.statistics import LEVEL, Estimate
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.goodness import FitTest, test_of_fit
from lambdatau.solvers.life_data.predictions import forecast
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.request import LifeRequest

_FAR = 2  # times the greatest age that was seen
_METHODS = {
    "chi-square": "chi-square limits",
    "conditional": "conditional limits, which hold with few failures",
    "likelihood ratio": "approximate limits, by the likelihood ratio",
}


def cells(values: Iterable[float]) -> list[Cell]:
    return [None if math.isnan(each) else each for each in values]


def estimate_data(estimate: Estimate, **keys: float) -> dict[str, object]:
    return {**keys, "value": estimate.value, "limits": [estimate.low, estimate.high]}


class FitResults:
    """One fit, with everything that is asked of it."""

    def __init__(self, fit: Fit, request: LifeRequest) -> None:
        self.fit, self.test = fit, test_of_fit(fit) if fit.failures else None
        self.reliability = {time: fit.reliability(time) for time in request.at}
        self.b_lives = {percent: fit.b_life(percent) for percent in request.b_lives}
        self.forecasts = [forecast(fit, time) for time in request.forecast]

    def data(self) -> dict[str, Any]:
        fit = self.fit
        return {
            "distribution": fit.distribution,
            "parameters": fit.parameters,
            "limits": {**fit.parameter_limits, "b10": fit.b10[1:], "mean": fit.mean[1:]},
            "limits_method": fit.limits.method,
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
            "mean": fit.mean.value,
            "b10": fit.b10.value,
            "failures": fit.failures,
            "test_of_fit": self.test and self.test._asdict(),
            "reliability": [
                estimate_data(each, time=time) for time, each in self.reliability.items()
            ],
            "b_lives": [
                estimate_data(each, percent=percent) for percent, each in self.b_lives.items()
            ],
            "forecast": [
                estimate_data(each.expected, time=each.time, survivors=each.survivors)
                | {"count": [each.fewest, each.most]}
                for each in self.forecasts
            ],
        }

    def cautions(self, *, alone: bool) -> Iterator[Problem]:
        """For the fit that the reader will use. It is `alone` if no other was tried."""
        fit, lives = self.fit, self.fit.at_reference
        yield from rejection(fit, self.test, alone=alone)
        running = lives.lower[lives.upper == math.inf]
        ages = {f"the reliability at {time:g}": time for time in self.reliability}
        ages |= {
            f"B{percent:g}": each.value for percent, each in {10: fit.b10, **self.b_lives}.items()
        }
        ages |= {
            f"the forecast for {f.time:g}": f.time + running.max()
            for f in self.forecasts
            if f.survivors
        }
        ages["the mean"] = fit.mean.value
        yield from beyond_the_data(fit, ages)
        if negative := [name for name, age in ages.items() if age < 0]:
            message = f"the normal fit puts {_listed(negative)} below 0"
            yield Assumption(message, "Use another distribution for early failures.")
        shares = {f"B{percent:g}": percent / 100 for percent in self.b_lives}
        shares |= {
            f"the reliability at {t:g}": 1 - each.value for t, each in self.reliability.items() if t
        }
        if early := [name for name, share in shares.items() if share < 0.1 / lives.size]:
            message = (
                f"{_listed(early)} {'concern' if early[1:] else 'concerns'} a share far smaller "
                f"than {counted(lives.size, 'life', 'lives')} can show"
            )
            yield Assumption(
                message, "It rests on the distribution's holding at ages where none has failed."
            )


def rejection(fit: Fit, test: FitTest | None, *, alone: bool) -> Iterator[Problem]:
    if test and test.p_value < LEVEL:
        name = fit.distribution
        subject = f"the {name} fit" if alone else f"even the best fit, the {name},"
        remedy = (
            "Look at its plot. Separate any groups or failure modes, or try another distribution."
        )
        yield Assumption(f"{subject} is rejected by its test (p = {test.p_value:.2g})", remedy)


def beyond_the_data(fit: Fit, ages: Mapping[str, float]) -> Iterator[Problem]:
    """`ages` has the name of each figure, and the age that it concerns."""
    longest = fit.at_reference.longest
    if far := [name for name, age in ages.items() if _FAR * longest < age < math.inf]:
        message = (
            f"for the {fit.distribution} fit, {_listed(far)} {'lie' if far[1:] else 'lies'} far "
            f"beyond the data, in which the greatest age is {shown(longest, 4)}"
        )
        remedy = "That far out, a figure and its limits rest on the choice of distribution alone."
        yield Assumption(message, remedy)


def _listed(names: Sequence[str]) -> str:
    names = [*names[:4], "others"] if names[5:] else names
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def ranking_data(ranking: Ranking, results: Sequence[FitResults]) -> dict[str, object]:
    return {
        "fits": [each.data() for each in results],
        "not_fitted": ranking.not_fitted,
        "failures": ranking.lives.failures,
        "lives": ranking.lives.size,
    }


def limits_note(fits: Sequence[Fit]) -> str:
    methods: dict[str, dict[str, None]] = {}
    for fit in fits:
        methods.setdefault(fit.limits.method, {})[fit.distribution] = None
    confidence = fits[0].confidence
    parts = (f"{_METHODS[method]} ({', '.join(names)})" for method, names in methods.items())
    sides = (
        f"Two-sided at {100 * confidence:g} %, "
        f"so each limit alone holds at {50 + 50 * confidence:g} %"
    )
    return f"{sides}: {'; '.join(parts)}."


def fit_tables(results: Sequence[FitResults], in_unit: str) -> list[Exhibit]:
    """`in_unit` follows each heading of a time, as ' (hours)'."""
    fits = [each.fit for each in results]
    ranking = [
        (f.distribution, *cells((f.log_likelihood, f.aic - fits[0].aic, *f.mean, *f.b10)))
        for f in fits
    ]
    parameters = [
        (f"{f.distribution} {key}", *cells((value, *f.parameter_limits.get(key, (math.nan,) * 2))))
        for f in fits
        for key, value in f.parameters.items()
    ]
    tests = [
        (
            each.fit.distribution,
            *each.test,
            "rejected" if each.test.p_value < LEVEL else "not rejected",
        )
        for each in results
        if each.test
    ]
    estimate = "Low", "High"
    tables: list[Exhibit] = [
        Table(
            "Fits, the best first",
            (
                "Distribution",
                "Log-likelihood",
                "AIC over best",
                f"Mean{in_unit}",
                "Mean low",
                "Mean high",
                f"B10{in_unit}",
                "B10 low",
                "B10 high",
            ),
            ranking,
            "Maximum likelihood. An AIC within 2 of the best is as good.",
        ),
        Table("Parameters", ("Parameter", "Value", *estimate), parameters, limits_note(fits)),
        Table(
            "Reliability",
            ("Distribution and age", "Reliability", *estimate),
            [
                (f"{r.fit.distribution} at {t:g}", *cells(each))
                for r in results
                for t, each in r.reliability.items()
            ],
            "The chance that a new item survives to that age.",
        ),
        Table(
            "B-lives",
            ("Distribution and share", f"Age{in_unit}", *estimate),
            [
                (f"{r.fit.distribution} B{p:g}", *cells(each))
                for r in results
                for p, each in r.b_lives.items()
            ],
            "The age by which that percentage have failed.",
        ),
        Table(
            "Forecast",
            (
                "Distribution and further time",
                "Survivors",
                "Expected failures",
                *estimate,
                "Fewest",
                "Most",
            ),
            [
                (
                    f"{r.fit.distribution} in {f.time:g}",
                    f.survivors,
                    *cells(f.expected),
                    f.fewest,
                    f.most,
                )
                for r in results
                for f in r.forecasts
            ],
            "Each survivor runs that much longer, and is not replaced. Low and High are limits on "
            "the expected number. The count itself should lie from Fewest to Most, "
            "which is approximate.",
        ),
        Table(
            "Tests of fit",
            ("Distribution", "Test", "Statistic", "p", "Verdict"),
            tests,
            "At 5 %, allowing for the parameters being estimated; p is approximate.",
        ),
    ]
    if not tests and fits[0].failures:
        tables.append(
            Note("There are too few failures, or too few distinct times, for a test of fit.")
        )
    return tables
