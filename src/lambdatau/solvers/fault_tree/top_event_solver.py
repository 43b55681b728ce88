"""Solves one top event by a binary decision diagram, or bounds it if that does not fit."""

from collections.abc import Mapping
from functools import cached_property

from lambdatau._kernel import Column
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.laws import Chance
from lambdatau.model.logic import Logic
from lambdatau.results.fault_tree import Bounds, CutSets, TopEvent
from lambdatau.solvers.fault_tree.circuit import Circuit, circuit_of
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.importance import importance_of
from lambdatau.solvers.fault_tree.modules import modules_of
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.simplify import simplify
from lambdatau.solvers.fault_tree.supervision import Supervisor

SMALLEST = 1e-290  # below this, parts of a sum may have been lost to underflow
_UNKNOWN = Bounds(0.0, 1.0, False, False, (0.0, 1.0))


class TopEventSolver:
    """`result` holds at every moment, and improves with each step."""

    def __init__(
        self, name: str, model: TreeModel, logic: Logic, chances: Mapping[str, Chance]
    ) -> None:
        self.name, self._model, self._logic, self._known = name, model, logic, chances
        self.result = TopEvent(name, "", 1.0, 0.0, _UNKNOWN, False)
        self.solved = self.detailed = False
        self.samples: Column | None = None

    @cached_property
    def _built(self) -> tuple[Circuit, list[str], list[Chance]]:
        circuit, events = circuit_of(self._model, self._logic)
        return simplify(circuit), events, [self._known[event] for event in events]

    @property
    def events(self) -> list[str]:
        return self._built[1]

    def exactly(self, supervisor: Supervisor) -> Diagram:
        circuit, _, chances = self._built
        diagram = Diagram(circuit, supervisor)
        complement, probability = diagram.kernel.probability(chances)
        # The smaller of the two is known best, and rounding must not carry the other past 1.
        if probability > complement:
            probability = 1 - complement
        else:
            complement = 1 - probability
        held = probability >= SMALLEST or not diagram.kernel.possible(chances)
        ends = (probability, probability) if held else (0.0, SMALLEST)
        bounds = Bounds(*ends, False, False, ends)
        self.result = TopEvent(self.name, "", probability, complement, bounds, diagram.coherent)
        self.solved = True
        return diagram

    def in_detail(self, diagram: Diagram, request: Request) -> None:
        _, events, chances = self._built
        if request.wants_cut_sets:
            whole = CutSetFamily(diagram.cut_sets, events, [c.failed for c in chances])
            kept = whole.limited(request.max_order, request.cutoff)
            by_order = kept.by_order()
            cut_sets = CutSets(
                sum(by_order.values()),
                by_order,
                kept.leading(request.cut_sets or 0),
                whole.single_points(),
                sum((whole.by_order() if request.limits_cut_sets else by_order).values()),
                request.max_order,
                request.cutoff,
                kept.listed,
            )
            approximations = kept.approximations() if request.approximations else None
            self.result = self.result._with(cut_sets=cut_sets, approximations=approximations)
        if request.wants_importance:
            top = self.result.probability if self.result.exact else 0
            rows = importance_of(
                diagram, events, chances, top, insist_on_exact=request.exact_importance
            )
            self.result = self.result._with(importance=rows)
        self.detailed = True

    def find_leading(self, count: int, request: Request, supervisor: Supervisor) -> None:
        from lambdatau.solvers.fault_tree.bounds import leading_sets

        order, cutoff = request.max_order, request.cutoff
        for found in leading_sets(*self._built, count, supervisor.resources):
            kept = tuple(
                each
                for each in found
                if (order is None or len(each.events) <= order)
                and each.probability >= (cutoff or 0)
            )
            cut_sets = CutSets(None, {}, kept, (), None, order, cutoff, kept.__iter__)
            self.result = self.result._with(cut_sets=cut_sets)

    def narrow(self, supervisor: Supervisor, risk: float, tolerance: float, seed: int) -> None:
        from lambdatau.solvers.fault_tree.bounds import BoundsRefiner

        (circuit, _, chances), refiner = self._built, BoundsRefiner(risk, tolerance, seed)
        try:
            refiner.run(circuit, chances, supervisor)
        finally:
            found, coherent = refiner.bounds, modules_of(circuit)[-1].coherent
            self.result = self.result._with(
                probability=found.high, complement=1 - found.high, _ends=found, coherent=coherent
            )
