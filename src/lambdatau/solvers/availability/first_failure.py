"""The mean time to a system's first failure, from new."""

import math
from contextlib import suppress

import numpy as np
from scipy import sparse

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.distributions import AT_ONCE, sharp_turns
from lambdatau.results.measure import Measure, integrated, ratio, rough
from lambdatau.solvers.availability import lambda_tau
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.chain_modes import is_one_chain
from lambdatau.solvers.availability.dependent_groups import mttf_as_a_group
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.phased_chain import PhasedChainSolver
from lambdatau.solvers.availability.schedule import common_period
from lambdatau.solvers.availability.states import CONSTANT, StateSpace, TooLarge
from lambdatau.solvers.availability.system import System, evaluate
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.availability.unreliability import CONSTANT_RATES_USED, TOO_LARGE
from lambdatau.solvers.markov.long_run import limiting_distribution
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS
from lambdatau.solvers.markov.quadrature import Integrals
from lambdatau.solvers.markov.transient import off_diagonal

_MOST_STATES, _MOST_STATES_TESTED, _MOST_STRETCHES = 3000, 200, 400
_MOST_STRETCHES_AGEING = 20
_MOST_COMPONENTS, _MOST_AGEING = 60, 12  # in a chain; and in one in which some age


def mttf(system: System, diagram_cache: DiagramCache) -> Measure:
    """It is infinite if the system may never fail, and counts a failure at the start as 0."""
    if system.chains:
        return _with_chains(system, diagram_cache)
    system = _without_needless_repairs(system, diagram_cache)
    if (
        system.coherent
        and not system.ordered_gates
        and not any(c.restored and not c.renewal for c in system.all_components)
    ):
        renewals = {c.renewal for c in system.components if c.life}
        if not any(c.repair for c in system.all_components) and (
            renewals <= {None} or _renewed_as_one(system)
        ):
            return Measure(_never_repaired(system, diagram_cache))
    plain = [c.with_constant_rates() for c in system.components]
    if plain != list(system.components):
        guess = mttf(system._with(components=plain), diagram_cache).value
        with suppress(TooLarge):
            return _with_ageing(system, guess, diagram_cache)
        return rough(guess, CONSTANT_RATES_USED)
    with suppress(TooLarge):
        return Measure(_by_chain(system, diagram_cache))
    return mttf_as_a_group(system, diagram_cache) or _bounds(system, diagram_cache)


def _with_ageing(system: System, guess: float, diagram_cache: DiagramCache) -> Measure:
    """The integral of the chain's reliability, to a time by which nothing is left."""
    memory = any(c.memoryless() is not c for c in system.components)
    if memory or len(system.components) > _MOST_AGEING or not 0 < guess < 1e15:
        raise TooLarge
    lives = [c.life for c in system.components if c.life and c.ages]
    end = 30 * max(guess, *(life.mean for life in lives))
    for _ in range(4):
        if sum(end / clock.period for clock in system.clocks) > _MOST_STRETCHES_AGEING:
            break
        chain = PhasedChainSolver(
            system, [system.circuit.output], end, diagram_cache.resources, absorbing=True
        )
        if chain.final[1:].sum() < 1e-12:
            return integrated(Measure(chain.time_before_absorption()))
        end *= 30
    raise TooLarge


def _renewed_as_one(system: System) -> bool:
    return len({c.renewal for c in system.components}) == 1


def _without_needless_repairs(system: System, diagram_cache: DiagramCache) -> System:
    """How a single point of failure is restored has no bearing on the first failure."""
    if not system.coherent or system.ordered_gates or system.shocks or system.demands:
        return system
    singles = lambda_tau.single_points(system, diagram_cache)
    components = [
        c.with_tests(())._with(repair=None, overhaul=False) if name in singles and not c.unit else c
        for name, c in zip(system.names, system.components, strict=True)
    ]
    return system._with(components=components)


def _never_repaired(system: System, diagram_cache: DiagramCache) -> float:
    """The integral of its reliability. If all of it is renewed together, that starts again."""
    wholes = [c.unit.whole if c.unit else c for c in system.components]
    lives = {c.life for c in wholes if c.life and (c.ages or c.constant_rate)}
    renewal = next((c.renewal for c in system.components if c.renewal), None)
    worn = [
        c if c.unit else Component(1.0 if c.life in lives else c.probability)
        for c in system.components
    ]
    if (
        not renewal
        and AvailabilityCurve(system._with(components=worn), None, diagram_cache).means.availability
    ):
        return math.inf
    if not lives:
        return 0.0
    oldest = max(float(life.age_at(np.array(90.0))) for life in lives)
    end = renewal.period if renewal else min(oldest, 1e300)
    curve = AvailabilityCurve(system, end, diagram_cache)
    first = min(float(life.age_at(np.array(1 / len(system.components)))) for life in lives)
    turns = np.concatenate([sharp_turns(life, end) for life in lives])
    rates = np.array([3 / max(first, 1e-300)])
    hours = Integrals(lambda times: curve.at(times)[:1], np.array([0, end]), rates, turns).totals[0]
    return ratio(float(hours), float(curve.at(np.array([end]))[1, 0])) if renewal else float(hours)


