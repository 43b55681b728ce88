"""The tracks of holding aircraft. They are apart by their levels, so they are only drawn."""

import math
from cmath import rect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdatau.solvers.airspace.scenario import STEP, Performance, Post
from lambdatau.solvers.airspace.sky import Track

HOLDING = "holding"
_LAP, _SPEED = 240.0, 220 / 3600


class Hold(NamedTuple):
    number: int
    post: Post
    able: Performance
    start: float
    end: float


def _on_racetrack(share: float, length: float, radius: float) -> complex:
    """From the fix, by right turns, with the inbound leg along the real axis."""
    half_turn = math.pi * radius
    leg, flown = length / 2 - half_turn, share * length % (length / 2)
    place = (
        -1j * radius
        + 1j * rect(radius, -min(flown, half_turn) / radius)
        - max(flown - half_turn, 0)
    )
    return place if share < 0.5 else -leg - 2j * radius - place


def holding_tracks(holds: Sequence[Hold], vertical: float) -> Iterator[Track]:
    """Each has whole laps that end at its post, and steps down as those below it leave."""
    for hold in (each for each in holds if each.end > each.start):
        span, post = hold.end - hold.start, hold.post
        lap = span / max(round(span / _LAP), 1)
        length = lap * min(_SPEED, hold.able.fastest)
        radius = min(_SPEED / hold.able.turn, length / math.tau)
        below = [each.end for each in holds if each.post is post and each.number < hold.number]
        places, altitude = [], 0.0
        for step in range(round(span / STEP) + 1):
            level = post.point.altitude + vertical * sum(
                end > hold.start + step * STEP for end in below
            )
            altitude = max(level, altitude - hold.able.descent * STEP)
            place = _on_racetrack(step * STEP % lap / lap, length, radius)
            places.append((post.point.at + place * rect(1, post.course), altitude))
        yield Track(hold.number, HOLDING, hold.start, places)
