"""Rankings, percentiles, allocation and savings of the criticality handbook, by closed forms."""

import json
import math
from itertools import combinations
from pathlib import Path

import pytest
from scipy.stats import lognorm

from lambdatau import InputError, Study

PARTS = {
    "feed": {"failure_rate": "1e-4 /h", "repair_rate": "0.2 /h"},
    "channel": {"failure_rate": "1e-2 /h", "repair_rate": "0.3 /h", "count": 2},
}
FEED, CHANNEL = 1e-4 / 0.2001, 1e-2 / 0.31


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=1e-300)


def function(sections=(), **keys):
    return Study(**{"components": PARTS, "functions": {"f": keys}} | dict(sections))


def test_demand_as_a_plain_share():
    found = function(lost_when="feed", demand="75 %", allowed_delay="1 h").run()["f"]
    assert (found.criticality, found["criticality"].exact.value) == close(
        (0.75 * FEED * math.exp(-0.2),) * 2
    )
    assert found.duration == close(5)


def test_a_daily_demand_against_any_logic():
    day = [
        {"lasts": "6 h"},
        {"lost_when": "feed or any of channel", "lasts": "10 h"},
        {"lost_when": "feed or all of channel", "lasts": "8 h"},
    ]
    found = function(demand={"daily": day}, allowed_delay="0 h").run()["f"]
    busy, quiet = 1 - (1 - FEED) * (1 - CHANNEL) ** 2, 1 - (1 - FEED) * (1 - CHANNEL**2)
    assert found.criticality == close((10 * (FEED + 2 * CHANNEL) + 8 * (FEED + CHANNEL**2)) / 24)
    assert found["criticality"].exact.interval == close(((10 * busy + 8 * quiet) / 24,) * 2)


@pytest.mark.parametrize("delay", ["0 h", "1 h"])
def test_logic_by_the_hour_agrees_with_a_capacity(delay):
    levels = [(1, "all of channel", "14 h"), (2, "any of channel", "10 h")]
    counted = function(
        capacity="channel",
        demand={"daily": [{"units": n, "lasts": t} for n, _, t in levels]},
        allowed_delay=delay,
    ).run()["f"]
    spelled = function(
        demand={"daily": [{"lost_when": x, "lasts": t} for _, x, t in levels]}, allowed_delay=delay
    ).run()["f"]
    for key in "criticality", "frequency":
        low, high = spelled[key].exact.interval
        assert low * (1 - 1e-9) <= counted[key].exact.value <= high * (1 + 1e-9)
        assert high / low < (1 + 1e-9 if delay == "0 h" else 1.7)


def test_ranks_are_among_all_modes():
    rates, repairs = [1e-4 * 1.37**i for i in range(8)], [0.01 * 1.9**i for i in range(8)]
    parts = {
        f"c{i}": {"failure_rate": f"{a!r} /h", "repair_rate": f"{b!r} /h"}
        for i, (a, b) in enumerate(zip(rates, repairs, strict=True))
    }
    found = function(
        {"components": parts}, lost_when=f"2 of ({', '.join(parts)})", allowed_delay="0 h"
    ).run(cut_sets=3)["f"]
    down = [a / (a + b) for a, b in zip(rates, repairs, strict=True)]
    modes = {
        f"c{i}, c{j}": (
            down[i] * down[j] * (repairs[i] + repairs[j]),
            1 / (repairs[i] + repairs[j]),
        )
        for i, j in combinations(range(8), 2)
    }
    often, long = (sorted(modes, key=lambda name: -modes[name][i]) for i in (0, 1))
    assert [(each.frequency_rank, each.duration_rank) for each in found.modes] == [
        (often.index(m.mode) + 1, long.index(m.mode) + 1) for m in found.modes
    ]
    assert max(each.frequency_rank for each in found.modes) > 3
    assert ([each.mode for each in found.most_frequent], [each.mode for each in found.longest]) == (
        often[:3],
        long[:3],
    )


def test_percentiles_of_down_time():
    sections = {
        "gates": {"g": "all of channel"},
        "downtime_percentiles": [75],
        "requirements": ["g.downtime_p90 <= 4 h"],
    }
    results = function(sections, lost_when="feed", demand={"lasts": "18 h", "gap": "6 h"}).run()
    assert (results["g"].downtime_p90, results["g"].downtime_p75) == close(
        (math.log(10) / 0.6, math.log(4) / 0.6), 1e-8
    )
    assert results["g"]["downtime_p90"].method == "exact" and results.requirements[0].met
    assert results["f"].downtime_p75 == close(math.log(4) / (0.2 + 1 / 18), 1e-8)
    with pytest.raises(InputError, match="downtime_percentiles"):
        function({"requirements": ["f.downtime_p80 <= 1 h"]}, lost_when="feed")


def test_a_percentile_of_a_repair_that_is_not_exponential_is_within_its_bounds():
    part = {"failure_rate": "1e-5 /h", "repair_time": {"lognormal": {"median": "2 h", "sigma": 1}}}
    found = Study(components={"a": part}, gates={"g": "a"}, downtime_percentiles=[90]).run()["g"][
        "downtime_p90"
    ]
    low, high = found.interval
    assert low * (1 - 1e-6) <= lognorm.ppf(0.9, 1, scale=2) <= high * (1 + 1e-6)
    assert high < 1.1 * low


@pytest.mark.parametrize("column", ["mtbf", "mttr"])
def test_the_allocated_mean_times_just_meet_the_target(column):
    study = function(lost_when="feed or all of channel", allowed_per_year="2 h")
    targets = {
        each.equipment.partition("[")[0]: each for each in study.run()["f"].equipment_targets
    }
    changes = {
        f"components.{name}.{column}": f"{getattr(each, f'required_{column}')!r} h"
        for name, each in targets.items()
    }
    assert study.changed(changes).run()["f"].hours_per_year == close(2)


def test_equipment_against_functions():
    functions = {
        "f": {"lost_when": "feed", "allowed_delay": "0 h"},
        "g": {"lost_when": "feed or all of channel", "allowed_delay": "0 h"},
    }
    matrix = Study(components=PARTS, functions=functions).run()["facility"].matrix
    assert (matrix["feed"], matrix["channel[1]"]) == (
        close({"f": FEED, "g": FEED}),
        close({"g": CHANNEL**2}),
    )


def test_net_saving_and_running_an_alternative(command):
    risk = {"when_critical": 0.1, "traffic": "100 /h", "cost": "1200 /h"}
    better = {
        "quick": {
            "cost": {"initial": 50_000, "yearly": 1000},
            "set": {"components.feed.repair_rate": "1 /h"},
        }
    }
    study = function(
        {"alternatives": better, "sensitivity": ["f.criticality"]},
        lost_when="feed",
        allowed_delay="0 h",
        risk=risk,
    )
    saved = (FEED - 1e-4 / 1.0001) * 0.1 * 8760 * 100 * 1200
    assert study.run().alternatives.each["quick"].net_saving == close(10 * saved - 60_000)
    study.save(Path("s.yaml"))
    found = json.loads(command("run", "s.yaml", "--alternative", "quick", "--json").out)
    assert found["results"]["f"]["criticality"] == close(1e-4 / 1.0001)
    assert found["sensitivity"]["f.criticality"]["components.feed.failure_rate"] == close(
        1 / 1.0001, 1e-6
    )
    with pytest.raises(InputError, match="there is no alternative 'quik'"):
        study.with_alternatives("quik")
