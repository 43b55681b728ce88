"""Analysis and simulation of random studies, against the whole Markov chain."""

from random import Random

import pytest
from brute_chain import KINDS, BruteChain, random_case, study_of

from lambdatau.repairable import evolution

LOGIC = pytest.mark.parametrize(
    "connectives",
    [
        ("and", "or", "atleast"),
        ("and", "or", "not", "xor"),
        ("and", "or", "before"),
        ("and", "or", "before", "not", "atleast"),
    ],
    ids=["coherent", "negation", "order", "order-and-negation"],
)
SEEDS = 20


@LOGIC
@pytest.mark.parametrize("mission", [150, None])
def test_analysis(connectives, mission):
    for seed in range(SEEDS):
        case = random_case(Random(seed), connectives)
        chain = BruteChain(*case)
        settings = {"mission_time": f"{mission} h"} if mission else {}
        found = study_of(*case, **settings).run(details=seed < 5)["top"]
        for name, value in (chain.mission(mission) if mission else chain.long_run()).items():
            assert found[name].method == "exact", (seed, name)
            assert found[name].value == pytest.approx(value, rel=1e-8, abs=1e-11), (seed, name)


@LOGIC
def test_bounds_when_no_chain_fits(connectives, monkeypatch):
    monkeypatch.setattr(evolution, "_MOST_STATES", 1)
    monkeypatch.setattr(evolution, "_MOST_STATES_TRACED", 1)
    bounded = 0
    for seed in range(SEEDS):
        case = random_case(Random(seed), connectives)
        found = study_of(*case, mission_time="90 h").run(details=False)["top"]
        for name, value in BruteChain(*case).mission(90).items():
            if found[name].method != "approximate":
                low, high = found[name].interval
                assert low - 1e-9 <= value <= high + 1e-9, (seed, name)
                bounded += found[name].method == "bounded"
    assert bounded > 5


@LOGIC
@pytest.mark.parametrize("mission", [150, None])
def test_simulation(connectives, mission):
    errors = []
    for seed in range(SEEDS):
        case = random_case(Random(seed), connectives, KINDS if mission else KINDS[1:])
        chain = BruteChain(*case)
        settings = {"mission_time": f"{mission} h"} if mission else {}
        found = study_of(*case, **settings).run(details=False, simulate=True, samples=2000)["top"]
        for name, value in (chain.mission(mission) if mission else chain.long_run()).items():
            sampled = found[name].simulated
            half = max(sampled.interval[1] - sampled.value, sampled.value - sampled.interval[0])
            if sampled.bounds is None:
                assert value < 1e-3, (seed, name)
            else:
                errors.append(abs(sampled.value - value) / (half + 1e-9))
                assert errors[-1] < 2.3, (seed, name)
    assert sum(error < 1 for error in errors) > 0.8 * len(errors) > 10
