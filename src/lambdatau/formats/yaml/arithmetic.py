"""Numbers with units, and arithmetic on them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from lark import Lark, Token, Tree, UnexpectedInput

from lambdatau.errors import InputError, did_you_mean, place_of
from lambdatau.formats.yaml.field_errors import FieldError, place_in, unreadable
from lambdatau.formats.yaml.nodes import Parsed
from lambdatau.model import deviates
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.expressions import (
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
    constant,
    parameters_in,
    parts_of,
)
from lambdatau.model.fault_tree import Parameter, TreeModel
from lambdatau.model.logic import DEEPEST_NESTING

NUMBER, TIME, RATE = 0, 1, -1  # powers of time


class Quantity(NamedTuple):
    value: float  # in hours to the power `dimension`
    dimension: int = NUMBER


class Arithmetic(NamedTuple):
    """An expression over a study's parameters, and the power of time of its value."""

    expression: Expression
    dimension: int = NUMBER


# The name under which an expression from another format asks for the mission time.
MISSION_TIME = "<mission time>"
FLIGHT_DURATION = "<flight duration>"  # and a time at risk for the length of a flight
NO_FLIGHT = "Give the study a flight, as in 'flight: {duration: 5 h, life: 60000 FH}'."
_HOURS = {
    "s sec second seconds": 1 / 3600,
    "min minute minutes": 1 / 60,
    "h hr hrs hour hours": 1,
    "d day days": 24,
    "wk week weeks": 168,
    "mo month months": 730,
    "yr year years": 8760,
}
UNITS = {name: Quantity(hours, TIME) for names, hours in _HOURS.items() for name in names.split()}
UNITS |= {"FIT": Quantity(1e-9, RATE), "fit": Quantity(1e-9, RATE), "%": Quantity(0.01)}
# Units that a study defines for itself, each with how. A parameter of the same name outranks one.
OWN_UNITS = {
    **dict.fromkeys(("FH", "flight", "flights"), NO_FLIGHT),
    **dict.fromkeys(("cycle", "cycles"), "Say how often one comes, as in 'usage: {cycles: 4 /d}'."),
    **dict.fromkeys(
        ("demand", "demands"),
        "Say how often one comes, as in 'usage: {demands: 2 /yr}'. For a chance of failing on "
        "each demand, write a plain number under 'per_demand'.",
    ),
}
FUNCTIONS = "exp", "log", "log10", "sqrt", "ceil", "floor", "min", "max"
# Which arguments of each distribution carry its unit.
_DISTRIBUTIONS = {
    "uniform": slice(2),
    "normal": slice(2),
    "lognormal": slice(1),
    "gamma": slice(1, 2),
    "beta": slice(0),
    "histogram": slice(0, None, 2),
}
_GRAMMAR = r"""
?sum: product (SIGN product)*
?product: signed (TIMES signed)*
?signed: SIGN signed | power
?power: atom ("^" signed)?
?atom: bare | bare NAME -> with_unit | NAME -> name | NAME "(" sum ("," sum)* ")" -> call
?bare: NUMBER -> number | "(" sum ")" -> bracket
SIGN: "+" | "-" | "−"
TIMES.2: "*" | "/" | "×" | /per\b/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?/
NAME: /(`[^`]+`|[^\W\d]\w*)(\.\w+)*|%/
%ignore /\s+/
"""
# Most values are a number and a unit, and are read without the parser.
_PLAIN = re.compile(r"([0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?)(?: +(/?)(\w+|%))?")
Lookup: TypeAlias = Callable[[str], Quantity]  # raises FieldError for a name it does not know
_Tree: TypeAlias = Tree[Token]


def kind_of(dimension: int) -> str:
    return {NUMBER: "a plain number", TIME: "a time", RATE: "a rate"}.get(
        dimension, f"in h^{dimension}"
    )


def unit_of(dimension: int) -> str:
    return {NUMBER: "", TIME: "h", RATE: "/h"}.get(dimension, f"h^{dimension}")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic")


@lru_cache(100_000)
def _parse(text: str) -> _Tree:
    return _parser().parse(text)


def _tree(text: str) -> _Tree:
    try:
        return _parse(str(text))
    except UnexpectedInput as error:
        remedy = (
            "Write values such as 0.003, 48 h or 2e-5 /h, with a decimal point and no separators."
        )
        raise unreadable(text, error, remedy) from None


def names_used(text: str) -> list[str]:
    if isinstance(text, Parsed):
        return parameters_in(text.meaning.expression)
    if _plain_quantity(text):
        return []
    parts = (part for part in _tree(text).iter_subtrees() if part.data in ("name", "with_unit"))
    found = (str(part.children[-1]) for part in parts)
    return [name.replace("`", "") for name in found if name not in UNITS]


