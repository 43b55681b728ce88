"""The figures of a study's plant: exact where its groups have chains, and otherwise simulated."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import LimitError
from lambdatau.formats.study.plant import SimulationSpec
from lambdatau.model.arrays import Floats
from lambdatau.model.plant import Equipment, Plant
from lambdatau.results.measure import Measure, ratio, rough
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.fault_tree.circuit import circuit_of_all
from lambdatau.solvers.plant import estimates
from lambdatau.solvers.plant.exact import ExactPlant, Terms
from lambdatau.solvers.plant.histories import Histories, Window, can_be_simulated, long_run

_MOST_STEPS = 1e8  # about five seconds on two cores
_LESS_FOR_DETAILS, _LESS_FOR_SCREENING = 10, 25
_MOST_STEPS_TO_FAILURE = 300_000


def figures_of(run: AnalysisRun) -> "PlantFigures":
    return run.kept(PlantFigures, lambda: PlantFigures(run))


class PlantFigures:
    """Means are over the mission, or in the long run. One set of histories serves them all."""

    def __init__(self, run: AnalysisRun) -> None:
        self._run, self._model, self.end = (
            run,
            run.study.system_model,
            run.study.settings.mission_time,
        )
        assert self._model.plant
        self.plant = self._model.plant
        self.settings = run.study.settings.simulation or SimulationSpec.model_construct()
        self._exact = ExactPlant(self.plant, self.end, run.diagram_cache.resources)

    def why_not_simulated(self, gate: str) -> str:
        if self._model.is_dynamic(gate):
            return "a spare gate, a priority or a dependency"
        system = self._model.static_system(gate)
        odd = (
            n
            for n, each in zip(system.names, system.components, strict=True)
            if not can_be_simulated(each)
        )
        return "'before'" if system.ordered_gates else next((f"'{name}'" for name in odd), "")

    @cached_property
    def _gates(self) -> list[str]:
        tied = (
            n for n in self._run.names if n in self._model.tree.gates and self._model.is_tied(n)
        )
        return [name for name in tied if not self.why_not_simulated(name)]

    def _new_histories(self, gates: Sequence[str], window: Callable[[Plant], Window]) -> Histories:
        model = self._model
        circuit, events, literals = circuit_of_all(model.solved_tree, gates, model.negligible)
        others = {
            name: Equipment(name, (name,), each, 1)
            for name, each in zip(events, model.components_of(events), strict=True)
            if name not in self.plant.equipment_of and can_be_simulated(each)
        }
        plant = self.plant._with(equipment={**self.plant.equipment, **others})
        outputs = {name: literals[name] for name in gates}
        return Histories(plant, circuit, events, outputs, window(plant), self._run.options.seed)

    def unsampled_histories(self) -> Histories:
        """Ready to run, for one history to be drawn."""
        return self._new_histories(self._gates, lambda _: Window.of(1))

    def histories(self, end: float | None) -> Histories:
        return self._run.kept((self, end), lambda: self._simulate(end))

    def _simulate(self, end: float | None) -> Histories:
        run = self._run
        found = self._new_histories(self._gates, (lambda _: Window.of(end)) if end else long_run)
        gates = [name for name in self._gates if name in run.detailed]
        needed = [name for name in self.plant.productions if self._why_not_exact(name)]
        needed += (name for name in gates if self._why_not_exact(name))

        def width() -> float:
            watched = [
                estimates.mean_of(self.lost_shares(found, n)) for n in self.plant.productions
            ]
            for name in (n for n in gates if n in needed or run.options.simulate):
                own = estimates.output_measures(found, name, mission=bool(end))
                watched.append(own["mean_unavailability" if end else "unavailability"])
                watched += (own[key] for key in run.required(name) if key in own)
            watched += (
                []
                if watched
                else (estimates.mean_of(found.column("busy", n)) for n in self.plant.crews)
            )
            return max(map(estimates.half_width, watched), default=0)

        self._extend(found, width, needed=bool(needed) or run.options.simulate)
        return found

    def _extend(self, found: Histories, width: Callable[[], float], *, needed: bool) -> None:
        run, goal = self._run, self.settings.precision
        if run.options.samples and run.options.simulate:
            found.extend(
                max(run.options.samples, 2), run.diagram_cache.executor, run.diagram_cache.resources
            )
            return
        less = _LESS_FOR_SCREENING if run.options.rough else 1 if needed else _LESS_FOR_DETAILS
        steps = _MOST_STEPS * self.settings.effort / less
        goal *= math.sqrt(less) if run.options.rough else 1
        if not estimates.run_until_precise(found, width, goal, steps, run.diagram_cache) and needed:
            run.warn(
                f"after {len(found.rows):,} histories, the plant's rarest loss is not yet known "
                f"within {100 * goal:g} %",
                "Their intervals say how well they are. For more, give 'simulation: {effort: 10}'.",
            )

    def _why_not_exact(self, name: str) -> str:
        """Of a production or a gate."""
        if name in self.plant.productions:
            return self.lost_share(name, exact_only=True).note
        try:
            self._model.system(name)
        except NoChain as error:
            return error.why
        return ""

    def _by_either_route(
        self, key: object, exact: Callable[[], float], simulated: Callable[[], Measure] | None
    ) -> Measure:
        def attempt() -> Measure:
            try:
                return Measure(exact())
            except NoChain as error:
                return rough(math.nan, error.why)

        found = self._run.kept((self, key), attempt)
        if simulated and found.method != "exact":
            return simulated()
        return (
            found._with(simulated=simulated())
            if simulated and self._run.options.simulate
            else found
        )

    @staticmethod
    def lost_shares(histories: Histories, production: str) -> Floats:
        design = histories.plant.productions[production].design
        return np.asarray(histories.lost(production).sum(axis=1) / design / histories.window.hours)

    def lost_share(self, production: str, *, exact_only: bool = False) -> Measure:
        def simulated() -> Measure:
            return estimates.mean_of(self.lost_shares(self.histories(self.end), production))

        own = self.plant.productions[production]
        return self._by_either_route(
            production, lambda: self._exact.lost_share(own), None if exact_only else simulated
        )

    def _sums(self, terms: Terms) -> Floats:
        found = self.histories(self.end)
        parts = (
            factor
            * (
                self.lost_shares(found, name)
                if key == "lost"
                else found.column(key, name) / found.window.hours
            )
            for (key, name), factor in terms.items()
        )
        return np.asarray(sum(parts, np.zeros(len(found.rows))))

    def _exact_mean(self, terms: Terms) -> float:
        total = self._exact.mean({key: x for key, x in terms.items() if key[0] != "lost"})
        for (key, name), factor in terms.items():
            if key == "lost":
                if (lost := self.lost_share(name, exact_only=True)).method != "exact":
                    raise NoChain([name], lost.note)
                total += factor * lost.value
        return total

    def mean(self, terms: Terms, constant: float = 0.0) -> Measure:
        """A key "lost" stands for the share of a production's output that is lost."""
        terms = {key: factor for key, factor in terms.items() if factor}
        if not terms:
            return Measure(constant)
        return self._by_either_route(
            (*terms.items(), constant),
            lambda: constant + self._exact_mean(terms),
            lambda: estimates.shifted(estimates.mean_of(self._sums(terms)), constant),
        )

    def ratio(self, above: Terms, below: Terms) -> Measure:
        return self._by_either_route(
            (*above.items(), "/", *below.items()),
            lambda: ratio(self._exact_mean(above), self._exact_mean(below)),
            lambda: estimates.ratio_of(self._sums(above), self._sums(below)),
        )

    def of_gate(self, name: str, key: str, end: float | None) -> Measure:
        """Simulated."""
        if why := self.why_not_simulated(name):
            raise LimitError(
                f"'{name}' must be simulated, since {self._why_not_exact(name)}; and the plant's "
                f"simulation cannot take {why}. Put that in a gate of its own."
            )
        if key == "mttf":
            return self._time_to_failure(name)
        found = self._run.kept(
            (self, name, end),
            lambda: estimates.output_measures(self.histories(end), name, mission=bool(end)),
        )
        return found.get(key) or rough(math.nan, "it is not simulated")

    def _time_to_failure(self, name: str) -> Measure:
        window = Window(0, 0, 1, 0, math.inf, _MOST_STEPS_TO_FAILURE, until_failure=True)
        found = self._new_histories([name], lambda _: window)

        def width() -> float:
            times = found.column("first_failure", name)
            return estimates.half_width(estimates.mean_of(times)) if np.isfinite(times).all() else 0

        self._extend(found, width, needed=True)
        if np.isfinite(times := found.column("first_failure", name)).all():
            return estimates.mean_of(times)
        if (found.column("steps")[np.isinf(times)] < _MOST_STEPS_TO_FAILURE).any():
            return Measure(math.inf, note="it may never fail at all")
        return rough(math.nan, "it fails too seldom to be simulated until it does")
