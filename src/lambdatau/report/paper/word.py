"""The report as a Word file, in Word's own styles, so that a house style can be put on it."""

import io
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, BinaryIO

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from lambdatau.report.paper.content import TEXT_WIDTH, Block, Paper
from lambdatau.report.paper.pdf import as_png

_A4, _LETTER = (595.3, 841.9), (612, 792)
_FILLS = {"verdict": "EEF7F1", "missed": "FBF1F2", "urgent": "FDF6EC", "heading": "F2F5F9"}
_INDEX, _APPENDIX = "Index of gates and events", "Appendix: drawings"


def _element(tag: str, **values: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in values.items()})


def _shading(kind: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=_FILLS[kind])


def _begin_field(paragraph: Any, instruction: str) -> None:
    code = _element("instrText")
    code.text = instruction
    for part in (
        _element("fldChar", fldCharType="begin"),
        code,
        _element("fldChar", fldCharType="separate"),
    ):
        paragraph.add_run()._r.append(part)


def _end_field(paragraph: Any) -> None:
    paragraph.add_run()._r.append(_element("fldChar", fldCharType="end"))


class _Writer:
    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        self.file: Any = docx.Document()
        pictures = [(each.text, each.size[0]) for each in paper.body if each.kind == "picture"]
        self._images: Iterator[bytes] = iter(
            as_png([*pictures, *((p.svg, p.size[0]) for p in paper.appendix.pages)])
        )
        normal = self.file.styles["Normal"]
        normal.font.name, normal.font.size, normal.paragraph_format.space_after = (
            "Calibri",
            Pt(10),
            Pt(6),
        )
        for name, size in ("Table text", 8.5), ("Note", 8), ("Index entry", 7.5):
            style = self.file.styles.add_style(name, 1)
            style.base_style, style.font.size = normal, Pt(size)
            style.paragraph_format.space_after = Pt(6 if name == "Note" else 1)
        self.file.styles["Note"].font.color.rgb = RGBColor(0x5B, 0x66, 0x70)
        properties = self.file.core_properties
        properties.title, properties.author, properties.comments = paper.title[:250], "", ""
        properties.created = properties.modified = datetime(2000, 1, 1)

    def write(self) -> None:
        paper, file = self._paper, self.file
        self._lay_out(file.sections[0], landscape=False)
        file.add_heading(paper.title, 0)
        file.add_paragraph(paper.lead)
        self._table(paper.particulars, [False] * 2, headed=False)
        signatures = self._table(
            [("", "Name", "Signature", "Date"), *((*each, "", "") for each in paper.signers)],
            [False] * 4,
            widths=[90, 140, 166, 80],
        )
        for row in signatures.rows[1:]:
            row.height = Pt(27)
        self._unlisted_heading("Verdict" if paper.verdict else "")
        for block in paper.verdict:
            self._block(block)
        self._contents()
        for block in paper.body:
            self._block(block)
        self._appendix()

    def _unlisted_heading(self, text: str) -> None:
        if text:
            run = (paragraph := self.file.add_paragraph()).add_run(text)
            run.bold, run.font.size, paragraph.paragraph_format.keep_with_next = True, Pt(14), True

    def _contents(self) -> None:
        """Word fills in the page numbers when the file is opened."""
        self._unlisted_heading("Contents")
        titles = [each.text for each in self._paper.body if each.kind == "heading"]
        titles += [_INDEX] if self._paper.appendix.pages[1:] else []
        titles += [_APPENDIX] if self._paper.appendix.pages else []
        paragraph = self.file.add_paragraph(style="Table text")
        _begin_field(paragraph, r'TOC \o "1-1" \h')
        for title in titles:
            paragraph.add_run(title)
            paragraph = self.file.add_paragraph(style="Table text")
        _end_field(paragraph)
        settings = self.file.settings.element
        settings.find(qn("w:compat")).addprevious(_element("updateFields", val="true"))
        self.file.add_page_break()

    def _lay_out(self, section: Any, *, landscape: bool) -> None:
        width, height = sorted(_LETTER if self._paper.letter else _A4, reverse=landscape)
        section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height, section.footer_distance = (
            Pt(width),
            Pt(height),
            Pt(20),
        )
        section.left_margin = section.right_margin = Pt(margin := 32 if landscape else 59)
        section.top_margin, section.bottom_margin = (
            Pt(28 if landscape else 62),
            Pt(40 if landscape else 62),
        )
        section.footer.is_linked_to_previous = False
        footer = section.footer.paragraphs[0]
        footer.style = self.file.styles["Index entry"]
        footer.paragraph_format.tab_stops.add_tab_stop(
            Pt(width - 2 * margin), WD_TAB_ALIGNMENT.RIGHT
        )
        footer.add_run(f"{self._paper.running_title}\tPage {'A-' if landscape else ''}")
        _begin_field(footer, "PAGE")
        _end_field(footer)

    def _table(
        self,
        rows: Sequence[Sequence[str]],
        numeric: Sequence[bool],
        *,
        headed: bool = True,
        widths: Sequence[float] = (),
    ) -> Any:
        table = self.file.add_table(len(rows), len(numeric), "Table Grid")
        # A column gets room for its longest word, and a share of the rest by its longest text.
        least = [
            13 + 5.9 * max(len(w) for c in own for w in f"{c} -".replace("\u200b", " ").split())
            for own in zip(*rows, strict=True)
        ]
        wanted = [
            max(a, 13 + 5.6 * max(map(len, own))) - a
            for a, own in zip(least, zip(*rows, strict=True), strict=True)
        ]
        share = min(max(TEXT_WIDTH - sum(least), 0) / (sum(wanted) or 1), 1)
        widths = widths or [a + share * b for a, b in zip(least, wanted, strict=True)]
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width * min(TEXT_WIDTH / sum(widths), 1))
        style, sizes = self.file.styles["Table text"], [each.width for each in table.columns]
        for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            for cell, text, right, size in zip(row.cells, texts, numeric, sizes, strict=True):
                paragraph, cell.width = cell.paragraphs[0], size
                paragraph._p.style = style.style_id
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
                run = paragraph.add_run(text)
                if headed and not number:
                    run.bold, paragraph.paragraph_format.keep_with_next = True, True
                    cell._tc.get_or_add_tcPr().append(_shading("heading"))
        if headed:
            table.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))
        self.file.add_paragraph(style="Index entry")
        return table

    def _picture(self, width: float) -> Any:
        self.file.add_picture(io.BytesIO(next(self._images)), Pt(width))
        return self.file.paragraphs[-1]

    def _block(self, block: Block) -> None:
        if block.kind in ("heading", "subheading"):
            self.file.add_heading(block.text, 1 if block.kind == "heading" else 2)
        elif block.kind == "table":
            self._table(block.rows, block.numeric)
        elif block.kind == "picture":
            self._picture(block.size[0])
        else:
            paragraph = self.file.add_paragraph(style="Note" if block.kind == "aside" else None)
            paragraph.add_run(block.text).bold = block.kind in ("verdict", "missed") or None
            if block.kind in _FILLS:
                paragraph._p.get_or_add_pPr().append(_shading(block.kind))

    def _columns(self, count: int, start: int) -> Any:
        section = self.file.add_section(start)
        section._sectPr.find(qn("w:cols")).attrib.update(
            {qn("w:num"): str(count), qn("w:space"): "200"}
        )
        return section

    def _appendix(self) -> None:
        pages, index = self._paper.appendix[:2]
        if index and pages[1:]:
            self.file.add_heading(_INDEX, 1).paragraph_format.page_break_before = True
            self._columns(4, 0)
            for name, places in index:
                self.file.add_paragraph(f"{name}  {places}")._p.style = "Indexentry"
        if not pages:
            return
        section = self._columns(1, 2)
        section._sectPr.find(qn("w:cols")).addprevious(_element("pgNumType", start="1"))
        self._lay_out(section, landscape=True)
        for number, page in enumerate(pages):
            title = self.file.add_heading(
                page.title if number else f"{_APPENDIX}. {page.title}", 2 if number else 1
            )
            title.runs[0].font.size, title.paragraph_format.space_before = Pt(9), Pt(0)
            title.paragraph_format.page_break_before = number > 0
            picture = self._picture(page.size[0])
            picture.alignment, picture.paragraph_format.space_after = (
                WD_ALIGN_PARAGRAPH.CENTER,
                Pt(0),
            )


def write_word(file: BinaryIO, paper: Paper) -> None:
    writer = _Writer(paper)
    writer.write()
    writer.file.save(file)
