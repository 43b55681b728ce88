"""Solves a multi-phase Markov chain, with jumps at tests, renewals and periodic chances."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from lambdatau import _kernel, optimisations
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import SAME_INSTANT, Clock
from lambdatau.model.distributions import Weibull, early_shape
from lambdatau.solvers.availability.schedule import instants
from lambdatau.solvers.availability.states import CONSTANT, StateSpace, TooLarge
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.markov.implicit import ImplicitSolution, NotSolved, relative_error
from lambdatau.solvers.markov.long_run import long_run
from lambdatau.solvers.markov.transient import (
    SquaringSolver,
    UniformisationSolver,
    off_diagonal,
    stochastic,
)

Hazard: TypeAlias = Callable[[Floats], Floats]  # of the age

_MOST_STATES, _MOST_STATES_TRACED, _MOST_STATES_AGEING = 10_000, 700, 130
_MOST_WORK = 3e9  # in entries of sparse products: a few seconds
_MOST_AGEING_STRETCHES = 200
_FEWEST_JUMPS_IMPLICIT = 3000


class PhasedChainSolver:
    """From time 0 to `end`. Raises TooLarge if that is out of reach.

    A component that ages has the hazard of its life, or the one in `hazards` under its node.
    If not `absorbing`, the states at every time are kept for `at`.
    """

    def __init__(
        self,
        system: System,
        ports: Sequence[int],
        end: float,
        resources: _kernel.Resources,
        *,
        absorbing: bool = False,
        periodic: bool = False,
        hazards: Mapping[int, Hazard] | None = None,
        most_states: int | None = None,
    ) -> None:
        self._resources, self._check = resources, resources.check
        self._ageing = {
            node: ((hazards or {}).get(node, c.life.hazard), c.renewal)
            for node, c in enumerate(system.all_components, 1)
            if c.life and c.ages
        }
        # Time runs as a power of the solver's variable, which keeps an infinite hazard out.
        self._warp = max(
            [1, *(math.ceil(1 / early_shape(c.life)) for c in system.components if c.life)]
        )
        ticks = instants(system.clocks, end)
        for each in system.components:  # the solver must not step over the start of a life
            if isinstance(each.life, Weibull) and each.life.shift:
                renewals = instants([each.renewal] if each.renewal else [], end)
                onsets = np.append(0, renewals) + each.life.shift
                near = np.isclose(onsets[:, None], ticks[:_MOST_AGEING_STRETCHES], rtol=1e-12).any(
                    axis=1
                )
                ticks = np.union1d(ticks, onsets[~near])
        self.edges = np.concatenate([[0], ticks[ticks < end * (1 - SAME_INSTANT)], [end]])
        self._occasions, self._occasion_at = _occasions(system.clocks, self.edges[1:])
        self._durations = _durations(self.edges)
        most = most_states or (_MOST_STATES if absorbing else _MOST_STATES_TRACED)
        if self._ageing:
            most = _MOST_STATES_AGEING
            too_long = len(self.edges) > _MOST_AGEING_STRETCHES
            if periodic or too_long:
                raise TooLarge
        self.space = StateSpace(
            system, ports, self._occasions, most, resources, absorbing=absorbing
        )
        self.fastest, self._moves = 0.0, 0
        if moves := self.space.transitions.get(CONSTANT):
            exits = np.bincount(moves.source, moves.weight * (moves.source != moves.target))
            self.fastest, self._moves = float(exits.max()), len(moves.source)
        self._solver = self._choose_solver(absorbing and not most_states)
        self._traces: list[Any] = []  # SciPy's solution over each stretch

        start = self._settled() if periodic else self.space.start
        if absorbing and self._reuse_matrices and not self._ageing:
            self.final = self._after_all_runs(start)
            return
        starts = []
        for state in self._walk(start):
            starts += [] if absorbing else [state]
        self.final = state  # after whatever happens at `end`
        self._starts = np.array(starts)

    @property
    def _dense_rates(self) -> Floats:
        rates = self.space.dense_matrix(CONSTANT)
        np.fill_diagonal(rates, 0)
        return rates

    def at(self, times: Floats) -> Floats:
        """Rows: the states' chances just before each time."""
        stretch = self._stretch(times)
        since = times - self.edges[stretch]
        if not self._ageing:
            assert isinstance(self._solver, SquaringSolver)
            return self._solver.advance(self._starts[stretch], since)
        states = np.empty((len(times), self.space.size))
        for k in np.unique(stretch):
            share = np.minimum(since[stretch == k] / (self.edges[k + 1] - self.edges[k]), 1)
            states[stretch == k] = self._traces[k](share ** (1 / self._warp)).T
        return np.maximum(states, 0)

    def one_period(self) -> tuple[Floats, Floats]:
        """From each state: the chance of each state at the end, and the mean time not in state 0.

        It needs constant rates, and `most_states` to have been given.
        """
        from scipy.linalg import expm

        size, rates = self.space.size, self._dense_rates
        generator = np.zeros((size + 1, size + 1))  # its last column adds up the time
        generator[:size, :size], generator[1:size, size] = rates - np.diag(rates.sum(axis=1)), 1
        durations = self._durations.tolist()
        within = {each: expm(generator * each)[:size, size] for each in set(durations)}
        *states, last = self._walk(np.eye(size))
        return last, np.sum(
            [each @ within[d] for each, d in zip(states, durations, strict=True)], axis=0
        )

    def time_before_absorption(self) -> float:
        """The mean time up to `end` that is not spent in state 0. Something must age."""
        nodes, weights = np.polynomial.legendre.leggauss(16)
        total = 0.0
        for trace, duration in zip(self._traces, np.diff(self.edges).tolist(), strict=True):
            steps = np.diff(trace.ts)[:, None]  # within each, the solution is one polynomial
            x = (trace.ts[:-1, None] + steps * (nodes + 1) / 2).ravel()
            hours = (steps * weights / 2).ravel() * duration * self._warp * x ** (self._warp - 1)
            total += float(trace(x)[1:].sum(axis=0) @ hours)
        return total

    def speed(self, kind: int, times: Floats) -> Floats:
        """What the weights of this kind of transition are multiplied by."""
        if kind == CONSTANT:
            return np.ones_like(times)
        hazard, renewal = self._ageing[kind]
        return hazard(renewal.since_tick(times) if renewal else times)

    def kind_at(self, times: Floats) -> Integers:
        """The kind of jump at each time. It is that of no clocks at all between instants."""
        stretch = self._stretch(times)
        on_edge = times >= self.edges[stretch + 1] * (1 - SAME_INSTANT)
        return np.where(on_edge, -1 - self._occasion_at[stretch], -1)

    def _stretch(self, times: Floats) -> Integers:
        found = np.searchsorted(self.edges, times * (1 - SAME_INSTANT)) - 1
        return np.clip(found, 0, len(self.edges) - 2)

    def _choose_solver(self, may_step: bool) -> SquaringSolver | UniformisationSolver:
        size, durations = self.space.size, self._durations
        kinds, self._reuse_matrices = len(np.unique(durations)), False
        doubling = SquaringSolver.cost(size, self.fastest * durations.max()) * min(kinds, 16)
        steps = 8 * len(self._runs) if may_step and kinds <= 16 else math.inf
        doubling += min(len(durations), steps) * size**2 * (0.3 if kinds <= 16 else 15)
        jumps = self.fastest * durations.mean()
        each = UniformisationSolver.cost(self._moves, jumps, overhead=5 * size) + 30_000
        stepping = each * len(durations) + 1e6 if may_step else math.inf
        if min(doubling, stepping) > _MOST_WORK:
            raise TooLarge
        if stepping < doubling:
            return UniformisationSolver(self.space.matrix(CONSTANT), self._resources)
        self._reuse_matrices = len(durations) > 1 and kinds <= 16
        return SquaringSolver(self._dense_rates, float(durations.max()))

    @cached_property
    def _runs(self) -> list[tuple[float, int, int]]:
        """Like stretches in a row: their duration, the occasion that ends each, and their count."""
        changes = (np.diff(self._durations) != 0) | (np.diff(self._occasion_at) != 0)
        firsts = np.append(0, np.flatnonzero(changes) + 1)
        counts = np.diff(firsts, append=len(self._durations))
        columns = self._durations[firsts], self._occasion_at[firsts], counts
        return [*zip(*(each.tolist() for each in columns), strict=True)]

    def _after_all_runs(self, state: Floats) -> Floats:
        """A long run of like stretches is taken at once, by the powers of one stretch's matrix."""
        assert isinstance(self._solver, SquaringSolver)
        powers: dict[tuple[float, int], list[Floats]] = {}
        stretches = Counter[tuple[float, int]]()
        for duration, occasion, count in self._runs:
            stretches[duration, occasion] += count
        for duration, occasion, count in self._runs:
            self._check()
            matrix, key = self._solver.matrix(duration), (duration, occasion)
            if count < 8 or stretches[key] < self.space.size:
                for _ in range(count):
                    state = self.space.after(occasion, state @ matrix)
                continue
            own = powers.get(key) or powers.setdefault(key, [self.space.after(occasion, matrix)])
            for bit in range(count.bit_length()):
                if bit == len(own):
                    own.append(stochastic(own[-1] @ own[-1]))
                state = state @ own[bit] if count >> bit & 1 else state
        return state

    def _walk(self, state: Floats) -> Iterator[Floats]:
        """The state at each edge, after the jump there. Several rows may be walked at once."""
        yield state
        for k, duration in enumerate(self._durations.tolist()):
            self._check()
            if self._ageing:
                state = self._integrate(state, self.edges[k], duration)
            elif isinstance(self._solver, UniformisationSolver):
                state = self._stepped(self._solver, state, duration)
            elif self._reuse_matrices or state.ndim > 1:
                state = state @ self._solver.matrix(duration)
            else:
                state = self._solver.advance(state[None], np.array([duration]))[0]
            state = self.space.after(self._occasion_at[k], state)
            yield state

    def _stepped(self, solver: UniformisationSolver, state: Floats, duration: float) -> Floats:
        """Of an absorbing chain. With no jumps, only the chance of state 0 needs its digits.

        Implicit steps are safe here, since components that only fail and mend do not oscillate.
        """
        stiff = self.fastest * duration > _FEWEST_JUMPS_IMPLICIT
        if stiff and len(self._occasions) == 1 and optimisations.enabled("implicit_steps"):
            rates, every = off_diagonal(self.space.matrix(CONSTANT)), sparse.eye_array(len(state))
            with suppress(NotSolved):
                solution = ImplicitSolution(rates, state, every, duration, self._resources)
                values, errors = solution.at(np.array([duration]))
                if relative_error(values[0], errors[0]) <= 1e-10:
                    return values[:, 0]
        return solver.advance(state, duration)

    def _settled(self) -> Floats:
        """The state at the start of a distant period."""
        if len(self._occasions) == 1:
            return long_run(self._dense_rates, self.space.start)
        if len(self.edges) * self.space.size**3 / 25 > _MOST_WORK:
            raise TooLarge
        for period in self._walk(np.eye(self.space.size)):  # noqa: B007 (only the last is wanted)
            pass
        return long_run(period, self.space.start)

    def _integrate(self, state: Floats, start: float, duration: float) -> Floats:
        from scipy.integrate import solve_ivp

        kinds = [CONSTANT, *self._ageing]
        parts = np.array([off_diagonal(self.space.matrix(kind)).toarray().T for kind in kinds])
        parts -= np.eye(self.space.size) * parts.sum(axis=1)[:, None]
        ages = [(hazard, _age_after(start, clock)) for hazard, clock in self._ageing.values()]

        def generator(x: float, _: Floats) -> Floats:
            x = max(x, 1e-280 ** (1 / self._warp) if self._warp > 1 else 0)
            since = np.array(duration * x**self._warp)
            speeds = [1, *(min(float(hazard(age + since)), 1e200) for hazard, age in ages)]
            return np.tensordot(speeds, parts, 1) * (duration * self._warp * x ** (self._warp - 1))

        def slope(x: float, now: Floats) -> Floats:
            self._check()
            return generator(x, now) @ now

        solution = solve_ivp(
            slope, (0, 1), state, "LSODA", dense_output=True, jac=generator, rtol=1e-10, atol=1e-30
        )
        if not solution.success:
            raise TooLarge
        self._traces.append(solution.sol)
        return np.asarray(np.maximum(solution.y[:, -1], 0))


