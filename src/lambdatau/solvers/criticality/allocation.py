"""Shares out a target for criticality, and turns a target for outage into mean times."""

import math
from collections.abc import Callable, Sequence

from lambdatau.results.measure import ratio
from lambdatau.solvers.criticality.modes import CriticalMode

_FARTHEST = math.log(1e9)  # of a factor, either way


def allocate(
    target: float, modes: Sequence[CriticalMode], weights: Sequence[float]
) -> list[list[float]]:
    """Each mode's share in proportion to its weight times its predicted P, PQ and C."""
    rows = [
        [w * mode.outage, w * mode.demanded, w * mode.criticality]
        for mode, w in zip(modes, weights, strict=True)
    ]
    totals = [math.fsum(column) for column in zip(*rows, strict=True)]
    return [
        [target * ratio(part, total) for part, total in zip(row, totals, strict=True)]
        for row in rows
    ]


def least_cost_times(
    outage: float, least_mtbf: float, greatest_mttr: float, mtbf_cost: float, mttr_saving: float
) -> tuple[float, float]:
    """The MTBF and MTTR. Cost and constraints are linear, so the best is one of two corners."""
    odds = outage / (1 - outage)
    quick_repair = least_mtbf, min(greatest_mttr, odds * least_mtbf)
    long_life = max(least_mtbf, greatest_mttr / odds), greatest_mttr
    return min(
        quick_repair, long_life, key=lambda times: mtbf_cost * times[0] - mttr_saving * times[1]
    )


def factor_for(criticality: Callable[[float], float], target: float) -> float:
    """The factor at which a criticality that rises with it meets the target; NaN if none does."""
    from scipy.optimize import brentq

    def excess(logarithm: float) -> float:
        return math.log(max(criticality(math.exp(logarithm)), 1e-300) / target)

    if not target or not excess(-_FARTHEST) < 0 < excess(_FARTHEST):
        return math.nan
    return math.exp(brentq(excess, -_FARTHEST, _FARTHEST, xtol=1e-12))
