"""What is found from life data. Times are in the table's own unit."""

from collections.abc import Mapping, Sequence

from lambdatau.errors import Problem
from lambdatau.results.base import Details, Result
from lambdatau.solvers.field_data.statistics import Trend
from lambdatau.solvers.life_data.data import LifeData, Lives
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.goodness import FitTest
from lambdatau.solvers.life_data.recurrence import Growth


class Estimated(Details):
    """A `value` with its confidence `limits`, at a `time` or for a `percent` failed."""

    time: float | None = None
    percent: float | None = None
    value: float
    limits: tuple[float, float]


class ForecastResult(Estimated):
    """The failures expected if the `survivors` run on for a time.

    The `count` varies by chance too.
    """

    survivors: int
    count: tuple[int, int]


class FitResult(Details):
    """One distribution that is fitted to lives.

    Attributes:
        parameters: by name.
        limits: the confidence limits of each parameter, of "mean" and of "b10".
        limits_method: how those were found.
        aic: Akaike's information criterion; the least is best.
        b10: the age by which 10 % have failed.
        test_of_fit: None if there are too few failures.
        reliability, b_lives, forecast: at the times and percentages that were asked for.
    """

    distribution: str
    parameters: Mapping[str, float]
    limits: Mapping[str, Sequence[float]]
    limits_method: str
    log_likelihood: float
    aic: float
    mean: float
    b10: float
    failures: int
    test_of_fit: FitTest | None
    reliability: Sequence[Estimated]
    b_lives: Sequence[Estimated]
    forecast: Sequence[ForecastResult]
    _fit: Fit


class RankedFits(Details):
    """The `fits` of some `lives`, the best first, and why each other one is `not_fitted`.

    Where the lives are a part of a table, `group` or `mode` names it.
    """

    group: str | None = None
    mode: str | None = None
    fits: Sequence[FitResult]
    not_fitted: Mapping[str, str]
    failures: int
    lives: int
    _lives: Lives
    _compared: FitResult | None = None  # the fit by which a part is compared with the others


class GroupRate(Result):
    """The MTBF of a group of repairable units, with its limits and Laplace's test of trend."""

    group: str
    units: int
    failures: int
    time: float
    mtbf: float
    mtbf_low: float
    mtbf_high: float
    laplace: float
    trend_p_value: float


class GroupTest(Result):
    """A `test` of whether groups are alike. A `p_value` below 0.05 speaks against it."""

    test: str
    p_value: float
    statistic: float | None = None


class ModesTogether(Result):
    """The `reliability` and `b_lives` of an item that fails by whichever mode comes first."""

    reliability: Sequence[Estimated]
    b_lives: Sequence[Estimated]


class SurvivalStep(Result):
    """One step of the Kaplan-Meier estimate, with its `low` and `high` limits."""

    time: float
    at_risk: int | None
    failures: float | None
    reliability: float
    low: float | None
    high: float | None


class StressLevel(Details):
    """One level of an accelerated test, and how much faster items age there than in use."""

    temperature: float | None = None
    stress: float | None = None
    lives: int
    failures: int
    acceleration_factor: float
    b10: float


class NewTest(Result):
    """The `times` for each of so many new `units`, with 0, 1, 2 and 3 failures allowed."""

    units: int
    times: Sequence[float]


class DemonstrationResult(Result):
    """Whether a `target` is `shown`; if not, the `further_time` that each survivor must run."""

    target: str
    shape: float
    shown: bool
    further_time: float
    new_test: Sequence[NewTest]


class MeanCumulativeStep(Result):
    """The `mean` failures of a unit by an `age`, with their `low` and `high` limits."""

    age: float
    mean: float
    low: float
    high: float


class LifeResult(RankedFits):
    """All that is found from life data. Each is None where it does not apply.

    Attributes:
        kaplan_meier: what the lives show with no distribution assumed.
        groups, group_tests: each group by itself, and whether they differ.
        modes, modes_together: each failure mode by itself, and the item as a whole.
        use, levels: the stresses that an accelerated test's figures are for, and those of the test.
        demonstrations: for each target that was asked about.
        trend, mean_cumulative, crow_amsaa: for repairable units.
    """

    confidence: float
    kaplan_meier: Sequence[SurvivalStep] | None = None
    groups: Sequence[RankedFits] | Sequence[GroupRate] | None = None
    group_tests: Sequence[GroupTest] | None = None
    modes: Sequence[RankedFits] | None = None
    modes_together: ModesTogether | None = None
    use: Mapping[str, float] | None = None
    levels: Sequence[StressLevel] | None = None
    demonstrations: Sequence[DemonstrationResult] | None = None
    trend: Trend | None = None
    mean_cumulative: Sequence[MeanCumulativeStep] | None = None
    crow_amsaa: Growth | None = None
    _data: LifeData
    _exact_growth: bool = False  # whether the limits of `crow_amsaa` are exact
    _warnings: Sequence[Problem] = ()


class LifeTableResult(LifeResult):
    """With how the table was read: what its `times` are, and its `columns`, `words` and
    `skipped_rows`.
    """

    times: str
    time_unit: str | None
    columns: Mapping[str, str]
    words: Mapping[str, str]
    skipped_rows: Sequence[Problem]
