"""Chains and capabilities in a study, against published figures and closed forms."""

import math

import pytest

from lambdatau import InputError, Study, load

from support import REFERENCE, ROOT, close, needs_reference, write

RADAR = [0.9904446427, 0.0029070564, 0.0039757428, 0.0026725581]
THREE = {"rates": {"a -> b": "1 /h", "b -> c": "2 /h", "c -> a": "4 /h"}}  # 4/7, 2/7 and 1/7


def values(measures):
    return [each.value for each in measures.values()]


@needs_reference
def test_the_radar_from_nasas_listings():
    assert values(load(REFERENCE / "studies/radar.yaml").run()["radar"]) == close(RADAR, 2e-8)


def test_the_examples_give_the_reports_figures(command):
    results = load(ROOT / "examples/terminal_radar/terminal_radar.yaml").run(details=False)
    assert values(results["radar"]) == close(RADAR, 2e-8)
    assert results["strictly"].full == close(0.9904392, 1e-7)
    asked = "--time", 8, "--measure", "safe=MODE = 1", "--measure", "unsafe=MODE = 2", "--json"
    found = command("markov", ROOT / "examples/ads_b/ads_b.ast", *asked).json["transient"][0]
    assert [*found["measures"].values()][:2] == close([8.003394561e-4, 1.152010739e-5], 1e-9)


@pytest.mark.parametrize(
    ("spare", "geo", "printed"),
    [(0, 0.9595250349, 0.95936), (1, 0.9949065796, 0.994772), (2, None, 0.997783)],
)
def test_waas_against_ils(spare, geo, printed):
    study = load(ROOT / "examples/category_one/category_one.yaml")
    results = study.changed({"sweeps": None, "chains.geo.set.SPARE": spare}).run(details=False)
    assert not results.warnings
    assert abs(results["waas"].full - printed) < 5e-4
    assert sum(values(results["waas"])) == close(1)
    assert geo is None or results["geo"].up == close(geo, 1e-9)
    assert (results["approach"].possible > results["ils"].full) == (spare > 0)
    assert (results["ils"].full, results["ils_delayed"].full) == close(
        (0.9897291529, 0.8167728232), 1e-9
    )
    assert values(results["receiver"])[:2] == close([3.149657212e-8, 1.922034473e-6], 1e-9)


def test_modes_of_one_chain_exclude_each_other():
    gates = {"both": "x.a and x.b", "either": "x.a or x.b", "mixed": "x.a and p or x.b and not p"}
    results = Study(chains={"x": THREE}, components={"p": {"probability": 0.25}}, gates=gates).run()
    assert results["both"].unavailability == 0
    assert (results["either"].unavailability, results["either"].frequency) == close((6 / 7, 4 / 7))
    assert (results["mixed"].unavailability, results["mixed"].frequency) == close((2.5 / 7, 4 / 7))


def test_a_chain_in_a_gate_is_the_component_that_it_describes():
    other = {"q": {"mtbf": "50 h", "mttr": "5 h"}}
    chain = {"x": {"rates": {"up -> down": "0.1 /h", "down -> up": "0.5 /h"}}}
    found = Study(
        mission_time="7 h", chains=chain, components=other, gates={"g": "x.down or q"}
    ).run()
    other["x"] = {"mtbf": "10 h", "mttr": "2 h"}
    expected = Study(mission_time="7 h", components=other, gates={"g": "x or q"}).run()
    assert values(found["g"]) == close(values(expected["g"]), 1e-9)


def group(at=None, **keys):
    chain = {"group": {"units": 2, "failure_rate": "0.1 /h", **keys}} | ({"at": at} if at else {})
    return Study(chains={"x": chain}).run(details=False)["x"]


