"""Merges a model from another format into a study.

Its events, gates and random deviates become items that can be changed by path like any other.
Each value carries its logic or its expression, and has text only for people to read.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.open_psa.writer import LONG_RUN
from lambdatau.formats.study.expression_text import expression_text
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME, UNITS, Arithmetic, unit_of
from lambdatau.formats.yaml.nodes import Node, Parsed, Text, from_python
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.event_trees import expressions_in
from lambdatau.model.expressions import (
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
    constant,
    parts_of,
)
from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.logic import DEEPEST_NESTING, Formula, all_of, as_text, with_plain_connectives

_MOST_PARTS = 10_000  # of one value, with the parameters in it written out
_LAWS = "exponential", "GLM", "Weibull", "periodic-test"


class Included(NamedTuple):
    """The model in a study's Open-PSA files, and the `sections` that stand for it in the study."""

    model: TreeModel
    sections: Node
    draws: Mapping[str, str]  # the study's parameter for each random deviate
    paths: Sequence[str]
    constants: Collection[str]  # those of its parameters that are the study's too


def included_model(
    model: TreeModel, paths: Sequence[str], constants: Collection[str] = ()
) -> Included:
    values, context, problems = _Values(model, constants), model.context, list[Problem]()
    components: dict[Text, Node] = {}
    for name, event in model.events.items():
        try:
            keys = values.component(name) | ({event.symbol: True} if event.symbol else {})
            components[Text(name, event.place)] = _item(keys, event.label, event.place)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    for name, house in model.houses.items():
        components[Text(name, house.place)] = _item(
            {"house": house.state}, house.label, house.place
        )
    gates = {Text(name, gate.place): _gate(gate) for name, gate in model.gates.items()}
    trees = {
        Text(name, each.place): dict[Text, Node]()
        for name, each in context.initiators.items()
        if each.tree
    }
    trees |= {
        Text(name): _item({}, context.labels.get(name, ""), None) for name in context.consequences
    }
    values.add_deviates(
        [
            *expressions_in(context),
            *(each.value for each in model.parameters.values() if context.trees),
        ]
    )
    further = {"parameters": values.parameters, "event_trees": trees}
    sections = {Text("components"): components, Text("gates"): gates}
    return Included(
        model,
        sections | {Text(k): v for k, v in further.items() if v},
        values.draws,
        paths,
        constants,
    )


def settable_constants(model: TreeModel, taken: Collection[str]) -> list[str]:
    """Its parameters that are plain numbers, and whose names a study could give to its own."""
    return [
        name
        for name, each in model.parameters.items()
        if isinstance(each.value, Constant) and name.isidentifier()
        if name not in taken and name not in (*UNITS, "per")
    ]


def _item(keys: Mapping[str, object], label: str, place: Place | None) -> Node:
    return from_python({**keys, "description": label} if label else keys, place)


def _gate(gate: Gate) -> Node:
    logic = with_plain_connectives(gate.logic)
    text = as_text(logic)
    if (
        gate.symbol
        and isinstance(logic, Formula)
        and logic.connective == "and"
        and logic.inputs[1:]
    ):
        *others, condition = logic.inputs
        cause = all_of(*others) if others[1:] else others[0]
        text, logic = (
            f"{as_text(cause)} when {as_text(condition)}",
            Formula("when", (cause, condition), place=logic.place),
        )
    parsed = Parsed.of(text, gate.place, logic)
    return _item({"logic": parsed}, gate.label, gate.place) if gate.label else parsed


