"""Evaluates a system's decision diagram over time, for its unavailability and failure intensity."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats, Integers
from lambdatau.model.components import SAME_INSTANT, Component
from lambdatau.model.distributions import early_shape, sharp_turns
from lambdatau.solvers.availability.chain_modes import ModalSource
from lambdatau.solvers.availability.component_table import evaluated, table_of
from lambdatau.solvers.availability.dependent_groups import modes_as_a_group
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.encoding import switch_chances
from lambdatau.solvers.availability.failure_modes import ModesSource, restored_alike, switch_rates
from lambdatau.solvers.availability.integration import ScheduleIntegrals
from lambdatau.solvers.availability.ordered import OrderedSource
from lambdatau.solvers.availability.schedule import common_period, instants
from lambdatau.solvers.availability.sources import COME, STAGES, Change, ComponentSource, Source
from lambdatau.solvers.availability.system import System, below, copy, independent_groups
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.switches import port_literal, switches

_CELLS_AT_ONCE = 500_000  # events x times


class Means(NamedTuple):
    availability: float
    unavailability: float
    frequency: float


class _Feed(NamedTuple):
    source: Source
    ports: Sequence[int]  # nodes
    one_unit: bool = False  # whose failure modes they are


class AvailabilityCurve:
    """Up to `end`, or over one period of the long run if that is None. May raise TooLarge."""

    def __init__(self, system: System, end: float | None, diagram_cache: DiagramCache) -> None:
        self._system, self._diagram_cache = system, diagram_cache
        self._feeds = _feeds(system, end, diagram_cache)
        self._sources = list(dict.fromkeys(feed.source for feed in self._feeds))
        self._clocks = sorted({clock for source in self._sources for clock in source.clocks})
        self._long_run = end is None
        self._constant = end is None and not self._clocks
        self.end, self.complete = end or 1.0, True  # incomplete: only a part of the period
        if end is None and self._clocks:
            self.end, self.complete = common_period(self._clocks)
        self._program = self._build({}).program
        self._crossings: dict[Hashable, Diagram] = {}

    def at(self, times: Floats) -> Floats:
        """Rows: availability, unavailability and failure intensity, just before each time."""
        if not self._inputs[2]:
            return self._at(times)
        return self._in_batches(self._at, times)

    def expected_failures(self, times: Floats) -> Floats:
        when, impulses = self._impulses
        sudden = np.append(0, np.cumsum(impulses))
        passed = np.searchsorted(when, times * (1 + SAME_INSTANT), side="right")
        return np.asarray(self._integrals.up_to(2, times) + sudden[passed])

    @cached_property
    def means(self) -> Means:
        if self._constant:
            return Means(*self.at(np.ones(1))[:, 0].tolist())
        up, down, failures = self._integrals.totals[:3].tolist()
        failures += float(self._impulses[1].sum())
        return Means(up / (up + down), down / (up + down), failures / self.end)

    @cached_property
    def instants(self) -> Floats:
        return instants(self._clocks, self.end)

    @cached_property
    def _integrals(self) -> ScheduleIntegrals:
        periodic = max((source.fastest for source in self._sources if source.clocks), default=0.0)
        fastest = max((source.fastest for source in self._sources), default=0.0), periodic
        sharp = self._sharp_lives()
        if not sharp:
            return ScheduleIntegrals(self.at, self._clocks, self.end, fastest)
        # As a check, the density of each such life is integrated too, since its integral is known.
        known = {
            ComponentSource(c, False): _lives_ended(c, self.end)
            for c in sharp
            if c.life and early_shape(c.life) >= 1
        }
        known = {source: total for source, total in known.items() if total > 1e-200}

        def with_check(times: Floats) -> Floats:
            densities = sum(
                (source.at(times)[2] / total for source, total in known.items()), 0 * times
            )
            return np.vstack([self.at(times), densities])

        turns = np.concatenate([*sharp.values()])
        integrals = ScheduleIntegrals(with_check, self._clocks, self.end, fastest, turns)
        if abs(integrals.totals[3] - len(known)) > 1e-7:
            raise LimitError(
                f"An integral over {self.end:g} h misses part of a life that is too narrow for it. "
                "Widen that life's spread, or shorten the time."
            )
        return integrals

    def _sharp_lives(self) -> dict[Component, Floats]:
        """Each component whose life turns sharply, and the times at which it does."""
        found = {}
        for each in dict.fromkeys(_whole(c) for c in self._system.components if c.ages):
            if each.life and (each.renewal or not self._long_run):
                period = each.renewal.period if each.renewal else self.end
                if len(ages := sharp_turns(each.life, min(period, self.end))):
                    found[each] = (np.arange(0, self.end, period)[:, None] + ages).ravel()
        return found

    def rule(self) -> tuple[Floats, Floats]:
        """Times, and weights that add up to 1, with which to take a mean over its span."""
        times, weights = self._integrals.rule
        return times, weights / self.end

    @cached_property
    def _impulses(self) -> tuple[Floats, Floats]:
        """The instants at which the system can fail, and the expected failures at each."""
        chances = any(component.cycle for component in self._system.components)
        stages = STAGES if not self._system.coherent else [COME] if chances else []
        jumpy = [source for source in self._sources if source.steps]
        if not stages or not jumpy:
            return np.empty(0), np.empty(0)

        def failures(times: Floats) -> Floats:
            values = {source: source.at(times) for source in self._sources}
            steps = {source: source.steps for source in jumpy}
            each = [{s: s.jump(stage, times) for s in jumpy} for stage in stages]
            return np.asarray(np.sum([self._crossing(steps, w, values) for w in each], axis=0))

        return self.instants, self._in_batches(failures, self.instants)

    def _in_batches(self, function: Callable[[Floats], Floats], times: Floats) -> Floats:
        size = max(_CELLS_AT_ONCE // (len(self._system.components) + 20), 8)
        batches = range(0, max(len(times), 1), size)
        return np.concatenate([function(times[i : i + size]) for i in batches], axis=-1)

    @cached_property
    def _inputs(self) -> tuple[Floats, Integers, list[_Feed]]:
        """The table of the diagram's events; and for those that have no closed form, the position
        of each among the values that are worked out here, and the feeds that give them.
        """
        components, positions, others, count = list[Component](), list[int](), [], 0
        for feed in self._feeds:
            component = self._system.components[feed.ports[0] - 1] if self._is_alone(feed) else None
            if component and not component.ages and not component.uncounted:
                components.append(component)
                positions.append(-1)
                continue
            events = switches(len(feed.source.patterns)) if feed.ports[1:] else 1
            components += [Component()] * events
            positions += range(count, count := count + events)
            others.append(feed)
        return table_of(components, self._long_run)[None], np.array(positions, dtype=int), others

    @staticmethod
    def _is_alone(feed: _Feed) -> bool:
        return isinstance(feed.source, ComponentSource)

    def _only_rises(self, feed: _Feed) -> bool:
        """Whether it is the modes of one unit, in logic that only failures can fail."""
        return feed.one_unit and self._system.coherent and not self._system.ordered_gates

    def _at(self, times: Floats) -> Floats:
        table, positions, others = self._inputs
        shared = [
            f.source for f in others if f.ports[1:] and f.source.moves and not self._only_rises(f)
        ]
        needed = self._sources if shared else {feed.source for feed in others}
        values = {source: source.at(times) for source in needed}
        signals = [np.empty((0, 4, len(times)))]
        for feed in others:
            source = feed.source
            if len(feed.ports) == 1:
                signals.append(values[source][None].copy())
                if self._is_alone(feed) and self._system.components[feed.ports[0] - 1].uncounted:
                    signals[-1][0, 2:] = 0
            elif self._only_rises(feed):
                chances = switch_chances(values[source][: len(source.patterns)])
                rates = switch_rates(source, values[source])
                signals.append(np.concatenate([chances, np.stack([rates, -rates], axis=1)], axis=1))
            else:  # its own moves are counted apart, below
                chances = switch_chances(values[source][: len(source.patterns)])
                signals.append(np.concatenate([chances, np.zeros_like(chances)], axis=1))
        given = positions, np.concatenate(signals)
        result = evaluated(self._program, table, self._long_run, times, given=given)[0, 0]
        for source in shared:
            flows = values[source][len(source.patterns) :]
            share = self._crossing({source: source.moves}, {source: flows}, values)
            result[2] += flows.sum(axis=0) * share
        return np.asarray(result)

    def _crossing(
        self,
        changes: Mapping[Source, Sequence[Change]],
        weights: Mapping[Source, Floats],
        values: Mapping[Source, Floats],
    ) -> Floats:
        """The chance that the system works before these sources change, and is failed after."""
        key = tuple((source, tuple(each)) for source, each in changes.items())
        if key not in self._crossings:
            self._crossings[key] = self._build(changes)
        chances = [
            switch_chances(weights[source])
            if source in changes
            else values[source][None, :2]
            if len(ports) == 1
            else switch_chances(values[source][: len(source.patterns)])
            for source, ports, _ in self._feeds
        ]
        cases = np.ascontiguousarray(np.concatenate(chances).transpose(2, 0, 1))
        result = np.empty(len(cases))
        self._crossings[key].kernel.probabilities(cases, result)
        return result

    def _build(self, changes: Mapping[Source, Sequence[Change]]) -> Diagram:
        """The diagram of the system; or, given changes, of its failing through them."""
        if not changes and all(map(self._is_alone, self._feeds)):
            return self._diagram_cache.diagram(self._system.circuit)
        outcomes = [
            changes.get(source) or [(p, p) for p in (source.patterns if len(ports) > 1 else (1, 0))]
            for source, ports, _ in self._feeds
        ]
        circuit = Circuit(sum(switches(len(each)) for each in outcomes))
        old = self._system.circuit
        nodes = below(old, [old.output], [port for feed in self._feeds for port in feed.ports])

        def top(side: int) -> int:
            given, first = {}, 1
            for feed, pairs in zip(self._feeds, outcomes, strict=True):
                for bit, port in enumerate(feed.ports):
                    given[port] = port_literal(circuit, first, [pair[side] for pair in pairs], bit)
                first += switches(len(pairs))
            return copy(old, nodes, circuit, given)[old.output >> 1] ^ (old.output & 1)

        circuit.output = circuit.all_of((top(0) ^ 1, top(1))) if changes else top(0)
        return self._diagram_cache.diagram(circuit)


def _whole(component: Component) -> Component:
    return component.unit.whole if component.unit else component


def _lives_ended(component: Component, end: float) -> float:
    """The expected failures of one that is never repaired, though it may be renewed."""
    assert component.life
    whole, rest = divmod(end, component.renewal.period) if component.renewal else (0, end)
    ages = np.array([component.renewal.period if component.renewal else 0, rest])
    return float(-np.expm1(-component.life.cumulative(ages)) @ [whole, 1])


def _dependent_source(
    system: System, ports: Sequence[int], end: float | None, diagram_cache: DiagramCache
) -> Source:
    """Tests, ageing, common causes and given chains need the multi-phase chain."""
    if modes := modes_as_a_group(system, ports):
        return ModalSource(modes, end, diagram_cache)
    return OrderedSource(system, ports, end, diagram_cache.resources)


def _feeds(system: System, end: float | None, diagram_cache: DiagramCache) -> list[_Feed]:
    """Each group of `before` gates and common causes that share components, then all others."""
    circuit, feeds = system.circuit, []
    inside: set[int] = set()
    tied = [*system.ordered_gates, *(node for each in system.shocks for node in each)]
    tied += (node for node, each in enumerate(system.components, 1) if each.other_tests)
    if tied := [*dict.fromkeys(tied)]:
        under = {*below(circuit, [2 * node for node in tied])}
        alike_nodes = [*system.units, *system.chains]
        tied += (node for each in alike_nodes if under.intersection(each) for node in each)
        apart = independent_groups(circuit, [2 * n for n in tied], [*system.shocks, *alike_nodes])
        groups = [set(below(circuit, group)) - {0} for group in apart]
        inside = inside.union(*groups)
        read = below(circuit, [circuit.output], inside)
        for group in groups:
            ports = [node for node in read if node in group]
            feeds.append(_Feed(_dependent_source(system, ports, end, diagram_cache), ports))
    for nodes in (each for each in system.units if each[0] not in inside):
        own = [system.components[node - 1] for node in nodes]
        source: Source = (
            ModesSource(whole, own, end is None)
            if (whole := restored_alike(own[0]))
            else OrderedSource(system, nodes, end, diagram_cache.resources)
        )
        feeds.append(_Feed(source, nodes, True))
        inside.update(nodes)
    for nodes in (each for each in system.chains if each[0] not in inside):
        modes = [system.components[node - 1].mode for node in nodes]
        feeds.append(_Feed(ModalSource(modes, end, diagram_cache), nodes))
        inside.update(nodes)
    alike: dict[Component, Source] = {}
    for node, component in enumerate(system.components, 1):
        if node not in inside:
            if component not in alike:
                alike[component] = ComponentSource(component, end is None)
            feeds.append(_Feed(alike[component], [node]))
    return feeds
