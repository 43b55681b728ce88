"""What a dynamic tree adds to a report: cut sequences, groups, dependencies and restrictions."""

from collections.abc import Iterator, Sequence

from lambdatau.model.dynamics import Dynamics, Failure
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.cut_sets import cut_set_remarks
from lambdatau.report.exhibits import Bars, Exhibit, Note, Table
from lambdatau.results.fault_tree import (
    NO_FAILURE,
    CutSequence,
    CutSets,
    DependentGroup,
    Importance,
)

_ORDERS_NAMED, _EVENTS_NAMED, _EVENTS_CHARTED = 3, 8, 20


def _first_of(items: Sequence[str], most: int, between: str) -> str:
    rest = [f"({len(items) - most:,} more not shown)"] if items[most:] else []
    return " ".join([between.join(items[:most]), *rest])


def _orders(each: CutSequence) -> str:
    if each.sequences is None:
        return "not worked out"
    return (
        _first_of([" then ".join(order) for order in each.sequences], _ORDERS_NAMED, "; or ")
        or "any"
    )


def cut_sequence_exhibits(sets: CutSets) -> Iterator[Exhibit]:
    yield from cut_set_remarks({1: len(sets.single_points)}, sets.single_points, True)
    rows = [
        (
            rank,
            each.probability if each.method == "exact" else float(f"{each.probability:.3g}"),
            {"exact": "", "bounded": "upper bound"}.get(each.method, each.method),
            ", ".join(each.events) or NO_FAILURE,
            _orders(each),
        )
        for rank, each in enumerate(sets.leading, 1)
        if isinstance(each, CutSequence)
    ]
    note = (
        "Each probability is that of the top event if no other event could fail; it is exact "
        "unless "
        "it says otherwise. Less likely sets are not listed."
    )
    yield Table(
        "Leading cut sequences", ("Rank", "Probability", "Method", "Events", "Order"), rows, note
    )


def dynamic_importance_exhibits(rows: Sequence[Importance]) -> Iterator[Exhibit]:
    if rows[0].criticality is not None:
        first = rows[:_EVENTS_CHARTED]
        series = {"Criticality": [row.criticality or 0 for row in first]}
        yield Bars(
            "The most important events",
            [row.event for row in first],
            series,
            "Share of the top event's probability",
        )
    cells: list[list[Cell]] = [
        [r.event, r.probability, r.birnbaum, r.criticality, r.raw, r.rrw] for r in rows
    ]
    note = (
        "'Probability alone' is for the event as if it were always in use. The tree is solved "
        "again "
        "with each event's own failures removed, and with it failed for good from the start. "
        "Birnbaum "
        "is the difference. Criticality is the share that goes with its failures. RAW and RRW are "
        "risk "
        "achievement and reduction worth. An event that must fail last can have a RAW below 1, "
        "since "
        "failing first keeps a priority gate from failing; judge it by its criticality."
    )
    yield Table(
        "Importance",
        ("Event", "Probability alone", "Birnbaum", "Criticality", "RAW", "RRW"),
        cells,
        note,
        20,
    )


def group_exhibits(groups: Sequence[DependentGroup]) -> Iterator[Exhibit]:
    ranked = sorted(groups, key=lambda each: -(each.states or 0))
    rows: list[list[Cell]] = [
        [number, each.method, each.states or "", _first_of(each.events, _EVENTS_NAMED, ", ")]
        for number, each in enumerate(ranked, 1)
    ]
    note = (
        "Each is solved as a Markov chain, or else simulated. A decision diagram joins them with "
        "the other events."
    )
    yield (
        Table("Dependent groups", ("Group", "Method", "States", "Events"), rows, note, 5)
        if rows
        else Note("No group needs a Markov chain of its own: any dependency acts as an OR gate.")
    )


def rule_table(dynamics: Dynamics) -> Table:
    rows = [
        (
            name,
            f"{each.trigger} also fails {', '.join(each.dependents)}"
            + (f", with probability {shown(each.probability)}" if each.probability < 1 else ""),
            each.label,
        )
        for name, each in dynamics.dependencies.items()
    ]
    rows += [
        (
            name,
            (
                "these can fail only in turn: "
                if each.kind == "sequence"
                else "only one of these can fail: "
            )
            + ", ".join(each.members),
            each.label,
        )
        for name, each in dynamics.restrictions.items()
    ]
    return Table("Dependencies and restrictions", ("Name", "Rule", "Description"), rows, brief=0)


def failure_in_words(failure: Failure) -> str:
    if failure.sigma:
        words = f"lognormal, median {shown(1 / failure.rate, 3)}, σ {failure.sigma:g}"
    elif failure.shape != 1:
        words = f"Weibull, scale {shown(1 / failure.rate, 3)}, shape {failure.shape:g}"
    elif failure.probability:
        words = f"p {shown(failure.probability, 3)}"
    else:
        words = f"λ {shown(failure.rate, 3)}" + (
            f", {failure.phases} phases" if failure.phases > 1 else ""
        )
    return words + (f", repair rate {shown(failure.repair_rate, 3)}" if failure.repair_rate else "")
