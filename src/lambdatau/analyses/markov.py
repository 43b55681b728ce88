"""The result of solving a Markov model by itself. Times and rates are in the model's own unit."""

from collections.abc import Mapping, Sequence

from lambdatau.formats.assist.models import Model
from lambdatau.results.base import Details, Result
from lambdatau.solvers.markov.chain import Chain
from lambdatau.solvers.markov.implicit import NEGLIGIBLE_ERROR
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS
from lambdatau.solvers.markov.solution import Solution, SolutionAtTime

DEATH_MEASURE = "death"
ROUGH_ERROR = 1e-7  # relative; from there on, a numerical solution is called approximate


class StateBounds(Details):
    """How sure the probabilities at one time are.

    Attributes:
        exact: false if states were pruned, or some times or the start are only partly known,
            or the numerical error is more than 1e-7.
        pruned: the probability that was pruned or trimmed.
        bounds: the least and the most that each measure's probability can be.
    """

    exact: bool
    pruned: float
    bounds: Mapping[str, tuple[float, float]]


class LongRun(StateBounds):
    """How often each measure's states are entered, and the `mean_stay` in them."""

    frequency: Mapping[str, float]
    mean_stay: Mapping[str, float]


class StateFigure(Result):
    """The `bounds` on the probability of the `state` with this number."""

    state: int
    bounds: tuple[float, float]


class PathFigure(Result):
    """The `bounds` on the probability of going through these `states`, to one with no way out."""

    states: Sequence[int]
    bounds: tuple[float, float]


class Transient(StateBounds):
    """The probability of each of the `measures` at a `time`, and the `time_in` it and `entries`
    by then. For a stiff chain, `relative_error` is an estimate of the greatest in any of them.
    SURE's LIST adds `by_state` and `paths`.
    """

    time: float
    measures: Mapping[str, float]
    time_in: Mapping[str, float]
    entries: Mapping[str, float]
    relative_error: float | None = None
    by_state: Sequence[StateFigure] | None = None
    paths: Sequence[PathFigure] | None = None


class MarkovFigures(Details):
    """The figures of one chain. `steady` has each measure's probability in the long run."""

    steady: Mapping[str, float]
    long_run: LongRun | None
    mean_time_to_absorption: float | None
    transient: Sequence[Transient]
    _solution: Solution


class SweepPoint(MarkovFigures):
    """The figures at one `value` of a constant that the file sweeps."""

    value: float


class MarkovSweep(Result):
    """The `points` of a sweep over the constant `name`."""

    name: str
    points: Sequence[SweepPoint]
    _geometric: bool


class MarkovResult(MarkovFigures):
    """The figures of a model with so many `states` and `transitions`; in a `sweep`, of its
    first point. If the file has several `runs`, they are of its ORPROB, or else of its last run.
    """

    states: int
    transitions: int
    notes: Sequence[str]
    sweep: MarkovSweep | None = None
    runs: "Sequence[MarkovResult] | None" = None
    _chain: Chain | None
    _approximate: bool
    _joined: int = 0  # how many runs an ORPROB joins


def bounds_of(moment: SolutionAtTime, name: str) -> tuple[float, float]:
    if moment.approximate:
        return moment.bounds.ends.get(name, (0.0, 0.0)) if moment.bounds else (0.0, 1.0)
    low = moment.probability.get(name, 0.0)
    unseen = NEGLIGIBLE_ERROR if moment.error and not low else 0
    return low, min(low + unseen + (moment.lost if name == DEATH_MEASURE else moment.cut), 1)


def _figures(solution: Solution) -> MarkovFigures:
    def bounds(moment: SolutionAtTime) -> StateBounds:
        ends = {name: bounds_of(moment, name) for name in moment.probability}
        return StateBounds(
            exact=not moment.cut and not moment.approximate and moment.error < ROUGH_ERROR,
            pruned=moment.cut + (moment.bounds.pruned if moment.bounds else 0),
            bounds=ends,
        )

    steady = solution.steady
    return MarkovFigures(
        steady=steady.probability if steady else {},
        long_run=steady
        and LongRun(**vars(bounds(steady)), frequency=steady.entries, mean_stay=steady.time_in),
        mean_time_to_absorption=solution.absorption,
        transient=[
            Transient(
                **vars(bounds(m)),
                time=m.time,
                measures=m.probability,
                time_in=m.time_in,
                entries=m.entries,
                relative_error=m.error or None,
                by_state=m.listing and [StateFigure(int(n), e) for n, e in m.listing.ends.items()],
                paths=[PathFigure(p.states, (p.low, p.high)) for p in m.listing.paths] or None
                if m.listing
                else None,
            )
            for m in solution.moments
        ],
        _solution=solution,
    )


def with_solutions(result: MarkovResult, solutions: Sequence[Solution]) -> MarkovResult:
    """With other figures, one solution for each of its points."""
    sweep = result.sweep
    if sweep:
        pairs = zip(sweep.points, solutions, strict=True)
        sweep = sweep._with(points=[point._with(**vars(_figures(each))) for point, each in pairs])
    return result._with(**vars(_figures(solutions[0])), sweep=sweep)


def markov_result(
    model: Model, solution: Solution, points: Sequence[tuple[float, Solution]]
) -> MarkovResult:
    notes, sweep = [f"{TIMED_TRANSITIONS.capitalize()}."] if model.timed else [], None
    if points and (swept := model.settings.sweep):
        notes.append(
            f"{swept.name} is swept. Figures outside the sweep are for its first value, "
            f"{points[0][0]:g}."
        )
        own = [SweepPoint(**vars(_figures(each)), value=value) for value, each in points]
        sweep = MarkovSweep(swept.name, own, swept.geometric)
    return MarkovResult(
        **vars(_figures(solution)),
        states=model.chain.census.states,
        transitions=model.chain.census.transitions,
        notes=notes,
        sweep=sweep,
        _chain=model.chain,
        _approximate=model.timed,
    )
