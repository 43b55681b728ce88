"""The instants of tests, renewals and chances, at which things change all at once."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.model.components import SAME_INSTANT, Clock

MOST_INSTANTS = 1_000_000
_MOST_IN_A_PERIOD = 30_000


def instants(clocks: Sequence[Clock], end: float) -> Floats:
    """Every tick up to and including `end`, in order."""
    counts = [clock.ticks_before(np.array(end * (1 + 2 * SAME_INSTANT))) for clock in clocks]
    if sum(counts) > MOST_INSTANTS:
        raise LimitError(
            f"There are more than {MOST_INSTANTS:,} tests, renewals and chances in {end:g} h. "
            "Write the most frequent as a failure rate and a mean down time."
        )
    ticks = [c.first + c.period * np.arange(int(n)) for c, n in zip(clocks, counts, strict=True)]
    times = np.minimum(np.sort(np.concatenate([np.empty(0), *ticks])), end)
    return np.asarray(times[np.diff(times, prepend=-1) > times * SAME_INSTANT])


def common_period(clocks: Sequence[Clock]) -> tuple[float, bool]:
    """The time after which all repeats, and True; or a long stretch of it, and False."""
    periods = [Fraction(clock.period).limit_denominator(10**6) for clock in clocks]
    longest = _MOST_IN_A_PERIOD / sum(1 / clock.period for clock in clocks)
    if all(math.isclose(p, c.period, rel_tol=2e-15) for p, c in zip(periods, clocks, strict=True)):
        above = math.lcm(*(period.numerator for period in periods))
        common = Fraction(above, math.gcd(*(period.denominator for period in periods)))
        if common <= longest or common in periods:
            return float(common), True
    slowest = max(clock.period for clock in clocks)
    return slowest * math.ceil(longest / slowest), len({clock.period for clock in clocks}) == 1


def settled(clock: Clock) -> Clock:
    """The clock as it runs long after the start, with its first tick within one period."""
    phase = clock.first % clock.period
    return Clock(phase if phase > clock.first * SAME_INSTANT else clock.period, clock.period)
