"""An aircraft that turns off its final approach towards a parallel one, and those in its way.

A near collision needs another aircraft just abeam and a late escape, which one blunder in a run
seldom shows. So copies of the traffic are flown from many of the moments at which a blunder could
have begun. Dangerous moments and slow reactions are drawn more often than they come, and each
copy counts by its likelihood ratio: that is importance sampling.
"""

import itertools
import math
from cmath import rect
from collections.abc import Callable, Sequence
from random import Random

from lambdatau import _kernel, optimisations
from lambdatau.solvers.airspace.aircraft import Aircraft, Instruction
from lambdatau.solvers.airspace.outcomes import Encounter
from lambdatau.solvers.airspace.radio import reaction
from lambdatau.solvers.airspace.scenario import STEP, Airspace, Person, Scenario
from lambdatau.solvers.airspace.separation import Monitor
from lambdatau.solvers.airspace.surveillance import accuracy_of

MOMENTS = 16  # the steps after the final approach fix at which it may begin, each as likely
LASTS = 75.0  # seconds, until its crew notices
_ALERTED, _SEEN = 0.05, 0.15  # miles off its beam, at which ADS-B alerts and a controller acts
_NEAR, _ESCAPE = 3.0, math.radians(45)
_SLOWER, _OFTEN_MISSED = 3.0, 0.2  # how reactions and misses are drawn half of the time
_DANGEROUS, _SELDOM = 0.35, 0.03  # a miss in miles; the least chance of trying a moment
_FLOWN_ON = 10**9  # a serial number that no instruction of the run has


class Luck:
    """Draws reactions and misses. If `biased`, `weight` is the likelihood ratio of those drawn."""

    def __init__(self, random: Random, *, biased: bool) -> None:
        self.random, self._biased, self.weight = random, biased, 1.0

    def reaction(self, person: Person) -> float:
        time = reaction(person, self.random)
        if self._biased and person.reaction:
            time *= _SLOWER if self.random.random() < 0.5 else 1
            excess = min(2 * time / person.reaction * (1 - 1 / _SLOWER), 700)
            self.weight *= 2 / (1 + math.exp(excess) / _SLOWER**2)
        return time

    def misses(self, person: Person) -> bool:
        chance = person.misses
        drawn = max(chance, _OFTEN_MISSED) if self._biased and chance else chance
        missed = self.random.random() < drawn
        self.weight *= chance / drawn if missed else (1 - chance) / (1 - drawn)
        return missed


def _side(aircraft: Aircraft) -> float:
    """1 if the nearest other runway is to its left, and -1 if that is to its right."""
    own = aircraft.runways[aircraft.cleared - 1]
    offsets = (own.offset(each.at).imag for each in aircraft.runways)
    return math.copysign(1, min((each for each in offsets if abs(each) > 0.05), key=abs, default=1))


def _threatened(aircraft: Aircraft, flying: Sequence[Aircraft]) -> list[Aircraft]:
    return [
        each
        for each in flying
        if each.lane > 0 and each.lane != aircraft.cleared and abs(each.at - aircraft.at) < _NEAR
    ]


def _broadcasts(aircraft: Aircraft) -> bool:
    return "ads_b" in aircraft.equipment and aircraft.states.ads_b.works


class Blunder:
    """Begins at once. `escapes` has the lane that each aircraft has been told to leave."""

    def __init__(
        self,
        aircraft: Aircraft,
        flying: Sequence[Aircraft],
        airspace: Airspace,
        luck: Luck,
        serial: Callable[[], int],
    ) -> None:
        self.aircraft, self._airspace, self._luck, self._serial = aircraft, airspace, luck, serial
        self._side, self._threatened = _side(aircraft), _threatened(aircraft, flying)
        self._alerted = [
            each for each in self._threatened if _broadcasts(each) and _broadcasts(aircraft)
        ]
        self._error = accuracy_of(aircraft).horizontal * luck.random.gauss()
        self._times: dict[Aircraft, float] = {}  # at which each begins its escape
        self.escapes: dict[Aircraft, int] = {}
        aircraft.begin_blunder(self._side * aircraft.states.control.blunder)

    def step(self, now: float) -> None:
        luck, deviation = self._luck, self._side * self.aircraft.offset
        while self._alerted and deviation > _ALERTED:
            other = self._alerted.pop()
            if not luck.misses(other.states.pilots):
                self._escape(other, now + luck.reaction(other.states.pilots))
        if deviation + self._error <= _SEEN or now % self._airspace.rules.scan:
            return
        for other in [*self._threatened]:
            states = other.states
            unseen = any(
                each.procedural or each.data_processing.frozen
                for each in (states, self.aircraft.states)
            )
            if self._times.get(other, math.inf) <= now or unseen or not states.radio.usable:
                continue
            # A message that is missed is said again after the next scan.
            if luck.random.random() >= states.controllers.misses and not luck.misses(states.pilots):
                said = (
                    reaction(states.controllers, luck.random)
                    + states.radio.message
                    + states.radio.delay
                )
                self._escape(other, now + said + luck.reaction(states.pilots))
                self._threatened.remove(other)

    def _escape(self, other: Aircraft, time: float) -> None:
        """A climbing turn away."""
        if other.cleared and time < self._times.get(other, math.inf):
            runway, self._times[other], self.escapes[other] = (
                other.runways[other.cleared - 1],
                time,
                other.cleared,
            )
            course, speed = runway.course + self._side * _ESCAPE, other.performance.slowest
            other.receive(
                Instruction(time, course, self._side, speed, runway.missed_altitude, 0),
                self._serial(),
            )


def _unhindered_miss(aircraft: Aircraft, angle: float, other: Aircraft) -> float:
    """In miles, if both flew straight on once the blunder's turn is half over."""
    apart = (
        aircraft.at
        - other.at
        + STEP * (rect(aircraft.speed, aircraft.course) - rect(other.speed, other.course))
    )
    velocity = rect(aircraft.speed, aircraft.course + angle) - rect(other.speed, other.course)
    time = -(apart * velocity.conjugate()).real / max(abs(velocity) ** 2, 1e-24)
    return abs(apart + velocity * min(max(time, 0), LASTS))


def sampled_blunder(
    scenario: Scenario, aircraft: Aircraft, flying: Sequence[Aircraft], now: float, random: Random
) -> list[Encounter]:
    """What would come of its blundering now, as one of its equally likely moments."""
    if not (others := _threatened(aircraft, flying)):
        return []
    biased, angle = (
        optimisations.enabled("importance_sampling"),
        _side(aircraft) * scenario.injected.control.blunder,
    )
    miss = min(_unhindered_miss(aircraft, angle, each) for each in others)
    tried = max(math.exp(-((miss / _DANGEROUS) ** 2)), _SELDOM) if biased else 1
    if random.random() >= tried:
        return []
    copies = [aircraft.twin(scenario.injected), *(each.twin(each.states) for each in others)]
    luck, monitor, serials = (
        Luck(random, biased=biased),
        Monitor(scenario.airspace),
        itertools.count(_FLOWN_ON),
    )
    blunder = Blunder(copies[0], copies, scenario.airspace, luck, serials.__next__)
    for step in range(1, round(LASTS / STEP) + 1):
        _kernel.fly(copies, now + step * STEP)
        monitor.watch(copies, now + step * STEP)
        copies = [each for each in copies if each.blunder or each.to_go > 0]
        blunder.step(now + step * STEP)
    weight = luck.weight / tried / MOMENTS
    return [
        Encounter(each.miss, weight) for each in monitor.found() if aircraft.number in each.aircraft
    ]
