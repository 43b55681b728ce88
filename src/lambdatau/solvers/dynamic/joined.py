"""Joins the chains of a tree's groups in one decision diagram."""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

from lambdatau import _kernel
from lambdatau.model.laws import Chance
from lambdatau.solvers.dynamic.chains import build_chain, laws
from lambdatau.solvers.dynamic.groups import Decomposition, Group
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.simplify import simplify
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.switches import chances_of_switches, port_literal, switches

_MOST_KEPT = 2000


class GroupCache:
    """Chains and diagrams, which like groups and trees that differ in one event share."""

    def __init__(self, supervisor: Supervisor) -> None:
        self.supervisor = supervisor
        self._chains: dict[Group, tuple[_kernel.GroupChain, float, int]] = {}
        self._diagrams: dict[Hashable, Diagram] = {}

    def chain(self, group: Group, horizon: float, most_states: int) -> _kernel.GroupChain:
        known = self._chains.get(group)
        if known and (known[0].complete or known[1:] == (horizon, most_states)):
            return known[0]
        if (
            len(self._chains) > _MOST_KEPT
            or sum(each[0].states for each in self._chains.values()) > 10 * most_states
        ):
            self._chains.clear()
        chain = build_chain(group, horizon, most_states, self.supervisor.resources)
        self._chains[group] = chain, horizon, most_states
        return chain

    def diagram(self, circuit: Circuit) -> Diagram:
        if (key := (tuple(circuit.nodes), circuit.output)) not in self._diagrams:
            self._diagrams[key] = Diagram(simplify(circuit), self.supervisor)
        return self._diagrams[key]


class JoinedChains:
    """Each chain has at most so many explored states. The top must stay failed once it is."""

    def __init__(
        self, parts: Decomposition, horizon: float, most_states: int, cache: GroupCache
    ) -> None:
        self.parts, self._cache = parts, cache
        self.chains = {group: cache.chain(group, horizon, most_states) for group in parts.groups}
        self.complete = all(each.complete for each in self.chains.values())
        self.has_choices = any(each.has_choices for each in self.chains.values())
        self._failures = [parts.elements[name].failure for name in parts.alone]

    def work(self, time: float) -> float:
        return sum(each.work(time) for each in self.chains.values())

    def _diagram(self, side: int) -> Diagram:
        """Side 1 takes every output that may have failed in an unexplored state as failed."""
        parts = self.parts
        patterns = [[each[side] for each in self.chains[group].patterns] for group in parts.groups]
        circuit = Circuit(len(parts.alone) + sum(switches(len(each)) for each in patterns))
        literals, first = (
            {name: 2 * i for i, name in enumerate(parts.alone, 1)},
            len(parts.alone) + 1,
        )
        for group, outcomes in zip(parts.groups, patterns, strict=True):
            for port, name in enumerate(group._output_names):
                literals[name] = port_literal(circuit, first, outcomes, port)
            first += switches(len(outcomes))
        circuit.output = parts.add_to(circuit, literals)
        return self._cache.diagram(circuit)

    @cached_property
    def _diagrams(self) -> list[Diagram]:
        return [self._diagram(side) for side in range(1 if self.complete else 2)]

    def _top(self, alone: Sequence[Chance], law: dict[Group, Sequence[float]]) -> list[Chance]:
        chances = [
            *alone,
            *(each for group in self.parts.groups for each in chances_of_switches(law[group])),
        ]
        return [Chance(*each.kernel.probability(chances)) for each in self._diagrams]

    def at(self, times: Sequence[float]) -> list[list[Chance]]:
        """For each of the rising times, the top's chance; or else the least and the greatest."""
        found = {group: laws(group, chain, times) for group, chain in self.chains.items()}
        return [
            self._top(
                [each.at(time) for each in self._failures], {g: own[i] for g, own in found.items()}
            )
            for i, time in enumerate(times)
        ]

    def may_never_fail(self) -> bool:
        """Of complete chains. Any positive chances for the patterns that can last will tell."""
        alone = [
            Chance(0, 1) if f.rate or f.probability == 1 else Chance(1, 0) for f in self._failures
        ]
        law: dict[Group, Sequence[float]] = {
            g: [*map(float, chain.lasting())] for g, chain in self.chains.items()
        }
        return self._top(alone, law)[0].working > 0

    def mean_time(self, most_work: float) -> float | None:
        """The integral of the reliability, by the trapezoid rule in log time; None if too slow.

        That rule converges faster than any power, so it is enough that half the points agree.
        """
        failures = [
            *self._failures,
            *(each for group in self.parts.groups for each in group.failures),
        ]
        if not (rate := sum(each.rate for each in failures)):
            return 0.0
        start = (
            1e-7 ** (1 / min(1, *(each.shape for each in failures)))
            * math.exp(-5 * max(each.sigma for each in failures))
        ) / rate
        for in_octave in 6, 12, 24, 48, 96:
            step, terms, octaves = (
                math.log(2) / in_octave,
                list[float](),
                math.ceil(math.log2(8 / rate / start)),
            )
            while not terms or terms[-1] > 1e-14 * sum(terms):
                times = [start * math.exp(step * i) for i in range(len(terms), octaves * in_octave)]
                if times[-1] > 1e290 or self.work(times[-1]) > most_work:
                    return None
                terms += (
                    time * top[0].working for time, top in zip(times, self.at(times), strict=True)
                )
                octaves += 1 if self.work(times[-1]) > 1e7 else 4
            fine, coarse = (
                each * step * (math.fsum(terms[::each]) + terms[0] / math.expm1(each * step))
                for each in (1, 2)
            )
            if math.isclose(fine, coarse, rel_tol=1e-9):
                return fine
        return None
