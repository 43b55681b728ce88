"""The whole assessment of a log."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.records.groups import Group, Specification
from lambdatau.records.log import Log, Unit
from lambdatau.records.reduction import History, Reduction
from lambdatau.records.statistics import LEVEL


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
                        getattr(value, "place", None),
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
        if reduction.outside and (terms.start, terms.end) == (None, None):
            remedy = "It is not counted. Correct it, or complete the status log."
            self.warnings += [
                Problem("this failure is outside the status log", remedy, f.place)
                for f in reduction.outside
            ]
        self.cautions = {name: _cautions(group) for name, group in self.types.items()}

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
    return cautions
