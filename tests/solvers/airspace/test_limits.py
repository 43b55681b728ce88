"""The simulation where its answer is known."""

import cmath
import math
import random
from itertools import pairwise

import numpy as np
import pytest
import simpy
from airports import scenario, straight, study_of, twin
from scipy import stats

from lambdatau import _kernel
from lambdatau.solvers.airspace import controller
from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.estimates import event_rate, ratio_of_sums
from lambdatau.solvers.airspace.radio import Radio
from lambdatau.solvers.airspace.replication import replicate
from lambdatau.solvers.airspace.scenario import STEP, Channel
from lambdatau.solvers.airspace.separation import Monitor
from lambdatau.solvers.airspace.surveillance import target_of

from support import close


def counted(case, runs, seed=0):
    found = [replicate(case, seed, number).after for number in range(runs)]
    return {key: sum(each[key] for each in found) for key in found[0]}


def aircraft_of(case, number=1):
    airspace, equipment = case.airspace, frozenset({"transponder"})
    return Aircraft(
        number, airspace.fleet[0], equipment, case.normal, airspace.runways, str(number)
    )


@pytest.mark.parametrize("arrivals", ["25 /h", "60 /h", "120 /h"])
def test_without_errors_there_is_no_violation(arrivals):
    found = counted(scenario(twin(arrivals, faultless=True), warm_up="0 h"), 4)
    assert found["landings"] > 50
    assert found["violations"] == found["height_violations"] == found["missed_approaches"] == 0


@pytest.mark.parametrize(("speed", "spacing"), [(150, 4), (120, 5)])
def test_a_saturated_runway_lands_speed_over_spacing(speed, spacing):
    airport = twin("150 /h", faultless=True)
    speeds = {"approach_kt": speed, "slowest_kt": speed + 20, "fastest_kt": 250}
    airport["aircraft"] = {"one": {"wake_nm": {"one": spacing}, "classes": {"only": speeds}}}
    airport["configurations"] = [{"runways": "27R"}]
    del airport["departures"], airport["departure_paths"]
    airport["states"]["weather"] = {"calm": {}}
    found = counted(scenario(airport, warm_up="40 min", run_for="2 h"), 1)
    assert found["landings"] / 2 == close(speed / (spacing + 0.5), 0.03)  # 0.5 is the buffer
    assert found["violations"] == 0


def test_the_share_of_calls_that_are_stepped_on():
    rate, window, calls, log = 0.1, 2.0, 20_000, []
    clock, generator, plane = (
        simpy.Environment(),
        random.Random(1),
        aircraft_of(scenario(straight())),
    )
    plane.states = plane.states._replace(radio=Channel(1, window, 0))
    radio, time = Radio(clock, log.append), 0
    for _ in range(calls):
        time += generator.expovariate(rate)
        clock.process(radio.call(plane, lambda: log.append("heard"), time))
    clock.run()
    assert log.count("calls") == log.count("heard") == calls
    assert log.count("stepped_on") / calls == close(1 - math.exp(-2 * rate * window), 0.03)


@pytest.mark.parametrize("seed", range(8))
def test_the_closest_approach_of_straight_tracks(seed):
    generator, case = random.Random(seed), scenario(straight())
    planes, monitor = [aircraft_of(case, n) for n in (1, 2)], Monitor(case.airspace)
    for plane, course in zip(planes, (0, generator.uniform(1, 5)), strict=True):
        start = complex(generator.random(), generator.random()) - cmath.rect(12, course)
        plane.place(start, 5000, course, generator.uniform(190, 210) / 3600)
    apart = planes[0].at - planes[1].at
    velocity = cmath.rect(planes[0].speed, 0) - cmath.rect(planes[1].speed, planes[1].course)
    times = np.arange(0, 400, 1e-3)
    gaps = np.abs(apart + velocity * times)
    for step in range(1, 81):
        _kernel.fly(planes, step * STEP)
        monitor.watch(planes, step * STEP)
    [found] = monitor.found()
    expected = pytest.approx((times[gaps.argmin()], gaps.min()), abs=1e-3)
    assert (found.time + found.time_to_closest, found.closest) == expected
    assert [found.time, found.end] == pytest.approx(times[gaps < 3][[0, -1]], abs=2e-3)


def test_flights_keep_to_their_limits_and_land_on_the_runway():
    case = scenario(twin("60 /h"), inject={"ils.27R": "failed"}, given={"waas": "absent"})
    run, wind = replicate(case, 0, 0, tracks=True), abs(case.normal.weather.wind)
    fleet, landed = {each.name: each for each in case.airspace.fleet}, []
    for track in (each for each in run.tracks if each.kind in fleet):
        able, legs = fleet[track.kind], [b[0] - a[0] for a, b in pairwise(track.places)]
        for leg in legs:
            assert (able.approach - wind) * 0.99 <= abs(leg) / STEP <= (able.fastest + wind) * 1.001
        assert all(abs(cmath.phase(b / a)) <= able.turn * STEP * 1.02 for a, b in pairwise(legs))
        for (_, a), (_, b) in pairwise(track.places):
            assert -able.descent * STEP - 1e-6 <= b - a <= able.climb * STEP + 1e-6
        if track.places[-1][1] < 1:
            landed.append((track.start + STEP * len(legs), track.places[-1][0]))
    assert all(min(abs(at - 0.375j), abs(at + 0.375j)) < 0.25 for _, at in landed)
    later = [at for time, at in landed if time > run.injected + 30]
    assert len(later) > 20
    assert all(at.imag < 0 for at in later)  # all on the runway that is left


