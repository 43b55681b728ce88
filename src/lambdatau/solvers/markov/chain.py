"""A chain, state by state."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.markov.semi_markov import SemiMarkov

LIVE, DEATH, CUT, LOST = range(4)  # CUT was pruned or trimmed and leads on; LOST bounds a failure


class Census(NamedTuple):
    """As ASSIST counts, which lumps death and prune states."""

    states: int
    transitions: int
    numbers: Integers


class Chain:
    """`rates` has a row for each state. It may hold zeros, repeats and loops."""

    def __init__(
        self,
        rates: sparse.csr_array,
        start: Floats,
        names: Sequence[str],
        vectors: Integers,
        kinds: Integers,
        census: Census,
    ) -> None:
        self.listed, self.start, self.kinds, self.census = rates, start, kinds, census
        self.names, self.vectors = names, vectors  # a row for each variable
        self.size = len(start)
        self.timing: SemiMarkov | None = None  # if some rates only stand for other times
        self.start_bounds: tuple[Floats, Floats] | None = (
            None  # if `start` is not all that is known
        )

    @cached_property
    def rates(self) -> sparse.csr_array:
        """Without those. SciPy's search for strong components never ends on some repeats."""
        listed = self.listed
        listed.sort_indices()
        loops = listed.indices == np.repeat(
            np.arange(self.size, dtype=np.int32), np.diff(listed.indptr)
        )
        if not loops.any() and listed.data.all() and listed.has_canonical_format:
            return listed
        rates = listed.copy()
        rates.data[loops] = 0
        rates.sum_duplicates()
        rates.eliminate_zeros()
        return rates

    @cached_property
    def absorbing(self) -> Flags:
        return np.asarray(np.diff(self.rates.indptr) == 0)

    def entering(self, members: Flags) -> Floats:
        """From each state outside a set, the rate into it."""
        return np.asarray((self.rates @ members.astype(float)) * ~members)

    def describe(self, state: int) -> str:
        return describe(self.names, self.vectors[:, state])


def describe(names: Sequence[str], values: Integers) -> str:
    pairs = zip(names, values.tolist(), strict=True)
    return f"({', '.join(f'{name}={value}' for name, value in pairs)})"


def mixture(chains: Sequence[Chain], weights: Sequence[float]) -> Chain:
    """One of these chains, picked at the start with these chances."""
    rates = sparse.csr_array(sparse.block_diag([each.rates for each in chains], format="csr"))
    start = np.concatenate(
        [weight * each.start for each, weight in zip(chains, weights, strict=True)]
    )
    census = Census(len(start), rates.nnz, np.arange(1, len(start) + 1))
    vectors, kinds = (
        np.hstack([each.vectors for each in chains]),
        np.hstack([each.kinds for each in chains]),
    )
    return Chain(rates, start, chains[0].names, vectors, kinds, census)
