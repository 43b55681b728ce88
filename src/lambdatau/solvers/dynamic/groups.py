"""Finds the groups of elements that depend on each other. Ordinary gates join the groups."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from lambdatau.model.dependencies import Partition
from lambdatau.model.dynamics import Failure
from lambdatau.model.record import Record
from lambdatau.solvers.dynamic.elements import Element, Elements, Kind, beneath, heeds_order, reach
from lambdatau.solvers.fault_tree.circuit import Circuit

_MOST_OUTPUTS = 12


class KernelElement(NamedTuple):
    """An `Element` of kernel/dynamic_gates.hpp."""

    kind: int
    inputs: tuple[int, ...]
    needed: int
    rate: float = 0.0
    dormancy: float = 1.0
    repair_rate: float = 0.0
    chance: float = 1.0
    module: int = -1
    conflict: int = -1


class Group(Record):
    """Its elements are numbered, inputs first. Groups that differ only in names are equal."""

    elements: tuple[KernelElement, ...]
    outputs: tuple[int, ...]
    failures: tuple[Failure, ...]  # of each element
    mends: bool
    _events: Mapping[str, int]  # the number of each of the model's events
    _output_names: Sequence[str]

    @cached_property
    def ageing(self) -> list[int]:
        return [i for i, each in enumerate(self.failures) if each.ages]

    @property
    def heeds_order(self) -> bool:
        return any(each.kind not in (Kind.EVENT, Kind.VOTE, Kind.LATCH) for each in self.elements)

    @property
    def mends_shared_spares(self) -> bool:
        """Whether several gates can wait for one spare to be repaired."""
        inputs = [i for each in self.elements if each.kind == Kind.SPARE for i in each.inputs]
        return self.mends and len({*inputs}) < len(inputs)

    @cached_property
    def ages_by_the_clock(self) -> bool:
        """Whether every age is the time since the start, so that a chain can follow the group."""
        if not self.ageing:
            return True
        elements = self.elements
        held = {i for each in elements if each.kind == Kind.SEQUENCE for i in each.inputs[1:]}
        for i in reversed(range(len(elements))):
            held.update(elements[i].inputs if i in held else ())
        return not (self.mends and any(each.kind == Kind.EXCLUSION for each in elements)) and all(
            i not in held
            and not elements[i].repair_rate
            and (elements[i].module < 0 or elements[i].dormancy == 1)
            for i in self.ageing
        )


class Decomposition(NamedTuple):
    """The ordinary gates are in `elements`. Their inputs end in `alone` or in groups' outputs."""

    elements: Elements
    top: str
    groups: Sequence[Group]
    alone: Sequence[str]  # events

    def add_to(self, circuit: Circuit, literals: Mapping[str, int]) -> int:
        """The top's literal, given those of the events that are alone and of the outputs."""
        found = dict(literals)
        for name in beneath(
            {**self.elements, **dict.fromkeys(found, Element(Kind.EVENT))}, [self.top]
        ):
            if name not in found:
                gate = self.elements[name]
                inputs = [found[each] for each in gate.inputs]
                if gate.kind == Kind.PRIORITY_AND:
                    found[name] = circuit.before(*inputs)
                else:
                    found[name] = (
                        inputs[0] ^ 1
                        if gate.kind == Kind.NOT
                        else circuit.at_least(gate.needed, inputs)
                    )
        return found[self.top]


def until_first_failure(elements: Elements, top: str, *, whole: bool = False) -> Decomposition:
    """Its top stays failed once it has failed. If `whole`, all is one group."""
    elements, ties = dict(elements), _ties(elements, every_order=True)
    mending = {ties.find(name) for name, each in elements.items() if each.mends}
    mends: dict[str, bool] = {}
    for name in beneath(elements, [top]):
        mends[name] = ties.find(name) in mending or any(mends[n] for n in elements[name].inputs)

    def is_or(name: str) -> bool:
        return elements[name].kind == Kind.VOTE and elements[name].needed == 1

    # An OR has failed at some time if one of its inputs has. No other gate can be taken apart so.
    causes = dict.fromkeys([top])
    for name in reversed(mends):
        if name in causes and mends[name] and is_or(name):
            del causes[name]
            causes |= dict.fromkeys(elements[name].inputs)
    if mends[top]:
        elements |= {f"{name}`ever": Element(Kind.LATCH, (name,)) for name in causes if mends[name]}
        inputs = tuple(f"{name}`ever" if mends[name] else name for name in causes)
        elements[top := "`top`"] = Element(Kind.VOTE, inputs, 1)
    found = _decomposed(elements, top, _ties(elements, every_order=True), whole=whole, latched=True)
    if any(len(group.outputs) > _MOST_OUTPUTS for group in found.groups):
        return _decomposed(elements, top, Partition(), whole=True, latched=True)
    return found


def at_any_time(elements: Elements, top: str) -> Decomposition:
    """Its top follows the repairs too. Negation and `before` stay outside groups if they can."""
    elements = dict(elements)
    return _decomposed(
        elements, top, _ties(elements, every_order=False), whole=False, latched=False
    )


