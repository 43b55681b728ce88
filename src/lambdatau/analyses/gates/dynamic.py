"""Gates on which spares, priorities or dependencies bear."""

import math
from collections.abc import Sequence
from functools import cached_property

from lambdatau.analyses.gates.curves import curves
from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.analyses.gates.results import Curves
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, place_of
from lambdatau.results.base import Details, Drivers
from lambdatau.results.fault_tree import CutSets, DependentGroup, Importance
from lambdatau.results.measure import Measure, derived, ratio, rough
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.dynamic.analysis import RACE, cautions
from lambdatau.solvers.dynamic.causes import DynamicCauses
from lambdatau.solvers.dynamic.elements import Elements, Kind, beneath
from lambdatau.solvers.dynamic.groups import at_any_time
from lambdatau.solvers.dynamic.solver import DynamicSolver, Unreliability

_MOST_RANKED = 30  # events; the importance of each takes two more solutions


class DynamicDetails(Details):
    """What explains a gate on which spares, priorities or dependencies bear.

    Attributes:
        cut_sets: the leading cut sequences.
        importance: of each event; in a large tree, of those in the leading cut sequences.
        explained: the measure that those are for.
        groups: the groups of events that depend on each other, each with its method.
        curves: its state over time.
    """

    cut_sets: CutSets | None = None
    importance: Sequence[Importance] | None = None
    explained: str | None = None
    groups: Sequence[DependentGroup] = ()
    curves: Curves | None = None
    _events: int = 0


class DynamicGate:
    """Its first failure comes from the engine for dependent groups, if that takes every event.

    Its other measures come from `outages`, in which each group stands as a chain.
    """

    def __init__(self, name: str, run: AnalysisRun) -> None:
        self._name, self._run, self._model = name, run, run.study.system_model
        self._elements, self._top = self._model.elements(name)
        self._end, self._cache = run.study.settings.mission_time, run.diagram_cache.groups
        events = [each.event for each in self._elements.values() if each.event]
        self._solver = None
        if all(each.as_failure() for each in self._model.components_of(events)):
            self._solver = DynamicSolver(
                self._elements, self._top, self._cache, run.options.seed, 0.2
            )
        self._never_mends = not any(each.mends for each in self._elements.values())
        self._why_no_outages = ""

    @cached_property
    def outages(self) -> LogicMeasures | None:
        if any(each.mends_shared_spares for each in at_any_time(self._elements, self._top).groups):
            self._run.warnings[RACE] = None
        try:
            return LogicMeasures(self._model.system(self._name), self._end, self._run)
        except NoChain as error:
            self._why_no_outages = f"a dependent group has no Markov chain, since {error.why}"
            if not self._never_mends and self._name in self._run.detailed:
                message = f"'{self._name}' has no availability or frequency: {self._why_no_outages}"
                remedy = (
                    "Its unreliability and MTTF still hold. Like units can instead be one "
                    "component with 'count' and 'standby', which takes any life."
                )
                self._run.warn(message, remedy, place_of(self._name), Assumption)
            return None

    @cached_property
    def _unreliability(self) -> Unreliability:
        assert self._solver and self._end
        found = self._solver.unreliability(self._end)
        self._run.warnings |= dict.fromkeys(cautions(self._name, found, place_of(self._name)))
        return found

    def measure(self, key: str) -> Measure | None:
        """None if `outages` has it."""
        found, run = self._measure(key), self._run
        if found and run.options.simulate and self._name in run.detailed and self.outages:
            return found._with(simulated=self.outages.simulated(key, self._name))
        return found

    def _measure(self, key: str) -> Measure | None:
        if self._solver and key == "mttf":
            return self._solver.mean_time_to_failure()
        if self._solver and self._end and (key == "unreliability" or not self.outages):
            failed = self._unreliability.as_measure()
            if key == "unreliability" or (
                self._never_mends and key in ("unavailability", "expected_failures")
            ):
                return failed
            if self._never_mends and key == "availability":
                return derived(lambda chance: 1 - chance, failed)
        return None if self.outages else rough(math.nan, self._why_no_outages)

    def _unavailability(self, elements: Elements, top: str) -> Measure:
        try:
            system = self._model.system_of(elements, top)
        except NoChain:
            return rough(math.nan, "")
        return SystemMeasures(system, self._end, self._run.diagram_cache).unavailability()

    def details(self) -> DynamicDetails:
        run, required = self._run, self._run.required(self._name)
        details = DynamicDetails(curves=curves(self.outages, run) if self.outages else None)
        by_state = {"unavailability", "availability"} >= {*required} and not self._never_mends
        negated = beneath(
            self._elements, (n for n, e in self._elements.items() if e.kind == Kind.NOT)
        )
        if any(
            each.mode
            for each in self._model.components_of(
                [*filter(None, (self._elements[n].event for n in negated))]
            )
        ):
            return details  # a mode that "never fails" would then fail the gate
        if self._solver and self._end and not (by_state and self.outages):
            key, figure, groups = "unreliability", None, self._unreliability.groups
        elif self.outages:
            key, figure = "unavailability", self._unavailability
            groups = self._groups(self.outages)
        else:
            return details
        causes = DynamicCauses(self._elements, self._top, self._end or 0, self._cache, figure)
        sets = causes.cut_sequences(run.options.cut_sets, run.options.max_order, run.options.cutoff)
        events, total = causes.events, run.measure(self._name, key)
        if len(events) > _MOST_RANKED:
            events = [*dict.fromkeys(e for each in sets.leading for e in each.events)][
                :_MOST_RANKED
            ]
        chances = {", ".join(each.events): each.probability for each in sets.leading}
        when = f"{'at' if figure else 'over'} {self._end:g} h" if self._end else "in the long run"
        drivers = Drivers(key, {name: ratio(p, total.value) for name, p in chances.items()}, when)
        return details._with(
            cut_sets=sets,
            importance=causes.importance(total.value, events) if total.method == "exact" else None,
            explained=f"{key} {when}",
            groups=groups,
            _events=len(causes.events),
            _causes=chances,
            _drivers=dict.fromkeys(required, drivers),
        )

    def _groups(self, outages: LogicMeasures) -> tuple[DependentGroup, ...]:
        sizes = {
            c.mode.process.name: c.mode.process.chain.size
            for c in outages.system.components
            if c.mode
        }
        return tuple(
            DependentGroup((*each._events,), sizes.get(", ".join(each._events)), "exact")
            for each in at_any_time(self._elements, self._top).groups
        )
