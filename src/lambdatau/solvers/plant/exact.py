"""A plant's exact figures, from the chains of its independent groups."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.dependencies import Partition
from lambdatau.model.plant import Equipment, Plant, Production
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.circuit import BEFORE
from lambdatau.solvers.markov.modes import Mode, Process
from lambdatau.solvers.markov.quadrature import Integrals
from lambdatau.solvers.plant.chains import (
    MOST_STATES,
    PlantChain,
    chain_of,
    told_apart,
    why_no_chain,
)

# A sum of figures, each named with its equipment or its crew, with their factors.
Terms: TypeAlias = Mapping[tuple[str, str], float]
_Law: TypeAlias = dict[
    tuple[float, ...], Floats
]  # the stages' sums, with their chances at some times
_MOST_COMBINATIONS = 20_000


def _solved(
    group: Sequence[Equipment], apart: Sequence[str], plant: Plant
) -> tuple[list[Equipment], PlantChain, Process]:
    """The units of the equipment that is `apart` are told apart. Raises NoChain."""
    names, kinds = [each.name for each in group], told_apart(group, apart)
    if why := why_no_chain(group, plant):
        raise NoChain(names, why)
    if kinds is None:
        raise NoChain(names, "single units of equipment with standby are named")
    if not (built := chain_of(kinds, plant)):
        raise NoChain(
            names, f"the chain of {names[0]} and what is tied to it has over {MOST_STATES:,} states"
        )
    worn_out = [each.units[0] for each in group if each.component.fails_for_good and each.units]
    return kinds, built, Process(", ".join(names), built.chain, 1, None, False, worn_out=worn_out)


def with_plant_chains(system: System, plant: Plant) -> System:
    """Each tied unit becomes a mode of its group's chain. Raises NoChain.

    Where the logic only counts like units, the n-th is failed when n or more of them are.
    """
    nodes = {system.names[i]: i + 1 for i, each in enumerate(system.components) if each.tied}
    if not nodes:
        return system
    uses = defaultdict(list, {system.circuit.output >> 1: [(-1, 0)]})
    for gate in system.nodes:
        needed, literals = system.circuit.nodes[gate]
        for place, literal in enumerate(literals):
            uses[literal >> 1].append((gate, 2 + place if needed == BEFORE else literal & 1))
    components = [*system.components]
    for group in plant.groups(plant.equipment_of[name].name for name in nodes):
        apart = [
            each.name for each in group if len({(*uses[nodes.get(u, -1)],) for u in each.units}) > 1
        ]
        kinds, built, process = _solved(group, apart, plant)
        for each, down in zip(kinds, built.down, strict=True):
            for number, unit in enumerate(each.units):
                if unit in nodes:
                    components[nodes[unit] - 1] = Component(mode=Mode(process, down > number))
    return system._with(components=components)


class ExactPlant:
    """Means over a mission of length `end`, or in the long run. Each method may raise NoChain."""

    def __init__(self, plant: Plant, end: float | None, resources: _kernel.Resources) -> None:
        self._plant, self._end, self._resources = plant, end, resources

    def _group(
        self, group: Sequence[Equipment], apart: Sequence[str]
    ) -> tuple[list[Equipment], PlantChain, Process]:
        own = group[0].component
        if self._end is None and not own.tied and not own.clocks and own.repair and own.repair.mean:
            # In the long run, only the mean times of an independent unit matter.
            group = [group[0]._with(component=own.memoryless()._with(probability=0.0))]
        return _solved(group, apart, self._plant)

    def _course(
        self, process: Process, weights: Floats
    ) -> tuple[Callable[[Floats], Floats], float]:
        """The weighted sums at any times; and the fastest rate."""
        if self._end is None:
            sums = process.sums(weights, self._resources)
            return lambda times: np.outer(sums, np.ones_like(times)), 0.0
        course = process.course(weights, self._end, self._resources)
        return course.at, course.fastest

    def _mean(self, at: Callable[[Floats], Floats], fastest: float) -> float:
        if self._end is None:
            return float(at(np.ones(1))[0, 0])
        return (
            float(Integrals(at, np.array([0, self._end]), np.array([fastest])).totals[0])
            / self._end
        )

    def mean(self, terms: Terms) -> float:
        """Per hour, or as a mean number."""
        equipment, total = self._plant.equipment, 0.0
        named = {name for _, name in terms}
        used = (name for name, each in equipment.items() if name in named or each.crew in named)
        for group in self._plant.groups(used):
            kinds, built, process = self._group(group, ())
            weights = np.zeros(built.chain.size)
            for key, rows in built.figures.items():
                factors = [
                    terms.get((key, each.crew if key == "busy" else each.name), 0) for each in kinds
                ]
                weights += factors @ rows
            total += self._mean(*self._course(process, weights[None]))
        return total

    def lost_share(self, production: Production) -> float:
        """Of the design's output."""
        stages, plant = production.stages, self._plant
        places = defaultdict[str, dict[int, float]](dict)
        for number, stage in enumerate(stages):
            for unit, capacity in stage.items():
                places[unit][number] = capacity
        parts, ties, fastest = [], Partition[int](), 0.0
        for group in plant.groups(plant.equipment_of[unit].name for unit in places):
            apart = [e.name for e in group if any(places[u] != places[e.units[0]] for u in e.units)]
            kinds, built, process = self._group(group, apart)
            own = sorted(
                {number for each in kinds for unit in each.units for number in places[unit]}
            )
            capacities = [
                [places[e.units[0]].get(n, 0) if e.units else 0 for e in kinds] for n in own
            ]
            running = [
                np.minimum(len(e.units) - down, e.running)
                for e, down in zip(kinds, built.down, strict=True)
            ]
            sums, classes = np.unique(
                np.array(capacities) @ np.array(running), axis=1, return_inverse=True
            )
            at, rate = self._course(
                process, np.equal.outer(np.arange(sums.shape[1]), classes.ravel()).astype(float)
            )
            parts.append((own, sums.T.tolist(), at))
            ties.join(own[0], own)
            fastest = max(fastest, rate)
        linked = defaultdict(list)
        for part in parts:
            linked[ties.find(part[0][0])].append(part)

        def lost(times: Floats) -> Floats:
            output: _Law = {(production.design * all(stages),): np.ones(len(times))}
            for own_parts in linked.values():
                output = _least(output, _limit(own_parts, production.design, times))
            return np.asarray(
                sum((1 - level / production.design) * p for (level,), p in output.items())
            )[None]

        return self._mean(lost, fastest)


