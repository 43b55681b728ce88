"""The unreliability and the mean time to failure of a dynamic tree, by the best method in reach.

That is exact chains; then bounds from the likeliest states; then simulation.
"""

import math
import time as clock
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.results.fault_tree import Bounds, DependentGroup
from lambdatau.results.measure import Measure, Method, rough
from lambdatau.solvers.binomial import clopper_pearson
from lambdatau.solvers.dynamic.chains import NotConverged
from lambdatau.solvers.dynamic.elements import Elements
from lambdatau.solvers.dynamic.groups import Decomposition, until_first_failure
from lambdatau.solvers.dynamic.joined import GroupCache, JoinedChains

OPEN_ORDER = "the order of simultaneous failures is open, so these are the least and the greatest"
TOO_MANY_STATES = "a dependent group has too many states, so only the likeliest were explored"
AGEING = "the age of a spare, or of a repaired or waiting event, depends on its history"
_WRITTEN_ORDER = (
    "simultaneous failures are simulated in the order written, and another order may differ"
)
_SIZES = 50_000, 200_000  # states that are explored, when there is no budget
_CLOSE_ENOUGH = 1.05  # the ratio of two bounds
_MOST_WORK = 3e10
_RUNS, _BATCH, CONFIDENCE = 400_000, 5_000, 0.999
_MORE_WITH_BUDGET = 50  # times as many runs, so far as its time allows
_DEVIATE = 3.2905267  # of the normal distribution, at that confidence


class Unreliability(NamedTuple):
    value: float
    complement: float
    ends: Bounds
    note: str = ""
    groups: tuple[DependentGroup, ...] = ()
    raced: bool = False  # two gates can want one spare at the same instant
    faithful: bool = True  # false if its bounds cannot be relied on

    @property
    def exact(self) -> bool:
        return self.faithful and self.ends.low == self.ends.high

    def as_measure(self) -> Measure:
        if self.exact or not self.faithful:
            return Measure(self.value, "exact" if self.faithful else "approximate", self.note)
        sampled = self.ends.low_sampled or self.ends.high_sampled
        method: Method = "sampled" if sampled else "bounded"
        return Measure(self.value, method, self.note, self.ends[:2], confidence=CONFIDENCE)


def _between(low: float, high: float, complement: float, note: str) -> Unreliability:
    if low >= high * (1 - 1e-10):
        low, note = high, ""
    return Unreliability(high, complement, Bounds(low, high, False, False, (low, high)), note)


