"""The spares lists of a set of parts."""

import math
from collections.abc import Mapping, Sequence

from lambdatau.errors import Problem
from lambdatau.results.base import Details, Result
from lambdatau.solvers.spares.provision import Provision, Stock


class PartStock(Result):
    """A part's expected `demand` in the period, its `spares`, and the `protection` they give it."""

    part: str
    demand: float
    spares: int
    protection: float


class SparesList(Details):
    """One list of spares.

    Attributes:
        protection: the chance of not running out of any part.
        total, cost: the number of spares, and their price if each part has one.
        parts: the stock of each part.
        optimal, gap: for an optimised list, whether it is proven best, or how far it can be from
            that.
    """

    protection: float
    total: int
    cost: float | None
    parts: Sequence[PartStock]
    optimal: bool | None = None
    gap: float | None = None


class NoSpares(Result):
    """The `protection` with no spares, and its logarithm, since it can be too small to hold."""

    protection: float
    log10: float


class ProcedureStep(Result):
    """The list at which the procedure first reaches a `target`. `spares` is in the parts' order."""

    target: float
    total: int
    protection: float
    spares: Sequence[int]


class PeriodAndTarget(Result):
    """The procedure's list for other `days` and another `target`, with its number of part
    `types`. The `spares` are in the parts' order.
    """

    days: float
    target: float
    total: int
    types: int
    protection: float
    total_with_critical: int
    spares: Sequence[int]
    spares_with_critical: Sequence[int]


class CostPoint(Result):
    """The best `protection` that a `cost` can buy."""

    cost: float
    protection: float


class SparesDetails(SparesList):
    """The chosen list, and the others that it can be compared with.

    Attributes:
        days: the period; None if each part is stocked for its lead time.
        without_critical, with_critical: the procedure's list, and that with one of each critical
            part.
        least_cost, best_for_budget: the optimised lists, where there are prices.
        columns, skipped_rows: how a parts table was read.
    """

    days: float | None
    no_spares: NoSpares
    without_critical: SparesList | None = None
    with_critical: SparesList | None = None
    least_cost: SparesList | None = None
    best_for_budget: SparesList | None = None
    steps: Sequence[ProcedureStep]
    grid: Sequence[PeriodAndTarget]
    curve: Sequence[CostPoint]
    columns: Mapping[str, str] | None = None
    skipped_rows: Sequence[Problem] | None = None
    _provision: Provision


def spares_details(provision: Provision) -> SparesDetails:
    def listed(stock: Stock) -> SparesList:
        names = [part.name for part in provision.parts]
        rows = zip(names, provision.means.tolist(), stock.spares, stock.protections, strict=True)
        return SparesList(
            protection=stock.protection,
            total=stock.total,
            cost=stock.cost,
            parts=[PartStock(*row) for row in rows],
            optimal=None if stock.gap is None else stock.gap == 0,
            gap=stock.gap,
        )

    bare, steps = provision.bare, provision.steps
    return SparesDetails(
        **vars(listed(provision.chosen)),
        days=provision.days,
        no_spares=NoSpares(bare.protection, bare.log_protection / math.log(10)),
        without_critical=listed(steps[-1][1]) if steps else None,
        with_critical=listed(provision.with_critical) if steps else None,
        least_cost=listed(provision.cheapest) if provision.cheapest else None,
        best_for_budget=listed(provision.best_for_budget) if provision.best_for_budget else None,
        steps=[ProcedureStep(target, s.total, s.protection, s.spares) for target, s in steps],
        grid=[
            PeriodAndTarget(
                days, target, s.total, s.types, s.protection, full.total, s.spares, full.spares
            )
            for days, target, s, full in provision.grid()
        ],
        curve=[CostPoint(*point) for point in provision.curve()],
        _provision=provision,
    )
