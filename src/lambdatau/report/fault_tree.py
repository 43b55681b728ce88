"""The report on a fault-tree analysis."""

from collections.abc import Iterator

from lambdatau.model.exhibits import Exhibit, Table, TreePicture, shown
from lambdatau.model.fault_tree import TreeModel
from lambdatau.report.document import Document, Fact, Section
from lambdatau.trees.exhibits import cut_set_remarks, importance_data, importance_exhibits
from lambdatau.trees.results import CutSets, TopEvent, TreeAnalysis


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
        [*sections, Section("Model", blocks=[TreePicture(model, tops, notes), events])],
        {"tops": [_data(top) for top in analysis.tops], "sequences": [], "time": analysis.time},
        analysis.warnings,
        model.files,
    )


def _section(top: TopEvent, time: float | None) -> Section:
    when = "" if time is None else f", at {time:g} h"
    if not top.exact:
        facts = [Fact("Probability", top.bounds[1], f"upper bound{when}")]
    elif 0 < top.complement < 1e-6:
        nearly_one = f"1 - {shown(top.complement, 9)}"
        facts = [Fact("Probability", top.probability, f"exact{when}", nearly_one)]
    else:
        facts = [Fact("Probability", top.probability, f"exact{when}")]
    blocks: list[Exhibit] = []
    if top.approximations:
        method = "approximate"
        if top.cut_sets and top.cut_sets.count < top.cut_sets.count_without_limits:
            method += ", from the cut sets within the limits"
        facts.append(Fact("Rare-event sum", top.approximations.rare_event, method))
        facts.append(Fact("Min-cut upper bound", top.approximations.min_cut_upper_bound, method))
    if top.cut_sets:
        facts += _counts(top.cut_sets)
        blocks += cut_set_remarks(top.cut_sets.by_order, top.cut_sets.single_points, top.coherent)
        blocks += _cut_set_tables(top.cut_sets)
    if top.importance:
        blocks += importance_exhibits(top.importance, brief=20)
    return Section(top.name, top.label, facts, blocks)


def _counts(cut_sets: CutSets) -> Iterator[Fact]:
    yield Fact("Minimal cut sets", cut_sets.count_without_limits, "exact")
    limits = [f"order {cut_sets.max_order} or less"] if cut_sets.max_order is not None else []
    limits += [f"probability {cut_sets.cutoff:g} or more"] if cut_sets.cutoff is not None else []
    if limits:
        yield Fact("Within the limits", cut_sets.count, f"exact; {', '.join(limits)}")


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
