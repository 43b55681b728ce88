"""The Markov chain of equipment that shares crews and stores, where every time is exponential.

Like units are counted, not told apart. The queue keeps the order of failure.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.distributions import AT_ONCE, Exponential, Repair
from lambdatau.model.plant import Crew, Equipment, Plant, Store
from lambdatau.solvers.markov.chain import Census, Chain

MOST_STATES = 20_000


class State(NamedTuple):
    """Each tuple of counts has one for each kind of equipment, or for each store."""

    queue: tuple[tuple[int, int], ...]  # jobs not yet taken: a kind, and how many in a row
    called: tuple[int, ...]  # whose crew is on its way
    in_repair: tuple[int, ...]
    orders: tuple[int, ...]
    uncovered: bool = False


class Takeover(NamedTuple):
    """If a waiting unit does not take over, nothing more fails until that is recovered from."""

    coverage: float = 1.0
    recovery_rate: float = 0.0


class PlantChain(NamedTuple):
    """`figures` has a row for each kind of equipment and a column for each state.

    They are the units that are down, "awaiting_part", "awaiting_crew" and "in_repair"; the crew
    members who are "busy" with it; and its "failures" and "stock_outs" an hour.
    """

    chain: Chain
    down: Integers
    figures: Mapping[str, Floats]
    uncovered: Integers


def _rate(time: Repair | None) -> float:
    return time.rate if isinstance(time, Exponential) else 0.0


def _delivery(store: Store) -> Repair | None:
    return store.lead_time if store.scrap == 1 else None if store.scrap else store.turnaround


def why_no_chain(group: Sequence[Equipment], plant: Plant) -> str:
    """Empty if every time is exponential."""
    for each in group:
        own, crew, store = each.component, plant.crews.get(each.crew), plant.stores.get(each.store)
        timed = {
            "preventive work": each.preventive,
            "tests or renewals": own.clocks,
            "a crew with shifts": crew and crew.shift,
        }
        if what := next((words for words, given in timed.items() if given), ""):
            return f"'{each.name}' has {what}"
        if each.stopped_by:
            return f"'{each.name}' stands still with the plant"
        times = [own.life, own.repair]
        times += [crew.call_out] if crew and crew.call_out != AT_ONCE else []
        times += [_delivery(store) or AT_ONCE] if store else []
        if own.probability or not all(isinstance(time, Exponential | None) for time in times):
            return f"not every time of '{each.name}' is exponential"
    return ""


def _changed(counts: tuple[int, ...], index: int, step: int) -> tuple[int, ...]:
    return *counts[:index], counts[index] + step, *counts[index + 1 :]


class _Rules:
    def __init__(
        self,
        group: Sequence[Equipment],
        crews: Mapping[str, Crew],
        stores: Mapping[str, Store],
        takeover: Takeover,
    ) -> None:
        self.group, self._crews, self._stores, self._takeover = (
            group,
            crews,
            [*stores.values()],
            takeover,
        )
        self._store_of = [[*stores].index(each.store) if each.store else -1 for each in group]

    def first(self) -> State:
        return State((), (0,) * len(self.group), (0,) * len(self.group), (0,) * len(self._stores))

    def down(self, state: State) -> list[int]:
        down = [a + b for a, b in zip(state.called, state.in_repair, strict=True)]
        for kind, count in state.queue:
            down[kind] += count
        return down

    def lacking(self, state: State) -> list[int]:
        """For each run of the queue, its jobs that have no part. Those are the latest."""
        owed = [max(n - each.stock, 0) for n, each in zip(state.orders, self._stores, strict=True)]
        found = [0] * len(state.queue)
        for place in reversed(range(len(found))) if any(owed) else ():
            kind, count = state.queue[place]
            if (store := self._store_of[kind]) >= 0:
                found[place] = min(count, owed[store])
                owed[store] -= found[place]
        return found

    def _dispatched(self, state: State) -> State:
        """After every job that can start has started."""
        while state.queue:
            busy = dict.fromkeys(self._crews, 0)
            for each, called, in_repair in zip(
                self.group, state.called, state.in_repair, strict=True
            ):
                busy[each.crew] = busy.get(each.crew, 0) + called + in_repair
            ready = [
                (self.group[kind].priority, place)
                for place, ((kind, count), lacking) in enumerate(
                    zip(state.queue, self.lacking(state), strict=True)
                )
                if count > lacking
                and (
                    not (own := self.group[kind]).crew
                    or busy[own.crew] < self._crews[own.crew].size
                )
            ]
            if not ready:
                break
            state = self._taken(state, min(ready)[1])
        return state

    def _taken(self, state: State, place: int) -> State:
        queue, (kind, count) = [*state.queue], state.queue[place]
        queue[place] = kind, count - 1
        if count == 1:
            del queue[place]
            if 0 < place < len(queue) and queue[place - 1][0] == queue[place][0]:
                same, later = queue.pop(place)
                queue[place - 1] = same, queue[place - 1][1] + later
        crew = self._crews.get(self.group[kind].crew)
        if crew and crew.call_out != AT_ONCE:
            return state._replace(queue=(*queue,), called=_changed(state.called, kind, 1))
        return state._replace(queue=(*queue,), in_repair=_changed(state.in_repair, kind, 1))

    def _with_failures(self, state: State, kind: int, count: int) -> State:
        if count:
            *earlier, last = state.queue or [(kind, 0)]
            runs = [(kind, last[1] + count)] if last[0] == kind else [last, (kind, count)]
            store = self._store_of[kind]
            orders = _changed(state.orders, store, count) if store >= 0 else state.orders
            state = state._replace(queue=(*earlier, *runs), orders=orders)
        return self._dispatched(state)

    def stock_outs(self, state: State, kind: int, failures: int) -> int:
        if (store := self._store_of[kind]) < 0:
            return 0
        return min(max(state.orders[store] + failures - self._stores[store].stock, 0), failures)

    def _steps(self, state: State) -> Iterator[tuple[float, State, int, int, int]]:
        """A rate, the state, a kind, its failures, and how many of its units may try to start."""
        for kind, (each, down) in enumerate(zip(self.group, self.down(state), strict=True)):
            running = min(each.running, up := len(each.units) - down)
            rate, waiting = _rate(each.component.life) * (not state.uncovered), up - running
            covered = self._takeover.coverage if waiting else 1
            yield rate * running * covered, state, kind, 1, waiting
            if covered < 1:
                yield rate * running * (1 - covered), state._replace(uncovered=True), kind, 1, 0
            yield rate * each.dormancy * waiting, state, kind, 1, 0
            if count := state.in_repair[kind]:
                after = state._replace(in_repair=_changed(state.in_repair, kind, -1))
                yield count * _rate(each.component.repair), after, kind, 0, running < each.running
            if count := state.called[kind]:
                called, in_repair = (
                    _changed(state.called, kind, -1),
                    _changed(state.in_repair, kind, 1),
                )
                after = state._replace(called=called, in_repair=in_repair)
                yield count * _rate(self._crews[each.crew].call_out), after, kind, 0, 0
        for store, count in enumerate(state.orders):
            after = state._replace(orders=_changed(state.orders, store, -1))
            yield count * _rate(_delivery(self._stores[store])), after, 0, 0, 0
        if state.uncovered:
            yield self._takeover.recovery_rate, state._replace(uncovered=False), 0, 0, 0

    def moves(self, state: State) -> Iterator[tuple[float, State, int, int]]:
        """Each with its rate, and the kind and number of the units that fail in it."""
        for rate, after, kind, failures, candidates in self._steps(state):
            chance = self.group[kind].start_failure
            for failed in range(candidates + 1 if chance else 1):
                share = chance**failed * (1 - chance if failed < candidates else 1)
                if rate * share:
                    yield (
                        rate * share,
                        self._with_failures(after, kind, failures + failed),
                        kind,
                        failures + failed,
                    )


def _fewest_states(group: Sequence[Equipment], crews: Mapping[str, Crew]) -> float:
    """From the orders in which different kinds can queue for one crew."""
    kinds = (
        sum(each.crew == name and bool(each.component.life) for each in group) - crew.size
        for name, crew in crews.items()
    )
    return max(
        2.0 ** min(len(group), 99), *(math.factorial(min(max(each, 0), 20)) for each in kinds), 0
    )


@lru_cache(64)
def _built(
    group: tuple[Equipment, ...],
    crews: tuple[tuple[str, Crew], ...],
    stores: tuple[tuple[str, Store], ...],
    takeover: Takeover,
    most: int,
) -> PlantChain | None:
    rules = _Rules(group, dict(crews), dict(stores), takeover)
    states = [rules.first()]
    numbers, moves, tallies = {states[0]: 0}, [(0, 0, 0.0)], []
    for source, state in enumerate(states):
        if len(states) > most:
            return None
        failures, stock_outs, lacking = ([0.0] * len(group) for _ in range(3))
        for rate, after, kind, count in rules.moves(state):
            if numbers.setdefault(after, len(states)) == len(states):
                states.append(after)
            moves.append((source, numbers[after], rate))
            failures[kind] += rate * count
            stock_outs[kind] += rate * rules.stock_outs(state, kind, count)
        for (kind, _), count in zip(state.queue, rules.lacking(state), strict=True):
            lacking[kind] += count
        tallies.append(
            (rules.down(state), lacking, state.called, state.in_repair, failures, stock_outs)
        )
    down, awaiting, called, in_repair, failed, outs = np.array(tallies).transpose(1, 2, 0)
    sources, targets, rates = zip(*moves, strict=True)
    size = len(states)
    matrix = sparse.csr_array((rates, (sources, targets)), (size, size))
    transitions = len({(a, b) for a, b, rate in moves if rate and a != b})
    census, counts = Census(size, transitions, np.arange(1, size + 1)), down.astype(int)
    chain = Chain(
        matrix,
        np.eye(1, size)[0],
        [each.name for each in group],
        counts,
        np.zeros(size, int),
        census,
    )
    figures = {
        "awaiting_part": awaiting,
        "awaiting_crew": down - awaiting - in_repair,
        "in_repair": in_repair,
        "busy": called + in_repair,
        "failures": failed,
        "stock_outs": outs,
    }
    return PlantChain(
        chain, counts, figures, np.array([each.uncovered for each in states], dtype=int)
    )


def chain_of(
    group: Sequence[Equipment],
    plant: Plant,
    takeover: Takeover | None = None,
    most_states: int = MOST_STATES,
) -> PlantChain | None:
    """None if it has too many states. Every time must be exponential."""
    crews = {each.crew: plant.crews[each.crew] for each in group if each.crew}
    stores = {each.store: plant.stores[each.store] for each in group if each.store}
    if _fewest_states(group, crews) > most_states:
        return None
    return _built(
        (*group,), (*crews.items(),), (*stores.items(),), takeover or Takeover(), most_states
    )


def told_apart(group: Sequence[Equipment], names: Sequence[str]) -> list[Equipment] | None:
    """With each unit of the named equipment as a kind of its own; None if one has standby."""
    if any(each.has_standby for each in group if each.name in names):
        return None
    return [
        each._with(units=(unit,), running=1) if each.name in names else each
        for each in group
        for unit in (each.units if each.name in names else [""])
    ]
