"""A group's chain as a sparse matrix, for the solvers of solvers/markov."""

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.model.arrays import Integers
from lambdatau.solvers.markov.chain import Census, Chain
from lambdatau.solvers.markov.long_run import limiting_distribution

_MOVE = np.dtype([("source", "i4"), ("target", "i4"), ("event", "i4"), ("rate", "f8")], align=True)


def as_chain(built: _kernel.GroupChain) -> tuple[Chain, Integers]:
    """Of one that has no choices. Also gives each state's failed outputs, as bits."""
    first, numbers, listed = built.arrays()
    moves, size = np.frombuffer(listed, _MOVE), built.states
    rates = sparse.csr_array((moves["rate"], (moves["source"], moves["target"])), (size, size))
    start = np.bincount([state for state, _ in first], [chance for _, chance in first], size)
    patterns = np.array([failed for failed, _ in built.patterns])[np.frombuffer(numbers, np.int32)]
    census = Census(size, rates.nnz, np.arange(1, size + 1))
    return Chain(
        rates, start.astype(float), ["outputs"], patterns[None], np.zeros(size, int), census
    ), patterns


def mean_time_to_absorption(built: _kernel.GroupChain, resources: _kernel.Resources) -> float:
    chain, _ = as_chain(built)
    return float(limiting_distribution(chain.rates, chain.start, resources).passing.sum())
