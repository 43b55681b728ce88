"""The weights of a risk's modes, and each mode's share of the outcomes."""

from collections.abc import Iterator

from lambdatau.analyses.operations.risks import Risk, RiskDetails
from lambdatau.model.number_format import Cell
from lambdatau.report.exhibits import Bars, Exhibit, Note, Table, table_of

_WEIGHTS = {
    "Mode": "mode",
    "Weighted by": "weighted_by",
    "Weight": "weight",
    "Unit": "unit",
    "Share of the time": "time_share",
    "Method": "method",
}


def risk_exhibits(risk: Risk, details: RiskDetails) -> Iterator[Exhibit]:
    if risk.spec.only_failures:
        yield Note(f"What happens in '{risk.spec.normal}' is left out.")
    note = "A mode weighted by entries stands for the length of its run, each time."
    yield table_of("Weights", details.modes, _WEIGHTS, note)
    counted = [(each.mode, each.outcomes) for each in details.modes if each.outcomes]
    names = [*counted[0][1]] if counted else []
    note = (
        f"Of the best estimates, which are {details._method}. "
        "A share of 0 means that none was seen."
    )
    rows: list[list[Cell]] = [[mode, *(own[name].share for name in names)] for mode, own in counted]
    yield Table("Each mode's share", ("Mode", *names), rows, note)
    for name in names[:1]:
        series = {
            "Estimate": [own[name].rate for _, own in counted],
            "Upper limit": [own[name]._upper for _, own in counted],
        }
        yield Bars(f"Where the {name} come from", [mode for mode, _ in counted], series, "Per hour")
