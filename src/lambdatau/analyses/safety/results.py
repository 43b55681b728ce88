"""The details of a safety function."""

from collections.abc import Mapping, Sequence

from lambdatau.analyses.gates.results import GateDetails
from lambdatau.results.base import Result


class SubsystemFigures(Result):
    """One subsystem alone. Rates are per hour, and times in hours.

    Attributes:
        name, voting, fault_tolerance: as the study gives them.
        pfd_avg, pfh, spurious_trip_rate: its own measures.
        share: of the subsystems' summed PFDavg, or with a high demand PFH.
        annex_b_pfd_avg, annex_b_pfh: by the simplified equations; None for unlike channels.
        safe_failure_fraction: the least among its devices.
        route_1h, systematic_capability: the highest SIL that each allows; None if not checked.
        longest_proof_test_interval: that meets the target, with the others' tests as they are.
    """

    name: str
    voting: str
    fault_tolerance: int
    pfd_avg: float
    pfh: float
    spurious_trip_rate: float
    share: float
    annex_b_pfd_avg: float | None
    annex_b_pfh: float | None
    safe_failure_fraction: float
    route_1h: int | None
    systematic_capability: int | None
    longest_proof_test_interval: float | None


class SafetyFunctionDetails(GateDetails):
    """As a gate's, with these.

    Attributes:
        subsystems: the figures of each.
        sil_limits: the highest SIL that each check allows; None where it could not be made.
        limited_by: the checks that allow no more than the function's SIL.
        not_checked: those that could not be made for every subsystem.
        annex_b: `pfd_avg` and `pfh` by the simplified equations, unless channels are unlike.
        longest_proof_test_interval: in hours, if every subsystem had it and met the target.
    """

    subsystems: Sequence[SubsystemFigures]
    sil_limits: Mapping[str, int | None]
    limited_by: Sequence[str]
    not_checked: Sequence[str]
    annex_b: Mapping[str, float] | None = None
    longest_proof_test_interval: float | None = None
    _measures: Mapping[str, float]
    _method: str  # of the subsystems' figures
    _sawtooth: tuple[Sequence[float], Sequence[float]]  # times, and the chance that it cannot act
    _in_full: bool
