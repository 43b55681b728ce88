"""The `lambdatau` command."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import NoReturn

from lambdatau import progress
from lambdatau.cli.output import report_problems
from lambdatau.cli.ticker import Ticker
from lambdatau.errors import InputError, InternalError, LimitError, did_you_mean
from lambdatau.report.document import printable
from lambdatau.version import VERSION

# Each is a module here, with `configure(parser)` and `run(options)`. Only the one used is loaded.
_COMMANDS = {
    "tree": "analyse the fault and event trees in Open-PSA files",
    "run": "work out everything that a study file holds",
    "serve": "build or edit a study in a browser, and try what-ifs",
    "markov": "solve a Markov model in an ASSIST or SURE file",
    "field": "assess maintenance records",
    "fit": "fit life distributions to a table of times",
    "fmea": "analyse an FMEA sheet, derive one from a study, or compare the two",
    "diff": "show what moved between two studies",
    "spares": "size a spares list from a parts table",
    "convert": "convert between a study and Open-PSA, or from ASSIST to SURE",
    "schema": "print the study file's JSON Schema, for editors",
    "check": "list the errors and warnings in model files, without analysis",
    "example": "list the bundled examples, or copy one here",
}
_BAD_INPUT, _LIMIT_HIT, _OUR_FAULT, _INTERRUPTED, _READER_GONE = 2, 3, 4, 130, 141


def main() -> NoReturn:
    gc.set_threshold(200_000)  # a model is many small objects, and few of them are garbage
    for stream in sys.stdout, sys.stderr:
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    progress.listeners.append(Ticker())
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # its idle threads would spin
    try:
        status = execute(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        status = _READER_GONE
    # Taking a large model apart object by object would only keep the user waiting.
    os._exit(status)


def execute(arguments: Sequence[str]) -> int:
    try:
        options = _parse(arguments)
        return int(options.run(options))
    except SystemExit as stop:  # from argparse
        return int(stop.code or 0)
    except InputError as error:
        report_problems("error", error.problems)
        return _BAD_INPUT
    except (LimitError, MemoryError) as error:
        message = str(error) if isinstance(error, LimitError) else "The machine ran out of memory."
        print(f"limit reached: {printable(message)}", file=sys.stderr)
        return _LIMIT_HIT
    except InternalError as error:
        remedy = "No figure is given. Please report this, with the input."
        print(f"internal error: {printable(str(error))} {remedy}", file=sys.stderr)
        return _OUR_FAULT
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    # No abbreviations: a new flag must not break a script that shortened an old one.
    new_parser = partial(
        argparse.ArgumentParser,
        allow_abbrev=False,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=96),
    )
    name = arguments[0] if arguments else ""
    if name in _COMMANDS:
        command = import_module(f"{__name__}.{name}")
        parser = new_parser(f"lambdatau {name}", description=command.__doc__)
        command.configure(parser)
        parser.set_defaults(run=command.run)
        if hasattr(command, "widen") and parser.parse_known_intermixed_args(arguments[1:])[1]:
            command.widen(parser)
        return parser.parse_intermixed_args(arguments[1:])
    parser = new_parser(
        "lambdatau",
        usage="%(prog)s COMMAND [options]",
        description="Exact reliability and safety analysis from plain files.\n\ncommands:\n"
        + "".join(f"  {command:10}{summary}\n" for command, summary in _COMMANDS.items()),
        epilog="'lambdatau COMMAND --help' describes a command.",
    )
    parser.add_argument("--version", action="version", version=f"lambdatau {VERSION}")
    parser.parse_known_args(arguments[:1] or ["--help"])
    remedy = did_you_mean(name, _COMMANDS, f"The commands are {', '.join(_COMMANDS)}.")
    return parser.error(f"there is no command '{printable(name)}'. {remedy}")
