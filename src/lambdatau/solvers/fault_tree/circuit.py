"""Logic reduced to integers and one kind of gate, ready to be simplified and built.

Node 0 is the constant false, nodes 1 to `events` are the basic events, and the rest are gates.
A literal is twice a node's number, plus one if it is negated. A gate is true when at least
`needed` of its literals are: AND needs all, and OR is a negated AND of negated literals.
"""

from collections.abc import Container, Iterable, Sequence
from functools import reduce
from itertools import pairwise
from typing import TypeAlias

from lambdatau.errors import LimitError
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import Logic, names_in

FALSE, TRUE = 0, 1
Gate: TypeAlias = tuple[int, tuple[int, ...]]  # needed, literals
BEFORE = -2  # in place of `needed`: both literals hold, and the first came no later


class Circuit:
    """Constants are folded and equal gates are shared as they are added."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.nodes: list[Gate] = [(-1, ())] * (events + 1)
        self.output = FALSE
        self._known: dict[Gate, int] = {}

    def copy(self) -> "Circuit":
        """One that can be given further gates."""
        other = Circuit(self.events)
        other.nodes, other.output, other._known = [*self.nodes], self.output, dict(self._known)
        return other

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = set(literals)
        distinct.discard(TRUE)
        if FALSE in distinct or len({literal >> 1 for literal in distinct}) < len(distinct):
            return FALSE
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        return self._add(len(distinct), distinct)

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, needed: int, literals: Sequence[int]) -> int:
        if needed == len(literals):
            return self.all_of(literals)
        needed -= literals.count(TRUE)
        literals = [literal for literal in literals if literal > TRUE]
        if not 0 < needed <= len(literals):
            return TRUE if needed <= 0 else FALSE
        if needed == len(literals):
            return self.all_of(literals)
        return self.any_of(literals) if needed == 1 else self._add(needed, literals)

    def xor(self, a: int, b: int) -> int:
        return self.any_of((self.all_of((a, b ^ 1)), self.all_of((a ^ 1, b))))

    def before(self, first: int, second: int) -> int:
        """This has a memory, so it must be replaced before a diagram is built."""
        if first in (TRUE, second) or self.all_of((first, second)) == FALSE:
            return self.all_of((first, second))
        return self._add(BEFORE, (first, second))

    def _add(self, needed: int, literals: Iterable[int]) -> int:
        gate = needed, tuple(literals if needed == BEFORE else sorted(literals))
        literal = self._known.setdefault(gate, 2 * len(self.nodes))
        if literal == 2 * len(self.nodes):
            self.nodes.append(gate)
        return literal

    def holds(self, failed: Sequence[bool]) -> bool:
        values = [False, *failed]
        for needed, literals in self.nodes[len(values) :]:
            values.append(sum([values[x >> 1] != x & 1 for x in literals]) >= needed)
        return values[self.output >> 1] != self.output & 1

    def is_and(self, node: int) -> bool:
        needed, literals = self.nodes[node]
        return needed == len(literals)

    def uses(self) -> list[int]:
        """How often each node is an input on the way to the output, which counts once."""
        uses = [0] * len(self.nodes)
        uses[self.output >> 1] = 1
        for node in range(self.output >> 1, self.events, -1):
            if uses[node]:
                for literal in self.nodes[node][1]:
                    uses[literal >> 1] += 1
        return uses

    def gates(self, uses: Sequence[int]) -> list[int]:
        """The gates in use, inputs first."""
        return [node for node in range(self.events + 1, len(self.nodes)) if uses[node]]


def circuit_of(model: TreeModel, top: Logic) -> tuple[Circuit, list[str]]:
    """The circuit of a gate or formula, and the names of its events, the first being node 1."""
    circuit, events, literals = circuit_of_all(model, names_in(top))
    circuit.output = _literal(circuit, top, literals)
    return circuit, events


def circuit_of_all(
    model: TreeModel, gates: Iterable[str], absent: Container[str] = ()
) -> tuple[Circuit, list[str], dict[str, int]]:
    """Also gives the literal of every name. The `absent` events never occur."""
    names = model.under(gates)
    if model.dynamics and (bound := Influences(model).affected.intersection(names)):
        raise LimitError(
            f"'{min(bound)}' rests on a spare gate, a priority or a dependency, and this method "
            "needs independent events. Read it through a gate or a block of the study."
        )
    # Shorter names first, so that e9 is beside e10: neighbours by name are often so in the logic.
    events = sorted((name for name in names if name in model.events), key=lambda n: (len(n), n))
    circuit = Circuit(len(events))
    literals = {name: FALSE if name in absent else 2 * node for node, name in enumerate(events, 1)}
    for name in names:
        if name in model.gates:
            literals[name] = _literal(circuit, model.gates[name].logic, literals)
        elif name in model.shared:
            literals[name] = circuit.any_of([literals[n] for n in (name, *model.shared[name])])
        elif name in model.houses:
            literals[name] = int(model.houses[name].state)
    return circuit, events, literals


def _literal(circuit: Circuit, logic: Logic, named: dict[str, int]) -> int:
    if isinstance(logic, str):
        return named[logic]
    if isinstance(logic, bool):
        return int(logic)
    inputs = [_literal(circuit, item, named) for item in logic.inputs]
    match logic.connective:
        case "and" | "nand" | "not":
            return circuit.all_of(inputs) ^ (logic.connective != "and")
        case "or" | "nor":
            return circuit.any_of(inputs) ^ (logic.connective == "nor")
        case "xor" | "iff":
            flips = len(inputs) - 1 if logic.connective == "iff" else 0
            return reduce(circuit.xor, sorted(inputs)) ^ (flips & 1)
        case "before":
            return circuit.all_of([circuit.before(*pair) for pair in pairwise(inputs)])
        case "imply":
            return circuit.any_of((inputs[0] ^ 1, inputs[1]))
        case "atleast":
            return circuit.at_least(logic.least, inputs)
        case "cardinality":
            too_many = circuit.at_least(logic.most + 1, inputs)
            return circuit.all_of((circuit.at_least(logic.least, inputs), too_many ^ 1))
    raise ValueError(f"unknown connective {logic.connective}")
