"""The formats of input files: their endings, the commands that take them, readers and writers.

A new format for fault trees is a module with a reader and perhaps a writer, and an entry here.
`tree`, `check`, `convert`, `load` and a study's `include` then take it.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

from lambdatau.errors import Problem
from lambdatau.formats.open_psa.reader import read_open_psa
from lambdatau.model.fault_tree import TreeModel

if TYPE_CHECKING:
    from lambdatau.model.components import Component


class ModelReader(Protocol):
    """Gates may also use the names `elsewhere`. In a `draft`, events need no values."""

    def __call__(
        self, paths: Sequence[str], elsewhere: Collection[str], *, draft: bool
    ) -> TreeModel: ...


# From a tree, its components and the source of each name, to the file's text and warnings.
ModelWriter: TypeAlias = Callable[
    [TreeModel, Mapping[str, "Component"], Mapping[str, str]], tuple[str, list[Problem]]
]


class FileFormat(NamedTuple):
    endings: tuple[str, ...]
    commands: tuple[str, ...]
    read: ModelReader | None = None
    writer: Callable[[], ModelWriter] | None = None  # imports it, since `tree` must start quickly
    name: str = "a table"  # for messages about what it cannot hold


def _open_psa_writer() -> ModelWriter:
    from lambdatau.formats.open_psa.writer import as_open_psa

    return as_open_psa


def _galileo_writer() -> ModelWriter:
    from lambdatau.formats.galileo.writer import as_galileo

    return as_galileo


def _read_galileo(paths: Sequence[str], elsewhere: Collection[str], *, draft: bool) -> TreeModel:
    from lambdatau.formats.galileo.reader import read_galileo

    return read_galileo(paths, elsewhere, draft=draft)


_TABLE_COMMANDS = "field", "spares", "fit", "fmea"
STUDY = FileFormat((".yaml", ".yml", ".json"), ("run",))
MARKOV = FileFormat((".ast", ".mod"), ("markov",))
WORKBOOK = FileFormat((".xlsx", ".xlsm", ".xls", ".ods"), _TABLE_COMMANDS)
TEXT_TABLE = FileFormat((".csv", ".tsv", ".txt"), _TABLE_COMMANDS)
OPEN_PSA = FileFormat((".xml",), ("tree",), read_open_psa, _open_psa_writer, "Open-PSA")
GALILEO = FileFormat((".dft",), ("tree",), _read_galileo, _galileo_writer, "a Galileo file")
FORMATS = STUDY, MARKOV, WORKBOOK, TEXT_TABLE, OPEN_PSA, GALILEO


def format_of(path: str) -> FileFormat:
    """A file with any other ending is taken for Open-PSA, whose files have many."""
    return next((each for each in FORMATS if path.lower().endswith(each.endings)), OPEN_PSA)


def is_table(path: str) -> bool:
    """Where a fault tree is wanted, a .txt file is still taken for Open-PSA."""
    return format_of(path) in (WORKBOOK, TEXT_TABLE) and not path.lower().endswith(".txt")


def read_model(
    paths: Sequence[str], elsewhere: Collection[str] = (), *, draft: bool = False
) -> TreeModel:
    """The files make one model. Raises InputError with every error found."""
    readers = (each.read for each in map(format_of, paths) if each is not OPEN_PSA and each.read)
    return next(readers, read_open_psa)(paths, elsewhere, draft=draft)
