"""One gate's logic over its components, and ways to take it apart."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from lambdatau.model.arrays import Flags
from lambdatau.model.components import Clock, Component
from lambdatau.model.dependencies import Partition, inputs_first
from lambdatau.model.record import Record
from lambdatau.solvers.fault_tree.circuit import BEFORE, FALSE, TRUE, Circuit

RISES, FALLS = 1, 2  # what failures can do to a node; both bits if either


class System(Record):
    """Node i + 1 of the circuit is `components[i]`."""

    circuit: Circuit
    names: Sequence[str]
    components: Sequence[Component]

    @cached_property
    def key(self) -> Hashable:
        return tuple(self.circuit.nodes), self.circuit.output, tuple(self.components)

    @cached_property
    def nodes(self) -> list[int]:
        return below(self.circuit, [self.circuit.output])

    @cached_property
    def ordered_gates(self) -> list[int]:
        return [node for node in self.nodes if self.circuit.nodes[node][0] == BEFORE]

    @cached_property
    def clocks(self) -> list[Clock]:
        return sorted({clock for component in self.components for clock in component.clocks})

    @cached_property
    def chains(self) -> list[list[int]]:
        """The nodes that are modes, for each Markov chain."""
        nodes = defaultdict(list)
        for node, component in enumerate(self.components, 1):
            if component.mode:
                nodes[component.mode.process].append(node)
        return list(nodes.values())

    @cached_property
    def shocks(self) -> list[list[int]]:
        """The nodes that fail together, for each common cause whose members are restored apart."""
        nodes = defaultdict(list)
        for node, component in enumerate(self.components, 1):
            if component.shock:
                nodes[component.shock].append(node)
        return [each for each in nodes.values() if each[1:]]

    @cached_property
    def units(self) -> list[list[int]]:
        """The nodes that are failure modes, for each unit that has any."""
        nodes = defaultdict(list)
        for node, component in enumerate(self.components, 1):
            if component.unit:
                nodes[component.unit.name].append(node)
        return list(nodes.values())

    @cached_property
    def all_components(self) -> list[Component]:
        """Its own, and then the other modes of their units, which compete with them."""
        others = []
        for nodes in self.units:
            own = [self.components[node - 1] for node in nodes]
            unit, seen = own[0].unit, {each.number for each in own}
            assert unit
            others += [
                unit.mode(i) for i, share in enumerate(unit.shares) if share and i not in seen
            ]
        return [*self.components, *others]

    @cached_property
    def merged(self) -> Self:
        """With each such cause as one event again, for cut sets: the part that is down longest."""
        if not self.shocks:
            return self
        given = {node: 2 * node for node in range(1, self.circuit.events + 1)}
        for nodes in self.shocks:
            slowest = max(nodes, key=lambda node: self.components[node - 1].longest_down)
            given |= dict.fromkeys(nodes, 2 * slowest)
        circuit, output = Circuit(self.circuit.events), self.circuit.output
        circuit.output = copy(self.circuit, self.nodes, circuit, given)[output >> 1] ^ (output & 1)
        return self._with(circuit=circuit).whole()

    @property
    def independent(self) -> bool:
        """Whether no two events are modes of one chain."""
        return all(len(nodes) == 1 for nodes in self.chains)

    @cached_property
    def trends(self) -> dict[int, int]:
        trends = {0: 0}
        for node in self.nodes:
            needed, literals = self.circuit.nodes[node]
            seen = RISES if 0 < node <= self.circuit.events else 0
            for literal in literals:
                seen |= _turned(trends[literal >> 1], literal)
            trends[node] = RISES | FALLS if needed == BEFORE and seen != RISES else seen
        return trends

    def trend(self, literal: int) -> int:
        return _turned(self.trends[literal >> 1], literal)

    @property
    def coherent(self) -> bool:
        return not self.trend(self.circuit.output) & FALLS

    @property
    def never_mends(self) -> bool:
        """Whether, once failed, it stays so. Its unreliability is then its unavailability."""
        return self.coherent and not any(component.restored for component in self.components)

    @cached_property
    def senses(self) -> dict[int, int]:
        """What each node's becoming true can do to the output."""
        senses: dict[int, int] = defaultdict(int)
        senses[self.circuit.output >> 1] = _turned(RISES, self.circuit.output)
        for node in reversed(self.nodes):
            for literal in self.circuit.nodes[node][1]:
                senses[literal >> 1] |= _turned(senses[node], literal)
        return senses

    @cached_property
    def _users(self) -> dict[int, list[int]]:
        users = defaultdict(list)
        for node in self.nodes:
            for literal in self.circuit.nodes[node][1]:
                users[literal >> 1].append(node)
        return users

    def _harmful(self, node: int) -> int:
        return 2 * node + (self.senses[node] == FALLS)

    @cached_property
    def demands(self) -> dict[int, list[int]]:
        """For each per-demand event, the gates above it that wait on something timed."""
        events = [i for i, component in enumerate(self.components, 1) if component.per_demand]
        if not events:
            return {}
        timed = {0: False}
        for node in self.nodes:
            own = 0 < node <= self.circuit.events and self.components[node - 1].timed
            timed[node] = own or any(timed[each >> 1] for each in self.circuit.nodes[node][1])
        drawn = {node: 2 * node for node in range(1, self.circuit.events + 1)}
        now = copy(
            self.circuit,
            self.nodes,
            Circuit(self.circuit.events),
            drawn | dict.fromkeys(events, TRUE),
        )

        def waits(node: int) -> bool:
            is_or = self.circuit.is_and(node) and self.senses[node] == FALLS
            return timed.get(node, False) and now[node] > TRUE and not is_or

        return {
            e: [self._harmful(n) for n in inputs_first([e], self._users.__getitem__) if waits(n)]
            for e in events
        }

    def called_on(self, value: Callable[[int], Flags]) -> dict[int, Flags]:
        """Where each per-demand event has a way up to the output on which every gate has failed.

        `value` must take all per-demand events as failed. A demand is this becoming true.
        """
        events, live = [event for event, gates in self.demands.items() if gates], dict[int, Flags]()
        for node in inputs_first(events, self._users.__getitem__):
            above = [live[user] for user in self._users[node]]
            live[node] = value(self._harmful(node)) & (np.any(above, axis=0) if above else True)
        return {event: live[event] for event in events}

    def demand_logic(self) -> tuple[Circuit, dict[int, int]]:
        """`called_on` as further gates of a copy of the circuit, and each event's literal in it."""
        events = [event for event, gates in self.demands.items() if gates]
        if not events:
            return self.circuit, {}
        circuit, live = self.circuit.copy(), dict[int, int]()
        kept = [*range(1, circuit.events + 1), *self.ordered_gates]
        given = {node: 2 * node for node in kept} | dict.fromkeys(self.demands, TRUE)
        became = copy(self.circuit, self.nodes, circuit, given)
        for node in inputs_first(events, self._users.__getitem__):
            above = circuit.any_of([live[user] for user in self._users[node]] or [TRUE])
            live[node] = circuit.all_of((became[node] ^ (self._harmful(node) & 1), above))
        return circuit, {event: live[event] for event in events}

    def part(self, literal: int, given: Mapping[int, int] | None = None) -> Self:
        """The system beneath a literal, with some nodes `given` as true or false."""
        given = given or {}
        nodes = below(self.circuit, [literal], given)
        events = [node for node in nodes if 0 < node <= self.circuit.events and node not in given]
        circuit = Circuit(len(events))
        renamed = {node: 2 * i for i, node in enumerate(events, 1)}
        became = copy(self.circuit, nodes, circuit, {**renamed, **given})
        circuit.output = became[literal >> 1] ^ (literal & 1)
        names = [self.names[node - 1] for node in events]
        part = type(self)(circuit, names, [self.components[node - 1] for node in events])
        all_used = sum(0 < node <= len(events) for node in part.nodes) == len(events)
        return part if all_used else part.part(circuit.output)

    def beneath(self, literals: Sequence[int]) -> Self:
        """Only the names and components that these literals depend on, with no logic."""
        events = [n - 1 for n in below(self.circuit, literals) if 0 < n <= self.circuit.events]
        names = [self.names[i] for i in events]
        return type(self)(Circuit(len(events)), names, [self.components[i] for i in events])

    def whole(self) -> Self:
        """Without the components that cannot matter."""
        return self.part(self.circuit.output)

    def unordered(self, *, upper: bool = True) -> Self | None:
        """A system without `before` that is failed whenever this is, or else only when this is."""
        if not self.ordered_gates:
            return self
        if any(self.senses[gate] == RISES | FALLS for gate in self.ordered_gates):
            return None
        circuit = Circuit(self.circuit.events)

        def in_any_order(node: int, first: int, second: int) -> int:
            return (
                circuit.all_of((first, second)) if (self.senses[node] == RISES) == upper else FALSE
            )

        own = {node: 2 * node for node in range(1, circuit.events + 1)}
        became = copy(self.circuit, self.nodes, circuit, own, in_any_order)
        circuit.output = became[self.circuit.output >> 1] ^ (self.circuit.output & 1)
        return self._with(circuit=circuit)


