"""Safety functions against sums over the states of their channels, and against annex B."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest

from lambdatau import InputError, Study, load

from support import CASES, close, write

YEAR = 8760
CASE = CASES / "standards/safety_function.yaml"


def study(subsystems, *, more=None, **function):
    function = {"life": "10 yr", "subsystems": subsystems} | function
    return Study(safety_functions={"f": function}, **(more or {}))


def one(**keys):
    return study({"s": keys}).run(details=False)["f"]


def test_the_worked_case(command):
    outcome = command("run", CASE, "--json")
    found, details = (outcome.json[key]["high_pressure"] for key in ("results", "details"))
    assert outcome.status == 0 and found["sil"] == 2
    assert found["pfd_avg"] == close(2.3256e-3, 3e-5) and found["rrf"] == close(430, 1e-4)
    assert found["spurious_trip_rate"] == close(2.415e-6, 1e-4)
    assert details["annex_b"]["pfh"] == close(2.84e-7, 2e-3) and found["pfh"] == close(
        2.84e-7, 0.03
    )
    assert details["sil_limits"] == {"pfd_avg": 2, "route_1h": 2, "systematic_capability": None}
    assert details["not_checked"] == ["systematic_capability"]
    assert [each["route_1h"] for each in details["subsystems"]] == [2, 3, 2]
    text = command("run", CASE, "--full", "-o", "report.html", "-o", "report.xlsx").out
    assert "not checked against the systematic capability" in text and "no certification" in text


def by_states(keys, life):
    """PFDavg and PFH with instant repair at tests, by summing over the channels at many times."""
    needed, count = map(int, keys["voting"].split("oo"))
    beta, proof, partial = keys["beta"], keys["proof_test"], keys.get("partial_test")
    nodes, weights = np.polynomial.legendre.leggauss(6)
    steps = np.arange(0, life, 10)
    times = (steps[:, None] + 5 * (nodes + 1)).ravel()

    def since(test, channel):
        first = test["every"] * (channel + 1) / count if test.get("staggered") else test["every"]
        return np.where(times < first, times, (times - first) % test["every"])

    def exposed(channel):
        """Each part's share, and how long it has gone untested."""
        last, found = since(proof, channel), partial["coverage"] if partial else 0
        both = np.minimum(last, since(partial, channel)) if partial else last
        return [(found, both), (proof["coverage"] - found, last), (1 - proof["coverage"], times)]

    parts = [exposed(channel) for channel in range(count)]

    def all_work(channels):
        total = 0 * times
        for i, (share, _) in enumerate(parts[0]) if channels else ():
            ages = [parts[each][i][1] for each in channels]
            total += (
                share
                * keys["du"]
                * ((1 - beta) * np.sum(ages, axis=0) + beta * np.max(ages, axis=0))
            )
        return np.exp(-total)

    exactly = [0 * times for _ in range(count + 1)]  # so many channels work
    for marks in product((0, 1, 2), repeat=count):  # by inclusion and exclusion
        sign = (-1) ** marks.count(2)
        exactly[marks.count(1)] += sign * all_work([i for i, mark in enumerate(marks) if mark])
    rate = keys["du"] * (beta * sum(exactly[needed:]) + (1 - beta) * needed * exactly[needed])
    mean = np.tile(weights, len(steps)) / (2 * len(steps))
    return float(sum(exactly[:needed]) @ mean), float(rate @ mean)


def with_units(node, key=""):
    if isinstance(node, dict):
        return {name: with_units(each, name) for name, each in node.items()}
    return f"{node} /h" if key == "du" else f"{node} h" if key == "every" else node


@pytest.mark.parametrize("seed", range(40))
def test_random_subsystems_against_their_states(seed):
    random = Random(seed)
    count = random.randint(1, 4)
    keys = {
        "voting": f"{random.randint(1, count)}oo{count}",
        "du": random.choice([1e-4, 1e-3]),
        "beta": random.choice([0, 0.1]),
        "proof_test": {
            "every": 240,
            "coverage": random.choice([0.8, 1]),
            "staggered": random.random() < 0.4,
        },
    }
    if random.random() < 0.6:
        keys["partial_test"] = {"every": random.choice([60, 70, 100]), "coverage": 0.5}
    life = random.choice([720, 1000])
    found = study({"s": with_units(keys)}, life=f"{life} h").run(details=seed % 8 == 0)["f"]
    assert (found.pfd_avg, found.pfh) == close(by_states(keys, life), 1e-6)
    assert found["pfd_avg"].method == found["pfh"].method == "exact"


