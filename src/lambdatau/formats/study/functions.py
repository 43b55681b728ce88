"""The `functions` and `facilities` sections."""

import math
from typing import Annotated, Self

from pydantic import Field, WithJsonSchema, model_validator

from lambdatau.formats.tables.settings import TableFile
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    Duration,
    Item,
    Period,
    PlainLogic,
    Positive,
    Probability,
    Rate,
    Spec,
    Words,
    option,
    quantity,
    required,
)

_Units = Annotated[
    int,
    quantity(NUMBER, "a whole number", lambda x: x >= 0, whole=True),
    WithJsonSchema({"type": ["string", "integer"]}),
]


class LevelSpec(Spec):
    rivals = (("units", "lost_when"),)
    units: _Units = Field(0, description="How many of the 'capacity' must work.")
    lost_when: PlainLogic | None = option(
        "Or the failure logic in these hours; none if it is idle."
    )
    lasts: Period = required("For how long.")


class DemandSpec(Spec):
    shorthand = "share"
    rivals = ("lasts", "observed", "daily", "share"), ("gap", "observed", "daily", "share")
    share: Probability | None = option("Of the time; a demand then outlasts any outage.")
    lasts: Period | None = option("The mean length of a demand.")
    gap: Duration | None = option("The mean pause between demands.")
    observed: TableFile | None = option("A table with the columns 'on' and 'off'.")
    daily: list[LevelSpec] | None = option("The levels of demand from midnight.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (
            not self.observed
            and not self.daily
            and self.share is None
            and None in (self.lasts, self.gap)
        ):
            raise FieldError(
                "this demand is incomplete",
                "Give a share, 'lasts' and 'gap', 'observed' or 'daily'.",
            )
        if self.daily and not math.isclose(hours := sum(level.lasts for level in self.daily), 24):
            raise FieldError(
                f"the day's levels last {hours:g} h", "Make them add up to 24 h; 'units' may be 0."
            )
        return self


class NowSpec(Spec):
    failed: list[Words] = Field([], description="The units that are down now. All others work.")
    in_demand: bool | None = option("Whether it is in demand now; by default unknown.")
    time_of_day: Duration | None = option("For a daily demand: the time since midnight.")
    next: Period = Field(24, description="How far to look ahead.")


class AllowedRiskSpec(Spec):
    when_critical: Probability = required("The chance of the undesired event while it is critical.")
    allowed: Probability | None = option("The greatest chance of the undesired event.")
    traffic: Rate | None = option("The traffic that is affected.")
    cost: Rate | None = option("The cost of an hour of the event to one of them, as 1200 /h.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.traffic is None) != (self.cost is None) or not self.when_critical:
            raise FieldError(
                "this risk is incomplete",
                "Give 'when_critical' above 0, and 'traffic' with 'cost'.",
            )
        return self


class Targeted(Item):
    risk: AllowedRiskSpec | None = option("Gives a requirement, the cost of lost service, or both.")
    allowed_per_year: Duration | None = option(
        "The critical time allowed in a year: a requirement."
    )

    def limits(self) -> list[tuple[str, float] | tuple[str, float, float]]:
        """Each measure that is limited, with the limit as a number or a quotient."""
        limits: list[tuple[str, float] | tuple[str, float, float]] = []
        if self.allowed_per_year is not None:
            limits.append(("hours_per_year", self.allowed_per_year))
        if self.risk and self.risk.allowed is not None:
            limits.append(("criticality", self.risk.allowed, self.risk.when_critical))
        return limits

    @property
    def target(self) -> float | None:
        """The greatest criticality; the stricter, if both ways are given."""
        return min(
            (each[1] / (each[2] if len(each) == 3 else 8760) for each in self.limits()),
            default=None,
        )


class FunctionSpec(Targeted):
    rivals = ("lost_when", "capacity"), ("covered_unless", "capacity")
    lost_when: PlainLogic | None = option("Failure logic.")
    covered_unless: PlainLogic | None = option("The failure of an adjacent site's cover.")
    capacity: Words | None = option("A counted component, against a daily demand.")
    demand: DemandSpec | None = option("By default it is always in demand.")
    allowed_delay: Duration = Field(0.5, description="The outage that does no harm; 30 min.")
    effect: Words = Field("", description="What its loss leads to.")
    weight: Positive = Field(1, description="In allocation; smaller for a more important function.")
    now: NowSpec | None = option("A known present state, from which to look ahead.")

    @property
    def by_hour(self) -> list[LevelSpec]:
        """The levels of the day, if they have failure logic of their own."""
        levels = (self.demand and self.demand.daily) or []
        return levels if any(each.lost_when is not None for each in levels) else []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        levels = (self.demand and self.demand.daily) or []
        if self.by_hour:
            if (
                self.capacity
                or self.lost_when is not None
                or self.now
                or any(each.units for each in levels)
            ):
                raise FieldError(
                    "a daily demand with 'lost_when' in its levels takes no other logic, 'units' "
                    "or 'now'",
                    "Give each level its whole logic, and nothing else.",
                )
            return self
        daily = bool(levels)
        if daily and not all("units" in each.model_fields_set for each in levels):
            raise FieldError(
                "a level of the day says nothing", "Give each 'units', or 'lost_when'."
            )
        if (self.capacity is not None) != daily or (self.lost_when is None) != daily:
            raise FieldError(
                "this function is incomplete",
                "Give 'lost_when', or 'capacity' with a 'daily' demand.",
            )
        if self.now and (
            (self.now.time_of_day is not None) != daily
            or (daily and self.now.in_demand is not None)
        ):
            raise FieldError(
                "'now' does not suit the demand",
                "A daily demand takes 'time_of_day'; others 'in_demand'.",
            )
        return self


class FacilitySpec(Targeted):
    functions: list[Words] | None = option("Its functions; by default all.")
