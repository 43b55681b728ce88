"""Caches decision diagrams, so that a change of numbers alone never builds one again."""

import math
from collections.abc import Hashable
from typing import Any

from lambdatau.executor import Executor
from lambdatau.results.measure import Measure
from lambdatau.solvers.dynamic.joined import GroupCache
from lambdatau.solvers.fault_tree.circuit import Circuit
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.simplify import simplify
from lambdatau.solvers.fault_tree.supervision import Supervisor

MOST_COMPONENTS = 200_000
_MOST_REMEMBERED = 20_000


class DiagramCache:
    """To be used within `supervisor.run`."""

    def __init__(self, memory: float | None = None) -> None:
        remedy = "ask for less with 'analyse', --brief or --samples"
        self.supervisor = Supervisor(MOST_COMPONENTS, memory=memory, otherwise=remedy)
        self.resources = self.supervisor.resources
        self.check = self.resources.check
        self.executor = Executor(check=self.check)
        self.simulated: dict[Hashable, Any] = {}  # replications, which outlive most changes
        self.deadline = math.inf  # for building a diagram, by `time.monotonic`
        self.diagrams: dict[Hashable, Diagram] = {}
        self.groups = GroupCache(self.supervisor)
        self.unreliabilities: dict[Hashable, Measure] = {}  # gates often share their parts

    def diagram(self, circuit: Circuit) -> Diagram:
        if len(self.unreliabilities) > _MOST_REMEMBERED:
            self.unreliabilities.clear()
        key = tuple(circuit.nodes), circuit.output
        if key not in self.diagrams:
            self.diagrams[key] = Diagram(simplify(circuit), self.supervisor, self.deadline)
        return self.diagrams[key]
