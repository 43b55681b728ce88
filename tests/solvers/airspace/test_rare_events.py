"""Rare outcomes against closed forms, and against plain sampling where that reaches them."""

import math

import pytest
from airports import scenario, straight, study_of, twin
from scipy import stats

from lambdatau import load
from lambdatau.solvers.airspace.outcomes import ByDistance, Outcomes
from lambdatau.solvers.airspace.replication import replicate

from support import CASES, close

BLUNDER = {"at": "next_approach", "one_aircraft": True, "run_for": "3 min"}


def with_aid(**aid):
    airport = straight()
    airport["states"]["ils"] = {"only": aid}
    return airport


def test_a_tail_that_no_run_samples_is_integrated():
    results = load(CASES / "terminal/tail_is_zero.yaml").run(details=False)
    found, truth = results["all"]["accidents_per_approach"], (stats.norm.cdf(-50 / 12) + 1e-6) / 100
    assert truth == close(1.65e-7, 5e-3)
    assert found.value == close(truth, 0.01)
    assert truth / 3 < found.bounds[0] < truth < found.bounds[1] < 3 * truth
    wide = results["wide"]
    assert wide.height_violations / (wide.throughput + wide.missed_approaches) == close(
        stats.norm.cdf(-2), 0.02
    )


def test_the_outcome_depends_on_the_depth():
    results = load(CASES / "terminal/depth_is_ignored.yaml").run(details=False)
    slight, deep = results["low_60"], results["low_900"]
    assert slight.obstacle_violations == slight.ground_contacts == 0
    assert slight.missed_approaches > 10
    assert deep.obstacle_violations == deep.ground_contacts > 10
    assert deep.missed_approaches == 0


def test_the_closed_forms_agree_with_the_counts_of_the_flights():
    airport = with_aid(height_bias_ft=-60, height_sd_ft=70, lateral_bias_ft=100, lateral_sd_ft=300)
    airport["states"]["weather"] = {"high": {"ceiling_ft": 900}}
    airport["replications"] = {"least": 8, "most": 8}
    found = study_of(airport, cases={"c": {"run_for": "10 h"}}).run(details=False)["c"]
    runs = [replicate(scenario(airport, run_for="10 h"), 0, n).after for n in range(8)]
    counts = {key: sum(run[key] for run in runs) for key in runs[0]}
    flown = counts["landings"] + counts["missed_approaches"] + counts["ground_contacts"]
    low, aside = stats.norm(-60, 70).cdf, stats.norm(100, 300)
    chances = {
        "height_violations": low(-50),
        "obstacle_violations": 1 - (1 - low(-100)) * (aside.cdf(700) - aside.cdf(-700)),
        "ground_contacts": low(-170),  # the decision height, less what a go-around loses
    }
    for name, chance in chances.items():
        assert getattr(found, name) * 80 / flown == close(chance, 0.005)
        assert stats.binomtest(int(counts[name]), int(flown), chance).pvalue > 1e-3


def test_the_chance_of_an_accident_falls_with_the_distance():
    chance = ByDistance((100, 500, 1000), (1, 0.01, 0))
    assert [chance.at(feet) for feet in (0, 300, 750, 1001)] == close([1, 0.1, 0.005, 0])


def near_misses(case, runs, feet):
    found = [replicate(case, 3, number) for number in range(runs)]
    seen = [(each.encounters, each.exposure) for each in found]
    outcomes = Outcomes([each.after for each in found], 0.99, encounters=seen)
    return found, outcomes.per_hour(ByDistance((feet,), (1.0,)))


def slow_crews():
    """Whose blunders end in near misses often enough to be counted."""
    airport = twin("70 /h")
    airport["states"]["pilots"] = {"slow": {"reaction": "12 s", "misses": 0.05}}
    return airport


@pytest.mark.parametrize("data_link", ["full", "failed_uncovered"])
def test_importance_sampling_of_blunders_agrees_with_plain_sampling(monkeypatch, data_link):
    inject = {"control": "blunder", "ads_b": data_link}
    case = scenario(slow_crews(), inject=inject, before="1 h", **BLUNDER)
    _, weighted = near_misses(case, 12, 1500)
    monkeypatch.setenv("LAMBDATAU_WITHOUT", "importance_sampling")
    _, plain = near_misses(case, 12, 1500)
    assert plain.value != weighted.value == close(plain.value, 0.25)


def test_sampled_blunders_agree_with_those_flown_in_the_traffic():
    inject = {"control": "blunder", "ads_b": "failed_uncovered"}
    case = scenario(slow_crews(), inject=inject, warm_up="25 min", before="10 min", **BLUNDER)
    runs, sampled = near_misses(case, 100, 3000)
    flown = sum(
        any(each.miss <= 3000 and 0 <= each.time - run.injected < 75 for each in run.violations)
        for run in runs
    )
    assert flown > 10
    assert stats.binomtest(flown, 100, sampled.value * 3 / 60).pvalue > 1e-3


def test_ads_b_makes_a_collision_after_a_blunder_less_likely():
    found = {}
    for link in "full", "failed_uncovered":
        inject = {"control": "blunder", "ads_b": link}
        _, found[link] = near_misses(
            scenario(twin(), inject=inject, before="2 h", **BLUNDER), 8, 500
        )
    assert 0 < found["full"].bounds[1] < found["failed_uncovered"].bounds[0] < math.inf
