"""The true criticality of like units with constant rates, against a demand that repeats daily."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.criticality.capacity import Level, binomial, failed_counts
from lambdatau.solvers.criticality.modes import SteadyComponent
from lambdatau.solvers.markov.quadrature import Integrals
from lambdatau.solvers.markov.transient import SquaringSolver

MOST_UNITS, LONGEST_DELAY = 200, 240  # with a delay; hours


class Shortage:
    """A state is the number of failed units. It is short while too few work for the demand."""

    def __init__(
        self, unit: SteadyComponent, count: int, day: Sequence[Level], delay: float
    ) -> None:
        self._unit, self._count, self._delay = unit, count, delay
        self._ends = np.cumsum([level.hours for level in day])
        self._starts, failed = np.append(0, self._ends[:-1]), np.arange(count + 1)
        self._short = np.array([count - failed < level.units for level in day])
        self._failing = (count - failed) * unit.frequency / (1 - unit.failed)
        self._mending = failed * unit.repair_rate
        self._steady = binomial(count, np.array([unit.failed]))[:, 0]
        self._solvers = [self._solver(short) for short in self._short] if delay else []

    def _solver(self, short: Flags) -> SquaringSolver:
        """Of the chain in which a state that is not short is never left."""
        rates = sparse.diags_array(
            [(self._failing * short)[:-1], (self._mending * short)[1:]], offsets=[1, -1]
        )
        return SquaringSolver(rates, self._delay)

    def _level(self, times: Floats) -> Integers:
        return np.searchsorted(self._ends[:-1], times % 24, side="right")

    def _staying_short(self, states: Floats, starts: Floats, spans: Floats) -> Floats:
        """The part of each row of `states` that is short from its time of day, for its span."""
        starts = starts % 24
        states = states * self._short[self._level(starts)]
        for day in range(0, int(self._delay) + 48 if self._delay else 0, 24):
            for i, solver in enumerate(self._solvers):
                hours = np.minimum(starts + spans, day + self._ends[i]) - np.maximum(
                    starts, day + self._starts[i]
                )
                if (rows := hours > 1e-12).any():
                    states[rows] = (
                        solver.advance(states[rows] * self._short[i], hours[rows]) * self._short[i]
                    )
        return np.asarray(states.sum(axis=1))

    def _turns(self, end: float, time_of_day: float) -> Floats:
        """The times up to `end` at which either end of the delay meets a change of demand."""
        changes = (
            np.arange(-24, end + self._delay + 48, 24)[:, None] + self._starts - time_of_day
        ).ravel()
        return np.concatenate(
            [changes, changes - self._delay, changes + self._delay, [self._delay]]
        )

    def _mean(
        self, function: Callable[[Floats], Floats], end: float, time_of_day: float = 0
    ) -> Floats:
        turns = self._turns(end, time_of_day)
        edges = np.unique(np.round([0, end, *turns[(turns > 0) & (turns < end)]], 10))
        rates = np.full(len(edges) - 1, (self._failing + self._mending).max())
        return Integrals(function, edges, rates).totals / end

    def in_the_long_run(self) -> tuple[float, float]:
        """The chance of having been short for the delay, and how often a shortage lasts so long."""

        def rows(times: Floats) -> Floats:
            spans, short = np.full(len(times), self._delay), self._short[self._level(times)]
            entering = np.roll(self._steady * self._failing * ~short, 1, axis=1)
            starts = np.tile(self._steady, (len(times), 1)), entering
            return np.array([self._staying_short(each, times, spans) for each in starts])

        chance, by_failure = self._mean(rows, 24)
        enough_before = self._steady * ~np.roll(self._short, 1, axis=0)
        by_demand = self._staying_short(
            enough_before, self._starts, np.full(len(self._starts), self._delay)
        )
        return float(chance), float(by_failure + by_demand.sum() / 24)

    def ahead(self, failed: int, time_of_day: float, hours: float) -> float:
        """The mean criticality over the next hours. A shortage now has outlasted the delay."""

        def criticality(times: Floats) -> Floats:
            starts = np.maximum(times - self._delay, 0)
            states = failed_counts(self._unit, self._count, failed, starts).T
            return self._staying_short(states, starts + time_of_day, times - starts)[None]

        return float(self._mean(criticality, hours, time_of_day % 24)[0])
