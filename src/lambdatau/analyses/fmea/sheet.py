"""Works out a sheet's priorities, criticality and diagnostic metrics, and checks its own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from lambdatau.analyses.fmea.results import (
    FmeaResult,
    Iec61508,
    Iso26262,
    ItemCriticality,
    ModeRow,
    SheetFinding,
)
from lambdatau.errors import Assumption, Problem
from lambdatau.model.fmea import DANGEROUS, NO_EFFECT, SAFE, Ratings, Sheet, SheetRow
from lambdatau.model.number_format import shown
from lambdatau.solvers import diagnostics
from lambdatau.solvers.field_data.wording import counted

Priorities: TypeAlias = Mapping[tuple[int, int, int], str]
# AIAG-VDA (2019). By the least severity of a band: for occurrences from 8, 6, 4 and 2, the letters
# for detections from 7, 5, 2 and 1.
_PRIORITIES = {
    9: "HHHH HHHH HHHM HMLL",
    7: "HHHH HHHM HMMM MMLL",
    4: "HHMM MMML MLLL LLLL",
    2: "MMLL LLLL LLLL LLLL",
}
_LEVELS = {"A": 0.2, "B": 0.1, "C": 0.01, "D": 0.001}  # the share that each must exceed


def action_priority(severity: int, occurrence: int, detection: int) -> str:
    if 1 in (severity, occurrence):
        return "L"
    row = next(each for least, each in _PRIORITIES.items() if severity >= least).split()
    return row[sum(occurrence < n for n in (8, 6, 4))][sum(detection < n for n in (7, 5, 2))]


def finding(kind: str, row: SheetRow, message: str) -> SheetFinding:
    return SheetFinding(
        kind, row.item, row.mode or None, message, row.place and row.place.line, row.place
    )


def _differs(own: float, stored: tuple[float, float]) -> bool:
    return abs(own - stored[0]) > max(stored[1] * 1.0001 if stored[0] else 0, 0.005 * own)


class SheetAnalysis:
    """`time` is the operating time of rows that give none, and the lifetime for ISO 26262."""

    def __init__(
        self, sheet: Sheet, time: float | None, priorities: Priorities | None = None
    ) -> None:
        self._sheet, self._time, self._priorities = sheet, time, priorities
        self.warnings: list[Problem] = []
        self._findings: list[SheetFinding] = []
        self._modes = defaultdict[tuple[str, ...], list[SheetRow]](list)
        for row in sheet.rows:
            self._modes[row.key].append(row)
        self._firsts = [rows[0] for rows in self._modes.values()]
        self._timed = all(self._hours(row) is not None for row in self._firsts)
        self._total = math.fsum(self._expected(row) or 0 for row in self._firsts)

    def result(self) -> FmeaResult:
        rows = [*map(self._row, self._sheet.rows)]
        items = self._item_criticality()
        iec, iso = self._iec_61508(), [*self._iso_26262()]
        self._explain_gaps(rows)
        findings = sorted(self._findings, key=lambda each: each.line or 0)
        return FmeaResult(
            rows=rows,
            findings=findings,
            item_criticality=items,
            iec_61508=iec,
            iso_26262=iso,
            columns=self._sheet.roles or None,
            _sheet=self._sheet,
        )

    def _assume(self, message: str, remedy: str, row: SheetRow | None = None) -> None:
        self.warnings.append(Assumption(message, remedy, row and row.place))

    def _hours(self, row: SheetRow) -> float | None:
        return self._time if row.time is None else row.time

    def _expected(self, row: SheetRow) -> float | None:
        """α λ t; or α λ, unless every mode has a time."""
        hours = self._hours(row) if self._timed else 1
        return None if row.mode_rate is None else row.mode_rate * row.quantity * (hours or 0)

    def _criticality(self, row: SheetRow) -> float | None:
        if (
            row.mode_rate is None
            or row.effect_probability is None
            or (hours := self._hours(row)) is None
        ):
            return None
        return row.effect_probability * row.mode_rate * row.quantity * hours

    def _level(self, row: SheetRow) -> str | None:
        if (
            row.level
            or (own := self._expected(row)) is None
            or not self._total
            or not row.severity_class
        ):
            return row.level or None
        return next(
            (key for key, least in _LEVELS.items() if own / self._total > least * (1 + 1e-12)), "E"
        )

    def _rated(self, row: SheetRow, own: Ratings, when: str) -> tuple[int | None, str | None]:
        s, o, d = own[:3]
        if not (s and o and d):
            return None, None
        priority = self._priorities[s, o, d] if self._priorities else action_priority(s, o, d)
        if own.rpn is not None and own.rpn != s * o * d:
            message = f"its RPN{when} is given as {own.rpn:g}, but {s} × {o} × {d} is {s * o * d}"
            self._findings.append(finding("stored", row, message))
        if own.action_priority not in ("", priority):
            message = (
                f"its action priority{when} is given as {own.action_priority}, but the table "
                f"gives {priority}"
            )
            self._findings.append(finding("stored", row, message))
        return s * o * d, priority

    def _compare(
        self, row: SheetRow, key: str, own: float | None, scales: Sequence[float] = (1,)
    ) -> None:
        """With the stored figure, which may be for one unit, or at another of these scales."""
        if own is None or not (stored := row.stored.get(key)):
            return
        if all(
            _differs(own * scale / units, stored)
            for scale in scales
            for units in {1, row.quantity or 1}
        ):
            scale = min(
                scales, key=lambda each: abs(math.log((own * each or 1) / (stored[0] or 1)))
            )
            words, unit = key.replace("_", " "), " /h" if key.endswith("rate") else ""
            message = (
                f"its {words} is given as {shown(stored[0], 4)}{unit}, but works out as "
                f"{shown(own * scale, 4)}{unit}"
            )
            self._findings.append(finding("stored", row, message))

    def _row(self, row: SheetRow) -> ModeRow:
        before = row.before
        if before.severity is None:  # a further cause has the severity of the mode's worst effect
            before = before._replace(
                severity=max(each.before.severity or 0 for each in self._modes[row.key][:100])
                or None
            )
        after = row.after._replace(severity=row.after.severity or before.severity)
        rpn, priority = self._rated(row, before, "")
        rpn_after, priority_after = self._rated(row, after, " after action")
        rate, criticality = row.mode_rate and row.mode_rate * row.quantity, self._criticality(row)
        self._compare(row, "mode_rate", rate)
        self._compare(row, "mode_criticality", criticality, (1, 1e6))
        return ModeRow(
            line=row.place and row.place.line,
            item=row.item,
            mode=row.mode or None,
            local_effect=row.local_effect or None,
            end_effect=row.end_effect or None,
            detection_method=row.detection_method or None,
            provisions=row.provisions or None,
            severity=before.severity,
            occurrence=before.occurrence,
            detection=before.detection,
            rpn=rpn,
            action_priority=priority,
            rpn_after=rpn_after,
            action_priority_after=priority_after,
            severity_class=row.severity_class or None,
            mode_rate=rate,
            effect_probability=row.effect_probability,
            mode_criticality=criticality,
            level=self._level(row),
            single_point=row.single_point,
        )

    def _item_criticality(self) -> list[ItemCriticality]:
        """A mode counts once for each of its effects, however many causes it has."""
        groups = defaultdict[tuple[str, str, str], dict[tuple[str, str], SheetRow]](dict)
        for row in self._sheet.rows:
            if row.severity_class:
                groups[row.item, row.phase, row.severity_class].setdefault(
                    (row.mode, row.end_effect), row
                )
        found = []
        for (item, phase, severity), rows in groups.items():
            known = [each for each in map(self._criticality, rows.values()) if each is not None]
            if len(known) == len(rows):
                found.append(ItemCriticality(item, phase or None, severity, math.fsum(known)))
                for row in [row for row in rows.values() if "item_criticality" in row.stored][-1:]:
                    self._compare(row, "item_criticality", found[-1].criticality, (1, 1e6))
        return sorted(found, key=lambda each: (each.severity_class, -each.criticality))

    def _complete(self, rows: Iterable[SheetRow], lacks: str, standard: str) -> bool:
        """A total that left out rows could only look better or worse than it is."""
        rows = [*rows]
        self._findings += [finding("unknown", row, f"it has no {lacks}") for row in rows]
        if rows:
            message = (
                f"the metrics of {standard} are not given, since {len(rows):,} of the modes have "
                f"no {lacks}"
            )
            self._assume(message, "Fill those in.", rows[0])
        return not rows

    def _iec_61508(self) -> Iec61508 | None:
        if not any(row.kind or row.split for row in self._firsts):
            return None
        unknown = (r for r in self._firsts if not r.split and (not r.kind or r.mode_rate is None))
        if not self._complete(
            unknown, "rate or no kind (safe, dangerous or no effect)", "IEC 61508"
        ):
            return None
        sums = dict.fromkeys(("sd", "su", "dd", "du", "ne"), 0.0)
        for row in self._firsts:
            rate, covered, split = row.mode_rate or 0, row.coverage or 0, row.split
            own = {"ne" if row.kind == NO_EFFECT else row.kind: rate}
            if row.kind in (SAFE, DANGEROUS):
                own = {f"{row.kind[0]}d": rate * covered, f"{row.kind[0]}u": rate * (1 - covered)}
            if (
                row.kind
                and split
                and row.mode_rate is not None
                and (row.coverage is not None or row.kind not in (SAFE, DANGEROUS))
            ):
                for key, value in split.items():
                    self._compare(
                        row._replace(stored={f"λ{key.upper()} rate": (value, 0.02 * value)}),
                        f"λ{key.upper()} rate",
                        own.get(key, 0) * row.quantity,
                    )
                split = {}
            for key, value in (split or own).items():
                sums[key] += value * row.quantity
        if blank := [
            r for r in self._firsts if r.kind == DANGEROUS and r.coverage is None and not r.split
        ]:
            self._assume(
                f"{len(blank):,} of the dangerous modes have no coverage, so they count as "
                "undetected",
                "Write 0 to confirm it.",
                blank[0],
            )
        sd, su, dd, du, no_effect = sums.values()
        safe = diagnostics.share(sd + su + dd, sd + su + dd + du)
        highest = {
            kind: [diagnostics.highest_sil(safe, kind, n) for n in range(3)] for kind in "AB"
        }
        return Iec61508(sd, su, dd, du, no_effect, safe, diagnostics.share(dd, dd + du), highest)

    def _iso_26262(self) -> Iterator[Iso26262]:
        if "violates_goal" not in self._sheet.roles:
            return
        marked = "safety_related" in self._sheet.roles
        related = [row for row in self._firsts if row.safety_related is not False]
        if not marked or any(row.safety_related is None for row in related):
            self._assume(
                "every part that is not marked otherwise is taken as safety-related",
                "One that is not would flatter the metrics: mark it 'no' under 'Safety related'.",
            )
        if "multi_point" not in self._sheet.roles:
            self._assume(
                "what a safety mechanism covers is taken as a multi-point fault, and nothing else "
                "is",
                "Add a column 'MPF potential'.",
            )
        if not self._complete(
            (row for row in related if row.mode_rate is None), "rate", "ISO 26262"
        ):
            return
        for goal in dict.fromkeys(row.safety_goal for row in related if row.safety_goal) or [""]:
            parts = []
            for row in (each for each in related if each.safety_goal in ("", goal)):
                direct = bool(row.violates_goal)
                second = bool(row.multi_point) if "multi_point" in self._sheet.roles else direct
                parts.append(
                    diagnostics.fault_rates(
                        (row.mode_rate or 0) * row.quantity,
                        direct,
                        second,
                        row.coverage or 0,
                        row.latent_coverage or 0,
                    )
                )
                for key, own in zip(
                    ("single_point_rate", "residual_rate", "latent_rate"), parts[-1], strict=False
                ):
                    self._compare(row, key, own)
            single, residual, latent, detected, safe = (
                math.fsum(each[i] for each in parts) for i in range(5)
            )
            alone, total = single + residual, math.fsum(map(math.fsum, parts))
            spfm, lfm = (
                1 - diagnostics.share(alone, total),
                1 - diagnostics.share(latent, total - alone),
            )
            pmhf = None if self._time is None else alone + detected * latent * self._time
            yield Iso26262(
                goal or None,
                total,
                single,
                residual,
                latent,
                detected,
                safe,
                spfm,
                lfm,
                pmhf,
                diagnostics.highest_asil(spfm, lfm, pmhf),
            )
        if self._time is None:
            self._assume(
                "the PMHF is not given, so it limits no ASIL here", "Give the lifetime with --time."
            )

    def _explain_gaps(self, rows: Sequence[ModeRow]) -> None:
        roles, rated = self._sheet.roles, [row for row in self._firsts if row.mode_rate is not None]
        known = {row.mode_criticality is not None for row in rows if row.severity_class}
        if len(known) > 1:
            gaps = [
                r for r in self._sheet.rows if r.severity_class and self._criticality(r) is None
            ]
            message = (
                f"the criticality of {counted(len(gaps), 'row', 'rows')} is unknown, first that of "
                f"'{gaps[0].name}', so the ranking of items leaves them out"
            )
            self._assume(message, "Give each a failure rate, a β and a time.", gaps[0])
        wanted = (
            self._time is not None and "violates_goal" not in roles
        ) or "effect_probability" in roles
        if (
            not roles
            or not wanted
            or not rated
            or any(row.mode_criticality is not None for row in rows)
        ):
            return
        remedy = "Give the operating time with --time."
        if all(row.effect_probability is None for row in rated):
            remedy = "Add a column 'Failure effect probability', for β."
        self.warnings.append(Problem("no mode has all that its criticality needs", remedy))
