"""Dependent events as one source, solved as a Markov chain.

They are `before` gates with all beneath them, and the parts of a common cause. A component
with several schedules of tests is solved here too.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import Component
from lambdatau.solvers.availability.phased_chain import PhasedChainSolver
from lambdatau.solvers.availability.schedule import common_period, settled
from lambdatau.solvers.availability.sources import Change, Source
from lambdatau.solvers.availability.states import TooLarge, Transitions
from lambdatau.solvers.availability.system import System, below, copy
from lambdatau.solvers.fault_tree.circuit import Circuit

_MOST_PORTS, _MOST_MODES = 10, 60


class OrderedSource(Source):
    """`ports` are the nodes that the rest of the system reads. `end` is None for the long run."""

    def __init__(
        self, whole: System, ports: Sequence[int], end: float | None, resources: _kernel.Resources
    ) -> None:
        if len(ports) > (_MOST_MODES if [*ports] in whole.units else _MOST_PORTS):
            raise TooLarge
        system, literals = _extracted(whole, ports, end is None)
        self.clocks = system.clocks
        self._period = None
        if end is None:
            self._period, repeats = common_period(self.clocks) if self.clocks else (1.0, True)
            if not repeats:
                raise TooLarge
        span = self._period or end or 1.0
        self._chain = PhasedChainSolver(system, literals, span, resources, periodic=end is None)
        self.fastest = self._chain.fastest
        space = self._chain.space
        flows = {kind: each for kind, each in space.transitions.items() if kind >= 0}
        self._jumps = {kind: each for kind, each in space.transitions.items() if kind < 0}
        if len(ports) > 1:
            self.moves = [(a, b) for a, b in _changes([*flows.values()]) if a != b]
            passing = (pattern for move in self.moves for pattern in move)  # if only for an instant
            self.patterns = sorted({*space.patterns.tolist(), *passing}, reverse=True)
        if self.clocks:
            self.steps = _changes([*self._jumps.values()])
        self._in_pattern = np.equal.outer(space.patterns, self.patterns).astype(float)
        self._flows = {
            kind: self._tally(each, 0, self.moves) + self._tally(each, 1, self.moves)
            for kind, each in flows.items()
        }

    def at(self, times: Floats) -> Floats:
        times = self._within_period(times)
        states = self._chain.at(times)
        flows = np.zeros((len(self.moves), len(times)))
        for kind, tally in self._flows.items():
            flows += (states @ tally).T * self._chain.speed(kind, times)
        return np.vstack([(states @ self._in_pattern).T, flows])

    def jump(self, stage: int, times: Floats) -> Floats:
        times = self._within_period(times)
        states, kinds = self._chain.at(times), self._chain.kind_at(times)
        chances = np.zeros((len(times), len(self.steps)))
        for kind, each in self._jumps.items():
            chances[kinds == kind] = states[kinds == kind] @ self._tally(each, stage, self.steps)
        return chances.T

    def _within_period(self, times: Floats) -> Floats:
        if self._period is None:
            return times
        within = times - self._period * np.maximum(
            np.ceil(times * (1 - 1e-14) / self._period) - 1, 0
        )
        # The subtraction keeps the rounding error of the larger time, which could miss an instant.
        edges = self._chain.edges
        nearest = edges[np.minimum(np.searchsorted(edges, within - times * 1e-14), len(edges) - 1)]
        return np.asarray(np.where(np.abs(nearest - within) <= times * 1e-14, nearest, within))

    def _tally(self, transitions: Transitions, stage: int, changes: Sequence[Change]) -> Floats:
        """States x changes: the summed weight of the transitions that make each at this stage."""
        column = {change: i for i, change in enumerate(changes)}
        pairs = transitions.patterns[:, stage : stage + 2].tolist()
        columns: Integers = np.array([column.get((a, b), len(column)) for a, b in pairs], dtype=int)
        shape = self._chain.space.size, len(column) + 1
        tally = sparse.coo_array((transitions.weight, (transitions.source, columns)), shape)
        return np.asarray(tally.toarray()[:, :-1])


def _changes(kinds: Sequence[Transitions]) -> list[Change]:
    rows = [row for each in kinds for row in np.unique(each.patterns, axis=0).tolist()]
    return sorted({(row[i], row[i + 1]) for row in rows for i in range(len(row) - 1)})


def _settled(component: Component) -> Component:
    return component.with_tests(map(settled, component.tests))


def _extracted(whole: System, ports: Sequence[int], long_run: bool) -> tuple[System, list[int]]:
    nodes = below(whole.circuit, [2 * port for port in ports])
    events = [node for node in nodes if 0 < node <= whole.circuit.events]
    circuit = Circuit(len(events))
    became = copy(whole.circuit, nodes, circuit, {node: 2 * i for i, node in enumerate(events, 1)})
    components = [whole.components[node - 1] for node in events]
    if long_run:
        components = [c.changed(_settled) for c in components]
    names = [whole.names[node - 1] for node in events]
    return System(circuit, names, components), [became[port] for port in ports]
