"""Studies against published figures and closed forms."""

import math
from itertools import product
from random import Random

import mpmath as mp
import pytest

from lambdatau import InputError, Study, load

from support import REFERENCE, close, needs_reference

A, B, T = 2e-5, 1e-5, 10_000


def top(logic, mission=None, **components):
    settings = {"mission_time": f"{mission} h"} if mission else {}
    return Study(components=components, gates={"top": logic}, **settings).run()["top"]


@needs_reference
@pytest.mark.parametrize(
    ("study", "name", "measure", "printed"),
    [
        ("processor", "processor", "mut", "109968.29"),
        ("processor", "processor", "mdt", "0.470988"),
        ("processor", "computing", "mut", "534333.33"),
        ("processor", "computing", "mdt", "0.625130"),
        ("detection", "undetected", "unreliability", "0.0172500496"),
        ("detection", "alarmed", "unreliability", "0.0090559170"),
        ("detection", "ordered", "unreliability", "0.0084813940"),
        ("detection", "inspected", "unreliability", "0.0099126926"),
        ("fleet_hazard", "rupture", "frequency", "0.0000000816000"),
        ("fleet_hazard", "rupture", "mdt", "42.3529"),
        ("fleet_hazard", "any_rupture", "safety_constant", "0.300513"),
    ],
)
def test_reference_studies(study, name, measure, printed):
    value = load(REFERENCE / f"studies/{study}.yaml").run()[name][measure].value
    assert f"{value:.{len(printed.partition('.')[2])}f}" == printed


def test_two_repairable_units():
    unit = {"failure_rate": "0.01 /h", "repair_rate": "0.3 /h", "count": 2}
    assert top("all of unit", 1000, unit=unit).unreliability == close(0.454107248, 1e-9)


def test_tiny_probabilities_keep_their_digits():
    unit = {"failure_rate": "1e-9 /h", "repair_rate": "1 /h"}
    assert top("a", a=unit).unavailability == close(9.99999999e-10, 1e-15)
    mp.mp.dps = 80
    rate = mp.mpf("1e-9")
    rates = mp.matrix([[0, 3 * rate, 0, 0], [1, 0, 2 * rate, 0], [0, 2, 0, rate], [0, 0, 0, 0]])
    for i in range(4):
        rates[i, i] = -sum(rates[i, :])
    found = top("all of a", 1e6, a=unit | {"count": 3}).unreliability
    assert found == close(float(mp.expm(rates * 10**6)[0, 3]), 1e-10)


def test_frequency_survives_beside_a_large_constant():
    unit = {"failure_rate": "1e-9 /h", "mttr": "1 h"}
    found = top(
        "2 of (a, b, p) and (a or q) or z",
        a=unit,
        b=unit,
        p={"probability": 0},
        q={"probability": 0.5},
        z={"probability": 0.3},
    )
    assert found.frequency == close(0.7 * 2e-18, 1e-8)


def test_expected_up_time():
    found = top("a", 0.1, a={"failure_rate": "6 /h"})
    assert 0.1 * (1 - found.mean_unavailability) == close(0.0751981, 1e-6)


def test_tests_that_coincide_are_not_averaged_apart():
    unit = {"failure_rate": "1e-9 /h", "tested_every": "1000 h"}
    assert top("a and b", a=unit, b=unit).unavailability == close(1e-12 / 3, 1e-5)
    staggered = unit | {"first_test": "500 h"}
    assert top("a and b", a=unit, b=staggered).unavailability == close(1e-12 * 5 / 24, 1e-5)


def test_a_chance_once_a_cycle():
    fault, chance = {"failure_rate": "1e-4 /h", "mttr": "5 h"}, {"chance": 0.2, "every": "1 d"}
    found = top("a and c", a=fault, c=chance)
    assert (found.frequency, found.mdt) == (close(0.2 * 5e-4 / 1.0005 / 24), 0)


def test_per_demand_is_drawn_afresh_and_probability_once():
    fault = {"failure_rate": "1e-3 /h", "mttr": "0 h"}
    again = top("a and p", T, a=fault, p={"per_demand": 0.01})
    once = top("a and p", T, a=fault, p={"probability": 0.01})
    assert again.unreliability == close(-math.expm1(-0.1), 1e-10)
    assert once.unreliability == close(-0.01 * math.expm1(-10), 1e-10)


