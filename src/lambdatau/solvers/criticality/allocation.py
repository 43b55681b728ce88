"""Shares out a target for criticality, and turns a target for outage into mean times."""

import math
from collections.abc import Sequence

from lambdatau.results.measure import ratio
from lambdatau.solvers.criticality.modes import CriticalMode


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
