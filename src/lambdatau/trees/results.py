"""What the analysis of a fault tree finds."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from lambdatau.errors import Problem


@dataclass(frozen=True, slots=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    running_total: float  # the plain sum of this and the probabilities listed before it


@dataclass(frozen=True)
class CutSets:
    """The minimal cut sets within the limits. Iterating lists all, unranked, in constant memory."""

    count: int
    by_order: Mapping[int, int]
    leading: tuple[CutSet, ...]
    single_points: tuple[str, ...]  # all of them, whatever the limits
    count_without_limits: int
    max_order: int | None
    cutoff: float | None
    _list: Callable[[], Iterator[CutSet]] = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[CutSet]:
        return self._list()


@dataclass(frozen=True, slots=True)
class Approximations:
    """What other tools report, from the cut sets within the limits."""

    rare_event: float
    min_cut_upper_bound: float


@dataclass(frozen=True, slots=True)
class Importance:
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


@dataclass(frozen=True)
class TopEvent:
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


@dataclass(frozen=True)
class TreeAnalysis:
    tops: tuple[TopEvent, ...]
    time: float | None  # in hours; None if no probability depends on it
    probabilities: Mapping[str, float]  # of the basic events
    warnings: tuple[Problem, ...]
