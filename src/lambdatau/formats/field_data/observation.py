"""Works out which units were observed, and when: from the period, a register or their number."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.errors import Assumption, InputError, Place, Problem, place_of
from lambdatau.formats.field_data.outage_rows import Outage
from lambdatau.formats.field_data.tables import Tables
from lambdatau.formats.field_data.units import Units
from lambdatau.formats.tables.datetimes import BLANK
from lambdatau.formats.tables.table import InputTable
from lambdatau.model.arrays import Integers
from lambdatau.solvers.field_data.assessment import Terms
from lambdatau.solvers.field_data.log import ALL, Unit, when
from lambdatau.solvers.field_data.wording import counted

MOST_WATCHED = 1_000_000


class ObservationPeriod(NamedTuple):
    """The period, and for each unit the start and end of the time that it was watched."""

    start: int
    end: int
    spans: Sequence[tuple[int, int]]


def service_dates(tables: Tables, of_rows: Integers) -> dict[int, tuple[int, int]]:
    """When each unit in the register entered service and left it. Either may be BLANK."""
    table = tables.all["register"]
    starts, ends = (
        tables.times(table, role, optional=True) if role in table else np.full(len(table), BLANK)
        for role in ("in_service", "retired")
    )
    backwards = np.flatnonzero((ends != BLANK) & (ends < starts))
    tables.reader.refuse(table, backwards, "it is retired before it enters service", "Correct one.")
    repeats = np.setdiff1d(np.arange(len(table)), np.unique(of_rows, return_index=True)[1])
    tables.reader.refuse(table, repeats, "this unit is listed twice", "Give it one row.")
    return dict(
        zip(of_rows.tolist(), zip(starts.tolist(), ends.tolist(), strict=True), strict=True)
    )


def add_unnamed_units(tables: Tables, units: Units, log: InputTable) -> None:
    """Makes each type up to the number watched, with units that never failed."""
    settings, spell = tables.settings, tables.options.spell
    wanted = {kind: each.watched for kind, each in settings.types.items() if each.watched}
    if not wanted and not settings.watched:
        return
    named = Counter(unit.type for unit in units.all)
    if settings.watched:
        if len(named) > 1:
            example = f"{next(iter(named))}={settings.watched}"
            option = (
                spell("types", "{NAME: {watched: N}}")
                if tables.options.in_study
                else spell("watched", example)
            )
            message = f"{settings.watched} units were watched, but there are {len(named)} types"
            raise InputError(
                Problem(message, f"Give each type's number, as with {option}.", Place(log.file))
            )
        wanted.setdefault(next(iter(named), ALL), settings.watched)
    if "outages" not in tables.all or "register" in tables.all or settings.first_to_last:
        message = "the number watched is only for a log of outages over a period, with no register"
        raise InputError(Problem(message, "Leave it out.", Place(log.file)))
    if sum(wanted.values()) > MOST_WATCHED:
        raise InputError(
            Problem(f"over {MOST_WATCHED:,} units were watched", "Give a table of totals.")
        )
    for kind, number in wanted.items():
        if number < named[kind]:
            message = (
                f"{counted(number, 'unit was', 'units were')} watched, "
                f"but the log names {named[kind]:,} of {kind}"
            )
            raise InputError(Problem(message, "Give at least that many.", place_of(kind)))
        if not named[kind]:
            remedy = f"If it is misspelt: the log has {', '.join(list(named)[:20]) or 'no type'}."
            message = f"the log names no unit of '{kind}', so none of them is taken to have failed"
            tables.warnings.append(Assumption(message, remedy, place_of(kind)))
        units.all += [
            Unit(str(kind), "", f"(unnamed {i + 1})") for i in range(number - named[kind])
        ]


def watch_outages(
    tables: Tables,
    units: Sequence[Unit],
    outages: Mapping[int, Sequence[Outage]],
    service: Mapping[int, tuple[int, int]],
    terms: Terms,
) -> ObservationPeriod:
    place, spell = Place(tables.all["outages"].file), tables.options.spell
    if tables.settings.first_to_last:
        if service or not outages:
            message = "there is a register" if service else "no row has a date"
            raise InputError(Problem(message, f"Leave out {spell('first_to_last')}.", place))
        ends = {unit: max(max(each.down, each.up) for each in own) for unit, own in outages.items()}
        if terms.end is not None:  # an outage with no end lasts to the end of the period
            ends |= {
                unit: max(ends[unit], terms.end)
                for unit, own in outages.items()
                if own[-1].up == BLANK
            }
        service = {unit: (own[0].down, ends[unit]) for unit, own in outages.items()}
        message = "each unit is taken as watched only from its first row to its last"
        remedy = (
            "Time outside those is left out, and so is a failure in the first row. "
            "With few rows to a unit, that makes the MUT too low: give the period if you know it."
        )
        tables.warnings.append(Assumption(message, remedy, place))
    start, end = terms.start, terms.end
    if service and start is None and all(first != BLANK for first, _ in service.values()):
        start = min(first for first, _ in service.values())
    if service and end is None and all(last != BLANK for _, last in service.values()):
        end = max(last for _, last in service.values())
    if start is None or end is None:
        raise InputError(_no_period(tables, outages, start, end))
    spans = [(start, end + 1)] * len(units)
    if tables.settings.first_to_last:
        spans = [(start, start)] * len(units)
    for unit, (first, last) in service.items():
        spans[unit] = (
            min(max(first, start), end + 1),
            end + 1 if last == BLANK else min(last, end + 1),
        )
    watch = ObservationPeriod(start, end, spans)
    if not tables.settings.first_to_last:
        _check_silences(tables, units, outages, watch)
    return watch


def _no_period(
    tables: Tables, outages: Mapping[int, Sequence[Outage]], start: int | None, end: int | None
) -> Problem:
    spell, downs = tables.options.spell, [each.down for own in outages.values() for each in own]
    first, last = (min(downs), max(downs) + 86_400) if downs else (1704067200, 1735689600)
    options = [
        spell(key, when(at)[:10])
        for key, at, known in (("from", first, start), ("to", last, end))
        if known is None
    ]
    remedy = f"Give the period that the log covers. Its rows lie within {' '.join(options)}."
    if "register" not in tables.all:
        remedy += (
            f" Or give {spell('first_to_last')}, to watch each unit from its first row to its last."
        )
    message = "a log of outages does not show how long the units were watched"
    return Problem(message, remedy, Place(tables.all["outages"].file))


def _check_silences(
    tables: Tables,
    units: Sequence[Unit],
    outages: Mapping[int, Sequence[Outage]],
    watch: ObservationPeriod,
) -> None:
    """A unit whose many rows fill only part of its time was probably not there for the rest."""
    silent = []
    for unit, own in outages.items():
        first, last = watch.spans[unit]
        downs = sorted({each.down for each in own if first <= each.down < last})
        if (count := len(downs)) >= 10:
            share = (downs[-1] - downs[0]) / (last - first)
            # The chance that so many random times lie so close together.
            chance = share ** (count - 1) * (count - (count - 1) * share)
            if share < 0.9 and chance * len(outages) < 1e-4:
                silent.append((share, unit, downs))
    if silent:
        _, unit, downs = min(silent)
        message = (
            f"{units[unit]} is taken as up from {when(watch.spans[unit][0])[:10]} to "
            f"{when(min(watch.spans[unit][1], watch.end))[:10]}, but its {len(downs):,} outages "
            f"all lie between {when(downs[0])[:10]} and {when(downs[-1])[:10]}"
        )
        if silent[1:]:
            message += f" (likewise {counted(len(silent) - 1, 'other unit')})"
        spell = tables.options.spell
        remedy = (
            "If it was not in service throughout, the MUT is too high. Give its dates with "
            f"{spell('register', 'FILE')}, or give {spell('first_to_last')}."
        )
        tables.warnings.append(Assumption(message, remedy, Place(tables.all["outages"].file)))
