"""Lists every error and warning in an input, without analysing it. The files make one model.

It also takes the options of the command that reads the input, such as --from or --column.
"""

import argparse
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from lambdatau.api import checking
from lambdatau.cli.output import add_output_options, check_outputs, deliver, pairs, report_problems
from lambdatau.errors import InputError, Problem

_CHECKED = "run", "tree", "markov", "field", "fit", "spares", "fmea"


class _PassedOn(argparse.Action):
    """An option that is kept as it was typed, until it is known whose it is."""

    def __call__(self, _: Any, options: argparse.Namespace, value: Any, flag: Any = None) -> None:
        options.others = [*options.others, flag if self.nargs == 0 else f"{flag}={value}"]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="any input of another command")
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="as for run and markov"
    )
    add_output_options(parser)
    parser.set_defaults(others=[])


def widen(parser: argparse.ArgumentParser) -> None:
    """Adds the other commands' options. They are slow to load, so this is done only if need be."""
    for command in _CHECKED:
        for flag, action in _parser_of(command)._option_string_actions.items():
            if flag not in parser._option_string_actions:
                parser.add_argument(
                    flag, action=_PassedOn, nargs=action.nargs, help=argparse.SUPPRESS
                )


def _parser_of(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"lambdatau {command}", allow_abbrev=False)
    import_module(f"lambdatau.cli.{command}").configure(parser)
    return parser


def _command(files: Sequence[str], others: Sequence[str]) -> str:
    """The one that reads these files and takes these options."""
    commands = checking.commands_for(files)
    for flag in dict.fromkeys(each.partition("=")[0] for each in others):
        takers = [each for each in commands if flag in _parser_of(each)._option_string_actions]
        if not takers:
            whose = " or ".join(f"'{each}'" for each in commands)
            raise InputError(Problem(f"{flag} is no option of {whose}", "Leave it out."))
        commands = takers
    if len(commands) == 1:
        return commands[0]
    from lambdatau.api.tables import table_options
    from lambdatau.cli.table_options import table_keywords

    options = _parser_of(commands[0]).parse_args([*others, "--", files[0]])
    try:
        how = table_options(options.settings, table_keywords(options), [])
    except InputError:
        if options.settings and "field" in commands:  # only its settings have further keys
            return "field"
        raise
    return checking.command_for_table(files[0], commands, how)


def _examine(options: argparse.Namespace) -> checking.Found:
    files, values = options.files, pairs(options.set)
    command = _command(files, options.others)
    if values and command not in ("run", "markov"):
        raise InputError(Problem("--set is for a study or a Markov model", "Leave it out."))
    own = (
        _parser_of(command).parse_args([*options.others, "--", files[0]])
        if options.others
        else None
    )
    if command == "run":
        return checking.check_study(files, values)
    if command == "markov":
        return checking.check_markov(files, values)
    if command == "tree":
        return checking.check_tree(
            files, *((own.top, own.time, own.cut_sets) if own else ((), None, None))
        )
    counts, warnings = dict[str, int](), list[Problem]()
    for file in files:
        own = _parser_of(command).parse_args([*options.others, "--", file])
        found, more = import_module(f"lambdatau.cli.{command}").examine(own)
        counts |= {name: counts.get(name, 0) + count for name, count in found.items()}
        warnings += more
    return counts, warnings


def run(options: argparse.Namespace) -> int:
    check_outputs(options, options.files)
    document, errors = checking.check(options.files, lambda: _examine(options))
    try:
        report_problems("error", errors, most=None)
    finally:  # even if the output is piped into `head`
        deliver(document, options, most_warnings=None)
    return 2 if errors else 0
