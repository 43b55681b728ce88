"""The weights of a risk's modes, and each mode's share of the outcomes."""

from collections.abc import Iterator

from lambdatau.analyses.operations.risks import Risk, RiskDetails
from lambdatau.model.number_format import Cell, shown, shown_ends
from lambdatau.report.details.cases import NOT_VALIDATED
from lambdatau.report.exhibits import Bars, Exhibit, Note, Table, table_of

_WEIGHTS = {
    "Mode": "mode",
    "Weighted by": "weighted_by",
    "Weight": "weight",
    "Unit": "unit",
    "Share of the time": "time_share",
    "Method": "method",
}


def side_by_side(risk: Risk, details: RiskDetails) -> tuple[Note, Table] | None:
    """The verdict on two risks, and the table behind it."""
    if not (rows := details.against):
        return None
    other = risk.spec.against or ""

    def cell(value: float, bounds: tuple[float, float] | None, key: str) -> str:
        size = 60 if key == "delay" else 1
        if bounds and bounds[0] == bounds[1]:
            return shown(value * size)
        ends = (
            " to ".join(shown_ends((bounds[0] * size, bounds[1] * size), 3))
            if bounds
            else "no interval"
        )
        return f"{shown(float(f'{value * size:.3g}'))} ({ends})"

    cells = [
        (
            each.measure.replace("_", " ")
            + {"delay": " (min)", "cost": " per year"}.get(each.measure, ""),
            cell(each.other, each.other_bounds, each.measure),
            cell(each.value, each.bounds, each.measure),
            each.difference,
        )
        for each in rows
    ]
    kinds: dict[str, list[str]] = {"better": [], "worse": [], "": []}
    for each in rows:
        better = (each.difference == "higher") == (each.measure == "availability")
        kind = "" if each.difference == "not shown" else "better" if better else "worse"
        factor = each.value / each.other if each.other and each.measure != "availability" else 1
        size = (
            f" (about {float(f'{factor:.2g}'):g} times as much)"
            if kind and not 0.5 < factor < 2
            else ""
        )
        kinds[kind].append(each.measure.replace("_", " ") + size)
    claims = ", and ".join(
        f"{kind} in {', '.join(own)}" for kind, own in kinds.items() if kind and own
    )
    text = (
        f"Against {other}, {risk.name} is {claims}."
        if claims
        else f"{risk.name} is not shown to differ from {other}."
    )
    if claims and kinds[""]:
        text += f" No difference is shown in {', '.join(kinds[''])}."
    note = (
        "A difference is claimed only where the two intervals do not overlap. A figure with none "
        "is exact."
    )
    for name in other, risk.name:
        modes = ", ".join(risk.peers[name].spec.modes)
        note += f" Beside normal operation, {name} counts only these modes: {modes}."
    note += "" if risk.spec.outcomes else f" {NOT_VALIDATED}"
    return Note(text), Table(
        "Side by side", ("Measure", other, risk.name, f"{risk.name} is"), cells, note
    )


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
