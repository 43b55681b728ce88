"""Latin hypercube samples of uncertain inputs, and what they show of a result."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from lambdatau._kernel import Column
from lambdatau.results.spread import Spread

FEWEST_SAMPLES, MOST_SAMPLES = 100, 1_000_000
_PERCENTILES = 1, 5, 25, 50, 75, 95, 99
_BINS, _PRIME = 40, 0x9E3779B97F4A7C55
_BEYOND_CHANCE = 4  # standard errors of a correlation


class Hypercube:
    """A point in each equal slice of 0 to 1, in an order of its own for each name."""

    def __init__(self, samples: int, seed: int) -> None:
        from random import Random
        from statistics import NormalDist

        self.samples, self._seed, jitter = samples, seed, Random(seed).random
        points = [min((i + jitter()) / samples, 1 - 1e-16) or 1e-16 for i in range(samples)]
        self._points, self._normals = Column(points), Column([*map(NormalDist().inv_cdf, points)])
        self.names: dict[str, int] = {}  # with the seed of each one's order

    def _order(self, name: str) -> int:
        key = f"{self._seed} {name}".encode("utf-8", "replace")
        return self.names.setdefault(name, int.from_bytes(key) % _PRIME)

    def shares(self, name: str) -> Column:
        return self._points.shuffled(self._order(name))

    def normals(self, name: str) -> Column:
        return self._normals.shuffled(self._order(name))


def spread_of(values: Sequence[float], cube: Hypercube) -> Spread:
    count, ordered, mean = len(values), sorted(values), sum(values) / len(values)
    if math.isnan(mean):  # it is undefined in some samples
        ordered = [mean] * count
    ranks = Column([bisect_left(ordered, v) + bisect_right(ordered, v) - count for v in values])
    scale = math.sqrt((ranks * ranks).total() * count / 12) or math.inf
    links = {name: (cube.shares(name) * ranks).total() / scale for name in cube.names}
    strong = [name for name in links if abs(links[name]) * math.sqrt(count) > _BEYOND_CHANCE]
    low, high, edges = ordered[0], ordered[-1], []
    if math.isfinite(mean) and high - low > 1e-12 * abs(high):
        steps, wide = (i / _BINS for i in range(_BINS)), 0 < low < high / 30
        edges = [low * (high / low) ** s if wide else low + (high - low) * s for s in steps] + [
            high
        ]
    passed = [bisect_left(ordered, edge) for edge in edges[:-1]] + [count]
    deviation = math.hypot(*[value - mean for value in values]) / math.sqrt(count - 1)
    return Spread(
        count,
        mean,
        deviation / math.sqrt(count),
        deviation,
        {p: ordered[p * count // 100] for p in _PERCENTILES},
        {"edges": edges, "counts": [b - a for a, b in pairwise(passed)]},
        {n: max(min(links[n], 1), -1) for n in sorted(strong, key=lambda n: -abs(links[n]))},
    )
