"""The decision diagram of one gate. It depends on the logic alone, not on any probability."""

import math
from contextlib import suppress
from functools import cached_property

from lambdatau import _kernel
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.modules import modules_of
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.variable_order_search import search_orders

_STEPS_IN_REACH, _HIGHEST_ORDER_TRIED = 2_000_000, 4


class Diagram:
    """To be built and used within `Supervisor.run`."""

    def __init__(
        self, circuit: Circuit, supervisor: Supervisor, deadline: float = math.inf
    ) -> None:
        self.kernel = _kernel.Diagram(supervisor.resources, circuit.events)
        self._events, modules = circuit.events, modules_of(circuit)
        # A constant has no negation that matters, though the kernel must treat it as non-coherent.
        self.coherent = modules[-1].coherent or not modules[-1].inputs
        self._dense = any(module.dense for module in modules)
        for module in modules:
            supervisor.resources.check()
            builder, order = search_orders(module, supervisor, deadline)
            inputs = [module.inputs[variable] for variable in order]
            self.kernel.add(builder, module.negated, inputs, module.coherent)

    @cached_property
    def module_cut_sets(self) -> _kernel.ModuleCutSets:
        return _kernel.ModuleCutSets(self.kernel, 2**63, None)

    @cached_property
    def cut_sets(self) -> _kernel.CutSets:
        return self.module_cut_sets.flatten()

    @cached_property
    def cut_sets_in_reach(self) -> bool:
        """False where a large common-cause group would take minutes to give all its cut sets."""
        if self._dense and "module_cut_sets" not in vars(self):
            try:
                self.module_cut_sets = _kernel.ModuleCutSets(self.kernel, _STEPS_IN_REACH, None)
            except _kernel.OutOfSteps:
                return False
        return True

    @cached_property
    def single_points(self) -> _kernel.CutSets:
        return self.short_cut_sets(1)

    def shortest_cut_sets(self) -> tuple[_kernel.CutSets, int]:
        """Up to the highest order that is in reach, and that order."""
        found = self.single_points, 1
        with suppress(_kernel.OutOfSteps):
            for order in range(2, _HIGHEST_ORDER_TRIED + 1):
                found = self.short_cut_sets(order, _STEPS_IN_REACH), order
        return found

    def short_cut_sets(self, order: int, steps: int = 2**63) -> _kernel.CutSets:
        """Those of up to so many events, found without the rest. May raise OutOfSteps."""
        parts = _kernel.ModuleCutSets(self.kernel, steps, order)
        return parts.flatten().within([1] * self._events, order)

    @cached_property
    def program(self) -> _kernel.Program:
        """For evaluating it at many times, and in many samples."""
        return _kernel.Program(_kernel.SharedDiagram(self.kernel), [0], False)
