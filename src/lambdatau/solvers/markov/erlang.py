"""The distribution of a sum of exponential times, with small chances to their full precision."""

import math

import numpy as np

from lambdatau.model.arrays import Floats

_TERMS = 16


def finished_by(rates: Floats, times: Floats) -> Floats:
    """For each row of rates: the chance that its stages, one after another, end by its time.

    The chain's matrix for a short step is squared. Nothing is subtracted, and the diagonal is set
    to its known value each time, so that rates of very different sizes lose no digits.
    """
    count, stages = rates.shape
    if not stages:
        return (times >= 0).astype(float)
    exits = np.hstack([rates, np.zeros((count, 1))]) * np.maximum(times, 0)[:, None]
    squarings = math.ceil(math.log2(max(2 * exits.max(), 2 * stages)))
    exits /= 2**squarings
    pace, diagonal = exits.max(axis=1, keepdims=True), np.arange(stages + 1)
    term = np.tile(np.eye(stages + 1), (count, 1, 1))
    matrix = term.copy()
    for power in range(1, _TERMS):
        onward = term[:, :, :-1] * exits[:, None, :-1]
        term = term * (pace - exits)[:, None, :]
        term[:, :, 1:] += onward
        term /= power
        matrix += term
    matrix *= np.exp(-pace)[:, :, None]
    for done in range(squarings):
        matrix[:, diagonal, diagonal] = np.exp(-exits * 2**done)
        matrix = matrix @ matrix
    return np.minimum(matrix[:, 0, -1], 1)
