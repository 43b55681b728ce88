"""The measures and summary sheets that functions and facilities share."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.analyses.criticality.results import (
    YEAR,
    Allocation,
    CriticalityDetails,
    EquipmentShare,
    FailureMode,
)
from lambdatau.analyses.run import AnalysisRun
from lambdatau.formats.study.functions import Targeted
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME
from lambdatau.results.base import Drivers
from lambdatau.results.measure import Measure, derived, ratio
from lambdatau.solvers.criticality.allocation import allocate
from lambdatau.solvers.criticality.modes import RANKINGS, CriticalMode, Ranking

_MEASURES = {
    "criticality": NUMBER,
    "frequency": RATE,
    "duration": TIME,
    "events_per_year": NUMBER,
    "hours_per_year": NUMBER,
}
MOST_RANKED = 1000  # modes, in each order
_OF_FREQUENCY = "frequency", "events_per_year"


class SheetRow(NamedTuple):
    mode: CriticalMode
    description: str
    effect: str


def dimensions_of(spec: Targeted) -> dict[str, int]:
    return _MEASURES | ({"yearly_cost": NUMBER} if spec.risk and spec.risk.cost is not None else {})


def value_of(measure: str, total: CriticalMode, spec: Targeted) -> float:
    if measure == "yearly_cost" and (risk := spec.risk):
        return (
            risk.when_critical * total.criticality * YEAR * (risk.traffic or 0) * (risk.cost or 0)
        )
    yearly = {"events_per_year": total.frequency * YEAR, "hours_per_year": total.criticality * YEAR}
    return yearly[measure] if measure in yearly else float(getattr(total, measure))


def from_totals(measure: str, criticality: Measure, frequency: Measure, spec: Targeted) -> Measure:
    def value(chance: float, rate: float) -> float:
        return value_of(measure, CriticalMode("", 0, 0, chance, rate), spec)

    if measure in _OF_FREQUENCY:
        return derived(lambda rate: value(0, rate), frequency)
    if measure == "duration":
        return derived(value, criticality, frequency)
    return derived(lambda chance: value(chance, 0), criticality)


def is_by_frequency(name: str, run: AnalysisRun) -> bool:
    """Whether its first requirement is on how often it is lost."""
    return next(iter(run.required(name)), "") in _OF_FREQUENCY


def sheets(
    ranked_rows: Mapping[Ranking, Sequence[SheetRow]],
    listed: int,
    total: CriticalMode,
    count: int,
    equipment: Mapping[str, float],
    frequencies: Mapping[str, float] | None,
) -> CriticalityDetails:
    """The summary sheet and the ranking of equipment: by frequency, if `frequencies` are given.

    `ranked_rows` has the leading modes in each order, of which so many are `listed`.
    """
    often = frequencies is not None
    rows = ranked_rows["frequency" if often else "criticality"][:listed]

    def rank(value: float, key: Ranking) -> int | None:
        greater = sum(getattr(row.mode, key) > value * (1 + 1e-12) for row in ranked_rows[key])
        return 1 + greater if greater < len(ranked_rows[key]) and value == value else None

    def sheet(own: Sequence[SheetRow]) -> list[FailureMode]:
        return [
            FailureMode(
                number,
                mode.name,
                description,
                effect,
                mode.outage,
                ratio(mode.demanded, mode.outage),
                ratio(mode.criticality, mode.demanded),
                mode.criticality,
                100 * ratio(mode.criticality, total.criticality),
                mode.frequency,
                mode.duration,
                mode.frequency * YEAR,
                mode.criticality * YEAR,
                rank(mode.frequency, "frequency"),
                rank(mode.duration, "duration"),
            )
            for number, (mode, description, effect) in enumerate(own[:listed], 1)
        ]

    shares = equipment if frequencies is None else frequencies
    parts = [
        EquipmentShare(
            name,
            equipment[name],
            100 * ratio(equipment[name], total.criticality),
            equipment[name] * YEAR,
            frequencies[name] if frequencies else math.nan,
        )
        for name in sorted(shares, key=lambda name: -float(f"{shares[name]:.11e}"))
    ]
    causes = {row.mode.name: row.mode.criticality for row in rows}
    by_time, by_count = (
        Drivers(
            key,
            {
                r.mode.name: ratio(getattr(r.mode, key), getattr(total, key))
                for r in ranked_rows[key][:listed]
            },
        )
        for key in RANKINGS[:2]
    )
    drivers = dict.fromkeys(("criticality", "hours_per_year", "yearly_cost"), by_time)
    drivers |= dict.fromkeys(("frequency", "events_per_year"), by_count)
    return CriticalityDetails(
        mode_count=count,
        ranked_by="frequency" if often else "criticality",
        modes=sheet(rows),
        most_frequent=sheet(ranked_rows["frequency"]),
        longest=sheet(ranked_rows["duration"]),
        equipment=parts,
        _total=total,
        _causes=causes,
        _drivers=drivers,
    )


def with_allocation(
    details: CriticalityDetails,
    target: float | None,
    modes: Sequence[CriticalMode],
    weights: Sequence[float],
) -> CriticalityDetails:
    if target is None:
        return details
    rows = zip(modes, weights, allocate(target, modes, weights), strict=True)
    shares = [Allocation(mode.name, weight, mode.criticality, *row) for mode, weight, row in rows]
    return details._with(target=target, allocation=shares)
