"""The failure rates of IEC 61508 and ISO 26262 by kind, and the limits that they set on a claim."""

import math
from collections.abc import Sequence

_EDGE = 1e-12  # a figure that is on the edge of a band but for rounding is on it
# Route 1H: the highest SIL with a hardware fault tolerance of 0, for each band of the safe failure
# fraction. Each further fault that is tolerated adds one.
_SAFE_FRACTIONS, _WITH_NO_TOLERANCE = (0.6, 0.9, 0.99), {"A": (1, 2, 3, 3), "B": (0, 1, 2, 3)}
# For each ASIL: the least single-point and latent fault metrics, and the greatest PMHF per hour.
ASIL_TARGETS = {"B": (0.9, 0.6, 1e-7), "C": (0.97, 0.8, 1e-7), "D": (0.99, 0.9, 1e-8)}


def at_least(value: float, limit: float) -> bool:
    return value >= limit * (1 - _EDGE)


def greatest_allowed(sil: int, *, per_hour: bool) -> float:
    """The PFDavg, or the PFH, that a function must stay below to reach a SIL."""
    return float(f"1e-{sil + (4 if per_hour else 0)}")


def sil_band(value: float, *, per_hour: bool) -> int:
    """Of a PFDavg or a PFH. It is 0 where no band is reached."""
    limits = (greatest_allowed(sil, per_hour=per_hour) for sil in range(1, 5))
    return sum(not at_least(value, limit) for limit in limits)


def highest_sil(safe_failure_fraction: float, kind: str, fault_tolerance: int) -> int:
    """By route 1H, for an element of type A or B. It is 0 where none may be claimed."""
    band = sum(at_least(safe_failure_fraction, each) for each in _SAFE_FRACTIONS)
    return min(_WITH_NO_TOLERANCE[kind][band] + min(fault_tolerance, 2), 4)


def highest_asil(single_point: float, latent: float, pmhf: float | None) -> str | None:
    """Whose targets these metrics meet; without a PMHF, those of the other two."""
    met = [
        level
        for level, (first, second, most) in ASIL_TARGETS.items()
        if at_least(single_point, first)
        and at_least(latent, second)
        and not (pmhf and at_least(pmhf, most))
    ]
    return max(met, default=None)


def fault_rates(
    rate: float, direct: bool, multi_point: bool, coverage: float, latent_coverage: float
) -> Sequence[float]:
    """One mode's single-point, residual, latent, detected multi-point and safe rates."""
    alone = rate * (1 - coverage) if direct else 0.0
    rest = rate * coverage if direct else rate
    second = rest if multi_point else 0.0
    first = (0.0, alone) if coverage else (alone, 0.0)
    return *first, second * (1 - latent_coverage), second * latent_coverage, rest - second


def share(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