@pytest.mark.parametrize("voting", ["1oo1", "2oo2", "1oo2", "2oo3", "1oo3", "2oo4"])
def test_annex_b_agrees_where_its_assumptions_hold(voting):
    """Rate times interval is small, the tests find all, and repairs are short beside them."""
    grid = product((1e-8, 1e-7, 5e-7), (0, 9), (0.25, 1, 2), (0.02, 0.1))
    subsystems = {
        f"s{i}": {
            "voting": voting,
            "du": f"{du} /h",
            "dd": f"{du * dd} /h",
            "beta": beta,
            "mttr": "8 h",
            "proof_test": f"{years} yr",
        }
        for i, (du, dd, years, beta) in enumerate(grid)
    }
    functions = {
        name: {"life": "20 yr", "subsystems": {"s": each}} for name, each in subsystems.items()
    }
    results = Study(safety_functions=functions).run()
    for name, keys in subsystems.items():
        # For 2oo2 the annex counts a common cause once for each channel.
        twice = 1 - keys["beta"] / 2 if voting == "2oo2" else 1
        found = results[name]
        assert found.pfd_avg == close(found.annex_b["pfd_avg"] * twice, 0.02)
        assert found.pfh == close(found.annex_b["pfh"] * twice, 0.02)


def test_annex_b_as_it_is_quoted():
    du, dd, beta, beta_d, interval, repair = 2e-6, 3e-6, 0.1, 0.05, YEAR, 8
    keys = {"du": f"{du} /h", "dd": f"{dd} /h", "beta": beta, "mttr": "8 h", "proof_test": "1 yr"}
    t_ce, t_ge = (
        du / (du + dd) * (interval / k + repair) + dd / (du + dd) * repair for k in (2, 3)
    )
    own = (1 - beta_d) * dd + (1 - beta) * du
    common = beta_d * dd * repair + beta * du * (interval / 2 + repair)
    for voting, factor in ("1oo2", 2), ("2oo3", 6):
        assert study({"s": keys | {"voting": voting}}).run()["f"].annex_b == close(
            {
                "pfd_avg": factor * own**2 * t_ce * t_ge + common,
                "pfh": factor * own * (1 - beta) * du * t_ce + beta * du,
            }
        )


def test_a_detected_failure_disables_a_channel_but_is_never_the_last():
    """In the steady state of a 1oo2 whose undetected failures are too rare to meet."""
    found = one(voting="1oo2", du="1e-15 /h", dd="1e-3 /h", beta=0, mttr="1 h", proof_test="1 d")
    down = 1e-3 / 1.001
    assert found.pfh == close(2e-15 * down * (1 - down), 1e-4) and found.pfd_avg == close(
        down**2, 1e-4
    )


@pytest.mark.parametrize(
    ("voting", "rate"),
    [("1oo2", 1.9e-6), ("2oo3", 1e-7 + 6 * 9e-7**2 * 10), ("2oo2", 1e-7 + 2 * 9e-7**2 * 10)],
)
def test_spurious_trips(voting, rate):
    found = one(voting=voting, safe="1e-6 /h", beta=0.1, mttr="10 h")
    assert found.spurious_trip_rate == close(rate, 3e-5) and found.pfd_avg == 0


def test_devices_in_series_and_unlike_channels():
    test = {"proof_test": "1 yr", "voting": "1oo2", "beta": 0.1}
    devices = {"a": {"du": "1e-6 /h"}, "b": {"du": "3e-6 /h"}}
    whole = one(du="4e-6 /h", **test).pfd_avg
    assert one(devices=devices, **test).pfd_avg == close(whole, 1e-9)
    assert one(
        channels={"x": {"devices": devices}, "y": {"du": "4e-6 /h"}}, **test
    ).pfd_avg == close(whole, 1e-9)
    common = 0.1 * math.sqrt(3e-12)

    def working(rate):
        return -math.expm1(-rate * YEAR) / (rate * YEAR)

    expected = 1 - working(1e-6) - working(3e-6) + working(4e-6 - common)
    assert one(channels=devices, **test).pfd_avg == close(expected, 1e-8)


