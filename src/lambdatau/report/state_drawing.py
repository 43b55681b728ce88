"""States round a ring, so that no arrow passes behind one."""

import cmath
import math

import numpy as np

from lambdatau.report.canvas import Canvas, wrapped
from lambdatau.report.exhibits import StatePicture

_WIDTH, _HEIGHT, _BOW, _SPACING, _MARGIN = 92, 36, 30, 190, 50
_ALONG = np.linspace(0, 1, 41)


def draw(canvas: Canvas, picture: StatePicture) -> None:
    order = _depth_first(picture)
    radius = _SPACING / 2 / math.sin(math.pi / max(len(order), 2))
    ring = [-radius * cmath.exp(2j * math.pi * i / len(order)) for i in range(len(order))]
    half = complex(radius + _WIDTH / 2 + 10, max(each.imag for each in ring) + _MARGIN)
    middle = complex(*canvas.new_sheet(2 * half.real, 2 * half.imag)) + half
    centres = {state: middle + each for state, each in zip(order, ring, strict=True)}
    curves = []
    for source, target, _ in picture.arrows:
        a, b = centres[source], centres[target]
        bend = (a + b) / 2 - 1j * _BOW * (b - a) / abs(b - a)  # so that the way back lies apart
        start, end = _edge(a, bend), _edge(b, bend)
        barbs = [end + 9 * (bend - end) / abs(bend - end) * turn for turn in (1 + 0.4j, 1 - 0.4j)]
        canvas.line(
            f"M{_at(start)}Q{_at(bend)} {_at(end)}M{_at(barbs[0])}L{_at(end)} {_at(barbs[1])}"
        )
        curves.append(
            (1 - _ALONG) ** 2 * start + 2 * _ALONG * (1 - _ALONG) * bend + _ALONG**2 * end
        )
    taken = [centre + side * _WIDTH / 3 for centre in centres.values() for side in (-1, 1)]
    for i, (curve, (_, _, rate)) in enumerate(zip(curves, picture.arrows, strict=True)):
        spot = _clearest(curve, np.concatenate([taken, *curves[:i], *curves[i + 1 :]]))
        taken += [spot - 15, spot + 15]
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


def _depth_first(picture: StatePicture) -> list[int]:
    order, pending = dict[int, None](), [*range(len(picture.labels)), picture.start]
    while pending:
        if (state := pending.pop()) not in order:
            order[state] = None
            pending += [b for a, b, _ in reversed(picture.arrows) if a == state]
    return list(order)


def _clearest(curve: np.ndarray, others: np.ndarray) -> complex:
    """Beside a curve, as far as can be from all else. A label is wider than it is tall."""
    left = -1j * (curve[-1] - curve[0]) / abs(curve[-1] - curve[0])
    spots = curve[8:33] + complex(26 * left.real, 11 * left.imag)
    gaps = spots[:, None] - others
    return complex(spots[np.hypot(gaps.real / 2.5, gaps.imag).min(axis=1).argmax()])


def _edge(centre: complex, towards: complex) -> complex:
    way = towards - centre
    return centre + way / math.hypot(way.real / (_WIDTH / 2 + 7), way.imag / (_HEIGHT / 2 + 7))


def _at(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
