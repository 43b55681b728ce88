"""Lists every error and warning in a model, without analysing it. The files make one model."""

import argparse

from lambdatau.api.checking import check
from lambdatau.cli.output import add_output_options, check_outputs, deliver, pairs, report_problems


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="any input of another command")
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="as for run and markov"
    )
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    check_outputs(options, options.files)
    document, errors = check(options.files, pairs(options.set))
    try:
        report_problems("error", errors, most=None)
    finally:  # even if the output is piped into `head`
        deliver(document, options, most_warnings=None)
    return 2 if errors else 0
