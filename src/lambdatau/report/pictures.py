"""Turns each kind of picture into markup, in which all user text is escaped."""

from collections.abc import Sequence

from lambdatau.model.exhibits import (
    Bars,
    BlockPicture,
    Plot,
    Scatter,
    Spans,
    StatePicture,
    TreePicture,
)
from lambdatau.report import block_drawing, state_drawing
from lambdatau.report.canvas import Canvas
from lambdatau.report.document import Document
from lambdatau.report.tree_drawing import svg

_Drawing = TreePicture | BlockPicture | StatePicture


def as_markup(picture: Bars | Plot | Scatter | Spans | _Drawing) -> str:
    """For a page."""
    if isinstance(picture, TreePicture):
        from lambdatau.report.tree_drawing.folding import draw

        return draw(*picture)
    if isinstance(picture, BlockPicture | StatePicture):
        return as_svg(picture.title, [picture])
    from lambdatau.report import charts

    if isinstance(picture, Bars):
        return charts.bar_chart(picture.names, picture.series, picture.axis)
    if isinstance(picture, Scatter):
        return charts.scatter_chart(picture)
    if isinstance(picture, Spans):
        return charts.span_chart(picture)
    return charts.line_chart(picture.x, picture.series, picture.axis, picture.logarithmic)


def drawings(document: Document) -> list[_Drawing]:
    blocks = (block for section in document.sections for block in section.blocks)
    return [block for block in blocks if isinstance(block, _Drawing)]


def as_svg(title: str, pictures: Sequence[_Drawing]) -> str:
    canvas = Canvas(title)
    for picture in pictures:
        if isinstance(picture, TreePicture):
            svg.draw(canvas, picture)
        elif isinstance(picture, StatePicture):
            state_drawing.draw(canvas, picture)
        else:
            block_drawing.draw(canvas, picture, titled=len(pictures) > 1)
    return canvas.svg()
