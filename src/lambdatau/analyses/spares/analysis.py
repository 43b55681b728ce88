"""Spares for a study's components. Critical parts are those that alone cause a failure."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
from pydantic import Field, WithJsonSchema

from lambdatau.analyses.base import Analysis, names_read
from lambdatau.analyses.criticality.functions import Function
from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.run import AnalysisRun
from lambdatau.analyses.spares.results import SparesDetails, spares_details
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.yaml.arithmetic import NUMBER, TIME
from lambdatau.formats.yaml.fields import (
    Amount,
    Item,
    Period,
    PlainLogic,
    Positive,
    Probability,
    Spec,
    Words,
    option,
    quantity,
)
from lambdatau.model.components import Component
from lambdatau.model.logic import Logic
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.lambda_tau import single_points
from lambdatau.solvers.spares.protection import Part, log_protection
from lambdatau.solvers.spares.provision import Provision

_Daily = Annotated[
    float,
    quantity(TIME, "from 0 to 24 h", lambda x: 0 <= x <= 24),
    WithJsonSchema({"type": "string"}),
]


class PartSpec(Spec):
    components: list[Words] | None = option(
        "Those that share this spare; by default the one of its name."
    )
    unit_cost: Positive | None = option("The price of one spare.")
    stocked: bool = Field(True, description="False for what has no spare, such as the mains.")
    critical: bool | None = option(
        "Whether it must have a spare; by default, if it is a single point."
    )
    daily_use: _Daily | None = option("Its operating time each day.")
    lead_time: Period | None = option("Ordered as it is used, it takes this long to come.")


class SparesSpec(Item):
    period: Period | None = option(
        "The time until the stock is filled again, if no lead time says."
    )
    protection: Probability | None = option("The chance wanted of not running out.")
    budget: Amount | None = option("Money for spares.")
    critical_for: PlainLogic | None = option(
        "Failure logic; by default every top gate and function."
    )
    daily_use: _Daily = Field(
        24, description="The operating time each day, unless a part has its own."
    )
    parts: dict[Words, PartSpec] = Field(
        {}, description="Further facts. Every component is stocked."
    )


class Spares(Analysis[SparesSpec]):
    section, spec_type, rank = "spares", SparesSpec, 8
    summary = "Spares lists, with the failure rates of the components."

    def dimensions(self) -> Mapping[str, int]:
        priced = any(part.unit_cost for part in self.spec.parts.values())
        return dict.fromkeys(["protection", "total", *(["cost"] if priced else [])], NUMBER)

    def logic(self) -> list[Logic]:
        own = [] if self.spec.critical_for is None else [self.spec.critical_for]
        return [*own, *self._units()]

    def _units(self) -> dict[str, Component]:
        return {unit: each for unit, each in self.study.system_model.units.items() if each.life}

    def _members(self) -> Iterator[tuple[str, str]]:
        """Each component that is named, with its part."""
        for name, part in self.spec.parts.items():
            yield from ((component, name) for component in part.components or [name])

    def _stocked(self) -> Iterator[tuple[str, str, Component]]:
        """Each unit that has a spare, after the name of its part."""
        part_of = dict(self._members())
        for unit, component in self._units().items():
            own = self.study.system_model.spec_of[unit]
            name = str(part_of.get(own) or self.study.system_model.specs[own].part or own)
            if name not in self.spec.parts or self.spec.parts[name].stocked:
                yield name, unit, component

    def _parts(self, critical: set[str]) -> list[Part]:
        parts: dict[str, Part] = {}
        for name, unit, component in self._stocked():
            spec = self.spec.parts.get(name)
            use = self.spec.daily_use if spec is None or spec.daily_use is None else spec.daily_use
            cost, lead = (spec.unit_cost, spec.lead_time) if spec else (None, None)
            part = parts.get(name) or Part(name, 0, False, cost, lead and lead / 24)
            renewals = 24 / component.renewal.period if component.renewal else 0
            demand = part.daily_demand + component.constant_rate * use + renewals
            marked = spec.critical if spec else None
            needed = part.critical or unit in critical if marked is None else marked
            parts[name] = part._replace(daily_demand=demand, critical=needed)
        return list(parts.values())

    def errors(self) -> Iterator[Problem]:
        specs, seen = self.study.system_model.specs, set()
        known = {*specs, *(each.part for each in specs.values() if each.part)}
        for component, _ in self._members():
            place = place_of(component)
            if component not in known:
                remedy = did_you_mean(
                    component, known, "Name one, or list this part's 'components'."
                )
                yield Problem(f"there is no component '{component}'", remedy, place)
            elif component in seen:
                yield Problem(f"'{component}' belongs to two parts", "Keep one.", place)
            seen.add(component)
        parts = self._parts(set())
        if not parts:
            yield Problem(
                "no component has a failure rate, so none needs spares",
                "Give some one.",
                self.place,
            )
        elif "cost" in self.dimensions() and (
            unpriced := [p.name for p in parts if p.unit_cost is None]
        ):
            message = f"some parts have no 'unit_cost': {', '.join(unpriced)}"
            yield Problem(message, "Give one to all, or to none.", self.place)
        else:
            try:
                self._provision(parts)
            except InputError as error:
                yield from error.problems

    def _provision(self, parts: list[Part]) -> Provision:
        try:
            return Provision(
                parts,
                self.spec.period and self.spec.period / 24,
                self.spec.protection,
                self.spec.budget,
                True,
            )
        except InputError as error:
            raise InputError(
                *(each._replace(place=self.place) for each in error.problems)
            ) from None

    def _critical(self, study: StudyModel, run: AnalysisRun) -> set[str]:
        # A single point that is held failed leaves no other cut set, yet no part is less needed.
        intact = study.system_model.intact
        found = self._critical(study._with(system_model=intact), run) if intact else set()
        functions = [
            Function(name, each.spec, study, {}).lost_at_peak()
            for name, each in self.peers.items()
            if isinstance(each, Function)
        ]
        default = [*functions, *sorted(study.system_model.tops - names_read(self.peers.values()))]
        for logic in default if self.spec.critical_for is None else [self.spec.critical_for]:
            singles = single_points(study.system(logic).merged, run.diagram_cache)
            found |= {*map(study.system_model.unit_of, singles)}
        return found

    def _stock(self, run: AnalysisRun) -> Provision:
        return run.kept(self, lambda: self._provision(self._parts(self._critical(self.study, run))))

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        value = getattr(self._stock(run).chosen, name)
        if any(component.ages for _, _, component in self._stocked()):
            return Measure(
                value, "approximate", "ageing parts and renewals are taken at a constant rate"
            )
        return Measure(value)

    def at_other_rates(self, key: str, run: AnalysisRun, other: AnalysisRun) -> float:
        """The protection of this stock. Sized again, it would meet its target at any rates."""
        if key != "protection":
            return super().at_other_rates(key, run, other)
        again = Spares(self.name, self.spec, other.study, self.peers)
        held = np.array(self._stock(run).chosen.spares)
        return math.exp(log_protection(again._stock(other).means, held).sum())

    def details(self, run: AnalysisRun) -> SparesDetails:
        return spares_details(self._stock(run))
