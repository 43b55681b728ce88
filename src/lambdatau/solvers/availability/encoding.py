"""The chances of the switches of solvers/fault_tree/switches.py, at many times at once."""

import numpy as np

from lambdatau.model.arrays import Floats


def switch_chances(weights: Floats) -> Floats:
    """From outcomes x times to switches x (off, on) x times. The weights need not add up to 1."""
    rest = np.cumsum(weights[::-1], axis=0)[::-1]
    scale = np.where(rest[:-1] > 0, rest[:-1], 1)
    off = np.where(rest[:-1] > 0, rest[1:] / scale, 1)
    return np.stack([off, weights[:-1] / scale], axis=1)
