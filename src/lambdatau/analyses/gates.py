"""The measures and details of gates and blocks."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from lambdatau.analyses import cautions, relations
from lambdatau.analyses.base import Analysis, ItemSpec
from lambdatau.analyses.curves import curves
from lambdatau.analyses.explanations import Explanation
from lambdatau.analyses.gate_results import GateDetails
from lambdatau.analyses.logic_measures import FIRST_FAILURE, LONG_RUN, MISSION, LogicMeasures
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.study.gates import BlockSpec, GateSpec
from lambdatau.model.logic import Logic
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.bounds import NO_DIAGRAM, bounded_measures, can_be_bounded
from lambdatau.solvers.availability.system import System

_FEWEST_TO_BOUND = 20  # components; a smaller diagram always fits
_MOST_WITH_MTTF = 50  # gates and blocks in a study; with more, only those in detail have it


class _LogicAnalysis(Analysis[ItemSpec]):
    @cached_property
    def _system(self) -> System:
        return self.study.system(self.name)

    @property
    def leading(self) -> bool:
        if self.name in self.study.imported and self.study.names["event_trees"]:
            return False
        return self.name in self.study.system_model.tops

    def dimensions(self) -> Mapping[str, int]:
        return LONG_RUN | (MISSION if self.study.settings.mission_time else {}) | FIRST_FAILURE

    def reported_measures(self, run: AnalysisRun) -> list[str]:
        keys = super().reported_measures(run)
        few = len(self.peers) <= _MOST_WITH_MTTF
        if few or self.name in run.detailed or "mttf" in run.required(self.name):
            return keys
        return [key for key in keys if key not in FIRST_FAILURE]

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        if self._bounds(run):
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
        if "unreliability" not in measures or self._bounds(run):
            return
        start = self._outages(run).system_measures.failed_at_start()
        most = relations.plus(measures["expected_failures"], start)
        for key in "unavailability", "mean_unavailability":
            chain = {key: measures[key], "unreliability": measures["unreliability"]}
            relations.check_order(name, chain | certain)
            relations.check_order(
                name, chain | {"expected_failures plus the chance of starting failed": most}
            )

    def errors(self) -> Iterator[Problem]:
        if self.name in self.study.system_model.tops:
            yield from self.study.system_model.demand_errors(self._system)

    def _outages(self, run: AnalysisRun) -> LogicMeasures:
        end = self.study.settings.mission_time
        return run.kept(self, lambda: LogicMeasures(self._system, end, run))

    def _bounds(self, run: AnalysisRun) -> Mapping[str, Measure]:
        """Its measures if its diagram does not fit; otherwise none."""
        system, end = self._system, self.study.settings.mission_time

        def work() -> Mapping[str, Measure]:
            if len(system.components) < _FEWEST_TO_BOUND or not can_be_bounded(system, end):
                return {}
            try:
                self._outages(run).system_measures.curve  # noqa: B018 (this builds the diagram)
            except MemoryError:
                message = f"'{self.name}' is only bounded: {NO_DIAGRAM}"
                run.warn(message, "Raise that limit.", self.place, Assumption)
            else:
                return {}
            return bounded_measures(system, end, run.diagram_cache, run.options.seed)

        return run.kept((self, "bounds"), work)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if bounds := self._bounds(run):
            run.warn_of_non_repairable(self._system, self.study.settings.mission_time)
            return bounds[name]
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

    def details(self, run: AnalysisRun) -> GateDetails | None:
        if self._bounds(run):
            return None
        outages, why = self._outages(run), ""
        if self._system.unordered() is None:
            why = "With 'before' both plain and negated, it has no cut sets."
        elif not self._system.independent:
            why = "It has several modes of one chain, so no cut sets or importance are given."
        elif self._system.chains and not self._system.coherent:
            why = "It negates a chain's mode, so no cut sets are given."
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
