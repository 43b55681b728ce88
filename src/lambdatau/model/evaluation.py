"""The probabilities of a model's basic events at a time."""

import math
from collections.abc import Iterable, Iterator

from lambdatau.errors import InputError, Problem
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.deviates import RULES, mean
from lambdatau.model.expressions import (
    LAWS,
    OPERATORS,
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
    StateTest,
    constant,
    parameters_in,
    parts_of,
)
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.laws import Chance

DEFAULT_TIME = 8760.0


class ExpressionEvaluator:
    """Every value carries its complement, so 1 - exp(-x) written out loses no digits."""

    def __init__(self, model: TreeModel, time: float) -> None:
        self.model = model
        self.time = time
        self.used_time = False
        # A parameter's error counts only if it is used: a branch not taken may guard it.
        self._parameters: dict[str, Constant | InputError] = {}

    def chances(self, events: Iterable[str]) -> dict[str, Chance]:
        chances = {}
        problems: list[Problem] = []
        for name in events:
            try:
                chances[name] = self.chance(name)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*problems)
        return chances

    def timeless_problems(self) -> list[Problem]:
        """What is wrong with the events whatever the time."""
        problems: list[Problem] = []
        for name, event in self.model.events.items():
            try:
                self.chance(name)
            except InputError as error:
                problems += [] if self.depends_on_time(event.probability) else error.problems
        return problems

    def parts(self, own: Expression) -> Iterator[Expression]:
        """Its own, and those of the parameters that it uses at any remove."""
        defined = self.model.parameters
        used = inputs_first(parameters_in(own), lambda name: parameters_in(defined[name].value))
        return (
            part for e in (own, *(defined[name].value for name in used)) for part in parts_of(e)
        )

    def depends_on_time(self, own: Expression) -> bool:
        return any(isinstance(part, MissionTime) for part in self.parts(own))

    def deviates(self, own: Expression) -> list[str]:
        """The draws that it depends on."""
        return sorted({part.draw for part in self.parts(own) if isinstance(part, Deviate)})

    def chance(self, name: str, probability: Expression | None = None) -> Chance:
        event = self.model.events[name]
        event = event if probability is None else event._with(probability=probability)
        result = self.value(event.probability)
        if isinstance(event.probability, Operation) and -1e-15 < result.value < 0:
            result = constant(0)  # rounding, as in 1 - 0.9 - 0.1
        if not (result.value >= 0 and result.complement >= 0):
            remedy = "Give a value from 0 to 1"
            if 1 < result.value <= 100 and isinstance(event.probability, Constant):
                remedy += f"; {result.value:.15g} % is {result.value / 100:.15g}"
            message = f"basic event '{name}' has probability {result.value!r}"
            raise InputError(Problem(message, f"{remedy}.", event.place))
        return Chance(min(result.complement, 1.0) + 0.0, min(result.value, 1.0) + 0.0)

    def value(self, expression: Expression) -> Constant:
        if isinstance(expression, Constant):
            return expression
        if isinstance(expression, MissionTime):
            self.used_time = True
            return constant(self.time)
        if isinstance(expression, StateTest):
            return constant(0)  # outside an event tree
        if isinstance(expression, Reference):
            return self._parameter(expression.parameter)
        if isinstance(expression, Deviate) and expression.draw in self.model.drawn:
            return constant(self.model.drawn[expression.draw])
        if expression.name == "ite":
            *cases, default = expression.arguments
            for condition, value in zip(cases[::2], cases[1::2], strict=True):
                if self.value(condition).value:
                    return self.value(value)
            return self.value(default)
        arguments = [self.value(argument) for argument in expression.arguments]
        try:
            if isinstance(expression, Deviate):
                return constant(mean(expression.name, [each.value for each in arguments]))
            result = (_law if expression.name in LAWS else _arithmetic)(expression, arguments)
        except (ArithmeticError, ValueError) as error:
            raise _undefined(expression, arguments, error) from error
        # A requirement may do arithmetic on a measure that is infinite.
        if not math.isfinite(result.value) and all(math.isfinite(each.value) for each in arguments):
            raise _undefined(expression, arguments, OverflowError())
        return result

    def _parameter(self, name: str) -> Constant:
        defined, known = self.model.parameters, self._parameters
        if name not in known:
            for needed in inputs_first(
                [name], lambda p: [n for n in parameters_in(defined[p].value) if n not in known]
            ):
                try:
                    known[needed] = self.value(defined[needed].value)
                except InputError as error:
                    known[needed] = error
        result = known[name]
        if isinstance(result, InputError):
            raise InputError(*result.problems)
        return result


def _arithmetic(operation: Operation, arguments: list[Constant]) -> Constant:
    values = [argument.value for argument in arguments]
    result = float(OPERATORS[operation.name].function(*values))
    if (
        result == 0
        and operation.name in ("exp", "pow", "mul", "div")
        and all(0 < abs(x) < math.inf for x in values)
    ):
        return constant(math.ulp(0))  # too small to hold, which is not the same as impossible
    match operation.name, arguments:
        case "exp", [power]:
            return Constant(result, -math.expm1(power.value))
        case "sub", [Constant(1, 0), other]:
            return Constant(other.complement, other.value)
        case "add" | "sub", [first, *rest]:  # so that exp(x) - 1 keeps the digits of a tiny x
            sign = 1 if operation.name == "add" else -1
            terms = [*_unrounded(first), *(sign * x for each in rest for x in _unrounded(each))]
            return Constant(math.fsum(terms), -math.fsum([-1, *terms]))
        case "pow", [base, power] if 0 <= base.complement < 0.5:
            logarithm = power.value * math.log1p(-base.complement)
            return Constant(math.exp(logarithm), -math.expm1(logarithm))
        case "log", [near_one] if abs(near_one.complement) < 0.5:
            return constant(math.log1p(-near_one.complement))
        case "mul", _ if all(0 <= argument.complement < 0.5 for argument in arguments):
            logarithm = math.fsum(math.log1p(-argument.complement) for argument in arguments)
            return Constant(result, -math.expm1(logarithm))
    return constant(result)


def _unrounded(number: Constant) -> tuple[float, ...]:
    """Terms that add up to it."""
    return (1.0, -number.complement) if abs(number.complement) < 0.5 else (number.value,)


def _law(operation: Operation, arguments: list[Constant]) -> Constant:
    law = LAWS[operation.name][len(arguments)]
    owner = "a common-cause group" if operation.name == "share" else f"<{operation.name}>"
    problems = [
        Problem(
            f"the {wanted.name} of {owner} is {given.value:g}",
            f"It must be {wanted.range}.",
            operation.place,
        )
        for wanted, given in zip(law.arguments, arguments, strict=True)
        if not wanted.allows(given.value)
    ]
    if problems:
        raise InputError(*problems)
    working, failed = law.function(*(argument.value for argument in arguments))
    return Constant(failed, working)


def _undefined(operation: Operation, arguments: list[Constant], error: Exception) -> InputError:
    if isinstance(error, ZeroDivisionError):
        why = "divides by zero"
    elif isinstance(error, OverflowError):
        why = "is too large to hold"
    else:
        why = f"is not defined: {error}" if operation.name in (*LAWS, *RULES) else "is not defined"
    values = ", ".join(f"{argument.value:g}" for argument in arguments)
    message = f"<{operation.name.replace('mixture', 'histogram')}> of {values} {why}"
    return InputError(Problem(message, "Correct its arguments.", operation.place))