@pytest.mark.parametrize("shape", [0.5, 1, 3.5])
def test_weibull_alone_in_order_and_beside_repair(shape):
    bearing = {"weibull": {"shape": shape, "scale": "20000 h"}}

    def worn(t):
        return -mp.expm1(-((t / 20000) ** shape))

    found = top("w", T, w=bearing)
    assert (found.unreliability, found.expected_failures) == close((float(worn(T)),) * 2, 1e-9)
    ordered = top("w before a", T, w=bearing, a={"failure_rate": f"{A} /h"})
    assert ordered.unreliability == close(
        float(mp.quad(lambda t: worn(t) * A * mp.exp(-A * t), [0, T])), 1e-7
    )
    alarmed = top("w and a", T, w=bearing, a={"failure_rate": f"{A} /h", "mttr": "0 h"})
    assert alarmed.unreliability == close(
        float(mp.quad(lambda t: worn(t) * A * mp.exp(-A * (T - t)), [0, T])), 1e-7
    )


def test_a_large_static_part_beside_a_small_repairable_one():
    many = {f"s{i}": {"failure_rate": f"{i + 1}e-7 /h"} for i in range(40)}
    found = top(
        f"3 of ({', '.join(many)}) and a", T, a={"failure_rate": f"{A} /h", "mttr": "0 h"}, **many
    )

    def three_failed(t):
        counts = [1, 0, 0]
        for i in range(40):
            r = mp.exp(-(i + 1) * 1e-7 * t)
            counts = [
                r * now + (1 - r) * fewer for now, fewer in zip(counts, [0, *counts], strict=False)
            ]
        return 1 - sum(counts)

    expected = mp.quad(lambda t: three_failed(t) * A * mp.exp(-A * (T - t)), [0, T])
    assert found["unreliability"].method == "exact"
    assert found.unreliability == close(float(expected), 1e-7)


def test_wear_out_with_renewal():
    lamp = {"wear_out": {"mean": "10000 h", "sd": "1000 h"}, "renewed_every": "7000 h"}
    study = Study(components={"lamp": lamp}, gates={"top": "lamp"})
    rate = float(mp.ncdf(-3)) / 7000
    assert study.run()["top"].frequency == close(rate, 1e-8)
    handbook = study.changed({"method": "lambda-tau"}).run()["top"]
    assert (handbook.frequency, handbook.mdt) == close((rate, 3500))


def test_the_handbook_is_shown_beside_the_exact_figure_and_warned_of():
    def run(mttr):
        unit = {"failure_rate": "1e-3 /h", "mttr": mttr, "count": 2}
        return Study(method="lambda-tau", components={"a": unit}, gates={"top": "all of a"}).run()

    assert not run("1 h").warnings
    measure = run("100 h")["top"]["unavailability"]
    assert (measure.value, measure.exact.value) == close((0.01, 1 / 121))
    assert "more than 5 %" in str(run("100 h").warnings[0])


def test_a_hazard_with_demands_against_its_objective():
    hazard = {"event": "a", "units": 50, "life": "10 yr", "objective": 0.1}
    hazard["per_demand"] = [{"event": "p", "demands": "3 /yr"}]
    components = {"a": {"failure_rate": "1e-8 /h", "mttr": "1 h"}, "p": {"per_demand": 1e-4}}
    results = Study(components=components, hazards={"h": hazard}).run()
    assert results["h"].safety_constant == close(1 - math.exp(-50e-8 * 87600) * 0.9999**1500, 1e-9)
    assert [verdict.met for verdict in results.requirements] == [False]
    assert results.to_dict()["details"]["h"]["branches"][0]["cause"].startswith("p, at 30")


def test_a_matrix_gate_an_inhibit_gate_and_special_events():
    components = {name: {"probability": p} for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True)}
    components |= {"on": {"house": True}, "tiny": {"probability": 0.5, "negligible": True}}
    gates = {
        "m": {"matrix": {"inputs": [*"abc"], "rows": ["1 0 -", [0, 1, 1]]}},
        "i": "a or tiny when on",
    }
    results = Study(components=components, gates=gates).run()
    assert (results["m"].unavailability, results["i"].unavailability) == close((0.08 + 0.054, 0.1))
    assert results.to_dict()["negligible"] == ["tiny"]


