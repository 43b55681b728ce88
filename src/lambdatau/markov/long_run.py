"""The long-run probabilities of a small chain, by state elimination, which never subtracts."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lambdatau.model.arrays import Floats


def long_run(rates: Floats, start: Floats) -> Floats:
    """`rates` may also be one-step probabilities. The chain need not be irreducible."""
    rates = rates.copy()
    np.fill_diagonal(rates, 0)
    count, classes = connected_components(sparse.csr_array(rates > 0), connection="strong")
    sources, targets = np.nonzero(rates)
    passing = np.zeros(count, dtype=bool)
    passing[classes[sources[classes[sources] != classes[targets]]]] = True

    # Hand each passing state's probability, and the ways into it, on to where it leads.
    result = start.astype(float)
    for state in np.flatnonzero(passing[classes]):
        rates[state, state] = 0
        onward = rates[state] / rates[state].sum()
        entries = np.flatnonzero(rates[:, state])
        rates[entries] += np.outer(rates[entries, state], onward)
        result += result[state] * onward
        result[state] = rates[:, state] = rates[state] = 0
    for closed in np.flatnonzero(~passing):
        members = np.flatnonzero(classes == closed)
        result[members] = result[members].sum() * _stationary(rates[np.ix_(members, members)])
    return result


def _stationary(rates: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's method. Overwrites `rates`."""
    size = len(rates)
    exits = np.ones(size)
    for k in range(size - 1, 0, -1):
        exits[k] = rates[k, :k].sum()
        rates[:k, :k] += np.outer(rates[:k, k], rates[k, :k] / exits[k])
    weights = np.zeros(size)
    weights[0] = 1
    for k in range(1, size):
        weights[k] = weights[:k] @ rates[:k, k] / exits[k]
        weights[: k + 1] /= weights[: k + 1].sum()  # as it goes, so that none overflows
    return weights
