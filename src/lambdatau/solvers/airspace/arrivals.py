"""A Poisson stream of arrivals, which wait or hold outside their posts until they are accepted."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.holding import Hold
from lambdatau.solvers.airspace.radio import Steps
from lambdatau.solvers.airspace.scenario import STEP, Airspace, Performance, Post
from lambdatau.solvers.airspace.sky import JUST_AFTER, Sky

_FIRST_ORBIT, _ASKED_AGAIN = 120.0, 60.0  # seconds of holding before each further hand-off


def draw_aircraft(airspace: Airspace, random: Random) -> tuple[Performance, frozenset[str]]:
    [able] = random.choices(airspace.fleet, [each.share for each in airspace.fleet])
    return able, frozenset(name for name, share in airspace.equipage if random.random() < share)


def next_step(time: float) -> float:
    return STEP * math.ceil(time / STEP)


@dataclass(slots=True)
class _Arrival:
    number: int
    time: float
    able: Performance
    equipment: frozenset[str]
    errors: Sequence[float]
    holding_since: float | None = None


class Arrivals:
    """`accepted` is called with each aircraft that is. `holds` are for drawing."""

    def __init__(self, sky: Sky, accepted: Callable[[Aircraft], None]) -> None:
        self._sky, self._accepted, self._last_accepted = sky, accepted, -math.inf
        self._queues = {post.name: deque[_Arrival]() for post in sky.airspace.posts}
        self._free = dict.fromkeys(self._queues, 0.0)  # when each post's interval is over
        self._unhindered: dict[tuple[str, int, int], float] = {}
        self._holds: list[Hold] = []

    def stream(self) -> Steps:
        sky, random = self._sky, Random(self._sky.stream)
        posts, time, number = sky.airspace.posts, 0.0, 0
        while True:
            time += random.expovariate(sky.airspace.rate)
            number += 1
            [post] = random.choices(posts, [each.share for each in posts])
            arrival = _Arrival(
                number,
                next_step(time),
                *draw_aircraft(sky.airspace, random),
                [random.gauss() for _ in range(5)],
            )
            yield sky.until(time)
            queue = self._queues[post.name]
            if queue and queue[0].holding_since is not None:
                if len(queue) >= post.holding_levels:
                    sky.count("refused_handoffs")
                    continue
                arrival.holding_since = arrival.time
            queue.append(arrival)
            if len(queue) == 1:
                sky.clock.process(self._serve(post, queue))

    def _serve(self, post: Post, queue: deque[_Arrival]) -> Steps:
        """The first to come is the first to leave, whether they wait or hold."""
        sky, time = self._sky, 0.0
        while queue:
            arrival = queue[0]
            time = next_step(max(time, arrival.time, self._free[post.name]))
            yield sky.until(time + 2 * JUST_AFTER)
            if (
                time < (linked := self._last_accepted + sky.states.links)
                and not post.holding_levels
            ):
                time = linked
                continue
            if time < linked or not self._enter(arrival, post, time):
                if post.holding_levels and time - arrival.time < sky.airspace.rules.longest_hold:
                    first, arrival.holding_since = (
                        arrival.holding_since is None,
                        arrival.holding_since or time,
                    )
                    time += _FIRST_ORBIT if first else _ASKED_AGAIN
                    continue
                sky.count("diversions" if arrival.holding_since else "refused_handoffs")
            if arrival.holding_since:
                self._holds.append(
                    Hold(arrival.number, post, arrival.able, arrival.holding_since, time)
                )
            self._free[post.name] = time + post.interval
            queue.popleft()

    def _enter(self, arrival: _Arrival, post: Post, time: float) -> bool:
        sky, able, errors = self._sky, arrival.able, arrival.errors
        states, stream = sky.states, f"{sky.stream} {arrival.number}"
        aircraft = Aircraft(
            arrival.number, able, arrival.equipment, states, sky.airspace.runways, stream
        )
        sd, (at, altitude, speed, _) = states.navigation, post.point
        aircraft.place(
            at + sd.position * complex(*errors[:2]),
            altitude + sd.altitude * errors[2],
            post.course + sd.course * errors[3],
            max(able.slowest, min(speed + sd.speed * errors[4], able.fastest)),
        )
        if not sky.controller.hand_off(aircraft, post, time):
            return False
        sky.add(aircraft, time)
        if (key := (post.name, id(able), id(states))) not in self._unhindered:
            self._unhindered[key] = sky.controller.unhindered(aircraft, post)
        sky.due[arrival.number], self._last_accepted = arrival.time + self._unhindered[key], time
        self._accepted(aircraft)
        return True

    def holds(self) -> list[Hold]:
        """With those that have not ended, as if they ended a lap from now."""
        end = next_step(self._sky.clock.now + 2 * _FIRST_ORBIT)
        waiting = (
            Hold(each.number, post, each.able, each.holding_since, end)
            for post in self._sky.airspace.posts
            for each in self._queues[post.name]
            if each.holding_since
        )
        return [*self._holds, *waiting]
