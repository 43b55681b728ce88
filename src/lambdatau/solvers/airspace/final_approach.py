"""Follows each aircraft down its final approach, to a landing, a go-around or the ground."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.guidance import chances, decision_height, flown_aids, with_errors
from lambdatau.solvers.airspace.outcomes import OTHER_MISSES
from lambdatau.solvers.airspace.scenario import FEET_IN_MILE, FINAL_FIX, GLIDE, Aid, approach_aid
from lambdatau.solvers.airspace.sky import Sky

_STABLE_OFFSET, _STABLE_HEIGHT = 0.15, 300.0
_RUNWAY_TIME_SHAPE = 25  # of its gamma distribution, which then varies by a fifth


class Incident(NamedTuple):
    """The worst `outcome` of an approach that was too low or too wide."""

    time: float
    number: int
    at: complex
    outcome: str
    error: float  # vertical, in feet


@dataclass(slots=True)
class _Approach:
    number: int  # among the aircraft's
    errors: tuple[float, float]  # vertical and lateral, in standard deviations
    passed_fix: bool = False
    decided: bool = False


class FinalApproaches:
    """`at_fix` is called as an aircraft passes the final approach fix."""

    def __init__(self, sky: Sky, at_fix: Callable[[Aircraft], None]) -> None:
        self._sky, self._at_fix, self._rules = sky, at_fix, sky.airspace.rules
        self._approaches: dict[int, _Approach] = {}
        self._counted_as = flown_aids(sky.scenario)
        self.incidents: list[Incident] = []

    def follow(self, aircraft: Aircraft) -> None:
        """Says from what distance it must be called again."""
        own, runway = self._approaches.get(aircraft.number), aircraft.cleared - 1
        if not own or own.number != aircraft.approaches:
            errors = aircraft.landing.gauss(), aircraft.landing.gauss()
            own = self._approaches[aircraft.number] = _Approach(aircraft.approaches, errors)
        if not own.passed_fix and aircraft.to_go <= FINAL_FIX:
            own.passed_fix = True
            self._at_fix(aircraft)
        if not own.decided:
            if not (aid := approach_aid(aircraft.states, aircraft.equipment, runway)):
                self._go_around(aircraft, by_guidance=False)
                return
            flown, decides = with_errors(aid, *own.errors), decision_height(aid) / GLIDE
            aircraft.beam_height, aircraft.beam_offset = (
                flown.bias,
                flown.lateral_bias / FEET_IN_MILE,
            )
            if aircraft.to_go > decides and aircraft.altitude > 0:
                aircraft.watched_from = max(decides, 0 if own.passed_fix else FINAL_FIX)
                return
            own.decided = True
            if not self._decide(aircraft, aid, flown):
                return
        aircraft.beam_height = aircraft.beam_offset = aircraft.watched_from = 0
        if aircraft.to_go <= 0:
            self._land(aircraft, runway)

    def _decide(self, aircraft: Aircraft, aid: Aid, flown: Aid) -> bool:
        """At the decision height, as the aid shows it. True if it goes on to land."""
        sky, outcome, weather = self._sky, chances(flown, self._rules), aircraft.states.weather
        ceiling = weather.ceiling + weather.ceiling_sd * aircraft.landing.gauss()
        sky.count(self._counted_as.get(aid, ""))
        happened = [name for name, each in zip(outcome._fields[:3], outcome, strict=False) if each]
        for name in happened:
            sky.count(name)
        if happened:
            self.incidents.append(
                Incident(sky.clock.now, aircraft.number, aircraft.at, happened[-1], flown.bias)
            )
        if outcome.ground_contacts:
            sky.remove(aircraft)
            return False
        above = aircraft.altitude - GLIDE * aircraft.to_go - flown.bias
        stable = abs(aircraft.offset) < _STABLE_OFFSET and above < _STABLE_HEIGHT
        sees = weather.visual or decision_height(aid) + flown.bias <= ceiling
        if outcome.missed_approaches or not stable or not sees:
            self._go_around(aircraft, by_guidance=bool(outcome.missed_approaches))
            return False
        return True

    def _go_around(self, aircraft: Aircraft, *, by_guidance: bool) -> None:
        lane = aircraft.cleared
        self._sky.count("missed_approaches")
        self._sky.count(OTHER_MISSES, not by_guidance)
        aircraft.go_around()
        self._sky.controller.hear_of_missed_approach(aircraft, lane, True)

    def _land(self, aircraft: Aircraft, runway: int) -> None:
        sky = self._sky
        landed, stays = (
            sky.clock.now + aircraft.to_go / aircraft.speed,
            aircraft.states.control.runway_time,
        )
        if landed < sky.runway_free[runway]:
            self._go_around(aircraft, by_guidance=False)
            return
        if mean := self._rules.runway_time:
            stays += aircraft.landing.gammavariate(_RUNWAY_TIME_SHAPE, mean / _RUNWAY_TIME_SHAPE)
        sky.runway_free[runway] = landed + stays if stays else sky.runway_free[runway]
        delay = max(landed - sky.due[aircraft.number], 0) / 3600
        sky.log += [(landed, "landings", 1), (landed, "delay", delay)]
        sky.remove(aircraft)
