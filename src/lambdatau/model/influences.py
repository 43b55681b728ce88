"""What each name of a dynamic tree depends on, apart from its inputs; and its spare modules.

A spare module is an input of a spare gate, with all that ordinary gates join to it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from lambdatau.errors import Assumption, Problem
from lambdatau.model.dependencies import Partition, inputs_first
from lambdatau.model.dynamics import Dynamics
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import DYNAMIC, Formula

RULE = "`"  # starts the name of a dependency or a restriction, which no other name can


class Influences:
    """The tree's gates must form no loop."""

    def __init__(self, tree: TreeModel) -> None:
        self.tree, self.dynamics = tree, tree.dynamics or Dynamics()
        self._connectives = {
            name: gate.logic.connective
            for name, gate in tree.gates.items()
            if isinstance(gate.logic, Formula)
        }
        self.spare_gates = {
            name: tree.inputs[name] for name, each in self._connectives.items() if each == "spare"
        }

    @cached_property
    def modules(self) -> Mapping[str, str]:
        """Of each name that is dormant until a spare gate uses it."""
        if not self.spare_gates:
            return {}
        tree, joined = self.tree, Partition[str]()
        # A gate that only reports on a spare does not make it active.
        above = self._above(self.spare_gates, tree.inputs)
        tops = [name for name in tree.tops if name in above or self.dynamics.top]
        names = tree.under([*tops, *self.spare_gates, *self.dynamics.names()])
        for name in names:
            if name in tree.gates and name not in self.spare_gates:
                joined.join(name, tree.inputs[name])
        dormant = {joined.find(name) for inputs in self.spare_gates.values() for name in inputs}
        dormant -= {*map(joined.find, tops)}
        return {name: joined.find(name) for name in names if joined.find(name) in dormant}

    def can_be_dormant(self, name: str) -> bool:
        return name in self.spare_gates or self.dynamics.dormancy.get(name, 1) != 1

    @cached_property
    def further(self) -> Mapping[str, Sequence[str]]:
        """The dependencies, restrictions and spare gates that bear on each name."""
        found, tree = defaultdict(list), self.tree
        for name, dependency in self.dynamics.dependencies.items():
            found[RULE + name] = [dependency.trigger]
            for dependent in dependency.dependents:
                found[dependent].append(RULE + name)
        for name, (kind, members) in (
            (n, (r.kind, r.members)) for n, r in self.dynamics.restrictions.items()
        ):
            found[RULE + name] = [*members]
            for each in tree.under(members[kind == "sequence" :]):
                found[each].append(RULE + name)
        users, activators = defaultdict(list), defaultdict(list)
        for gate, inputs in self.spare_gates.items():
            for name in inputs:
                users[name].append(gate)
                activators[self.modules.get(name)].append(gate)
        for gate, inputs in self.spare_gates.items():
            found[gate] += (rival for name in inputs for rival in users[name] if rival != gate)
        for name, module in self.modules.items():
            if self.can_be_dormant(name):
                found[name] += activators[module]
        return dict(found)

    def bearing_on(self, names: Iterable[str]) -> list[str]:
        """These, and every name and rule that can change them."""
        inputs, further = self.tree.inputs, self.further
        return inputs_first(names, lambda name: (*inputs.get(name, ()), *further.get(name, ())))

    @cached_property
    def affected(self) -> set[str]:
        """The names that logic and `before` over independent events cannot describe."""
        own = (name for name, each in self._connectives.items() if each in DYNAMIC[1:])
        return self._above([*own, *self.further, *self.dynamics.coverage], self.tree.inputs)

    def above(self, names: Iterable[str]) -> set[str]:
        """These, and every name and rule that they can change."""
        inputs, further = self.tree.inputs, self.further
        return self._above(
            names, {n: (*inputs.get(n, ()), *further.get(n, ())) for n in {*inputs, *further}}
        )

    @staticmethod
    def _above(names: Iterable[str], inputs: Mapping[str, Sequence[str]]) -> set[str]:
        users = defaultdict(list)
        for gate, own in inputs.items():
            for name in own:
                users[name].append(gate)
        return {*inputs_first(names, users.__getitem__)}

    def errors(self) -> Iterator[Problem]:
        primaries, heads = dict[str, str](), dict[str, str]()
        for gate, inputs in self.spare_gates.items():
            place = self.tree.gates[gate].place
            for name, times in Counter(inputs).items():
                if times > 1:
                    yield Problem(
                        f"the spare gate '{gate}' lists '{name}' twice", "Remove one.", place
                    )
                if (
                    name in self.modules
                    and (other := heads.setdefault(self.modules[name], name)) != name
                ):
                    shared = {*self.tree.under([name])} & {*self.tree.under([other])}
                    how = f"share '{min(shared)}'" if shared else "feed one ordinary gate"
                    message = f"'{name}' and '{other}' are inputs of spare gates, and {how}"
                    remedy = (
                        "It is then unclear what is dormant. Make what they have in common the "
                        "trigger of a dependency that fails both."
                    )
                    yield Problem(message, remedy, place)
            if inputs and (other := primaries.setdefault(inputs[0], gate)) != gate:
                message = f"'{inputs[0]}' is the first input of both '{other}' and '{gate}'"
                yield Problem(message, "Each spare gate starts on a unit of its own.", place)

    def warnings(self) -> Iterator[Problem]:
        for gate, inputs in self.spare_gates.items():
            for spare in inputs[1:]:
                if spare not in self.modules and any(
                    map(self.can_be_dormant, self.tree.under([spare]))
                ):
                    message = f"the spare '{spare}' also feeds the top by an ordinary gate"
                    remedy = "So it is active from the start, and its dormancy has no effect."
                    yield Assumption(message, remedy, self.tree.gates[gate].place)
