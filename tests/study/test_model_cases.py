"""Small models in which features combine, each with an answer worked out by other means."""

import math
import shutil

import pytest

from lambdatau import Study, load

from support import CASES, close, write


@pytest.fixture(autouse=True)
def _among_the_cases(_in_an_empty_folder):
    for folder in "models", "markov":
        shutil.copytree(CASES / folder, ".", dirs_exist_ok=True)


def run(name, changes=None, **options):
    return load(f"{name}.yaml").changed(changes or {}).run(**options)


def assumed(results):
    return " ".join(
        w["message"] + w["remedy"] for w in results.to_dict()["warnings"] if w["assumption"]
    )


def test_one_more_cause_does_not_lower_the_unreliability():
    results = run("per_demand_with_probability")
    assert results["burst_one_more"].unreliability == close(0.11293, 1e-4)
    assert not results.requirements[0].met


def test_simulating_what_may_start_failed():
    results = run("simulate_failed_at_start", simulate=True)
    low, high = results["no_power"]["unavailability"].bounds
    assert low < 1.0449e-3 < high < 1.1e-3 and not results.requirements[0].met


def test_a_shifted_weibull():
    results = run("weibull_shift_renewed")
    assert results["leak"].frequency * 8760 == close(-math.expm1(-0.16), 1e-8)
    assert results["leak"].mean_unavailability == close(2.32e-4, 2e-3)
    assert not results.requirements[0].met
    assert run("weibull_shift_early")["lost"].expected_failures == close(-math.expm1(-0.0875), 1e-8)


@pytest.mark.parametrize(("hours", "mean"), [(1, 0), (2, 2.188e-4), (24, 5.252e-3)])
def test_no_outage_outlasts_the_delay_before_the_delay_has_passed(hours, mean):
    found = run("criticality_ahead", {"functions.f.now.next": f"{hours} h"})["f"]
    assert found.criticality_ahead == close(mean, 3e-4)


def test_drivers_are_for_the_required_measure():
    text = " ".join(repr(run("drivers_by_frequency")).split())
    assert "events_per_year Leading cause Per cent of frequency glitch 84.1" in text
    assert "Per cent of mean_unavailability valve 99.8" in " ".join(
        repr(run("importance_at_end")).split()
    )


def test_each_members_own_test_finds_a_common_cause():
    assert run("staggered_common_cause")["both"].unavailability == close(2.327e-4, 2e-4)
    # The valve that is stroked monthly ends the loss: about βλ × half a month.
    unlike = run("ccf_unlike_members")["valves"].mean_unavailability
    assert unlike == close(2e-7 * 365 + 1.8e-6 * 365 * 2e-6 * 4500, 0.01)


def test_a_lognormal_of_two_arguments(command):
    assert "4.88225" in command("tree", "lognormal_two.xml", "--time", 1000).out


def test_cut_sets_need_no_values(command):
    done = command("tree", "no_data.xml", "--cut-sets", 5)
    assert done.status == 0 and "1 a, b" in " ".join(done.out.split())
    assert "Probability" not in done.out


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("included_mission", "'mission_time: 24 h'"),
        ("latent_one_flight", "no test of 'alternate', 'emergency' falls within the mission"),
        ("exposure_probability", "'valve_opens' adds nothing to the frequency"),
        ("house_in_block", "tie_closed"),
        ("mut_is_not_mttf", "use pair.mttf"),
    ],
)
def test_a_model_that_is_not_what_was_meant_is_warned_of(name, words):
    assert words in assumed(run(name))


def test_the_remedies_give_the_right_figures():
    results = run("included_mission", {"mission_time": "24 h"})
    assert not assumed(results) and next(iter(results.values())).unavailability == close(
        8.08e-4, 1e-3
    )
    results = run(
        "latent_one_flight",
        {"mission_time": None, "requirements": None, "components.normal.tested_every": "flight"},
    )
    # That counts every outage. Those begun by the flight's own failure are nearly all of them.
    assert results["no_brakes"].frequency == close(2.134e-8, 0.01)
    assert run("mut_is_not_mttf")["pair"].mttf == close(1500, 1e-9)


def test_the_handbooks_sum_stands_beside_the_true_count():
    events = run("daily_demand")["consoles"]["events_per_year"]
    assert (events.method, round(events.value), round(events.exact.value)) == (
        "approximate",
        242,
        186,
    )
    assert "handbook's sum" in events.note and events.exact.method == "exact"


