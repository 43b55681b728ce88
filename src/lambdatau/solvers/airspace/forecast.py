"""A controller's forecast of a flight along a route, and the instructions that bring it about."""

import math
from cmath import phase, rect
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.solvers.airspace.aircraft import Instruction, arc
from lambdatau.solvers.airspace.scenario import (
    FINAL_FIX,
    GLIDE,
    STEP,
    Performance,
    Point,
    Runway,
    ground_speed,
)

_LONGEST = 720  # steps that are looked at
_SHARPEST_CUT = math.radians(120)
_CHORD = math.radians(23)


class Route(NamedTuple):
    points: tuple[Point, ...]  # still to be passed
    lane: int  # the runway's number from 1; 0 for a flight that leaves
    stretch: float = 0  # from 0 to 1
    going_around: int = 0  # the lane that it keeps up to the first point
    final_speed: float = 0  # once no points are left

    @property
    def stretchable(self) -> bool:
        return any(point.stretch for point in self.points)

    def without_first(self) -> "Route":
        """The stretch is settled once a stretched point is passed."""
        first, *rest = self.points
        if first.stretch:
            rest = [Point(p.at + self.stretch * p.stretch, p.altitude, p.speed) for p in rest]
        return Route(tuple(rest), self.lane, self.stretch, 0, first.speed)


class Start(NamedTuple):
    """Where an aircraft is believed to be, and what it is believed to be doing."""

    time: float
    at: complex
    altitude: float
    course: float
    speed: float
    holding: Instruction
    performance: Performance
    wind: complex
    wait: float  # before it can begin anything new
    redirect: bool  # whether it is given a new course, or holds this one to the first point


class Samples(NamedTuple):
    """At each step from `first`."""

    first: int
    at: NDArray[np.complex128]
    altitude: Floats
    lane: NDArray[np.int8]


