"""The probabilities, times and frequencies of sets of a chain's states."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.errors import InternalError
from lambdatau.model.arrays import Flags, Floats
from lambdatau.solvers.markov.bounds import SetBounds
from lambdatau.solvers.markov.chain import CUT, LOST, Chain
from lambdatau.solvers.markov.long_run import limiting_distribution
from lambdatau.solvers.markov.transient_solution import TransientSolution

_PLOTTED = 81
_TOLERANCE = 1e-2  # relative, for a stiff chain; the error is reported


class SolutionAtTime(NamedTuple):
    """By measure. In the long run, `time_in` is one stay, and `entries` are per unit of time."""

    time: float
    probability: Mapping[str, float]
    time_in: Mapping[str, float]
    entries: Mapping[str, float]
    cut: float  # the chance of having been pruned or trimmed
    lost: float  # what of that could have been a failure
    approximate: bool  # the chain has rates in place of times that are not exponential
    error: float = 0.0  # estimated and relative, if it was solved by implicit steps
    bounds: SetBounds | None = None  # if the chain's timing or its start is only partly known
    listing: SetBounds | None = None  # of single states, by their numbers, if SURE's LIST asks


class Solution(NamedTuple):
    steady: SolutionAtTime | None
    absorption: float | None  # the mean time to it, if there is an absorbing state
    moments: list[SolutionAtTime]
    curve: tuple[list[float], dict[str, list[float]]] | None


def solve(
    chain: Chain,
    sets: Mapping[str, Flags],
    steady: bool,
    times: list[float],
    resources: _kernel.Resources,
    *,
    approximate: bool,
) -> Solution:
    cut = chain.kinds >= CUT
    rows = [*(each & ~cut for each in sets.values()), cut, chain.kinds == LOST]
    weights = np.array([*rows, *map(chain.entering, rows[:-2])], dtype=float)
    count = len(sets)

    def named(values: Floats) -> dict[str, float]:
        return dict(zip(sets, values.tolist(), strict=False))

    def moment(time: float, now: Floats, time_in: Floats, entries: Floats) -> SolutionAtTime:
        for name, chance in named(now).items():
            if not -1e-12 <= chance <= 1 + 1e-9:
                raise InternalError(f"The probability of '{name}' is not between 0 and 1.")
        cut_off, lost = now[count : count + 2].tolist()
        return SolutionAtTime(
            time,
            named(np.minimum(now, 1)),
            named(time_in),
            named(entries),
            cut_off,
            lost,
            approximate,
        )

    long_run = absorption = curve = None
    if steady:
        probabilities, passing = limiting_distribution(chain.rates, chain.start, resources)
        now = weights @ probabilities
        with np.errstate(all="ignore"):
            long_run = moment(math.inf, now, now[:count] / now[count + 2 :], now[count + 2 :])
        if chain.absorbing.any():
            absorption = math.inf if probabilities[~chain.absorbing].any() else float(passing.sum())
    moments = []
    if times:
        course = TransientSolution(
            *_with_like_ends_lumped(chain, weights), times, resources, _TOLERANCE
        )
        states, sums = course.at(np.array(times)).T, course.integrals(times).T
        moments = [
            moment(t, now, total, total[count + 2 :])._replace(error=course.error)
            for t, now, total in zip(times, states, sums, strict=True)
        ]
        grid = np.linspace(0, course.end, _PLOTTED)
        curve = grid.tolist(), dict(zip(sets, course.at(grid).tolist(), strict=False))
    return Solution(long_run, absorption, moments, curve)


def _with_like_ends_lumped(
    chain: Chain, weights: Floats
) -> tuple[sparse.csr_array, Floats, Floats]:
    """Absorbing states can outnumber the rest; those that no measure tells apart become one."""
    ends, others = np.flatnonzero(chain.absorbing), np.flatnonzero(~chain.absorbing)
    if len(ends) < 2:
        return chain.rates, chain.start, weights
    _, firsts, groups = np.unique(weights[:, ends], axis=1, return_index=True, return_inverse=True)
    kept, place = np.append(others, ends[firsts]), np.empty(chain.size, dtype=np.int32)
    place[others], place[ends] = np.arange(len(others)), len(others) + groups.ravel()
    rows = chain.rates[kept]
    rates = sparse.csr_array(
        (rows.data, place[rows.indices], rows.indptr), shape=(len(kept), len(kept))
    )
    return rates, np.bincount(place, chain.start).astype(float), weights[:, kept]
