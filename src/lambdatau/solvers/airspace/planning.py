"""Finds a route that is forecast to be free: by stretching, slowing, vectoring or leaving."""

import math
from cmath import rect
from collections.abc import Iterable, Iterator

from lambdatau.solvers.airspace.board import Board
from lambdatau.solvers.airspace.forecast import Forecast, Route, Start
from lambdatau.solvers.airspace.scenario import Airspace, Point, ground_speed

_TRIES = 8
_ROUNDING = 0.04  # miles by which a forecast may fall short of the buffer
_TIMING = 0.4  # seconds within which a landing is timed
_VECTOR, _VECTOR_LENGTH = math.radians(40), 4.0
_LEAVING = 150.0  # seconds until a diverted flight is another sector's
_LOWEST = 2000.0
_RUNWAY_MARGIN = 1.5  # landings are planned so many mean times on the runway apart


class Planner:
    def __init__(self, airspace: Airspace) -> None:
        self._airspace, self.board = airspace, Board(airspace)

    def forecast(self, start: Start, route: Route) -> Forecast:
        runway = self._airspace.runways[route.lane - 1] if route.lane else None
        return Forecast(start, route, runway)

    def timed(self, forecast: Forecast, landing: float, slope: float = 0) -> Forecast:
        """Stretched so as to land at a time, or nearly. `slope` is seconds per stretch."""
        start, route = forecast.start, forecast.route
        slope = slope or 2 * max(abs(point.stretch) for point in route.points) / start.speed
        for _ in range(4):
            stretch = max(0, min(route.stretch + (landing - forecast.end) / slope, 1))
            if abs(landing - forecast.end) < _TIMING or stretch == route.stretch:
                break
            trial = self.forecast(start, route.stretched(stretch))
            if abs(trial.end - landing) >= abs(forecast.end - landing):
                break
            slope = (trial.end - forecast.end) / (stretch - route.stretch)
            forecast, route = trial, trial.route
        return forecast

    def _slot(self, row: int, forecast: Forecast, earliest: float, buffer: float) -> float:
        """The first landing time that is clear of the others on the runway."""
        wake, lane, wind = self._airspace.wake, forecast.route.lane, forecast.start.wind
        mine, course = forecast.start.performance, self._airspace.runways[lane - 1].course
        others = [
            (other.end, other.start.performance)
            for i, other in enumerate(self.board.forecasts)
            if other and i != row and other.route.lane == lane and other.end > earliest - 600
        ]
        speed = ground_speed(mine.approach, course, wind)
        least = _RUNWAY_MARGIN * self._airspace.rules.runway_time
        for landing, theirs in sorted(others):
            behind = wake[mine.kind][theirs.kind] + buffer - _ROUNDING
            if (
                earliest < landing
                and earliest + max(behind / ground_speed(theirs.approach, course, wind), least)
                <= landing
            ):
                break
            earliest = max(
                earliest, landing + max((wake[theirs.kind][mine.kind] + buffer) / speed, least)
            )
        return earliest

    def free(
        self, row: int, start: Start, route: Route, buffer: float, since: float = 0
    ) -> Forecast | None:
        """With the least stretch that is found to be free."""
        forecast = self.forecast(start, route.stretched(0))
        if not route.stretchable:
            return (
                None if self.board.conflict(row, forecast, buffer - _ROUNDING, since) else forecast
            )
        longest = self.forecast(start, route.stretched(1))
        span, landing = longest.end - forecast.end, forecast.end
        shortest = forecast
        for attempt in range(_TRIES):
            landing = self._slot(row, forecast, landing, buffer)
            if landing > longest.end and landing > forecast.end:
                return None
            forecast = self.timed(forecast, landing, span)
            conflict = self.board.conflict(row, forecast, buffer - _ROUNDING, since)
            if not conflict:
                return forecast
            pairs = zip(shortest.told(), longest.told(), strict=True)
            if conflict.time < min((min(a[0], b[0]) for a, b in pairs if a != b), default=math.inf):
                return None
            landing += max((conflict.shortfall + _ROUNDING) / start.speed, 2.0 * attempt**2, 1)
        return None

    def first_free(
        self, row: int, start: Start, routes: Iterable[Route], buffer: float, since: float = 0
    ) -> Forecast | None:
        found = (self.free(row, start, route, buffer, since) for route in routes)
        return next(filter(None, found), None)

    def least_bad(self, row: int, forecasts: Iterable[Forecast], buffer: float) -> Forecast:
        """The first of those with the least conflict."""
        best: tuple[float, Forecast] | None = None
        for forecast in forecasts:
            conflict = self.board.conflict(row, forecast, buffer)
            if not conflict:
                return forecast
            if not best or conflict.total < best[0] - 0.01:
                best = conflict.total, forecast
        assert best
        return best[1]

    def variations(self, start: Start, route: Route) -> Iterator[Route]:
        """The route itself; slower; at another level; and with a vector to either side."""
        able, points, step = start.performance, route.points, self._airspace.rules.vertical
        if not points:
            yield route._replace(final_speed=able.approach)
            return
        yield route
        yield route._replace(points=tuple(each._replace(speed=able.slowest) for each in points))
        if points[1:] and not route.going_around:
            level = step * round(start.altitude / step)
            for altitude in dict.fromkeys((level, level + step)):
                if altitude != points[0].altitude:
                    first = points[0]._replace(altitude=altitude)
                    yield route._replace(points=(first, *points[1:]))
            for side in 1, -1:
                aside = start.at + rect(_VECTOR_LENGTH, start.course + side * _VECTOR)
                if abs(points[0].at - start.at) > 2 * _VECTOR_LENGTH:
                    yield route._replace(points=(points[0]._replace(at=aside, stretch=0j), *points))

    def ways_out(self, start: Start, going_around: int) -> Iterator[Forecast]:
        """From a final approach, only straight ahead."""
        step, able = self._airspace.rules.vertical, start.performance
        level = max(step * round(start.altitude / step), _LOWEST)
        course = self._airspace.runways[-going_around - 1].course if going_around else start.course
        for turn in (0,) if going_around else (0, 1, -1, 2, -2):
            for altitude in level + step, level + 2 * step, level + 3 * step, level:
                way = rect(1, course + turn * _VECTOR)
                length = max(able.slowest * _LEAVING, self._to_boundary(start.at, way))
                points = (Point(start.at + length * way, altitude, able.slowest),)
                yield self.forecast(start, Route(points, 0, 0, going_around))

    def _to_boundary(self, at: complex, way: complex) -> float:
        ahead = (at - self._airspace.centre) / way
        return (
            math.sqrt(max(self._airspace.rules.boundary**2 - ahead.imag**2, 0)) - ahead.real
            if self._airspace.rules.boundary
            else 0
        )