def distributions_in(text: str) -> int:
    if isinstance(text, Parsed):
        parts = parts_of(text.meaning.expression) if isinstance(text.meaning, Arithmetic) else ()
        return sum(isinstance(part, Deviate) for part in parts)
    if not any(name in text for name in _DISTRIBUTIONS):
        return 0
    try:
        calls = [part for part in _tree(text).iter_subtrees() if part.data == "call"]
    except FieldError:
        return 0  # it is no arithmetic
    return sum(str(call.children[0]) in _DISTRIBUTIONS for call in calls)


def parse(text: str, lookup: Lookup) -> Arithmetic:
    """Checks the units. Raises FieldError."""
    if isinstance(text, Parsed):
        return text.meaning  # type: ignore[no-any-return]
    try:
        return _ExpressionBuilder(text, lookup).build(_tree(text), 0)
    except ArithmeticError as error:
        raise _undefined(text, error) from None


def evaluate(text: str, lookup: Lookup) -> Quantity:
    """Each distribution stands for its mean, unless the text comes with a sample's values."""
    if not isinstance(text, Parsed) and (plain := _plain_quantity(text)):
        return plain
    expression, dimension = parse(text, lookup)
    return Quantity(_value(text, expression, lookup) + 0.0, dimension)


def _plain_quantity(text: str) -> Quantity | None:
    found = _PLAIN.fullmatch(text)
    if not found or not 1e-300 < (number := float(found[1])) < 1e300:
        return None
    if not (unit := UNITS.get(found[3]) if found[3] else Quantity(1)):
        return None
    return (
        Quantity(number / unit.value, -unit.dimension)
        if found[2]
        else Quantity(number * unit.value, unit.dimension)
    )


def evaluator_of(
    expression: Expression, lookup: Lookup, drawn: Mapping[str, float]
) -> ExpressionEvaluator:
    """With the values that its parameters have."""
    values = {name: Parameter(constant(lookup(name).value)) for name in parameters_in(expression)}
    timed = any(isinstance(part, MissionTime) for part in parts_of(expression))
    model = TreeModel("", {}, {}, parameters=values, drawn=drawn)
    return ExpressionEvaluator(model, lookup(MISSION_TIME).value if timed else 0)


def _value(text: str, expression: Expression, lookup: Lookup) -> float:
    if isinstance(expression, Constant):
        return expression.value
    try:
        drawn = text.drawn if isinstance(text, Parsed) else {}
        return evaluator_of(expression, lookup, drawn).value(expression).value
    except InputError as error:
        raise _undefined(text, error.__cause__) from None


def _undefined(text: str, cause: BaseException | None) -> FieldError:
    why = "divides by zero" if isinstance(cause, ZeroDivisionError) else "is out of range"
    return FieldError(f"'{text}' {why}", "Correct it.")


