"""An aircraft as it truly moves, by kernel/aircraft.hpp. It knows only its last instructions."""

from functools import cached_property
from random import Random
from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.solvers.airspace.scenario import Performance, Runway, States


class Instruction(NamedTuple):
    time: float  # when to begin
    course: float
    side: float  # the turn that is expected; its sign settles a turn of about 180 degrees
    speed: float
    altitude: float
    lane: int  # a runway's number from 1: cleared for it, or if negative, climbing away from it


class Aircraft(_kernel.Aircraft):
    """Arrivals are numbered from 1, and departures from -1 down."""

    def __init__(
        self,
        number: int,
        performance: Performance,
        equipment: frozenset[str],
        states: States,
        runways: tuple[Runway, ...],
        stream: str,
    ) -> None:
        super().__init__(number, performance, runways)
        self.performance, self.equipment, self.runways = performance, equipment, runways
        self._stream = stream
        self.enter(states)

    def enter(self, states: States) -> None:
        self.states, self.wind = states, states.weather.wind
        able, share = self.performance, states.control.performance
        self.set_rates(able.turn * share, able.climb * share)

    # A stream of random numbers for each purpose keeps those of the cases in step.
    @cached_property
    def talking(self) -> Random:
        return Random(f"{self._stream} 1")

    @cached_property
    def landing(self) -> Random:
        return Random(f"{self._stream} 2")

    def twin(self, states: States) -> "Aircraft":
        """In the same place and motion, with the same instructions."""
        other = Aircraft(self.number, self.performance, self.equipment, states, self.runways, "")
        other.move_like(self)
        other.enter(states)
        return other

    def go_around(self) -> None:
        runway = self.runways[self.cleared - 1]
        level = max(runway.missed_altitude, self.altitude)
        self.act(Instruction(0, runway.course, 0, self.performance.slowest, level, -self.cleared))


def name_of(number: int) -> str:
    return str(number) if number > 0 else f"D{-number}"
