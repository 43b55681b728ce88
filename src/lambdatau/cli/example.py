"""Lists the bundled examples, or copies one into a new folder here."""

import argparse
import shutil
from pathlib import Path

from lambdatau import _kernel
from lambdatau.cli.output import add_output_options, check_outputs, deliver
from lambdatau.errors import InputError, Place, Problem, did_you_mean
from lambdatau.report.document import Document, Section
from lambdatau.report.exhibits import Note, Table

# Installed beside the compiled kernel, which in an editable install is not beside the source.
_EXAMPLES = Path(_kernel.__file__).parent / "examples"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="the example to copy")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    check_outputs(options, [])
    folders = {
        readme.parent.name: readme.parent for readme in sorted(_EXAMPLES.glob("*/README.md"))
    }
    if options.name is None:
        deliver(_listing(folders), options)
    elif options.name in folders:
        deliver(_copy(folders[options.name]), options)
    else:
        remedy = did_you_mean(options.name, folders, f"The examples are {', '.join(folders)}.")
        raise InputError(Problem(f"there is no example '{options.name}'", remedy))
    return 0


def _readme(folder: Path) -> list[str]:
    return (folder / "README.md").read_text("utf-8").splitlines()


def _listing(folders: dict[str, Path]) -> Document:
    rows = [(name, _readme(folder)[0].lstrip("# ")) for name, folder in folders.items()]
    section = Section("Copy one here with 'lambdatau example NAME'")
    return Document(
        "Bundled examples",
        [section._replace(blocks=[Table("Examples", ("Name", "What it shows"), rows)])],
        {"examples": [{"name": name, "description": description} for name, description in rows]},
    )


def _copy(folder: Path) -> Document:
    compiled = shutil.ignore_patterns("__pycache__")  # pip compiles the examples' scripts too
    try:
        shutil.copytree(folder, folder.name, ignore=compiled, copy_function=shutil.copyfile)
    except FileExistsError:
        remedy = "Nothing was changed. Move it away, or work in another folder."
        raise InputError(Problem("this already exists", remedy, Place(folder.name))) from None
    except OSError as error:
        message, remedy = f"cannot be written: {error.strerror}", "Work in another folder."
        raise InputError(Problem(message, remedy, Place(folder.name))) from None
    files = sorted(file.as_posix() for file in Path(folder.name).rglob("*") if file.is_file())
    commands = [line.strip() for line in _readme(folder) if line.startswith("    lambdatau ")]
    steps = [Note(command) for command in (f"cd {folder.name}", *commands)]
    return Document(f"Copied {', '.join(files)}", [Section("Try", blocks=steps)], {"files": files})
