"""Solves a Markov model in an ASSIST (.ast) or SURE (.mod) file."""

import argparse

from lambdatau.analyses.markov_runs import Question
from lambdatau.api.markov import solve_file, write_next_phase
from lambdatau.cli.output import add_output_options, check_outputs, deliver, not_a_study, pairs
from lambdatau.formats.assist.models import given_values
from lambdatau.solvers.markov.explore import MOST_STATES


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=not_a_study, help=".ast or .mod")
    add("--steady", action="store_true", help="the long run, and the mean time to absorption")
    add(
        "--time",
        metavar="T",
        type=float,
        action="append",
        default=[],
        help="in the model's own unit",
    )
    add("--measure", metavar="NAME=CONDITION", action="append", default=[], help="a set of states")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="an INPUT or a constant")
    add("--max-states", metavar="N", type=int, default=MOST_STATES, help="give up past this many")
    add("--budget", metavar="SECONDS", type=float, help="give up after this long")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [options.file])
    values = pairs(options.set)
    question = Question(
        options.steady,
        options.time,
        pairs(options.measure),
        given_values(values),
        options.max_states,
    )
    report, next_phase = solve_file(options.file, question, values, options.budget)
    document = report._document()
    notes = [write_next_phase(path, text, document.inputs) for path, text in next_phase.items()]
    deliver(document._replace(warnings=[*document.warnings, *notes]), options)
    return 0
