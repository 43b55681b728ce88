"""Critical failure modes, and their totals.

A mode's criticality is Q exp(-k/m) times the product of its events' q exp(-k mu). So the totals
are weighted sums over the cut-set diagram, however many modes there are.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.model.exhibits import NO_FAILURE
from lambdatau.model.measure import ratio
from lambdatau.trees.cut_sets import Family


class Element(NamedTuple):
    """A component in the long run."""

    failed: float
    frequency: float  # of its failures

    @property
    def repair_rate(self) -> float:
        return self.frequency / self.failed if self.failed else math.inf

    def outlasting(self, delay: float) -> float:
        return math.exp(-delay * self.repair_rate) if delay else 1.0

    def ahead(self, times: Floats, failed_now: bool) -> Floats:
        """Its chance of being failed, from a known state. A fixed probability stays as it is."""
        if not self.frequency or not self.failed:
            return np.full_like(times, float(failed_now and not self.frequency) or self.failed)
        decay = times * self.repair_rate / max(1 - self.failed, 1e-12)
        return np.asarray(failed_now * np.exp(-decay) - min(self.failed, 1) * np.expm1(-decay))


class Demand(NamedTuple):
    lasts: float = math.inf
    gap: float = 0.0

    @property
    def share(self) -> float:
        return 1 / (1 + self.gap / self.lasts)

    def ahead(self, times: Floats, now: bool | None) -> Floats:
        if now is None or not self.gap:
            return np.full_like(times, self.share)
        decay = times * (1 / self.lasts + 1 / self.gap)
        return np.asarray(now * np.exp(-decay) - self.share * np.expm1(-decay))


class Mode(NamedTuple):
    """One mode, or the sum of many."""

    name: str
    outage: float  # P
    demanded: float  # P Q
    criticality: float
    frequency: float

    @property
    def duration(self) -> float:
        return ratio(self.criticality, self.frequency)


def summed(name: str, modes: Sequence[Mode]) -> Mode:
    return Mode(name, *(math.fsum(float(mode[i]) for mode in modes) for i in range(1, 5)))


class CutSetModes:
    def __init__(
        self, sets: _kernel.CutSets, elements: Mapping[str, Element], demand: Demand, delay: float
    ) -> None:
        self._sets, self._elements, self._demand, self._delay = sets, elements, demand, delay
        self._weights = [e.failed * e.outlasting(delay) for e in elements.values()]
        self._rates = [e.frequency * e.outlasting(delay) for e in elements.values()]
        self._sums = _kernel.WeightedSets(sets, self._weights, self._rates)
        outage = sets.total([e.failed for e in elements.values()])
        self.total = self._mode("", outage, *self._sums.sums())

    def _mode(self, name: str, outage: float, weight: float, rate: float) -> Mode:
        demand = self._demand
        factor = demand.share * math.exp(-self._delay / demand.lasts)
        frequency = factor * (rate + weight / demand.lasts)
        return Mode(name, outage, outage * demand.share, factor * weight, frequency)

    def count(self) -> int:
        return sum(self._family().by_order().values())

    def _family(self) -> Family:
        return Family(self._sets, list(self._elements), self._weights)

    def leading(self, count: int) -> list[tuple[Mode, Sequence[str]]]:
        """By criticality, each with its events."""
        found, numbers = [], {name: i for i, name in enumerate(self._elements)}
        for cut_set in self._family().leading(count):
            own = [numbers[name] for name in cut_set.events]
            rate = sum(
                self._rates[i] * math.prod(self._weights[j] for j in own if j != i) for i in own
            )
            outage = math.prod((self._elements[name].failed for name in cut_set.events), start=1.0)
            name = ", ".join(cut_set.events) or NO_FAILURE
            found.append((self._mode(name, outage, cut_set.probability, rate), cut_set.events))
        return list(found)

    def by_equipment(self) -> dict[str, float]:
        """The summed criticality of the modes that hold each."""
        parts = zip(self._elements, self._sums.parts(), strict=True)
        return {name: self._mode("", 0, part, 0).criticality for name, part in parts}

    def ahead(self, times: Floats, failed: Sequence[str], in_demand: bool | None) -> Floats:
        weights = np.empty((len(times), len(self._elements)))
        for i, (name, element) in enumerate(self._elements.items()):
            lasting = element.outlasting(self._delay) if element.frequency else 1
            weights[:, i] = element.ahead(times, name in failed) * lasting
        sums = np.empty(len(times))
        self._sets.totals(weights, sums)
        demand = self._demand.ahead(times, in_demand) * math.exp(-self._delay / self._demand.lasts)
        return np.asarray(np.minimum(sums, 1) * demand)
