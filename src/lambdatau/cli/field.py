"""Assesses maintenance records. The exit status is 1 if a specified value is shown to be missed."""

import argparse
import sys

from lambdatau.analyses.field_data.analysis import GROUPINGS
from lambdatau.api.checking import Found
from lambdatau.api.records import FieldReport, assess_records
from lambdatau.cli.output import add_output_options, deliver, not_a_study
from lambdatau.cli.table_options import add_table_options, table_keywords
from lambdatau.errors import InputError, Problem

_SETTINGS = "from", "to", "timezone", "confidence", "first_to_last", "count_rows"
_ONLY = "type", "location", "serial"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "path",
        metavar="PATH",
        type=not_a_study,
        help="a folder of tables, a workbook, an outage log, a table of totals or a card deck",
    )
    add("--from", metavar="TIME", help="the start of the period, as 2024-01-01")
    add("--to", metavar="TIME", help="its end; a date alone is the start of that day")
    add(
        "--watched",
        metavar="[TYPE=]N",
        action="append",
        default=[],
        help="how many units an outage log covers, with those that never failed",
    )
    add("--register", metavar="FILE", help="a table of the units, with their dates of service")
    add(
        "--first-to-last",
        action="store_true",
        help="watch each unit from its first row to its last",
    )
    add("--count-rows", action="store_true", help="rows of one unit and day are separate failures")
    add("--by", choices=GROUPINGS, default="type", help="how to group the summaries")
    for name in _ONLY:
        add(f"--{name}", help=f"only the units of this {name}")
    add("--timezone", metavar="ZONE", help="of times without an offset (default UTC)")
    add("--confidence", metavar="P", help="of the two-sided limits (default 0.9)")
    add("--fit", action="store_true", help="also fit life distributions and growth to each type")
    add("--parts", metavar="FILE.csv", help="write the part rates as a table for 'spares'")
    add_table_options(parser, "default: records.yaml, in the folder or beside the file")
    add_output_options(parser)


def _watched(texts: list[str]) -> int | dict[str, int] | None:
    numbers = {}
    for text in texts:
        kind, _, number = (part.strip() for part in text.rpartition("="))
        if not number.isdecimal() or kind in numbers or (not kind and texts[1:]):
            remedy = "Give one number, or TYPE=N once for each type."
            raise InputError(Problem(f"'--watched {text}' is not understood", remedy))
        numbers[kind] = int(number)
    return numbers.get("", numbers or None)


def _assessed(options: argparse.Namespace) -> FieldReport:
    given = {key: value for key, value in vars(options).items() if value not in (None, False)}
    return assess_records(
        options.path,
        settings={key: given[key] for key in _SETTINGS if key in given},
        settings_file=options.settings,
        by=options.by,
        only={key: given[key] for key in _ONLY if key in given},
        fit=options.fit,
        watched=_watched(options.watched),
        register=options.register,
        **table_keywords(options),
    )


def examine(options: argparse.Namespace) -> Found:
    """For `check`."""
    options.fit = False
    report = _assessed(options)
    return {
        "Units": sum(each.sums.units for each in report._assessment.types.values())
    }, report.warnings


def run(options: argparse.Namespace) -> int:
    report = _assessed(options)
    deliver(report._document(), options)
    if options.parts:
        report.export_parts(options.parts)
        print(f"wrote {options.parts}", file=sys.stderr)
    groups = report._assessment.groups.values()
    return int(any(verdict == "missed" for group in groups for *_, verdict in group.verdicts()))
