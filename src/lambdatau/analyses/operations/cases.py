"""What traffic does in one state of an airport's systems, or after a change of state."""

import math
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.operations.case_results import (
    CaseDetails,
    outcome_changes,
    worst_run,
    worst_violations,
)
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, LimitError, Problem, did_you_mean, place_of
from lambdatau.formats.study.airport_states import HOUR
from lambdatau.formats.study.airports import AirportSpec, ReplicationsSpec
from lambdatau.formats.yaml.arithmetic import RATE, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import SCALAR, Item, Period, Words, option, quantity
from lambdatau.results.measure import Measure
from lambdatau.solvers.airspace.estimates import precision
from lambdatau.solvers.airspace.guidance import aids_in, chances, flown_aids
from lambdatau.solvers.airspace.outcomes import EVENTS, Outcomes
from lambdatau.solvers.airspace.replication import Replication, replicate, replicate_each
from lambdatau.solvers.airspace.scenario import BY_RUNWAY, Scenario

_Span = Annotated[float, quantity(TIME, "from 0 to 24 h", lambda x: 0 <= x <= 24), SCALAR]
_Run = Annotated[float, quantity(TIME, "from 1 min to 24 h", lambda x: 1 / 60 <= x <= 24), SCALAR]
_FULLEST_POST = 0.9
_GROWTH = 1.5  # of the number of replications, from one look at the interval to the next


