"""Bounds on a chain's sets at one time, where its timing or its start is only partly known."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, NoReturn

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.errors import InternalError
from lambdatau.model.arrays import Flags
from lambdatau.solvers.markov.chain import CUT, LOST, Chain
from lambdatau.solvers.markov.path_bounds import Path, path_bounds
from lambdatau.solvers.markov.semi_markov import SLOW, SemiMarkov, Transitions
from lambdatau.solvers.markov.transient_solution import TransientSolution


class SetBounds(NamedTuple):
    ends: Mapping[str, tuple[float, float]]
    pruned: float = 0.0  # by the walk over paths, which only the upper ends count
    why_wide: str = ""
    paths: Sequence[Path] = ()


def is_partly_known(chain: Chain) -> bool:
    return bool(chain.timing or chain.start_bounds)


def _exponential(rates: sparse.csr_array) -> SemiMarkov:
    def refuse(*_: object) -> NoReturn:
        raise InternalError("A chain of plain rates was refused.")

    own, nothing = rates.tocoo(), np.zeros(rates.nnz)
    kinds = np.full(rates.nnz, SLOW)
    return SemiMarkov(
        own.shape[0], Transitions(own.row, own.col, kinds, own.data, nothing, nothing), refuse
    )


def set_bounds(
    chain: Chain,
    sets: Mapping[str, Flags],
    time: float,
    resources: _kernel.Resources,
    *,
    death: str = "",
    prune: float = 0.0,
    listed: bool = False,
) -> SetBounds:
    """What was pruned or trimmed may belong to any set; but to the set `death`, only if it is lost.

    `prune` is SURE's level, and `listed` asks for the leading paths, by the numbers of their
    states.
    """
    start, cut = chain.start_bounds or (chain.start, chain.start), chain.kinds >= CUT
    members = {name: each & ~cut for name, each in sets.items()}
    doubtful = {name: chain.kinds == LOST if name == death else cut for name in sets}
    paths: Sequence[Path] = ()
    if listed:
        model, wanted = chain.timing or _exponential(chain.rates), [chain.absorbing]
        walk = path_bounds(model, start, time, wanted, resources.check, prune=prune, listed=True)
        numbers = chain.census.numbers
        paths = [each._replace(states=numbers[[*each.states]].tolist()) for each in walk.paths]
    if chain.timing:
        walk = path_bounds(
            chain.timing, start, time, [*members.values()], resources.check, prune=prune
        )
        ends = {name: walk.of(members[name], doubtful[name]) for name in sets}
        return SetBounds(ends, walk.pruned, walk.why_wide, paths)
    both = []
    for own, rows in (
        (start[0], [*members.values()]),
        (start[1], [members[n] | doubtful[n] for n in sets]),
    ):
        if not rows or not (total := own.sum()):
            both.append([0.0] * len(rows))
            continue
        course = TransientSolution(
            chain.rates, own / total, np.array(rows, dtype=float), [time], resources
        )
        both.append(np.minimum(total * course.at(np.array([time]))[:, 0], 1).tolist())
    why = "the initial probabilities are only bounded"
    return SetBounds(dict(zip(sets, zip(*both, strict=True), strict=True)), 0.0, why, paths)
