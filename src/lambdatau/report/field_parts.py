"""The tables of failure modes, labour and parts, for each type and for the system."""

from collections.abc import Iterator

from lambdatau.analyses.field_data.results import FieldResult
from lambdatau.model.number_format import Cell
from lambdatau.report.exhibits import Bars, Exhibit, Table, table_of
from lambdatau.solvers.field_data.log import DISPOSITIONS

_CHARTED = 15
_MODES = {
    "Mode": "mode",
    "Failures": "failures",
    "Running per cent": "running_per_cent",
    "Downtime (h)": "downtime",
}
_RATES = {
    "Part": "part",
    "Type": "type",
    "Per unit": "per_unit",
    "Replaced": "replaced",
    "Failed": "failed",
    "Replacement rate": "replacements_per_1000_h",
    "Failure rate": "failures_per_1000_h",
    "Design rate": "design_per_1000_h",
    "Against design": "verdict",
}
_IN_SYSTEM = {
    "Part": "part",
    "Replacements in 1000 h": "replacements_per_1000_h",
    "Failures in 1000 h": "failures_per_1000_h",
}
_ACTIONS = {"Action": "action", "Taken as": "taken_as", "Times": "times"}


def _blank_if_unknown(table: Table) -> Table:
    return table._replace(
        rows=[["" if x is None or x != x else x for x in row] for row in table.rows]
    )


def work(result: FieldResult) -> Iterator[Exhibit]:
    assert result.system
    if modes := result.modes:
        names = [f"{each.mode[:30]} ({each.running_per_cent:.0f} %)" for each in modes[:_CHARTED]]
        series = {"Failures": [each.failures for each in modes[:_CHARTED]]}
        yield Bars(
            "Pareto chart",
            names,
            series,
            "Failures",
            "In brackets, the running share of all failures.",
        )
        yield _blank_if_unknown(table_of("Repeated failure modes", modes, _MODES, brief=8))
        merged = [m for m in modes if len({text.casefold().rstrip(".") for text in m.wordings}) > 1]
        wordings = [
            (each.mode, text, count) for each in merged for text, count in each.wordings.items()
        ]
        note = (
            "These were taken to mean the same. To group them otherwise, list wordings under a "
            "name "
            "in 'descriptions' in records.yaml."
        )
        yield Table(
            "Wordings that were grouped", ("Mode", "Wording", "Failures"), wordings, note, brief=8
        )
    columns = "Type", "Count", "Man-hours", *(word.capitalize() for word in DISPOSITIONS)
    rows: list[tuple[Cell, ...]] = [
        (each.type, each.count, each.man_hours, *each._dispositions.values())
        for each in (*(result.monthly or ()), result.system.monthly)
    ]
    note = (
        "For one unit of each type, in 730 h; the system weights each by its count. "
        "Blank where not recorded."
    )
    yield _blank_if_unknown(Table("Work in a month", columns, rows, note, brief=41))
    note = "Estimates for one part in 1000 h of uptime. They need the parts list."
    yield _blank_if_unknown(table_of("Part rates", result.parts or (), _RATES, note, brief=12))
    note = "Only those taken as replaced are in the replacement rates."
    yield table_of("Actions on parts", result.actions or (), _ACTIONS, note, brief=12)
    yield _blank_if_unknown(
        table_of("Parts in the system", result.system.parts, _IN_SYSTEM, brief=0)
    )
