"""Critical failure modes, and their totals.

A mode's criticality is Q exp(-k/m) times the product of its events' q exp(-k mu). So the totals
are weighted sums over the cut-set diagram, however many modes there are.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.results.fault_tree import NO_FAILURE
from lambdatau.results.measure import ratio
from lambdatau.solvers.availability.ranking import most_frequent, set_frequency
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily

Ranking: TypeAlias = Literal["criticality", "frequency", "duration"]
RANKINGS: tuple[Ranking, ...] = "criticality", "frequency", "duration"
_Beside = TypeVar("_Beside")


class SteadyComponent(NamedTuple):
    """A component in the long run."""

    failed: float
    frequency: float  # of its failures

    @property
    def repair_rate(self) -> float:
        return self.frequency / self.failed if self.failed else math.inf

    def scaled(self, up: float, down: float, *, handbook: bool) -> "SteadyComponent":
        """With its mean times up and down multiplied. A fixed probability stays as it is."""
        if not self.frequency:
            return self
        cycle = up if handbook else (1 - self.failed) * up + self.failed * down
        return SteadyComponent(self.failed * down / cycle, self.frequency / cycle)

    def outlasting(self, delay: float) -> float:
        return math.exp(-delay * self.repair_rate) if delay else 1.0

    def ahead(self, times: Floats, failed_now: bool) -> Floats:
        """Its chance of being failed, from a known state. A fixed probability stays as it is."""
        if not self.frequency or not self.failed:
            return np.full_like(times, float(failed_now and not self.frequency) or self.failed)
        decay = times * self.repair_rate / max(1 - self.failed, 1e-12)
        return np.asarray(failed_now * np.exp(-decay) - min(self.failed, 1) * np.expm1(-decay))

    def throughout(self, times: Floats, failed_now: bool, delay: float) -> Floats:
        """Its chance of having been failed for the delay. One failed now is taken as that old."""
        if not self.frequency or not delay:
            return self.ahead(times, failed_now)
        lasting = np.exp(-np.minimum(times, delay) * min(self.repair_rate, 1e100))
        return np.asarray(self.ahead(np.maximum(times - delay, 0), failed_now) * lasting)


class Demand(NamedTuple):
    lasts: float = math.inf
    gap: float = 0.0
    given_share: float = 1.0  # of one that lasts for ever

    @property
    def share(self) -> float:
        return self.given_share / (1 + self.gap / self.lasts)

    def ahead(self, times: Floats, now: bool | None) -> Floats:
        if now is not None and self.given_share < 1:
            return np.full_like(times, now)
        if now is None or not self.gap:
            return np.full_like(times, self.share)
        decay = times * (1 / self.lasts + 1 / self.gap)
        return np.asarray(now * np.exp(-decay) - self.share * np.expm1(-decay))

    def throughout(self, times: Floats, now: bool | None, delay: float) -> Floats:
        """Its chance of having lasted for the delay. One that is known to be on now has done so."""
        unknown = delay if now is None else np.minimum(times, delay)
        return np.asarray(
            self.ahead(np.maximum(times - delay, 0), now) * np.exp(-unknown / self.lasts)
        )


class CriticalMode(NamedTuple):
    """One mode, or the sum of many."""

    name: str
    outage: float  # P
    demanded: float  # P Q
    criticality: float
    frequency: float

    @property
    def duration(self) -> float:
        return ratio(self.criticality, self.frequency)


def summed(name: str, modes: Sequence[CriticalMode]) -> CriticalMode:
    return CriticalMode(name, *(math.fsum(float(mode[i]) for mode in modes) for i in range(1, 5)))


def ranked(
    modes: Sequence[tuple[CriticalMode, _Beside]], by: Ranking
) -> list[tuple[CriticalMode, _Beside]]:
    """The greatest first. One that never occurs has no duration, and comes last."""
    return sorted(modes, key=lambda each: -x if (x := getattr(each[0], by)) == x else math.inf)


class CutSetModes:
    def __init__(
        self,
        sets: _kernel.CutSets,
        elements: Mapping[str, SteadyComponent],
        demand: Demand,
        delay: float,
    ) -> None:
        self._sets, self._elements, self._demand, self._delay = sets, elements, demand, delay
        self._weights = [e.failed * e.outlasting(delay) for e in elements.values()]
        self._rates = [e.frequency * e.outlasting(delay) for e in elements.values()]
        self._sums = _kernel.WeightedSets(sets, self._weights, self._rates)
        outage = sets.total([e.failed for e in elements.values()])
        self.total = self._mode("", outage, *self._sums.sums())

    def _mode(self, name: str, outage: float, weight: float, rate: float) -> CriticalMode:
        demand = self._demand
        factor = demand.share * math.exp(-self._delay / demand.lasts)
        frequency = factor * (rate + weight / demand.lasts)
        return CriticalMode(name, outage, outage * demand.share, factor * weight, frequency)

    def count(self) -> int:
        return sum(self._family().by_order().values())

    def _family(self) -> CutSetFamily:
        return CutSetFamily(self._sets, list(self._elements), self._weights)

    def leading(self, count: int, by: Ranking) -> list[tuple[CriticalMode, Sequence[str]]]:
        """Each with its events."""
        names, elements = list(self._elements), list(self._elements.values())
        numbers = {name: i for i, name in enumerate(names)}
        sets = [[numbers[name] for name in each.events] for each in self._family().leading(count)]
        if by == "frequency":  # a mode also begins with a demand, so the likeliest may be commonest
            sets += most_frequent(self._sets, self._weights, self._rates, count)
        elif by == "duration":
            sets = self._sets.cheapest([min(each.repair_rate, 1e100) for each in elements], count)
        found: dict[CriticalMode, Sequence[str]] = {}
        for own in sets:
            events = sorted(names[i] for i in own)
            own = [numbers[name] for name in events]
            outage = math.prod((elements[i].failed for i in own), start=1.0)
            weight = math.prod(sorted(self._weights[i] for i in own), start=1.0)
            rate = set_frequency(own, self._weights, self._rates)
            found[self._mode(", ".join(events) or NO_FAILURE, outage, weight, rate)] = events
        return ranked([*found.items()], by)[:count] if by != "criticality" else [*found.items()]

    def by_equipment(self, *, by_frequency: bool = False) -> dict[str, float]:
        """The summed criticality, or frequency, of the modes that hold each."""
        parts = np.array(self._sums.parts())
        if not by_frequency:
            return {
                n: self._mode("", 0, p, 0).criticality
                for n, p in zip(self._elements, parts.tolist(), strict=True)
            }
        # The rate is the slope of the weight when each event's grows by its own rate.
        weight, rate = self._sums.sums()
        step = 1e-6 * min(weight / rate if weight and rate else 1, 1 / max([*self._rates, 1e-9]))
        grown = [w + step * r for w, r in zip(self._weights, self._rates, strict=True)]
        rates = (
            np.array(_kernel.WeightedSets(self._sets, grown, self._rates).parts()) - parts
        ) / step
        each = zip(self._elements, parts.tolist(), np.maximum(rates, 0).tolist(), strict=True)
        return {
            name: float(f"{self._mode('', 0, part, own).frequency:.5g}") for name, part, own in each
        }

    def ahead(self, times: Floats, failed: Sequence[str], in_demand: bool | None) -> Floats:
        weights = np.empty((len(times), len(self._elements)))
        for i, (name, element) in enumerate(self._elements.items()):
            weights[:, i] = element.throughout(times, name in failed, self._delay)
        sums = np.empty(len(times))
        self._sets.totals(weights, sums)
        return np.asarray(
            np.minimum(sums, 1) * self._demand.throughout(times, in_demand, self._delay)
        )


class ModesByHour:
    """Those of several spells of the day, each under a name, with failure logic of its own."""

    def __init__(self, spells: Mapping[str, CutSetModes]) -> None:
        self._spells, self.total = spells, summed("", [each.total for each in spells.values()])

    def count(self) -> int:
        return sum(each.count() for each in self._spells.values())

    def leading(self, count: int, by: Ranking) -> list[tuple[CriticalMode, Sequence[str]]]:
        found = [
            (mode._replace(name=f"{mode.name} ({spell})"), events)
            for spell, own in self._spells.items()
            for mode, events in own.leading(count, by)
        ]
        return ranked(found, by)[:count]

    def by_equipment(self, *, by_frequency: bool = False) -> dict[str, float]:
        total = defaultdict[str, float](float)
        for each in self._spells.values():
            for name, value in each.by_equipment(by_frequency=by_frequency).items():
                total[name] += value
        return dict(total)
