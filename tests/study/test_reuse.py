"""Assemblies, prefixes and tables give what the same study gives when it is written out."""

import math
from pathlib import Path

import pytest

from lambdatau import InputError, Study, load

TRAIN = {
    "inputs": ["power"],
    "parameters": {"rate": "1e-3 /h", "needed": 2, "repair": None},
    "components": {"d": {"failure_rate": "rate", "mttr": "repair + 1 d", "count": 3}},
    "common_causes": {"all_three": {"members": "d", "beta": 0.1}},
    "gates": {"lost": "needed of d or power"},
    "output": "lost",
}
POWER = {"grid": {"probability": 0.01}, "diesel": {"probability": 0.05}}


def value(study, name="top"):
    return study.run(details=False)[name].unavailability


def trains(**instances):
    instances = {
        "a": {"assembly": "train", "with": {"power": "grid", "repair": "rate"}},
        "b": {
            "assembly": "train",
            "with": {"power": "diesel", "repair": "2 h", "rate": "3e-3 /h", "needed": 1},
        },
    } | instances
    return Study(
        parameters={"rate": "6 h"},
        assemblies={"train": TRAIN},
        instances=instances,
        components=POWER,
        gates={"top": "a and b.lost"},
    )


def test_instances_equal_the_study_written_out():
    parts = {
        "x": {"failure_rate": "1e-3 /h", "mttr": "30 h", "count": 3},
        "y": {"failure_rate": "3e-3 /h", "mttr": "26 h", "count": 3},
    }
    groups = {f"{name}s": {"members": name, "beta": 0.1} for name in parts}
    plain = Study(
        components=POWER | parts,
        common_causes=groups,
        gates={"top": "(2 of x or grid) and (1 of y or diesel)"},
    )
    assert value(trains()) == pytest.approx(value(plain), rel=1e-12)
    changes = {"components.x.mttr": "5 h", "components.y.mttr": "5 h"}
    assert value(trains().changed({"components.*.d.mttr": "5 h"})) == pytest.approx(
        value(plain.changed(changes)), rel=1e-12
    )
    assert value(trains().changed({"a.rate": "2e-3 /h"})) == pytest.approx(
        value(plain.changed({"components.x.failure_rate": "2e-3 /h"})), rel=1e-12
    )


def test_an_assembly_within_an_assembly():
    unit = {
        "parameters": {"p": 0.1},
        "components": {"c": {"probability": "p"}},
        "inputs": "x",
        "gates": {"g": "c or x"},
        "output": "g",
    }
    inner = {
        name: {"assembly": "unit", "with": {"p": "p / 2", "x": "shared"}}
        for name in ("left", "right")
    }
    pair = {
        "parameters": {"p": 0.4},
        "components": {"shared": {"probability": 0.5}},
        "instances": inner,
        "gates": {"g": "left and right"},
        "output": "g",
    }
    study = Study(assemblies={"unit": unit, "pair": pair}, instances={"top": "pair"})
    assert value(study) == pytest.approx(0.5 + 0.5 * 0.2**2)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        ("trian", "there is no assembly 'trian'"),
        ("train", "'c' has no 'power'"),
        (
            {"assembly": "train", "with": {"power": "grid", "repair": "1 h", "rat": 1}},
            "no input or parameter 'rat'",
        ),
        (
            {"assembly": "train", "with": {"power": "gird", "repair": "1 h"}},
            "'gird' is not defined",
        ),
    ],
)
def test_errors_of_instances(instance, message):
    with pytest.raises(InputError, match=message):
        trains(c=instance)


def test_an_assembly_that_holds_itself():
    with pytest.raises(InputError, match="holds itself"):
        Study(assemblies={"a": {"instances": {"x": "a"}}}, instances={"x": "a"})


def test_two_files_may_both_have_an_x1():
    Path("one.yaml").write_text(
        "parameters: {p: 0.1}\ncomponents: {X1: {probability: p}}\ngates: {top: "
        "X1}\nrequirements: [top.unavailability <= 2 * p]"
    )
    Path("two.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><or><basic-event '
        'name="X1"/></or></define-gate>'
        '<define-basic-event name="X1"><float '
        'value="0.2"/></define-basic-event></define-fault-tree></opsa-mef>'
    )
    Path("all.yaml").write_text(
        "lambdatau: 1\ninclude: [{path: one.yaml, prefix: a}, {path: one.yaml, prefix: b}, {path: "
        "two.xml, prefix: c}]\n"
        "components: {X1: {probability: 0.5}}\ngates: {top: a.top and b.X1 and c.top and X1}"
    )
    results = load("all.yaml").run()
    assert results["top"].unavailability == pytest.approx(0.1 * 0.1 * 0.2 * 0.5)
    assert [each.met for each in results.requirements] == [True, True]


def test_components_from_a_parts_list():
    Path("parts.csv").write_text(
        "Tag;Qty;MTBF (years);MTTR (h);Test interval\nP-101;3;2,5;24;\nXV-1;1;10;;6 months\n"
    )
    gates = {"top": "2 of P-101 or XV-1"}
    parts = {
        "P-101": {"mtbf": "2.5 yr", "mttr": "24 h", "count": 3},
        "XV-1": {"mtbf": "10 yr", "tested_every": "6 mo", "mttr": "8 h"},
    }
    table = {"path": "parts.csv", "defaults": {"mttr": "8 h"}}
    assert value(Study(component_tables=[table], gates=gates)) == pytest.approx(
        value(Study(components=parts, gates=gates)), rel=1e-12
    )
    own = {"lead": {"part": "P-101", "repair_rate": "1 /h"}}
    study = Study(
        component_tables="parts.csv", components=own, gates={"top": "lead", "rest": "all of P-101"}
    )
    assert (value(study), value(study, "rest")) == pytest.approx((1 / 21901, (24 / 21924) ** 2))
    with pytest.raises(InputError, match="uses 4 of 'P-101', but its table has 3"):
        Study(component_tables="parts.csv", components={"x": {"part": "P-101", "count": 4}})


def test_rates_per_cycle_and_per_demand():
    parts = {"relay": {"failure_rate": "2e-6 /cycle"}, "valve": {"mtbf": "500 demands"}}
    sections = {"mission_time": "1000 h", "components": parts, "gates": {"top": "relay or valve"}}
    usage = {"cycles": "5 /h", "demands": "1 /d"}
    assert value(Study(**sections, usage=usage)) == pytest.approx(-math.expm1(-0.01 - 1 / 12))
    outranked = Study(**sections, usage=usage, parameters={"cycle": "2 h"})
    assert value(outranked) == pytest.approx(-math.expm1(-0.001 - 1 / 12))
    with pytest.raises(InputError, match=r"usage: \{cycles"):
        Study(**sections)


def test_a_sweep_reaches_a_rate_that_is_written_per_parameter():
    sweep = {"vary": "parameters.tau", "values": ["1 h", "3 h"], "measures": ["top.unavailability"]}
    parts = {"a": {"failure_rate": "1 /tau", "mttr": "1 h"}}
    study = Study(
        parameters={"tau": "9 h"}, components=parts, gates={"top": "a"}, sweeps={"s": sweep}
    )
    assert study.run().sweeps["s"].measures["top.unavailability"] == pytest.approx([0.5, 0.25])
