"""Tables as HTML rows, in which each name leads to where it is defined."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from lambdatau.model.number_format import Cell, shown
from lambdatau.report.document import Document, is_numeric, printable, without_empty_columns
from lambdatau.report.exhibits import Table

# Columns whose words are no names, even if a component happens to share one.
_PROSE = {"Description", "Source", "Effect", "Method", "Verdict", "Unit", "Section", "Where"}
_PROSE |= {"Value used", "Requirements", "File", "Term", "Row"}
_LONG = 30  # characters, past which a narrow window keeps a cell wide
_WORD = r"([^\s(),:`<>=≤≥*/+]+)"


class View(NamedTuple):
    columns: Sequence[tuple[str, bool]]  # each with whether it holds numbers
    rows: Iterator[Markup]


class Links:
    def __init__(self, document: Document) -> None:
        self._targets: dict[str, str] = {}
        self._unplaced: dict[tuple[int, str], str] = {}  # by table and name
        self.inputs = f"section-{len(document.sections)}"  # where a figure leads by default
        for number, section in enumerate(document.sections, 1):
            if section.basis:
                self._targets[section.title] = f"section-{number}"
            for place, table in enumerate(section.blocks, 1):
                if isinstance(table, Table) and table.rows and table.defines is not None:
                    self.inputs = f"table-{number}-{place}"
                    for name in (str(row[table.defines]) for row in table.rows[: table.on_page]):
                        anchor = f"item-{len(self._unplaced)}"
                        anchor = self._unplaced.setdefault((id(table), name), anchor)
                        self._targets.setdefault(name, anchor)

    def view(self, table: Table) -> View:
        whole, table = table, table._replace(rows=table.rows[: table.on_page])
        anchors = [
            table.defines is not None
            and self._unplaced.pop((id(whole), str(row[table.defines])), "")
            for row in table.rows
        ]
        bar = None if table.bar is None else table.columns[table.bar]
        table = without_empty_columns(table)
        columns = [(name, is_numeric(table, i)) for i, name in enumerate(table.columns)]

        def rows() -> Iterator[Markup]:
            for anchor, row in zip(anchors, table.rows, strict=True):
                cells = (
                    self._cell(cell, name, numeric, name == bar, anchor or "")
                    for cell, (name, numeric) in zip(row, columns, strict=True)
                )
                yield Markup(f'<tr id="{anchor}">' if anchor else "<tr>") + Markup(
                    f"{''.join(cells)}</tr>"
                )

        return View(columns, rows())

    def _cell(self, cell: Cell, column: str, numeric: bool, bar: bool, here: str) -> str:
        text = printable(shown(cell))
        if bar and isinstance(cell, float):
            return f'<td class="n bar" style="--share:{min(cell, 100):.3g}%">{text}</td>'
        if numeric:
            return f'<td class="n">{text}</td>'
        start = '<td class="long">' if len(text) > _LONG else "<td>"
        if column in _PROSE:
            return f"{start}{escape(text)}</td>"
        parts = []
        for piece in re.split(r"(, | \+ |: |`)", text):  # a name may hold spaces
            words = [piece] if self._target(piece) else re.split(_WORD, piece)
            for word in words:
                target = self._target(word)
                linked = target and target != here
                parts.append(f'<a href="#{target}">{escape(word)}</a>' if linked else escape(word))
        return f"{start}{''.join(parts)}</td>"

    def _target(self, word: str) -> str | None:
        """Of a name, one unit of it, or one of its measures or modes."""
        names = word, word.partition("[")[0], word.rpartition(".")[0]
        return next((self._targets[name] for name in names if name in self._targets), None)
