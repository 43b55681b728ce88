"""Solves a chain at a time, by repeated squaring of a short step or by uniformisation.

Both ways only add and multiply positive numbers, so the smallest probability keeps its relative
precision. `rates[i, j]` is the rate from state i to state j; the diagonal is ignored.
"""

import math

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.model.arrays import Floats

_TERMS = 14  # of the series for a step in which a quarter of a jump is expected, at most
_MOST_MATRICES = 16
_DENSE_SPEED = 25  # how many times faster a dense product is than a sparse one, per entry


def off_diagonal(rates: sparse.sparray) -> sparse.csr_array:
    entries = sparse.coo_array(rates)
    keep = (entries.row != entries.col) & (entries.data > 0)
    places = entries.row[keep], entries.col[keep]
    return sparse.csr_array((entries.data[keep], places), shape=rates.shape)


def _uniformised(rates: sparse.sparray) -> tuple[sparse.csr_array, float]:
    """The chain as steps that come at one constant rate, some of them changing nothing."""
    rates = off_diagonal(rates)
    exits = rates.sum(axis=1)
    pace = 1.05 * float(exits.max(initial=0))
    if pace == 0:
        return sparse.eye_array(rates.shape[0], format="csr"), 0.0
    return sparse.csr_array(rates / pace + sparse.diags_array(1 - exits / pace)), pace


class SquaringSolver:
    """For small chains. Squares a short step's matrix, so cost grows with the log of the time."""

    def __init__(self, rates: sparse.sparray | Floats, shortest: float) -> None:
        """`shortest` is the least time at which every state, however remote, must be right."""
        step = np.array(rates.toarray() if sparse.issparse(rates) else rates)  # type: ignore[union-attr]
        np.fill_diagonal(step, 0)
        size, exits = len(step), step.sum(axis=1)
        self._pace = 1.05 * float(exits.max(initial=0))
        self._step = step / (self._pace or 1) + np.diag(1 - exits / (self._pace or 1))
        # The tick divides that time by a power of 2, so that its own matrix is one of the powers.
        self._tick = shortest / 2 ** math.ceil(math.log2(max(4 * self._pace * shortest, 2 * size)))
        self._powers = [stochastic(self._first_matrix())]
        self._matrices: dict[float, Floats] = {}

    def _first_matrix(self) -> Floats:
        """The series for one tick, by Paterson and Stockmeyer's rule, which needs few products."""
        once = self._step * (self._pace * self._tick)
        twice = once @ once
        powers, fourth = np.array([once, twice, twice @ once]), twice @ twice
        total = None
        for constant, *factors in 1 / np.cumprod([1.0, *range(1, 16)]).reshape(4, 4)[::-1]:
            part = (factors @ powers.reshape(3, -1)).reshape(once.shape)
            part.flat[:: len(part) + 1] += constant
            total = part if total is None else np.add(total @ fourth, part, out=part)
        return np.asarray(total)

    def _power(self, bit: int) -> Floats:
        while bit >= len(self._powers):
            self._powers.append(stochastic(self._powers[-1] @ self._powers[-1]))
        return self._powers[bit]

    @staticmethod
    def cost(states: int, jumps: float) -> float:
        squarings = math.log2(max(4 * jumps, 2 * states))
        return (_TERMS + squarings) * (states**3 / _DENSE_SPEED + 5000)

    def advance(self, states: Floats, durations: Floats) -> Floats:
        """Each row of `states`, after its own duration."""
        ticks = np.floor(durations / self._tick)
        if (rest := np.clip(durations - ticks * self._tick, 0, self._tick)).any():
            states = self._series(states, rest)
        states, bit = states.copy(), 0
        while ticks.any():
            if (odd := ticks % 2 == 1).any():
                states[odd] = states[odd] @ self._power(bit)
            ticks, bit = ticks // 2, bit + 1
        return states

    def matrix(self, duration: float) -> Floats:
        size, bit = len(self._step), round(math.log2(duration / self._tick or 1))
        if bit >= 0 and math.isclose(duration, self._tick * 2**bit, rel_tol=1e-11):
            return self._power(bit)
        if duration not in self._matrices:
            if len(self._matrices) == _MOST_MATRICES:
                self._matrices.clear()
            whole = self.advance(np.eye(size), np.full(size, duration))
            self._matrices[duration] = stochastic(whole)
        return self._matrices[duration]

    def _series(self, states: Floats, durations: Floats) -> Floats:
        jumps = self._pace * durations[:, None]
        total = term = states * np.exp(-jumps)
        for k in range(1, _TERMS):
            term = (term @ self._step) * (jumps / k)
            total = total + term
        return total


def stochastic(matrix: Floats) -> Floats:
    """Rows are made to add up to 1, or each squaring would double their rounding error."""
    matrix *= 1 / (matrix @ np.ones((len(matrix), 1)))
    return matrix


class UniformisationSolver:
    """For large chains: uniformisation. Cost grows with the fastest rate times the time."""

    def __init__(self, rates: sparse.sparray, resources: _kernel.Resources) -> None:
        step, self._pace = _uniformised(rates)
        self._step = sparse.csr_array(step.T)
        self._resources = resources

    @staticmethod
    def cost(transitions: int, jumps: float, overhead: int = 10_000) -> float:
        """`overhead` is that of one step."""
        return (jumps + 8 * math.sqrt(jumps) + 40) * (transitions + overhead)

    def advance(self, state: Floats, duration: float) -> Floats:
        jumps = self._pace * duration
        if jumps == 0:
            return state
        total, step = state.copy(), self._step
        _kernel.uniformise(self._resources, step.indptr, step.indices, step.data, jumps, total)
        return np.asarray(total * (state.sum() / total.sum()))
