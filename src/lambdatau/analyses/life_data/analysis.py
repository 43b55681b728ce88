"""Works out all that is asked of a table of lives, or of the uptimes in a set of records."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from lambdatau.analyses.life_data.comparisons import with_group_rates, with_groups, with_modes
from lambdatau.analyses.life_data.fits import fit_cautions, ranked_fits
from lambdatau.analyses.life_data.results import (
    DemonstrationResult,
    LifeResult,
    MeanCumulativeStep,
    NewTest,
    StressLevel,
    SurvivalStep,
)
from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.solvers.field_data.statistics import LEVEL, Trend
from lambdatau.solvers.life_data import engine, recurrence
from lambdatau.solvers.life_data.data import LifeData, Lives, NoFit, Recurrences, Stress
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.predictions import Demonstration
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.request import COEFFICIENTS, LifeRequest, Target

_TEST_SIZES = 1, 2, 5, 10, 20, 50, 100


def analyse_lives(life: LifeData, request: LifeRequest, *, brief: bool = False) -> LifeResult:
    """If `brief`, the Kaplan-Meier estimate is left out."""
    names, given = request.names(life), life.given
    lives = given.lives() if isinstance(given, Recurrences) else given
    use = {
        each.role: request.use.get(each.role, float(each.values.min())) for each in life.stresses
    }
    warnings = [
        w for each in life.stresses for w in _stress_cautions(each, use[each.role], lives, request)
    ]
    covariates = {
        COEFFICIENTS[each.role]: each.covariate(each.values)
        - each.covariate(np.array(use[each.role]))
        for each in life.stresses
    }
    ranking = Ranking(lives, names, request, covariates)
    ranked = ranked_fits(ranking, request)
    warnings += ranking.warnings
    if ranked.fits:
        warnings += fit_cautions(ranked.fits[0], alone=len(ranked.fits) == 1)
    if request.demonstrate and "shape" not in request.fixed:
        remedy = "If the items wear out, give their Weibull shape, as with --fix shape=2."
        warnings.append(Assumption("the demonstration assumes a constant failure rate", remedy))
    of_lives = {name: each for name, each in life.groups.items() if isinstance(each, Lives)}
    of_units = {name: each for name, each in life.groups.items() if isinstance(each, Recurrences)}
    if of_lives and covariates:
        message = "in an accelerated test, the groups are not fitted apart"
        warnings.append(Assumption(message, "Fit one at a time, with --where."))
    result = LifeResult(
        **vars(ranked),
        confidence=request.confidence,
        demonstrations=[
            _demonstration(text, ranking.lives, request) for text in request.demonstrate
        ]
        or None,
        _data=life,
        _warnings=warnings,
    )
    if isinstance(given, Recurrences):
        result = _with_recurrences(result, given)
    if life.stresses and ranking.fits:
        result = result._with(use=use, levels=[*_levels(life, lives, ranking.fits[0], use)])
    elif ranking.lives.failures and ranking.fits and not brief:
        with suppress(NoFit):
            steps = engine.survival_steps(most_lives(result), request.confidence)
            result = result._with(kaplan_meier=[SurvivalStep(*step) for step in steps])
    if of_units:
        result = with_group_rates(result, of_units)
    elif of_lives and not covariates:
        result = with_groups(result, of_lives, ranking, names, request)
    return with_modes(result, ranking, names, request, covariates) if life.modes else result


def most_lives(result: LifeResult) -> Lives:
    """Those of the fit that uses most, since some leave out lives of length 0."""
    return max((each._fit.lives for each in result.fits), key=lambda each: each.size)


def _stress_cautions(
    stress: Stress, use: float, lives: Lives, request: LifeRequest
) -> Iterator[Problem]:
    failing = np.unique(stress.values[lives.upper < math.inf])
    if len(failing) < 2 and COEFFICIENTS[stress.role] not in request.fixed:
        message = f"there are failures at fewer than two levels of '{stress.heading}'"
        remedy = f"If the law is known, give it with --fix {COEFFICIENTS[stress.role]}=VALUE."
        raise InputError(Problem(message, remedy))
    level = f"{use:g} {stress.scale}".strip()
    if stress.role not in request.use:
        message = f"the figures are for a {stress.role} of {level}, the lowest in the table"
        yield Assumption(message, f"For another, give --use {stress.role}=VALUE.")
    if len(failing) and not failing[0] <= use <= failing[-1]:
        law = "Arrhenius's law" if stress.scale else "the inverse power law"
        message = (
            f"{level} lies outside the levels at which anything failed, "
            f"{failing[0]:g} to {failing[-1]:g}"
        )
        yield Assumption(
            message, f"The figures rest on {law}, and on the same kind of failure, holding there."
        )


def _levels(
    life: LifeData, lives: Lives, fit: Fit, use: Mapping[str, float]
) -> Iterator[StressLevel]:
    stresses = np.column_stack([each.values for each in life.stresses])
    levels, index = np.unique(stresses, axis=0, return_inverse=True)
    logs = sum(
        fit.parameters[COEFFICIENTS[each.role]]
        * (each.covariate(np.array(use[each.role])) - each.covariate(own))
        for each, own in zip(life.stresses, levels.T, strict=True)
    )
    for number, (level, factor) in enumerate(
        zip(levels.tolist(), np.exp(logs).tolist(), strict=True)
    ):
        own = lives.where(index.ravel() == number)
        yield StressLevel(
            **dict(zip(use, level, strict=True)),
            lives=own.size,
            failures=own.failures,
            acceleration_factor=factor,
            b10=fit.b10.value / factor,
        )


def _demonstration(text: str, lives: Lives, request: LifeRequest) -> DemonstrationResult:
    shape = request.fixed.get("shape", 1.0)
    test = Demonstration(Target.parse(text), lives, shape, request.confidence)
    sizes = sorted({*_TEST_SIZES, max(lives.size, 1)})
    plans = [NewTest(units, [test.new_test(units, n) for n in range(4)]) for units in sizes]
    return DemonstrationResult(text, shape, test.is_shown, test.further_time(), plans)


def _with_recurrences(result: LifeResult, record: Recurrences) -> LifeResult:
    trend, warnings = Trend(*recurrence.laplace_trend(record)), list[Problem]()
    if trend.p_value < LEVEL:
        message = (
            f"failures grow {'commoner' if trend.laplace > 0 else 'rarer'} with age (p = "
            f"{trend.p_value:.2g})"
        )
        warnings.append(
            Assumption(message, "A constant rate, and any life distribution, is wrong for them.")
        )
    if any(map(len, record.ages)):
        try:
            steps = recurrence.mean_cumulative(record, result.confidence)
            result = result._with(mean_cumulative=[MeanCumulativeStep(*step) for step in steps])
            growth, exact = recurrence.growth(record, result.confidence)
            result = result._with(crow_amsaa=growth, _exact_growth=exact)
        except NoFit as reason:
            warnings.append(
                Problem(f"no growth model fits: {reason}", "More failures may be needed.")
            )
    return result._with(trend=trend, _warnings=[*warnings, *result._warnings])
