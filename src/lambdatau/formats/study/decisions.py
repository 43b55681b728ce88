"""The sections that change a study: alternatives, uncertainty, sweeps and sensitivity."""

import math
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, WithJsonSchema, WrapValidator, model_validator

from lambdatau.formats.yaml.arithmetic import NUMBER, Quantity
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    AnyQuantity,
    Count,
    Item,
    Spec,
    Words,
    option,
    quantity,
    required,
    whole_number,
)
from lambdatau.formats.yaml.nodes import Node
from lambdatau.solvers.latin_hypercube import FEWEST_SAMPLES, MOST_SAMPLES

_Money = Annotated[
    float,
    quantity(NUMBER, "a number", math.isfinite),
    WithJsonSchema({"type": ["string", "number"]}),
]
_MOST_CHOICES = 2000
_SWITCHES = {"true": True, "false": False}


def _value(value: Node, handler: Callable[[Node], Quantity]) -> Quantity:
    """True and false, as for a house event, stand beside numbers."""
    return (
        Quantity(_SWITCHES[value])
        if isinstance(value, str) and value in _SWITCHES
        else handler(value)
    )


class SweepSpec(Item):
    rivals = tuple(("values", key) for key in ("from", "to", "points"))
    vary: Words = required("A path, as with --set.")
    values: (
        list[
            Annotated[
                AnyQuantity,
                WrapValidator(_value),
                WithJsonSchema({"type": ["string", "number", "boolean"]}),
            ]
        ]
        | None
    ) = option("The values to try.")
    start: AnyQuantity | None = option("The first value.", "from")
    end: AnyQuantity | None = option("The last value.", "to")
    points: Count = Field(11, description="How many values.")
    logarithmic: bool = Field(False, description="Space them by equal factors.")
    measures: list[Words] | None = option("By default those that alternatives are compared by.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = self.values or [each for each in (self.start, self.end) if each]
        dimensions = {each.dimension for each in given}
        if len(given) < 2 or len(dimensions) > 1 or abs(given[0].dimension) > 1:
            raise FieldError(
                "this sweep is incomplete",
                "Give two or more 'values', or 'from' and 'to', all of one kind.",
            )
        if self.logarithmic and min(given).value <= 0:
            raise FieldError("a logarithmic sweep cannot reach 0", "Start above it.")
        return self

    def quantities(self) -> list[Quantity]:
        if not self.start or not self.end:
            return self.values or []
        spaced = (np.geomspace if self.logarithmic else np.linspace)(
            self.start.value, self.end.value, max(self.points, 2)
        )
        return [Quantity(float(f"{value:.13g}"), self.start.dimension) for value in spaced]


class CostSpec(Spec):
    initial: _Money = Field(0, description="Paid at the start.")
    yearly: _Money = Field(0, description="Paid at the end of each year; negative for a saving.")


class AlternativeSpec(Item):
    cost: CostSpec = required("What it costs.")
    set: dict[Words, Any] = Field({}, description="Changes by path, as with --set.")
    add: dict[Words, Any] = Field({}, description="New items by path, as components.ups.")
    excludes: list[Words] = Field([], description="Alternatives that it cannot be combined with.")


class SensitivitySpec(Item):
    shorthand = "measure"
    measure: Words = required("As name.measure.")
    inputs: list[Words] | None = option("Paths, or their beginnings; by default every input.")


_Samples = Annotated[
    int,
    whole_number(FEWEST_SAMPLES, MOST_SAMPLES),
    WithJsonSchema({"type": ["string", "number"]}),
]


class UncertaintySpec(Item):
    shorthand = "samples"
    samples: _Samples = Field(1000, description="How many; --samples outranks it.")
    measures: list[Words] | None = option("By default those that alternatives are compared by.")


class OptimiseSpec(Item):
    spellings: ClassVar = {
        "minimize|objective|cost": "Write 'minimise', with a measure such as plant.cost."
    }
    minimise: Words = required("A measure, as plant.cost.")
    choose: dict[Words, list[Any]] = required("Paths, as with --set, each with the values to try.")

    @model_validator(mode="after")
    def _within_reach(self) -> Self:
        count = math.prod(map(len, self.choose.values()))
        if not self.choose or not 0 < count <= _MOST_CHOICES:
            remedy = (
                f"Give each path a list of values, with at most {_MOST_CHOICES:,} combinations."
            )
            raise FieldError(f"there are {count if self.choose else 0:,} combinations", remedy)
        return self


# The type of each whole section, and its summary for the JSON Schema.
DECISION_SECTIONS: dict[str, tuple[Any, str]] = {
    "alternatives": (dict[Words, AlternativeSpec], "Priced changes to compare and combine."),
    "optimise": (OptimiseSpec, "The values that cost least and meet the requirements."),
    "uncertainty": (UncertaintySpec, "Samples the uncertain inputs."),
    "sweeps": (dict[Words, SweepSpec], "Measures against one value."),
    "sensitivity": (list[SensitivitySpec], "Measures whose elasticities are wanted."),
}
