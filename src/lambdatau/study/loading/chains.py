"""Builds a study's chains, and offers their modes and variables to its logic."""

import math
import operator
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from lambdatau.analyses.model import BuiltChain
from lambdatau.errors import Assumption, InputError, Place, Problem, Remark, did_you_mean, place_of
from lambdatau.formats.assist.models import NamedStates, read_model
from lambdatau.formats.files import beside
from lambdatau.formats.study.chains import ChainSpec
from lambdatau.formats.text import read_program
from lambdatau.formats.yaml.arithmetic import UNITS, Lookup, Quantity, evaluate, names_used
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Spec
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import Formula, Logic, all_of, any_of, names_in
from lambdatau.solvers.markov.chain import CUT, mixture
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS, Mode, Process
from lambdatau.study.loading.items import Checked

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


class ModeEvent(str):
    """The name of the event that a chain's variable has some values, with that `mode`."""

    mode: Mode


def build_chains(
    specs: Mapping[str, ChainSpec], scope: Scope, kept: dict[tuple[str, str], BuiltChain]
) -> Checked[dict[str, BuiltChain]]:
    """`kept` has those that were built lately."""
    chains, errors = {}, list[Problem]()
    for name, spec in specs.items():
        key = name, repr((spec, spec.average_over and scope.parameters))
        try:
            chains[name] = kept.pop(key) if key in kept else _built(name, spec, scope.parameter)
            kept[key] = chains[name]
        except FieldError as field_error:
            errors += [each._replace(place=place_of(name)) for each in field_error.problems]
        except InputError as error:
            errors += error.problems
    for key in list(kept)[:-_MOST_KEPT]:
        del kept[key]
    return Checked(chains, errors, [each for chain in chains.values() for each in chain.warnings])


def named_modes(chains: Mapping[str, BuiltChain]) -> dict[str, Mode]:
    return {
        f"{name}.{mode}": Mode(chain.process, states)
        for name, chain in chains.items()
        for mode, states in chain.modes.items()
    }


def compared_modes(value: object) -> Iterator[tuple[str, Mode]]:
    """Those that the comparisons in some checked items stand for."""
    if isinstance(value, Formula):
        yield from ((str(n), n.mode) for n in names_in(value) if isinstance(n, ModeEvent))
    elif isinstance(value, Spec | dict | list):
        for each in value if isinstance(value, list) else dict(value).values():
            yield from compared_modes(each)


class Comparisons(NamedTuple):
    """Reads comparisons of the chains' variables. `unbuilt` are the chains that have errors."""

    chains: Mapping[str, BuiltChain]
    unbuilt: Collection[str]
    parameters: Collection[str]

    def logic(self, text: str, parameter: Lookup) -> Logic:
        """Such as gps.working + geo.pri > 3: an OR over the values that make it true."""
        left, sign, right = re.split(f"({'|'.join(_SIGNS)})", text, maxsplit=1)
        used = dict.fromkeys([*names_used(left), *names_used(right)])
        names = [name for name in used if name not in self.parameters]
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
                evaluate(side, lambda n: known.get(n) or parameter(n)) for side in (left, right)
            )
            return _SIGNS[sign](a.value, b.value)

        @cache
        def event(i: int, *allowed: float) -> str:
            name = ModeEvent(f"{names[i]} in {','.join(f'{each:g}' for each in allowed)}")
            name.mode = Mode(variables[i][0], np.isin(variables[i][1], allowed))
            return name

        terms = []
        for values in product(*choices[:-1]):
            if allowed := [last for last in choices[-1] if holds(*values, last)]:
                terms.append(
                    all_of(*map(event, range(len(values)), values), event(len(values), *allowed))
                )
        return any_of(*terms) if terms else False

    def _variable(self, name: str) -> tuple[Process, np.ndarray]:
        chain, _, variable = name.rpartition(".")
        if chain in self.unbuilt:
            raise FieldError
        if chain not in self.chains:
            remedy = did_you_mean(chain, self.chains, "Write chain.variable.")
            raise FieldError(f"'{name}' is no variable of a chain", remedy)
        try:
            values = [part.values(variable, Place("")) for part in self.chains[chain].parts]
        except InputError as error:
            message, remedy, _ = error.problems[0]
            raise FieldError(f"in the chain '{chain}', {message}", remedy) from None
        return self.chains[chain].process, np.concatenate(values)


def _built(name: str, spec: ChainSpec, parameter: Lookup) -> BuiltChain:
    hours, warnings, weights = UNITS[spec.time_unit].value, list[Problem](), [1.0]
    parts: list[NamedStates]
    if spec.rates:
        parts = [spec.inline()]
    elif spec.group:
        parts = [spec.group.states()]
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
            parts.append(model := read_model(text, path, own))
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
    if parts[1:] and any(each.chain.start_bounds for each in parts):
        raise FieldError(
            "'average_over' cannot take bounds on initial probabilities", "Give each one value."
        )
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
    timed = any(each.chain.timing for each in parts)
    if timed:
        remedy = "Its own modes are bounded at the time 'at'. Other figures decide no requirement."
        kind = Assumption if spec.at is None else Remark
        warnings.append(kind(f"in '{name}', {TIMED_TRANSITIONS}", remedy, place_of(name)))
    if spec.group and spec.group.mttr and spec.group.coverage < 1 and not spec.group.recovery:
        message = f"'{name}' never recovers from a failure that is not covered"
        warnings.append(Problem(message, "Give 'recovery'.", place_of(name)))
    return BuiltChain(Process(name, chain, hours, spec.at, timed), modes, parts, warnings, weights)
