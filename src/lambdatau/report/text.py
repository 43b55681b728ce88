"""A document as plain text."""

from collections.abc import Iterator, Sequence

from lambdatau.model.number_format import shown
from lambdatau.report.document import (
    Document,
    Section,
    is_numeric,
    printable,
    shown_fact,
    text_width,
    without_empty_columns,
)
from lambdatau.report.exhibits import Note, Table
from lambdatau.report.warning_list import assumptions

_WIDEST_PADDING = 60  # one long cell should not push every other row off the screen
_SCREEN = 40  # lines
_MOST_ASSUMPTIONS = 8


def as_text(document: Document, digits: int = 6) -> str:
    """`digits` is for the numbers in tables."""
    sections = [list(_section(section, digits)) for section in document.sections]
    title, lead = (printable(" ".join(text.split())) for text in (document.title, document.lead))
    assumed = [printable(text) for text in assumptions(document.warnings, _MOST_ASSUMPTIONS)]
    verdict = ["\n".join([*(printable(note.text) for note in document.verdict), *assumed])]
    if not document.verdict:
        title, verdict = "\n".join([title, *assumed]), []
    heading = "\n".join(filter(None, [title, lead]))
    parts = [heading, *verdict, *("\n".join(lines).strip("\n") for lines in sections if lines[1:])]
    if sum(map(len, sections)) > _SCREEN:  # the first has scrolled away
        parts += verdict
    return "\n\n".join(filter(None, parts)) + "\n"


def _section(section: Section, digits: int) -> Iterator[str]:
    yield printable(f"{section.title}: {section.subtitle}" if section.subtitle else section.title)
    facts = [(fact.name, shown_fact(fact), fact.method) for fact in section.facts]
    yield from _aligned(facts, [False] * 3)
    for block in section.blocks:
        if isinstance(block, Note):
            yield printable(f"  {block.text}")
        elif isinstance(block, Table) and block.rows and block.brief != 0:
            yield from _table(block, digits)


def _table(table: Table, digits: int) -> Iterator[str]:
    table = without_empty_columns(table)
    rows = table.rows[: table.brief]
    yield ""
    yield f"  {printable(table.title)}"
    cells = [table.columns, *([shown(cell, digits) for cell in row] for row in rows)]
    yield from _aligned(cells, [is_numeric(table, i) for i in range(len(table.columns))])
    if len(rows) < len(table.rows):
        yield f"  ... and {len(table.rows) - len(rows):,} more; --json and -o give them all."
    if table.note:
        yield f"  {printable(table.note)}"


def _aligned(rows: Sequence[Sequence[str]], to_right: Sequence[bool]) -> Iterator[str]:
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [
        min(max(map(text_width, cells)), _WIDEST_PADDING) for cells in zip(*rows, strict=True)
    ]
    for row in rows:
        line = ""
        for cell, width, right in zip(row, widths, to_right, strict=True):
            padding = " " * (width - text_width(cell))
            line += f"  {padding}{cell}" if right else f"  {cell}{padding}"
        yield line.rstrip()
