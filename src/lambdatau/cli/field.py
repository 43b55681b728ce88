"""Assesses maintenance records. The exit status is 1 if a specified value is shown to be missed."""

import argparse
import sys

from lambdatau.api.records import assess_records
from lambdatau.cli.output import add_output_options, deliver, not_a_study
from lambdatau.report.field import GROUPINGS

_SETTINGS = "from", "to", "timezone", "dates", "confidence"
_ONLY = "type", "location", "serial"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "path",
        metavar="PATH",
        type=not_a_study,
        help="a folder of tables, a workbook, an outage log or a card deck",
    )
    add("--from", metavar="TIME", help="the start of the period, as 2024-01-01")
    add("--to", metavar="TIME", help="its end; a date alone is the start of that day")
    add("--by", choices=GROUPINGS, default="type", help="how to group the summaries")
    for name in _ONLY:
        add(f"--{name}", help=f"only the units of this {name}")
    add("--timezone", metavar="ZONE", help="of times without an offset (default UTC)")
    add("--dates", choices=("day-first", "month-first"), help="if no date shows it")
    add("--confidence", metavar="P", help="of the two-sided limits (default 0.9)")
    add(
        "--settings", metavar="FILE", help="default: records.yaml, in the folder or beside the file"
    )
    add("--fit", action="store_true", help="also fit life distributions and growth to each type")
    add("--parts", metavar="FILE.csv", help="write the part rates as a table for 'spares'")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    given = {key: value for key, value in vars(options).items() if value is not None}
    report = assess_records(
        options.path,
        settings={key: given[key] for key in _SETTINGS if key in given},
        settings_file=options.settings,
        by=options.by,
        only={key: given[key] for key in _ONLY if key in given},
        fit=options.fit,
    )
    deliver(report._document(), options)
    if options.parts:
        report.export_parts(options.parts)
        print(f"wrote {options.parts}", file=sys.stderr)
    groups = report._assessment.types.values()
    return int(any(verdict == "missed" for group in groups for *_, verdict in group.verdicts()))
