"""What failed and what it took: failure modes, man-hours, parts and system totals."""

import math
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from scipy.special import pdtrc

from lambdatau.model.measure import ratio
from lambdatau.records.assessment import Assessment
from lambdatau.records.groups import Group
from lambdatau.records.log import DISPOSITIONS, ListedPart, PartFailure

_REPLACED = re.compile(r"replac|swap|exchang|renew|^r ?& ?r\b", re.IGNORECASE)


class PartRates(NamedTuple):
    group: Group
    part: str
    listed: ListedPart | None
    replacements: int
    failures: int | None  # None if part failures were not recorded

    @property
    def part_hours(self) -> float:
        return self.listed.per_unit * self.group.uptime if self.listed else math.nan

    @property
    def verdict(self) -> str:
        """Against its design rate."""
        if not self.listed or self.listed.design_rate is None:
            return ""
        count = self.replacements if self.failures is None else self.failures
        expected = self.listed.design_rate * self.part_hours
        if count <= expected:
            return "within"
        return "ABOVE, beyond chance" if pdtrc(count - 1, expected) < 0.05 else "above"

    def in_system(self, count: int | None) -> float:
        """Per 1000 h, over all units of the type."""
        return (
            math.nan if count is None else 1000 * ratio(count, self.group.uptime) * self.group.count
        )


def part_failures(assessment: Assessment) -> list[PartFailure]:
    """Those of the chosen units and period."""
    start, end, place = (
        assessment.reduction.start,
        assessment.reduction.end,
        assessment.terms.only.get("location"),
    )
    return [
        each
        for each in assessment.log.part_failures or ()
        if each.type in assessment.types
        and (each.time is None or start <= each.time < end)
        and place in (None, each.location)
    ]


def part_rates(assessment: Assessment) -> list[PartRates]:
    log, types = assessment.log, assessment.types
    replaced = Counter(
        (name, part)
        for name, group in types.items()
        for each in group.failures
        for part, action in each.parts
        if part and _REPLACED.search(action)
    )
    failed = Counter((each.type, each.part) for each in part_failures(assessment))
    return [
        PartRates(
            types[key[0]],
            key[1],
            log.parts.get(key),
            replaced[key],
            None if log.part_failures is None else failed[key],
        )
        for key in sorted({*replaced, *failed, *log.parts})
        if key[0] in types
    ]


def repeated_modes(assessment: Assessment) -> list[tuple[str, str, int, float]]:
    """Type, description, failures and downtime, the commonest first. Case does not count."""
    modes = defaultdict(list)
    for name, group in assessment.types.items():
        for failure in group.failures:
            modes[name, failure.description.casefold().rstrip(".")].append(failure)
    rows = [
        (key[0], each[0].description, len(each), math.fsum(f.repair_hours for f in each))
        for key, each in modes.items()
        if key[1]
    ]
    return sorted(rows, key=lambda row: (-row[2], -row[3]))


def monthly(assessment: Assessment) -> dict[str, list[float]]:
    """For each type, for one unit in a month: man-hours, then each disposition."""
    disposed = Counter((each.type, each.disposition) for each in part_failures(assessment))
    recorded, rows = assessment.log.part_failures is not None, {}
    for name, group in assessment.types.items():
        labour = math.fsum(
            math.nan if each.man_hours is None else each.man_hours for each in group.failures
        )
        counts = [disposed[name, kind] if recorded else math.nan for kind in DISPOSITIONS]
        rows[name] = [ratio(each, group.unit_months) for each in (labour, *counts)]
    return rows


def spares_rows(assessment: Assessment) -> list[tuple[str | float | None, ...]]:
    """A parts table for the whole system, with the replacement rates observed."""
    by_part, rows = defaultdict(list), list[tuple[str | float | None, ...]]()
    for each in part_rates(assessment):
        by_part[each.part].append(each)
    for part, uses in by_part.items():
        fitted = [
            (use.listed.per_unit if use.listed else 1, use) for use in uses if use.group.uptime
        ]
        installed = sum(n * use.group.count for n, use in fitted)
        designs = [use.listed.design_rate for use in uses if use.listed and use.listed.design_rate]
        if not installed:
            continue
        if any(use.replacements or use.failures for use in uses):
            per_1000 = sum(
                use.in_system(max(use.replacements, use.failures or 0)) for _, use in fitted
            )
            rate, basis = per_1000 / 1000 / installed, "observed"
        elif designs:
            rate, basis = max(designs), "none replaced: the design rate"
        else:
            rate, basis = (
                math.log(2) / sum(n * use.group.uptime for n, use in fitted),
                "none replaced: the 50 % limit",
            )
        cost = max((use.listed.unit_cost or 0 for use in uses if use.listed), default=0)
        rows.append((part, int(installed), rate * 1e6, basis, cost or None))
    priced = all(row[4] for row in rows)
    heading = "part", "installed", "failures_per_million_hours", "description", "unit_cost"
    return [row[: 4 + priced] for row in (heading, *rows)]
