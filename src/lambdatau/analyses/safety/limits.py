"""What limits a claim of a SIL, apart from the chance of failure."""

from collections.abc import Sequence

from lambdatau.model.safety import Subsystem
from lambdatau.solvers.diagnostics import highest_sil

ROUTE_1H, SYSTEMATIC = "route_1h", "systematic_capability"
IN_WORDS = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    ROUTE_1H: "the architecture (route 1H)",
    SYSTEMATIC: "the systematic capability",
}


def limits_of(subsystem: Subsystem) -> dict[str, list[int | None]]:
    """The highest SIL that each check allows each of its devices; None where a key is missing."""
    tolerated, devices = subsystem.fault_tolerance, subsystem.devices
    return {
        ROUTE_1H: [
            highest_sil(each.safe_failure_fraction, each.type, tolerated) if each.type else None
            for each in devices
        ],
        SYSTEMATIC: [each.systematic_capability for each in devices],
    }


def least_known(levels: Sequence[int | None]) -> int | None:
    return min((each for each in levels if each is not None), default=None)
