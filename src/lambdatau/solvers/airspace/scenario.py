"""What a simulation is given. A place is east + north * 1j; a course is its angle, in radians."""

import cmath
import math
from typing import NamedTuple

STEP = 5.0
FEET_IN_MILE = 6076.115
GLIDE = FEET_IN_MILE * math.tan(math.radians(3))  # feet to the mile
FINAL_FIX = 5.0  # from the threshold; aircraft slow to their approach speed there
AIDS = "ils", "waas"
BY_RUNWAY = *AIDS, "runways"  # the systems that have a state for each runway
_PARALLEL = math.radians(15)


class Point(NamedTuple):
    """The altitude and the airspeed are those of the leg that leads to it."""

    at: complex
    altitude: float
    speed: float
    stretch: complex = 0j  # how far a controller may move it


class Runway(NamedTuple):
    name: str
    at: complex
    course: float
    missed_altitude: float

    def offset(self, at: complex) -> complex:
        """How far a place is past the threshold, and to the left of the centre line."""
        return (at - self.at) * cmath.rect(1, -self.course)


class FlightPath(NamedTuple):
    name: str
    starts: tuple[str, ...]  # corner posts; or runways, after a missed approach
    runway: int
    points: tuple[Point, ...]
    needs: tuple[str, ...]


class DeparturePath(NamedTuple):
    runway: int
    points: tuple[Point, ...]
    share: float


class Post(NamedTuple):
    name: str
    point: Point
    course: float
    share: float
    interval: float
    holding_levels: int = 0


class Performance(NamedTuple):
    name: str
    kind: int  # the aircraft type
    share: float
    approach: float
    slowest: float
    fastest: float
    turn: float
    climb: float
    descent: float
    acceleration: float


class Weather(NamedTuple):
    ceiling: float
    ceiling_sd: float
    visibility: float  # metres
    wind: complex  # where it blows to
    night: bool
    visual: bool


class Configuration(NamedTuple):
    runways: tuple[int, ...]
    ceiling: float
    visibility: float
    tailwind: float
    crosswind: float
    at_night: bool


class Accuracy(NamedTuple):
    horizontal: float = 0
    vertical: float = 0


class Surveillance(NamedTuple):
    transponder: Accuracy
    other: Accuracy
    ads_b: Accuracy | None
    persistence: float
    extra_spacing: float
    usable: bool = True


class Navigation(NamedTuple):
    position: float
    altitude: float
    speed: float
    course: float


class Person(NamedTuple):
    reaction: float
    misses: float


class Channel(NamedTuple):
    message: float
    clash: float
    delay: float
    usable: bool = True
    readback: bool = False


class DataProcessing(NamedTuple):
    usable: bool
    frozen: bool


class Control(NamedTuple):
    """Of an aircraft."""

    blunder: float  # the angle by which it leaves its approach
    performance: float  # the share that it has left of its rates of turn and climb
    runway_time: float  # beyond the usual


class Aid(NamedTuple):
    usable: bool
    ceiling: float = 0  # also the decision height
    visibility: float = 0
    night_visibility: float = 0
    bias: float = 0
    sd: float = 0
    lateral_bias: float = 0  # in feet, as are the rest
    lateral_sd: float = 0
    lateral_tolerance: float = math.inf
    clearance: float = math.inf  # from obstacles, below the glide path
    lateral_clearance: float = math.inf


class DataLink(NamedTuple):
    allowed: bool
    works: bool


class States(NamedTuple):
    """The parameter set that is in force for each system."""

    weather: Weather
    surveillance: Surveillance
    navigation: Navigation
    pilots: Person
    controllers: Person
    radio: Channel
    ils: tuple[Aid, ...]  # by runway
    waas: tuple[Aid, ...]
    ads_b: DataLink
    runways: tuple[bool, ...]  # whether each is open
    data_processing: DataProcessing
    links: float  # the least time between two hand-offs
    control: Control

    @property
    def procedural(self) -> bool:
        """Whether controllers know that they have no picture of the traffic."""
        return not (self.surveillance.usable and self.data_processing.usable)


class SeparationRules(NamedTuple):
    horizontal: float
    vertical: float
    buffer: float
    height_tolerance: float
    scan: float
    notice: float
    look_ahead: float
    height_loss: float  # in a go-around
    runway_time: float  # the mean, after a landing
    takeoff_time: float
    longest_hold: float
    boundary: float  # 0 if diverted flights are not followed out
    independent_spacing: float = 4300  # in feet, between parallel runways


class Airspace(NamedTuple):
    runways: tuple[Runway, ...]
    configurations: tuple[Configuration, ...]
    posts: tuple[Post, ...]
    paths: tuple[FlightPath, ...]
    fleet: tuple[Performance, ...]
    wake: tuple[tuple[float, ...], ...]  # by the leader's type, then the follower's
    equipage: tuple[tuple[str, float], ...]
    rate: float
    rules: SeparationRules
    departure_rate: float
    departures: tuple[DeparturePath, ...]

    @property
    def centre(self) -> complex:
        return sum(each.at for each in self.runways) / len(self.runways)

    def open_runways(self, weather: Weather) -> tuple[int, ...]:
        """Those of the first configuration that the weather allows."""
        for each in self.configurations:
            winds = [weather.wind * cmath.rect(1, -self.runways[i].course) for i in each.runways]
            if (
                weather.ceiling >= each.ceiling
                and weather.visibility >= each.visibility
                and (each.at_night or not weather.night)
                and all(wind.real <= each.tailwind + 1e-12 for wind in winds)
                and all(abs(wind.imag) <= each.crosswind + 1e-12 for wind in winds)
            ):
                return each.runways
        return ()

    def independent(self, first: int, second: int) -> bool:
        """Whether aircraft that are lined up with these runways need no spacing from each other."""
        a, b = self.runways[first], self.runways[second]
        parallel = abs(math.remainder(a.course - b.course, math.tau)) <= _PARALLEL
        spacing = min(abs(a.offset(b.at).imag), abs(b.offset(a.at).imag))
        return parallel and spacing >= self.rules.independent_spacing / FEET_IN_MILE


class Scenario(NamedTuple):
    """One case. Its times run one after another."""

    airspace: Airspace
    normal: States
    injected: States
    warm_up: float
    before: float
    after: float
    lasts: float
    on_approach: tuple[int, ...]  # if any, the injection waits for an approach to one of these
    one_aircraft: bool
    on_arrival: bool = False  # it waits for a hand-off


def approach_aid(states: States, equipment: frozenset[str], runway: int) -> Aid | None:
    """Of the aids whose minima the weather meets, that with the lowest; ILS in a tie."""
    weather = states.weather
    if not states.runways[runway]:
        return None
    if weather.visual:
        return Aid(True)
    aids: list[Aid] = [getattr(states, name)[runway] for name in AIDS if name in equipment]
    allowed = [
        aid
        for aid in aids
        if aid.usable
        and weather.ceiling >= aid.ceiling
        and weather.visibility >= (aid.night_visibility if weather.night else aid.visibility)
    ]
    return min(allowed, key=lambda aid: aid.ceiling, default=None)


def ground_speed(airspeed: float, course: float, wind: complex) -> float:
    """Of an aircraft that crabs into the wind so as to hold its course."""
    if not wind:
        return airspeed
    along = wind * cmath.rect(1, -course)
    return math.sqrt(airspeed * airspeed - along.imag * along.imag) + along.real
