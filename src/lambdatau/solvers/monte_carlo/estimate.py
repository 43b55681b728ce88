"""Estimates a system's measures by importance sampling.

Every failure of the system needs some cut set to become wholly failed. So each run picks a cut
set, the event that completes it and the time, and forces just that; all else runs naturally. Its
weight is the likelihood ratio, shared among all the completions in the run (after Karp and Luby).
The cut sets only steer: what a run counts for comes from playing the logic itself.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.results.measure import Measure, derived, ratio
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import FALLS, RISES, System, copy
from lambdatau.solvers.fault_tree.circuit import FALSE, TRUE, Circuit
from lambdatau.solvers.monte_carlo import histories
from lambdatau.solvers.monte_carlo.burn_in import long_run_window
from lambdatau.solvers.monte_carlo.chain_paths import expected_jumps, simulate_chain
from lambdatau.solvers.monte_carlo.histories import NEVER, Forcing
from lambdatau.solvers.monte_carlo.playback import Playback

_AT_START, _COMPLETED, _AT_END = range(3)  # the ways of forcing
_PILOT_RUNS, _LEAST_RUNS, _MOST_RUNS = 400, 4000, 2_000_000
_LEAST_TIRED = 200  # runs
_GOAL, _GOOD_ENOUGH = 0.02, 0.08  # the interval's half width over the estimate
# Work is changes x (nodes + overhead). The last two are about 3 s and 15 s.
_CELLS_A_BATCH, _ENOUGH_CELLS, _MOST_CELLS = 3e7, 4e8, 2e9
_COMMON = 0.2  # failures in one run
_Z = 1.959964


def simulate(
    system: System,
    end: float | None,
    diagram_cache: DiagramCache,
    random: np.random.Generator,
    samples: int | None,
) -> dict[str, Measure]:
    """The measures of a mission, or of the long run if `end` is None."""
    since, until = (
        (0.0, end) if end is not None else long_run_window(system, diagram_cache.resources)
    )
    sampler = _Sampler(system, since, until, diagram_cache, random)
    ways = [_AT_START, _COMPLETED] if end is None else [_AT_START, _COMPLETED, _AT_END]
    wanted = ["failures", "down_time"] + (["ever", "at_end"] if end is not None else [])
    tallies: dict[tuple[str, int], list[Floats]] = defaultdict(list)
    runs = 0
    while True:
        diagram_cache.check()
        count = min(
            sampler.batch, max(runs, _LEAST_RUNS), samples - runs if samples else _MOST_RUNS
        )
        for way in ways:
            for name, values in sampler.run(way, count).items():
                tallies[name, way].append(values)
        runs += count
        found = {name: _estimate(tallies, name, runs) for name in wanted}
        width = max((m.interval[1] / m.value - 1 for m in found.values() if m.value), default=0)
        work = (
            runs * sampler.cells * len({way for _, way in tallies}) if runs >= _LEAST_TIRED else 0
        )
        tired = runs >= _MOST_RUNS or work > (
            _ENOUGH_CELLS if width <= _GOOD_ENOUGH else _MOST_CELLS
        )
        if runs >= samples if samples else (width <= _GOAL and runs >= _LEAST_RUNS) or tired:
            break
    span = until - since
    down = derived(lambda hours: min(hours / span, 1), found["down_time"])
    frequency = derived(lambda failures: failures / span, found["failures"])
    measures = {
        "unavailability": down,
        "frequency": frequency,
        "mut": derived(lambda d, f: ratio(1 - d, f), down, frequency),
        "mdt": derived(ratio, down, frequency),
    }
    if end is not None:
        measures["mean_unavailability"] = down
        measures["unavailability"] = derived(lambda p: min(p, 1), found["at_end"])
        measures["unreliability"] = derived(lambda p: min(p, 1), found["ever"])
        measures["expected_failures"] = found["failures"]
    measures["availability"] = derived(lambda p: 1 - p, measures["unavailability"])
    return measures


def _estimate(tallies: dict[tuple[str, int], list[Floats]], name: str, runs: int) -> Measure:
    strata = [np.concatenate(parts) for (key, _), parts in tallies.items() if key == name]
    mean = sum(float(values.mean()) for values in strata)
    if mean == 0:
        return Measure(0.0, "sampled", f"never seen in {runs:,} runs, which sets no limit")
    spread = sum(float((values / mean).var(ddof=1)) for values in strata) / runs
    # However alike the runs, 3 in as many again could differ: the rule of three.
    half = mean * max(_Z * math.sqrt(spread), 3 / runs)
    return Measure(mean, "sampled", f"{runs:,} runs", (max(mean - half, 0), mean + half))


def _steering(system: System) -> System:
    """Logic whose cut sets steer the runs: it is failed whenever the system is.

    Modes and the parts of a common cause are never forced, so it takes them at their worst.
    """
    possible, circuit = system.unordered(), Circuit(system.circuit.events)
    parts = [node for nodes in (*system.shocks, *system.units, *system.chains) for node in nodes]
    if possible and not parts:
        return possible
    # A demand that one of them makes would complete a cut set in which it does not appear.
    demands = any(system.demands.values())
    if possible and not demands and all(possible.senses[node] != RISES | FALLS for node in parts):
        given = {node: 2 * node for node in range(1, circuit.events + 1)}
        given |= {node: FALSE if possible.senses[node] == FALLS else TRUE for node in parts}
        output = possible.circuit.output
        circuit.output = copy(possible.circuit, possible.nodes, circuit, given)[output >> 1] ^ (
            output & 1
        )
        return system._with(circuit=circuit)
    return _unsteered(system)


def _unsteered(system: System) -> System:
    circuit = Circuit(system.circuit.events)
    circuit.output = TRUE  # its one cut set is empty, and forces nothing
    return system._with(circuit=circuit)


class _Sampler:
    def __init__(
        self,
        system: System,
        since: float,
        end: float,
        diagram_cache: DiagramCache,
        random: np.random.Generator,
    ) -> None:
        self._system, self._since, self._end, self._random = system, since, end, random
        self._possible = _steering(system)
        self._sets = diagram_cache.diagram(self._possible.circuit).cut_sets
        changes = 2 * sum(self._failures(c) for c in system.components) + 10
        self._resources = diagram_cache.resources
        for nodes in system.chains:
            process = system.components[nodes[0] - 1].mode.process
            changes += expected_jumps(process, end, self._resources) * len(nodes)
        self.cells = changes * (len(system.nodes) + 60)
        if self.cells > 10 * _CELLS_A_BATCH:
            raise LimitError(
                f"One simulated history of {end:g} h would have about {changes:,.0f} changes. "
                "Shorten the mission time, or simulate a part of the system."
            )
        self.batch = max(int(_CELLS_A_BATCH / self.cells), 2)

        chances = sum(component.cycle is not None for component in system.components)
        pilots = {c: self._pilot(c, chances) for c in dict.fromkeys(system.components)}
        self._down, self._rates, self._down_at_end = (
            [pilots[c][i] for c in system.components] for i in range(3)
        )
        self._start = tuple(component.probability for component in system.components)
        completions = _kernel.WeightedSets(self._sets, self._down, self._rates).sums()[1]
        if since and completions > _COMMON and any(each.ages for each in system.components):
            # Forcing an ageing part gives very uneven weights, and here nothing needs forcing.
            self._possible = _unsteered(system)
            self._sets = diagram_cache.diagram(self._possible.circuit).cut_sets

    def _failures(self, component: Component) -> float:
        if component.cycle:
            return component.constant_rate * self._end
        if not component.restored or component.life is None:
            return 1
        wait = component.test or (component.renewal if not component.repair else None)
        down = (component.repair.mean if component.repair else 0) + (wait.period / 2 if wait else 0)
        return self._end / (1 / max(component.constant_rate, 1e-300) + down)

    def _pilot(self, component: Component, chances: int) -> tuple[float, float, float]:
        """Roughly: its unavailability, its expected failures, and its unavailability at the end."""
        if component.cycle:
            together = component.chance * (chances > 1)
            return together, self._failures(component) * (component.cycle.first <= self._end), 0
        if component.life is None:
            return component.probability, 0, component.probability
        count, random = _PILOT_RUNS, self._random
        at, weight = histories.failure_times(component, count, self._end, random)
        forcings = (
            histories.down_at(component, self._end * (1 - random.random(count)), random),
            Forcing(at, at, weight),
            histories.down_at(component, np.full(count, self._end), random),
        )
        down, fails, at_end = (
            float(histories.simulate(component, forcing, self._end, random)[1].mean())
            for forcing in forcings
        )
        # Never 0 for want of luck in the pilot: that would shut out the cut sets that hold it.
        least = 1e-3 * min(component.constant_rate * self._end, 1) + 1e-200
        lasts = 1 if component.test or not component.repair else component.repair.mean / self._end
        return down or least * min(lasts, 1), fails or least, at_end or least * min(lasts, 1)

    def run(self, way: int, count: int) -> dict[str, Floats]:
        """Each run's weighted outcomes."""
        weights = (self._start, self._down, self._down_at_end)[way]
        terms = _kernel.WeightedSets(self._sets, weights, self._rates)
        total = terms.sums()[way == _COMPLETED]
        if total == 0:
            return {}
        drawn = terms.draw(count, way == _COMPLETED, int(self._random.integers(2**63)))
        forcings, ratios = self._force(way, drawn, weights)
        outages = []
        for component, forcing in zip(self._system.components, forcings, strict=True):
            own, likelihood = histories.simulate(component, forcing, self._end, self._random)
            outages.append(own)
            ratios *= likelihood
        for nodes in self._system.shocks:
            parts = [self._system.components[node - 1] for node in nodes]
            together = histories.simulate_together(parts, count, self._end, self._random)
            for node, own in zip(nodes, together, strict=True):
                outages[node - 1] = own
        for nodes in self._system.units:
            modes = [self._system.components[node - 1] for node in nodes]
            assert modes[0].unit
            every = histories.simulate_modes(modes[0].unit, count, self._end, self._random)
            for node, mode in zip(nodes, modes, strict=True):
                outages[node - 1] = every[mode.number]
        for nodes in self._system.chains:
            own_modes = [self._system.components[node - 1].mode for node in nodes]
            paths = simulate_chain(own_modes, count, self._end, self._random, self._resources)
            for node, own in zip(nodes, paths, strict=True):
                outages[node - 1] = own
        playback = Playback(self._system, outages, count, self._end)
        moments = {i: np.where(f.at < NEVER, f.until, NEVER) for i, f in enumerate(forcings)}
        playback.draw_demands(moments, self._random)
        outcomes = playback.outcomes(self._since)
        at_end = {"at_end": outcomes.pop("at_end")}
        if way == _AT_END:
            outcomes, shares = at_end, playback.complete_at_end(self._sets)
        else:
            shares = playback.completions(self._sets, self._possible)
        # No completion: a per-demand event was forced but not called on, so nothing happened.
        ratios *= total * (shares > 0) / np.maximum(shares, 1)
        return {name: values * ratios for name, values in outcomes.items()}

    def _force(
        self, way: int, drawn: list[list[int]], weights: Sequence[float]
    ) -> tuple[list[Forcing], Floats]:
        count, components = len(drawn), self._system.components
        completes: dict[int, list[int]] = defaultdict(list)
        joins: dict[int, list[int]] = defaultdict(list)
        for run, events in enumerate(drawn):
            for place, event in enumerate(events):
                (completes if way == _COMPLETED and not place else joins)[event].append(run)
        idle = Forcing(np.full(count, NEVER), np.zeros(count), np.ones(count))
        forcings = [idle] * len(components)
        for event in {*completes, *joins}:
            forcings[event] = Forcing(idle.at.copy(), idle.until.copy(), idle.weight.copy())
        moments = np.full(count, self._end if way == _AT_END else 0.0)
        ratios, last = np.ones(count), np.zeros(count, dtype=int)
        for event, runs in completes.items():
            at, weight = histories.failure_times(
                components[event], len(runs), self._end, self._random
            )
            forcings[event].at[runs] = moments[runs] = at
            forcings[event].weight[runs] = weight
            ratios[runs] /= self._rates[event]
            last[runs] = event
        for event, runs in joins.items():
            forcing = histories.down_at(components[event], moments[runs], self._random)
            for whole, part in zip(forcings[event], forcing, strict=True):
                whole[runs] = part
            ratios[runs] /= weights[event]
            if components[event].cycle:  # of chances at one instant, the last in number completes
                ratios[runs] *= last[runs] > event
        return forcings, ratios
