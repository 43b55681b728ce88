"""The statistics of field data, each against a plain simulation or a closed form."""

import numpy as np
import pytest
from scipy import stats

from lambdatau.solvers.field_data import statistics
from lambdatau.solvers.field_data.bayes import RateBelief

from support import close


@pytest.mark.parametrize(("units", "total"), [(12, 200), (40, 50), (150, 120), (150, 450)])
def test_the_chance_of_such_uneven_counts(units, total):
    random = np.random.default_rng(units)
    hours = random.uniform(1, 4, units)
    expected = total * hours / hours.sum()
    samples = random.multinomial(total, hours / hours.sum(), 40_000)
    spreads = ((samples - expected) ** 2 / expected).sum(axis=1)
    for chance in 0.5, 0.05:
        counts = samples[np.argsort(spreads)[int(40_000 * (1 - chance))]]
        assert statistics.units_alike(counts, hours) == close(chance, 0.05 if chance > 0.1 else 0.2)


def test_availability_with_no_failures_needs_an_assumed_down_time():
    least = 1000 / -np.log(0.05)
    assert statistics.availability(1000, 0, 0, 0.9, 10).low == close(least / (least + 10))


def test_weighted_quantiles():
    found = statistics.weighted_quantiles(
        np.array([30.0, 10, 20]), np.array([2.0, 2, 4]), [0.5, 0.875]
    )
    assert found == close([20, 30])


@pytest.mark.parametrize("failures", [0, 2, 9])
def test_the_chance_of_the_records_under_a_prior_is_negative_binomial(failures):
    law = stats.nbinom(3, 1000 / 1800)
    expected = min(law.cdf(failures), law.sf(failures - 1))
    assert RateBelief(3, 1000).chance_of(failures, 800) == close(expected, 1e-9)
