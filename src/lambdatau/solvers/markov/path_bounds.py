"""White's and Lee's bounds for a semi-Markov model, summed over its paths as SURE does.

A path's bound is a product of one factor for each step out of a state that has fast ways out,
times the chance Q of making its other steps in time. Q is exact here. Paths are extended a step at
a time, and those that agree in all that matters for their future are joined, which SURE does not
do.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.markov.erlang import finished_by
from lambdatau.solvers.markov.semi_markov import SemiMarkov

_TOLERANCE = 1e-8  # what one round may prune, as a share of the least figure that is wanted
_MOST_ROUNDS, _MOST_STAGES = 3000, 150
_MOST_PATHS, _MOST_WORK = 200_000, 2e8  # in a round; and in all, as cells of matrices
_ROUNDING, _MOST_LISTED = 1e-12, 200


class Path(NamedTuple):
    states: Sequence[int]
    low: float
    high: float


class PathBounds(NamedTuple):
    """`low` and `high` bound the chance of being in each state, apart from what was `pruned`."""

    low: Floats
    high: Floats
    pruned: float
    total: tuple[float, float]  # the bounds on the initial probabilities, summed
    paths: Sequence[Path]  # the leading ones that end for good, if they were asked for
    why_wide: str  # the likeliest cause, should the bounds be far apart

    def of(self, members: Flags, doubtful: Flags) -> tuple[float, float]:
        """Of a set. What is in a `doubtful` state may or may not belong to it."""
        possible = members | doubtful
        low = max(self.low[members].sum(), self.total[0] - self.high[~members].sum() - self.pruned)
        high = min(
            self.high[possible].sum() + self.pruned, self.total[1] - self.low[~possible].sum()
        )
        return float(min(low, high) * (1 - _ROUNDING)), float(min(high * (1 + _ROUNDING), 1))


class _Paths(NamedTuple):
    state: Integers
    stages: Integers  # the number of the set of rates that its Q has
    delay: Floats  # the time that the lower bound allows for its fast steps
    lower: Floats  # the products of the factors
    upper: Floats
    parent: Integers

    def only(self, chosen: Flags | Integers) -> "_Paths":
        return _Paths(*(each[chosen] for each in self))  # type: ignore[arg-type]


def _factors(model: SemiMarkov, time: float) -> tuple[Floats, Floats, Floats]:
    """Of each transition: its lower factor, its upper factor, and what it adds to the delay."""
    slow, h1, h2 = (each[model.source] for each in (model.slow_rate, model.h1, model.h2))
    rate, chance, fast = model.rate, model.chance, model.fast
    with np.errstate(all="ignore"):
        if model.holding:
            table = np.zeros((model.size, 3))
            table[[*model.holding]] = [*model.holding.values()]
            mean, delay, within = table[model.source].T
            lasts = within * mean + (1 - within) * delay
            upper = np.where(fast, chance, rate * (lasts + (1 - within) / slow))
            lower = np.exp(-slow * delay) * np.where(fast, chance + within - 1, rate * lasts)
        else:
            r, s = np.cbrt(2 * time * model.square), np.sqrt(time * h2 / h1)
            delay, upper = np.where(fast, r, s), np.where(fast, chance, rate * h1)
            lower = np.where(
                fast,
                chance * (1 - slow * model.mean - model.square / r**2),
                rate * (h1 - h2 * (slow / 2 + 1 / s)),
            )
        timed, branch = model.has_general[model.source], rate / slow
        lower, upper = np.where(timed, lower, branch), np.where(timed, upper, branch)
    return np.fmax(lower, 0), np.fmax(upper, 0), np.where(timed, np.fmax(delay, 0), 0)


class _Stages:
    """Numbers the sets of exit rates that paths have passed through, in whatever order."""

    def __init__(self) -> None:
        self.sets: list[tuple[float, ...]] = [()]
        self._numbers = {self.sets[0]: 0}
        self.work = 0.0

    def extended(self, numbers: Integers, rates: Floats) -> Integers:
        """A rate of 0 adds nothing."""
        pairs, places = np.unique(numbers + 1j * rates, return_inverse=True)
        found = []
        for pair in pairs.tolist():
            own = self.sets[int(pair.real)]
            own = (*sorted((*own, pair.imag)),) if pair.imag else own
            found.append(self._numbers.setdefault(own, len(self.sets)))
            self.sets += [own] if found[-1] == len(self.sets) else []
        return np.array(found, dtype=np.int64)[places]

    def lengths(self, numbers: Integers) -> Integers:
        distinct, places = np.unique(numbers, return_inverse=True)
        return np.array([len(self.sets[each]) for each in distinct.tolist()], dtype=np.int64)[
            places
        ]

    def finished_by(self, numbers: Integers, times: Floats) -> Floats:
        pairs, places = np.unique(numbers + 1j * times, return_inverse=True)
        distinct, chances = pairs.real.astype(np.int64), np.empty(len(pairs))
        lengths = self.lengths(distinct)
        for length in np.unique(lengths).tolist():
            own, cells = np.flatnonzero(lengths == length), (length + 1) ** 2
            self.work += 30 * cells * len(own)
            for some in np.array_split(own, math.ceil(len(own) * cells / 1e6)):
                rates = np.array([self.sets[each] for each in distinct[some].tolist()])
                chances[some] = finished_by(rates.reshape(len(some), length), pairs.imag[some])
        return chances[places]


def _joined(paths: _Paths) -> _Paths:
    """The longest of delays that differ only by rounding stands for all."""
    mantissa, exponent = np.frexp(paths.delay)
    delay = np.ldexp(np.round(mantissa, 11), exponent)
    order = np.lexsort((delay, paths.stages, paths.state))
    keys = np.array([paths.state, paths.stages, delay])[:, order]
    firsts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
    return paths.only(order[firsts])._replace(
        delay=np.maximum.reduceat(paths.delay[order], firsts),
        lower=np.add.reduceat(paths.lower[order], firsts),
        upper=np.add.reduceat(paths.upper[order], firsts),
    )


class _Walk:
    def __init__(self, model: SemiMarkov, time: float) -> None:
        self.model, self.time, self.stages = model, time, _Stages()
        self._lower, self._upper, self._delay = _factors(model, time)
        used = np.flatnonzero(self._upper > 0)
        self._order = used[np.argsort(model.source[used], kind="stable")]
        self.degree = np.bincount(model.source[used], minlength=model.size)
        self._first = np.cumsum(self.degree) - self.degree

    def chances(self, paths: _Paths) -> tuple[Floats, Floats]:
        """Bounds on the chance of having gone along each in time."""
        times = np.concatenate([self.time - paths.delay, np.full(len(paths.delay), self.time)])
        late, prompt = self.stages.finished_by(np.tile(paths.stages, 2), times).reshape(2, -1)
        return paths.lower * late, paths.upper * prompt

    def extended(self, paths: _Paths) -> _Paths:
        counts, model = self.degree[paths.state], self.model
        parent = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(parent)) - np.repeat(np.cumsum(counts) - counts, counts)
        step = self._order[self._first[paths.state][parent] + within]
        exits = np.where(model.has_general, 0, model.slow_rate)[paths.state]
        return _Paths(
            model.target[step],
            self.stages.extended(paths.stages, exits)[parent],
            paths.delay[parent] + self._delay[step],
            paths.lower[parent] * self._lower[step],
            paths.upper[parent] * self._upper[step],
            parent,
        )

    def kept(self, paths: _Paths, high: Floats, spare: float, level: float) -> Flags:
        """Those that go on. The least likely are pruned, up to a sum of `spare`; so are those
        that SURE would prune at this `level`, and those past the budget.
        """
        order, lengths = np.argsort(high), self.stages.lengths(paths.stages)
        degrees = self.degree[paths.state]
        work = np.cumsum((degrees * 60.0 * (lengths + 2) ** 2)[order][::-1])[::-1]
        sizes = np.cumsum(degrees[order][::-1])[::-1]
        # Many paths share their Q, so the work is seldom a tenth of its estimate.
        affordable = (work <= 10 * (_MOST_WORK - self.stages.work)) & (sizes <= _MOST_PATHS)
        kept = np.empty(len(high), dtype=bool)
        kept[order] = affordable & (np.cumsum(high[order]) > spare)
        for i in np.flatnonzero(kept & (high <= level)).tolist():
            rates = self.stages.sets[paths.stages[i]]
            algebraic = math.prod(rate * self.time / n for n, rate in enumerate(rates, 1))
            kept[i] = paths.upper[i] * min(algebraic, 1) > level
        return kept & (lengths < _MOST_STAGES)

    def why_wide(self, entered: Floats) -> str:
        model, time = self.model, self.time
        used = entered[model.source] > 0
        if (self._delay[used] >= time / 3).any():
            spread = model.square[used & model.fast] > 10 * model.mean[used & model.fast] ** 2
            large = "a deviation is large" if spread.any() else "a recovery is slow"
            return f"{large} beside the mission time"
        if (model.slow_rate * model.h1)[entered > 0].max(initial=0) > 0.01:
            return "a rate that is not marked FAST is fast beside the recovery that it races"
        if (model.square > 10 * model.mean**2)[used & model.fast].any():
            return "a deviation is much larger than its mean"
        return "a recovery is slow beside the mission time"


def path_bounds(
    model: SemiMarkov,
    start: tuple[Floats, Floats],
    time: float,
    wanted: Sequence[Flags],
    check: Callable[[], None],
    *,
    prune: float = 0.0,
    listed: bool = False,
) -> PathBounds:
    """`start` bounds each initial probability. Pruning goes by the least of the `wanted` sets."""
    walk, states = _Walk(model, time), np.flatnonzero(start[1])
    paths = _Paths(
        states, 0 * states, np.zeros(len(states)), start[0][states], start[1][states], 0 * states
    )
    entered, left, pruned = np.zeros((2, model.size)), np.zeros((2, model.size)), 0.0
    trails = [(each,) for each in states.tolist()] if listed else []
    ended: list[Path] = []

    def add(totals: Floats, states: Integers, chances: Floats) -> None:
        for row, own in zip(totals, chances, strict=True):
            row += np.bincount(states, own, model.size)

    for round_ in range(_MOST_ROUNDS + 1):
        check()
        chances, ends = np.array(walk.chances(paths)), walk.degree[paths.state] == 0
        add(entered, paths.state[ends], chances[:, ends])
        for i in np.flatnonzero(ends).tolist() if listed else ():
            ended.append(Path(trails[i], *chances[:, i].tolist()))
        least = min((entered[1, each].sum() for each in wanted if each.any()), default=1.0)
        going = np.flatnonzero(~ends)
        kept = walk.kept(paths.only(going), chances[1, going], least * _TOLERANCE + 1e-290, prune)
        kept &= round_ < _MOST_ROUNDS
        pruned += float(chances[1, going[~kept]].sum())
        if not len(going := going[kept]):
            break
        add(entered, paths.state[going], chances[:, going])
        longer = walk.extended(paths.only(going))
        add(left, paths.state[going][longer.parent], np.array(walk.chances(longer)))
        if listed:
            pairs = zip(going[longer.parent].tolist(), longer.state.tolist(), strict=True)
            trails = [(*trails[parent], state) for parent, state in pairs]
        paths = longer if listed else _joined(longer)
    # It is in a state if it has entered it more often than it has left it.
    slack = np.where(walk.degree > 0, 1e-14 * entered[1], 0)
    low, high = (
        np.maximum(entered[0] - left[1] - slack, 0),
        np.maximum(entered[1] - left[0], 0) + slack,
    )
    totals = (
        min(float(start[0].sum()), 1),
        max(min(float(start[1].sum()), 1), float(start[0].sum())),
    )
    leading = sorted(ended, key=lambda each: -each.high)[:_MOST_LISTED]
    return PathBounds(low, high, pruned, totals, leading, walk.why_wide(entered[1]))
