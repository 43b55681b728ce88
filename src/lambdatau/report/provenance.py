"""What a report records of how it was made. It holds no time and no folder, so it repeats."""

from collections import Counter
from collections.abc import Iterable

from lambdatau.formats.files import nearby
from lambdatau.report.document import Document, Section
from lambdatau.report.exhibits import Table
from lambdatau.version import VERSION


def input_rows(document: Document) -> list[tuple[str, str]]:
    first = next(iter(document.inputs), "")
    return [(nearby(path, first), digest) for path, digest in document.inputs.items() if digest]


def tally(methods: Iterable[str]) -> tuple[str, str]:
    counts = Counter(methods).most_common()
    return "Results", ", ".join(f"{count:,} {method}" for method, count in counts) or "none"


def for_keeping(document: Document) -> Document:
    """With its provenance as the last section, and with warnings that name files as that does."""
    first = next(iter(document.inputs), "")
    terms = [("Version", f"lambdatau {VERSION}"), *document.terms]
    tables = [
        Table("How it was run", ("Setting", "Value"), terms),
        Table("Input files", ("File", "SHA-256"), input_rows(document)),
    ]
    warnings = [
        each._replace(place=each.place and each.place._replace(file=nearby(each.place.file, first)))
        for each in document.warnings
    ]
    sections = [*document.sections, Section("Provenance", blocks=tables)]
    return document._replace(sections=sections, warnings=warnings)
