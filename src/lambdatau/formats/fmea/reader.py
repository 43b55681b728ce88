"""Reads a failure mode sheet as people keep it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from lambdatau.errors import Assumption, InputError, Problem, Remark
from lambdatau.formats.fmea.columns import SheetCells
from lambdatau.formats.fmea.headings import RATINGS, UNKNOWN, find_columns
from lambdatau.formats.tables.grids import grids_of
from lambdatau.formats.tables.layout import SUMMARY, is_number
from lambdatau.formats.tables.options import TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.model.fmea import (
    DANGEROUS,
    LEVELS,
    NO_EFFECT,
    SAFE,
    SEVERITY_CLASSES,
    Ratings,
    Sheet,
    SheetRow,
)

MOST_ROWS = 200_000
_TEXTS = (
    "number",
    "description",
    "function",
    "phase",
    "cause",
    "local_effect",
    "end_effect",
    "detection_method",
    "provisions",
    "safety_goal",
)
_FLAGS = "single_point", "safety_related", "violates_goal", "multi_point"
_YES_OR_NO = {"yes|y|true|1|x|✓|✔|sr": True, "no|n|false|0|nsr": False}
_CLASSES = {
    rf"((class|cat\.?|category) )?({numeral}|{number})|{words}": numeral
    for number, (numeral, words) in enumerate(SEVERITY_CLASSES.items(), 1)
} | {"negligible": "IV"}
_LEVELS = {rf"(level )?{letter}|{words}": letter for letter, words in LEVELS.items()}
_KINDS = {
    "no effect|no part|none|ne|np|don.t care": NO_EFFECT,
    **{
        f"{k[0]}{d[0]}|{k},? {d}": f"{k[0]}{d[0]}"
        for k in (SAFE, DANGEROUS)
        for d in ("detected", "undetected")
    },
    "s|safe": SAFE,
    "d|dangerous": DANGEROUS,
}
_PRIORITIES = {"h|high": "H", "m|medium": "M", "l|low": "L"}
_OF_AN_ITEM = (
    "item",
    "description",
    "function",
    "failure_rate",
    "quantity",
    "time",
    "safety_related",
    "probability",
)
_OF_A_MODE = "mode", "phase", "safety_goal", "mode_ratio", "mode_rate"


def read_sheet(path: str, options: TableOptions, *, for_components: bool = False) -> Sheet:
    """A table of components need have no column of modes."""
    reader = TableReader(options)
    grids = grids_of(path, options, reader.warnings)
    table = reader.scan(find_columns(path, grids, options, "item" if for_components else "mode"))
    if len(table) > MOST_ROWS:
        message = f"the sheet has more than {MOST_ROWS:,} rows"
        raise InputError(Problem(message, "Split it by subsystem.", table.source.row.place))
    rows = reader.interpret({"": table}, lambda tables: _rows(reader, reader.with_rows(tables[""])))
    order = sorted(table.columns, key=table.source.positions.__getitem__)
    roles = {role: heading for role, heading in table.headings.items() if UNKNOWN not in role}
    if unknown := [table.headings[role] for role in order if UNKNOWN in role]:
        message = (
            "these columns are "
            f"{'not used' if for_components else 'kept, but count in no result'}: "
            f"{', '.join(unknown)[:400]}"
        )
        remedy = f"If one has a role, give {options.spell_column('ROLE')}."
        reader.warnings.append(Remark(message, remedy, table.source.row.place))
    reader.warnings += _assumptions(table, options, for_components=for_components)
    return Sheet(rows, [table.headings[role] for role in order], roles, reader.warnings)


def has_modes(path: str, options: TableOptions) -> bool:
    """A maker's summary has only a row of rates for each device."""
    try:
        return bool(find_columns(path, grids_of(path, options, []), options, "mode"))
    except InputError:
        return False


