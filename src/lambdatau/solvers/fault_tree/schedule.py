"""Shares a budget among formulas: half for exact answers, and the rest for bounds on the others."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.top_event_solver import TopEventSolver

_LEADING_BY_DEFAULT = 10
_SHORTEST = 0.1  # seconds: even past the budget, an easy formula gets its answer
# Without a budget, each formula has so long for its diagram, and then for bounds of this width.
_FOR_DIAGRAM, _FOR_BOUNDS, _TOLERANCE = 20, 35, 0.01
_FINEST = 1e-6  # with a budget
_AFTER_CTRL_C, INTERRUPTED = 0.3, "was interrupted"
_LEAST_MEMORY = 0.016  # GB, for bounds
RISK = 1e-3  # that any statistical end of the whole analysis is wrong


class Schedule:
    def __init__(
        self,
        request: Request,
        supervisor: Supervisor,
        sample: Callable[[TopEventSolver, Diagram], None],
    ) -> None:
        self._request, self._supervisor, self._sample = request, supervisor, sample
        self._end = time.monotonic() + 0.97 * (request.budget or math.inf)
        self._limited = self._end < math.inf
        self._work: dict[TopEventSolver, bool] = {}
        self.reasons: dict[TopEventSolver, str] = {}  # why it is not complete
        self._begun: set[TopEventSolver] = set()
        self.interrupted = False

    def add(self, solver: TopEventSolver, detailed: bool) -> None:
        self._work[solver] = detailed

    def run(self) -> None:
        try:
            self._exactly()
            self._within_bounds()
        except KeyboardInterrupt:
            self.interrupted, end = True, time.monotonic() + _AFTER_CTRL_C
            self.reasons |= {each: INTERRUPTED for each in self._work if not each.detailed}
            with suppress(KeyboardInterrupt):
                for each in self._work:  # those that had not begun may be easy
                    if each not in self._begun and (left := end - time.monotonic()) > 0:
                        own = self._fresh(each)
                        own.within(left / 2, "", partial(each.exactly, own))
                for each in self._work:
                    if each.result.bounds == (0, 1) and (left := end - time.monotonic()) > 0:
                        self._narrow(each, left, _TOLERANCE)

    def _left(self) -> float:
        return self._end - time.monotonic()

    def _exactly(self) -> None:
        supervisor, spare = self._supervisor, self._left() / 2 if self._limited else 0
        longest = math.inf if self._request.budget else _FOR_DIAGRAM

        def finish(solver: TopEventSolver, diagram: Diagram) -> None:
            self._sample(solver, diagram)
            solver.in_detail(diagram, self._request if self._work[solver] else Request())

        for number, solver in enumerate(self._work, 1):
            share = 1 if number == len(self._work) else 0.5
            diagrams: list[Diagram] = []
            self._begun.add(solver)
            reason = supervisor.within(
                min(max(share * (self._left() - spare), _SHORTEST), longest),
                f"The exact diagram of '{solver.name}'",
                partial(lambda each, into: into.append(each.exactly(supervisor)), solver, diagrams),
            ) or supervisor.within(
                max(0.8 * share * self._left(), _SHORTEST),
                f"The details of '{solver.name}'",
                partial(finish, solver, diagrams.pop()),
            )
            self.reasons |= {solver: reason} if reason else {}

    def _within_bounds(self) -> None:
        request = self._request
        for number, solver in enumerate(self.reasons):
            seconds = self._left() / (len(self.reasons) - number) if self._limited else _FOR_BOUNDS
            started, result = time.monotonic(), solver.result
            if not result.cut_sets and (request.wants_cut_sets or not solver.solved):
                own, count = self._fresh(solver), request.cut_sets or _LEADING_BY_DEFAULT
                work = partial(solver.find_leading, count, request, own)
                stage = f"The leading cut sets of '{solver.name}'"
                own.within(max(seconds / (1 if solver.solved else 8), _SHORTEST), stage, work)
            if not solver.solved:
                seconds -= time.monotonic() - started
                self._narrow(
                    solver, max(seconds, _SHORTEST), _FINEST if self._limited else _TOLERANCE
                )

    def _fresh(self, solver: TopEventSolver) -> Supervisor:
        memory = self._request.memory and max(self._request.memory, _LEAST_MEMORY)
        return Supervisor(2 * len(solver.events), memory=memory)

    def _narrow(self, solver: TopEventSolver, seconds: float, tolerance: float) -> None:
        own, risk = self._fresh(solver), RISK / len(self.reasons)
        work = partial(solver.narrow, own, risk, tolerance, self._request.seed)
        own.within(seconds, f"Bounds on '{solver.name}'", work)
