"""A number, with how it was obtained."""

import math
from collections.abc import Callable, Iterable
from itertools import product
from typing import Any, Literal, TypeAlias

from lambdatau.model.record import Record

Method: TypeAlias = Literal["exact", "bounded", "sampled", "approximate"]
METHODS: tuple[Method, ...] = "exact", "bounded", "sampled", "approximate"  # the weakest last
_FEWEST_PAIRS = 30
_LEAST_INTEGRATED = 1e-22  # the solver may be wrong by 1e-30 at each step


class Measure(Record):
    """A figure, with how it was obtained. Times are in hours, and rates per hour.

    Attributes:
        value: NaN where the measure has no meaning, as the mean length of no outages.
        method: "exact", "bounded", "sampled" or "approximate".
        note: what it is for, or why it is not exact.
        bounds: where the true value lies, if that is known; for a sample, at `confidence`.
        interval: the bounds, or else the value twice.
        exact: the true figure, beside a handbook's.
        simulated: the estimate by Monte Carlo, if that was asked for.
    """

    value: float
    method: Method = "exact"
    note: str = ""
    bounds: tuple[float, float] | None = None
    exact: "Measure | None" = None
    simulated: "Measure | None" = None
    confidence: float = 0.95
    _digits: int = 9  # that are sure, and so may be shown
    _runs: Any = None  # of a sample: each history's own figure, for a paired comparison

    @property
    def interval(self) -> tuple[float, float]:
        return self.bounds or (self.value, self.value)

    @property
    def _digits_shown(self) -> int:
        """A sample has three, or as many more as its interval can tell apart."""
        if self.method != "sampled":
            return self._digits
        low, high = self.interval
        narrow = self.value / (high - low) if 0 < high - low < self.value < math.inf else 1
        return min(max(math.ceil(math.log10(narrow) + 0.7), 3), 7)

    @property
    def _truth(self) -> tuple[float, float] | None:
        """Where the true value lies. If that is unknown, it decides no requirement."""
        if self.exact:
            return self.exact._truth
        return self.bounds if self.method in ("sampled", "approximate") else self.interval


def bounded(low: float, high: float, note: str) -> Measure:
    """Of a chance of failure, whose upper end is the safe one to quote."""
    if low >= high * (1 - 1e-10):
        return Measure(high)
    return Measure(high, "bounded", note, (low, high))


def rough(value: float, note: str) -> Measure:
    """An approximation that can be far out."""
    return Measure(value, "approximate", note)


def integrated(measure: Measure) -> Measure:
    """Of one that comes from solving differential equations, step by step."""
    if 0 < measure.value < _LEAST_INTEGRATED and measure.method == "exact":
        return bounded(0, _LEAST_INTEGRATED, "too small for the solver of differential equations")
    return measure._with(_digits=7)


def weakest(measures: Iterable[Measure]) -> Method:
    return METHODS[max((METHODS.index(each.method) for each in measures), default=0)]


def standing(method: Method) -> str:
    return "All figures are exact." if method == "exact" else f"Some figures are {method}."


def derived(function: Callable[..., float], *parts: Measure, note: str = "") -> Measure:
    """A function that only rises or only falls with each part. It is as weak as its weakest."""
    method = weakest(parts)
    notes = dict.fromkeys(
        text for each in (note, *(part.note for part in parts)) for text in each.split("; ") if text
    )
    bounds = None
    if method != "exact":
        corners = [function(*ends) for ends in product(*({*part.interval} for part in parts))]
        unknown = any(p.method in ("sampled", "approximate") and not p.bounds for p in parts)
        bounds = None if unknown or any(map(math.isnan, corners)) else (min(corners), max(corners))
    return Measure(
        function(*(part.value for part in parts)),
        method,
        "; ".join(notes),
        bounds,
        confidence=min((p.confidence for p in parts if p.method == "sampled"), default=0.95),
        _digits=min(part._digits for part in parts),
    )


def paired_difference(first: Measure, second: Measure) -> tuple[float, float] | None:
    """The 95 % interval of the first less the second, if their histories share random numbers."""
    if first._runs is None or second._runs is None:
        return None
    count = min(len(first._runs), len(second._runs))
    gaps = first._runs[:count] - second._runs[:count]
    if (gaps != 0).sum() < _FEWEST_PAIRS:
        return None
    # Either may have further histories, which its own value includes.
    rest = sum(float(m._runs.var(ddof=1)) * (1 / count - 1 / len(m._runs)) for m in (first, second))
    half = 2.05 * math.sqrt(float(gaps.var(ddof=1)) / count + rest)  # Student's t for so few
    return first.value - second.value - half, first.value - second.value + half


def difference_shown(first: Measure, second: Measure) -> Literal["lower", "higher", "not shown"]:
    """The first is lower or higher only if the interval of their difference leaves out 0."""
    if ends := paired_difference(first, second):
        return "lower" if ends[1] < 0 else "higher" if ends[0] > 0 else "not shown"
    if not first._truth or not second._truth:
        return "not shown"
    if first._truth[1] < second._truth[0]:
        return "lower"
    return "higher" if first._truth[0] > second._truth[1] else "not shown"


def ratio(above: float, below: float) -> float:
    if below == 0:
        return math.inf if above > 0 else math.nan
    return above / below


def either(first: float, second: float) -> float:
    """The chance of one or both of two independent events."""
    return first + second * (1 - first)
