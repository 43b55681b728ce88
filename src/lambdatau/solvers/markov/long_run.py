"""Finds a chain's steady state by GTH elimination, or by Gauss-Seidel if the chain is large.

Neither subtracts, so small probabilities keep their digits.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.solvers.markov.transient import off_diagonal

# Elimination takes states x band^2 steps. The first is done at once, the second if all else fails.
_QUICK_STEPS, _MOST_STEPS = 3e9, 1e11
_MOST_CELLS, _MOST_REORDERED = 2e8, 3e6
_MOST_SWEEPS, _MOST_SWEPT = 20_000, 3e10
_AGREEMENT = 1e-11


class LimitingDistribution(NamedTuple):
    probabilities: Floats  # in the long run
    passing: Floats  # the mean time spent in each state that is left for good


def long_run(rates: Floats, start: Floats) -> Floats:
    """Of a small chain. `rates` may also be one-step probabilities."""
    return limiting_distribution(
        off_diagonal(sparse.csr_array(rates)), start, _kernel.Resources(2**32)
    ).probabilities


def limiting_distribution(
    rates: sparse.csr_array, start: Floats, resources: _kernel.Resources
) -> LimitingDistribution:
    """`rates` holds no zeros, repeats or diagonal. The chain need not be irreducible."""
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    size = len(start)
    count, classes = connected_components(rates, connection="strong")
    if count == 1:
        return LimitingDistribution(_stationary(rates, resources), np.zeros(size))
    sources = np.repeat(classes, np.diff(rates.indptr))
    is_left = np.bincount(sources[sources != classes[rates.indices]], minlength=count) > 0
    passing, result = np.zeros(size), np.where(is_left[classes], 0, start)
    if start[is_left[classes]].any():
        # Sent back to the start whenever it leaves them, the chain shares its time among the
        # passing states as one passage does.
        members = np.flatnonzero(is_left[classes])
        rows = rates[members]
        leaving = rows @ (~is_left[classes]).astype(float)
        blocks = [
            [None, sparse.csr_array(start[None, members])],
            [sparse.csr_array(leaving[:, None]), rows[:, members]],
        ]
        cycle = sparse.csr_array(sparse.block_array(blocks, format="csr"))
        reached = np.sort(breadth_first_order(cycle, 0, return_predecessors=False))
        shares = _stationary(cycle[reached][:, reached], resources)
        if shares[0] < 1e-280:
            raise LimitError("The time to absorption is too long to hold: beyond 1e280.")
        passing[members[reached[1:] - 1]] = shares[1:] / shares[0]
        result += (passing @ rates) * ~is_left[classes]
    masses, order = np.bincount(classes, result, count), np.argsort(classes, kind="stable")
    ends = np.append(0, np.cumsum(np.bincount(classes)))
    for each in np.flatnonzero((masses > 0) & (np.diff(ends) > 1)):
        members = order[ends[each] : ends[each + 1]]
        result[members] = masses[each] * _stationary(rates[members][:, members], resources)
    return LimitingDistribution(result / result.sum(), passing)


def _stationary(rates: sparse.csr_array, resources: _kernel.Resources) -> Floats:
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    size = rates.shape[0]
    if size == 1:
        return np.ones(1)
    steps, order, band = np.inf, np.arange(0), 0
    if rates.nnz <= _MOST_REORDERED:
        order = reverse_cuthill_mckee(sparse.csr_array(rates + rates.T), symmetric_mode=True)
        place, links = np.argsort(order), rates.tocoo()
        band = int(np.abs(place[links.row] - place[links.col]).max())
        fits = size * min(size, 2 * band + 1) <= _MOST_CELLS
        steps = (size - 2 * band / 3) * band**2 if fits else np.inf
    weights = _iterated(rates, resources) if steps > _QUICK_STEPS else None
    if weights is None and steps > _MOST_STEPS:
        raise LimitError(
            f"The long run of {size:,} states does not converge, and is too large to eliminate. "
            "Its rates may be too far apart; lump or prune states."
        )
    if weights is None:
        inflows, found = sparse.csr_array(rates[order][:, order].T), np.empty(size)
        _kernel.eliminate(resources, inflows.indptr, inflows.indices, inflows.data, band, found)
        weights = found[np.argsort(order)]
    return np.asarray(weights / weights.sum())


def _iterated(rates: sparse.csr_array, resources: _kernel.Resources) -> Floats | None:
    """Gauss-Seidel from two starts, which must agree in every state.

    Small changes alone prove nothing: between weakly linked parts, they are small from the first.
    """
    inflows, size = sparse.csr_array(rates.T), rates.shape[0]
    matrix = inflows.indptr, inflows.indices, inflows.data, rates @ np.ones(size)
    pairs = np.zeros((size, 2))
    pairs[0] = 1
    _kernel.sweep(*matrix, 1, 0.0, pairs)
    if not pairs.max() < 1e200:
        pairs[:] = 1
    pairs[:, 1] *= np.random.default_rng(0).lognormal(size=size)
    for turn in range(int(min(_MOST_SWEEPS, _MOST_SWEPT / rates.nnz))):
        resources.check()
        change = _kernel.sweep(*matrix, 0, 0.1 * (turn > 60), pairs)
        if change < _AGREEMENT or turn % 20 == 0:
            pairs /= pairs.sum(axis=0)
        if change < _AGREEMENT and np.allclose(pairs[:, 0], pairs[:, 1], _AGREEMENT, 1e-240):
            return pairs[:, 0]
    return None
