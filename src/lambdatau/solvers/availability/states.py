"""The Markov chain of a small system: every state that it can reach, and the ways between them.

kernel/state_space.hpp finds them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.system import System, below
from lambdatau.solvers.fault_tree.circuit import BEFORE
from lambdatau.solvers.markov.modes import Mode

CONSTANT = 0  # the kind of transitions with a constant rate; i + 1 is component i's ageing
_NOTHING, _CHANCE, _RESTORE, _REVEAL = range(4)  # what an occasion does to a component


class TooLarge(Exception):
    """The chain cannot be solved in reasonable time."""


class Transitions(NamedTuple):
    source: Integers
    target: Integers
    weight: Floats  # a rate, a multiple of an ageing component's hazard, or a chance
    patterns: Integers  # of the ports: before, and after each stage


class StateSpace:
    """`occasions` are the sets of clocks that tick together; number k has the kind -1 - k.

    If `absorbing`, whatever makes the one port true, even for an instant, ends in state 0.
    """

    def __init__(
        self,
        system: System,
        ports: Sequence[int],
        occasions: Sequence[frozenset[Clock]],
        most_states: int,
        resources: _kernel.Resources,
        *,
        absorbing: bool,
    ) -> None:
        self._absorbing = absorbing
        modes = [[(n - 1, system.components[n - 1].mode) for n in each] for each in system.chains]
        processes = [own[0][1].process for own in modes]
        if math.prod(each.chain.size for each in processes) > 4 * most_states or not all(
            each.can_be_joined for each in processes
        ):
            raise TooLarge
        circuit, demands = system.demand_logic()
        nodes = below(circuit, [*ports, *demands.values()])
        shocks = {node: i for i, members in enumerate(system.shocks) for node in members}
        components, wholes, left = (
            system.all_components,
            dict[str, int](),
            defaultdict[str, float](lambda: 1),
        )

        def first_chance(component: Component) -> float:
            """Of a mode, given that its unit starts in no earlier one."""
            if not component.unit or not component.probability:
                return component.probability
            rest = left[component.unit.name]
            left[component.unit.name] -= component.probability
            return component.probability / rest if rest > component.probability * (1 + 1e-14) else 1

        units = [
            (
                1 if c.ages else c.constant_rate if c.life else 0,
                c.repair_rate,
                node if c.ages else CONSTANT,
                bool(c.repair and not c.test),
                c.repair == AT_ONCE and not c.test,
                first_chance(c),
                bool(c.repair),
                demands.get(node, -1),
                c.chance,
                shocks.get(node, -1),
                wholes.setdefault(c.unit.name, node) if c.unit else -1,
            )
            for node, c in enumerate(components, 1)
        ]
        try:
            start, patterns, transitions, weights = _kernel.state_space(
                resources,
                units,
                circuit.events,
                [(node, *circuit.nodes[node]) for node in nodes if node > circuit.events],
                ports,
                _interchangeable(system, ports),
                [[_action(c, clocks) for c in components] for clocks in occasions],
                most_states,
                absorbing,
                system.coherent
                and not (system.ordered_gates or demands or shocks or wholes or modes),
                [_given_chain(own, resources) for own in modes],
            )
        except _kernel.TooManyStates:
            raise TooLarge from None
        self.start: Floats = np.frombuffer(start).copy()
        self.patterns: Integers = np.frombuffer(patterns, dtype=np.int64)
        self.size = len(self.start)
        rows = np.frombuffer(transitions, dtype=np.int64).reshape(-1, 7)
        self.transitions: dict[int, Transitions] = {}
        for kind in np.unique(rows[:, 0]).tolist():
            own = np.flatnonzero(rows[:, 0] == kind)
            stages = rows[own, 3 : 7 if kind < 0 else 6]
            chances = np.frombuffer(weights)[own]
            self.transitions[kind] = Transitions(rows[own, 1], rows[own, 2], chances, stages)

    def matrix(self, kind: int) -> sparse.csr_array:
        """Of one kind of rate."""
        shape = self.size, self.size
        if each := self.transitions.get(kind):
            return sparse.csr_array((each.weight, (each.source, each.target)), shape)
        return sparse.csr_array(shape)

    def dense_matrix(self, kind: int) -> Floats:
        matrix = np.zeros((self.size, self.size))
        if each := self.transitions.get(kind):
            np.add.at(matrix, (each.source, each.target), each.weight)
        if kind < 0 and self._absorbing:
            matrix[0, 0] = 1
        return matrix

    def after(self, occasion: int, state: Floats) -> Floats:
        """The states' chances after an occasion. Several rows may be given at once."""
        if state.ndim > 1:
            return state @ self.dense_matrix(-1 - occasion)
        result = np.zeros(self.size)
        if each := self.transitions.get(-1 - occasion):
            result += np.bincount(each.target, state[each.source] * each.weight, self.size)
        result[0] += state[0] if self._absorbing else 0
        return result


def _given_chain(
    modes: Sequence[tuple[int, Mode]], resources: _kernel.Resources
) -> tuple[list[float], list[int], list[int], list[float], list[tuple[int, list[int]]]]:
    start, rates = modes[0][1].process.as_in_logic(resources)
    members = [(column, mode.members.astype(int).tolist()) for column, mode in modes]
    return (
        start.tolist(),
        rates.indptr.tolist(),
        rates.indices.tolist(),
        rates.data.tolist(),
        members,
    )


def _action(component: Component, clocks: frozenset[Clock]) -> int:
    if component.cycle in clocks:
        return _CHANCE
    tested = not clocks.isdisjoint(component.tests)
    if component.renewal in clocks or (tested and component.repair == AT_ONCE):
        return _RESTORE
    return _REVEAL if tested else _NOTHING


def _interchangeable(system: System, ports: Sequence[int]) -> list[list[int]]:
    """Like components under one gate and no other: only how many have failed matters."""
    circuit, places, groups = system.circuit, defaultdict(list), defaultdict(list)
    for node in below(circuit, ports):
        for literal in circuit.nodes[node][1]:
            places[literal >> 1].append((node, literal & 1))
    for column, component in enumerate(system.components):
        (gate, sign), *others = places[column + 1] or [(0, 0)]
        exposed = any(port >> 1 == column + 1 for port in ports)
        if not others and not exposed and circuit.nodes[gate][0] != BEFORE:
            groups[gate, sign, component].append(column)
    return [columns for columns in groups.values() if len(columns) > 1]
