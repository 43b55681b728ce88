#!/usr/bin/env python3
"""Runs lambdatau from this checkout, first installing or updating it in .venv.

python3 dev.py COMMAND ...    a lambdatau command
python3 dev.py test ...       the tests; further arguments go to pytest
python3 dev.py lint           ruff, mypy and the import-direction check
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PROGRAMS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
SOURCES = "src", "kernel", "examples", "pyproject.toml", "CMakeLists.txt", "constraints.txt"
LINTERS = "ruff check", "ruff format --check", "mypy", "lint-imports"


def fingerprint() -> str:
    digest = hashlib.sha256()
    for source in SOURCES:
        for path in (ROOT / source, *sorted((ROOT / source).rglob("*"))):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(os.fsencode(path) + path.read_bytes())
    return digest.hexdigest()


def pip_install(*arguments: str) -> None:
    pip = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", "constraints.txt", *arguments], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Set-up failed. It needs a C++17 compiler, Python's headers and a network.")


def set_up(extra: str) -> None:
    stamp, wanted = ROOT / ".venv/installed.txt", fingerprint()
    installed = stamp.read_text().split() if stamp.exists() else []
    extras = {*installed[1:], extra} - {""}
    if installed == [wanted, *sorted(extras)]:
        return
    print("Installing into .venv; the first time takes a minute or two.", file=sys.stderr)
    if not installed:
        venv.create(ROOT / ".venv", with_pip=True)
    # With the build tools kept in .venv, the kernel is compiled again only when it changes.
    missing = [tool for tool in ("cmake", "ninja") if not shutil.which(tool)]
    pip_install("scikit-build-core", "nanobind", *missing)
    pip_install("--no-build-isolation", f".[{','.join(extras)}]" if extras else ".")
    stamp.write_text(" ".join([wanted, *sorted(extras)]))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this is the check)
        sys.exit("lambdatau needs Python 3.11 or later.")
    task = arguments[0] if arguments[:1] in (["test"], ["lint"]) else ""
    set_up(task)
    if task == "test":
        pytest = [PROGRAMS / "python", "-m", "pytest", "-n", "auto", "--maxprocesses", "4"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    if task == "lint":
        commands = (linter.split() for linter in LINTERS)
        return max(subprocess.call([PROGRAMS / name, *rest], cwd=ROOT) for name, *rest in commands)
    command = [str(PROGRAMS / "lambdatau"), *arguments]
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C and the exit status are the command's own
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
