"""One run of a case: traffic, approaches, the injection, and what is counted."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

import simpy

from lambdatau.errors import LimitError
from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.controller import Controller
from lambdatau.solvers.airspace.outcomes import EVENTS
from lambdatau.solvers.airspace.radio import Radio, Steps
from lambdatau.solvers.airspace.scenario import (
    FINAL_FIX,
    GLIDE,
    STEP,
    Performance,
    Post,
    Scenario,
    States,
    approach_aid,
)
from lambdatau.solvers.airspace.separation import Monitor, Violation

_COUNTED = *EVENTS, "landings", "delay", "calls", "stepped_on"  # delay is summed, in hours
_LOWEST_DECISION = 100.0
_STABLE_OFFSET, _STABLE_HEIGHT = 0.15, 300.0
_LONGEST_WAIT = 4 * 3600.0  # for an approach to inject at
_JUST_AFTER = 1e-3  # so that a scan or a hand-off sees the step of the same moment


class Track(NamedTuple):
    number: int
    kind: str
    start: float
    places: list[tuple[complex, float]]  # at each step, with the altitude


class Replication(NamedTuple):
    injected: float  # the time
    before: Mapping[str, float]
    after: Mapping[str, float]
    violations: Sequence[Violation]  # since the warm-up
    low_approaches: Sequence[tuple[float, int, complex]]
    tracks: Sequence[Track]


def replicate(scenario: Scenario, seed: int, number: int, *, tracks: bool = False) -> Replication:
    """The same seed and number give every case the same traffic."""
    return _Run(scenario, f"{seed} {number}", tracks).result()


def replicate_each(job: tuple[Scenario, int], numbers: Sequence[int]) -> list[Replication]:
    return [replicate(*job, number) for number in numbers]


class _Run:
    def __init__(self, scenario: Scenario, stream: str, tracks: bool) -> None:
        self._scenario, self._stream, self._keeps_tracks = scenario, stream, tracks
        self._airspace, self._states = scenario.airspace, scenario.normal
        self._clock = clock = simpy.Environment()
        self._log: list[tuple[float, str, float]] = []
        self._flying: list[Aircraft] = []
        self._due: dict[int, float] = {}  # when each would land unhindered
        self._unhindered: dict[tuple[Post, Performance, States], float] = {}
        self._tracks: dict[int, Track] = {}
        self._low: list[tuple[float, int, complex]] = []
        self._monitor = Monitor(self._airspace)
        self._approach: simpy.Event | None = None  # awaited for the injection
        radio = Radio(clock, self._count)
        self._controller = Controller(clock, self._airspace, radio, self._divert)

    def result(self) -> Replication:
        scenario, clock = self._scenario, self._clock
        for process in self._steps(), self._scans(), self._arrivals():
            clock.process(process)
        clock.run(clock.process(self._case()))
        violations = self._monitor.violations
        self._log += [(each.time, "violations", 1) for each in violations]
        end = self._injected + scenario.after

        def totals(start: float, stop: float) -> dict[str, float]:
            sums = dict.fromkeys(_COUNTED, 0.0) | {"hours": (stop - start) / 3600}
            for time, outcome, amount in self._log:
                sums[outcome] += amount * (start <= time < stop)
            return sums

        return Replication(
            self._injected,
            totals(scenario.warm_up, scenario.warm_up + scenario.before),
            totals(self._injected, end),
            [each for each in violations if scenario.warm_up <= each.time < end],
            [each for each in self._low if scenario.warm_up <= each[0] < end],
            list(self._tracks.values()),
        )

    def _count(self, outcome: str) -> None:
        self._log.append((self._clock.now, outcome, 1))

    def _case(self) -> Steps:
        scenario, clock = self._scenario, self._clock
        yield clock.timeout(scenario.warm_up + scenario.before)
        only = None
        if scenario.on_approach:
            self._approach = approach = clock.event()
            yield approach | clock.timeout(_LONGEST_WAIT)
            if not approach.triggered:
                raise LimitError(
                    "no aircraft began an approach within 4 h, so nothing could be injected. "
                    "Check the weather, the minima and the traffic."
                )
            only = approach.value if scenario.one_aircraft else None
        self._injected = clock.now
        self._change(scenario.injected, only)
        if scenario.lasts < scenario.after:
            yield clock.timeout(scenario.lasts)
            self._change(scenario.normal, only)
        end = self._injected + scenario.after
        yield clock.timeout(end + STEP - clock.now)
        # A violation that has begun is followed to its closest approach.
        while clock.now < end + 600 and any(
            each.time < end and each.end >= clock.now - 2 * STEP
            for each in self._monitor.violations
        ):
            yield clock.timeout(STEP)

    def _change(self, states: States, only: Aircraft | None) -> None:
        self._states = self._states if only else states
        for aircraft in [only] if only else self._flying:
            aircraft.states = states
        self._controller.hear_of_change()

    def _arrivals(self) -> Steps:
        """A Poisson stream. Each aircraft waits outside for its post's interval, which is delay."""
        airspace, random = self._airspace, Random(self._stream)
        posts, fleet = airspace.posts, airspace.fleet
        time, free, number = 0.0, dict.fromkeys(posts, 0.0), 0
        while True:
            time += random.expovariate(airspace.rate)
            number += 1
            [post] = random.choices(posts, [each.share for each in posts])
            [able] = random.choices(fleet, [each.share for each in fleet])
            equipment = frozenset(
                name for name, share in airspace.equipage if random.random() < share
            )
            errors = [random.gauss() for _ in range(5)]
            arrives, enters = (STEP * math.ceil(t / STEP) for t in (time, max(time, free[post])))
            self._due[number] = arrives
            free[post] = enters + post.interval
            yield self._clock.timeout(max(time - self._clock.now, 0))
            self._clock.process(self._enter(enters, number, post, able, equipment, errors))

    def _enter(
        self,
        time: float,
        number: int,
        post: Post,
        able: Performance,
        equipment: frozenset[str],
        errors: Sequence[float],
    ) -> Steps:
        yield self._clock.timeout(time + 2 * _JUST_AFTER - self._clock.now)
        states, runways = self._states, self._airspace.runways
        aircraft = Aircraft(number, able, equipment, states, runways, f"{self._stream} {number}")
        sd, (at, altitude, speed, _) = states.navigation, post.point
        aircraft.place(
            at + sd.position * complex(*errors[:2]),
            altitude + sd.altitude * errors[2],
            post.course + sd.course * errors[3],
            max(able.slowest, min(speed + sd.speed * errors[4], able.fastest)),
        )
        if not self._controller.hand_off(aircraft, post, time):
            self._count("refused_handoffs")
            return
        self._flying.append(aircraft)
        if (key := (post, able, states)) not in self._unhindered:
            self._unhindered[key] = self._controller.unhindered(aircraft, post)
        self._due[number] += self._unhindered[key]
        if self._keeps_tracks:
            self._tracks[number] = Track(
                number, able.name, time, [(aircraft.at, aircraft.altitude)]
            )

    def _scans(self) -> Steps:
        period, time = self._airspace.rules.scan, 0.0
        while True:
            time += period
            yield self._clock.timeout(time + _JUST_AFTER - self._clock.now)
            self._controller.scan(time)

    def _steps(self) -> Steps:
        clock = self._clock
        while True:
            yield clock.timeout(STEP)
            now, approaching = clock.now, []
            for aircraft in self._flying:
                lane, to_go = aircraft.cleared, aircraft.to_go
                aircraft.fly(now)
                if lane and aircraft.cleared != lane:  # it was told to break off
                    self._count("missed_approaches")
                elif aircraft.to_go < math.inf:
                    approaching.append((aircraft, to_go))
            self._monitor.watch(self._flying, now)
            for aircraft in self._flying if self._keeps_tracks else ():
                self._tracks[aircraft.number].places.append((aircraft.at, aircraft.altitude))
            for aircraft, to_go in approaching:
                self._on_final(aircraft, to_go)

    def _on_final(self, aircraft: Aircraft, last_to_go: float) -> None:
        runway, now = aircraft.cleared - 1, self._clock.now
        if (
            self._approach
            and not self._approach.triggered
            and aircraft.to_go <= FINAL_FIX < last_to_go
            and runway in self._scenario.on_approach
        ):
            self._approach.succeed(aircraft)
        if not aircraft.decided:
            aid = approach_aid(aircraft.states, aircraft.equipment, runway)
            height = max(aid.ceiling, _LOWEST_DECISION) if aid else 0
            if aid and aircraft.to_go * GLIDE > height:
                return
            aircraft.decided = True
            if not aid or not self._may_land(aircraft, height, aid.bias, aid.sd):
                self._count("missed_approaches")
                aircraft.go_around()
                self._controller.hear_of_missed_approach(aircraft, runway + 1)
                return
        if aircraft.to_go <= 0:
            landed = now + aircraft.to_go / aircraft.speed
            delay = max(landed - self._due[aircraft.number], 0) / 3600
            self._log += [(landed, "landings", 1), (landed, "delay", delay)]
            self._remove(aircraft)

    def _may_land(self, aircraft: Aircraft, height: float, bias: float, sd: float) -> bool:
        """At the decision height, as the aid shows it."""
        weather, draw = aircraft.states.weather, aircraft.landing.gauss
        error, ceiling = bias + sd * draw(), weather.ceiling + weather.ceiling_sd * draw()
        if error < -self._airspace.rules.height_tolerance:
            self._count("height_violations")
            self._low.append((self._clock.now, aircraft.number, aircraft.at))
            return False
        stable = (
            abs(aircraft.offset) < _STABLE_OFFSET
            and aircraft.altitude - GLIDE * aircraft.to_go < _STABLE_HEIGHT
        )
        return stable and (weather.visual or height + error <= ceiling)

    def _divert(self, aircraft: Aircraft) -> None:
        self._count("diversions")
        self._remove(aircraft)

    def _remove(self, aircraft: Aircraft) -> None:
        self._flying.remove(aircraft)
        self._controller.forget(aircraft)
