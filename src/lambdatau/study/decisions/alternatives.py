"""Priced changes: what each buys, and the cheapest combination that meets the requirements."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field, WithJsonSchema

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.formats.study.arithmetic import NUMBER
from lambdatau.formats.study.fields import Item, Spec, Words, quantity, required
from lambdatau.model.exhibits import Cell, Exhibit, Note, Scatter, Table, money, shown
from lambdatau.model.measure import Measure, standing, weakest
from lambdatau.study.decisions.choosing import chosen, heading, improvement
from lambdatau.study.requirements import Address
from lambdatau.study.subjects import Decision, Details

if TYPE_CHECKING:
    from lambdatau.study.description import Description
    from lambdatau.study.evaluation import Evaluation

_Money = Annotated[
    float,
    quantity(NUMBER, "a number", math.isfinite),
    WithJsonSchema({"type": ["string", "number"]}),
]
_ALL_IF_AT_MOST, _MOST_TRIED = 64, 4096  # combinations


class CostSpec(Spec):
    initial: _Money = Field(0, description="Paid at the start.")
    yearly: _Money = Field(0, description="Paid at the end of each year; negative for a saving.")


class AlternativeSpec(Item):
    cost: CostSpec = required("What it costs.")
    set: dict[Words, Any] = Field({}, description="Changes by path, as with --set.")
    add: dict[Words, Any] = Field({}, description="New items by path, as components.ups.")
    excludes: list[Words] = Field([], description="Alternatives that it cannot be combined with.")


Specs = Mapping[str, AlternativeSpec]


class _Outcome(NamedTuple):
    names: tuple[str, ...]
    cost: float
    measures: Mapping[Address, Measure]
    met: bool | None  # None if there are no requirements


def _terms(study: "Description") -> tuple[float, float]:
    """The years of the life cycle, and the discount rate."""
    terms = study.settings.comparison
    return (terms.life / 8760, terms.discount_rate) if terms else (10, 0)


def life_cycle_cost(cost: CostSpec, study: "Description") -> float:
    years, rate = _terms(study)
    return cost.initial + cost.yearly * (
        -math.expm1(-years * math.log1p(rate)) / rate if rate else years
    )


def _applied(study: "Description", specs: Sequence[AlternativeSpec]) -> "Description":
    changes, additions = (
        {path: value for s in specs for path, value in getattr(s, key).items()}
        for key in ("set", "add")
    )
    return study.varied(changes.items(), additions.items())


def _check(study: "Description", specs: Specs) -> None:
    addresses, problems = chosen(study), []
    for name, spec in specs.items():
        place = getattr(name, "place", None)
        for other in (other for other in spec.excludes if other not in specs):
            problems.append(
                Problem(
                    f"there is no alternative '{other}'",
                    did_you_mean(other, specs, "Remove it."),
                    place,
                )
            )
        if not spec.set and not spec.add:
            problems.append(Problem(f"'{name}' changes nothing", "Give it 'set' or 'add'.", place))
        try:
            changed = _applied(study, [spec])
            chosen(changed, [".".join(each) for each in addresses])
            if [each.text for each in changed.requirements] != [
                each.text for each in study.requirements
            ]:
                study.warnings.append(
                    Problem(
                        f"'{name}' changes a requirement", "It is judged by the changed one.", place
                    )
                )
        except InputError as error:
            problems += [
                each._replace(message=f"with '{name}', {each.message}", place=each.place or place)
                for each in error.problems
            ]
    if problems:
        raise InputError(*problems)


def _clash(study: "Description", specs: Specs, a: str, b: str) -> bool:
    """Whether one would undo the other: then the order in which they are made matters."""
    if a in specs[b].excludes or b in specs[a].excludes:
        return True
    if any(specs[b].add.get(path, value) != value for path, value in specs[a].add.items()):
        return True
    try:
        return bool(
            _applied(study, [specs[a], specs[b]]).draft
            != _applied(study, [specs[b], specs[a]]).draft
        )
    except InputError:
        return True


def _by_cost(costs: Mapping[str, float], clashes: set[frozenset[str]]) -> Iterator[tuple[str, ...]]:
    """Every combination without a clash, the cheapest first."""
    names = sorted(costs, key=costs.__getitem__)
    savings = [sum(min(costs[name], 0) for name in names[i:]) for i in range(len(names) + 1)]
    heap: list[tuple[float, int, float, tuple[str, ...]]] = [(savings[0], 0, 0.0, ())]
    while heap:
        _, depth, spent, taken = heapq.heappop(heap)
        if (at := -depth) == len(names):
            yield tuple(name for name in costs if name in taken)
            continue
        heapq.heappush(heap, (spent + savings[at + 1], depth - 1, spent, taken))
        if not any(frozenset((names[at], other)) in clashes for other in taken):
            spent += costs[names[at]]
            heapq.heappush(heap, (spent + savings[at + 1], depth - 1, spent, (*taken, names[at])))


class _Comparison:
    def __init__(self, evaluation: "Evaluation", specs: Specs) -> None:
        self._evaluation, self._specs, study = evaluation, specs, evaluation.study
        self.shown = chosen(study)
        name, known = self.shown[0][0], study.subjects[self.shown[0][0]].dimensions()
        # The handbook also ranks by the fall in frequency and in duration.
        others = [(name, key) for key in ("frequency", "duration", "mdt") if key in known]
        self.ranked = list(dict.fromkeys([self.shown[0], *others]))
        self.costs = {str(name): life_cycle_cost(spec.cost, study) for name, spec in specs.items()}
        self._outcomes: dict[tuple[str, ...], _Outcome | None] = {}

    def outcome(self, names: tuple[str, ...]) -> _Outcome | None:
        """None if those changes do not make a valid study together."""
        if names not in self._outcomes:
            try:
                trial = self._evaluation.of(
                    _applied(self._evaluation.study, [self._specs[n] for n in names])
                )
                measures = {
                    address: trial.measure(*address) for address in (*self.shown, *self.ranked)
                }
                verdicts = [verdict.met for verdict in trial.verdicts()]
                cost = math.fsum(self.costs[name] for name in names)
                self._outcomes[names] = _Outcome(
                    names, cost, measures, all(verdicts) if verdicts else None
                )
            except InputError:
                if len(names) < 2:
                    raise
                self._outcomes[names] = None
        return self._outcomes[names]

    def search(self) -> tuple[list[_Outcome], bool, list[list[str]]]:
        """The combinations tried, cheapest first; whether all were in reach; and the clashes."""
        study = self._evaluation.study
        clashes = [
            [a, b] for a, b in combinations(self.costs, 2) if _clash(study, self._specs, a, b)
        ]
        order = list(islice(_by_cost(self.costs, {*map(frozenset, clashes)}), _MOST_TRIED + 1))
        tried = []
        for names in order[: _MOST_TRIED if study.requirements else _ALL_IF_AT_MOST]:
            if outcome := self.outcome(names):
                tried.append(outcome)
                if outcome.met and len(order) > _ALL_IF_AT_MOST:
                    break
        return tried, len(order) <= _MOST_TRIED, clashes


def _run(evaluation: "Evaluation", specs: Specs) -> Details:
    study, comparison = evaluation.study, _Comparison(evaluation, specs)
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

    def cells(outcome: _Outcome) -> list[Cell]:
        verdict = {None: "", True: "met", False: "not met"}[outcome.met]
        return [
            _title(outcome),
            money(outcome.cost),
            *(outcome.measures[a].value for a in comparison.shown),
            verdict,
        ]

    def data(outcome: _Outcome) -> dict[str, object]:
        measures = {".".join(a): m.value for a, m in outcome.measures.items()}
        method = weakest(outcome.measures.values())
        return {
            "names": outcome.names,
            "life_cycle_cost": outcome.cost,
            "measures": measures,
            "met": outcome.met,
            "method": method,
        }

    columns = ["Life-cycle cost", *(heading(study, a) for a in comparison.shown), "Requirements"]
    method = weakest(m for outcome in (*tried, *singles) for m in outcome.measures.values())
    years, rate = _terms(study)
    order = sorted(range(len(singles)), key=ranks["cost_effectiveness"].__getitem__)
    exhibits: list[Exhibit] = [_advice(best, len(tried), complete)] if study.requirements else []
    exhibits += [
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
                "Cost per unit",
                "By cost per unit",
                *(f"By {a[1]}" for a in gains),
            ],
            [
                [
                    singles[i].names[0],
                    gains[first][i],
                    money(prices[i]),
                    *(each[i] for each in ranks.values()),
                ]
                for i in order
            ],
            f"Improvement is in {heading(study, first)}. Rank 1 is best.",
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
    return Details(
        exhibits, {"alternatives": whole | {"clashes": clashes, "decided": bool(best) or complete}}
    )


def _title(outcome: _Outcome) -> str:
    return " + ".join(outcome.names) or "(as it is)"


def _ranks(values: Sequence[float]) -> list[int]:
    values = [math.inf if math.isnan(value) else float(f"{value:.10e}") for value in values]
    return [1 + sum(other < value for other in values) for value in values]


def _advice(best: _Outcome | None, tried: int, complete: bool) -> Note:
    if best and best.names:
        return Note(
            f"The cheapest way to meet every requirement is {_title(best)}, "
            f"at a life-cycle cost of {shown(round(best.cost))}."
        )
    if best:
        return Note("The requirements are met as it is, and no change that keeps them saves money.")
    rest = "" if complete else " Dearer ones were not tried."
    return Note(f"None of the {tried:,} combinations meets every requirement.{rest}", urgent=True)


def _chart(
    outcomes: Sequence[_Outcome], best: _Outcome | None, address: Address, axis: str
) -> Scatter:
    series: dict[str, list[tuple[float, float, str]]] = {}
    for outcome in sorted(outcomes, key=lambda each: bool(each.met)):
        kind = (
            "Cheapest that meets them"
            if outcome is best
            else {None: "Combinations", True: "Meets the requirements", False: "Misses them"}[
                outcome.met
            ]
        )
        label = _title(outcome) if len(outcome.names) < 2 or outcome is best else ""
        series.setdefault(kind, []).append((outcome.cost, outcome.measures[address].value, label))
    return Scatter("Cost against the measure", ("Life-cycle cost", axis), series)


ALTERNATIVES = Decision(
    "alternatives",
    "Priced changes to compare and combine.",
    dict[Words, AlternativeSpec],
    _check,
    _run,
)
