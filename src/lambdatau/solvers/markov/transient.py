"""Solves a chain at a time, by repeated squaring of a short step or by uniformisation.

Both ways only add and multiply positive numbers, so the smallest probability keeps its relative
precision. `rates[i, j]` is the rate from state i to state j; the diagonal is ignored.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Floats

_TERMS = 14  # of the series for a step in which a quarter of a jump is expected, at most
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

    def __init__(self, rates: sparse.sparray, shortest: float) -> None:
        """`shortest` is the least time at which every state, however remote, must be right."""
        step, self._pace = _uniformised(rates)
        self._step = step.toarray()
        size = len(self._step)
        self._tick = min(0.25 / self._pace if self._pace else math.inf, shortest / (2 * size))
        self._powers = [_stochastic(self._series(np.eye(size), np.full(size, self._tick)))]
        self.matrix = lru_cache(16)(self._matrix)

    @staticmethod
    def cost(states: int, jumps: float) -> float:
        squarings = math.log2(max(4 * jumps, 2 * states))
        return (_TERMS + squarings) * (states**3 / _DENSE_SPEED + 5000)

    def advance(self, states: Floats, durations: Floats) -> Floats:
        """Each row of `states`, after its own duration."""
        ticks = np.floor(durations / self._tick)
        states = self._series(states, np.clip(durations - ticks * self._tick, 0, self._tick))
        bit = 0
        while ticks.any():
            if bit == len(self._powers):
                self._powers.append(_stochastic(self._powers[-1] @ self._powers[-1]))
            odd = ticks % 2 == 1
            states[odd] = states[odd] @ self._powers[bit]
            ticks, bit = ticks // 2, bit + 1
        return states

    def _matrix(self, duration: float) -> Floats:
        size = len(self._step)
        return _stochastic(self.advance(np.eye(size), np.full(size, duration)))

    def _series(self, states: Floats, durations: Floats) -> Floats:
        jumps = self._pace * durations[:, None]
        total = term = states * np.exp(-jumps)
        for k in range(1, _TERMS):
            term = (term @ self._step) * (jumps / k)
            total = total + term
        return total


def _stochastic(matrix: Floats) -> Floats:
    """Rows are made to add up to 1, or each squaring would double their rounding error."""
    return np.asarray(matrix / matrix.sum(axis=1, keepdims=True))


class UniformisationSolver:
    """For large chains: uniformisation. Cost grows with the fastest rate times the time."""

    def __init__(self, rates: sparse.sparray, check: Callable[[], None]) -> None:
        step, self._pace = _uniformised(rates)
        self._step = sparse.csr_array(step.T)
        self._check = check

    @staticmethod
    def cost(transitions: int, jumps: float) -> float:
        return (jumps + 8 * math.sqrt(jumps) + 40) * (transitions + 10_000)

    def advance(self, state: Floats, duration: float) -> Floats:
        jumps = self._pace * duration
        if jumps == 0:
            return state
        total = np.zeros_like(state)
        for k in range(2**62):
            self._check()
            weight = math.exp(k * math.log(jumps) - jumps - math.lgamma(k + 1))
            if weight:
                term = weight * state
                total += term
                if k > jumps and (term <= 1e-17 * total).all():
                    break
            elif k > jumps:
                break
            state = self._step @ state
        return np.asarray(total * (state.sum() / total.sum()))