@pytest.mark.parametrize(
    ("keys", "function", "sil", "limit"),
    [
        ({"type": "B"}, {}, 0, "route_1h"),
        ({"type": "B", "dd": "9e-8 /h"}, {}, 2, "route_1h"),  # exactly 90 % is safe or detected
        (
            {"type": "A", "dd": "1e-6 /h", "systematic_capability": 2},
            {},
            2,
            "systematic_capability",
        ),
        ({"du": "1e-6 /h"}, {}, 2, "pfd_avg"),
        ({"du": "2e-6 /h"}, {"demand": "high"}, 1, "pfh"),
    ],
)
def test_what_limits_the_sil(keys, function, sil, limit):
    keys = {"du": "1e-8 /h", "mttr": "8 h", "proof_test": "1 yr"} | keys
    results = study({"s": keys}, target="SIL 2", **function).run()
    assert (results["f"].sil, results["f"].limited_by) == (sil, [limit])
    assert results.requirements[0].met == (sil >= 2)
    assert (results["f"].longest_proof_test_interval is None) == (sil < 2)


@pytest.mark.parametrize("target", ["SIL 2", "RRF 250"])
@pytest.mark.parametrize("staggered", [False, True])
def test_the_longest_interval_just_meets_the_target(target, staggered):
    test = {"every": "6 mo", "coverage": 0.95, "staggered": staggered}
    subsystems = {
        "a": {"du": "6e-7 /h", "mttr": "8 h"},
        "b": {"voting": "1oo2", "du": "5e-6 /h", "beta": 0.1},
    }
    subsystems["a"]["proof_test"], subsystems["b"]["proof_test"] = "6 mo", test
    given = study(subsystems, target=target)
    found = given.run()["f"]
    cases = {
        "*": found.longest_proof_test_interval,
        "b": found.subsystems[1].longest_proof_test_interval,
    }
    for which, hours in cases.items():
        for extra, met in (0, True), (24, False):
            names = "ab" if which == "*" else which
            changes = {
                f"safety_functions.f.subsystems.{n}.proof_test.every": f"{hours + extra} h"
                for n in names
            }
            assert (
                all(each.met for each in given.changed(changes).run(details=False).requirements)
                == met
            )


def test_rates_from_an_fmeda():
    write(
        "valve.csv",
        "Item,Failure mode,Mode rate "
        "(FIT),Classification,DC\nv,a,1000,dangerous,60%\nv,b,500,safe,0%\n",
    )
    keys = {"mttr": "8 h", "proof_test": "1 yr"}
    typed, read = (
        one(du="400 FIT", dd="600 FIT", safe="500 FIT", **keys),
        one(fmeda="valve.csv", **keys),
    )
    assert [read[key].value for key in typed] == close([typed[key].value for key in typed])
    with pytest.raises(InputError, match="gives no rates"):
        one(fmeda=write("plain.csv", "Item,Failure mode,FIT\nv,a,1\n"), **keys)


def test_it_is_part_of_the_one_model():
    keys = {"du": "lognormal(1e-6 /h, 2)", "proof_test": "1 yr"}
    path = "safety_functions.f.subsystems.s"
    more = {
        "components": {"demand": {"probability": 0.1}},
        "gates": {"accident": "demand and f"},
        "mission_time": "10 yr",
        "alternatives": {
            "two": {"cost": {"initial": 1}, "set": {f"{path}.voting": "1oo2", f"{path}.beta": 0.1}}
        },
        "sweeps": {"tests": {"vary": f"{path}.proof_test", "values": ["1 yr", "2 yr"]}},
        "sensitivity": ["f.pfd_avg"],
        "uncertainty": {"samples": 100},
    }
    results = study({"s": keys}, target="SIL 3", more=more).run()
    pfd = 1 + math.expm1(-1e-6 * YEAR) / (1e-6 * YEAR)
    assert results["accident"].mean_unavailability == close(0.1 * pfd, 1e-9)
    assert results["f"].cut_sets.leading[0].events == ("f.s.du",)
    assert results["f"].importance[0].criticality == close(1, 1e-9)
    assert results.alternatives.cheapest.names == ("two",)
    assert results.sweeps["tests"].measures["f.pfd_avg"][1] == close(2 * pfd, 0.005)
    assert results.sensitivity["f.pfd_avg"][f"{path}.du"] == close(1, 0.005)
    assert results.uncertainty.measures["f.pfd_avg"].mean == close(pfd, 0.02)