def test_ready_made_chains():
    assert group("5 h", standby_rate="0 /h").up == close(1.5 * math.exp(-0.5))
    warm = math.exp(-0.5) * (1 + 0.1 / 0.02 * -math.expm1(-0.1))
    assert group("5 h", standby_rate="0.02 /h").up == close(warm)
    assert group("5 h", standby_rate="0 /h", coverage=0.9).up == close(1.45 * math.exp(-0.5))
    assert group(mttr="1 h", crews=1).down == close(0.02 / 1.22)
    assert group(mttr="1 h", delay="4 h").down == close((5 / 15) ** 2)
    assert group(units=3, needed=2, mttr="10 h").down == close(0.5)


def test_variables_of_several_chains_and_averaging():
    write(
        "n.ast",
        "INPUT K; SPACE = (W: 0..3); START = (K); "
        "IF W > 0 TRANTO W-- BY W; IF W < K TRANTO W++ BY K - W;",
    )
    chains = {
        "a": {
            "file": "n.ast",
            "average_over": {"K": {"1": 0.5, "3": 0.5}},
            "modes": {"any": "otherwise"},
        },
        "b": {"file": "n.ast", "set": {"K": 2}, "modes": {"any": "otherwise"}},
    }
    modes = {"many": "a.w + b.w > 3", "three": "a.w + b.w >= 3", "few": "otherwise"}
    results = Study(chains=chains, capabilities={"c": {"modes": modes}}).run()
    assert values(results["c"]) == close([3 / 32, 7 / 32, 22 / 32])  # of 3 or of 5 fair coins


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"gates": {"g": "x.d"}}, "'x.d' is not defined"),
        ({"gates": {"g": "y.n > 1"}}, "no variable of a chain"),
        ({"gates": {"g": "x.a"}, "method": "lambda-tau"}, "no rule for the modes"),
    ],
)
def test_what_would_be_wrong_is_refused(sections, message):
    with pytest.raises(InputError, match=message):
        Study(chains={"x": THREE}, **sections)


def test_a_delay_on_a_mode_decides_no_requirement():
    function = {"lost_when": "x.a", "allowed_delay": "99 h", "allowed_per_year": "1 h"}
    [verdict] = Study(chains={"x": THREE}, functions={"f": function}).run().requirements
    assert not verdict.decided


PUMP = {"rates": {"up -> down": "0.01 /h", "down -> up": "0.1 /h"}}
VALVE = {"mtbf": "50 h", "mttr": "4 h"}


@pytest.mark.parametrize(
    ("section", "with_mode", "with_component"),
    [
        ("blocks", "pump.up or valve", "pump or valve"),
        ("gates", "pump.down before valve", "pump before valve"),
        ("gates", "valve before not pump.up", "valve before pump"),
        ("gates", "pump.down and valve", "pump and valve"),
    ],
)
def test_a_mode_serves_wherever_a_component_does(section, with_mode, with_component):
    own = Study(
        mission_time="300 h",
        chains={"pump": PUMP},
        components={"valve": VALVE},
        **{section: {"g": with_mode}},
    ).run(simulate=True, samples=4000)["g"]
    parts = {"valve": VALVE, "pump": {"mtbf": "100 h", "mttr": "10 h"}}
    plain = Study(mission_time="300 h", components=parts, **{section: {"g": with_component}})
    for key, right in plain.run()["g"].items():
        assert (own[key].method, own[key].value) == ("exact", close(right.value, 1e-8))
    low, high = own["unreliability"].simulated.bounds
    assert 2 * low - high < own["unreliability"].value < 2 * high - low


def test_cut_sets_hold_several_modes_of_one_chain_but_never_two_that_exclude_each_other():
    gates = {"g": "(x.a and valve) or x.b or (x.a and x.c)"}
    found = Study(chains={"x": THREE}, components={"valve": VALVE}, gates=gates).run()
    sets = {each.events: each.probability for each in found["g"].cut_sets.leading}
    shares = {mode: found["x"][mode].value for mode in "ab"}
    assert sets == {("x.b",): close(shares["b"]), ("valve", "x.a"): close(shares["a"] * 4 / 54)}
