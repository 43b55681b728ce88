"""Finds like parts of a group that can be swapped, so that only their counts matter."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence

from lambdatau.solvers.dynamic.elements import Kind
from lambdatau.solvers.dynamic.groups import Group, KernelElement


def symmetries(group: Group) -> list[list[list[int]]]:
    """Each is some blocks of elements, beneath like inputs of one vote. Inner ones come first."""
    kinds = [each.kind for each in group.elements]
    if max(kinds) >= Kind.SEQUENCE and any(each.probability for each in group.failures):
        return []  # a failure at the start may be held back, with a coin of its own
    shapes, found = _shapes(group), []
    for gate in (each for each in group.elements if each.kind == Kind.VOTE):
        alike = defaultdict(list)
        for each in dict.fromkeys(gate.inputs):
            alike[shapes[each]].append(each)
        for inputs in alike.values():
            while inputs[1:]:
                blocks, inputs = _swappable(group, shapes, inputs)
                found += [blocks] if blocks and blocks not in found else []
    return found


def _shapes(group: Group) -> list[int]:
    """Elements have the same number if all beneath them is alike."""
    numbers, shapes = dict[Hashable, int](), list[int]()
    for each, failure in zip(group.elements, group.failures, strict=True):
        inputs = [shapes[i] for i in each.inputs if i >= 0]
        key = each.kind, each.needed, each.dormancy, each.module < 0, failure
        shapes.append(
            numbers.setdefault(
                (key, *(sorted(inputs) if each.kind == Kind.VOTE else inputs)), len(numbers)
            )
        )
    return shapes


def _swappable(
    group: Group, shapes: Sequence[int], inputs: Sequence[int]
) -> tuple[list[list[int]], list[int]]:
    """The blocks of those that can be swapped with the first; and the other inputs."""
    blocks, others = list[list[int]](), []
    for each in inputs[1:]:
        pairs = _paired(group.elements, shapes, inputs[0], each)
        taken = {i for block in blocks for i in block} | pairs.keys()
        if (
            (not blocks or blocks[0] == [*pairs])
            and taken.isdisjoint(pairs.values())
            and len({*pairs.values()}) == len(pairs)
            and _changes_nothing(group, pairs | {b: a for a, b in pairs.items()})
        ):
            blocks = [*(blocks or [[*pairs]]), [*pairs.values()]]
        else:
            others.append(each)
    return blocks, others


def _paired(
    elements: Sequence[KernelElement], shapes: Sequence[int], first: int, second: int
) -> dict[int, int]:
    """A guess at what corresponds to what. What they share is left out."""
    pairs, pending = dict[int, int](), [(first, second)]
    for a, b in pending:
        if a != b and a not in pairs:
            pairs[a] = b
            own: Sequence[int] = elements[a].inputs
            other: Sequence[int] = elements[b].inputs
            if elements[a].kind == Kind.VOTE:
                own, other = (
                    sorted((i for i in x if i not in y), key=shapes.__getitem__)
                    for x, y in ((own, other), (other, own))
                )
            pending += (
                pair for pair in zip(own, other, strict=False) if shapes[pair[0]] == shapes[pair[1]]
            )
    return pairs


def _changes_nothing(group: Group, swaps: Mapping[int, int]) -> bool:
    elements = group.elements

    def inputs(element: KernelElement, swaps: Mapping[int, int]) -> tuple[int, ...]:
        own = [swaps.get(i, i) for i in element.inputs]
        if element.kind == Kind.DEPENDENCY:
            return own[0], *sorted(own[1:])
        return tuple(sorted(own) if element.kind in (Kind.VOTE, Kind.EXCLUSION) else own)

    modules, before, after = {-1: -1}, Counter[Hashable](), Counter[Hashable]()
    for i, each in enumerate(elements):
        other = elements[swaps.get(i, i)]
        if each.kind >= Kind.SEQUENCE:  # a restriction has no state, so any like one will do
            before[each.kind, inputs(each, {})] += 1
            after[each.kind, inputs(each, swaps)] += 1
        elif -1 not in each.inputs and inputs(each, swaps) != inputs(other, {}):
            return False
        if modules.setdefault(each.module, other.module) != other.module:
            return False
    return before == after and swaps.keys().isdisjoint(group.outputs)
