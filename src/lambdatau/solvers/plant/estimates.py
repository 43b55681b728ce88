"""Estimates from independent histories, with their 95 % intervals."""

import math
from collections.abc import Callable

import numpy as np
import scipy  # which imports scipy.special only when that is used

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.results.measure import Measure, derived
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.binomial import clopper_pearson
from lambdatau.solvers.plant.histories import Histories, events_an_hour

_TAIL, _FEW = 0.025, 100
_FIRST_BATCH, _MOST_CELLS, _MOST_HISTORIES, _MOST_STEPS_IN_ONE = 200, 2e7, 400_000, 2e7


def _student(count: int) -> float:
    return float(scipy.special.stdtrit(max(count - 1, 1), 1 - _TAIL))


def _note(count: int) -> str:
    return f"{count:,} histories"


def mean_of(values: Floats, one: float = 0.0) -> Measure:
    """Of totals that are never negative. `one` is what a single event adds, if that is known.

    The interval is that of a gamma distribution. Where few histories have any, its upper end allows
    for one more, as Fay and Feuer's does.
    """
    count, mean, seen = len(values), float(values.mean()), int(np.count_nonzero(values))
    if not seen and not one:
        return Measure(
            0.0, "sampled", f"never seen in {_note(count)}, which sets no limit", _runs=values
        )
    variance = float(values.var(ddof=1)) / count * (_student(count) / _student(10**9)) ** 2
    more = max(float(values.max()), one) / count if seen < min(_FEW, count) else 0.0

    def quantile(centre: float, spread: float, share: float) -> float:
        if spread <= (1e-12 * centre) ** 2:
            return centre * (1 + math.copysign(1e-9, share - 0.5))
        return float(scipy.special.gammaincinv(centre**2 / spread, share)) * spread / centre

    ends = quantile(mean, variance, _TAIL), quantile(mean + more, variance + more**2, 1 - _TAIL)
    return Measure(mean, "sampled", _note(count), ends, _runs=values)


def share_of(happened: Floats) -> Measure:
    """Of histories that have something or not, with Clopper and Pearson's interval."""
    count, seen = len(happened), int(happened.sum())
    low, high = clopper_pearson(seen, count, _TAIL)
    return Measure(seen / count, "sampled", _note(count), (low, high), _runs=happened)


def ratio_of(above: Floats, below: Floats) -> Measure:
    if not below.any():
        return Measure(math.nan, "sampled", f"never seen in {_note(len(below))}")
    if min(np.count_nonzero(above), np.count_nonzero(below)) < min(_FEW, len(below)):
        return derived(lambda a, b: a / b if b else math.inf, mean_of(above), mean_of(below))
    value = float(above.sum() / below.sum())
    runs = value + (above - value * below) / below.mean()  # each history's part in the ratio
    half = _student(len(runs)) * float(runs.std(ddof=1)) / math.sqrt(len(runs)) + 1e-9 * value
    return Measure(
        value, "sampled", _note(len(runs)), (max(value - half, 0), value + half), _runs=runs
    )


def shifted(measure: Measure, constant: float, factor: float = 1.0) -> Measure:
    """The constant plus the factor times the measure, with what stands beside it."""
    runs = None if measure._runs is None else constant + factor * measure._runs
    beside = measure.simulated and shifted(measure.simulated, constant, factor)
    found = derived(lambda each: max(constant + factor * each, 0), measure)
    return found._with(_runs=runs, simulated=beside)


def complement(share: Measure) -> Measure:
    return shifted(share, 1, -1)


def quantile_of(years: Floats, share: float) -> Measure:
    """Of histories x years. The years of one history need not be independent."""
    value, count = float(np.quantile(years, share)), len(years)
    spread = max(
        float((years <= value).mean(axis=1).std(ddof=1)),
        math.sqrt(share * (1 - share) / years.shape[1]),
    )
    half = _student(count) * spread / math.sqrt(count)
    low, high = np.quantile(years, [max(share - half, 0), min(share + half, 1)]).tolist()
    return Measure(value, "sampled", f"{years.size:,} years", (low, high))


def half_width(measure: Measure) -> float:
    """As a share of the value."""
    low, high = measure.interval
    return (high - low) / 2 / measure.value if measure.value > 0 else math.inf


def run_until_precise(
    histories: Histories,
    width: Callable[[], float],
    goal: float,
    most_steps: float,
    cache: DiagramCache,
) -> bool:
    """Whether `width` has come down to the goal. Work is counted, not timed, so a seed repeats."""
    window = histories.window
    expected = events_an_hour(histories.plant) * (window.hours + 2 * window.warm_up)
    if expected > _MOST_STEPS_IN_ONE and not window.until_failure:
        raise LimitError(
            f"One simulated history of {window.hours:g} h would have about {expected:,.0f} events. "
            "Shorten the mission time, or simulate a part of the plant."
        )
    count = min(
        _FIRST_BATCH,
        max(int(most_steps / 4 / min(expected + 1, window.most_steps, _MOST_STEPS_IN_ONE)), 20),
    )
    count = max(count, len(histories.rows))
    while True:
        histories.extend(count, cache.executor, cache.resources)
        # Setting up a history takes about a step for each unit.
        steps = float(histories.column("steps").mean()) + len(histories.plant.equipment_of) + 10
        most = int(min(most_steps / steps, _MOST_CELLS / histories.rows.shape[1], _MOST_HISTORIES))
        if (found := width()) <= goal or count >= most:
            return found <= goal
        count = min(math.ceil(count * min(max(1.1 * (found / goal) ** 2, 1.3), 10)), most)


def output_measures(histories: Histories, name: str, *, mission: bool) -> dict[str, Measure]:
    """Those of a gate, over a mission or in the long run."""
    hours = histories.window.hours
    down, outages = (histories.column(key, name) / hours for key in ("down_time", "outages"))
    found = {
        "unavailability": (mean := mean_of(down)),
        "frequency": mean_of(outages, 1 / hours),
        "mut": ratio_of(1 - down, outages),
        "mdt": ratio_of(down, outages),
    }
    if mean.bounds and mean.bounds[1] > 1:
        found["unavailability"] = mean = mean._with(bounds=(mean.bounds[0], 1.0))
    if mission:
        found["mean_unavailability"] = mean
        found["unavailability"] = share_of(histories.column("down_at_end", name))
        found["unreliability"] = share_of(
            np.isfinite(histories.column("first_failure", name)).astype(float)
        )
        found["expected_failures"] = mean_of(outages * hours, 1)
    return found | {"availability": complement(found["unavailability"])}
