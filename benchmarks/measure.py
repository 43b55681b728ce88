"""Times a command as a whole process, with its peak memory."""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

REFERENCE = Path(
    os.environ.get("LAMBDATAU_REFERENCE", Path(__file__).resolve().parents[2] / "shared/reference")
)
LAMBDATAU = str(Path(sys.executable).with_name("lambdatau"))


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def require(program: str, package: str) -> str:
    return shutil.which(program) or sys.exit(f"'{program}' is needed: Debian package '{package}'.")


def measure(command: Sequence[str | Path], status: int = 0) -> Run:
    # Through GNU time, since a child's peak as Python sees it includes Python's own memory.
    with tempfile.NamedTemporaryFile("r") as peak:
        wrapped = [require("time", "time"), "-q", "-f", "%M", "-o", peak.name, *command]
        start = time.perf_counter()
        done = subprocess.run(wrapped, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != status:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        return Run(seconds, int(peak.read()) * 1024 / 1e6, done.stdout)


def typical(runs: Sequence[Run]) -> Run:
    """The median time and the greatest memory."""
    seconds = statistics.median(run.seconds for run in runs)
    return Run(seconds, max(run.megabytes for run in runs), runs[0].output)


def machine() -> str:
    details = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(":")[1].strip() for line in details if line.startswith("model name")]
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
