"""Bounds on a probability whose exact diagram does not fit, narrowing for as long as they run.

With C the union of the likely cut sets, P(top) = P(C) P(top | C) + P(top and not C). P(C) is
exact, and P(top | C) is 1 without negation. The last part is no more than what was dropped in
finding C; it is also sampled.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from lambdatau import _kernel, progress
from lambdatau.model.laws import Chance
from lambdatau.results.fault_tree import Bounds, CutSet
from lambdatau.solvers.fault_tree.circuit import Circuit, Gate
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.fault_tree.modules import Module, modules_of
from lambdatau.solvers.fault_tree.ordering import orders
from lambdatau.solvers.fault_tree.supervision import Supervisor

_EASY_STEPS = 200_000
_COST_OF_HALF, _DEEPER, _DEEPEST = 2, 4, 1900  # each round reaches a quarter as far down
_KEPT_BYTES = 4_000_000
_ROUNDING = 1e-11


def interval(hits: int, trials: int, risk: float) -> tuple[float, float]:
    """Chernoff's limits on a chance; each is wrong with at most this risk."""
    if not trials:
        return 0.0, 1.0
    share, allowed = hits / trials, -math.log(risk) / trials

    def end(outer: float) -> float:
        inner = share
        for _ in range(200):
            middle = (inner + outer) / 2
            if middle in (inner, outer):
                break
            gap = share * math.log(share / middle) if hits else 0.0
            gap += (1 - share) * (math.log1p(-share) - math.log1p(-middle)) if hits < trials else 0
            inner, outer = (inner, middle) if gap > allowed else (middle, outer)
        return outer

    return end(0.0), end(1.0)


def _as_one(variables: int, gates: list[Gate], output: int) -> Module:
    return Module([*range(variables)], [1] * variables, [*gates, (1, (output,))], False, False)


def _reduced(
    modules: Sequence[Module], known: list[Chance | None], resources: _kernel.Resources
) -> tuple[Module, list[float]]:
    """One module in which each easy module is a variable, and those variables' probabilities."""
    first, hard = len(known), []
    for number, module in enumerate(modules, first):
        known.append(None)
        if module is not modules[-1] and all(known[each] for each in module.inputs):
            with suppress(_kernel.OutOfMemory):
                circuit = _kernel.Circuit(len(module.inputs), module.gates)
                order = orders(module, circuit, resources)[0].find()
                builder = _kernel.Builder(resources, circuit, order)
                if builder.advance(_EASY_STEPS):
                    diagram = _kernel.Diagram(resources, len(order))
                    diagram.add(builder, module.negated, order, module.coherent)
                    chances = [chance for each in module.inputs if (chance := known[each])]
                    known[-1] = Chance(*diagram.probability(chances))
        hard += [] if known[-1] else [(number, module)]
    used = {s: chance.failed for _, module in hard for s in module.inputs if (chance := known[s])}
    literals, gates = {signal: 2 * i for i, signal in enumerate(used)}, list[Gate]()
    for number, module in hard:
        local = [literals[signal] for signal in module.inputs]
        for needed, inputs in module.gates:
            local.append(2 * (len(used) + len(gates)))
            gates.append((needed, tuple(local[x >> 1] ^ (x & 1) for x in inputs)))
        literals[number] = local[-1] ^ module.negated
    return _as_one(len(used), gates, literals[len(known) - 1]), [min(p, 1) for p in used.values()]


def _deepening(
    module: Module, chances: Sequence[float], resources: _kernel.Resources
) -> Iterator[tuple[_kernel.CutSets, list[int], float, float]]:
    """Ever more cut sets; with their order, what was dropped, and the cutoff they are whole to."""
    circuit = _kernel.Circuit(len(chances), module.gates)
    costs = [int(-_COST_OF_HALF * math.log2(p or 1)) for p in chances]
    budget = 0
    for finder in orders(module, circuit, resources):  # the next one, if memory runs out
        with suppress(_kernel.OutOfMemory):
            # Simplifying can leave a variable unused, and then a walk does not meet it.
            order = list(dict.fromkeys((*finder.find(), *range(len(chances)))))
            while budget < _DEEPEST:
                resources.check()
                sets, dropped = _kernel.likely_sets(
                    resources, circuit, order, chances, costs, budget
                )
                yield sets, order, dropped, 2 ** (-budget / _COST_OF_HALF) if dropped else 0
                if not dropped:
                    return
                budget += _DEEPER + budget // 64 * _DEEPER
            return


