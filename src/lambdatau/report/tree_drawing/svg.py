"""The tree as one SVG picture: sheets one under another, joined by transfers."""

from collections.abc import Mapping
from functools import cache

from lambdatau.report.canvas import Canvas, wrapped
from lambdatau.report.exhibits import TreePicture
from lambdatau.report.tree_drawing.sheets import DrawnEvent, sheets_of
from lambdatau.report.tree_drawing.symbols import SIZE, SYMBOLS

_BOX, _CELL, _GAP, _LINE = 148, 164, 14, 13
_NAME_COLUMNS, _LABEL_COLUMNS, _LABEL_LINES = 18, 23, 5


def draw(canvas: Canvas, picture: TreePicture) -> None:
    for name, (outline, _) in SYMBOLS.items():
        canvas.define(name, outline)
    for sheet in sheets_of(picture, folding=False):
        painter = Painter(canvas, sheet.root)
        painter.paint(sheet.root, *canvas.new_sheet(*painter.size(sheet.root)))


def _lines(item: DrawnEvent) -> list[tuple[str, str]]:
    """Each line of the item's box, with its style."""
    return [
        *((line, "name") for line in wrapped(item.name, _NAME_COLUMNS, 4)),
        *((line, "") for line in wrapped(item.label, _LABEL_COLUMNS, _LABEL_LINES)),
        *((line, "note") for line in wrapped(item.note, _LABEL_COLUMNS, 4)),
    ]


class Painter:
    """Paints one sheet. Its boxes are all of one height, so that each level lines up."""

    def __init__(
        self, canvas: Canvas, root: DrawnEvent, arrivals: Mapping[int, str] | None = None
    ) -> None:
        """`arrivals` has the text at the end of each transfer; by default its number."""
        self._canvas, self._arrivals = canvas, arrivals or {}
        self._box = 10 + _LINE * max(len(_lines(item)) for item in root.walk())
        self.size = cache(self._size)

    def _size(self, item: DrawnEvent) -> tuple[float, float]:
        columns = [self._column_size(column) for column in item.columns()]
        across = max(3 * _CELL if item.condition else _CELL, sum(w for w, _ in columns))
        return across, self._head(item) + max((_GAP + h for _, h in columns), default=0)

    def _head(self, item: DrawnEvent) -> float:
        return self._box + (max(SIZE, self._box + 2 * _GAP) if item.condition else SIZE)

    def _column_size(self, column: list[DrawnEvent]) -> tuple[float, float]:
        sizes = [self.size(item) for item in column]
        spine = _GAP if len(column) > 1 else 0
        return spine + max(w for w, _ in sizes), sum(h for _, h in sizes) + 4 * (len(column) - 1)

    def paint(self, item: DrawnEvent, left: float, top: float, stacked: bool = False) -> None:
        canvas = self._canvas
        centre = left + self.size(item)[0] / 2
        self._paint_head(item, centre, top, stacked)
        columns = item.columns()
        if not columns:
            return
        bus = top + self._head(item)
        canvas.line(f"M{centre} {top + self._box + SIZE}V{bus}")
        x = centre - sum(self._column_size(column)[0] for column in columns) / 2
        drops = [centre]
        for column in columns:
            across, y = self._column_size(column)[0], bus + _GAP
            stacked = len(column) > 1
            drops.append(x + (_GAP / 2 if stacked else across / 2))
            for each in column:
                start = x + (_GAP if stacked else 0)
                if stacked:
                    edge = start + (self.size(each)[0] - _BOX * bool(_lines(each))) / 2
                    canvas.line(f"M{drops[-1]} {bus}V{y + self._box / 2}H{edge}")
                else:
                    canvas.line(f"M{drops[-1]} {bus}V{y}")
                self.paint(each, start, y, stacked)
                y += self.size(each)[1] + 4
            x += across
        canvas.line(f"M{min(drops)} {bus}H{max(drops)}")

    def _paint_head(self, item: DrawnEvent, centre: float, top: float, stacked: bool) -> None:
        canvas, below = self._canvas, top + self._box
        if lines := _lines(item):
            canvas.box(
                centre - _BOX / 2,
                top,
                _BOX,
                self._box,
                f"{item.name} {item.label}".strip(),
                marked=item.marked,
            )
            canvas.text(lines, centre, top + self._box / 2, _LINE)
        else:
            canvas.line(f"M{centre} {top + stacked * self._box / 2}V{below}")
        link = f"transfer-{item.number}"
        leads_away = item.symbol == "transfer"
        canvas.symbol(
            item.symbol, centre - SIZE / 2, below, item.mark, to=link if leads_away else ""
        )
        if item.number and not leads_away:
            canvas.line(f"M{centre} {below + 3}h-52v1")
            canvas.symbol(
                "transfer",
                centre - 52 - SIZE / 2,
                below + 3,
                self._arrivals.get(item.number, str(item.number)),
                anchor=link,
            )
        if item.condition:
            middle = below + SIZE / 2
            canvas.line(f"M{centre + 16} {middle}H{centre + _CELL - _BOX / 2}")
            down = self._box + _GAP
            y = max(middle - down / 2, below - self._box)
            canvas.box(centre + _CELL - _BOX / 2, y, _BOX, down, item.condition.label, rounded=True)
            canvas.text(_lines(item.condition), centre + _CELL, y + down / 2, _LINE)
