"""The one reader of tables: it finds a table, applies the options, and gathers the problems."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from lambdatau.errors import (
    Assumption,
    InputError,
    Place,
    Problem,
    Remark,
    did_you_mean,
    in_file_order,
    place_of,
)
from lambdatau.formats.tables.grids import Grid, grids_of
from lambdatau.formats.tables.headings import Columns, best_rows, same_heading, unknown_roles
from lambdatau.formats.tables.layout import Layout, Sample
from lambdatau.formats.tables.options import IGNORE, TableOptions, matches
from lambdatau.formats.tables.table import MOST_LISTED, InputTable, TableScan
from lambdatau.formats.tables.units import plain
from lambdatau.model.arrays import Integers
from lambdatau.solvers.field_data.wording import counted, line_numbers

_Result = TypeVar("_Result")


class BadRows(InputError):
    """Errors that each lie in one row, so that leaving out those rows would cure them."""


class TableReader:
    """Reads one input, which may hold several tables.

    `errors` are faults of single rows. `skipped` has those of the rows that were left out.
    """

    def __init__(self, options: TableOptions, warnings: list[Problem] | None = None) -> None:
        self.options, self.warnings = options, [] if warnings is None else warnings
        self.errors: list[Problem] = []
        self.skipped: list[Problem] = []
        self.most_listed = None if options.skip_bad_rows else MOST_LISTED
        self._scans: list[TableScan] = []

    def read(
        self, path: str, layout: Layout, interpret: Callable[[InputTable], _Result]
    ) -> _Result:
        """What `interpret` makes of the one table in a file."""
        self.check_roles({"": layout})
        table = self.scan(self.find(path, grids_of(path, self.options, self.warnings), layout))
        return self.interpret({"": table}, lambda tables: interpret(self.with_rows(tables[""])))

    def check_roles(self, layouts: Mapping[str, Layout]) -> None:
        if problems := [*unknown_roles(layouts, self.options)]:
            raise InputError(*problems)

    def find(self, path: str, grids: Sequence[Grid], layout: Layout) -> Columns:
        """The columns of the table that has the layout."""
        rows = best_rows(grids, layout, self.options)
        if not rows:
            raise InputError(Problem("the file is empty", "Check the path.", Place(path)))
        whole = [row for row in rows if row.grid.sheet and row.filled(layout) == len(layout.needed)]
        found = [Columns(row, layout, self.options) for row in whole or rows[:1]]
        sound = [each for each in found if not each.problems]
        if len(sound) > 1:
            sheets = sorted(each.row.grid.sheet for each in sound)
            remedy = f"Choose one, as with {self.options.spell('sheet', sheets[0])}."
            message = f"several sheets hold such a table: {', '.join(sheets)}"
            raise InputError(Problem(message, remedy, Place(path)))
        if not sound:
            raise InputError(*self._absent_headings(found[:1])[0], *found[0].problems)
        return sound[0]

    def scan(self, columns: Columns) -> InputTable:
        scan = TableScan(columns, self.most_listed)
        self._scans.append(scan)
        self.errors += scan.bad_rows
        self.warnings += scan.warnings
        unused = [each.heading for each in columns.unused() if not columns.is_ignored(each)]
        if unused:
            free = columns.layout.roles.keys() - columns.positions.keys()
            remedy = f"If one has a role, give {self.options.spell_column('ROLE')}."
            message = f"these columns are not used: {', '.join(unused)[:400]}"
            if len(unused) == 1:
                message = f"the column '{unused[0]}' is not used"
                remedy = f"If it has a role, give {self.options.spell_column('ROLE', unused[0])}."
                if plain(unused[0]) in free:
                    option = self.options.spell_column(plain(unused[0]), unused[0])
                    remedy = f"To use it, give {option}."
                elif plain(unused[0]) not in columns.layout.roles:
                    alike = sorted(role for role in free if role[0] == plain(unused[0])[:1])
                    remedy = did_you_mean(unused[0], alike, remedy)
            self.warnings.append(Remark(message, remedy, columns.row.place))
        for role, clock in columns.stray_clocks():
            if not columns.is_ignored(clock):
                both = (
                    self.options.spell_column(role, h)
                    for h in (columns.heading(role), clock.heading)
                )
                remedy = f"If '{clock.heading}' is its time of day, give {' '.join(both)}."
                message = f"every '{columns.heading(role)}' is taken to be at midnight"
                self.warnings.append(Assumption(message, remedy, columns.row.place))
        return scan.table

    def unused(self, table: InputTable) -> list[Sample]:
        """The columns that might have been meant to count, each looked at in every row."""
        source = table.source
        return [each for each in source.unused(thorough=True) if not source.is_ignored(each)]

    def interpret(
        self, tables: Mapping[str, InputTable], work: Callable[[Mapping[str, InputTable]], _Result]
    ) -> _Result:
        """Runs `work` on the tables. If bad rows may be skipped, it runs again without them."""
        self._check_options()
        earlier = len(self.warnings)
        while True:
            try:
                self.stop_if_wrong()
                result = work(tables)
                self.stop_if_wrong()
                break
            except BadRows as error:
                places = {each.place for each in error.problems if each.place}
                if not self.options.skip_bad_rows:
                    cure = f"Or leave such rows out with {self.options.spell('skip_bad_rows')}."
                    cured = (p._replace(remedy=f"{p.remedy} {cure}") for p in error.problems)
                    raise InputError(*cured) from None
                if places <= {each.place for each in self.skipped}:
                    raise InputError(*error.problems) from None
                self.skipped += error.problems
                tables = {kind: table.without(places) for kind, table in tables.items()}
                self.errors.clear()
                del self.warnings[earlier:]
        self._list_skipped()
        return result

    def with_rows(self, table: InputTable) -> InputTable:
        """Refuses a table that has no rows."""
        if len(table):
            return table
        if self.skipped:
            problem = Problem("every row is bad", "Correct what they share.", Place(table.file))
            raise InputError(problem, *self.skipped[:10])
        problem = Problem("there are no rows under the headings", "Add some.")
        if table.left_out:
            problem = Problem("no row meets all the conditions", "Give fewer.")
        raise InputError(problem._replace(place=table.source.row.place))

    def refuse(self, table: InputTable, rows: Integers, message: str, remedy: str) -> None:
        """Notes one fault in each of these rows."""
        listed = rows[: self.most_listed].tolist()
        self.errors += [Problem(message, remedy, table.place(row)) for row in listed]

    def stop_if_wrong(self) -> None:
        if self.errors:
            raise BadRows(*self.errors)

    def _list_skipped(self) -> None:
        self.skipped = list(in_file_order(self.skipped))
        places = [each.place for each in self.skipped if each.place]
        for file in dict.fromkeys(each.file for each in places):
            lines = sorted({each.line for each in places if each.file == file})
            count = counted(len(lines), "bad row is", "bad rows are")
            remedy = "What they record is in no figure. The warnings say what is wrong with each."
            message = f"{count} left out ({line_numbers(lines)})"
            self.warnings.append(Assumption(message, remedy, Place(file)))
        self.warnings += [each._replace(remedy="The row is left out.") for each in self.skipped]

    def _absent_headings(self, tables: Iterable[Columns]) -> tuple[list[Problem], list[Problem]]:
        """The errors and the warnings about headings that the user named and no table has."""
        known = [heading for each in tables for heading in each.headings]
        errors, warnings = list[Problem](), list[Problem]()
        for heading, role in self.options.columns:
            if role != IGNORE and not any(same_heading(heading, each) for each in known):
                remedy = did_you_mean(heading, known, f"They are {', '.join(known)[:400]}.")
                problem = Problem(f"no column is headed '{heading}'", remedy, place_of(heading))
                (errors if heading in self.options.required_headings else warnings).append(problem)
        return errors, warnings

    def _check_options(self) -> None:
        """A misspelt option must not pass for one that had its effect."""
        sources = [scan.table.source for scan in self._scans]
        errors, warnings = self._absent_headings(sources)
        self.warnings += warnings
        known = [heading for each in sources for heading in each.headings]
        for column, value, equal in self.options.where:
            places = [(scan, scan.table.source.position_of(column)) for scan in self._scans]
            texts = [t for scan, i in places if i is not None for t in scan.cells[i].texts]
            if all(i is None for _, i in places):
                remedy = did_you_mean(column, known, f"They are {', '.join(known)[:400]}.")
                errors.append(Problem(f"no column is headed '{column}'", remedy))
            elif not any(matches(value, text) for text in texts):
                listed = f"Its values include {', '.join(texts[:12])}."
                remedy = did_you_mean(value, texts[:1000], listed)
                problem = Assumption(f"no row has '{value}' under '{column}'", remedy)
                (errors if equal else self.warnings).append(problem)
        if self.options.sheet and not any(each.row.grid.sheet for each in sources):
            errors.append(Problem("a sheet is named, but this is no workbook", "Leave it out."))
        if errors:
            raise InputError(*errors)

    def check_words(self, table: InputTable, roles: Iterable[str], role: str) -> None:
        """Warns of the user's words that stand in no cell, since they may be misspelt."""
        texts = [text for each in roles if each in table for text in table.columns[each].texts]
        if self.options.words and not texts:
            remedy = f"Name that column, with {self.options.spell_column(role)}."
            message = f"words are given, but there is no column '{role}' for them"
            raise InputError(Problem(message, remedy, table.source.row.place))
        for word in self.options.words:
            if not any(matches(word, text) for text in texts):
                remedy = did_you_mean(word, texts[:1000], "Its meaning has no effect.")
                self.warnings.append(
                    Problem(f"no row has the word '{word}'", remedy, place_of(word))
                )
