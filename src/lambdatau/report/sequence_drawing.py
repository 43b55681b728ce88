"""An event tree: a column for each functional event, and a row for each path."""

from lambdatau.report.canvas import Canvas, wrapped
from lambdatau.report.exhibits import SequencePicture

_COLUMN, _ROW, _HEAD, _END = 104, 26, 56, 150
_MOST_PATHS = 500


def draw(canvas: Canvas, picture: SequencePicture) -> None:
    paths = picture.paths[:_MOST_PATHS]
    used = {event for trail, _, _ in paths for event, _ in trail}
    columns, places = [name for name in picture.columns if name in used], []
    for trail, _, _ in paths:  # an event that is asked again, or out of turn, gets a further column
        own = [-1]
        for event, _ in trail:
            columns += [event] if event not in columns[own[-1] + 1 :] else []
            own.append(columns.index(event, own[-1] + 1))
        places.append(own[1:])
    width, more = _COLUMN * (len(columns) + 1), len(picture.paths) - len(paths)
    left, top = canvas.new_sheet(width + 2 * _END, _HEAD + _ROW * (len(paths) + 1 + bool(more)))
    for i, name in enumerate([picture.start, *columns]):
        x, label = left + i * _COLUMN, (picture.columns.get(name, "") if i else "")
        canvas.box(x, top, _COLUMN, _HEAD, f"{name} {label}".strip())
        lines = [(line, "name") for line in wrapped(name, 15, 2 if label else 4)]
        lines += [(line, "") for line in wrapped(label, 17, 4 - len(lines))]
        canvas.text(lines, x + _COLUMN / 2, top + _HEAD / 2, 13)
    rows: dict[tuple[object, ...], float] = {}  # where each fork was first met
    for row, ((trail, end, remark), own) in enumerate(zip(paths, places, strict=True), 1):
        y, start = top + _HEAD + row * _ROW, left
        for depth, ((_, state), column) in enumerate(zip(trail, own, strict=True)):
            x = left + (column + 1) * _COLUMN
            above = rows.setdefault((*trail[:depth], column), y)
            if rows.setdefault(tuple(trail[: depth + 1]), y) == y:
                canvas.text(
                    [(text, "") for text in wrapped(state, 17, 1)], x + _COLUMN / 2, y - 8, 0
                )
                if above < y:
                    canvas.line(f"M{x} {above}V{y}")
                    start = x
        canvas.line(f"M{start} {y}H{left + width}")
        canvas.box(left + width, y - 10, _END, 20, end)
        canvas.text([(text, "name") for text in wrapped(end, 22, 1)], left + width + _END / 2, y, 0)
        canvas.text([(remark, "note")], left + width + 1.4 * _END, y, 0)
    if more:
        y = top + _HEAD + (len(paths) + 1) * _ROW
        canvas.text([(f"and {more:,} more paths", "")], left + width + _END / 2, y, 0)
