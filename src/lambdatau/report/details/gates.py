"""The cut sets, importance and curves of a gate or a block."""

import math
from collections.abc import Iterator

from lambdatau.analyses.gates.dynamic import DynamicDetails
from lambdatau.analyses.gates.plant import PlantGateDetails
from lambdatau.analyses.gates.results import Curves, GateDetails, RankedCutSet, RankedCutSets
from lambdatau.analyses.gates.snapshot import SnapshotDetails
from lambdatau.report.cut_sets import cut_set_remarks, importance_exhibits
from lambdatau.report.details.plant import plant_gate_exhibits
from lambdatau.report.dynamics import (
    cut_sequence_exhibits,
    dynamic_importance_exhibits,
    group_exhibits,
)
from lambdatau.report.exhibits import (
    Bars,
    ColumnReaders,
    Exhibit,
    Note,
    Plot,
    Table,
    numbered_rows,
    table_of,
)
from lambdatau.report.fault_tree import top_sections
from lambdatau.results.fault_tree import NO_FAILURE

_HEADINGS = {
    "unavailability": "Unavailability",
    "frequency": "Frequency (/h)",
    "mdt": "Duration (h)",
    "mean_unavailability": "Mean unavailability",
    "unreliability": "Unreliability",
    "expected_failures": "Expected failures",
    "mttf": "MTTF (h)",
    "per_flight_hour": "Per flight hour",
}
_CURVES = "Time (h)", "Unavailability", "Failure intensity (/h)", "Expected failures"


def gate_exhibits(
    _: object, details: GateDetails | SnapshotDetails | DynamicDetails | PlantGateDetails
) -> Iterator[Exhibit]:
    if isinstance(details, PlantGateDetails):
        yield from plant_gate_exhibits(details)
        yield from _curves(details.curves)
        return
    if isinstance(details, DynamicDetails):
        yield from _dynamic(details)
        return
    if isinstance(details, SnapshotDetails):
        whole, *parts = top_sections(details._top, None, charted=True)
        yield from whole.blocks
        for part in parts:
            tables = (each for each in part.blocks if isinstance(each, Table))
            yield from (each._replace(title=f"{part.title}: {each.title}") for each in tables)
        return
    if details._why_no_cut_sets:
        yield Note(details._why_no_cut_sets)
    if sets := details.cut_sets:
        yield from cut_set_remarks(sets.by_order, sets.single_points, details._coherent)
        if details.equation:
            yield Note(f"Simplified, it has failed when: {details.equation}")
        yield _leading(sets)
        yield Table(
            "Cut sets by order", ("Order", "Cut sets"), [*sets.by_order.items()], folded=True
        )
        yield from _event_shares(details, sets.measure)
    if rows := details.importance:
        caveat, of = details._importance_caveat, details.importance_of or ""
        if details.event_shares is None:
            yield from importance_exhibits(rows, 5, caveat, of)
        else:  # those say more about the required measure
            others = importance_exhibits(rows, 0, caveat, of)
            yield from (each._replace(folded=True) for each in others if isinstance(each, Table))
    yield from _curves(details.curves)


def _dynamic(details: DynamicDetails) -> Iterator[Exhibit]:
    if details.cut_sets:
        yield Note(f"Cut sequences and importance are for the {details.explained}.")
        yield from cut_sequence_exhibits(details.cut_sets)
    if rows := details.importance:
        if len(rows) < details._events:
            yield Note(f"Importance is given for the {len(rows)} events of those cut sequences.")
        yield from dynamic_importance_exhibits(rows)
    if details.explained:
        yield from group_exhibits(details.groups)
    yield from _curves(details.curves)


def _curves(own: Curves | None) -> Iterator[Exhibit]:
    if own:
        times, *drawn = own._drawn
        yield Plot(
            "Over time", _CURVES[0], times, dict(zip(_CURVES[1:], drawn, strict=True)), own.note
        )
        columns = own.time, own.unavailability, own.failure_intensity, own.expected_failures
        yield Table(
            "Curves", _CURVES, [*zip(*columns, strict=True)], own.note, brief=0, folded=True
        )


def _leading(sets: RankedCutSets) -> Table:
    total = (
        "too many to find"
        if sets.count_without_limits is None
        else f"{sets.count_without_limits:,}"
    )
    note = (
        f"Ranked by {sets._ranking}. Minimal cut sets in all: {total}. "
        f"Each figure is for its set alone, and {sets.method}. "
    ).rstrip()
    if sets.count != sets.count_without_limits:
        note += f" Within the limits: {sets.count:,}."
    columns: ColumnReaders[RankedCutSet] = {
        _HEADINGS[sets.measure]: "value",
        "Unavailability": "probability",
        "Frequency (/h)": "frequency",
        "Duration (h)": "duration",
        "Running total": "running_total",
        "Events": lambda each: ", ".join(each.events) or NO_FAILURE,
    }
    if sets.measure in ("unavailability", "frequency"):
        note += " The running total adds up the unavailabilities."
    else:  # it would be taken for the total of the ranked column
        columns = {key: each for key, each in columns.items() if key != "Running total"}
    return numbered_rows(table_of("Leading cut sets", sets.leading, columns, note))


def _event_shares(details: GateDetails, key: str) -> Iterator[Exhibit]:
    if not (rows := details.event_shares) or math.isnan(rows[0].per_cent):
        return
    some = f" These are the {len(rows)} that lead." if details._events > len(rows) else ""
    note = (
        f"For the {details._shares_of}: the share of {'1 / MTTF' if key == 'mttf' else 'it'} that "
        f"would go if the event never occurred.{some} The figures are {details._shares_method}."
    )
    names, series = [each.event for each in rows], {"Share": [each.per_cent for each in rows]}
    yield Bars("The most important events", names, series, f"Per cent of the {details._shares_of}")
    columns = {"Event": "event", "Per cent": "per_cent", f"{_HEADINGS[key]} without it": "without"}
    yield table_of("Each event's share", rows, columns, note, brief=5, bar=1)
