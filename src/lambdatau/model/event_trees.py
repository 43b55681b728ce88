"""Event trees, phases and substitutions: what gives fault trees their context."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TypeAlias

from lambdatau.errors import Place
from lambdatau.model.expressions import Expression
from lambdatau.model.logic import Formula, Logic, any_of, names_in
from lambdatau.model.record import Record


class Setting(Record):
    kind: str  # gate, house-event, basic-event or parameter
    name: str
    value: Logic | Expression
    direction: str
    place: Place


class Collection(Record):
    """A formula that must hold, or a factor on the probability."""

    value: Logic | Expression
    place: Place | None = None


class Choice(Record):
    condition: Expression
    then: Sequence["Instruction"]
    otherwise: Sequence["Instruction"]


class Call(Record):
    kind: str  # rule, event-tree, branch or sequence
    name: str
    place: Place


Instruction: TypeAlias = Setting | Collection | Choice | Call


class Fork(Record):
    event: str
    paths: Mapping[str, "Branch"]


class Branch(Record):
    instructions: Sequence[Instruction]
    end: Fork | Call


class EventTree(Record):
    events: Mapping[str, str]  # the functional events, with their labels
    sequences: Mapping[str, Sequence[Instruction]]
    branches: Mapping[str, Branch]
    start: Branch


class Initiator(Record):
    tree: str
    item: Collection | None  # its own probability or frequency
    after: Sequence[tuple[str, str]]  # or else the initiators and sequences that lead to it
    place: Place
    unit: str = ""  # of its frequency, and so of its sequences'


class Phase(Record):
    fraction: float
    instructions: Sequence[Instruction]


class Substitution(Record):
    hypothesis: Logic
    source: Sequence[str]
    target: Sequence[str | bool]


class Context(Record):
    trees: Mapping[str, EventTree] = MappingProxyType({})
    initiators: Mapping[str, Initiator] = MappingProxyType({})
    rules: Mapping[str, Sequence[Instruction]] = MappingProxyType({})
    consequences: Mapping[str, Sequence[tuple[str, str]]] = MappingProxyType({})
    alignments: Mapping[str, Mapping[str, Phase]] = MappingProxyType({})
    substitutions: Sequence[Substitution] = ()
    labels: Mapping[str, str] = MappingProxyType({})  # of sequences and consequences
    units: Mapping[str, str] = MappingProxyType({})  # of consequences, where they have one


def expressions_in(context: Context) -> Iterator[Expression]:
    return (each for each in _parts(context) if isinstance(each, Expression))


def names_in_context(context: Context) -> Iterator[str]:
    """The gates and events that its formulas use."""
    for each in _parts(context):
        if isinstance(each, Setting | Collection) and isinstance(each.value, Formula | str):
            yield from names_in(each.value)
        elif isinstance(each, Substitution):
            yield from names_in(any_of(each.hypothesis, *each.source, *each.target))


def parameters_set_in(context: Context) -> set[str]:
    return {
        each.name
        for each in _parts(context)
        if isinstance(each, Setting) and each.kind == "parameter"
    }


def _parts(context: Context) -> Iterator[object]:
    pending: list[object] = [context]
    for each in pending:
        yield each
        if isinstance(each, Record) and not isinstance(each, Formula | Expression):
            pending += each._public().values()
        elif isinstance(each, Mapping | list | tuple):
            pending += each.values() if isinstance(each, Mapping) else each
