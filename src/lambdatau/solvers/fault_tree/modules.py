"""Splits a circuit into modules: parts that share no event with the rest.

Each gets its own diagram and stands as one variable in the part above it. Only coherent parts
are split off, so that their cut sets and importance combine with the rest by substitution.
"""

from typing import NamedTuple

from lambdatau.model.dependencies import inputs_first
from lambdatau.solvers.fault_tree.circuit import TRUE, Circuit, Gate

_RISES, _FALLS = 1, 2  # what failures can do to a node


class Module(NamedTuple):
    """`inputs` number events from 0, then modules. In `gates`, signals are inputs, then gates."""

    inputs: list[int]
    sizes: list[int]  # the events behind each input
    gates: list[Gate]
    negated: bool
    coherent: bool

    @property
    def dense(self) -> bool:
        """A few gates that all share many inputs, as the members of a large common-cause group."""
        edges = sum(len(literals) for _, literals in self.gates)
        return len(self.inputs) > 500 and len(self.gates) < 64 and edges > 4 * len(self.inputs)


def modules_of(circuit: Circuit) -> list[Module]:
    """The modules, inputs first. The last is the circuit's output."""
    top, negated = divmod(circuit.output, 2)
    if top == 0:
        return [Module([], [], [(0 if circuit.output == TRUE else 1, ())], False, False)]
    if top <= circuit.events:
        return [Module([top - 1], [1], [(1, (negated,))], False, not negated)]
    gates = circuit.gates(circuit.uses())
    trend = _trends(circuit, gates)
    heads = [
        g
        for g in independent_gates(circuit, gates, [top])
        if trend[g] != _RISES | _FALLS or g == top
    ]
    signal = {node: node - 1 for node in range(1, circuit.events + 1)}
    size = dict.fromkeys(signal, 1)
    modules: list[Module] = []
    for head in heads:
        members = inputs_first(
            [head], lambda n: () if n in signal else [x >> 1 for x in circuit.nodes[n][1]]
        )
        inputs = sorted(node for node in members if node in signal)
        own = sorted(node for node in members if node not in signal)
        # A falling module stands negated, so that its variable too means "has failed".
        local = {node: 2 * i + (trend[node] == _FALLS) for i, node in enumerate(inputs)}
        local.update({node: 2 * i for i, node in enumerate(own, len(inputs))})
        flip = bool(negated) if head == top else trend[head] == _FALLS
        modules.append(
            Module(
                [signal[node] for node in inputs],
                [size[node] for node in inputs],
                [
                    (needed, tuple([local[x >> 1] ^ (x & 1) for x in literals]))
                    for needed, literals in map(circuit.nodes.__getitem__, own)
                ],
                flip,
                trend[head] == (_FALLS if flip else _RISES),
            )
        )
        signal[head] = circuit.events + len(modules) - 1
        size[head] = sum(modules[-1].sizes)
    return modules


def _trends(circuit: Circuit, gates: list[int]) -> list[int]:
    opposite = 0, _FALLS, _RISES, _RISES | _FALLS
    trend = [_RISES] * len(circuit.nodes)
    for node in gates:
        seen = 0
        for literal in circuit.nodes[node][1]:
            seen |= opposite[trend[literal >> 1]] if literal & 1 else trend[literal >> 1]
        trend[node] = seen
    return trend


def independent_gates(circuit: Circuit, gates: list[int], tops: list[int]) -> list[int]:
    """The gates whose descendants are only reached through them (Dutuit and Rauzy, 1996)."""
    entered, left, last_seen = ([0] * len(circuit.nodes) for _ in range(3))
    pending = [*tops]
    clock = 0
    while pending:
        node = pending.pop()
        clock += 1
        if node < 0:
            left[-node] = clock
            continue
        last_seen[node] = clock
        if not entered[node]:
            entered[node] = clock
            pending.append(-node)
            pending.extend([literal >> 1 for literal in circuit.nodes[node][1]])
    earliest, latest = entered[:], last_seen
    independent = []
    for node in gates:
        inputs = [literal >> 1 for literal in circuit.nodes[node][1]]
        first, last = min([earliest[n] for n in inputs]), max([latest[n] for n in inputs])
        if entered[node] < first and last < left[node]:
            independent.append(node)
        earliest[node], latest[node] = min(earliest[node], first), max(latest[node], last)
    return independent
