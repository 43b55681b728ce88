"""One run of a case: its traffic, the injection, and what is counted."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

import simpy

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.solvers.airspace import blunders
from lambdatau.solvers.airspace.aircraft import Aircraft, Instruction
from lambdatau.solvers.airspace.arrivals import Arrivals
from lambdatau.solvers.airspace.departures import Departures
from lambdatau.solvers.airspace.final_approach import FinalApproaches, Incident
from lambdatau.solvers.airspace.guidance import flown_aids
from lambdatau.solvers.airspace.holding import holding_tracks
from lambdatau.solvers.airspace.outcomes import COUNTED, OTHER_MISSES, Encounter
from lambdatau.solvers.airspace.radio import Steps
from lambdatau.solvers.airspace.scenario import STEP, Scenario, States
from lambdatau.solvers.airspace.separation import Monitor, Violation
from lambdatau.solvers.airspace.sky import JUST_AFTER, Sky, Track

_LONGEST_WAIT = 4 * 3600.0  # for an aircraft to inject into
_AFTER_HAND_OFF = 120.0


class Replication(NamedTuple):
    injected: float  # the time
    before: Mapping[str, float]
    after: Mapping[str, float]
    violations: Sequence[Violation]  # since the warm-up, as are the incidents
    incidents: Sequence[Incident]
    encounters: Sequence[Encounter]  # after the injection; or of all the blunders that were sampled
    exposure: float  # the hours that those stand for
    tracks: Sequence[Track]
    separation: Sequence[
        float
    ]  # with the tracks: at each step the least, as a share of its minimum


def replicate(scenario: Scenario, seed: int, number: int, *, tracks: bool = False) -> Replication:
    """The same seed and number give every case the same traffic."""
    return _Run(Sky(scenario, f"{seed} {number}", tracks=tracks)).result()


def replicate_each(job: tuple[Scenario, int], numbers: Sequence[int]) -> list[Replication]:
    return [replicate(*job, number) for number in numbers]


class _Run:
    def __init__(self, sky: Sky) -> None:
        self._sky, self._scenario, self._clock = sky, sky.scenario, sky.clock
        self._monitor, self._separation = Monitor(sky.airspace), list[float]()
        self._finals, self._arrivals = (
            FinalApproaches(sky, self._at_fix),
            Arrivals(sky, self._accepted),
        )
        self._awaited: simpy.Event | None = None  # the aircraft for the injection
        self._blunder: blunders.Blunder | None = None
        self._blunders, self._random = (
            bool(sky.scenario.injected.control.blunder),
            Random(f"{sky.stream} blunders"),
        )
        self._past_fix: list[tuple[float, Aircraft]] = []  # those whose blunders are sampled
        self._sampled: list[Encounter] = []

    def result(self) -> Replication:
        sky, scenario, clock = self._sky, self._scenario, self._clock
        for process in self._steps(), self._scans(), self._arrivals.stream():
            clock.process(process)
        if sky.airspace.departure_rate:
            clock.process(Departures(sky).stream())
        clock.run(clock.process(self._case()))
        violations, end = self._monitor.found(), self._injected + scenario.after
        sky.log += [(each.time, "violations", 1) for each in violations]

        def totals(start: float, stop: float) -> dict[str, float]:
            sums = dict.fromkeys((*COUNTED, *flown_aids(scenario).values()), 0.0)
            for time, outcome, amount in sky.log:
                sums[outcome] += amount * (start <= time < stop)
            return sums | {"hours": (stop - start) / 3600}

        seen = [Encounter(each.miss, 1) for each in violations if self._injected <= each.time < end]
        tracks = [*(sky.tracks or {}).values()]
        tracks += (
            holding_tracks(self._arrivals.holds(), sky.airspace.rules.vertical)
            if sky.tracks is not None
            else ()
        )
        return Replication(
            self._injected,
            totals(scenario.warm_up, scenario.warm_up + scenario.before),
            totals(self._injected, end),
            [each for each in violations if scenario.warm_up <= each.time < end],
            [each for each in self._finals.incidents if scenario.warm_up <= each.time < end],
            self._sampled if self._blunders else seen,
            (len(self._past_fix) if self._blunders else 1) * scenario.after / 3600,
            tracks,
            self._separation,
        )

    def _case(self) -> Steps:
        scenario, clock = self._scenario, self._clock
        yield clock.timeout(scenario.warm_up + scenario.before)
        only = None
        if scenario.on_approach or scenario.on_arrival:
            self._awaited = awaited = clock.event()
            yield awaited | clock.timeout(_LONGEST_WAIT)
            if not awaited.triggered:
                what = "was handed off" if scenario.on_arrival else "began an approach"
                raise LimitError(
                    f"no aircraft {what} within 4 h, so nothing could be injected. "
                    "Check the weather, the minima and the traffic."
                )
            only = awaited.value if scenario.one_aircraft else None
            if scenario.on_arrival:
                yield clock.timeout(_AFTER_HAND_OFF)
        if self._blunders:
            yield clock.timeout(STEP * self._random.randrange(blunders.MOMENTS) + JUST_AFTER / 2)
        self._injected = clock.now - self._blunders * JUST_AFTER  # its first step has begun
        self._change(scenario.injected, only)
        if self._blunders and only and only.lane > 0 and only in self._sky.flying:
            clock.process(self._blunder_of(only))
        if scenario.lasts < scenario.after:
            yield clock.timeout(scenario.lasts)
            self._change(scenario.normal, only)
        end = self._injected + scenario.after
        yield self._sky.until(end + STEP)
        # A violation that has begun is followed to its closest approach.
        while clock.now < end + 600 and any(
            each.time < end and each.end >= clock.now - 2 * STEP for each in self._monitor.found()
        ):
            yield clock.timeout(STEP)

    def _change(self, states: States, only: Aircraft | None) -> None:
        sky = self._sky
        sky.states = sky.states if only else states
        for aircraft in [only] if only else sky.flying:
            aircraft.enter(states)
            aircraft.watched_from = math.inf
        sky.controller.hear_of_change()

    def _accepted(self, aircraft: Aircraft) -> None:
        if self._scenario.on_arrival and self._awaited and not self._awaited.triggered:
            self._awaited.succeed(aircraft)

    def _at_fix(self, aircraft: Aircraft) -> None:
        if aircraft.cleared - 1 not in self._scenario.on_approach:
            return
        if self._awaited and not self._awaited.triggered:
            self._awaited.succeed(aircraft)
        scenario, now = self._scenario, self._clock.now
        if (
            self._blunders
            and 0 <= now - scenario.warm_up <= scenario.before - blunders.MOMENTS * STEP
        ):
            self._past_fix.append((now, aircraft))

    def _blunder_of(self, aircraft: Aircraft) -> Steps:
        sky, lane = self._sky, aircraft.cleared
        luck = blunders.Luck(self._random, biased=False)
        self._blunder = blunders.Blunder(
            aircraft, sky.flying, sky.airspace, luck, sky.radio.next_serial
        )
        sky.controller.stand_back(aircraft)
        yield self._clock.timeout(blunders.LASTS)
        runway = sky.airspace.runways[lane - 1]
        level = runway.missed_altitude
        aircraft.act(Instruction(0, runway.course, 0, aircraft.performance.slowest, level, 0))
        self._missed(aircraft, lane)

    def _missed(self, aircraft: Aircraft, reported_lane: int) -> None:
        self._sky.count("missed_approaches")
        self._sky.count(OTHER_MISSES)
        if reported_lane:
            self._sky.controller.hear_of_missed_approach(aircraft, reported_lane, False)

    def _scans(self) -> Steps:
        period, time = self._sky.airspace.rules.scan, 0.0
        while True:
            time += period
            yield self._clock.timeout(time + JUST_AFTER - self._clock.now)
            self._sky.controller.scan(time)

    def _steps(self) -> Steps:
        sky, clock, flying = self._sky, self._clock, self._sky.flying
        while True:
            yield clock.timeout(STEP)
            now = clock.now
            events = [(flying[i], broke_off) for i, broke_off in _kernel.fly(flying, now)]
            least = self._monitor.watch(flying, now)
            if sky.tracks is not None:
                self._separation.append(least)
                for aircraft in flying:
                    sky.tracks[aircraft.number].places.append((aircraft.at, aircraft.altitude))
            for aircraft, broke_off in events:
                if broke_off:
                    self._missed(
                        aircraft, self._blunder.escapes.pop(aircraft, 0) if self._blunder else 0
                    )
                else:
                    self._finals.follow(aircraft)
            if self._blunders:
                self._follow_blunders(now)

    def _follow_blunders(self, now: float) -> None:
        flying = self._sky.flying
        if self._blunder and self._blunder.aircraft.blunder:
            self._blunder.step(now)
        for passed, aircraft in reversed(self._past_fix):
            if now >= passed + blunders.MOMENTS * STEP:
                break
            if aircraft.lane > 0 and aircraft in flying:
                self._sampled += blunders.sampled_blunder(
                    self._scenario, aircraft, flying, now, self._random
                )
