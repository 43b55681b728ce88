"""What each alternative buys, alone and combined: rankings, tables and a chart."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from lambdatau.analyses.base import Decision, Details
from lambdatau.formats.yaml.fields import Words
from lambdatau.model.exhibits import Cell, Exhibit, Note, Scatter, Table, money, shown
from lambdatau.results.measure import standing, weakest
from lambdatau.study.decisions.choosing import gain_unit, heading, improvement
from lambdatau.study.decisions.combinations import (
    AlternativeSpec,
    CombinationOutcome,
    CombinationSearch,
    Specs,
    check_alternatives,
    life_cycle,
)
from lambdatau.study.requirements import Address, in_words

if TYPE_CHECKING:
    from lambdatau.study.study_run import StudyRun


def _run(run: "StudyRun", specs: Specs) -> Details:
    study, comparison = run.study, CombinationSearch(run, specs)
    base, *singles = [
        each
        for names in [(), *((name,) for name in comparison.costs)]
        if (each := comparison.outcome(names))
    ]
    first = comparison.shown[0]
    gains = {
        a: [improvement(a, base.measures[a].value, s.measures[a].value) for s in singles]
        for a in comparison.ranked
    }
    prices = [
        s.cost / gain if gain > 0 else math.inf
        for s, gain in zip(singles, gains[first], strict=True)
    ]
    ranks = {"cost_effectiveness": _ranks(prices)} | {
        a[1]: _ranks([-gain for gain in each]) for a, each in gains.items()
    }
    tried, complete, clashes = comparison.search()
    best = next((outcome for outcome in tried if outcome.met), None)
    doubtful = [each for each in tried if not each.decided and (not best or each.cost < best.cost)]

    def cells(outcome: CombinationOutcome) -> list[Cell]:
        verdict = "" if outcome.met is None else in_words(outcome.met, outcome.decided)
        return [
            _title(outcome),
            money(outcome.cost),
            *(outcome.measures[a].value for a in comparison.shown),
            verdict,
        ]

    def data(outcome: CombinationOutcome) -> dict[str, object]:
        measures = {".".join(a): m.value for a, m in outcome.measures.items()}
        method = weakest(outcome.measures.values())
        return {
            "names": outcome.names,
            "life_cycle_cost": outcome.cost,
            "measures": measures,
            "met": outcome.met,
            "decided": outcome.decided,
            "method": method,
        }

    columns = ["Life-cycle cost", *(heading(study, a) for a in comparison.shown), "Requirements"]
    method = weakest(m for outcome in (*tried, *singles) for m in outcome.measures.values())
    years, rate = life_cycle(study)
    unit, size = gain_unit(study, first, base.measures[first].value, years)
    order = sorted(range(len(singles)), key=ranks["cost_effectiveness"].__getitem__)
    exhibits: list[Exhibit] = [
        Table(
            "Each alone",
            ["Alternative", *columns, "Description"],
            [[*cells(base), ""], *([*cells(s), specs[s.names[0]].description] for s in singles)],
            f"Costs are over {years:g} years, discounted at {100 * rate:g} %. {standing(method)}",
        ),
        Table(
            "Rankings",
            [
                "Alternative",
                "Improvement",
                "Gain",
                "Cost of each",
                "By that cost",
                *(f"By {a[1]}" for a in gains),
            ],
            [
                [
                    singles[i].names[0],
                    gains[first][i],
                    gains[first][i] * size,
                    money(float(f"{prices[i] / size:.4g}")),
                    *(each[i] for each in ranks.values()),
                ]
                for i in order
            ],
            f"Improvement is in {heading(study, first)}. Gain and its cost are for each {unit}. "
            "Rank 1 is best.",
        ),
        _chart(
            list({o.names: o for o in (base, *singles, *tried)}.values()),
            best,
            first,
            heading(study, first),
        ),
        Table(
            "Combinations",
            ["Combination", *columns],
            [*map(cells, tried)],
            "Each was analysed as a whole.",
            brief=0,
        ),
    ]
    exhibits += [Note(f"{a} and {b} cannot be combined.") for a, b in clashes]
    alone = {
        s.names[0]: data(s)
        | {
            "improvement": gains[first][i],
            "cost_per_unit": prices[i],
            "gain": {"unit": unit, "amount": gains[first][i] * size, "cost": prices[i] / size},
            "ranks": {k: r[i] for k, r in ranks.items()},
        }
        for i, s in enumerate(singles)
    }
    whole = {
        "baseline": data(base),
        "each": alone,
        "cheapest": best and data(best),
        "combinations": [*map(data, tried)],
    }
    whole |= {"clashes": clashes, "decided": (bool(best) or complete) and not doubtful}
    advice = _advice(best, doubtful, len(tried), complete) if study.requirements else None
    return Details(exhibits, {"alternatives": whole}, advice=advice)


def _title(outcome: CombinationOutcome) -> str:
    return " + ".join(outcome.names) or "(as it is)"


def _ranks(values: Sequence[float]) -> list[int]:
    values = [math.inf if math.isnan(value) else float(f"{value:.10e}") for value in values]
    return [1 + sum(other < value for other in values) for value in values]


def _advice(
    best: CombinationOutcome | None,
    doubtful: Sequence[CombinationOutcome],
    tried: int,
    complete: bool,
) -> Note:
    """`doubtful`: those cheaper than the best that may meet the requirements too."""
    if best and best.names:
        way = "that is shown " * bool(doubtful)
        text = (
            f"The cheapest way {way}to meet every requirement is {_title(best)}, "
            f"at a life-cycle cost of {shown(round(best.cost))}."
        )
    elif best:
        keeps = "is shown to keep" if doubtful else "keeps"
        text = f"The requirements are met as it is, and no change that {keeps} them saves money."
    else:
        verb = "is shown to meet" if doubtful else "meets"
        text = f"None of the {tried:,} combinations {verb} every requirement."
        text += " Dearer ones were not tried." * (not complete)
    if doubtful:
        text += (
            f" The figures are too uncertain to judge {len(doubtful):,}{' cheaper' * bool(best)}, "
            f"of which the cheapest is {_title(doubtful[0])}."
        )
    return Note(text, urgent=not best)


def _kind(outcome: CombinationOutcome) -> str:
    if not outcome.decided:
        return "Not shown to meet all"
    return {None: "Combinations", False: "Misses a requirement", True: "Meets all"}[outcome.met]


def _chart(
    outcomes: Sequence[CombinationOutcome],
    best: CombinationOutcome | None,
    address: Address,
    axis: str,
) -> Scatter:
    series: dict[str, list[tuple[float, float, str]]] = {}
    for outcome in sorted(outcomes, key=lambda each: bool(each.met)):
        kind = "Cheapest that meets all" if outcome is best else _kind(outcome)
        label = _title(outcome) if len(outcome.names) < 2 or outcome is best else ""
        series.setdefault(kind, []).append((outcome.cost, outcome.measures[address].value, label))
    return Scatter("Cost against the measure", ("Life-cycle cost", axis), series)


ALTERNATIVES = Decision(
    "alternatives",
    "Priced changes to compare and combine.",
    dict[Words, AlternativeSpec],
    check_alternatives,
    _run,
)
