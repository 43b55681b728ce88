"""The PDF, and pictures as PNG, by the Typst compiler that comes in its own wheel."""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst

from lambdatau.report.paper.content import Paper

_BATCH = 12  # pictures that one thread draws at a time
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

    def drawn(some: Sequence[tuple[str, float]]) -> list[bytes]:
        found = _compiled(_PICTURES, some, format="png", ppi=180)
        return found if isinstance(found, list) else [found]

    batches = [pictures[i : i + _BATCH] for i in range(0, len(pictures), _BATCH)]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as threads:
        return [picture for batch in threads.map(drawn, batches) for picture in batch]
