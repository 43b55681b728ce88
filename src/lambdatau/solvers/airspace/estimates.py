"""Rates and their confidence intervals, from independent replications."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

import scipy  # which imports scipy.special only when that is used

from lambdatau.results.measure import Measure, derived
from lambdatau.solvers.binomial import clopper_pearson

NONE_SEEN = "none was seen, which gives only an upper limit"


def _student(count: int, confidence: float) -> float:
    return float(scipy.special.stdtrit(count - 1, (1 + confidence) / 2))


def event_rate(counts: Sequence[float], hours: Sequence[float], confidence: float) -> Measure:
    """Poisson's exact interval, widened as far as events come in clusters."""
    total, time, tail = math.fsum(counts), math.fsum(hours), (1 - confidence) / 2
    cluster = 1.0
    if total and counts[1:]:
        expected = [total * each / time for each in hours]
        pearson = math.fsum((n - e) ** 2 / e for n, e in zip(counts, expected, strict=True))
        # The clustering is itself estimated, so Student's t stands in for the normal quantile.
        widening = (_student(len(counts), confidence) / _student(10**9, confidence)) ** 2
        cluster = max(min(pearson / (len(counts) - 1) * widening, total), 1)
    low = float(scipy.special.gammaincinv(total / cluster, tail)) if total else 0.0
    high = float(scipy.special.gammaincinv(total / cluster + 1, 1 - tail))
    ends = low * cluster / time, high * cluster / time
    return Measure(total / time, "sampled", "" if total else NONE_SEEN, ends, confidence=confidence)


def share_of_runs(counts: Sequence[float], confidence: float) -> Measure:
    """Of an event that a run has once or not at all, with Clopper and Pearson's exact interval."""
    seen, runs, tail = round(sum(counts)), len(counts), (1 - confidence) / 2
    low, high = clopper_pearson(seen, runs, tail)
    return Measure(
        seen / runs, "sampled", "" if seen else NONE_SEEN, (low, high), confidence=confidence
    )


def weighted_rate(
    parts: Sequence[Sequence[float]], hours: Sequence[float], unseen: float, confidence: float
) -> Measure:
    """Of events with weights, listed by run, with the gamma interval of Fay and Feuer.

    Its upper end allows for one more event: as heavy as any that was seen, or as `unseen`.
    """
    sums, time, tail = [*map(math.fsum, parts)], math.fsum(hours), (1 - confidence) / 2
    if not time:
        return Measure(
            math.nan, "sampled", "no approach was flown before the injection", confidence=confidence
        )
    whole, heaviest = math.fsum(sums), max(unseen, *(each for own in parts for each in own), 1e-300)
    widening = (_student(len(sums), confidence) / _student(10**9, confidence)) ** 2
    between = math.fsum((s - whole * h / time) ** 2 for s, h in zip(sums, hours, strict=True))
    variance = max(
        math.fsum(each**2 for own in parts for each in own),
        between * len(sums) / (len(sums) - 1) * widening,
    )

    def quantile(mean: float, spread: float, share: float) -> float:
        return (
            float(scipy.special.gammaincinv(mean**2 / spread, share)) * spread / mean
            if spread
            else 0.0
        )

    ends = (
        quantile(whole, variance, tail) / time,
        quantile(whole + heaviest, variance + heaviest**2, 1 - tail) / time,
    )
    return Measure(whole / time, "sampled", "" if whole else NONE_SEEN, ends, confidence=confidence)


def ratio_of_sums(above: Sequence[float], below: Sequence[float], confidence: float) -> Measure:
    """With Student's interval for a ratio of means; none unless two runs have something below."""
    if not (mean := fmean(below)):
        return Measure(math.nan, "sampled", "nothing landed", confidence=confidence)
    value, count = fmean(above) / mean, len(above)
    if (telling := sum(map(bool, below))) < 2:
        return Measure(value, "sampled", "too few runs for an interval", confidence=confidence)
    spread = stdev([a - value * b for a, b in zip(above, below, strict=True)])
    half = _student(telling, confidence) * spread / math.sqrt(count) / mean
    ends = max(value - half, 0 if min(above) >= 0 else -math.inf), value + half
    return Measure(value, "sampled", "", ends, confidence=confidence)


def precision(measure: Measure) -> float:
    """Half the interval, as a share of the value."""
    low, high = measure.bounds or (0, math.inf)
    return (high - low) / 2 / measure.value if measure.value > 0 else math.inf if high else 0.0


def difference(first: Sequence[float], second: Sequence[float], confidence: float) -> Measure:
    """The mean of paired differences, which common random numbers make precise."""
    gaps = [a - b for a, b in zip(first, second, strict=False)]
    mean = fmean(gaps)
    half = _student(len(gaps), confidence) * stdev(gaps) / math.sqrt(len(gaps))
    ends = (mean - half, mean + half) if half else None  # all alike: that shows no spread at all
    return Measure(mean, "sampled", "", ends, confidence=confidence)


def scaled(measure: Measure, factor: float) -> Measure:
    return derived(lambda value: value * factor, measure)


def total(parts: Sequence[Measure]) -> Measure:
    """The intervals' ends are added, which holds however the parts are correlated."""
    whole = Measure(0.0)
    for part in parts:
        whole = derived(lambda a, b: math.fsum((a, b)), whole, part)
    return whole
