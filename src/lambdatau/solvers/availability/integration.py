"""Integrates over a schedule of tests. A long run of equal intervals is summed by interpolation.

An aircraft has tens of thousands of flights. Between two slower tests, the integral over one
flight is a smooth function of the flight's number. So a few flights are integrated, at Chebyshev
points, and the polynomial through them is summed. A run whose polynomial does not converge is
halved, and a short one is integrated in full.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from lambdatau import optimisations
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import SAME_INSTANT, Clock
from lambdatau.solvers.availability.schedule import instants
from lambdatau.solvers.markov.quadrature import MOST_ROWS_KEPT, Integrals

_POINTS, _SHORTEST_RUN, _FEWEST_STRETCHES = 9, 40, 200
_TOLERANCE = 1e-9  # of the last two Chebyshev coefficients, against the first


class _Interpolation(NamedTuple):
    offsets: Integers  # of the stretches that are integrated
    to_series: Floats  # from their integrals to Chebyshev coefficients
    to_all: Floats  # and to the integral of every stretch
    weights: Floats  # and to the sum of those


@lru_cache(64)
def _interpolation(length: int) -> _Interpolation:
    offsets = np.round((chebyshev.chebpts2(_POINTS) + 1) / 2 * (length - 1)).astype(int)
    polynomials = chebyshev.chebvander(np.linspace(-1, 1, length), _POINTS - 1)
    to_series = np.linalg.inv(polynomials[offsets]).T.astype(float)
    to_all = to_series @ polynomials.T
    return _Interpolation(offsets, to_series, to_all, to_all.sum(axis=1))


@lru_cache(16)
def _schedule(clocks: tuple[Clock, ...], end: float) -> tuple[Floats, Integers]:
    """The edges of the stretches; and the numbers of those at which a run must start or end."""
    ticks = instants(clocks, end)
    edges = np.concatenate([[0], ticks[ticks < end * (1 - 10 * SAME_INSTANT)], [end]])
    if len(edges) < _FEWEST_STRETCHES:
        return edges, np.arange(len(edges))
    fastest = min(clock.period for clock in clocks)
    slower = instants([clock for clock in clocks if clock.period > fastest], end)
    ends = np.searchsorted(edges, slower * (1 - 2 * SAME_INSTANT))
    odd = np.flatnonzero(np.abs(np.diff(edges) - fastest) > 4 * SAME_INSTANT * edges[1:])
    firsts = np.searchsorted(edges, [min(c.first, end) * (1 - 2 * SAME_INSTANT) for c in clocks])
    return edges, np.unique(np.concatenate([[0, len(edges) - 1], ends, odd, odd + 1, firsts]))


class ScheduleIntegrals:
    """From 0 to `end`, of a function that is smooth between the ticks of the `clocks`.

    `fastest` has the rate of its quickest transient after time 0, and after any tick. `breaks`
    and `rows` are as for `Integrals`.
    """

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        clocks: Sequence[Clock],
        end: float,
        fastest: tuple[float, float],
        breaks: Floats | None = None,
        rows: int = 1,
    ) -> None:
        self._function = function
        self._edges, bounds = _schedule(tuple(clocks), end)
        self._rates = np.full(len(self._edges) - 1, fastest[1])
        self._rates[0] = fastest[0]
        self._whole: Integrals | None = None
        starts, lengths = bounds[:-1], np.diff(bounds)
        smooth = breaks is None and rows <= MOST_ROWS_KEPT
        if not (
            smooth and lengths.max() >= _SHORTEST_RUN and optimisations.enabled("interpolation")
        ):
            self._whole = Integrals(function, self._edges, self._rates, breaks, rows=rows)
            self.totals = self._whole.totals
            return
        self._weights = np.zeros(len(self._rates))
        self._runs: list[tuple[Integers, int, Floats]] = []  # starts, length, the points' integrals
        self.totals = np.zeros(1)
        while len(starts):
            starts, lengths = self._add_runs(starts, lengths)

    def _over(self, stretches: Integers) -> Integrals:
        return Integrals(self._function, self._edges, self._rates, only=stretches)

    def _add_runs(self, starts: Integers, lengths: Integers) -> tuple[Integers, Integers]:
        """Gives the halves of those that did not converge."""
        points = {
            n: starts[lengths == n, None]
            + (_interpolation(n).offsets if n >= _SHORTEST_RUN else np.arange(n))
            for n in np.unique(lengths).tolist()
        }
        chosen = np.sort(np.concatenate([each.ravel() for each in points.values()]))
        areas = self._over(chosen).by_stretch(self._edges[chosen])
        halves = [(starts[:0], lengths[:0])]
        for length, stretches in points.items():
            own, weights = areas[:, np.searchsorted(chosen, stretches)], np.ones(length)
            if length >= _SHORTEST_RUN:
                series = np.abs(own @ _interpolation(length).to_series)
                tail = series[..., -2:].sum(axis=-1)
                good = (tail <= _TOLERANCE * series[..., 0] + 1e-290).all(axis=0)
                again, half = stretches[~good, 0], length // 2
                halves.append((again, np.full(len(again), half)))
                halves.append((again + half, np.full(len(again), length - half)))
                own, stretches, weights = (
                    own[:, good],
                    stretches[good],
                    _interpolation(length).weights,
                )
            self._weights[stretches] = weights
            self._runs.append((stretches[:, 0], length, own))
            self.totals = self.totals + (own @ weights).sum(axis=1)
        starts, lengths = map(np.concatenate, zip(*halves, strict=True))
        return starts, lengths

    @cached_property
    def rule(self) -> tuple[Floats, Floats]:
        """The times and weights that give the totals."""
        if self._whole:
            return self._whole.rule()
        times, weights = self._over(np.flatnonzero(self._weights)).rule()
        return times, weights * self._weights[np.searchsorted(self._edges, times) - 1]

    def up_to(self, row: int, times: Floats) -> Floats:
        if self._whole:
            return self._whole.up_to(row, times)
        areas = np.zeros(len(self._edges))
        for starts, length, own in self._runs:
            every = (
                own[row] @ _interpolation(length).to_all if length >= _SHORTEST_RUN else own[row]
            )
            areas[starts[:, None] + np.arange(1, length + 1)] = np.maximum(every, 0)
        stretches = np.clip(np.searchsorted(self._edges, times) - 1, 0, len(self._rates) - 1)
        last = self._over(np.unique(stretches))
        firsts = np.unique(stretches)
        before = np.append(0, np.cumsum(last.by_stretch(self._edges[firsts])[row]))
        within = last.up_to(row, times) - before[np.searchsorted(firsts, stretches)]
        return np.asarray(np.cumsum(areas)[stretches] + np.maximum(within, 0))
