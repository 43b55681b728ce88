"""The failure laws, against high-precision arithmetic and against SCRAM."""

import re
import shutil
import subprocess
from random import Random

import mpmath as mp
import pytest

from lambdatau import load
from lambdatau.model import laws

from support import close, event, gate, model_file, number, refs

mp.mp.dps = 60


def agrees(chance, failed):
    return tuple(chance) == close((float(1 - failed), float(failed)), 1e-11)


def flow(rates, hours):
    generator = mp.matrix(rates)
    for i in range(generator.rows):
        generator[i, i] = -sum(generator[i, :])
    return mp.expm(generator * hours)


@pytest.mark.parametrize("seed", range(20))
def test_closed_forms_keep_their_precision(seed):
    random = Random(seed)
    rate, repair, time = (10 ** random.uniform(*r) for r in ((-15, -2), (-6, 0), (-2, 3.5)))
    assert agrees(laws.exponential(rate, time), 1 - mp.exp(-mp.mpf(rate) * time))
    start = mp.mpf(random.choice([0, 1e-3]))
    chain = mp.matrix([[1 - start, start]]) * flow([[0, rate], [repair, 0]], time)
    assert agrees(laws.glm(float(start), rate, repair, time), chain[1])
    worn = (mp.mpf(time) / 2 * rate) ** 1.2
    assert agrees(laws.weibull(1 / rate, 1.2, time / 2, time), -mp.expm1(-worn))


@pytest.mark.parametrize("seed", range(12))
def test_periodic_test_with_repair_is_its_markov_chain(seed):
    random = Random(seed)
    rate, repair = 10 ** random.uniform(-12, -2), 10 ** random.uniform(-3, 0)
    repair = rate if seed == 0 else repair
    time = random.uniform(0, 900)
    rates = [[0, rate, 0], [0, 0, 0], [repair, 0, 0]]
    state, now = mp.matrix([[1, 0, 0]]), 0
    for test in range(40, int(time) + 1, 100):
        state = state * flow(rates, test - now) * mp.matrix([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
        now = test
    state *= flow(rates, mp.mpf(time) - now)
    found = laws.periodic_test(rate, rate, repair, 100, 40, 0, 0, 1, 1, 0, time)
    assert agrees(found, 1 - state[0])


def test_at_the_instant_of_a_test_the_fault_is_still_there():
    found = laws.periodic_test(1e-3, 1e-3, float("inf"), 0.1, 0.1, 0, 0, 1, 1, 0, 0.3)
    assert agrees(found, 1 - mp.exp(-1e-4))


def test_a_bad_restart_can_follow_a_test_that_found_nothing():
    assert laws.periodic_test(0, 0, 1, 100, 50, 0, 1, 1, 1, 0.25, 60).failed == close(0.25)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize(
    ("law", "arguments"),
    [
        ("exponential", (1e-4, 500)),
        ("GLM", (0.01, 1e-4, 0.02, 50)),
        ("Weibull", (2000, 1.7, 100, 900)),
        ("periodic-test", (1e-4, 720, 360, 5000)),
        ("periodic-test", (1e-4, 0.05, 720, 360, 4700)),
        ("periodic-test", (7e-4, 6e-4, 0.04, 120, 100, 0.01, 20, 1, 0.9, 0, 1000)),
        ("periodic-test", (7e-4, 6e-4, 0.04, 120, 100, 0.01, 20, 1, 0.9, 0, 950)),
        ("periodic-test", (7e-4, 6e-4, 0.04, 120, 100, 0.01, 20, 0, 0.9, 0, 950)),
    ],
)
def test_against_scram(law, arguments):
    value = f"<{law}>{''.join(map(number, arguments))}</{law}>"
    path = model_file(gate("top", refs("a")), event("a", value))
    report = subprocess.check_output(["scram", "--probability", "true", path], text=True)
    theirs = float(re.search(r'<sum-of-products[^>]*probability="([^"]+)"', report)[1])
    assert load(path).run()["top"].probability == close(theirs, 1e-5)
