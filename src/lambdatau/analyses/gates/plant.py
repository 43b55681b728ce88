"""Gates and blocks whose units have standby, crews, stores or preventive work."""

from collections.abc import Sequence
from functools import cached_property

from lambdatau.analyses.closed_form import RATES
from lambdatau.analyses.gates.curves import curves
from lambdatau.analyses.gates.logic_measures import FIRST_FAILURE, LogicMeasures
from lambdatau.analyses.gates.results import Curves
from lambdatau.analyses.plant.figures import figures_of
from lambdatau.analyses.plant.history import how_simulated, one_history
from lambdatau.analyses.plant.results import History
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, place_of
from lambdatau.results.base import Details
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.dependent_groups import NoChain
from lambdatau.solvers.availability.lambda_tau import single_points
from lambdatau.solvers.criticality.downtime import percentile_in


class PlantGateDetails(Details):
    """A gate or block whose units have standby, crews, stores or preventive work.

    Attributes:
        single_points: the units that fail it alone.
        curves: its state over time, if its figures are exact.
    """

    single_points: Sequence[str] | None = None
    curves: Curves | None = None
    _history: History | None = None
    _method: str = ""


class PlantGate:
    """`outages` has its measures if every group has a chain. Otherwise it is simulated."""

    def __init__(self, name: str, run: AnalysisRun) -> None:
        self._name, self._run, self._model = name, run, run.study.system_model
        self._figures, self._why = figures_of(run), ""
        self._end = run.study.settings.mission_time

    @cached_property
    def outages(self) -> LogicMeasures | None:
        try:
            return LogicMeasures(self._model.system(self._name), self._end, self._run)
        except NoChain as error:
            self._why = error.why
            return None

    def measure(self, key: str) -> Measure | None:
        """None for one that needs nothing but `outages`."""
        run, name, outages = self._run, self._name, self.outages
        can_simulate = not self._figures.why_not_simulated(name)
        if can_simulate:
            run.warn_of_non_repairable(self._model.static_system(name), self._end)
        if outages and (percentile_in(key) or not can_simulate):
            return None
        if not outages:
            found = self._figures.of_gate(name, key, self._end)
            if self._end and key in ("availability", "unavailability"):
                if key in run.required(name):
                    message = (
                        f"the {key} of '{name}' is for the mission's last instant, which few "
                        "histories tell much of"
                    )
                    remedy = (
                        "To judge the whole mission, put the requirement on "
                        f"{name}.mean_unavailability."
                    )
                    run.warn(message, remedy, place_of(name), Assumption)
                return found._with(note=f"at the mission's end; {found.note}")
            over = key in RATES and self._end
            return found._with(note=f"mean over the mission; {found.note}") if over else found
        found, end = outages.exact(key), None if key in RATES and outages.steady else self._end
        if key in FIRST_FAILURE and key not in run.required(name):
            return found
        if found.method != "exact":  # as where other components age
            return self._figures.of_gate(name, key, end)
        checked = run.options.simulate and name in run.detailed
        return found._with(simulated=self._figures.of_gate(name, key, end)) if checked else found

    def details(self) -> PlantGateDetails:
        run, model, outages = self._run, self._model, self.outages
        details = PlantGateDetails(curves=curves(outages, run) if outages else None)
        if self._figures.why_not_simulated(self._name):
            return details
        system = model.static_system(self._name)
        singles = single_points(system, run.diagram_cache)
        details = details._with(single_points=[name for name in system.names if name in singles])
        method = "Its units depend on each other, so it has no figures for cut sets. "
        if outages:
            method += "Each group of them is solved as a Markov chain."
        else:
            method += (
                f"Since {self._why}, it comes from "
                f"{how_simulated(self._figures.histories(self._end))}."
            )
        if self._figures.plant.productions:  # that has the timeline
            return details._with(_method=method)
        histories = self._figures.unsampled_histories()
        return details._with(_method=method, _history=one_history(histories, system.names, "", run))
