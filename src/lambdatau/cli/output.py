"""The output options that all commands share."""

import argparse
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.registry import STUDY, format_of
from lambdatau.report.document import Document, printable
from lambdatau.report.text import as_text
from lambdatau.report.warning_list import some_of_each_kind

_MOST_SHOWN = 50


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        default=[],
        help="also write .html, .pdf, .docx, .svg, .xlsx, .json or .csv; may be repeated",
    )
    about = "of a PDF or Word file; by default the study's, or A4"
    parser.add_argument("--paper", type=str.lower, choices=("a4", "letter"), help=about)


def add_limit_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--budget", metavar="SECONDS", type=float, help="stop after this long")
    add("--memory", metavar="GB", type=float, help="for the diagrams (default: half, at most 4)")


def add_cut_set_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--max-order", metavar="N", type=int, help="keep cut sets of at most N events")
    add("--cutoff", metavar="P", type=float, help="keep cut sets of probability P or more")
    add("--export", metavar="FILE.csv", help="write every cut set that is kept")


def not_a_study(path: str) -> str:
    """The type of an argument that names another kind of input."""
    if format_of(path) is STUDY:
        raise argparse.ArgumentTypeError(
            "this takes no YAML file. For a study, use 'lambdatau run'."
        )
    return path


def pairs(texts: Sequence[str]) -> dict[str, str]:
    """From NAME=VALUE options."""
    found: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in found:
            raise InputError(
                Problem(f"'{text}' is incomplete, or its name is given twice", "Write NAME=VALUE.")
            )
        found[name] = value
    return found


def check_outputs(options: argparse.Namespace, inputs: Collection[str]) -> None:
    for path in options.output:
        from lambdatau.report.files import check_output

        check_output(path, inputs)
    if (export := getattr(options, "export", None)) is not None:
        from lambdatau.report.files import check_output

        check_output(export, inputs, [".csv"])
        if export in options.output:
            message = "both --export and -o name this file"
            raise InputError(Problem(message, "Give each its own.", Place(export)))


def wants_page(options: argparse.Namespace) -> bool:
    return any(path.lower().endswith((".html", ".pdf", ".docx")) for path in options.output)


def deliver(
    document: Document,
    options: argparse.Namespace,
    most_warnings: int | None = _MOST_SHOWN,
    summary: Callable[[Document], str] = as_text,
) -> None:
    try:
        report_problems("warning", document.warnings, most_warnings)
        if options.json:
            from lambdatau.report.data import as_json

            print(as_json(document), end="", flush=True)
        else:
            print(summary(document), end="", flush=True)
    finally:  # even if the output is piped into `head`
        for path in options.output:
            from lambdatau.report.files import save

            if paper := getattr(options, "paper", None):
                document = document._replace(title_block={**document.title_block, "paper": paper})
            save(document, path)
            with suppress(BrokenPipeError):
                print(f"wrote {printable(path)}", file=sys.stderr)


def report_problems(kind: str, problems: Sequence[Problem], most: int | None = _MOST_SHOWN) -> None:
    shown = problems if most is None else some_of_each_kind(problems, most)
    for problem in shown:
        place = f"{problem.place}: " if problem.place else ""
        print(printable(f"{place}{kind}: {problem._replace(place=None)}"), file=sys.stderr)
    if more := len(problems) - len(shown):
        print(f"... and {more:,} more; 'lambdatau check' lists them all.", file=sys.stderr)
