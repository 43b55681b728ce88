"""Explains a gate's measure by its cut sets, its drivers, and each event's share."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lambdatau.analyses.gates.causes import Causes
from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.analyses.gates.results import EventShare, GateDetails, RankedCutSet, RankedCutSets
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import place_of
from lambdatau.model.logic import as_text
from lambdatau.results.base import Drivers
from lambdatau.results.measure import Measure, Method, ratio, weakest
from lambdatau.solvers.criticality.downtime import percentile_in
from lambdatau.solvers.fault_tree.circuit import FALSE
from lambdatau.solvers.fault_tree.equation import factored

_MOST_TERMS, _LONGEST_EQUATION = 100, 300  # cut sets; characters
_MOST_EVENTS = 12  # whose share is worked out, each by solving the logic again without it


class Explanation:
    """For the first of the `required` measures; with none, for the unavailability."""

    def __init__(
        self,
        name: str,
        outages: LogicMeasures,
        required: Sequence[str],
        run: AnalysisRun,
        *,
        own_measures: bool = True,
    ) -> None:
        """`own_measures` says that the item `name` has the measures of `outages` as its own."""
        self._name, self._outages, self._required, self._run = name, outages, required, run
        self._own_measures = own_measures
        limits = run.options.max_order, run.options.cutoff
        self._causes = Causes(outages.system, outages.end, run.diagram_cache, *limits)
        if order := self._causes.highest_in_reach:
            message = (
                f"'{name}' has too many cut sets to find, so only those up to order {order} "
                "are given"
            )
            remedy = "Its measures count them all. --max-order asks for longer ones, however slow."
            run.warn(message, remedy, place_of(name))
        self._key = self._additive(required[0]) if required else "unavailability"

    def _additive(self, key: str) -> str:
        """A measure that is no sum over causes is explained by the nearest one that is."""
        down = (
            "mean_unavailability"
            if self._outages.end and not self._outages.steady
            else "unavailability"
        )
        if percentile_in(key):
            return down
        return {"availability": "unavailability", "mut": "frequency", "mdt": down}.get(key, key)

    def _words(self, key: str) -> str:
        names = {"mttf": "MTTF", "per_flight_hour": "probability per flight hour"}
        return f"{names.get(key, key.replace('_', ' '))} {self._outages.when(key)}"

    @cached_property
    def _sets(self) -> dict[tuple[str, ...], LogicMeasures]:
        leading = self._causes.leading(self._run.options.cut_sets)
        return {tuple(sorted({*each.names})): self._outages.of(each) for each in leading}

    def _measure(self, events: tuple[str, ...], key: str) -> Measure:
        return self._run.kept((self, events, key), lambda: self._sets[events].as_asked(key))

    def _total(self, key: str) -> Measure:
        if self._own_measures:
            return self._run.measure(self._name, key)
        return self._run.kept((self, key), lambda: self._outages.as_asked(key))

    def _share(self, events: tuple[str, ...], key: str) -> float:
        own, total = self._measure(events, key).value, self._total(key).value
        share = ratio(total, own) if key == "mttf" else own / (total or math.inf)
        return 0.0 if math.isnan(share) else share

    def details(self) -> GateDetails:
        mean = self._key == "mean_unavailability"
        # The usual importance measures take events as independent, which a chain's modes are not.
        apart, curve = self._outages.system.independent, self._outages.system_measures.curve
        rows, caveat = self._causes.importance(curve if mean else None) if apart else (None, "")
        cut_sets = self._cut_sets()
        details = GateDetails(
            cut_sets=cut_sets,
            equation=self._equation(cut_sets),
            importance=rows,
            importance_of=self._words(self._key if mean else "unavailability") if apart else None,
            importance_method=("approximate" if caveat else "exact") if apart else None,
            _importance_caveat=caveat,
            _coherent=self._outages.system.coherent,
            _causes={", ".join(each.events): each.probability for each in cut_sets.leading},
            _drivers={each: self._drivers(self._additive(each)) for each in self._required},
        )
        if apart and self._key in ("unavailability", "mean_unavailability"):
            return details
        shares, method = self._event_shares()
        return details._with(
            event_shares=shares,
            _shares_of=self._words(self._key),
            _shares_method=method,
            _events=len({*self._outages.system.names}),
        )

    def _equation(self, sets: RankedCutSets) -> str | None:
        system, count = self._outages.system, sets.count_without_limits
        if (
            not system.coherent
            or system.ordered_gates
            or count != sets.count
            or (count or 0) > _MOST_TERMS
        ):
            return None
        text = as_text(factored([each.events for each in sets]))
        return text if len(text) <= _LONGEST_EQUATION else None

    def _cut_sets(self) -> RankedCutSets:
        key, count = self._key, self._run.options.cut_sets
        # With no requirement, a set leads by its share of the down time or of the failures.
        by = [key] if self._required else ["unavailability", "frequency"]
        ranked = sorted(
            self._sets, key=lambda s: -float(f"{max(self._share(s, each) for each in by):.9g}")
        )[:count]
        leading, used, total = [], list[Measure](), 0.0
        for events in ranked:
            own = [self._measure(events, k) for k in ("unavailability", "frequency", "mdt", key)]
            down, rate, hours, value = (each.value for each in own)
            used, total = used + own, total + down
            share = self._share(events, key)
            leading.append(RankedCutSet(events, down, total, rate, hours, value, share))
        ranking = self._words(key)
        if by[1:]:
            ranking = "the larger of each set's shares of the unavailability and of the frequency"
        counts: dict[str, Any] = vars(self._causes.cut_sets()) | {"leading": tuple(leading)}
        return RankedCutSets(**counts, measure=key, method=weakest(used), _ranking=ranking)

    def _drivers(self, key: str) -> Drivers:
        shares = {", ".join(events): self._share(events, key) for events in self._sets}
        return Drivers("1 / mttf" if key == "mttf" else key, shares, self._outages.when(key))

    def _event_shares(self) -> tuple[list[EventShare], Method]:
        """The share of the measure that would go if an event never occurred."""
        outages, key, system = self._outages, self._key, self._outages.system
        shares = dict.fromkeys(system.names, 0.0)
        for events in self._sets:
            shares |= {name: shares[name] + self._share(events, key) for name in events}
        total, found = outages.as_asked(key), {}
        if not 0 < total.value < math.inf:
            return [], total.method
        for name in sorted(shares, key=lambda name: -shares[name])[:_MOST_EVENTS]:
            never = {node: FALSE for node, each in enumerate(system.names, 1) if each == name}
            without = system.part(system.circuit.output, never)
            found[name] = outages.of(without).as_asked(key)
        left = {
            n: ratio(total.value, m.value) if key == "mttf" else ratio(m.value, total.value)
            for n, m in found.items()
        }
        rows = [
            EventShare(n, round(100 * (1 - left[n]), 6) + 0.0, found[n].value)
            for n in sorted(left, key=lambda n: round(left[n], 9))
        ]
        return rows, weakest([total, *found.values()])