def as_one_group(elements: Elements, outputs: Sequence[str]) -> Group:
    """Its outputs follow the repairs too."""
    return _numbered(dict(elements), outputs, latched=False)


def _ties(elements: Elements, *, every_order: bool) -> Partition[str]:
    """Only what needs a chain is in it."""
    ties, modules = Partition[str](), defaultdict(list)
    for name, each in elements.items():
        ordinary = each.kind == Kind.NOT or (each.kind == Kind.PRIORITY_AND and not each.needed)
        if (each.kind > Kind.VOTE and (every_order or not ordinary)) or (
            every_order and each.failure.phases > 1
        ):
            ties.join(name, beneath(elements, [name]))
        if each.kind == Kind.SPARE:
            for own in each.inputs:
                modules[elements[own].module].append(name)
        if each.kind == Kind.SPARE or each.dormancy != 1:
            modules[each.module].append(name)
    for first, *others in (names for module, names in modules.items() if module):
        ties.join(first, others)
    return ties


def _decomposed(
    elements: Elements, top: str, ties: Partition[str], *, whole: bool, latched: bool
) -> Decomposition:
    if whole:
        ties.join(top, elements)
    for name in beneath(elements, [top]):
        if name not in ties and elements[name].kind == Kind.VOTE:
            _take_in(elements, name, ties)
    outside = {n: Element(Kind.EVENT) if n in ties else each for n, each in elements.items()}
    ends = [name for name in beneath(outside, [top]) if not outside[name].inputs]
    members, outputs = defaultdict[str, Elements](dict), defaultdict(list)
    for name in (each for each in ends if each in ties):
        outputs[ties.find(name)].append(name)
    for name in (each for each in elements if each in ties):
        members[ties.find(name)][name] = elements[name]
    groups = [_numbered(members[key], own, latched=latched) for key, own in outputs.items()]
    return Decomposition(elements, top, groups, [name for name in ends if name not in ties])


def _take_in(elements: Elements, name: str, ties: Partition[str]) -> None:
    """A gate over one group joins it, which gives it fewer outputs and fewer states that matter."""
    gate, by_group = elements[name], defaultdict(list)
    for each in gate.inputs:
        by_group[(ties.find(each), True) if each in ties else (each, False)].append(each)
    if len(by_group) == 1 and gate.inputs[0] in ties:
        ties.join(gate.inputs[0], [name])
    elif gate.needed in (1, len(gate.inputs)):
        inputs = []
        for (key, tied), own in by_group.items():
            inputs.append(part := f"{name}`{key}" if tied and own[1:] else own[0])
            if tied and own[1:]:
                elements[part] = Element(Kind.VOTE, (*own,), min(gate.needed, len(own)))
                ties.join(key, [part])
        elements[name] = gate._replace(inputs=(*inputs,), needed=min(gate.needed, len(inputs)))


def _conflicts(elements: Elements) -> dict[str, str]:
    """Dependents whose order may matter get the same key: they can reach one gate that heeds it."""
    joined, reached, found = Partition[str](), reach(elements), []
    for name, each in elements.items():
        if each.kind == Kind.SPARE:
            joined.join(name, (f"{own}`claim" for own in each.inputs))
    dependents = [
        n for each in elements.values() if each.kind == Kind.DEPENDENCY for n in each.inputs[1:]
    ]
    for name in dict.fromkeys(
        [*dependents, *(n for n, e in elements.items() if e.failure.probability)]
    ):
        if heeding := [each for each in reached(name) if heeds_order(elements[each])]:
            joined.join(name, heeding)
            found.append(name)
    return {name: joined.find(name) for name in found}


def _numbered(elements: Elements, outputs: Sequence[str], *, latched: bool) -> Group:
    mends, read = any(each.mends for each in elements.values()), outputs
    if mends and latched:
        read = [f"{name}`output" for name in outputs]
        elements |= {
            new: Element(Kind.LATCH, (old,)) for new, old in zip(read, outputs, strict=True)
        }
    spare_gates = sorted((e.rank, n) for n, e in elements.items() if e.kind == Kind.SPARE)
    order = beneath(elements, [*(name for _, name in spare_gates), *elements])
    numbers, conflicts = {name: i for i, name in enumerate(order)}, _conflicts(elements)
    modules = {"": -1}
    rows, starts = [], []
    for name in order:
        each, failure = elements[name], elements[name].failure
        rows.append(
            KernelElement(
                each.kind,
                tuple(numbers[own] for own in each.inputs),
                failure.phases if each.kind == Kind.EVENT else int(each.needed),
                failure.rate,
                each.dormancy,
                failure.repair_rate,
                each.chance,
                modules.setdefault(each.module, len(modules) - 1),
                [*conflicts.values()].index(conflicts[name]) if name in conflicts else -1,
            )
        )
        if failure.probability:
            starts.append(
                KernelElement(Kind.DEPENDENCY, (-1, numbers[name]), 0, chance=failure.probability)
            )
    return Group(
        (*rows, *starts),
        tuple(numbers[name] for name in read),
        (*(elements[name].failure for name in order), *(Failure() for _ in starts)),
        mends,
        {elements[name].event: numbers[name] for name in order if elements[name].event},
        outputs,
    )
