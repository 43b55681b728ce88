"""What failed and what it took: failure modes, man-hours, parts and system totals."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import scipy  # which imports scipy.special only when that is used

from lambdatau.errors import InputError, Problem
from lambdatau.results.measure import ratio
from lambdatau.solvers.field_data.actions import REPLACED, UNCLEAR, outcome
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.descriptions import grouped
from lambdatau.solvers.field_data.groups import Group
from lambdatau.solvers.field_data.log import DISPOSITIONS, ListedPart, PartFailure


class PartRates(NamedTuple):
    group: Group
    part: str
    listed: ListedPart | None
    replacements: int | None  # None if parts or actions were not recorded
    failures: int | None  # None if part failures were not recorded
    unclear: int  # actions that may have been replacements

    @property
    def demands(self) -> int:
        """The most spares that it can have taken."""
        return max((self.replacements or 0) + self.unclear, self.failures or 0)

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
        if count is None:
            return "unknown"
        if count <= expected:
            return "unknown" if self.failures is None and self.demands > expected else "within"
        return (
            "ABOVE, beyond chance" if scipy.special.pdtrc(count - 1, expected) < 0.05 else "above"
        )

    def in_system(self, count: int | None) -> float:
        """Per 1000 h, over all units of the type."""
        return (
            math.nan if count is None else 1000 * ratio(count, self.group.uptime) * self.group.count
        )


def part_failures(assessment: LogAssessment) -> list[PartFailure]:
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
        and (place is None or each.location in ("", place))
    ]


def part_rates(assessment: LogAssessment) -> list[PartRates]:
    log, types = assessment.log, assessment.types
    done = Counter(
        (name, part, outcome(action, part))
        for name, group in types.items()
        for each in group.failures
        for part, action in each.parts
        if part
    )
    worked_on = {key[:2] for key in done if key[2] in (REPLACED, UNCLEAR)}
    # Empty columns record no more than missing ones do.
    recorded = log.has_actions and any(all(work) for f in log.failures for work in f.parts)
    failed = Counter((each.type, each.part) for each in part_failures(assessment))
    return [
        PartRates(
            types[key[0]],
            key[1],
            log.parts.get(key),
            done[*key, REPLACED] if recorded or not types[key[0]].failures else None,
            None if log.part_failures is None else failed[key],
            done[*key, UNCLEAR],
        )
        for key in sorted({*worked_on, *failed, *log.parts})
        if key[0] in types
    ]


def actions(assessment: LogAssessment) -> list[tuple[str, str, int]]:
    """Each wording, what it was taken as, and how often. Case does not count."""
    found = Counter(
        (action.casefold() or "(none)", outcome(action, part))
        for group in assessment.types.values()
        for each in group.failures
        for part, action in each.parts
        if part
    )
    return [(*key, count) for key, count in found.most_common()]


def repeated_modes(assessment: LogAssessment) -> list[tuple[str, str, int, float, dict[str, int]]]:
    """Type, description, failures, downtime and the count of each wording, the commonest first."""
    rows = []
    for kind, group in assessment.types.items():
        modes, described = (
            defaultdict(list),
            [each for each in group.failures if each.description.strip(".")],
        )
        names = grouped((each.description for each in described), assessment.terms.descriptions)
        for failure in described:
            modes[names[failure.description]].append(failure)
        for name, own in modes.items():
            wordings = dict(Counter(each.description for each in own).most_common())
            rows.append((kind, name, len(own), math.fsum(f.repair_hours for f in own), wordings))
    return sorted(rows, key=lambda row: (-row[2], -row[3]))


def monthly(assessment: LogAssessment) -> dict[str, list[float]]:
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


def spares_rows(assessment: LogAssessment) -> list[tuple[str | float | None, ...]]:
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
        unknown = any(use.replacements is None and use.failures is None for use in uses)
        if any(use.demands for use in uses):
            per_1000 = sum(use.in_system(use.demands) for _, use in fitted)
            rate, basis = per_1000 / 1000 / installed, "observed"
            basis += "; unclear actions counted" if any(use.unclear for use in uses) else ""
            basis += "; one per unit assumed" if any(not use.listed for use in uses) else ""
        elif designs:
            rate = max(designs)
            basis = f"{'not recorded' if unknown else 'none replaced'}: the design rate"
        elif unknown:
            message = f"the records do not show how often '{part}' was replaced"
            remedy = "Give 'part' and 'action' in the failures, or its design rate."
            raise InputError(Problem(message, remedy))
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
