"""Simulates independent components as a plant with no ties, where failures are common enough."""

from lambdatau.model.plant import Equipment, Plant
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.monte_carlo.burn_in import long_run_window
from lambdatau.solvers.plant.estimates import half_width, output_measures, run_until_precise
from lambdatau.solvers.plant.histories import Histories, Window, can_be_simulated, events_an_hour

_GOAL, _MOST_STEPS = 0.02, 5e7
_TRIAL, _LEAST_SEEN, _MOST_STEPS_IN_TRIAL = 1000, 30, 5e6


def simulate_plainly(
    system: System, end: float | None, diagram_cache: DiagramCache, seed: int, samples: int | None
) -> dict[str, Measure] | None:
    """None if it needs importance sampling, or holds what a plant cannot."""
    if (
        system.ordered_gates
        or not system.coherent
        or not all(map(can_be_simulated, system.components))
    ):
        return None
    names = [str(i) for i in range(len(system.components))]
    equipment = {
        name: Equipment(name, (name,), each, 1)
        for name, each in zip(names, system.components, strict=True)
    }
    plant = Plant(equipment, {}, {}, {})
    since, until = (
        (0.0, end) if end is not None else long_run_window(system, diagram_cache.resources)
    )
    if not until or events_an_hour(plant) * until * _TRIAL > _MOST_STEPS_IN_TRIAL:
        return None
    window = Window(since, 0, until - since, 1, 0)
    histories = Histories(plant, system.circuit, names, {"": system.circuit.output}, window, seed)
    histories.extend(_TRIAL, diagram_cache.executor, diagram_cache.resources)
    if (
        min((histories.column(key, "") > 0).sum() for key in ("outages", "down_at_end"))
        < _LEAST_SEEN
    ):
        return None

    def width() -> float:
        found = output_measures(histories, "", mission=end is not None)
        return max(half_width(found[key]) for key in ("unavailability", "frequency"))

    if samples:
        histories.extend(samples, diagram_cache.executor, diagram_cache.resources)
    else:
        run_until_precise(histories, width, _GOAL, _MOST_STEPS, diagram_cache)
    return output_measures(histories, "", mission=end is not None)
