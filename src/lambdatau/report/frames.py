"""Finds the tables in a result's JSON, so that each can become a pandas DataFrame."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from lambdatau.report.data import with_infinity

Rows: TypeAlias = list[dict[str, object]]
_NAMES = "name", "distribution", "type"  # the keys that say what a row is about
_BY_ITEM = "details"  # the key whose own keys are names that the user chose
_NO_TABLES = "results", "methods"


def tables_in(data: Mapping[str, Any]) -> dict[str, Rows]:
    """Each list of records, and each set of equally long lists, by its key.

    Tables with one key are joined, and their column `item` says what each row belongs to.
    But a table at the top of the JSON is the result's own, and no other joins it.
    """
    tables: dict[str, Rows] = defaultdict(list)
    for key, value in data.items():
        if key == "sweeps":
            tables[key] = [row for name, each in value.items() for row in _sweep_rows(name, each)]
            continue
        items = (
            value.items() if key == _BY_ITEM else ([("", value)] if key not in _NO_TABLES else [])
        )
        for item, each in items:
            for name, row in _rows(each, key, item):
                if name == key or not isinstance(data.get(name), list):
                    tables[name].append(row)
    return dict(tables)


def _sweep_rows(name: str, sweep: Mapping[str, Any]) -> Iterator[dict[str, object]]:
    for i, value in enumerate(sweep["values"]):
        row = {"item": name, "values": value}
        for part in "measures", "bounds":
            row |= _flat({part: {key: each[i] for key, each in (sweep.get(part) or {}).items()}})
        yield row


def _rows(value: Any, key: str, item: str) -> Iterator[tuple[str, dict[str, object]]]:
    owner = {"item": item} if item else {}
    if isinstance(value, list):
        for record in (each for each in value if isinstance(each, dict)):
            yield key, owner | _flat(record)
            own = next((str(record[name]) for name in _NAMES if name in record), item)
            for inner, each in record.items():
                yield from _rows(each, inner, own) if not _is_numbers(each) else ()
    elif isinstance(value, dict):
        columns = {name: each for name, each in _flat(value).items() if _is_numbers(each)}
        if len(columns) > 1 and len({*map(len, columns.values())}) == 1 and key != _BY_ITEM:
            for row in zip(*columns.values(), strict=True):
                yield key, owner | dict(zip(columns, row, strict=True))
        for inner, each in value.items():
            yield from _rows(each, key if inner == "leading" else inner, item)


def _is_numbers(value: object) -> bool:
    """Whether it is a column of figures. A pair is a low and a high limit, not a column."""
    if not isinstance(value, list | tuple) or len(value) < 3:
        return False
    return all(each is None or isinstance(each, int | float) for each in value)


def _flat(record: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Inner keys are joined with dots, and inner tables are left out."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            flat[prefix + key] = with_infinity(value)
        elif not any(isinstance(each, dict) for each in value):
            flat[prefix + key] = tuple(map(with_infinity, value))
    return flat
