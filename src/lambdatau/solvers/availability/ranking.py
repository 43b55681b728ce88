"""Finds the cut sets that occur most often, without listing them all."""

import math
from collections.abc import Sequence

from lambdatau import _kernel
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily

_MOST_TRIED = 5000


def set_frequency(events: Sequence[int], chances: Sequence[float], rates: Sequence[float]) -> float:
    """The rate at which its last event fails while the others are failed."""
    return sum(rates[i] * math.prod(chances[j] for j in events if j != i) for i in events)


def most_frequent(
    sets: _kernel.CutSets, chances: Sequence[float], rates: Sequence[float], count: int
) -> list[list[int]]:
    """Each as the numbers of its events, the commonest first.

    For any time t, t times a set's frequency is at most the product of its (chance + t * rate).
    So the sets are tried in the order of that product, until none that is left can be commoner.
    """
    down, total = _kernel.WeightedSets(sets, chances, rates).sums()
    if not total or not count:
        return []
    time = min(down / total or math.inf, 0.5 / max(rates))
    weights = [min(chance + time * rate, 1) for chance, rate in zip(chances, rates, strict=True)]
    family, tried = CutSetFamily(sets, [*map(str, range(len(rates)))], weights), 3 * count
    while True:
        leading = family.leading(tried)
        found = [[*map(int, each.events)] for each in leading]
        found.sort(key=lambda each: -float(f"{set_frequency(each, chances, rates):.11e}"))
        least = time * set_frequency(found[:count][-1], chances, rates)
        if len(found) < tried or tried >= _MOST_TRIED or leading[-1].probability <= least:
            return found[:count]
        tried *= 6
