"""Shows which measures, verdicts and leading cut sets moved between two studies, as Markdown."""

import argparse

from lambdatau.api.study import Study
from lambdatau.cli.output import add_limit_options, add_output_options, check_outputs, deliver
from lambdatau.report.difference import RANKED, as_markdown, difference_document
from lambdatau.study.loading.loader import varied
from lambdatau.study.opening import read_study


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="a study")
    parser.add_argument("new", metavar="NEW", help="a later one")
    add_limit_options(parser)
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    studies = [varied(read_study(path), []) for path in (options.old, options.new)]
    inputs = {path: digest for study in studies for path, digest in study.files.items()}
    check_outputs(options, inputs)
    limits = {"budget": options.budget, "memory": options.memory}
    old, new = (Study._of(study, {}).run(cut_sets=RANKED, **limits)._results for study in studies)
    deliver(
        difference_document((options.old, options.new), old, new, inputs),
        options,
        summary=as_markdown,
    )
    return 0
