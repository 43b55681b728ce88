"""Rewrites a dynamic tree in the few kinds of element that the kernel knows."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from enum import IntEnum
from functools import reduce
from itertools import count, pairwise
from typing import NamedTuple, TypeAlias

from lambdatau.errors import InputError, Problem
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.dynamics import Dependency, Failure
from lambdatau.model.influences import RULE, Influences
from lambdatau.model.logic import Formula, Logic, names_in, with_plain_connectives


class Kind(IntEnum):
    EVENT = 0
    VOTE = 1
    NOT = 2
    PRIORITY_AND = 3  # of two inputs, as is the next
    PRIORITY_OR = 4
    SPARE = 5
    LATCH = 6  # its input has failed at some time
    DEPENDENCY = 7  # its first input is the trigger
    SEQUENCE = 8
    EXCLUSION = 9


FOLLOWS = Failure(repair_rate=-1)  # failed only while a dependency acts


class Element(NamedTuple):
    kind: Kind
    inputs: tuple[str, ...] = ()
    needed: int = 0  # by a vote; 1 if a priority is strict
    failure: Failure = Failure()
    dormancy: float = 1.0
    chance: float = 1.0  # that a dependency acts
    module: str = ""  # empty if it is active from the start
    event: str = ""  # the model's name for it
    rank: int = 0  # spare gates claim in the order in which they are written

    @property
    def mends(self) -> bool:
        return self.kind == Kind.NOT or self.failure.repair_rate != 0


Elements: TypeAlias = dict[str, Element]


def any_of(*inputs: str) -> Element:
    return Element(Kind.VOTE, inputs, 1)


def all_of(*inputs: str) -> Element:
    return Element(Kind.VOTE, inputs, len(inputs))


def beneath(elements: Elements, names: Iterable[str]) -> list[str]:
    """With the names themselves, inputs first."""
    return inputs_first(names, lambda name: elements[name].inputs)


def reach(elements: Elements) -> Callable[[str], list[str]]:
    """Gives all that a failure can change: gates, restrictions, and dependents in their turn."""
    users = defaultdict[str, list[str]](list)
    for name, each in elements.items():
        if each.kind == Kind.DEPENDENCY:
            users[each.inputs[0]] += each.inputs[1:]
        else:
            for own in each.inputs:
                users[own].append(name)
    return lambda name: inputs_first([name], users.__getitem__)


def heeds_order(element: Element) -> bool:
    return element.kind not in (Kind.EVENT, Kind.VOTE, Kind.LATCH)


def elements_of(
    influences: Influences, logic: Logic, failure_of: Callable[[str], Failure]
) -> tuple[Elements, str]:
    """All that bears on the logic, and the name of its own element."""
    writer = _Writer(influences, failure_of)
    top = writer.write(logic)
    return writer.elements, top


class _Writer:
    """A name that it makes up has a backtick, which no other can."""

    def __init__(self, influences: Influences, failure_of: Callable[[str], Failure]) -> None:
        self._influences, self._tree, self._failure_of = influences, influences.tree, failure_of
        self._dynamics, self._serial = influences.dynamics, count()
        self.elements: Elements = {}

    def write(self, logic: Logic) -> str:
        names, elements = self._influences.bearing_on(names_in(logic)), self.elements
        for name in (each for each in names if not each.startswith(RULE)):
            elements[name] = self._named(name)._replace(
                module=self._influences.modules.get(name, "")
            )
        for rank, name in enumerate(
            each for each in self._influences.spare_gates if each in elements
        ):
            elements[name] = elements[name]._replace(rank=rank)
        top, rules = self._name_of(logic), {name[1:] for name in names if name.startswith(RULE)}
        for name, each in self._dynamics.restrictions.items():
            if name in rules:
                kind = Kind.SEQUENCE if each.kind == "sequence" else Kind.EXCLUSION
                elements[RULE + name] = Element(kind, each.members)
        self._add_dependencies({n: d for n, d in self._dynamics.dependencies.items() if n in rules})
        uncovered = [
            self._add(all_of(name, self._coin(1 - coverage)))
            for name, coverage in self._dynamics.coverage.items()
            if name in elements
        ]
        return self._add(any_of(top, *uncovered)) if uncovered else top

    def _add(self, element: Element) -> str:
        name = f"{next(self._serial)}`"
        self.elements[name] = element
        return name

    def _coin(self, chance: float) -> str:
        return self._add(Element(Kind.EVENT, failure=Failure(probability=chance)))

    def _named(self, name: str) -> Element:
        tree = self._tree
        if name in tree.gates:
            return self._gate(tree.gates[name].logic)
        if name in tree.houses:
            return any_of(self._coin(tree.houses[name].state))
        own = Element(
            Kind.EVENT,
            failure=self._failure_of(name),
            dormancy=self._dynamics.dormancy.get(name, 1.0),
            module=self._influences.modules.get(name, ""),
            event=name,
        )
        return any_of(self._add(own), *tree.shared[name]) if name in tree.shared else own

    def _name_of(self, logic: Logic) -> str:
        if isinstance(logic, Formula):
            return self._add(self._gate(logic))
        return logic if isinstance(logic, str) else self._coin(logic)

    def _gate(self, logic: Logic) -> Element:
        if not isinstance(logic := with_plain_connectives(logic), Formula):
            return any_of(self._name_of(logic))
        inputs, strict = tuple(map(self._name_of, logic.inputs)), "strict" in logic.connective
        match logic.connective.removeprefix("strict_"):
            case "atleast":
                return Element(Kind.VOTE, inputs, logic.least) if logic.least else self._gate(True)
            case "not":
                return Element(Kind.NOT, inputs)
            case "xor":
                return any_of(reduce(self._xor, inputs))
            case "spare":
                return Element(Kind.SPARE, inputs)
            case "before" if inputs[1:]:
                pairs = (Element(Kind.PRIORITY_AND, pair, strict) for pair in pairwise(inputs))
                return all_of(*map(self._add, pairs))
            case "priority_or" if inputs[1:]:
                return Element(
                    Kind.PRIORITY_OR, (inputs[0], self._add(any_of(*inputs[1:]))), strict
                )
        return all_of(*inputs) if logic.connective == "and" else any_of(*inputs)

    def _xor(self, first: str, second: str) -> str:
        not_both = self._add(Element(Kind.NOT, (self._add(all_of(first, second)),)))
        return self._add(all_of(self._add(any_of(first, second)), not_both))

    def _also_fails(self, name: str, cause: str) -> None:
        own = self.elements[name]
        self.elements[name] = any_of(self._add(own), cause)._replace(module=own.module)

    def _add_dependencies(self, dependencies: dict[str, Dependency]) -> None:
        """Where no gate heeds the order, a dependency is only an OR, and needs no chain."""
        elements = self.elements
        for name, each in dependencies.items():
            inputs = each.trigger, *(own for own in each.dependents if own in elements)
            elements[RULE + name] = Element(Kind.DEPENDENCY, inputs, chance=each.probability)
        mends, reached = any(each.mends for each in elements.values()), reach(elements)
        plain = {}
        for name, each in dependencies.items():
            changed = {other for own in elements[RULE + name].inputs[1:] for other in reached(own)}
            if mends and each.trigger in changed:
                message = (
                    f"the dependency '{name}' can fail its own trigger, so no repair would end it"
                )
                raise InputError(
                    Problem(message, "Break the loop, or remove the repairs.", each.place)
                )
            above = (
                other for own in elements[RULE + name].inputs[1:] for other in reached(own)[:-1]
            )
            plain[name] = not (
                each.trigger in changed
                or any(heeds_order(elements[own]) for own in above)
                or (mends and each.probability < 1)
            )
        for name, is_plain in plain.items():
            rule = elements.pop(RULE + name)
            trigger, *dependents = rule.inputs
            if is_plain:
                cause = (
                    self._add(all_of(trigger, self._coin(rule.chance)))
                    if rule.chance < 1
                    else trigger
                )
                for dependent in dependents:
                    self._also_fails(dependent, cause)
            else:
                elements[RULE + name] = rule
        self._give_dependents_events([RULE + name for name in plain if not plain[name]], mends)

    def _give_dependents_events(self, rules: Collection[str], mends: bool) -> None:
        """A gate, or anything that is repaired, gets one more event for dependencies to fail."""
        elements, events = self.elements, dict[str, str]()
        for name in dict.fromkeys(own for rule in rules for own in elements[rule].inputs[1:]):
            if mends or elements[name].kind != Kind.EVENT:
                events[name] = self._add(
                    Element(Kind.EVENT, failure=FOLLOWS if mends else Failure())
                )
                self._also_fails(name, events[name])
        for rule in rules:
            trigger, *dependents = elements[rule].inputs
            inputs = trigger, *(events.get(name, name) for name in dependents)
            elements[rule] = elements[rule]._replace(inputs=inputs)
