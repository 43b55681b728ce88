"""A controller's forecast of a flight along a route, and the instructions that bring it about."""

from functools import cached_property
from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.solvers.airspace.aircraft import Instruction
from lambdatau.solvers.airspace.scenario import Performance, Point, Runway


class Route(NamedTuple):
    points: tuple[Point, ...]  # still to be passed
    lane: int  # the runway's number from 1; 0 for a flight that leaves
    stretch: float = 0  # from 0 to 1
    going_around: int = 0  # the lane that it keeps up to the first point
    final_speed: float = 0  # once no points are left

    @property
    def stretchable(self) -> bool:
        return any(point.stretch for point in self.points)

    def stretched(self, stretch: float) -> "Route":
        return Route(self.points, self.lane, stretch, self.going_around, self.final_speed)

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


class Forecast(_kernel.Forecast):
    """By kernel/forecast.hpp. `steady` has the time at which each instruction's turn is over."""

    def __init__(self, start: Start, route: Route, runway: Runway | None) -> None:
        super().__init__(start, route, runway)
        self.start, self.route = start, route

    @cached_property
    def instructions(self) -> list[Instruction]:
        return [*map(Instruction._make, self.told())]
