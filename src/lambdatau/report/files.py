"""Writes output files whole or not at all, and never over an input."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import BinaryIO

from lambdatau.errors import InputError, LimitError, Place, Problem
from lambdatau.report.document import Document
from lambdatau.report.provenance import for_keeping

ENDINGS = ".html", ".pdf", ".docx", ".svg", ".xlsx", ".json", ".csv"
_DISK_FULL = 28, 122  # ENOSPC, EDQUOT


def check_output(path: str, inputs: Iterable[str], endings: Sequence[str] = ENDINGS) -> None:
    """Refuses a path that cannot work, so that no analysis is wasted on it."""
    target = Path(path)

    def refuse(message: str, remedy: str) -> None:
        raise InputError(Problem(message, remedy, Place(path)))

    try:
        if target.exists() and any(Path(f).exists() and target.samefile(f) for f in inputs):
            refuse("this output would overwrite an input", "Choose another name.")
        if target.suffix.lower() not in endings:
            refuse("the ending does not name an output format", f"Use {' or '.join(endings)}.")
        if target.exists() and not target.is_file():
            refuse("this is not a plain file", "Choose another name.")
        if not target.resolve().parent.is_dir():
            refuse("its folder does not exist", "Create the folder, or choose another.")
    except (OSError, RuntimeError) as error:
        refuse(f"cannot be written: {getattr(error, 'strerror', error)}", "Choose another name.")


def write_whole(path: str, write: Callable[[BinaryIO], object]) -> None:
    target = Path(path).resolve()  # through a link, not over it
    temporary = target.with_name(f".lambdatau-{os.urandom(6).hex()}.tmp")
    try:
        try:
            with temporary.open("xb") as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise LimitError(f"{path}: the disk is full. Free some space.") from None
        remedy = "Close it in other programs, or choose another place."
        raise InputError(
            Problem(f"cannot be written: {error.strerror}", remedy, Place(path))
        ) from None


def save(document: Document, path: str) -> None:
    check_output(path, document.inputs)
    write_whole(path, lambda file: write_as(file, document, path))


def write_as(file: BinaryIO, document: Document, path: str) -> None:
    """In the format that the path's ending names."""
    ending = Path(path).suffix.lower()
    if ending in (".csv", ".xlsx"):
        from lambdatau.report import spreadsheet

        if ending == ".csv":
            spreadsheet.write_rows(file, spreadsheet.tidy_rows(for_keeping(document)))
        else:
            spreadsheet.write_workbook(file, for_keeping(document))
    elif ending == ".pdf":
        from lambdatau.report.paper import content, pdf

        file.write(pdf.as_pdf(content.paper_of(document)))
    elif ending == ".docx":
        from lambdatau.report.paper import content, word

        word.write_word(file, content.paper_of(document))
    else:
        file.write(_as_text(document, ending, path).encode("utf-8", "backslashreplace"))


def _as_text(document: Document, ending: str, path: str) -> str:
    if ending == ".json":
        from lambdatau.report.data import as_json

        text = as_json(document)
    elif ending == ".html":
        from lambdatau.report.page import as_page

        text = as_page(document)
    else:
        from lambdatau.report.pictures import as_svg, charts_as_svg, drawings

        found = drawings(document)
        text = as_svg(document.title, found) if found else charts_as_svg(document)
        if not text:
            raise InputError(
                Problem("there is nothing to draw", "Use another ending.", Place(path))
            )
    return text