def _age_after(instant: float, renewal: Clock | None) -> float:
    if renewal is None:
        return instant
    return (
        0 if renewal.ticks_at(np.array(instant)) else float(renewal.since_tick(np.array(instant)))
    )


def _durations(edges: Floats) -> Floats:
    """Of the stretches. Those that differ only by the rounding of their edges are made equal."""
    durations = np.diff(edges)
    if len(durations) == 1:
        return durations
    order = np.argsort(durations, kind="stable")
    slack = 4e-16 * edges[1:][order]
    new = np.append(True, np.diff(durations[order]) > slack[1:] + slack[:-1])
    earliest = np.minimum.reduceat(order, np.flatnonzero(new))  # the most precise of its kind
    durations[order] = durations[earliest][np.cumsum(new) - 1]
    return durations


def _occasions(clocks: Sequence[Clock], times: Floats) -> tuple[list[frozenset[Clock]], Integers]:
    """The sets of clocks that tick together, the empty one first; and which is at each time."""
    ticking = np.zeros((len(times) + 1, len(clocks) + 1), dtype=bool)
    for column, clock in enumerate(clocks):
        ticking[1:, column] = clock.ticks_at(times)
    packed = np.packbits(ticking, axis=1)
    keys = packed[:, 0] if packed.shape[1] == 1 else packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, index = np.unique(keys, return_index=True, return_inverse=True)
    sets = (np.flatnonzero(row).tolist() for row in ticking[firsts])
    return [frozenset(clocks[i] for i in each) for each in sets], index[1:]
