"""The mean time to the first failure, against closed forms."""

import math

import pytest
from scipy import stats

from lambdatau import Study
from lambdatau.solvers.availability import first_failure

from support import close

UNIT = {"mtbf": "1000 h", "mttr": "10 h", "count": 2}
PAIR = (3e-3 + 0.1) / 2e-6  # (3λ + μ) / 2λ²


def mttf(logic, **components):
    return Study(components=components, gates={"g": logic}).run(details=False)["g"]["mttf"]


@pytest.mark.parametrize(
    ("component", "hours"),
    [
        (UNIT, PAIR),
        ({"mtbf": "1000 h", "count": 3}, 1000 * (1 + 1 / 2 + 1 / 3)),
        ({"weibull": {"shape": 0.5, "scale": "90 h"}}, 180),
        ({"weibull": {"shape": 40, "scale": "1 h", "shift": "1e5 h"}}, 1e5 + math.gamma(1.025)),
        ({"mtbf": "1000 h", "failed_at_start": 0.25}, 750),
        ({"chance": 0.125, "every": "3 h"}, 24),
        ({"probability": 0.5}, math.inf),
    ],
)
def test_closed_forms(component, hours):
    found = mttf("all of a", a=component)
    assert (found.method, found.value) == ("exact", close(hours, 1e-9))


def test_a_pair_that_is_renewed_together():
    life = {"mtbf": "100 h", "overhaul_every": "50 h", "count": 2}
    lost = -math.expm1(-0.5)
    assert mttf("all of a", a=life).value == close(
        (200 * lost + 50 * math.expm1(-1)) / lost**2, 1e-9
    )


@pytest.mark.parametrize("shape", [0.6, 1, 3])
def test_an_ageing_part_beside_one_that_is_repaired(shape):
    """The first must fail while the second is down, or else the second must fail afterwards."""
    shift = 2000 * (shape > 1)
    life = stats.weibull_min(shape, shift, 3000)
    worn = {"weibull": {"shape": shape, "scale": "3000 h", "shift": f"{shift} h"}}
    found = mttf("a and b", a=worn, b={"mtbf": "100 h", "mttr": "25 h"})
    up = life.expect(lambda t: 0.8 + 0.2 * math.exp(-0.05 * t))
    assert (found.method, found.value) == ("exact", close(life.mean() + 100 * up, 1e-7))


def test_bounds_when_no_chain_fits(monkeypatch):
    components = {"a": UNIT, "b": {"mtbf": "1e4 h"}, "c": {"probability": 0.5}}
    true = [mttf(logic, **components).value for logic in ("all of a or b", "all of a or b or c")]
    monkeypatch.setattr(first_failure, "_MOST_COMPONENTS", 0)
    monkeypatch.setattr(first_failure, "mttf_as_a_group", lambda *_: None)
    plain, half = (mttf(logic, **components) for logic in ("all of a or b", "all of a or b or c"))
    assert 0.99 * true[0] < plain.bounds[0] <= true[0] <= plain.bounds[1] == close(1e4)
    # Half have failed at the start, and the rest fail at no more than 1.2e-4 /h.
    assert half.bounds[0] == close(0.25 / 2 / 1.2e-4) and half.bounds[0] < true[1]
