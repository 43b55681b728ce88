"""The verdict, and what is said to drive it, against closed forms."""

import math
import re

import pytest

from lambdatau import Study

from support import write

UNIT = {"mtbf": "99 h", "mttr": "1 h"}


def drivers(measure, components):
    study = Study(
        mission_time="1001 h",
        components=components,
        gates={"top": " or ".join(components)},
        requirements=[f"top.{measure} <= 1e-12"],
    )
    results = study.run()
    text = repr(results).partition(f"What drives top.{measure}")[2].partition("\n\n")[0]
    shares = re.findall(r"(?m)^ *(\w+) +([\d.e-]+) *$", text)
    return {name: float(share) / 100 * results["top"][measure].value for name, share in shares}


@pytest.mark.parametrize(
    ("measure", "valve", "pump"),
    [
        ("unavailability", 1e-5, 1e-4),
        ("mean_unavailability", 4.98e-3, 1e-4),
        ("unreliability", -math.expm1(-0.01), -math.expm1(-0.1)),
    ],
)
def test_each_measure_has_its_own_shares(measure, valve, pump):
    components = {
        "valve": {"mtbf": "100000 h", "tested_every": "1000 h"},
        "pump": {"mtbf": "10000 h", "mttr": "1 h"},
    }
    assert drivers(measure, components) == pytest.approx({"valve": valve, "pump": pump}, 0.01)


def test_a_cause_tested_just_before_the_end_is_found_among_many():
    components = {f"pump{i}": {"mtbf": "10000 h", "mttr": "1 h"} for i in range(15)}
    components["valve"] = {"mtbf": "100000 h", "tested_every": "1000 h"}
    assert next(iter(drivers("mean_unavailability", components))) == "valve"


def test_a_narrow_miss_is_not_rounded_to_its_limit():
    study = Study(
        components={"a": {"probability": 0.00100001}},
        gates={"lost": "a"},
        requirements=["lost.availability >= 0.999", "lost.unavailability < 1e-9"],
    )
    assert "lost.availability >= 0.999: it is 0.99899999." in repr(study.run())


@pytest.mark.parametrize("sure", [False, True])
def test_an_undecided_alternative_is_not_called_a_miss(sure, monkeypatch):
    # With no room for a chain, the unreliability is only bounded.
    monkeypatch.setattr("lambdatau.solvers.availability.phased_chain._MOST_STATES", 0)
    options = {"half": {"cost": {"initial": 1}, "set": {"parameters.life": "9 h"}}}
    options |= {"new": {"cost": {"initial": 5}, "set": {"parameters.life": "99 h"}}} if sure else {}
    results = Study(
        mission_time="5 h",
        parameters={"life": "0.1 h"},
        components={"a": {"mtbf": "life", "mttr": "1 h"}},
        chains={"c": {"rates": {"up -> down": "1 /h", "down -> up": "1 /h"}}},
        gates={"g": "a and c.down"},
        requirements=["g.unreliability <= 0.2"],
        alternatives=options,
    ).run()
    found = results.to_dict()["alternatives"]
    assert [found["baseline"]["decided"], found["each"]["half"]["decided"]] == [True, False]
    assert not found["decided"] and bool(found["cheapest"]) == sure
    text = " ".join(repr(results).split())
    assert "shown to meet every requirement" in text and "the cheapest is half." in text
    assert "not shown to be met" in text


def test_the_provenance_gives_each_change_as_set_takes_it(command, visit):
    write("s.yaml", "lambdatau: 1\ncomponents: {a: {probability: 0.1}}\ngates: {lost: any of a}\n")
    changes = [
        "components.a={mtbf: 9 h, mttr: 2 * 1 h, count: 3, source: 'Log: #4, \"é\"'}",
        "failed=['a[1]']",
        "gates.lost=2 of a",
        "title='null'",
    ]

    def run(changes):
        return command("run", "s.yaml", "--json", "-o", "r.html", *(f"--set={c}" for c in changes))

    first = run(changes)
    listed = re.findall(r"Changed\s+(.*)", visit("r.html").inner_text("body"))
    assert first.status == 0 and len(listed) == 4
    assert run(listed) == first


def test_a_name_in_backticks_is_a_measure_wherever_one_is_named():
    results = Study(
        components={"a": UNIT},
        gates={"no flow": "a"},
        sensitivity=["`no flow`.mdt"],
    ).run()
    assert results.to_dict()["sensitivity"]["no flow.mdt"]["components.a.mttr"] == pytest.approx(1)
