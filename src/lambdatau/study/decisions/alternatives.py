"""What each alternative buys, alone and combined."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lambdatau.analyses.base import Address
from lambdatau.errors import Assumption, place_of
from lambdatau.formats.study.decisions import AlternativeSpec, CostSpec
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, difference_shown, paired_difference
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import HIGHER_IS_BETTER, gain_unit, improvement
from lambdatau.study.decisions.combinations import (
    Combination,
    CombinationSearch,
    Specs,
    changes_of,
    check_alternatives,
    life_cycle,
    life_cycle_cost,
)
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.study_run import StudyRun


class Gain(Result):
    """An improvement as an `amount` of a `unit` that a person would count, and the `cost` of
    each.
    """

    unit: str
    amount: float
    cost: float


class SingleAlternative(Combination):
    """One alternative alone.

    Attributes:
        improvement: in the first measure that is compared; `cost_per_unit` is the price of that.
        gain: the same in plainer units.
        ranks: by cost-effectiveness, and by the improvement in each measure. Rank 1 is best.
        improvement_shown: false if the intervals of the first measure overlap those of the
            baseline; or, for a simulated plant, if `improvement_bounds` holds 0.
        improvement_bounds: the 95 % interval of the improvement, from paired histories.
        net_saving: the cost of lost service that it avoids over the life cycle, less its own cost.
        net_saving_bounds: its interval, unless it is exact.
    """

    improvement: float
    cost_per_unit: float
    gain: Gain
    ranks: Mapping[str, int]
    improvement_shown: bool
    net_saving: float | None = None
    improvement_bounds: tuple[float, float] | None = None
    net_saving_bounds: tuple[float, float] | None = None


class Alternatives(Result):
    """What the alternatives buy.

    Attributes:
        baseline: the study as it is.
        each: every alternative alone, by name.
        cheapest: the cheapest combination that meets every requirement, if one does.
        combinations: those that were tried, the cheapest first.
        clashes: the pairs that cannot be combined.
        decided: false if a cheaper combination may meet the requirements too.
    """

    baseline: Combination
    each: Mapping[str, SingleAlternative]
    cheapest: Combination | None
    combinations: Sequence[Combination]
    clashes: Sequence[Sequence[str]]
    decided: bool
    _doubtful: Sequence[Combination]  # cheaper than the best, and neither surely met nor missed
    _complete: bool  # whether all combinations were within reach
    _shown: Sequence[Address]


def _run(run: StudyRun, specs: Specs) -> Alternatives:
    _warn_of_new_assumptions(run, specs)
    study, comparison = run.study, CombinationSearch(run, specs)
    base, *singles = [
        each
        for names in [(), *((name,) for name in comparison.costs)]
        if (each := comparison.outcome(names))
    ]
    first = comparison.shown[0]

    def gain(each: Combination, address: Address) -> float:
        key = ".".join(address)
        return improvement(address, base.measures[key], each.measures[key])

    gains = {address: [gain(each, address) for each in singles] for address in comparison.ranked}
    prices = [
        each.life_cycle_cost / own if own > 0 else math.inf
        for each, own in zip(singles, gains[first], strict=True)
    ]
    ranks = {"cost_effectiveness": _ranks(prices)} | {
        a[1]: _ranks([-gain for gain in each]) for a, each in gains.items()
    }
    tried, complete, clashes = comparison.search()
    best = next((outcome for outcome in tried if outcome.met), None)
    least = best.life_cycle_cost if best else math.inf
    doubtful = [each for each in tried if not each.decided and each.life_cycle_cost < least]
    unit, size = gain_unit(study, first, base.measures[".".join(first)], life_cycle(study)[0])
    alone = {
        each.names[0]: SingleAlternative(
            **vars(each),
            improvement=gains[first][i],
            cost_per_unit=prices[i],
            gain=Gain(unit, gains[first][i] * size, prices[i] / size),
            ranks={key: own[i] for key, own in ranks.items()},
            improvement_shown=differs(each, base, ".".join(first)),
            improvement_bounds=paired_difference(
                *[own._measures[".".join(first)] for own in (base, each)][
                    :: -1 if first[1] in HIGHER_IS_BETTER else 1
                ]
            ),
            **_net_saving(run, specs[each.names[0]]),
        )
        for i, each in enumerate(singles)
    }
    decided = (bool(best) or complete) and not doubtful
    return Alternatives(
        base, alone, best, tried, clashes, decided, doubtful, complete, comparison.shown
    )


def differs(one: Combination, other: Combination, key: str) -> bool:
    """False only where intervals leave it open."""
    first, second = one._measures[key], other._measures[key]
    return not (first.bounds or second.bounds) or difference_shown(first, second) != "not shown"


def _warn_of_new_assumptions(run: StudyRun, specs: Specs) -> None:
    """An alternative may owe its figures to one, such as redundancy with no common cause."""
    known = {each.message for each in run.study.warnings}
    for name, spec in specs.items():
        for each in varied(run.study, *changes_of([spec])).warnings:
            if isinstance(each, Assumption) and each.message not in known:
                run.warn(f"with '{name}', {each.message}", each.remedy, place_of(name), Assumption)


def _priced(study: LoadedStudy) -> dict[str, str]:
    """The items that have a cost for each year, with that measure."""
    keys = {
        n: "cost" if each.section == "production" else "yearly_cost"
        for n, each in study.analyses.items()
    }
    return {name: key for name, key in keys.items() if key in study.analyses[name].dimensions()}


def _net_saving(run: StudyRun, spec: AlternativeSpec) -> dict[str, Any]:
    """With its bounds; nothing unless the study prices lost service.

    A priced facility stands for its functions.
    """
    study = run.study
    priced = _priced(study)
    covered = {name for each in priced for name in study.analyses[each].reads()}
    if not (keys := {name: key for name, key in priced.items() if name not in covered}):
        return {}
    after = run.of(varied(study, *changes_of([spec])))
    if not keys.items() <= _priced(after.study).items():
        return {}

    def net(saved: float) -> float:
        avoided = life_cycle_cost(CostSpec.model_construct(initial=0, yearly=saved), study)
        return avoided - life_cycle_cost(spec.cost, study)

    pairs = [(run.measure(*each), after.measure(*each)) for each in keys.items()]
    low, high = (
        net(sum(ends)) for ends in zip(*(_difference(*each) for each in pairs), strict=True)
    )
    return {
        "net_saving": net(sum(old.value - new.value for old, new in pairs)),
        "net_saving_bounds": (low, high) if low < high else None,
    }


def _difference(old: Measure, new: Measure) -> tuple[float, float]:
    """The interval of the first less the second."""
    if old._runs is not None and new._runs is not None and np.array_equal(old._runs, new._runs):
        return old.value - new.value, old.value - new.value
    (a, b), (c, d) = old.interval, new.interval
    return paired_difference(old, new) or (a - d, b - c)


def _ranks(values: Sequence[float]) -> list[int]:
    values = [math.inf if math.isnan(value) else float(f"{value:.10e}") for value in values]
    return [1 + sum(other < value for other in values) for value in values]


ALTERNATIVES = Decision("alternatives", check_alternatives, _run)
