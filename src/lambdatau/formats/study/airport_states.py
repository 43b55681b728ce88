"""An airport's `states`: for each system, the parameters that hold in each of its modes."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from lambdatau.errors import did_you_mean, place_of
from lambdatau.formats.yaml.arithmetic import NUMBER, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    SCALAR,
    Duration,
    Item,
    Spec,
    Words,
    between,
    option,
    quantity,
    required,
)
from lambdatau.solvers.airspace.scenario import (
    AIDS,
    BY_RUNWAY,
    Accuracy,
    Aid,
    Channel,
    Control,
    DataLink,
    DataProcessing,
    Navigation,
    Person,
    States,
    Surveillance,
    Weather,
)

HOUR = 3600  # the simulation counts in seconds
ABSENT = "absent"
Feet = Annotated[float, between(0, 60_000), SCALAR]
Miles = Annotated[float, between(0, 20), SCALAR]
Metres = Annotated[float, between(0, 100_000), SCALAR]
Knots = Annotated[float, between(0, 600), SCALAR]
Degrees = Annotated[float, between(0, 360), SCALAR]
Moment = Annotated[float, quantity(TIME, "from 0 to 10 min", lambda x: 0 <= x <= 1 / 6), SCALAR]
_Lasting = Annotated[float, quantity(TIME, "1 s or more", lambda x: x >= 1 / HOUR), SCALAR]
_Misses = Annotated[float, quantity(NUMBER, "from 0 to 0.9", lambda x: 0 <= x <= 0.9), SCALAR]


def course_of(heading: float) -> float:
    """From degrees clockwise of north to radians anticlockwise of east."""
    return math.radians(90 - heading)


class WeatherSpec(Item):
    ceiling_ft: Feet = Field(60_000, description="The mean cloud base above the runway.")
    ceiling_sd_ft: Feet = Field(0, description="How it varies from approach to approach.")
    visibility_m: Metres = Field(100_000, description="In metres.")
    wind_kt: Knots = Field(0, description="The same at every height.")
    wind_from_deg: Degrees = Field(0, description="Where it blows from.")
    night: bool = Field(False, description="Then the night minima hold.")
    flight_rules: Literal["ifr", "vfr"] = Field("ifr", description="Under vfr no aid is needed.")

    def build(self) -> Weather:
        wind = -cmath.rect(self.wind_kt / HOUR, course_of(self.wind_from_deg))
        cloud, visual = (self.ceiling_ft, self.ceiling_sd_ft), self.flight_rules == "vfr"
        return Weather(*cloud, self.visibility_m, wind, self.night, visual)


class AccuracySpec(Spec):
    horizontal_nm: Miles = Field(0, description="The standard deviation, east and north alike.")
    vertical_ft: Feet = Field(0, description="The standard deviation.")

    def build(self) -> Accuracy:
        return Accuracy(self.horizontal_nm, self.vertical_ft)


class SurveillanceSpec(Item):
    error: AccuracySpec | None = option("Of an aircraft with a transponder.")
    no_transponder: AccuracySpec | None = option("Of one without; by default the same.")
    ads_b: AccuracySpec | None = option("Of one whose ADS-B works, if controllers use that.")
    persistence: _Lasting = Field(1 / 60, description="The correlation time of errors; 1 min.")
    extra_spacing_nm: Miles = Field(0, description="What controllers add in this state.")
    usable: bool = Field(True, description="If false, flights navigate alone, under procedures.")

    def build(self) -> Surveillance:
        usual = self.error.build() if self.error else Accuracy()
        other = self.no_transponder.build() if self.no_transponder else usual
        reported = self.ads_b.build() if self.ads_b else None
        return Surveillance(
            usual, other, reported, self.persistence * HOUR, self.extra_spacing_nm, self.usable
        )


class NavigationSpec(Item):
    position_nm: Miles = Field(
        0, description="The standard deviation on entry and under procedures."
    )
    altitude_ft: Annotated[float, between(0, 1000), SCALAR] = Field(0, description="In altitude.")
    speed_kt: Knots = Field(0, description="In airspeed.")
    heading_deg: Degrees = Field(0, description="In course.")

    def build(self) -> Navigation:
        course = math.radians(self.heading_deg)
        return Navigation(self.position_nm, self.altitude_ft, self.speed_kt / HOUR, course)


class PersonSpec(Item):
    reaction: Moment = Field(0, description="The mean reaction time.")
    misses: _Misses = Field(
        0, description="The chance of missing a message, or a flight in a scan."
    )

    def build(self) -> Person:
        return Person(self.reaction * HOUR, self.misses)


class RadioSpec(Item):
    message: Moment = Field(0, description="How long a message holds the channel.")
    clash: Moment = Field(0, description="Calls that begin within this time step on each other.")
    delay: Moment = Field(0, description="From speaking to hearing.")
    readback: bool = Field(
        False, description="Whether a missed instruction is noticed, and said again."
    )
    usable: bool = Field(True, description="If false, flights go on as they were last cleared.")

    def build(self) -> Channel:
        times = self.message * HOUR, self.clash * HOUR, self.delay * HOUR
        return Channel(*times, self.usable, self.readback)


class DataProcessingSpec(Item):
    usable: bool = Field(True, description="If false, flights navigate alone, under procedures.")
    frozen: bool = Field(
        False, description="Unnoticed, the display shows no deviation or conflict."
    )

    def build(self) -> DataProcessing:
        return DataProcessing(self.usable, self.frozen)


class LinksSpec(Item):
    handoff: Moment = Field(0, description="The least time between any two hand-offs.")

    def build(self) -> float:
        return self.handoff * HOUR


class RunwayStateSpec(Item):
    usable: bool = Field(True, description="False if it is closed.")

    def build(self) -> bool:
        return self.usable


class ControlSpec(Item):
    blunder_deg: Annotated[float, between(0, 90), SCALAR] = Field(
        0, description="It turns so far off its final approach, towards the next runway."
    )
    performance: Annotated[float, between(0.1, 1), SCALAR] = Field(
        1, description="The share left of its rates of turn and climb."
    )
    runway_time: Duration = Field(
        0, description="How much longer it blocks the runway after landing."
    )

    def build(self) -> Control:
        return Control(math.radians(self.blunder_deg), self.performance, self.runway_time * HOUR)


class AidSpec(Item):
    usable: bool = Field(True, description="False if it is known to have failed.")
    ceiling_ft: Feet = Field(200, description="The lowest allowed, and the decision height.")
    visibility_m: Metres = Field(550, description="The lowest allowed.")
    night_visibility_m: Metres | None = option("By default the same as by day.")
    height_bias_ft: Annotated[float, between(-2000, 2000), SCALAR] = Field(
        0, description="True height less that shown; negative if it leads aircraft too low."
    )
    height_sd_ft: Feet = Field(0, description="The standard deviation of that error.")
    lateral_bias_ft: Annotated[float, between(-6000, 6000), SCALAR] = Field(
        0, description="How far to the left it leads aircraft."
    )
    lateral_sd_ft: Feet = Field(0, description="The standard deviation of that error.")
    lateral_tolerance_ft: Feet = Field(
        350, description="Further to the side, a flight goes around."
    )
    clearance_ft: Feet = Field(100, description="From obstacles, below the glide path.")
    lateral_clearance_ft: Feet = Field(700, description="From obstacles, to either side.")

    def build(self) -> Aid:
        night = self.visibility_m if self.night_visibility_m is None else self.night_visibility_m
        minima = self.ceiling_ft, self.visibility_m, night
        errors = self.height_bias_ft, self.height_sd_ft, self.lateral_bias_ft, self.lateral_sd_ft
        limits = self.lateral_tolerance_ft, self.clearance_ft, self.lateral_clearance_ft
        return Aid(self.usable, *minima, *errors, *limits)


class DataLinkSpec(Item):
    allowed: bool = Field(True, description="Whether paths that need ADS-B may be flown.")
    works: bool = Field(True, description="Whether its reports reach the controller.")

    def build(self) -> DataLink:
        return DataLink(self.allowed, self.works)


# Keys that are no figures, or whose default follows another key of the same state.
_OF_ITS_OWN = {"description", "source", "usable", "no_transponder", "night_visibility_m"}


class StatesSpec(Spec):
    """In each table the first state is the normal one."""

    spellings: ClassVar = {"radar|ssr|psr": "The radar's states are written under 'surveillance'."}
    weather: dict[Words, WeatherSpec] = required("Ceiling, visibility, wind, night, flight rules.")
    surveillance: dict[Words, SurveillanceSpec] = Field({}, description="What controllers see.")
    navigation: dict[Words, NavigationSpec] = Field({}, description="Errors on entry.")
    pilots: dict[Words, PersonSpec] = Field({}, description="Their performance.")
    controllers: dict[Words, PersonSpec] = Field({}, description="Their performance.")
    radio: dict[Words, RadioSpec] = Field({}, description="The shared channel.")
    ils: dict[Words, AidSpec] = Field({}, description="Minima and errors; left out, there is none.")
    waas: dict[Words, AidSpec] = Field({}, description="The same for WAAS.")
    ads_b: dict[Words, DataLinkSpec] = Field({}, description="The data link.")
    runways: dict[Words, RunwayStateSpec] = Field({}, description="Each runway, or its tower.")
    data_processing: dict[Words, DataProcessingSpec] = Field(
        {}, description="Computers and displays."
    )
    links: dict[Words, LinksSpec] = Field(
        {}, description="Those on the ground, to the next centre."
    )
    control: dict[Words, ControlSpec] = Field(
        {}, description="An aircraft's engines, controls and gear."
    )

    def faultless(self) -> list[str]:
        return [system for system in _FAULTLESS if not getattr(self, system)]

    def not_inherited(self, system: str, state: str) -> list[str]:
        """The keys that the normal state sets, and that this one leaves at other defaults."""
        table = getattr(self, system.partition(".")[0], {})
        own, normal = table.get(state), next(iter(table.values()), None)
        if (
            not own
            or not normal
            or isinstance(own, WeatherSpec)
            or not getattr(own, "usable", True)
        ):
            return []
        left = normal.model_fields_set - own.model_fields_set - _OF_ITS_OWN
        return sorted(key for key in left if getattr(normal, key) != getattr(own, key))

    def normal(self, runways: int) -> States:
        found: dict[str, Any] = {}
        for system in States._fields:
            first = next(iter(getattr(self, system).values()), None)
            if system in AIDS:
                found[system] = (first.build() if first else Aid(False),) * runways
            else:
                found[system] = (first or _FAULTLESS[system].model_construct()).build()
        found["runways"] = (found["runways"],) * runways
        return States(**found)

    def changed(self, states: States, names: Mapping[str, str], runways: Sequence[str]) -> States:
        """`names` gives a state to each system, or as 'ils.27L' to one runway's aid."""
        for key in sorted(names, key=lambda key: "." in key):
            name, (system, _, runway) = names[key], key.partition(".")
            if system not in States._fields or (runway and system not in BY_RUNWAY):
                known = f"The systems are {', '.join(States._fields)}, or ils.RUNWAY."
                remedy = did_you_mean(key, States._fields, known)
                raise FieldError(f"there is no system '{key}'", remedy, place_of(key))
            if runway and runway not in runways:
                remedy = did_you_mean(runway, runways, f"There are {', '.join(runways)}.")
                raise FieldError(f"there is no runway '{runway}'", remedy, place_of(key))
            table = {state: spec.build() for state, spec in getattr(self, system).items()}
            table = {ABSENT: Aid(False), **table} if system in AIDS else table
            if name not in table:
                remedy = did_you_mean(name, table, f"Add it under the airport's states.{system}.")
                raise FieldError(f"'{system}' has no state '{name}'", remedy, place_of(name))
            new = table[name]
            if system in BY_RUNWAY:
                pairs = zip(runways, getattr(states, system), strict=True)
                new = tuple(new if runway in ("", each) else old for each, old in pairs)
            states = states._replace(**{system: new})
        return states


_FAULTLESS: dict[str, Any] = {
    "surveillance": SurveillanceSpec,
    "navigation": NavigationSpec,
    "pilots": PersonSpec,
    "controllers": PersonSpec,
    "radio": RadioSpec,
    "ads_b": DataLinkSpec,
    "runways": RunwayStateSpec,
    "data_processing": DataProcessingSpec,
    "links": LinksSpec,
    "control": ControlSpec,
}