class _ExpressionBuilder:
    def __init__(self, text: str, lookup: Lookup) -> None:
        self._text, self._lookup = text, lookup

    def _field_error(self, token: Token, message: str, remedy: str) -> FieldError:
        return FieldError(message, remedy, place_in(self._text, token.start_pos or 0))

    def build(self, tree: _Tree, depth: int) -> Arithmetic:
        if depth > DEEPEST_NESTING:
            raise FieldError("this is nested too deep", "Name some parts as parameters.")
        tokens = [child for child in tree.children if isinstance(child, Token)]
        trees = [child for child in tree.children if isinstance(child, Tree)]
        if tree.data == "product":
            return self._product(trees, tokens, depth + 1)
        if tree.data == "power" and trees[0].data == "with_unit":  # 2 h^-1 is 2 per hour
            number, unit = trees[0].children
            assert isinstance(number, Tree) and isinstance(unit, Token)
            power = self._power(self._unit(unit), self.build(trees[1], depth + 1))
            return _times(self.build(number, depth + 1), power)
        if tree.data == "power" and trees[1].data == "with_unit":  # 10^6 h is a million hours
            number, unit = trees[1].children
            assert isinstance(number, Tree) and isinstance(unit, Token)
            power = self._power(self.build(trees[0], depth + 1), self.build(number, depth + 1))
            return _times(power, self._unit(unit))
        parts = [self.build(each, depth + 1) for each in trees]
        match tree.data:
            case "number":
                return Arithmetic(constant(_number(tokens[0])))
            case "with_unit":
                return _times(parts[0], self._unit(tokens[0]))
            case "name":
                return self._name(tokens[0])
            case "power":
                return self._power(*parts)
            case "call":
                return self._call(tokens[0], parts)
            case "signed" if tokens[0] != "+":
                return Arithmetic(_operation("neg", parts), parts[0].dimension)
            case "sum":
                signed = [*zip(["+", *tokens], parts, strict=True)]
                added = Arithmetic(_operation("add", [x for sign, x in signed if sign == "+"]))
                total = _operation("sub", [added, *(x for sign, x in signed if sign != "+")])
                return Arithmetic(total, self._alike(tokens[0], parts))
        return parts[0]

    def _product(self, trees: list[_Tree], operators: list[Token], depth: int) -> Arithmetic:
        above, below = [self.build(trees[0], depth)], list[Arithmetic]()
        for operator, tree in zip(operators, trees[1:], strict=True):
            first = tree.children[0]
            if operator not in ("/", "per"):
                above.append(self.build(tree, depth))
            elif tree.data == "name" and isinstance(first, Token) and first in UNITS:
                below.append(self._unit(first))
            else:
                below.append(self.build(tree, depth))
        dimension = sum(each.dimension for each in above) - sum(each.dimension for each in below)
        return Arithmetic(_operation("div", [_times(*above), *below]), dimension)

    def _power(self, base: Arithmetic, exponent: Arithmetic) -> Arithmetic:
        dimension = base.dimension * _value(self._text, exponent.expression, self._lookup)
        if exponent.dimension or dimension % 1:
            raise FieldError(
                "this power has no meaning in units", "Bracket it before the unit: (10^3) h."
            )
        return Arithmetic(_operation("pow", [base, exponent]), int(dimension))

    def _unit(self, token: Token) -> Arithmetic:
        if token in OWN_UNITS:
            return self._name(token)
        if token not in UNITS:
            known = "The units are s, min, h, d, wk, mo, yr, FIT and %; to multiply, write *."
            raise self._field_error(
                token, f"'{token}' is not a unit", did_you_mean(token, [*UNITS, *OWN_UNITS], known)
            )
        return Arithmetic(constant(UNITS[token].value), UNITS[token].dimension)

    def _name(self, token: Token) -> Arithmetic:
        name = token.replace("`", "")
        try:
            return Arithmetic(Reference(name), self._lookup(name).dimension)
        except FieldError as field_error:
            place = place_in(self._text, token.start_pos or 0)
            field_error.problems = [each._replace(place=place) for each in field_error.problems]
            raise

    def _alike(self, token: Token, parts: list[Arithmetic]) -> int:
        kinds = list(dict.fromkeys(kind_of(part.dimension) for part in parts))
        if len(kinds) > 1:
            raise self._field_error(
                token, f"'{token}' joins {kinds[0]} and {kinds[1]}", "Give each its unit."
            )
        return parts[0].dimension

    def _uncertain(self, name: Token, parts: list[Arithmetic]) -> Arithmetic:
        kind, arguments = str(name), [part.expression for part in parts]
        if kind == "lognormal" and len(parts) == 2:
            arguments.append(constant(0.95))
        sized = range(len(parts))[_DISTRIBUTIONS[kind]]
        dimension = self._alike(name, [parts[i] for i in sized]) if sized else NUMBER
        values = [_value(self._text, each, self._lookup) for each in arguments]
        try:
            mean = deviates.mean(kind, values)
        except ValueError:
            mean = math.nan
        if math.isnan(mean) or any(p.dimension for i, p in enumerate(parts) if i not in sized):
            raise self._field_error(
                name, f"this {kind} is not defined", f"Give {deviates.RULES[kind]}."
            )
        return Arithmetic(Deviate(kind, tuple(arguments), place_of(self._text)), dimension)

    def _call(self, name: Token, parts: list[Arithmetic]) -> Arithmetic:
        if name in _DISTRIBUTIONS:
            return self._uncertain(name, parts)
        if name not in FUNCTIONS:
            remedy = f"The functions are {', '.join([*FUNCTIONS, *_DISTRIBUTIONS])}."
            raise self._field_error(name, f"there is no function '{name}'", remedy)
        dimension = self._alike(name, parts)
        if name not in ("min", "max") and (dimension or len(parts) > 1):
            raise self._field_error(
                name, f"'{name}' takes one plain number", "Divide the units out."
            )
        return Arithmetic(_operation(str(name), parts), dimension)


def _operation(name: str, parts: Sequence[Arithmetic]) -> Expression:
    if len(parts) == 1 and name in ("add", "sub", "mul", "div"):
        return parts[0].expression
    return Operation(name, tuple(part.expression for part in parts), None)


def _times(*factors: Arithmetic) -> Arithmetic:
    return Arithmetic(_operation("mul", factors), sum(each.dimension for each in factors))


def _number(token: str) -> float:
    value = float(token.replace("−", "-"))
    if math.isinf(value) or (value < 1e-307 and token.lower().partition("e")[0].strip("0.")):
        raise OverflowError
    return value
