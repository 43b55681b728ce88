"""Running integrals, by adaptive Gauss quadrature, of functions that are piecewise smooth."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from lambdatau import progress
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Flags, Floats, Integers

_ORDER = 16
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_SERIES = legendre.legvander(_NODES, _ORDER - 1) * _WEIGHTS[:, None] * (np.arange(_ORDER) + 0.5)
_MOST_ROUNDS, _MOST_ADDED_PANELS = 600, 200_000
_MOST_CELLS = 2_000_000  # rows x times in one batch
MOST_ROWS_KEPT = 60


def _first_panels(
    edges: Floats, rates: Floats, breaks: Floats | None, only: Integers | None
) -> tuple[Floats, Floats]:
    """Their starts and widths."""
    kept = slice(None) if only is None else only
    firsts, lasts, offsets = edges[:-1][kept], edges[1:][kept], 3 / np.maximum(rates[kept], 1e-300)
    cuts = [firsts, lasts]
    if breaks is not None:
        cuts.append(breaks[(breaks > firsts[0]) & (breaks < lasts[-1])])
    while (inside := offsets < (lasts - firsts) / 1.5).any():
        cuts.append(firsts[inside] + offsets[inside])
        offsets = np.minimum(offsets * 3.5, 1e301)
    bounds = np.unique(np.concatenate(cuts))
    counts = bounds[:-1] < lasts[np.searchsorted(firsts, bounds[:-1], side="right") - 1]
    return bounds[:-1][counts], np.diff(bounds)[counts]


class Integrals:
    """`function` takes times and gives one row for each integrand. None of them is negative.

    After each of `edges` there may be a transient as fast as its entry in `rates`. Panels start
    short there, since a rule that stepped over it would see nothing to refine. No panel spans
    one of the `breaks`, which are further times at which a function starts, ends or turns sharply.

    `only` lists the stretches between edges that count, if not all do. With many `rows`, only
    `totals` and `rule` are kept.
    """

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        edges: Floats,
        rates: Floats,
        breaks: Floats | None = None,
        only: Integers | None = None,
        rows: int = 1,
    ) -> None:
        starts, widths = _first_panels(edges, rates, breaks, only)
        most, batch = (
            len(starts) + _MOST_ADDED_PANELS,
            max(_MOST_CELLS // (rows + 20) // _ORDER, 64),
        )
        done: list[tuple[Floats, Floats, Floats]] = []
        self.totals: Floats = np.zeros(1)
        with progress.Counter("Integrating over time", len(starts)) as counter:
            for _ in range(_MOST_ROUNDS):
                good = np.empty(len(starts), dtype=bool)
                for first in range(0, len(starts), batch):
                    some = slice(first, first + batch)
                    series, good[some] = self._add(function, starts[some], widths[some])
                    done.append(
                        (
                            starts[some][good[some]],
                            widths[some][good[some]],
                            series[: 0 if rows > MOST_ROWS_KEPT else None, good[some]],
                        )
                    )
                    counter.done += len(series[0])
                half = widths[~good] / 2
                starts, widths = np.append(starts[~good], starts[~good] + half), np.tile(half, 2)
                counter.total += len(starts)
                if not 0 < len(starts) <= most or (widths < starts * 1e-15).any():
                    break
        if len(starts):
            raise LimitError(
                f"An integral over time does not converge near {starts[0]:g} h. "
                "Check for a life whose failure rate leaps there."
            )
        starts = np.concatenate([each[0] for each in done])
        order = np.argsort(starts)
        self._starts = starts[order]
        self._widths = np.concatenate([each[1] for each in done])[order]
        self._series = np.concatenate([each[2] for each in done], axis=1)[:, order]

    def _add(
        self, function: Callable[[Floats], Floats], starts: Floats, widths: Floats
    ) -> tuple[Floats, Flags]:
        """Each panel's Legendre series, and whether it has converged and so joined the totals."""
        times = starts[:, None] + widths[:, None] * (_NODES + 1) / 2
        values = function(times.ravel())
        series = (values.reshape(-1, _ORDER) @ _TO_SERIES).reshape(-1, *times.shape)
        series *= widths[:, None]
        areas, errors = series[..., 0], np.abs(series[..., -2]) + np.abs(series[..., -1])
        totals = self.totals + areas.sum(axis=1)
        good = (errors <= np.maximum(1e-8 * areas, 1e-12 * totals[:, None] + 1e-290)).all(axis=0)
        self.totals = self.totals + areas[:, good].sum(axis=1)
        return series, good

    def by_stretch(self, starts: Floats) -> Floats:
        """Rows x stretches, given the edge at which each one that counts starts."""
        firsts = np.searchsorted(self._starts, starts)
        return np.add.reduceat(self._series[..., 0], firsts, axis=1)

    def rule(self) -> tuple[Floats, Floats]:
        """The times and weights that gave the totals."""
        halves = self._widths[:, None] / 2
        return (self._starts[:, None] + halves * (_NODES + 1)).ravel(), (halves * _WEIGHTS).ravel()

    def up_to(self, row: int, times: Floats) -> Floats:
        series = self._series[row]
        earlier = np.append(0, np.cumsum(series[:, 0]))
        panel = np.maximum(np.searchsorted(self._starts, times) - 1, 0)
        x = 2 * (times - self._starts[panel]) / self._widths[panel] - 1
        running = legendre.legint(series[panel].T / 2, lbnd=-1)
        partial = np.where(x > -1, legendre.legval(x, running, tensor=False), 0)
        return np.asarray(earlier[panel] + np.maximum(partial, 0))
