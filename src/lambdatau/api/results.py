"""What every kind of result can do."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from lambdatau.api.arguments import checked
from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.report.document import Document
from lambdatau.report.text import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

FilePath: TypeAlias = str | os.PathLike[str]


def one_of(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    """Refuses an argument that is none of the choices."""
    if value not in choices:
        remedy = f"Use {' or '.join(filter(None, choices))}."
        raise InputError(Problem(f"'{name}' is {value!r}", remedy))


class Results(ABC):
    """The base of every result. Each key of its JSON is an attribute, and it can be pickled."""

    _main_table = ""  # the one that `to_frame` gives by default

    @abstractmethod
    def _document(self) -> Document: ...

    @checked
    def save(self, path: FilePath) -> None:
        """Writes .html, .svg, .xlsx, .json or .csv, by the ending."""
        from lambdatau.report.files import save

        save(self._document(), os.fspath(path))

    def to_dict(self) -> dict[str, object]:
        """What --json prints."""
        from lambdatau.report.data import as_dict

        return as_dict(self._document())

    @checked
    def to_frame(self, name: str | None = None) -> "DataFrame":
        """One table as a pandas DataFrame, whose columns are its keys in the JSON.

        name: the table's key in the JSON, such as "cut_sets" or "importance". By default it is
        the table of the main figures.
        """
        import pandas

        tables = self._tables()
        name = name or (self._main_table if self._main_table in tables else next(iter(tables)))
        if name not in tables:
            remedy = did_you_mean(name, tables, f"There are: {', '.join(tables)}.")
            raise InputError(Problem(f"there is no table '{name}'", remedy))
        return pandas.DataFrame(tables[name])

    @checked
    def plot(self, name: str | None = None) -> "Figure":
        """One of the report's charts as a Matplotlib figure, by default the first.

        name: words from the chart's title, or from that of its section, such as a gate's name.
        """
        from lambdatau.model.exhibits import Chart
        from lambdatau.report.charts import as_figure

        charts = {
            f"{section.title}: {block.title}": block
            for section in self._document().sections
            for block in section.blocks
            if isinstance(block, Chart)
        }
        words = (name or "").casefold().split()
        for title, chart in charts.items():
            if all(word in title.casefold() for word in words):
                figure = as_figure(chart)
                figure.suptitle(title, parse_math=False, x=0.01, ha="left", size=10)
                return figure
        remedy = (
            f"There are: {'; '.join(charts)}." if charts else "Ask for details, such as importance."
        )
        raise InputError(
            Problem(f"there is no chart '{name}'" if name else "there is no chart", remedy)
        )

    def _tables(self) -> dict[str, list[dict[str, object]]]:
        from lambdatau.report.frames import tables_in

        return tables_in(self._json)

    @cached_property
    def _json(self) -> dict[str, object]:
        return self.to_dict()

    def __getattr__(self, name: str) -> Any:
        from lambdatau.api.figures import figure

        if name.startswith("_"):
            raise AttributeError(name)
        return figure(self._json, name)

    def __repr__(self) -> str:
        return as_text(self._document()).rstrip()

    def _repr_html_(self) -> str:
        from lambdatau.report.page import as_notebook_cell

        return as_notebook_cell(self._document())


class Report(Results):
    """A result whose figures are all in its JSON, and so are its attributes."""

    def __init__(self, document: Document, main_table: str = "") -> None:
        self._main_table = main_table
        self._made, self.warnings = document, tuple(document.warnings)

    def _document(self) -> Document:
        return self._made
