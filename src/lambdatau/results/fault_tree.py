"""What the analysis of a fault tree finds."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import LimitError, Problem
from lambdatau.model.record import Record
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, Method
from lambdatau.results.spread import Spread

NO_FAILURE = "(no further failure)"  # the empty cut set, in words


class CutSet(Result):
    """A minimal cut set: failures that together cause the top event, and of which none is spare.

    Attributes:
        events: their names, in alphabetical order.
        probability: the product of their probabilities.
        running_total: the plain sum of this and the probabilities listed before it.
    """

    events: tuple[str, ...]
    probability: float
    running_total: float


class CutSequence(CutSet):
    """A minimal cut set of a dynamic tree, with the orders in which it fails the top.

    Attributes:
        events: their names, in alphabetical order.
        probability: that the top fails in time if no other event can fail.
        running_total: the plain sum of this and the probabilities listed before it.
        sequences: each order that does so, of those events whose order could matter. It is empty
            if every order does, and None if the orders were not worked out.
        method: of its probability, which if bounded is the upper bound.
    """

    sequences: tuple[tuple[str, ...], ...] | None
    method: Method = "exact"


class DependentGroup(Result):
    """The `events` that were solved together, the `states` of their chain, and the `method`."""

    events: tuple[str, ...]
    states: int | None
    method: Method


class CutSets(Result):
    """The minimal cut sets within the limits. Iterating lists all, unranked, in constant memory.

    Attributes:
        count: how many there are, as `len` also says; None if only the leading ones were found.
        by_order: the count for each number of events.
        leading: the most probable, as many as were asked for.
        single_points: the events that alone are a cut set, whatever the limits.
        count_without_limits, max_order, cutoff: the full count, and the limits that were given.
    """

    count: int | None
    by_order: Mapping[int, int]
    leading: tuple[CutSet, ...]
    single_points: tuple[str, ...]
    count_without_limits: int | None
    max_order: int | None
    cutoff: float | None
    _list: Callable[[], Iterator[CutSet]]

    def __iter__(self) -> Iterator[CutSet]:
        return self._list()

    def __len__(self) -> int:
        return len(self.leading) if self.count is None else self.count

    def __bool__(self) -> bool:
        return True  # they were worked out, even if there are none

    def __getstate__(self) -> dict[str, object]:
        """The diagram is not pickled, so a copy has the counts and the leading sets alone."""
        return vars(self) | {"_list": _not_kept}


def _not_kept() -> Iterator[CutSet]:
    raise LimitError("A pickled result has only the leading cut sets. Run the tree again.")


class Approximations(Result):
    """What other tools report, from the cut sets within the limits."""

    rare_event: float
    min_cut_upper_bound: float


class Importance(Result):
    """How much one event matters. With P the top's probability and q the event's:

    Attributes:
        birnbaum: P(top | failed) - P(top | working).
        criticality: birnbaum * q / P.
        fussell_vesely: the chance that a cut set with this event has failed, over P. It is the
            upper of `fussell_vesely_bounds`, if those differ.
        diagnostic: P(failed | top).
        raw, rrw: risk achievement worth, P(top | failed) / P, and risk reduction worth,
            P / P(top | working).

    Each ratio is None if P is 0.
    """

    event: str
    probability: float
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None
    fussell_vesely_bounds: tuple[float, float] | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None

    @property
    def exact(self) -> bool:
        """False if Fussell-Vesely is only bounded. The other measures are always exact."""
        bounds = self.fussell_vesely_bounds
        return bounds is None or bounds[0] == bounds[1]

    def _json_fields(self) -> dict[str, object]:
        return super()._json_fields() | {"exact": self.exact}


class Bounds(NamedTuple):
    low: float
    high: float
    low_sampled: bool  # or else guaranteed
    high_sampled: bool
    guaranteed: tuple[float, float]

    @staticmethod
    def summed(parts: Sequence[tuple[float, "Bounds"]]) -> "Bounds":
        low, high, least, most = (
            math.fsum(weight * (*each[:2], *each.guaranteed)[i] for weight, each in parts)
            for i in range(4)
        )
        return Bounds(low, high, low != least, high != most, (least, most))

    def given(self, other: "Bounds") -> "Bounds":
        if not other.high:
            return Bounds(math.nan, math.nan, False, False, (math.nan, math.nan))
        low, least = self.low / other.high, self.guaranteed[0] / other.guaranteed[1]
        high, most = (
            above / below if below else 1.0
            for above, below in ((self.high, other.low), (self.guaranteed[1], other.guaranteed[0]))
        )
        return Bounds(low, high, low != least, high != most, (least, most))


class TopEvent(Record):
    """The result for one gate, sequence or consequence. What was not asked for is None.

    Attributes:
        name, label: as in the model.
        probability: its value; the upper end, if it is only bounded.
        complement: 1 - probability, to full precision of its own.
        method: "exact", "bounded", "sampled" or "approximate". `exact` is true for the first.
        bounds, bound_kinds: where it lies, and whether each end is guaranteed or statistical.
        guaranteed_bounds: the ends that need no sampling.
        coherent: false if the logic has a negation that matters.
        cut_sets, approximations, importance, uncertainty: the details.
        parts: if it is a weighted sum of phases or paths, each weight with its `TopEvent`.
        note, unit: how it was found, and the unit of a frequency or a consequence.

    >>> from lambdatau import FaultTree
    >>> top = FaultTree({"g": "a and b"}, {"a": 0.5, "b": 0.25}).run(cut_sets=1)["g"]
    >>> top.probability, top.method, top.cut_sets.leading[0].events
    (0.125, 'exact', ('a', 'b'))
    """

    name: str
    label: str
    probability: float
    complement: float
    _ends: Bounds
    coherent: bool
    cut_sets: CutSets | None = None
    approximations: Approximations | None = None
    importance: tuple[Importance, ...] | None = None
    uncertainty: Spread | None = None
    parts: tuple[tuple[float, "TopEvent"], ...] = ()
    note: str = ""
    unit: str = ""
    _faithful: bool = True  # false if substitutions have dropped its negation

    @property
    def exact(self) -> bool:
        return self._faithful and not self._ends.low < self._ends.high

    @property
    def bounds(self) -> tuple[float, float]:
        return self._ends[:2] if self._faithful else self.guaranteed_bounds

    @property
    def guaranteed_bounds(self) -> tuple[float, float]:
        return self._ends.guaranteed if self._faithful else (0.0, 1.0)

    @property
    def bound_kinds(self) -> tuple[str, ...]:
        return tuple(
            "statistical" if s and self._faithful else "guaranteed" for s in self._ends[2:4]
        )

    @property
    def method(self) -> str:
        if self.exact or not self._faithful:
            return "exact" if self._faithful else "approximate"
        return "sampled" if "statistical" in self.bound_kinds else "bounded"


class DynamicTopEvent(TopEvent):
    """Its probability is that it has failed by the time.

    Attributes:
        mttf, mttf_method, mttf_bounds: the mean time to its first failure, if that was asked for.
        groups: each `DependentGroup`. The other events are independent, and exact.
    """

    groups: tuple[DependentGroup, ...] = ()
    _mttf: Measure | None = None

    @property
    def mttf(self) -> float | None:
        return self._mttf.value if self._mttf else None

    @property
    def mttf_method(self) -> str | None:
        return self._mttf.method if self._mttf else None

    @property
    def mttf_bounds(self) -> tuple[float, float] | None:
        return self._mttf._truth if self._mttf else None


class EventSequence(TopEvent):
    """Its probability is given the initiating event. Its details and parts include that event."""

    initiating_event: str = ""
    frequency: float | None = None  # with the initiating event's own, in that one's unit


def cut_set_families(name: str, top: TopEvent) -> dict[str, CutSets]:
    """Its own cut sets, or those of each of its phases or paths."""
    named = [(name, top), *((f"{name} ({part.name})", part) for _, part in top.parts)]
    return {key: each.cut_sets for key, each in named if each.cut_sets}


Route = tuple[str, Sequence[tuple[str, str]], str]  # a phase, the states on the way, and the end


class TreeAnalysis(Record):
    tops: tuple[TopEvent, ...]
    sequences: tuple[EventSequence, ...]
    consequences: tuple[TopEvent, ...]
    routes: Mapping[str, Sequence[Route]]  # by initiating event
    time: float | None  # in hours; None if no probability depends on it
    probabilities: Mapping[str, float]  # of the basic events
    flags: Mapping[str, bool]  # those that were folded
    alignment: str
    seed: int | None  # if anything was sampled
    interrupted: bool
    warnings: tuple[Problem, ...]
