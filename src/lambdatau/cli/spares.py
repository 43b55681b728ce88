"""Sizes a spares list from a table of parts: CSV, TSV or a workbook."""

import argparse

from lambdatau.api.spares import size_spares
from lambdatau.cli.output import add_output_options, check_outputs, deliver, not_a_study


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        type=not_a_study,
        help="with the columns part, installed, failures_per_million_hours",
    )
    add("--days", metavar="N", type=float, required=True, help="until the stock is filled again")
    add("--protection", metavar="P", type=float, help="the chance wanted of not running out")
    add("--budget", metavar="MONEY", type=float, help="find the best list for it; needs unit_cost")
    add("--no-critical", action="store_true", help="do not insist on one of each critical part")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [options.file])
    results = size_spares(
        options.file,
        days=options.days,
        protection=options.protection,
        budget=options.budget,
        critical=not options.no_critical,
    )
    deliver(results._document(), options)
    return 0
