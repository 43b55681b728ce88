"""What the analysis of a fault tree finds."""

from collections.abc import Callable, Iterator, Mapping

from lambdatau.errors import Problem
from lambdatau.model.record import Record


class CutSet(Record):
    events: tuple[str, ...]
    probability: float
    running_total: float  # the plain sum of this and the probabilities listed before it


class CutSets(Record):
    """The minimal cut sets within the limits. Iterating lists all, unranked, in constant memory."""

    count: int
    by_order: Mapping[int, int]
    leading: tuple[CutSet, ...]
    single_points: tuple[str, ...]  # all of them, whatever the limits
    count_without_limits: int
    max_order: int | None
    cutoff: float | None
    _list: Callable[[], Iterator[CutSet]]

    def __iter__(self) -> Iterator[CutSet]:
        return self._list()


class Approximations(Record):
    """What other tools report, from the cut sets within the limits."""

    rare_event: float
    min_cut_upper_bound: float


class Importance(Record):
    """Ratios to a top-event probability of 0 are None."""

    event: str
    probability: float
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None  # the upper bound, if the two bounds differ
    fussell_vesely_bounds: tuple[float, float] | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None

    @property
    def exact(self) -> bool:
        """False if Fussell-Vesely is only bounded. The other measures are always exact."""
        bounds = self.fussell_vesely_bounds
        return bounds is None or bounds[0] == bounds[1]


class TopEvent(Record):
    name: str
    label: str
    probability: float
    complement: float  # 1 - probability, to full precision of its own
    exact: bool
    bounds: tuple[float, float]
    coherent: bool
    cut_sets: CutSets | None
    approximations: Approximations | None
    importance: tuple[Importance, ...] | None


class TreeAnalysis(Record):
    tops: tuple[TopEvent, ...]
    time: float | None  # in hours; None if no probability depends on it
    probabilities: Mapping[str, float]  # of the basic events
    warnings: tuple[Problem, ...]
