"""The criticality of a function."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.criticality import by_hour
from lambdatau.analyses.criticality.by_hour import spells_of
from lambdatau.analyses.criticality.results import (
    CriticalityAhead,
    CriticalityDetails,
    EquipmentTarget,
    ObservedDemand,
)
from lambdatau.analyses.criticality.sheets import (
    MOST_RANKED,
    SheetRow,
    dimensions_of,
    from_totals,
    is_by_frequency,
    sheets,
    value_of,
    with_allocation,
)
from lambdatau.analyses.gates import cautions
from lambdatau.analyses.gates.causes import all_failed
from lambdatau.analyses.gates.logic_measures import HANDBOOK
from lambdatau.analyses.relations import check_order
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.functions import FunctionSpec, NowSpec
from lambdatau.formats.tables.demand import read_demand
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.logic import Logic, all_of, any_of, at_least
from lambdatau.results.measure import Measure, bounded, derived, rough
from lambdatau.solvers.availability import lambda_tau
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.criticality import daily, delays, downtime
from lambdatau.solvers.criticality.allocation import factor_for
from lambdatau.solvers.criticality.capacity import CapacityModes, Level
from lambdatau.solvers.criticality.modes import (
    RANKINGS,
    CriticalMode,
    CutSetModes,
    Demand,
    ModesByHour,
    Ranking,
    SteadyComponent,
    summed,
)
from lambdatau.solvers.markov.quadrature import Integrals

SUM_OF_MODES = "the handbook's sum of the failure modes"
_Modes: TypeAlias = CutSetModes | CapacityModes | ModesByHour
_UNKNOWN = "the true figure is out of reach"


class Function(Analysis[FunctionSpec]):
    section, spec_type, rank = "functions", FunctionSpec, 2
    explains_logic = True
    summary = "Services whose criticality is wanted: lost, in demand, and past the allowed delay."

    def dimensions(self) -> Mapping[str, int]:
        own = dimensions_of(self.spec) | ({"criticality_ahead": NUMBER} if self.spec.now else {})
        daily = self.spec.demand and self.spec.demand.daily
        return own if daily else own | self.downtime_dimensions()

    def requirements(self) -> list[str]:
        return [self.limit(*each) for each in self.spec.limits()]

    def logic(self) -> list[Logic]:
        spec = self.spec
        if spells := spells_of(spec):
            return [any_of(*(each.logic for each in spells))]
        if spec.lost_when is None:
            return [any_of(*units) if (units := self.capacity()) else False]
        return [
            spec.lost_when
            if spec.covered_unless is None
            else all_of(spec.lost_when, spec.covered_unless)
        ]

    def capacity(self) -> list[str]:
        units = self.study.system_model.counted.get(self.spec.capacity or "", [])
        return [unit for unit in units if unit not in self.study.system_model.failed]

    def lost_at_peak(self) -> Logic:
        """Its failure logic; for a daily demand, at the highest level."""
        if not self.spec.capacity or not self.spec.demand or not self.spec.demand.daily:
            return self.logic()[0]
        units = self.capacity()
        spare = len(units) - max(level.units for level in self.spec.demand.daily)
        return at_least(max(spare + 1, 0), *units)

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        if is_by_frequency(self.name, run) and not self.spec.demand:
            yield from cautions.about_frequency(self, self._system, None, run.diagram_cache)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        chain = {"criticality": measures["criticality"]}
        if not self.spec.capacity:
            chain["the share of time in demand"] = Measure(self.demand[0].share)
        check_order(self.name, chain | {"1": Measure(1.0)})

    def files(self) -> list[str]:
        observed = self.spec.demand and self.spec.demand.observed
        return [beside(observed.path)] if observed else []

    @cached_property
    def _whole(self) -> System:
        return self.study.system(self.logic()[0])

    @property
    def _system(self) -> System:
        """For its cut sets."""
        return self._whole.merged

    @cached_property
    def demand(self) -> tuple[Demand, int, Sequence[Problem]]:
        """With the number of demands observed, and the warnings from reading them."""
        given = self.spec.demand
        if given and given.observed:
            options = given.observed.table_options(in_study=True)
            return read_demand(self.files()[0], options)
        if given and given.lasts and given.gap:
            return Demand(given.lasts, given.gap), 0, ()
        return Demand(given_share=1 if not given or given.share is None else given.share), 0, ()

    def warnings(self) -> Iterator[Problem]:
        return iter(self.demand[2])

    def errors(self) -> Iterator[Problem]:
        spec, groups = self.spec, self.study.system_model.counted
        if spec.capacity is not None and not self._system.names:
            remedy = did_you_mean(
                spec.capacity, groups, "Name a component that fails and has a 'count'."
            )
            yield Problem(f"'{spec.capacity}' cannot be a capacity", remedy, self.place)
        shared = self.study.system_model.tree.shared
        if spec.capacity and (self._system.units or shared.keys() & self._system.names):
            message = f"'{spec.capacity}' has common causes or modes, which a capacity cannot hold"
            yield Problem(message, "Use 'lost_when' with a vote.", self.place)
        for unit, component in zip(self._system.names, self._system.components, strict=True):
            if component.fails_for_good:
                name = self.study.system_model.spec_of[unit]
                message = f"'{name}' is never repaired, so it has no long-run criticality"
                yield Problem(
                    message,
                    "Say how it is restored.",
                    self.study.system_model.tree.events[unit].place,
                )
        for unit in spec.now.failed if spec.now else ():
            # What is held failed can leave other units with no say.
            known = (
                {*self.study.system_model.units, *self.study.system_model.spec_of}
                if self.study.system_model.failed
                else self._system.names
            )
            if self.study.system_model.unit(unit) not in known:
                remedy = did_you_mean(
                    unit, self._system.names, "Name single units, as 'channel[2]'."
                )
                yield Problem(
                    f"'{self.name}' does not depend on a unit '{unit}'",
                    remedy,
                    place_of(unit),
                )
        try:
            _ = self.demand
        except InputError as error:
            yield from error.problems

    def elements(self, run: AnalysisRun) -> dict[str, SteadyComponent]:
        def work() -> dict[str, SteadyComponent]:
            system, handbook = self._system, self.study.settings.method == HANDBOOK
            known = {each: _element(each, handbook, run) for each in set(system.components)}
            return dict(zip(system.names, map(known.__getitem__, system.components), strict=True))

        return run.kept((self, "elements"), work)

    def modes(self, run: AnalysisRun) -> _Modes:
        return run.kept((self, "modes"), lambda: self.modes_of(self.elements(run), run))

    def modes_of(self, elements: Mapping[str, SteadyComponent], run: AnalysisRun) -> _Modes:
        spec, delay = self.spec, self.spec.allowed_delay

        def of_logic(logic: Logic, demand: Demand) -> CutSetModes:
            system = run.kept((self, "system", logic), lambda: self.study.system(logic).merged)
            own = {
                name: elements.get(name) or _element(c, False, run)
                for name, c in zip(system.names, system.components, strict=True)
            }
            sets = run.kept(
                (self, "sets", logic), lambda: lambda_tau.cut_sets_of(system, run.diagram_cache)
            )
            return CutSetModes(sets, own, demand, delay)

        if spec.capacity and spec.demand and spec.demand.daily:
            day = [Level(level.units, level.lasts) for level in spec.demand.daily]
            [unit] = {*elements.values()}
            return CapacityModes(spec.capacity, len(elements), unit, day, delay)
        if spells := spells_of(spec):
            return ModesByHour(
                {
                    each.name: of_logic(
                        each.logic, Demand(each.hours, 24 - each.hours) if spells[1:] else Demand()
                    )
                    for each in spells
                }
            )
        return of_logic(self.logic()[0], self.demand[0])

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        """The handbook's figure, with the true one beside it."""
        if per_cent := downtime.percentile_in(name):
            delay, mean = (
                self.spec.allowed_delay,
                from_totals("duration", *self.true_totals(run), self.spec),
            )
            found = downtime.percentile(
                lambda hours: self._beyond(delay + hours, run)[1], per_cent, mean.value
            )
            return found._with(note="; ".join(filter(None, ["past the allowed delay", found.note])))
        if name == "criticality_ahead" and (now := self.spec.now):
            value = self._mean_ahead(now, lambda times: self._ahead(now, run, times))
            true = self._true_ahead(now, value, run)
        else:
            value = value_of(name, self.modes(run).total, self.spec)
            true = from_totals(name, *self.true_totals(run), self.spec)
        note = HANDBOOK if self.study.settings.method == HANDBOOK else SUM_OF_MODES
        if observed := self.demand[1]:
            note += f"; demand from {observed} observed spells"
        return Measure(value, "approximate", note, exact=true)

    def true_totals(self, run: AnalysisRun) -> tuple[Measure, Measure]:
        """Its criticality and its frequency."""
        return run.kept((self, "true"), lambda: self._true_totals(run))

    def _true_totals(self, run: AnalysisRun) -> tuple[Measure, Measure]:
        delay, total = self.spec.allowed_delay, self.modes(run).total
        unknown = rough(total.criticality, _UNKNOWN), rough(total.frequency, _UNKNOWN)
        if spells := spells_of(self.spec):
            return by_hour.true_totals(spells, delay, run) or unknown
        if self.spec.capacity:
            if (shortage := self._shortage(run, ahead=False)) is None:
                return unknown
            criticality, frequency = shortage.in_the_long_run()
            return Measure(criticality), Measure(frequency)
        return self._beyond(delay, run)

    def _beyond(self, delay: float, run: AnalysisRun) -> tuple[Measure, Measure]:
        """The chance, and the frequency, of having been lost and in demand for so long."""
        demand = self.demand[0]
        chance, rate = delays.lasting_outages(self._whole, delay, run.diagram_cache)
        factor = demand.share * math.exp(-delay / demand.lasts)
        return (
            derived(lambda p: factor * p, chance),
            derived(lambda f, p: factor * (f + p / demand.lasts), rate, chance._with(note="")),
        )

    def _shortage(self, run: AnalysisRun, *, ahead: bool) -> daily.Shortage | None:
        """None if there are too many units, or their times matter and are not exponential."""
        spec, count, unit = self.spec, len(self._system.names), self._system.components[0]
        timed = bool(spec.allowed_delay) or ahead
        element = _element(unit, False, run)
        if unit.clocks or (timed and unit.memoryless() is not unit) or not 0 < element.failed < 1:
            return None
        if spec.allowed_delay and (
            count > daily.MOST_UNITS or spec.allowed_delay > daily.LONGEST_DELAY
        ):
            return None
        day = [Level(each.units, each.lasts) for each in (spec.demand and spec.demand.daily) or ()]
        return daily.Shortage(element, count, day, spec.allowed_delay)

    def _failed_now(self, now: NowSpec) -> list[str]:
        named = dict.fromkeys(map(self.study.system_model.unit, now.failed))
        return [unit for unit in named if unit in self._system.names]

    def _true_ahead(self, now: NowSpec, value: float, run: AnalysisRun) -> Measure:
        delay, failed, system = self.spec.allowed_delay, self._failed_now(now), self._whole
        if self.spec.capacity:
            shortage = self._shortage(run, ahead=True)
            return (
                Measure(shortage.ahead(len(failed), now.time_of_day or 0, now.next))
                if shortage
                else rough(value, _UNKNOWN)
            )
        if lost := delays.criticality_ahead(system, failed, delay, run.diagram_cache):
            demand = self.demand[0]
            return Measure(
                self._mean_ahead(
                    now, lambda t: lost(t) * demand.throughout(t, now.in_demand, delay)
                )
            )
        plain = not any(c.clocks or c.mode or c.memoryless() is not c for c in system.components)
        if (
            plain
            and system.coherent
            and not system.units
            and not delay
            and self.study.settings.method != HANDBOOK
        ):
            return bounded(0, value, "with no delay, the sum can only be too high")
        return rough(value, _UNKNOWN)

    def _ahead(self, now: NowSpec, run: AnalysisRun, times: Floats) -> Floats:
        modes, down = self.modes(run), self._failed_now(now)
        if isinstance(modes, CapacityModes):
            return modes.ahead(times, len(down), now.time_of_day or 0)
        assert isinstance(modes, CutSetModes)
        return modes.ahead(times, down, now.in_demand)

    def _mean_ahead(self, now: NowSpec, criticality: Callable[[Floats], Floats]) -> float:
        levels = (self.spec.demand and self.spec.demand.daily) or []
        changes = np.cumsum([level.lasts for level in levels] * int(now.next // 24 + 2))
        changes = np.append(changes - (now.time_of_day or 0) % 24, 0) + self.spec.allowed_delay
        edges = np.unique([0, now.next, *changes[(changes > 0) & (changes < now.next)]])
        fastest = max(
            (c.repair_rate for c in self._system.components if c.repair_rate < np.inf), default=0
        )
        rates = np.full(len(edges) - 1, fastest + 1 / self.demand[0].lasts)
        return (
            float(Integrals(lambda times: criticality(times)[None], edges, rates).totals[0])
            / now.next
        )

    def rows(self, run: AnalysisRun, by: Ranking) -> list[SheetRow]:
        system_model, rows, count = (
            self.study.system_model,
            [],
            max(run.options.cut_sets, MOST_RANKED),
        )
        for mode, events in self.modes(run).leading(count, by):
            texts = dict.fromkeys(
                system_model.specs[name].description
                for e in events
                if (name := system_model.spec_of.get(e, e)) in system_model.specs
            )
            rows.append(SheetRow(mode, "; ".join(filter(None, texts)), self.spec.effect))
        return rows

    def details(self, run: AnalysisRun) -> CriticalityDetails:
        modes, (demand, observed, _), often = (
            self.modes(run),
            self.demand,
            is_by_frequency(self.name, run),
        )
        ranked = {each: self.rows(run, each) for each in RANKINGS}
        details = sheets(
            ranked,
            run.options.cut_sets,
            modes.total,
            modes.count(),
            modes.by_equipment(),
            modes.by_equipment(by_frequency=True) if often else None,
        )
        rows = ranked["criticality"][: run.options.cut_sets]
        shares = [row.mode for row in rows]
        if modes.count() > len(rows):
            listed = summed("", shares)
            rest = (
                max(float(a) - float(b), 0)
                for a, b in zip(modes.total[1:], listed[1:], strict=True)
            )
            shares.append(CriticalMode("all other modes", *rest))
        details = with_allocation(details, self.spec.target, shares, [1.0] * len(shares))
        details = details._with(equipment_targets=equipment_targets([self], self.spec.target, run))
        if observed:
            details = details._with(demand=ObservedDemand(demand.lasts, demand.gap, observed))
        if now := self.spec.now:
            times = np.linspace(0, now.next, 97)
            values = self._ahead(now, run, times).tolist()
            details = details._with(ahead=CriticalityAhead(times.tolist(), values))
        return details


def equipment_targets(
    functions: Sequence[Function], target: float | None, run: AnalysisRun
) -> list[EquipmentTarget] | None:
    """Each piece of equipment gets the same factor on its time up, or else on its time down."""
    if target is None:
        return None
    handbook = run.study.settings.method == HANDBOOK

    def criticality(up: float, down: float) -> float:
        changed = (
            {n: e.scaled(up, down, handbook=handbook) for n, e in each.elements(run).items()}
            for each in functions
        )
        return sum(
            f.modes_of(own, run).total.criticality
            for f, own in zip(functions, changed, strict=True)
        )

    longer = 1 / factor_for(lambda x: criticality(1 / x, 1), target)
    shorter = factor_for(lambda x: criticality(1, x), target)
    found = []
    for name, (failed, frequency) in {
        n: e for each in functions for n, e in each.elements(run).items()
    }.items():
        if frequency:
            up, down = (1 if handbook else 1 - failed) / frequency, failed / frequency
            found.append(EquipmentTarget(name, up, down, up * longer, down * shorter))
    return found


def _element(component: Component, handbook: bool, run: AnalysisRun) -> SteadyComponent:
    if handbook:
        return SteadyComponent(*lambda_tau.handbook(component, None))
    if not component.clocks and component.life and component.repair and not component.unit:
        cycle = component.life.mean + component.repair.mean
        return SteadyComponent(component.repair.mean / cycle, 1 / cycle)
    means = SystemMeasures(all_failed([""], [component]), None, run.diagram_cache).curve.means
    return SteadyComponent(means.unavailability, means.frequency)
