"""Collects the lines, boxes and text of an SVG picture."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape

from lambdatau.report.document import printable, text_width

_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
_MARGIN = 20
_STYLE = (
    ".drawing text{font:11px Helvetica,Arial,sans-serif;text-anchor:middle;fill:#1c2430}"
    ".drawing .start{text-anchor:start}"
    ".drawing .name{font-weight:bold}.drawing .note{fill:#1f5fa8}"
    ".drawing .line,.drawing .rule{fill:none;stroke:#4a5563}"
    ".drawing .rule{stroke:#c9ced6;stroke-dasharray:4 4}"
    ".drawing .box{fill:#f7f9fb;stroke:#4a5563}"
    ".drawing .leading{fill:#fbf1f2;stroke:#b23a48;stroke-width:2.5}"
    ".drawing .track{fill:none;stroke:#1f5fa8;stroke-opacity:.3}"
    ".drawing .outbound{stroke:#3b8c5a}.drawing .curve{fill:none;stroke:#1f5fa8}"
    ".drawing .limit{fill:none;stroke:#b23a48;stroke-dasharray:6 3}"
    ".drawing .runway{stroke:#1c2430;stroke-width:3}"
    ".drawing .mark,.drawing .key{fill:#b23a48;fill-opacity:.1;stroke:#b23a48;stroke-width:2}"
)


@lru_cache(20_000)
def wrapped(text: str, columns: int, most_lines: int) -> list[str]:
    """Broken at spaces and punctuation where it can be, and ending in … if it does not fit."""
    lines = [""]
    for word in re.findall(
        r"(?:\d\.\d|\de-\d|e-\d|[^ _.-])*[ _.-]?", printable(text)
    ):  # numbers stay whole
        if lines[-1] and text_width((lines[-1] + word).rstrip()) > columns:
            lines.append("")
        for character in word:
            if character != " " and text_width(lines[-1] + character) > columns:
                lines.append("")
            lines[-1] += character
        if len(lines) > most_lines:
            lines[most_lines - 1 :] = [f"{lines[most_lines - 1][: columns - 1].rstrip()}…"]
            break
    return [line.strip() for line in lines if line.strip()]


def _text(text: str) -> str:
    return escape(printable(text))


class Canvas:
    def __init__(self, title: str) -> None:
        self._title = title
        self._definitions: list[str] = []
        self._parts: list[str] = []
        self._width = self._height = 0.0

    def new_sheet(self, width: float, height: float) -> tuple[float, float]:
        """Makes room under what is there, and gives its top left corner."""
        if self._height:
            self.line(f"M{_MARGIN} {self._height}h480", "rule")
        corner = _MARGIN, self._height + _MARGIN
        self._width = max(self._width, width + 2 * _MARGIN)
        self._height += height + 2 * _MARGIN
        return corner

    def fix_size(self, width: float, height: float) -> None:
        """For a page, on which the caller places things itself."""
        self._width, self._height = width, height

    @property
    def size(self) -> tuple[float, float]:
        return self._width, self._height

    def define(self, name: str, outline: str) -> None:
        self._definitions.append(f'<path id="{name}" d="{outline}" fill="#fff" stroke="#4a5563"/>')

    def symbol(
        self, name: str, x: float, y: float, mark: str, *, to: str = "", anchor: str = ""
    ) -> None:
        markup = f'<use xlink:href="#{name}" x="{x}" y="{y}"/>'
        if mark:
            baseline = y + (33 if name == "transfer" else 29)
            markup += f'<text x="{x + 22}" y="{baseline}">{_text(mark)}</text>'
        if to:
            markup = f'<a xlink:href="#{to}">{markup}</a>'
        self._parts.append(f'<g id="{anchor}">{markup}</g>' if anchor else markup)

    def line(self, path: str, style: str = "line", tip: str = "", **data: str) -> None:
        further = "".join(f' data-{key}="{_text(value)}"' for key, value in data.items())
        end = f"><title>{_text(tip)}</title></path>" if tip else "/>"
        self._parts.append(f'<path class="{style}" d="{path}"{further}{end}')

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        tip: str,
        *,
        rounded: bool = False,
        marked: bool = False,
    ) -> None:
        self._parts.append(
            f'<rect class="box{" leading" if marked else ""}" x="{x}" y="{y}" width="{width}" '
            f'height="{height}" '
            f'rx="{height / 2 if rounded else 0}"><title>{_text(tip)}</title></rect>'
        )

    def text(self, lines: Sequence[tuple[str, str]], x: float, middle: float, step: float) -> None:
        """Lines with their styles, centred on a point."""
        for i, (line, style) in enumerate(lines):
            y = middle + (i - (len(lines) - 1) / 2) * step + 4
            styled = f' class="{style}"' if style else ""
            self._parts.append(f'<text x="{x}" y="{y}"{styled}>{_text(line)}</text>')

    def svg(self) -> str:
        width, height = self._width, self._height
        return "\n".join(
            [
                f'<svg {_NAMESPACES} class="drawing" width="{width}" height="{height}" '
                f'viewBox="0 0 {width} {height}">',
                f"<title>{_text(self._title)}</title><style>{_STYLE}</style>",
                f"<defs>{''.join(self._definitions)}</defs>",
                '<rect width="100%" height="100%" fill="#fff"/>',
                *self._parts,
                "</svg>\n",
            ]
        )
