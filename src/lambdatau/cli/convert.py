"""Converts a study to or from a workbook, CSV, Open-PSA or Galileo; or ASSIST to SURE."""

import argparse

from lambdatau.api.conversion import convert
from lambdatau.api.markov import write_sure
from lambdatau.cli.output import deliver, pairs
from lambdatau.cli.run import add_set_option
from lambdatau.formats.registry import MARKOV, format_of
from lambdatau.study.changes import setting


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "inputs",
        metavar="IN",
        nargs="+",
        help="a study, a tree, or Open-PSA files that make one model",
    )
    add("target", metavar="OUT", help="the file to write")
    add("--time", metavar="HOURS", type=float, help="the mission time to write")
    add("--logic-only", action="store_true", help="leave out hazards, requirements and the like")
    add_set_option(parser)
    add("--json", action="store_true", help="print JSON instead of the summary")
    parser.set_defaults(output=[])


def run(options: argparse.Namespace) -> int:
    if format_of(options.inputs[0]) is MARKOV and len(options.inputs) == 1:
        deliver(write_sure(options.inputs[0], options.target, pairs(options.set)), options)
        return 0
    changes = [setting(each) for each in options.set]
    deliver(
        convert(options.inputs, options.target, options.time, changes, options.logic_only), options
    )
    return 0
