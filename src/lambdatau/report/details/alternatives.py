"""The tables and the chart that compare alternatives, and the advice that follows from them."""

from collections.abc import Iterator, Sequence

from lambdatau.analyses.base import Address
from lambdatau.model.number_format import Cell, money, shown, shown_ends
from lambdatau.report.exhibits import Exhibit, Note, Scatter, Table
from lambdatau.results.measure import METHODS, standing
from lambdatau.solvers.field_data.wording import counted
from lambdatau.study.decisions.alternatives import Alternatives, SingleAlternative
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.decisions.combinations import Combination, alternatives_of, life_cycle
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.requirements import in_words


def alternative_exhibits(study: LoadedStudy, found: Alternatives) -> Iterator[Exhibit]:
    singles, first = [*found.each.values()], found._shown[0]
    specs = alternatives_of(study)
    sampled = {
        key for each in (found.baseline, *singles) for key, ends in each.bounds.items() if ends
    }

    def cells(each: Combination) -> list[Cell]:
        values = list[Cell]()
        for key in map(".".join, found._shown):
            ends = each.bounds.get(key)
            values += [
                each.measures[key],
                *([" to ".join(shown_ends(ends, 3)) if ends else ""] if key in sampled else ()),
            ]
        verdict = "" if each.met is None else in_words(each.met, each.decided)
        return [_title(each), money(each.life_cycle_cost), *values, verdict]

    columns = ["Life-cycle cost"]
    for address in found._shown:
        columns += [
            heading(study, address),
            *([f"Interval of {address[1]}"] if ".".join(address) in sampled else ()),
        ]
    columns.append("Requirements")
    method = max((each.method for each in (*found.combinations, *singles)), key=METHODS.index)
    years, rate = life_cycle(study)
    yield Table(
        "Each alone",
        ["Alternative", *columns, "Description"],
        [
            [*cells(found.baseline), ""],
            *([*cells(s), specs[s.names[0]].description] for s in singles),
        ],
        f"Costs are over {years:g} years, discounted at {100 * rate:g} %. {standing(method)}",
    )
    yield _rankings(singles, heading(study, first))
    savings = [
        (
            s.names[0],
            money(s.life_cycle_cost),
            money(round(s.net_saving + s.life_cycle_cost)),
            money(round(s.net_saving)),
            _interval(s),
        )
        for s in singles
        if s.net_saving is not None
    ]
    note = (
        f"All are over {years:g} years, discounted. The costs avoided are those of lost service; "
        "for a production, its whole 'cost'."
    )
    yield Table(
        "Net saving",
        ("Alternative", "Cost", "Costs avoided", "Net saving", "Its interval"),
        savings,
        note,
    )
    distinct = {each.names: each for each in (found.baseline, *singles, *found.combinations)}
    yield _chart([*distinct.values()], found.cheapest, first, heading(study, first))
    rows, note = [*map(cells, found.combinations)], "Each was analysed as a whole."
    yield Table("Combinations", ["Combination", *columns], rows, note, brief=0)
    yield from (Note(f"{a} and {b} cannot be combined.") for a, b in found.clashes)


def _rankings(singles: Sequence[SingleAlternative], measure: str) -> Table:
    rows: list[list[Cell]] = [
        [
            each.names[0],
            each.improvement,
            each.gain.amount,
            money(float(f"{each.gain.cost:.4g}")),
            *each.ranks.values(),
        ]
        for each in sorted(singles, key=lambda each: each.ranks["cost_effectiveness"])
        if each.improvement_shown
    ]
    rows += (
        [each.names[0], "not shown", *[""] * (2 + len(each.ranks))]
        for each in singles
        if not each.improvement_shown
    )
    _, *measures = singles[0].ranks
    columns = (
        "Alternative",
        "Improvement",
        "Gain",
        "Cost for each unit of gain",
        "Rank by that cost",
    )
    note = (
        f"Improvement is in {measure}. A gain of 1 is one "
        f"{singles[0].gain.unit.removeprefix('1 ').replace('%', 'per cent')}. "
        "Rank 1 is best."
    )
    if any(each.bounds and not each.improvement_bounds for each in singles):
        note += (
            " An improvement is not shown where its interval overlaps that of the study as it is. "
            "Ranks are of the best estimates."
        )
    headings = [*columns, *(f"Rank by {each}" for each in measures)]
    if any(each.improvement_bounds for each in singles):
        ends = {each.names[0]: each.improvement_bounds for each in singles}
        for row in rows:
            own = ends[str(row[0])]
            row.insert(2, " to ".join(shown_ends(own, 3)) if own else "")
        headings.insert(2, "Its 95 % interval")
        note += (
            " The alternatives share their random numbers, so an improvement has an interval of "
            "its own, and is shown if that leaves out 0."
        )
    return Table("Rankings", headings, rows, note)


