"""Keeps diagrams, so that a change of numbers alone never builds one again."""

from collections.abc import Hashable

from lambdatau.model.measure import Measure
from lambdatau.trees.circuit import Circuit
from lambdatau.trees.diagram import Diagram
from lambdatau.trees.simplify import simplify
from lambdatau.trees.supervision import Supervisor

MOST_COMPONENTS = 200_000


class Workshop:
    """To be used within `supervisor.run`."""

    def __init__(self, memory: float | None = None) -> None:
        remedy = "ask for less with 'analyse', --brief or --samples"
        self.supervisor = Supervisor(MOST_COMPONENTS, memory=memory, otherwise=remedy)
        self.check = self.supervisor.resources.check
        self.diagrams: dict[Hashable, Diagram] = {}
        self.unreliabilities: dict[Hashable, Measure] = {}  # gates often share their parts

    def diagram(self, circuit: Circuit) -> Diagram:
        key = tuple(circuit.nodes), circuit.output
        if key not in self.diagrams:
            self.diagrams[key] = Diagram(simplify(circuit), self.supervisor)
        return self.diagrams[key]
