"""The true chance that logic has been failed for some delay, and how often an outage lasts so long.

The handbook adds up the minimal cut sets. That counts twice where they overlap, and misses an
outage that passes from one to another. A small system is solved as a Markov chain; any other is
bounded.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy import sparse

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential, Fixed, Repair
from lambdatau.results.measure import Measure, bounded, rough
from lambdatau.solvers.availability import lambda_tau
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve, Means
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.states import CONSTANT, StateSpace, TooLarge
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.markov.long_run import limiting_distribution
from lambdatau.solvers.markov.transient import SquaringSolver, UniformisationSolver, off_diagonal

_MOST_STATES, _MOST_STATES_AHEAD = 1100, 300
_NO_CHAIN = "the delay is solved exactly only for a small system with constant rates and no tests"


def lasting_outages(
    system: System, delay: float, diagram_cache: DiagramCache
) -> tuple[Measure, Measure]:
    """In the long run: the chance, and the frequency."""
    horizon = SystemMeasures(system, None, diagram_cache)
    down, frequency = horizon.mean_unavailability(), horizon.frequency()
    if not delay or not down.value:
        return down, frequency if not delay else down
    with suppress(TooLarge):
        chain = _OutageChain(system, _MOST_STATES, diagram_cache)
        chance, rate = chain.lasting(delay)
        return Measure(chance), Measure(rate)
    if down.method != "exact" or frequency.method != "exact" or system.units:
        # Without the delay it can only be likelier, and commoner.
        ends = [each._truth for each in (down, frequency)]
        chance_, rate_ = (
            bounded(0, own[1], "the delay is left out") if own else rough(each.value, each.note)
            for each, own in zip((down, frequency), ends, strict=True)
        )
        return chance_, rate_
    return _Bounds(system, horizon.curve.means, diagram_cache).of(delay)


def criticality_ahead(
    system: System, failed: Collection[str], delay: float, diagram_cache: DiagramCache
) -> Callable[[Floats], Floats] | None:
    """The chance, over time, of having been failed for the delay; None if it is out of reach.

    The units named are failed now, and an outage that they make has outlasted the delay.
    """
    components = [
        c._with(probability=float(name in failed and c.repair_rate < math.inf))
        if c.life or name in failed
        else c
        for name, c in zip(system.names, system.components, strict=True)
    ]
    if system.shocks:
        return None
    try:
        chain = _OutageChain(system._with(components=components), _MOST_STATES_AHEAD, diagram_cache)
    except TooLarge:
        return None
    return lambda times: chain.ahead(times, delay)


class _OutageChain:
    """Raises TooLarge unless the system is small, with constant rates and no tests."""

    def __init__(self, system: System, most_states: int, diagram_cache: DiagramCache) -> None:
        kinds = Counter(system.components)
        if system.chains or any(c.clocks or c.ages or c.memoryless() is not c for c in kinds):
            raise TooLarge
        if math.prod(count + 1 for count in kinds.values()) > most_states:
            raise TooLarge
        self._diagram_cache = diagram_cache
        self._space = space = StateSpace(
            system,
            [system.circuit.output],
            [],
            most_states,
            diagram_cache.resources,
            absorbing=False,
        )
        self._rates, self._down = off_diagonal(space.matrix(CONSTANT)), space.patterns > 0
        # In this one, an outage that ends, even for an instant, goes to a further state for good.
        shape = space.size + 1, space.size + 1
        self._outage = sparse.csr_array(shape)
        if moves := space.transitions.get(CONSTANT):
            own, ends = self._down[moves.source], ~moves.patterns.all(axis=1)
            places = moves.source[own], np.where(ends, space.size, moves.target)[own]
            self._outage = off_diagonal(sparse.csr_array((moves.weight[own], places), shape))

    def lasting(self, delay: float) -> tuple[float, float]:
        steady = limiting_distribution(
            self._rates, self._space.start, self._diagram_cache.resources
        ).probabilities
        start, jumps = (
            np.append(steady * self._down, 0),
            float(self._outage.sum(axis=1).max()) * delay,
        )
        if UniformisationSolver.cost(self._outage.nnz, jumps) < SquaringSolver.cost(
            len(start), jumps
        ):
            state = UniformisationSolver(self._outage, self._diagram_cache.resources).advance(
                start, delay
            )
        else:
            state = SquaringSolver(self._outage, delay).advance(start[None], np.array([delay]))[0]
        return float(state[:-1].sum()), float((state @ self._outage)[-1])

    def ahead(self, times: Floats, delay: float) -> Floats:
        starts = np.maximum(times - delay, 0)
        whole, outage = self._solvers
        states = whole.advance(np.tile(self._space.start, (len(times), 1)), starts) * self._down
        return np.asarray(
            outage.advance(np.pad(states, ((0, 0), (0, 1))), times - starts)[:, :-1].sum(axis=1)
        )

    @cached_property
    def _solvers(self) -> tuple[SquaringSolver, SquaringSolver]:
        return SquaringSolver(self._rates, 1e-3), SquaringSolver(self._outage, 1e-3)


def _beyond(repair: Repair, delay: float) -> float:
    """The mean of the time by which a repair outlasts the delay."""
    if isinstance(repair, Fixed):
        return max(repair.mean - delay, 0)
    if isinstance(repair, Exponential) or not delay:
        return repair.mean * math.exp(-delay / repair.mean)
    from scipy.integrate import quad

    spent = float(repair.cumulative(np.array(delay)))
    if spent > 600:
        return 0.0

    def excess(more: float) -> float:
        return (float(repair.age_at(np.array(spent + more))) - delay) * math.exp(-more)

    parts = (
        quad(excess, a, b, epsabs=0, epsrel=1e-10, full_output=True)[0]
        for a, b in ((0, 1), (1, 100))
    )
    return math.exp(-spent) * float(sum(parts))


class _Bounds:
    """From the system's exact `means` without a delay."""

    def __init__(self, system: System, means: Means, diagram_cache: DiagramCache) -> None:
        self._system, self._means, self._diagram_cache = system, means, diagram_cache

    def of(self, delay: float) -> tuple[Measure, Measure]:
        """The frequency is minus the slope of the chance, which is convex in the delay."""
        (low, high), means = self._chance(delay), self._means
        if not means.frequency or not high:
            return bounded(low, high, _NO_CHAIN), Measure(0.0)
        step = min(
            delay, max(math.sqrt(1 - low / high), 1e-5) * means.unavailability / means.frequency
        )
        most = min((self._chance(delay - step)[1] - low) / step, means.frequency)
        least = max((low - self._chance(delay + step)[1]) / step, 0)
        return bounded(low, high, _NO_CHAIN), bounded(min(least, most), most, _NO_CHAIN)

    def _chance(self, delay: float) -> tuple[float, float]:
        system, means = self._system, self._means
        # No outage loses more than the delay.
        low, high = max(means.unavailability - delay * means.frequency, 0), means.unavailability
        if not delay or not system.coherent or system.ordered_gates or system.shocks:
            return low, high
        terms = {each: self._terms(each, delay) for each in set(system.components)}
        lasting, old, new, other = zip(*map(terms.__getitem__, system.components), strict=True)
        # It is so if the logic holds for the events that last throughout.
        held = AvailabilityCurve(system._with(components=lasting), None, self._diagram_cache).means
        low = max(low, held.unavailability - delay * held.frequency)
        # Otherwise a cut set was completed meanwhile, and some further event was failed before.
        sets = lambda_tau.cut_sets_of(system, self._diagram_cache)
        completed = sets.total([a + b for a, b in zip(old, new, strict=True)]) - sets.total(old)
        further = (
            min(sum(other), 1)
            if sets.total([1.0] * len(old)) > 1 or system.clocks or system.chains
            else 0
        )
        high = min(high, held.unavailability + max(completed, 0) * further)
        return min(low, high), high

    def _terms(self, each: Component, delay: float) -> tuple[Component, float, float, float]:
        """A component for its lasting throughout; and the most that three chances can be.

        They are those of its lasting, of its being failed anew at the end, and of its being failed
        at the start whether or not that is so.
        """
        if each.cycle:
            return Component(), 0, 0, 0
        if each.mode:
            alone = AvailabilityCurve(
                self._system.part(2 + 2 * self._system.components.index(each)),
                None,
                self._diagram_cache,
            )
            return each, alone.means.unavailability, delay * alone.means.frequency, 1
        if not each.life:
            return each, each.probability, 0, each.probability
        if each.clocks or not each.repair:
            most = 1.0 if each.ages else lambda_tau.peak(each)
            return each, most, 1.0 if each.ages else each.constant_rate * delay, most
        cycle = each.life.mean + each.repair.mean
        failed, lasting = each.repair.mean / cycle, _beyond(each.repair, delay) / cycle
        again = (
            float(each.life.cumulative(np.array(delay))) / (failed - lasting)
            if each.ages and failed > lasting
            else 0
        )
        return Component(lasting), lasting, failed - lasting, failed * max(1 / (1 - failed), again)
