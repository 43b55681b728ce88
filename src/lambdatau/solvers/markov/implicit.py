"""Solves a stiff chain by implicit Euler steps, at a cost that no fast rate increases.

After k steps of length h, the state is exactly that at a random time: the sum of k exponential
times with mean h. So if a probability is t^m, the steps give h^m k (k + 1) ... (k + m - 1). A
weighted sum over thirteen steps near t / h undoes that for every m up to 12. The sum over the
inner eleven is less accurate, and the difference between the two is the estimate of the error.
This is the Post-Widder inversion of the Laplace transform, with its convergence accelerated.

The steps also smooth away any oscillation that is quick beside the time, and then the two sums
agree on a wrong value. So earlier times are checked too, at which it would still show.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from lambdatau import _kernel, progress
from lambdatau.model.arrays import Floats, Integers

_SIDE = 6  # steps that are used on each side of the time
_MOST_SWEEPS, _MOST_FACTORED = 150, 30_000  # of Gauss-Seidel in a step; states, where that fails
_ROUNDING = 2e-14  # of one step, relative
NEGLIGIBLE_ERROR = 1e-40  # absolute
STEPS = 128, 512, 2048  # the fewest to any time, in each attempt
_CONVERGED = 1e-7
_SHORTEST_LONG_CYCLE = 8  # states; a shorter one damps its oscillation sooner than the steps do


class NotSolved(Exception):
    """This method cannot solve the chain, or not to the precision that is wanted."""


@lru_cache(4096)
def _rule(steps: float) -> tuple[Integers, Floats]:
    """The steps to use, and two rows of weights: the better and the worse."""
    middle, spacing = round(steps), round(0.7 * math.sqrt(steps))
    cumulants = [0, (steps - middle) / spacing]
    cumulants += [-steps * (-1 / spacing) ** j for j in range(2, 2 * _SIDE + 1)]
    moments = [1.0]
    for n in range(1, 2 * _SIDE + 1):
        terms = (math.comb(n - 1, j - 1) * cumulants[j] * moments[n - j] for j in range(1, n + 1))
        moments.append(math.fsum(terms))
    weights = [
        np.pad(_lagrange(side) @ moments[: 2 * side + 1], _SIDE - side)
        for side in (_SIDE, _SIDE - 1)
    ]
    return middle + spacing * np.arange(-_SIDE, _SIDE + 1), np.array(weights)


@lru_cache
def _lagrange(side: int) -> Floats:
    """Rows: the coefficients of the polynomial that is 1 at one whole number, and 0 at the rest."""
    points = np.arange(-side, side + 1)
    others = [points[points != point] for point in points]
    return np.array(
        [np.poly(rest)[::-1] / np.prod(p - rest) for p, rest in zip(points, others, strict=True)]
    )


class _Steps:
    """The weighted sums after each step of one length, as far as they are asked for."""

    def __init__(
        self,
        inflows: sparse.csr_array,
        start: Floats,
        weights: Floats,
        length: float,
        resources: _kernel.Resources,
    ) -> None:
        self._state, self._weights, self._resources, self.length = start, weights, resources, length
        self._sums = [weights @ start]
        self.rounding = 0.0  # what a factorisation's subtractions add to the relative error a step
        self._step = self._solver(inflows, inflows.sum(axis=0))

    def _solver(self, inflows: sparse.csr_array, exits: Floats) -> Callable[[Floats], Floats]:
        size, pace = len(exits), 1 / self.length
        matrix = self._resources, inflows.indptr, inflows.indices, inflows.data, exits, pace

        earlier = np.ones(size)

        def iterated(before: Floats) -> Floats:
            after = before * np.clip(before / (earlier + 1e-300), 0.5, 2)  # the trend, as a guess
            earlier[:] = before
            if not _kernel.implicit_step(*matrix, before, after, 3 * _MOST_SWEEPS):
                raise NotSolved
            return after

        # From below, sweeps that stall in a fast circle show themselves by what is missing.
        trial = np.zeros(size)
        sweeps = _kernel.implicit_step(*matrix, np.ones(size), trial, _MOST_SWEEPS)
        if sweeps and math.isclose(trial.sum(), size, rel_tol=1e-12):
            return iterated
        if size > _MOST_FACTORED:
            raise NotSolved
        from scipy.sparse.linalg import splu

        whole = sparse.csc_array(sparse.diags_array(pace + exits) - inflows)
        factors = splu(whole, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        self.rounding = 2e-16 * float(exits.max()) * self.length
        return lambda before: np.maximum(factors.solve(pace * before), 0)

    def up_to(self, last: int) -> Floats:
        """Steps x sums."""
        for _ in progress.counted("Implicit steps", range(len(self._sums), last + 1)):
            self._resources.check()
            self._state = self._step(self._state)
            self._state /= self._state.sum()
            self._sums.append(self._weights @ self._state)
        return np.array(self._sums)


class ImplicitSolution:
    """Weighted sums of the states' probabilities, after time 0 and up to `end`.

    Each time is reached in `steps` to four times as many. Any method may raise NotSolved.
    """

    def __init__(
        self,
        rates: sparse.csr_array,
        start: Floats,
        weights: Floats,
        end: float,
        resources: _kernel.Resources,
        steps: int = STEPS[0],
    ) -> None:
        inflows = sparse.csr_array(rates.T)
        self._rates = rates
        self._end, self._rows = end, weights.shape[0]
        self._level = lru_cache(None)(
            lambda level: _Steps(inflows, start, weights, end / steps / 4.0**level, resources)
        )

    def at(self, times: Floats, *, integrated: bool = False) -> tuple[Floats, Floats]:
        """A row for each sum, or for its integral from 0; and their estimated absolute errors."""
        values, errors = np.empty((2, len(times), self._rows))
        levels = np.ceil(np.log2(self._end / times) / 2 - 1e-9)
        for level in np.unique(levels).tolist():
            steps, own = self._level(level), np.flatnonzero(levels == level)
            rules = [_rule(each) for each in (times[own] / steps.length).tolist()]
            sums = steps.up_to(max(int(used[-1]) for used, _ in rules))
            if integrated:
                sums[0] = 0
                sums = np.cumsum(sums, axis=0) * steps.length
            for i, (used, weights) in zip(own, rules, strict=True):
                better, worse = weights @ sums[used]
                rounding = _ROUNDING * np.abs(weights[0]) @ sums[used]
                values[i] = np.where(better > NEGLIGIBLE_ERROR, better, 0)
                errors[i] = abs(better - worse) + rounding + steps.rounding * used[-1] * values[i]
        return values.T, errors.T

    def checked(self, times: Floats, tolerance: float) -> float:
        """The relative error at these times. Raises NotSolved if it may exceed the tolerance."""
        from scipy.sparse.csgraph import connected_components

        values, errors = self.at(times)
        error = max(
            relative_error(values, errors), relative_error(*self.at(times, integrated=True))
        )
        if error > tolerance:
            raise NotSolved
        classes = connected_components(self._rates, connection="strong")[1]
        if np.bincount(classes).max() >= _SHORTEST_LONG_CYCLE:
            # By Gershgorin's theorem, what oscillates faster than this has died out by the time.
            earliest = math.sqrt(times.min() / self._rates.sum(axis=1).max())
            for halvings in range(1, math.ceil(math.log2(self._end / earliest)) + 1):
                time = self._end / 2**halvings
                later = values[:, times > time].min(axis=1)
                own, errors = self.at(np.array([time]))
                counted = values[:, times > time].any(axis=1)
                sizes = np.maximum(own[:, 0], later)
                error = max(error, relative_error(sizes[counted], errors[counted, 0]))
                if error > tolerance:
                    raise NotSolved
        # Where the two rules differ this much, they converge slowly, and may both be further out.
        return error if error <= _CONVERGED else 10 * error


def relative_error(values: Floats, errors: Floats) -> float:
    """The greatest, leaving out errors that are negligible in themselves."""
    counted = errors > NEGLIGIBLE_ERROR
    return float((errors[counted] / np.maximum(values[counted], 1e-300)).max(initial=0))
