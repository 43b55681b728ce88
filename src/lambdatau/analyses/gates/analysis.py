"""The measures and details of gates and blocks."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from lambdatau.analyses import relations
from lambdatau.analyses.base import Analysis, ItemSpec
from lambdatau.analyses.closed_form import ClosedFormMeasure, SharedGates
from lambdatau.analyses.gates import cautions
from lambdatau.analyses.gates.curves import curves
from lambdatau.analyses.gates.dynamic import DynamicDetails, DynamicGate
from lambdatau.analyses.gates.explanations import Explanation
from lambdatau.analyses.gates.logic_measures import FIRST_FAILURE, LONG_RUN, MISSION, LogicMeasures
from lambdatau.analyses.gates.plant import PlantGate, PlantGateDetails
from lambdatau.analyses.gates.results import GateDetails
from lambdatau.analyses.gates.snapshot import (
    SnapshotDetails,
    measure_of,
    never_mends,
    solve_gate,
    why_no_diagram,
)
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.study.gates import BlockSpec, GateSpec
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.model.logic import Logic
from lambdatau.results.base import Drivers
from lambdatau.results.fault_tree import TopEvent
from lambdatau.results.measure import Measure, bounded, ratio, rough
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.availability.system import RISES, System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.availability.unreliability import unreliability
from lambdatau.solvers.criticality import downtime
from lambdatau.solvers.criticality.delays import lasting_outages

_MOST_WITH_MTTF = 50  # gates and blocks in a study; with more, only those in detail have it


class _LogicAnalysis(Analysis[ItemSpec]):
    takes_probabilities = takes_dynamics = is_gate = True

    @property
    def _only_probability(self) -> bool:
        return self.name in self.study.system_model.only_probabilities

    @cached_property
    def _never_mends(self) -> bool:
        return (
            never_mends(self.name, self.study)
            if self._only_probability
            else self._system.never_mends
        )

    @cached_property
    def _system(self) -> System:
        return self.study.system(self.name)

    @property
    def leading(self) -> bool:
        if self.name in self.study.imported and self.study.names["event_trees"]:
            return False
        return self.name in self.study.system_model.tops

    def dimensions(self) -> Mapping[str, int]:
        if self._only_probability:
            lasting = self.study.settings.mission_time and self._never_mends
            return dict.fromkeys(
                ["unavailability", "availability", *(["unreliability"] if lasting else [])], NUMBER
            )
        return (
            LONG_RUN
            | (MISSION if self.study.settings.mission_time else {})
            | FIRST_FAILURE
            | self.downtime_dimensions()
        )

    def reported_measures(self, run: AnalysisRun) -> list[str]:
        keys = super().reported_measures(run)
        usual = len(self.peers) <= _MOST_WITH_MTTF or self.name in run.detailed
        if self.study.system_model.is_tied(self.name) and self._has_no_system(run):
            usual = False  # it would take a simulation of its own
            first = [*run.required(self.name), "mean_unavailability", "unreliability", "frequency"]
            keys = (
                [*dict.fromkeys([*(k for k in first if k in keys), *keys])]
                if "unreliability" in keys
                else keys
            )
        if usual or "mttf" in run.required(self.name):
            return keys
        return [key for key in keys if key not in FIRST_FAILURE]

    def _dynamic(self, run: AnalysisRun) -> DynamicGate | PlantGate | None:
        if self.study.system_model.is_tied(self.name):
            return run.kept((self, PlantGate), lambda: PlantGate(self.name, run))
        if not self.study.system_model.is_dynamic(self.name):
            return None
        return run.kept((self, DynamicGate), lambda: DynamicGate(self.name, run))

    def _has_no_system(self, run: AnalysisRun) -> bool:
        dynamic = self._dynamic(run)
        return not dynamic.outages if dynamic else bool(self._snapshot(run))

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        if self._has_no_system(run):
            return
        outages, required = self._outages(run), run.required(self.name)
        yield from cautions.about_tests(self, self._system, outages.end)
        if {*required} & {"frequency", "mut", "expected_failures"}:
            yield from cautions.about_frequency(self, self._system, outages.end, run.diagram_cache)
        yield from cautions.about_time(self, {*required}, outages)
        if "mttf" in required:
            yield from cautions.about_mttf(self, run.measure(self.name, "mttf"), self._system)
        if "mut" in required:
            yield from cautions.about_mut(self, self._system)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        name, certain = self.name, {"1": Measure(1.0)}
        relations.check_shares(
            name, [measures["availability"], measures["unavailability"]], whole=True
        )
        for key in "frequency", "mut", "mdt", "mttf":
            relations.check_order(name, {key: measures[key]} if key in measures else {})
        if "unreliability" not in measures:
            return
        if shared := self._shared(run):
            start = shared.failed_at_start(name)
        elif self._has_no_system(run):
            return
        else:
            start = self._outages(run).system_measures.failed_at_start()
        most = relations.plus(measures["expected_failures"], start)
        for key in "unavailability", "mean_unavailability":
            chain = {key: measures[key], "unreliability": measures["unreliability"]}
            relations.check_order(name, chain | certain)
            relations.check_order(
                name, chain | {"expected_failures plus the chance of starting failed": most}
            )

    def errors(self) -> Iterator[Problem]:
        model = self.study.system_model
        if self.name in model.tops and not self._only_probability and model.has_demands:
            with suppress(NoChain):
                yield from self.study.system_model.demand_errors(self._system)

    def _shared(self, run: AnalysisRun) -> SharedGates | None:
        """The diagram that it shares with the other gates that are not reported in detail."""
        if self.name in run.detailed or self.name not in run.in_brief:
            return None

        def work() -> SharedGates:
            model = self.study.system_model
            lone = {*run.detailed, *model.only_probabilities}
            lone |= model.influences.affected if model.tree.dynamics else set()
            plain = self.study.settings.method == "exact" and not run.options.simulate
            lone |= {*filter(model.is_tied, run.in_brief)}
            gates = (n for n in run.in_brief if isinstance(self.peers[n], _LogicAnalysis))
            return SharedGates([n for n in gates if n not in lone] if plain else [], run)

        shared = run.kept(SharedGates, work)
        return shared if self.name in shared else None

    def closed_form(self, name: str, run: AnalysisRun) -> ClosedFormMeasure | None:
        if (
            self._dynamic(run)
            or self._snapshot(run)
            or not ClosedFormMeasure.serves(self._system, name)
        ):
            return None
        if run.measure(self.name, name).method != "exact":
            return None
        return ClosedFormMeasure(self._system, name, self._outages(run).steady, run)

    def _outages(self, run: AnalysisRun) -> LogicMeasures:
        if (dynamic := self._dynamic(run)) and dynamic.outages:
            return dynamic.outages
        end = self.study.settings.mission_time
        return run.kept(self, lambda: LogicMeasures(self._system, end, run))

    def _snapshot(self, run: AnalysisRun) -> tuple[TopEvent, str] | None:
        """Its probability at one time, with a note, if it cannot be followed through time."""

        def work() -> tuple[TopEvent, str] | None:
            if self._dynamic(run):
                return None
            if self._only_probability:
                if run.options.simulate and self.name in run.detailed:
                    run.warn(f"'{self.name}' is not simulated", "It has only a probability.")
                return solve_gate(self.name, run), ""
            end = self.study.settings.mission_time
            if not (why := why_no_diagram(self._outages(run).system_measures, end, run)):
                return None
            message = f"'{self.name}' gets only a probability, and no rates or times: {why}"
            run.warn(message, "Raise that limit.", self.place, Assumption)
            run.warn_of_non_repairable(self._system, end)
            return solve_gate(self.name, run), why

        return run.kept((self, "snapshot"), work)

    def _from_snapshot(self, key: str, top: TopEvent, why: str) -> Measure:
        if key not in ("unavailability", "availability", "unreliability", "mean_unavailability"):
            return rough(math.nan, why)
        timed = not self._only_probability and any(c.timed for c in self._system.components)
        if timed and (
            key == "mean_unavailability" or (key == "unreliability" and not self._never_mends)
        ):
            return bounded(0, 1, why)
        return measure_of(top, "" if top.exact else why, working=key == "availability")

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if (dynamic := self._dynamic(run)) and (found := dynamic.measure(name)):
            return found
        if (per_cent := downtime.percentile_in(name)) and not self._snapshot(run):
            run.warn_of_non_repairable(system := self._system, None)
            mean = SystemMeasures(system, None, run.diagram_cache).mdt().value
            return downtime.percentile(
                lambda hours: lasting_outages(system, hours, run.diagram_cache)[1], per_cent, mean
            )
        if not per_cent and (shared := self._shared(run)):
            if found := shared.measure(self.name, name):
                return found
            if name == "unreliability" and (end := self.study.settings.mission_time):
                return unreliability(self._system, end, run.diagram_cache)
        if snapshot := self._snapshot(run):
            return self._from_snapshot(name, *snapshot)
        outages, detailed = self._outages(run), self.name in run.detailed
        if name in FIRST_FAILURE:
            return outages.measure(name)
        if run.required(self.name) != [*FIRST_FAILURE]:  # the mean life needs no mission time
            run.warn_of_non_repairable(self._system, outages.end)
        doubtful = not outages.exact(name)._truth
        simulated = run.options.simulate and (detailed or doubtful)
        if doubtful and detailed and not simulated:
            message = f"some measures of '{self.name}' can only be approximated"
            run.warn(message, "--simulate gives them with a confidence interval.", self.place)
        return outages.measure(name, self.name if simulated else "")

    def details(
        self, run: AnalysisRun
    ) -> GateDetails | SnapshotDetails | DynamicDetails | PlantGateDetails:
        if dynamic := self._dynamic(run):
            return dynamic.details()
        if snapshot := self._snapshot(run):
            top = snapshot[0]
            leading = top.cut_sets.leading if top.cut_sets else ()
            causes = {", ".join(each.events): each.probability for each in leading}
            shares = {name: ratio(chance, top.probability) for name, chance in causes.items()}
            drivers = dict.fromkeys(
                ("unavailability", "availability"), Drivers("unavailability", shares)
            )
            return SnapshotDetails(
                cut_sets=top.cut_sets,
                importance=top.importance,
                _top=top,
                _causes=causes,
                _drivers=drivers,
            )
        outages, why = self._outages(run), ""
        if self._system.unordered() is None:
            why = "With 'before' both plain and negated, it has no cut sets."
        elif any(self._system.senses[n] != RISES for nodes in self._system.chains for n in nodes):
            why = "It has a chain's mode both plain and negated, so no cut sets are given."
        if why:
            return GateDetails(curves=curves(outages, run), _why_no_cut_sets=why)
        details = Explanation(self.name, outages, run.required(self.name), run).details()
        return details._with(curves=curves(outages, run))

    def logic(self) -> list[Logic]:
        return [self.name]


class GateAnalysis(_LogicAnalysis[GateSpec]):
    section, spec_type = "gates", GateSpec
    summary = "Failure logic: a name means 'has failed'."


class BlockAnalysis(_LogicAnalysis[BlockSpec]):
    section, spec_type = "blocks", BlockSpec
    summary = "Success logic and networks: a name means 'works'."