class CaseSpec(Item):
    airport: Words | None = option("It may be left out if there is only one.")
    given: dict[Words, Words] = Field({}, description="States that hold from the start.")
    inject: dict[Words, Words] = Field({}, description="States that begin at the injection.")
    warm_up: _Span = Field(0.5, description="Nothing is counted in it; 30 min.")
    before: _Span | None = option("Counted before the injection; 30 min if there is one.")
    at: Literal["once", "next_approach", "next_arrival"] = Field(
        "once",
        description="Inject at once; as the next aircraft is 5 NM out; or 2 min after a hand-off.",
    )
    one_aircraft: bool = Field(False, description="Inject into that aircraft alone.")
    lasts: Period | None = option("Then the earlier states return; by default never.")
    run_for: _Run = Field(1, description="Counted after the injection; 1 h.")
    against: Words | None = option("A case to compare with, replication by replication.")
    replications: ReplicationsSpec | None = option("By default the airport's.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.inject and (idle := self.model_fields_set & {"at", "lasts", "one_aircraft"}):
            raise FieldError(f"'{min(idle)}' has no meaning here", "Remove it, or give 'inject'.")
        if self.one_aircraft and self.at == "once":
            raise FieldError("'one_aircraft' needs an aircraft", "Add 'at: next_approach'.")
        return self


class Case(Analysis[CaseSpec]):
    section, spec_type, rank = "cases", CaseSpec, 4
    summary = "Simulations of an airport's traffic, with a failure injected or not."

    def dimensions(self) -> Mapping[str, int]:
        found = dict.fromkeys((*EVENTS[:5], "throughput"), RATE) | {"delay": TIME}
        found |= dict.fromkeys((*EVENTS[5:], "near_collisions"), RATE)
        departing = any(each.departures for each in self.study.airports.values())
        return found | ({"departures": RATE, "departure_delay": TIME} if departing else {})

    @cached_property
    def airport(self) -> AirportSpec:
        known, name = self.study.airports, self.spec.airport
        if name is None and len(known) == 1:
            [name] = known
        if name is None or name not in known:
            remedy = did_you_mean(name or "", known, "Give 'airport', and define it in 'airports'.")
            raise FieldError(f"'{self.name}' names no airport of the study", remedy)
        return known[name]

    @cached_property
    def scenario(self) -> Scenario:
        spec, airspace, tables = self.spec, self.airport.build(), self.airport.states
        runways = [each.name for each in airspace.runways]
        normal = tables.changed(tables.normal(len(runways)), spec.given, runways)
        injected = tables.changed(normal, spec.inject, runways)
        every = range(len(runways))
        struck = [
            i
            for i in every
            if any(getattr(normal, a)[i] != getattr(injected, a)[i] for a in BY_RUNWAY)
        ]
        before = (0.5 if spec.inject else 0) if spec.before is None else spec.before
        hours = spec.warm_up, before, spec.run_for, spec.lasts or math.inf
        warm_up, before, after, lasts = (round(each * HOUR, 6) for each in hours)
        awaited = tuple(struck or every) if spec.at == "next_approach" else ()
        times = warm_up, before, after, lasts
        if normal.control.blunder or (
            injected.control.blunder and not (spec.one_aircraft and awaited and before >= 300)
        ):
            remedy = (
                "Inject it with 'at: next_approach' and 'one_aircraft: true', after a 'before' of "
                "5 min or more."
            )
            raise FieldError("a blunder is one aircraft's, on its final approach", remedy)
        return Scenario(
            airspace,
            normal,
            injected,
            *times,
            awaited,
            spec.one_aircraft,
            spec.at == "next_arrival",
        )

    def reads(self) -> list[str]:
        return [self.spec.airport or next(iter(self.study.airports))]

    @property
    def simulates(self) -> Hashable:
        return self.scenario

    def errors(self) -> Iterator[Problem]:
        try:
            _ = self.scenario
        except FieldError as field_error:
            yield from (
                each._replace(place=each.place or self.place) for each in field_error.problems
            )
            return
        cases = [name for name, each in self.peers.items() if isinstance(each, Case)]
        if (other := self.spec.against) and other not in cases:
            remedy = did_you_mean(other, cases, "Name another case.")
            yield Problem(f"there is no case '{other}'", remedy, self.place)

    def warnings(self) -> Iterator[Problem]:
        scenario, airspace = self.scenario, self.scenario.airspace
        for name, post in zip(self.airport.posts, airspace.posts, strict=True):
            load = post.interval * airspace.rate * post.share / sum(p.share for p in airspace.posts)
            if load > _FULLEST_POST:
                message = f"'{name}' gets {100 * load:.0f} % of what its 'interval' lets in"
                remedy = (
                    "A queue builds up outside it, so the delay grows with the length of a run."
                )
                yield Problem(message, remedy, place_of(name))
        for system, state in (*self.spec.given.items(), *self.spec.inject.items()):
            if keys := self.airport.states.not_inherited(system, state):
                message = (
                    f"the state '{state}' of '{system}' does not take {', '.join(keys)} from the "
                    "normal state"
                )
                remedy = (
                    "It has the default instead, which for an error is 0. Repeat in it what still "
                    "holds."
                )
                yield Assumption(message, remedy, place_of(state))
        pairs = combinations(range(len(airspace.runways)), 2)
        if scenario.injected.control.blunder and not any(
            airspace.independent(*each) for each in pairs
        ):
            message = (
                f"in '{self.name}' no two runways are independent, so controllers keep arrivals "
                "spaced and a blunder seldom meets one"
            )
            remedy = (
                "For simultaneous approaches to closer runways, lower the rule "
                "'independent_spacing_ft' (4300)."
            )
            yield Assumption(message, remedy, self.place)
        if self.spec.inject and scenario.injected == scenario.normal:
            message = f"what '{self.name}' injects changes no parameter"
            yield Problem(message, "Check its states.", self.place)

    @property
    def _plan(self) -> ReplicationsSpec:
        given = self.spec.replications or self.airport.replications
        return given or ReplicationsSpec.model_construct()

    def replications(self, run: AnalysisRun) -> list[Replication]:
        return run.kept(self, lambda: self._replicate(run))

    def _replicate(self, run: AnalysisRun) -> list[Replication]:
        """The batches depend on the results alone, never on the workers or on what is kept."""
        plan, diagram_cache, job = (
            self._plan,
            run.diagram_cache,
            (self.scenario, run.options.seed),
        )
        done: list[Replication] = diagram_cache.simulated.setdefault(job, [])
        count = plan.least
        while True:
            if wanted := range(len(done), count):
                try:
                    done += diagram_cache.executor.map(
                        replicate_each, job, wanted, f"Case {self.name}"
                    )
                except LimitError as error:
                    raise LimitError(f"In the case '{self.name}': {error}") from None
            watched = self._outcomes(done[:count]).measure(plan.until)
            if precision(watched) <= plan.within or count == plan.most:
                break
            count = min(math.ceil(count * _GROWTH), plan.most)
        if watched.value > 0 and precision(watched) > plan.within and plan.least < plan.most:
            message = (
                f"after {count} replications, {self.name}.{plan.until} is not yet known "
                f"within {100 * plan.within:g} %"
            )
            run.warn(message, "Raise 'most' under 'replications'.", self.place)
        normal = self.scenario.normal
        able = aids_in(self.scenario.airspace, normal) and normal.radio.usable
        closed = self.spec.given and not able  # on purpose
        if not (closed or any(r.after["landings"] or r.before["landings"] for r in done[:count])):
            remedy = "Check the weather, the minima, and that aircraft can descend along the paths."
            run.warn(f"nothing lands in '{self.name}'", remedy, self.place, Assumption)
        elif not self.spec.given and not self.spec.inject:
            landed = self._outcomes(done[:count]).measure("throughput").interval[1]
            if landed < (arriving := self.scenario.airspace.rate * HOUR) / 2:
                message = (
                    f"in '{self.name}', fewer than half of the {arriving:g} arrivals an hour land"
                )
                remedy = (
                    "Its risks are those of that thinner traffic. See its refused hand-offs and "
                    "diversions."
                )
                run.warn(message, remedy, self.place, Assumption)
        return done[:count]

    def _outcomes(self, replications: list[Replication]) -> Outcomes:
        scenario = self.scenario
        aids, usual = flown_aids(scenario), aids_in(scenario.airspace, scenario.normal)
        return Outcomes(
            [each.after for each in replications],
            self._plan.confidence,
            {key: chances(aid, scenario.airspace.rules) for aid, key in aids.items()},
            [key for aid, key in aids.items() if scenario.one_aircraft and aid not in usual],
            [(each.encounters, each.exposure) for each in replications],
        )

    def outcomes(self, run: AnalysisRun) -> Outcomes:
        return self._outcomes(self.replications(run))

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        return self.outcomes(run).measure(name)

    def details(self, run: AnalysisRun) -> CaseDetails:
        replications, after = self.replications(run), self.outcomes(run)
        before = after._replace(runs=[each.before for each in replications])
        other = self.peers.get(self.spec.against or "")
        number = worst_run(replications)
        return CaseDetails(
            replications=len(replications),
            before=outcome_changes(before, after) if self.scenario.before else None,
            against=outcome_changes(other.outcomes(run), after)
            if isinstance(other, Case)
            else None,
            violations=worst_violations(replications, self.scenario.airspace.rules.vertical),
            _violations_seen=sum(len(each.violations) for each in replications),
            _replay=replicate(self.scenario, run.options.seed, number, tracks=True),
            _replay_number=number,
        )
