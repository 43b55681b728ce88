"""Takes hand-offs, scans, instructs and resolves conflicts, all on what surveillance shows."""

import math
from cmath import rect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import simpy

from lambdatau.solvers.airspace.aircraft import Aircraft, Instruction
from lambdatau.solvers.airspace.forecast import Forecast, Route, Start
from lambdatau.solvers.airspace.planning import Planner
from lambdatau.solvers.airspace.radio import Radio
from lambdatau.solvers.airspace.scenario import STEP, Airspace, FlightPath, Post, approach_aid
from lambdatau.solvers.airspace.surveillance import RadarPlot, observe

_OFF_COURSE, _OFF_LEVEL = 0.3, 300.0  # beyond the display's own error
_PATIENCE = 30.0  # seconds before a flight is corrected, or its conflict tried, again
_MOST_APPROACHES, _LONGEST_FLIGHT = 2, 5400.0
_PASSED = 2.0  # miles ahead, within which a point is no longer steered for


@dataclass(eq=False)
class Strip:
    """What is noted of a flight. Its aircraft is only ever observed, or spoken to."""

    aircraft: Aircraft
    row: int
    post: Post
    entered: float
    plot: RadarPlot
    forecast: Forecast
    route: Route
    holding: Instruction
    slot: float
    given: int = 0  # how many of the forecast's instructions
    unsaid: int = 1  # messages in the queue; at first, its own call
    steady: float = 0  # when its last turn is over
    corrected: float = -math.inf
    review: float = math.inf  # when to look at its conflict again
    approaches: int = 0
    went_around: int = 0  # the lane, until it has a new route


