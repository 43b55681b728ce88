"""Spares lists from a parts table."""

from collections.abc import Sequence
from functools import cached_property
from typing import Unpack

from lambdatau.analyses.spares.results import SparesDetails, spares_details
from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Results
from lambdatau.api.tables import TableKeywords, TableSource, table_file, table_options
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.parts import PartsTable, read_parts
from lambdatau.report.details.spares import spares_document
from lambdatau.report.document import Document
from lambdatau.solvers.spares.provision import Provision


class SparesResults(Results):
    """`spares` has the number of each part, `total` their sum, `protection` what they reach."""

    _main_table = "parts"

    def __init__(
        self,
        provision: Provision,
        name: str,
        digests: dict[str, str],
        warnings: Sequence[Problem],
        table: PartsTable,
    ) -> None:
        self._name, self._table = name, table
        self._provision, self._digests, stock = provision, digests, provision.chosen
        self.spares = {part.name: n for part, n in zip(provision.parts, stock.spares, strict=True)}
        self.total, self.protection, self.warnings = (
            stock.total,
            stock.protection,
            gravest_first(warnings),
        )

    @cached_property
    def _result(self) -> SparesDetails:  # type: ignore[override]
        details = spares_details(self._provision)
        return details._with(columns=self._table.headings, skipped_rows=self._table.skipped)

    def _document(self) -> Document:
        document = spares_document(short_name(self._name), self._result)
        return document._replace(warnings=self.warnings, inputs=self._digests)


@checked
def size_spares(
    path: TableSource,
    *,
    days: float | None = None,
    protection: float | None = None,
    budget: float | None = None,
    critical: bool = True,
    lead_times: bool = False,
    settings_file: FilePath | None = None,
    **table: Unpack[TableKeywords],
) -> SparesResults:
    """Sizes a spares list, as `lambdatau spares` does.

    Parameters:
        path: a parts table's file, or a DataFrame.
        days: the time until the stock is filled again.
        protection, budget: the chance wanted of not running out, and the money for spares.
        critical: give each critical part one spare at least.
        lead_times: stock each part for its own lead time; `days` is then for those that have none.
        settings_file, and the further keywords: how the table is read, as for `fit_lives`.

    The result has `spares` by part, their `total` and `cost`, and the `protection` that they give.

    >>> import pandas
    >>> parts = pandas.DataFrame({"part": ["fan"], "installed": [10], "mtbf (h)": [24000]})
    >>> size_spares(parts, days=100, protection=0.95).spares
    {'fan': 3}
    """
    warnings = list[Problem]()
    with table_file(path) as name, noting() as digests:
        found = read_parts(
            name, table_options(settings_file, table, warnings), lead_times=lead_times
        )
    provision = Provision(found.parts, days, protection, budget, critical)
    return SparesResults(provision, name, digests, [*warnings, *found.warnings], found)
