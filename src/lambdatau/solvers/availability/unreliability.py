"""The chance that a system has failed at least once by a time."""

from contextlib import suppress
from functools import reduce

import numpy as np

from lambdatau.model.components import Component
from lambdatau.results.measure import Measure, bounded, derived, either, integrated, rough
from lambdatau.solvers.availability.aggregation import lumped
from lambdatau.solvers.availability.availability_curve import AvailabilityCurve
from lambdatau.solvers.availability.chain_modes import first_entry, is_one_chain
from lambdatau.solvers.availability.dependent_groups import unreliability_as_a_group
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.phased_chain import PhasedChainSolver
from lambdatau.solvers.availability.states import TooLarge
from lambdatau.solvers.availability.system import System, independent_groups

TOO_LARGE = "too large for a Markov chain"
CONSTANT_RATES_USED = (
    "constant rates are used in place of repair times or lives that are not exponential"
)
_MOST_IN_A_CHAIN = 300  # components; like ones under one gate add few states


def unreliability(system: System, end: float, diagram_cache: DiagramCache) -> Measure:
    """Parts in series that share nothing are solved apart."""
    if system.never_mends:
        return _of_part(system, end, diagram_cache)
    singles, parts = _in_series(system)
    alone = Measure(reduce(either, [_first_failure(each, end) for each in singles], 0.0))
    found = [_of_part(part, end, diagram_cache) for part in parts]
    return reduce(lambda a, b: derived(either, a, b), found, alone)


def _is_single(system: System) -> bool:
    """A component's first failure does not depend on how it is repaired."""
    return len(system.components) == 1 and system.circuit.output == 2 and not system.units


def _in_series(system: System) -> tuple[list[Component], list[System]]:
    """The components that are parts by themselves, and the other parts."""
    system = system._with(circuit=(circuit := system.circuit.copy()))  # it gets further gates
    causes, seen = [], set()
    pending = [circuit.output]
    for literal in pending:
        if literal not in seen:
            seen.add(literal)
            if literal & 1 and circuit.is_and(literal >> 1):
                pending += [each ^ 1 for each in circuit.nodes[literal >> 1][1]]
            else:
                causes.append(literal)
    singles, parts = [], []
    for group in independent_groups(
        circuit, causes, [*system.chains, *system.shocks, *system.units]
    ):
        event = len(group) == 1 and 0 < group[0] <= 2 * circuit.events and not group[0] & 1
        if (
            event
            and not (component := system.components[group[0] // 2 - 1]).mode
            and not component.unit
        ):
            singles.append(component)
        else:
            parts.append(system.part(circuit.any_of(group)))
    return singles, parts


def _of_part(system: System, end: float, diagram_cache: DiagramCache) -> Measure:
    plain = [component.memoryless() for component in system.components]
    if plain != list(system.components) and not _is_single(system):
        return rough(
            _of_part(system._with(components=plain), end, diagram_cache).value, CONSTANT_RATES_USED
        )
    key = system.key, end
    if key not in diagram_cache.unreliabilities:
        try:
            measure = Measure(min(_exact(system, end, diagram_cache), 1.0))
            closed = _is_single(system) or (system.never_mends and not system.ordered_gates)
            # A large system is solved in steps even with constant rates, once parts are lumped.
            lumps = len(system.components) > 8 and any(c.fails_for_good for c in system.components)
            if not closed and (lumps or any(each.ages for each in system.components)):
                measure = integrated(measure)
        except TooLarge:
            measure = unreliability_as_a_group(system, end, diagram_cache)
            if measure.method != "exact":
                low, high = _bounds(system, end, diagram_cache).interval
                ends = measure.interval
                measure = bounded(max(low, ends[0]), min(high, ends[1]), TOO_LARGE)
        diagram_cache.unreliabilities[key] = measure
    return diagram_cache.unreliabilities[key]


def _exact(system: System, end: float, diagram_cache: DiagramCache) -> float:
    if is_one_chain(system):
        return first_entry(system, end, diagram_cache)
    if _is_single(system):
        return _first_failure(system.components[0], end)
    if system.never_mends or end == 0:
        return float(AvailabilityCurve(system, end, diagram_cache).at(np.array([end]))[1, 0])
    if len(system.components) <= _MOST_IN_A_CHAIN:
        with suppress(TooLarge):
            chain = PhasedChainSolver(
                system, [system.circuit.output], end, diagram_cache.resources, absorbing=True
            )
            return float(chain.final[0])
    if system.chains:
        raise TooLarge
    smaller, hazards = lumped(system, end, diagram_cache)
    if len(smaller.components) >= min(len(system.components), _MOST_IN_A_CHAIN):
        raise TooLarge
    ports = [smaller.circuit.output]
    chain = PhasedChainSolver(
        smaller, ports, end, diagram_cache.resources, absorbing=True, hazards=hazards
    )
    return float(chain.final[0])


def _first_failure(component: Component, end: float) -> float:
    if component.cycle:
        chances = component.cycle.ticks_before(np.array(end * (1 + 1e-13)))
        if component.chance == 1:
            return float(chances > 0)
        return float(-np.expm1(chances * np.log1p(-component.chance)))
    if component.life is None:
        return component.probability
    whole, rest = divmod(end, component.renewal.period) if component.renewal else (0, end)
    worn = component.life.cumulative(np.array(rest))
    if component.renewal:
        worn = worn + whole * component.life.cumulative(np.array(component.renewal.period))
    return either(component.probability, float(-np.expm1(-worn)))


def _bounds(system: System, end: float, diagram_cache: DiagramCache) -> Measure:
    """It is at least as likely as being failed at one time, and at most the expected failures."""
    try:
        curve = AvailabilityCurve(system, end, diagram_cache)
    except TooLarge:
        least, most = system.unordered(upper=False), system.unordered()
        if least is None or most is None or not system.ordered_gates:
            return bounded(0, 1, TOO_LARGE)
        low = unreliability(least.whole(), end, diagram_cache).interval[0]
        return bounded(low, unreliability(most.whole(), end, diagram_cache).interval[1], TOO_LARGE)
    failed = curve.at(np.append(np.linspace(0, end, 5), curve.instants[-20:]))[1]
    high = min(float(failed[0]) + curve.means.frequency * end, 1.0)
    if system.coherent and not any(
        (system.ordered_gates, system.demands, system.chains, system.shocks, system.units)
    ):
        # Nor can it be likelier than if nothing were ever put right.
        unrepaired = [Component(_first_failure(component, end)) for component in system.components]
        high = min(high, _exact(system._with(components=unrepaired), end, diagram_cache))
    return bounded(min(float(failed.max()), high), high, TOO_LARGE)
