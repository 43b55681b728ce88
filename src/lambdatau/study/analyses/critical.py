"""What functions and facilities share: their measures, and the handbook's sheets."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.criticality.allocation import allocate
from lambdatau.criticality.modes import Mode
from lambdatau.formats.study.arithmetic import NUMBER, RATE, TIME
from lambdatau.formats.study.functions import Targeted
from lambdatau.model.exhibits import Bars, Exhibit, Table, records, shown
from lambdatau.model.measure import ratio
from lambdatau.study.subjects import Details, Drivers

YEAR = 8760
_MEASURES = {
    "criticality": NUMBER,
    "frequency": RATE,
    "duration": TIME,
    "events_per_year": NUMBER,
    "hours_per_year": NUMBER,
}
_MODE_KEYS = (
    "rank mode description effect probability demand_weight delay_weight criticality "
    "per_cent frequency duration events_per_year hours_per_year frequency_rank duration_rank"
)


class SheetRow(NamedTuple):
    mode: Mode
    description: str
    effect: str


def dimensions_of(spec: Targeted) -> dict[str, int]:
    return _MEASURES | ({"yearly_cost": NUMBER} if spec.risk and spec.risk.cost is not None else {})


def value_of(measure: str, total: Mode, spec: Targeted) -> float:
    if measure == "yearly_cost" and (risk := spec.risk):
        return (
            risk.when_critical * total.criticality * YEAR * (risk.traffic or 0) * (risk.cost or 0)
        )
    yearly = {"events_per_year": total.frequency * YEAR, "hours_per_year": total.criticality * YEAR}
    return yearly[measure] if measure in yearly else float(getattr(total, measure))


def sheets(
    rows: Sequence[SheetRow], total: Mode, count: int, equipment: Mapping[str, float]
) -> Details:
    """The summary sheet and the ranking of equipment."""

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
        f"{len(rows):,} of {count:,} modes, ranked among themselves. Totals hold all modes.",
        brief=0,
        folded=True,
    )
    short = [0, 7, 8, 11, 10, 12, 1]
    leading = Table(
        "Leading failure modes",
        [full.columns[i] for i in short],
        [[row[i] for i in short] for row in full.rows],
        full.note,
    )
    ranked = sorted(equipment.items(), key=lambda item: -float(f"{item[1]:.11e}"))
    parts = Table(
        "Equipment",
        ("Equipment", "Criticality", "Per cent", "Hours a year"),
        [(name, part, 100 * ratio(part, total.criticality), part * YEAR) for name, part in ranked],
        "Each has the modes that hold it, so the shares can add up to more than 100.",
        brief=5,
    )
    hours = {"Hours": [part * YEAR for _, part in ranked[:12]]}
    chart: list[Exhibit] = [
        Bars("What costs most service", [n for n, _ in ranked[:12]], hours, "Critical hours a year")
    ]
    data = {
        "mode_count": count,
        "modes": records(full, *_MODE_KEYS.split()),
        "equipment": records(parts, "equipment", "criticality", "per_cent", "hours_per_year"),
    }
    causes = {row.mode.name: row.mode.criticality for row in rows}
    by_time, by_count = (
        Drivers(key, {r.mode.name: ratio(getattr(r.mode, key), getattr(total, key)) for r in rows})
        for key in ("criticality", "frequency")
    )
    drivers = dict.fromkeys(("criticality", "hours_per_year", "yearly_cost"), by_time)
    drivers |= dict.fromkeys(("frequency", "events_per_year"), by_count)
    return Details([leading, full, *chart * bool(ranked), parts], data, causes, drivers)


def add_allocation(
    details: Details, target: float | None, modes: Sequence[Mode], weights: Sequence[float]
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
