"""A document as strict JSON."""

import math
from collections.abc import Callable, Mapping
from functools import cache

from lambdatau.errors import Assumption, Problem
from lambdatau.report.document import Document
from lambdatau.report.provenance import input_rows
from lambdatau.results.base import Result
from lambdatau.version import VERSION


def as_dict(document: Document) -> dict[str, object]:
    warnings = [
        problem_data(each) | {"assumption": isinstance(each, Assumption)}
        for each in document.warnings
    ]
    inputs = [{"file": file, "sha256": digest} for file, digest in input_rows(document)]
    data = document.data._json_fields() if isinstance(document.data, Result) else document.data
    whole = {**data, "warnings": warnings, "version": VERSION, "inputs": inputs}
    return {key: as_plain_data(value) for key, value in whole.items()}


def as_json(document: Document) -> str:
    return _indented(as_dict(document), "\n") + "\n"


@cache
def _encoder(newline: str) -> Callable[[object], str]:
    from json import JSONEncoder

    return JSONEncoder(
        separators=(f",{newline}", ": "), allow_nan=False, check_circular=False
    ).encode


def _indented(value: object, newline: str) -> str:
    """As `json.dumps` with an indent of 2, which by itself is slow on long lists."""
    inner = f"{newline}  "
    encode = _encoder(inner)
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not items:
        return repr(value) if type(value) is float else encode(value)
    if {*map(type, items)}.isdisjoint((dict, list)):
        body = encode(value)[1:-1]
    elif isinstance(value, dict):
        body = f",{inner}".join([f"{encode(k)}: {_indented(v, inner)}" for k, v in value.items()])
    else:
        body = f",{inner}".join(_indented(each, inner) for each in items)
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}{inner}{body}{newline}{closing}"


def problem_data(problem: Problem) -> dict[str, object]:
    file, line, column = problem.place or (None, 0, 0)
    return {
        "message": problem.message,
        "remedy": problem.remedy,
        "file": file,
        "line": line or None,
        "column": column or None,
    }


def with_infinity(value: object) -> object:
    """The number that the JSON's text for an infinity stands for; any other value as it is."""
    return float(value) if isinstance(value, str) and value in ("Infinity", "-Infinity") else value


def as_plain_data(value: object) -> object:
    if value is None or type(value) in (str, bool, int):
        return value
    if type(value).__module__ == "numpy":
        value = value.item()  # type: ignore[attr-defined]
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, float):
        return value if not math.isinf(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, Result):
        value = value._json_fields()
    if isinstance(value, Problem):
        return problem_data(value)
    if isinstance(value, list | tuple):
        return [x if type(x) is float and x - x == 0 else as_plain_data(x) for x in value]
    if isinstance(value, Mapping):
        return {str(key): as_plain_data(item) for key, item in value.items()}
    return value
