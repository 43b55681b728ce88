"""Percentiles of the length of an outage, in the long run."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cache

from lambdatau.results.measure import Measure, bounded, rough

USUAL = 50, 90, 95, 99  # these can be asked for without being listed


def measure_names(percentiles: Iterable[int]) -> list[str]:
    return [f"downtime_p{each}" for each in sorted({*percentiles})]


def percentile_in(measure: str) -> int | None:
    return int(found[1]) if (found := re.fullmatch(r"downtime_p(\d+)", measure)) else None


def percentile(
    frequency_beyond: Callable[[float], Measure], per_cent: float, mean: float
) -> Measure:
    """From how often an outage lasts longer than a time. `mean` is roughly the mean length."""
    from scipy.optimize import brentq

    beyond, share = cache(frequency_beyond), 1 - per_cent / 100
    every = beyond(0.0)
    if not every.value or not mean < math.inf:
        return Measure(math.nan, every.method, every.note)
    if not mean:
        return Measure(0.0, every.method, every.note)
    if not (total := every._truth) or not beyond(mean)._truth:
        return rough(-mean * math.log(share), "outages are taken to have exponential lengths")

    def time(end: int) -> float:
        """By the lower or the upper end of the bounds. By Markov's inequality, none is longer."""

        def excess(hours: float) -> float:
            ends = beyond(hours)._truth
            return ends[end] / (total[1 - end] or 1e-300) - share if ends else 0.0

        low, high = mean * 1e-9, mean / share * (1 + 1e-6)
        if excess(high) >= 0:
            return high if every.method == "exact" else math.inf if end else high
        return float(brentq(excess, low, high, rtol=1e-10)) if excess(low) > 0 else 0.0

    found = bounded(time(0), time(1), beyond(mean).note or every.note)
    return found._with(_digits=7)
