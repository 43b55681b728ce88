"""Markov models from ASSIST and SURE files."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from lambdatau.analyses.markov import MarkovResult
from lambdatau.analyses.markov_runs import MarkovRuns, Question
from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Report
from lambdatau.errors import InputError, Place, Problem, Remark
from lambdatau.formats.assist.models import (
    assist_model,
    explored_program,
    given_values,
    is_sure,
    read_model,
    sure_model,
    sure_runs,
)
from lambdatau.formats.assist.sure import SureText
from lambdatau.formats.assist.sure_writer import sure_lines
from lambdatau.formats.files import beside, noting, short_name
from lambdatau.formats.text import read_program
from lambdatau.report.document import Document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.markov import markov_document
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.markov.explore import MOST_STATES


def check_model(path: str, values: Mapping[str, object]) -> tuple[int, list[Problem]]:
    """The states of all its runs, and its warnings. Nothing is solved."""
    warnings, given = list[Problem](), given_values(values)
    text = read_program(path, warnings)
    if not is_sure(path):
        models = [read_model(text, path, given)]
    else:  # any small chance can stand for the result of an earlier run
        models = []
        source = SureText(
            text, path, lambda run, _: (1e-9, 1e-9) if 0 < run <= len(models) else None
        )
        for _, run in sure_runs(source, given):
            models += [sure_model(run)] if run.has_model else []
            source.written.setdefault(beside(Path(path).with_suffix(".ini").name, path), ";")
        warnings += source.warnings
    return sum(each.chain.census.states for each in models), [
        *warnings,
        *(w for m in models for w in m.warnings),
    ]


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

    The result has `steady`, `transient`, `mean_time_to_absorption`, `states` and `transitions`;
    and `runs`, if a SURE file has several.

    >>> from pathlib import Path
    >>> _ = Path("m.ast").write_text('''SPACE = (UP: 0..1); START = (1);
    ...     IF UP = 1 TRANTO UP = 0 BY 1; IF UP = 0 TRANTO UP = 1 BY 3;''')
    >>> solve_markov("m.ast", steady=True, measures={"down": "UP = 0"}).steady
    {'down': 0.25}
    """
    question = Question(steady, times, measures or {}, given_values(values or {}), max_states)
    return solve_file(os.fspath(path), question, values or {}, budget)[0]


def solve_file(
    name: str, question: Question, values: Mapping[str, object], budget: float | None
) -> tuple[Report, dict[str, str]]:
    """With the path and the text of the start of a next phase, if the file asks for that."""
    for time in (0, *question.times):
        Request(time=time, budget=budget).check()
    supervisor, warnings = Supervisor(0, budget, otherwise="prune the model"), list[Problem]()
    runs = MarkovRuns(name, question, supervisor.resources)

    def work() -> tuple[MarkovResult, dict[str, str]]:
        with noting() as digests:
            return runs.solved(read_program(name, warnings)), digests

    result, digests = supervisor.run("The Markov model", work)
    terms = [("Set", f"{key} = {value}") for key, value in values.items()]
    terms += [("Measure", f"{key}: {each}") for key, each in question.measures.items()]
    document = partial(markov_document, short_name(name), result, digests, terms)
    return Report(result, [*warnings, *runs.warnings], document, "transient"), runs.next_phase


def write_next_phase(path: str, text: str, inputs: Mapping[str, str]) -> Problem:
    """Says what was done. A file that is an input, or that holds anything else, is left alone."""
    try:
        if Path(path).exists() and (
            any(Path(path).samefile(each) for each in inputs)
            or "INITIAL_PROB" not in read_program(path, []).upper()
        ):
            return Problem(
                "this file is not replaced by the start of the next phase",
                "Move it away.",
                Place(path),
            )
        write_whole(path, lambda file: file.write(text.encode()))
    except InputError as error:
        return error.problems[0]
    return Remark(
        "the start of the next phase is written here", "READ it in that phase's model.", Place(path)
    )


def write_sure(path: str, target: str, values: Mapping[str, object]) -> Document:
    check_output(target, [path], [".mod"])
    if is_sure(path):
        raise InputError(
            Problem("only an ASSIST file converts to SURE", "Give a .ast file.", Place(path))
        )
    warnings, given = list[Problem](), given_values(values)
    text = read_program(path, warnings)
    program, explored = explored_program(
        text, path, given, MOST_STATES, lambda: None, symbolic=True
    )
    fixed = [name for name in given if name not in (*program.scope.names, *program.settings.values)]
    program.preamble += [f"{name} = {given[name]!r};" for name in fixed]
    lines = [*sure_lines(program, explored)]
    warnings += assist_model(program, explored, path).warnings
    remedy = "Define it in the SURE file, or give it with --set."
    warnings += (
        Problem(f"'{name}' is left for SURE to define", remedy, place)
        for name, place in program.undefined.items()
    )
    write_whole(target, lambda file: file.writelines(f"{line}\n".encode() for line in lines))
    return Document(f"Wrote {target}", [], {"files": [target]}, warnings)
