"""Criticality against the 1975 handbook's worked figures, and against listing every mode."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest
from scipy.linalg import expm
from truth_table import COHERENT, TruthTable, random_gates

from lambdatau import InputError, Study, load
from lambdatau.model.logic import as_text
from lambdatau.solvers.criticality import delays

from support import REFERENCE, ROOT, close, needs_reference, write

PARTS = {
    "feed": {"failure_rate": "1e-4 /h", "repair_rate": "0.2 /h"},
    "channel": {"failure_rate": "1e-2 /h", "repair_rate": "0.3 /h", "count": 2},
}
FUNCTION = {
    "lost_when": "feed or all of channel",
    "demand": {"lasts": "18 h", "gap": "6 h"},
    "allowed_delay": "1 h",
}


def study(function=FUNCTION, **more):
    return Study(components=PARTS, functions={"f": function}, **more)


def details(each, name="f"):
    return each.run().to_dict()["details"][name]


@pytest.mark.parametrize(
    ("method", "modes", "totals", "third"),
    [
        (
            "lambda-tau",
            [4.326280e-4, 2.904323e-4],
            [7.230603e-4, 3.578333e-4, 2.020663, 3.134619, 6.334008],
            1.068329e-5,
        ),
        (
            "exact",
            [4.051667e-4, 2.902871e-4],
            [6.954538e-4, 3.397938e-4, 2.046694, 2.976593, 6.092175],
            9.682415e-6,
        ),
    ],
)
def test_example_3_7(method, modes, totals, third):
    example = study(method=method)
    assert [m.value for m in example.run()["f"].values()] == close(totals, 5e-7)
    assert [mode["criticality"] for mode in details(example)["modes"]] == close(modes, 5e-7)
    assert details(example.changed({"components.channel.count": 3}))["modes"][1][
        "criticality"
    ] == close(third, 5e-7)


@needs_reference
def test_the_reference_study_misses_its_requirement(command):
    done = command("run", REFERENCE / "studies/criticality.yaml", "--json")
    assert (done.status, done.json["results"]["surveillance"]["criticality"]) == (
        1,
        close(7.230603e-4, 1e-7),
    )


@pytest.mark.parametrize("seed", range(12))
def test_totals_and_equipment_are_the_sums_over_all_modes(seed):
    random = Random(seed)
    rates = {f"e{i}": (random.uniform(1e-4, 1e-2), random.uniform(0.1, 1)) for i in range(7)}
    gates = random_gates(random, list(rates), COHERENT, 6)
    modes = {}
    for cut in TruthTable(gates, dict.fromkeys(rates, 0.5)).cut_sets:
        leaving = sum(rates[e][1] for e in cut) + 1 / 18
        modes[cut] = (
            math.prod(rates[e][0] / sum(rates[e]) for e in cut) * 0.75 * math.exp(-leaving),
            leaving,
        )
    results = Study(
        components={
            e: {"failure_rate": f"{a} /h", "repair_rate": f"{b} /h"} for e, (a, b) in rates.items()
        },
        gates={name: as_text(logic) for name, logic in gates.items()},
        functions={"f": FUNCTION | {"lost_when": "top"}},
    ).run()
    assert results["f"].criticality == close(sum(c for c, _ in modes.values()))
    assert results["f"].frequency == close(sum(c * leaving for c, leaving in modes.values()))
    for row in results.to_dict()["details"]["f"]["equipment"]:
        assert row["criticality"] == close(
            sum(c for cut, (c, _) in modes.items() if row["equipment"] in cut)
        )


def test_defaults_cover_and_the_facility():
    functions = {
        "plain": {"lost_when": "feed"},
        "covered": {"lost_when": "feed", "covered_unless": "channel[1]"},
    }
    results = Study(components=PARTS, functions=functions).run()
    plain = math.exp(-0.1) / 2001
    assert results["plain"].criticality == close(plain)
    assert results["covered"].criticality == close(plain * math.exp(-0.15) / 31)
    assert results["facility"].criticality == close(plain * (1 + math.exp(-0.15) / 31))
    assert results["facility"].duration == close(
        results["facility"].criticality / results["facility"].frequency
    )


def test_the_true_figure_stands_beside_the_handbooks_sum():
    function = FUNCTION | {"allowed_delay": "0 h"}
    found = study(function).changed({"components.feed.mtbf": "20 h"}).run()["f"]["criticality"]
    assert (found.method, found.value) == ("approximate", close(0.75 * (0.2 + 1 / 31**2)))
    assert (found.exact.method, found.exact.value) == ("exact", close(0.75 * (0.2 + 0.8 / 31**2)))


def daily(*levels, delay="0 h", **more):
    demand = {"daily": [{"units": units, "lasts": f"{hours} h"} for units, hours in levels]}
    function = {"capacity": "channel", "demand": demand, "allowed_delay": delay, **more}
    return study(function).changed({"components.channel.count": 3}).run()


def test_daily_demand_against_capacity():
    assert daily((1, 8), (2, 8), (3, 8))["f"].criticality == close(1 / 31)
    split = daily((1, 4), (2, 8), (3, 8), (1, 4), delay="1 h")["f"]
    states = [
        (math.comb(3, down) * 30 ** (3 - down) / 31**3 / 3, 0.3 * down + 0.01 * (3 - down) + 1 / 8)
        for down, needed in product(range(4), (1, 2, 3))
        if 3 - down < needed
    ]
    assert split.frequency == close(sum(p * math.exp(-rate) * rate for p, rate in states))


def test_looking_ahead_from_a_known_state():
    function = FUNCTION | {"now": {"failed": ["channel[2]"], "in_demand": True, "next": "96 h"}}
    ahead = details(study(function))["ahead"]["criticality"]
    # At 5 h: the chance of being down at 4 h, and then of an hour with no repair that ends it.
    fresh, feed = math.exp(-0.31 * 4), -math.expm1(-0.2001 * 4) / 2001
    pair = (1 - fresh) / 31 * (1 / 31 + 30 / 31 * fresh) * math.exp(-0.6)
    demand = (0.75 + 0.25 * math.exp(-4 * (1 / 18 + 1 / 6))) * math.exp(-1 / 18)
    assert (ahead[0], ahead[5], ahead[-1]) == (
        0,
        close((pair + feed * math.exp(-0.2)) * demand, 1e-3),
        close(6.954538e-4, 1e-6),
    )
    now = {"failed": ["channel[1]"], "time_of_day": "20 h", "next": "2 h"}
    mean = 1 - (30 / 31) * (1 + math.expm1(-0.62) / 0.62)  # that channel 1 is still down
    assert mean < daily((0, 18), (3, 6), now=now)["f"].criticality_ahead < mean + 0.01


@pytest.mark.parametrize(
    "rows",
    [
        "date,on,off\n2024-03-01,06:00,23:00\n2024-03-02,05:00,24:00",
        "On;Off\n06:00;23:00\n05:00;24:00\n",
        "on,off\n2024-02-29 05:00,2024-03-01 00:00\n2024-02-28 06:00,2024-02-28 23:00",
    ],
)
def test_demand_from_observed_times(rows):
    found = study(FUNCTION | {"demand": {"observed": write("d.csv", rows)}}).run()["f"]
    assert found.criticality == close(6.954538e-4, 1e-7)


def test_an_unclear_date_is_refused():
    write("d.csv", "on,off\n01/02/2024 06:00,2024-02-01 09:00")
    with pytest.raises(InputError, match=r"d\.csv:2: .*dates: day-first"):
        study(FUNCTION | {"demand": {"observed": "d.csv"}})


@pytest.mark.parametrize(
    "target", [{"risk": {"when_critical": 0.1, "allowed": 1e-4}}, {"allowed_per_year": "8.76 h"}]
)
def test_a_derived_requirement_and_its_allocation(target):
    results = study(FUNCTION | target).run(cut_sets=1)
    [verdict] = results.requirements
    assert (verdict.value / verdict.limit, verdict.met) == (close(0.6954538, 1e-6), True)
    rows = results.to_dict()["details"]["f"]["allocation"]
    assert rows[0]["by_criticality"] == close(1e-3 * 4.051667 / 6.954538, 1e-6)
    assert rows[0]["by_outage"] == close(1e-3 / (1 + 961 / 2001))
    for rule in "by_outage", "by_demand", "by_criticality":
        assert sum(row[rule] for row in rows) == close(1e-3)


def test_allocation_among_functions_by_demand_and_weight():
    functions = {"a": FUNCTION | {"weight": 0.5}, "b": {"lost_when": FUNCTION["lost_when"]}}
    site = Study(
        components=PARTS, functions=functions, facilities={"site": {"allowed_per_year": "8.76 h"}}
    )
    first = details(site, "site")["allocation"][0]
    assert (first["by_outage"], first["by_demand"]) == close((1e-3 / 3, 1e-3 * 0.375 / 1.375))


def test_the_cost_of_lost_service():
    risk = {"when_critical": 0.1, "traffic": "100 /h", "cost": "1200 /h"}
    example = Study(
        components={"a": {"probability": 1e-3}}, functions={"f": {"lost_when": "a", "risk": risk}}
    )
    assert example.run()["f"].yearly_cost == close(105_120)


@pytest.mark.parametrize(("saving", "mtbf", "mttr"), [(500, 1998, 2), (5000, 3996, 4)])
def test_least_cost_times(saving, mtbf, mttr):
    item = {
        "outage": 1e-3,
        "least_mtbf": "1998 h",
        "greatest_mttr": "4 h",
        "mtbf_cost": "1 /h",
        "mttr_saving": f"{saving} /h",
    }
    found = Study(trade_offs={"t": item}).run()["t"]
    assert (found.mtbf, found.mttr, found.unavailability) == close((mtbf, mttr, 1e-3))


def test_vicon_has_the_reports_single_points_and_spares():
    data = load(ROOT / "examples/vicon/vicon.yaml").run().to_dict()
    assert len(data["details"]["vicon_lost"]["cut_sets"]["single_points"]) == 11
    stock = data["details"]["monthly_stock"]["without_critical"]
    assert (stock["total"], stock["protection"]) == (10, close(0.913586, 1e-6))
    grid = {
        (each["days"], each["target"]): each for each in data["details"]["monthly_stock"]["grid"]
    }
    cases = [grid[case] for case in ((31, 0.9), (93, 0.95), (186, 0.99))]
    assert [sum(each["spares_with_critical"]) for each in cases] == [20, 35, 63]


@pytest.mark.parametrize("logic", ["feed or all of channel", "2 of (feed, channel[1], channel[2])"])
def test_the_bounds_hold_the_chains_figure(logic, monkeypatch):
    function = FUNCTION | {"lost_when": logic, "allowed_delay": "0.5 h"}
    true = study(function).run(details=False)["f"]
    monkeypatch.setattr(delays, "_MOST_STATES", 1)
    bounded = study(function).run(details=False)["f"]
    for key in "criticality", "frequency":
        (low, high), value = bounded[key].exact.interval, true[key].exact.value
        assert bounded[key].exact.method == "bounded" and true[key].exact.method == "exact"
        assert 0.6 * value < low <= value <= high < 1.4 * value


def test_the_true_figures_of_a_daily_demand_with_a_delay():
    """All three are needed for 6 h a day. One that is down then must stay down for 2 h."""
    found = daily((0, 18), (3, 6), delay="2 h")["f"]
    failing, mending = np.array([0.03, 0.02, 0.01]), np.array([0.3, 0.6, 0.9])
    rates = np.diag(failing[1:], 1) + np.diag(mending[1:], -1)  # among 1, 2 and 3 failed
    staying = expm((rates - np.diag([0.32, 0.61, 0.9])) * 2).sum(axis=1)
    steady = np.array([math.comb(3, down) * 30 ** (3 - down) / 31**3 for down in range(4)])
    lasting = steady[1:] @ staying
    assert found["criticality"].exact.value == close(lasting * 4 / 24, 1e-9)
    begun = lasting + steady[0] * failing[0] * staying[0] * 4  # by the demand, or by a failure
    assert found["frequency"].exact.value == close(begun / 24, 1e-9)
