"""Turns each kind of picture into markup, in which all user text is escaped."""

import re
from collections.abc import Sequence
from html import escape

from lambdatau.report import block_drawing, sequence_drawing, state_drawing, track_drawing
from lambdatau.report.canvas import Canvas
from lambdatau.report.document import Document, printable
from lambdatau.report.exhibits import (
    BlockPicture,
    Chart,
    Drawing,
    SequencePicture,
    StatePicture,
    TrackPicture,
    TreePicture,
)
from lambdatau.report.tree_drawing import svg


def as_markup(picture: Chart | Drawing) -> str:
    """For a page."""
    if isinstance(picture, TreePicture):
        from lambdatau.report.tree_drawing.folding import draw

        return draw(picture)
    if isinstance(picture, BlockPicture | StatePicture | SequencePicture):
        return as_svg(picture.title, [picture])
    if isinstance(picture, TrackPicture):
        from lambdatau.report.templating import render

        views = [Canvas(picture.title) for _ in track_drawing.VIEWS]
        for canvas, draw_view in zip(views, track_drawing.VIEWS, strict=True):
            draw_view(canvas, picture)
        return render("replay.html", picture=picture, views=[each.svg() for each in views])
    from lambdatau.report import charts

    return charts.as_svg(picture)


def drawings(document: Document) -> list[Drawing]:
    blocks = (block for section in document.sections for block in section.blocks)
    return [block for block in blocks if isinstance(block, Drawing)]


def charts_as_svg(document: Document) -> str:
    """Its charts under their titles, one below another; empty if it has none."""
    parts, width, height = [], 0.0, 0.0
    for section in document.sections:
        for chart in (b for b in section.blocks if isinstance(b, Chart)):
            tag, _, body = as_markup(chart).partition(">")
            across, down = map(float, re.findall(r'viewBox="0 0 (\S+) (\S+)"', tag)[0])
            title = escape(printable(f"{section.title}: {chart.title}"))
            parts += [
                f'<text x="10" y="{height + 22:g}" font-family="sans-serif" font-size="12" '
                f'font-weight="bold">{title}</text>',
                f'<svg y="{height + 30:g}" width="{across:g}" height="{down:g}">{body}',
            ]
            width, height = max(width, across), height + 30 + down
    if not parts:
        return ""
    head = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:g}pt" height="{height:g}pt" viewBox="0 0 {width:g} {height:g}">'
        f"<title>{escape(printable(document.title))}</title>"
        '<rect width="100%" height="100%" fill="#fff"/>'
    )
    return "\n".join([head, *parts, "</svg>\n"])


def as_svg(title: str, pictures: Sequence[Drawing]) -> str:
    canvas = Canvas(title)
    for picture in pictures:
        if isinstance(picture, TreePicture):
            svg.draw(canvas, picture)
        elif isinstance(picture, SequencePicture):
            sequence_drawing.draw(canvas, picture)
        elif isinstance(picture, StatePicture):
            state_drawing.draw(canvas, picture)
        elif isinstance(picture, TrackPicture):
            for draw_view in track_drawing.VIEWS:
                draw_view(canvas, picture)
        else:
            block_drawing.draw(canvas, picture, titled=len(pictures) > 1)
    return canvas.svg()