def _mean_steps(rates: sparse.sparray, start: Floats, diagram_cache: DiagramCache) -> Floats | None:
    """The mean stay in each state before state 0, or None if that may never be reached."""
    ends, passing = limiting_distribution(off_diagonal(rates), start, diagram_cache.resources)
    return None if ends[1:].any() else passing


def _by_chain(system: System, diagram_cache: DiagramCache) -> float:
    ports, clocks = [system.circuit.output], system.clocks
    if len(system.components) > _MOST_COMPONENTS:
        raise TooLarge
    if not clocks:
        space = StateSpace(system, ports, [], _MOST_STATES, diagram_cache.resources, absorbing=True)
        passing = _mean_steps(space.matrix(CONSTANT), space.start, diagram_cache)
        return math.inf if passing is None else float(passing.sum())
    period, repeats = common_period(clocks)
    if not repeats or sum(period / clock.period for clock in clocks) > _MOST_STRETCHES:
        raise TooLarge
    if any(clock.first > clock.period for clock in clocks):
        raise TooLarge
    chain = PhasedChainSolver(
        system,
        ports,
        period,
        diagram_cache.resources,
        absorbing=True,
        most_states=_MOST_STATES_TESTED,
    )
    steps, hours = chain.one_period()
    passing = _mean_steps(sparse.csr_array(steps), chain.space.start, diagram_cache)
    return math.inf if passing is None else float(passing @ hours)


def _with_chains(system: System, diagram_cache: DiagramCache) -> Measure:
    processes = [c.mode.process for c in system.components if c.mode]
    plain = system._with(components=[c.with_constant_rates() for c in system.components])
    try:
        alone = is_one_chain(system) and processes[0].at is None
        value = (_of_chain if alone else _by_chain)(plain, diagram_cache)
    except TooLarge:
        return _from_frequency(system, diagram_cache, TOO_LARGE)
    if any(each.approximate for each in processes):
        return rough(value, TIMED_TRANSITIONS)
    same = plain.components == list(system.components)
    return Measure(value) if same else rough(value, CONSTANT_RATES_USED)


def _of_chain(system: System, diagram_cache: DiagramCache) -> float:
    process = system.components[0].mode.process
    given = {node: c.mode.members for node, c in enumerate(system.components, 1)}
    failed = evaluate(system.circuit, system.nodes, given, process.chain.size)(
        system.circuit.output
    )
    rates = sparse.diags_array((~failed).astype(float)) @ process.rates
    ends, passing = limiting_distribution(
        off_diagonal(rates), process.chain.start, diagram_cache.resources
    )
    return math.inf if ends[~failed].any() else float(passing.sum())


def _from_frequency(system: System, diagram_cache: DiagramCache, why: str) -> Measure:
    """The long run's MUT, if it has one."""
    value = math.nan
    if not any(c.fails_for_good for c in system.components):
        with suppress(LimitError):
            value = SystemMeasures(system, None, diagram_cache).mut().value
    return rough(value, f"{why}, so the long run's MUT is given" if value == value else why)


def _bounds(system: System, diagram_cache: DiagramCache) -> Measure:
    """Its value is the lower bound."""
    most = lambda_tau.ceilings(system, diagram_cache)
    if most is None:
        return _from_frequency(system, diagram_cache, TOO_LARGE)
    # It has failed by a time with no more than the chance at the start plus its expected failures.
    sound = max(1 - lambda_tau.from_the_start(system, diagram_cache), 0)
    low, high = ratio(sound**2, 2 * most.rate) if sound else 0.0, math.inf
    if not system.ordered_gates and not system.demands and not system.units:
        singles = lambda_tau.single_points(system, diagram_cache)
        pairs = list(zip(system.names, system.components, strict=True))
        high = ratio(1, sum(c.constant_rate for name, c in pairs if name in singles))
        # With constant rates and no tests, a new system lasts at least as long as the mean up time.
        if sound == 1 and all(n in singles or (c.repair and not c.clocks) for n, c in pairs):
            mended = [c._with(repair=AT_ONCE) if n in singles and c.life else c for n, c in pairs]
            low = max(
                low,
                SystemMeasures(system._with(components=mended), None, diagram_cache).mut().value,
            )
    return (
        Measure(low, "bounded", TOO_LARGE, (low, high))
        if low < high * (1 - 1e-10)
        else Measure(low)
    )
