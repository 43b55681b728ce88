"""A document as CSV or as a workbook. Text is never left where it could run as a formula."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, BinaryIO

from lambdatau.errors import LimitError
from lambdatau.model.number_format import Cell
from lambdatau.report.document import Document, Fact, printable
from lambdatau.report.exhibits import Note, Table
from lambdatau.report.warning_list import assumptions

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_TITLE = 1_048_576, 32_767, 31  # Excel's limits
_PRIORITY_COLOURS = {"H": "#f4b6b6", "M": "#ffe699", "L": "#c6e0b4"}
_NUMBER_FORMATS = "0.000E+00", "0.0000", "#,##0", "General"


def write_rows(file: BinaryIO, rows: Iterable[Sequence[Cell]]) -> None:
    # Excel needs the byte-order mark to read UTF-8.
    text = io.TextIOWrapper(file, "utf-8-sig", "backslashreplace", newline="")
    try:
        csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    finally:
        text.detach()


def _inert(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "Infinity" if cell == math.inf else None if cell != cell else cell


def _with_unit(fact: Fact) -> str:
    return f"{fact.name} ({fact.unit})" if fact.unit else fact.name


def _remarks(document: Document) -> Iterator[tuple[str, str, str]]:
    """Each with its section, and its table if it has one."""
    yield from (("Verdict", "", note.text) for note in document.verdict)
    yield from (("Assumption", "", text) for text in assumptions(document.warnings, 50))
    for section in document.sections:
        for block in section.blocks:
            if isinstance(block, Note):
                yield section.title, "", block.text
            elif isinstance(block, Table) and block.note and block.rows:
                yield section.title, block.title, block.note


def tidy_rows(document: Document) -> Iterator[Sequence[Cell]]:
    """One value a row, so that tables of any shape fit one file."""
    yield "item", "table", "row", "quantity", "value", "method"
    for section in document.sections:
        for fact in section.facts:
            yield section.title, "Summary", None, _with_unit(fact), fact.value, fact.method
        for table in section.blocks:
            if isinstance(table, Table):
                for key, *cells in table.rows:
                    for column, cell in zip(table.columns[1:], cells, strict=True):
                        yield section.title, table.title, key, column, cell, None
    for item, title, text in _remarks(document):
        yield item, title or "Summary", None, "Note", text, None
    for number, warning in enumerate(document.warnings, 1):
        yield None, "Warnings", number, "Warning", str(warning), None


def write_workbook(file: BinaryIO, document: Document) -> None:
    import xlsxwriter

    book = xlsxwriter.Workbook(file, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # same inputs, same bytes
    bold = book.add_format({"bold": True, "bg_color": "#f2f5f9", "bottom": 1})
    formats = {each: book.add_format({"num_format": each}) for each in _NUMBER_FORMATS}
    tables = (block for section in document.sections for block in section.blocks)
    main = {each.title: each for each in tables if isinstance(each, Table) and each.main}
    sheets = {title: (each.columns, each.rows) for title, each in main.items()}
    heading = book.add_format(
        {"bold": True, "bg_color": "#dde5f0", "border": 1, "text_wrap": True, "valign": "top"}
    )
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for each in formats.values() if main else ():
        each.set_align("top")
    for title, (columns, rows) in (*sheets.items(), *_sheets(document, sheets).items()):
        if len(rows) >= _MOST_ROWS:
            raise LimitError(f"'{title}' has more rows than a worksheet holds. Write .csv instead.")
        sheet = book.add_worksheet(title)
        first, other = (heading, wrapped) if title in main else (bold, None)
        for r, row in enumerate([columns, *rows]):
            for c, cell in enumerate(row):
                if isinstance(cell, float) and math.isinf(cell):
                    cell = "Infinity" if cell > 0 else "-Infinity"
                elif isinstance(cell, int) and abs(cell) >= 10**15:
                    cell = str(cell)  # Excel would round it
                if isinstance(cell, str):
                    if len(cell) > _LONGEST_TEXT:
                        raise LimitError(f"'{title}' has too long a cell. Write .csv instead.")
                    if cell or title not in main:
                        sheet.write_string(r, c, _storable(cell), other if r else first)
                elif cell is not None and not math.isnan(cell):
                    sheet.write_number(r, c, cell, formats[_size_class(cell)])
        sheet.freeze_panes(1, 0)
        if title in main:
            _lay_out(book, sheet, main[title])
        else:
            sheet.autofit(900 if title == "Findings" else 420)
    book.close()


def write_sheets(file: BinaryIO, sheets: Mapping[str, Sequence[Sequence[Cell]]]) -> None:
    """Plain tables, each with its first row in bold."""
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, str) and cell:
                        sheet.write_string(r, c, _storable(cell), None if r else bold)
                    elif isinstance(cell, int | float):
                        sheet.write_number(r, c, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit(420)


def _lay_out(book: Any, sheet: Any, table: Table) -> None:
    """With filters, columns that wrap, colours for priorities, and headings on each page."""
    last = len(table.rows)
    for c, heading in enumerate(table.columns):
        texts = [row[c] for row in table.rows[:500] if isinstance(row[c], str)]
        words = [len(word) + 3 for word in heading.split()]
        sheet.set_column(c, c, min(max(10, *words, *(len(str(each)) + 1 for each in texts)), 34))
        for letter, colour in _PRIORITY_COLOURS.items() if "priority" in heading.lower() else ():
            rule = {"type": "cell", "criteria": "==", "value": f'"{letter}"'}
            sheet.conditional_format(
                1, c, last, c, rule | {"format": book.add_format({"bg_color": colour})}
            )
    sheet.autofilter(0, 0, last, len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _storable(text: str) -> str:
    """A file's name need not be Unicode. XlsxWriter would take <r>...</r> for its own markup."""
    return text.encode("utf-8", "backslashreplace").decode() + (
        " " if text.endswith("</r>") else ""
    )


