"""A Poisson stream of departures, which wait on the ground for the runway and for a free way."""

from cmath import rect
from collections import deque
from random import Random

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.arrivals import draw_aircraft, next_step
from lambdatau.solvers.airspace.forecast import Route
from lambdatau.solvers.airspace.radio import Steps
from lambdatau.solvers.airspace.scenario import DeparturePath
from lambdatau.solvers.airspace.sky import JUST_AFTER, Sky

_LIFT_OFF = 1.0  # miles past the threshold
_ASKED_AGAIN = 15.0


class Departures:
    def __init__(self, sky: Sky) -> None:
        self._sky = sky
        self._queues = [
            deque[tuple[float, Aircraft, DeparturePath]]() for _ in sky.airspace.runways
        ]

    def _is_open(self, runway: int) -> bool:
        states = self._sky.states
        return states.runways[runway] and runway in self._sky.airspace.open_runways(states.weather)

    def stream(self) -> Steps:
        """Each takes a path from a runway that is open, if there is one."""
        sky, random = self._sky, Random(f"{self._sky.stream} departures")
        airspace, time, number = sky.airspace, 0.0, 0
        while True:
            time += random.expovariate(airspace.departure_rate)
            number -= 1
            yield sky.until(time)
            paths = [
                p for p in airspace.departures if p.share and self._is_open(p.runway)
            ] or airspace.departures
            [path] = random.choices(paths, [each.share for each in paths])
            able, equipment = draw_aircraft(airspace, random)
            aircraft = Aircraft(
                number, able, equipment, sky.states, airspace.runways, f"{sky.stream} {number}"
            )
            queue = self._queues[path.runway]
            queue.append((next_step(time + airspace.rules.takeoff_time), aircraft, path))
            if len(queue) == 1:
                sky.clock.process(self._serve(path.runway))

    def _serve(self, number: int) -> Steps:
        """Times are those of lifting off. The runway must have been free for the whole roll."""
        sky, queue, runway = self._sky, self._queues[number], self._sky.airspace.runways[number]
        time, roll = 0.0, sky.airspace.rules.takeoff_time
        while queue:
            ready, aircraft, path = queue[0]
            time = next_step(max(time, ready, sky.runway_free[number] + roll))
            yield sky.until(time + 2 * JUST_AFTER)
            aircraft.enter(sky.states)
            aircraft.place(
                runway.at + rect(_LIFT_OFF, runway.course),
                0,
                runway.course,
                aircraft.performance.approach,
            )
            clear = (
                sky.runway_free[number] + roll <= time
                and self._is_open(number)
                and sky.states.radio.usable
            )
            if not (
                clear
                and sky.controller.release(aircraft, Route(path.points, 0, 0, -number - 1), time)
            ):
                time += _ASKED_AGAIN
                continue
            sky.add(aircraft, time)
            sky.count("departures")
            sky.count("departure_delay", (time - ready) / 3600)
            sky.runway_free[number] = time
            queue.popleft()
