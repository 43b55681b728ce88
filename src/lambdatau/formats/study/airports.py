"""The `airports` section. A place is [east, north] in nautical miles."""

import cmath
import math
from collections.abc import Collection, Iterator
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from lambdatau.errors import did_you_mean, place_of
from lambdatau.formats.study.airport_states import (
    HOUR,
    Degrees,
    Feet,
    Knots,
    Metres,
    Miles,
    Moment,
    StatesSpec,
    course_of,
)
from lambdatau.formats.yaml.arithmetic import RATE, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    SCALAR,
    Amount,
    Count,
    Duration,
    Item,
    Names,
    Probability,
    Spec,
    Words,
    between,
    option,
    quantity,
    required,
)
from lambdatau.solvers.airspace.scenario import (
    FINAL_FIX,
    GLIDE,
    STEP,
    Airspace,
    Configuration,
    DeparturePath,
    FlightPath,
    Performance,
    Point,
    Post,
    Runway,
    SeparationRules,
)

_LOWEST_FIX, _LOWEST_VISUAL = 500, 1000  # feet
_MOST_RUNWAYS, _OFF_CENTRE, _STRONGEST_WIND = 20, 0.5, 0.7  # the last of the approach speed


def _pair(values: list[float]) -> list[float]:
    if len(values) != 2:
        raise FieldError("this is not a place", "Give [east, north] in nautical miles.")
    return values


_Place = Annotated[list[Annotated[float, between(-200, 200), SCALAR]], AfterValidator(_pair)]
_Airspeed = Annotated[float, between(40, 600), SCALAR]
_Climb = Annotated[float, between(100, 10_000), SCALAR]
_Minimum = Annotated[float, between(0.5, 20), SCALAR]
_Gain = Annotated[float, between(0.1, 10), SCALAR]
_Arrivals = Annotated[
    float, quantity(RATE, "from 0.1 to 500 an hour", lambda x: 0.1 <= x <= 500), SCALAR
]
_Scan = Annotated[
    float,
    quantity(
        TIME,
        "5 s, or a multiple of it up to 1 min",
        lambda x: any(math.isclose(x * HOUR, STEP * n) for n in range(1, 13)),
    ),
    SCALAR,
]
_Equipment = Literal["transponder", "ils", "waas", "ads_b"]


class RunwaySpec(Item):
    at_nm: _Place = required("Its threshold.")
    heading_deg: Degrees = required("Of a landing aircraft, clockwise from north.")
    missed_altitude_ft: Feet = Field(3000, description="What a missed approach climbs to.")


class ConfigurationSpec(Item):
    runways: Names = required("Those in use.")
    ceiling_ft: Feet = Field(0, description="The lowest that it allows.")
    visibility_m: Metres = Field(0, description="The lowest that it allows.")
    tailwind_kt: Knots = Field(10, description="The most that it allows.")
    crosswind_kt: Knots = Field(30, description="The most that it allows.")
    at_night: bool = Field(True, description="Whether it may be used then.")


class _Fix(Item):
    at_nm: _Place = required("[east, north].")
    altitude_ft: Feet = required("Above the runways, on the way to it.")
    speed_kt: _Airspeed = required("The airspeed on the way to it, within each class's limits.")

    def point(self) -> Point:
        return Point(complex(*self.at_nm), self.altitude_ft, self.speed_kt / HOUR)


class PointSpec(_Fix):
    stretch_nm: _Place = Field([0, 0], description="How far a controller may move it: a trombone.")


class PostSpec(_Fix):
    heading_deg: Degrees | None = option("On entry; by default towards its first path.")
    share: Amount = Field(1, description="Its weight among the arrivals.")
    interval: Moment = Field(90 / HOUR, description="The least time between two entries; 90 s.")
    holding_levels: Count | None = option("So many may hold here, in place of being refused.")


class PathSpec(Item):
    start: Names = Field(
        alias="from", description="Corner posts; or runways, after a missed approach."
    )
    runway: Words = required("Where it lands.")
    points: list[PointSpec] = required("The last is on the extended centre line.")
    needs: list[_Equipment] = Field([], description="Equipment, beyond an approach aid.")


