"""Markov models from ASSIST and SURE files."""

import math
import os
from collections.abc import Mapping, Sequence
from functools import partial

from lambdatau.analyses.markov import MarkovResult, markov_result
from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report
from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.assist.models import Model, given_values
from lambdatau.formats.assist.sure import sure_lines
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.text import read_program
from lambdatau.report.document import Document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.markov import markov_document
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.markov.chain import DEATH, LIVE
from lambdatau.solvers.markov.explore import MOST_STATES
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS
from lambdatau.solvers.markov.solution import Solution, solve

_SURE_TIME, _SURE_POINTS = 10.0, 25


_TIMED = (
    "Each has the rate fraction / the state's mean stay, which keeps the branching and that mean. "
    "The deviations are ignored, so the figures are approximate and have no bounds."
)


def open_model(path: str, values: Mapping[str, object]) -> Model:
    warnings: list[Problem] = []
    model = Model(
        read_program(path, warnings), path, given_values(values), MOST_STATES, lambda: None
    )
    model.warnings += warnings
    return model


@checked
def solve_markov(
    path: FilePath,
    *,
    steady: bool = False,
    times: Sequence[float] = (),
    measures: Mapping[str, str] | None = None,
    values: Mapping[str, object] | None = None,
    max_states: int = MOST_STATES,
    budget: float | None = None,
) -> Report:
    """Solves an ASSIST or SURE model, as `lambdatau markov` does, in the model's own unit of time.

    Parameters:
        path: the file.
        steady, times: ask for the long run, and for these times.
        measures: each name, with the condition that its states meet.
        values: INPUTs and constants, as with --set.
        max_states, budget: give up past so many states, or so many seconds.

    The result has `steady`, `transient`, `mean_time_to_absorption`, `states` and `transitions`.

    >>> from pathlib import Path
    >>> _ = Path("m.ast").write_text('''SPACE = (UP: 0..1); START = (1);
    ...     IF UP = 1 TRANTO UP = 0 BY 1; IF UP = 0 TRANTO UP = 1 BY 3;''')
    >>> solve_markov("m.ast", steady=True, measures={"down": "UP = 0"}).steady
    {'down': 0.25}
    """
    for time in (0, *times):
        Request(time=time, budget=budget).check()
    name, given, warnings = os.fspath(path), given_values(values or {}), list[Problem]()
    with noting() as digests:
        text = read_program(name, warnings)
    supervisor = Supervisor(0, budget, otherwise="prune the model")
    resources = supervisor.resources

    def solved(model: Model) -> Solution:
        chain, sweep = model.chain, model.settings.sweep
        sets = {
            key: model.where(each, Place(f"--measure {key}"))
            for key, each in (measures or {}).items()
        }
        has_deaths = (chain.kinds >= DEATH).any() or bool(
            model.program and model.program.rules.deaths
        )
        if has_deaths and "death" in sets:
            raise InputError(
                Problem("the measure 'death' is the model's own", "Choose another name.")
            )
        sets |= {"death": chain.kinds == DEATH} if has_deaths else {}
        # In a sweep, a rate of 0 can leave a state with no way out at some points only.
        if (chain.absorbing & (chain.kinds == LIVE)).any():
            sets.setdefault("absorbed", chain.absorbing & (chain.kinds <= DEATH))
        if not sets:
            warnings.append(
                Problem(
                    "no measure was asked for",
                    f"Give one, as --measure 'down={chain.names[0]} = 0'.",
                )
            )
        asked, own = [float(each) for each in times], given | model.settings.values
        if not asked and not steady:
            if sweep and sweep.name == "TIME" and "TIME" not in given:
                asked = sweep.values(own.get("POINTS", _SURE_POINTS))
            elif "TIME" in own or has_deaths:
                asked = [own.get("TIME", _SURE_TIME)]
                warnings.extend(
                    [Problem("no time was given, so SURE's 10 is used", "Give --time.")]
                    if "TIME" not in own
                    else []
                )
        if not all(0 <= each < math.inf for each in asked):
            raise InputError(Problem("TIME is negative", "Give 0 or more.", Place(name)))
        return solve(chain, sets, steady or not asked, asked, resources, approximate=model.timed)

    def work() -> MarkovResult:
        model = Model(text, name, given, max_states, resources.check)
        sweep, points = model.settings.sweep, []
        if sweep and sweep.name not in ("TIME", *given):
            for value in sweep.values((given | model.settings.values).get("POINTS", _SURE_POINTS)):
                points.append(
                    (
                        value,
                        solved(
                            Model(
                                text, name, given | {sweep.name: value}, max_states, resources.check
                            )
                        ),
                    )
                )
        solution = points[0][1] if points else solved(model)
        warnings.extend(model.warnings)
        warnings.extend([Assumption(TIMED_TRANSITIONS, _TIMED)] if model.timed else [])
        return markov_result(model, solution, points)

    result = supervisor.run("The Markov model", work)
    terms = [("Set", f"{key} = {value}") for key, value in (values or {}).items()]
    terms += [("Measure", f"{key}: {each}") for key, each in (measures or {}).items()]
    document = partial(markov_document, short_name(name), result, digests, terms)
    return Report(result, warnings, document, "transient")


def write_sure(path: str, target: str, values: Mapping[str, object]) -> Document:
    check_output(target, [path], [".mod"])
    model = open_model(path, values)
    if not (program := model.program):
        raise InputError(
            Problem("only an ASSIST file converts to SURE", "Give a .ast file.", Place(path))
        )
    fixed = [name for name in program.settings.given if name not in program.scope.names]
    program.preamble += [f"{name} = {program.settings.given[name]!r};" for name in fixed]
    lines = sure_lines(program, model.explored)
    write_whole(target, lambda file: file.writelines(f"{line}\n".encode() for line in lines))
    return Document(f"Wrote {target}", [], {"files": [target]}, model.warnings)
