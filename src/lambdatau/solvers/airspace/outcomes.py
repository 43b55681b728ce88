"""What the runs of a case counted, from the simulation or a user's table, as measures."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.results.measure import Measure
from lambdatau.solvers.airspace.estimates import event_rate, ratio_of_sums

EVENTS = "violations", "height_violations", "missed_approaches", "refused_handoffs", "diversions"
_MANY = 50


class Outcomes(NamedTuple):
    """Each run has its `hours` and `landings`, and any of EVENTS and its summed `delay`."""

    runs: Sequence[Mapping[str, float]]
    confidence: float

    @property
    def window(self) -> float:
        """The hours of one run. A row of a table may hold several."""
        return sum(self.column("hours")) / sum(run.get("runs", 1) for run in self.runs)

    def column(self, name: str) -> list[float]:
        if name == "approaches":
            return [run["landings"] + run.get("missed_approaches", 0) for run in self.runs]
        return [run[name] for run in self.runs]

    def per_hour(self, name: str) -> Measure:
        amounts, hours = self.column(name), self.column("hours")
        # Landings are spaced out, and so vary less than Poisson's; but a few are only a count.
        counted = name in EVENTS or (name != "delay" and (sum(amounts) < _MANY or not amounts[1:]))
        return (event_rate if counted else ratio_of_sums)(amounts, hours, self.confidence)

    def measure(self, name: str) -> Measure:
        if name == "delay":
            return ratio_of_sums(self.column("delay"), self.column("landings"), self.confidence)
        return self.per_hour("landings" if name == "throughput" else name)
