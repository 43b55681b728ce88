"""Counts, ranks, limits and sums minimal cut sets on a zero-suppressed decision diagram."""

import math
from collections.abc import Iterator, Sequence
from typing import Self

from lambdatau import _kernel
from lambdatau.model.record import Record
from lambdatau.results.fault_tree import Approximations, CutSet

# Probabilities are compared as sums of integer costs, -log2(p) in these units. The slack keeps
# a set that is exactly at the cutoff, such as 0.01 x 0.01 against 1e-4, whatever the rounding.
_COST_UNIT = 2**44
_COST_SLACK = 8
_COST_OF_ZERO = 1e9


class CutSetFamily(Record):
    """A family of cut sets, with the names and probabilities of its events."""

    sets: _kernel.CutSets
    events: Sequence[str]
    probabilities: Sequence[float]

    def limited(self, max_order: int | None, cutoff: float | None) -> Self:
        sets = self.sets
        if max_order is not None:
            sets = sets.within([1] * len(self.events), min(max_order, len(self.events)))
        if cutoff:
            budget = _cost(cutoff) + _COST_SLACK
            sets = sets.within([_cost(p) if p else budget + 1 for p in self.probabilities], budget)
        return self._with(sets=sets)

    def by_order(self) -> dict[int, int]:
        """Exact at any size: counted under coprime moduli, joined by the remainder theorem."""
        roughly = self.sets.total([1.0] * len(self.events))
        ceiling = 2 * roughly if roughly < 1e300 else 2 ** len(self.events)
        modulus = product = 2**63
        counts = self.sets.count_by_order(modulus)
        while product <= ceiling:
            while math.gcd(modulus, product) != 1:
                modulus -= 1
            inverse = pow(product, -1, modulus)
            counts = [
                count + product * ((remainder - count) * inverse % modulus)
                for count, remainder in zip(counts, self.sets.count_by_order(modulus), strict=True)
            ]
            product *= modulus
        return {order: count for order, count in enumerate(counts) if count}

    def leading(self, count: int) -> tuple[CutSet, ...]:
        """The most probable sets. Of equally probable ones, the shorter come first."""
        costs = [(-math.log(p) if p else _COST_OF_ZERO) + 1e-12 for p in self.probabilities]
        found = self.sets.cheapest(costs, min(count, 2**62))
        found.sort(key=lambda s: (-float(f"{self._probability(s):.13e}"), len(s), self._names(s)))
        return tuple(self._described(iter(found)))

    def single_points(self) -> tuple[str, ...]:
        singles = self.limited(1, None).leading(len(self.events))
        return tuple(event for cut_set in singles for event in cut_set.events)

    def listed(self) -> Iterator[CutSet]:
        lister = _kernel.Lister(self.sets)
        return self._described(s for batch in iter(lambda: lister.next(1000), []) for s in batch)

    def approximations(self) -> Approximations:
        return Approximations(self.sets.total(self.probabilities), self._min_cut_upper_bound())

    def _min_cut_upper_bound(self) -> float:
        """1 - prod(1 - p), through log(1 - p) = -sum(p^k / k): each k is one sum over the diagram.

        The series is slow for p near 1, so the likeliest sets are taken out and done directly.
        """
        likely = [s.probability for s in self.leading(64) if s.probability > 0.5]
        if len(likely) == 64 or 1.0 in likely:
            return 1.0  # to the last bit
        logarithm = -sum(math.log1p(-p) for p in likely)
        for k in range(1, 64):
            total = self.sets.total([p**k for p in self.probabilities])
            term = (total - sum(p**k for p in likely)) / k
            logarithm += term
            if term <= logarithm * 1e-17 or logarithm > 40:
                break
        return -math.expm1(-logarithm)

    def _names(self, events: list[int]) -> tuple[str, ...]:
        return tuple(sorted([self.events[event] for event in events]))

    def _probability(self, events: list[int]) -> float:
        return math.prod(sorted([self.probabilities[event] for event in events]), start=1.0)

    def _described(self, sets: Iterator[list[int]]) -> Iterator[CutSet]:
        total = lost = 0.0
        for events in sets:
            probability = self._probability(events)
            # Kahan's sum: a plain one would drift over a billion terms.
            term = probability - lost
            lost, total = (total + term - total) - term, total + term
            yield CutSet(self._names(events), probability, total)


def _cost(probability: float) -> int:
    return math.floor(-math.log2(probability) * _COST_UNIT)