def _size_class(value: float) -> str:
    """Only how it looks: the cell keeps every digit."""
    small, plain, large, whole = _NUMBER_FORMATS
    if isinstance(value, int) or value == 0 or 0.999 < abs(value) <= 1:
        return whole
    return small if not 0.01 <= abs(value) < 1e12 else plain if abs(value) < 1000 else large


def _sheets(
    document: Document, taken: Collection[str]
) -> dict[str, tuple[Sequence[str], list[Sequence[Cell]]]]:
    """Tables of one title and shape share a sheet, under the name of their section."""
    summary: list[Sequence[Cell]] = [
        (section.title, _with_unit(fact), fact.value, fact.method)
        for section in document.sections
        for fact in section.facts
    ]
    sheets: dict[str, tuple[Sequence[str], list[Sequence[Cell]]]] = {
        "Summary": (("Item", "Quantity", "Value", "Method"), summary)
    }
    for section in document.sections:
        for table in section.blocks:
            if isinstance(table, Table) and table.rows and table.title not in taken:
                columns = "Item", *table.columns
                plain = re.sub(r"[][:*?/\\']", " ", printable(table.title)).strip()
                title, copies = plain[:_LONGEST_TITLE].strip(), 1
                while (
                    any(t != title and t.lower() == title.lower() for t in sheets)
                    or sheets.setdefault(title, (columns, []))[0] != columns
                ):
                    copies += 1
                    title = f"{plain[: _LONGEST_TITLE - 4]} {copies}"
                sheets[title][1].extend((section.title, *row) for row in table.rows)
    if remarks := list(_remarks(document)):
        sheets["Notes on the tables"] = (
            ("Item", "Table", "Note"),
            [row for row in remarks if row[1]],
        )
        findings = [(item, text) for item, table, text in remarks if not table]
        if findings:  # what a reader wants first
            sheets = {"Findings": ((document.title, document.lead), [*findings]), **sheets}
    if document.warnings:
        sheets["Warnings"] = ["Warning"], [[str(warning)] for warning in document.warnings]
    return sheets
