"""The details of a gate or a block."""

from collections.abc import Mapping, Sequence

from lambdatau.results.base import Details, Result
from lambdatau.results.fault_tree import CutSet, CutSets, Importance
from lambdatau.results.measure import Method


class RankedCutSet(CutSet):
    """A minimal cut set. Each figure is for this set alone.

    Attributes:
        events: the names of its events.
        probability: its unavailability.
        running_total: the sum of this and the unavailabilities listed before it.
        frequency: how often it occurs, per hour.
        duration: how long it lasts, in hours.
        value: its value of the measure that the sets are ranked by.
        share: that value as a share of the gate's.
    """

    frequency: float
    duration: float
    value: float
    share: float


class RankedCutSets(CutSets):
    """As `CutSets`, with the `measure` that they are ranked by and the `method` of the figures."""

    leading: tuple[RankedCutSet, ...]
    measure: str
    method: Method
    _ranking: str  # in words


class EventShare(Result):
    """The `per_cent` of a measure that would go with an `event`, and the measure `without` it."""

    event: str
    per_cent: float
    without: float


class Curves(Result):
    """A gate's state at each `time`, in hours, with the `method` of the figures and a `note`."""

    time: Sequence[float]
    unavailability: Sequence[float]
    failure_intensity: Sequence[float]
    expected_failures: Sequence[float]
    method: Method
    note: str
    _drawn: Sequence[Sequence[float]]  # the same four, with both sides of each jump


class GateDetails(Details):
    """What explains a gate or a block. Each is None where the logic has none.

    Attributes:
        cut_sets: the leading minimal cut sets, and their counts.
        importance: the importance measures of each event.
        importance_of, importance_method: what those are for, and how they were obtained.
        event_shares: each event's share of a required measure that is no unavailability.
        curves: its state over time.
        equation: its logic simplified, if that is short and has no negation or order.
    """

    cut_sets: RankedCutSets | None = None
    importance: Sequence[Importance] | None = None
    importance_of: str | None = None
    importance_method: Method | None = None
    event_shares: Sequence[EventShare] | None = None
    curves: Curves | None = None
    equation: str | None = None
    _coherent: bool = True
    _why_no_cut_sets: str = ""
    _importance_caveat: str = ""
    _shares_of: str = ""  # the measure and its time, in words
    _shares_method: Method = "exact"
    _events: int = 0  # how many it has

    def _cut_set_families(self, name: str) -> Mapping[str, CutSets]:
        return {name: self.cut_sets} if self.cut_sets else {}