class Controller:
    def __init__(
        self,
        clock: simpy.Environment,
        airspace: Airspace,
        radio: Radio,
        leave: Callable[[Aircraft], None],
    ) -> None:
        self._clock, self._airspace, self._radio = clock, airspace, radio
        self._leave, self._rules = leave, airspace.rules
        self._planner = Planner(airspace)
        self._board = self._planner.board
        self._strips: dict[Aircraft, Strip] = {}
        self._now = 0.0  # of the picture on the display

    def _usable(self, aircraft: Aircraft, start: str) -> Iterator[FlightPath]:
        states, equipment = aircraft.states, aircraft.equipment
        able = equipment if states.ads_b.allowed else equipment - {"ads_b"}
        runways = self._airspace.open_runways(states.weather)
        for path in self._airspace.paths:
            if (
                start in path.starts
                and path.runway in runways
                and able.issuperset(path.needs)
                and approach_aid(states, equipment, path.runway)
            ):
                yield path

    def _buffer(self, aircraft: Aircraft) -> float:
        return self._rules.buffer + aircraft.states.surveillance.extra_spacing

    def hand_off(self, aircraft: Aircraft, post: Post, now: float) -> bool:
        """Whether it is accepted."""
        plot, row = observe(aircraft, math.inf), self._board.free_row()
        start = self._entry(aircraft, post, now)._replace(
            at=plot.at, altitude=plot.altitude, course=plot.course, speed=abs(plot.velocity)
        )
        routes = (Route(p.points, p.runway + 1) for p in self._usable(aircraft, post.name))
        forecast = self._planner.first_free(row, start, routes, self._buffer(aircraft))
        if forecast:
            self._board.put(row, forecast)
            strip = self._strips[aircraft] = Strip(
                aircraft,
                row,
                post,
                now,
                plot,
                forecast,
                forecast.route,
                start.holding,
                forecast.end,
            )
            wait = STEP * aircraft.talking.random()
            self._clock.process(self._radio.call(aircraft, lambda: self._said(strip), wait))
        return bool(forecast)

    def _entry(self, aircraft: Aircraft, post: Post, now: float) -> Start:
        able, (at, altitude, speed, _) = aircraft.performance, post.point
        speed = max(able.slowest, min(speed, able.fastest))
        holding = Instruction(now, post.course, 0, speed, altitude, 0)
        wind, wait = aircraft.states.weather.wind, 2 * self._rules.notice + self._rules.scan
        ground = speed + (wind * rect(1, -post.course)).real
        return Start(now, at, altitude, post.course, ground, holding, able, wind, wait, True)

    def unhindered(self, aircraft: Aircraft, post: Post) -> float:
        """The flying time by the quickest path that the weather opens, whatever has failed."""
        start = self._entry(aircraft, post, 0)
        runways = self._airspace.open_runways(aircraft.states.weather)
        return min(
            self._planner.forecast(start, Route(path.points, path.runway + 1)).end
            for path in self._airspace.paths
            if post.name in path.starts and path.runway in runways
        )

    def forget(self, aircraft: Aircraft) -> None:
        self._board.put(self._strips.pop(aircraft).row, None)

    def hear_of_missed_approach(self, aircraft: Aircraft, lane: int) -> None:
        strip = self._strips[aircraft]
        strip.unsaid += 1

        def heard() -> None:
            self._said(strip)
            runway = self._airspace.runways[lane - 1]
            level = max(runway.missed_altitude, strip.plot.altitude)
            slowest = aircraft.performance.slowest
            strip.holding = Instruction(self._now, runway.course, 0, slowest, level, -lane)
            strip.went_around, strip.steady = lane, 0

        self._clock.process(self._radio.call(aircraft, heard))

    def hear_of_change(self) -> None:
        """Of an announced change of state, which may have closed a runway."""
        for strip in self._strips.values():
            strip.review = 0

    def _said(self, strip: Strip) -> None:
        strip.unsaid -= 1

    def scan(self, now: float) -> None:
        self._now = now
        for strip in list(self._strips.values()):
            aircraft = strip.aircraft
            strip.plot = observe(aircraft, self._rules.scan)
            overlooked = aircraft.sensing.random() < aircraft.states.controllers.misses
            if not strip.route.lane and now >= strip.forecast.end:
                self._leave(aircraft)
            elif not overlooked:
                self._attend(strip)

    def _attend(self, strip: Strip) -> None:
        now, instructions = self._now, strip.forecast.instructions
        horizon = now + self._rules.notice + self._rules.scan
        due = strip.given < len(instructions) and instructions[strip.given].time <= horizon
        opening = strip.given == 0 and strip.forecast.start.redirect
        if not strip.unsaid and now >= strip.steady:
            if strip.went_around:
                self._break_off(strip)
            elif now >= strip.review or (
                now >= strip.corrected + _PATIENCE and not (due and opening) and self._astray(strip)
            ):
                self._review(strip)
            elif due and not opening:
                self._refresh(strip, redirect=False)
        elif opening and strip.unsaid:
            return  # it has not called yet
        instructions = strip.forecast.instructions
        while strip.given < len(instructions) and instructions[strip.given].time <= horizon:
            self._instruct(strip)

    def _instruct(self, strip: Strip) -> None:
        forecast, number = strip.forecast, strip.given
        instruction = forecast.instructions[number]
        if (number or not forecast.start.redirect) and strip.route.points:
            strip.route = strip.route.without_first()
        strip.holding, strip.steady = instruction, forecast.steady[number]
        strip.given += 1
        strip.unsaid += 1
        said = partial(self._said, strip)
        self._clock.process(self._radio.instruct(strip.aircraft, instruction, said))

    def _expected(self, strip: Strip) -> tuple[complex, float]:
        forecast = strip.forecast
        step, positions = int((self._now - forecast.start.time) / STEP), forecast.positions
        return positions[step if step < len(positions) else -1]

    def _off_level(self, strip: Strip, expected: float) -> bool:
        return abs(strip.plot.altitude - expected) > _OFF_LEVEL + 2 * strip.plot.accuracy.vertical

    def _astray(self, strip: Strip) -> bool:
        (at, altitude), plot = self._expected(strip), strip.plot
        off_course = abs(plot.at - at) > _OFF_COURSE + 2 * plot.accuracy.horizontal
        return off_course or self._off_level(strip, altitude)

    def _start(self, strip: Strip, *, redirect: bool) -> Start:
        plot, expected = strip.plot, self._expected(strip)[1]
        able = strip.aircraft.performance
        return Start(
            self._now,
            plot.at,
            max(plot.altitude, 0) if self._off_level(strip, expected) else expected,
            plot.course,
            max(abs(plot.velocity), able.approach / 4),
            strip.holding,
            able,
            strip.aircraft.states.weather.wind,
            self._rules.notice / 2,
            redirect,
        )

    def _adopt(self, strip: Strip, forecast: Forecast) -> None:
        strip.forecast, strip.route, strip.given = forecast, forecast.route, 0
        self._board.put(strip.row, forecast)

    def _ahead(self, strip: Strip, route: Route) -> Route:
        """Without the points that are at hand, or just behind."""
        while route.points and (route.lane or route.points[1:]):
            first, plot = route.points[0], strip.plot
            offset = (first.at + route.stretch * first.stretch - plot.at) * rect(1, -plot.course)
            if offset.real > _PASSED or abs(offset.imag) > _PASSED or not route.points[1:]:
                break
            route = route.without_first()
        return route

    def _refresh(self, strip: Strip, *, redirect: bool) -> None:
        """Forecasts anew from the display, keeping its turn to land, and looks for conflict."""
        route = self._ahead(strip, strip.route) if redirect else strip.route
        forecast = self._planner.forecast(self._start(strip, redirect=redirect), route)
        if route.stretchable:
            forecast = self._planner.timed(forecast, strip.slot)
        self._adopt(strip, forecast)
        strip.review = math.inf
        conflict = self._board.conflict(
            strip.row, forecast, self._rules.buffer / 4, self._now + STEP
        )
        if not conflict:
            return
        other = next(each for each in self._strips.values() if each.row == conflict.row)
        # The one to land later gives way, if it can be spoken to in time.
        urgent = conflict.time < self._now + self._rules.look_ahead / 2
        busy = other.unsaid or other.steady > self._now + self._rules.scan
        if other.forecast.end > forecast.end and not (urgent and busy and route.points):
            other.review = min(other.review, self._now)
        else:
            self._resolve(strip, conflict.time)

    def _review(self, strip: Strip) -> None:
        aircraft, lane = strip.aircraft, strip.route.lane
        starts = strip.post.name, *(runway.name for runway in self._airspace.runways)
        lost = not any(p.runway + 1 == lane for s in starts for p in self._usable(aircraft, s))
        if lane and (lost or self._now > strip.entered + _LONGEST_FLIGHT):
            self._break_off(strip)
            return
        astray = self._astray(strip) or (strip.given == 0 and strip.forecast.start.redirect)
        strip.corrected = self._now if astray else strip.corrected
        self._refresh(strip, redirect=astray)

    def _resolve(self, strip: Strip, time: float) -> None:
        start, route = self._start(strip, redirect=True), self._ahead(strip, strip.route)
        if route.lane:
            routes = self._planner.variations(start, route)
            if route.points[1:]:
                routes = chain(routes, (r for r in self._others(strip) if r.lane != route.lane))
            buffer, since = self._rules.buffer / 2, self._now + start.wait + STEP
            if found := self._planner.first_free(strip.row, start, routes, buffer, since):
                self._adopt(strip, found)
                strip.slot = found.end
                return
        strip.review = self._now + min(_PATIENCE, (time - self._now) / 2)
        real = self._board.conflict(strip.row, strip.forecast, 0, self._now + STEP)
        if real and real.time <= self._now + self._rules.look_ahead:
            self._break_off(strip, unless_better=strip.forecast)

    def _others(self, strip: Strip) -> Iterator[Route]:
        """The paths from its post, joined with as many points to go as it has now."""
        for path in self._usable(strip.aircraft, strip.post.name):
            points = path.points[-max(len(strip.route.points), 2) :]
            yield self._ahead(strip, Route(points, path.runway + 1))

    def _break_off(self, strip: Strip, unless_better: Forecast | None = None) -> None:
        """To another runway, around for another approach, or else out of the area."""
        start, aircraft = self._start(strip, redirect=True), strip.aircraft
        lane = strip.went_around or abs(strip.holding.lane)
        routes = self._others(strip) if strip.route.lane and not unless_better else iter(())
        if lane:
            paths = self._usable(aircraft, self._airspace.runways[lane - 1].name)
            routes = (Route(path.points, path.runway + 1, 0, -lane) for path in paths)
        strip.approaches += bool(strip.went_around) or strip.holding.lane > 0
        if strip.approaches >= _MOST_APPROACHES or self._now > strip.entered + _LONGEST_FLIGHT:
            routes = iter(())
        # What cannot be helped in the first moments should not cost it the new approach.
        since = self._now + start.wait + (self._rules.look_ahead / 2 if lane else STEP)
        buffer = self._rules.buffer / 2
        found = self._planner.first_free(strip.row, start, routes, buffer, since)
        new = [found] if found else self._planner.ways_out(start, -lane)
        choices = chain([unless_better] if unless_better else [], new)
        best = self._planner.least_bad(strip.row, choices, buffer)
        if best is unless_better:
            strip.approaches -= strip.holding.lane > 0
            return
        self._adopt(strip, best)
        strip.slot, strip.went_around, strip.review = best.end, 0, math.inf
