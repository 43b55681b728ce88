"""The measures of gates whose logic has no negation or order, over components with closed forms.

They follow from a few figures, which the kernel gives for many gates or many samples at once.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lambdatau import optimisations
from lambdatau.analyses.run import AnalysisRun
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.results.measure import Measure, ratio
from lambdatau.solvers.availability.component_table import has_closed_form, table_of
from lambdatau.solvers.availability.figures import Derivatives, Figures, figures_at, figures_of
from lambdatau.solvers.availability.shared_diagram import SharedDiagram
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.fault_tree.circuit import circuit_of_all

RATES = "frequency", "mut", "mdt"
_SERVED = (
    *RATES,
    "availability",
    "unavailability",
    "mean_unavailability",
    "expected_failures",
    "unreliability",
)
FEWEST_TO_SHARE = 8  # gates


def _span(key: str, end: float | None, steady: bool) -> float | None:
    """The mission that a measure is for, or None for the long run. See LogicMeasures."""
    return None if key in RATES and steady else end


def _value(key: str, figures: Figures, end: float | None) -> Any:
    """Unreliability only of logic that stays failed."""
    if key in ("mut", "mdt"):
        share = figures.mean_availability if key == "mut" else figures.mean_unavailability
        divide = ratio if isinstance(share, float) else np.vectorize(ratio, otypes=[float])
        return divide(share, figures.frequency)
    if key == "expected_failures":
        return figures.frequency * end
    return getattr(figures, "unavailability" if key == "unreliability" else key)


class SharedGates:
    """Those of the gates `names` that one shared diagram can serve."""

    def __init__(self, names: Sequence[str], run: AnalysisRun) -> None:
        model, self._end = run.study.system_model, run.study.settings.mission_time
        self._literals: dict[str, int] = {}
        if len(names) < FEWEST_TO_SHARE or not optimisations.enabled("shared_diagram"):
            return
        circuit, events, literals = circuit_of_all(model.solved_tree, names, model.negligible)
        components = model.components_of(events)
        wanted = [literals[name] for name in names]
        diagram = SharedDiagram(circuit, components, wanted, run.diagram_cache.resources)
        self._beneath, self._figures = (
            diagram.beneath,
            {self._end: diagram.figures(self._end, wanted)},
        )
        served = [each for each in wanted if each in self._figures[self._end]]
        if self._end is not None:
            self._figures[None] = diagram.figures(None, [*filter(self._steady, served)])
        self._literals = {
            name: literal
            for name, literal in zip(names, wanted, strict=True)
            if literal in self._figures[self._end]
            and (literal in self._figures[None] or not self._steady(literal))
        }
        reached = System(circuit, events, components).beneath([*self._literals.values()])
        run.warn_of_non_repairable(reached, self._end)

    def __contains__(self, name: str) -> bool:
        return name in self._literals

    def _steady(self, literal: int) -> bool:
        return self._end is None or not self._beneath[literal >> 1].fails_for_good

    def failed_at_start(self, name: str) -> float:
        return float(self._figures[self._end][self._literals[name]].failed_at_start)

    def measure(self, name: str, key: str) -> Measure | None:
        """None for one that needs a Markov chain."""
        literal = self._literals[name]
        if key == "mttf" or (key == "unreliability" and self._beneath[literal >> 1].restored):
            return None
        steady = self._steady(literal)
        value = _value(key, self._figures[_span(key, self._end, steady)][literal], self._end)
        if key not in RATES or self._end is None:
            return Measure(value)
        return Measure(value, "exact", "long run" if steady else "mean over the mission")


class ClosedFormMeasure:
    """One measure of one gate, as a function of the `table` of its system's components."""

    def __init__(self, system: System, key: str, steady: bool, run: AnalysisRun) -> None:
        self.system, self._key, self._run = system, key, run
        self._end = run.study.settings.mission_time
        self.span = _span(key, self._end, steady)
        self.table = table_of(system.components, self.span is None)
        self._diagram = run.diagram_cache.diagram(system.circuit)

    @staticmethod
    def serves(system: System, key: str) -> bool:
        plain = (
            system.coherent
            and not system.ordered_gates
            and all(map(has_closed_form, system.components))
        )
        return plain and key in _SERVED and (key != "unreliability" or system.never_mends)

    def values(self, tables: Floats) -> Floats:
        """In each of several tables, which have the same tests as its own."""
        program, figures = self._diagram.program, None
        if self.span and self._key in ("availability", "unavailability", "unreliability"):
            figures = figures_at(program, tables, self.span)
        figures = figures or figures_of(program, 1, tables, self.span)
        assert figures  # since the measure is exact
        return np.asarray(_value(self._key, figures, self._end)[:, 0])

    def changed(self, changes: Sequence[Mapping[int, Component]]) -> list[float]:
        """After each set of small changes to its events, to first order, by one reverse sweep."""
        events = [event for each in changes for event in each]
        rows = table_of([c for each in changes for c in each.values()], self.span is None)
        added = Derivatives(self._diagram.kernel, self.table, self.span).changes(events, rows)
        owners = np.repeat(np.arange(len(changes)), [len(each) for each in changes])
        own = figures_of(self._diagram.program, 1, self.table[None], self.span)
        assert own
        sums = (
            base[0, 0] + np.bincount(owners, row, len(changes))
            for base, row in zip(own, added, strict=True)
        )
        return list(_value(self._key, Figures(*sums), self._end).tolist())
