"""A document as strict JSON."""

import math
from collections.abc import Mapping

from lambdatau.errors import Assumption, Problem
from lambdatau.report.document import Document
from lambdatau.report.provenance import input_rows
from lambdatau.version import VERSION


def as_dict(document: Document) -> dict[str, object]:
    warnings = [
        problem_data(each) | {"assumption": isinstance(each, Assumption)}
        for each in document.warnings
    ]
    inputs = [{"file": file, "sha256": digest} for file, digest in input_rows(document)]
    whole = {**document.data, "warnings": warnings, "version": VERSION, "inputs": inputs}
    return {key: _plain(value) for key, value in whole.items()}


def as_json(document: Document) -> str:
    import json

    return json.dumps(as_dict(document), indent=2, allow_nan=False) + "\n"


def problem_data(problem: Problem) -> dict[str, object]:
    file, line, column = problem.place or (None, 0, 0)
    return {
        "message": problem.message,
        "remedy": problem.remedy,
        "file": file,
        "line": line or None,
        "column": column or None,
    }


def _plain(value: object) -> object:
    if type(value).__module__ == "numpy":
        value = value.item()  # type: ignore[attr-defined]
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, float):
        return value if not math.isinf(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return value
