"""The report on a fault-tree analysis."""

from collections.abc import Iterator, Sequence
from functools import partial

from lambdatau.model.fault_tree import TreeModel
from lambdatau.report.document import Block, Document, Fact, Figure, Note, Section, Table, shown
from lambdatau.trees.results import CutSets, Importance, TopEvent, TreeAnalysis

_SINGLE_POINTS_NAMED = 12
_EVENTS_CHARTED = 20
_MEASURES = "birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw"


def tree_document(model: TreeModel, analysis: TreeAnalysis) -> Document:
    tops = [top.name for top in analysis.tops]
    notes = {name: shown(p, 3) for name, p in analysis.probabilities.items()}
    notes |= {top.name: shown(top.probability, 3) for top in analysis.tops if top.exact}
    events = Table(
        "Basic events",
        ("Event", "Description", "Probability"),
        [(name, model.events[name].label, p) for name, p in sorted(analysis.probabilities.items())],
        brief=0,
    )
    sections = [_section(top, analysis.time) for top in analysis.tops]
    return Document(
        model.title,
        [*sections, Section("Model", blocks=[tree_figure(model, tops, notes), events])],
        {"tops": [_data(top) for top in analysis.tops], "sequences": [], "time": analysis.time},
        analysis.warnings,
        model.files,
        partial(tree_svg, model, tops, notes),
    )


def tree_svg(model: TreeModel, tops: Sequence[str], notes: dict[str, str]) -> str:
    from lambdatau.report.tree_drawing.svg import draw

    return draw(model, tops, notes)


def tree_figure(model: TreeModel, tops: Sequence[str], notes: dict[str, str]) -> Figure:
    def folding() -> str:
        from lambdatau.report.tree_drawing.folding import draw

        return draw(model, tops, notes)

    return Figure("Fault tree", folding)


def _section(top: TopEvent, time: float | None) -> Section:
    when = "" if time is None else f", at {time:g} h"
    if not top.exact:
        facts = [Fact("Probability", top.bounds[1], f"upper bound{when}")]
    elif 0 < top.complement < 1e-6:
        nearly_one = f"1 - {shown(top.complement, 9)}"
        facts = [Fact("Probability", top.probability, f"exact{when}", nearly_one)]
    else:
        facts = [Fact("Probability", top.probability, f"exact{when}")]
    blocks: list[Block] = []
    if top.approximations:
        method = "approximate"
        if top.cut_sets and top.cut_sets.count < top.cut_sets.count_without_limits:
            method += ", from the cut sets within the limits"
        facts.append(Fact("Rare-event sum", top.approximations.rare_event, method))
        facts.append(Fact("Min-cut upper bound", top.approximations.min_cut_upper_bound, method))
    if top.cut_sets:
        facts += _counts(top.cut_sets)
        blocks += cut_set_notes(top.cut_sets, top.coherent)
        blocks += _cut_set_tables(top.cut_sets)
    if top.importance:
        blocks += importance_blocks(top.importance)
    return Section(top.name, top.label, facts, blocks)


def _counts(cut_sets: CutSets) -> Iterator[Fact]:
    yield Fact("Minimal cut sets", cut_sets.count_without_limits, "exact")
    limits = [f"order {cut_sets.max_order} or less"] if cut_sets.max_order is not None else []
    limits += [f"probability {cut_sets.cutoff:g} or more"] if cut_sets.cutoff is not None else []
    if limits:
        yield Fact("Within the limits", cut_sets.count, f"exact; {', '.join(limits)}")


def cut_set_notes(cut_sets: CutSets, coherent: bool) -> Iterator[Note]:
    singles = cut_sets.single_points
    if 0 in cut_sets.by_order:
        yield Note("It occurs with nothing failed: the one minimal cut set is empty.", urgent=True)
    elif singles:
        names = ", ".join(singles[:_SINGLE_POINTS_NAMED])
        more = len(singles) - _SINGLE_POINTS_NAMED
        rest = f" and {more:,} more" if more > 0 else ""
        yield Note(f"Single points of failure: {names}{rest}.", urgent=True)
    elif cut_sets.count_without_limits:
        yield Note("There is no single point of failure.")
    if not coherent:
        yield Note("The logic has negation: a cut set gives the event while all else works.")


def _cut_set_tables(cut_sets: CutSets) -> Iterator[Table]:
    yield Table(
        "Most probable cut sets",
        ("Rank", "Probability", "Running total", "Events"),
        [
            (rank, s.probability, s.running_total, ", ".join(s.events) or "(none)")
            for rank, s in enumerate(cut_sets.leading, 1)
        ],
    )
    yield Table("Cut sets by order", ("Order", "Cut sets"), list(cut_sets.by_order.items()))
    if len(cut_sets.single_points) > _SINGLE_POINTS_NAMED:
        rows = list(enumerate(cut_sets.single_points, 1))
        yield Table("Single points of failure", ("Rank", "Event"), rows, brief=0)


def importance_blocks(rows: Sequence[Importance]) -> Iterator[Block]:
    exact = all(row.exact for row in rows)
    fussell_vesely = "Fussell-Vesely" if exact else "Fussell-Vesely, at most"
    if rows[0].criticality is not None:
        yield Figure("The most important events", partial(_chart, rows, fussell_vesely))
    columns = ["Event", "Probability", "Birnbaum", "Criticality", fussell_vesely]
    columns += ["Diagnostic", "RAW", "RRW"]
    cells = [[getattr(row, key) for key in ("event", "probability", *_MEASURES)] for row in rows]
    if not exact:
        columns.append("Fussell-Vesely, at least")
        for line, row in zip(cells, rows, strict=True):
            line.append(row.fussell_vesely_bounds and row.fussell_vesely_bounds[0])
    method = "All are exact" if exact else "All but Fussell-Vesely are exact"
    note = f"RAW and RRW are risk achievement and reduction worth. {method}."
    yield Table("Importance", columns, cells, note, brief=20)


def _chart(rows: Sequence[Importance], fussell_vesely: str) -> str:
    from lambdatau.report.charts import bar_chart

    rows = sorted(rows, key=lambda row: -abs(row.criticality or 0))[:_EVENTS_CHARTED]
    series = {
        "Criticality": [row.criticality or 0 for row in rows],
        fussell_vesely: [row.fussell_vesely or 0 for row in rows],
    }
    return bar_chart([row.event for row in rows], series, "Share of the top event's probability")


def _data(top: TopEvent) -> dict[str, object]:
    data: dict[str, object] = {
        key: getattr(top, key)
        for key in ("name", "label", "probability", "complement", "exact", "bounds", "coherent")
    }
    if top.approximations:
        data["approximations"] = {
            "rare_event": top.approximations.rare_event,
            "min_cut_upper_bound": top.approximations.min_cut_upper_bound,
        }
    if sets := top.cut_sets:
        data["cut_sets"] = {
            "count": sets.count,
            "by_order": sets.by_order,
            "leading": [
                {"events": s.events, "probability": s.probability, "running_total": s.running_total}
                for s in sets.leading
            ],
            "single_points": sets.single_points,
            "count_without_limits": sets.count_without_limits,
            "max_order": sets.max_order,
            "cutoff": sets.cutoff,
        }
    if top.importance is not None:
        data["importance"] = importance_data(top.importance)
    return data


def importance_data(rows: Sequence[Importance]) -> list[dict[str, object]]:
    keys = "event", "probability", *_MEASURES, "exact", "fussell_vesely_bounds"
    return [{key: getattr(row, key) for key in keys} for row in rows]
