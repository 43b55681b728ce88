"""Finds the tables of a set of records in a folder, a workbook, one file or a card deck."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.field_data.cards import deck_tables, is_deck
from lambdatau.formats.field_data.layouts import StatusWords, layouts
from lambdatau.formats.field_data.settings import RecordSettings
from lambdatau.formats.files import forget
from lambdatau.formats.registry import TEXT_TABLE, WORKBOOK
from lambdatau.formats.tables.datetimes import is_clock
from lambdatau.formats.tables.grids import Grid, grids_of
from lambdatau.formats.tables.headings import Columns, has_headings
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.units import plain

_ENDINGS = *TEXT_TABLE.endings, *WORKBOOK.endings, ".dat", ".crd", ".cards"
_REPORT_HEADINGS = {  # by sheet
    "": ["item", "table", "row", "quantity", "value", "method"],
    "Summary": ["Item", "Quantity", "Value", "Method"],
}
_SPARES_HEADINGS = ["part", "installed", "failures_per_million_hours", "description"]
# Headings that leave no doubt which table it is, where they are more than the table needs.
_TELLING = {
    "outages": [["serial"], ["down_at"], ["up_at"]],
    "register": [["serial"], ["in_service", "retired"]],
}
_LOGS = "status", "failures", "outages"


class TableFinder:
    """A table is known by its name, or else by its headings."""

    def __init__(self, reader: TableReader, settings: RecordSettings, words: StatusWords) -> None:
        self._reader, self._settings, self._words = reader, settings, words
        self._layouts = layouts(words)
        reader.check_roles(self._layouts)
        if settings.watched == 1:  # then no column need name it
            self._layouts["outages"] = self._layouts["outages"]._replace(
                needed=self._layouts["outages"].needed[1:]
            )

    def find(self, path: str, register: str | None) -> dict[str, Columns]:
        """By kind."""
        sources = self._sources(path, register)
        kinds = self._kinds(sources)
        if register:
            options = self._reader.options._replace(sheet=None)
            sources[register] = grids_of(register, options, self._reader.warnings)
            kinds = {name: kind for name, kind in kinds.items() if kind != "register"}
            kinds[register] = "register"
        found: dict[str, Columns] = {}
        for name, kind in kinds.items():
            if kind is None:
                remedy = f"If it should be, name it one of {', '.join(self._layouts)}."
                message = "this is no table of records, and is not read"
                self._reader.warnings.append(Problem(message, remedy, Place(name)))
            elif kind in found:
                remedy = "Join them, or move one away."
                if sheet := sources[name][0].sheet:
                    remedy = f"Join them, or give {self._reader.options.spell('sheet', sheet)}."
                message = f"this and {found[kind].row.grid.name} are both the table '{kind}'"
                raise InputError(Problem(message, remedy, Place(name)))
            else:
                found[kind] = self._columns(name, sources[name], kind)
        logs = sorted(found.keys() & {*_LOGS})
        if logs not in (["failures", "status"], ["outages"]) and [*found] != ["totals"]:
            remedy = (
                "Give 'status' and 'failures' (its headings alone if there were none), "
                "or else 'outages', or 'totals' alone."
            )
            message = f"the tables found are: {', '.join(found) or 'none'}"
            raise InputError(*self._reader.warnings, Problem(message, remedy, Place(path)))
        return found

    def _sources(self, path: str, register: str | None) -> dict[str, list[Grid]]:
        """Each file or sheet, with the ways in which it might be read."""
        files, reader = [path], self._reader
        if Path(path).is_dir():
            inside = (each for each in sorted(Path(path).iterdir()) if each.name[0] not in ".~")
            files = [
                str(each)
                for each in inside
                if each.is_file()
                and each.suffix.lower() in _ENDINGS
                and not (register and each.resolve() == Path(register).resolve())
            ]
        decks = [file for file in files if is_deck(file)]
        grids = deck_tables(decks, self._settings.decade, reader.warnings) if decks else []
        for file in [file for file in files if file not in decks]:
            own = grids_of(file, reader.options, reader.warnings)
            if file != path and self._is_output(file, own):
                forget(file)
            else:
                grids += own
        sources = defaultdict(list)
        for grid in grids:
            shared = any(g.name == grid.name and g.sheet != grid.sheet for g in grids)  # a deck
            sources[f"{grid.name}[{grid.sheet}]" if shared else grid.name].append(grid)
        return dict(sources)

    def _is_output(self, file: str, grids: Sequence[Grid]) -> bool:
        """Whether it is a report or a spares table of ours, saved among the records."""
        for grid in (each for each in grids if each.separator in ("", ",")):
            headings = list(next(grid.lines(), (0, ()))[1])
            if headings == _REPORT_HEADINGS.get(grid.sheet):
                return True
            if grid.separator and headings[:4] == _SPARES_HEADINGS:
                return plain(Path(file).stem) not in self._layouts
        return False

    def _fits(self, grids: Sequence[Grid], kind: str, *, guessing: bool = False) -> bool:
        layout = self._layouts[kind]
        if kind == "register" or not guessing:
            layout = layout._replace(needed=_TELLING.get(kind, layout.needed))
        return has_headings(grids, layout, self._reader.options, guessing=guessing)

    def _kinds(self, sources: dict[str, list[Grid]]) -> dict[str, str | None]:
        kinds: dict[str, str | None] = {}
        sheets = Counter(Path(name).stem for name in sources)
        for name, grids in sources.items():
            stem, sheet = plain(Path(name).stem), plain(grids[0].sheet)
            if sheet in self._layouts:
                kinds[name] = sheet
            elif stem in self._layouts and (
                sheets[Path(name).stem] == 1 or self._fits(grids, stem, guessing=True)
            ):
                kinds[name] = stem
            else:
                kinds[name] = next(
                    (kind for kind in self._layouts if self._fits(grids, kind)), None
                )
        logs = {name: kind for name, kind in kinds.items() if kind in _LOGS}
        if not logs and "totals" not in kinds.values():
            for name in (name for name, kind in kinds.items() if kind is None):
                fitting = (
                    k for k in ("totals", "outages") if self._fits(sources[name], k, guessing=True)
                )
                # With only one table, the error will name the columns that it lacks.
                kinds[name] = next(fitting, "outages" if len(sources) == 1 else None)
        elif len(logs) == 1 and not self._is_status_log(next(iter(logs.items())), sources):
            kinds[next(iter(logs))] = "outages"
        elif logs:
            # Beside a log, totals are only its summary.
            passed_over = ["totals", *(["register"] if "status" in logs.values() else [])]
            kinds = {name: None if kind in passed_over else kind for name, kind in kinds.items()}
        if "outages" in kinds.values():
            kinds = {name: None if kind == "totals" else kind for name, kind in kinds.items()}
        return kinds

    def _is_status_log(self, table: tuple[str, str | None], sources: dict[str, list[Grid]]) -> bool:
        """A log of outages can have the same headings, but nothing in it is up."""
        name, kind = table
        if kind != "status":
            return False
        columns = self._reader.find(name, sources[name], self._layouts[kind])
        return "U" in map(self._words.status, columns.sample("status").values)

    def _columns(self, name: str, grids: Sequence[Grid], kind: str) -> Columns:
        try:
            columns = self._reader.find(name, grids, self._layouts[kind])
        except InputError as error:
            cure = f" If the log is of one unit, give {self._reader.options.spell('watched', '1')}."
            raise InputError(
                *(
                    each._replace(remedy=each.remedy + cure)
                    if kind == "outages" and each.message == "there is no column 'serial'"
                    else each
                    for each in error.problems
                )
            ) from None
        if kind == "outages":
            self._settle_times(columns)
            self._settle_status(columns)
        return columns

    @staticmethod
    def _settle_times(columns: Columns) -> None:
        """Where a log says one thing in two ways, this keeps one of them."""
        roles = columns.positions
        if "down_at" in roles:
            columns.release("time")
            ends = [role for role in ("down_at", "up_at") if role in roles]
            if not columns.sample(ends[0]).mostly(is_clock):
                columns.release("date")
        if "duration" in columns.given and "up_at" not in columns.given:
            columns.release("up_at")
        elif "up_at" in roles:
            columns.release("duration")

    def _settle_status(self, columns: Columns) -> None:
        """In a list of work orders, `Type` or `Work` may be the kind, and `Status` the progress."""
        tells = self._words.tell_kinds_of_outage
        if "status" in columns.given:
            return
        if "status" in columns.positions:
            own = columns.sample("status")
            if tells(own) or not own.values or any(map(self._words.status, own.values)):
                return
        others = columns.unused(thorough=True) if "status" in columns.positions else []
        named = [
            r for r in ("type", "description") if r in columns.positions.keys() - columns.given
        ]
        if len(found := [s for s in (*others, *map(columns.sample, named)) if tells(s)]) == 1:
            if [found[0].position] == columns.positions.get("type"):
                columns.release("type")
            columns.assign("status", found[0].position)