def _least(first: _Law, second: _Law) -> _Law:
    found: _Law = {}
    for a, p in first.items():
        for b, q in second.items():
            found[min(a, b)] = found.get(min(a, b), 0) + p * q
    return found


def _limit(
    parts: Sequence[tuple[list[int], list[list[float]], Callable[[Floats], Floats]]],
    design: float,
    times: Floats,
) -> _Law:
    """The law of the least sum of some stages. Each group in turn adds to its stages."""
    # A key is the least sum of the finished stages, and then the sums of those still pending.
    left = Counter(stage for stages, _, _ in parts for stage in stages)
    law: _Law = {(design,): np.ones(len(times))}
    pending: list[int] = []
    for stages, outcomes, at in parts:
        if len(law) * len(outcomes) > _MOST_COMBINATIONS:
            raise NoChain([], "its stages have too many combinations of capacities")
        left.subtract(stages)
        earlier, law, chances = law, {}, at(times)
        for (least, *sums), before in earlier.items():
            for added, chance in zip(outcomes, chances, strict=True):
                totals = dict(zip(pending, sums, strict=True))
                totals |= {
                    n: round(totals.get(n, 0) + x, 12 - math.ceil(math.log10(design)))
                    for n, x in zip(stages, added, strict=True)
                }
                limit = min([least, *(x for n, x in totals.items() if not left[n])])
                key = limit, *(min(x, limit) for n, x in totals.items() if left[n])
                law[key] = law.get(key, 0) + before * chance
        pending = [n for n in dict.fromkeys([*pending, *stages]) if left[n]]
    return law
