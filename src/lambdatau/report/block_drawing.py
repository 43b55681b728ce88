"""Reliability block diagrams: the system works while there is a path from left to right."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lambdatau.model.logic import Formula, Logic, as_text
from lambdatau.model.networks import Network
from lambdatau.report.canvas import Canvas, wrapped
from lambdatau.report.exhibits import BlockPicture

_BOX, _LEAD, _GAP, _LINE, _VOTER = 124, 14, 10, 13, 40
_MOST_SIDE_BY_SIDE = 12


class _Shape(NamedTuple):
    """It is entered at the middle of its left edge, and left at the middle of its right."""

    width: float
    height: float
    paint: Callable[[float, float], None]  # given the left edge and the middle


def draw(canvas: Canvas, picture: BlockPicture, *, titled: bool) -> None:
    shapes = _Shapes(canvas, picture.notes)
    diagram = picture.diagram
    shape = shapes.network(diagram) if isinstance(diagram, Network) else shapes.of(diagram)
    heading = 24 * titled
    left, top = canvas.new_sheet(max(shape.width, 8 * heading), shape.height + heading)
    if titled:
        title = [(line, "name") for line in wrapped(picture.title, int(shape.width / 7) + 20, 1)]
        canvas.text(title, left + max(shape.width, 8 * heading) / 2, top + 4, _LINE)
    shape.paint(left, top + heading + shape.height / 2)


class _Shapes:
    def __init__(self, canvas: Canvas, notes: Mapping[str, str]) -> None:
        self._canvas, self._notes = canvas, notes

    def of(self, logic: Logic) -> _Shape:
        if not isinstance(logic, Formula) or logic.connective not in ("and", "or", "atleast"):
            return self._box(logic if isinstance(logic, str) else as_text(logic))
        inputs = logic.inputs
        if len(inputs) > _MOST_SIDE_BY_SIDE and all(isinstance(each, str) for each in inputs):
            groups = {str(each).rpartition("[")[0] for each in inputs}
            if len(groups) == 1 and "" not in groups:  # like units: the first and last will do
                inputs = inputs[0], f"… {len(inputs) - 2:,} more …", inputs[-1]
        parts = [self.of(each) for each in inputs]
        if logic.connective == "and" or len(parts) == 1:
            return _series(parts)
        needed = f"{logic.least}/{len(logic.inputs)}" if logic.least > 1 else ""
        return self._parallel(parts, needed)

    def _box(self, name: str) -> _Shape:
        lines = [(line, "name") for line in wrapped(name, 17, 4)]
        notes = self._notes.get(name, "").split(", ")[:5]
        lines += [(line, "note") for note in notes for line in wrapped(note, 20, 2)]
        height = 12 + _LINE * len(lines)

        def paint(x: float, y: float) -> None:
            self._canvas.line(f"M{x} {y}h{_BOX + 2 * _LEAD}")
            self._canvas.box(x + _LEAD, y - height / 2, _BOX, height, name)
            self._canvas.text(lines, x + _LEAD + _BOX / 2, y, _LINE)

        return _Shape(_BOX + 2 * _LEAD, height, paint)

    def _parallel(self, parts: Sequence[_Shape], needed: str) -> _Shape:
        inner = max(part.width for part in parts)
        voter = max(_VOTER, 7 * len(needed) + 10) if needed else 0
        width = inner + 2 * _LEAD + voter + (_LEAD if needed else 0)
        height = sum(part.height + _GAP for part in parts) - _GAP

        def paint(x: float, y: float) -> None:
            left, top = x + _LEAD, y - height / 2
            first, last = top + parts[0].height / 2, y + (height - parts[-1].height) / 2
            self._canvas.line(f"M{x} {y}H{left}M{left + inner} {y}H{x + width}")
            self._canvas.line(f"M{left} {first}V{last}M{left + inner} {first}V{last}")
            for part in parts:
                spare, middle = (inner - part.width) / 2, top + part.height / 2
                self._canvas.line(f"M{left} {middle}h{spare}m{part.width} 0h{spare}")
                part.paint(left + spare, middle)
                top += part.height + _GAP
            if needed:
                edge = left + inner + _LEAD
                self._canvas.box(edge, y - 14, voter, 28, f"{needed} must work", rounded=True)
                self._canvas.text([(needed, "")], edge + voter / 2, y, _LINE)

        return _Shape(width, height, paint)

    def network(self, network: Network) -> _Shape:
        """Junctions stand in columns by their distance from the start, and links between them."""
        parts = [self.of(link.through) for link in network.links]
        columns, rows = _junction_places(network)
        across = max(part.width for part in parts) + 130
        widest = max(Counter((columns[k.start] + columns[k.end]) for k in network.links).values())
        down = (max(part.height for part in parts) + 2 * _GAP) * max(2, math.ceil(widest / 2))
        points = {name: (30 + columns[name] * across, rows[name] * down) for name in columns}
        middles: list[tuple[float, float]] = []
        taken = [(x, y, 60.0, 30.0) for x, y in points.values()]
        for link, part in zip(network.links, parts, strict=True):
            (x1, y1), (x2, y2) = points[link.start], points[link.end]
            x, y = (
                (x1 + x2) / 2,
                y2 if abs(y2) > abs(y1) and x1 != x2 else y1 if x1 != x2 else (y1 + y2) / 2,
            )
            if abs(columns[link.start] - columns[link.end]) > 1:
                y = min(b - h / 2 for _, b, _, h in taken) - part.height / 2 - _GAP  # over the top
            while any(
                abs(x - a) < (part.width + w) / 2 and abs(y - b) < (part.height + h) / 2 + 4
                for a, b, w, h in taken
            ):
                y += _GAP if y >= 0 else -_GAP
            taken.append((x, y, part.width, part.height))
            middles.append((x, y))
        top = min(y - h / 2 for _, y, _, h in taken) - 16
        height = max(y + h / 2 for _, y, _, h in taken) - top

        def paint(left: float, middle: float) -> None:
            canvas, shift = self._canvas, middle - height / 2 - top
            for link, part, (x, y) in zip(network.links, parts, middles, strict=True):
                ends = sorted(points[name] for name in (link.start, link.end))
                for (a, b), side in zip(ends, (-1, 1), strict=True):
                    edge = x + side * part.width / 2
                    # Between junctions of one column it turns square, to pass beside its box.
                    bend = f"V{shift + y + side * (part.height / 2 + 6)}H{left + edge}"
                    bend = bend if ends[0][0] == ends[1][0] else ""
                    canvas.line(f"M{left + a} {shift + b}{bend}L{left + edge} {shift + y}")
                part.paint(left + x - part.width / 2, shift + y)
                if link.one_way:
                    side = 1 if points[link.end] == ends[1] else -1
                    tip = left + x + side * (part.width / 2 - 2)
                    canvas.line(
                        f"M{tip - 8 * side} {shift + y - 5}L{tip} {shift + y}l{-8 * side} 5"
                    )
            for name, (x, y) in points.items():
                lines = [(line, "") for line in wrapped(name, 10, 2)]
                canvas.box(left + x - 32, shift + y - 15, 64, 30, name, rounded=True)
                canvas.text(lines, left + x, shift + y, _LINE)

        return _Shape(max(x + w / 2 for x, _, w, _ in taken), height, paint)


def _series(parts: Sequence[_Shape]) -> _Shape:
    def paint(x: float, y: float) -> None:
        for part in parts:
            part.paint(x, y)
            x += part.width

    return _Shape(sum(part.width for part in parts), max(part.height for part in parts), paint)


def _junction_places(network: Network) -> tuple[dict[str, int], dict[str, float]]:
    neighbours = defaultdict(list)
    for link in network.links:
        neighbours[link.start].append(link.end)
        neighbours[link.end].append(link.start)
    columns = {network.start: 0}
    pending = [network.start]
    for name in pending:
        for other in neighbours[name]:
            if other not in columns and other != network.end:
                columns[other] = columns[name] + 1
                pending.append(other)
    last = max(columns.values()) + 1
    columns |= {name: last + (name != network.end) for name in neighbours if name not in columns}
    sizes, seen, rows = Counter(columns.values()), Counter[int](), {}
    for name, column in columns.items():
        rows[name] = seen[column] - (sizes[column] - 1) / 2
        seen[column] += 1
    return columns, rows
