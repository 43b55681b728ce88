"""The variable orders that are tried for a module. None of them wins on every tree."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from lambdatau import _kernel
from lambdatau.model.dependencies import inputs_first
from lambdatau.solvers.fault_tree.modules import Module

# finish, bulk and by_weight of kernel/flow_order.hpp, spread over the range that does well.
_FLOWS = (4, 1, True), (3, 0, False), (8, 1, False)


class Order(NamedTuple):
    cost: int  # of finding it, in diagram steps
    find: Callable[[], list[int]]


def orders(module: Module, circuit: _kernel.Circuit, resources: _kernel.Resources) -> list[Order]:
    edges = sum(len(literals) for _, literals in module.gates)
    if module.dense:  # by its symmetry, every order costs about the same
        return [Order(0, partial(_depth_first, module, largest_first=False))]
    flow_cost = len(module.inputs) * edges // 8
    return [
        Order(10 * edges, partial(_depth_first, module, largest_first=False)),
        *(Order(flow_cost, partial(_kernel.flow_order, resources, circuit, *f)) for f in _FLOWS),
        Order(10 * edges, partial(_depth_first, module, largest_first=True)),
    ]


def _depth_first(module: Module, largest_first: bool) -> list[int]:
    """The variables as a walk meets them, taking inputs by their size as unshared trees."""
    variables = len(module.inputs)
    inputs: list[list[int]] = [[]] * variables
    sizes = [1.0] * variables
    uses = [0] * (variables + len(module.gates))
    for _, literals in module.gates:
        inputs.append([literal >> 1 for literal in literals])
        sizes.append(sum([sizes[signal] for signal in inputs[-1]]))
        for signal in inputs[-1]:
            uses[signal] += 1
    sign = -1 if largest_first else 1
    walk = inputs_first(
        [len(inputs) - 1],
        lambda gate: sorted(inputs[gate], key=lambda s: (sign * sizes[s], -uses[s])),
    )
    return [signal for signal in walk if signal < variables]
