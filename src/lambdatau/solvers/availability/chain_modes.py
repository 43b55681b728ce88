"""Treats the modes of one Markov chain as dependent events, which may exclude each other."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.sources import Source
from lambdatau.solvers.availability.system import FALLS, System, copy, evaluate
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.markov.modes import Mode
from lambdatau.solvers.markov.transient_solution import TransientSolution


class ModalSource(Source):
    def __init__(
        self, modes: Sequence[Mode], end: float | None, diagram_cache: DiagramCache
    ) -> None:
        process, resources = modes[0].process, diagram_cache.resources
        members = np.array([mode.members for mode in modes])
        classes = members[0].astype(int)
        if len(modes) > 1:
            distinct, classes = np.unique(members, axis=1, return_inverse=True)
            self.patterns = [
                sum(1 << i for i in np.flatnonzero(each).tolist()) for each in distinct.T
            ]
        inside = [classes.ravel() == i for i in range(len(self.patterns))]
        into = [process.rates @ each.astype(float) for each in inside]
        pairs = [(a, b) for a in range(len(inside)) for b in range(len(inside)) if a != b]
        pairs = [(a, b) for a, b in pairs if len(modes) == 1 or into[b][inside[a]].any()]
        self.moves = [(self.patterns[a], self.patterns[b]) for a, b in pairs]
        flows = [into[b] * inside[a] * (process.at is None) for a, b in pairs]
        weights = np.array([*inside, *flows], dtype=float)
        self._course = None
        if end is None or process.at is not None:
            self._constant = process.sums(weights, resources)
        else:
            self._course = process.course(weights, end, resources)
            self.fastest = self._course.fastest

    def at(self, times: Floats) -> Floats:
        return (
            self._course.at(times)
            if self._course
            else np.outer(self._constant, np.ones_like(times))
        )


def first_entry(system: System, end: float, diagram_cache: DiagramCache) -> float:
    """The chance that logic over the modes of one chain has held by a time."""
    modes = [component.mode for component in system.components]
    process, resources = modes[0].process, diagram_cache.resources
    given = {node: mode.members for node, mode in enumerate(modes, 1)}
    failed = evaluate(system.circuit, system.nodes, given, process.chain.size)(
        system.circuit.output
    )
    if process.at is not None:
        return float(process.sums(failed[None].astype(float), resources)[0])
    rates = sparse.csr_array(sparse.diags_array((~failed).astype(float)) @ process.rates)
    rates.eliminate_zeros()
    course = TransientSolution(
        rates, process.chain.start, failed[None].astype(float), [end], resources
    )
    return float(course.at(np.array([end]))[0, 0])


def is_one_chain(system: System) -> bool:
    """Whether it is only logic over the modes of one chain, with no order."""
    whole = bool(system.chains) and len(system.chains[0]) == len(system.components)
    return whole and not system.ordered_gates


def with_opposite_modes(system: System) -> System:
    """A mode that is only ever negated gives way to its opposite, which cut sets can hold."""
    negated = [node for nodes in system.chains for node in nodes if system.senses[node] == FALLS]
    if not negated:
        return system
    names, components = [*system.names], [*system.components]
    for node in negated:
        names[node - 1] = f"not {names[node - 1]}"
        components[node - 1] = Component(mode=components[node - 1].mode.opposite)
    old = system.circuit
    circuit = Circuit(old.events)
    given = {node: 2 * node + (node in negated) for node in range(1, old.events + 1)}
    circuit.output = copy(old, system.nodes, circuit, given)[old.output >> 1] ^ (old.output & 1)
    return System(circuit, names, components)
