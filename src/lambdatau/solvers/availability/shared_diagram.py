"""One decision diagram for many gates, so that each costs only what it adds to those beneath it.

It serves logic with no negation and no order, over components that have closed forms. An
independent subtree stands as one variable in the gates above it. Gates are integrated together
if they have the same schedules of tests, and apart if not, each over its own period.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Clock, Component
from lambdatau.model.dependencies import inputs_first
from lambdatau.solvers.availability.component_table import has_closed_form, table_of
from lambdatau.solvers.availability.figures import Figures, figures_of
from lambdatau.solvers.availability.system import below
from lambdatau.solvers.fault_tree.circuit import BEFORE, TRUE, Circuit
from lambdatau.solvers.fault_tree.modules import independent_gates

_STEPS, _STEPS_AN_INPUT = 100_000, 60  # for building; a gate that needs more gets its own diagram
_MOST_ROOTS = 1000  # in one sweep
_Clocks: TypeAlias = frozenset[Clock]


class _Beneath(NamedTuple):
    rising: int  # of a node's two literals, the one that failures make true
    clocks: _Clocks
    fails_for_good: bool
    restored: bool


class SharedDiagram:
    """Of those `literals` that it can serve. Node i + 1 of the circuit is `components[i]`."""

    def __init__(
        self,
        circuit: Circuit,
        components: Sequence[Component],
        literals: Sequence[int],
        resources: _kernel.Resources,
    ) -> None:
        self._components, self.beneath = components, _beneath(circuit, components)
        known = self.beneath
        wanted = [x for x in literals if x > TRUE and x >> 1 in known and known[x >> 1].rising == x]
        self._roots: dict[int, int] = {}
        if wanted:
            with suppress(MemoryError):
                self._build(circuit, wanted, resources)

    def _build(self, circuit: Circuit, wanted: list[int], resources: _kernel.Resources) -> None:
        events, nodes = circuit.events, circuit.nodes
        gates = [node for node in below(circuit, wanted) if node > events]
        used = {literal >> 1 for gate in gates for literal in nodes[gate][1]}
        tops = [gate for gate in gates if gate not in used]
        heads = [gate for gate in independent_gates(circuit, gates, tops) if gate in used]
        # The kernel's signals are the events, a variable for each independent gate, and the gates.
        variables = {node: node - 1 for node in range(1, events + 1)}
        variables |= {head: events + i for i, head in enumerate(heads)}
        own = {node: 2 * (node - 1) for node in range(1, events + 1)}
        own |= {gate: 2 * (len(variables) + i) for i, gate in enumerate(gates)}
        read = own | {h: 2 * variables[h] + (self.beneath[h].rising & 1) for h in heads}
        listed = [(nodes[g][0], [read[x >> 1] ^ (x & 1) for x in nodes[g][1]]) for g in gates]

        def inputs(gate: int) -> list[int]:  # variables first, so that a chain of gates stays thin
            return sorted((x >> 1 for x in nodes[gate][1]), key=lambda node: node not in variables)

        def walk(start: int) -> list[int]:
            return inputs_first(inputs(start), lambda n: () if n in variables else inputs(n))

        met = (n for start in [*tops, *heads] for n in walk(start) if n in variables)
        order = [variables[node] for node in dict.fromkeys([*met, *variables])]
        roots = sorted({*wanted, *(self.beneath[head].rising for head in heads)})
        builder = _kernel.Builder(
            resources, _kernel.Circuit(len(variables), listed or [(1, [])]), order
        )
        builder.keep([own[root >> 1] for root in roots])
        builder.advance(_STEPS + _STEPS_AN_INPUT * sum(len(each) for _, each in listed))
        unbuilt = {*gates[builder.gates_built :]}
        roots = [root for root in roots if root >> 1 not in unbuilt]
        positions = {root: i for i, root in enumerate(roots)}
        self._kernel = _kernel.SharedDiagram(
            resources,
            builder,
            order,
            [own[root >> 1] ^ (root & 1) for root in roots],
            [positions.get(self.beneath[head].rising, 0) for head in heads],
        )
        self._roots = positions

    def figures(self, end: float | None, literals: Sequence[int]) -> dict[int, Figures]:
        """Of those literals for which they are exact, over a mission or in the long run."""
        groups = defaultdict(list)
        for literal in dict.fromkeys(literals):
            if literal in self._roots:
                groups[self.beneath[literal >> 1].clocks].append(literal)
        table: Floats = table_of(self._components, end is None)[None]
        found: dict[int, Figures] = {}
        for group in groups.values():
            for first in range(0, len(group), _MOST_ROOTS):
                some = group[first : first + _MOST_ROOTS]
                program = _kernel.Program(self._kernel, [self._roots[x] for x in some], False)
                with suppress(LimitError):
                    if figures := figures_of(program, len(some), table, end):
                        rows = np.array(figures)[:, 0].T.tolist()
                        found |= {x: Figures(*row) for x, row in zip(some, rows, strict=True)}
        return found


def _beneath(circuit: Circuit, components: Sequence[Component]) -> dict[int, _Beneath]:
    """For each node that the shared diagram can serve."""
    known = {
        node: _Beneath(2 * node, frozenset(each.clocks), each.fails_for_good, each.restored)
        for node, each in enumerate(components, 1)
        if has_closed_form(each)
    }
    for node in range(circuit.events + 1, len(circuit.nodes)):
        needed, literals = circuit.nodes[node]
        inputs = [known[x >> 1] for x in literals if x >> 1 in known]
        if needed == BEFORE or len(inputs) < len(literals):
            continue
        falling = {x ^ each.rising for x, each in zip(literals, inputs, strict=True)}
        if len(falling) == 1:
            known[node] = _Beneath(
                2 * node + falling.pop(),
                frozenset().union(*(each.clocks for each in inputs)),
                any(each.fails_for_good for each in inputs),
                any(each.restored for each in inputs),
            )
    return known


def component_means(
    components: Sequence[Component], end: float | None, resources: _kernel.Resources
) -> dict[Component, Figures]:
    """Of those that have closed forms, all at once."""
    distinct = [*dict.fromkeys(components)]
    literals = range(2, 2 * len(distinct) + 1, 2)
    diagram = SharedDiagram(Circuit(len(distinct)), distinct, literals, resources)
    return {distinct[x // 2 - 1]: each for x, each in diagram.figures(end, literals).items()}
