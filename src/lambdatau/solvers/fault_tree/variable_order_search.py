"""Builds a module's diagram under several variable orders, and keeps the first to finish.

A poor order can cost a thousand times more than a good one, and which is good shows only in the
building. So each gets slices of work in turn, and those that fall behind get fewer. Work is
counted in steps, not seconds, so the same model always has the same winner.
"""

import time
from collections import deque
from functools import partial

from lambdatau import _kernel
from lambdatau.solvers.fault_tree.modules import Module
from lambdatau.solvers.fault_tree.ordering import Order, orders
from lambdatau.solvers.fault_tree.supervision import Supervisor

_FIRST_SLICE = 4_000
_SHORTEST_THREADED_SLICE = 10_000
# However far behind an order is, it gets this share of the leader's work: late comebacks happen.
_WORST_HANDICAP = 24


class _CandidateOrder:
    def __init__(self, order: Order, circuit: _kernel.Circuit) -> None:
        self._order = order
        self._circuit = circuit
        self.variables: list[int] = []
        self.builder: _kernel.Builder | None = None
        self.finished = False
        self.starved = False

    @property
    def spent(self) -> int:
        return self._order.cost + (self.builder.steps if self.builder else 0)

    def advance(self, steps: int, resources: _kernel.Resources) -> None:
        try:
            if self.builder is None:
                self.variables = self._order.find()
                self.builder = _kernel.Builder(resources, self._circuit, self.variables)
            self.finished = self.builder.advance(self.builder.steps + steps)
        except _kernel.OutOfMemory:
            self.starved = True

    def lag(self, rivals: list[_kernel.Builder]) -> float:
        """How many times more steps it has taken than the best rival took to get as far."""
        if self.builder is None:
            return 1
        gate = self.builder.gates_built
        marks = [(gate, self.builder.steps)]
        if gate:
            marks.append((gate - 1, self.builder.steps_at_gate(gate - 1)))
        return max(
            [1.0]
            + [
                (steps + _FIRST_SLICE) / (rival.steps_at_gate(mark) + _FIRST_SLICE)
                for mark, steps in marks
                for rival in rivals
                if rival.gates_built > mark
            ]
        )


def search_orders(
    module: Module, supervisor: Supervisor, deadline: float
) -> tuple[_kernel.Builder, list[int]]:
    """The finished builder and its variable order. Raises TimeoutError past the `deadline`."""
    resources = supervisor.resources
    circuit = _kernel.Circuit(len(module.inputs), module.gates)
    if len(module.gates) == 1:
        # Any order will do. With the largest module last, its cut sets need not be copied.
        variables = sorted(range(len(module.inputs)), key=module.sizes.__getitem__)
        builder = _kernel.Builder(resources, circuit, variables)
        builder.advance(2**63)
        return builder, variables
    entrants = [_CandidateOrder(order, circuit) for order in orders(module, circuit, resources)]
    # An order that looked behind may yet fit once it has all the memory to itself.
    second_chances: deque[_CandidateOrder] = deque(maxlen=2)
    spent = 0
    while True:
        if spent and time.monotonic() > deadline:
            raise TimeoutError
        steps = max(_FIRST_SLICE, spent // 24)
        running = _next_up(entrants)[: 2 if steps >= _SHORTEST_THREADED_SLICE else 1]
        supervisor.side_by_side([partial(each.advance, steps, resources) for each in running])
        spent += steps * len(running)
        for entrant in running:
            if entrant.finished and entrant.builder:
                return entrant.builder, entrant.variables
        if not any(entrant.starved for entrant in running):
            continue
        dropped = _drop_last(entrants)
        if entrants:
            second_chances.append(dropped)
        elif second_chances:
            entrants = [second_chances.pop()]
        else:
            raise _kernel.OutOfMemory


def _lags(entrants: list[_CandidateOrder]) -> dict[_CandidateOrder, float]:
    rivals = [entrant.builder for entrant in entrants if entrant.builder]
    return {entrant: entrant.lag(rivals) for entrant in entrants}


def _next_up(entrants: list[_CandidateOrder]) -> list[_CandidateOrder]:
    lags = _lags(entrants)
    return sorted(entrants, key=lambda each: each.spent * min(lags[each] ** 6, _WORST_HANDICAP))


def _drop_last(entrants: list[_CandidateOrder]) -> _CandidateOrder:
    """Frees the memory of the order that is furthest behind."""
    lags = _lags(entrants)
    last = max(entrants, key=lambda each: (each.builder is not None, lags[each]))
    for entrant in entrants:
        entrant.starved = False
    entrants.remove(last)
    last.builder = None
    return last
