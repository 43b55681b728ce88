"""The leading cut sequences of a dynamic tree, and the importance of its events."""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import accumulate, permutations

from lambdatau.errors import LimitError
from lambdatau.model.dynamics import Failure
from lambdatau.results.fault_tree import CutSequence, CutSet, CutSets, Importance
from lambdatau.results.measure import Measure, Method, bounded, ratio, weakest
from lambdatau.solvers.dynamic.elements import Element, Elements, Kind, beneath
from lambdatau.solvers.dynamic.joined import GroupCache
from lambdatau.solvers.dynamic.solver import DynamicSolver
from lambdatau.solvers.fault_tree.circuit import FALSE, TRUE, Circuit
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily

_MOST_ORDERED, _MOST_TRIED = 6, 1500
_NEVER = Failure()


def _not_listed() -> Iterator[CutSet]:
    raise LimitError(
        "Only the leading cut sequences of a dynamic tree are found. Ask for more of them."
    )


class DynamicCauses:
    """Each figure comes from solving the tree again, with some events held failed or working.

    That is the unreliability at `time`, unless `figure` is given to work out another.
    """

    def __init__(
        self,
        elements: Elements,
        top: str,
        time: float,
        cache: GroupCache,
        figure: Callable[[Elements, str], Measure] | None = None,
    ) -> None:
        self._elements, self._top, self._time, self._cache = elements, top, time, cache
        self._figure, self._follows_repairs = figure or self._unreliability, bool(figure)
        self._names = {
            e.event: name for name, e in elements.items() if e.event and e.failure != _NEVER
        }

    @property
    def events(self) -> list[str]:
        return [*self._names]

    def _unreliability(self, elements: Elements, top: str) -> Measure:
        solver = DynamicSolver(elements, top, self._cache, share=0.05)
        return solver.unreliability(self._time, quickly=True).as_measure()

    def _of_set(self, events: Collection[str]) -> Measure:
        """With no other event failing. It is simulated if its bounds are far apart."""
        others = {each: _NEVER for each in self._names if each not in events}
        found = self._solved(others)
        if self._follows_repairs or found.interval[0] * 1.05 >= found.interval[1]:
            return found
        changed = self._changed(others)
        plain = {
            n: e._replace(failure=e.failure._with(shape=1.0, sigma=0.0)) for n, e in changed.items()
        }
        if not self._unreliability(plain, self._top).value:  # whether it can fail needs no ages
            return Measure(0.0)
        found = (
            DynamicSolver(changed, self._top, self._cache, share=0.05)
            .unreliability(self._time)
            .as_measure()
        )
        return found if found.value else bounded(0, found.interval[1], "")

    def _changed(self, failures: Mapping[str, Failure]) -> Elements:
        names = {self._names[event]: each for event, each in failures.items()}
        return self._elements | {n: self._elements[n]._replace(failure=f) for n, f in names.items()}

    def _solved(self, failures: Mapping[str, Failure]) -> Measure:
        return self._figure(self._changed(failures), self._top)

    def _chance_alone(self, event: str) -> float:
        """That it has failed, were it active from the start."""
        failure = self._elements[self._names[event]].failure
        failure = failure if self._follows_repairs else failure._with(repair_rate=0.0)
        return self._figure({"": Element(Kind.EVENT, failure=failure, event=event)}, "").value

    def importance(self, whole: float, events: Iterable[str]) -> tuple[Importance, ...] | None:
        """None if some figure would not be exact."""
        rows = []
        for event in events:
            never, always = (
                self._solved({event: each}) for each in (_NEVER, Failure(probability=1.0))
            )
            if weakest([never, always]) != "exact":
                return None
            share, worth, reduction = (
                (1 - never.value / whole, always.value / whole, ratio(whole, never.value))
                if whole
                else (None,) * 3
            )
            birnbaum = always.value - never.value
            rows.append(
                Importance(
                    event,
                    self._chance_alone(event),
                    birnbaum,
                    share,
                    None,
                    None,
                    None,
                    worth,
                    reduction,
                )
            )
        return tuple(
            sorted(rows, key=lambda row: (-float(f"{row.criticality or 0:.9g}"), row.event))
        )

    def _candidates(self) -> CutSetFamily:
        """The cut sets of a static tree that fails whenever this does. Each true one holds one."""
        elements, events = self._elements, [*self._names]
        circuit, own = (
            Circuit(len(events)),
            {self._names[e]: 2 * i for i, e in enumerate(events, 1)},
        )
        rules = [each for each in elements.values() if each.kind == Kind.DEPENDENCY]
        spares = [
            name for each in elements.values() if each.kind == Kind.SPARE for name in each.inputs
        ]
        literals: dict[str, int] = {}
        for _ in range(len(rules) + 1):  # once for each dependency that a failure may pass through
            earlier, literals = literals, {}
            for name in beneath(
                elements, (n for n, e in elements.items() if e.kind < Kind.DEPENDENCY)
            ):
                each = elements[name]
                inputs = [literals[n] for n in each.inputs]
                if each.kind == Kind.EVENT:
                    causes = (
                        earlier.get(r.inputs[0], FALSE) for r in rules if name in r.inputs[1:]
                    )
                    literals[name] = circuit.any_of(
                        [own.get(name, int(each.failure.probability > 0)), *causes]
                    )
                elif each.kind == Kind.SPARE:  # a shared spare may be taken, and need not fail
                    private = (literals[n] for n in each.inputs if spares.count(n) == 1)
                    literals[name] = circuit.all_of([inputs[0], *private])
                elif each.kind == Kind.VOTE:
                    literals[name] = circuit.at_least(each.needed, inputs)
                else:
                    needed = inputs if each.kind == Kind.PRIORITY_AND else inputs[:1]
                    literals[name] = TRUE if each.kind == Kind.NOT else circuit.all_of(needed)
            if literals == earlier:
                break
        circuit.output = literals[self._top]
        chances = [min(self._chance_alone(each), 1 - 1e-9) for each in events]
        return CutSetFamily(self._cache.diagram(circuit).cut_sets, events, chances)

    def cut_sequences(
        self, count: int, max_order: int | None = None, cutoff: float | None = None
    ) -> CutSets:
        """Candidates are tried, the likeliest first. One that cannot fail the top gets another
        event.
        """
        family, solver = self._candidates(), DynamicSolver(self._elements, self._top, self._cache)
        weights = dict(zip(family.events, family.probabilities, strict=True))
        partners = {
            e: [*g._events] for g in solver.parts.groups for e in g._events if len(g._events) > 1
        }
        candidates = [
            frozenset(each.events)
            for each in family.limited(max_order, None).leading(5 * count + 50)
        ]
        queue = sorted(
            (-math.prod(map(weights.__getitem__, each)), sorted(each)) for each in candidates
        )
        methods: dict[tuple[str, ...], Method] = {}
        seen, found = {*candidates}, dict[frozenset[str], float]()
        for _ in range(_MOST_TRIED + 5 * count):
            # Spares that are more than hot aside, no set is likelier than the product of its
            # events.
            best = heapq.nlargest(count, found.values())
            if not queue or not count or (len(best) == count and -queue[0][0] <= best[-1]):
                break
            weight, names = heapq.heappop(queue)
            events = frozenset(names)
            if any(each <= events for each in found):
                continue
            if (chance := self._of_set(events)).value > 0:
                found[events], methods[tuple(names)] = chance.value, chance.method
            elif max_order is None or len(events) < max_order:
                for other in {
                    o for e in events for o in partners.get(e, ()) if o in weights
                } - events:
                    if (larger := events | {other}) not in seen:
                        seen.add(larger)
                        heapq.heappush(queue, (weight * weights[other], sorted(larger)))
        ranked = sorted(
            (-float(f"{p:.12g}"), sorted(each), p)
            for each, p in found.items()
            if p >= (cutoff or 0)
        )[:count]
        totals = accumulate(chance for _, _, chance in ranked)
        leading = tuple(
            CutSequence(
                tuple(names),
                chance,
                total,
                self._orders(solver, names, partners),
                methods[tuple(names)],
            )
            for (_, names, chance), total in zip(ranked, totals, strict=True)
        )
        possible = family.single_points() if frozenset() not in candidates else family.events
        plain = not any(e.kind == Kind.NOT for e in self._elements.values())
        tied = {e for g in solver.parts.groups if g.heeds_order for e in g._events}
        sure = {*possible} - tied if plain and frozenset() not in candidates else set()
        singles = tuple(each for each in possible if each in sure or self._of_set([each]).value > 0)
        return CutSets(None, {}, leading, singles, None, max_order, cutoff, _not_listed)

    def _orders(
        self, solver: DynamicSolver, events: Collection[str], dependent: Collection[str]
    ) -> tuple[tuple[str, ...], ...] | None:
        numbers = solver.whole.groups[0]._events
        fixed = [
            e
            for e in events
            if e not in dependent or not self._elements[self._names[e]].failure.rate
        ]
        if len(free := [each for each in events if each not in fixed]) > _MOST_ORDERED:
            return None
        orders = tuple(
            order
            for order in permutations(free)
            if solver.histories.fails_after([numbers[each] for each in (*fixed, *order)])
        )
        return None if not orders else () if len(orders) == math.factorial(len(free)) else orders
