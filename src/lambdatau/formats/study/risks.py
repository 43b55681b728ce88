"""The `risks` section."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, PlainValidator, ValidationInfo, WithJsonSchema, model_validator

from lambdatau.formats.tables.settings import TableFile
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    Amount,
    Item,
    Probability,
    Rate,
    Spec,
    Words,
    between,
    option,
    required,
    text_of,
    without_when,
)
from lambdatau.formats.yaml.nodes import Node
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import Logic
from lambdatau.solvers.airspace.outcomes import ByDistance

WEIGHTS = "during", "entering", "each_approach", "frequency"


class CapabilityMode(NamedTuple):
    address: str


def _condition(value: Node, info: ValidationInfo) -> Logic | CapabilityMode:
    assert isinstance(info.context, Scope)
    name, _, mode = text_of(value).strip().rpartition(".")
    if info.context.is_capability(name) and len(mode.split()) == 1:
        return CapabilityMode(value)
    return without_when(value, info)


_Condition = Annotated[
    Logic | CapabilityMode, PlainValidator(_condition), WithJsonSchema({"type": "string"})
]


class ModeSpec(Item):
    rivals = (WEIGHTS,)
    case: Words | None = option("By default the case of the mode's own name.")
    during: _Condition | None = option(
        "Weighs the case's hourly rates by the time that this holds."
    )
    entering: _Condition | None = option("Weighs the case's counts by how often this begins.")
    each_approach: _Condition | None = option("Or by the approaches on which this holds.")
    frequency: Words | None = option("Or by any measure that is a rate, as name.measure.")

    @model_validator(mode="after")
    def _weighted(self) -> Self:
        if not self.model_fields_set & {*WEIGHTS}:
            raise FieldError("this mode has no weight", f"Give one of {', '.join(WEIGHTS)}.")
        return self

    @property
    def weight(self) -> str:
        return next(key for key in WEIGHTS if key in self.model_fields_set)


class AccidentsSpec(Spec):
    violations: Probability = Field(0, description="The chance of an accident in each.")
    height_violations: Probability = Field(0, description="Likewise.")
    missed_approaches: Probability = Field(0, description="Likewise.")
    obstacle_violations: Probability = Field(0, description="Likewise.")
    ground_contacts: Probability = Field(0, description="Likewise.")
    closest_approach_ft: dict[Annotated[float, between(0, 100_000)], Probability] = Field(
        {},
        description="For a violation: the chance at each of some distances. Past the last it is 0.",
    )

    def factors(self) -> dict[str | ByDistance, float]:
        given: dict[str | ByDistance, float] = {
            key: value
            for key, value in self
            if key in self.model_fields_set and key != "closest_approach_ft"
        }
        if table := sorted(self.closest_approach_ft.items()):
            given[ByDistance(*zip(*table, strict=True))] = 1.0
        return given


class CostsSpec(Spec):
    delay: Rate = Field(0, description="Money for each aircraft's time, as in 4500 /h.")
    missed_approaches: Amount = Field(0, description="For each, beyond its delay.")
    refused_handoffs: Amount = Field(0, description="For each.")
    diversions: Amount = Field(0, description="For each.")


class RiskSpec(Item):
    normal: Words = required("The case that holds when no mode does.")
    modes: dict[Words, ModeSpec] = required("Of those with 'during', the first match wins.")
    only_failures: bool = Field(False, description="Leave out what happens in the normal case.")
    accidents: AccidentsSpec | None = option("How often each outcome ends in one.")
    approaches: Rate | None = option("The traffic volume, as in 200000 /yr.")
    costs: CostsSpec | None = option("They need 'approaches'.")
    outcomes: TableFile | None = option("A table from another simulator, in place of 'cases'.")
    available_when: _Condition | None = option("Gives the measure 'availability'.")
    against: Words | None = option("Another risk, which the report opens by setting beside this.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.costs and self.approaches is None:
            raise FieldError(
                "'costs' are for a year's traffic", "Give 'approaches', as in 200000 /yr."
            )
        if any(each and not each.model_fields_set for each in (self.accidents, self.costs)):
            raise FieldError("'accidents' or 'costs' is empty", "Fill it in, or remove it.")
        return self