def test_a_chance_every_two_seconds():
    results = run("chance_each_cycle")
    assert results["spurious"].frequency == close(8.2944e-10, 1e-6)
    assert results["fleet"].safety_constant == close(3.62636e-3, 2e-6)


def test_studies_that_need_no_refusal():
    assert run("curves_refuse_study")["lost"].unavailability == close(1e-5 * 84, 1e-3)
    assert run("merge_list")["g"].unavailability == close(0.01)
    text = " ".join(repr(run("house_sweep")).split())
    assert "true 0.28" in text and "false 0.2 " in text


def death(command, *arguments):
    return command("markov", *arguments, "--json").json["transient"][0]


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("unequal_recovery_means", 2.98949e-7, 3e-7), ("transient_loop", 1.00924e-7, 1.01638e-7)],
)
def test_competing_recoveries_keep_their_fractions(command, name, low, high):
    found = death(command, f"{name}.mod")
    assert low < found["measures"]["death"] < high and not found["exact"]


def test_a_timed_transition_decides_nothing(command):
    found = death(command, "timed_transition.ast", "--time", 5)
    assert not found["exact"] and found["bounds"]["death"][0] == 0
    assert not run("study_passes").requirements[0].met


def test_a_sweep_through_zero(command):
    points = command("markov", "sweep_through_zero.mod", "--json").json["sweep"]["points"]
    none, half, whole = (each["transient"][0]["measures"]["death"] for each in points)
    assert none == 0 and 2.45e-4 < half < 2.5e-4 and 4.81667e-4 < whole < 5e-4


def test_a_negligible_part_stays_out_of_the_cut_sets_when_converted(command):
    parts = "{a: {probability: 0.1}, b: {negligible: true}}"
    write("s.yaml", f"lambdatau: 1\ncomponents: {parts}\ngates: {{g: a or b}}\n")
    assert command("convert", "s.yaml", "s.xml").status == 0
    assert [each.events for each in load("s.xml").run(cut_sets=5)["g"].cut_sets.leading] == [("a",)]


@pytest.mark.parametrize(
    ("component", "requirement", "words"),
    [
        ({"probability": 0.5}, "g.mttf >= 9 yr", "g.mttf is infinite"),
        ({"mtbf": "1e5 h", "tested_every": "4999 h"}, "g.unavailability <= 1e-3", "(PFDavg)"),
        (
            {"weibull": {"shape": 4, "scale": "3000 h"}, "renewed_every": "2e4 h"},
            "g.frequency <= 1e-4 /h",
            "more often, at 2e-4 /h",
        ),
        ({"probability": 0.5}, "c.bad <= 1e-6", "give the chain 'at: 5000 h'"),
    ],
)
def test_a_requirement_that_is_met_for_the_wrong_reason(component, requirement, words):
    results = Study(
        mission_time="5000 h",
        components={"a": component},
        chains={"c": {"rates": {"new -> bad": "1 /yr", "bad -> mended": "1 /yr"}}},
        gates={"g": "a"},
        requirements=[requirement],
    ).run()
    assert results.requirements[0].met and words in assumed(results)


def test_a_tiny_complement_keeps_its_digits():
    assert run("tiny_complement")["g"].unavailability == close(1e-17)
    changes = {"components.a.probability": "2 - exp(-1e-13) - exp(-2e-13)"}
    assert run("tiny_complement", changes)["g"].unavailability == close(3e-13)


def test_lambda_tau_takes_what_is_never_repaired_as_down_for_half_the_mission():
    components = {"a": {"mtbf": "1e5 h"}, "b": {"mtbf": "1e3 h", "mttr": "2 h"}}
    study = Study(
        method="lambda-tau", mission_time="100 h", components=components, gates={"g": "a and b"}
    )
    found = study.run(details=False)["g"]
    assert found.mean_unavailability == close(5e-4 * 2e-3)
    assert found.frequency == close(5e-4 * 2e-3 * (1 / 50 + 1 / 2))


def test_the_bound_when_test_intervals_seldom_meet():
    hours = {"a": 100, "b": 100 * math.pi}
    components = {n: {"mtbf": "1e5 h", "tested_every": f"{h!r} h"} for n, h in hours.items()}
    found = Study(components=components, gates={"g": "a and b"}).run(details=False)["g"]
    worst = math.pi * 1e-6  # just before both tests
    assert found["unavailability"].bounds == (0, close(worst))
    assert found.unavailability == close(worst / 4, 0.01)
