"""The summary sheet of a function or a facility, and the criticality block diagram."""

from collections.abc import Iterator

from lambdatau.analyses.criticality.by_hour import spells_of
from lambdatau.analyses.criticality.functions import Function
from lambdatau.analyses.criticality.results import (
    YEAR,
    CriticalityDetails,
    EquipmentShare,
    FailureMode,
)
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate
from lambdatau.model.logic import Logic, all_of, any_of, at_least
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.exhibits import (
    Bars,
    BlockPicture,
    ColumnReaders,
    Exhibit,
    Note,
    Plot,
    Table,
    TreePicture,
    table_of,
)
from lambdatau.report.success_logic import success_logic
from lambdatau.results.measure import ratio
from lambdatau.solvers.criticality.modes import CriticalMode

_CHARTED = 12
_SHEET = {
    "Rank": "rank",
    "Failure mode": "mode",
    "Description": "description",
    "Effect": "effect",
    "Probability": "probability",
    "Demand weight": "demand_weight",
    "Delay weight": "delay_weight",
    "Criticality": "criticality",
    "Per cent": "per_cent",
    "Frequency (/h)": "frequency",
    "Duration (h)": "duration",
    "Events a year": "events_per_year",
    "Hours a year": "hours_per_year",
    "Rank by frequency": "frequency_rank",
    "Rank by duration": "duration_rank",
}


def facility_exhibits(_: object, details: CriticalityDetails) -> Iterator[Exhibit]:
    columns: ColumnReaders[CriticalMode] = {
        "Function": "name",
        "Criticality": "criticality",
        "Per cent": lambda each: 100 * ratio(each.criticality, details._total.criticality),
        "Events a year": lambda each: each.frequency * YEAR,
        "Duration (h)": "duration",
        "Hours a year": lambda each: each.criticality * YEAR,
    }
    note = "An outage that loses two functions counts for each."
    yield table_of("Functions", details._functions, columns, note)
    names = [each.name for each in details._functions]
    rows: list[list[Cell]] = [
        [part, *(own[name] * YEAR if name in own else "" for name in names)]
        for part, own in (details.matrix or {}).items()
    ]
    note = (
        "The critical hours a year of the modes that hold it. A blank means that it has no part "
        "in that function."
    )
    yield Table("Equipment against functions", ["Equipment", *names], rows, note, brief=8)
    yield from _sheets(details)


def function_exhibits(function: Function, details: CriticalityDetails) -> Iterator[Exhibit]:
    if demand := details.demand:
        lasts, gap = shown(demand.lasts, 4), shown(demand.gap, 4)
        yield Note(
            f"From {demand.observed} demands observed: each lasts {lasts} h, with gaps of {gap} h."
        )
    yield from _sheets(details)
    if (ahead := details.ahead) and (now := function.spec.now):
        title = f"Ahead, with {', '.join(now.failed) or 'nothing'} down now"
        note = (
            "The chance of having been in a failure mode for the delay. "
            "An outage that is under way now is taken to have outlasted it."
        )
        yield Plot(title, "Hours from now", ahead.time, {"Criticality": ahead.criticality}, note)
    yield _block_diagram(function)
    yield _fault_tree(function)


