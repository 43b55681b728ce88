"""Shows a study's report in a browser, follows its files, and answers what-if questions."""

import argparse

from lambdatau import progress
from lambdatau.api.study import Study, StudyResults
from lambdatau.cli.run import add_study_options
from lambdatau.executor import Executor
from lambdatau.formats.files import read_bytes
from lambdatau.report.document import printable
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.study.changes import setting
from lambdatau.workbench.bench import Bench
from lambdatau.workbench.server import LOOPBACK, open_server

_PORT = 8716


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_options(parser)
    about = f"on this machine (default {_PORT}); 0 for any that is free"
    parser.add_argument("--port", metavar="N", type=int, default=_PORT, help=about)


def run(options: argparse.Namespace) -> int:
    # Errors in the study are shown in the page, but these could never be mended there.
    read_bytes(options.study)
    limits = {key: getattr(options, key) for key in ("seed", "budget", "memory")}
    Request(**limits).check()
    Executor(options.workers).close()

    progress.listeners.clear()  # they time one run, and the page tells of its own

    def analyse(study: Study, details: bool) -> StudyResults:
        return study.run(details=details, workers=options.workers, **limits)

    bench = Bench(options.study, [setting(each) for each in options.set], analyse)
    server = open_server(bench, options.port)
    address = f"http://{LOOPBACK}:{server.port}/"
    print(f"Serving {printable(options.study)} at {address} until Ctrl-C", flush=True)
    server.serve_forever()
    return 0
