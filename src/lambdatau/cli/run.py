"""Works out everything that a study holds. The exit status is 1 if a requirement is not met."""

import argparse
import sys

from lambdatau.api.study import Study
from lambdatau.cli.output import (
    add_cut_set_options,
    add_limit_options,
    add_output_options,
    check_outputs,
    deliver,
)
from lambdatau.report.text import as_text
from lambdatau.study.changes import setting
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.opening import read_study, with_alternatives, with_own_changes


def add_set_option(parser: argparse.ArgumentParser) -> None:
    example = "change the study first, as in 'components.pump.mttr=4 h'; may be repeated"
    parser.add_argument("--set", metavar="PATH=VALUE", action="append", default=[], help=example)


def add_change_options(parser: argparse.ArgumentParser) -> None:
    add_set_option(parser)
    _add_alternative_option(parser)


def _add_alternative_option(parser: argparse.ArgumentParser) -> None:
    purpose = "apply one of the study's alternatives first; may be repeated"
    parser.add_argument("--alternative", metavar="NAME", action="append", default=[], help=purpose)


def opened(path: str, options: argparse.Namespace) -> LoadedStudy:
    """With its alternatives applied, and then the other changes."""
    changes = [setting(each) for each in options.set]
    if not options.alternative:
        return read_study(path, changes)
    return with_own_changes(with_alternatives(read_study(path), options.alternative), changes)


def add_study_options(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    add = parser.add_argument
    about = "a YAML file, or a fault tree in a workbook or CSV"
    if optional:
        add("study", metavar="STUDY", nargs="?", help=f"{about}; by default study.yaml")
    else:
        add("study", metavar="STUDY", help=about)
    add_set_option(parser)
    add("--seed", metavar="N", type=int, default=0, help="of the random numbers (default 0)")
    add("--workers", metavar="N", type=int, default=1, help="for samples, sweeps and traffic")
    add_limit_options(parser)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_study_options(parser)
    _add_alternative_option(parser)
    add("--scheduler", metavar="ADDRESS", help="a Dask cluster, in place of --workers")
    add("--full", action="store_true", help="print every measure and table, not the summary")
    add("--brief", action="store_true", help="all measures, but no cut sets, importance or curves")
    add(
        "--cut-sets",
        metavar="N",
        type=int,
        help="how many to list (default 10); this and the next two imply --full",
    )
    add_cut_set_options(parser)
    add("--simulate", action="store_true", help="also estimate the measures by Monte Carlo")
    add("--samples", metavar="N", type=int, help="of the uncertain inputs; or runs of --simulate")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    description = opened(options.study, options)
    check_outputs(options, description.files)
    results = Study._of(description, {}).run(
        details=not options.brief,
        cut_sets=10 if options.cut_sets is None else options.cut_sets,
        max_order=options.max_order,
        cutoff=options.cutoff,
        simulate=options.simulate,
        samples=options.samples,
        seed=options.seed,
        budget=options.budget,
        memory=options.memory,
        workers=options.workers,
        scheduler=options.scheduler,
    )
    asked = options.cut_sets, options.max_order, options.cutoff
    full = options.full or options.brief or any(each is not None for each in asked)
    deliver(results._document(), options, summary=as_text if full else results._summary)
    if options.export:
        results.export_cut_sets(options.export)
        print(f"wrote {options.export}", file=sys.stderr)
    return 0 if all(verdict.met for verdict in results.requirements) else 1
