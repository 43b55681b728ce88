"""Copies the gates and parameters that an event tree's path overrides."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from lambdatau.errors import InputError, Problem
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.expressions import (
    Expression,
    Operation,
    Reference,
    StateTest,
    constant,
    parameters_in,
    parts_of,
)
from lambdatau.model.fault_tree import Gate, Parameter, TreeModel
from lambdatau.model.logic import Formula, Logic, names_in, renamed

Settings: TypeAlias = Mapping[tuple[str, str], Any]  # by kind and name


class Situation(NamedTuple):
    settings: Settings
    initiator: str
    states: Mapping[str, str]  # of the functional events


class PathOverrides:
    """Adds a copy of each gate and parameter that a setting reaches."""

    def __init__(self, model: TreeModel) -> None:
        self._base, self._inputs = model, dict(model.inputs)
        self._gates, self._parameters = dict(model.gates), dict(model.parameters)
        self._copies: dict[tuple[str, object], str] = {}

    def model(self) -> TreeModel:
        if not self._copies:
            return self._base
        return self._base._with(gates=self._gates, parameters=self._parameters)

    def values(self) -> TreeModel:
        """Enough to work out an expression."""
        return TreeModel("", {}, {}, parameters=self._parameters, drawn=self._base.drawn)

    def logic(self, logic: Logic, settings: Settings) -> Logic:
        new = {n: value for (kind, n), value in settings.items() if kind in ("gate", "house-event")}
        if not new:
            return logic

        def refuse(loop: list[str]) -> None:
            message = f"<set-gate> makes a loop: {' -> '.join(loop)}"
            raise InputError(Problem(message, "Remove one link.", self._gates[loop[0]].place))

        became: dict[str, Logic] = {}
        for name in inputs_first(
            names_in(logic),
            lambda n: names_in(new[n]) if n in new else self._inputs.get(n, ()),
            refuse,
        ):
            if name in new or not became.keys().isdisjoint(self._inputs.get(name, ())):
                own = renamed(new[name] if name in new else self._gates[name].logic, became)
                became[name] = self._copy(name, own) if isinstance(own, Formula) else own
        return renamed(logic, became)

    def _copy(self, name: str, logic: Formula) -> str:
        copy = self._copies.setdefault((name, logic), f"{name} ({len(self._copies)})")
        self._gates[copy], self._inputs[copy] = Gate(logic), tuple(names_in(logic))
        return copy

    @cached_property
    def _tests_states(self) -> bool:
        values = [each.value for each in self._base.parameters.values()]
        values += [each.probability for each in self._base.events.values()]
        return any(isinstance(part, StateTest) for each in values for part in parts_of(each))

    def moves_values(self, settings: Settings) -> bool:
        return self._tests_states or any(k in ("basic-event", "parameter") for k, _ in settings)

    def events(self, logic: Logic, situation: Situation) -> dict[str, Expression]:
        """The probability of each event beneath logic whose overrides are already made."""
        events, settings = self._base.events, situation.settings
        names = inputs_first(names_in(logic), lambda name: self._inputs.get(name, ()))
        return {
            name: self.value(settings.get(("basic-event", name), event.probability), situation)
            for name in names
            if (event := events.get(name))
        }

    def value(self, expression: Expression, situation: Situation) -> Expression:
        settings, defined = situation.settings, self._base.parameters
        became = {name: value for (kind, name), value in settings.items() if kind == "parameter"}

        def inner(part: Expression) -> Expression:
            if isinstance(part, StateTest):
                now = situation.states.get(part.name) if part.state else situation.initiator
                return constant(float(now == (part.state or part.name)))
            if isinstance(part, Operation):
                return part._with(arguments=tuple(map(inner, part.arguments)))
            return became.get(part.parameter, part) if isinstance(part, Reference) else part

        for name in inputs_first(
            parameters_in(expression),
            lambda name: () if name in became else parameters_in(defined[name].value),
        ):
            if name not in became and (value := inner(defined[name].value)) != defined[name].value:
                became[name] = self.named(name, value)
        return inner(expression)

    def named(self, parameter: str, value: Expression) -> Reference:
        """Held by name, so that values made from each other do not swell."""
        copy = self._copies.setdefault((parameter, value), f"{parameter} ({len(self._copies)})")
        self._parameters[copy] = Parameter(value)
        return Reference(copy)
