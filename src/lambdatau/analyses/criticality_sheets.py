"""The measures and summary sheets that functions and facilities share."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lambdatau.analyses.base import Analysis, Details, Drivers
from lambdatau.formats.study.functions import Targeted
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME
from lambdatau.model.exhibits import Bars, Exhibit, Table, records, shown
from lambdatau.results.measure import Measure, derived, ratio
from lambdatau.solvers.criticality.allocation import allocate
from lambdatau.solvers.criticality.modes import CriticalMode

YEAR = 8760
_MEASURES = {
    "criticality": NUMBER,
    "frequency": RATE,
    "duration": TIME,
    "events_per_year": NUMBER,
    "hours_per_year": NUMBER,
}
_OF_FREQUENCY = "frequency", "events_per_year"
_MODE_KEYS = (
    "rank mode description effect probability demand_weight delay_weight criticality "
    "per_cent frequency duration events_per_year hours_per_year frequency_rank duration_rank"
)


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


def is_by_frequency(analysis: Analysis[Any]) -> bool:
    """Whether its first requirement is on how often it is lost."""
    return next(iter(analysis.required()), "") in _OF_FREQUENCY


def sheets(
    ranked_rows: Mapping[bool, Sequence[SheetRow]],
    total: CriticalMode,
    count: int,
    equipment: Mapping[str, float],
    frequencies: Mapping[str, float] | None,
) -> Details:
    """The summary sheet and the ranking of equipment: by frequency, if `frequencies` are given.

    `ranked_rows` has the leading modes by criticality under False, and by frequency under True.
    """
    often = frequencies is not None
    rows = ranked_rows[often]

    def rank(value: float, key: str) -> int:
        return 1 + sum(getattr(row.mode, key) > value * (1 + 1e-12) for row in rows)

    full = Table(
        "Summary sheet",
        (
            "Rank",
            "Failure mode",
            "Description",
            "Effect",
            "Probability",
            "Demand weight",
            "Delay weight",
            "Criticality",
            "Per cent",
            "Frequency (/h)",
            "Duration (h)",
            "Events a year",
            "Hours a year",
            "Rank by frequency",
            "Rank by duration",
        ),
        [
            (
                i,
                m.name,
                description,
                effect,
                m.outage,
                ratio(m.demanded, m.outage),
                ratio(m.criticality, m.demanded),
                m.criticality,
                100 * ratio(m.criticality, total.criticality),
                m.frequency,
                m.duration,
                m.frequency * YEAR,
                m.criticality * YEAR,
                rank(m.frequency, "frequency"),
                rank(m.duration, "duration"),
            )
            for i, (m, description, effect) in enumerate(rows, 1)
        ],
        f"Ranked by {'frequency' if often else 'criticality'} in the long run. "
        f"Failure modes in all: {count:,}. Each figure is the handbook's, for its mode alone.",
        brief=0,
        folded=True,
    )
    short = [0, 11, 10, 7, 12, 1] if often else [0, 7, 8, 11, 10, 12, 1]
    columns, cells = (
        [full.columns[i] for i in short],
        [[row[i] for i in short] for row in full.rows],
    )
    if often:
        columns.insert(2, "Per cent")
        for line, row in zip(cells, rows, strict=True):
            line.insert(2, 100 * ratio(row.mode.frequency, total.frequency))
    leading = Table("Leading failure modes", columns, cells, full.note)
    shares = equipment if frequencies is None else frequencies
    names = sorted(shares, key=lambda name: -float(f"{shares[name]:.11e}"))
    note = "Each has the modes that hold it, so the shares can add up to more than 100."
    parts = Table(
        "Equipment",
        ("Equipment", "Criticality", "Per cent", "Hours a year"),
        [
            (n, equipment[n], 100 * ratio(equipment[n], total.criticality), equipment[n] * YEAR)
            for n in names
        ],
        note,
        brief=5,
    )
    shown_parts, title, axis = parts, "What costs most service", "Critical hours a year"
    if often:
        title, axis = "What fails most often", "Events a year"
        yearly = [(n, shares[n] * YEAR, 100 * ratio(shares[n], total.frequency)) for n in names]
        shown_parts = Table("Equipment", ("Equipment", axis, "Per cent"), yearly, note, brief=5)
    chart: list[Exhibit] = [
        Bars(title, names[:12], {axis: [shares[n] * YEAR for n in names[:12]]}, axis)
    ]
    data: dict[str, object] = {
        "mode_count": count,
        "ranked_by": "frequency" if often else "criticality",
        "modes": records(full, *_MODE_KEYS.split()),
        "equipment": records(parts, "equipment", "criticality", "per_cent", "hours_per_year"),
    }
    causes = {row.mode.name: row.mode.criticality for row in rows}
    by_time, by_count = (
        Drivers(
            key,
            {
                r.mode.name: ratio(getattr(r.mode, key), getattr(total, key))
                for r in ranked_rows[key == "frequency"]
            },
        )
        for key in ("criticality", "frequency")
    )
    drivers = dict.fromkeys(("criticality", "hours_per_year", "yearly_cost"), by_time)
    drivers |= dict.fromkeys(("frequency", "events_per_year"), by_count)
    return Details([leading, full, *(chart if names else ()), shown_parts], data, causes, drivers)


def add_allocation(
    details: Details, target: float | None, modes: Sequence[CriticalMode], weights: Sequence[float]
) -> None:
    if target is None:
        return
    shares = allocate(target, modes, weights)
    table = Table(
        "Allocation",
        ("To", "Weight", "Predicted", "By outage", "By outage and demand", "By criticality"),
        [
            (m.name, w, m.criticality, *row)
            for m, w, row in zip(modes, weights, shares, strict=True)
        ],
        f"Each of the last three columns shares out the required criticality, {shown(target)}.",
    )
    details.exhibits.append(table)
    keys = "name", "weight", "predicted", "by_outage", "by_demand", "by_criticality"
    details.data.update(target=target, allocation=records(table, *keys))
