"""The analysis of a model's top events and sequences, from start to finish."""

import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from lambdatau._kernel import Column
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.event_trees import Phase
from lambdatau.model.expressions import Deviate, parts_of
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import names_in
from lambdatau.model.sequences import Term, Walker
from lambdatau.results.fault_tree import Bounds, EventSequence, TopEvent, TreeAnalysis
from lambdatau.results.spread import Spread
from lambdatau.solvers.fault_tree.flags import folded
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.schedule import INTERRUPTED, Schedule
from lambdatau.solvers.fault_tree.substitutions import REWRITTEN, events_in, substituted, unrelated
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.top_event_solver import SMALLEST, TopEventSolver
from lambdatau.solvers.latin_hypercube import Hypercube, spread_of

if TYPE_CHECKING:
    from lambdatau.solvers.fault_tree.diagram import Diagram
    from lambdatau.solvers.fault_tree.sampling import Sampling

_Key = tuple[str, str]  # an initiating event and a sequence


def analyse(model: TreeModel, request: Request) -> TreeAnalysis:
    request.check()
    return _Analysis(model, request).run()


class _Analysis:
    def __init__(self, model: TreeModel, request: Request) -> None:
        self._given, self._request, self._warnings = model, request, list(model.warnings)
        time = model.mission_time if request.time is None else request.time
        self._alignment, phases = self._phases()
        self._walker = walker = Walker(model, phases, DEFAULT_TIME if time is None else time)
        context = model.context
        tops = () if request.sequences_only else top_gates(model, request.tops)
        self._tops = {top: walker.of_gate(top) for top in tops}
        self._paths = {n: walker.paths(n) for n in context.initiators if not request.tops}
        self._sequences: dict[_Key, list[Term]] = {}
        self._starts: dict[str, list[Term]] = {}
        for name in self._paths:
            self._sequences |= {(name, end): terms for end, terms in walker.sequences(name).items()}
            if context.initiators[name].item or context.initiators[name].after:
                self._starts[name] = walker.terms(walker.beginnings(name))
        self._consequences = {
            name: walker.terms(walker.leading_to(ends))
            for name, ends in context.consequences.items()
            if not request.tops
        }
        self._model = walker.overrides.model()
        self._evaluator = ExpressionEvaluator(self._model, DEFAULT_TIME if time is None else time)
        self._timed = time is not None
        self._solvers: dict[tuple[object, ...], TopEventSolver] = {}
        self._notes: dict[TopEventSolver, tuple[str, bool]] = {}
        self._sampling: Sampling | None = None

    def _phases(self) -> tuple[str, Mapping[str, Phase]]:
        known, name = self._given.context.alignments, self._request.alignment
        if name is not None and name not in known:
            remedy = did_you_mean(name, known, f"The model has {', '.join(known) or 'none'}.")
            raise InputError(Problem(f"there is no alignment '{name}'", remedy))
        if name is None and len(known) > 1:
            message = f"of the alignments {', '.join(known)}, the first is used"
            self._warnings.append(Problem(message, "Choose with --alignment."))
        name = name or next(iter(known), "")
        return name, known.get(name, {})

    def _terms(self) -> Iterator[tuple[str, Term, bool]]:
        """Each with a name for messages, and whether its details are reported."""
        groups = [
            (self._tops, True),
            *(({end: terms}, True) for (_, end), terms in self._sequences.items()),
            (self._consequences, True),
            (self._starts, False),
        ]
        return ((n, t, shown) for group, shown in groups for n, ts in group.items() for t in ts)

    def run(self) -> TreeAnalysis:
        model, request, evaluator = self._model, self._request, self._evaluator
        terms, ruled = list(self._terms()), events_in(model.context.substitutions)
        names = model.under([*(n for _, term, _ in terms for n in names_in(term.logic)), *ruled])
        if lacking := [model.without_values[n] for n in names if n in model.without_values]:
            raise InputError(*lacking)
        chances = evaluator.chances(name for name in names if name in model.events)
        flags = self._flags(
            {n: c.failed == 1 for n, c in chances.items() if 0 in c},
            {*model.under(ruled), *(n for _, term, _ in terms for n, _ in term.events)},
        )
        plain = folded(model, flags) if flags else model
        supervisor = Supervisor(len(chances), request.budget, request.memory)
        schedule, own_events = Schedule(request, supervisor, self._sample), {}
        for name, term, shown in terms:
            self._weight(term)
            if (key := (term.logic, term.events)) not in self._solvers:
                logic, note, faithful, source = term.logic, "", True, plain
                if ruled:
                    work = partial(substituted, plain, logic, supervisor)
                    logic, note, faithful = supervisor.run(f"The cut sets of '{name}'", work)
                    self._warnings += unrelated(plain, term.logic, name) if shown else ()
                    source = plain._with(shared={}) if note == REWRITTEN else plain
                own = {event: evaluator.chance(event, value) for event, value in term.events}
                solver = self._solvers[key] = TopEventSolver(
                    name, source, logic, ChainMap(own, chances)
                )
                self._notes[solver], own_events[solver] = (note, faithful), dict(term.events)
                schedule.add(solver, shown)
        self._own_events = own_events
        self._start_sampling(supervisor.resources.check)
        schedule.run()
        self._warn_of_time()
        tops = tuple(
            self._total(name, model.gates[name].label, each) for name, each in self._tops.items()
        )
        labels, units = model.context.labels, model.context.units
        sequences = tuple(self._sequence(*key, labels.get(key[1], "")) for key in self._sequences)
        consequences = tuple(
            self._total(name, labels.get(name, ""), each)._with(unit=units.get(name, ""))
            for name, each in self._consequences.items()
        )
        self._warnings += _impossible(sequences)
        for solver in self._solvers.values():
            self._warnings += _cautions(solver, schedule.reasons.get(solver, ""))
        return TreeAnalysis(
            tops,
            sequences,
            consequences,
            {
                name: [(p.phase, p.trail, p.sequence) for p in ps]
                for name, ps in self._paths.items()
            },
            evaluator.time if evaluator.used_time else None,
            {name: chance.failed for name, chance in chances.items()},
            flags,
            self._alignment,
            request.seed if self._sampling or schedule.reasons else None,
            schedule.interrupted,
            (*self._warnings, *(self._sampling.warnings if self._sampling else ())),
        )

    def _flags(self, certain: Mapping[str, bool], kept: set[str]) -> dict[str, bool]:
        """A fault tree's cut sets and importance keep them; a plant model's would not fit."""
        request, model, evaluator = self._request, self._model, self._evaluator
        detailed = (request.wants_cut_sets or request.wants_importance) and not model.context.trees
        if (request.flags or ("keep" if detailed else "fold")) == "keep":
            return {}
        values = {name: model.events[name].probability for name in certain}
        return {
            name: certain[name]
            for name, value in values.items()
            if name not in kept and name not in model.shared
            if not evaluator.depends_on_time(value) and not evaluator.deviates(value)
        }

    def _weight(self, term: Term) -> float:
        if (weight := self._evaluator.value(term.weight).value) < 0:
            message = f"the path '{term.name}' collects a negative factor"
            raise InputError(Problem(message, "Correct its <collect-expression>."))
        return weight

    def _start_sampling(self, check: Callable[[], None]) -> None:
        request, model = self._request, self._model
        if request.samples is None:
            return
        for condition in self._walker.conditions:
            if draws := self._evaluator.deviates(condition):
                message = f"the condition of an <if> uses the mean of {draws[0]} in every sample"
                remedy = "Move it into an <ite>, which is sampled."
                self._warnings.append(Problem(message, remedy, place_of(condition)))
        values = [each.probability for each in model.events.values()]
        values += [each.value for each in model.parameters.values()]
        values += [v for _, t, _ in self._terms() for v in (t.weight, *dict(t.events).values())]
        if not any(isinstance(part, Deviate) for value in values for part in parts_of(value)):
            self._warnings.append(Problem("nothing is sampled", "The model has no random deviate."))
            return
        from lambdatau.solvers.fault_tree.sampling import Sampling

        self._sampling = Sampling(self._evaluator, Hypercube(request.samples, request.seed), check)

    def _sample(self, solver: TopEventSolver, diagram: "Diagram") -> None:
        if self._sampling:
            own, events = self._own_events[solver], self._model.events
            values = [own.get(name) or events[name].probability for name in solver.events]
            solver.samples = self._sampling.probabilities(diagram.kernel, solver.events, values)

    def _warn_of_time(self) -> None:
        if self._evaluator.used_time and not self._timed:
            message = f"no mission time was given, so one year ({DEFAULT_TIME:g} h) is used"
            self._warnings.append(Problem(message, "Set it with --time."))
        elif self._request.time is not None and not self._evaluator.used_time:
            message = "the mission time has no effect"
            self._warnings.append(Problem(message, "No probability uses <system-mission-time/>."))
        if self._evaluator.used_time and self._alignment:
            message = "every phase uses the whole mission time"
            self._warnings.append(Problem(message, "SCRAM shortens it to the phase's fraction."))

    def _spread(self, terms: Sequence[Term]) -> Spread | None:
        if not (sampling := self._sampling) or not terms:
            return None
        total, what = Column(0), "a frequency or a collected factor is negative"
        for term in terms:
            if (samples := self._solvers[term.logic, term.events].samples) is None:
                return None
            total += (
                sampling.clipped(sampling.value(term.weight), 0, math.inf, what, term.weight)
                * samples
            )
        return spread_of(total.values, sampling.cube)

    def _total(self, name: str, label: str, terms: Sequence[Term]) -> TopEvent:
        parts = []
        for term in terms:
            solver = self._solvers[term.logic, term.events]
            note, faithful = self._notes[solver]
            result = solver.result._with(name=term.name, note=note, _faithful=faithful)
            parts.append((self._weight(term), result))
        if len(parts) == 1 and parts[0][0] == 1:
            whole = parts[0][1]
        else:
            probability = math.fsum(weight * part.probability for weight, part in parts)
            whole = TopEvent(
                "",
                "",
                probability,
                1 - probability,
                Bounds.summed([(weight, part._ends) for weight, part in parts]),
                all(part.coherent for _, part in parts),
                parts=tuple(parts),
                note=max((part.note for _, part in parts), default=""),
                _faithful=all(part._faithful for _, part in parts),
            )
        return whole._with(name=name, label=label, uncertainty=self._spread(terms))

    def _sequence(self, initiator: str, name: str, label: str) -> EventSequence:
        terms, starts = self._sequences[initiator, name], self._starts.get(initiator)
        whole = self._total(name, label, terms)
        fields = {key: getattr(whole, key) for key in TopEvent.__match_args__}
        if starts is None:
            return EventSequence(**fields, initiating_event=initiator)
        ends = whole._ends.given(self._total("", "", starts)._ends)
        fields |= {"probability": ends.high, "complement": 1 - ends.high, "_ends": ends}
        fields["unit"] = self._model.context.initiators[initiator].unit
        return EventSequence(**fields, initiating_event=initiator, frequency=whole.probability)


