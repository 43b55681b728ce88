"""Spares lists from a parts table."""

import os

from lambdatau.api.results import FilePath, Results
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.tables.parts import read_parts
from lambdatau.report.document import Document, Fact, Section
from lambdatau.spares.analysis import Provision
from lambdatau.spares.exhibits import spares_exhibits


class SparesResults(Results):
    """`spares` has the number of each part, `total` their sum, `protection` what they reach."""

    def __init__(
        self, provision: Provision, digests: dict[str, str], warnings: list[Problem]
    ) -> None:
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
        section = Section(f"{self._provision.days:g} days", facts=facts, blocks=exhibits)
        title = f"Spares for {short_name(*self._digests)}"
        return Document(title, [section], data, self.warnings, self._digests)


def size_spares(
    path: FilePath,
    *,
    days: float,
    protection: float | None = None,
    budget: float | None = None,
    critical: bool = True,
) -> SparesResults:
    """What `lambdatau spares` works out."""
    with noting() as digests:
        parts, warnings = read_parts(os.fspath(path))
    return SparesResults(Provision(parts, days, protection, budget, critical), digests, warnings)
