"""States in columns by their distance from the start, joined by curved arrows."""

import math
from collections import Counter

from lambdatau.model.exhibits import StatePicture
from lambdatau.report.canvas import Canvas, wrapped

_ACROSS, _DOWN, _WIDTH, _HEIGHT, _BOW = 230, 130, 92, 36, 0.16


def draw(canvas: Canvas, picture: StatePicture) -> None:
    columns, pending = {picture.start: 0}, [picture.start]
    for state in pending:
        for source, target, _ in picture.arrows:
            if source == state and target not in columns:
                columns[target] = columns[state] + 1
                pending.append(target)
    columns |= {state: 0 for state in range(len(picture.labels)) if state not in columns}
    sizes, seen = Counter(columns.values()), Counter[int]()
    reach = max((abs(columns[a] - columns[b]) for a, b, _ in picture.arrows), default=0)
    height = (max(sizes.values()) - 1) * _DOWN + 70 + 2 * _BOW * _ACROSS * reach
    left, top = canvas.new_sheet((len(sizes) - 1) * _ACROSS + _WIDTH + 60, height)
    centres = {}
    for state, column in columns.items():
        row = seen[column] - (sizes[column] - 1) / 2
        centres[state] = complex(
            left + 30 + _WIDTH / 2 + column * _ACROSS, top + height / 2 + row * _DOWN
        )
        seen[column] += 1
    for source, target, rate in picture.arrows:
        a, b = centres[source], centres[target]
        bend = (a + b) / 2 - 1j * _BOW * (b - a)  # to its left, so that the way back lies apart
        start, end = _edge(a, bend), _edge(b, bend)
        barbs = [end + 9 * (bend - end) / abs(bend - end) * turn for turn in (1 + 0.4j, 1 - 0.4j)]
        canvas.line(
            f"M{_at(start)}Q{_at(bend)} {_at(end)}M{_at(barbs[0])}L{_at(end)} {_at(barbs[1])}"
        )
        spot = 0.42 * start + 0.46 * bend + 0.12 * end - 11j * (b - a) / abs(b - a)
        canvas.text([(rate, "note")], round(spot.real, 1), round(spot.imag, 1), 13)
    for state, centre in centres.items():
        label = picture.labels[state]
        canvas.box(
            centre.real - _WIDTH / 2,
            centre.imag - _HEIGHT / 2,
            _WIDTH,
            _HEIGHT,
            label,
            rounded=not picture.ends[state],
        )
        canvas.text(
            [(line, "name") for line in wrapped(label, 13, 2)], centre.real, centre.imag, 13
        )


def _edge(centre: complex, towards: complex) -> complex:
    way = towards - centre
    return centre + way / math.hypot(way.real / (_WIDTH / 2 + 7), way.imag / (_HEIGHT / 2 + 7))


def _at(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
