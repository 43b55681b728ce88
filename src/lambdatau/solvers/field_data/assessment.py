"""The whole assessment of a set of records."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import Assumption, InputError, Problem, did_you_mean, place_of
from lambdatau.solvers.field_data.actions import REPLACED, UNCLEAR, outcome
from lambdatau.solvers.field_data.groups import Group, Specification, Sums, Totals
from lambdatau.solvers.field_data.log import ALL, Log, Unit
from lambdatau.solvers.field_data.reduction import History, Reduction
from lambdatau.solvers.field_data.statistics import LEVEL, coincidences
from lambdatau.solvers.field_data.wording import about_rows


class Terms(NamedTuple):
    start: int | None
    end: int | None
    confidence: float
    specified: Mapping[str, Specification]  # by type
    only: Mapping[str, str]  # a field of Unit, and the value wanted
    descriptions: Mapping[str, Sequence[str]] = {}  # the wordings of each failure mode


class Reading(NamedTuple):
    """How the records were read."""

    files: Mapping[str, str]  # each with its SHA-256
    aliases: Sequence[tuple[str, str]]  # each heading, and the role that it was taken as
    warnings: Sequence[Problem]
    skipped: Sequence[Problem]  # what is wrong with each row that was left out
    untyped: bool  # no column gives the type, so each unit is a type of its own
    words: Mapping[str, str] = {}  # each status as the log spells it, and what it was taken as
    terms: Sequence[tuple[str, str]] = ()  # the options that chose the rows


class Assessment:
    """The estimates for each type. `overall` has those of all units, if they have no types."""

    types: Mapping[str, Totals]
    overall: Totals | None = None

    def __init__(self, terms: Terms, reading: Reading) -> None:
        self.terms, self.reading, self.warnings = terms, reading, list(reading.warnings)
        self.cautions: dict[str, list[Problem]] = defaultdict(list)  # by type

    @property
    def groups(self) -> Mapping[str, Totals]:
        """Every type, and all units together where that is worked out."""
        return {**self.types, ALL: self.overall} if self.overall else self.types

    def _check_names(self, names: Callable[[str], Collection[str]]) -> None:
        """`names` gives the types, the locations or the serials in the records."""
        specified = (
            ("type", name)
            for name in self.terms.specified
            if name != ALL or not self.reading.untyped
        )
        for key, value in (*self.terms.only.items(), *specified):
            if value not in (known := names(key)):
                listed = ", ".join(sorted(known)[:20]) or "none"
                remedy = did_you_mean(value, known, f"They have {listed}.")
                raise InputError(
                    Problem(f"the records have no {key} '{value}'", remedy, place_of(value))
                )

    def _wants_overall(self) -> bool:
        return self.reading.untyped and ALL not in self.types


class TotalsAssessment(Assessment):
    """Of a table of totals, which shows no trend and no distribution."""

    def __init__(self, sums: Mapping[str, Sums], terms: Terms, reading: Reading) -> None:
        super().__init__(terms, reading)
        self._check_names(lambda key: sums if key == "type" else ())

        def totals(name: str, own: Sums) -> Totals:
            return Totals(name, own, terms.confidence, terms.specified.get(name, Specification()))

        self.types = {
            name: totals(name, own)
            for name, own in sums.items()
            if terms.only.get("type", name) == name
        }
        if self._wants_overall():
            units, failures, uptimes, downtimes = zip(
                *(each.sums for each in self.types.values()), strict=True
            )
            self.overall = totals(
                ALL, Sums(sum(units), sum(failures), math.fsum(uptimes), math.fsum(downtimes))
            )


class LogAssessment(Assessment):
    types: Mapping[str, Group]
    overall: Group | None = None

    def __init__(self, log: Log, terms: Terms, reading: Reading) -> None:
        super().__init__(terms, reading)
        self.log, self.reduction = log, Reduction(log, terms.start, terms.end)
        self.warnings += self.reduction.warnings
        self._check_names(lambda key: {getattr(unit, key) for unit in log.units})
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
        if self._wants_overall():
            self.overall = self.grouped(lambda _: ALL, terms.specified)[ALL]
        chosen = set(self.chosen)
        self.outside = [each for each in self.reduction.outside if each.unit in chosen]
        self.warnings += [*self._outside(), *self._work_left_out()]
        if "location" in terms.only and any(
            unit.serial.startswith("(unnamed") for unit in log.units
        ):
            message = "units that the log does not name have no location, so they are left out"
            self.warnings.append(Assumption(message, "List them in a register."))
        span = self.reduction.end - self.reduction.start
        for group in filter(None, (*self.types.values(), self.overall)):
            self.cautions[group.name] = _cautions(group, span)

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
            if each.time is not None
            and each.type in self.types
            and not reduction.start <= each.time < reduction.end
        )
        failures = (each.place for each in self.outside)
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
            name: Group(
                name, each, confidence, specified.get(name, Specification()), self.log.has_downtimes
            )
            for name, each in members.items()
        }


def _cautions(group: Group, span: int) -> list[Problem]:
    cautions, (direction, chance) = [], group.trend
    if chance < LEVEL:
        message = (
            f"failures of {group.title} grow "
            f"{'commoner' if direction > 0 else 'rarer'} (p = {chance:.2g})"
        )
        cautions.append(
            Problem(message, "A constant rate is wrong for it; assess a recent period.")
        )
    if group.alike < LEVEL:
        units = "the units" if group.name == ALL else f"the units of {group.name}"
        message = f"{units} do not fail alike (p = {group.alike:.2g})"
        cautions.append(
            Problem(message, "Their common MUT hides that; look at them with --by unit.")
        )
    together, chance = coincidences([each.time for each in group.failures], span)
    if len(group.members) > 1 and together >= max(3, len(group.failures) / 20) and chance < 1e-4:
        message = (
            f"{together:,} of the {len(group.failures):,} failures of {group.title} "
            "start at the same moment as one of another unit"
        )
        remedy = "That suggests a common cause, which a model of independent units leaves out."
        cautions.append(Problem(message, remedy))
    if group.failures and not group.downtime:
        message = f"the failures of {group.title} have no downtime, so its availability is 1"
        cautions.append(Problem(message, "Give their repair times.", group.failures[0].place))
    return cautions
