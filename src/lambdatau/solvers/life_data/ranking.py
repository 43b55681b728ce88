"""Fits several distributions to one set of lives, and ranks them."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from lambdatau.errors import Assumption, Problem
from lambdatau.model.arrays import Floats
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.families import FAMILIES
from lambdatau.solvers.life_data.fitting import Fit, has_chi_square_limits
from lambdatau.solvers.life_data.limits import LikelihoodRatio
from lambdatau.solvers.life_data.request import LifeRequest

_CLEARLY_BETTER = 10  # in AIC


class Ranking:
    """`fits` has the best first. `not_fitted` says why each other distribution has none."""

    def __init__(
        self,
        lives: Lives,
        names: Sequence[str],
        request: LifeRequest,
        covariates: Mapping[str, Floats] | None = None,
    ) -> None:
        self.warnings: list[Problem] = []
        self.not_fitted: dict[str, str] = {}
        self.fits: list[Fit] = []
        watched = (lives.lower > lives.entry) | (lives.upper < math.inf)
        if idle := int(lives.number[~watched].sum()):
            message = f"{counted(idle, 'censored life was', 'censored lives were')} never watched"
            self.warnings.append(Problem(message, "That tells nothing, and is left out."))
        self.lives, self._request = lives.where(watched), request
        self._covariates = {name: each[watched] for name, each in (covariates or {}).items()}
        self._lasting = self.lives.upper > 0
        if not self._lasting.any() or not self.lives.failures:
            self._without_failures(names)
            return
        for name in names:
            self._add(name)
        self._compare_on_the_same_lives()
        self.fits.sort(key=lambda fit: (math.isnan(fit.aic), fit.aic))
        if self.fits and not (request.distributions or request.fixed or covariates):
            self._try_limited_population()
        self._warn_of_few_failures()

    def fit_of(self, name: str) -> Fit | None:
        return next((fit for fit in self.fits if fit.distribution == name), None)

    def _fit(self, name: str, *, with_zeros: bool) -> Fit:
        rows = self._lasting | with_zeros
        if self.lives.failures and not self.lives.where(rows).failures:
            raise NoFit("every failure is at 0")
        covariates = {key: each[rows] for key, each in self._covariates.items()}
        return Fit(
            name, self.lives.where(rows), self._request.fixed, self._request.confidence, covariates
        )

    def _add(self, name: str) -> None:
        try:
            self.fits.append(self._fit(name, with_zeros=FAMILIES[name].takes_zero))
        except NoFit as reason:
            self.not_fitted[name] = str(reason)
            fixable = len(FAMILIES[name].ranges) - len(self._request.fixed) == 2
            remedy = (
                "Try fixing a parameter." if fixable else "Use a simpler one, or more failures."
            )
            self.warnings.append(Problem(f"the {name} distribution does not fit: {reason}", remedy))

    def _without_failures(self, names: Sequence[str]) -> None:
        lives, why = (
            self.lives,
            "every life has length 0" if self.lives.failures else "nothing has failed",
        )
        if lives.size and not lives.failures and not self._covariates:
            possible = (n for n in names if has_chi_square_limits(n, lives, self._request.fixed))
            self.fits = [self._fit(name, with_zeros=False) for name in possible]
        self.not_fitted = {name: why for name in names if not self.fit_of(name)}
        if self.fits:
            shape = self._request.fixed.get("shape")
            remedy = (
                f"They assume a Weibull shape of {shape:g}."
                if shape
                else (
                    "They assume a constant rate. For wear, give a Weibull shape, "
                    "as with --fix shape=2."
                )
            )
            self.warnings.append(
                Assumption(f"{why}, so there are only lower limits on the life", remedy)
            )
        else:
            remedy = "A fit needs a failure, and some time survived. Check the times and events."
            if lives.size and not lives.failures:
                remedy = "Lower limits need the exponential, or a Weibull with --fix shape=N."
            self.warnings.append(Assumption(f"no distribution can be fitted: {why}", remedy))

    def _compare_on_the_same_lives(self) -> None:
        """Likelihoods can be ranked only if they are of the same lives."""
        short = [fit.distribution for fit in self.fits if fit.failures < self.lives.failures]
        if not short:
            return
        instant = counted(int(self.lives.number[~self._lasting].sum()), "life", "lives")
        message = f"the fit of {', '.join(short)} leaves out {instant} of length 0"
        remedy = (
            "That is optimistic; the exponential and the normal count them, except in the "
            "ranking. Failures that come together suggest a common cause."
        )
        self.warnings.append(Assumption(message, remedy))
        for fit in (each for each in self.fits if each.distribution not in short):
            try:
                fit.log_likelihood = self._fit(fit.distribution, with_zeros=False).log_likelihood
            except NoFit:
                fit.log_likelihood = math.nan

    def _try_limited_population(self) -> None:
        """Where failures die away and most items run on, the usual fits give absurd lives."""
        lives = self.lives
        late = np.quantile(lives.upper[lives.upper < math.inf], 0.8)
        if lives.failures < 5 or lives.number[lives.lower > 2 * late].sum() < lives.failures:
            return
        with suppress(NoFit):
            fit = self._fit("limited-weibull", with_zeros=False)
            if fit.aic <= self.fits[0].aic - _CLEARLY_BETTER:
                self.fits.insert(0, fit)
                message = (
                    f"failures die away, as if only {100 * fit.parameters['fraction']:.3g} % "
                    "of the items can fail in this way"
                )
                remedy = (
                    "So a limited population is fitted too. The other fits do not suit the data."
                )
                self.warnings.append(Assumption(message, remedy))

    def _warn_of_few_failures(self) -> None:
        failures = counted(self.lives.failures, "failure")
        if self.fits and self.lives.failures < 10:
            message = f"with {failures}, the data can hardly show which distribution suits them"
            self.warnings.append(
                Problem(message, "A fit's limits hold only if it is the right one.")
            )
        few = [fit for fit in self.fits if fit.failures < 10 * len(fit.free)]
        if rough := [fit.distribution for fit in few if isinstance(fit.limits, LikelihoodRatio)]:
            message = f"with {failures}, the limits of the {', '.join(rough)} fit may be too narrow"
            self.warnings.append(Assumption(message, "They rest on large-sample theory."))
