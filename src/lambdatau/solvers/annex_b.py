"""The simplified equations of IEC 61508-6 annex B, as they are commonly quoted.

The annex has 1oo1, 2oo2, 1oo2, 2oo3 and 1oo3. Its pattern is carried on here to any voting.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from lambdatau.model.safety import Device, Subsystem

IN_THE_ANNEX = "1oo1", "2oo2", "1oo2", "2oo3", "1oo3"


class AnnexFigures(NamedTuple):
    pfd_avg: float
    pfh: float


def _undetected(device: Device, life: float) -> Iterator[tuple[float, float]]:
    """Each part of its undetected rate, with the interval at which that part is found."""
    found = 0.0
    for coverage, interval in (*device.tests, (1.0, life)):
        yield device.du * max(coverage - found, 0), min(interval, life)
        found = max(found, coverage)


def _down(device: Device, life: float, divisor: int, shares: tuple[float, float] = (1, 1)) -> float:
    """Rate times down time, where a hidden failure waits for an interval over `divisor`."""
    hidden = sum(rate * (each / divisor + device.mttr) for rate, each in _undetected(device, life))
    return shares[0] * hidden + shares[1] * device.dd * device.mttr


def annex_b(subsystem: Subsystem, life: float) -> AnnexFigures | None:
    """None for unlike channels, which the annex does not cover."""
    if len(subsystem.channels) > 1:
        return None
    devices, count, tolerated = subsystem.devices, subsystem.installed, subsystem.fault_tolerance
    dangerous = sum(each.du + each.dd for each in devices)
    if not tolerated or not dangerous:
        down = sum(_down(each, life, 2) for each in devices)
        return AnnexFigures(count * down, count * sum(each.du for each in devices))
    # These are the annex's tCE, tGE, tG2E and so on.
    times = [sum(_down(d, life, k) for d in devices) / dangerous for k in range(2, tolerated + 3)]
    own_du = sum((1 - each.beta) * each.du for each in devices)
    own = own_du + sum((1 - each.beta_d) * each.dd for each in devices)
    all_but_one = math.perm(count, tolerated + 1) * math.prod(own * each for each in times[:-1])
    return AnnexFigures(
        all_but_one * own * times[-1] + sum(_down(d, life, 2, (d.beta, d.beta_d)) for d in devices),
        all_but_one * own_du + sum(each.beta * each.du for each in devices),
    )
