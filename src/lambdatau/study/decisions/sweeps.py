"""Measures against any one value of the study."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import Field, WithJsonSchema, WrapValidator, model_validator

from lambdatau.analyses.base import Decision
from lambdatau.errors import InputError, Problem, place_of
from lambdatau.formats.yaml.arithmetic import Quantity, unit_of
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import AnyQuantity, Count, Item, Words, option, required
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.results.base import Result
from lambdatau.results.measure import Method, weakest
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.requirements import Address
from lambdatau.study.trials import Trial, run_trials

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel
    from lambdatau.study.study_run import StudyRun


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


def _trials(spec: SweepSpec) -> list[Trial]:
    place = place_of(spec.vary)
    texts = (
        Text(f"{str(value).lower()} {unit_of(dimension)}".strip(), place)
        for value, dimension in spec.quantities()
    )
    return [Trial([(spec.vary, text)]) for text in texts]


def _check(study: "StudyModel", specs: Mapping[str, SweepSpec]) -> None:
    problems: list[Problem] = []
    for spec in specs.values():
        try:
            chosen(study, spec.measures)
            for trial in _trials(spec):
                study.varied(trial.changes)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)


class SweepResult(Result):
    """The `measures`, by "name.measure", at each of the `values` of the path `vary`."""

    vary: str
    values: Sequence[float]
    measures: Mapping[str, Sequence[float]]
    method: Method
    _addresses: Sequence[Address]
    _spec: SweepSpec


def _run(run: "StudyRun", specs: Mapping[str, SweepSpec]) -> dict[str, SweepResult]:
    sweeps = {}
    for name, spec in specs.items():
        addresses, values = chosen(run.study, spec.measures), [q.value for q in spec.quantities()]
        rows = [each.measures for each in run_trials(run, _trials(spec), addresses, "Point")]
        columns = {".".join(a): [row[i].value for row in rows] for i, a in enumerate(addresses)}
        method = weakest(measure for row in rows for measure in row)
        sweeps[name] = SweepResult(spec.vary, values, columns, method, addresses, spec)
    return sweeps


SWEEPS = Decision("sweeps", "Measures against one value.", dict[Words, SweepSpec], _check, _run)
