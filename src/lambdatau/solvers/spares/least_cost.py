"""The cheapest list for a target, and the best for a budget.

Each further spare of a part adds less to the logarithm of the protection than the one before. So
the spares can be chosen as separate items, and only their number for each part matters.
"""

import math

import numpy as np

from lambdatau.model.arrays import Floats, Integers
from lambdatau.solvers.spares.knapsack import best_choice
from lambdatau.solvers.spares.protection import least_spares, log_protection, steps_between

_PLENTY = 1e-9  # of the shortfall allowed: no spare is considered that adds less
_CURVE_POINTS = 300


def cheapest(
    means: Floats, costs: Floats, least: Integers, target: float
) -> tuple[Integers, float]:
    """The list, and the most by which another could be cheaper."""
    first = np.maximum(least, least_spares(means, math.log(target)))
    last = np.maximum(first, least_spares(means, math.log(target) * _PLENTY))
    steps = steps_between(means, first, last)
    room = math.fsum(log_protection(means, last)) - math.log(target)
    left_out, gap = best_choice(costs[steps.part], steps.gain, room * (1 - 1e-13))
    return last - np.bincount(steps.part[left_out], minlength=len(means)), gap


def best_for(
    means: Floats, costs: Floats, least: Integers, budget: float
) -> tuple[Integers, float]:
    """The list, and the most by which another could raise the logarithm of the protection."""
    steps = steps_between(means, least, least_spares(means, -1e-13))
    room = budget * (1 + 1e-12) - float(costs @ least)
    taken, gap = best_choice(steps.gain, costs[steps.part], room)
    return least + np.bincount(steps.part[taken], minlength=len(means)), gap


def cost_curve(
    means: Floats, costs: Floats, least: Integers, target: float
) -> list[tuple[float, float]]:
    """Costs, each with the best protection that it can buy, from 1 % to well past the target."""
    first = np.maximum(least, least_spares(means, math.log(1e-6)))
    goal = math.log(target) / 10
    steps = steps_between(means, first, least_spares(means, goal / len(means)))
    order = np.argsort(-steps.gain / costs[steps.part], kind="stable")
    spent = costs @ first + np.append(0, np.cumsum(costs[steps.part][order]))
    levels = math.fsum(log_protection(means, first)) + np.append(0, np.cumsum(steps.gain[order]))
    start, stop = np.minimum(np.searchsorted(levels, [math.log(0.01), goal]), len(levels) - 1)
    points = np.unique(np.linspace(start, stop, _CURVE_POINTS).astype(int))
    return list(zip(spent[points].tolist(), np.exp(levels[points]).tolist(), strict=True))
