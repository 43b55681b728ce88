"""Implicit steps against products of independent small chains, and against uniformisation."""

from functools import reduce

import mpmath
import numpy as np
import pytest
from scipy import sparse
from scipy.stats import binom, poisson

from lambdatau import Study, _kernel, solve_markov
from lambdatau.solvers.markov.implicit import ImplicitSolution, relative_error

RESOURCES = _kernel.Resources(10**9)
SLOW = [[0, 2e-4, 0], [0.01, 0, 1e-4], [0, 0.02, 0]]
PASSING = [[0, 1e-3, 0], [3600, 0, 1e-2], [0, 0, 0]]  # a fast state
CIRCLING = [[0, 3600, 0], [900, 0, 1e-4], [1e-3, 0, 0]]  # a fast circle


def last_state(rates, time):
    with mpmath.workdps(40):
        generator = mpmath.matrix(rates)
        for i in range(3):
            generator[i, i] = -sum(generator[i, :])
        return float(mpmath.expm(generator * time)[0, 2])


@pytest.mark.parametrize("fast", [PASSING, CIRCLING])
@pytest.mark.parametrize("end", [3.0, 8760.0])
def test_the_stated_error_holds_for_tiny_probabilities(fast, end):
    parts = [SLOW, fast, SLOW, SLOW]
    rates = sparse.csr_array(reduce(sparse.kronsum, map(sparse.csr_array, parts)))
    start, worst, times = np.eye(81)[0], np.eye(81)[[80]], end * np.array([0.02, 0.3, 1])
    values, errors = ImplicitSolution(rates, start, worst, end, RESOURCES).at(times)
    truth = [np.prod([last_state(each, time) for each in parts]) for time in times]
    assert (abs(values[0] - truth) <= errors[0] + 1e-40).all()
    assert relative_error(values, errors) < 1e-5


BANKS = """SPACE = (G: ARRAY[1..4] OF 0..4, S: ARRAY[1..4] OF 0..2); START = (4 OF 4, 4 OF 0);
DEATHIF S[1] = 2 OR S[2] = 2 OR S[3] = 2 OR S[4] = 2;
FOR B = 1,4;
  IF G[B] > 0 TRANTO G[B] = G[B] - 1, S[B] = S[B] + 1 BY G[B] * 2E-4;
  IF S[B] = 1 TRANTO S[B] = 0 BY FAST {fast};
ENDFOR;"""


def one_bank(fast, time):
    """States 2k and 2k + 1 have lost k units, and the odd one has a fault that is not isolated."""
    with mpmath.workdps(40):
        generator = mpmath.zeros(11)
        for lost in range(4):
            generator[2 * lost, 2 * lost + 3] = generator[2 * lost + 1, 10] = mpmath.mpf("2e-4") * (
                4 - lost
            )
            generator[2 * lost + 3, 2 * lost + 2] = fast
        for i in range(11):
            generator[i, i] = -sum(generator[i, :])
        return mpmath.expm(generator * time)[0, 10]


@pytest.mark.parametrize(("fast", "time"), [(3600, 10), (3600, 1000), (3.6e9, 1000)])
def test_the_cost_does_not_grow_with_the_fastest_rate(tmp_path, fast, time):
    (path := tmp_path / "banks.ast").write_text(BANKS.format(fast=f"{fast:.1E}"))
    [found] = solve_markov(path, times=[time]).transient
    with mpmath.workdps(40):
        truth = float(1 - (1 - one_bank(fast, time)) ** 4)
    assert 0 < found.relative_error < 1e-8
    assert found.measures["death"] == pytest.approx(truth, rel=found.relative_error, abs=0)


def test_the_same_figures_by_uniformisation(tmp_path, monkeypatch):
    (path := tmp_path / "banks.ast").write_text(BANKS.format(fast=600))
    [found] = solve_markov(path, times=[10]).transient
    monkeypatch.setenv("LAMBDATAU_WITHOUT", "implicit_steps")
    [plain] = solve_markov(path, times=[10]).transient
    assert found.relative_error and not plain.relative_error
    for key in "measures", "time_in", "entries":
        assert getattr(found, key) == pytest.approx(getattr(plain, key), rel=1e-9, abs=0)


def test_the_same_unreliability_by_uniformisation(monkeypatch):
    parts = {f"c{i}": {"failure_rate": f"{i + 1}e-4 /h", "mttr": f"{i + 2} h"} for i in range(11)}

    def unreliability():
        study = Study(
            mission_time="1 yr", components=parts, gates={"top": f"7 of ({', '.join(parts)})"}
        )
        return study.run(details=False)["top"]["unreliability"]

    found = unreliability()
    monkeypatch.setenv("LAMBDATAU_WITHOUT", "implicit_steps")
    plain = unreliability()
    assert found.method == "exact" and found.value != plain.value
    assert found.value == pytest.approx(plain.value, rel=1e-9, abs=0)


@pytest.mark.parametrize(("stages", "time"), [(2600, 52_000), (3000, 25_000)])
def test_a_lasting_oscillation_is_not_smoothed_away(tmp_path, stages, time):
    last = stages - 1
    text = f"IF N < {last} TRANTO N = N + 1 BY 1; IF N = {last} TRANTO N = 0 BY 1;"
    (path := tmp_path / "ring.ast").write_text(f"SPACE = (N: 0..{last}); START = (0); {text}")
    [found] = solve_markov(path, times=[time], measures={"first": "N = 0"}).transient
    truth = poisson.pmf(np.arange(0, 2 * time, stages), time).sum()
    assert found.measures["first"] == pytest.approx(truth, rel=1e-8, abs=0)


def test_a_sharp_peak_takes_more_steps_and_what_is_negligible_is_0(tmp_path):
    (path := tmp_path / "units.ast").write_text(
        "SPACE = (A: 0..80, B: 0..80); START = (80, 0); IF A > 0 TRANTO A = A - 1, B = B + 1 "
        "BY A * 1E-4; IF B > 0 TRANTO B = B - 1 BY B * 3.6E4;"
    )
    early, late = solve_markov(path, times=[1000, 10_000], measures={"some": "A = 30"}).transient
    assert late.measures["some"] == pytest.approx(binom.pmf(30, 80, np.exp(-1)), rel=1e-6)
    assert (early.measures["absorbed"], early.bounds["absorbed"]) == (0, (0, 1e-40))
