"""The parts of a study that belong to no one analysis."""

import math
import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from lambdatau.formats.field_data.settings import RecordSettings
from lambdatau.formats.study.distributions import Estimates
from lambdatau.formats.study.plant import SimulationSpec
from lambdatau.formats.yaml.arithmetic import distributions_in
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    IN_ANY_CASE,
    SCALAR,
    AnyQuantity,
    Count,
    Item,
    Names,
    Period,
    Probability,
    Rate,
    Spec,
    Words,
    option,
    required,
    text_of,
    whole_number,
)
from lambdatau.formats.yaml.nodes import Node

MOST_FLIGHTS = 500_000
_Percentile = Annotated[int, whole_number(1, 99), SCALAR]


class ParameterSpec(Item):
    shorthand = "value"
    value: AnyQuantity = required("A number, time or rate; arithmetic may use other parameters.")


class RequirementSpec(Item):
    shorthand = "text"
    text: Words = required("Such as 'radar.unavailability <= 1e-4'.")


class CurvesSpec(Spec):
    until: Period | None = option("The end of the curves; by default the mission time.")
    points: Count | None = option("How many evenly spaced times; by default 101.")


class _DefinesUnits(Spec):
    @model_validator(mode="before")
    @classmethod
    def _certain(cls, value: Node) -> Node:
        texts = value.values() if isinstance(value, dict) else ()
        if any(isinstance(each, str) and distributions_in(each) for each in texts):
            raise FieldError("a distribution is not sampled here", "Name it under 'parameters'.")
        return value


class UsageSpec(_DefinesUnits):
    cycles: Rate | None = option("How often a cycle comes; defines the unit 'cycle'.")
    demands: Rate | None = option("How often a demand comes; defines the unit 'demand'.")


class FlightSpec(_DefinesUnits):
    duration: Period = required("Of an average flight; defines the unit 'flight'.")
    life: Period = required("Of the aircraft, in flight hours or flights.")

    @property
    def count(self) -> int:
        """The whole flights in a life."""
        return math.floor(self.life / self.duration * (1 + 1e-12))

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if not 1 <= self.count <= MOST_FLIGHTS:
            message = f"a life of {self.life:g} h has {self.count:,} flights of {self.duration:g} h"
            raise FieldError(message, f"It must have from 1 to {MOST_FLIGHTS:,}.")
        return self


class ComparisonSpec(Spec):
    measures: list[Words] | None = option(
        "What alternatives and sweeps show; the first ranks them."
    )
    life: Period = Field(87600, description="The life cycle over which costs are summed; 10 yr.")
    discount_rate: Probability = Field(0, description="For each year, as in 5 %.")


class RecordsSpec(RecordSettings):
    shorthand = "path"
    path: Words = required("What `lambdatau field` reads. Further keys outrank its records.yaml.")
    estimates: Estimates = Field(
        "point", description="Or each rate at one end of its confidence limits."
    )


_Prose = Annotated[
    list[Annotated[str, PlainValidator(text_of), SCALAR]],
    BeforeValidator(lambda v: [v] if isinstance(v, str) else v),
    WithJsonSchema({"type": ["string", "array"]}),
]


class ReportSpec(Spec):
    spellings: ClassVar = {
        "(doc(ument)?)?(no|id|ref|number)?": "Write 'document_number'.",
        "rev|issue|version": "Write 'revision'.",
        "author|analyst|reviewer|approver": "Write 'prepared_by', 'checked_by' or 'approved_by'.",
    }
    project: Words = Field("", description="For the title block.")
    document_number: Words = Field("", description="It is on every page.")
    revision: Words = Field("", description="Likewise.")
    date: Words = Field("", description="As it should be printed.")
    prepared_by: Words = Field("", description="A name, beside a space to sign.")
    checked_by: Words = Field("", description="Likewise.")
    approved_by: Words = Field("", description="Likewise.")
    paper: Annotated[Literal["a4", "letter"], IN_ANY_CASE] = Field(
        "a4", description="A4 or Letter."
    )
    scope: _Prose = Field([], description="Your own text, or a list of paragraphs.")
    assumptions: _Prose = Field([], description="Likewise.")
    recommendations: _Prose = Field([], description="Likewise.")

    def texts(self) -> dict[str, list[str]]:
        """The paragraphs of each. An empty line parts two, and a dash begins one."""
        found = {key: each for key, each in self if isinstance(each, list) and each}
        return {
            key: [
                " ".join(part.split())
                for text in own
                for part in re.split(r"\n\s*\n|\n(?=\s*[-•*] )", text)
                if part.strip()
            ]
            for key, own in found.items()
        }

    def title_block(self) -> dict[str, str]:
        return {key: str(each) for key, each in self if isinstance(each, str)}


class Settings(Item):
    lambdatau: Literal["1", 1] = required("The format version.")
    title: Words = Field("", description="The heading of reports.")
    method: Literal["exact", "lambda-tau"] = Field(
        "exact",
        description="lambda-tau gives the handbooks' approximations, beside the exact figures.",
    )
    mission_time: Period | None = option("Leave it out for the long run.")
    usage: UsageSpec | None = option("Lets rates be per cycle or per demand.")
    flight: FlightSpec | None = option("For failure conditions; defines the units FH and flight.")
    downtime_percentiles: list[_Percentile] = Field(
        [], description="Adds measures such as downtime_p90."
    )
    flags: Literal["fold", "keep"] | None = option(
        "What to do with probabilities of 0 or 1; by default, fold if there are event trees."
    )
    failed: Names = Field([], description="Units that are down throughout, as in a what-if.")
    analyse: list[Words] | None = option("The only names to give results for, each in full detail.")
    comparison: ComparisonSpec | None = option("How alternatives are compared.")
    records: RecordsSpec | None = option("Maintenance records, for 'from_records'.")
    simulation: SimulationSpec | None = option("How precisely a plant is simulated.")
    report: ReportSpec | None = option("The title block and your own text, for a PDF or Word file.")
    curves: CurvesSpec | None = option("The times at which curves are given.")
