"""A plan view of flights, north up. In a page, replay.js moves the aircraft along these lines."""

import math
from cmath import rect

from lambdatau.report.canvas import Canvas
from lambdatau.report.exhibits import TrackPicture

_SIZE, _BORDER, _KEY = (900, 720), 30, 30
_RUNWAY_LENGTH = 1.8  # NM
_SIGNS = {"separation": "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0", "height": "m0 8l7-12h-14z"}


def draw(canvas: Canvas, picture: TrackPicture) -> None:
    places = [at for _, _, track in picture.tracks for at, _ in track]
    places += [at for _, at in picture.posts] + [at for _, at, _ in picture.runways]
    west, north = min(at.real for at in places), max(at.imag for at in places)
    across, down = max(at.real for at in places) - west, north - min(at.imag for at in places)
    scale = min(_SIZE[0] / max(across, 10), _SIZE[1] / max(down, 10))
    width, height = max(round(across * scale), 480) + 2 * _BORDER, round(down * scale) + 2 * _BORDER
    left, top = canvas.new_sheet(width, height + _KEY)

    def spot(at: complex) -> tuple[float, float]:
        x, y = (at.real - west) * scale, (north - at.imag) * scale
        return round(left + _BORDER + x, 1), round(top + _BORDER + y, 1)

    def path(*ends: complex) -> str:
        return "M" + " ".join("{:g} {:g}".format(*spot(at)) for at in ends)

    for name, start, track in picture.tracks:
        levels = " ".join(str(round(altitude / 100)) for _, altitude in track)
        canvas.line(
            path(*(at for at, _ in track)), "track", name, start=f"{start:g}", levels=levels
        )
    middle = sum(at for _, at, _ in picture.runways) / len(picture.runways)
    for name, at, course in picture.runways:
        canvas.line(path(at, at + rect(_RUNWAY_LENGTH, course)), "runway", name)
        x, y = spot(at + rect(_RUNWAY_LENGTH / 2, course))
        canvas.text([(name, "name")], x, y + (-11 if at.imag > middle.imag else 11), 0)
    for name, at in picture.posts:
        x, y = spot(at)
        canvas.line(f"M{x:g} {y - 6:g}l6 6l-6 6l-6-6z", "box", name)
        canvas.text([(name, "name")], x, y - 15, 0)
    for mark in picture.marks:
        times = {"start": f"{mark.start:.0f}", "end": f"{mark.end:.0f}"}
        canvas.line(path(mark.at) + _SIGNS[mark.kind], "mark", mark.text, **times)
    y, miles = top + height + _KEY / 2, 5 * math.ceil(20 / scale)
    canvas.line(f"M{left} {y - 4}v4h{miles * scale:.1f}v-4")
    canvas.text([(f"{miles} NM", "")], left + miles * scale / 2, y - 10, 0)
    for i, (kind, text) in enumerate({"separation": "Separation", "height": "Height"}.items()):
        x = left + width - 310 + 170 * i
        canvas.line(f"M{x} {y}{_SIGNS[kind]}", "key")
        canvas.text([(f"{text} violation", "")], x + 66 - 12 * i, y, 0)