@pytest.mark.parametrize("seed", range(12))
def test_networks_against_a_search_for_paths(seed):
    random = Random(seed)
    ways = [
        ("s", "a"),
        ("s", "b"),
        ("a", "c"),
        ("b", "c"),
        ("c", "t"),
        ("a", "t"),
        ("a", "b"),
        ("t", "b"),
    ]
    links = [
        (*way, random.choice("uvwxyz"), i < 5 and random.random() < 0.4)
        for i, way in enumerate(ways)
    ]
    chances = {name: random.random() for name in "uvwxyz"}
    expected = 0
    for state in product((False, True), repeat=6):
        works, reached = dict(zip(chances, state, strict=True)), {"s"}
        for _ in links:
            reached |= {b for a, b, unit, _ in links if works[unit] and a in reached}
            reached |= {a for a, b, unit, one in links if works[unit] and b in reached and not one}
        expected += ("t" in reached) * math.prod(
            1 - p if works[n] else p for n, p in chances.items()
        )
    net = {
        "from": "s",
        "to": "t",
        "links": {f"{a} {'->' if one else '--'} {b}": u for a, b, u, one in links},
    }
    study = Study(
        components={n: {"probability": p} for n, p in chances.items()}, blocks={"net": net}
    )
    assert study.run()["net"].availability == close(expected)


@pytest.mark.parametrize(
    ("logic", "works"),
    [("a and b", 0.72), ("a or not b", 0.92), ("a xor b", 0.26), ("2 of (a, b, c)", 0.902)],
)
def test_blocks_are_success_logic(logic, works):
    components = {name: {"probability": p} for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True)}
    assert Study(components=components, blocks={"s": logic}).run()["s"].availability == close(works)


def test_curves_follow_the_closed_form_and_numbers_do_not_rebuild_the_diagram():
    unit = {"failure_rate": "0.01 /h", "repair_rate": "0.09 /h"}
    study = Study(components={"a": unit}, gates={"top": "a"}, curves={"until": "50 h", "points": 6})
    curves = study.run().to_dict()["details"]["top"]["curves"]
    aged = [-math.expm1(-0.1 * t) for t in range(0, 51, 10)]
    assert curves["unavailability"] == close([0.1 * each for each in aged])
    assert curves["failure_intensity"] == close([0.01 - 0.001 * each for each in aged])
    assert curves["expected_failures"] == close(
        [0.09 * i + 0.01 * x for i, x in enumerate(aged)], 1e-9
    )
    built = dict(study._diagram_caches[None].diagrams)
    assert study.changed({"components.a.mtbf": "1 yr"}).run()["top"].mut == close(8760)
    assert study._diagram_caches[None].diagrams == built


def test_a_requirement_inside_the_bounds_is_not_met():
    units = {f"u{i}": {"mtbf": f"{100 + i} h", "mttr": "30 h"} for i in range(30)}
    study = Study(
        mission_time="100 h",
        components=units,
        gates={"top": f"15 of ({', '.join(units)})"},
        requirements=["top.unreliability <= 1e-3", "top.unreliability <= 0.5"],
    )
    results = study.run(details=False)
    assert results["top"]["unreliability"].method == "bounded"
    assert [(v.met, v.decided) for v in results.requirements] == [(False, False), (True, True)]


@pytest.mark.parametrize(
    "logic", ["a and b and p", "a and (b and p)", "b and (p and a)", "a and (b and p or z)"]
)
def test_brackets_do_not_change_what_a_demand_is(logic):
    parts = {"a": {"failure_rate": "1e-2 /h", "mttr": "0 h"}, "b": {"failure_rate": "1e-3 /h"}}
    found = top(logic, T, **parts, p={"per_demand": 0.01}, z={"probability": 0})
    assert found.unreliability == close(
        1 - (1e-3 * math.exp(-1) - 1e-4 * math.exp(-10)) / 9e-4, 1e-9
    )


def test_a_rough_figure_decides_no_requirement():
    young = {"weibull": {"shape": 0.5, "scale": "1e6 h"}, "mttr": "10 h"}
    limits = ["g.unreliability <= 0.01", "g.expected_failures <= 1e-3"]
    results = Study(
        mission_time="100 h", components={"a": young}, gates={"g": "a"}, requirements=limits
    ).run()
    assert results["g"].unreliability == close(-math.expm1(-0.01))
    assert [(each.met, each.decided) for each in results.requirements] == [
        (True, True),
        (False, False),
    ]


def on_demand(event, demands, **components):
    hazard = {"life": f"{T} h", "per_demand": [{"event": event, "demands": demands}]}
    return Study(components=components, hazards={"h": hazard}).run()["h"].safety_constant


def test_what_lasts_is_not_drawn_afresh_at_each_demand():
    found = on_demand("defect and p", 100, defect={"probability": 0.01}, p={"per_demand": 0.02})
    assert found == close(0.01 * (1 - 0.98**100))
    assert on_demand("latent", f"{A} /h", latent={"failure_rate": f"{B} /h"}) == close(
        0.0090559170, 1e-8
    )
    with pytest.raises(InputError, match="no demand could meet"):
        on_demand("c", 100, c={"chance": 0.1, "every": "1 d"})
