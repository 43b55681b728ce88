"""The chain solvers on stiff random chains, against 80-digit arithmetic."""

import mpmath as mp
import numpy as np
import pytest
from scipy import sparse

from lambdatau import _kernel
from lambdatau.solvers.markov.long_run import long_run
from lambdatau.solvers.markov.transient import SquaringSolver, UniformisationSolver

from support import close


def chain(seed, fastest):
    random = np.random.default_rng(seed)
    rates = 10 ** random.uniform(-9, fastest, (7, 7)) * (random.random((7, 7)) < 0.3)
    np.fill_diagonal(rates, 0)
    return rates


def after(rates, time):
    with mp.workdps(120):
        generator = mp.matrix(rates.tolist())
        for i in range(7):
            generator[i, i] = -sum(generator[i, :])
        return [float(p) if p > 1e-80 else 0 for p in mp.expm(generator * time)[0, :]]


def tidy(values):
    return [value if value > 1e-80 else 0 for value in values]


@pytest.mark.parametrize("seed", range(8))
def test_each_state_keeps_its_relative_precision(seed):
    start, stiff, mild = np.eye(7)[:1], chain(seed, 5), chain(seed, 0)
    doubled = SquaringSolver(sparse.csr_array(stiff), 1e4).advance(start, np.array([1e4]))
    assert tidy(doubled[0]) == close(after(stiff, 10**4), 1e-7)
    stepped = UniformisationSolver(sparse.csr_array(mild), _kernel.Resources(10**8)).advance(
        start[0], 300
    )
    assert tidy(stepped) == close(after(mild, 300), 1e-9)
    assert tidy(long_run(mild, start[0])) == close(after(mild, 10**32), 1e-12)