def test_surveillance_errors_have_their_spread_and_persistence():
    error = {"error": {"horizontal_nm": 0.2, "vertical_ft": 50}, "persistence": "10 s"}
    airport = straight()
    airport["states"]["surveillance"] = {"normal": error}
    plane = aircraft_of(scenario(airport))
    plane.place(0j, 0, 0, 0.05)
    target, plots = target_of(plane), []
    for _ in range(20_000):
        target.observe(STEP)
        plots.append((target.at.real, target.at.imag, target.altitude))
    errors = np.array(plots)
    assert errors.std(axis=0) == close([0.2, 0.2, 50], 0.03)
    assert np.corrcoef(errors[1:, 0], errors[:-1, 0])[0, 1] == close(math.exp(-0.5), 0.03)


def test_worse_surveillance_raises_violations():
    counts = []
    for error in 0.05, 0.4, 1.2:
        airport = twin("50 /h")
        airport["states"]["surveillance"] = {"only": {"error": {"horizontal_nm": error}}}
        counts.append(counted(scenario(airport, warm_up="10 min"), 4)["violations"])
    assert counts[0] < counts[1] < counts[2]
    assert stats.binomtest(int(counts[0]), int(counts[0] + counts[2])).pvalue < 1e-3


def test_controllers_never_read_a_true_position(monkeypatch):
    class Unseen:
        def __init__(self, aircraft):
            self.true = aircraft

        def __getattr__(self, name):
            assert name in ("states", "equipment", "performance", "talking", "receive")
            return getattr(self.true, name)

    airport = twin("60 /h")
    del airport["departures"], airport["departure_paths"]  # the tower sees those take off
    case = scenario(airport, inject={"surveillance": "primary_only", "ils.27R": "failed"})
    usual, known = replicate(case, 0, 0), {}
    monkeypatch.setattr(controller, "target_of", lambda each: target_of(each.true))
    for name in "hand_off", "unhindered", "forget", "hear_of_missed_approach":

        def hidden(self, aircraft, *rest, method=getattr(controller.Controller, name)):  # noqa: B008
            return method(self, known.setdefault(aircraft, Unseen(aircraft)), *rest)

        monkeypatch.setattr(controller.Controller, name, hidden)
    start = controller.Controller.__init__
    monkeypatch.setattr(
        controller.Controller,
        "__init__",
        lambda self, *parts: start(self, *parts[:-1], lambda each: parts[-1](each.true)),
    )
    assert replicate(case, 0, 0) == usual


def test_cases_share_their_random_numbers_up_to_the_injection():
    first, second = (
        replicate(scenario(twin(), inject=change, run_for="20 min"), 5, 2)
        for change in ({"surveillance": "failed"}, {"pilots": "stressed"})
    )
    assert first.before == second.before
    assert first.after != second.after


def test_missed_approaches_follow_the_spread_of_the_ceiling():
    airport = straight()
    airport["states"]["weather"] = {"low": {"ceiling_ft": 250, "ceiling_sd_ft": 100}}
    found = counted(scenario(airport, run_for="10 h"), 5)
    share = found["missed_approaches"] / (found["missed_approaches"] + found["landings"])
    assert share == close(stats.norm.cdf(-0.5), 0.12)
    assert found["diversions"] == pytest.approx(found["missed_approaches"], abs=5)  # no way back


def test_one_misled_aircraft_is_one_height_violation():
    case = {"inject": {"ils": "wrong"}, "at": "next_approach", "one_aircraft": True}
    found = study_of(straight(), cases={"c": case | {"run_for": "15 min"}}).run()["c"]
    assert found.height_violations == found.missed_approaches == 4


@pytest.mark.parametrize(
    ("weather", "lands"),
    [
        ({"ceiling_ft": 100}, False),
        ({"ceiling_ft": 1500, "visibility_m": 500, "flight_rules": "vfr"}, True),
        ({"visibility_m": 700}, True),
        ({"visibility_m": 700, "night": True}, False),
        ({"wind_kt": 15, "wind_from_deg": 90}, False),
        ({"wind_kt": 15, "wind_from_deg": 270}, True),
        ({"wind_kt": 35, "wind_from_deg": 0}, False),
    ],
)
def test_the_weather_opens_and_closes_the_runway(weather, lands):
    states = {"weather": {"now": weather}, "ils": {"full": {"night_visibility_m": 800}}}
    results = study_of(straight(states=states), cases={"c": {}}).run(details=False)
    assert (results["c"].throughput > 0) == lands
    assert ("nothing lands" in str(results.warnings)) != lands


def test_no_event_gives_an_upper_limit():
    measure = study_of(straight(), cases={"c": {}}).run(details=False)["c"]["violations"]
    assert (measure.value, measure.method) == (0, "sampled")
    assert measure.bounds == close((0, -math.log(0.025) / 4))


@pytest.mark.parametrize("cluster", [0, 3])
def test_intervals_hold_the_truth_as_often_as_they_say(cluster):
    generator, held = np.random.default_rng(1), np.zeros(2)
    for _ in range(1000):
        bursts = generator.poisson(0.8, 20)
        counts = (bursts + generator.poisson(cluster * bursts)).tolist()
        found = event_rate(counts, [1] * 20, 0.9), ratio_of_sums(counts, [1] * 20, 0.9)
        held += [m.bounds[0] <= 0.8 * (1 + cluster) <= m.bounds[1] for m in found]
    assert 890 <= held[0] <= 980
    assert 860 <= held[1] <= 930
