"""The VICON study's procedure: each spare goes to the part that is least protected."""

import math
from collections.abc import Sequence

import numpy as np

from lambdatau.model.arrays import Floats, Integers
from lambdatau.solvers.spares.protection import least_spares, log_protection, steps_between


def vicon_lists(means: Floats, targets: Sequence[float]) -> list[Integers]:
    """The first list of the procedure that reaches each target."""
    # No system is better protected than its worst part, so the early spares need no ranking.
    first = least_spares(means, math.log(min(targets)))
    last = least_spares(means, math.log(max(targets)) / (2 * len(means)))
    steps = steps_between(means, first, last)
    order = np.argsort(steps.before, kind="stable")
    # Summed from the far end, where the terms are smallest.
    lacking = np.append(np.cumsum(steps.gain[order][::-1])[::-1], 0)
    reached = math.fsum(log_protection(means, last)) - lacking
    taken = np.searchsorted(reached, np.log(targets))
    return [first + np.bincount(steps.part[order[:n]], minlength=len(means)) for n in taken]
