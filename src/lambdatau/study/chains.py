"""Builds a study's chains, and offers their modes and variables to its logic."""

import math
import operator
import re
from collections.abc import Callable
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lambdatau.errors import Assumption, InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.assist.models import Model, NamedStates
from lambdatau.formats.files import beside
from lambdatau.formats.study.chains import GROUP, ChainSpec
from lambdatau.formats.text import read_program
from lambdatau.formats.yaml.arithmetic import UNITS, Lookup, Quantity, evaluate, names_used
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.arrays import Flags
from lambdatau.model.logic import Logic, all_of, any_of
from lambdatau.solvers.markov.chain import CUT, mixture
from lambdatau.solvers.markov.explore import MOST_STATES
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS, Mode, Process

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel

_SIGNS: dict[str, Callable[[float, float], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "!=": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_MOST_CASES, _MOST_KEPT = 20_000, 64


class BuiltChain(NamedTuple):
    process: Process
    modes: dict[str, Flags]
    parts: list[NamedStates]  # one for each value averaged over
    warnings: list[Problem]


class Chains:
    def __init__(self, study: "StudyModel", specs: dict[str, ChainSpec]) -> None:
        self._study, self.built, self.modes = study, dict[str, BuiltChain](), dict[str, Mode]()
        kept = study.origin.chains
        for name, spec in specs.items():
            key = name, repr((spec, spec.average_over and study.scope.parameters))
            try:
                kept[key] = self.built[name] = built = kept.pop(key, None) or _built(
                    name, spec, study.scope.parameter
                )
            except FieldError as field_error:
                study.errors += [
                    each._replace(place=place_of(name)) for each in field_error.problems
                ]
            except InputError as error:
                study.errors += error.problems
            else:
                study.warnings += built.warnings
                self.modes |= {
                    f"{name}.{mode}": Mode(built.process, each)
                    for mode, each in built.modes.items()
                }
        for key in list(kept)[:-_MOST_KEPT]:
            del kept[key]
        study.scope.events.update(self.modes)
        study.scope.unbuilt = set(study.section("chains")) - set(self.built)
        study.scope.comparison = self.comparison

    def comparison(self, text: str) -> Logic:
        """Such as gps.working + geo.pri > 3: an OR over the values that make it true."""
        left, sign, right = re.split(f"({'|'.join(_SIGNS)})", text, maxsplit=1)
        scope = self._study.scope
        scope.varies = True
        names = [
            n
            for n in dict.fromkeys([*names_used(left), *names_used(right)])
            if n not in scope.parameters
        ]
        variables = [self._variable(name) for name in names]
        choices = [np.unique(values).tolist() for _, values in variables]
        if not names or math.prod(map(len, choices)) > _MOST_CASES:
            raise FieldError(
                f"'{text}' has no variable of a chain, or over {_MOST_CASES:,} cases",
                "Use modes instead.",
            )

        def holds(*values: float) -> bool:
            known = dict(zip(names, map(Quantity, values), strict=True))
            a, b = (
                evaluate(side, lambda n: known.get(n) or scope.parameter(n)).value
                for side in (left, right)
            )
            return _SIGNS[sign](a, b)

        def event(i: int, allowed: list[float]) -> str:
            name = f"{names[i]} in {','.join(f'{each:g}' for each in allowed)}"
            self.modes.setdefault(name, Mode(variables[i][0], np.isin(variables[i][1], allowed)))
            return name

        terms = []
        for values in product(*choices[:-1]):
            if allowed := [last for last in choices[-1] if holds(*values, last)]:
                terms.append(
                    all_of(
                        *(event(i, [v]) for i, v in enumerate(values)), event(len(values), allowed)
                    )
                )
        return any_of(*terms) if terms else False

    def _variable(self, name: str) -> tuple[Process, np.ndarray]:
        chain, _, variable = name.rpartition(".")
        if chain in self._study.scope.unbuilt:
            raise FieldError
        if chain not in self.built:
            raise FieldError(
                f"'{name}' is no variable of a chain",
                did_you_mean(chain, self.built, "Write chain.variable."),
            )
        try:
            values = [part.values(variable, Place("")) for part in self.built[chain].parts]
        except InputError as error:
            raise FieldError(
                f"in the chain '{chain}', {error.problems[0].message}", error.problems[0].remedy
            ) from None
        return self.built[chain].process, np.concatenate(values)


def _built(name: str, spec: ChainSpec, parameter: Lookup) -> BuiltChain:
    hours, warnings, weights = UNITS[spec.time_unit].value, list[Problem](), [1.0]
    parts: list[NamedStates]
    if spec.rates:
        parts = [spec.inline()]
    elif spec.group:
        parts = [Model(GROUP, name, spec.group.values(), MOST_STATES, lambda: None)]
    else:
        path = beside(spec.file or "")
        text, parts, weights = read_program(path, warnings), [], []
        given = {
            key.upper(): value / hours**dimension for key, (value, dimension) in spec.set.items()
        }
        for case in product(*(each.items() for each in spec.average_over.values())):
            cases = (evaluate(text, parameter) for text, _ in case)
            own = given | {
                key.upper(): value / hours**dimension
                for key, (value, dimension) in zip(spec.average_over, cases, strict=True)
            }
            parts.append(model := Model(text, path, own, MOST_STATES, lambda: None))
            weights.append(math.prod(chance for _, chance in case))
            warnings += model.warnings
            if (sweep := model.settings.sweep) and sweep.name not in ("TIME", *own):
                raise FieldError(f"the file sweeps {sweep.name}", "Give it one value under 'set'.")
        if any(each.chain.names != parts[0].chain.names for each in parts):
            raise FieldError(
                "'average_over' changes the state variables",
                "Size the arrays for the greatest value.",
            )
    chain = parts[0].chain if len(parts) == 1 else mixture([each.chain for each in parts], weights)
    left, modes = chain.kinds < CUT, {}
    for mode, condition in spec.conditions().items():
        place = place_of(condition) or Place(name)
        matches = (
            left
            if condition.lower() == "otherwise"
            else np.concatenate([p.where(condition, place) for p in parts])
        )
        modes[str(mode)], left = matches & left, left & ~matches
        if not modes[mode].any():
            warnings.append(
                Problem(
                    f"no state of '{name}' is in the mode '{mode}'", "The first match wins.", place
                )
            )
    if left.any():
        message = f"the state {chain.describe(int(left.argmax()))} of '{name}' is in no mode"
        warnings.append(Problem(message, "End the modes with 'otherwise'.", place_of(name)))
    timed = any(isinstance(each, Model) and each.timed for each in parts)
    if timed:
        remedy = "Its figures are approximate, and decide no requirement."
        warnings.append(Assumption(f"in '{name}', {TIMED_TRANSITIONS}", remedy, place_of(name)))
    if spec.group and spec.group.mttr and spec.group.coverage < 1 and not spec.group.recovery:
        message = f"'{name}' never recovers from a failure that is not covered"
        warnings.append(Problem(message, "Give 'recovery'.", place_of(name)))
    return BuiltChain(Process(str(name), chain, hours, spec.at, timed), modes, parts, warnings)
