"""An Open-PSA model as sections of a study."""

import math

from lambdatau.errors import InputError, Problem
from lambdatau.formats.study.draft import Node, Text, from_python
from lambdatau.model.evaluation import DEFAULT_TIME, Evaluation
from lambdatau.model.expressions import Constant, Expression, MissionTime, Operation, Reference
from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.logic import Formula, as_text

LONG_RUN = 1e30  # hours: a law evaluated this late has forgotten its start


def sections_of(model: TreeModel) -> Node:
    """Parameters are written out as their values."""
    reader = _Laws(model)
    components: dict[Text, Node] = {}
    problems: list[Problem] = []
    for name, event in model.events.items():
        try:
            keys: dict[str, object] = {**reader.keys(name)}
        except InputError as error:
            problems += error.problems
            continue
        keys |= {"description": event.label} if event.label else {}
        keys |= {event.symbol: True} if event.symbol else {}
        components[Text(name, event.place)] = from_python(keys, event.place)
    if problems:
        raise InputError(*problems)
    for name, house in model.houses.items():
        keys = {"house": house.state, **({"description": house.label} if house.label else {})}
        components[Text(name, house.place)] = from_python(keys, house.place)
    gates = {
        Text(name, gate.place): from_python(_gate(gate), gate.place)
        for name, gate in model.gates.items()
    }
    return {Text("components"): components, Text("gates"): gates}


def _gate(gate: Gate) -> object:
    logic = gate.logic
    text = as_text(logic)
    if (
        gate.symbol
        and isinstance(logic, Formula)
        and logic.connective == "and"
        and logic.inputs[1:]
    ):
        text = f"{as_text(Formula('and', logic.inputs[:-1]))} when {as_text(logic.inputs[-1])}"
    return {"logic": text, "description": gate.label} if gate.label else text


class _Laws:
    def __init__(self, model: TreeModel) -> None:
        self._model = model
        self._evaluation = Evaluation(model, model.mission_time or DEFAULT_TIME)

    def _plain(self, expression: Expression) -> Expression:
        while isinstance(expression, Reference):
            expression = self._model.parameters[expression.parameter].value
        return expression

    def keys(self, name: str) -> dict[str, object]:
        evaluation, event = self._evaluation, self._model.events[name]
        [chance] = evaluation.chances([name]).values()
        law = self._plain(event.probability)
        if isinstance(law, Operation) and law.arguments:
            *arguments, last = law.arguments
            time = self._plain(last)
            running = isinstance(time, MissionTime) or (
                isinstance(time, Constant) and time.value >= LONG_RUN
            )
            if (
                running
                and law.name in _LAWS
                and not any(map(evaluation.depends_on_time, arguments))
            ):
                keys = _component(law.name, [evaluation.value(each).value for each in arguments])
                if keys:
                    return keys
        if evaluation.depends_on_time(law):
            message = f"a study cannot hold the way that '{name}' varies with time"
            remedy = "Use exponential, GLM, Weibull, or periodic-test with 4 or 5 arguments."
            raise InputError(Problem(message, remedy, event.place))
        return {"probability": chance.failed}


_LAWS = "exponential", "GLM", "Weibull", "periodic-test"


def _component(law: str, values: list[float]) -> dict[str, object]:
    match law, values:
        case "exponential", [rate]:
            return {"failure_rate": f"{rate!r} /h"}
        case "GLM", [start, rate, repair]:
            keys: dict[str, object] = {
                "failure_rate": f"{rate!r} /h",
                "repair_rate": f"{repair!r} /h",
            }
            return keys | ({"failed_at_start": start} if start else {})
        case "Weibull", [scale, shape, shift]:
            life = {"shape": shape, "scale": f"{scale!r} h"}
            return {"weibull": life | ({"shift": f"{shift!r} h"} if shift else {})}
        case "periodic-test", [rate, interval, first]:
            return _component(law, [rate, math.inf, interval, first])
        case "periodic-test", [rate, repair, interval, first] if repair:
            keys = {"failure_rate": f"{rate!r} /h", "tested_every": f"{interval!r} h"}
            keys |= {"first_test": f"{first!r} h"} if first not in (0, interval) else {}
            return keys | (
                {"mttr": "0 h"} if math.isinf(repair) else {"repair_rate": f"{repair!r} /h"}
            )
    return {}
