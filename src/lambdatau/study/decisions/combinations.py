"""Priced changes, and the search for the cheapest combination that meets the requirements."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice

from lambdatau.errors import Assumption, InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.decisions import AlternativeSpec, CostSpec
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, Method, weakest
from lambdatau.study.changes import Changes
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.requirements import jointly
from lambdatau.study.study_run import StudyRun

_ALL_IF_AT_MOST, _MOST_TRIED = 64, 4096  # combinations


Specs = Mapping[str, AlternativeSpec]


class Combination(Result):
    """A study with some alternatives applied.

    Attributes:
        names: those alternatives.
        measures: each value, by "name.measure", and `method` the weakest of their methods.
        met: whether it meets every requirement; None if there are none.
        decided: false if a requirement is neither surely met nor surely missed.
        bounds: of each measure that is not exact; None where they are unknown.
    """

    names: tuple[str, ...]
    life_cycle_cost: float
    measures: Mapping[str, float]
    met: bool | None
    decided: bool
    method: Method
    bounds: Mapping[str, tuple[float, float] | None]
    _measures: Mapping[str, Measure]


def alternatives_of(study: LoadedStudy) -> Specs:
    return study.decisions.get("alternatives", {})  # type: ignore[no-any-return]


def life_cycle(study: LoadedStudy) -> tuple[float, float]:
    """The years of the life cycle, and the discount rate."""
    terms = study.settings.comparison
    return (terms.life / 8760, terms.discount_rate) if terms else (10, 0)


def life_cycle_cost(cost: CostSpec, study: LoadedStudy) -> float:
    years, rate = life_cycle(study)
    return cost.initial + cost.yearly * (
        -math.expm1(-years * math.log1p(rate)) / rate if rate else years
    )


def changes_of(specs: Sequence[AlternativeSpec]) -> tuple[Changes, Changes]:
    """What they set, and what they add."""
    changes, additions = (
        {path: value for s in specs for path, value in getattr(s, key).items()}
        for key in ("set", "add")
    )
    return changes.items(), additions.items()


def _applied(study: LoadedStudy, specs: Sequence[AlternativeSpec]) -> LoadedStudy:
    return varied(study, *changes_of(specs))


def _dropped_events(study: LoadedStudy, changed: LoadedStudy, name: str) -> Iterator[Problem]:
    """Logic that was copied into an alternative does not follow later changes of the study."""

    def components(own: LoadedStudy) -> dict[str, None]:
        model = own.system_model
        tops = [each for each in study.system_model.tops if each in model.tree.gates]
        return {model.spec_of[e]: None for e in model.tree.under(tops) if e in model.spec_of}

    before, after = components(study), components(changed)
    if gone := [each for each in before if each not in after]:
        message = (
            f"'{name}' takes {', '.join(gone[:5])}{' and more' if gone[5:] else ''} out of the "
            "logic"
        )
        remedy = "If that is not meant, the gate that it sets is out of date."
        yield Assumption(message, remedy, place_of(name))


def check_alternatives(study: LoadedStudy, specs: Specs) -> list[Problem]:
    addresses, problems, warnings = chosen(study), [], list[Problem]()
    for name, spec in specs.items():
        place = place_of(name)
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
            warnings += _dropped_events(study, changed, name)
            if [each.text for each in changed.requirements] != [
                each.text for each in study.requirements
            ]:
                warnings.append(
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
    return warnings


def clash(study: LoadedStudy, specs: Specs, a: str, b: str) -> bool:
    """Whether one would undo the other: then the order in which they are made matters."""
    if a in specs[b].excludes or b in specs[a].excludes:
        return True
    if any(specs[b].add.get(path, value) != value for path, value in specs[a].add.items()):
        return True
    try:
        return bool(
            _applied(study, [specs[a], specs[b]]).raw_study
            != _applied(study, [specs[b], specs[a]]).raw_study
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


class CombinationSearch:
    def __init__(self, run: StudyRun, specs: Specs) -> None:
        self._run, self._specs, study = run, specs, run.study
        self.shown = chosen(study)
        name, known = self.shown[0][0], study.analyses[self.shown[0][0]].dimensions()
        # The handbook also ranks by the fall in frequency and in duration.
        others = [(name, key) for key in ("frequency", "duration", "mdt") if key in known]
        self.ranked = list(dict.fromkeys([self.shown[0], *others]))
        self.costs = {str(name): life_cycle_cost(spec.cost, study) for name, spec in specs.items()}
        self._outcomes: dict[tuple[str, ...], Combination | None] = {}

    def outcome(self, names: tuple[str, ...]) -> Combination | None:
        """None if those changes do not make a valid study together."""
        if names not in self._outcomes:
            try:
                trial = self._run.of(_applied(self._run.study, [self._specs[n] for n in names]))
                measures = {
                    ".".join(each): trial.measure(*each) for each in (*self.shown, *self.ranked)
                }
                met, decided = jointly(verdicts := trial.verdicts())
                cost = math.fsum(self.costs[name] for name in names)
                self._outcomes[names] = Combination(
                    names,
                    cost,
                    {key: each.value for key, each in measures.items()},
                    met if verdicts else None,
                    decided,
                    weakest(measures.values()),
                    {key: each.bounds for key, each in measures.items() if each.method != "exact"},
                    measures,
                )
            except InputError:
                if len(names) < 2:
                    raise
                self._outcomes[names] = None
        return self._outcomes[names]

    def search(self) -> tuple[list[Combination], bool, list[list[str]]]:
        """The combinations tried, cheapest first; whether all were in reach; and the clashes."""
        study = self._run.study
        clashes = [
            [a, b] for a, b in combinations(self.costs, 2) if clash(study, self._specs, a, b)
        ]
        order = list(islice(_by_cost(self.costs, {*map(frozenset, clashes)}), _MOST_TRIED + 1))
        tried = []
        for names in order[: _MOST_TRIED if study.requirements else _ALL_IF_AT_MOST]:
            if outcome := self.outcome(names):
                tried.append(outcome)
                if outcome.met and len(order) > _ALL_IF_AT_MOST:
                    break
        return tried, len(order) <= _MOST_TRIED, clashes
