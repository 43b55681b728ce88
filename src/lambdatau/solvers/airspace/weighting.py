"""Joins the outcomes of cases, each by the share of all time that it stands for."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.results.measure import Measure, derived
from lambdatau.solvers.airspace.outcomes import Outcomes


class Weighted(NamedTuple):
    name: str
    share: Measure  # of all time
    outcomes: Outcomes

    def rate(self, factors: Mapping[str, float]) -> Measure:
        """Its part, per hour, in a sum of outcomes that each have a factor."""
        parts = [scaled(self.outcomes.per_hour(key), each) for key, each in factors.items() if each]
        return derived(lambda share, rate: share * rate, self.share, total(parts))


def scaled(measure: Measure, factor: float) -> Measure:
    return derived(lambda value: value * factor, measure)


def total(parts: Sequence[Measure]) -> Measure:
    """The intervals' ends are added, which holds however the parts are correlated."""
    whole = Measure(0.0)
    for part in parts:
        whole = derived(lambda a, b: math.fsum((a, b)), whole, part)
    return whole
