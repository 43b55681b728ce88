"""Rewrites that leave a circuit's function unchanged and its diagram cheaper to build.

Each pass takes time in step with the circuit's size, and returns a new circuit.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

from lambdatau.solvers.fault_tree.circuit import Circuit


def simplify(circuit: Circuit) -> Circuit:
    for rewrite in (renumber, merge, group, factor, merge, group):
        circuit = rewrite(circuit)
    return circuit


class _Copy:
    """A new circuit, and the literal that each old node has become in it."""

    def __init__(self, old: Circuit) -> None:
        self.old = old
        self.new = Circuit(old.events)
        self._became = list(range(0, 2 * len(old.nodes), 2))

    def of(self, literals: Iterable[int]) -> list[int]:
        became = self._became
        return [became[literal >> 1] ^ (literal & 1) for literal in literals]

    def rewrite(
        self, gates: Iterable[int], and_gate: Callable[[int], int] | None = None
    ) -> Circuit:
        for node in gates:
            needed, literals = self.old.nodes[node]
            if and_gate and needed == len(literals):
                self._became[node] = and_gate(node)
            else:
                self._became[node] = self.new.at_least(needed, self.of(literals))
        [self.new.output] = self.of([self.old.output])
        return self.new


def renumber(old: Circuit) -> Circuit:
    """Numbers the gates by their structure, so that the order of inputs in a file has no effect."""
    heights = [0] * len(old.nodes)
    layers = defaultdict(list)
    for node in old.gates(old.uses()):
        heights[node] = 1 + max([heights[literal >> 1] for literal in old.nodes[node][1]])
        layers[heights[node]].append(node)
    copy = _Copy(old)

    def structure(node: int) -> tuple[list[int], int]:
        return sorted(copy.of(old.nodes[node][1])), old.nodes[node][0]

    # Lazily: a layer can be sorted only once those beneath it have their new numbers.
    return copy.rewrite(n for h in sorted(layers) for n in sorted(layers[h], key=structure))


def merge(old: Circuit) -> Circuit:
    """a and (b and c) becomes one gate, if nothing else uses the inner one."""
    uses = old.uses()
    gates = old.gates(uses)
    inner = {
        literal
        for node in gates
        if old.is_and(node)
        for literal in old.nodes[node][1]
        if not literal & 1 and uses[literal >> 1] == 1 and old.is_and(literal >> 1)
    }
    copy = _Copy(old)

    def merged(node: int) -> int:
        literals = list(old.nodes[node][1])
        for literal in literals:
            if literal in inner and uses[literal >> 1] == 1:
                literals.extend(old.nodes[literal >> 1][1])
        return copy.new.all_of(copy.of([x for x in literals if x not in inner]))

    return copy.rewrite([node for node in gates if 2 * node not in inner], merged)


def group(old: Circuit) -> Circuit:
    """Inputs that only ever appear together get a gate of their own, often a module."""
    uses = old.uses()
    gates = old.gates(uses)
    users = defaultdict(list)
    for node in gates:
        if old.is_and(node):
            for literal in old.nodes[node][1]:
                users[literal].append(node)
    companies: dict[tuple[int, ...], int] = {}
    company = {
        literal: companies.setdefault(tuple(nodes), -1 - len(companies))
        for literal, nodes in users.items()
        if len(nodes) == uses[literal >> 1] and (len(nodes) > 1 or literal >> 1 <= old.events)
    }
    copy = _Copy(old)

    def grouped(node: int) -> int:
        groups = defaultdict(list)
        literals = old.nodes[node][1]
        for literal, now in zip(literals, copy.of(literals), strict=True):
            groups[company.get(literal, literal)].append(now)
        all_of = copy.new.all_of
        return all_of([all_of(each) if len(each) > 1 else each[0] for each in groups.values()])

    return copy.rewrite(gates, grouped)


def factor(old: Circuit) -> Circuit:
    """(a and b) or (a and c) becomes a and (b or c), and likewise with the gates swapped."""
    uses = old.uses()
    copy = _Copy(old)
    new = copy.new

    def factored(node: int) -> int:
        literals = old.nodes[node][1]
        terms, others = [], []
        for literal, now in zip(literals, copy.of(literals), strict=True):
            if now & 1 and uses[literal >> 1] == 1 and new.is_and(now >> 1):
                terms.append(now ^ 1)
            else:
                others.append(now)
        if len(terms) > 1:
            terms = _factor_terms(new, [set(new.nodes[term >> 1][1]) for term in terms], 8)
        return new.all_of(others + [term ^ 1 for term in terms])

    return copy.rewrite(old.gates(uses), factored)


def _factor_terms(circuit: Circuit, terms: list[set[int]], depth: int) -> list[int]:
    """Literals whose OR equals the OR of these AND terms, the commonest factors drawn out."""
    holders = defaultdict(list)
    for index, term in enumerate(terms if depth else ()):
        for literal in term:
            holders[literal].append(index)
    left = dict(enumerate(terms))
    result = []
    for literal in sorted(holders, key=lambda x: (len(holders[x]), x), reverse=True):
        sharing = [index for index in holders[literal] if index in left]
        if len(sharing) > 1:
            taken = [left.pop(index) for index in sharing]
            common = set.intersection(*taken)
            rest = _factor_terms(circuit, [term - common for term in taken], depth - 1)
            result.append(circuit.all_of([*common, circuit.any_of(rest)]))
    return result + [circuit.all_of(term) for term in left.values()]
