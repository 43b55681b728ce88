"""What each basic event of a study does: alone, and together with others."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from lambdatau.analyses.gates.causes import Causes
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import InputError, LimitError, Problem
from lambdatau.solvers.availability.lambda_tau import diagram_of
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.circuit import BEFORE, Circuit, circuit_of_all


class PartInTop(NamedTuple):
    """One event's part in one top gate."""

    partners: Sequence[str]  # the other failures in its smallest cut set
    chance: float  # that it fails the gate alone, which is below 1 if that needs conditions
    birnbaum: float

    @property
    def alone(self) -> bool:
        return not self.partners


class _Propagation:
    """Finds the gates that change when one event fails, looking at no others."""

    def __init__(self, circuit: Circuit, failed: Sequence[bool]) -> None:
        self._needed = [2 if needed == BEFORE else needed for needed, _ in circuit.nodes]
        self._users = defaultdict(list)
        self.values, self._counts = [False, *failed], [0] * len(circuit.nodes)
        for node in range(circuit.events + 1, len(circuit.nodes)):
            for literal in circuit.nodes[node][1]:
                self._users[literal >> 1].append((node, literal & 1))
                self._counts[node] += self.values[literal >> 1] != literal & 1
            self.values.append(self._counts[node] >= self._needed[node])

    def changed_by(self, event: int) -> list[int]:
        """The nodes, the lowest first."""
        changed, pending, added = [], [event], dict[int, int]()
        while pending:
            node = heappop(pending)
            if (
                node != event
                and (self._counts[node] + added[node] >= self._needed[node]) == self.values[node]
            ):
                continue
            changed.append(node)
            for user, negated in self._users[node]:
                if user not in added:
                    heappush(pending, user)
                added[user] = added.get(user, 0) + (1 if self.values[node] == negated else -1)
        return changed


class Effects:
    """`tops` are the gates and blocks that no other uses, and those that have a severity.

    `roles` has each event's in each top that holds it in a cut set. `turned` has the gates that it
    fails alone, the lowest first.
    """

    def __init__(self, run: AnalysisRun, severities: Mapping[str, str | None]) -> None:
        self._run, model = run, run.study.system_model
        self.severities = severities
        self.tops = [name for name, each in severities.items() if each or name in model.tops]
        if not self.tops:
            raise InputError(Problem("the study has no logic", "Add 'gates' or 'blocks'."))
        self.conditions = {n for n, e in model.tree.events.items() if e.symbol == "conditioning"}
        self.roles = defaultdict[str, dict[str, PartInTop]](dict)
        self.tolerance: dict[str, int | None] = {}
        self.impossible: list[tuple[str, Sequence[str]]] = []  # a top, and modes of one unit
        self.caveats: set[str] = set()
        for top in self.tops:
            run.diagram_cache.supervisor.stage = f"The cut sets of '{top}'"
            if run.study.system_model.is_dynamic(top) or run.study.system_model.is_tied(top):
                raise LimitError(
                    f"'{top}' rests on events that depend on each other, so no FMEA sheet is "
                    "derived "
                    "from it. See the report of `lambdatau run`."
                )
            self._add(top, run.study.system(top))
        self.turned = self._turned()

    def _add(self, top: str, whole: System) -> None:
        run, system = self._run, whole.merged
        causes = Causes(whole, run.study.settings.mission_time, run.diagram_cache)
        if causes.highest_in_reach:
            self.caveats.add(
                f"only the cut sets of '{top}' up to order {causes.highest_in_reach} are known"
            )
        rows, caveat = causes.importance()
        self.caveats |= (
            {f"Birnbaum importance is {caveat[0].lower()}{caveat[1:]}"} if caveat else set()
        )
        importance, names = {row.event: row for row in rows}, system.names
        # The fewest failures first, and of those the likeliest.
        costs = [
            (name not in self.conditions) - 1e-7 * math.log(importance[name].probability + 1e-300)
            for name in names
        ]
        for event, members in enumerate(causes.all_sets.cheapest_with_each(costs)):
            if members and names[event] not in self.conditions:
                others = sorted(
                    names[i] for i in members if i != event and names[i] not in self.conditions
                )
                chance = 0.0 if others else 1.0
                if not others and members[1:]:
                    chance = self._chance(system, event, [importance[n].probability for n in names])
                self.roles[names[event]][top] = PartInTop(
                    others, chance, importance[names[event]].birnbaum
                )
        shared = {cause for each in run.study.system_model.tree.shared.values() for cause in each}
        costs = [1e9 if name in shared else name not in self.conditions for name in names]
        sizes = [round(sum(costs[i] for i in each)) for each in causes.all_sets.cheapest(costs, 1)]
        self.tolerance[top] = max(sizes[0] - 1, 0) if sizes and sizes[0] < 1e9 else None
        if (diagram := diagram_of(system, run.diagram_cache)).cut_sets_in_reach:
            ones = [1.0] * len(names)
            for nodes in (each for each in system.units if each[1:]):
                own = [int(i + 1 in nodes) for i in range(len(names))]
                if diagram.cut_sets.within(own, 1).total(ones) < diagram.cut_sets.total(ones):
                    [most] = diagram.cut_sets.cheapest([-float(each) for each in own], 1)
                    self.impossible.append((top, sorted(names[i] for i in most if own[i])))

    def _chance(self, system: System, event: int, chances: Sequence[float]) -> float:
        """That the conditions are such that this one failure fails the system."""
        failed = np.array(
            [p if n in self.conditions else 0 for n, p in zip(system.names, chances, strict=True)],
            dtype=float,
        )
        failed[event] = 1
        diagram = diagram_of(system, self._run.diagram_cache)
        return diagram.kernel.probability([(1 - each, each) for each in failed.tolist()])[1]

    def _turned(self) -> dict[str, list[str]]:
        model = self._run.study.system_model
        circuit, events, literals = circuit_of_all(model.tree, self.tops, model.negligible)
        propagation = _Propagation(circuit, [name in self.conditions for name in events])
        gates = defaultdict(list)
        for name, literal in literals.items():  # inputs first
            if name in self.severities and propagation.values[literal >> 1] == literal & 1:
                gates[literal >> 1].append(name)
        return {
            name: [gate for node in propagation.changed_by(event) for gate in gates.get(node, ())]
            for event, name in enumerate(events, 1)
            if name not in self.conditions
        }

    def alone(self, event: str) -> dict[str, float]:
        """The tops that it fails alone, each with the chance of that."""
        return {top: role.chance for top, role in self.roles.get(event, {}).items() if role.alone}

    def worst(self, tops: Sequence[str]) -> str:
        """Their gravest severity class. The numerals I to IV sort as their text does."""
        return min(filter(None, (self.severities[top] for top in tops)), default="")
