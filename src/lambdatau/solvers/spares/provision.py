"""The spares lists for one period."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lambdatau.errors import InputError, Problem
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.record import Record
from lambdatau.solvers.spares import least_cost
from lambdatau.solvers.spares.protection import Part, demands, log_protection
from lambdatau.solvers.spares.vicon import vicon_lists

_GRID_DAYS, _GRID_TARGETS = (31, 93, 186), (0.9, 0.95, 0.99)


class Stock(Record):
    spares: Sequence[int]
    protections: Sequence[float]  # of each part
    log_protection: float
    cost: float | None
    gap: float | None = None  # if optimised: how much better another list could be; 0 if proven

    @property
    def protection(self) -> float:
        return math.exp(self.log_protection)

    @property
    def total(self) -> int:
        return sum(self.spares)

    @property
    def types(self) -> int:
        return sum(count > 0 for count in self.spares)


class Provision:
    """If `critical`, each critical part gets one spare at least.

    A part with a lead time is ordered again as it is used, so its spares must last that long.
    Any other is stocked for `days`.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        days: float | None,
        target: float | None,
        budget: float | None,
        critical: bool,
    ) -> None:
        self.parts, self.days, self.target, self.budget, self.critical = (
            parts,
            days,
            target and round(target, 15),  # so that 95 % is 0.95
            budget,
            critical,
        )
        self.by_lead_time = any(part.lead_time is not None for part in parts)
        self._criticals = np.array([int(part.critical) for part in parts])
        self._least = self._criticals * critical
        prices = [part.unit_cost for part in parts]
        self.costs: Floats | None = None if None in prices else np.array(prices, dtype=float)
        if problems := [Problem(*each) for each in self._problems()]:
            raise InputError(*problems)
        self.means = demands(parts, days)

    def _problems(self) -> list[tuple[str, str]]:
        problems = []
        if self.days is None and not self.by_lead_time:
            remedy = (
                "Give --days until the stock is filled again, or --lead-times; "
                "in a study, 'period'."
            )
            problems.append(("there is no period", remedy))
        elif self.days is None:
            if lacking := [part.name for part in self.parts if part.lead_time is None]:
                message = f"there is no period, and no lead time for {', '.join(lacking[:10])}"
                problems.append((message, "Give one or the other."))
        elif not 0 < self.days < math.inf:
            problems.append((f"the period is {self.days} days", "Give more than 0."))
        if self.target is None and self.budget is None:
            problems.append(
                (
                    "there is no protection or budget to aim at",
                    "Give --protection, such as 0.95, or --budget; in a study, "
                    "keys of those names.",
                )
            )
        if self.target is not None and not 1e-9 <= self.target <= 1 - 1e-9:
            problems.append(
                (f"the protection is {self.target:g}", "Give more than 0 and less than 1, as 0.95.")
            )
        if self.budget is not None and self.costs is None:
            problems.append(("a budget needs the cost of every part", "Give each a unit_cost."))
        elif self.costs is not None and self.budget is not None:
            needed = float(self.costs @ self._least)
            if not needed <= self.budget * (1 + 1e-12) < math.inf:
                remedy = f"Give at least {needed:g}, which buys one of each critical part."
                problems.append((f"the budget is {self.budget:g}", remedy))
        return problems

    @property
    def period(self) -> str:
        """In words."""
        if not self.by_lead_time:
            return f"{self.days:g} days"
        others = any(part.lead_time is None for part in self.parts)
        return "each part's lead time" + (f", or else {self.days:g} days" if others else "")

    def _stock(
        self, spares: Integers, gap: float | None = None, means: Floats | None = None
    ) -> Stock:
        levels = log_protection(self.means if means is None else means, spares)
        cost = None if self.costs is None else float(self.costs @ spares)
        return Stock(spares.tolist(), np.exp(levels).tolist(), math.fsum(levels), cost, gap)

    @cached_property
    def bare(self) -> Stock:
        return self._stock(0 * self._least)

    @cached_property
    def steps(self) -> list[tuple[float, Stock]]:
        """The procedure's list at each 5 % from 50 %, ending with the target's."""
        if self.target is None:
            return []
        targets = [*(n / 100 for n in range(50, 100, 5) if n / 100 < self.target), self.target]
        return list(zip(targets, map(self._stock, vicon_lists(self.means, targets)), strict=True))

    @cached_property
    def with_critical(self) -> Stock:
        return self._stock(np.maximum(self.steps[-1][1].spares, self._criticals))

    @property
    def chosen(self) -> Stock:
        if self.target is None and self.best_for_budget:
            return self.best_for_budget
        return self.with_critical if self.critical else self.steps[-1][1]

    @cached_property
    def cheapest(self) -> Stock | None:
        if self.costs is None or self.target is None:
            return None
        return self._stock(*least_cost.cheapest(self.means, self.costs, self._least, self.target))

    @cached_property
    def best_for_budget(self) -> Stock | None:
        if self.costs is None or self.budget is None:
            return None
        spares, gap = least_cost.best_for(self.means, self.costs, self._least, self.budget)
        level = self._stock(spares).log_protection
        return self._stock(
            spares, gap and max(math.exp(min(level + gap, 0)) - math.exp(level), 1e-300)
        )

    def curve(self) -> list[tuple[float, float]]:
        if self.costs is None:
            return []
        return least_cost.cost_curve(
            self.means, self.costs, self._least, max(self.target or 0, 0.9)
        )

    def grid(self) -> list[tuple[float, float, Stock, Stock]]:
        """For each period and target, the lists without and with the critical parts."""
        targets, rows = sorted({*_GRID_TARGETS, self.target or 0.9}), []
        for days in [] if self.by_lead_time or not self.days else sorted({*_GRID_DAYS, self.days}):
            means = demands(self.parts, days)
            for target, spares in zip(targets, vicon_lists(means, targets), strict=True):
                both = (
                    self._stock(each, means=means)
                    for each in (spares, np.maximum(spares, self._criticals))
                )
                rows.append((float(days), target, next(both), next(both)))
        return rows
