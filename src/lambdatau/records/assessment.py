"""The whole assessment of a log."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.records.actions import REPLACED, UNCLEAR, outcome
from lambdatau.records.groups import Group, Specification
from lambdatau.records.log import Log, Unit
from lambdatau.records.reduction import History, Reduction
from lambdatau.records.statistics import LEVEL
from lambdatau.records.wording import about_rows


class Terms(NamedTuple):
    start: int | None
    end: int | None
    confidence: float
    specified: Mapping[str, Specification]  # by type
    only: Mapping[str, str]  # a field of Unit, and the value wanted


class Assessment:
    def __init__(self, log: Log, terms: Terms, warnings: list[Problem]) -> None:
        self.log, self.terms = log, terms
        self.reduction = reduction = Reduction(log, terms.start, terms.end)
        self.warnings = [*warnings, *reduction.warnings]
        for key, value in (*terms.only.items(), *(("type", name) for name in terms.specified)):
            if value not in (known := {getattr(unit, key) for unit in log.units}):
                remedy = did_you_mean(value, known, f"They have {', '.join(sorted(known)[:20])}.")
                raise InputError(
                    Problem(
                        f"the records have no {key} '{value}'",
                        remedy,
                        place_of(value),
                    )
                )
        self.chosen = [
            i
            for i, unit in enumerate(log.units)
            if all(getattr(unit, k) == v for k, v in terms.only.items())
        ]
        if not self.chosen:
            raise InputError(
                Problem("no unit is of that type, location and serial", "Ask for fewer.")
            )
        self.types = self.grouped(lambda unit: unit.type, terms.specified)
        self.warnings += [*self._outside(), *self._work_left_out()]
        self.cautions = {name: _cautions(group) for name, group in self.types.items()}

    def _outside(self) -> list[Problem]:
        reduction = self.reduction
        if (self.terms.start, self.terms.end) == (None, None):
            what, remedy = (
                "status log",
                "It is not counted. Correct it, or complete the status log.",
            )
        else:
            what, remedy = "period", "It is not counted. Check its date."
        parts = (
            each.place
            for each in self.log.part_failures or ()
            if each.time is not None and not reduction.start <= each.time < reduction.end
        )
        failures = (each.place for each in reduction.outside)
        return [
            *about_rows(failures, f"this failure is outside the {what}", remedy),
            *about_rows(parts, f"this part failure is outside the {what}", remedy),
        ]

    def _work_left_out(self) -> list[Problem]:
        failures, found = [f for group in self.types.values() for f in group.failures], []
        if any(each.man_hours is not None for each in self.log.failures):
            found += about_rows(
                (each.place for each in failures if each.man_hours is None),
                "this failure has no 'man_hours'",
                "Its type and the system get no man-hours until it has. Give an estimate.",
            )
        unclear, nameless = defaultdict(list), []
        for failure in failures:
            for part, action in failure.parts:
                if part and outcome(action, part) == UNCLEAR:
                    unclear[action.casefold()].append(failure.place)
                elif not part and outcome(action, part) == REPLACED:
                    nameless.append(failure.place)
        for action, places in unclear.items():
            what = f"the action '{action}' does not show" if action else "no action shows"
            found += about_rows(
                places,
                f"{what} whether the part was replaced",
                "Only the spares table counts it. Give 'action' as 'replaced' or 'not replaced'.",
            )
        if self.log.parts or any(part for each in failures for part, _ in each.parts):
            message = "something was replaced here, but no part is named"
            found += about_rows(nameless, message, "It is in no part's rate. Give 'part'.")
        return found

    def grouped(
        self, name_of: Callable[[Unit], str], specified: Mapping[str, Specification]
    ) -> dict[str, Group]:
        members: dict[str, list[tuple[Unit, History]]] = defaultdict(list)
        for i in self.chosen:
            members[name_of(self.log.units[i])].append(
                (self.log.units[i], self.reduction.histories[i])
            )
        confidence = self.terms.confidence
        return {
            name: Group(name, each, confidence, specified.get(name, Specification()))
            for name, each in members.items()
        }


def _cautions(group: Group) -> list[Problem]:
    cautions, (direction, chance) = [], group.trend
    if chance < LEVEL:
        message = (
            f"failures of {group.name} grow "
            f"{'commoner' if direction > 0 else 'rarer'} (p = {chance:.2g})"
        )
        cautions.append(
            Problem(message, "A constant rate is wrong for it; assess a recent period.")
        )
    if group.alike < LEVEL:
        message = f"the units of {group.name} do not fail alike (p = {group.alike:.2g})"
        cautions.append(
            Problem(message, "Their common MUT hides that; look at them with --by unit.")
        )
    if group.failures and not group.downtime:
        message = f"the failures of {group.name} have no downtime, so its availability is 1"
        cautions.append(Problem(message, "Give their repair times.", group.failures[0].place))
    return cautions
