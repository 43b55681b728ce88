"""The end states of an event tree: how likely each is, given the initiating event."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.causes import Causes
from lambdatau.analyses.relations import check_shares
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Problem
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Item, PlainLogic, Rate, Spec, Words, option
from lambdatau.model.logic import Logic, all_of, any_of, as_text, not_
from lambdatau.results.base import Details, Drivers, Result
from lambdatau.results.measure import Measure, derived, ratio
from lambdatau.solvers.availability.system_measures import SystemMeasures

_FREQUENCY = "_frequency"
_MOST_PATHS = 2000


class BranchSpec(Spec):
    shorthand = "end"
    end: Words | None = option("The end state.")
    ask: PlainLogic | None = option("Failure logic.")
    works: "BranchSpec | None" = option("What follows if that logic is false.")
    fails: "BranchSpec | None" = option("What follows if it is true.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.model_fields_set not in ({"end"}, {"ask", "works", "fails"}):
            raise FieldError(
                "this branch is incomplete", "Give an end state, or 'ask', 'works' and 'fails'."
            )
        return self


class EventTreeSpec(Item):
    rivals = (("tree", "sequences"),)
    frequency: Rate | None = option("Of the initiating event.")
    tree: BranchSpec | None = option("The first branch.")
    sequences: dict[Words, PlainLogic] = Field({}, description="Instead: each end state's logic.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.tree and not self.sequences:
            raise FieldError("this event tree is empty", "Give 'tree' or 'sequences'.")
        return self


class EventTreePath(Result):
    """A `path` of questions, each with its answer, to an `end` state, and its `probability`."""

    path: Sequence[tuple[str, str]]
    end: str
    probability: float


class EventTreeDetails(Details):
    """The `paths` of an event tree that is written as one."""

    paths: Sequence[EventTreePath]
    _cut_sets: Sequence[tuple[str, float, str]]  # the end state, the probability and the events


class _Path(NamedTuple):
    trail: list[tuple[str, str]]
    logic: Logic
    end: str


class EventTreeAnalysis(Analysis[EventTreeSpec]):
    section, spec_type, rank = "event_trees", EventTreeSpec, 2
    explains_logic = True
    summary = "What follows an initiating event, as each defence works or fails."

    @cached_property
    def _paths(self) -> list[_Path]:
        paths = [_Path([], logic, str(end)) for end, logic in self.spec.sequences.items()]
        pending: list[tuple[BranchSpec | None, list[tuple[Logic, bool]]]] = [(self.spec.tree, [])]
        while pending and len(paths) <= _MOST_PATHS:
            branch, answers = pending.pop()
            if branch and branch.ask is not None:
                pending.append((branch.fails, [*answers, (branch.ask, True)]))
                pending.append((branch.works, [*answers, (branch.ask, False)]))
            elif branch:
                trail = [(as_text(ask), "fails" if failed else "works") for ask, failed in answers]
                logic = all_of(True, *(ask if failed else not_(ask) for ask, failed in answers))
                paths.append(_Path(trail, logic, str(branch.end)))
        return paths

    @cached_property
    def _ends(self) -> dict[str, Logic]:
        ends = defaultdict(list)
        for path in self._paths:
            ends[path.end].append(path.logic)
        return {end: any_of(*logic) for end, logic in ends.items()}

    def dimensions(self) -> Mapping[str, int]:
        rates = [f"{end}{_FREQUENCY}" for end in self._ends if self.spec.frequency is not None]
        return dict.fromkeys(self._ends, NUMBER) | dict.fromkeys(rates, RATE)

    def logic(self) -> list[Logic]:
        return list(self._ends.values())

    def errors(self) -> Iterator[Problem]:
        if len(self._paths) > _MOST_PATHS:
            yield Problem(f"'{self.name}' has over {_MOST_PATHS:,} paths", "Split it.", self.place)
        for end in self._ends:
            if end.endswith(_FREQUENCY) or "." in end:
                yield Problem(f"'{end}' cannot name an end state", "Rename it.", self.place)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        if self.spec.tree and not self.spec.sequences:
            check_shares(self.name, (measures[end] for end in self._ends), whole=True)

    def _system_measures(self, logic: Logic, run: AnalysisRun) -> SystemMeasures:
        system, end = self.study.system(logic), self.study.settings.mission_time
        run.warn_of_non_repairable(system, end)
        for name, component in zip(system.names, system.components, strict=True):
            if component.cycle:
                message = f"'{name}' lasts only an instant, so no initiating event meets it"
                run.warn(message, "Give it a 'probability' or 'per_demand'.", self.place)
        return SystemMeasures(system, end, run.diagram_cache)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if name in self._ends:
            return self._system_measures(self._ends[name], run).unavailability()
        # The initiating event comes at any moment of the mission, not only at its end.
        system_measures = self._system_measures(self._ends[name.removesuffix(_FREQUENCY)], run)
        return derived(
            lambda p: p * (self.spec.frequency or 0), system_measures.mean_unavailability()
        )

    def details(self, run: AnalysisRun) -> EventTreeDetails:
        paths = [
            EventTreePath(
                each.trail, each.end, self._system_measures(each.logic, run).unavailability().value
            )
            for each in (self._paths if self.spec.tree else ())
        ]
        sets = list(self._cut_sets(run))
        drivers: dict[str, Drivers] = {}
        for end, chance, events in sets:
            share = ratio(chance, run.measure(self.name, end).value)
            found = Drivers(end, {**drivers.get(end, Drivers(end, {})).shares, events: share})
            drivers[end] = drivers[end + _FREQUENCY] = found
        return EventTreeDetails(paths=paths, _cut_sets=sets, _drivers=drivers)

    def _cut_sets(self, run: AnalysisRun) -> Iterator[tuple[str, float, str]]:
        time, count = self.study.settings.mission_time, run.options.cut_sets
        for end, logic in self._ends.items():
            system = self.study.system(logic)
            if system.chains or system.ordered_gates or not run.measure(self.name, end).value:
                continue
            found = [
                (
                    SystemMeasures(each, time, run.diagram_cache).unavailability().value,
                    sorted({*each.names}),
                )
                for each in Causes(system, time, run.diagram_cache).leading(count)
                if each.names
            ]
            ranked = sorted(found, key=lambda each: -each[0])[:count]
            yield from ((end, chance, ", ".join(names)) for chance, names in ranked)
