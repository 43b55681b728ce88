"""Solves every run of an ASSIST or SURE file, at every point of its sweep."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lambdatau import _kernel
from lambdatau.analyses.markov import (
    DEATH_MEASURE,
    MarkovResult,
    bounds_of,
    markov_result,
    with_solutions,
)
from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.assist.models import Model, is_sure, read_model, sure_model, sure_runs
from lambdatau.formats.assist.settings import DEFAULT_POINTS, DEFAULT_TIME
from lambdatau.formats.assist.sure import SureRun, SureText
from lambdatau.formats.assist.sure_writer import initial_probabilities
from lambdatau.formats.files import beside
from lambdatau.model.arrays import Flags
from lambdatau.model.number_format import shown
from lambdatau.results.measure import either
from lambdatau.solvers.markov.bounds import SetBounds, is_partly_known, set_bounds
from lambdatau.solvers.markov.chain import CUT, DEATH, LIVE
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS
from lambdatau.solvers.markov.solution import Solution, SolutionAtTime, solve

_WIDE, _MOST_LISTED = 0.05, 2000
_TIMED = (
    "Each has the rate fraction / the state's mean stay, which keeps the branching and that mean. "
    "So those figures are approximate. The bounds at a time hold whatever the distributions are."
)


class Question(NamedTuple):
    """As `solve_markov` takes it."""

    steady: bool
    times: Sequence[float]
    measures: Mapping[str, str]
    given: Mapping[str, float]
    max_states: int


class MarkovRuns:
    """`next_phase` has the path and the text of the file that SURE's LIST = 3 writes."""

    def __init__(self, file: str, question: Question, resources: _kernel.Resources) -> None:
        self._file, self._question, self._resources = file, question, resources
        self.warnings: dict[Problem, None] = {}
        self.next_phase: dict[str, str] = {}
        self._runs: list[MarkovResult] = []

    def _warn(self, message: str, remedy: str, kind: type[Problem] = Problem) -> None:
        run = f"in run {len(self._runs) + 1}, " if self._runs else ""
        self.warnings[kind(run + message, remedy)] = None

    def solved(self, text: str) -> MarkovResult:
        question = self._question
        if not is_sure(self._file):

            def read(given: Mapping[str, float]) -> Model:
                return read_model(
                    text, self._file, given, question.max_states, self._resources.check
                )

            return self._run(read(question.given), read)
        source, joined = SureText(text, self._file, self._earlier), 0
        source.written = self.next_phase
        for start, run in sure_runs(source, question.given):
            joined = len(self._runs) if run.orprob else joined
            if run.has_model:
                self._runs.append(self._run(sure_model(run), partial(_read_again, source, start)))
        self.warnings |= dict.fromkeys(source.warnings)
        if len(self._runs) == 1:
            return self._runs[0]
        whole = _either_of(self._runs[:joined], self._file) if joined else self._runs[-1]
        which = (
            f"ORPROB: the chance of death in any of the first {joined} runs"
            if joined
            else "the last run"
        )
        return whole._with(
            runs=self._runs,
            notes=[*whole.notes, f"The main figures are for {which}."],
            _joined=joined,
        )

    def _earlier(self, run: int, point: int) -> tuple[float, float] | None:
        moments = _points(self._runs[run - 1]) if 0 < run <= len(self._runs) else []
        return bounds_of(moments[point - 1], DEATH_MEASURE) if 0 < point <= len(moments) else None

    def _run(self, model: Model, read: Callable[[Mapping[str, float]], Model]) -> MarkovResult:
        sweep, given, points = model.settings.sweep, self._question.given, []
        if sweep and sweep.name not in ("TIME", *given):
            for value in sweep.values(
                {**given, **model.settings.values}.get("POINTS", DEFAULT_POINTS)
            ):
                points.append((value, self._solution(read({**given, sweep.name: value}))))
        solution = points[0][1] if points else self._solution(model)
        self.warnings |= dict.fromkeys(model.warnings)
        if model.timed:
            self.warnings[Assumption(TIMED_TRANSITIONS, _TIMED)] = None
        if {**given, **model.settings.values}.get("LIST", 0) >= 3:
            self._end_phase(solution, alone=not points)
        return markov_result(model, solution, points)

    def _end_phase(self, solution: Solution, *, alone: bool) -> None:
        if alone and len(solution.moments) == 1 and (listing := solution.moments[0].listing):
            path = beside(Path(self._file).with_suffix(".ini").name, self._file)
            self.next_phase[path] = initial_probabilities(listing.ends)
        else:
            self._warn("no start for a next phase is written", "That needs one time, and no sweep.")

    def _sets(self, model: Model) -> dict[str, Flags]:
        chain, measures = model.chain, self._question.measures
        sets = {key: model.where(each, Place(f"--measure {key}")) for key, each in measures.items()}
        if model.has_deaths and DEATH_MEASURE in sets:
            raise InputError(
                Problem("the measure 'death' is the model's own", "Choose another name.")
            )
        sets |= {DEATH_MEASURE: chain.kinds == DEATH} if model.has_deaths else {}
        # In a sweep, a rate of 0 can leave a state with no way out at some points only.
        if (chain.absorbing & (chain.kinds == LIVE)).any():
            sets.setdefault("absorbed", chain.absorbing & (chain.kinds <= DEATH))
        if not sets:
            self._warn(
                "no measure was asked for", f"Give one, as --measure 'down={chain.names[0]} = 0'."
            )
        return sets

    def _times(self, model: Model, own: Mapping[str, float]) -> list[float]:
        question, sweep = self._question, model.settings.sweep
        asked = [float(each) for each in question.times]
        if not asked and not question.steady:
            if sweep and sweep.name == "TIME" and "TIME" not in question.given:
                asked = sweep.values(own.get("POINTS", DEFAULT_POINTS))
            elif "TIME" in own or model.has_deaths:
                asked = [own.get("TIME", DEFAULT_TIME)]
                if "TIME" not in own:
                    self._warn("no time was given, so SURE's 10 is used", "Give --time.")
        if not all(0 <= each < math.inf for each in asked):
            raise InputError(Problem("TIME is negative", "Give 0 or more.", Place(self._file)))
        return asked

    def _solution(self, model: Model) -> Solution:
        chain, own = model.chain, {**self._question.given, **model.settings.values}
        sets, times = self._sets(model), self._times(model, own)
        steady, roughly = self._question.steady or not times, is_partly_known(chain)
        solution = solve(chain, sets, steady, times, self._resources, approximate=roughly)
        bounds = partial(
            set_bounds,
            chain,
            resources=self._resources,
            death=DEATH_MEASURE if model.has_deaths else "",
            prune=own.get("PRUNE", 0),
        )
        moments, level = [], own.get("LIST", 1)
        for moment in solution.moments:
            if roughly:
                moment = _within(moment, found := bounds(sets, moment.time))
                self._caution(found, own.get("WARNDIG", 2))
            if level >= 2 and (states := self._single_states(model, live_too=level >= 3)):
                moment = moment._replace(listing=bounds(states, moment.time, listed=level >= 4))
            moments.append(moment)
        return solution._replace(moments=moments)

    def _single_states(self, model: Model, *, live_too: bool) -> dict[str, Flags]:
        chain = model.chain
        numbers = chain.census.numbers
        chosen = np.unique(numbers[chain.kinds < CUT if live_too else chain.kinds == DEATH])
        if len(chosen) > _MOST_LISTED or len(chosen) * chain.size > 5e7:
            self._warn("there are too many states for LIST", "Ask for sets of them with --measure.")
            return {}
        return {str(each): numbers == each for each in chosen.tolist()}

    def _caution(self, found: SetBounds, digits: float) -> None:
        name = DEATH_MEASURE if DEATH_MEASURE in found.ends else next(iter(found.ends), "")
        low, high = found.ends.get(name, (0, 0))
        if found.pruned > high * 10.0 ** -max(digits, 0):
            message = (
                f"paths were pruned that make up {shown(min(100 * found.pruned / high, 100), 2)} "
                f"% of the upper bound of '{name}'"
            )
            self._warn(
                message, "The bounds still hold. Lower PRUNE, or shorten the time or the loops."
            )
        elif high - low > _WIDE * high:
            self._warn(
                f"the bounds of '{name}' are more than 5 % apart",
                f"The likeliest cause is that {found.why_wide}.",
            )