def _assumptions(
    table: InputTable, options: TableOptions, *, for_components: bool
) -> Iterator[Problem]:
    """What is assumed for want of a column, where that could change a result."""
    place = table.source.row.place
    if "item" not in table and len(table) > 1:
        message = "no column is known to give the item, so all the rows count as one item's"
        yield Assumption(message, f"Name it with {options.spell_column('item')}.", place)
    samples = table.source.samples()
    numbers = [
        f"'{table.headings[role]}'"
        for role, (position, *_) in table.source.positions.items()
        if UNKNOWN in role
        and not re.search(r"(?i)\b(rate|fit|rpn|cost)\b", table.headings[role])
        and samples[position].values
        and samples[position].mostly(lambda text: is_number(text.rstrip("% ")))
    ]
    defaults = {
        "quantity": "there is one of each item",
        "mode_ratio": "no mode has a share of a rate",
    }
    if "mode" not in table or "mode_rate" in table:
        del defaults["mode_ratio"]
    lacking = [role for role in defaults if role not in table]
    if (
        numbers
        and lacking
        and any(role in table for role in ("failure_rate", "mtbf", "mode_rate", "du"))
    ):
        message = (
            f"the numbers under {', '.join(numbers[:5])} are not used, and "
            f"{' and '.join(map(defaults.__getitem__, lacking))}"
        )
        ways = " or ".join(options.spell_column(role) for role in lacking)
        yield Assumption(message, f"If they say otherwise, give {ways}.", place)
    kinds = "kind", "violates_goal", "sd", "su", "dd", "du"
    if "coverage" in table and not for_components and not any(role in table for role in kinds):
        message = (
            "the coverage is not used, since no column is known to say which failures are dangerous"
        )
        ways = (
            f"{options.spell_column('kind')}, or for ISO 26262 "
            f"{options.spell_column('violates_goal')}"
        )
        yield Assumption(message, f"Name it with {ways}.", place)


def _ratings(cells: SheetCells, ending: str) -> list[Ratings]:
    *own, rpn, priority = (f"{role}{ending}" for role in RATINGS)
    priorities = [each or "" for each in cells.words(priority, _PRIORITIES, "H, M or L")]
    return [*map(Ratings, *map(cells.ratings, own), cells.numbers(rpn), priorities)]


def _columns(cells: SheetCells, table: InputTable) -> dict[str, Sequence[Any]]:
    """By the fields of a row."""
    columns: dict[str, Sequence[Any]] = {
        role: cells.texts(role) for role in ("item", "mode", *_TEXTS)
    }
    columns |= {role: cells.words(role, _YES_OR_NO, "yes or no") for role in _FLAGS}
    for role, meanings, listed in (
        ("severity_class", _CLASSES, "I, II, III or IV"),
        ("level", _LEVELS, "A, B, C, D or E"),
        ("kind", _KINDS, "safe, dangerous or no effect"),
    ):
        columns[role] = [each or "" for each in cells.words(role, meanings, listed)]
    columns |= {
        r: cells.shares(r)
        for r in ("mode_ratio", "effect_probability", "coverage", "latent_coverage", "probability")
    }
    columns |= {role: cells.hours(role) for role in ("time", "mttr", "tested_every")}
    columns |= {role: cells.rates(role) for role in ("failure_rate", "repair_rate")}
    if "mtbf" in table and "failure_rate" not in table:
        columns["failure_rate"] = [1 / each if each else None for each in cells.hours("mtbf")]
    columns["mode_rate"] = cells.rates("mode_rate", "failure_rate")
    columns["quantity"] = cells.numbers(
        "quantity", "a whole number", lambda x: x >= 0 and not x % 1
    )
    columns |= {"before": _ratings(cells, ""), "after": _ratings(cells, "_after")}
    split = {
        key: cells.rates(key, "failure_rate")
        for key in ("sd", "su", "dd", "du", "ne")
        if key in table
    }
    sizes = {role: 1.0 for role in ("mode_criticality", "item_criticality") if role in table}
    sizes |= {
        r: cells.rate_unit(r, "failure_rate")
        for r in ("mode_rate", "single_point_rate", "residual_rate", "latent_rate")
        if r in table
    }
    stored = {role: cells.stored(role, size) for role, size in sizes.items()}
    for field, own in ("split", split), ("stored", stored):
        columns[field] = [
            {k: v[i] for k, v in own.items() if v[i] is not None} for i in range(len(table))
        ]
    order = sorted(table.columns, key=table.source.positions.__getitem__)
    columns["cells"] = [*zip(*map(cells.texts, order), strict=True)]
    columns["place"] = [*map(table.place, range(len(table)))]
    return columns


