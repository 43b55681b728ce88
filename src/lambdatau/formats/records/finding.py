"""Finds the tables of a set of records in a folder, a workbook, one file or a card deck."""

from collections import defaultdict
from pathlib import Path

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import forget
from lambdatau.formats.records.cards import deck_tables, is_deck
from lambdatau.formats.records.layouts import LAYOUTS, layouts
from lambdatau.formats.records.settings import RecordSettings
from lambdatau.formats.tables.sheet import (
    WORKBOOK_ENDINGS,
    Found,
    Grid,
    find_table,
    fits,
    grids_of,
    plain,
)

_ENDINGS = ".csv", ".tsv", ".txt", ".dat", ".crd", ".cards", *WORKBOOK_ENDINGS
_REPORT_HEADINGS = {  # by sheet
    "": ["item", "table", "row", "quantity", "value", "method"],
    "Summary": ["Item", "Quantity", "Value", "Method"],
}
_SPARES_HEADINGS = ["part", "installed", "failures_per_million_hours", "description"]


def _is_output(file: str, grids: list[Grid]) -> bool:
    """A report or a spares table of ours, saved among the records."""
    for grid in (each for each in grids if each.separator in ("", ",")):
        headings = list(next(grid.lines(), (0, ()))[1])
        if headings == _REPORT_HEADINGS.get(grid.sheet):
            return True
        if grid.separator and headings[:4] == _SPARES_HEADINGS:
            return plain(Path(file).stem) not in LAYOUTS
    return False


def find_tables(path: str, settings: RecordSettings, warnings: list[Problem]) -> dict[str, Found]:
    """By kind. A table is known by its name, or else by its headings."""
    files = [path]
    if Path(path).is_dir():
        inside = sorted(
            each for each in Path(path).iterdir() if each.is_file() and each.name[0] not in ".~"
        )
        files = [str(each) for each in inside if each.suffix.lower() in _ENDINGS]
    decks = [file for file in files if is_deck(file)]
    sources: dict[tuple[str, str], list[Grid]] = defaultdict(list)
    grids = deck_tables(decks, settings.decade, warnings) if decks else []
    for file in [file for file in files if file not in decks]:
        own = grids_of(file, warnings)
        if file != path and _is_output(file, own):
            forget(file)
        else:
            grids += own
    for grid in grids:
        sources[grid.name, grid.sheet].append(grid)
    known, tables = layouts(settings.columns), dict[str, Found]()
    for (name, sheet), ways in sources.items():
        titles = [title for title in (plain(sheet), plain(Path(name).stem)) if title in known]
        kind = next(
            iter(titles or (kind for kind, layout in known.items() if fits(ways, layout))), None
        )
        kind = kind or ("outages" if len(sources) == 1 else None)  # its error will name the columns
        if kind is None:
            remedy = f"If it should be, name it one of {', '.join(known)}."
            warnings.append(
                Problem("this is no table of records, and is not read", remedy, Place(name))
            )
        elif kind in tables:
            message = f"this and {tables[kind].grid.name} are both the table '{kind}'"
            raise InputError(Problem(message, "Join them, or move one away.", Place(name)))
        else:
            tables[kind] = find_table(name, ways, known[kind], warnings)
    if sorted(tables.keys() & {"status", "failures", "outages"}) not in (
        ["failures", "status"],
        ["outages"],
    ):
        remedy = (
            "Give 'status' and 'failures' (its headings "
            "alone if there were none), or else 'outages'."
        )
        raise InputError(
            *warnings,
            Problem(f"the tables found are: {', '.join(tables) or 'none'}", remedy, Place(path)),
        )
    return tables
