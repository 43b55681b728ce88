"""Running integrals, by adaptive Gauss quadrature, of functions that are piecewise smooth."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats

_ORDER = 16
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_SERIES = legendre.legvander(_NODES, _ORDER - 1) * _WEIGHTS[:, None] * (np.arange(_ORDER) + 0.5)
_MOST_ROUNDS, _MOST_ADDED_PANELS = 600, 200_000


class Integrals:
    """`function` takes times and gives one row for each integrand. None of them is negative.

    After each of `edges` there may be a transient as fast as its entry in `rates`. Panels start
    short there, since a rule that stepped over it would see nothing to refine. No panel spans
    one of the `breaks`, which are further times at which a function starts, ends or turns sharply.
    """

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        edges: Floats,
        rates: Floats,
        breaks: Floats | None = None,
    ) -> None:
        further = (
            np.empty(0) if breaks is None else breaks[(breaks > edges[0]) & (breaks < edges[-1])]
        )
        cuts, offsets = [edges, further], 3 / np.maximum(rates, 1e-300)
        while (inside := offsets < np.diff(edges) / 1.5).any():
            cuts.append(edges[:-1][inside] + offsets[inside])
            offsets = np.minimum(offsets * 3.5, 1e301)
        bounds = np.unique(np.concatenate(cuts))
        starts, widths = bounds[:-1], np.diff(bounds)
        most = len(starts) + _MOST_ADDED_PANELS
        done: list[tuple[Floats, Floats, Floats]] = []
        settled = np.zeros(1)
        for _ in range(_MOST_ROUNDS):
            times = starts[:, None] + widths[:, None] * (_NODES + 1) / 2
            values = function(times.ravel()).reshape(-1, *times.shape)
            series = values @ _TO_SERIES * widths[:, None]
            areas, errors = series[..., 0], np.abs(series[..., -2:]).sum(axis=-1)
            totals = settled + areas.sum(axis=1)
            good = (errors <= np.maximum(1e-8 * areas, 1e-12 * totals[:, None] + 1e-290)).all(
                axis=0
            )
            done.append((starts[good], widths[good], series[:, good]))
            settled = settled + areas[:, good].sum(axis=1)
            half = widths[~good] / 2
            starts, widths = np.append(starts[~good], starts[~good] + half), np.tile(half, 2)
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
        self.totals: Floats = settled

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
