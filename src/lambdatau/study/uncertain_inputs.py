"""Finds the uncertain inputs of a study, draws their values, and puts those into the study."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from lambdatau._kernel import Column
from lambdatau.errors import InputError, place_of
from lambdatau.formats.yaml.arithmetic import Arithmetic, distributions_in, parse
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Node, Parsed
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.arrays import Floats
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.expressions import Deviate, Expression, Operation
from lambdatau.model.fault_tree import Parameter, TreeModel
from lambdatau.solvers.fault_tree.sampling import Sampling
from lambdatau.solvers.latin_hypercube import Hypercube
from lambdatau.study.inputs import PROSE
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import load_study
from lambdatau.study.loading.parameters import parameter_nodes
from lambdatau.study.loading.rates import FITTED, fit_name
from lambdatau.study.numbers import ComponentNumbers, Field

_NOT_SAMPLED = "alternatives", "sweeps", "requirements"
_Steps: TypeAlias = tuple[str | int, ...]


class UncertainValue(NamedTuple):
    """A value that is written with distributions, which are its `deviates`."""

    steps: _Steps  # the way to it in the raw study
    text: str
    arithmetic: Arithmetic
    deviates: Sequence[Deviate]


def _texts(node: Node, steps: _Steps) -> Iterator[tuple[_Steps, str]]:
    if isinstance(node, dict | list):
        for key, each in node.items() if isinstance(node, dict) else enumerate(node):
            if key not in PROSE or not isinstance(each, str):
                yield from _texts(each, (*steps, key))
    elif node and "(" in node and distributions_in(node):
        yield steps, node


def _with_named_draws(steps: _Steps, text: str, arithmetic: Arithmetic) -> UncertainValue:
    """Each draw is named for the value's path, and so keeps its random numbers as others are
    added.
    """
    words = [str(step + 1 if isinstance(step, int) else step) for step in steps if step != "value"]
    path, deviates = ".".join(words).removeprefix("parameters."), list[Deviate]()

    def named(part: Expression) -> Expression:
        if isinstance(part, Operation):
            part = part._with(arguments=tuple(map(named, part.arguments)))
        if isinstance(part, Deviate):
            part = part._with(draw=f"{path} ({len(deviates) + 1})" if deviates else path)
            deviates.append(part)
        return part

    return UncertainValue(
        steps, text, arithmetic._replace(expression=named(arithmetic.expression)), deviates
    )


class UncertainInputs:
    """The written distributions, and the types and fits whose figures are only estimates."""

    def __init__(self, study: LoadedStudy) -> None:
        self._study, self.values = study, list[UncertainValue]()
        scope = Scope({name: spec.value for name, spec in study.parameters.items()})
        for steps, text in _texts(
            {k: v for k, v in study.raw_study.items() if k not in _NOT_SAMPLED}, ()
        ):
            with suppress(FieldError):  # a name or a title can look like a distribution
                self.values.append(_with_named_draws(steps, text, parse(text, scope.parameter)))
        self.estimates: dict[str, list[str]] = {}  # the names of each one's draws
        for spec in study.system_model.specs.values():
            fits = [fit_name(spec, key) for key in FITTED if getattr(spec, key)]
            self.estimates |= {name: [name] for name in fits}
            if (kind := spec.from_records) and len(fits) < 2:
                self.estimates[str(kind)] = [f"failure rate of {kind}", f"repair time of {kind}"]

    def __bool__(self) -> bool:
        return bool(self.values or self.estimates)

    def sampling(self, cube: Hypercube, check: Callable[[], None]) -> Sampling:
        """The sampler of expressions over the study's parameters."""
        study = self._study
        own = {
            each.steps[1]: each.arithmetic for each in self.values if each.steps[0] == "parameters"
        }
        parameters = {}
        for name, node in parameter_nodes(study.raw_study).items():
            text = node["value"] if isinstance(node, dict) else node
            parameters[name] = Parameter((own.get(name) or parse(text, study.parameter)).expression)
        model = TreeModel("", {}, {}, parameters=parameters)
        return Sampling(ExpressionEvaluator(model, study.settings.mission_time or 0), cube, check)

    def draw(self, sampling: Sampling) -> dict[str, Column]:
        """By the name of each draw: its values, or for an estimate its quantiles."""
        drawn = {
            each.draw: sampling.value(each) for value in self.values for each in value.deviates
        }
        return drawn | {
            name: sampling.cube.shares(name) for names in self.estimates.values() for name in names
        }

    def numbers(self, own: ComponentNumbers, sampling: Sampling) -> dict[Field, Floats] | None:
        """The samples of every number that they reach, if that is all that they reach."""
        written = {
            each.steps[:2] if each.steps[0] == "parameters" else each.steps: each
            for each in self.values
        }
        parameters = [str(steps[1]) for steps in written if steps[0] == "parameters"]
        direct = {
            steps[1:]: each.arithmetic
            for steps, each in written.items()
            if steps[0] == "components"
        }
        reached = own.reached_from(parameters)
        if (
            self.estimates
            or reached is None
            or len(parameters) + len(direct.keys() & own.texts) < len(written)
        ):
            return None
        fields = direct.keys() | reached
        expressions = {
            field: (direct.get(field) or parse(text, self._study.parameter)).expression
            for field, text in own.texts.items()
            if field in fields
        }
        try:
            columns = {field: sampling.value(each).values for field, each in expressions.items()}
        except InputError:
            return None  # the loader says which sample has no value
        return {
            field: np.broadcast_to(each, sampling.cube.samples) for field, each in columns.items()
        }

    def sampled(self, drawn: Mapping[str, float]) -> LoadedStudy:
        """The study in one sample."""
        study = self._study
        raw_study, fresh = dict(study.raw_study), set[_Steps]()
        for steps, text, arithmetic, _ in self.values:
            node = raw_study
            for depth, step in enumerate(steps[:-1], 1):
                if steps[:depth] not in fresh:
                    fresh.add(steps[:depth])
                    node[step] = node[step].copy()
                node = node[step]
            node[steps[-1]] = Parsed.of(text, place_of(text), arithmetic, drawn)
        shares = {key: [drawn[name] for name in names] for key, names in self.estimates.items()}
        try:
            return load_study(raw_study, study.origin, (), study, shares)
        except InputError as error:
            problems = (
                each._replace(message=f"in a sample, {each.message}") for each in error.problems
            )
            raise InputError(*problems) from None