def top_gates(model: TreeModel, asked: Sequence[str]) -> list[str]:
    if not model.gates and not model.context.initiators:
        remedy = "Also name the file that holds the fault tree."
        raise InputError(Problem(f"{', '.join(model.files) or 'the model'} has no gate", remedy))
    for name in asked:
        if name not in model.gates:
            private = [gate for gate in model.gates if gate.endswith(f".{name}")]
            remedy = did_you_mean(name, model.gates, f"The top gates are {', '.join(model.tops)}.")
            remedy = f"Did you mean '{private[0]}'?" if private else remedy
            raise InputError(Problem(f"there is no gate '{name}'", remedy))
    return list(dict.fromkeys(asked or model.tops))


def _impossible(sequences: Sequence[EventSequence]) -> Iterator[Problem]:
    for each in sequences:
        if math.isnan(each.probability):
            message = f"'{each.initiating_event}' cannot occur"
            yield Problem(message, "Its sequences have a frequency of 0, and no probability.")
        elif each.bounds[0] > 1 + 1e-9:
            message = f"the sequence '{each.name}' has a probability above 1"
            remedy = "Its paths overlap, or collect a frequency. Check their <collect-expression>."
            yield Problem(message, remedy)


def _cautions(solver: TopEventSolver, reason: str) -> Iterator[Problem]:
    name, result = solver.name, solver.result
    remedy = "Let it run on" if reason == INTERRUPTED else "Raise that limit"
    if reason and not solver.solved:
        yield Problem(f"'{name}' is only bounded: its exact diagram {reason}", f"{remedy}.")
    elif reason:
        message = f"some of what was asked about '{name}' {reason}"
        yield Problem(message, f"Its probability is exact. {remedy} for the rest.")
    if solver.solved and not result.exact:
        message = f"'{name}' can occur, but its probability is too small to hold"
        yield Problem(message, f"It is below {SMALLEST:g}.")
    if bounded := sum(not row.exact for row in result.importance or ()):
        message = f"for {bounded} events of '{name}', Fussell-Vesely importance is an upper bound"
        yield Problem(message, "--exact-importance takes longer and makes it exact.")
