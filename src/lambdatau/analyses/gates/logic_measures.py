"""The measures of one piece of failure logic, by whichever method the study asks for."""

import math
from functools import cached_property
from typing import Self

from lambdatau.analyses.closed_form import RATES
from lambdatau.analyses.run import AnalysisRun
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME
from lambdatau.results.measure import Measure, ratio
from lambdatau.solvers.availability import lambda_tau
from lambdatau.solvers.availability.first_failure import mttf
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.monte_carlo.estimate import simulate
from lambdatau.solvers.plant.independent import simulate_plainly

LONG_RUN = {
    "unavailability": NUMBER,
    "availability": NUMBER,
    "frequency": RATE,
    "mut": TIME,
    "mdt": TIME,
}
MISSION = {"mean_unavailability": NUMBER, "unreliability": NUMBER, "expected_failures": NUMBER}
FIRST_FAILURE = {"mttf": TIME}
HANDBOOK = "lambda-tau"


class LogicMeasures:
    """Over a mission of length `end`, or in the long run.

    Frequency, MUT and MDT are the long run's if `steady`. That is so unless something fails for
    good within a mission: the long run would then show a frequency of 0 and hide the failures.
    """

    def __init__(
        self,
        system: System,
        end: float | None,
        run: AnalysisRun,
        *,
        steady: bool | None = None,
    ) -> None:
        self.system, self.end, self._run = system, end, run
        self.non_repairable = [
            n for n, c in zip(system.names, system.components, strict=True) if c.fails_for_good
        ]
        processes = [c.mode.process for c in system.components if c.mode]
        self.non_repairable += (name for each in processes for name in each.worn_out)
        ending = any(each.chain.absorbing.any() for each in processes)
        self.steady = (
            end is None or not (self.non_repairable or ending) if steady is None else steady
        )
        self.system_measures = SystemMeasures(system, end, run.diagram_cache)
        self._simulations: dict[float | None, dict[str, Measure]] = {}

    def of(self, system: System) -> Self:
        """The same measures of other logic."""
        return type(self)(system, self.end, self._run, steady=self.steady)

    @cached_property
    def _rates(self) -> SystemMeasures:
        if self.steady and self.end is not None:
            return SystemMeasures(self.system, None, self._run.diagram_cache)
        return self.system_measures

    def measure(self, key: str, simulated_as: str = "") -> Measure:
        """Also simulated, if given a name for its random numbers."""
        exact = self.exact(key)
        if key in FIRST_FAILURE:  # neither the handbook nor the simulation has it
            return exact
        sampled = self.simulated(key, simulated_as) if simulated_as else None
        if sampled and sampled.bounds and not exact._truth:
            exact, sampled = sampled, None
        if self._run.study.settings.method == HANDBOOK:
            exact = Measure(self.handbook(key), "approximate", HANDBOOK, exact=exact)
        return exact._with(simulated=sampled)

    def as_asked(self, key: str) -> Measure:
        """By the study's method, with nothing beside it."""
        if self._run.study.settings.method == HANDBOOK and key not in FIRST_FAILURE:
            return Measure(self.handbook(key), "approximate")
        return self.exact(key)

    def when(self, key: str) -> str:
        """The time that a measure is for, in words."""
        if key in FIRST_FAILURE:
            return "from new"
        if self.end is None or (key in RATES and self.steady):
            return "in the long run"
        return (
            f"at {self.end:g} h"
            if key in ("availability", "unavailability")
            else f"over {self.end:g} h"
        )

    def exact(self, key: str) -> Measure:
        if key in FIRST_FAILURE:
            return mttf(self.system, self._run.diagram_cache)
        measure: Measure = getattr(self._rates if key in RATES else self.system_measures, key)()
        if key not in RATES or self.end is None:
            return measure
        when = "long run" if self.steady else "mean over the mission"
        return measure._with(note=f"{when}; {measure.note}" if measure.note else when)

    def simulated(self, key: str, name: str) -> Measure | None:
        if key in FIRST_FAILURE:
            return None
        end = None if key in RATES and self.steady else self.end
        if ageing := any(c.shock and c.ages for c in self.system.components):
            remedy = "It has a common cause that ages, and whose members are restored apart."
            self._run.warn(f"'{name}' is not simulated", remedy)
        if ageing or (end is None and self.non_repairable):
            return None
        if end not in self._simulations:
            run = self._run
            random, samples = run.random(f"{name} {end}"), run.options.samples
            seed = int(run.random(f"{name} {end}").integers(2**63))
            self._simulations[end] = simulate_plainly(
                self.system, end, run.diagram_cache, seed, samples
            ) or simulate(self.system, end, run.diagram_cache, random, samples)
        return self._simulations[end][key]

    @cached_property
    def _figures(self) -> lambda_tau.HandbookFigures:
        return lambda_tau.totals(self.system, self.end, self._run.diagram_cache)

    def handbook(self, key: str) -> float:
        diagram_cache = self._run.diagram_cache
        down, rate = self._figures
        if key in ("unavailability", "availability") and self.non_repairable:
            down = lambda_tau.totals(
                self.system, self.end, diagram_cache, at_end=True
            ).unavailability
        failures = rate * (self.end or 0)
        if key == "unreliability":
            start = min(lambda_tau.from_the_start(self.system, diagram_cache), 1)
            return start - (1 - start) * math.expm1(-failures)
        return {
            "availability": max(1 - down, 0),
            "frequency": rate,
            "mut": ratio(1, rate),
            "mdt": ratio(down, rate),
            "expected_failures": failures,
        }.get(key, min(down, 1.0))
