"""The PDF, and pictures as PNG, by the Typst compiler that comes in its own wheel."""

import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst

from lambdatau.report.paper.content import Paper

_PICTURES = b"""
#set page(width: auto, height: auto, margin: 0pt)
#let pictures = json(bytes(sys.inputs.paper))
#let shown((svg, width)) = image(bytes(svg), format: "svg", width: width * 1pt)
#pictures.map(shown).join(pagebreak())
"""


def _compiled(source: Any, data: object, **options: Any) -> Any:
    """Matplotlib brings the font. The machine's own fonts serve for other scripts."""
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.compile(
        source, font_paths=[fonts], sys_inputs={"paper": json.dumps(data)}, **options
    )


def as_pdf(paper: Paper) -> bytes:
    data = paper._asdict() | {
        "appendix": None,
        "pages": paper.appendix.pages,
        "index": paper.appendix.places,
    }
    return bytes(
        _compiled(files("lambdatau.report").joinpath("templates/paper.typ").read_bytes(), data)
    )


def as_png(pictures: Sequence[tuple[str, float]]) -> list[bytes]:
    """Each is an SVG, with its width in points."""
    found = _compiled(_PICTURES, pictures, format="png", ppi=200) if pictures else []
    return found if isinstance(found, list) else [found]
