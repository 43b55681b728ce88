"""Fits the distributions that components take from records or from a table of lives."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lambdatau.analyses.life_data.fits import beyond_the_data, rejection
from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.study.distributions import FittedSpec
from lambdatau.formats.tables.lives import read_lives
from lambdatau.formats.tables.units import HOURS_IN
from lambdatau.model.distributions import Exponential, Gamma, Life, Lognormal, Normal, Weibull
from lambdatau.model.number_format import shown
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.statistics import LEVEL, Estimate
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data.data import LifeData, Lives, Recurrences
from lambdatau.solvers.life_data.goodness import FitTest, test_of_fit
from lambdatau.solvers.life_data.ranking import Ranking
from lambdatau.solvers.life_data.recurrence import laplace_trend
from lambdatau.solvers.life_data.request import LifeRequest


class Fitted:
    """One fit, in hours. `observed` is the mean that the records give with no distribution."""

    def __init__(
        self,
        spec: FittedSpec,
        lives: Lives,
        confidence: float,
        warnings: Sequence[Problem] = (),
        observed: Estimate | None = None,
    ) -> None:
        asked = [] if spec.distribution == "best" else [spec.distribution]
        request = LifeRequest(asked, {"shape": spec.shape} if spec.shape else {}, confidence)
        names = request.names(LifeData(lives))
        # A study's normal life is cut off at 0, so the best must be one that needs no cut.
        ranking = Ranking(lives, asked or [each for each in names if each != "normal"], request)
        usable = [fit for fit in ranking.fits if fit.distribution != "limited-weibull"]
        if not usable or not lives.failures:
            reasons = [each._replace(place=None) for each in ranking.warnings if lives.failures]
            none = Problem(
                "nothing has failed, so nothing can be fitted", "Give a rate, or a 'prior'."
            )
            raise InputError(*reasons or [none])
        self.fit, self._alone, self._observed = usable[0], bool(asked), observed
        self.reading, self._warnings = warnings, ranking.warnings
        if self.fit.distribution == "normal" and self.fit.value(lambda p: p[0] < 3 * p[1]):
            raise InputError(
                Problem(
                    "the normal fit puts over 0.1 % of the times below 0",
                    "Fit another distribution.",
                )
            )

    @classmethod
    def to_table(cls, spec: FittedSpec, path: str, confidence: float) -> "Fitted":
        table = read_lives(path, spec.table_options(in_study=True), spec.times, spec.to)
        given, unit, warnings = table.data.given, table.data.unit, list(table.warnings)
        hours = HOURS_IN.get(unit)
        if spec.time_unit and hours and not math.isclose(hours, spec.time_unit, rel_tol=0.01):
            message = f"the table is in {unit}, but 'time_unit' is {spec.time_unit:g} h"
            warnings.append(
                Assumption(message, f"Each is taken as {spec.time_unit:g} h of the study.")
            )
        if not (hours := spec.time_unit or hours):
            message = (
                f"the table's times are in {unit}"
                if unit
                else "the table does not name its unit of time"
            )
            raise InputError(
                Problem(message, "Give the length of one as 'time_unit', such as 1 h.")
            )
        if table.data.stresses or table.data.groups:
            message = "a study fits no groups or stresses"
            raise InputError(Problem(message, "Keep to the rows of one, with 'where'."))
        if isinstance(given, Recurrences):
            if (chance := laplace_trend(given)[1]) < LEVEL:
                message = f"the failures have a trend with age (p = {chance:.2g})"
                warnings.append(Assumption(message, "Any life distribution is wrong for them."))
            given = given.lives()
        return cls(spec, given.times(hours), confidence, warnings)

    @classmethod
    def to_records(
        cls, spec: FittedSpec, group: Totals, confidence: float, *, repair: bool
    ) -> "Fitted":
        if not isinstance(group, Group) or (repair and math.isnan(group.downtime)):
            message = (
                f"the records of {group.title} do not give each "
                f"{'downtime' if repair else 'uptime'}"
            )
            raise InputError(Problem(message, "Remove this key."))
        if not repair:
            return cls(spec, Recurrences.of(group).lives(), confidence, observed=group.mut)
        times, warnings = np.array([each.repair_hours for each in group.failures]), []
        if spec.distribution != "exponential" and times.any() and not times.all():
            message = (
                f"the fit leaves out {counted(int((times == 0).sum()), 'downtime')} of length 0"
            )
            warnings.append(Problem(message, "That is pessimistic, if those repairs took no time."))
            times = times[times > 0]
        return cls(
            spec,
            Lives(times, times, np.ones(len(times)), 0 * times),
            confidence,
            warnings,
            group.mdt,
        )

    @cached_property
    def test(self) -> FitTest | None:
        return test_of_fit(self.fit)

    def cautions(self, mission_time: float | None, *, uses_mean: bool) -> Iterator[Problem]:
        fit = self.fit
        yield from self._warnings
        yield from rejection(fit, self.test, alone=self._alone)
        ages = (
            {"the mean": fit.mean.value}
            if uses_mean
            else {"the end of the mission": mission_time or 0}
        )
        yield from beyond_the_data(fit, ages)
        if (
            self._observed
            and uses_mean
            and not self._observed.low <= fit.mean.value <= self._observed.high
        ):
            message = (
                f"the {fit.distribution} fit has a mean of {shown(fit.mean.value, 4)} h, "
                f"but the records show {shown(self._observed.value, 4)} h"
            )
            remedy = (
                "Availability in the long run rests on the mean alone. For that, leave the fit out."
            )
            yield Assumption(message, remedy)

    def law(self, factor: float, end: int, share: float | None) -> Life:
        """With its mean at the value, the low limit or the high: `end` 0, 1 or 2. Or else drawn."""
        p: Any = [*self.fit.parameters.values()]
        if share is not None:
            p = self.fit.drawn(np.array(share)).tolist()
        elif end:
            factor *= self.fit.mean[end] / self.fit.mean.value
            if math.isnan(factor):
                raise InputError(
                    Problem("the mean of this fit has no limits", "Fit a simpler distribution.")
                )
            factor = min(max(factor, 1e-30), 1e30)
        match self.fit.distribution:
            case "exponential":
                return Exponential(1 / (p[0] * factor))
            case "lognormal":
                return Lognormal(math.exp(min(p[0] + p[1] ** 2 / 2, 600)) * factor, p[1])
            case "normal":
                return Normal(p[0] * factor, p[1] * factor)
            case "gamma":
                return Gamma(p[0], p[1] * factor)
        return Weibull(p[0], *(each * factor for each in p[1:]))