def _turned(trend: int, literal: int) -> int:
    return (0, FALLS, RISES, RISES | FALLS)[trend] if literal & 1 else trend


def below(circuit: Circuit, literals: Iterable[int], stop: Iterable[int] = ()) -> list[int]:
    """The nodes that these literals depend on, inputs first, not looking beneath `stop`."""
    ends = set(stop)
    found = {literal >> 1 for literal in literals}
    pending = list(found)
    for node in pending:
        if node not in ends:
            new = {literal >> 1 for literal in circuit.nodes[node][1]} - found
            found |= new
            pending += new
    return sorted(found)


def copy(
    old: Circuit,
    nodes: Iterable[int],
    new: Circuit,
    given: Mapping[int, int],
    before: Callable[[int, int, int], int] | None = None,
) -> dict[int, int]:
    """Adds nodes to another circuit, and gives the literal that each has become."""
    became = {0: FALSE, **given}
    for node in nodes:
        if node not in became:
            needed, literals = old.nodes[node]
            inputs = [became[literal >> 1] ^ (literal & 1) for literal in literals]
            if needed != BEFORE:
                became[node] = new.at_least(needed, inputs)
            else:
                became[node] = before(node, *inputs) if before else new.before(*inputs)
    return became


def evaluate(
    circuit: Circuit,
    nodes: Iterable[int],
    given: Mapping[int, Flags],
    cases: int,
    before: Callable[[int, Flags, Flags], Flags] | None = None,
) -> Callable[[int], Flags]:
    """Works out the logic in many cases at once. The result gives any literal's values."""
    values = {0: np.zeros(cases, dtype=bool), **given}

    def value(literal: int) -> Flags:
        return ~values[literal >> 1] if literal & 1 else values[literal >> 1]

    for node in nodes:
        if node in values:
            continue
        needed, literals = circuit.nodes[node]
        if needed == BEFORE and before:
            values[node] = before(node, *map(value, literals))
        elif needed in (BEFORE, len(literals)):
            values[node] = np.logical_and.reduce([value(literal) for literal in literals])
        else:
            values[node] = np.sum([value(literal) for literal in literals], axis=0) >= needed
    return value


def independent_groups(
    circuit: Circuit, literals: Sequence[int], tied: Iterable[Sequence[int]] = ()
) -> list[list[int]]:
    """The literals, in groups that share nothing with each other."""
    joined = Partition[int]()
    for node in below(circuit, literals):
        joined.join(node, (each >> 1 for each in circuit.nodes[node][1] if each > TRUE))
    for first, *others in tied:
        joined.join(first, others)
    groups = defaultdict(list)
    for literal in literals:
        groups[joined.find(literal >> 1)].append(literal)
    return list(groups.values())
