"""The figures that are asked of each fit, and the warnings that go with them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from lambdatau.analyses.life_data.results import Estimated, FitResult, ForecastResult, RankedFits
from lambdatau.errors import Assumption, Problem
from lambdatau.model.number_format import shown
from lambdatau.solvers.field_data.statistics import LEVEL, Estimate
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.goodness import FitTest, test_of_fit
from lambdatau.solvers.life_data.predictions import forecast
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.request import LifeRequest

_FAR = 2  # times the greatest age that was seen


def estimated(
    estimate: Estimate, *, time: float | None = None, percent: float | None = None
) -> Estimated:
    return Estimated(time=time, percent=percent, value=estimate.value, limits=estimate[1:])


def ranked_fits(ranking: Ranking, request: LifeRequest) -> RankedFits:
    return RankedFits(
        fits=[_fit_result(fit, request) for fit in ranking.fits],
        not_fitted=ranking.not_fitted,
        failures=ranking.lives.failures,
        lives=ranking.lives.size,
        _lives=ranking.lives,
    )


def _fit_result(fit: Fit, request: LifeRequest) -> FitResult:
    forecasts = (forecast(fit, time) for time in request.forecast)
    return FitResult(
        distribution=fit.distribution,
        parameters=fit.parameters,
        limits={**fit.parameter_limits, "b10": fit.b10[1:], "mean": fit.mean[1:]},
        limits_method=fit.limits.method,
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        mean=fit.mean.value,
        b10=fit.b10.value,
        failures=fit.failures,
        test_of_fit=test_of_fit(fit) if fit.failures else None,
        reliability=[estimated(fit.reliability(time), time=time) for time in request.at],
        b_lives=[estimated(fit.b_life(each), percent=each) for each in request.b_lives],
        forecast=[
            ForecastResult(
                **vars(estimated(f.expected, time=f.time)),
                survivors=f.survivors,
                count=(f.fewest, f.most),
            )
            for f in forecasts
        ],
        _fit=fit,
    )


def fit_cautions(result: FitResult, *, alone: bool) -> Iterator[Problem]:
    """For the fit that the reader will use. It is `alone` if no other was tried."""
    fit, lives = result._fit, result._fit.at_reference
    yield from rejection(fit, result.test_of_fit, alone=alone)
    running = lives.lower[lives.upper == math.inf]
    ages = {f"the reliability at {each.time:g}": each.time or 0 for each in result.reliability}
    ages |= {"B10": result.b10, **{f"B{each.percent:g}": each.value for each in result.b_lives}}
    ages |= {
        f"the forecast for {f.time:g}": f.time + running.max()
        for f in result.forecast
        if f.survivors
    }
    ages["the mean"] = result.mean
    yield from beyond_the_data(fit, ages)
    if negative := [name for name, age in ages.items() if age < 0]:
        message = f"the normal fit puts {_listed(negative)} below 0"
        yield Assumption(message, "Use another distribution for early failures.")
    shares = {f"B{each.percent:g}": (each.percent or 0) / 100 for each in result.b_lives}
    shares |= {f"the reliability at {r.time:g}": 1 - r.value for r in result.reliability if r.time}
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