def _sheets(details: CriticalityDetails) -> Iterator[Exhibit]:
    def per_cent(frequency: float) -> float:
        return 100 * ratio(frequency, details._total.frequency)

    note = (
        f"Ranked by {details.ranked_by} in the long run. Failure modes in all: "
        f"{details.mode_count:,}. Each figure is the handbook's, for its mode alone."
    )
    order = ["Criticality", "Per cent", "Events a year", "Duration (h)"]
    title, axis = "What costs most service", "Critical hours a year"
    amounts = [each.hours_per_year for each in details.equipment]
    of_parts: ColumnReaders[EquipmentShare] = {
        "Criticality": "criticality",
        "Per cent": "per_cent",
        "Hours a year": "hours_per_year",
    }
    of_modes: ColumnReaders[FailureMode] = _SHEET
    if details.ranked_by == "frequency":
        order = ["Events a year", "Per cent", "Duration (h)", "Criticality"]
        title, axis = "What fails most often", "Events a year"
        amounts = [each._frequency * YEAR for each in details.equipment]
        of_parts = {
            axis: lambda each: each._frequency * YEAR,
            "Per cent": lambda each: per_cent(each._frequency),
        }
        of_modes = {**_SHEET, "Per cent": lambda each: per_cent(each.frequency)}
    short = {key: of_modes[key] for key in ("Rank", *order, "Hours a year", "Failure mode")}
    yield table_of("Leading failure modes", details.modes, short, note)
    yield table_of("Summary sheet", details.modes, _SHEET, note, brief=0, folded=True)
    for heading, modes in (
        ("Most frequent modes", details.most_frequent),
        ("Longest modes", details.longest),
    ):
        figures = {
            key: _SHEET[key]
            for key in ("Rank", "Events a year", "Duration (h)", "Criticality", "Failure mode")
        }
        yield table_of(
            heading, modes, figures, "Among all the failure modes.", brief=0, folded=True
        )
    if names := [each.equipment for each in details.equipment[:_CHARTED]]:
        yield Bars(title, names, {axis: amounts[:_CHARTED]}, axis)
    note = "Each has the modes that hold it, so the shares can add up to more than 100."
    yield table_of(
        "Equipment", details.equipment, {"Equipment": "equipment", **of_parts}, note, brief=5
    )
    if details.allocation:
        columns = {
            "To": "name",
            "Weight": "weight",
            "Predicted": "predicted",
            "By outage": "by_outage",
            "By outage and demand": "by_demand",
            "By criticality": "by_criticality",
        }
        note = (
            "Each of the last three columns shares out the required criticality, "
            f"{shown(details.target)}."
        )
        yield table_of("Allocation", details.allocation, columns, note)
    if details.equipment_targets:
        columns = {
            "Equipment": "equipment",
            "MTBF (h)": "mtbf",
            "MTTR (h)": "mttr",
            "Required MTBF (h)": "required_mtbf",
            "Or required MTTR (h)": "required_mttr",
        }
        note = (
            "The handbook's sum just meets the required criticality if all the equipment has its "
            "required MTBF, or else if all has its "
            "required MTTR. The MTTR includes any wait for a test."
        )
        yield table_of(
            "Mean times for each piece of equipment",
            details.equipment_targets,
            columns,
            note,
            brief=5,
        )


def _fault_tree(function: Function) -> TreePicture:
    """The function's logic, under conditions for its demand and its delay."""
    spec, demand, tree = function.spec, function.demand[0], function.study.system_model.tree
    top, notes, gates = f"{function.name} is critical", dict[str, str](), dict[str, Gate]()

    def condition(name: str, note: str) -> str:
        notes[name] = note
        return name

    lost: Logic = function.logic()[0]
    if spells := [each for each in spells_of(spec) if each.logic is not False]:
        lost = any_of(
            *(all_of(each.logic, condition(each.name, "the time of day")) for each in spells)
        )
    elif spec.demand and spec.demand.daily:
        units, levels = (
            function.capacity(),
            sorted({each.units for each in spec.demand.daily} - {0}),
        )
        hours = {
            n: sum(each.lasts for each in spec.demand.daily if each.units == n) for n in levels
        }
        shortages = (
            all_of(
                at_least(max(len(units) - n + 1, 0), *units),
                condition(f"{n} needed", f"{hours[n]:g} h a day"),
            )
            for n in levels
        )
        lost = any_of(*shortages) if levels else False
    gates[f"{function.name} is lost"] = Gate(lost, spec.effect)
    inputs = [*gates]
    if demand.share < 1:
        inputs.append(condition("it is in demand", f"{shown(100 * demand.share, 4)} % of the time"))
    if spec.allowed_delay:
        inputs.append(
            condition("it is not restored in time", f"within {shown(spec.allowed_delay)} h")
        )
    gates[top] = Gate(all_of(*inputs), spec.description)
    conditions = {name: BasicEvent(constant(0), symbol="conditioning") for name in notes}
    drawn = tree._with(gates={**tree.gates, **gates}, events={**tree.events, **conditions})
    return TreePicture(drawn, [top], notes)


def _block_diagram(function: Function) -> BlockPicture:
    """No demand, and restoration in time, are each a way round the equipment."""
    spec, demand = function.spec, function.demand[0]
    notes = (
        {"restored in time": f"within {shown(spec.allowed_delay)} h"} if spec.allowed_delay else {}
    )
    equipment = success_logic(function.logic()[0], function.study.system_model.tree)
    if spec.capacity and spec.demand and spec.demand.daily:
        equipment = f"enough of {spec.capacity}"
        levels = " ".join(str(level.units) for level in spec.demand.daily)
        notes[equipment] = f"{len(function.capacity())} fitted, needed by day: {levels}"
    elif demand.gap:
        notes["no demand"] = f"{shown(demand.gap, 3)} h in {shown(demand.lasts + demand.gap, 3)} h"
    elif demand.share < 1:
        notes["no demand"] = f"{shown(100 * (1 - demand.share), 3)} % of the time"
    ways = [name for name in ("no demand", "restored in time") if name in notes]
    return BlockPicture(
        f"Criticality block diagram of {function.name}", any_of(equipment, *ways), notes
    )
