"""Analyses an FMEA, FMECA or FMEDA sheet; or derives the sheet that a study's logic implies.

With --against, the exit status is 1 if the sheet and the study's trees differ.
"""

import argparse

from lambdatau.api.checking import Found
from lambdatau.api.fmea import fmea, names_a_study
from lambdatau.api.results import Report
from lambdatau.api.study import Study
from lambdatau.cli.output import add_output_options, check_outputs, deliver
from lambdatau.cli.run import add_change_options, opened
from lambdatau.cli.table_options import add_table_options, table_keywords
from lambdatau.errors import InputError, Problem


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a workbook or CSV file; or a study")
    add("--time", metavar="HOURS", type=float, help="the operating time, and a PMHF's lifetime")
    add("--against", metavar="STUDY", help="check the sheet against this study's trees")
    add("--priorities", metavar="FILE", help="a table of action priorities of your own")
    add_change_options(parser)
    add_table_options(parser)
    add_output_options(parser)


def _analysed(options: argparse.Namespace) -> Report:
    source, against = (
        Study._of(opened(path, options), {}) if names_a_study(path) else path
        for path in (options.file, options.against)
    )
    if (options.set or options.alternative) and not any(
        isinstance(x, Study) for x in (source, against)
    ):
        raise InputError(Problem("--set and --alternative change a study", "Leave them out."))
    return fmea(
        source,
        time=options.time,
        against=against,
        priorities=options.priorities,
        settings_file=options.settings,
        **table_keywords(options),
    )


def examine(options: argparse.Namespace) -> Found:
    results = _analysed(options)
    return {"Rows": len(results.rows)}, results.warnings


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [*filter(None, [options.file, options.against, options.priorities])])
    results = _analysed(options)
    deliver(results._document(), options)
    return int(bool(options.against and results.findings))
