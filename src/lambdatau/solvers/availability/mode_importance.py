"""The importance of events of which some are failure modes, and so exclude each other.

For a mode, "working" means that its unit works. Its risk reduction is what would be gained if the
unit worked whenever it is now in that mode.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lambdatau import _kernel
from lambdatau.model.laws import Chance
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.encoding import switch_chances
from lambdatau.solvers.availability.system import System, below, copy
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.importance import Dependence, bounded_shares

_MOST_SETS, _MOST_EVENTS = 3000, 300  # for Fussell-Vesely importance to be exact
_LEAST_WORKING = 1e-13  # so that the figures of a unit that is sure to have failed are defined


class ModeImportance:
    """The system has no `before`, and `sets` are its possible cut sets if all are known."""

    def __init__(
        self, system: System, sets: _kernel.CutSets | None, diagram_cache: DiagramCache
    ) -> None:
        self._system, self._cache = system, diagram_cache
        self._diagram = self._encoded(system.circuit)
        self._unions: dict[int, Diagram] | None = None  # of the cut sets that hold each event
        events = len(system.components)
        if (
            sets
            and system.coherent
            and events <= _MOST_EVENTS
            and sets.total([1.0] * events) <= _MOST_SETS
        ):
            holding = defaultdict(list)
            for each in _kernel.Lister(sets).next(_MOST_SETS):
                for event in each:
                    holding[event].append([2 * member + 2 for member in each])
            self._unions = {}
            for event, own in holding.items():
                circuit = Circuit(events)
                circuit.output = circuit.any_of([*map(circuit.all_of, own)])
                self._unions[event] = self._encoded(circuit)

    def _encoded(self, old: Circuit) -> Diagram:
        """Each mode's variable becomes a switch: the chance of that mode, given no earlier one."""
        new, nodes = Circuit(old.events), below(old, [old.output])
        given, used = {node: 2 * node for node in range(1, old.events + 1)}, {*nodes}
        for modes in self._system.units:
            for i, node in enumerate(modes):
                if node in used:
                    given[node] = new.all_of([2 * node, *(2 * each + 1 for each in modes[:i])])
        new.output = copy(old, nodes, new, given)[old.output >> 1] ^ (old.output & 1)
        return self._cache.diagram(new)

    def __call__(self, chances: Sequence[Chance]) -> Dependence:
        switches, rests = [*chances], []
        for modes in self._system.units:
            weights = [chances[node - 1].failed for node in modes]
            weights.append(max(chances[modes[0] - 1].working - sum(weights[1:]), _LEAST_WORKING))
            rests.append(np.cumsum(weights[::-1])[::-1].tolist())
            for node, pair in zip(modes, switch_chances(np.array(weights)).tolist(), strict=True):
                switches[node - 1] = Chance(*pair)
        top, slopes = (
            self._diagram.kernel.probability(switches)[1],
            self._diagram.kernel.sensitivity(switches),
        )
        for modes, rest in zip(self._system.units, rests, strict=True):
            added, birnbaums = 0.0, {}  # what the later modes add to the top's probability
            for i, node in reversed([*enumerate(modes)]):
                birnbaums[node] = slopes[node - 1][0] / rest[i] + added / rest[i + 1]
                added += chances[node - 1].failed * birnbaums[node]
            for node, birnbaum in birnbaums.items():
                without = top - chances[node - 1].failed * birnbaum
                if_failed = min(max(top - added + birnbaum, 0), 1)
                slopes[node - 1] = [birnbaum, without if without > 1e-13 * top else 0, if_failed]
        shares = bounded_shares(top, slopes, chances, self._system.coherent)
        for event in range(len(chances)) if top and self._unions is not None else ():
            union = (self._unions or {}).get(event)
            shares[event] = [
                min(union.kernel.probability(switches)[1] / top, 1) if union else 0
            ] * 2
        return Dependence(top, slopes, shares)
