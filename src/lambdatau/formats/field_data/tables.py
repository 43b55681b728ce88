"""The tables of a set of records, with their times and statuses."""

from collections.abc import Mapping
from datetime import UTC

import numpy as np

from lambdatau.formats.field_data.layouts import StatusWords
from lambdatau.formats.field_data.settings import RecordSettings
from lambdatau.formats.tables.datetimes import BLANK
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.timestamps import date_order, timestamps
from lambdatau.model.arrays import Integers
from lambdatau.solvers.field_data.log import STATUSES


def time_role(table: InputTable) -> str:
    """The column that says when each row happened. A `date` alone holds the whole time."""
    return next(role for role in ("down_at", "time", "date") if role in table)


class Tables:
    def __init__(
        self,
        reader: TableReader,
        tables: Mapping[str, InputTable],
        settings: RecordSettings,
        words: StatusWords,
    ) -> None:
        self.reader, self.all, self.settings, self.words = reader, tables, settings, words
        self.warnings, self.errors, self.options = reader.warnings, reader.errors, reader.options
        self._order = date_order(reader, tables.values())

    def times(
        self,
        table: InputTable,
        role: str = "",
        *,
        optional: bool = False,
        after: Integers | None = None,
    ) -> Integers:
        """In seconds since 1970, with BLANK for an empty cell if that is allowed."""
        role, places = role or time_role(table), table.columns.get("location")
        zones = [self.settings.zone(text) for text in (places.texts if places else [""])]
        codes = places.codes if places else np.zeros(len(table), dtype=int)
        members = [
            (zone, np.array([each == zone for each in zones])[codes])
            for zone in dict.fromkeys(zones)
            if zone != UTC
        ]
        dated_by = time_role(table) if role == "up_at" and "date" not in table else "date"
        times = timestamps(self.reader, table, role, self._order, members, after, dated_by)
        if not optional:
            blank = np.flatnonzero(times == BLANK)
            self.reader.refuse(table, blank, f"'{role}' is empty", "Fill it in.")
        return times

    def statuses(self, table: InputTable, blank: int) -> Integers:
        self.reader.check_words(table, ["status"], "status")
        if (column := table.columns.get("status")) is None:
            return np.full(len(table), blank)
        codes, options = [], self.options
        meanings = (
            ("failure", "planned", "up") if "outages" not in self.all else ("failure", "planned")
        )
        for code, text in enumerate(column.texts):
            status = self.words.status(text)
            codes.append(STATUSES.index(status) if status else blank)
            if text and not status and len(self.errors) < (self.reader.most_listed or np.inf):
                choices = " or ".join(options.spell_word(text, each) for each in meanings)
                remedy = f"Say what it means, with {choices}; * stands for any text."
                if "outages" in self.all and not any(map(self.words.status, column.texts)):
                    ignore = options.spell_column("ignore", table.headings["status"])
                    remedy += (
                        f" If the column does not tell failures from planned work, give {ignore}."
                    )
                    for each in filter(self.words.names_planned_work, self.reader.unused(table)):
                        option = options.spell_column("status", each.heading)
                        remedy = f"If '{each.heading}' marks planned work, give {option}. {remedy}"
                rows = np.flatnonzero(column.codes == code)[: None if options.skip_bad_rows else 1]
                self.reader.refuse(table, rows, f"the status '{text}' is unknown", remedy)
        return np.array(codes, dtype=np.int8)[column.codes]
