"""Walks event trees and phases, turning each outcome into a sum of weighted formulas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from lambdatau.errors import InputError, LimitError, Place, Problem
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.event_trees import (
    Branch,
    Call,
    Choice,
    Collection,
    Fork,
    Instruction,
    Phase,
    Setting,
)
from lambdatau.model.expressions import Expression, Operation, constant
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Formula, Logic, all_of, any_of, renamed
from lambdatau.model.path_overrides import PathOverrides, Situation

MOST_PATHS, _MOST_STEPS = 100_000, 5_000_000


class Term(NamedTuple):
    name: str  # its phase and path, to tell it from the others
    logic: Logic
    weight: Expression
    events: tuple[tuple[str, Expression], ...]  # those whose probability differs here


def is_plain_logic(terms: Sequence[Term]) -> bool:
    """Whether they are one formula, with no factor and no probability of its own."""
    return len(terms) == 1 and not terms[0].events and terms[0].weight == Operation("mul", ())


class _Item(NamedTuple):
    collection: Collection
    situation: Situation
    trail: tuple[tuple[str, str], ...]


class Path(NamedTuple):
    situation: Situation
    phase: str
    trail: tuple[tuple[str, str], ...] = ()  # functional events and their states
    items: tuple[_Item, ...] = ()
    sequence: str = ""

    def logic(self) -> Logic:
        """All the formulas that it collects, without what it sets."""
        values = (each.collection.value for each in self.items)
        return all_of(True, *(each for each in values if isinstance(each, str | bool | Formula)))


def _refuse(message: str, remedy: str, place: Place | None) -> NoReturn:
    raise InputError(Problem(message, remedy, place))


class Walker:
    def __init__(self, model: TreeModel, phases: Mapping[str, Phase], time: float) -> None:
        self._model, self._context, self._time = model, model.context, time
        self.overrides, self._steps = PathOverrides(model), 0
        self._ends: dict[str, list[Path] | None] = {}
        self.conditions: dict[Expression, None] = {}  # those of each <if> that was met
        self._phases = {name: phase.fraction for name, phase in phases.items()}
        self._starts = [
            self._run(phase.instructions, Path(Situation({}, "", {}), name), None)
            for name, phase in phases.items()
        ] or [Path(Situation({}, "", {}), "")]

    def of_gate(self, gate: str) -> list[Term]:
        return self.terms(self._run([Collection(gate)], start, None) for start in self._starts)

    def beginnings(self, name: str) -> list[Path]:
        """Of an initiating event, before its tree."""
        initiator = self._context.initiators[name]
        earlier = self.leading_to(initiator.after) if initiator.after else self._starts
        paths = [
            path._replace(
                situation=path.situation._replace(initiator=name), trail=(*path.trail, ("", name))
            )
            for path in earlier
        ]
        return [self._run([initiator.item] if initiator.item else [], p, None) for p in paths]

    def leading_to(self, ends: Iterable[tuple[str, str]]) -> list[Path]:
        return [
            p for name, end in dict.fromkeys(ends) for p in self.paths(name) if p.sequence == end
        ]

    def paths(self, name: str) -> list[Path]:
        initiator = self._context.initiators[name]
        if name not in self._ends:
            self._ends[name] = None
            self._ends[name] = [
                path
                for start in self.beginnings(name)
                for path in self._walk(initiator.tree, start)
            ]
        if (found := self._ends[name]) is None:
            _refuse(f"'{name}' follows from itself", "Remove that link.", initiator.place)
        return found

    def sequences(self, name: str) -> dict[str, list[Term]]:
        """The terms of each sequence that follows an initiating event."""
        ends = defaultdict(list)
        for path in self.paths(name):
            ends[path.sequence].append(path)
        return {end: self.terms(paths) for end, paths in ends.items()}

    def _walk(self, first: str, start: Path) -> Iterator[Path]:
        trees, count = self._context.trees, 0
        pending: list[tuple[str, Branch, Path, tuple[tuple[str, str], ...]]] = []
        pending += [(first, trees[first].start, start, ((first, ""),))] if first else []
        while pending:
            tree, branch, path, passed = pending.pop()
            path, end = self._run(branch.instructions, path, None), branch.end
            if isinstance(end, Fork):
                for state, onward in reversed([*end.paths.items()]):
                    now = path.situation._replace(
                        states={**path.situation.states, end.event: state}
                    )
                    turned = path._replace(situation=now, trail=(*path.trail, (end.event, state)))
                    pending.append((tree, onward, turned, passed))
                continue
            target = tree, end.name
            if end.kind == "sequence":
                links: list[Call] = []
                home = next(t for t in (trees[tree], *trees.values()) if end.name in t.sequences)
                path = self._run(home.sequences[end.name], path, links)
                if not links:
                    if (count := count + 1) > MOST_PATHS:
                        raise LimitError(f"'{first}' has over {MOST_PATHS:,} paths. Split it.")
                    yield path._replace(sequence=end.name)
                    continue
                if links[1:]:
                    _refuse(f"'{end.name}' links to two trees", "Keep one.", links[1].place)
                end, target = links[0], (links[0].name, "")
            if target in passed:
                _refuse(f"'{end.name}' leads back to itself", "Remove that link.", end.place)
            home = trees[target[0]]
            onward = home.branches[target[1]] if target[1] else home.start
            pending.append((target[0], onward, path, (*passed, target)))

    def _run(self, steps: Sequence[Instruction], path: Path, links: list[Call] | None) -> Path:
        pending = list(reversed(steps))
        self._steps += 1
        while pending:
            self._steps += 1
            if self._steps > _MOST_STEPS:
                raise LimitError(f"The event trees take over {_MOST_STEPS:,} steps. Split them.")
            step = pending.pop()
            if isinstance(step, Collection):
                path = path._replace(items=(*path.items, _Item(step, path.situation, path.trail)))
            elif isinstance(step, Setting):
                path = self._set(step, path)
            elif isinstance(step, Choice):
                condition = self.overrides.value(step.condition, path.situation)
                self.conditions[condition] = None
                holds = (
                    ExpressionEvaluator(self.overrides.values(), self._time).value(condition).value
                )
                pending += reversed(step.then if holds else step.otherwise)
            elif step.kind == "rule":
                pending += reversed(self._context.rules[step.name])
            elif links is None:
                remedy = "Move it into a <define-sequence>."
                _refuse("an event tree can be linked only from a sequence", remedy, step.place)
            else:
                links.append(step)
        return path

    def _set(self, step: Setting, path: Path) -> Path:
        def changed(situation: Situation) -> Situation:
            key, value = (step.kind, step.name), step.value
            new: Any = value
            if step.kind == "parameter":  # these two may speak of their own earlier value
                new = self.overrides.named(step.name, self.overrides.value(new, situation))
            elif step.kind == "gate":
                earlier = situation.settings.get(key, self._model.gates[step.name].logic)
                new = renamed(new, {step.name: earlier})
            return situation._replace(settings={**situation.settings, key: new})

        if step.direction != "forward":
            items = (item._replace(situation=changed(item.situation)) for item in path.items)
            path = path._replace(items=tuple(items))
        if step.direction != "backward":
            path = path._replace(situation=changed(path.situation))
        return path

    def terms(self, paths: Iterable[Path]) -> list[Term]:
        """Paths that part by formulas alone are joined by OR. Those that part by factors add."""
        groups: dict[object, list[Term]] = defaultdict(list)
        for path in paths:
            term, parted = self._term(path)
            groups[path.phase, parted, term.weight, term.events].append(term)
        return [
            first._replace(
                name=f"{first.name}, and {len(others)} more",
                logic=any_of(first.logic, *(each.logic for each in others)),
            )
            if others
            else first
            for first, *others in groups.values()
        ]

    def _term(self, path: Path) -> tuple[Term, object]:
        formulas: list[Logic] = []
        factors: list[Expression] = [constant(self._phases[path.phase])] if path.phase else []
        events: dict[str, Expression] = {}
        parted = path.trail[:1]
        moved = any(self.overrides.moves_values(item.situation.settings) for item in path.items)
        for collection, situation, trail in path.items:
            if not isinstance(collection.value, str | bool | Formula):
                factors.append(self.overrides.value(collection.value, situation))
                parted = trail
                continue
            formulas.append(self.overrides.logic(collection.value, situation.settings))
            for name, value in (
                self.overrides.events(formulas[-1], situation).items() if moved else ()
            ):
                if not self._alike(events.setdefault(name, value), value):
                    message = f"one path collects '{name}' with two different probabilities"
                    remedy = 'Set it with direction="both", or make it two events.'
                    _refuse(message, remedy, collection.place)
        base = self._model.events
        own = tuple((n, events[n]) for n in sorted(events) if events[n] != base[n].probability)
        name = ", ".join(filter(None, [path.phase, *(" ".join(s).strip() for s in path.trail)]))
        logic = formulas[0] if len(formulas) == 1 else all_of(*formulas) if formulas else True
        return Term(name, logic, Operation("mul", tuple(factors)), own), parted

    def _alike(self, first: Expression, second: Expression) -> bool:
        evaluator = ExpressionEvaluator(self.overrides.values(), self._time)
        return first == second or (
            evaluator.value(first) == evaluator.value(second)
            and evaluator.deviates(first) == evaluator.deviates(second)
        )
