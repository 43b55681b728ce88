"""Opens a study in a browser: its report with what-if controls, and an editor for its tree."""

import argparse
import signal
import sys
from pathlib import Path

from lambdatau import progress
from lambdatau.api.study import Study, StudyResults
from lambdatau.cli.run import add_study_options
from lambdatau.errors import InputError, Place, Problem
from lambdatau.executor import Executor
from lambdatau.formats.files import read_bytes
from lambdatau.report.document import printable
from lambdatau.report.files import check_output
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.study.changes import setting
from lambdatau.workbench.bench import Bench
from lambdatau.workbench.editing.editor import Editor
from lambdatau.workbench.server import LOOPBACK, open_server

_PORT = 8716


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_options(parser, optional=True)
    parser.add_argument(
        "--new", action="store_true", help="start a new study, to be saved as STUDY"
    )
    about = f"on this machine (default {_PORT}); 0 for any that is free"
    parser.add_argument("--port", metavar="N", type=int, default=_PORT, help=about)


def run(options: argparse.Namespace) -> int:
    # Errors in the study are shown in the page, but these could never be mended there.
    path = options.study or "study.yaml"
    if is_new := options.new or not (options.study or Path(path).exists()):
        if Path(path).exists():
            raise InputError(
                Problem("this file exists already", "Leave out --new to open it.", Place(path))
            )
        check_output(path, (), (".yaml", ".yml"))
    elif not Path(path).exists():
        remedy = "Check the path, or start a study of that name with --new."
        raise InputError(Problem("cannot be read: there is no such file", remedy, Place(path)))
    else:
        read_bytes(path)
    limits = {key: getattr(options, key) for key in ("seed", "budget", "memory")}
    Request(**limits).check()
    Executor(options.workers).close()

    progress.listeners.clear()  # they time one run, and the page tells of its own

    def analyse(study: Study, details: bool) -> StudyResults:
        return study.run(details=details, workers=options.workers, **limits)

    changes = [setting(each) for each in options.set]
    editor = Editor(path, changes, options.seed)
    server = open_server(Bench(path, changes, analyse), options.port, editor)
    address = f"http://{LOOPBACK}:{server.port}/{'edit' if is_new else ''}?token={editor.token}"
    _guard_unsaved_edits(editor)
    print(f"Serving {printable(path)} at {address} until Ctrl-C", flush=True)
    server.serve_forever()
    return 0


def _guard_unsaved_edits(editor: Editor) -> None:
    """Ctrl-C warns once of each set of edits that it would lose."""
    warned_of = editor.draft.files

    def interrupt(*_: object) -> None:
        nonlocal warned_of
        if not editor.draft.unsaved or warned_of == editor.draft.files:
            raise KeyboardInterrupt
        warned_of = editor.draft.files
        text = "The editor has changes that are not saved. Save them, or press Ctrl-C again."
        print(text, file=sys.stderr, flush=True)

    signal.signal(signal.SIGINT, interrupt)
