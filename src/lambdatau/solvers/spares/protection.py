"""A part's protection: the Poisson chance that its spares cover its failures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # which imports scipy.special only when that is used

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats, Integers

_MOST_STEPS = 20_000_000


class Part(NamedTuple):
    name: str
    daily_demand: float  # expected failures of all those installed
    critical: bool = False
    unit_cost: float | None = None
    lead_time: float | None = None  # in days; if given, it is stocked for this long


def demands(parts: Sequence[Part], days: float | None) -> Floats:
    """The failures expected in each part's lead time, or else in so many days."""
    periods = [days if part.lead_time is None else part.lead_time for part in parts]
    means = np.array([part.daily_demand for part in parts], dtype=float) * np.array(periods)
    if means.max(initial=0) > 1e9:
        raise LimitError(
            "A part is expected to fail over 1e9 times. Check its rate and the period."
        )
    return np.asarray(means)


def log_protection(means: Floats, spares: Integers) -> Floats:
    """As a logarithm, which keeps the digits near 1 and does not underflow near 0."""
    result = np.empty(len(means))
    high = spares >= means
    result[high] = np.log1p(-scipy.special.pdtrc(spares[high], means[high]))
    result[~high] = np.log(np.maximum(scipy.special.pdtr(spares[~high], means[~high]), 1e-300))
    far = result < -600
    mean, count = means[far], spares[far].astype(float)
    total, term, left = np.ones(len(mean)), np.ones(len(mean)), count.copy()
    while (term > 1e-17).any():  # the terms below the last, relative to it
        term *= np.maximum(left, 0) / mean
        total += term
        left -= 1
    result[far] = (
        scipy.special.xlogy(count, mean) - mean - scipy.special.gammaln(count + 1) + np.log(total)
    )
    return result


def least_spares(means: Floats, log_level: float) -> Integers:
    """For each part, the fewest that give it this protection."""
    low = np.zeros(len(means), dtype=np.int64)
    high = np.ceil(means + 12 * np.sqrt(means) + 40).astype(np.int64)
    while (low < high).any():
        middle = (low + high) // 2
        enough = log_protection(means, middle) >= log_level
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return np.asarray(high)


class Steps(NamedTuple):
    """Every further spare from one list up to another, part by part."""

    part: Integers
    before: Floats  # the part's log protection without this spare
    gain: Floats


def steps_between(means: Floats, first: Integers, last: Integers) -> Steps:
    counts = np.maximum(last - first, 0)
    if counts.sum() > _MOST_STEPS:
        raise LimitError(f"Over {_MOST_STEPS:,} spares are in question. Treat bulk items apart.")
    part = np.repeat(np.arange(len(means)), counts + 1)
    spares = first[part] + np.arange(len(part)) - (np.cumsum(counts + 1) - counts - 1)[part]
    levels = log_protection(means[part], spares)
    inner = np.flatnonzero(part[1:] == part[:-1])
    return Steps(part[inner], levels[inner], np.diff(levels)[inner])
