"""A document as one self-contained HTML page."""

from lambdatau.report.document import Document
from lambdatau.report.pictures import as_markup
from lambdatau.report.provenance import for_keeping
from lambdatau.report.tables import Links
from lambdatau.report.templating import render


def as_page(document: Document, template: str = "page.html", **values: object) -> str:
    """`template` may extend the page, with further `values`."""
    document = for_keeping(document)
    return render(template, document=document, links=Links(document), as_markup=as_markup, **values)


def as_notebook_cell(document: Document) -> str:
    """The page in a frame, so that its styles and the notebook's stay apart."""
    from html import escape

    page = escape(as_page(document))
    return f'<iframe srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'
