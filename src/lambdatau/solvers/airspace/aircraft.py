"""An aircraft as it truly moves. It knows its last instructions, and nothing of its path."""

import math
from cmath import rect
from random import Random
from typing import NamedTuple

from lambdatau.solvers.airspace.scenario import (
    FINAL_FIX,
    GLIDE,
    STEP,
    Performance,
    Runway,
    States,
    ground_speed,
)

_STEEPEST_INTERCEPT = math.radians(30)
_HOMING = 20.0  # seconds in which an offset from the centre line would be flown off
_ESTABLISHED = 0.3


class Instruction(NamedTuple):
    time: float  # when to begin
    course: float
    side: float  # the turn that is expected; its sign settles a turn of about 180 degrees
    speed: float
    altitude: float
    lane: int  # a runway's number from 1: cleared for it, or if negative, going around from it


class Aircraft:
    def __init__(
        self,
        number: int,
        performance: Performance,
        equipment: frozenset[str],
        states: States,
        runways: tuple[Runway, ...],
        stream: str,
    ) -> None:
        self.number, self.performance, self.equipment = number, performance, equipment
        self.states, self._runways = states, runways
        # A stream for each purpose keeps the cases' random numbers in step.
        self.sensing, self.talking, self.landing = (Random(f"{stream} {i}") for i in range(3))
        self.error, self.height_error = 0j, 0.0  # of surveillance, in standard deviations
        self.cleared = self.lane = self.last_lane = 0  # it is in its lane once established
        self.to_go = math.inf  # to the threshold, once it is lined up
        self.offset = 0.0
        self.decided = False
        self._instructions: list[tuple[Instruction, int]] = []
        self._obeyed = 0

    def place(self, at: complex, altitude: float, course: float, speed: float) -> None:
        self.at = self.last_at = at
        self.altitude = self.last_altitude = self._level = self._assigned_level = altitude
        self.course, self._direction, self._turn = course, rect(1, course), 0.0
        self._airspeed = speed
        self.speed = self._wanted = ground_speed(speed, course, self.states.weather.wind)

    def receive(self, instruction: Instruction, serial: int) -> None:
        """A later instruction cancels an earlier one that was to begin after it."""
        kept = [
            (other, number)
            for other, number in self._instructions
            if number > serial or other.time <= instruction.time
        ]
        self._instructions = sorted([*kept, (instruction, serial)])

    def go_around(self) -> None:
        runway = self._runways[self.cleared - 1]
        level = max(runway.missed_altitude, self.altitude)
        self._instructions.clear()
        self._obey(Instruction(0, runway.course, 0, self.performance.slowest, level, -self.cleared))

    def fly(self, until: float) -> None:
        """One step."""
        self.last_at, self.last_altitude, self.last_lane = self.at, self.altitude, self.lane
        left = STEP
        while self._instructions and self._instructions[0][0].time < until:
            instruction, serial = self._instructions.pop(0)
            if (part := instruction.time - (until - left)) > 0:
                self._advance(part)
                left -= part
            if serial > self._obeyed:
                self._obeyed = serial
                self._obey(instruction)
        self._advance(left)
        if self.cleared and (not self._turn or self.to_go < math.inf):
            self._follow_the_beam()

    def _obey(self, instruction: Instruction) -> None:
        _, course, side, self._airspeed, self._assigned_level, lane = instruction
        if lane > 0 and lane == self.cleared:
            return  # it is on the beam already
        self.cleared, self.to_go, self.decided = max(lane, 0), math.inf, False
        self.lane = lane if lane < 0 and abs(self.lane) == -lane else 0
        self._level = self._assigned_level
        self._steer(course)
        if self._turn * side < 0 and abs(self._turn - side) > math.pi:
            self._turn += math.copysign(math.tau, side)

    def _steer(self, course: float) -> None:
        self._turn = math.remainder(course - self.course, math.tau)
        self._wanted = ground_speed(self._airspeed, course, self.states.weather.wind)

    def _follow_the_beam(self) -> None:
        runway = self._runways[self.cleared - 1]
        offset = runway.offset(self.at)
        self.to_go, self.offset = -offset.real, offset.imag
        if abs(self.offset) < _ESTABLISHED:
            self.lane = self.cleared
        if self.to_go < FINAL_FIX + self.speed * STEP / 2:
            self._airspeed = self.performance.approach
        correction = self.offset / (self.speed * _HOMING) if abs(self.offset) > 0.005 else 0
        self._steer(runway.course - max(-_STEEPEST_INTERCEPT, min(correction, _STEEPEST_INTERCEPT)))
        slope = max(GLIDE * (self.to_go - self.speed * STEP), 0)
        self._level = min(self._assigned_level, self.altitude, slope)

    def _advance(self, time: float) -> None:
        """Exactly: along an arc, and then straight, where alone the speed changes."""
        able = self.performance
        if (rise := self._level - self.altitude) > 0:
            self.altitude += min(rise, able.climb * time)
        elif rise:
            self.altitude += max(rise, -able.descent * time)
        if turn := self._turn:
            angle = math.copysign(min(abs(turn), able.turn * time), turn)
            self.at += arc(self.course, angle, self.speed / able.turn)
            self.course += angle
            self._direction, self._turn = rect(1, self.course), turn - angle
            time = max(time - abs(angle) / able.turn, 0)
        if change := self._wanted - self.speed:
            taken = min(abs(change) / able.acceleration, time)
            gain = math.copysign(able.acceleration * taken, change) if taken == time else change
            self.at += self._direction * ((self.speed + gain) * time - gain * taken / 2)
            self.speed += gain
        else:
            self.at += self._direction * (self.speed * time)


def arc(course: float, angle: float, radius: float) -> complex:
    """The chord of a turn; to the left if the angle is positive."""
    return rect(2 * radius * abs(math.sin(angle / 2)), course + angle / 2)