class DynamicSolver:
    """To be used within `cache.supervisor.run`. It uses no more than a `share` of the budget."""

    def __init__(
        self, elements: Elements, top: str, cache: GroupCache, seed: int = 0, share: float = 0.5
    ) -> None:
        self._elements, self._top, self._cache, self._seed = elements, top, cache, seed
        self._share, self.parts = share, until_first_failure(elements, top)

    @cached_property
    def whole(self) -> Decomposition:
        return until_first_failure(self._elements, self._top, whole=True)

    def _chains(self, horizon: float, *, at_once: bool = False) -> Iterator[JoinedChains]:
        """With ever more states, until they are complete or the limits are reached."""
        if not all(group.ages_by_the_clock for group in self.parts.groups):
            return
        left, parts = self._cache.supervisor.time_left, self.parts
        end, size = clock.monotonic() + self._share * left, _SIZES[0] if left > 20 else 1000
        with suppress(MemoryError, _kernel.TooManyStates):
            while True:
                started = clock.monotonic()
                found = JoinedChains(parts, horizon, size, self._cache)
                if (
                    found.has_choices and parts is not self.whole
                ):  # the best choice may depend on all
                    parts = self.whole
                    continue
                yield found
                growth = min(
                    (end - clock.monotonic()) / (clock.monotonic() - started + 1e-3) / 1.5, 4
                )
                if (
                    found.complete
                    or at_once
                    or growth < 1.5
                    or (left == math.inf and size >= _SIZES[-1])
                ):
                    return
                size = int(size * growth)

    def unreliability(self, time: float, *, quickly: bool = False) -> Unreliability:
        """If `quickly`, the first bounds are neither narrowed nor sampled."""
        ageing = any(group.ageing for group in self.parts.groups)
        found, chains = _between(0, 1, 0, AGEING if ageing else TOO_MANY_STATES), None
        with suppress(NotConverged):
            for chains in self._chains(time, at_once=quickly):
                if chains.work(time) > _MOST_WORK or (
                    chains.has_choices and chains.parts.groups[0].ageing
                ):
                    break
                found = self._by_chains(chains, time)
                if found.exact:
                    break
        settled = chains and chains.complete and found.note in ("", OPEN_ORDER)
        if not quickly and not settled and found.ends.high > _CLOSE_ENOUGH * found.ends.low:
            found = self._sampled(found, time)
        raced = any(each.raced for each in chains.chains.values()) if chains else False
        raced |= any(group.mends_shared_spares for group in self.parts.groups)
        return found._replace(groups=self._groups(chains, found), raced=raced)

    def _by_chains(self, chains: JoinedChains, time: float) -> Unreliability:
        if chains.has_choices:
            [chain] = chains.chains.values()
            low, high = (min(chain.extreme(time, greatest), 1) for greatest in (False, True))
            return _between(low, high, 1 - high, OPEN_ORDER if chains.complete else TOO_MANY_STATES)
        [ends] = chains.at([time])
        return _between(ends[0].failed, ends[-1].failed, ends[-1].working, TOO_MANY_STATES)

    def _groups(
        self, chains: JoinedChains | None, found: Unreliability
    ) -> tuple[DependentGroup, ...]:
        rows = []
        for group in (chains.parts if chains else self.parts).groups:
            chain = chains.chains[group] if chains else None
            method: Method = (
                "exact"
                if found.exact or (chain and chain.complete and not chain.has_choices)
                else "bounded"
            )
            method = "sampled" if found.ends.low_sampled or found.ends.high_sampled else method
            rows.append(
                DependentGroup(tuple(group._events), chain.states if chain else None, method)
            )
        return tuple(rows)

    @cached_property
    def histories(self) -> _kernel.GroupHistories:
        [group] = self.whole.groups
        lives = [(each.shape, each.sigma) for each in group.failures]
        return _kernel.GroupHistories(
            group.elements, group.outputs, group.mends, lives, self._seed % 2**64
        )

    def _lives(self, end: float, most: int) -> list[float]:
        supervisor, lives = self._cache.supervisor, list[float]()
        until, batch = clock.monotonic() + self._share * supervisor.time_left, 200
        while len(lives) < most and (not lives or clock.monotonic() < until):
            lives += self.histories.times_to_failure(supervisor.resources, end, batch)
            batch = min(2 * batch, _BATCH)
        return lives

    @cached_property
    def _order_is_open(self) -> bool:
        """As far as the first states show."""
        plain = {
            n: e._replace(failure=e.failure._with(shape=1.0, sigma=0.0))
            for n, e in self._elements.items()
        }
        try:
            return JoinedChains(
                until_first_failure(plain, self._top), math.inf, _SIZES[0], self._cache
            ).has_choices
        except _kernel.TooManyStates:
            return True

    def _runs(self, end: float) -> int:
        """Fewer where repairs make each history long."""
        failures = [each.failure for each in self._elements.values()]
        steps = sum(
            2 * f.rate * end if f.repair_rate > 0 else min(f.rate * end, 1)
            for f in failures
            if f.rate
        )
        return int(min(_RUNS, max(2e9 / (steps + 1) / len(failures) / 4, 200)))

    def _sampled(self, bounded: Unreliability, time: float) -> Unreliability:
        """With Clopper and Pearson's interval, where that is within the guaranteed bounds."""
        more = _MORE_WITH_BUDGET if self._cache.supervisor.time_left < math.inf else 1
        lives, tail = self._lives(time, more * self._runs(time)), (1 - CONFIDENCE) / 2
        runs, failed = len(lives), sum(each <= time for each in lives)
        least, most = bounded.ends.guaranteed
        note = f"{bounded.note}; {runs:,} histories were simulated"
        if self._order_is_open:
            if (least, most) != (0, 1):
                return bounded
            ends = Bounds(0, 1, True, True, (0, 1))
            return Unreliability(
                failed / runs, 1 - failed / runs, ends, f"{note}; {_WRITTEN_ORDER}", faithful=False
            )
        low, high = clopper_pearson(failed, runs, tail)
        low, high = max(low, least), min(high, most)
        if low >= high or (low, high) == (least, most):
            return bounded
        value = min(max(failed / runs, low), high)
        return Unreliability(
            value, 1 - value, Bounds(low, high, low != least, high != most, (least, most)), note
        )

    def mean_time_to_failure(self) -> Measure:
        chains = None
        for chains in self._chains(math.inf):  # noqa: B007 (only the last is wanted)
            pass
        ageing = any(group.ageing for group in self.parts.groups)
        if chains and chains.complete and not chains.has_choices:
            if chains.may_never_fail():
                return Measure(math.inf, note="it may never fail at all")
            with suppress(NotConverged):
                if (mean := chains.mean_time(_MOST_WORK / 5)) is not None:
                    return Measure(mean, _digits=7 if ageing else 9)
            if not ageing:
                return self._by_elimination()
        if (
            chains
            and chains.complete
            and chains.has_choices
            and not ageing
            and not chains.parts.groups[0].mends
        ):
            [chain] = chains.chains.values()
            low, high = (chain.extreme_mean(greatest) for greatest in (False, True))
            if low >= high * (1 - 1e-10):
                return Measure(low, note="it may never fail at all" if low == math.inf else "")
            return Measure(low, "bounded", OPEN_ORDER, (low, high))
        return self._sampled_mean(AGEING if ageing else "a dependent group has too many states")

    def _by_elimination(self) -> Measure:
        """For a chain that is too stiff and too large to follow through time."""
        from lambdatau.solvers.dynamic.arrays import mean_time_to_absorption

        [group] = self.whole.groups
        with suppress(LimitError, MemoryError):
            if (chain := self._cache.chain(group, math.inf, _SIZES[-1])).complete:
                return Measure(mean_time_to_absorption(chain, self._cache.supervisor.resources))
        return rough(math.nan, "its chain is too large and too stiff for a mean time")

    def _sampled_mean(self, why: str) -> Measure:
        failures = [each.failure for each in self._elements.values()]
        end = math.inf
        if any(each.repair_rate > 0 for each in failures):  # a history might go on for ever
            end = 1e4 / sum(each.rate for each in failures)
        lives = self._lives(end, min(self._runs(end), _RUNS // 4))
        if math.inf in lives and end < math.inf:
            return rough(math.nan, f"{why}, and it fails too seldom to be simulated until it does")
        mean, note = sum(lives) / len(lives), f"{why}; {len(lives):,} histories were simulated"
        if self._order_is_open:
            return rough(mean, f"{note}; {_WRITTEN_ORDER}")
        if math.inf in lives:
            return Measure(math.inf, note="it may never fail at all")
        half = _DEVIATE * math.dist(lives, [mean] * len(lives)) / len(lives)
        return Measure(
            mean, "sampled", note, (max(mean - half, 0), mean + half), confidence=CONFIDENCE
        )
