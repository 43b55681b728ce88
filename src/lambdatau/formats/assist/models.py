"""A Markov model from an ASSIST or a SURE file."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lambdatau.errors import InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.assist.program import Program
from lambdatau.formats.assist.sure import SureFile
from lambdatau.formats.assist.syntax import Parser
from lambdatau.formats.assist.tokens import Tokens, refuse
from lambdatau.formats.assist.typecheck import BOOLEAN, INTEGER, Scalar, TypeChecker
from lambdatau.model.arrays import Flags, Floats
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.markov.chain import LIVE, Chain
from lambdatau.solvers.markov.explore import explore
from lambdatau.solvers.markov.terms import Batch


def evaluated(text: str, scope: TypeChecker, place: Place, *types: str) -> Scalar:
    tokens = Tokens(text, place)
    node = Parser(tokens).expression()
    if tokens.peek().kind != "end":
        tokens.unexpected("Give one ASSIST expression.")
    return scope.scalar(node, {}, *types)


def given_values(settings: Mapping[str, object]) -> dict[str, float]:
    values = {}
    for name, text in settings.items():
        place = place_of(text) or Place(f"{name}={text}")
        term = evaluated(str(text), TypeChecker(), place).term
        if not isinstance(term, float) or not np.isfinite(term):
            refuse("this value is undefined", "Give a number.", place)
        values[name.strip().upper()] = term
    return values


class NamedStates:
    """A chain, and the names by which conditions speak of its states."""

    def __init__(self, chain: Chain, scope: TypeChecker) -> None:
        self.chain, self.scope = chain, scope

    def values(self, text: str, place: Place, *types: str) -> Floats:
        values = Batch(self.chain.vectors, {})(evaluated(text, self.scope, place, *types).term)
        if (wrong := np.isnan(values)).any():
            refuse(
                f"'{text}' is undefined in state {self.chain.describe(int(wrong.argmax()))}",
                "Check its subscripts.",
                place,
            )
        return values

    def where(self, text: str, place: Place) -> Flags:
        return self.values(text, place, BOOLEAN) > 0


class Model(NamedStates):
    def __init__(
        self,
        text: str,
        file: str,
        given: Mapping[str, float],
        most_states: int,
        check: Callable[[], None],
    ) -> None:
        self.program = None
        if file.lower().endswith(".mod"):
            sure = SureFile(text, file, given)
            self.settings, self.warnings, self.timed = sure.settings, sure.warnings, sure.timed
            _check_given(given, list(self.settings.values), file)
            self.settings.scope.names["STATE"] = Scalar(INTEGER, ("state", 0))
            super().__init__(sure.chain, self.settings.scope)
            return
        self.program = program = Program(text, file, given)
        self.settings, self.timed = (
            program.settings,
            any(rule.timed for rule in program.rules.rules),
        )
        _check_given(given, sorted(program.constants), file)
        self.explored = explore(program.rules, self.settings.values, most_states, check)
        super().__init__(chain := self.explored.chain, program.scope)
        self.warnings = [*program.warnings, *program.unused(), *self.explored.warnings]
        if len(stuck := np.flatnonzero(chain.absorbing & (chain.kinds == LIVE))):
            message = (
                f"{counted(len(stuck), 'state has', 'states have')} no way out, "
                f"and no DEATHIF holds there, as in {chain.describe(int(stuck[0]))}"
            )
            self.warnings.append(
                Problem(message, "SURE would count them as failures.", Place(file))
            )


def _check_given(given: Mapping[str, float], known: Sequence[str], file: str) -> None:
    problems = [
        Problem(
            f"the model has no constant {name}",
            did_you_mean(name, known, "Set one that it defines."),
            Place(file),
        )
        for name in given
        if name not in (*known, "TIME", "POINTS")
    ]
    if problems:
        raise InputError(*problems)
