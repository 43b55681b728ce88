"""Arithmetic on state variables, for many states at once.

Every value is a float, truth values being 0 and 1. NaN marks what is undefined, such as a subscript
out of range, and spreads; it is an error only in a state where the value is needed.
"""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import scipy  # which imports scipy.special only when that is used

from lambdatau.model.arrays import Floats, Integers

# A number, ("state", column), ("constant", name), or an operation followed by its terms.
Term: TypeAlias = float | tuple[Any, ...]
_Value: TypeAlias = Any


def _finite(value: _Value) -> _Value:
    return np.where(np.isfinite(value), value, math.nan)


def _comparison(test: Callable[[_Value, _Value], _Value]) -> Callable[[_Value, _Value], _Value]:
    return lambda a, b: test(a, b) + 0 * a + 0 * b


def _pick(index: _Value, *options: _Value) -> _Value:
    return np.select([index == i for i in range(len(options))], options, math.nan)


OPERATIONS: dict[str, Callable[..., _Value]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: _finite(np.divide(a, b)),
    "**": lambda a, b: _finite(np.power(a, b)) + 0 * a + 0 * b,
    "DIV": lambda a, b: _finite(np.trunc(np.divide(a, b))),
    "MOD": np.fmod,
    "CYC": lambda a, b: 1 + np.fmod(a - 1, b),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "=": _comparison(np.equal),
    "<>": _comparison(np.not_equal),
    "SUM": lambda *terms: reduce(np.add, terms),
    "MIN": lambda *terms: reduce(np.minimum, terms),
    "MAX": lambda *terms: reduce(np.maximum, terms),
    "PICK": _pick,
    "ABS": np.abs,
    "GAM": lambda x: _finite(scipy.special.gamma(x)),
    "FACT": lambda n: _finite(np.round(scipy.special.gamma(n + 1))),
    "COMB": lambda n, k: _finite(np.round(scipy.special.binom(n, k))),
    "PERM": lambda n, k: _finite(np.round(scipy.special.poch(n - k + 1, k))),
    "LN": lambda x: _finite(np.log(x)),
    "EXP": lambda x: _finite(np.exp(x)),
    **{
        name.upper(): getattr(np, name)
        for name in ("sqrt", "sin", "cos", "tan", "arcsin", "arccos", "arctan")
    },
}


def applied(operation: str, *terms: Term) -> Term:
    """Worked out at once if no state or constant is involved."""
    if not all(isinstance(term, float) for term in terms):
        return operation, *terms
    with np.errstate(all="ignore"):
        return float(OPERATIONS[operation](*terms))


class Batch:
    """Some states: a row for each variable. A term that recurs is worked out once."""

    def __init__(self, states: Integers, constants: Mapping[str, float]) -> None:
        self.states, self._constants = states, constants
        self._known: dict[Term, _Value] = {}

    def __call__(self, term: Term) -> Floats:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._value(term), self.states.shape[1:])

    def _value(self, term: Term) -> _Value:
        if isinstance(term, float):
            return term
        if term[0] == "constant":
            return self._constants[term[1]]
        if (value := self._known.get(term)) is None:
            if term[0] == "state":
                value = self.states[term[1]].astype(float)
            else:
                value = OPERATIONS[term[0]](*map(self._value, term[1:]))
            self._known[term] = value
        return value
