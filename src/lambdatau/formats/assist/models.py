"""A Markov model from an ASSIST or a SURE file."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from lambdatau.errors import InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.assist.program import Program
from lambdatau.formats.assist.settings import SureConstants
from lambdatau.formats.assist.sure import SureRun, SureText
from lambdatau.formats.assist.syntax import Parser
from lambdatau.formats.assist.timing import add_timing
from lambdatau.formats.assist.tokens import Tokens, refuse
from lambdatau.formats.assist.typecheck import BOOLEAN, INTEGER, Scalar, TypeChecker
from lambdatau.model.arrays import Flags, Floats
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.markov.chain import DEATH, LIVE, Chain
from lambdatau.solvers.markov.explore import MOST_STATES, Explored, explore
from lambdatau.solvers.markov.terms import Batch

_ANY_SMALL_VALUE = 1e-3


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
    """One run of a file. `has_deaths` if it has, or could have, death states."""

    def __init__(
        self,
        chain: Chain,
        scope: TypeChecker,
        settings: SureConstants,
        warnings: list[Problem],
        *,
        has_deaths: bool = False,
    ) -> None:
        super().__init__(chain, scope)
        self.settings, self.warnings = settings, warnings
        self.has_deaths = has_deaths or bool((chain.kinds >= DEATH).any())

    @property
    def timed(self) -> bool:
        return self.chain.timing is not None


def is_sure(file: str) -> bool:
    return file.lower().endswith(".mod")


def sure_model(run: SureRun) -> Model:
    chain, scope = run.chain(), run.settings.scope
    scope.names["STATE"] = Scalar(INTEGER, ("state", 0))
    return Model(chain, scope, run.settings, run.warnings)


def sure_runs(source: SureText, given: Mapping[str, float]) -> Iterator[tuple[int, SureRun]]:
    """Each with the position at which it starts. The last may hold no model, but an ORPROB.

    A run is read only when it is asked for, since it may use the results of those before it.
    """
    start, known = 0, set[str]()
    while True:
        run = SureRun(source, start, given)
        known |= {*run.settings.values, *run.settings.scope.used}
        if not run.has_model:
            if not start:
                run.chain()  # refuses it
            check_given(given, sorted(known), source.file)
            yield start, run
            return
        yield start, run
        start = run.end


def explored_program(
    text: str,
    file: str,
    given: Mapping[str, float],
    most_states: int,
    check: Callable[[], None],
    *,
    symbolic: bool = False,
) -> tuple[Program, Explored]:
    """If `symbolic`, rates may hold undefined names, and the chain's rates then mean nothing."""
    program = Program(text, file, given)
    if program.undefined and not symbolic:
        raise InputError(
            *(
                Problem(
                    f"'{name}' is not defined",
                    did_you_mean(
                        name, program.constants, f"Define it, or give --set {name}=VALUE."
                    ),
                    place,
                )
                for name, place in program.undefined.items()
            )
        )
    check_given(given, sorted(program.constants), file)
    values = dict.fromkeys(program.undefined, _ANY_SMALL_VALUE) | program.settings.values
    return program, explore(program.rules, values, most_states, check)


def assist_model(program: Program, explored: Explored, file: str) -> Model:
    chain, warnings = explored.chain, [*program.warnings, *program.unused(), *explored.warnings]
    warnings += [] if program.undefined else add_timing(program, explored)
    if len(stuck := np.flatnonzero(chain.absorbing & (chain.kinds == LIVE))):
        message = (
            f"{counted(len(stuck), 'state has', 'states have')} no way out, "
            f"and no DEATHIF holds there, as in {chain.describe(int(stuck[0]))}"
        )
        warnings.append(Problem(message, "SURE would count them as failures.", Place(file)))
    return Model(
        chain, program.scope, program.settings, warnings, has_deaths=bool(program.rules.deaths)
    )


def read_model(
    text: str,
    file: str,
    given: Mapping[str, float],
    most_states: int = MOST_STATES,
    check: Callable[[], None] = lambda: None,
) -> Model:
    """Of a file that has only one run."""
    if not is_sure(file):
        return assist_model(*explored_program(text, file, given, most_states, check), file)
    source = SureText(text, file, lambda run, point: None)
    runs = sure_runs(source, given)
    model = sure_model(next(runs)[1])
    if next(runs)[1].has_model:
        refuse("the file has several runs", "Give each chain a file of its own.", Place(file))
    model.warnings += source.warnings
    return model


def check_given(given: Mapping[str, float], known: Sequence[str], file: str) -> None:
    problems = [
        Problem(
            f"the model has no constant {name}",
            did_you_mean(name, known, "Set one that it defines."),
            Place(file),
        )
        for name in given
        if name not in (*known, "TIME", "POINTS", "LIST", "PRUNE")
    ]
    if problems:
        raise InputError(*problems)
