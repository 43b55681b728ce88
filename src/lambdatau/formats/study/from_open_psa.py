"""An Open-PSA model as sections of a study."""

import math
import re
from itertools import pairwise

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.yaml.nodes import Node, Text, from_python
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.expressions import (
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
)
from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.logic import Formula, as_text
from lambdatau.model.sequences import Walker

LONG_RUN = 1e30  # hours: a law evaluated this late has forgotten its start


def sections_of(model: TreeModel) -> Node:
    """Parameters are written out as their values, but for one for each random deviate."""
    trees, model = _event_trees(model)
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
        Text(name, gate.place): from_python(
            _gate(gate._with(logic=model.spelled_out(gate.logic))), gate.place
        )
        for name, gate in model.gates.items()
    }
    further = {"parameters": reader.draws, "event_trees": trees}
    return {Text("components"): components, Text("gates"): gates} | {
        Text(key): from_python(items) for key, items in further.items() if items
    }


def _event_trees(model: TreeModel) -> tuple[dict[str, object], TreeModel]:
    """And the model with the gates that their settings add."""
    context, trees = model.context, dict[str, object]()
    walker = Walker(model, {}, model.mission_time or DEFAULT_TIME)
    lost = {"phases": context.alignments, "substitutions": context.substitutions}
    refused = [
        key for key, given in (lost | {"consequences": context.consequences}).items() if given
    ]
    for name, initiator in context.initiators.items():
        refused += ["the values of initiating events"] * bool(initiator.item or initiator.after)
        sequences = {}
        for end in dict.fromkeys(path.sequence for path in walker.paths(name)):
            first, *others = walker.terms(walker.leading_to([(name, end)]))
            if others or first.events or first.weight != Operation("mul", ()):
                refused.append("collected expressions, or probabilities set along a path")
            sequences[end] = as_text(model.spelled_out(first.logic))
        trees |= {name: {"sequences": sequences}} if sequences else {}
    if refused:
        remedy, place = "Analyse the file with 'lambdatau tree'.", Place(next(iter(model.files)))
        raise InputError(*(Problem(f"a study cannot hold {w}", remedy, place) for w in refused))
    return trees, walker.overrides.model()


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
        self._evaluator = ExpressionEvaluator(model, model.mission_time or DEFAULT_TIME)
        self.draws: dict[str, str] = {}  # parameters
        self._names: dict[str, str] = {}

    def _value(self, expression: Expression, depth: int = 0) -> float | str:
        """Arithmetic, if it is uncertain."""
        if not self._evaluator.deviates(expression):
            return self._evaluator.value(expression).value
        part = self._plain(expression)
        assert isinstance(part, Operation)
        known = part.name in (*_SIGNS, "share", "exponential", "exp", "log", "sqrt", "min", "max")
        values = [self._value(each, depth + 1) for each in part.arguments if depth < 50]
        if isinstance(part, Deviate) and values:
            return self._draw(part, values)
        if not known or not values:
            message = f"a study cannot hold a random deviate within this <{part.name}>"
            raise InputError(Problem(message, "Use plain arithmetic, or its mean.", part.place))
        if part.name == "exponential":
            return f"(1 - exp(-{values[0]} * {values[1]}))"
        name = part.name * (part.name not in (*_SIGNS, "share"))
        return f"{name}({_SIGNS.get(part.name, ', ').join(f'({v})' for v in values)})"

    def _draw(self, deviate: Deviate, values: list[float | str]) -> str:
        if deviate.draw not in self._names:
            name = "uncertain_" + re.sub(r"\W+", "_", deviate.draw)
            while name in self.draws:
                name += "_"
            kind, means = deviate.name, [self._evaluator.value(a).value for a in deviate.arguments]
            if kind == "mixture":  # as bins of no width
                weights = [b - a for a, b in pairwise([means[0], *means[1::2]])]
                bins = sorted(
                    zip(means[2::2], values[2::2], weights, strict=True), key=lambda b: b[0]
                )
                kind, values = "histogram", [x for _, v, w in bins for x in (0, v, w, v)][1:]
            text = f"{kind}({', '.join(map(str, values))})"
            if kind == "lognormal" and len(values) == 2:
                spread = f"exp({values[1]} * 1.6448536269514722)"
                text = f"lognormal(exp({values[0]} + {values[1]}^2 / 2), {spread})"
            self._names[deviate.draw], self.draws[name] = name, text
        return self._names[deviate.draw]

    def _plain(self, expression: Expression) -> Expression:
        while isinstance(expression, Reference):
            expression = self._model.parameters[expression.parameter].value
        return expression

    def keys(self, name: str) -> dict[str, object]:
        evaluator, event = self._evaluator, self._model.events[name]
        [chance] = evaluator.chances([name]).values()
        law = self._plain(event.probability)
        if isinstance(law, Operation) and law.arguments:
            *arguments, last = law.arguments
            time = self._plain(last)
            running = isinstance(time, MissionTime) or (
                isinstance(time, Constant) and time.value >= LONG_RUN
            )
            if running and law.name in _LAWS and not any(map(evaluator.depends_on_time, arguments)):
                keys = _component(law.name, [self._value(each) for each in arguments])
                if keys:
                    return keys
        if evaluator.depends_on_time(law):
            message = f"a study cannot hold the way that '{name}' varies with time"
            remedy = (
                "For a common-cause group, use 'common_causes'. Else use "
                "exponential, GLM, Weibull, or periodic-test with 4 or 5 arguments."
            )
            raise InputError(Problem(message, remedy, event.place))
        return {"probability": self._value(law) if evaluator.deviates(law) else chance.failed}


_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "}
_LAWS = "exponential", "GLM", "Weibull", "periodic-test"


def _hours(value: float | str) -> str:
    return f"({value}) h" if isinstance(value, str) else f"{value} h"


def _component(law: str, values: list[float | str]) -> dict[str, object]:
    match law, values:
        case "exponential", [rate]:
            return {"failure_rate": f"{rate} /h"}
        case "GLM", [start, rate, repair]:
            keys: dict[str, object] = {
                "failure_rate": f"{rate} /h",
                "repair_rate": f"{repair} /h",
            }
            return keys | ({"failed_at_start": start} if start else {})
        case "Weibull", [scale, shape, shift]:
            life = {"shape": shape, "scale": _hours(scale)}
            return {"weibull": life | ({"shift": _hours(shift)} if shift else {})}
        case "periodic-test", [rate, interval, first]:
            return _component(law, [rate, math.inf, interval, first])
        case "periodic-test", [rate, repair, interval, first] if repair:
            keys = {"failure_rate": f"{rate} /h", "tested_every": _hours(interval)}
            keys |= {"first_test": _hours(first)} if first not in (0, interval) else {}
            return keys | (
                {"mttr": "0 h"} if repair == math.inf else {"repair_rate": f"{repair} /h"}
            )
    return {}
