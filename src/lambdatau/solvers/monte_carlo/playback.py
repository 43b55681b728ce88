"""Plays the components' histories through the logic, change by change."""

from collections.abc import Callable, Sequence

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.availability.system import System, evaluate
from lambdatau.solvers.monte_carlo.histories import NEVER, Outages

_START, _FAILS, _PASSES, _MENDED = range(4)  # the order of changes at one instant


class Playback:
    """One row for each change in each run, in order of time. A run's first row is time 0."""

    def __init__(self, system: System, outages: Sequence[Outages], runs: int, end: float) -> None:
        self._system, self._runs, self._end = system, runs, end
        parts: list[tuple[Integers, Floats, Integers, Integers]]
        parts = [(np.arange(runs), np.zeros(runs), np.full(runs, _START), np.full(runs, -1))]
        for i, (run, begin, mended) in enumerate(outages):
            over = mended <= end
            stage = np.where(mended == begin, _PASSES, _MENDED)[over]
            if system.components[i].mode:  # a chain leaves one mode as it enters the next
                stage[:] = _FAILS
            parts.append((run, begin, np.where(begin == 0, _START, _FAILS), np.full(len(run), i)))
            parts.append((run[over], mended[over], stage, np.full(over.sum(), i)))
        run, time, stage, who = map(np.concatenate, zip(*parts, strict=True))
        order = np.lexsort((who, stage, time, run))
        self.run, self.time, self._stage, self._who = (
            run[order],
            time[order],
            stage[order],
            who[order],
        )
        self._rows = np.arange(len(order))
        self._first = self._who < 0
        self._run_start = np.flatnonzero(self._first)[self.run]
        # Changes at one stage of one instant are seen together, as of the last of them.
        ends = np.append(
            (np.diff(self.run) != 0) | (np.diff(self.time) != 0) | (np.diff(self._stage) != 0), True
        )
        self._together = np.flatnonzero(ends)[np.cumsum(ends) - ends]
        by_component = np.argsort(self._who, kind="stable")
        splits = np.searchsorted(self._who[by_component], np.arange(len(outages) + 1))
        self._failed = np.zeros((len(outages), len(order)), dtype=bool)
        for i in range(len(outages)):
            self._failed[i, by_component[splits[i] : splits[i + 1]]] = True
            np.logical_xor.accumulate(self._failed[i], out=self._failed[i])
            self._failed[i] ^= self._failed[i][self._run_start]

    def draw_demands(self, forced_at: dict[int, Floats], random: np.random.Generator) -> None:
        """Draws each per-demand event at each demand. The draw in force at `forced_at` fails."""
        demands = {event: each for event, each in self._system.demands.items() if each}
        if not demands:
            return
        self._failed[[event - 1 for event in demands]] = True
        for event, called in self._system.called_on(self._evaluate()).items():
            demand = self._latest(self._begins(called) | self._first)
            fails = random.random(len(called)) < self._system.components[event - 1].probability
            at = forced_at[event - 1]
            passed = (self.time < at[self.run]) | (self.time == at[self.run]) & (
                self._stage <= _FAILS
            )
            in_force = np.flatnonzero(self._first) + self._per_run(passed).astype(int) - 1
            fails[demand[in_force[at < NEVER]]] = True
            self._failed[event - 1] = fails[demand] & called

    def outcomes(self, since: float) -> dict[str, Floats]:
        """For each run. Failures and down time count from `since`."""
        down = self._evaluate()(self._system.circuit.output)
        last = np.append(self._first[1:], True)
        until = np.where(last, self._end, np.roll(self.time, -1))
        lasting = np.maximum(until - np.maximum(self.time, since), 0)
        # A failure at the very end counts as one, but the state there is the one just before.
        before_end = (
            np.flatnonzero(self._first) + self._per_run(self.time < self._end).astype(int) - 1
        )
        return {
            "ever": np.minimum(self._per_run(down), 1),
            "failures": self._per_run(self._begins(down) & (self.time > since)),
            "down_time": self._per_run(down * lasting),
            "at_end": down[before_end].astype(float),
        }

    def completions(self, sets: _kernel.CutSets, possible: System) -> Floats:
        """For each run, how often a cut set has become wholly failed, or started so."""
        failed = self._failed
        may = np.ones(len(self._rows), dtype=bool)
        if possible.coherent:
            given = dict(enumerate(failed, 1))
            may = evaluate(possible.circuit, possible.nodes, given, len(may))(
                possible.circuit.output
            )
        rows = np.flatnonzero(may & (self._stage == _FAILS))
        states = failed[:, rows].T.copy()
        after = _count(sets, states)
        states[np.arange(len(rows)), self._who[rows]] = False
        later = np.bincount(self.run[rows], after - _count(sets, states), self._runs)
        return np.asarray(later + _count(sets, failed[:, self._together[self._first]].T))

    def complete_at_end(self, sets: _kernel.CutSets) -> Floats:
        rows = np.flatnonzero(self._first) + self._per_run(self.time < self._end).astype(int) - 1
        return _count(sets, self._failed[:, rows].T)

    def _evaluate(self) -> Callable[[int], Flags]:
        def in_order(_: int, first: Flags, second: Flags) -> Flags:
            since = [self._latest(self._begins(each)) for each in (first, second)]
            return np.asarray(first & second & (since[0] <= since[1]))

        given = {i: failed[self._together] for i, failed in enumerate(self._failed, 1)}
        return evaluate(self._system.circuit, self._system.nodes, given, len(self._rows), in_order)

    def _begins(self, flags: Flags) -> Flags:
        return np.asarray(flags & (self._first | ~np.roll(flags, 1)))

    def _latest(self, flags: Flags) -> Integers:
        """For each row, the last row up to it that is flagged."""
        return np.maximum.accumulate(np.where(flags, self._rows, 0))

    def _per_run(self, values: Flags | Floats) -> Floats:
        return np.bincount(self.run, values, self._runs).astype(float)


def _count(sets: _kernel.CutSets, states: Flags) -> Floats:
    counts = np.empty(len(states))
    for i in range(0, len(states), 2048):
        sets.totals(np.ascontiguousarray(states[i : i + 2048], dtype=float), counts[i : i + 2048])
    return counts
