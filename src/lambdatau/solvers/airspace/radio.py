"""One channel that all share. Pilots' calls can step on each other; instructions can be missed."""

import math
from collections.abc import Callable, Generator
from random import Random

import simpy

from lambdatau.solvers.airspace.aircraft import Aircraft, Instruction
from lambdatau.solvers.airspace.scenario import Person

Steps = Generator[simpy.Event, None, None]
_CALLS_CAN_WAIT = 30.0  # seconds, behind instructions that are due sooner


def reaction(person: Person, random: Random) -> float:
    """Gamma with shape 2: skewed, as reaction times are. It takes two draws whatever the mean."""
    return -math.log((1 - random.random()) * (1 - random.random())) * person.reaction / 2


class Radio:
    def __init__(self, clock: simpy.Environment, count: Callable[[str], None]) -> None:
        self._clock, self._count = clock, count
        self._channel = simpy.PriorityResource(clock)
        self._calls, self._last_call, self._serial = 0, -math.inf, 0

    def _speak(self, time: float, due: float) -> Steps:
        with self._channel.request(priority=round(due)) as turn:
            yield turn
            yield self._clock.timeout(time)

    def call(self, aircraft: Aircraft, heard: Callable[[], None], wait: float = 0) -> Steps:
        """A repeat is made when it is asked for, and so steps on nothing."""
        clock, random = self._clock, aircraft.talking
        yield clock.timeout(wait)
        channel, controller = aircraft.states.radio, aircraft.states.controllers
        if not channel.usable:  # it goes on by the procedure for a lost radio
            heard()
            return
        lost = clock.now - self._last_call < channel.clash
        self._calls, self._last_call = self._calls + 1, clock.now
        own = self._calls
        yield clock.timeout(channel.clash)
        lost |= self._calls > own and channel.clash > 0
        self._count("calls")
        if lost:
            self._count("stepped_on")
        yield from self._speak(channel.message, clock.now + _CALLS_CAN_WAIT)
        while (random.random() < controller.misses) | lost:
            lost = False
            yield clock.timeout(channel.delay + reaction(controller, random))
            yield from self._speak(2 * channel.message, clock.now + _CALLS_CAN_WAIT)
        yield clock.timeout(channel.delay)
        heard()

    def next_serial(self) -> int:
        self._serial += 1
        return self._serial

    def instruct(
        self, aircraft: Aircraft, instruction: Instruction, said: Callable[[], None]
    ) -> Steps:
        """With readbacks, one that is missed is repeated, unless the controller misses that too."""
        clock, states, random = self._clock, aircraft.states, aircraft.talking
        serial, missed = self.next_serial(), True
        while missed:
            missed = random.random() < states.pilots.misses
            thinking, reacting = (
                reaction(states.controllers, random),
                reaction(states.pilots, random),
            )
            yield clock.timeout(thinking)
            yield from self._speak(states.radio.message, instruction.time)
            if (
                not (missed and states.radio.readback)
                or random.random() < states.controllers.misses
            ):
                break
        said()
        if not missed and aircraft.states.radio.usable:
            begins = clock.now + states.radio.delay + reacting
            aircraft.receive(
                instruction if begins <= instruction.time else instruction._replace(time=begins),
                serial,
            )
