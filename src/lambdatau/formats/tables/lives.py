"""Reads a table of lifetimes, or of the failures of repairable units."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.tables import life_assumptions
from lambdatau.formats.tables.cells import FLAGS, Cells
from lambdatau.formats.tables.datetimes import BLANK, DAY, parse_year_first
from lambdatau.formats.tables.life_layout import (
    CENSORED,
    EVENT_WORDS,
    FAILED,
    INTERVAL,
    LAYOUT,
    LEFT,
    PLAINLY_CENSORED,
    holds_units_of_measure,
)
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.replacements import next_replacements
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.timestamps import date_order, timestamps
from lambdatau.formats.tables.units import HOURS_IN, UNITS, plain, words_of
from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.field_data.wording import about_rows
from lambdatau.solvers.life_data.data import LifeData, Lives, Recurrences, Stress

READINGS = "lives", "ages", "gaps"
_COUNT = "a whole number up to 10,000,000", lambda x: 0 <= x <= 1e7 and not x % 1
_MOST_KINDS = 50  # of groups, and of failure modes
_NO_MODE = {*PLAINLY_CENSORED, "running", "none", "in service"}


class LifeTable(NamedTuple):
    data: LifeData
    reading: str  # which of READINGS its times were taken as
    headings: Mapping[str, str]  # by role
    words: Mapping[str, str]  # each word that says how a life ended, and what it was taken as
    warnings: Sequence[Problem] = ()
    skipped: Sequence[Problem] = ()


def read_lives(
    path: str, options: TableOptions, reading: str | None = None, until: str | None = None
) -> LifeTable:
    """`until` is the date to which items that have no date of removal were watched."""
    options.check_meanings(EVENT_WORDS, "failed, censored, left or interval")
    reader = TableReader(options)
    found = reader.read(
        path, LAYOUT, lambda table: _LifeReading(reader, table, until).read(reading)
    )
    return found._replace(warnings=reader.warnings, skipped=reader.skipped)


class _LifeReading:
    def __init__(self, reader: TableReader, table: InputTable, until: str | None) -> None:
        self._reader, self._table, self._until = reader, table, until
        self._cells, self._options = Cells(reader, table), reader.options
        self._place = table.source.row.place
        self._words: dict[str, str] = {}
        self._unit = ""
        # In a log of replacements, a row begins a life, and its unit's next row ends it.
        self._is_log = "removed" in table and "installed" not in table
        self._ends: Integers = np.arange(len(table))
        self._repeats: Flags = np.zeros(len(table), dtype=bool)
        # 'unit' heads a unit of measure as often as a machine.
        self._measure = "time_unit" if "time_unit" in table else None
        if "unit" in table and "unit" not in table.source.given:
            sample = table.source.sample("unit")
            self._measure = "unit" if holds_units_of_measure(sample) else self._measure

    def read(self, reading: str | None) -> LifeTable:
        table, reader = self._table, self._reader
        self._check_columns()
        reader.warnings += life_assumptions.row_numbers(reader, table)
        events = self._events()
        lives = self._lives(events)
        said = bool(self._words) or "upper" in table
        reader.warnings += life_assumptions.unused_columns(reader, table, says_how_ended=said)
        reader.stop_if_wrong()
        counted = lives.number > 0
        if not counted.any():
            raise InputError(Problem("every count is 0", "Correct them.", self._place))
        names = table.columns["unit"].cells() if "unit" in table and self._measure != "unit" else []
        named = [name for name in names if name]
        reading = reading or ("lives" if len(set(named)) == len(named) else None)
        if self._is_log or (reading is None and "installed" in table):
            reading = "lives"  # each row has its own start
        if reading == "lives":
            groups = {
                name: lives.where(rows & counted) for name, rows in self._kinds("group", counted)
            }
            data = LifeData(
                lives.where(counted),
                self._unit,
                groups,
                self._modes(lives),
                self._stresses(counted),
            )
        else:
            reading, data = self._recurrences(lives, names if named else [""] * len(table), reading)
        headings = {"time_unit" if r == self._measure else r: h for r, h in table.headings.items()}
        return LifeTable(data, reading, headings, self._words)

    def _check_columns(self) -> None:
        table, spell = self._table, self._options.spell_column
        if self._is_log and ("unit" not in table or "time" in table or "lower" in table):
            remedy = (
                f"Name it, with {spell('installed')}. Or if each row is a replacement, give "
                f"{spell('unit')} for the machine in which it was made. Or give "
                f"{spell('ignore', table.headings['removed'])}."
            )
            message = "there is a column 'removed', but no 'installed'"
            raise InputError(Problem(message, remedy, self._place))
        for first, second in [("lower", "upper"), ("installed", "removed")][
            : 1 if self._is_log else 2
        ]:
            for role, other in (first, second), (second, first):
                if role in table and other not in table:
                    remedy = (
                        f"Name it, with {spell(other)}; or give "
                        f"{spell('ignore', table.headings[role])}."
                    )
                    message = f"there is a column '{role}', but no '{other}'"
                    raise InputError(Problem(message, remedy, self._place))
        for rivals in ("time", "lower", "installed"), ("event", "censored"):
            if len(both := [table.headings[role] for role in rivals if role in table]) > 1:
                remedy = f"Leave one out, as with {spell('ignore', both[1])}."
                message = f"the columns '{both[0]}' and '{both[1]}' do not go together"
                raise InputError(Problem(message, remedy, self._place))
        for each in table.source.conditions():
            if any(
                each in table.source.positions.get(r, ()) for r in ("event", "censored", "mode")
            ):
                message = (
                    f"rows are left out by '{table.source.headings[each]}', "
                    "with the time that they survived"
                )
                remedy = "That biases the fit. Keep them, and mark them as censored."
                self._reader.warnings.append(Assumption(message, remedy, self._place))

    def _events(self) -> np.ndarray:
        """How each life ended, or '' where the table does not say."""
        table, options = self._table, self._options
        role = next((each for each in ("event", "censored", "mode") if each in table), None)
        self._reader.check_words(table, filter(None, [role]), "event")
        if role is None:
            return np.full(len(table), "")
        column, usual = table.columns[role], EVENT_WORDS
        if role == "censored":
            usual = usual | {word: CENSORED if FLAGS[word] == "yes" else FAILED for word in FLAGS}
        elif {"c", "s"} <= {*map(str.casefold, column.texts)}:  # C may then be 'complete'
            usual = {word: meaning for word, meaning in usual.items() if word != "c"}
        meanings = []
        for code, text in enumerate(column.texts):
            if role == "mode":  # any word but those for a survivor names a way of failing
                own = options.meaning(
                    text, dict.fromkeys(usual, "") | {CENSORED: CENSORED, FAILED: FAILED}
                )
                meaning: str | None = own or (CENSORED if text.casefold() in _NO_MODE else FAILED)
            elif text.casefold() == "r" and {"l", "i"} & {*map(str.casefold, column.texts)}:
                meaning = options.meaning(text, usual | {"r": CENSORED})
            else:
                meaning = options.meaning(text, usual)
            if meaning is None and (text or "removed" not in table):
                choices = " or ".join(options.spell_word(text, m) for m in (FAILED, CENSORED))
                message = f"'{role}' is '{text}'" if text else f"'{role}' is empty"
                rows = np.flatnonzero(column.codes == code)
                rows = rows if options.skip_bad_rows else rows[:1]
                self._reader.refuse(table, rows, message, f"Say what that means, with {choices}.")
            meanings.append(meaning or "")
        if role != "mode" or CENSORED in meanings:
            self._words = dict(zip(column.texts, meanings, strict=True))
        elif "upper" not in table and "removed" not in table:
            word = options.spell_word(min(column.texts, key=len), CENSORED)
            remedy = (
                f"If a value of '{table.headings[role]}' marks survivors, say so, as with {word}."
            )
            self._reader.warnings.append(
                Assumption("every row is taken as a failure", remedy, self._place)
            )
        return np.array(meanings if self._words else [""] * len(meanings))[column.codes]

    def _lives(self, events: np.ndarray) -> Lives:
        table = self._table
        if "removed" in table:
            lower, events = self._ages_from_dates(events)
        else:
            lower = self._times("time") if "time" in table else self._times("lower", 0)
        upper = np.where(events == CENSORED, math.inf, lower)
        entry, count = (
            self._times("entry", 0),
            self._cells.numbers("count", *_COUNT, None if "count" in table else 1),
        )
        count = np.where(self._repeats, 0, count)
        if "upper" in table:
            upper = self._times("upper", math.inf)
            lower = np.where(table.columns["lower"].where(bool), lower, entry)
            if plain(table.headings["upper"]) == "state_end_time":  # Weibull++: a suspension's age
                lower = np.where((events == CENSORED) & (upper < math.inf), upper, lower)
            upper = np.where((events == LEFT) & (upper == math.inf) & (lower > entry), lower, upper)
            self._reader.stop_if_wrong()
            self._refuse(
                (events == CENSORED) & (lower < upper) & (upper < math.inf),
                "it is marked as censored, but 'upper' says that it failed",
                "Empty 'upper' if it has not failed, or else mark it as failed.",
            )
            self._refuse(
                (events != CENSORED) & (events != "") & (upper == math.inf),
                "it is marked as failed, but has no 'upper'",
                "Give 'upper' if it has failed, or else mark it as censored.",
            )
            self._refuse(
                (events == LEFT) & (entry < lower) & (lower < upper),
                "it is marked as left censored, but has two different ends",
                "Empty 'lower', or else mark it as an interval.",
            )
            upper = np.where(events == CENSORED, math.inf, upper)
        else:
            self._refuse(
                events == INTERVAL,
                "it is marked as an interval, but has only one time",
                f"Name both ends, with {self._options.spell_column('lower')} and "
                f"{self._options.spell_column('upper')}.",
            )
        self._reader.stop_if_wrong()
        self._refuse(
            (upper < lower) | (entry > lower) | ((entry > 0) & (entry == upper)),
            "its times are out of order",
            "Entry comes first, then lower, then upper.",
        )
        return Lives(np.where(events == LEFT, entry, lower), upper, count, entry)

    def _refuse(self, rows: Flags, message: str, remedy: str) -> None:
        self._reader.refuse(self._table, np.flatnonzero(rows), message, remedy)

    def _times(self, role: str, blank: float | None = None) -> Floats:
        """In the unit of the first column of times."""
        table, values = self._table, self._cells.numbers(role, blank=blank)
        if role not in table:
            return values
        units, codes = [table.units[role]], np.zeros(len(table), dtype=int)
        if self._measure:
            column = table.columns[self._measure]
            units = [UNITS.get(plain(text), text) or units[0] for text in column.texts]
            codes = column.codes
        elif not units[0] and any(":" in text for text in table.columns[role].texts):
            units = ["hours"]
        self._unit = self._unit or units[0]
        for unit in units:
            if unit not in ("", self._unit) and not {unit, self._unit} <= HOURS_IN.keys():
                message = f"some times are in {self._unit} and some in {unit}"
                raise InputError(Problem(message, "Give them all in one unit.", self._place))
        factors = [
            HOURS_IN[u] / HOURS_IN[self._unit] if u not in ("", self._unit) else 1 for u in units
        ]
        return np.asarray(values * np.array(factors)[codes])

    def _ages_from_dates(self, events: np.ndarray) -> tuple[Floats, np.ndarray]:
        """In days. With no word to say otherwise, a removal is a failure."""
        reader, table = self._reader, self._table
        order, self._unit = date_order(reader, [table]), "days"
        end = timestamps(reader, table, "removed", order)
        start = end if self._is_log else timestamps(reader, table, "installed", order)
        self._refuse(
            start == BLANK,
            f"'{'removed' if self._is_log else 'installed'}' is empty",
            "Fill it in.",
        )
        if self._is_log:
            self._refuse(~table.columns["unit"].where(bool), "'unit' is empty", "Fill it in.")
            reader.stop_if_wrong()
            self._ends, self._repeats = next_replacements(reader, table, start, events == CENSORED)
            last = self._ends == np.arange(len(table))
            end = np.where(last & ~self._repeats, BLANK, start[self._ends])
            events = np.where(last, CENSORED, events[self._ends])
        running = end == BLANK
        self._refuse(
            running & (events != CENSORED) & (events != ""),
            "it has failed, but 'removed' is empty",
            "Fill it in.",
        )
        if running.any():
            if (until := parse_year_first(self._until or "", UTC)) is None:
                remedy = (
                    "Say to what date it was watched, "
                    f"as with {self._options.spell('to', '2025-01-01')}."
                )
                raise InputError(
                    Problem(
                        "the last part of each unit is still in use"
                        if self._is_log
                        else "this item has not been removed",
                        remedy,
                        table.place(int(running.argmax())),
                    )
                )
            if (late := running & (start > until)).any():
                message = f"this item was installed after {self._options.spell('to', self._until)}"
                remedy = "Give the date to which the items were watched."
                raise InputError(Problem(message, remedy, table.place(int(late.argmax()))))
            end = np.where(running, until, end)
        self._refuse(
            (end < start) & (start != BLANK), "it is removed before it is installed", "Correct one."
        )
        if (~running & (events == "")).any():
            remedy = (
                "If some were removed in working order, name the column that says so, "
                f"with {self._options.spell_column('event')}."
            )
            reader.warnings.append(
                Assumption("every removal is taken as a failure", remedy, self._place)
            )
            self._words = self._words or {"any removal": FAILED}
        return (end - start) / DAY, np.where(running, CENSORED, events)

    def _kinds(self, role: str, among: Flags) -> list[tuple[str, Flags]]:
        """Each value of a column that these rows have, with all its rows. Case does not count."""
        if role not in self._table:
            return []
        spellings: dict[str, str] = {}
        column = self._table.columns[role].mapped(lambda t: spellings.setdefault(t.casefold(), t))
        of_rows = column.codes[self._ends] if role == "mode" else column.codes
        codes = np.unique(of_rows[among]).tolist()
        if len(codes) > _MOST_KINDS:
            message = (
                f"'{self._table.headings[role]}' has {len(codes):,} values, "
                "so they are not fitted apart"
            )
            remedy = (
                f"The limit is {_MOST_KINDS}. Choose some with "
                f"{self._options.spell('where', 'COLUMN=VALUE')}."
            )
            self._reader.warnings.append(Problem(message, remedy, self._place))
            return []
        return [(column.texts[code] or "(blank)", of_rows == code) for code in codes]

    def _modes(self, lives: Lives) -> dict[str, Lives]:
        """For each mode, a failure by another is a life that was cut short."""
        counted, failed = lives.number > 0, lives.upper < math.inf
        if len(kinds := self._kinds("mode", counted & failed)) < 2:
            return {}
        rough = np.flatnonzero(failed & (lives.lower < lives.upper)).tolist()
        self._reader.warnings += about_rows(
            map(self._table.place, rough),
            "this failure is known only within an interval",
            "For the other modes, it counts as surviving to the start of that interval.",
        )
        return {
            name: lives._replace(upper=np.where(rows, lives.upper, math.inf)).where(counted)
            for name, rows in kinds
        }

    def _stresses(self, counted: Flags) -> list[Stress]:
        table, found = self._table, []
        if "temperature" in table:
            heading = table.headings["temperature"]
            scales = {"kelvin": "K", "k": "K", "fahrenheit": "°F", "f": "°F", "degf": "°F"}
            scales |= dict.fromkeys(("celsius", "centigrade", "c", "degc"), "°C")
            scale = next((scales[w] for w in re.split("_", words_of(heading)) if w in scales), None)
            if scale is None:
                remedy = "If they are not, end the heading in (K) or (F)."
                message = f"the temperatures under '{heading}' are taken as degrees Celsius"
                self._reader.warnings.append(Assumption(message, remedy, self._place))
            stress = Stress("temperature", heading, np.empty(0), scale or "°C")
            values = self._cells.numbers("temperature", "above absolute zero", stress.allows)
            found.append(stress._replace(values=values[counted]))
        if "stress" in table:
            values = self._cells.numbers("stress", "more than 0", lambda x: x > 0)
            found.append(Stress("stress", table.headings["stress"], values[counted]))
        return found

    def _recurrences(
        self, lives: Lives, names: Sequence[str], reading: str | None
    ) -> tuple[str, LifeData]:
        table, options = self._table, self._options
        as_lives = options.spell("times", "lives")
        failed = lives.upper < math.inf
        if (
            any(r in table for r in ("lower", "entry", "temperature", "stress"))
            or (lives.lower < lives.upper)[failed].any()
        ):
            message = "intervals, late entry and stresses are for lives, not for repeated failures"
            raise InputError(Problem(message, f"Give {as_lives}.", self._place))
        if any(names):
            self._refuse(~table.columns["unit"].where(bool), "'unit' is empty", "Fill it in.")
        if lives.number.sum() > 10**7:
            message = "there are more than 10,000,000 repeated failures"
            raise InputError(
                Problem(message, f"If the counts are of like items, give {as_lives}.", self._place)
            )
        listed = defaultdict(list)
        for row, name in enumerate(names):
            listed[name].append(row)
        units = [np.repeat(rows, lives.number[rows].astype(int)) for rows in listed.values()]
        units = [rows for rows in units if len(rows)]
        if reading is None:
            ages = all(_looks_like_ages(lives.lower[rows], failed[rows]) for rows in units)
            reading, other = ("ages", "gaps") if ages else ("gaps", "ages")
            what = "each unit's ages at its" if ages else "the gaps between each unit's"
            choices = (options.spell("times", each) for each in (reading, other, "lives"))
            remedy = "Say so with {}, or else give {} or {}.".format(*choices)
            self._reader.warnings.append(
                Assumption(f"the times are taken as {what} failures", remedy, self._place)
            )
        histories = [self._history(rows, lives, reading == "gaps") for rows in units]

        def of(chosen: Flags) -> Recurrences:
            own = [h for h, rows in zip(histories, units, strict=True) if chosen[rows[0]]]
            return Recurrences(*zip(*own, strict=True))

        firsts = np.isin(np.arange(len(table)), [rows[0] for rows in units])
        groups = {name: of(rows) for name, rows in self._kinds("group", firsts)}
        if "mode" in table:
            message = "the failure modes of repaired units are not fitted apart"
            self._reader.warnings.append(Problem(message, "All are taken together.", self._place))
        return reading, LifeData(of(firsts), self._unit, groups)

    def _history(self, rows: Integers, lives: Lives, gaps: bool) -> tuple[Floats, float, bool]:
        times, failed = lives.lower[rows], lives.upper[rows] < math.inf
        times = np.cumsum(times) if gaps else times
        early = ~failed & ((times < times.max()) | ((~failed).sum() > 1))
        if early.any():
            remedy = (
                "Give one censored row, its last; or if each row is a new item, "
                f"give {self._options.spell('times', 'lives')}."
            )
            self._reader.refuse(
                self._table, rows[early], "this unit's record goes on after it ends", remedy
            )
        return np.sort(times[failed]), float(times.max()), bool(failed.all())


def _looks_like_ages(times: Floats, failed: Flags) -> bool:
    if not failed.all():
        return bool(times[~failed].tolist() == [times.max()])
    return all(a <= b for a, b in pairwise(times.tolist()))
