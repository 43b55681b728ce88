"""The values of expressions in all the samples of a model's random deviates at once.

The columns are the kernel's, since importing NumPy takes longer than ten thousand samples do.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce

from lambdatau import _kernel, optimisations
from lambdatau._kernel import Column
from lambdatau.errors import InputError, Problem, place_of
from lambdatau.model import deviates
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.expressions import (
    LAWS,
    OPERATORS,
    Deviate,
    Expression,
    Operation,
    Reference,
    parameters_in,
)
from lambdatau.solvers.latin_hypercube import Hypercube

# What is common enough to be done a column at a time.
_FOLDS = {
    "add": Column.__add__,
    "sub": Column.__sub__,
    "mul": Column.__mul__,
    "div": Column.__truediv__,
}


class Sampling:
    def __init__(
        self,
        evaluator: ExpressionEvaluator,
        cube: Hypercube,
        check: Callable[[], None],
    ) -> None:
        self._model, self._evaluator, self.cube, self._check = (
            evaluator.model,
            evaluator,
            cube,
            check,
        )
        self._parameters: dict[str, Column] = {}
        self._known: dict[Operation, Column] = {}
        self._clipped: dict[str, Problem] = {}

    @property
    def warnings(self) -> list[Problem]:
        return list(self._clipped.values())

    def value(self, expression: Expression) -> Column:
        if not (draws := self._evaluator.deviates(expression)):
            return Column(self._evaluator.value(expression).value)
        defined, known = self._model.parameters, self._parameters
        for name in inputs_first(
            parameters_in(expression),
            lambda name: () if name in known else parameters_in(defined[name].value),
        ):
            known[name] = known.get(name) or self._value(defined[name].value)
        values = self._value(expression)
        if not math.isfinite(values.total()):
            message = f"some samples of {', '.join(draws)} give no value"
            raise InputError(Problem(message, "Narrow it.", place_of(expression)))
        return values

    def _value(self, expression: Expression) -> Column:
        if isinstance(expression, Reference):
            return self._parameters[expression.parameter]
        if not isinstance(expression, Operation) or not expression.arguments:
            return Column(self._evaluator.value(expression).value)
        if expression not in self._known:
            self._known[expression] = self._applied(
                expression, [*map(self._value, expression.arguments)]
            )
        return self._known[expression]

    def _applied(self, operation: Operation, arguments: list[Column]) -> Column:
        self._check()
        name = operation.name
        if isinstance(operation, Deviate):
            shares, values = self.cube.shares(operation.draw), [each.values for each in arguments]
            if any(each[1:] for each in values):
                return self._each(
                    lambda share, *own: deviates.quantile(name, own, share), shares, *arguments
                )
            normals = self.cube.normals(operation.draw)
            return deviates.quantiles(name, [each[0] for each in values], shares, normals)
        if name in _FOLDS:
            return reduce(_FOLDS[name], arguments)
        if name not in LAWS:
            return self._each(_chosen if name == "ite" else OPERATORS[name].function, *arguments)
        law = LAWS[name][len(arguments)]
        for i, (what, _, allowed, allows) in enumerate(law.arguments):
            ends = 0 if allows(0) else 1e-300, math.inf if allows(2) else 1
            arguments[i] = self.clipped(
                arguments[i], *ends, f"a {what} is not {allowed}", operation
            )
        if name == "exponential":
            return Column(0) - (Column(0) - arguments[0] * arguments[1]).expm1()
        return (
            arguments[0]
            if name == "share"
            else self._each(lambda *v: law.function(*v).failed, *arguments)
        )

    def clipped(self, values: Column, low: float, high: float, what: str, at: Expression) -> Column:
        if not (count := values.outside(low, high)):
            return values
        message = f"in {count:,} samples, {what}"
        remedy = "The nearest value allowed is taken, which shifts the mean."
        self._clipped.setdefault(what, Problem(message, remedy, place_of(at)))
        return values.at_least(Column(low)).at_most(Column(high))

    def probabilities(
        self, diagram: _kernel.Diagram, events: Sequence[str], expressions: Sequence[Expression]
    ) -> Column:
        failed = [
            self.clipped(self.value(each), 0, 1, f"the probability of '{name}' is not 0 to 1", each)
            for name, each in zip(events, expressions, strict=True)
        ]
        return diagram.samples(failed, self.cube.samples, optimisations.threads())

    def _each(self, function: Callable[..., float], *columns: Column) -> Column:
        """NaN where it is undefined, which matters only if that value is used."""
        lists, results = [column.values for column in columns], []
        size = max(map(len, lists))
        for values in zip(*(each * (size // len(each)) for each in lists), strict=True):
            self._check()
            try:
                results.append(float(function(*values)))
            except (ArithmeticError, ValueError):
                results.append(math.nan)
        return Column(results)


def _chosen(*cases: float) -> float:
    pairs = zip(cases[:-1:2], cases[1::2], strict=True)
    return next((value for holds, value in pairs if holds), cases[-1])
