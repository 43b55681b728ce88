"""The Markov chain of one group, and the joint law of its outputs through time."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from lambdatau import _kernel, optimisations
from lambdatau.solvers.dynamic.groups import Group
from lambdatau.solvers.dynamic.symmetry import symmetries

Laws: TypeAlias = list[list[float]]  # for each time, the chance of each pattern of the outputs
_AGREEMENT, _MOST_HALVINGS = 1e-8, 7
_EARLIEST, _MOST_HAZARD = 1e-10, 200.0


class NotConverged(Exception):
    """The steps through an ageing life do not agree."""


def build_chain(
    group: Group, horizon: float, most_states: int, resources: _kernel.Resources
) -> _kernel.GroupChain:
    """The rates of an event that ages are multiples of its hazard."""
    elements = [
        each._replace(rate=1.0) if failure.ages else each
        for each, failure in zip(group.elements, group.failures, strict=True)
    ]

    def built(swaps: Sequence[Sequence[Sequence[int]]]) -> _kernel.GroupChain:
        return _kernel.GroupChain(
            resources, elements, group.outputs, group.mends, swaps, horizon, most_states
        )

    # Where gates may claim in the same step, the first that is written wins, which is not
    # symmetric.
    swaps = (
        symmetries(group)
        if optimisations.enabled("symmetry") and not group.mends_shared_spares
        else []
    )
    chain = built(swaps)
    return built([]) if swaps and chain.raced else chain


def laws(group: Group, chain: _kernel.GroupChain, times: Sequence[float]) -> Laws:
    """At rising times. Ageing is taken in ever shorter steps, with Romberg's extrapolation."""
    if not group.ageing or not times[-1]:
        return chain.at(times if not group.ageing else [0.0] * len(times))
    edges = [*times]
    lives = [group.failures[i] for i in group.ageing]
    least = [_EARLIEST * min(each.cumulative_hazard(times[0]), 1) for each in lives]
    while edges[0] > 1e-300 and any(
        f.cumulative_hazard(edges[0]) > x for f, x in zip(lives, least, strict=True)
    ):
        edges.insert(0, edges[0] / 2)
    rows: list[Laws] = []
    for halvings in range(_MOST_HALVINGS + 1):
        steps = 2**halvings
        mesh = [
            0.0,
            *(a * (b / a) ** (i / steps) for a, b in pairwise(edges) for i in range(steps)),
            edges[-1],
        ]
        worn = [[each.cumulative_hazard(time) for each in lives] for time in mesh]
        hazards = [
            [min(y - x, _MOST_HAZARD) for x, y in zip(a, b, strict=True)] for a, b in pairwise(worn)
        ]
        found = chain.through([b - a for a, b in pairwise(mesh)], group.ageing, hazards)
        earlier, rows = rows, [found[::steps][-len(times) :]]
        for order, coarse in enumerate(earlier, 1):
            rows.append(
                [
                    [x + (x - y) / (4**order - 1) for x, y in zip(a, b, strict=True)]
                    for a, b in zip(rows[-1], coarse, strict=True)
                ]
            )
        floor = 1e-12 if times[1:] else 1e-300  # an integral needs no small terms
        if halvings > 1 and all(
            math.isclose(x, y, rel_tol=_AGREEMENT, abs_tol=floor if pattern[0] else 1e-12)
            for a, b in zip(rows[-1], earlier[-1], strict=True)
            for x, y, pattern in zip(a, b, chain.patterns, strict=True)
        ):
            return [[max(each, 0.0) for each in row] for row in rows[-1]]
    raise NotConverged
