"""Finds the tables of a set of records in a folder, a workbook, one file or a card deck."""

from collections import defaultdict
from pathlib import Path

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.records.cards import deck_tables, is_deck
from lambdatau.formats.records.layouts import layouts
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


def find_tables(
    path: str, settings: RecordSettings, warnings: list[Problem]
) -> tuple[dict[str, Found], list[str]]:
    """By kind; and the files read. A table is known by its name, or else by its headings."""
    files = [path]
    if Path(path).is_dir():
        inside = sorted(
            each for each in Path(path).iterdir() if each.is_file() and each.name[0] not in ".~"
        )
        files = [str(each) for each in inside if each.suffix.lower() in _ENDINGS]
    decks = [file for file in files if is_deck(file)]
    sources: dict[tuple[str, str], list[Grid]] = defaultdict(list)
    grids = deck_tables(decks, settings.decade, warnings) if decks else []
    for grid in (
        *grids,
        *(each for file in files if file not in decks for each in grids_of(file, warnings)),
    ):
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
    return tables, files
