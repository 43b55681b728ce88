"""The keywords that every function which reads a table takes."""

import os
from collections.abc import Mapping, Sequence
from typing import TypedDict

from lambdatau.api.results import FilePath
from lambdatau.errors import InputError, Problem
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


def table_path(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        remedy = "Give the path of a file. Save a DataFrame first, with to_csv(path, index=False)."
        raise InputError(Problem(f"a {type(path).__name__} is no table file", remedy))
    return os.fspath(path)


def check_keywords(keywords: TableKeywords) -> None:
    for name in keywords.keys() - TableKeywords.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument '{name}'")


def table_options(
    settings_file: FilePath | None, keywords: TableKeywords, warnings: list[Problem]
) -> TableOptions:
    """The keywords outrank the file. Only their headings must be in the table."""
    check_keywords(keywords)
    file = os.fspath(settings_file) if settings_file else None
    settings = read_settings(TableSettings, file, warnings, added=keywords)
    return settings.table_options(keywords.get("columns") or ())
