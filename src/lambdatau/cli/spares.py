"""Sizes a spares list from a table of parts: CSV, TSV or a workbook."""

import argparse

from lambdatau.api.checking import Found
from lambdatau.api.spares import SparesResults, size_spares
from lambdatau.cli.output import add_output_options, check_outputs, deliver, not_a_study
from lambdatau.cli.table_options import add_table_options, table_keywords


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        type=not_a_study,
        help="with the columns part, installed, failures_per_million_hours",
    )
    add("--days", metavar="N", type=float, help="until the stock is filled again")
    add(
        "--lead-times",
        action="store_true",
        help="stock each part for its own lead time, in place of --days",
    )
    add("--protection", metavar="P", type=float, help="the chance wanted of not running out")
    add("--budget", metavar="MONEY", type=float, help="find the best list for it; needs unit_cost")
    add("--no-critical", action="store_true", help="do not insist on one of each critical part")
    add_table_options(parser)
    add_output_options(parser)


def _sized(options: argparse.Namespace) -> SparesResults:
    return size_spares(
        options.file,
        days=options.days,
        protection=options.protection,
        budget=options.budget,
        critical=not options.no_critical,
        lead_times=options.lead_times,
        settings_file=options.settings,
        **table_keywords(options),
    )


def examine(options: argparse.Namespace) -> Found:
    """For `check`, which needs no period or target."""
    if options.days is None and not options.lead_times:
        options.days = 1
    if options.protection is None and options.budget is None:
        options.protection = 0.5
    results = _sized(options)
    return {"Parts": len(results.spares)}, results.warnings


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [options.file])
    deliver(_sized(options)._document(), options)
    return 0