def _read_again(source: SureText, start: int, given: Mapping[str, float]) -> Model:
    return sure_model(SureRun(source, start, given))


def _within(moment: SolutionAtTime, bounds: SetBounds) -> SolutionAtTime:
    """With its bounds, and with each point figure between them."""
    chances = {
        n: min(max(p, bounds.ends[n][0]), bounds.ends[n][1]) for n, p in moment.probability.items()
    }
    return moment._replace(probability=chances, bounds=bounds)


def _solutions(run: MarkovResult) -> list[Solution]:
    return [each._solution for each in run.sweep.points] if run.sweep else [run._solution]


def _points(run: MarkovResult) -> list[SolutionAtTime]:
    """SURE's points are those of the sweep, whether that is over a constant or over the time."""
    return [moment for each in _solutions(run) for moment in each.moments]


def _either_of(runs: Sequence[MarkovResult], file: str) -> MarkovResult:
    """Of independent runs, point by point. It has the shape of the one with the most points."""
    points, shape = [*map(_points, runs)], max(runs, key=lambda each: len(_points(each)))
    count = len(_points(shape))
    if not count or any(len(each) not in (1, count) for each in points):
        message = "ORPROB needs runs that have one point, or the same number of them"
        raise InputError(Problem(message, "Give each a time, and the same POINTS.", Place(file)))

    def joined(point: int) -> SolutionAtTime:
        own = [each[point % len(each)] for each in points]
        low, high = (
            reduce(either, ends)
            for ends in zip(*(bounds_of(m, DEATH_MEASURE) for m in own), strict=True)
        )
        chance = reduce(either, [m.probability.get(DEATH_MEASURE, 0.0) for m in own])
        times, unknown = {m.time for m in own}, {DEATH_MEASURE: math.nan}
        roughly = any(m.approximate for m in own)
        pruned = 0.0 if roughly else high - low
        return SolutionAtTime(
            math.nan if len(times) > 1 else times.pop(),
            {DEATH_MEASURE: chance},
            unknown,
            unknown,
            pruned,
            pruned,
            roughly,
            max(m.error for m in own),
            SetBounds({DEATH_MEASURE: (low, high)}) if roughly else None,
        )

    moments = map(joined, range(count))
    solutions = [
        Solution(None, None, [next(moments) for _ in each.moments], None)
        for each in _solutions(shape)
    ]
    return with_solutions(shape, solutions)._with(
        states=sum(each.states for each in runs),
        transitions=sum(each.transitions for each in runs),
        _chain=None,
    )
