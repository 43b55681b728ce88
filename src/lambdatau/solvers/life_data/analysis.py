"""All that is worked out from a table of lives, or from the uptimes in a set of records."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.model.arrays import Floats
from lambdatau.model.exhibits import Exhibit, Note, Table, records, shown
from lambdatau.solvers.field_data.statistics import LEVEL
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data import comparisons, engine, plots, recurrence
from lambdatau.solvers.life_data.data import LifeData, Lives, NoFit, Recurrences, Stress
from lambdatau.solvers.life_data.fit_results import FitResults, cells, fit_tables, ranking_data
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.predictions import Demonstration
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.request import COEFFICIENTS, LifeRequest, Target

_MOST_LISTED = 2000  # rows of a listing; the data has them all
_TEST_SIZES = 1, 2, 5, 10, 20, 50, 100


class LifeAnalysis:
    """If `brief`, only the best fit is plotted, and the long listings are only in the `data`."""

    def __init__(self, life: LifeData, request: LifeRequest, *, brief: bool = False) -> None:
        self.exhibits: list[Exhibit] = []
        self.warnings: list[Problem] = []
        self.data: dict[str, object] = {"confidence": request.confidence}
        self._request, self._brief, self._limits = request, brief, f"{100 * request.confidence:g} %"
        self._unit = life.unit
        self._in_unit = f" ({life.unit})" if life.unit else ""
        names, lives = request.names(life), life.given
        if isinstance(lives, Recurrences):
            self._recurrences(lives)
            lives = lives.lives()
        covariates = {
            COEFFICIENTS[each.role]: self._covariate(each, lives) for each in life.stresses
        }
        ranking = Ranking(lives, names, request, covariates)
        self._fits(ranking)
        self._accelerations(life, ranking)
        for text in request.demonstrate:
            self._demonstration(Target.parse(text), ranking.lives)
        for exhibits, data, warnings in self._comparisons(life, ranking, names, covariates):
            self.exhibits += exhibits
            self.warnings += warnings
            self.data |= data
        if ranking.lives.failures and ranking.fits:
            with suppress(NoFit):
                self._observed(ranking.fits)

    def _fits(self, ranking: Ranking) -> None:
        lives, results = ranking.lives, [FitResults(fit, self._request) for fit in ranking.fits]
        self.exhibits.append(
            Note(
                f"{counted(lives.failures, 'failure')} among "
                f"{counted(lives.size, 'life', 'lives')}."
            )
        )
        self.warnings += ranking.warnings
        if results:
            self.exhibits += fit_tables(results, self._in_unit)
            self.warnings += results[0].cautions(alone=len(results) == 1)
        self.data |= ranking_data(ranking, results)

    def _comparisons(
        self, life: LifeData, ranking: Ranking, names: list[str], covariates: dict[str, Floats]
    ) -> Iterator[comparisons.GroupComparison]:
        request, unit = self._request, self._in_unit
        of_lives = {name: each for name, each in life.groups.items() if isinstance(each, Lives)}
        of_units = {
            name: each for name, each in life.groups.items() if isinstance(each, Recurrences)
        }
        if of_units:
            yield comparisons.compare_rates(of_units, request.confidence, unit)
        elif of_lives and covariates:
            message = "in an accelerated test, the groups are not fitted apart"
            self.warnings.append(Assumption(message, "Fit one at a time, with --where."))
        elif of_lives:
            yield comparisons.compare_groups(of_lives, ranking, names, request, unit)
        if life.modes:
            yield comparisons.compare_modes(life.modes, ranking, names, request, covariates, unit)

    def _observed(self, fits: list[Fit]) -> None:
        """What the lives show with no distribution assumed, and each fit against that."""
        lives = max((fit.lives for fit in fits), key=lambda each: each.size)
        steps, axis = engine.survival_steps(lives, self._request.confidence), f"Age{self._in_unit}"
        for fit in fits[:1] if self._brief else fits:
            own = (
                steps
                if "use" not in self.data
                else engine.survival_steps(fit.at_reference, self._request.confidence)
            )
            if points := plots.plotting_positions(own, 60 if self._brief else 300):
                with_limits = fit is fits[0] and not self._brief
                self.exhibits.append(
                    plots.probability_plot(
                        fit, points, axis, with_limits=with_limits, scaled="use" in self.data
                    )
                )
        if self._brief or "use" in self.data:
            return
        note = (
            f"It assumes no distribution. {self._limits} limits by Greenwood's "
            "formula, approximate."
        )
        title = "Kaplan-Meier"
        if lives.has_intervals:
            title, note = "Turnbull's estimate", "It is Kaplan and Meier's, extended to intervals."
        table = Table(
            title,
            (axis, "At risk", "Failed", "Reliability", "Low", "High"),
            steps,
            note,
            12,
            len(steps) > 30,
        )
        self.data["kaplan_meier"] = records(
            table, "time", "at_risk", "failures", "reliability", "low", "high"
        )
        rows = [[None if x != x else x for x in row] for row in steps]
        self.exhibits.append(_shortened(table._replace(rows=rows)))

    def _use(self, stress: Stress) -> float:
        return self._request.use.get(stress.role, float(stress.values.min()))

    def _covariate(self, stress: Stress, lives: Lives) -> Floats:
        failing = np.unique(stress.values[lives.upper < math.inf])
        if len(failing) < 2 and COEFFICIENTS[stress.role] not in self._request.fixed:
            message = f"there are failures at fewer than two levels of '{stress.heading}'"
            remedy = f"If the law is known, give it with --fix {COEFFICIENTS[stress.role]}=VALUE."
            raise InputError(Problem(message, remedy))
        use, level = self._use(stress), f"{self._use(stress):g} {stress.scale}".strip()
        if stress.role not in self._request.use:
            message = f"the figures are for a {stress.role} of {level}, the lowest in the table"
            self.warnings.append(
                Assumption(message, f"For another, give --use {stress.role}=VALUE.")
            )
        if len(failing) and not failing[0] <= use <= failing[-1]:
            law = "Arrhenius's law" if stress.scale else "the inverse power law"
            message = (
                f"{level} lies outside the levels at which anything failed, "
                f"{failing[0]:g} to {failing[-1]:g}"
            )
            self.warnings.append(
                Assumption(
                    message,
                    f"The figures rest on {law}, and on the same kind of failure, holding there.",
                )
            )
        return stress.covariate(stress.values) - stress.covariate(np.array(use))

    def _accelerations(self, life: LifeData, ranking: Ranking) -> None:
        if not life.stresses or not ranking.fits:
            return
        assert isinstance(life.given, Lives)
        fit, use = ranking.fits[0], {each.role: self._use(each) for each in life.stresses}
        levels, index = np.unique(
            np.column_stack([each.values for each in life.stresses]), axis=0, return_inverse=True
        )
        logs = sum(
            fit.parameters[COEFFICIENTS[each.role]]
            * (each.covariate(np.array(use[each.role])) - each.covariate(own))
            for each, own in zip(life.stresses, levels.T, strict=True)
        )
        rows = []
        for number, (level, factor) in enumerate(
            zip(levels.tolist(), np.exp(logs).tolist(), strict=True)
        ):
            own = life.given.where(index.ravel() == number)
            rows.append((*level, own.size, own.failures, factor, fit.b10.value / factor))
        columns = (
            *(each.heading for each in life.stresses),
            "Lives",
            "Failures",
            "Acceleration factor",
            f"B10{self._in_unit}",
        )
        at = " and ".join(f"{each.heading} {use[each.role]:g}" for each in life.stresses)
        note = f"By the {fit.distribution} fit. An activation energy is in eV."
        table = Table("Each level of stress", columns, rows, note, 20)
        self.exhibits = [
            Note(f"Figures and plots are for {at}."),
            *self.exhibits,
            _shortened(table),
        ]
        self.data |= {
            "use": use,
            "levels": records(table, *use, "lives", "failures", "acceleration_factor", "b10"),
        }

    def _demonstration(self, target: Target, lives: Lives) -> None:
        shape = self._request.fixed.get("shape", 1.0)
        if "shape" not in self._request.fixed:
            remedy = "If the items wear out, give their Weibull shape, as with --fix shape=2."
            self.warnings.append(
                Assumption("the demonstration assumes a constant failure rate", remedy)
            )
        test = Demonstration(target, lives, shape, self._request.confidence)
        more, survivors = test.further_time(), lives.size - lives.failures
        verdict = (
            f"{target.text} is {'' if test.is_shown else 'not yet '}shown, "
            f"at {self._limits} one-sided confidence."
        )
        if more > 0:
            further = f"{shown(more)} {self._unit}".strip()
            verdict += (
                f" It will be if each of the {survivors:,} survivors runs "
                f"{further} more with no failure."
            )
        sizes = sorted({*_TEST_SIZES, max(lives.size, 1)})
        table = Table(
            f"A new test to show {target.text}",
            ("Units", "No failure allowed", "1 allowed", "2 allowed", "3 allowed"),
            [(units, *cells(test.new_test(units, n) for n in range(4))) for units in sizes],
            f"The time{self._in_unit} for each unit, at {self._limits} one-sided confidence and a "
            f"Weibull shape of {shape:g}. A unit that fails is repaired and runs on.",
        )
        self.exhibits += [Note(verdict), table]
        found = {
            "target": target.text,
            "shape": shape,
            "shown": test.is_shown,
            "further_time": more,
            "new_test": [{"units": units, "times": times} for units, *times in table.rows],
        }
        earlier = self.data.get("demonstrations")
        self.data["demonstrations"] = [*(earlier if isinstance(earlier, list) else ()), found]

    def _recurrences(self, record: Recurrences) -> None:
        statistic, chance = recurrence.laplace_trend(record)
        self.data["trend"] = {"laplace": statistic, "p_value": chance}
        if chance < LEVEL:
            message = (
                f"failures grow {'commoner' if statistic > 0 else 'rarer'} with age (p = "
                f"{chance:.2g})"
            )
            self.warnings.append(
                Assumption(
                    message, "A constant rate, and any life distribution, is wrong for them."
                )
            )
        trend = f"Laplace's trend test: U = {shown(statistic, 3)}, p = {shown(chance, 2)}."
        self.exhibits.append(Note(trend, chance < LEVEL))
        if not any(map(len, record.ages)):
            return
        axis, confidence = f"Age{self._in_unit}", self._request.confidence
        try:
            steps = recurrence.mean_cumulative(record, confidence)
            note = f"For one unit; {self._limits} limits, approximate."
            if len(record.ends) < recurrence.FEW_UNITS:
                note += " With so few units, they are no narrower than for Poisson counts."
            mean = Table(
                "Mean cumulative failures", (axis, "Mean", "Low", "High"), steps, note, 0, True
            )
            self.data["mean_cumulative"] = records(mean, "age", "mean", "low", "high")
            drawn = plots.thinned(steps, 60 if self._brief else 500)
            self.exhibits.append(
                plots.mean_cumulative_plot(drawn, max(record.ends), self._limits, axis)
            )
            self.exhibits += [] if self._brief else [_shortened(mean)]
            growth, exact = recurrence.growth(record, confidence)
        except NoFit as reason:
            self.warnings.append(
                Problem(f"no growth model fits: {reason}", "More failures may be needed.")
            )
            return
        self.data["crow_amsaa"] = growth._asdict()
        note = (
            f"A shape below 1 is growth in reliability; {self._limits} limits, "
            f"{'exact' if exact else 'approximate'}."
        )
        self.exhibits.append(
            Table("Crow-AMSAA", ("Shape", "Low", "High", "Scale", "Present MTBF"), [growth], note)
        )


def _shortened(table: Table) -> Table:
    if len(table.rows) <= _MOST_LISTED:
        return table
    note = (
        f"{table.note} Only {_MOST_LISTED:,} of the {len(table.rows):,} rows are listed; "
        "the JSON has all."
    )
    return table._replace(rows=plots.thinned(table.rows, _MOST_LISTED), note=note)
