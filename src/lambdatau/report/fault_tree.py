"""The report on fault trees and event trees."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from lambdatau.errors import LambdatauError
from lambdatau.formats.files import where
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.number_format import Cell, shown, shown_ends
from lambdatau.report.cut_sets import cut_set_remarks, flag_note, group_table, importance_exhibits
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.dynamics import (
    cut_sequence_exhibits,
    dynamic_importance_exhibits,
    failure_in_words,
    group_exhibits,
    rule_table,
)
from lambdatau.report.exhibits import Exhibit, Note, SequencePicture, Table, TreePicture
from lambdatau.report.provenance import tally
from lambdatau.report.spread import spread_pictures, spread_table
from lambdatau.report.tree_drawing.results import LaterNotes, leading_path
from lambdatau.results.fault_tree import (
    NO_FAILURE,
    CutSets,
    DynamicTopEvent,
    EventSequence,
    TopEvent,
    TreeAnalysis,
)
from lambdatau.solvers.fault_tree.analysis import analyse
from lambdatau.solvers.fault_tree.qualitative import NO_VALUES
from lambdatau.solvers.fault_tree.request import Request

_MOST_CHARTED = 12
_MOST_GATES_SOLVED, _SECONDS_FOR_GATES = 400, 10  # for the drawing


def tree_document(model: TreeModel, analysis: TreeAnalysis) -> Document:
    every = outcomes = [*analysis.consequences, *analysis.sequences, *analysis.tops]
    sections = [*_overviews(model, analysis)]
    spreads = {_title(each): each.uncertainty for each in outcomes if each.uncertainty}
    if sections:  # those that are only a number are in its tables already
        outcomes = [each for each in outcomes if each.probability and _has_details(each)]
    for number, outcome in enumerate(outcomes):
        if isinstance(outcome, DynamicTopEvent):
            sections.append(_dynamic_section(outcome, analysis.time))
        else:
            sections += top_sections(outcome, analysis.time, charted=number < _MOST_CHARTED)
    if spreads:
        first = [*spreads.items()][:_MOST_CHARTED]
        pictures = (picture for name, each in first for picture in spread_pictures(name, each))
        sections.append(Section("Uncertainty", blocks=[spread_table(spreads), *pictures]))
    data = {
        "tops": [_data(top) for top in analysis.tops],
        "sequences": [_data(each) for each in analysis.sequences],
        "consequences": [_data(each) for each in analysis.consequences],
        "time": analysis.time,
        "flags": analysis.flags,
        "alignment": analysis.alignment or None,
        "common_causes": [
            dict(zip(("name", "model", "members"), g, strict=True)) for g in model.groups
        ],
        "seed": analysis.seed,
    }
    sections.append(
        Section("Model", blocks=[*(_dynamic_model if model.dynamics else _model)(model, analysis)])
    )
    unit = "" if model.dynamics else " h"
    terms = [("Mission time", f"{analysis.time:g}{unit}")] if analysis.time is not None else []
    terms += [("Seed", str(analysis.seed))] if analysis.seed is not None else []
    terms += [tally(each.method for each in every)]
    return Document(model.title, sections, data, analysis.warnings, model.files, terms=terms)


def _model(model: TreeModel, analysis: TreeAnalysis) -> Iterator[Exhibit]:
    if flags := [f"{name} = {int(state)}" for name, state in analysis.flags.items()]:
        yield flag_note(flags)
    if analysis.alignment:
        yield Note(f"Figures are means over the phases of '{analysis.alignment}'.")
    yield group_table(model)
    notes = {
        f"{n} alone" if n in model.shared else n: f"p {shown(p, 3)}"
        for n, p in analysis.probabilities.items()
    }
    if analysis.tops:
        yield _picture(model, analysis, notes)
    rows = [
        (
            name,
            model.events[name].label,
            p,
            "folded" if name in analysis.flags else "",
            where(model.events[name].place, model.files),
        )
        for name, p in sorted(analysis.probabilities.items())
    ]
    columns = "Event", "Description", "Probability", "Flag", "Where"
    yield Table("Basic events", columns, rows, brief=0, defines=0)


def _picture(model: TreeModel, analysis: TreeAnalysis, notes: Mapping[str, str]) -> TreePicture:
    tops = [top.name for top in analysis.tops]

    def with_gates() -> dict[str, str]:
        found = [*analysis.tops]
        lower = tuple(
            name for name in model.under(tops) if name in model.gates and name not in tops
        )
        if (
            0 < len(lower) <= _MOST_GATES_SOLVED
            and all(top.exact for top in found)
            and not model.without_values
        ):
            request = Request(
                lower,
                analysis.time,
                budget=_SECONDS_FOR_GATES,
                alignment=analysis.alignment or None,
            )
            with suppress(LambdatauError):
                if model.dynamics:
                    from lambdatau.solvers.dynamic.analysis import analyse_dynamic

                    found += analyse_dynamic(model, request).tops
                else:
                    found += analyse(model, request).tops
        return {
            **notes,
            **{top.name: f"Q {shown(top.probability, 3)}" for top in found if top.exact},
        }

    leading = {
        t.name: t.cut_sets.leading[0].events
        for t in analysis.tops
        if t.cut_sets and t.cut_sets.leading
    }
    return TreePicture(model, tops, LaterNotes(with_gates), leading_path(model, leading))


def _dynamic_model(model: TreeModel, analysis: TreeAnalysis) -> Iterator[Exhibit]:
    assert model.dynamics
    dynamics, modules = model.dynamics, Influences(model).modules
    notes = {
        name: failure_in_words(each)
        + (f", dormancy {dynamics.dormancy.get(name, 1):g}" if name in modules else "")
        + (f", coverage {dynamics.coverage[name]:g}" if name in dynamics.coverage else "")
        for name, each in dynamics.failures.items()
    }
    rows = [
        (name, words, where(model.events[name].place, model.files)) for name, words in notes.items()
    ]
    yield _picture(model, analysis, notes)
    yield rule_table(dynamics)
    yield Table("Basic events", ("Event", "Failure", "Where"), rows, brief=0, defines=0)


def _dynamic_section(top: DynamicTopEvent, time: float | None) -> Section:
    facts, blocks = [], list[Exhibit]()
    if time is not None:
        method = _method(top).replace(
            "upper bound", "estimate" if top.method == "sampled" else "upper bound"
        )
        rounded = shown(top.probability, 3) if top.method == "sampled" else ""
        facts.append(
            Fact("Probability", top.probability, f"{method}; failed by time {time:g}", rounded)
        )
        blocks += cut_sequence_exhibits(top.cut_sets) if top.cut_sets else ()
        blocks += dynamic_importance_exhibits(top.importance) if top.importance else ()
        blocks += group_exhibits(top.groups)
    if mttf := top._mttf:
        ends = "between {} and {}".format(*shown_ends(mttf.bounds)) if mttf.bounds else ""
        words = mttf.method, ends + (" at 99.9 %" if mttf.method == "sampled" else ""), mttf.note
        facts.append(Fact("MTTF", mttf.value, ", ".join(filter(None, words))))
    return Section(top.name, top.label, facts, blocks)


def _title(outcome: TopEvent) -> str:
    if not isinstance(outcome, EventSequence):
        return outcome.name
    return f"{outcome.initiating_event}: {outcome.name}" + (
        ", frequency" if outcome.frequency is not None else ""
    )


def _has_details(top: TopEvent) -> bool:
    return bool(top.cut_sets or top.importance or any(_has_details(p) for _, p in top.parts))


def _method(top: TopEvent) -> str:
    text = top.method
    if text in ("bounded", "sampled"):
        low, high = (
            f"{end} ({kind}{', 99.9 %' if kind == 'statistical' else ''})"
            for end, kind in zip(shown_ends(top.bounds), top.bound_kinds, strict=True)
        )
        text = f"upper bound; between {low} and {high}"
    return text + (f", {top.note}" if top.note else "")


def _listing(title: str, value: str, outcomes: Sequence[TopEvent], brief: int) -> Table:
    rows: list[list[Cell]] = []
    for each in sorted(outcomes, key=lambda each: -each.probability):
        frequency = getattr(each, "frequency", None)
        cells = (
            each.probability,
            "" if frequency is None else frequency,
            each.unit,
            _method(each),
            each.label,
        )
        rows.append([each.name, *cells])
    return Table(
        title, ("Name", value, "Frequency", "Unit", "Method", "Description"), rows, brief=brief
    )


def _overviews(model: TreeModel, analysis: TreeAnalysis) -> Iterator[Section]:
    if analysis.consequences:
        table = _listing("Totals", "Frequency or probability", analysis.consequences, 40)
        note = "Each includes the frequency or probability of its initiating events, if given."
        yield Section("Consequences", blocks=[table._replace(note=note)])
    trees = model.context.trees.values()
    columns = {name: label for tree in trees for name, label in tree.events.items()}
    for name, routes in analysis.routes.items():
        own = {each.name: each for each in analysis.sequences if each.initiating_event == name}
        table = _listing("Sequences", "Probability", [*own.values()], 40)
        note = "Each is given the initiating event, with its success branches."
        paths = {
            (tuple(trail[1 + max(i for i, s in enumerate(trail) if not s[0]) :]), end): None
            for _, trail, end in routes
        }
        counts = Counter(end for _, end in paths)
        remarks = {
            end: ("" if each.exact else "≤ ")
            + shown(each.probability, 3)
            + (" in all" if counts[end] > 1 else "")
            for end, each in own.items()
        }
        rows = [(trail, end, remarks[end]) for trail, end in paths]
        picture = SequencePicture(f"Event tree of {name}", name, columns, rows)
        yield Section(
            f"Initiating event {name}",
            blocks=[table._replace(note=note), *([picture] if rows else [])],
        )
    if analysis.sequences and analysis.tops:
        yield Section(
            "Fault trees", blocks=[_listing("Top gates", "Probability", analysis.tops, 10)]
        )


def top_sections(
    top: TopEvent, time: float | None, *, charted: bool, calm: bool = False
) -> Iterator[Section]:
    calm |= isinstance(top, EventSequence)
    method = _method(top) + ("" if time is None else f", at {time:g} h")
    value = top.probability if top.method == "approximate" else top.bounds[1]
    near_one = top.exact and 0 < top.complement < 1e-6
    facts = [
        Fact("Probability", value, method, f"1 - {shown(top.complement, 9)}" if near_one else "")
    ]
    facts = [] if top.note == NO_VALUES else facts
    blocks: list[Exhibit] = []
    if top.approximations:
        method = "approximate"
        if top.cut_sets and top.cut_sets.count != top.cut_sets.count_without_limits:
            method += ", from the cut sets within the limits"
        facts.append(Fact("Rare-event sum", top.approximations.rare_event, method))
        facts.append(Fact("Min-cut upper bound", top.approximations.min_cut_upper_bound, method))
    if top.cut_sets and top.cut_sets.count is None:
        missing = "" if top.coherent else " With negation, some may be missing among them."
        blocks.append(
            Note(f"Only the leading cut sets were sought, and none were counted.{missing}")
        )
    elif top.cut_sets:
        facts += _counts(top.cut_sets)
        remarks = cut_set_remarks(top.cut_sets.by_order, top.cut_sets.single_points, top.coherent)
        # A sequence may be a success, which is no cause for alarm.
        blocks += (e._replace(urgent=False) if calm and isinstance(e, Note) else e for e in remarks)
    blocks += _cut_set_tables(top.cut_sets) if top.cut_sets else ()
    if top.importance:
        exhibits = importance_exhibits(top.importance, brief=20)
        blocks += (each for each in exhibits if charted or isinstance(each, Table))
    rows = [(part.name, weight, part.probability, _method(part)) for weight, part in top.parts]
    blocks.append(Table("Its parts", ("Phase or path", "Weight", "Probability", "Method"), rows))
    yield Section(_title(top).removesuffix(", frequency"), top.label, facts, blocks)
    for _, part in top.parts:
        if part.probability and _has_details(part):
            yield from top_sections(
                part._with(name=f"{top.name}, {part.name}"), time, charted=False, calm=calm
            )


def _counts(cut_sets: CutSets) -> Iterator[Fact]:
    yield Fact("Minimal cut sets", cut_sets.count_without_limits, "exact")
    limits = [f"order {cut_sets.max_order} or less"] if cut_sets.max_order is not None else []
    limits += [f"probability {cut_sets.cutoff:g} or more"] if cut_sets.cutoff is not None else []
    if limits:
        yield Fact("Within the limits", cut_sets.count, f"exact; {', '.join(limits)}")


def _cut_set_tables(cut_sets: CutSets) -> Iterator[Table]:
    yield Table(
        "Shortest cut sets"
        if any(s.probability != s.probability for s in cut_sets.leading)
        else "Most probable cut sets",
        ("Rank", "Probability", "Running total", "Events"),
        [
            (
                rank,
                *("" if x != x else x for x in (s.probability, s.running_total)),
                ", ".join(s.events) or NO_FAILURE,
            )
            for rank, s in enumerate(cut_sets.leading, 1)
        ],
    )
    yield Table("Cut sets by order", ("Order", "Cut sets"), list(cut_sets.by_order.items()))


def _data(top: TopEvent) -> dict[str, object]:
    keys = (
        "name label probability complement exact method note bounds bound_kinds guaranteed_bounds"
    )
    keys += " coherent unit" + (
        " initiating_event frequency" if isinstance(top, EventSequence) else ""
    )
    data: dict[str, object] = {key: getattr(top, key) for key in keys.split()}
    if isinstance(top, DynamicTopEvent):
        keys = "groups" + (" mttf mttf_method mttf_bounds" if top._mttf else "")
        data |= {key: getattr(top, key) for key in keys.split()}
    if top.parts:
        data["parts"] = [{"weight": weight, **_data(part)} for weight, part in top.parts]
    details = "uncertainty", "approximations", "cut_sets", "importance"
    return data | {key: each for key in details if (each := getattr(top, key)) is not None}
