"""Watches the true positions for losses of separation, between steps as well as at them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.scenario import STEP, Airspace

_ROUNDING = 1.0  # feet, so that assigned levels count as apart


class Violation(NamedTuple):
    time: float  # when it began
    aircraft: tuple[int, int]
    required: float
    closest: float  # horizontally, while it lasted
    time_to_closest: float
    vertical: float  # at that moment
    at: complex
    end: float


def closest_approach(apart: complex, velocity: complex) -> tuple[float, float]:
    """The time and the distance, for straight tracks. The time is negative if they are parting."""
    square = velocity.real**2 + velocity.imag**2
    time = -(apart * velocity.conjugate()).real / square if square > 1e-24 else 0.0
    return time, abs(apart + velocity * time)


def _within(apart: complex, velocity: complex, limit: float) -> tuple[float, float]:
    """From when to when two straight tracks are nearer than a limit."""
    time, distance = closest_approach(apart, velocity)
    if distance >= limit:
        return math.inf, -math.inf
    half = math.sqrt(limit**2 - distance**2) / max(abs(velocity), 1e-12)
    return time - half, time + half


class Monitor:
    def __init__(self, airspace: Airspace) -> None:
        self._airspace, self._rules = airspace, airspace.rules
        self._reach = max(self._rules.horizontal, *map(max, airspace.wake))
        self.violations: list[Violation] = []
        self._open: dict[tuple[int, int], int] = {}

    def watch(self, flying: Sequence[Aircraft], now: float) -> None:
        """Over the step that ends now."""
        rules, earlier = self._rules, self._open
        self._open = {}
        slack = 2 * STEP * max((each.speed for each in flying), default=0) + 0.1
        near, far = rules.horizontal + slack, self._reach + slack
        rows = sorted([(each.at.real, each.number, each.at, each) for each in flying])
        for i, (east, _, at, one) in enumerate(rows, 1):
            reach = far if one.lane > 0 else near
            for other_east, _, other_at, other in rows[i:]:
                if other_east - east > reach:
                    break
                if abs(other_at - at) < reach:
                    self._compare(one, other, now, earlier)

    def _compare(
        self, a: Aircraft, b: Aircraft, now: float, earlier: dict[tuple[int, int], int]
    ) -> None:
        above, rise = a.last_altitude - b.last_altitude, a.altitude - b.altitude
        rise, required = (rise - above) / STEP, self._rules.horizontal
        begins, ends = 0.0, STEP
        if a.lane > 0 and a.lane == a.last_lane == b.lane == b.last_lane:
            leader, follower = (a, b) if a.to_go < b.to_go else (b, a)
            required = self._airspace.wake[leader.performance.kind][follower.performance.kind]
        else:
            limit = self._rules.vertical - _ROUNDING
            if abs(above) - abs(rise) * STEP >= limit or (
                a.lane and b.lane and self._airspace.independent(abs(a.lane) - 1, abs(b.lane) - 1)
            ):
                return
            begins, ends = _within(above, rise, limit)
        apart = a.last_at - b.last_at
        if abs(apart) - (a.speed + b.speed) * STEP * 1.1 > required:
            return
        velocity = (a.at - b.at - apart) / STEP
        enters, leaves = _within(apart, velocity, required)
        begins, ends = max(begins, enters, 0), min(ends, leaves, STEP)
        for each in a, b:  # nothing counts once one has landed
            ends = min(ends, STEP + each.to_go / each.speed)
        if begins >= ends:
            return
        moment = max(begins, min(closest_approach(apart, velocity)[0], ends))
        pair, zero = (min(a.number, b.number), max(a.number, b.number)), now - STEP
        middle = (a.last_at + b.last_at + (a.at - a.last_at + b.at - b.last_at) * moment / STEP) / 2
        closest, vertical = abs(apart + velocity * moment), abs(above + rise * moment)
        new = Violation(
            zero + begins, pair, required, closest, moment - begins, vertical, middle, zero + ends
        )
        if pair in earlier:
            old = self.violations[earlier[pair]]
            new = new._replace(time=old.time, time_to_closest=zero + moment - old.time)
            self.violations[earlier[pair]] = (
                new if closest < old.closest else old._replace(end=new.end)
            )
        else:
            self.violations.append(new)
        self._open[pair] = earlier.get(pair, len(self.violations) - 1)
