"""The likelihood of a set of lives, and its maximum to full precision."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from lambdatau.model.arrays import Floats
from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.families import ANY, DistributionFamily

_STEP = 1e-3  # for derivatives, in standard errors


class Likelihood:
    """Its parameters are the family's, and then one for each of the `covariates`.

    Each life is then exp(sum of covariate * parameter) times as long as the family says.
    """

    def __init__(
        self,
        family: DistributionFamily,
        lives: Lives,
        fixed: Mapping[str, float],
        covariates: Mapping[str, Floats],
    ) -> None:
        self.family, self.lives, self.fixed, self.covariates = family, lives, fixed, covariates
        self.ranges = {**family.ranges, **dict.fromkeys(covariates, ANY)}
        self.free = [name for name in self.ranges if name not in fixed]
        rows = np.column_stack([lives.lower, lives.upper, lives.entry, *covariates.values()])
        rows, index = np.unique(rows, axis=0, return_inverse=True)
        number, (lower, upper, entry) = np.bincount(index.ravel(), lives.number), rows.T[:3]
        kinds = (
            lower == upper,
            np.isinf(upper) & (lower > 0),
            (lower < upper) & (upper < math.inf),
            entry > 0,
        )
        self._seen, self._running, self._between, self._late = (
            (number[k], *rows[k].T) for k in kinds
        )

    def __call__(self, p: Any) -> Any:
        """The log-likelihood. If the parameters are columns, there is one for each row."""
        family, own, total = self.family, len(self.family.ranges), 0.0

        def rows(kind: tuple[Floats, ...]) -> tuple[Any, ...]:
            """The numbers, the times at the reference stress, and the logarithm of their factor."""
            if not self.covariates:
                return *kind, 0.0
            factor = -sum(z * b for z, b in zip(kind[4:], p[own:], strict=True))
            return kind[0], *(times * np.exp(factor) for times in kind[1:4]), factor

        if len(self._seen[0]):
            number, lower, _, _, factor = rows(self._seen)
            total += (family.log_density(lower, p) + factor) @ number
        if len(self._running[0]):
            number, lower, *_ = rows(self._running)
            total += family.log_survival(lower, p) @ number
        if len(self._between[0]):
            number, lower, upper, *_ = rows(self._between)
            first, last = (family.cumulative_hazard(each, p) for each in (lower, upper))
            total += (np.log(-np.expm1(first - last)) - first) @ number
        if len(self._late[0]):
            number, _, _, entry, _ = rows(self._late)
            total -= family.log_survival(entry, p) @ number
        return np.where(np.isfinite(total), total, -math.inf)

    def parameters(self, point: Any) -> list[Any]:
        """All of them, from a point at which the free ones have no bounds."""
        found = dict(self.fixed)
        for name, x in zip(self.free, point, strict=True):
            low, high = self.ranges[name]
            found[name] = x if low < 0 else np.exp(x) if high == math.inf else high * expit(x)
        return [found[name] for name in self.ranges]

    def point(self, parameters: Mapping[str, float]) -> Floats:
        ends = ((parameters[name], *self.ranges[name]) for name in self.free)
        return np.array(
            [
                x if low < 0 else np.log(x if high == math.inf else x / (high - x))
                for x, low, high in ends
            ]
        )

    def at(self, point: Floats) -> float:
        return float(self(self.parameters(point)))


class Peak(NamedTuple):
    """The columns of `axes` are steps of one standard error that do not correlate."""

    point: Floats
    height: float
    axes: Floats


def climb(height: Callable[[Floats], float], start: Floats) -> Peak:
    """Newton's method, from a point near the maximum. It gives the curvature there too."""
    point, best = start, height(start)
    if not math.isfinite(best):
        raise NoFit("the likelihood has no clear maximum")
    axes = np.diag([_width(height, point, best, way) for way in np.eye(len(point))])
    for _ in range(40):
        slope, curvature = _derivatives(height, point, best, axes)
        if not np.isfinite(curvature).all():
            break
        bends, ways = np.linalg.eigh(curvature)
        turn = ways / np.sqrt(np.maximum(np.abs(bends), 1e-4))
        step = turn.T @ slope
        axes, size = axes @ turn, float(np.linalg.norm(step))
        for _ in range(30):
            if (trial := height(point + axes @ step)) >= best - 1e-12 * (1 + abs(best)):
                point, best = point + axes @ step, trial
                break
            step /= 2
        if size < 1e-4 and bends.min() > 0.2 and bends.max() < 5:
            return Peak(point, best, axes)
    raise NoFit("the likelihood has no clear maximum")


def _width(height: Callable[[Floats], float], point: Floats, best: float, way: Floats) -> float:
    """About one standard error along a line."""
    width = 1e-3 * (abs(float(point @ way)) or 1)
    for _ in range(60):
        fall = 2 * best - height(point + width * way) - height(point - width * way)
        if 1e-5 < abs(fall) < 1:
            return width / math.sqrt(abs(fall))
        width *= 5 if abs(fall) < 1 else 0.3
    raise NoFit("the likelihood has no clear maximum")


def _derivatives(
    height: Callable[[Floats], float], point: Floats, best: float, axes: Floats
) -> tuple[Floats, Floats]:
    """The slope along each axis, and the second derivatives with their signs turned."""
    steps = _STEP * axes.T
    ahead, behind = (np.array([height(point + sign * step) for step in steps]) for sign in (1, -1))
    falls = 2 * best - ahead - behind
    curvature = np.diag(falls)
    for i, j in zip(*np.triu_indices(len(point), 1), strict=True):
        both = 2 * best - height(point + steps[i] + steps[j]) - height(point - steps[i] - steps[j])
        curvature[i, j] = curvature[j, i] = (both - falls[i] - falls[j]) / 2
    return (ahead - behind) / (2 * _STEP), curvature / _STEP**2
