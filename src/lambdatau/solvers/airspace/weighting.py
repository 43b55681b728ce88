"""Joins the outcomes of cases, each by the share of all time that it stands for."""

from collections.abc import Mapping
from typing import NamedTuple

from lambdatau.results.measure import Measure, derived
from lambdatau.solvers.airspace.estimates import scaled, total
from lambdatau.solvers.airspace.outcomes import ByDistance, Outcomes


class Weighted(NamedTuple):
    name: str
    share: Measure  # of all time
    outcomes: Outcomes

    def rate(self, factors: Mapping[str | ByDistance, float]) -> Measure:
        """Its part, per hour, in a sum of outcomes that each have a factor."""
        parts = [scaled(self.outcomes.per_hour(key), each) for key, each in factors.items() if each]
        return derived(lambda share, rate: share * rate, self.share, total(parts))
