"""The report on what is wrong with an input."""

from collections.abc import Mapping, Sequence

from lambdatau.errors import Problem
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.exhibits import Table


def check_document(
    paths: Sequence[str],
    counts: Mapping[str, int],
    errors: Sequence[Problem],
    warnings: Sequence[Problem],
) -> Document:
    counts = {**counts, "Errors": len(errors), "Warnings": len(warnings)}
    rows = [(str(error.place or ""), error.message, error.remedy) for error in errors]
    section = Section(
        ", ".join(paths),
        facts=[Fact(name.replace("_", " "), count) for name, count in counts.items()],
        blocks=[Table("Errors", ("Place", "Error", "Remedy"), rows, brief=0)],
    )
    data = {"ok": not errors, "errors": errors}
    title = "The model has errors" if errors else "The model has no errors"
    return Document(title, [section], data, warnings)
