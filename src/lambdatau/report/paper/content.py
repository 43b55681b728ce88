"""Chooses what a reviewer would read, and puts it in order. Long tables stay in the workbook."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdatau.model.number_format import shown
from lambdatau.report.document import (
    Document,
    Section,
    is_numeric,
    printable,
    shown_fact,
    without_empty_columns,
)
from lambdatau.report.exhibits import Chart, Exhibit, Note, Table
from lambdatau.report.paper.drawings import Appendix, appendix_of, key_of
from lambdatau.report.paper.methods import method_paragraphs
from lambdatau.report.pictures import drawings
from lambdatau.report.provenance import for_keeping
from lambdatau.report.warning_list import assumptions, some_of_each_kind

TEXT_WIDTH = 476  # in points, on either paper
_MOST_ROWS, _MOST_INPUTS, _MOST_COLUMNS, _MOST_DETAILED, _MOST_WARNINGS = 15, 80, 9, 25, 30
_SIGNERS = "prepared_by", "checked_by", "approved_by"
_MODEL, _WHOLE = "Model", ("Verdicts", "How it was run", "Input files")
_READING = (
    "Under a gate's name is its result: Q is an unavailability, ω a frequency, and P a "
    "probability per flight hour; ≤ marks a bound, and ≈ an "
    "estimate. Under an event's, λ is its failure rate and p its probability. Boxes with a red "
    "border "
    "are the leading cut set and its path to the top. The triangle beside a gate names the first "
    "page that uses it."
)


class Block(NamedTuple):
    """`kind` is heading, subheading, text, urgent, verdict, missed, aside, table or picture."""

    kind: str
    text: str = ""  # of a picture, its SVG
    rows: Sequence[Sequence[str]] = ()  # the first has the headings
    numeric: Sequence[bool] = ()
    size: tuple[float, float] = (0, 0)  # in points


class Paper(NamedTuple):
    title: str
    lead: str
    letter: bool  # or else A4
    running_title: str
    particulars: Sequence[tuple[str, str]]
    signers: Sequence[tuple[str, str]]
    verdict: Sequence[Block]
    body: Sequence[Block]
    appendix: Appendix


def _breakable(text: str) -> str:
    """A long name may break at its dots and underscores, or else anywhere."""

    def broken(word: re.Match[str]) -> str:
        return "\u200b".join(re.findall(r"[^._/]{1,24}[._/]*|[._/]+", word[0]))

    return re.sub(r"\S{22,}", broken, printable(text))


def _table(table: Table, most: int) -> Iterator[Block]:
    kept = [i for i, name in enumerate(table.columns) if name != "Where"]
    rows = [[row[i] for i in kept] for row in table.rows[:most]]
    own = without_empty_columns(table._replace(columns=[table.columns[i] for i in kept], rows=rows))
    cells = [own.columns, *([shown(cell, 4) for cell in row] for row in own.rows)]
    if own.title:
        yield Block("subheading", printable(own.title))
    others = range(1, len(own.columns))
    parts = -(-len(others) // (_MOST_COLUMNS - 1)) or 1  # a wide table goes on beneath itself
    for part in range(parts):
        columns = [0, *others[len(others) * part // parts : len(others) * (part + 1) // parts]]
        yield Block(
            "table",
            "",
            [[_breakable(row[i]) for i in columns] for row in cells],
            [is_numeric(own, i) for i in columns],
        )
    more = len(table.rows) - len(rows)
    notes = [f"The workbook (.xlsx) has {more:,} more rows." if more else "", table.note]
    if any(notes):
        yield Block("aside", printable(" ".join(filter(None, notes))))


def _exhibit(exhibit: Exhibit) -> Iterator[Block]:
    if isinstance(exhibit, Note):
        yield Block("urgent" if exhibit.urgent else "text", printable(exhibit.text))
    elif (
        isinstance(exhibit, Table)
        and exhibit.rows
        and not (exhibit.folded and exhibit.rows[_MOST_ROWS:])
    ):
        yield from _table(
            exhibit, 10 * _MOST_INPUTS if exhibit.main or exhibit.title in _WHOLE else _MOST_ROWS
        )
    elif isinstance(exhibit, Chart):
        from lambdatau.report.charts import as_svg

        svg = as_svg(exhibit, widest=TEXT_WIDTH / 72 / 0.85)
        across, down = map(float, re.findall(r'viewBox="0 0 (\S+) (\S+)"', svg)[0])
        scale = min(TEXT_WIDTH / across, 620 / down, 0.85)
        yield Block("subheading", printable(exhibit.title))
        yield Block("picture", svg, size=(across * scale, down * scale))
        if note := getattr(exhibit, "note", ""):
            yield Block("aside", printable(note))


def _section(section: Section, *, in_full: bool) -> Iterator[Block]:
    if section.subtitle:
        yield Block("text", printable(section.subtitle))
    if section.facts:
        rows = [
            (
                fact.name,
                shown_fact(fact, 4) if fact.method == "exact" else shown_fact(fact, 6),
                fact.method,
            )
            for fact in section.facts
        ]
        yield from _table(Table("", ("Measure", "Value", "Method"), rows), len(rows))
    for exhibit in section.blocks if in_full else ():
        if section.title != _MODEL or not isinstance(exhibit, Table):
            yield from _exhibit(exhibit)
        elif len(exhibit.rows) > _MOST_INPUTS:
            yield Block(
                "text",
                f"The workbook (.xlsx) lists the {len(exhibit.rows):,} rows of '{exhibit.title}'.",
            )
        elif exhibit.rows:
            yield from _table(exhibit, _MOST_INPUTS)


def _body(document: Document, appendix: Appendix) -> Iterator[Block]:
    *sections, provenance = document.sections
    detailed = 0
    # Beside results in detail, a lower gate's figures on the drawing are enough.
    drawn = {name for name, _ in appendix.places if any(s.facts and s.blocks for s in sections)}
    for section in sections:
        if section.title == "Lower gates and blocks" or (
            section.title in drawn and not section.blocks
        ):
            continue
        detailed += bool(section.facts and section.blocks)
        if blocks := [*_section(section, in_full=detailed <= _MOST_DETAILED or not section.facts)]:
            yield Block("heading", printable(section.title))
            yield from blocks
    if warnings := document.warnings:
        listed = some_of_each_kind(warnings, _MOST_WARNINGS)
        yield Block("heading", "Warnings")
        yield from (Block("text", _breakable(str(each))) for each in listed)
        if more := len(warnings) - len(listed):
            yield Block("aside", f"The workbook (.xlsx) has {more:,} more of the same kinds.")
    yield Block("heading", "Methods")
    yield from (Block("text", each) for each in method_paragraphs(document.kinds))
    yield Block("heading", provenance.title)
    yield from _section(provenance, in_full=True)
    if appendix.symbols or appendix.remarks:
        yield Block("heading", "How to read the drawings")
        yield from (Block("text", printable(each)) for each in appendix.remarks)
    if appendix.symbols:
        key = key_of(appendix.symbols)
        yield from (Block("text", _READING), Block("picture", key.svg, size=key.size))


def paper_of(document: Document) -> Paper:
    document, block = (
        for_keeping(document),
        {k: printable(v) for k, v in document.title_block.items()},
    )
    appendix, title = appendix_of(drawings(document)), printable(document.title)
    verdict = [
        Block("missed" if document.verdict[0].urgent else "verdict", printable(note.text))
        for note in document.verdict
    ]
    verdict += (Block("text", printable(each)) for each in document.findings)
    if not verdict:  # then the first figures stand in its place
        first = next((each for each in document.sections if each.facts), Section(""))
        figures = (
            f"{fact.name} {shown_fact(fact, 4)} ({fact.method})"
            if fact.method
            else f"{fact.name} {shown_fact(fact, 4)}"
            for fact in first.facts[:3]
            if fact is first.facts[0] or fact.value not in (0, math.inf)
        )
        verdict = (
            [Block("text", printable(f"{first.title}: {'; '.join(figures)}."))]
            if first.facts
            else []
        )
        verdict += (
            [Block("text", "The study states no requirement to judge this by.")]
            if document.kinds
            else []
        )
    verdict += (Block("urgent", printable(each)) for each in assumptions(document.warnings, 12))
    revision = f"revision {block['revision']}" if block.get("revision") else ""
    keys = "project", "document_number", "revision", "date"
    return Paper(
        title,
        printable(document.lead),
        block.get("paper") == "letter",
        ", ".join(filter(None, [block.get("document_number") or title[:70], revision])),
        [(key.replace("_", " ").capitalize(), block.get(key, "")) for key in keys],
        [(key.replace("_", " ").capitalize(), block.get(key, "")) for key in _SIGNERS],
        verdict,
        [*_body(document, appendix)],
        appendix._replace(
            pages=[each._replace(title=printable(each.title)[:120]) for each in appendix.pages],
            places=[(_breakable(name), pages) for name, pages in appendix.places],
        ),
    )