def _interval(single: SingleAlternative) -> str:
    return " to ".join(shown(money(round(each))) for each in single.net_saving_bounds or ())


def _title(outcome: Combination) -> str:
    return " + ".join(outcome.names) or "(as it is)"


def advice(found: Alternatives) -> Note:
    """What to do about the verdict."""
    best, doubtful = found.cheapest, found._doubtful
    savings = [
        (each, each.net_saving_bounds or (each.net_saving, each.net_saving))
        for each in found.each.values()
        if each.net_saving is not None and each.met is not False
    ]
    paying = [each for each, (low, _) in savings if low > 0]
    unsure = [each for each, (low, high) in savings if low <= 0 < high]
    if best and best.names:
        way = "way that is shown" if doubtful else "way"
        text = (
            f"The cheapest {way} to meet every requirement is {_title(best)}, "
            f"at a life-cycle cost of {shown(round(best.life_cycle_cost))}."
        )
    elif best:
        keeps = "is shown to keep" if doubtful else "keeps"
        text = f"The requirements are met as it is, and no change that {keeps} them saves money."
        text = "The requirements are met as it is." if paying or unsure else text
    else:
        verb = "is shown to meet" if doubtful else "meets"
        text = f"None of the {len(found.combinations):,} combinations {verb} every requirement."
        text += "" if found._complete else " Dearer ones were not tried."
    if doubtful:
        text += (
            " The figures are too uncertain to judge "
            f"{counted(len(doubtful), 'cheaper combination' if best else 'combination')}, "
            f"of which the cheapest is {_title(doubtful[0])}."
        )
    if most := max(paying, key=lambda each: each.net_saving or 0, default=None):
        saving = shown(money(float(f"{most.net_saving:.3g}")))
        text += (
            f" Counting the costs that it avoids, {_title(most)} pays best, with a net saving of "
            f"about {saving}{f' ({_interval(most)})' if most.net_saving_bounds else ''}."
        )
    each = max(unsure, key=lambda each: each.net_saving or 0, default=None)
    if each and (not most or (each.net_saving or 0) > (most.net_saving or 0)):
        text += (
            f" It is not shown whether {_title(each)} pays for itself: its net saving is from "
            f"{_interval(each)}."
        )
    return Note(text, urgent=not best)


def _kind(outcome: Combination) -> str:
    if not outcome.decided:
        return "Not shown to meet all"
    return {None: "Combinations", False: "Misses a requirement", True: "Meets all"}[outcome.met]


def _chart(
    outcomes: Sequence[Combination],
    best: Combination | None,
    address: Address,
    axis: str,
) -> Scatter:
    series: dict[str, list[tuple[float, float, str]]] = {}
    for outcome in sorted(outcomes, key=lambda each: bool(each.met)):
        kind = "Cheapest that meets all" if outcome is best else _kind(outcome)
        label = _title(outcome) if len(outcome.names) < 2 or outcome is best else ""
        series.setdefault(kind, []).append(
            (outcome.life_cycle_cost, outcome.measures[".".join(address)], label)
        )
    return Scatter("Cost against the measure", ("Life-cycle cost", axis), series)
