"""Flights in plan and in profile, and their separation over time.

In a page, replay.js moves the aircraft along these lines.
"""

import math
from cmath import rect
from collections.abc import Callable, Sequence
from itertools import groupby

from lambdatau.report.canvas import Canvas
from lambdatau.report.exhibits import TrackPicture
from lambdatau.solvers.airspace.scenario import GLIDE

_SIZE, _BORDER, _KEY = (900, 720), 30, 30
_RUNWAY_LENGTH = 1.8  # NM
_SIGNS = {"separation": "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0", "height": "m0 8l7-12h-14z"}
_PROFILE, _PLOT, _AXIS = (840, 240), (840, 140), 50
_BEFORE, _PAST, _ABEAM, _HIGHEST = 14, 6, 1.0, 5000  # what the profile shows: miles, and feet
_WIDEST = 2  # times the minimum


def _levels(track: Sequence[tuple[complex, float]]) -> str:
    return " ".join(str(round(altitude / 100)) for _, altitude in track)


def _chart(
    canvas: Canvas,
    title: str,
    size: tuple[int, int],
    across: dict[float, str],
    up: dict[float, str],
) -> Callable[[float, float], str]:
    """Draws the axes, whose ends are the outer ticks. The result spells a point for a path."""
    left, top = canvas.new_sheet(size[0] + _AXIS + 20, size[1] + 45)
    left, top = left + _AXIS, top + 20

    def spot(x: float, y: float) -> tuple[float, float]:
        share = (x - min(across)) / (max(across) - min(across))
        return round(left + share * size[0], 1), round(top + size[1] * (1 - y / max(up)), 1)

    canvas.text([(title, "name")], left + size[0] / 2, top - 14, 0)
    for y, label in up.items():
        canvas.line(f"M{left} {spot(0, y)[1]}h{size[0]}", "rule")
        canvas.text([(label, "")], left - 26, spot(0, y)[1], 0)
    for x, label in across.items():
        canvas.line(f"M{spot(x, 0)[0]} {top + size[1]}v4")
        canvas.text([(label, "")], spot(x, 0)[0], top + size[1] + 13, 0)
    return lambda x, y: "{:g} {:g}".format(*spot(x, y))


def draw_profile(canvas: Canvas, picture: TrackPicture) -> None:
    """Of flights that are near a runway's centre line, seen from the side."""
    across = {float(x): f"{abs(x)} NM" if x else "threshold" for x in range(-_BEFORE, _PAST + 1, 2)}
    up = {float(y): f"{y:,} ft" for y in range(0, _HIGHEST + 1, 1000)}
    point = _chart(canvas, "Along the runways, against the 3° glide path", _PROFILE, across, up)
    canvas.line(f"M{point(-_BEFORE, _BEFORE * GLIDE)} {point(0, 0)}", "limit")
    canvas.line(f"M{point(0, 0)} {point(_RUNWAY_LENGTH, 0)}", "runway")
    turned = [(at, rect(1, -course)) for _, at, course in picture.runways]

    def along(place: tuple[complex, float]) -> float | None:
        offset = min(
            ((place[0] - at) * turn for at, turn in turned), key=lambda each: abs(each.imag)
        )
        shown = (
            abs(offset.imag) < _ABEAM and -_BEFORE <= offset.real <= _PAST and place[1] <= _HIGHEST
        )
        return offset.real if shown else None

    for name, start, track in picture.tracks:
        steps = [(i, along(place)) for i, place in enumerate(track)]
        for shown, run in groupby(steps, key=lambda each: each[1] is not None):
            if shown and (own := [*run])[1:]:
                path = " ".join(point(x or 0, track[i][1]) for i, x in own)
                first, levels = (
                    start + own[0][0] * picture.step,
                    _levels([track[i] for i, _ in own]),
                )
                canvas.line(f"M{path}", "track", name, start=f"{first:g}", levels=levels)


def draw_separation(canvas: Canvas, picture: TrackPicture) -> None:
    start, end = picture.span
    every = 60 * next(each for each in (1, 2, 5, 10) if (end - start) / (60 * each) <= 14)
    ticks = range(math.floor(start / every) * every, math.ceil(end / every) * every + 1, every)
    across, up = (
        {float(x): f"{x // 60} min" for x in ticks},
        {y / 2: f"{50 * y} %" for y in range(2 * _WIDEST + 1)},
    )
    point = _chart(
        canvas, "The nearest pair that needs a minimum, as a share of that", _PLOT, across, up
    )
    canvas.line(f"M{point(start, 1)} {point(end, 1)}", "limit")
    shares = (
        point(start + i * picture.step, min(each, _WIDEST))
        for i, each in enumerate(picture.separation)
    )
    canvas.line(f"M{' '.join(shares)}", "curve", start=f"{start:g}")


def draw_plan(canvas: Canvas, picture: TrackPicture) -> None:
    """North is up."""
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
        style = "track outbound" if name.startswith("D") else "track"
        canvas.line(
            path(*(at for at, _ in track)), style, name, start=f"{start:g}", levels=_levels(track)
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


VIEWS = draw_plan, draw_profile, draw_separation
