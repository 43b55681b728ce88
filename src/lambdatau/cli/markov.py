"""Solves a Markov model in an ASSIST (.ast) or SURE (.mod) file."""

import argparse

from lambdatau.api.markov import solve_markov
from lambdatau.cli.output import add_output_options, check_outputs, deliver, not_a_study, pairs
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
    report = solve_markov(
        options.file,
        steady=options.steady,
        times=options.time,
        measures=pairs(options.measure),
        values=pairs(options.set),
        max_states=options.max_states,
        budget=options.budget,
    )
    deliver(report._document(), options)
    return 0
