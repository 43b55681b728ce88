"""The details of a function or a facility."""

from collections.abc import Mapping, Sequence

from lambdatau.results.base import Details, Result
from lambdatau.solvers.criticality.modes import CriticalMode

YEAR = 8760


class FailureMode(Result):
    """One row of the handbook's summary sheet. Each figure is for this mode alone.

    Attributes:
        probability: the chance that the equipment is in this mode.
        demand_weight, delay_weight: the shares of that which are in demand, and past the delay.
        criticality: the product of the three, and `per_cent` its share of the total.
        frequency, duration: how often it is critical, per hour, and for how many hours.
        frequency_rank, duration_rank: among all the modes; None if it is not in the first 1,000.
    """

    rank: int
    mode: str
    description: str
    effect: str
    probability: float
    demand_weight: float
    delay_weight: float
    criticality: float
    per_cent: float
    frequency: float
    duration: float
    events_per_year: float
    hours_per_year: float
    frequency_rank: int | None
    duration_rank: int | None


class EquipmentShare(Result):
    """The criticality of all the modes that hold one piece of equipment."""

    equipment: str
    criticality: float
    per_cent: float
    hours_per_year: float
    _frequency: float


class Allocation(Result):
    """The part of the required criticality that falls to a mode or a function, in three ways."""

    name: str
    weight: float
    predicted: float
    by_outage: float
    by_demand: float
    by_criticality: float


class EquipmentTarget(Result):
    """Its mean hours up and down, and the two ways of meeting the required criticality: all
    equipment has its `required_mtbf`, or all has its `required_mttr`. NaN if that cannot do it.
    """

    equipment: str
    mtbf: float
    mttr: float
    required_mtbf: float
    required_mttr: float


class ObservedDemand(Result):
    """The mean hours that a demand `lasts` and of a `gap`, from so many `observed` demands."""

    lasts: float
    gap: float
    observed: int


class CriticalityAhead(Result):
    """The `criticality` at each `time`, in hours from a known present state."""

    time: Sequence[float]
    criticality: Sequence[float]


class CriticalityDetails(Details):
    """The summary sheet of a function or a facility.

    Attributes:
        mode_count: how many failure modes there are in all.
        ranked_by: "criticality", or "frequency" if the first requirement is on that.
        modes, equipment: the leading modes, and each piece of equipment, in that order.
        most_frequent, longest: the leading modes by frequency and by duration.
        matrix: in a facility, the criticality of each piece of equipment in each function.
        equipment_targets: the mean times that would meet the target.
        target, allocation: the required criticality and its shares, if there is one.
        demand: the means of a demand that was observed.
        ahead: the criticality from the state under `now`.
    """

    mode_count: int
    ranked_by: str
    modes: Sequence[FailureMode]
    equipment: Sequence[EquipmentShare]
    most_frequent: Sequence[FailureMode] = ()
    longest: Sequence[FailureMode] = ()
    matrix: Mapping[str, Mapping[str, float]] | None = None
    equipment_targets: Sequence[EquipmentTarget] | None = None
    target: float | None = None
    allocation: Sequence[Allocation] | None = None
    demand: ObservedDemand | None = None
    ahead: CriticalityAhead | None = None
    _total: CriticalMode
    _functions: Sequence[CriticalMode] = ()  # the total of each, in a facility
