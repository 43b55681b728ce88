"""What the runs of a case counted, from the simulation or a user's table, as measures."""

import math
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lambdatau.results.measure import Measure
from lambdatau.solvers.airspace.estimates import (
    event_rate,
    ratio_of_sums,
    scaled,
    share_of_runs,
    total,
    weighted_rate,
)
from lambdatau.solvers.airspace.guidance import Chances

EVENTS = (
    "violations",
    "height_violations",
    "missed_approaches",
    "refused_handoffs",
    "diversions",
    "obstacle_violations",
    "ground_contacts",
)
OTHER_MISSES = "missed approaches that no error of the guidance caused"
# Each delay is summed, in hours.
COUNTED = (
    *EVENTS,
    OTHER_MISSES,
    "landings",
    "delay",
    "departures",
    "departure_delay",
    "calls",
    "stepped_on",
)
INTEGRATED = "from each approach's chance of it"
IMPOSSIBLE = "the errors of its guidance cannot cause it"
_MANY, _CLOSEST = 50, 20


class Encounter(NamedTuple):
    miss: float  # the closest approach, in feet
    weight: float


class ByDistance(NamedTuple):
    """Chances at some closest approaches, in rising feet. Past the last, the chance is 0."""

    feet: tuple[float, ...]
    chances: tuple[float, ...]

    def at(self, miss: float) -> float:
        """Between two chances it changes by an even factor; to or from 0, by even steps."""
        if miss > self.feet[-1]:
            return 0.0
        after = max(int(np.searchsorted(self.feet, miss)), 0)
        if not after:
            return self.chances[0]
        (near, far), (first, second) = (
            self.feet[after - 1 : after + 1],
            self.chances[after - 1 : after + 1],
        )
        share = (miss - near) / (far - near)
        return float(
            first * (second / first) ** share
            if first and second
            else first + (second - first) * share
        )


NEAR_COLLISION = ByDistance((500.0,), (1.0,))


class Outcomes(NamedTuple):
    """Each run has its `hours` and `landings`, and any of EVENTS and its summed `delay`.

    A simulated one also counts the approaches on each aid, whose `chances` are known. One aircraft
    at most flies each of the aids that are there `once`. `encounters` are by run, with the hours
    that they stand for.
    """

    runs: Sequence[Mapping[str, float]]
    confidence: float
    chances: Mapping[str, Chances] | None = None
    once: Collection[str] = ()
    encounters: Sequence[tuple[Sequence[Encounter], float]] = ()

    @property
    def window(self) -> float:
        """The hours of one run. A row of a table may hold several."""
        return sum(self.column("hours")) / sum(run.get("runs", 1) for run in self.runs)

    def _terms(self, name: str) -> Mapping[str, float]:
        """The counts that an outcome is expected from, each with its factor."""
        if self.chances is None or name not in Chances._fields:
            return {name: 1.0}
        terms = {key: getattr(each, name) for key, each in self.chances.items()}
        return {k: v for k, v in terms.items() if v} | (
            {OTHER_MISSES: 1.0} if name == "missed_approaches" else {}
        )

    def column(self, name: str) -> list[float]:
        if name == "approaches":
            ends = "landings", "missed_approaches", "ground_contacts"
            return [sum(run.get(key, 0) for key in ends) for run in self.runs]
        terms = self._terms(name).items()
        return [math.fsum(run[key] * factor for key, factor in terms) for run in self.runs]

    def per_hour(self, name: str | ByDistance) -> Measure:
        if isinstance(name, ByDistance):
            return self._by_distance(name)
        hours, terms = self.column("hours"), self._terms(name)
        if name not in terms:
            parts = [scaled(self._count(key, hours), factor) for key, factor in terms.items()]
            found = total([Measure(0.0, "sampled", "", (0, 0), confidence=self.confidence), *parts])
            note = INTEGRATED if terms else IMPOSSIBLE
            return found._with(note=note) if found.value or not terms else found
        amounts = self.column(name)
        # Landings are spaced out, and so vary less than Poisson's; but a few are only a count.
        counted = name in EVENTS or (
            "delay" not in name and (sum(amounts) < _MANY or not amounts[1:])
        )
        return (event_rate if counted else ratio_of_sums)(amounts, hours, self.confidence)

    def _count(self, key: str, hours: Sequence[float]) -> Measure:
        counts = self.column(key)
        if key in self.once and max(counts) <= 1:
            return scaled(share_of_runs(counts, self.confidence), 1 / self.window)
        return event_rate(counts, hours, self.confidence)

    def _by_distance(self, chance: ByDistance) -> Measure:
        parts = [[each.weight * chance.at(each.miss) for each in own] for own, _ in self.encounters]
        # A still closer encounter would have been drawn much as the closest were.
        closest = sorted(each for own, _ in self.encounters for each in own)[:_CLOSEST]
        weight = fmean(each.weight for each in closest) if closest else 1
        unseen = max(chance.chances) * weight
        return weighted_rate(
            parts, [hours for _, hours in self.encounters], unseen, self.confidence
        )

    def measure(self, name: str) -> Measure:
        if name in ("delay", "departure_delay"):
            flights = self.column("landings" if name == "delay" else "departures")
            return ratio_of_sums(self.column(name), flights, self.confidence)
        if name == "near_collisions":
            return self.per_hour(NEAR_COLLISION)
        return self.per_hour("landings" if name == "throughput" else name)