def leading_sets(
    circuit: Circuit,
    events: Sequence[str],
    chances: Sequence[Chance],
    count: int,
    resources: _kernel.Resources,
) -> Iterator[tuple[CutSet, ...]]:
    """Ever more of the leading cut sets. With negation, one among them may be missing."""
    gates = [(needed, tuple(x - 2 for x in xs)) for needed, xs in circuit.nodes[len(events) + 1 :]]
    if circuit.output < 2:
        return
    failed = [chance.failed for chance in chances]
    module = _as_one(len(events), gates, circuit.output - 2)
    for sets, _, _, cutoff in _deepening(module, failed, resources):
        family, found = CutSetFamily(sets, events, failed), list[CutSet]()
        for cut_set in family.leading(20 * count):
            resources.check()
            names = set(cut_set.events)
            if cut_set.probability >= cutoff and circuit.holds([n in names for n in events]):
                total = cut_set.probability + (found[-1].running_total if found else 0)
                found.append(cut_set._with(running_total=total))
            if len(found) >= count:
                break
        yield tuple(found)
        if len(found) >= count:
            return


class _Covered(NamedTuple):
    cover: _kernel.Cover
    dropped: float
    confirmations: list[int]  # of states drawn from within: failures, and all


class BoundsRefiner:
    """`bounds` always holds. `run` narrows it, until stopped or within the tolerance."""

    def __init__(self, risk: float, tolerance: float, seed: int) -> None:
        self._risk, self._tolerance, self._seed = risk, tolerance, seed
        self._covered: _Covered | None = None
        self._looks, self._guaranteed = 0, (0.0, 1.0)
        self.bounds = Bounds(0.0, 1.0, False, False, (0.0, 1.0))

    def run(self, circuit: Circuit, chances: Sequence[Chance], supervisor: Supervisor) -> None:
        modules, resources = modules_of(circuit), supervisor.resources
        self._coherent, self._stage = modules[-1].coherent, supervisor.stage
        self._module, self._chances = _reduced(modules, [*chances], resources)

        def sample() -> None:
            try:
                self._sample(resources)
            finally:
                resources.set_stopped(True)

        with suppress(_kernel.Stopped):
            supervisor.side_by_side([sample, lambda: self._deepen(resources)])

    def _deepen(self, resources: _kernel.Resources) -> None:
        with suppress(_kernel.OutOfMemory):
            for sets, order, dropped, _ in _deepening(self._module, self._chances, resources):
                cover = _kernel.Cover(resources, sets, order, self._chances)
                low, high = self._guaranteed
                low = max(low, cover.probability * self._coherent * (1 - _ROUNDING))
                self._guaranteed = low, min(high, (cover.probability + dropped) * (1 + _ROUNDING))
                earlier = self._covered
                same = earlier and earlier.cover.probability == cover.probability
                self._covered = _Covered(
                    cover, dropped, earlier.confirmations if earlier and same else [0, 0]
                )
                if dropped <= cover.probability * _ROUNDING:
                    return

    def _sample(self, resources: _kernel.Resources) -> None:
        circuit = _kernel.Circuit(len(self._chances), self._module.gates)
        plain, inner = (
            _kernel.Sampler(circuit, self._chances, (2 * self._seed + i) % 2**64, _KEPT_BYTES)
            for i in (0, 1)
        )
        blocks = max(20_000 // (len(self._chances) + len(self._module.gates)), 1)
        started, wait = time.monotonic(), 0.02
        try:
            while True:
                resources.check()
                plain.run(blocks)
                if (covered := self._covered) and not self._coherent and covered.cover.probability:
                    for _ in range(blocks // 8 + 1):
                        covered.confirmations[0] += covered.cover.confirmed(inner)
                        covered.confirmations[1] += inner.block
                if time.monotonic() - started > wait:
                    wait *= 1.4
                    low, high, *_ = self._look(plain)
                    progress.say(f"{self._stage}: {low:.5g} to {high:.5g}")
                    if high <= low * (1 + self._tolerance):
                        return
        except _kernel.Stopped:
            self._look(plain)

    def _look(self, plain: _kernel.Sampler) -> Bounds:
        self._looks += 1  # each look and each of its six limits takes a share of the risk
        risk = self._risk / (6 * self._looks * (self._looks + 1))
        low, high = interval(plain.failed, plain.tried, risk)
        if covered := self._covered:
            cover = covered.cover
            rest = interval(cover.outside(plain), plain.tried_while_keeping, risk)
            hits, trials = covered.confirmations
            within = (1, 1) if self._coherent else interval(hits, trials, risk)
            low = max(low, cover.probability * within[0] + rest[0])
            high = min(high, cover.probability * within[1] + min(rest[1], covered.dropped))
            low, high = low * (1 - _ROUNDING), high * (1 + _ROUNDING)
        least, most = self._guaranteed
        # A guaranteed end is kept unless the statistical one is much the better.
        width = max(min(high, most) - max(low, least), 0)
        sampled = low - least > width / 4 and low <= most, most - high > width / 4 and high >= least
        ends = low if sampled[0] else least, high if sampled[1] else most
        self.bounds = Bounds(*ends, *sampled, (least, most))
        return self.bounds
