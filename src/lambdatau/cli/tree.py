"""Works out the probability of every top gate and sequence in an Open-PSA or Galileo model."""

import argparse
import sys

from lambdatau.api.fault_tree import FaultTree, Interrupted
from lambdatau.cli.output import (
    add_cut_set_options,
    add_limit_options,
    add_output_options,
    check_outputs,
    deliver,
    not_a_study,
    wants_page,
)
from lambdatau.errors import InputError, Problem

_CUT_SETS_BY_DEFAULT = 20


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        metavar="FILE",
        type=not_a_study,
        nargs="+",
        help="Open-PSA XML, or one Galileo file (.dft)",
    )
    add(
        "--top", metavar="GATE", action="append", default=[], help="only this gate; may be repeated"
    )
    add(
        "--time",
        metavar="HOURS",
        type=float,
        help="the mission time (default 8760); for .dft, in its own unit",
    )
    add("--mttf", action="store_true", help="add the mean time to failure of a dynamic tree")
    add(
        "--cut-sets", metavar="N", type=int, help="count the minimal cut sets; list the N likeliest"
    )
    add_cut_set_options(parser)
    add("--approximations", action="store_true", help="add the rare-event sum and min-cut bound")
    add("--importance", action="store_true", help="add six importance measures of each event")
    add("--exact-importance", action="store_true", help="the same, never bounding Fussell-Vesely")
    add("--samples", metavar="N", type=int, help="sample the random deviates this many times")
    add("--seed", metavar="N", type=int, default=0, help="of the random numbers (default 0)")
    add("--flags", choices=("fold", "keep"), help="the events of probability exactly 0 or 1")
    add("--alignment", metavar="NAME", help="whose phases are used (default: the first)")
    add_limit_options(parser)
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    check_outputs(options, options.files)
    page = wants_page(options)
    limited = options.max_order is not None or options.cutoff is not None
    cut_sets = options.cut_sets
    if cut_sets is None and (page or limited or options.export):
        cut_sets = _CUT_SETS_BY_DEFAULT
    tree = FaultTree._read(options.files)
    check_outputs(options, tree._model.files)
    if tree._model.dynamics and options.export:
        raise InputError(
            Problem(
                "a dynamic tree has only its leading cut sequences",
                "Write them with --cut-sets N and -o FILE.csv.",
            )
        )
    if tree._model.dynamics and options.time is None and not limited:
        cut_sets, page = options.cut_sets, False
    try:
        results = tree.run(
            *options.top,
            time=options.time,
            cut_sets=cut_sets,
            max_order=options.max_order,
            cutoff=options.cutoff,
            approximations=options.approximations,
            importance=options.importance or (page and not tree._model.without_values),
            exact_importance=options.exact_importance,
            budget=options.budget,
            memory=options.memory,
            samples=options.samples,
            seed=options.seed,
            flags=options.flags,
            alignment=options.alignment,
            mttf=options.mttf,
        )
    except Interrupted as stop:
        options.output = []  # earlier files stay as they are
        deliver(stop.results._document(), options)
        raise
    deliver(results._document(), options)
    if options.export:
        rows = sum(each.count or 0 for each in results._families().values())
        if rows > 1_000_000:
            print(f"writing {rows:,} cut sets; Ctrl-C stops", file=sys.stderr)
        results.export_cut_sets(options.export)
        print(f"wrote {options.export}", file=sys.stderr)
    return 0
