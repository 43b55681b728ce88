"""A document as one self-contained HTML page."""

from functools import cache

import jinja2

from lambdatau.report import document as parts
from lambdatau.report.document import Document
from lambdatau.report.provenance import for_keeping
from lambdatau.report.tables import Links
from lambdatau.report.warning_list import assumptions, some_of_each_kind


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lambdatau.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: (
            parts.printable(value)
            if isinstance(value, str) and not hasattr(value, "__html__")
            else value
        ),
    )
    environment.filters.update(shown_fact=parts.shown_fact)
    environment.globals.update(
        kind=lambda block: type(block).__name__,
        assumptions=assumptions,
        some_of_each_kind=some_of_each_kind,
    )
    return environment


def render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values)


def as_page(document: Document, template: str = "page.html", **values: object) -> str:
    """`template` may extend the page, with further `values`."""
    from lambdatau.report.pictures import as_markup

    document = for_keeping(document)
    return render(template, document=document, links=Links(document), as_markup=as_markup, **values)


def as_notebook_cell(document: Document) -> str:
    """The page in a frame, so that its styles and the notebook's stay apart."""
    from html import escape

    page = escape(as_page(document))
    return f'<iframe srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'
