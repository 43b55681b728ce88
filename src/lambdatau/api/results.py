"""What every kind of result can do."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from lambdatau.api.arguments import checked
from lambdatau.errors import InputError, Problem, did_you_mean, gravest_first
from lambdatau.model.record import Record
from lambdatau.report.document import Document
from lambdatau.report.text import as_text
from lambdatau.results.base import Result
from lambdatau.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

FilePath: TypeAlias = str | os.PathLike[str]


def one_of(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    """Refuses an argument that is none of the choices."""
    if value not in choices:
        remedy = f"Use {' or '.join(filter(None, choices))}."
        raise InputError(Problem(f"'{name}' is {value!r}", remedy))


def figure_of(result: Record | None, name: str, others: Iterable[str] = ()) -> Any:
    """Raises AttributeError, with the names that there are, if it has no such field."""
    known = result._public() if result is not None else {}
    if name not in known:
        names = [*others, *known]
        remedy = did_you_mean(name, names, f"There are: {', '.join(names)}.")
        raise AttributeError(f"There is no figure {name!r}. {remedy}")
    return known[name]


class Results(ABC):
    """The base of every result. Its figures are its attributes, and it can be pickled."""

    _result: Record  # whose public fields are the attributes
    _main_table = ""  # the one that `to_frame` gives by default

    @abstractmethod
    def _document(self) -> Document: ...

    @checked
    def save(self, path: FilePath) -> None:
        """Writes .html, .pdf, .docx, .svg, .xlsx, .json or .csv, by the ending."""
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
        from lambdatau.report.charts import as_figure
        from lambdatau.report.exhibits import Chart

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

        return tables_in(self.to_dict())

    @property
    def version(self) -> str:
        """That of lambdatau."""
        return VERSION

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return figure_of(self._result, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._result._public()]

    def __repr__(self) -> str:
        return as_text(self._document()).rstrip()

    def _repr_html_(self) -> str:
        from lambdatau.report.page import as_notebook_cell

        return as_notebook_cell(self._document())


class Report(Results):
    """A result with its `warnings`, and with the function that makes its report."""

    def __init__(
        self,
        result: Result,
        warnings: Iterable[Problem],
        document: Callable[[], Document],
        main_table: str,
    ) -> None:
        self._result, self._make, self._main_table = result, document, main_table
        self.warnings = gravest_first(warnings)

    @cached_property
    def _made(self) -> Document:
        return self._make()._replace(warnings=self.warnings)

    def _document(self) -> Document:
        return self._made
