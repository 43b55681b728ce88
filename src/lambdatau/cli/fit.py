"""Fits life distributions to a table of times, and looks for a trend in repeated failures."""

import argparse

from lambdatau.api.checking import Found
from lambdatau.api.lives import fit_lives
from lambdatau.api.tables import table_options
from lambdatau.cli.output import add_output_options, check_outputs, deliver, not_a_study
from lambdatau.cli.table_options import add_table_options, table_keywords
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.tables.lives import READINGS, read_lives
from lambdatau.solvers.life_data.families import FAMILIES
from lambdatau.solvers.life_data.request import LifeRequest


def parameter(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name.strip(), float(value)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        type=not_a_study,
        help="with a column 'time', or 'lower' and 'upper'",
    )
    add(
        "--distribution",
        metavar="NAME",
        action="append",
        default=[],
        help=f"one of {', '.join(FAMILIES)}; may be repeated",
    )
    add(
        "--fix",
        metavar="NAME=VALUE",
        type=parameter,
        action="append",
        default=[],
        help="as shape=3",
    )
    add("--times", choices=READINGS, help="lives of separate items, or a unit's ages or gaps")
    for flag, form, purpose in (
        ("--at", "TIME", "give the reliability at this age"),
        ("--b-life", "PERCENT", "give the age by which this percentage have failed"),
        ("--forecast", "TIME", "give the survivors' failures if each runs this much longer"),
    ):
        add(
            flag,
            metavar=form,
            type=float,
            action="append",
            default=[],
            help=f"{purpose}; may be repeated",
        )
    add(
        "--demonstrate",
        metavar="TARGET",
        action="append",
        default=[],
        help="the test time that would show mean=5000, B10=800 or R(1000)=0.99",
    )
    add(
        "--use",
        metavar="ROLE=LEVEL",
        type=parameter,
        action="append",
        default=[],
        help="for an accelerated test, as temperature=40 or stress=12",
    )
    add("--confidence", metavar="P", type=float, default=0.9, help="of the limits (default 0.9)")
    add("--to", metavar="DATE", help="to which items that were never removed were watched")
    add_table_options(parser)
    add_output_options(parser)


def examine(options: argparse.Namespace) -> Found:
    """For `check`."""
    warnings: list[Problem] = []
    how = table_options(options.settings, table_keywords(options), warnings)
    found = read_lives(options.file, how, options.times, options.to)
    LifeRequest(
        options.distribution,
        dict(options.fix),
        options.confidence,
        options.at,
        options.b_life,
        options.forecast,
        options.demonstrate,
        dict(options.use),
    ).names(found.data)
    return {}, gravest_first([*warnings, *found.warnings])


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [options.file])
    report = fit_lives(
        options.file,
        distributions=options.distribution,
        fixed=dict(options.fix),
        times=options.times,
        confidence=options.confidence,
        at=options.at,
        b_lives=options.b_life,
        forecast=options.forecast,
        demonstrate=options.demonstrate,
        use=dict(options.use),
        to=options.to,
        settings_file=options.settings,
        **table_keywords(options),
    )
    deliver(report._document(), options)
    return 0 if report.fits or report.trend or report.demonstrations else 2
