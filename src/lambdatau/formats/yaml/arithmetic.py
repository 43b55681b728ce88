"""Numbers with units, and arithmetic on them."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from lark import Lark, Token, Tree, UnexpectedInput

from lambdatau.errors import did_you_mean
from lambdatau.formats.yaml.field_errors import FieldError, place_in, unreadable
from lambdatau.model import deviates
from lambdatau.model.logic import DEEPEST_NESTING

NUMBER, TIME, RATE = 0, 1, -1  # powers of time


class Quantity(NamedTuple):
    value: float  # in hours to the power `dimension`
    dimension: int = NUMBER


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
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "ceil", "floor")},
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}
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
    found = (str(part.children[0]) for part in _tree(text).iter_subtrees() if part.data == "name")
    return [name.replace("`", "") for name in found if name not in UNITS]


def distributions_in(text: str) -> int:
    if not any(name in text for name in _DISTRIBUTIONS):
        return 0
    try:
        calls = [part for part in _tree(text).iter_subtrees() if part.data == "call"]
    except FieldError:
        return 0  # it is no arithmetic
    return sum(str(call.children[0]) in _DISTRIBUTIONS for call in calls)


def evaluate(text: str, lookup: Lookup, shares: Sequence[float] = ()) -> Quantity:
    """Each distribution stands for its mean, or else for its value at the next of `shares`."""
    try:
        result = _Evaluator(text, lookup, shares).value(_tree(text), 0)
    except FieldError:
        raise
    except (ArithmeticError, ValueError) as error:
        why = "divides by zero" if isinstance(error, ZeroDivisionError) else "is out of range"
        raise FieldError(f"'{text}' {why}", "Correct it.") from None
    return Quantity(result.value + 0.0, result.dimension)


class _Evaluator:
    def __init__(self, text: str, lookup: Lookup, shares: Sequence[float]) -> None:
        self._text, self._lookup, self._shares = text, lookup, iter(shares)
        self._exponents: dict[int, float] = {}  # of each call of exp, by its place in the tree

    def _field_error(self, token: Token, message: str, remedy: str) -> FieldError:
        return FieldError(message, remedy, place_in(self._text, token.start_pos or 0))

    def value(self, tree: _Tree, depth: int) -> Quantity:
        if depth > DEEPEST_NESTING:
            raise FieldError("this is nested too deep", "Name some parts as parameters.")
        tokens = [child for child in tree.children if isinstance(child, Token)]
        trees = [child for child in tree.children if isinstance(child, Tree)]
        if tree.data == "product":
            return self._product(trees, tokens, depth + 1)
        if tree.data == "power" and trees[0].data == "with_unit":  # 2 h^-1 is 2 per hour
            number, unit = trees[0].children
            assert isinstance(number, Tree) and isinstance(unit, Token)
            power = _power(self._unit(unit), self.value(trees[1], depth + 1))
            return _times(self.value(number, depth + 1), power)
        if tree.data == "power" and trees[1].data == "with_unit":  # 10^6 h is a million hours
            number, unit = trees[1].children
            assert isinstance(number, Tree) and isinstance(unit, Token)
            power = _power(self.value(trees[0], depth + 1), self.value(number, depth + 1))
            return _times(power, self._unit(unit))
        parts = [self.value(each, depth + 1) for each in trees]
        match tree.data:
            case "number":
                return _number(tokens[0])
            case "with_unit":
                return _times(parts[0], self._unit(tokens[0]))
            case "name":
                return self._name(tokens[0])
            case "power":
                return _power(*parts)
            case "call":
                if tokens[0] == "exp":
                    self._exponents[id(tree)] = parts[0].value
                return self._call(tokens[0], parts)
            case "signed" if tokens[0] != "+":
                return Quantity(-parts[0].value, parts[0].dimension)
            case "sum":
                terms = zip(["+", *tokens], parts, strict=True)
                total = math.fsum(
                    value if sign == "+" else -value
                    for (sign, part), branch in zip(terms, trees, strict=True)
                    for value in self._unrounded(branch, part.value)
                )
                return Quantity(total, self._alike(tokens[0], parts))
        return parts[0]

    def _unrounded(self, tree: _Tree, value: float) -> tuple[float, ...]:
        """Terms that add up to the value, so that 1 - exp(-x) keeps the digits of a tiny x."""
        exponent = self._exponents.get(id(tree), math.inf)
        return (1.0, math.expm1(exponent)) if abs(exponent) < 1 else (value,)

    def _product(self, trees: list[_Tree], operators: list[Token], depth: int) -> Quantity:
        result = self.value(trees[0], depth)
        for operator, tree in zip(operators, trees[1:], strict=True):
            divides = operator in ("/", "per")
            unit = UNITS.get(str(tree.children[0])) if divides and tree.data == "name" else None
            value, dimension = unit or self.value(tree, depth)
            if divides:
                result = Quantity(result.value / value, result.dimension - dimension)
            else:
                result = _times(result, Quantity(value, dimension))
        return result

    def _unit(self, token: Token) -> Quantity:
        if token not in UNITS:
            known = "The units are s, min, h, d, wk, mo, yr, FIT and %; to multiply, write *."
            raise self._field_error(
                token, f"'{token}' is not a unit", did_you_mean(token, UNITS, known)
            )
        return UNITS[token]

    def _name(self, token: Token) -> Quantity:
        try:
            return self._lookup(token.replace("`", ""))
        except FieldError as field_error:
            place = place_in(self._text, token.start_pos or 0)
            field_error.problems = [
                problem._replace(place=place) for problem in field_error.problems
            ]
            raise

    def _alike(self, token: Token, parts: list[Quantity]) -> int:
        kinds = list(dict.fromkeys(kind_of(part.dimension) for part in parts))
        if len(kinds) > 1:
            raise self._field_error(
                token, f"'{token}' joins {kinds[0]} and {kinds[1]}", "Give each its unit."
            )
        return parts[0].dimension

    def _uncertain(self, name: Token, parts: list[Quantity]) -> Quantity:
        kind, values = str(name), [part.value for part in parts]
        values += [0.95] * (kind == "lognormal" and len(parts) == 2)
        sized = range(len(parts))[_DISTRIBUTIONS[kind]]
        dimension = self._alike(name, [parts[i] for i in sized] or [Quantity(0)])
        try:
            value = deviates.mean(kind, values)
        except ValueError:
            value = math.nan
        if math.isnan(value) or any(p.dimension for i, p in enumerate(parts) if i not in sized):
            raise self._field_error(
                name, f"this {kind} is not defined", f"Give {deviates.RULES[kind]}."
            )
        if (share := next(self._shares, None)) is not None:
            value = deviates.quantile(kind, values, share)
        return Quantity(value, dimension)

    def _call(self, name: Token, parts: list[Quantity]) -> Quantity:
        if name in _DISTRIBUTIONS:
            return self._uncertain(name, parts)
        if name not in _FUNCTIONS:
            remedy = f"The functions are {', '.join([*_FUNCTIONS, *_DISTRIBUTIONS])}."
            raise self._field_error(name, f"there is no function '{name}'", remedy)
        dimension = self._alike(name, parts)
        if name not in ("min", "max") and (dimension or len(parts) > 1):
            raise self._field_error(
                name, f"'{name}' takes one plain number", "Divide the units out."
            )
        return Quantity(float(_FUNCTIONS[name](*(part.value for part in parts))), dimension)


def _number(token: str) -> Quantity:
    value = float(token.replace("−", "-"))
    if math.isinf(value) or (value < 1e-307 and token.lower().partition("e")[0].strip("0.")):
        raise OverflowError
    return Quantity(value)


def _times(a: Quantity, b: Quantity) -> Quantity:
    return Quantity(a.value * b.value, a.dimension + b.dimension)


def _power(base: Quantity, exponent: Quantity) -> Quantity:
    dimension = base.dimension * exponent.value
    if exponent.dimension or dimension % 1:
        raise FieldError(
            "this power has no meaning in units", "Bracket it before the unit: (10^3) h."
        )
    return Quantity(math.pow(base.value, exponent.value), int(dimension))