class _Values:
    """Gives each event the keys of a component. Each random deviate becomes a parameter."""

    def __init__(self, model: TreeModel, constants: Collection[str]) -> None:
        self._model, self._constants = model, {*constants}
        self._evaluator = ExpressionEvaluator(model, model.mission_time or DEFAULT_TIME)
        self.parameters = {
            Text(name, each.place): _quantity(each.value, NUMBER, each.place)
            for name, each in model.parameters.items()
            if name in self._constants
        }
        self.draws: dict[str, str] = {}
        self._parts = 0

    def component(self, name: str) -> dict[str, object]:
        """A law of the mission time becomes a life and a repair, if a component can have them."""
        evaluator, event = self._evaluator, self._model.events[name]
        [chance] = evaluator.chances([name]).values()
        law = self._plain(event.probability)
        if isinstance(law, Operation) and law.name in _LAWS:
            *arguments, last = law.arguments
            time = self._plain(last)
            running = isinstance(time, MissionTime) or (
                isinstance(time, Constant) and time.value >= LONG_RUN
            )
            if running and not any(map(evaluator.depends_on_time, arguments)):
                values = [self._written_out(each) for each in arguments]
                unrepaired = (
                    law.name == "periodic-test"
                    and len(values) == 4
                    and not evaluator.value(arguments[1]).value
                )
                if not unrepaired and (keys := _component(law.name, values, event.place)):
                    return keys
        fixed = Constant(chance.failed, chance.working)
        value = self._written_out(event.probability) if self._varies(event.probability) else fixed
        return {"probability": _quantity(value, NUMBER, event.place)}

    def add_deviates(self, expressions: Iterable[Expression]) -> None:
        for each in expressions:
            for part in (part for part in parts_of(each) if isinstance(part, Deviate)):
                self._written_out(part)

    def _plain(self, expression: Expression) -> Expression:
        while isinstance(expression, Reference):
            expression = self._model.parameters[expression.parameter].value
        return expression

    def _varies(self, expression: Expression) -> bool:
        return any(
            isinstance(part, Deviate | MissionTime)
            or (isinstance(part, Reference) and part.parameter in self._constants)
            for part in self._evaluator.parts(expression)
        )

    def _written_out(self, expression: Expression, depth: int = 0) -> Expression:
        """Over the study's parameters: the model's own are replaced by their values."""
        part = expression
        while isinstance(part, Reference) and part.parameter not in self._constants:
            part = self._model.parameters[part.parameter].value
        if not self._varies(part):
            with suppress(InputError):  # it may lie in a branch that is never taken
                return self._evaluator.value(part)
        if not isinstance(part, Operation):
            return part
        self._parts = self._parts + 1 if depth else 0
        if self._parts > _MOST_PARTS or depth > DEEPEST_NESTING:
            raise InputError(
                Problem(f"this <{part.name}> is too large for a study", "Simplify it.", part.place)
            )
        part = part._with(
            arguments=tuple(self._written_out(each, depth + 1) for each in part.arguments)
        )
        if not isinstance(part, Deviate):
            return part
        if part.draw not in self.draws:
            name = "uncertain_" + re.sub(r"\W+", "_", part.draw)
            while name in self.parameters:
                name += "_"
            self.draws[part.draw] = name
            self.parameters[Text(name, part.place)] = _quantity(part, NUMBER, part.place)
        return Reference(self.draws[part.draw])


def _quantity(value: Expression, dimension: int, place: Place | None) -> Parsed:
    text = expression_text(value)
    if dimension:
        text = (
            f"{text if isinstance(value, Constant | Reference) else f'({text})'} "
            f"{unit_of(dimension)}"
        )
    return Parsed.of(text, place, Arithmetic(value, dimension))


def _component(law: str, values: list[Expression], place: Place | None) -> dict[str, object]:
    number, hours, hourly = (
        partial(_quantity, dimension=each, place=place) for each in (NUMBER, TIME, RATE)
    )
    zero = constant(0)
    match law, values:
        case "exponential", [rate]:
            return {"failure_rate": hourly(rate)}
        case "GLM", [start, rate, repair]:
            keys: dict[str, object] = {"failure_rate": hourly(rate), "repair_rate": hourly(repair)}
            return keys | ({"failed_at_start": number(start)} if start != zero else {})
        case "Weibull", [scale, shape, shift]:
            life = {"shape": number(shape), "scale": hours(scale)}
            return {"weibull": life | ({"shift": hours(shift)} if shift != zero else {})}
        case "periodic-test", [rate, *repairs, interval, first] if len(repairs) < 2:
            keys = {"failure_rate": hourly(rate), "tested_every": hours(interval)}
            keys |= {"first_test": hours(first)} if first not in (zero, interval) else {}
            return keys | ({"repair_rate": hourly(repairs[0])} if repairs else {"mttr": "0 h"})
    return {}
