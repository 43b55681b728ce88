"""The simulation on rare events, and on what only it can answer."""

import math

import pytest

from lambdatau import Study

from support import close


def run(logic, mission, **components):
    settings = {"mission_time": f"{mission} h"} if mission else {}
    study = Study(components=components, gates={"top": logic}, **settings)
    return study.run(details=False, simulate=True)["top"]


def agrees(sampled, value):
    low, high = sampled.bounds
    return abs(sampled.value - value) <= high - low + 1e-9 * value and high - low <= 0.2 * value


RARE = {"failure_rate": "1e-5 /h", "mttr": "5 h"}
WORN = {"weibull": {"shape": 3, "scale": "1e6 h"}}


@pytest.mark.parametrize(
    ("logic", "components"),
    [
        ("all of a", {"a": RARE | {"count": 3}}),
        ("all of a", {"a": {"mtbf": "1000 h", "mttr": "1 h", "count": 5}}),
        ("a before b before c", {"a": RARE | {"tested_every": "1 mo"}, "b": RARE, "c": RARE}),
        ("a and w", {"a": RARE, "w": WORN}),
        (
            "a and w",
            {
                "a": RARE,
                "w": {"weibull": {"shape": 0.4, "scale": "1e15 h"}},
            },
        ),
        (
            "a and w",
            {"a": RARE, "w": {"wear_out": {"mean": "1 yr", "sd": "1 mo"}, "renewed_every": "7 mo"}},
        ),
        (
            "a and p or b and p and q",
            {
                "a": {"mtbf": "500 h", "mttr": "9 h"},
                "b": RARE,
                "p": {"per_demand": 1e-9},
                "q": {"per_demand": 0.5},
            },
        ),
        ("a and p", {"a": {"mtbf": "500 h", "mttr": "9 h"}, "p": {"per_demand": 0.1}}),
        (
            "a and (b and p or q)",
            {
                "a": {"mtbf": "500 h", "mttr": "9 h"},
                "b": {"mtbf": "1 yr"},
                "p": {"per_demand": 0.1},
                "q": {"per_demand": 1e-3},
            },
        ),
        ("a and c", {"a": RARE, "c": {"chance": 1e-7, "every": "1 wk"}}),
        ("a and b", {"a": RARE, "b": RARE | {"failed_at_start": 1e-3}}),
    ],
)
def test_rare_events_to_ten_per_cent(logic, components):
    found = run(logic, 10_000, **components)
    for name in "unreliability", "expected_failures", "mean_unavailability", "unavailability":
        assert found[name].method == "exact"
        assert not found[name].value or agrees(found[name].simulated, found[name].value), name


def test_a_fixed_repair_time():
    # Failed at least once, given one brief fault: the other must come within the fixed repair.
    fixed = {"failure_rate": "1e-6 /h", "repair_time": {"fixed": "100 h"}}
    found = run("a and b", 150, a=fixed, b={"failure_rate": "1e-6 /h", "mttr": "0 h"})
    assert found["unreliability"].method == "sampled"
    assert agrees(found["unreliability"], 1e-12 * (100**2 / 2 + 50 * 100))


@pytest.mark.parametrize(
    "repair",
    [
        {"lognormal": {"mean": "10 h", "sd": "8 h"}},
        {"weibull": {"shape": 2, "scale": f"{20 / math.sqrt(math.pi)} h"}},
    ],
)
def test_the_long_run_depends_only_on_the_means(repair):
    unit = {
        "weibull": {"shape": 2, "scale": f"{2000 / math.sqrt(math.pi)} h"},
        "repair_time": repair,
        "count": 2,
    }
    found = run("all of a", None, a=unit)["unavailability"]
    assert (found.value, found.method) == (close(1 / 101**2), "exact")
    assert agrees(found.simulated, found.value)


def test_without_simulation_it_is_labelled_approximate():
    fixed = {"mtbf": "100 h", "repair_time": {"fixed": "5 h"}}
    results = Study(mission_time="9 h", components={"a": fixed}, gates={"top": "a"}).run()
    assert results["top"]["unavailability"].method == "approximate"
    assert "--simulate" in str(results.warnings[0])


def test_the_seed_decides():
    study = Study(components={"a": RARE | {"count": 2}}, gates={"top": "all of a"})
    runs = [
        study.run(simulate=True, samples=200, seed=seed).to_dict()["methods"] for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize("shape", [0.4, 1, 3, 20])
def test_the_burn_in_reaches_the_long_run_whatever_the_law(shape):
    """In the long run only the means matter. Lives of nearly one length stay in step for long."""
    life = {"weibull": {"shape": shape, "scale": "1000 h"}, "repair_time": {"fixed": "20 h"}}
    found = run("all of a", None, a=life | {"count": 2})
    down = 20 / (20 + 1000 * math.gamma(1 + 1 / shape))
    assert agrees(found["unavailability"].simulated, down**2)
    assert agrees(found["frequency"].simulated, 2 * down**2 / 20)
