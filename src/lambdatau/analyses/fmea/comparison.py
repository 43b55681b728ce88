"""Checks a written sheet against a study's trees, row by row."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from lambdatau.analyses.fmea.derived import COMMON_CAUSE, Event, events_of, tolerances
from lambdatau.analyses.fmea.effects import Effects
from lambdatau.analyses.fmea.results import FmeaResult, SheetFinding
from lambdatau.analyses.fmea.sheet import finding
from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import did_you_mean
from lambdatau.formats.study.failure_modes import REMAINDER
from lambdatau.formats.tables.units import plain
from lambdatau.model.fmea import NO_EFFECT, SAFE, SheetRow
from lambdatau.model.number_format import shown

KINDS = {
    "a": "a single point that the sheet omits or plays down",
    "b": "a direct end effect that needs further failures",
    "c": "'no effect' or 'safe' for a mode in a cut set",
    "d": "an end effect with no event in the trees",
    "e": "an event with no row",
    "f": "rates that differ",
    "g": "unlike severities for one end effect",
    "h": "a cut set with two modes of one unit",
    "stored": "a stored figure that differs",
    "unknown": "a value that is missing",
}
_HARMLESS = re.compile(
    r"none|nil|safe|fails?_safe|no_(\w+_)?(effects?|impact|consequences?)(_\w+)?|negligible"
)
_RATE_TOLERANCE, _MOST_SUGGESTIONS = 0.01, 50


def _is_harmless(row: SheetRow) -> bool:
    safe = row.kind in (SAFE, NO_EFFECT, "sd", "su") or row.effect_probability == 0
    return safe or bool(_HARMLESS.fullmatch(plain(row.end_effect)))


def unlike_severities(rows: Sequence[SheetRow]) -> Iterator[SheetFinding]:
    first: dict[tuple[str, str, bool], SheetRow] = {}
    for row in (each for each in rows if each.end_effect and not _is_harmless(each)):
        if own := row.severity_class or row.before.severity:
            other = first.setdefault(
                (plain(row.end_effect), row.phase, bool(row.severity_class)), row
            )
            if (theirs := other.severity_class or other.before.severity) != own:
                yield finding(
                    "g",
                    row,
                    f"'{row.end_effect}' has the severity {own} here, but {theirs} for "
                    f"'{other.name}'",
                )


class Comparison:
    """Names are matched whatever their case and punctuation. An end effect is matched with the
    name or the description of a gate.
    """

    def __init__(
        self, model: SystemModel, effects: Effects, descriptions: Mapping[str, str]
    ) -> None:
        self._model, self._effects = model, effects
        self._events = [*events_of(model, effects)]
        self._items = defaultdict[str, list[Event]](list)
        for event in self._events:
            entry = model.spec_of[event.name]
            names = (
                [event.item]
                if event.mode == COMMON_CAUSE
                else [event.item, entry, model.specs[entry].part or ""]
            )
            for name in {*map(plain, names)} - {""}:
                self._items[name].append(event)
        self._gates = {plain(text): name for name, text in descriptions.items() if text}
        self._gates |= {plain(name): name for name in descriptions}
        self._suggestions = 0

    def _events_of(self, row: SheetRow) -> list[Event]:
        own = self._items.get(plain(row.item), [])
        mode = plain(row.mode)
        found = [
            e
            for e in own
            if e.mode in ("", COMMON_CAUSE)
            or mode in (plain(e.mode), plain(e.spec.description if e.spec else e.mode) or None)
        ]
        return found or self._items.get(plain(f"{row.item} {row.mode}"), [])

    def _claimed(self, row: SheetRow) -> list[str]:
        """The gates that its end effect names."""
        texts = (
            [row.end_effect]
            if plain(row.end_effect) in self._gates
            else re.split("[,;]", row.end_effect)
        )
        return [self._gates[plain(each)] for each in texts if plain(each) in self._gates]

    def compared(self, result: FmeaResult) -> FmeaResult:
        rows, effects = result._sheet.rows, self._effects
        matches = [*map(self._events_of, rows)]
        rows_of = defaultdict[str, list[SheetRow]](list)
        for row, events in zip(rows, matches, strict=True):
            for event in events:
                rows_of[event.name].append(row)
        found = [
            each
            for row, events in zip(rows, matches, strict=True)
            for each in self._of_row(row, events, rows_of)
        ]
        for event in self._events:
            found += (
                self._of_rates(event, rows_of[event.name])
                if event.name in rows_of
                else self._omitted(event)
            )
        for top, modes in effects.impossible:
            unit = self._model.unit_of(modes[0])
            message = (
                f"a cut set of '{top}' needs {' and '.join(modes)}, which exclude each other, so "
                "it never occurs"
            )
            found.append(SheetFinding("h", unit, modes[0][len(unit) + 1 :], message, None, None))
        singles = [
            any(effects.alone(e.name) for e in events) if events else None for events in matches
        ]
        distinct = {
            (f.kind, f.line or f.item, f.message): f for f in (*found, *result.findings)
        }.values()
        return result._with(
            rows=[
                row._with(single_point=each) for row, each in zip(result.rows, singles, strict=True)
            ],
            findings=sorted(distinct, key=lambda each: (len(each.kind), each.kind, each.line or 0)),
            tops=tolerances(effects),
        )

    def _of_row(
        self, row: SheetRow, events: Sequence[Event], rows_of: Mapping[str, Sequence[SheetRow]]
    ) -> Iterator[SheetFinding]:
        effects, harmless = self._effects, _is_harmless(row)
        events = [each for each in events if each.name in effects.roles]
        if not events:
            if row.end_effect and not harmless:
                yield finding(
                    "d",
                    row,
                    f"it has the end effect '{row.end_effect}', but {self._why_no_event(row)}",
                )
            return
        # Of several units, the one that matters most.
        event = max(events, key=lambda each: len(effects.alone(each.name)))
        alone, roles, claimed = (
            effects.alone(event.name),
            effects.roles[event.name],
            self._claimed(row),
        )
        # A component without modes stands for the harmful ones among its rows.
        others = [each for each in rows_of[event.name] if not _is_harmless(each)]
        if harmless and not others:
            top = next(iter(alone or roles))
            if alone:
                yield finding(
                    "a", row, f"the sheet takes it as harmless, but it alone fails '{top}'"
                )
            else:
                yield finding(
                    "c",
                    row,
                    "the sheet takes it as harmless, but with "
                    f"{' and '.join(roles[top].partners)} it fails '{top}'",
                )
        if harmless:
            return
        if alone and row is others[0]:
            yield from self._played_down(others, alone)
        direct = row.single_point or (
            row.single_point is None
            and (
                row.effect_probability == 1
                or (row.effect_probability is None and not row.provisions)
            )
        )
        for gate in claimed:
            if gate in roles and gate not in alone and direct:
                yield finding(
                    "b",
                    row,
                    f"the sheet has it fail '{gate}' directly, but the tree also needs "
                    f"{' and '.join(roles[gate].partners)}",
                )
            elif gate in effects.tops and gate not in roles:
                yield finding(
                    "d",
                    row,
                    f"it has the end effect '{row.end_effect}', but is in no cut set of '{gate}'",
                )
            if (
                row.severity_class
                and effects.severities[gate] not in (None, row.severity_class)
                and len(claimed) == 1
            ):
                yield finding(
                    "g",
                    row,
                    f"its severity is {row.severity_class}, but that of '{gate}' is "
                    f"{effects.severities[gate]}",
                )
        if (
            not claimed
            and not alone
            and (row.single_point or (row.effect_probability == 1 and row.end_effect))
        ):
            top = next(iter(roles))
            yield finding(
                "b",
                row,
                f"the sheet gives it a direct end effect, but it fails '{top}' only with "
                f"{' and '.join(roles[top].partners)}",
            )

    def _played_down(
        self, rows: Sequence[SheetRow], alone: Mapping[str, float]
    ) -> Iterator[SheetFinding]:
        effects, worst = self._effects, self._effects.worst([*alone])
        top = next(each for each in alone if (effects.severities[each] or "") == worst)
        classes = [row.severity_class for row in rows if row.severity_class]
        chances = [row.effect_probability for row in rows if row.effect_probability is not None]
        claimed = [gate for row in rows for gate in self._claimed(row) if gate in effects.tops]
        why = ""
        if all(row.single_point is False for row in rows):
            why = "says that it is no single point"
        elif classes and worst and min(classes) > worst:
            why = f"gives it the severity {min(classes)}, not {worst}"
        elif chances and max(chances) < alone[top] * (1 - _RATE_TOLERANCE):
            why = f"gives that a chance of {shown(max(chances), 3)}, not {shown(alone[top], 3)}"
        elif claimed and top not in claimed and all(self._claimed(row) for row in rows):
            why = f"names only '{claimed[0]}'"
        elif not any(
            row.end_effect or row.severity_class or row.before.severity or row.kind for row in rows
        ):
            why = "gives it no end effect"
        if why:
            yield finding("a", rows[0], f"it alone fails '{top}', but the sheet {why}")

    def _why_no_event(self, row: SheetRow) -> str:
        if self._events_of(row):
            return "is in no cut set of the study"
        if own := self._items.get(plain(row.item)):
            modes = [*dict.fromkeys(each.mode for each in own)]
            return f"the study has no such mode of it, only {', '.join(modes)}"
        self._suggestions += 1
        known = self._model.specs if self._suggestions <= _MOST_SUGGESTIONS else ()
        return f"the study has no such component. {did_you_mean(row.item, known, '')}".strip(". ")

    def _omitted(self, event: Event) -> Iterator[SheetFinding]:
        model, effects = self._model, self._effects
        if alone := effects.alone(event.name):
            kind, message = "a", f"it alone fails '{next(iter(alone))}', but has no row"
        elif (
            event.name in effects.roles
            and model.tree.events[event.name].symbol != "undeveloped"
            and event.mode != COMMON_CAUSE
        ):
            kind, message = (
                "e",
                f"it is in a cut set of '{next(iter(effects.roles[event.name]))}', but has no row",
            )
        else:
            return
        mode = "the modes that its shares leave" if event.mode == REMAINDER else event.mode
        yield SheetFinding(kind, event.item, mode or None, message, None, None)

    def _of_rates(self, event: Event, rows: Sequence[SheetRow]) -> Iterator[SheetFinding]:
        whole = self._model.units.get(event.name)  # with its common causes
        component, modes = whole or event.component, {row.mode: row for row in reversed(rows)}
        if not component.life or any(row.mode_rate is None for row in modes.values()):
            return
        own = component.constant_rate
        # A component without modes may stand for the harmful ones, or for the whole item.
        harmful = math.fsum(row.mode_rate or 0 for row in modes.values() if not _is_harmless(row))
        total = math.fsum(row.mode_rate or 0 for row in modes.values())
        pairs = product((own, event.component.constant_rate), (harmful, total))
        if not any(math.isclose(*pair, rel_tol=_RATE_TOLERANCE) for pair in pairs):
            yield finding(
                "f",
                rows[0],
                f"its rate is {shown(total, 4)} /h in the sheet, but {shown(own, 4)} /h in the "
                "study",
            )
