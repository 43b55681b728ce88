"""What every kind of result can do."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

from lambdatau.errors import InputError, Problem
from lambdatau.report.document import Document
from lambdatau.report.terminal import as_text

FilePath: TypeAlias = str | os.PathLike[str]


def one_of(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    """Refuses an argument that is none of the choices."""
    if value not in choices:
        remedy = f"Use {' or '.join(filter(None, choices))}."
        raise InputError(Problem(f"'{name}' is {value!r}", remedy))


class Results(ABC):
    @abstractmethod
    def _document(self) -> Document: ...

    def save(self, path: FilePath) -> None:
        """Writes .html, .svg, .xlsx, .json or .csv, by the ending."""
        from lambdatau.report.files import save

        save(self._document(), os.fspath(path))

    def to_dict(self) -> dict[str, object]:
        """What --json prints."""
        from lambdatau.report.data import as_dict

        return as_dict(self._document())

    def __repr__(self) -> str:
        return as_text(self._document()).rstrip()

    def _repr_html_(self) -> str:
        from lambdatau.report.page import as_notebook_cell

        return as_notebook_cell(self._document())


class Report(Results):
    """Read its figures with `to_dict`."""

    def __init__(self, document: Document) -> None:
        self._made, self.warnings = document, tuple(document.warnings)

    def _document(self) -> Document:
        return self._made
