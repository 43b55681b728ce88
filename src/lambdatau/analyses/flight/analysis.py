"""The measures and details of an aircraft's failure condition."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

import numpy as np

from lambdatau.analyses import relations
from lambdatau.analyses.base import Analysis
from lambdatau.analyses.flight import cautions
from lambdatau.analyses.flight.latency import Latency
from lambdatau.analyses.flight.measures import PER_FLIGHT_HOUR, WORST_FLIGHT, FlightMeasures
from lambdatau.analyses.flight.results import FailureConditionDetails
from lambdatau.analyses.gates.cautions import named
from lambdatau.analyses.gates.explanations import Explanation
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.study.settings import FlightSpec
from lambdatau.formats.yaml.arithmetic import NO_FLIGHT, NUMBER, RATE
from lambdatau.formats.yaml.fields import IN_ANY_CASE, GateLogic, Item, option, required
from lambdatau.model.logic import Logic
from lambdatau.model.number_format import shown
from lambdatau.results.measure import Measure, rough
from lambdatau.solvers.availability.flights import between_flights

# The greatest probability per flight hour of each class, and its severity in an FMEA sheet.
CLASSES = {
    "catastrophic": (1e-9, "I"),
    "hazardous": (1e-7, "II"),
    "major": (1e-5, "III"),
    "minor": (1e-3, "IV"),
}
SINGLE_FAILURES = "single_failures"
_DRAWN = 600  # stretches of the life, of which each has its best and its worst flight drawn


class FailureConditionSpec(Item):
    shorthand = "event"
    spellings: ClassVar = {
        "logic|gate|top(event)?": "Write 'event', as in 'event: normal and alternate'.",
        "severity|classification|category": "Write 'class', as in 'class: catastrophic'.",
        "exposure(time|period)?": "Give each component its 'at_risk' or its 'tested_every'.",
    }
    event: GateLogic = required("Failure logic: a name means 'has failed'.")
    classification: (
        Annotated[Literal["catastrophic", "hazardous", "major", "minor"], IN_ANY_CASE] | None
    ) = option("Sets the greatest probability per flight hour.", "class")

    @property
    def limit(self) -> float | None:
        return CLASSES[self.classification][0] if self.classification else None

    @property
    def severity(self) -> str | None:
        return CLASSES[self.classification][1] if self.classification else None

    def gates(self, name: str) -> dict[str, Logic]:
        return {name: self.event}


class FailureCondition(Analysis[FailureConditionSpec]):
    section, spec_type, rank = "failure_conditions", FailureConditionSpec, 3
    summary = "An aircraft's failure conditions, and their probability per flight hour."
    is_gate = has_own_time = covers_gates = True

    def dimensions(self) -> Mapping[str, int]:
        return {PER_FLIGHT_HOUR: RATE, WORST_FLIGHT: NUMBER, SINGLE_FAILURES: NUMBER}

    def logic(self) -> list[Logic]:
        return [self.name]

    @property
    def flight(self) -> FlightSpec:
        assert self.study.settings.flight
        return self.study.settings.flight

    def requirements(self) -> list[str]:
        limit = self.spec.limit
        own = [f"{self.address(PER_FLIGHT_HOUR)} <= {shown(limit)} /h"] if limit else []
        catastrophic = self.spec.classification == "catastrophic"
        return [*own, self.limit(SINGLE_FAILURES, 0)] if catastrophic else own

    def reported_measures(self, run: AnalysisRun) -> list[str]:
        return [*self.dimensions()]

    def compared(self, key: str) -> list[str]:
        return [PER_FLIGHT_HOUR if key == SINGLE_FAILURES else key]

    def errors(self) -> Iterator[Problem]:
        if not self.study.settings.flight:
            yield Problem(
                f"'{self.name}' is per flight hour, but there is no 'flight'", NO_FLIGHT, self.place
            )
        else:
            yield from cautions.errors_in(self.study, self.study.system(self.name))

    def warnings(self) -> Iterator[Problem]:
        yield from cautions.about_components(self.study, self.study.system(self.name))
        model = self.study.system_model
        if never := [n for n in model.tree.under([self.name]) if n in model.negligible]:
            message = f"{named(never)} under '{self.name}' is taken never to occur"
            yield Assumption(message, "It is marked 'negligible'.", self.place)

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        if run.options.simulate:
            yield Problem(
                f"'{self.name}' is not simulated", "It is summed over every flight.", self.place
            )
        if latency := self._latency(run):
            yield from cautions.about_cut_sets(self, latency, self._in_every_flight(run))

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        mean = measures[PER_FLIGHT_HOUR]
        if mean.method == "exact":
            per_flight = {"the mean flight": mean._with(value=mean.value * self.flight.duration)}
            relations.check_order(
                self.name, per_flight | {WORST_FLIGHT: measures[WORST_FLIGHT], "1": Measure(1.0)}
            )

    def _outages(self, run: AnalysisRun) -> FlightMeasures:
        def work() -> FlightMeasures:
            system, duration = self.study.system(self.name), self.flight.duration
            changed = {each: between_flights(each, duration) for each in {*system.components}}
            system = system._with(components=[changed[each] for each in system.components])
            return FlightMeasures(system, duration * self.flight.count, run, steady=False)

        return run.kept(self, work)

    def _latency(self, run: AnalysisRun) -> Latency | None:
        """None if the logic has no cut sets."""
        system = self._outages(run).system
        if (
            not system.unordered()
            or not system.independent
            or (system.chains and not system.coherent)
        ):
            return None
        return run.kept((self, Latency), lambda: Latency(self._outages(run), run))

    def _in_every_flight(self, run: AnalysisRun) -> float:
        return float(self._outages(run).flights.present.mean() / self.flight.duration)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if name == SINGLE_FAILURES:
            if not (latency := self._latency(run)):
                return rough(math.nan, "it has no cut sets")
            count, names = latency.single_failures
            return Measure(count, note=", ".join(names[:3]) + (" and more" if count > 3 else ""))
        outages = self._outages(run)
        if (start := outages.flights.at_start[0]) > 0:
            message = (
                f"'{self.name}' is present before the first flight, with a chance of {start:.3g}"
            )
            remedy = (
                "Only its arising in flight is counted. Check its logic, and what is held failed."
            )
            run.warn(message, remedy, self.place, Assumption)
            if start > 0.5:
                return rough(math.nan, "it is present from the start")
        return outages.exact(name)

    def _by_flight(self, run: AnalysisRun) -> tuple[list[float], list[float]]:
        chances, duration = self._outages(run).flights.high, self.flight.duration
        stretches = np.array_split(np.arange(len(chances)), min(_DRAWN, len(chances)))
        chosen = np.unique(
            [own[f(chances[own])] for own in stretches for f in (np.argmin, np.argmax)]
        )
        return ((chosen + 1) * duration).tolist(), (chances[chosen] / duration).tolist()

    def details(self, run: AnalysisRun) -> FailureConditionDetails:
        outages, latency, count = self._outages(run), self._latency(run), run.options.cut_sets
        mean = run.measure(self.name, PER_FLIGHT_HOUR)
        explained = {"_why_no_cut_sets": "It has no cut sets, so its failures are not listed."}
        if latency:
            explained = vars(Explanation(self.name, outages, [PER_FLIGHT_HOUR], run).details())
        (away, all_away), (alone, all_alone) = (
            latency.cut_sets(evident, count) if latency else ([], 0.0) for evident in (1, 0)
        )
        return FailureConditionDetails(
            **explained,  # type: ignore[arg-type]
            single_failures=latency.single_failures[1] if latency else [],
            latent_failures=latency.failures(self.spec.limit) if latency else [],
            one_failure_away=away,
            latent_only=alone,
            counted_in_every_flight=self._in_every_flight(run),
            _counts=(all_away, all_alone),
            _by_flight=self._by_flight(run),
            _mean=mean.value,
            _method=mean.method,
        )
