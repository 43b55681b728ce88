"""Compares groups of lives, and takes competing failure modes apart. Each adds to a result."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

from scipy.special import chdtrc

from lambdatau.analyses.life_data.fits import estimated, fit_cautions, ranked_fits
from lambdatau.analyses.life_data.results import (
    GroupRate,
    GroupTest,
    LifeResult,
    ModesTogether,
    RankedFits,
)
from lambdatau.errors import Assumption, Problem
from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data.statistics import LEVEL, mean_up_time, units_alike
from lambdatau.solvers.life_data import engine
from lambdatau.solvers.life_data.data import Lives, NoFit, Recurrences
from lambdatau.solvers.life_data.predictions import CompetingModes
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.recurrence import laplace_trend
from lambdatau.solvers.life_data.request import LifeRequest

MOST_FITTED_IN_FULL = 6  # with more, each has only the distribution that suits the whole


def _rankings(
    parts: Mapping[str, Lives],
    whole: Ranking,
    names: Sequence[str],
    request: LifeRequest,
    covariates: Mapping[str, Floats] | None = None,
) -> dict[str, Ranking]:
    if len(parts) > MOST_FITTED_IN_FULL and whole.fits:
        names = [whole.fits[0].distribution]
    request = request._replace(distributions=names)
    return {name: Ranking(own, names, request, covariates) for name, own in parts.items()}


def _parts(
    kind: str, rankings: Mapping[str, Ranking], request: LifeRequest, compared: str = ""
) -> tuple[list[RankedFits], list[Problem]]:
    """Each is `compared` by that distribution if it has that fit, and else by its best."""
    parts, warnings = [], []
    for name, ranking in rankings.items():
        part = ranked_fits(ranking, request)
        fit = min(part.fits, key=lambda each: each.distribution != compared, default=None)
        parts.append(part._with(**{kind: name}, _compared=fit))
        cautions = [*ranking.warnings, *(fit_cautions(fit, alone=True) if fit else ())]
        warnings += [Problem(f"for {name}, {each.message}", each.remedy) for each in cautions]
    return parts, warnings


def with_groups(
    result: LifeResult,
    groups: Mapping[str, Lives],
    whole: Ranking,
    names: Sequence[str],
    request: LifeRequest,
) -> LifeResult:
    rankings = _rankings(groups, whole, names, request)
    failing = [each for each in rankings.values() if each.lives.failures]
    shared = {}  # each distribution that all can be fitted with, and their fits
    for fit in whole.fits:
        own = [found for each in failing if (found := each.fit_of(fit.distribution))]
        if own and len(own) == len(failing) and not math.isnan(sum(f.aic for f in own)):
            shared[fit] = own
    best = min(shared, key=lambda fit: sum(each.aic for each in shared[fit]), default=None)
    tests = []
    if len(groups) > 1 and whole.lives.failures and not whole.lives.has_intervals:
        with suppress(NoFit):
            statistic, chance = engine.log_rank([each.lives for each in rankings.values()])
            tests.append(GroupTest("log-rank", chance, statistic))
    if best and len(groups) > 1:
        # A group with no failures has a greatest likelihood of 1, which adds nothing here.
        statistic = max(2 * (sum(f.log_likelihood for f in shared[best]) - best.log_likelihood), 0)
        chance = float(chdtrc(len(best.free) * (len(groups) - 1), statistic))
        tests.append(GroupTest(f"likelihood ratio, {best.distribution}", chance, statistic))
    parts, warnings = _parts("group", rankings, request, best.distribution if best else "")
    if tests and (least := min(each.p_value for each in tests)) < LEVEL / len(tests):
        remedy = "Use each group's own fit. The fit of all rows together describes none of them."
        warnings.append(Assumption(f"the groups differ (p = {least:.2g})", remedy))
    return result._with(groups=parts, group_tests=tests, _warnings=[*result._warnings, *warnings])


def with_modes(
    result: LifeResult,
    whole: Ranking,
    names: Sequence[str],
    request: LifeRequest,
    covariates: Mapping[str, Floats],
) -> LifeResult:
    names = [name for name in names if name != "mixed-weibull"] or ["weibull"]
    request, together = request._replace(forecast=()), None
    rankings = _rankings(result._data.modes, whole, names, request, covariates)
    parts, warnings = _parts("mode", rankings, request)
    if all(each.fits for each in rankings.values()):
        item = CompetingModes([each.fits[0] for each in rankings.values()])
        percents = dict.fromkeys((10, *request.b_lives))
        together = ModesTogether(
            [estimated(item.reliability(time), time=time) for time in request.at],
            [estimated(item.b_life(percent), percent=percent) for percent in percents],
        )
    return result._with(
        modes=parts, modes_together=together, _warnings=[*result._warnings, *warnings]
    )


def with_group_rates(result: LifeResult, groups: Mapping[str, Recurrences]) -> LifeResult:
    """For groups of repairable units."""
    rates, warnings = [], [*result._warnings]
    for name, each in groups.items():
        count, time = sum(map(len, each.ages)), math.fsum(each.ends)
        mtbf = mean_up_time(time, count, result.confidence)
        rates.append(GroupRate(name, len(each.ends), count, time, *mtbf, *laplace_trend(each)))
    chance = units_alike([each.failures for each in rates], [each.time for each in rates])
    if chance < LEVEL:
        message = f"the groups do not fail at one rate (p = {chance:.2g})"
        warnings.append(Assumption(message, "Use each group's own MTBF."))
    return result._with(
        groups=rates, group_tests=[GroupTest("one rate", chance)], _warnings=warnings
    )