class DeparturePathSpec(Item):
    runway: Words = required("Where it takes off.")
    points: list[_Fix] = required("The last is where it leaves the area.")
    share: Amount = Field(1, description="Its weight among the departures.")


class ClassSpec(Item):
    share: Amount = Field(1, description="Its weight among all arrivals.")
    approach_kt: _Airspeed = required("Over the last 5 NM.")
    slowest_kt: _Airspeed = required("Before that.")
    fastest_kt: _Airspeed = required("In the terminal area.")
    turn_deg_s: _Gain = Field(3, description="Its rate of turn.")
    climb_fpm: _Climb = Field(2000, description="Its rate of climb.")
    descent_fpm: _Climb = Field(1500, description="Its rate of descent.")
    acceleration_kt_s: _Gain = Field(1, description="Either way.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.approach_kt <= self.slowest_kt <= self.fastest_kt:
            raise FieldError("the speeds are out of order", "Give approach <= slowest <= fastest.")
        return self

    def build(self, name: str, kind: int) -> Performance:
        speeds = self.approach_kt / HOUR, self.slowest_kt / HOUR, self.fastest_kt / HOUR
        turn, gain = math.radians(self.turn_deg_s), self.acceleration_kt_s / HOUR
        climbs = self.climb_fpm / 60, self.descent_fpm / 60
        return Performance(name, kind, self.share, *speeds, turn, *climbs, gain)


class AircraftTypeSpec(Item):
    wake_nm: dict[Words, _Minimum] = Field(
        {}, description="On final, for each type behind it; by default the horizontal minimum."
    )
    classes: dict[Words, ClassSpec] = required("Its performance classes.")


class EquipageSpec(Spec):
    transponder: Probability = Field(1, description="The share of aircraft that have one.")
    ils: Probability = Field(1, description="Likewise, and independently.")
    waas: Probability = Field(1, description="Likewise, and independently.")
    ads_b: Probability = Field(1, description="Likewise, and independently.")


class RulesSpec(Spec):
    horizontal_nm: _Minimum = Field(3, description="The least separation, unless vertical.")
    vertical_ft: Annotated[float, between(100, 5000), SCALAR] = Field(1000, description="Or this.")
    buffer_nm: Miles = Field(0.5, description="What controllers plan to keep beyond the minima.")
    height_tolerance_ft: Feet = Field(
        50, description="Further below decision height is a violation."
    )
    scan: _Scan = Field(STEP / HOUR, description="How often each flight is looked at; 5 s.")
    notice: Moment = Field(20 / HOUR, description="How early an instruction is given; 20 s.")
    look_ahead: Moment = Field(2 / 60, description="A conflict so near is broken off; 2 min.")
    height_loss_ft: Feet = Field(30, description="How far an aircraft sinks as it goes around.")
    runway_time: Moment = Field(
        0, description="The mean time for which a landing holds the runway."
    )
    takeoff_time: Moment = Field(40 / HOUR, description="That of a take-off; 40 s.")
    longest_hold: Duration = Field(1 / 3, description="Then a holding flight diverts; 20 min.")
    independent_spacing_ft: Feet = Field(
        4300, description="Parallel runways so far apart take arrivals side by side."
    )
    boundary_nm: Annotated[float, between(5, 100), SCALAR] | None = option(
        "Diverted flights are followed this far out; by default for 150 s."
    )

    def build(self) -> SeparationRules:
        times = round(self.scan * HOUR), self.notice * HOUR, self.look_ahead * HOUR
        limits = self.horizontal_nm, self.vertical_ft, self.buffer_nm, self.height_tolerance_ft
        stays = self.runway_time * HOUR, self.takeoff_time * HOUR, self.longest_hold * HOUR
        return SeparationRules(
            *limits, *times, self.height_loss_ft, *stays, self.boundary_nm or 0
        )._replace(independent_spacing=self.independent_spacing_ft)


class ReplicationsSpec(Spec):
    until: Literal[
        "violations", "height_violations", "missed_approaches", "refused_handoffs", "diversions",
        "throughput", "delay", "near_collisions",
    ] = Field("violations", description="The measure whose interval is watched.")  # fmt: skip
    within: Probability = Field(0.25, description="Its half-width wanted, as a share of it.")
    confidence: Annotated[float, between(0.5, 0.9999), SCALAR] = Field(
        0.95, description="Of every interval."
    )
    least: Count = Field(10, description="The fewest replications.")
    most: Count = Field(100, description="The most.")

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if not 3 <= self.least <= self.most:
            raise FieldError(
                "the numbers of replications are out of range", "Give 3 <= least <= most."
            )
        return self


class AirportSpec(Item):
    runways: dict[Words, RunwaySpec] = required("Each landing direction.")
    configurations: list[ConfigurationSpec] = Field(
        [], description="The first that the weather allows is used; by default all runways."
    )
    posts: dict[Words, PostSpec] = required("Where arrivals are handed off.")
    paths: dict[Words, PathSpec] = required("The preferred first.")
    aircraft: dict[Words, AircraftTypeSpec] = required("The types, by wake.")
    equipage: EquipageSpec | None = option("By default every aircraft has everything.")
    arrivals: _Arrivals = required("The mean rate of a Poisson stream.")
    departures: _Arrivals | None = option(
        "The mean rate of a Poisson stream, on 'departure_paths'."
    )
    departure_paths: dict[Words, DeparturePathSpec] = Field({}, description="The ways out.")
    rules: RulesSpec | None = option("Minima, and how controllers work.")
    states: StatesSpec = required("For each system, the parameters of each of its modes.")
    replications: ReplicationsSpec | None = option("For each case that does not give its own.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for check in self._unknown, self._unflyable:  # the second builds on the first
            if slips := list(check()):
                slips[0].problems = [each for field_error in slips for each in field_error.problems]
                raise slips[0]
        return self

    def _unknown(self) -> Iterator[FieldError]:
        def known(name: str, names: Collection[str], what: str) -> Iterator[FieldError]:
            if name not in names:
                remedy = did_you_mean(name, names, f"There are {', '.join(names)}.")
                yield _field_error(name, f"there is no {what} '{name}'", remedy)

        for name, path in self.paths.items():
            yield from known(path.runway, self.runways, "runway")
            for start in path.start:
                yield from known(start, [*self.posts, *self.runways], "post or runway")
            if not path.points or not path.start:
                yield _field_error(name, f"the path '{name}' is empty", "Give 'from' and 'points'.")
        for name, way in self.departure_paths.items():
            yield from known(way.runway, self.runways, "runway")
            if not way.points:
                yield _field_error(name, f"the path '{name}' is empty", "Give 'points'.")
        if bool(self.departures) != bool(sum(each.share for each in self.departure_paths.values())):
            yield FieldError("'departures' and 'departure_paths' need each other", "Give both.")
        for name in (name for each in self.configurations for name in each.runways):
            yield from known(name, self.runways, "runway")
        for name in (name for each in self.aircraft.values() for name in each.wake_nm):
            yield from known(name, self.aircraft, "aircraft type")
        for name in self.posts:
            if name in self.runways or not any(name in path.start for path in self.paths.values()):
                message = f"no path starts at '{name}', or it also names a runway"
                yield _field_error(name, message, "Add a path, or rename it.")
        shares = [c.share for each in self.aircraft.values() for c in each.classes.values()]
        if not (sum(shares) and sum(p.share for p in self.posts.values()) and self.states.weather):
            yield FieldError(
                "this has no traffic or no weather", "Give a post, a class and a weather."
            )
        if len(self.runways) > _MOST_RUNWAYS:
            yield FieldError(f"this has more than {_MOST_RUNWAYS} runways", "Split the airport.")

    def _unflyable(self) -> Iterator[FieldError]:
        airspace = self.build()
        for name, path in zip(self.paths, airspace.paths, strict=True):
            last, runway = path.points[-1], airspace.runways[path.runway]
            ends = runway.offset(last.at), runway.offset(last.at + last.stretch)
            if any(abs(end.imag) > _OFF_CENTRE or end.real > -FINAL_FIX - 1 for end in ends):
                message = f"'{name}' does not end on the approach to '{runway.name}'"
                remedy = "Put its last point on the centre line, 6 NM or more out, at any stretch."
                yield _field_error(name, message, remedy)
            elif last.altitude > (slope := -GLIDE * max(end.real for end in ends)) + 300:
                message = f"'{name}' ends above the glide path"
                yield _field_error(name, message, f"Bring its last point down to {slope:.0f} ft.")
        fixes: list[tuple[str, _Fix]] = [
            *self.posts.items(),
            *((n, p) for n, v in self.paths.items() for p in v.points),
        ]
        fixes += ((n, p) for n, way in self.departure_paths.items() for p in way.points)
        for name in dict.fromkeys(name for name, fix in fixes if fix.altitude_ft < _LOWEST_FIX):
            message = f"'{name}' has an altitude below {_LOWEST_FIX} ft"
            yield _field_error(name, message, "Give feet above the runways, not flight levels.")
        slowest = min(each.approach for each in airspace.fleet) * HOUR
        for name, weather in self.states.weather.items():
            if weather.flight_rules == "vfr" and weather.ceiling_ft < _LOWEST_VISUAL:
                message = f"'{name}' has visual rules under a ceiling below {_LOWEST_VISUAL:,} ft"
                yield _field_error(name, message, "Every flight would land in cloud; use 'ifr'.")
            if weather.wind_kt > _STRONGEST_WIND * slowest:
                message = f"the wind of '{name}' is too strong for an approach at {slowest:g} kt"
                yield _field_error(name, message, f"Keep it to {_STRONGEST_WIND * slowest:g} kt.")

    def build(self) -> Airspace:
        numbers = {name: i for i, name in enumerate(self.runways)}
        rules = (self.rules or RulesSpec.model_construct()).build()
        every = ConfigurationSpec.model_construct(runways=[*self.runways])
        runways = (
            Runway(str(name), complex(*r.at_nm), course_of(r.heading_deg), r.missed_altitude_ft)
            for name, r in self.runways.items()
        )
        configurations = (
            Configuration(
                tuple(numbers[name] for name in c.runways),
                *(c.ceiling_ft, c.visibility_m, c.tailwind_kt / HOUR, c.crosswind_kt / HOUR),
                c.at_night,
            )
            for c in self.configurations or [every]
        )
        paths = tuple(
            FlightPath(
                str(name),
                tuple(map(str, path.start)),
                numbers[path.runway],
                tuple(p.point()._replace(stretch=complex(*p.stretch_nm)) for p in path.points),
                tuple(map(str, path.needs)),
            )
            for name, path in self.paths.items()
        )
        posts = []
        for name, post in self.posts.items():
            first, point = next(p.points[0] for p in paths if name in p.starts), post.point()
            heading = post.heading_deg
            course = cmath.phase(first.at - point.at) if heading is None else course_of(heading)
            interval, levels = round(post.interval * HOUR, 6), post.holding_levels or 0
            posts.append(Post(str(name), point, course, post.share, interval, levels))
        types = self.aircraft.values()
        fleet = (
            c.build(str(n), i) for i, each in enumerate(types) for n, c in each.classes.items()
        )
        wake = (tuple(t.wake_nm.get(n, rules.horizontal) for n in self.aircraft) for t in types)
        equipage = self.equipage or EquipageSpec.model_construct()
        return Airspace(
            tuple(runways),
            tuple(configurations),
            tuple(posts),
            paths,
            tuple(fleet),
            tuple(wake),
            tuple((key, getattr(equipage, key)) for key in EquipageSpec.model_fields),
            self.arrivals / HOUR,
            rules,
            (self.departures or 0) / HOUR,
            tuple(
                DeparturePath(numbers[way.runway], (*(p.point() for p in way.points),), way.share)
                for way in self.departure_paths.values()
            ),
        )


def _field_error(name: str, message: str, remedy: str) -> FieldError:
    return FieldError(message, remedy, place_of(name))
