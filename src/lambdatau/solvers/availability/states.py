"""The Markov chain of a small system: every state that it can reach, and the ways between them.

A state has a column for each component, and one for each `before` gate's memory.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.model.components import Clock
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.system import System, below, evaluate
from lambdatau.solvers.fault_tree.circuit import BEFORE

WORKING, UNNOTICED, IN_REPAIR = range(3)
CONSTANT = 0  # the kind of transitions with a constant rate; i + 1 is component i's ageing
_MOST_CELLS = 20_000_000  # in the candidate states of one round


class TooLarge(Exception):
    """The chain cannot be solved in reasonable time."""


class Transitions(NamedTuple):
    source: Integers
    target: Integers
    weight: Floats  # a rate, a multiple of an ageing component's hazard, or a chance
    patterns: Integers  # of the ports: before, and after each stage


class _Paths(NamedTuple):
    source: Integers
    rows: Integers
    weight: Floats
    patterns: Integers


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
        *,
        absorbing: bool,
    ) -> None:
        self._system, self._ports, self._absorbing = system, ports, absorbing
        self._nodes = below(system.circuit, ports)
        self._events = len(system.components)
        memories = [node for node in self._nodes if system.circuit.nodes[node][0] == BEFORE]
        self._memory = {node: column for column, node in enumerate(memories, self._events)}
        self._twins = self._interchangeable()
        self._most_states = most_states
        self._numbers: dict[bytes, int] = {b"": 0} if absorbing else {}
        self._fresh: list[Integers] = []

        first = self._first_states()
        starts = self._number(first)
        found: dict[int, list[Transitions]] = defaultdict(list)
        patterns: list[Integers] = [np.ones(int(absorbing), dtype=np.int64)]
        while self._fresh:
            rows, self._fresh = np.array(self._fresh), []
            if rows.size * self._events > _MOST_CELLS:
                raise TooLarge
            numbers = np.arange(self.size - len(rows), self.size)
            patterns.append(self._pattern(rows))
            here = _Paths(numbers, rows, np.ones(len(rows)), patterns[-1][:, None])
            jumps = ((-1 - k, self._jump(here, clocks)) for k, clocks in enumerate(occasions))
            for kind, paths in (*self._moves(here), *jumps):
                targets = self._number(paths)
                found[kind].append(Transitions(paths.source, targets, paths.weight, paths.patterns))
        self.start = np.bincount(starts, first.weight, self.size).astype(float)
        self.patterns = np.concatenate(patterns)
        self.transitions = {
            kind: Transitions(*map(np.concatenate, zip(*parts, strict=True)))
            for kind, parts in found.items()
        }

    @property
    def size(self) -> int:
        return len(self._numbers)

    def matrix(self, kind: int) -> sparse.csr_array:
        shape = self.size, self.size
        matrix = sparse.csr_array(shape)
        if each := self.transitions.get(kind):
            matrix = sparse.csr_array((each.weight, (each.source, each.target)), shape)
        if kind < 0 and self._absorbing:
            matrix = matrix + sparse.csr_array(([1.0], ([0], [0])), shape)
        return matrix

    def _interchangeable(self) -> list[list[int]]:
        """Like components under one gate and no other: only how many have failed matters."""
        places = defaultdict(list)
        for node in self._nodes:
            for literal in self._system.circuit.nodes[node][1]:
                places[literal >> 1].append((node, literal & 1))
        groups = defaultdict(list)
        for column, component in enumerate(self._system.components):
            (gate, sign), *others = places[column + 1] or [(0, 0)]
            exposed = any(port >> 1 == column + 1 for port in self._ports)
            if not others and not exposed and gate not in self._memory:
                groups[gate, sign, component].append(column)
        return [columns for columns in groups.values() if len(columns) > 1]

    def _number(self, paths: _Paths) -> Integers:
        rows = paths.rows.copy()
        for columns in self._twins:
            rows[:, columns] = np.sort(rows[:, columns], axis=1)
        alive = ~paths.patterns.any(axis=1) if self._absorbing else np.ones(len(rows), dtype=bool)
        result = np.zeros(len(rows), dtype=np.int64)
        for i in np.flatnonzero(alive).tolist():
            size = len(self._numbers)
            number = result[i] = self._numbers.setdefault(rows[i].tobytes(), size)
            if number == size:
                self._fresh.append(rows[i])
                if size >= self._most_states:
                    raise TooLarge
        return result

    def _first_states(self) -> _Paths:
        rows = np.zeros((1, self._events + len(self._memory)), dtype=np.uint8)
        paths = _Paths(np.zeros(1, dtype=int), rows, np.ones(1), np.zeros((1, 0), dtype=np.int64))
        for column, component in enumerate(self._system.components):
            if component.probability and not self._system.demands.get(column + 1):
                state = IN_REPAIR if component.repair else UNNOTICED
                paths = _branch(paths, column, state, component.probability)
        return self._settle(paths, None)

    def _moves(self, here: _Paths) -> Iterator[tuple[int, _Paths]]:
        components = self._system.components
        rates = np.zeros((self._events, 3))
        after = np.zeros(self._events, dtype=np.uint8)
        for i, c in enumerate(components):
            rates[i, WORKING] = 1 if c.ages else c.constant_rate if c.life else 0
            rates[i, IN_REPAIR] = c.repair_rate
            after[i] = IN_REPAIR if c.repair and not c.test else UNNOTICED
        brief = np.array([c.repair == AT_ONCE and not c.test for c in components], dtype=bool)
        kinds = np.array(
            [i if c.ages else CONSTANT for i, c in enumerate(components, 1)], dtype=int
        )

        speeds = rates[np.arange(self._events), here.rows[:, : self._events]]
        shocks = [np.array(nodes) - 1 for nodes in self._system.shocks]
        for columns in shocks:  # it comes once, so only the first part that works has its rate
            works = here.rows[:, columns] == WORKING
            speeds[:, columns] *= ~(works & (np.cumsum(works, axis=1) > 1))
        row, column = np.nonzero(speeds)
        start = _take(here, row)
        rows, cells = start.rows.copy(), (np.arange(len(row)), column)
        failing = rows[cells] == WORKING
        rows[cells] = np.where(failing, after[column], WORKING)
        for columns in shocks:
            struck = (failing & np.isin(column, columns))[:, None] & (
                start.rows[:, columns] == WORKING
            )
            rows[:, columns] = np.where(struck, after[columns], rows[:, columns])
        # `source` counts the moves for now, since a demand may split one in two.
        paths = _Paths(np.arange(len(row)), rows, speeds[row, column], start.patterns)
        paths = self._settle(paths, start.rows)
        rows = paths.rows.copy()
        rows[:, np.flatnonzero(brief)] = WORKING
        paths = self._settle(paths._replace(rows=rows), paths.rows)
        kind = np.where(failing, kinds[column], CONSTANT)[paths.source]
        paths = paths._replace(source=start.source[paths.source])
        for each in np.unique(kind).tolist():
            yield each, _take(paths, np.flatnonzero(kind == each))

    def _jump(self, here: _Paths, clocks: frozenset[Clock]) -> _Paths:
        components = self._system.components
        chances = [i for i, component in enumerate(components) if component.cycle in clocks]
        paths = here
        for column in chances:
            paths = _branch(paths, column, UNNOTICED, components[column].chance)
        paths = self._settle(paths, here.rows[paths.source - here.source[0]])
        rows = paths.rows.copy()
        rows[:, chances] = WORKING
        paths = self._settle(paths._replace(rows=rows), paths.rows)
        rows = paths.rows.copy()
        for column, component in enumerate(components):
            if component.renewal in clocks or (
                component.test in clocks and component.repair == AT_ONCE
            ):
                rows[:, column] = WORKING
            elif component.test in clocks:
                rows[rows[:, column] == UNNOTICED, column] = IN_REPAIR
        return self._settle(paths._replace(rows=rows), paths.rows)

    def _settle(self, paths: _Paths, earlier: Integers | None) -> _Paths:
        """Brings memories and per-demand events up to date after a change from `earlier`."""
        if self._memory:
            was = self._values(earlier) if earlier is not None else None

            def remember(node: int, first: Flags, second: Flags) -> Flags:
                in_order = first & second
                if was is not None:
                    in_order &= was(2 * node) | ~was(self._system.circuit.nodes[node][1][1])
                paths.rows[:, self._memory[node]] = in_order
                return in_order

            self._values(paths.rows, remember)
        demands = {event: each for event, each in self._system.demands.items() if each}
        if demands:
            now, before = self._demanded(paths.rows), self._demanded(earlier)
            origin = paths.source
            paths = paths._replace(source=np.arange(len(origin)))
            for event in demands:
                paths.rows[~now[event][paths.source], event - 1] = WORKING
                new = (now[event] & ~before[event] if before else now[event])[paths.source]
                chance = self._system.components[event - 1].probability
                paths = _branch(paths, event - 1, UNNOTICED, chance, new)
            paths = paths._replace(source=origin[paths.source])
        patterns = np.column_stack([paths.patterns, self._pattern(paths.rows)])
        return paths._replace(patterns=patterns)

    def _demanded(self, rows: Integers | None) -> dict[int, Flags]:
        if rows is None:
            return {}
        rows = rows.copy()
        rows[:, [event - 1 for event in self._system.demands]] = UNNOTICED
        return self._system.called_on(self._values(rows))

    def _values(
        self, rows: Integers, remember: Callable[[int, Flags, Flags], Flags] | None = None
    ) -> Callable[[int], Flags]:
        failed = np.ascontiguousarray(rows.T != WORKING)
        given = dict(enumerate(failed[: self._events], 1))
        if remember is None:
            given |= {node: failed[column] for node, column in self._memory.items()}
        return evaluate(self._system.circuit, self._nodes, given, len(rows), remember)

    def _pattern(self, rows: Integers) -> Integers:
        value = self._values(rows)
        bits = [value(port).astype(np.int64) << i for i, port in enumerate(self._ports)]
        return np.asarray(np.sum(bits, axis=0))


def _take(paths: _Paths, index: Integers) -> _Paths:
    return _Paths(
        paths.source[index], paths.rows[index], paths.weight[index], paths.patterns[index]
    )


def _branch(
    paths: _Paths, column: int, state: int, chance: float, where: Flags | None = None
) -> _Paths:
    """Splits each path into one where a component fails and one where it does not."""
    count = len(paths.rows)
    split = np.arange(count) if where is None else np.flatnonzero(where)
    if (count + len(split)) * paths.rows.shape[1] > _MOST_CELLS:
        raise TooLarge
    paths = _take(paths, np.append(np.arange(count), split))
    paths.rows[count:, column] = state
    paths.weight[count:] *= chance
    paths.weight[split] *= 1 - chance
    return _take(paths, np.flatnonzero(paths.weight))
