"""Spares lists from a parts table."""

from collections.abc import Sequence
from typing import Unpack

from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Results
from lambdatau.api.tables import TableKeywords, TableSource, table_file, table_options
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.parts import PartsTable, read_parts
from lambdatau.report.data import problem_data
from lambdatau.report.document import Document, Fact, Section
from lambdatau.solvers.spares.exhibits import spares_exhibits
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

    def _document(self) -> Document:
        exhibits, data = spares_exhibits(self._provision)
        facts = [Fact("Spares", self.total), Fact("Protection", self.protection, "exact")]
        cost = self._provision.chosen.cost
        facts += [] if cost is None else [Fact("Cost", cost)]
        section = Section(self._provision.period.capitalize(), facts=facts, blocks=exhibits)
        title = f"Spares for {short_name(self._name)}"
        data["skipped_rows"] = [*map(problem_data, self._table.skipped)]
        data["columns"] = headings = self._table.headings
        taken = [f"'{heading}' as {role}" for role, heading in headings.items() if heading != role]
        lead = f"Headings taken: {', '.join(taken)}." if taken else ""
        return Document(title, [section], data, self.warnings, self._digests, lead)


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
    """What `lambdatau spares` works out.

    With `lead_times`, each part is stocked for its own lead time, and `days` is only for those
    that have none. The further keywords say how the table is read, as for `fit_lives`.
    """
    warnings = list[Problem]()
    with table_file(path) as name, noting() as digests:
        found = read_parts(
            name, table_options(settings_file, table, warnings), lead_times=lead_times
        )
    provision = Provision(found.parts, days, protection, budget, critical)
    return SparesResults(provision, name, digests, [*warnings, *found.warnings], found)