def _rows(reader: TableReader, table: InputTable) -> list[SheetRow]:
    columns, rows = _columns(SheetCells(reader, table), table), list[SheetRow]()
    for values in zip(*(columns[field] for field in SheetRow._fields), strict=True):
        row = SheetRow._make(values)
        if any(SUMMARY.fullmatch(each) for each in (row.item, row.mode)) or (
            not row.mode
            and not row.cause
            and "mode" in table
            and any(map(SUMMARY.fullmatch, row.cells))
        ):
            reader.warnings.append(
                Remark("a row of totals is left out", "They are worked out again.", row.place)
            )
            reader.errors[:] = [each for each in reader.errors if each.place != row.place]
            continue
        if (
            len({*row.cells} - {""}) == 1
            and len(row.cells) > 3
            and (not row.mode or row.mode == row.item)
        ):
            continue  # a title over a group of rows
        if rows and row.item in ("", rows[-1].item):
            same_mode = row.mode == rows[-1].mode or (not row.mode and "mode" in table)
            blank = (
                f
                for f in (*_OF_AN_ITEM, *(_OF_A_MODE if same_mode else ()))
                if getattr(row, f) in ("", None)
            )
            row = row._replace(**{field: getattr(rows[-1], field) for field in blank})
        rows.append(row)
    reader.stop_if_wrong()
    rows = [row._replace(quantity=1) if row.quantity is None else row for row in rows]
    return _with_mode_rates(reader, rows, has_ratios="mode_ratio" in table)


def _with_mode_rates(
    reader: TableReader, rows: Sequence[SheetRow], *, has_ratios: bool
) -> list[SheetRow]:
    """Counts an item's rate once, and a mode's share once."""
    items = defaultdict[tuple[str, ...], dict[str, SheetRow]](dict)
    for row in rows:
        first = items[row.item, *row.key[2:]].setdefault(row.mode, row)
        if None not in (first.mode_ratio, row.mode_ratio) and first.mode_ratio != row.mode_ratio:
            message = f"'{row.name}' has another share here than in its first row"
            remedy = "Give each of its rows the same, or give the modes different names."
            reader.errors.append(Problem(message, remedy, row.place))
    own_rates: set[tuple[str, ...]] = set()  # the items whose column of rates is for each mode
    for key, modes in items.items():
        first, ratios = next(iter(modes.values())), [row.mode_ratio for row in modes.values()]
        rates, total = (
            {row.failure_rate for row in modes.values()} - {None},
            math.fsum(each or 0 for each in ratios),
        )
        if total > 1 + 1e-9 and first.item:
            message = f"the shares of the modes of '{first.item}' add up to {100 * total:.10g} %"
            reader.errors.append(
                Problem(message, "Make them add up to 100 % at most.", first.place)
            )
        elif None not in ratios and total < 1 - 1e-9 and first.item and not reader.options.in_study:
            message = f"the modes of '{first.item}' leave {100 * (1 - total):.6g} % of its failures"
            reader.warnings.append(
                Assumption(message, "Those are in no figure. Add a row for them.", first.place)
            )
        if has_ratios and len(rates) > 1 and first.item:
            message = f"'{first.item}' has different failure rates in its rows"
            remedy = "Give each row the item's whole rate, or give the items different names."
            reader.errors.append(Problem(message, remedy, first.place))
        elif not has_ratios and (len(modes) == 1 or len(rates) > 1):
            own_rates.add(key)
        elif not has_ratios and rates and first.mode_rate is None and not first.split:
            option = reader.options.spell_column("mode_rate")
            message = (
                f"the modes of '{first.item}' have one rate and no shares, so their own rates are "
                "unknown"
            )
            remedy = f"Name the shares with {reader.options.spell_column('mode_ratio')}. "
            remedy += f"If that rate is each mode's own, give {option}."
            reader.warnings.append(Assumption(message, remedy, first.place))
    return [_with_mode_rate(row, (row.item, *row.key[2:]) in own_rates) for row in rows]


def _with_mode_rate(row: SheetRow, is_own: bool) -> SheetRow:
    if row.failure_rate is not None and row.mode_ratio is not None:
        return row._replace(mode_rate=row.failure_rate * row.mode_ratio)
    if row.mode_rate is None and is_own and row.failure_rate is not None:
        return row._replace(mode_rate=row.failure_rate, failure_rate=None)
    if row.mode_rate is None and row.split:
        return row._replace(mode_rate=math.fsum(row.split.values()))
    return row
