"""Alternatives, sweeps, elasticities and the difference between two studies."""

import math
from itertools import combinations
from random import Random

import openpyxl
import pytest

from lambdatau import InputError, Study

from support import close, write

BASE = {
    "parameters": {"p": 0.1},
    "components": {"a": {"probability": "p"}, "b": {"probability": 0.2, "count": 2}},
    "gates": {"top": "a or all of b"},
}


def decide(section, **sections):
    return Study(**BASE | sections).run().to_dict()[section]


def test_costs_effects_and_rankings():
    alternatives = {
        "better": {"cost": {"initial": 100, "yearly": 10}, "set": {"p": 0.05}},
        "third": {"cost": {"initial": 50}, "set": {"components.b.count": 3}},
        "backup": {
            "cost": {"initial": 900},
            "add": {"components.c": {"probability": 0.1}},
            "set": {"gates.top": "a and c or all of b"},
        },
    }
    each = decide("alternatives", alternatives=alternatives, comparison={"discount_rate": "5 %"})[
        "each"
    ]
    assert each["better"]["life_cycle_cost"] == close(
        100 + sum(10 / 1.05**year for year in range(1, 11))
    )
    assert [each[n]["improvement"] for n in alternatives] == close([0.048, 0.0288, 0.0864])
    assert each["third"]["cost_per_unit"] == close(50 / 0.0288)
    assert [each[n]["ranks"]["cost_effectiveness"] for n in alternatives] == [2, 1, 3]
    assert [each[n]["ranks"]["unavailability"] for n in alternatives] == [2, 3, 1]


@pytest.mark.parametrize("seed", range(4))
def test_the_cheapest_combination_against_trying_all(seed):
    random, names = Random(seed), "abcdefg"
    better = {name: random.uniform(0.01, 0.2) for name in names}
    costs = {name: random.randint(-5, 60) for name in names}

    def top(chosen):
        a, b, c, d, e, f, g = (better[name] if name in chosen else 0.3 for name in names)
        return 1 - (1 - a * b) * (1 - c * d * e) * (1 - f * g)

    choices = [c for size in range(8) for c in combinations(names, size) if top(c) <= 0.06]
    found = decide(
        "alternatives",
        components={name: {"probability": 0.3} for name in names},
        gates={"top": "a and b or c and d and e or f and g"},
        requirements=["top.unavailability <= 0.06"],
        alternatives={
            n: {"cost": {"initial": costs[n]}, "set": {f"components.{n}.probability": better[n]}}
            for n in names
        },
    )["cheapest"]
    assert found["life_cycle_cost"] == min(
        sum(costs[name] for name in choice) for choice in choices
    )
    assert found["measures"]["top.unavailability"] == close(top(found["names"]))


def test_alternatives_that_undo_each_other_are_not_combined():
    alternatives = {
        "x": {"cost": {"initial": 1}, "set": {"p": 0.05}},
        "y": {"cost": {"initial": 2}, "set": {"parameters.p": 0.01}},
    }
    found = decide(
        "alternatives", alternatives=alternatives, requirements=["top.unavailability < 0.01"]
    )
    assert (found["clashes"], found["cheapest"], len(found["combinations"])) == (
        [["x", "y"]],
        None,
        3,
    )


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        (
            {"alternatives": {"x": {"cost": {"initial": 1}, "set": {"gates.tpo": "a"}}}},
            "with 'x', cannot set",
        ),
        ({"alternatives": {"x": {"cost": {"initial": 1}, "set": {"p": 2}}}}, "out of range"),
        ({"sweeps": {"s": {"vary": "p", "from": "1 h", "to": "2 h"}}}, "is a time"),
        ({"sensitivity": ["top.unavailabilty"]}, "Did you mean 'unavailability'?"),
    ],
)
def test_slips_show_before_anything_runs(sections, words):
    with pytest.raises(InputError) as caught:
        Study(**BASE, **sections)
    assert words in str(caught.value)


def test_sweeps_and_elasticities_share_one_diagram():
    sweep = {"vary": "p", "from": 1e-3, "to": 0.1, "points": 3, "logarithmic": True}
    study = Study(**BASE, sweeps={"s": sweep}, sensitivity=["top.unavailability"])
    data = study.run(details=False).to_dict()
    assert data["sweeps"]["s"]["measures"]["top.unavailability"] == close(
        [0.04 + 0.96 * p for p in (1e-3, 1e-2, 0.1)]
    )
    of_a, of_b = 0.096 / 0.136, 2 * 0.036 / 0.136
    expected = {
        "parameters.p": of_a,
        "components.a.probability": of_a,
        "components.b.probability": of_b,
    }
    assert data["sensitivity"]["top.unavailability"] == close(expected, 1e-7)
    assert len(study._diagram_caches[None].diagrams) == 1


def test_no_elasticity_is_given_across_a_leap():
    unit = {"failure_rate": "1e-4 /h", "tested_every": "100 h"}
    found = decide(
        "sensitivity",
        mission_time="200 h",
        components={"a": unit},
        gates={"top": "a"},
        sensitivity=["top.unavailability"],
    )
    assert found["top.unavailability"]["components.a.tested_every"] is None
    assert found["top.unavailability"]["components.a.failure_rate"] == close(
        0.01 / math.expm1(0.01), 1e-7
    )


def test_diff(command):
    text = "lambdatau: 1\ncomponents: {a: {probability: 0.1}, b: {probability: 0.2}}\n"
    text += "gates: {top: %s}\nrequirements: [top.unavailability < 0.05]"
    old, new = write("old.yaml", text % "a or b"), write("new.yaml", text % "a and b")
    out = command("diff", old, new).out
    assert "| top.unavailability | 0.28 | 0.02 |  | -92.9 % | exact |" in out
    assert "| not met | met |" in out
    moved = {
        (row["events"], row["change"])
        for row in command("diff", old, new, "--json").json["cut_sets"]
    }
    assert moved == {("a, b", "new"), ("a", "gone"), ("b", "gone")}
    assert "0 of 6 measures moved" in command("diff", old, old).out


def test_any_name_makes_a_worksheet():
    sweeps = {name: {"vary": "p", "values": [0.1, 0.2]} for name in ("a/b: [c]", "x", "X")}
    Study(**BASE, sweeps=sweeps).run().save("r.xlsx")
    assert sum("Sweep" in name for name in openpyxl.load_workbook("r.xlsx").sheetnames) == 3