class Forecast:
    def __init__(self, start: Start, route: Route, runway: Runway | None) -> None:
        self.start, self.route, self._runway = start, route, runway
        self.instructions: list[Instruction] = []
        self.steady: list[float] = []  # when the turn of each is over
        self._time, self._at, self._course, self._speed = start[0], start[1], start[3], start[4]
        self._times, self._places = [self._time], [self._at]
        able = self._able = start.performance
        points = route.points
        places = [point.at + route.stretch * point.stretch for point in points]
        self._straight(start.holding.speed, time=start.wait)
        airspeed, level = start.holding.speed, start.holding.altitude
        for i, (place, point) in enumerate(zip(places, points, strict=True)):
            if i or start.redirect:
                airspeed, level = max(able.slowest, min(point.speed, able.fastest)), point.altitude
                self._instruct(
                    self._towards(place), airspeed, level, 0 if i else route.going_around
                )
            onward = runway.course if runway else self._course
            if places[i + 1 :]:
                onward = phase(places[i + 1] - place)
            self._up_to(place, onward, airspeed)
        if runway:
            self._land(runway, airspeed, level)
        self.end = self._time

    def _instruct(self, angle: float, airspeed: float, level: float, lane: int) -> None:
        course = self._course + angle
        self.instructions.append(Instruction(self._time, course, angle, airspeed, level, lane))
        parts = math.ceil(abs(angle) / _CHORD)
        for _ in range(parts):
            self._at += arc(self._course, angle / parts, self._speed / self._able.turn)
            self._course += angle / parts
            self._time += abs(angle) / parts / self._able.turn
            self._times.append(self._time)
            self._places.append(self._at)
        self.steady.append(self._time)

    def _towards(self, place: complex) -> float:
        """The turn that ends heading for a place; for one within the turn, that to face it now."""
        ahead = (place - self._at) * rect(1, -self._course)
        radius = self._speed / self._able.turn
        from_centre = complex(ahead.real, abs(ahead.imag) - radius)
        if abs(from_centre) <= radius:
            return phase(ahead)
        angle = (phase(from_centre) + math.asin(radius / abs(from_centre)) + 1e-7) % math.tau - 1e-7
        return angle if ahead.imag >= 0 else -angle

    def _up_to(self, place: complex, onward: float, airspeed: float) -> None:
        """Straight on, to where the turn must begin so as to cut the corner."""
        distance = ((place - self._at) * rect(1, -self._course)).real
        corner = min(abs(math.remainder(onward - self._course, math.tau)), _SHARPEST_CUT)
        lead, speed = math.tan(corner / 2) / self._able.turn, self._speed
        wanted = ground_speed(airspeed, self._course, self.start.wind)
        for _ in range(3):  # the radius depends on the speed that is reached by then
            gained = 2 * self._able.acceleration * max(distance - lead * speed, 0)
            if gained >= abs(wanted**2 - self._speed**2):
                speed = wanted
            else:
                speed = math.sqrt(self._speed**2 + math.copysign(gained, wanted - self._speed))
        self._straight(airspeed, distance=distance - lead * speed)

    def _straight(
        self, airspeed: float, distance: float = math.inf, time: float = math.inf
    ) -> None:
        if distance <= 0 or time <= 0:
            return
        direction, speed = rect(1, self._course), self._speed
        change = ground_speed(airspeed, self._course, self.start.wind) - speed
        if abs(change) > 1e-9:
            rate = math.copysign(self._able.acceleration, change)
            taken = min(change / rate, time)
            if (speed + rate * taken / 2) * taken > distance:
                taken = (math.sqrt(speed * speed + 2 * rate * distance) - speed) / rate
            for part in taken / 2, taken:
                covered = (speed + rate * part / 2) * part
                self._times.append(self._time + part)
                self._places.append(self._at + direction * covered)
            self._time, self._at, self._speed = (
                self._times[-1],
                self._places[-1],
                speed + rate * taken,
            )
            distance, time = distance - covered, time - taken
        if (taken := min(distance / self._speed, time)) > 0:
            self._time += taken
            self._at += direction * self._speed * taken
            self._times.append(self._time)
            self._places.append(self._at)

    def _land(self, runway: Runway, airspeed: float, level: float) -> None:
        if not self.route.points and self.start.redirect:
            airspeed = self.route.final_speed
        angle = math.remainder(runway.course - self._course, math.tau)
        if self.route.points or self.start.redirect:
            self._instruct(angle, airspeed, level, self.route.lane)
        # From here the aircraft finds the centre line by itself.
        offset = runway.offset(self._at)
        joins = min(offset.real + 2 * abs(offset.imag), 0)
        if abs(offset.imag) > 0.02:
            place = runway.at + rect(joins, runway.course)
            self._course = phase(place - self._at)
            self._straight(airspeed, distance=abs(place - self._at))
        self._course = runway.course
        self._straight(airspeed, distance=-runway.offset(self._at).real - FINAL_FIX)
        self._straight(self._able.approach, distance=-runway.offset(self._at).real)

    def _altitudes(self) -> tuple[list[float], list[float]]:
        times, levels, able = [self.start.time], [self.start.altitude], self._able
        ends = [*(each.time for each in self.instructions), self.end]
        for each, end in zip([self.start.holding, *self.instructions], ends, strict=True):
            rise = each.altitude - levels[-1]
            rate, time = able.climb if rise > 0 else -able.descent, end - times[-1]
            if rise / rate < time:
                times += times[-1] + rise / rate, end
                levels += each.altitude, each.altitude
            else:
                times.append(end)
                levels.append(levels[-1] + rate * time)
        return times, levels

    @cached_property
    def track(self) -> _kernel.Track:
        first, at, altitude, lane = self.samples
        return _kernel.Track(first, self.end, self._able.kind, at.view(float), altitude, lane)

    @cached_property
    def positions(self) -> list[tuple[complex, float]]:
        """The samples' places and altitudes, to be read one at a time."""
        return list(zip(self.samples.at.tolist(), self.samples.altitude.tolist(), strict=True))

    @cached_property
    def samples(self) -> Samples:
        first = round(self.start.time / STEP)
        count = min(math.ceil(self.end / STEP) - first, _LONGEST) + 1
        times = np.arange(first * STEP, (first + count) * STEP, STEP)
        at = np.interp(times, self._times, self._places)
        altitude, lane = np.interp(times, *self._altitudes()), np.zeros(count, np.int8)

        def step(time: float) -> int:
            return math.ceil(time / STEP) - first

        if self.start.holding.lane:
            changes = self.instructions[0].time if self.instructions else self.end + STEP
            lane[: step(changes)] = self.start.holding.lane
        if self.route.going_around:
            later = self.instructions[self.start.redirect :]
            begins = self.instructions[0].time if self.start.redirect else self.start.time
            lane[step(begins) : step(later[0].time) if later else count] = self.route.going_around
        if self._runway:
            joins = step(self.steady[-1]) if self.route.points else 0
            lane[joins:] = self.route.lane
            if joins < count:
                slope = np.minimum(altitude[joins:], GLIDE * np.abs(at[joins:] - self._runway.at))
                steepest = altitude[joins] - self._able.descent * (times[joins:] - times[joins])
                altitude[joins:] = np.maximum(slope, steepest)
            if times[-1] > self.end:  # flown on, so that the spacing at the last step is right
                at[-1] += rect(self._speed * (times[-1] - self.end), self._course)
        return Samples(first, at, altitude, lane)
