"""The decision diagram of one gate. It depends on the logic alone, not on any probability."""

import math
from functools import cached_property

from lambdatau import _kernel
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.modules import modules_of
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.variable_order_search import search_orders


class Diagram:
    """To be built and used within `Supervisor.run`."""

    def __init__(
        self, circuit: Circuit, supervisor: Supervisor, deadline: float = math.inf
    ) -> None:
        self.kernel = _kernel.Diagram(supervisor.resources, circuit.events)
        modules = modules_of(circuit)
        # A constant has no negation that matters, though the kernel must treat it as non-coherent.
        self.coherent = modules[-1].coherent or not modules[-1].inputs
        for module in modules:
            supervisor.resources.check()
            builder, order = search_orders(module, supervisor, deadline)
            inputs = [module.inputs[variable] for variable in order]
            self.kernel.add(builder, module.negated, inputs, module.coherent)

    @cached_property
    def module_cut_sets(self) -> _kernel.ModuleCutSets:
        return _kernel.ModuleCutSets(self.kernel)

    @cached_property
    def cut_sets(self) -> _kernel.CutSets:
        return self.module_cut_sets.flatten()

    @cached_property
    def intensity(self) -> _kernel.Intensity:
        return _kernel.Intensity(self.kernel)
