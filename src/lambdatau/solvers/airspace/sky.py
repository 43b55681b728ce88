"""What the parts of one run share: the clock, the flights, the controller and the counts."""

from typing import NamedTuple

import simpy

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.controller import Controller
from lambdatau.solvers.airspace.radio import Radio
from lambdatau.solvers.airspace.scenario import Scenario

JUST_AFTER = 1e-3  # so that a scan or a hand-off sees the step of the same moment


class Track(NamedTuple):
    number: int
    kind: str
    start: float
    places: list[tuple[complex, float]]  # at each step, with the altitude


class Sky:
    """`states` are those that a new flight gets. `tracks` is None unless they are kept."""

    def __init__(self, scenario: Scenario, stream: str, *, tracks: bool) -> None:
        self.scenario, self.airspace, self.states = scenario, scenario.airspace, scenario.normal
        self.stream, self.clock = stream, simpy.Environment()
        self.log: list[tuple[float, str, float]] = []
        self.flying: list[Aircraft] = []
        self.due: dict[int, float] = {}  # when each arrival would land unhindered
        self.runway_free = [0.0] * len(self.airspace.runways)  # from when
        self.tracks: dict[int, Track] | None = {} if tracks else None
        self.radio = Radio(self.clock, self.count)
        self.controller = Controller(self.clock, self.airspace, self.radio, self.count, self.remove)

    def count(self, outcome: str, amount: float = 1) -> None:
        self.log.append((self.clock.now, outcome, amount))

    def until(self, time: float) -> simpy.Event:
        return self.clock.timeout(max(time - self.clock.now, 0))

    def add(self, aircraft: Aircraft, time: float) -> None:
        self.flying.append(aircraft)
        if self.tracks is not None:
            place = aircraft.at, aircraft.altitude
            self.tracks[aircraft.number] = Track(
                aircraft.number, aircraft.performance.name, time, [place]
            )

    def remove(self, aircraft: Aircraft) -> None:
        self.flying.remove(aircraft)
        self.controller.forget(aircraft)