def test_the_simulation_agrees():
    found = load(CASE).run(details=False, simulate=True, samples=20_000)["high_pressure"]["pfd_avg"]
    low, high = found.simulated.bounds
    assert 1.5 * low - 0.5 * high < found.value < 1.5 * high - 0.5 * low


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"voting": "3oo2"}, "needs 3 of only 2"),
        ({"voting": "1oo2D"}, "not modelled"),
        ({"proof_test": {"every": "1 yr", "coverage": "110 %"}}, "out of range"),
        (
            {
                "proof_test": {"every": "1 yr", "coverage": 0.5},
                "partial_test": {"every": "1 mo", "coverage": 0.6},
            },
            "proof test only 50 %",
        ),
        ({"lambda_du": "1 FIT"}, "Write 'du'"),
        ({"dd": "1 FIT"}, "mttr: 24 h"),
        ({"type": "C"}, "'A' or 'B'"),
        ({"channels": {"a": {"du": "1 FIT"}}}, "Keep one"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(InputError, match=words):
        one(**{"du": "1 FIT"} | keys)


def test_redundancy_without_a_common_cause_is_flagged():
    def warnings(**keys):
        keys |= {"voting": "1oo2", "du": "1 FIT", "proof_test": "1 yr"}
        return [each.message for each in study({"s": keys}).run().warnings]

    assert warnings(beta=0) == [] and "has no 'beta'" in warnings()[0]


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"components": {"a": {"lambda_du": "1 FIT"}}}, "'du: 150 FIT'"),
        ({"components": {"a": {"mtbf": "1 yr", "coverage": 0.9}}}, "proof_test: {every"),
        ({"components": {"a": {"mtbf": "1 yr", "exposure_time": "1 h"}}}, "'at_risk: 1 min'"),
        ({"components": {"a": {"failure_rate": "1e-5 /FH"}}}, "flight: {duration"),
        ({"components": {"a": {"mtbf": "1 yr", "at_risk": "1 h"}}}, "flight: {duration"),
        ({"failure_conditions": {"c": "a"}}, "flight: {duration"),
        ({"gates": {"g": "2oo3(a, a, a)"}}, "'2 of \\(a, b, ...\\)' in a gate"),
        ({"gates": {"g": "1oo2 of (a, a)"}}, "'2 of \\(a, b, ...\\)' in a gate"),
        ({"gates": {"g": {"logic": "a", "voting": "2oo3"}}}, "2 of \\(a, b, c\\)"),
    ],
)
def test_other_spellings_are_shown_the_right_one(sections, words):
    with pytest.raises(InputError, match=words):
        Study(**{"components": {"a": {"probability": 0.1}}} | sections)


def test_coverage_of_an_ordinary_component():
    tests = {
        "proof_test": {"every": "1 yr", "coverage": 0.9, "staggered": True},
        "partial_test": {"every": "3 mo", "coverage": 0.6},
    }
    given = Study(
        mission_time="10 yr",
        components={"v": {"failure_rate": "2e-6 /h", "count": 2, "mttr": "8 h"} | tests},
        common_causes={"alike": {"members": "v", "beta": 0.1}},
        gates={"g": "all of v", "second": "v[2]"},
    )
    expected = one(voting="1oo2", du="2e-6 /h", beta=0.1, mttr="8 h", **tests).pfd_avg
    assert given.run(details=False)["g"].mean_unavailability == close(expected, 1e-9)
    held = given.changed({"failed": ["v[1]"]}).run(details=False)
    assert held["g"].mean_unavailability == close(held["second"].mean_unavailability, 1e-9)


def test_each_subsystem_is_given_as_it_would_be_alone():
    subsystems = {
        "large": {"du": "1e-5 /h", "safe": "1e-5 /h", "proof_test": "1 yr"},
        "small": {
            "voting": "2oo3",
            "du": "1 FIT",
            "dd": "90 FIT",
            "safe": "9 FIT",
            "beta": 0,
            "mttr": "3 h",
            "proof_test": "5 mo",
        },
    }
    for row in study(subsystems).run()["f"].subsystems:
        alone = one(**subsystems[row.name])
        for key in "pfd_avg", "pfh", "spurious_trip_rate":
            assert getattr(row, key) == close(alone[key].value, 1e-8)


def test_assumptions_of_a_high_demand_and_of_an_alternative():
    second = {"cost": {"initial": 1}, "set": {"safety_functions.f.subsystems.s.voting": "1oo2"}}
    keys = {"du": "50 FIT", "dd": "5000 FIT", "mttr": "8 h"}
    results = study({"s": keys}, demand="High", more={"alternatives": {"second": second}}).run()
    text = " ".join(each.message for each in results.warnings)
    assert "trips the plant" in text and "with 'second', 'f.s' is 1oo2 but has no 'beta'" in text


def test_a_makers_summary_of_an_fmeda():
    write("v.csv", "Device,λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT)\nvalve,100,400,600,400\n")
    keys = {"mttr": "8 h", "proof_test": "1 yr"}
    typed, read = (
        one(du="400 FIT", dd="600 FIT", safe="500 FIT", **keys),
        one(fmeda="v.csv", **keys),
    )
    assert [read[key].value for key in typed] == close([typed[key].value for key in typed])
