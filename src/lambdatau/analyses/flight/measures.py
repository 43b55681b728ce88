"""The measures of failure logic over the flights of an aircraft's life."""

from functools import cached_property

from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.results.measure import Measure, bounded, integrated, rough
from lambdatau.solvers.availability.flights import Flights

PER_FLIGHT_HOUR, WORST_FLIGHT = "per_flight_hour", "worst_flight"


class FlightMeasures(LogicMeasures):
    """Of a system that is restored between flights. Its `end` is that of the last flight."""

    @cached_property
    def flights(self) -> Flights:
        flight = self._run.study.settings.flight
        assert flight
        return Flights(self.system, flight.duration, flight.count, self._run.diagram_cache)

    def as_asked(self, key: str) -> Measure:
        return self.exact(key)

    def when(self, key: str) -> str:
        return "over the aircraft's life" if key == PER_FLIGHT_HOUR else super().when(key)

    def exact(self, key: str) -> Measure:
        if key not in (PER_FLIGHT_HOUR, WORST_FLIGHT):
            return super().exact(key)
        flights, model = self.flights, self._run.study.system_model
        low, high = (
            float(each.max() if key == WORST_FLIGHT else each.sum() / (self.end or 1))
            for each in (flights.low, flights.high)
        )
        caveats = [*flights.caveats]
        if self.system.ordered_gates:
            specs = (model.specs.get(model.spec_of.get(name, "")) for name in self.system.names)
            if any(each and each.at_risk is not None for each in specs):
                caveats.append("under 'before', a time at risk is spread over the whole flight")
        if caveats:
            return rough(high, "; ".join(caveats))
        found = bounded(low, high, flights.why_bounded)._with(_digits=7)
        chained = self.system.ordered_gates or self.system.units
        return (
            integrated(found) if chained and any(c.ages for c in self.system.components) else found
        )
