"""Weighted sums of a chain's state probabilities, at any time up to a horizon.

A small chain is solved by squaring, a stiff one by implicit steps, and any other by uniformisation.
"""

import math
from contextlib import suppress
from functools import cache, partial
from itertools import chain

import numpy as np
import scipy  # which imports scipy.special only when that is used
from scipy import sparse

from lambdatau import _kernel, optimisations, progress
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.solvers.markov.implicit import STEPS, ImplicitSolution, NotSolved
from lambdatau.solvers.markov.long_run import limiting_distribution
from lambdatau.solvers.markov.quadrature import Integrals
from lambdatau.solvers.markov.transient import SquaringSolver, UniformisationSolver

_MOST_DENSE = 2500  # states
_STIFF, _EARLY = (
    20_000,
    200,
)  # expected jumps: in a stiff chain, and in what it leaves to be stepped
_PRECISE = 1e-7  # a relative error above this is accepted only if no other way is in reach
_LONG_WORK, _MOST_WORK = 5e9, 3e11  # in entries of sparse products


class TransientSolution:
    """`weights` has a row for each sum, none negative. `times` are those that must be precise.

    `error` is the estimated relative error at those times if the chain was solved by implicit
    steps, and 0 if not. Those are used only if it is within the `tolerance`.
    """

    def __init__(
        self,
        rates: sparse.csr_array,
        start: Floats,
        weights: Floats,
        times: list[float],
        resources: _kernel.Resources,
        tolerance: float = 1e-9,
    ) -> None:
        self.end = max(*times, 1e-300)
        self.fastest = float((rates @ np.ones(len(start))).max())
        self._doubling: SquaringSolver | None = None
        self._implicit: ImplicitSolution | None = None
        self.error, jumps = 0.0, self.fastest * self.end
        if len(start) <= _MOST_DENSE and SquaringSolver.cost(
            len(start), jumps
        ) < 3 * UniformisationSolver.cost(rates.nnz, jumps):
            self._start, self._weights, self._check = start, weights, resources.check
            self._doubling = SquaringSolver(rates, min([t for t in times if t] or [1.0]))
            return
        self._pace, self._stepped_until = 1.02 * self.fastest or 1 / self.end, math.inf
        if jumps > _STIFF and optimisations.enabled("implicit_steps"):
            early = _EARLY / self.fastest
            late = np.array([each for each in times if each > early])
            solution = cache(partial(ImplicitSolution, rates, start, weights, self.end, resources))
            attempts = [(steps, min(tolerance, _PRECISE)) for steps in STEPS if 100 * steps < jumps]
            if UniformisationSolver.cost(rates.nnz, jumps) > _LONG_WORK * 10:
                attempts.append((STEPS[-1], tolerance))
            for steps, allowed in attempts:
                with suppress(NotSolved):
                    self.error = (implicit := solution(steps)).checked(late, allowed)
                    self._implicit, self._stepped_until = implicit, early
                    times = [early, *(each for each in times if each <= early)]
                    break
        self._sums = self._stepped(rates, start, weights, np.array(times), resources)

    def _stepped(
        self,
        rates: sparse.csr_array,
        start: Floats,
        weights: Floats,
        times: Floats,
        resources: _kernel.Resources,
    ) -> Floats:
        """Uniformisation: the sums after each step, until later ones cannot matter or differ."""
        jumps = self._pace * times
        long = UniformisationSolver.cost(rates.nnz, jumps.max()) > _LONG_WORK
        final = limiting_distribution(rates, start, resources).probabilities if long else None
        most = int(_MOST_WORK / (rates.nnz + 30_000))
        hopeless = LimitError(
            f"The chain of {len(start):,} states cannot be solved to a time of {self.end:g}: "
            f"implicit steps do not converge, and uniformisation would need {jumps.max():.3g} "
            "steps. Ask for the long run or a shorter time, or leave out the fastest transitions "
            "if they do not matter."
        )
        exits = rates @ np.ones(len(start))
        if min(jumps.max(), self._pace / exits[exits > 0].min(initial=self._pace)) > most:
            raise hopeless  # it cannot even settle in that many
        inflows = sparse.csr_array(rates.T)
        inflows.data /= self._pace
        stays = 1 - exits / self._pace
        state, sums, totals = start, [], np.zeros((len(times), len(weights)))
        ceilings, expected = weights.max(axis=1), range(min(most, int(jumps.max())))
        for step in chain(progress.counted("Uniformisation", expected), range(len(expected), most)):
            resources.check()
            sums.append(weights @ state)
            totals += np.outer(_poisson(np.array(step), jumps), sums[-1])
            if (
                np.outer(scipy.special.pdtrc(step, jumps), ceilings) <= 1e-13 * totals + 1e-300
            ).all():
                return np.array(sums)
            if final is not None and step % 64 == 0 and np.allclose(state, final, 1e-9, 1e-200):
                return np.array(sums)
            state = inflows @ state + stays * state
        raise hopeless

    def at(self, times: Floats) -> Floats:
        """A row for each sum."""
        if self._doubling:
            self._check()
            return np.asarray(
                self._weights
                @ self._doubling.advance(np.tile(self._start, (len(times), 1)), times).T
            )
        result, known = np.empty((len(times), self._sums.shape[1])), len(self._sums)
        late = times > self._stepped_until
        if self._implicit and late.any():
            try:
                result[late] = self._implicit.at(times[late])[0].T
            except NotSolved:
                raise LimitError(
                    "The chain's implicit steps do not converge. Ask for the long run."
                ) from None
        for i in np.flatnonzero(~late).tolist():
            jumps = self._pace * float(times[i])
            reach = 38 * math.sqrt(jumps) + 200
            steps = np.arange(
                min(max(int(jumps - reach), 0), known), min(int(jumps + reach), known)
            )
            chances = _poisson(steps, np.array(jumps))
            beyond = float(scipy.special.pdtrc(known - 1, jumps))
            result[i] = (chances @ self._sums[steps] + beyond * self._sums[-1]) / (
                chances.sum() + beyond
            )
        return result.T

    def integrals(self, times: list[float]) -> Floats:
        """Of each sum, from 0 to each time. Each is done apart, to keep its digits."""
        rows = []
        for time in times:
            if self._implicit and time > self._stepped_until:
                rows.append(self._implicit.at(np.array([time]), integrated=True)[0][:, 0])
                continue
            edges, rates = np.array([0, time]), np.array([self.fastest])
            rows.append(
                Integrals(self.at, edges, rates).totals if time else 0 * self.at(edges[:1])[:, 0]
            )
        return np.array(rows).T


def _poisson(steps: np.ndarray, jumps: Floats) -> Floats:
    return np.asarray(
        np.exp(scipy.special.xlogy(steps, jumps) - jumps - scipy.special.gammaln(steps + 1))
    )
