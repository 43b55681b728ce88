"""Compares groups of lives, and takes competing failure modes apart."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from scipy.special import chdtrc

from lambdatau.errors import Assumption, Problem
from lambdatau.model.arrays import Floats
from lambdatau.model.exhibits import Cell, Exhibit, Note, Table, records, shown
from lambdatau.solvers.field_data.statistics import LEVEL, mean_up_time, units_alike
from lambdatau.solvers.life_data import engine, plots
from lambdatau.solvers.life_data.data import Lives, NoFit, Recurrences
from lambdatau.solvers.life_data.fit_results import (
    FitResults,
    cells,
    estimate_data,
    limits_note,
    ranking_data,
)
from lambdatau.solvers.life_data.predictions import CompetingModes
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.recurrence import laplace_trend
from lambdatau.solvers.life_data.request import LifeRequest

_MOST_FITTED_IN_FULL = 6  # with more, each has only the distribution that suits the whole


class GroupComparison(NamedTuple):
    exhibits: list[Exhibit]
    data: dict[str, object]
    warnings: list[Problem]


class _Parts:
    """The groups or the modes, each fitted by itself."""

    def __init__(
        self,
        kind: str,
        parts: Mapping[str, Lives],
        whole: Ranking,
        names: Sequence[str],
        request: LifeRequest,
        covariates: Mapping[str, Floats] | None = None,
    ) -> None:
        if len(parts) > _MOST_FITTED_IN_FULL and whole.fits:
            names = [whole.fits[0].distribution]
        self._kind, self._request = kind, request._replace(distributions=names)
        self.rankings = {
            name: Ranking(own, names, self._request, covariates) for name, own in parts.items()
        }
        self.results = {
            name: [FitResults(fit, request) for fit in each.fits]
            for name, each in self.rankings.items()
        }

    def data(self) -> list[dict[str, object]]:
        return [
            {self._kind: name, **ranking_data(each, self.results[name])}
            for name, each in self.rankings.items()
        ]

    def report(
        self, chosen: Mapping[str, str], in_unit: str
    ) -> tuple[list[Exhibit], list[Problem]]:
        """`chosen` has the distribution to show for each part, if it has that fit."""
        rows, asked, fits, warnings = list[Sequence[Cell]](), [], [], []
        for name, ranking in self.rankings.items():
            own, counts = self.results[name], (ranking.lives.size, ranking.lives.failures)
            cautions = list(ranking.warnings)
            for each in sorted(own, key=lambda r: r.fit.distribution != chosen.get(name))[:1]:
                fit = each.fit
                values = ", ".join(
                    f"{k} {shown(v)}" for k, v in fit.parameters.items() if not math.isnan(v)
                )
                rows.append(
                    (name, *counts, fit.distribution, values, *cells((fit.mean.value, *fit.b10)))
                )
                asked += [
                    (f"{name}: reliability at {t:g}", *cells(e))
                    for t, e in each.reliability.items()
                ]
                asked += [(f"{name}: B{p:g}", *cells(e)) for p, e in each.b_lives.items()]
                asked += [
                    (f"{name}: failures in {f.time:g}", *cells(f.expected)) for f in each.forecasts
                ]
                fits.append(fit)
                cautions += each.cautions(alone=True)
            rows += [] if own else [(name, *counts, "none", *[None] * 5)]
            warnings += [Problem(f"for {name}, {each.message}", each.remedy) for each in cautions]
        title = self._kind.capitalize()
        columns = (
            title,
            "Lives",
            "Failures",
            "Distribution",
            "Parameters",
            f"Mean{in_unit}",
            f"B10{in_unit}",
            "B10 low",
            "B10 high",
        )
        return [
            Table(f"Each {self._kind}", columns, rows, limits_note(fits) if fits else ""),
            Table(f"Figures of each {self._kind}", ("Figure", "Value", "Low", "High"), asked),
        ], warnings


def compare_groups(
    groups: Mapping[str, Lives],
    whole: Ranking,
    names: Sequence[str],
    request: LifeRequest,
    in_unit: str,
) -> GroupComparison:
    parts = _Parts("group", groups, whole, names, request)
    failing = [each for each in parts.rankings.values() if each.lives.failures]
    shared = {}  # each distribution that all can be fitted with, and their fits
    for fit in whole.fits:
        own = [found for each in failing if (found := each.fit_of(fit.distribution))]
        if own and len(own) == len(failing) and not math.isnan(sum(f.aic for f in own)):
            shared[fit] = own
    best = min(shared, key=lambda fit: sum(each.aic for each in shared[fit]), default=None)
    tests: list[tuple[str, float, float]] = []
    if len(groups) > 1 and whole.lives.failures and not whole.lives.has_intervals:
        with suppress(NoFit):
            tests.append(
                ("log-rank", *engine.log_rank([each.lives for each in parts.rankings.values()]))
            )
    if best and len(groups) > 1:
        # A group with no failures has a greatest likelihood of 1, which adds nothing here.
        statistic = max(2 * (sum(f.log_likelihood for f in shared[best]) - best.log_likelihood), 0)
        chance = float(chdtrc(len(best.free) * (len(groups) - 1), statistic))
        tests.append((f"likelihood ratio, {best.distribution}", statistic, chance))
    exhibits, warnings = parts.report(
        dict.fromkeys(groups, best.distribution if best else ""), in_unit
    )
    note = "Below 0.05, p speaks against one distribution for all. The tests are approximate."
    table = Table("Whether the groups differ", ("Test", "Statistic", "p"), tests, note)
    if tests and (least := min(each[2] for each in tests)) < LEVEL / len(tests):
        remedy = "Use each group's own fit. The fit of all rows together describes none of them."
        warnings.append(Assumption(f"the groups differ (p = {least:.2g})", remedy))
    points = {}
    for name, each in [*parts.rankings.items()][:_MOST_FITTED_IN_FULL]:
        with suppress(NoFit):
            steps = (
                engine.survival_steps(each.lives, request.confidence) if each.lives.failures else []
            )
            points[name] = plots.plotting_positions(steps, 100)
    chart = [plots.groups_plot(points, f"Age{in_unit}")] if any(points.values()) else []
    data: dict[str, object] = {
        "groups": parts.data(),
        "group_tests": records(table, "test", "statistic", "p_value"),
    }
    return GroupComparison([*exhibits, table, *chart], data, warnings)


def compare_modes(
    modes: Mapping[str, Lives],
    whole: Ranking,
    names: Sequence[str],
    request: LifeRequest,
    covariates: Mapping[str, Floats],
    in_unit: str,
) -> GroupComparison:
    names = [name for name in names if name != "mixed-weibull"] or ["weibull"]
    parts = _Parts("mode", modes, whole, names, request._replace(forecast=()), covariates)
    exhibits, warnings = parts.report({}, in_unit)
    exhibits.insert(
        0,
        Note(
            "For each mode, a failure by another is a life cut short. "
            "The modes are taken as independent."
        ),
    )
    data: dict[str, object] = {"modes": parts.data()}
    if all(each.fits for each in parts.rankings.values()):
        together = CompetingModes([each.fits[0] for each in parts.rankings.values()])
        reliability = {time: together.reliability(time) for time in request.at}
        b_lives = {percent: together.b_life(percent) for percent in (10, *request.b_lives)}
        rows = [(f"Reliability at {time:g}", *each) for time, each in reliability.items()]
        rows += [(f"B{percent:g}{in_unit}", *each) for percent, each in b_lives.items()]
        note = "From the best fit of each mode. The limits are sampled."
        exhibits.append(Table("All modes together", ("Figure", "Value", "Low", "High"), rows, note))
        data["modes_together"] = {
            "reliability": [estimate_data(each, time=time) for time, each in reliability.items()],
            "b_lives": [estimate_data(each, percent=percent) for percent, each in b_lives.items()],
        }
    return GroupComparison(exhibits, data, warnings)


def compare_rates(
    groups: Mapping[str, Recurrences], confidence: float, in_unit: str
) -> GroupComparison:
    """For groups of repairable units."""
    counts = [sum(map(len, each.ages)) for each in groups.values()]
    times = [math.fsum(each.ends) for each in groups.values()]
    rows = [
        (
            name,
            len(each.ends),
            count,
            time,
            *cells((*mean_up_time(time, count, confidence), *laplace_trend(each))),
        )
        for (name, each), count, time in zip(groups.items(), counts, times, strict=True)
    ]
    columns = (
        "Group",
        "Units",
        "Failures",
        f"Time{in_unit}",
        "MTBF",
        "Low",
        "High",
        "Trend: U",
        "Trend: p",
    )
    table = Table(
        "Each group", columns, rows, f"{100 * confidence:g} % limits, which assume a constant rate."
    )
    chance, warnings = units_alike(counts, times), list[Problem]()
    if chance < LEVEL:
        warnings.append(
            Assumption(
                f"the groups do not fail at one rate (p = {chance:.2g})",
                "Use each group's own MTBF.",
            )
        )
    keys = (
        "group",
        "units",
        "failures",
        "time",
        "mtbf",
        "mtbf_low",
        "mtbf_high",
        "laplace",
        "trend_p_value",
    )
    data: dict[str, object] = {
        "groups": records(table, *keys),
        "group_tests": [{"test": "one rate", "p_value": chance}],
    }
    return GroupComparison(
        [table, Note(f"Test of one rate for all groups: p = {shown(chance, 2)}.")], data, warnings
    )
