"""The keywords that every function which reads a table takes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypedDict

from lambdatau.api.arguments import ArgumentError
from lambdatau.api.results import FilePath
from lambdatau.errors import Problem
from lambdatau.formats.files import SUPPLIED
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.settings import TableSettings, read_settings


class TableKeywords(TypedDict, total=False):
    columns: Mapping[str, str | Sequence[str]]  # each heading, with its role
    words: Mapping[str, str]  # each word or pattern, with its meaning
    where: str | Sequence[str] | Mapping[str, object]
    sheet: str | None
    encoding: str | None
    dates: str | None
    decimal: str | None
    skip_bad_rows: bool | None


TableSource: TypeAlias = object  # a path, or a pandas DataFrame


@contextmanager
def table_file(source: TableSource, name: str = "DataFrame") -> Iterator[str]:
    """The path from which a table can be read. A DataFrame is read as the CSV file it would make.

    Its index counts as a column if it has a name.
    """
    if isinstance(source, str | os.PathLike):
        yield os.fspath(source)
        return
    frame: Any = source
    if not hasattr(frame, "to_csv"):
        message = f"a {type(source).__name__} is not a table"
        raise ArgumentError(Problem(message, "Give the path of a file, or a pandas DataFrame."))
    path = str(Path("(in memory)", name))  # in a folder of its own, which has no settings file
    if hasattr(frame, "select_dtypes") and len(spans := frame.select_dtypes("timedelta").columns):
        frame = frame.copy()
        for column in spans:
            frame[column] = (
                frame[column].dt.total_seconds().map("{:.2f} s".format, na_action="ignore")
            )
    text = frame.to_csv(index=any(frame.index.names), lineterminator="\n")
    earlier = SUPPLIED.set({**SUPPLIED.get({}), path: text.encode("utf-8", "backslashreplace")})
    try:
        yield path
    finally:
        SUPPLIED.reset(earlier)


def table_options(
    settings_file: FilePath | None, keywords: TableKeywords, warnings: list[Problem]
) -> TableOptions:
    """The keywords outrank the file. Only their headings must be in the table."""
    file = os.fspath(settings_file) if settings_file else None
    settings = read_settings(TableSettings, file, warnings, added=keywords)
    return settings.table_options(keywords.get("columns") or ())
