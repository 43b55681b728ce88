"""Arithmetic on parameters and the mission time, and the operators and laws it may use."""

import math
import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import NamedTuple, TypeAlias

from lambdatau.errors import Place
from lambdatau.model import laws
from lambdatau.model.record import Record


class Constant(Record):
    value: float
    complement: float  # 1 - value, from the digits as written: 0.999999999999 leaves 1e-12


class Reference(Record):
    parameter: str


class MissionTime(Record):
    pass


class Operation(Record):
    """An operator or a law. `ite` takes condition and value in pairs, then the default."""

    name: str
    arguments: tuple["Expression", ...]
    place: Place | None = None


class Deviate(Operation):
    """An uncertain value. All that share its `draw` take the same sample."""

    draw: str = ""


class StateTest(Record):
    """Whether a functional event is in a state; without one, whether this initiator occurred."""

    name: str
    state: str = ""


Expression: TypeAlias = Constant | Reference | MissionTime | Operation | StateTest


def constant(value: float) -> Constant:
    return Constant(value, 1 - value)


def parts_of(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    for part in pending:
        yield part
        if isinstance(part, Operation):
            pending.extend(part.arguments)


def parameters_in(expression: Expression) -> list[str]:
    return [part.parameter for part in parts_of(expression) if isinstance(part, Reference)]


class Operator(NamedTuple):
    arguments: int | None  # None: one or more
    function: Callable[..., float]


_OF_ONE = "acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10"
_OF_ONE_MORE = "sin", "sinh", "tan", "tanh", "sqrt", "ceil", "floor"
OPERATORS: dict[str, Operator] = {
    **{name: Operator(1, getattr(math, name)) for name in _OF_ONE + _OF_ONE_MORE},
    "pi": Operator(0, lambda: math.pi),
    "neg": Operator(1, operator.neg),
    "abs": Operator(1, abs),
    "add": Operator(None, lambda *terms: math.fsum(terms)),
    "sub": Operator(None, lambda first, *rest: math.fsum((first, *(-x for x in rest)))),
    "mul": Operator(None, lambda *factors: math.prod(factors)),
    "div": Operator(None, lambda *terms: reduce(operator.truediv, terms)),
    "mod": Operator(2, math.fmod),
    "pow": Operator(2, math.pow),
    "min": Operator(None, lambda *terms: min(terms)),
    "max": Operator(None, lambda *terms: max(terms)),
    "mean": Operator(None, lambda *terms: math.fsum(terms) / len(terms)),
    "not": Operator(1, operator.not_),
    "and": Operator(None, lambda *terms: all(terms)),
    "or": Operator(None, lambda *terms: any(terms)),
    "eq": Operator(2, operator.eq),
    "df": Operator(2, operator.ne),
    "lt": Operator(2, operator.lt),
    "gt": Operator(2, operator.gt),
    "leq": Operator(2, operator.le),
    "geq": Operator(2, operator.ge),
}


class Argument(NamedTuple):
    """One argument of a law: what it is, what it measures, and the values it may take."""

    name: str
    dimension: str  # "rate", "time" or ""
    range: str
    allows: Callable[[float], bool]


def _not_negative(name: str, dimension: str) -> Argument:
    return Argument(name, dimension, "0 or more", lambda x: x >= 0)


def _positive(name: str, dimension: str) -> Argument:
    return Argument(name, dimension, "more than 0", lambda x: x > 0)


def _share(name: str) -> Argument:
    return Argument(name, "", "from 0 to 1", lambda x: 0 <= x <= 1)


class Law(NamedTuple):
    arguments: tuple[Argument, ...]
    function: Callable[..., laws.Chance]


def _instant_test(
    rate: float, repair_rate: float, interval: float, first_test: float, time: float
) -> laws.Chance:
    return laws.periodic_test(rate, rate, repair_rate, interval, first_test, 0, 0, 1, 1, 0, time)


_RATE = _not_negative("failure rate", "rate")
_REPAIR = _not_negative("repair rate", "rate")
_TIME = _not_negative("time", "time")
_SCHEDULE = _positive("test interval", "time"), _not_negative("time of the first test", "time")
_WEIBULL = _positive("scale", "time"), _positive("shape", ""), _not_negative("time shift", "time")
_FULL_TEST = (
    _RATE,
    _not_negative("failure rate under test", "rate"),
    _REPAIR,
    *_SCHEDULE,
    _share("chance that the test causes a failure"),
    _not_negative("test duration", "time"),
    Argument("availability under test", "", "0 or 1", lambda x: x in (0, 1)),
    _share("test coverage"),
    _share("chance of a bad restart"),
    _TIME,
)

# By name, then by number of arguments.
LAWS: dict[str, dict[int, Law]] = {
    "share": {1: Law((_share("factor or probability"),), lambda x: laws.Chance(1 - x, x))},
    "exponential": {2: Law((_RATE, _TIME), laws.exponential)},
    "GLM": {4: Law((_share("chance of failing on demand"), _RATE, _REPAIR, _TIME), laws.glm)},
    "Weibull": {4: Law((*_WEIBULL, _TIME), laws.weibull)},
    "periodic-test": {
        4: Law(
            (_RATE, *_SCHEDULE, _TIME), lambda rate, *rest: _instant_test(rate, math.inf, *rest)
        ),
        5: Law((_RATE, _REPAIR, *_SCHEDULE, _TIME), _instant_test),
        11: Law(_FULL_TEST, laws.periodic_test),
    },
}
