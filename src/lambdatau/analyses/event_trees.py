"""The end states of an event tree: how likely each is, given the initiating event."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Self

from pydantic import Field, model_validator

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.gates.causes import Causes
from lambdatau.analyses.gates.snapshot import measure_of, solve_event_trees, why_no_diagram
from lambdatau.analyses.relations import check_shares
from lambdatau.analyses.run import AnalysisRun
from lambdatau.analyses.system_model import TOTAL
from lambdatau.errors import Assumption, Place, Problem
from lambdatau.formats.open_psa.quantities import UNITS
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Item, PlainLogic, Rate, Spec, Words, option
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.event_trees import Branch, Call, Collection, EventTree, Fork
from lambdatau.model.logic import Logic, any_of, as_text, names_in, not_
from lambdatau.model.sequences import Term, is_plain_logic
from lambdatau.results.base import Details, Drivers, Result
from lambdatau.results.fault_tree import CutSets, EventSequence, TopEvent, cut_set_families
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

    def build(self, *collected: Logic) -> Branch:
        instructions = [*map(Collection, collected)]
        if self.ask is None or not self.works or not self.fails:
            return Branch(instructions, Call("sequence", str(self.end), Place("")))
        paths = {"works": self.works.build(not_(self.ask)), "fails": self.fails.build(self.ask)}
        return Branch(instructions, Fork(as_text(self.ask), paths))


class EventTreeSpec(Item):
    rivals = (("tree", "sequences"),)
    frequency: Rate | None = option("Of the initiating event.")
    tree: BranchSpec | None = option("The first branch.")
    sequences: dict[Words, PlainLogic] = Field({}, description="Instead: each end state's logic.")

    def build(self) -> EventTree:
        ends = {
            str(end): Branch([Collection(logic)], Call("sequence", str(end), Place("")))
            for end, logic in self.sequences.items()
        }
        start = self.tree.build() if self.tree else Branch((), Fork("end state", ends))
        return EventTree({}, dict.fromkeys(self.ends(), ()), {}, start)

    def ends(self) -> list[str]:
        ends, pending = [*map(str, self.sequences)], [self.tree]
        for branch in filter(None, pending):
            pending += branch.works, branch.fails
            ends += [str(branch.end)] if branch.end else []
        return ends


class EventTreePath(Result):
    """A `path` of questions, each with its answer, to an `end` state, and its `probability`."""

    path: Sequence[tuple[str, str]]
    end: str
    probability: float


class EventTreeDetails(Details):
    """The `paths` of an event tree that is written as one."""

    paths: Sequence[EventTreePath]
    _cut_sets: Sequence[tuple[str, float, str]]  # the end state, the probability and the events
    _tops: Mapping[str, TopEvent]  # of each end state, if it was solved for one time

    def _cut_set_families(self, name: str) -> Mapping[str, CutSets]:
        found = (cut_set_families(f"{name}: {end}", top) for end, top in self._tops.items())
        return {key: sets for each in found for key, sets in each.items()}


class EventTreeAnalysis(Analysis[EventTreeSpec]):
    section, spec_type, rank = "event_trees", EventTreeSpec, 2
    explains_logic = takes_probabilities = takes_dynamics = True
    summary = "What follows an initiating event, as each defence works or fails."

    @property
    def _terms(self) -> Mapping[str, Sequence[Term]]:
        return self.study.system_model.sequences.get(self.name, {})

    @cached_property
    def _ends(self) -> dict[str, Logic]:
        """Where it is only logic, each end state's. Or else all the logic that each rests on."""
        return {end: any_of(*(each.logic for each in terms)) for end, terms in self._terms.items()}

    @cached_property
    def _unit(self) -> tuple[int, float] | None:
        """If its Open-PSA model gives it a value: the power of time of that, and its size."""
        context = self.study.system_model.tree.context
        initiator = context.initiators.get(self.name)
        if self.name not in context.consequences and not (
            initiator and (initiator.item or initiator.after)
        ):
            return None
        kind, size = UNITS.get(
            initiator.unit if initiator else context.units.get(self.name, ""), ("", 1.0)
        )
        return {"rate": RATE, "time": TIME}.get(kind, NUMBER), size

    def dimensions(self) -> Mapping[str, int]:
        if self.name in self.study.system_model.tree.context.consequences and self._unit:
            return {TOTAL: self._unit[0]}
        ends = [*self._ends] or self.spec.ends()
        own = RATE if self.spec.frequency is not None else self._unit[0] if self._unit else None
        return dict.fromkeys(ends, NUMBER) | (
            {} if own is None else {end + _FREQUENCY: own for end in ends}
        )

    def logic(self) -> list[Logic]:
        return list(self._ends.values())

    def errors(self) -> Iterator[Problem]:
        if not self.dimensions():
            yield Problem("this event tree is empty", "Give 'tree' or 'sequences'.", self.place)
        if self.spec.tree and len(self.spec.ends()) > _MOST_PATHS:
            yield Problem(f"'{self.name}' has over {_MOST_PATHS:,} paths", "Split it.", self.place)
        for end in self._ends:
            if end.endswith(_FREQUENCY) or "." in end:
                yield Problem(f"'{end}' cannot name an end state", "Rename it.", self.place)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        if self.spec.tree and not self.study.system_model.tree.context.substitutions:
            check_shares(self.name, (measures[end] for end in self._ends), whole=True)

    def _snapshot(self, run: AnalysisRun) -> Mapping[str, TopEvent]:
        """Each end state at one time; none if they can be followed through time."""

        def work() -> Mapping[str, TopEvent]:
            system, end = self.study.system_model, self.study.settings.mission_time
            plain = not self._unit and all(map(is_plain_logic, self._terms.values()))
            if plain and not any(map(system.why_only_probability, self.logic())):
                systems = (
                    SystemMeasures(system.system(x), end, run.diagram_cache) for x in self.logic()
                )
                if not (
                    why := next(filter(None, (why_no_diagram(s, end, run) for s in systems)), "")
                ):
                    return {}
                message = f"'{self.name}' is solved for one time only: {why}"
                run.warn(message, "Raise that limit.", self.place, Assumption)
            found = solve_event_trees(self.name, run)
            if total := next((each for each in found.consequences if each.name == self.name), None):
                return {TOTAL: total}
            return {s.name: s for s in found.sequences if s.initiating_event == self.name}

        return run.kept(self, work)

    def _from_snapshot(self, key: str, tops: Mapping[str, TopEvent], run: AnalysisRun) -> Measure:
        end_state, end = key.removesuffix(_FREQUENCY), self.study.settings.mission_time
        top, size = tops[end_state], self._unit[1] if self._unit else 1.0
        if key == end_state and isinstance(top, EventSequence):
            return measure_of(top)
        factor = size if self.spec.frequency is None else self.spec.frequency
        own_value = self._unit is not None and self.spec.frequency is not None
        if (
            end is not None
            and not own_value
            and (mean := self._mean(self._terms[end_state], end, run))
        ):
            return derived(lambda value: value * factor, mean)
        note = ""
        if end is not None and run.kept((self, "timed"), self._varies):
            note = f"for an initiating event at {end:g} h"
            message = f"'{self.name}' is {note}, which is not its mean over the mission"
            remedy = (
                "Just after a test it is lower than that mean. "
                "Sweep 'mission_time' to see how it varies."
            )
            run.warn(message, remedy, self.place, Assumption)
        given = measure_of(top, note)
        if isinstance(top, EventSequence) and top.frequency is not None and not own_value:
            given = given._with(value=top.frequency, bounds=given.bounds and (0.0, top.frequency))
        return derived(lambda value: value * factor, given)

    def _varies(self) -> bool:
        """Whether anything that it rests on changes with time."""
        system = self.study.system_model
        evaluator = ExpressionEvaluator(system.tree, 0)
        terms = [term for each in self._terms.values() for term in each]
        values = [value for term in terms for value in (term.weight, *dict(term.events).values())]
        names = system.tree.under(name for term in terms for name in names_in(term.logic))
        return any(map(evaluator.depends_on_time, values)) or any(
            name in system.laws or system.components[name].timed
            for name in names
            if name in system.components
        )

    def _mean(self, terms: Sequence[Term], end: float, run: AnalysisRun) -> Measure | None:
        """Their weighted sum over the mission, if each can be followed through time."""
        system = self.study.system_model
        evaluator, total = ExpressionEvaluator(system.tree, end), Measure(0.0)
        for term in terms:
            if term.events or evaluator.depends_on_time(term.weight):
                return None
            if system.why_only_probability(term.logic) or why_no_diagram(
                SystemMeasures(system.system(term.logic), end, run.diagram_cache), end, run
            ):
                return None
            weight = Measure(evaluator.value(term.weight).value)
            mean = self._system_measures(term.logic, run).mean_unavailability()
            total = derived(lambda so_far, w, p: so_far + w * p, total, weight, mean)
        return total

    def _system_measures(self, logic: Logic, run: AnalysisRun) -> SystemMeasures:
        system, end = self.study.system(logic), self.study.settings.mission_time
        run.warn_of_non_repairable(system, end)
        for name, component in zip(system.names, system.components, strict=True):
            if component.cycle:
                message = f"'{name}' lasts only an instant, so no initiating event meets it"
                run.warn(message, "Give it a 'probability' or 'per_demand'.", self.place)
        return SystemMeasures(system, end, run.diagram_cache)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if tops := self._snapshot(run):
            return self._from_snapshot(name, tops, run)
        if name in self._ends:
            return self._system_measures(self._ends[name], run).unavailability()
        # The initiating event comes at any moment of the mission, not only at its end.
        system_measures = self._system_measures(self._ends[name.removesuffix(_FREQUENCY)], run)
        return derived(
            lambda p: p * (self.spec.frequency or 0), system_measures.mean_unavailability()
        )

    def details(self, run: AnalysisRun) -> EventTreeDetails:
        tops, paths = self._snapshot(run), []
        for path in self.study.system_model.paths[self.name] if self.spec.tree and not tops else ():
            chance = self._system_measures(path.logic(), run).unavailability().value
            paths.append(EventTreePath(path.trail[1:], path.sequence, chance))
        sets = []
        for end, top in tops.items():
            own = [
                (end, weight * each.probability, ", ".join(each.events))
                for weight, part in top.parts or [(1.0, top)]
                for each in (part.cut_sets.leading if part.cut_sets and part.probability else ())
            ]
            if not all(events for _, _, events in own):  # it needs no failure, so it is a success
                continue
            whole = getattr(top, "frequency", None)  # then the sets hold the initiating event too
            scale = run.measure(self.name, end).value / (whole or top.probability or 1)
            sets += sorted(((e, p * scale, text) for e, p, text in own), key=lambda each: -each[1])[
                : run.options.cut_sets
            ]
        sets += () if tops else self._cut_sets(run)
        drivers: dict[str, Drivers] = {}
        for end, chance, events in sets:
            share = ratio(chance, run.measure(self.name, end).value)
            found = Drivers(end, {**drivers.get(end, Drivers(end, {})).shares, events: share})
            drivers[end] = drivers[end + _FREQUENCY] = found
        return EventTreeDetails(paths=paths, _cut_sets=sets, _tops=tops, _drivers=drivers)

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
