"""What is found from maintenance records. Times are in hours."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from lambdatau.errors import Problem
from lambdatau.results.base import Details, Result
from lambdatau.solvers.field_data.assessment import Assessment
from lambdatau.solvers.field_data.groups import Totals
from lambdatau.solvers.field_data.statistics import GoodnessOfFit, Trend

if TYPE_CHECKING:
    from lambdatau.analyses.life_data.results import LifeResult


class DistanceTest(Result):
    """Kolmogorov and Smirnov's test of one `distribution` for the uptimes or the downtimes.

    Its `distance` is judged at 5 % by the `limit` that allows for estimated parameters.
    """

    times: str
    distribution: str
    count: int
    censored: int
    distance: float
    limit: float
    limit_if_known: float
    verdict: str
    _test: GoodnessOfFit


class GroupFigures(Details):
    """The reliability of the units of one `type`, of one `location`, of one `unit`, or of all.

    Attributes:
        mut, mdt, availability: the estimates, with their confidence `limits`.
        status_hours: the time in each status. This and the rest need a log, not only totals.
        units_alike_p: the p-value of the test that all units fail at one rate.
        trend: the test of whether failures grow commoner or rarer.
        goodness_of_fit: the tests of the times' distributions, for a type.
    """

    type: str | None = None
    location: str | None = None
    unit: str | None = None
    units: int
    failures: int
    uptime: float
    downtime: float
    mut: float
    mdt: float
    availability: float
    failure_rate: float
    limits: Mapping[str, tuple[float, float]]
    status_hours: Mapping[str, float] | None = None
    uptimes: Sequence[float] | None = None
    censored_uptimes: Sequence[float] | None = None
    downtimes: Sequence[float] | None = None
    units_alike_p: float | None = None
    trend: Trend | None = None
    goodness_of_fit: Sequence[DistanceTest] | None = None


class SpecifiedValue(Result):
    """A `specified` value of a `measure`, and the `verdict` of the confidence limits on it."""

    type: str
    measure: str
    specified: float
    verdict: str


class ScreenedFailure(Result):
    """A failure that is not charged to its unit, the `reason`, and its `row` in the records."""

    unit: str
    time: str
    description: str
    reason: str
    row: str


class RepeatedMode(Result):
    """Failures of one kind, their running share of all, and the count of each wording."""

    mode: str
    failures: int
    running_per_cent: float
    downtime: float
    wordings: Mapping[str, int]


class MonthlyWork(Result):
    """The man-hours of one unit of a type in 730 h, and what became of its failed parts."""

    type: str
    count: int
    man_hours: float
    _dispositions: Mapping[str, float]

    def _public(self) -> dict[str, object]:
        return super()._public() | {k.replace(" ", "_"): v for k, v in self._dispositions.items()}


class PartRate(Result):
    """The rates of one part in one type of unit, and the `verdict` against its design rate."""

    part: str
    type: str
    per_unit: int | None
    replaced: int | None
    failed: int | None
    replacements_per_1000_h: float | None
    failures_per_1000_h: float | None
    design_per_1000_h: float | None
    verdict: str | None


class SystemPartRate(Result):
    """The rates of all the parts of one kind in the system."""

    part: str
    replacements_per_1000_h: float
    failures_per_1000_h: float


class PartAction(Result):
    """How the wording of an `action` on a part was taken, and how many `times` it occurs."""

    action: str
    taken_as: str
    times: int


class SystemWork(Result):
    """The `monthly` work and the `parts` of the whole system."""

    monthly: MonthlyWork
    parts: Sequence[SystemPartRate]


class FieldResult(Details):
    """All that is found from a set of records. From `start` on, each needs a log.

    Attributes:
        types, overall: the figures of each type of unit, and of all together.
        locations, units: the same by location or by unit, if that was asked for.
        start, end: the period, in UTC. In the JSON they are "from" and "to".
        life: the fits to each type's uptimes, if they were asked for.
    """

    confidence: float
    types: Sequence[GroupFigures]
    overall: GroupFigures | None = None
    locations: Sequence[GroupFigures] | None = None
    units: Sequence[GroupFigures] | None = None
    specified: Sequence[SpecifiedValue]
    skipped_rows: Sequence[Problem]
    start: str | None = None
    end: str | None = None
    screened: Sequence[ScreenedFailure] | None = None
    actions: Sequence[PartAction] | None = None
    modes: Sequence[RepeatedMode] | None = None
    monthly: Sequence[MonthlyWork] | None = None
    parts: Sequence[PartRate] | None = None
    system: SystemWork | None = None
    life: Mapping[str, "LifeResult"] | None = None
    _assessment: Assessment
    _by: str
    _groups: Mapping[str, Totals]  # as they are shown
    _warnings: Sequence[Problem]

    def _json_fields(self) -> dict[str, object]:
        keys = {"start": "from", "end": "to"}
        return {keys.get(name, name): each for name, each in super()._json_fields().items()}
