"""Cut sets and importance as tables, remarks and charts."""

from collections.abc import Iterator, Mapping, Sequence

from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.number_format import Cell
from lambdatau.report.exhibits import Bars, Exhibit, Note, Table
from lambdatau.results.fault_tree import Importance

_SINGLE_POINTS_NAMED = 12
_EVENTS_CHARTED, _FLAGS_NAMED = 20, 8
_MEASURES = "birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw"


def cut_set_remarks(
    by_order: Mapping[int, int], singles: Sequence[str], coherent: bool
) -> Iterator[Exhibit]:
    more = len(singles) - _SINGLE_POINTS_NAMED
    if 0 in by_order:
        yield Note(
            "It occurs with no further failure: the one minimal cut set is empty.", urgent=True
        )
    elif singles:
        names = ", ".join(singles[:_SINGLE_POINTS_NAMED])
        rest = f" and {more:,} more" if more > 0 else ""
        yield Note(f"Single points of failure: {names}{rest}.", urgent=True)
    elif by_order:
        yield Note("There is no single point of failure.")
    if not coherent:
        yield Note("The logic has negation: a cut set gives the event while all else works.")
    if more > 0:
        yield Table(
            "Single points of failure", ("Rank", "Event"), [*enumerate(singles, 1)], brief=0
        )


def importance_exhibits(
    rows: Sequence[Importance], brief: int, caveat: str = "", of: str = ""
) -> Iterator[Exhibit]:
    exact = all(row.exact for row in rows)
    fussell_vesely = "Fussell-Vesely" if exact else "F-V at most"
    if rows[0].criticality is not None:
        first = sorted(rows, key=lambda row: -abs(row.criticality or 0))[:_EVENTS_CHARTED]
        series = {
            "Criticality": [row.criticality or 0 for row in first],
            fussell_vesely: [row.fussell_vesely or 0 for row in first],
        }
        names, axis = [row.event for row in first], "Share of the top event's probability"
        yield Bars("The most important events", names, series, axis)
    columns = ["Event", "Probability", "Birnbaum", "Criticality", fussell_vesely]
    columns += ["Diagnostic", "RAW", "RRW"]
    cells: list[list[Cell]] = [
        [getattr(row, key) for key in ("event", "probability", *_MEASURES)] for row in rows
    ]
    if not exact:
        columns.insert(4, "F-V at least")
        for line, row in zip(cells, rows, strict=True):
            line.insert(4, row.fussell_vesely_bounds and row.fussell_vesely_bounds[0])
    method = caveat or ("All are exact" if exact else "All but Fussell-Vesely (F-V) are exact")
    note = f"RAW and RRW are risk achievement and reduction worth. {method}."
    note = f"For the {of}. {note}" if of else note
    yield Table("Importance", columns, cells, note, brief)


def flag_note(flags: Sequence[str]) -> Note:
    names = ", ".join(flags[:_FLAGS_NAMED]) + (", ..." if len(flags) > _FLAGS_NAMED else "")
    return Note(f"Flags folded into the logic, {len(flags):,} in all: {names}")


def group_table(model: TreeModel) -> Table:
    rows = [(name, kind, ", ".join(members)) for name, kind, members in model.groups]
    return Table("Common-cause groups", ("Group", "Model", "Members"), rows, brief=10)
