"""The criticality of a function."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lambdatau.criticality.capacity import CapacityModes, Level
from lambdatau.criticality.modes import CutSetModes, Demand, Element, Mode, summed
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.arithmetic import NUMBER
from lambdatau.formats.study.functions import FunctionSpec, NowSpec
from lambdatau.formats.tables.demand import read_demand
from lambdatau.markov.quadrature import Integrals
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.exhibits import BlockPicture, Note, Plot, shown
from lambdatau.model.logic import Logic, all_of, any_of, at_least
from lambdatau.model.measure import Measure, rough
from lambdatau.repairable import lambda_tau
from lambdatau.repairable.availability import Horizon
from lambdatau.repairable.system import System
from lambdatau.study.analyses.causes import all_failed
from lambdatau.study.analyses.critical import (
    SheetRow,
    add_allocation,
    dimensions_of,
    sheets,
    value_of,
)
from lambdatau.study.analyses.outages import HANDBOOK
from lambdatau.study.analyses.success import success_logic
from lambdatau.study.subjects import Details, Subject

if TYPE_CHECKING:
    from lambdatau.study.evaluation import Evaluation

SUM_OF_MODES = "sum of the failure modes"
_SMALL = 0.05  # of the modes' summed outage: past it, their overlap matters


class Function(Subject[FunctionSpec]):
    section, spec_type, rank = "functions", FunctionSpec, 2
    summary = "Services whose criticality is wanted: lost, in demand, and past the allowed delay."

    def dimensions(self) -> Mapping[str, int]:
        return dimensions_of(self.spec) | ({"criticality_ahead": NUMBER} if self.spec.now else {})

    def requirements(self) -> list[str]:
        return [self.limit(*each) for each in self.spec.limits()]

    def logic(self) -> list[Logic]:
        spec = self.spec
        if spec.lost_when is None:
            return [any_of(*units) if (units := self._capacity()) else False]
        return [
            spec.lost_when
            if spec.covered_unless is None
            else all_of(spec.lost_when, spec.covered_unless)
        ]

    def _capacity(self) -> list[str]:
        units = self.study.scope.groups.get(self.spec.capacity or "", [])
        return [unit for unit in units if unit not in self.study.plant.failed]

    def lost_at_peak(self) -> Logic:
        """Its failure logic; for a daily demand, at the highest level."""
        if not self.spec.demand or not self.spec.demand.daily:
            return self.logic()[0]
        units = self._capacity()
        spare = len(units) - max(level.units for level in self.spec.demand.daily)
        return at_least(max(spare + 1, 0), *units)

    def files(self) -> list[str]:
        observed = self.spec.demand and self.spec.demand.observed
        return [beside(observed.path)] if observed else []

    @cached_property
    def _system(self) -> System:
        return self.study.system(self.logic()[0])

    @cached_property
    def _demand(self) -> tuple[Demand, int]:
        """With the number of demands observed."""
        given = self.spec.demand
        if given and given.observed:
            options = given.observed.table_options(in_study=True)
            demand, count, warnings = read_demand(self.files()[0], options)
            self.study.warnings += warnings
            return demand, count
        return Demand(
            given.lasts, given.gap
        ) if given and given.lasts and given.gap else Demand(), 0

    def errors(self) -> Iterator[Problem]:
        spec, groups = self.spec, self.study.scope.groups
        if spec.capacity is not None and not self._system.names:
            remedy = did_you_mean(
                spec.capacity, groups, "Name a component that fails and has a 'count'."
            )
            yield Problem(f"'{spec.capacity}' cannot be a capacity", remedy, self.place)
        if spec.capacity and not self.study.plant.tree.shared.keys().isdisjoint(self._system.names):
            message = f"'{spec.capacity}' has common causes, which a capacity cannot hold"
            yield Problem(message, "Use 'lost_when' with a vote.", self.place)
        for unit, component in zip(self._system.names, self._system.components, strict=True):
            if component.fails_for_good:
                name = self.study.plant.spec_of[unit]
                message = f"'{name}' is never repaired, so it has no long-run criticality"
                yield Problem(
                    message, "Say how it is restored.", self.study.plant.tree.events[unit].place
                )
        for unit in spec.now.failed if spec.now else ():
            # What is held failed can leave other units with no say.
            known = self.study.plant.units if self.study.plant.failed else self._system.names
            if self.study.plant.unit(unit) not in known:
                remedy = did_you_mean(
                    unit, self._system.names, "Name single units, as 'channel[2]'."
                )
                yield Problem(
                    f"'{self.name}' does not depend on a unit '{unit}'",
                    remedy,
                    place_of(unit),
                )
        try:
            _ = self._demand
        except InputError as error:
            yield from error.problems

    def modes(
        self, evaluation: "Evaluation", *, exact: bool = False
    ) -> CutSetModes | CapacityModes:
        handbook = self.study.settings.method == HANDBOOK and not exact

        def build() -> CutSetModes | CapacityModes:
            spec, system = self.spec, self._system
            known = {each: _element(each, handbook, evaluation) for each in set(system.components)}
            elements = dict(
                zip(system.names, map(known.__getitem__, system.components), strict=True)
            )
            if spec.capacity and spec.demand and spec.demand.daily:
                day = [Level(level.units, level.lasts) for level in spec.demand.daily]
                [unit] = known.values()
                return CapacityModes(spec.capacity, len(elements), unit, day, spec.allowed_delay)
            sets = lambda_tau.cut_sets_of(system, evaluation.workshop)
            return CutSetModes(sets, elements, self._demand[0], spec.allowed_delay)

        return evaluation.kept((self, handbook), build)

    def measure(self, name: str, evaluation: "Evaluation") -> Measure:
        def value(exact: bool) -> float:
            if name == "criticality_ahead" and self.spec.now:
                return self._mean_ahead(self.spec.now, evaluation, exact)
            return value_of(name, self.modes(evaluation, exact=exact).total, self.spec)

        exact = self.labelled(name, value(True), evaluation)
        if self.study.settings.method == HANDBOOK:
            return Measure(value(False), "approximate", HANDBOOK, exact=exact)
        return exact

    def labelled(self, name: str, value: float, evaluation: "Evaluation") -> Measure:
        system, modes = self._system, self.modes(evaluation, exact=True)
        reasons = ["order and negation are ignored"] * bool(
            system.ordered_gates or not system.coherent
        )
        # With no delay to outlast, a chain's mode in the long run counts only by its means.
        lengths_matter = bool(self.spec.allowed_delay) or name == "criticality_ahead"
        if any(
            (c.mode and (lengths_matter or c.mode.process.at is not None))
            or (c.life and (c.clocks or c.memoryless() is not c))
            for c in system.components
        ):
            reasons.append("down times are taken as exponential and independent")
        if isinstance(modes, CutSetModes):
            overlap = modes.total.outage > _SMALL and modes.count() > 1
            if overlap:
                message = (
                    f"the failure modes of '{self.name}' are not rare, so their sum overstates it"
                )
                evaluation.warn(message, "Read its criticality as an upper bound.", self.place)
            if overlap and not reasons and name in ("criticality", "hours_per_year", "yearly_cost"):
                least = value_of(name, modes.leading(1)[0][0], self.spec)
                return Measure(value, "bounded", SUM_OF_MODES, (least, value))
            reasons += ["the modes overlap"] * (
                overlap or (name == "criticality_ahead" and value > _SMALL)
            )
        if system.chains and lengths_matter:
            message = f"'{self.name}' takes the stays in a chain's mode as exponential"
            remedy = "That can be far out: give short and long outages as separate components."
            evaluation.warn(message, remedy, self.place)
            return rough(value, "; ".join(reasons))
        if reasons:
            return Measure(value, "approximate", "; ".join(reasons))
        observed = self._demand[1]
        return Measure(
            value, note=SUM_OF_MODES + f"; demand from {observed} observed spells" * bool(observed)
        )

    def _ahead(self, now: NowSpec, evaluation: "Evaluation", exact: bool, times: Floats) -> Floats:
        modes = self.modes(evaluation, exact=exact)
        named = dict.fromkeys(map(self.study.plant.unit, now.failed))
        down = [unit for unit in named if unit in self._system.names]
        if isinstance(modes, CapacityModes):
            return modes.ahead(times, len(down), now.time_of_day or 0)
        return modes.ahead(times, down, now.in_demand)

    def _mean_ahead(self, now: NowSpec, evaluation: "Evaluation", exact: bool) -> float:
        daily = (self.spec.demand and self.spec.demand.daily) or []
        changes = (
            np.cumsum([level.lasts for level in daily] * int(now.next // 24 + 2))
            - (now.time_of_day or 0) % 24
        )
        edges = np.unique([0, now.next, *changes[(changes > 0) & (changes < now.next)]])
        fastest = max(
            (c.repair_rate for c in self._system.components if c.repair_rate < np.inf), default=0
        )
        rates = np.full(len(edges) - 1, fastest + 1 / self._demand[0].lasts)
        integrals = Integrals(
            lambda times: self._ahead(now, evaluation, exact, times)[None], edges, rates
        )
        return float(integrals.totals[0]) / now.next

    def rows(self, evaluation: "Evaluation") -> list[SheetRow]:
        plant, rows = self.study.plant, []
        for mode, events in self.modes(evaluation).leading(evaluation.options.cut_sets):
            texts = dict.fromkeys(
                plant.specs[name].description
                for e in events
                if (name := plant.spec_of.get(e, e)) in plant.specs
            )
            rows.append(SheetRow(mode, "; ".join(filter(None, texts)), self.spec.effect))
        return rows

    def details(self, evaluation: "Evaluation") -> Details:
        modes, rows, (demand, observed) = (
            self.modes(evaluation),
            self.rows(evaluation),
            self._demand,
        )
        details = sheets(rows, modes.total, modes.count(), modes.by_equipment())
        shares = [row.mode for row in rows]
        if modes.count() > len(rows):
            listed = summed("", shares)
            rest = (
                max(float(a) - float(b), 0)
                for a, b in zip(modes.total[1:], listed[1:], strict=True)
            )
            shares.append(Mode("all other modes", *rest))
        add_allocation(details, self.spec.target, shares, [1.0] * len(shares))
        if observed:
            lasts, gap = shown(demand.lasts, 4), shown(demand.gap, 4)
            text = f"From {observed} demands observed: each lasts {lasts} h, with gaps of {gap} h."
            details.exhibits.insert(0, Note(text))
            details.data["demand"] = {
                "lasts": demand.lasts,
                "gap": demand.gap,
                "observed": observed,
            }
        if now := self.spec.now:
            times = np.linspace(0, now.next, 97)
            values = self._ahead(now, evaluation, False, times).tolist()
            title = f"Ahead, with {', '.join(now.failed) or 'nothing'} down now"
            note = (
                "The chance of being in a failure mode then, and of staying in it past the delay."
            )
            details.exhibits.append(
                Plot(title, "Hours from now", times.tolist(), {"Criticality": values}, note)
            )
            details.data["ahead"] = {"time": times.tolist(), "criticality": values}
        details.exhibits.append(self._picture())
        return details

    def _picture(self) -> BlockPicture:
        """No demand, and restoration in time, are each a way round the equipment."""
        spec, demand = self.spec, self._demand[0]
        delay = spec.allowed_delay
        notes = {"restored in time": f"within {shown(delay)} h"} if delay else {}
        equipment, unused = success_logic(self.logic()[0], self.study.plant.tree), "no demand"
        if spec.demand and spec.demand.daily:
            equipment = f"enough of {spec.capacity}"
            levels = " ".join(str(level.units) for level in spec.demand.daily)
            notes[equipment] = f"{len(self._system.names)} fitted, needed by day: {levels}"
        elif demand.gap:
            notes[unused] = f"{shown(demand.gap, 3)} h in {shown(demand.lasts + demand.gap, 3)} h"
        ways = [name for name in (unused, "restored in time") if name in notes]
        return BlockPicture(
            f"Criticality block diagram of {self.name}", any_of(equipment, *ways), notes
        )


def _element(component: Component, handbook: bool, evaluation: "Evaluation") -> Element:
    if handbook:
        return Element(*lambda_tau.handbook(component, None))
    if not component.clocks and component.life and component.repair:
        cycle = component.life.mean + component.repair.mean
        return Element(component.repair.mean / cycle, 1 / cycle)
    means = Horizon(all_failed([""], [component]), None, evaluation.workshop).timeline.means
    return Element(means.unavailability, means.frequency)
