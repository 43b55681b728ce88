"""Takes hand-offs, scans, instructs and resolves conflicts, all on what surveillance shows."""

import math
from cmath import phase, rect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import simpy

from lambdatau import _kernel
from lambdatau.solvers.airspace.aircraft import Aircraft, Instruction
from lambdatau.solvers.airspace.forecast import Forecast, Route, Start
from lambdatau.solvers.airspace.planning import Planner
from lambdatau.solvers.airspace.radio import Radio
from lambdatau.solvers.airspace.scenario import STEP, Airspace, FlightPath, Post, approach_aid
from lambdatau.solvers.airspace.surveillance import navigates_alone, target_of, tune

_PATIENCE = 30.0  # seconds before a flight is corrected, or its conflict tried, again
_MOST_APPROACHES, _LONGEST_FLIGHT = 2, 5400.0
_PASSED = 2.0  # miles ahead, within which a point is no longer steered for


@dataclass(eq=False)
class Strip:
    """What is noted of a flight. Its aircraft is only ever observed, or spoken to."""

    aircraft: Aircraft
    row: int
    post: Post | None  # None for a departure
    entered: float
    plot: _kernel.Target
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
    diverted: bool = False


class Controller:
    def __init__(
        self,
        clock: simpy.Environment,
        airspace: Airspace,
        radio: Radio,
        count: Callable[[str], None],
        leave: Callable[[Aircraft], None],
    ) -> None:
        self._clock, self._airspace, self._radio = clock, airspace, radio
        self._count, self._leave, self._rules = count, leave, airspace.rules
        self._planner = Planner(airspace)
        self._board = self._planner.board
        self._strips: dict[Aircraft, Strip] = {}
        self._by_row: dict[int, Strip] = {}
        self._plots: list[_kernel.Target] = []
        self._paths: dict[tuple[int, frozenset[str], str], Sequence[FlightPath]] = {}
        self._now = 0.0  # of the picture on the display

    def _usable(self, aircraft: Aircraft, start: str) -> Sequence[FlightPath]:
        states, equipment = aircraft.states, aircraft.equipment
        if (key := (id(states), equipment, start)) not in self._paths:
            able = equipment if states.ads_b.allowed else equipment - {"ads_b"}
            runways = self._airspace.open_runways(states.weather)
            self._paths[key] = [
                path
                for path in self._airspace.paths
                if start in path.starts
                and path.runway in runways
                and able.issuperset(path.needs)
                and approach_aid(states, equipment, path.runway)
            ]
        return self._paths[key]

    def _buffer(self, aircraft: Aircraft) -> float:
        return self._rules.buffer + aircraft.states.surveillance.extra_spacing

    def hand_off(self, aircraft: Aircraft, post: Post, now: float) -> bool:
        """Whether it is accepted."""
        if not aircraft.states.radio.usable or not (paths := self._usable(aircraft, post.name)):
            return False
        plot, row = target_of(aircraft), self._board.free_row()
        entry = self._entry(aircraft, post, now)
        start = entry._replace(
            at=plot.at,
            altitude=plot.altitude,
            course=phase(plot.velocity),
            speed=abs(plot.velocity),
        )
        routes = (Route(path.points, path.runway + 1) for path in paths)
        if forecast := self._planner.first_free(row, start, routes, self._buffer(aircraft)):
            strip = self._accept(aircraft, row, post, plot, forecast)
            wait = STEP * aircraft.talking.random()
            self._clock.process(self._radio.call(aircraft, lambda: self._said(strip), wait))
        return bool(forecast)

    def release(self, aircraft: Aircraft, route: Route, now: float) -> bool:
        """Whether a departure may be in the air now. If so, it has its first instruction."""
        able, row = aircraft.performance, self._board.free_row()
        # An arrival that runs late is still in the air when its forecast has ended.
        if any(
            strip.route.lane == -route.going_around
            and abs(strip.plot.at - aircraft.at) < self._rules.horizontal
            for strip in self._strips.values()
        ):
            return False
        level = route.points[0].altitude
        climbing = Instruction(now, aircraft.course, 0, able.slowest, level, route.going_around)
        motion = aircraft.at, aircraft.altitude, aircraft.course, aircraft.speed
        start = Start(now, *motion, climbing, able, aircraft.wind, self._rules.notice, True)
        forecast = self._planner.forecast(start, route)
        if self._board.conflict(row, forecast, self._buffer(aircraft)):
            return False
        aircraft.lane = route.going_around
        aircraft.act(climbing)
        strip = self._accept(aircraft, row, None, target_of(aircraft), forecast)
        aircraft.receive(self._next_instruction(strip), self._radio.next_serial())
        self._said(strip)
        return True

    def _accept(
        self,
        aircraft: Aircraft,
        row: int,
        post: Post | None,
        plot: _kernel.Target,
        forecast: Forecast,
    ) -> Strip:
        start, plot.row = forecast.start, row
        strip = Strip(
            aircraft,
            row,
            post,
            start.time,
            plot,
            forecast,
            forecast.route,
            start.holding,
            forecast.end,
        )
        self._strips[aircraft] = self._by_row[row] = strip
        self._plots.append(plot)
        self._adopt(strip, forecast)
        return strip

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
        strip = self._strips.pop(aircraft)
        self._board.put(strip.row, None)
        self._plots.remove(strip.plot)

    def stand_back(self, aircraft: Aircraft) -> None:
        """From a flight that heeds nothing, until it reports a missed approach."""
        strip = self._strips[aircraft]
        strip.steady = strip.plot.due = math.inf

    def hear_of_missed_approach(self, aircraft: Aircraft, lane: int, on_course: bool) -> None:
        """Only a flight that is still on its runway's course is independent of a parallel one."""
        strip = self._strips[aircraft]
        strip.unsaid += 1

        def heard() -> None:
            self._said(strip)
            runway = self._airspace.runways[lane - 1]
            level = max(runway.missed_altitude, strip.plot.altitude)
            slowest = aircraft.performance.slowest
            course = runway.course if on_course else phase(strip.plot.velocity)
            strip.holding = Instruction(self._now, course, 0, slowest, level, -lane * on_course)
            strip.went_around, strip.steady, strip.plot.due = lane, 0, 0

        self._clock.process(self._radio.call(aircraft, heard))

    def hear_of_change(self) -> None:
        """Of an announced change of state, which may have closed a runway."""
        for strip in self._strips.values():
            tune(strip.plot, strip.aircraft)
            strip.review = strip.plot.due = 0

    def _said(self, strip: Strip) -> None:
        strip.unsaid -= 1

    def scan(self, now: float) -> None:
        self._now = now
        for row in _kernel.scan(self._plots, self._board.traffic, now, self._rules.scan):
            strip = self._by_row[row]
            if now >= strip.plot.leaves:
                if strip.post and not self._rules.boundary:
                    self._count("diversions")
                self._leave(strip.aircraft)
                continue
            self._attend(strip)
            # The next time that it needs anything, unless it goes astray.
            upcoming = strip.forecast.instructions[strip.given :]
            due = upcoming[0].time - self._rules.notice - self._rules.scan if upcoming else math.inf
            strip.plot.due = min(due, max(0 if strip.went_around else strip.review, strip.steady))
            strip.plot.patient_until = max(strip.corrected + _PATIENCE, strip.steady)

    def _attend(self, strip: Strip) -> None:
        now, instructions = self._now, strip.forecast.instructions
        horizon = now + self._rules.notice + self._rules.scan
        due = strip.given < len(instructions) and instructions[strip.given].time <= horizon
        opening = strip.given == 0 and strip.forecast.start.redirect
        # On a frozen display all seems to go as it was planned.
        frozen = strip.aircraft.states.data_processing.frozen and not navigates_alone(
            strip.aircraft
        )
        if not strip.unsaid and now >= strip.steady:
            if strip.went_around:
                self._break_off(strip)
            elif frozen:
                strip.review = math.inf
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
            instruction = self._next_instruction(strip)
            if navigates_alone(strip.aircraft):
                strip.aircraft.receive(instruction, self._radio.next_serial())
                continue
            strip.unsaid += 1
            self._clock.process(
                self._radio.instruct(strip.aircraft, instruction, partial(self._said, strip))
            )

    def _next_instruction(self, strip: Strip) -> Instruction:
        forecast, number = strip.forecast, strip.given
        if (number or not forecast.start.redirect) and strip.route.points:
            strip.route = strip.route.without_first()
        strip.holding, strip.steady = forecast.instructions[number], forecast.steady[number]
        strip.given += 1
        return strip.holding

    def _astray(self, strip: Strip) -> bool:
        return strip.plot.astray(self._board.traffic, self._now)

    def _start(self, strip: Strip, *, redirect: bool) -> Start:
        plot, traffic = strip.plot, self._board.traffic
        able = strip.aircraft.performance
        return Start(
            self._now,
            plot.at,
            max(plot.altitude, 0)
            if plot.off_level(traffic, self._now)
            else plot.expected_altitude(traffic, self._now),
            phase(plot.velocity),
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
        strip.plot.due, strip.plot.leaves = 0, math.inf if forecast.route.lane else forecast.end
        if strip.post and not forecast.route.lane and not strip.diverted:
            strip.diverted = True
            if self._rules.boundary:
                self._count("diversions")

    def _ahead(self, strip: Strip, route: Route) -> Route:
        """Without the points that are at hand, or just behind."""
        while route.points and (route.lane or route.points[1:]):
            first, plot = route.points[0], strip.plot
            offset = (first.at + route.stretch * first.stretch - plot.at) * rect(
                1, -phase(plot.velocity)
            )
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
        other = self._by_row[conflict.row]
        # The one to land later gives way, if it can be spoken to in time.
        urgent = conflict.time < self._now + self._rules.look_ahead / 2
        busy = other.unsaid or other.steady > self._now + self._rules.scan
        yields = other.forecast.end > forecast.end and not (urgent and busy and route.points)
        if not navigates_alone(other.aircraft) and (yields or navigates_alone(strip.aircraft)):
            other.review, other.plot.due = min(other.review, self._now), 0
        elif not navigates_alone(strip.aircraft):
            self._resolve(strip, conflict.time)

    def _review(self, strip: Strip) -> None:
        aircraft, lane = strip.aircraft, strip.route.lane
        starts = [each.name for each in (strip.post, *self._airspace.runways) if each]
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
        for path in self._usable(strip.aircraft, strip.post.name) if strip.post else ():
            points = path.points[-max(len(strip.route.points), 2) :]
            yield self._ahead(strip, Route(points, path.runway + 1))

    def _break_off(self, strip: Strip, unless_better: Forecast | None = None) -> None:
        """To another runway, around for another approach, or else out of the area."""
        start, aircraft = self._start(strip, redirect=True), strip.aircraft
        lane = strip.went_around or abs(strip.holding.lane)
        going_around = -abs(strip.holding.lane)
        routes = self._others(strip) if strip.route.lane and not unless_better else iter(())
        if lane:
            paths = self._usable(aircraft, self._airspace.runways[lane - 1].name)
            routes = (Route(path.points, path.runway + 1, 0, going_around) for path in paths)
        strip.approaches += bool(strip.went_around) or strip.holding.lane > 0
        spent = strip.approaches >= _MOST_APPROACHES or self._now > strip.entered + _LONGEST_FLIGHT
        silent = not aircraft.states.radio.usable
        if spent or silent or not strip.post or (strip.diverted and self._rules.boundary):
            routes = iter(())
        # What cannot be helped in the first moments should not cost it the new approach.
        since = self._now + start.wait + (self._rules.look_ahead / 2 if going_around else STEP)
        buffer = self._rules.buffer / 2
        found = self._planner.first_free(strip.row, start, routes, buffer, since)
        new = [found] if found else self._planner.ways_out(start, going_around)
        choices = chain([unless_better] if unless_better else [], new)
        best = next(choices) if silent else self._planner.least_bad(strip.row, choices, buffer)
        if best is unless_better:
            strip.approaches -= strip.holding.lane > 0
            return
        self._adopt(strip, best)
        strip.slot, strip.went_around, strip.review = best.end, 0, math.inf
