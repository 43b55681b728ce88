"""Hazards: the chance of at least one event in a fleet over its life."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Self

from pydantic import Field, model_validator

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.gates.causes import Causes
from lambdatau.analyses.gates.logic_measures import HANDBOOK, LogicMeasures
from lambdatau.analyses.relations import check_order
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    AnyQuantity,
    Item,
    Period,
    PlainLogic,
    Probability,
    Spec,
    Whole,
    option,
    required,
)
from lambdatau.model.logic import Formula, Logic, as_text
from lambdatau.results.base import Details, Drivers, Result
from lambdatau.results.fault_tree import NO_FAILURE
from lambdatau.results.measure import Measure, Method, bounded, derived, either, ratio, weakest
from lambdatau.solvers.availability.demands import at_random_demands, in_demands, repeated
from lambdatau.solvers.availability.system import System

_MOST_BRANCHES = 40


class DemandBranchSpec(Spec):
    event: PlainLogic = required("What goes wrong at a demand.")
    demands: AnyQuantity = required("For each unit: a number over its life, or a rate.")

    @model_validator(mode="after")
    def _counts(self) -> Self:
        if self.demands.dimension not in (NUMBER, RATE) or self.demands.value < 0:
            raise FieldError(
                "'demands' is out of range", "Give a number or a rate, such as 12 /yr."
            )
        return self

    def over(self, life: float) -> float:
        return self.demands.value * (life if self.demands.dimension else 1)


class HazardSpec(Item):
    event: PlainLogic | None = option("The hazardous event, as it arises over time.")
    per_demand: list[DemandBranchSpec] = Field(
        [], description="Branches that arise only at a demand."
    )
    units: Whole = Field(1, description="The size of the fleet.")
    life: Period = required("The service life of each unit, from new.")
    objective: Probability | None = option("The greatest safety constant allowed.")

    @model_validator(mode="after")
    def _has_a_cause(self) -> Self:
        if self.event is None and not self.per_demand:
            raise FieldError("this hazard has no cause", "Give 'event', 'per_demand' or both.")
        return self


class HazardCause(Result):
    """A branch or a cut set, with its own `safety_constant` and its `share` of the summed
    chances.
    """

    cause: str
    safety_constant: float
    share: float
    _method: Method  # the weakest among all that it is ranked with


class HazardDetails(Details):
    """The `branches` of a hazard and its leading `cut_sets`, the likeliest first."""

    branches: Sequence[HazardCause]
    cut_sets: Sequence[HazardCause]


class Hazard(Analysis[HazardSpec]):
    section, spec_type = "hazards", HazardSpec
    takes_dynamics = True
    summary = "Events that must not happen to any unit of a fleet in its life."

    def dimensions(self) -> Mapping[str, int]:
        return {"safety_constant": NUMBER}

    def logic(self) -> list[Logic]:
        return [
            e for e in (self.spec.event, *(b.event for b in self.spec.per_demand)) if e is not None
        ]

    def errors(self) -> Iterator[Problem]:
        if self.spec.event is not None:
            yield from self.study.system_model.demand_errors(self.study.system(self.spec.event))
        for branch in self.spec.per_demand:
            system = self.study.system(branch.event)
            if any(component.life or component.mode for component in system.components):
                yield from self.study.system_model.demand_errors(at_random_demands(system, 1))
            for name, component in zip(system.names, system.components, strict=True):
                if component.cycle:
                    message = f"'{name}' is a chance once a cycle, which no demand could meet"
                    yield Problem(message, "Give it 'per_demand' instead.", self.place)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        check_order(self.name, {**measures, "1": Measure(1.0)})

    def requirements(self) -> list[str]:
        objective = self.spec.objective
        return [] if objective is None else [self.limit("safety_constant", objective)]

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        parts = []
        if self.spec.event is not None:
            system = self.study.system(self.spec.event)
            for event in (event for event, demands in system.demands.items() if not demands):
                message = (
                    f"nothing calls on '{system.names[event - 1]}', so each unit has one demand"
                )
                run.warn(message, "List its branch under 'per_demand' instead.", self.place)
            for process in (c.mode.process for c in system.components if c.mode):
                if process.at is not None:
                    message = f"'{process.name}' is held as it is at one time, whatever the life"
                    run.warn(message, "Remove its 'at' to follow it.", self.place)
            outages = LogicMeasures(system, self.spec.life, run)
            parts.append(
                outages.measure("unreliability", self.name if run.options.simulate else "")
            )
        parts += [self._on_demand(branch, run) for branch in self.spec.per_demand]
        result = self._for_fleet([part.exact or part for part in parts])
        if not result._truth:
            message = f"the safety constant of '{self.name}' can only be approximated"
            run.warn(message, "--simulate gives it with a confidence interval.", self.place)
        if parts[0].exact:
            chance = repeated(reduce(either, [part.value for part in parts]), self.spec.units)
            result = Measure(chance, "approximate", HANDBOOK, exact=result)
        if any(part.simulated for part in parts):
            sampled = [part.simulated or part.exact or part for part in parts]
            result = result._with(simulated=self._for_fleet(sampled))
        return result

    def _on_demand(self, branch: DemandBranchSpec, run: AnalysisRun) -> Measure:
        """For one unit."""
        system, life = self.study.system(branch.event), self.spec.life
        demands = branch.over(life)
        for name, component in zip(system.names, system.components, strict=True):
            if component.probability and not component.per_demand and not component.life:
                message = f"'{name}' is drawn once for each unit, however many demands there are"
                run.warn(message, "If each demand is a new chance, give 'per_demand'.", self.place)
        if any(component.life or component.mode for component in system.components):
            outages = LogicMeasures(at_random_demands(system, demands / life), life, run)
            found = outages.measure("unreliability", self.name if run.options.simulate else "")
            exact = (found.exact or found)._with(simulated=found.simulated)
            if not branch.demands.dimension:
                message = (
                    f"the {demands:g} demands on '{self.name}' are taken to come at random, "
                    "as a mean number"
                )
                run.warn(
                    message,
                    "If they come at set times, write them as a 'chance' of 1 with 'every'.",
                    self.place,
                    Assumption,
                )
        else:
            exact = in_demands(system, demands, run.diagram_cache)
        if self.study.settings.method != HANDBOOK:
            return exact
        each = LogicMeasures(system, life, run).handbook("mean_unavailability")
        return Measure(
            repeated(each, demands), "approximate", exact=exact, simulated=exact.simulated
        )

    def _for_fleet(self, parts: list[Measure]) -> Measure:
        names: list[object] = []  # of what each branch depends on; a chain's modes count as one
        for each in self.logic():
            system = self.study.system(each).merged
            own = zip(system.names, system.components, strict=True)
            names += {c.mode.process if c.mode else n for n, c in own if not c.per_demand}
        if len(set(names)) == len(names):
            unit = reduce(lambda a, b: derived(either, a, b), parts)
        else:
            unit = reduce(lambda a, b: derived(lambda x, y: min(x + y, 1), a, b), parts)
            if unit.method in ("exact", "bounded"):
                low = max(part.interval[0] for part in parts)
                unit = bounded(low, unit.interval[1], "its branches share events")
        return derived(lambda chance: repeated(chance, self.spec.units), unit)

    def details(self, run: AnalysisRun) -> HazardDetails:
        def alone(system: System) -> Measure:
            return LogicMeasures(system, self.spec.life, run).measure("unreliability")

        branches = [(as_text(each), alone(self.study.system(each))) for each in self._branches()]
        for branch in self.spec.per_demand:
            text = f"{as_text(branch.event)}, at {branch.over(self.spec.life):g} demands"
            branches.append((text, self._on_demand(branch, run)))
        cut_sets = []
        system = self.study.system(False if self.spec.event is None else self.spec.event)
        if system.unordered() and system.independent:
            leading = Causes(system, self.spec.life, run.diagram_cache).leading(
                run.options.cut_sets
            )
            cut_sets = [
                (", ".join(sorted({*each.names})) or NO_FAILURE, alone(each)) for each in leading
            ]
        ranked, sets = self._ranked(branches), self._ranked(cut_sets)[: run.options.cut_sets]
        shares = {
            each.cause: each.share for each in (sets if sets and len(ranked) == 1 else ranked)
        }
        drivers = {"safety_constant": Drivers("summed chances", shares)}
        return HazardDetails(branches=ranked, cut_sets=sets, _drivers=drivers)

    def _branches(self) -> list[Logic]:
        """The inputs of the OR gate at the top; or else the event itself."""
        if (logic := self.spec.event) is None:
            return []
        inner, gates = logic, self.study.system_model.tree.gates
        while isinstance(inner, str) and inner in gates:
            inner = gates[inner].logic
        if (
            isinstance(inner, Formula)
            and inner.connective == "or"
            and len(inner.inputs) <= _MOST_BRANCHES
        ):
            return list(inner.inputs)
        return [logic]

    def _ranked(self, causes: list[tuple[str, Measure]]) -> list[HazardCause]:
        total = math.fsum(measure.value for _, measure in causes)
        method, units = weakest(measure for _, measure in causes), self.spec.units
        return [
            HazardCause(text, repeated(measure.value, units), ratio(measure.value, total), method)
            for text, measure in sorted(causes, key=lambda cause: -cause[1].value)
        ]
