"""Each failure has the effect that NASA's report gives it, and the traffic keeps its rules."""

import cmath
import math
from itertools import pairwise

import pytest
from airports import LANDING, scenario, straight, study_of, twin

from lambdatau import InputError, load
from lambdatau.solvers.airspace.replication import replicate
from lambdatau.solvers.airspace.scenario import STEP

from support import CASES, ROOT, close


def runs_of(airport, count=3, **case):
    return [replicate(scenario(airport, **case), 0, n, tracks=True) for n in range(count)]


def mean(runs, name, part="after"):
    return sum(getattr(run, part)[name] for run in runs) / sum(
        getattr(run, part)["hours"] for run in runs
    )


def with_state(airport, system, **mode):
    airport["states"][system] = {"normal": {}, "other": mode}
    return airport


def landing_places(runs):
    """Of the arrivals that land well after the injection."""
    return [
        track.places[-1][0]
        for run in runs
        for track in run.tracks
        if track.places[-1][1] < 1 and track.number > 0 and track.start > run.injected
    ]


def test_without_a_radio_those_inside_land_and_no_more_come():
    found = load(CASES / "terminal/radio_out.yaml").run(details=False)["silence"]
    assert found.refused_handoffs == close(15, 0.15)
    assert 0 < found.throughput < 5


def test_traffic_returns_with_the_radio():
    runs = runs_of(twin(), inject={"radio": "failed"}, lasts="10 min")
    for run in runs:
        entered = [each.start - run.injected for each in run.tracks if each.kind != "holding"]
        assert not any(0 < time < 600 for time in entered)
    assert mean(runs, "landings") > 25


@pytest.mark.parametrize("failed", [{"surveillance": "failed"}, {"data_processing": "other"}])
def test_without_a_picture_aircraft_land_by_procedures(failed):
    airport = with_state(twin(), "data_processing", usable=False)
    assert mean(runs_of(airport, given=failed), "landings") > 25


def test_a_frozen_display_hides_what_goes_astray():
    airport = twin("50 /h")
    airport["states"]["pilots"] = {"careless": {"reaction": "4 s", "misses": 0.05}}
    airport["states"]["radio"]["normal"]["readback"] = False
    seen, unseen = (
        mean(runs_of(airport, 5, given={"data_processing": mode}), "landings")
        for mode in ("normal", "frozen")
    )
    assert unseen < seen - 2


@pytest.mark.parametrize(
    "change",
    [{"ils.27R": "no_marker"}, {"ils.27R": "no_glideslope"}, {"runways.27R": "other"}],
)
def test_a_lost_runway_sends_its_traffic_to_the_other(change):
    airport = with_state(twin("20 /h"), "runways", usable=False)
    places = landing_places(runs_of(airport, given={"waas": "absent"}, inject=change))
    assert len(places) > 30
    assert all(at.imag < 0 for at in places)


@pytest.mark.parametrize(("mode", "allowed"), [("failed_safe", False), ("failed_uncovered", True)])
def test_an_approach_that_needs_ads_b(mode, allowed):
    places = landing_places(runs_of(twin("20 /h"), inject={"ads_b": mode}))
    assert any(at.imag < 0 for at in places) == allowed


def test_failed_links_slow_the_hand_offs():
    runs = runs_of(with_state(twin(), "links", handoff="4 min"), given={"links": "other"})
    assert mean(runs, "landings") == close(15, 0.1)


def test_an_aircraft_that_blocks_the_runway_sends_the_next_around():
    airport = with_state(straight("40 /h"), "control", runway_time="10 min")
    case = {"inject": {"control": "other"}, "at": "next_approach", "one_aircraft": True}
    runs = runs_of(airport, 5, run_for="15 min", **case)
    assert mean(runs, "missed_approaches", "before") == 0
    assert all(run.after["missed_approaches"] >= 2 for run in runs)


def test_a_crippled_aircraft_turns_slowly():
    airport = with_state(twin("10 /h"), "control", performance=0.5)
    [run] = runs_of(airport, 1, given={"control": "other"})
    legs = [[b[0] - a[0] for a, b in pairwise(t.places)] for t in run.tracks if t.kind != "holding"]
    turns = [abs(cmath.phase(b / a)) for own in legs for a, b in pairwise(own)]
    assert max(turns) == close(math.radians(1.5) * STEP, 0.03)


def test_a_blunder_is_one_aircrafts():
    with pytest.raises(InputError, match="one_aircraft: true"):
        study_of(twin(), cases={"c": {"inject": {"control": "blunder"}}})


def test_landings_and_take_offs_never_share_a_runway():
    [run] = runs_of(twin(), 1, run_for="3 h")
    assert run.after["departures"] / 3 == close(20, 0.3)
    for side in 1, -1:
        ends = [
            (t.start + STEP * (len(t.places) - 1), t.places[-1])
            if t.number > 0
            else (t.start, t.places[0])
            for t in run.tracks
        ]
        times = sorted(time for time, (at, height) in ends if height < 1 and at.imag * side > 0)
        assert len(times) > 50
        assert min(b - a for a, b in pairwise(times)) >= 35


def test_holding_takes_the_place_of_refusals():
    airport = twin("60 /h")
    held = runs_of(airport)
    for post in airport["posts"].values():
        del post["holding_levels"]
    refused = runs_of(airport)
    assert any(track.kind == "holding" for run in held for track in run.tracks)
    assert mean(held, "refused_handoffs") < mean(refused, "refused_handoffs") / 3
    assert mean(held, "delay") > mean(refused, "delay")


def test_diverted_aircraft_fly_out_to_the_boundary():
    [run] = runs_of(twin(), 1, given={"ils": "absent"}, inject={"waas": "standard"})
    inside = [
        track
        for track in run.tracks
        if track.number > 0 and track.kind != "holding" and track.places[-1][1] > 1
    ]
    assert len(inside) > 3
    assert all(abs(track.places[-1][0]) > 33 for track in inside)


def test_with_nothing_failed_separation_is_all_but_never_lost():
    case = scenario(twin(), given={"waas": "absent"}, run_for="4 h")
    runs = [replicate(case, 0, number).after for number in range(25)]
    assert sum(run["landings"] for run in runs) > 3400
    assert sum(run["violations"] for run in runs) <= 1


def test_the_example_has_the_chains_of_the_other_examples():
    for chain in LANDING.glob("*.ast"):
        others = [p for p in ROOT.glob(f"examples/*/{chain.name}") if p != chain]
        assert {each.read_text() for each in others} == {chain.read_text()}
