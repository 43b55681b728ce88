"""The tables that explain a gate's measure: its cut sets, its drivers, and each event's share."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from lambdatau.analyses.base import Details, Drivers
from lambdatau.analyses.causes import Causes
from lambdatau.analyses.logic_measures import LogicMeasures
from lambdatau.model.exhibits import NO_FAILURE, Bars, Cell, Exhibit, Table, records
from lambdatau.results.measure import Measure, ratio, weakest
from lambdatau.solvers.fault_tree.circuit import FALSE
from lambdatau.solvers.fault_tree.exhibits import (
    cut_set_remarks,
    importance_data,
    importance_exhibits,
)

if TYPE_CHECKING:
    from lambdatau.study.study_run import StudyRun

_HEADINGS = {
    "unavailability": "Unavailability",
    "frequency": "Frequency (/h)",
    "mdt": "Duration (h)",
    "mean_unavailability": "Mean unavailability",
    "unreliability": "Unreliability",
    "expected_failures": "Expected failures",
    "mttf": "MTTF (h)",
}
_MOST_EVENTS = 12  # whose share is worked out, each by solving the logic again without it


class Explanation:
    """For the first of the `required` measures; with none, for the unavailability."""

    def __init__(
        self, name: str, outages: LogicMeasures, required: Sequence[str], run: "StudyRun"
    ) -> None:
        self._name, self._outages, self._required, self._run = (
            name,
            outages,
            required,
            run,
        )
        limits = run.options.max_order, run.options.cutoff
        self._causes = Causes(outages.system, outages.end, run.diagram_cache, *limits)
        self._key = self._additive(required[0]) if required else "unavailability"

    def _additive(self, key: str) -> str:
        """A measure that is no sum over causes is explained by the nearest one that is."""
        down = (
            "mean_unavailability"
            if self._outages.end and not self._outages.steady
            else "unavailability"
        )
        return {"availability": "unavailability", "mut": "frequency", "mdt": down}.get(key, key)

    def _words(self, key: str) -> str:
        return f"{'MTTF' if key == 'mttf' else key.replace('_', ' ')} {self._outages.when(key)}"

    @cached_property
    def _sets(self) -> dict[tuple[str, ...], LogicMeasures]:
        outages, run = self._outages, self._run
        return {
            tuple(sorted({*each.names})): LogicMeasures(
                each, outages.end, run, steady=outages.steady
            )
            for each in self._causes.leading(run.options.cut_sets)
        }

    def _measure(self, events: tuple[str, ...], key: str) -> Measure:
        return self._run.kept((self, events, key), lambda: self._sets[events].as_asked(key))

    def _share(self, events: tuple[str, ...], key: str) -> float:
        own, total = (
            self._measure(events, key).value,
            self._run.measure(self._name, key).value,
        )
        share = ratio(total, own) if key == "mttf" else own / (total or math.inf)
        return 0.0 if math.isnan(share) else share

    def details(self) -> Details:
        details = self._cut_sets()
        mean = self._key == "mean_unavailability"
        of = self._words(self._key if mean else "unavailability")
        rows, caveat = self._causes.importance(
            self._outages.system_measures.curve if mean else None
        )
        details.data.update(importance=importance_data(rows), importance_of=of)
        details.data["importance_method"] = "approximate" if caveat else "exact"
        if self._key in ("unavailability", "mean_unavailability"):
            details.exhibits.extend(importance_exhibits(rows, 5, caveat, of) if rows else ())
            return details
        exhibits, details.data["event_shares"] = self._event_shares()
        others = importance_exhibits(rows, 0, caveat, of) if rows else ()
        details.exhibits.extend(
            [*exhibits, *(e._replace(folded=True) for e in others if isinstance(e, Table))]
        )
        return details

    def _cut_sets(self) -> Details:
        causes, key, count = self._causes, self._key, self._run.options.cut_sets
        keys = [*dict.fromkeys([key, "unavailability", "frequency", "mdt"])]
        # With no requirement, a set leads by its share of the down time or of the failures.
        by = [key] if self._required else ["unavailability", "frequency"]
        ranked = sorted(
            self._sets, key=lambda s: -float(f"{max(self._share(s, each) for each in by):.9g}")
        )[:count]
        method = weakest(self._measure(events, each) for events in ranked for each in keys)
        whole = causes.cut_sets()
        total, singles = whole.count_without_limits, whole.single_points
        running = [*accumulate(self._measure(events, "unavailability").value for events in ranked)]
        rows: list[tuple[Cell, ...]] = [
            (
                rank,
                *(self._measure(events, each).value for each in keys),
                running[rank - 1],
                ", ".join(events) or NO_FAILURE,
            )
            for rank, events in enumerate(ranked, 1)
        ]
        ranking = self._words(key)
        if by[1:]:
            ranking = "the larger of each set's shares of the unavailability and of the frequency"
        note = (
            f"Ranked by {ranking}. Minimal cut sets in all: {total:,}. "
            f"Each figure is for its set alone, and {method}. "
            "The running total adds up the unavailabilities."
        )
        note += f" Within the limits: {whole.count:,}." if whole.count != total else ""
        table = Table(
            "Leading cut sets",
            ("Rank", *map(_HEADINGS.__getitem__, keys), "Running total", "Events"),
            rows,
            note,
        )
        names = {
            "probability": "unavailability",
            "frequency": "frequency",
            "duration": "mdt",
            "value": key,
        }
        data = {
            "count": whole.count,
            "count_without_limits": total,
            "max_order": whole.max_order,
            "cutoff": whole.cutoff,
            "by_order": causes.by_order,
            "single_points": singles,
            "measure": key,
            "leading": [
                {
                    "events": events,
                    **{name: self._measure(events, each).value for name, each in names.items()},
                    "share": self._share(events, key),
                    "running_total": so_far,
                }
                for events, so_far in zip(ranked, running, strict=True)
            ],
            "method": method,
        }
        orders = Table(
            "Cut sets by order", ("Order", "Cut sets"), [*causes.by_order.items()], folded=True
        )
        return Details(
            [
                *cut_set_remarks(causes.by_order, singles, self._outages.system.coherent),
                table,
                orders,
            ],
            {"cut_sets": data},
            {", ".join(events): self._measure(events, "unavailability").value for events in ranked},
            {each: self._drivers(self._additive(each)) for each in self._required},
            cut_sets=whole,
        )

    def _drivers(self, key: str) -> Drivers:
        shares = {", ".join(events): self._share(events, key) for events in self._sets}
        return Drivers("1 / mttf" if key == "mttf" else key, shares, self._outages.when(key))

    def _event_shares(self) -> tuple[list[Exhibit], list[dict[str, Cell]]]:
        """The share of the measure that would go if an event never occurred."""
        outages, key, system = self._outages, self._key, self._outages.system
        shares = dict.fromkeys(system.names, 0.0)
        for events in self._sets:
            shares |= {name: shares[name] + self._share(events, key) for name in events}
        total, found = outages.as_asked(key), {}
        if not 0 < total.value < math.inf:
            return [], []
        for name in sorted(shares, key=lambda name: -shares[name])[:_MOST_EVENTS]:
            never = {node: FALSE for node, each in enumerate(system.names, 1) if each == name}
            without = system.part(system.circuit.output, never)
            found[name] = LogicMeasures(
                without, outages.end, self._run, steady=outages.steady
            ).as_asked(key)
        left = {
            n: ratio(total.value, m.value) if key == "mttf" else ratio(m.value, total.value)
            for n, m in found.items()
        }
        rows = [
            (n, round(100 * (1 - left[n]), 6) + 0.0, found[n].value)
            for n in sorted(left, key=lambda n: round(left[n], 9))
        ]
        some = f" These are the {len(rows)} that lead." if len(shares) > len(rows) else ""
        note = (
            f"For the {self._words(key)}: the share of {'1 / MTTF' if key == 'mttf' else 'it'} "
            "that would go "
            f"if the event never occurred.{some} The figures are "
            f"{weakest([total, *found.values()])}."
        )
        table = Table(
            "Each event's share",
            ("Event", "Per cent", f"{_HEADINGS[key]} without it"),
            rows,
            note,
            5,
            bar=1,
        )
        chart = Bars(
            "The most important events",
            [row[0] for row in rows],
            {"Share": [row[1] for row in rows]},
            f"Per cent of the {self._words(key)}",
        )
        exhibits: list[Exhibit] = [chart, table] if rows and not math.isnan(rows[0][1]) else []
        return exhibits, records(table, "event", "per_cent", "without")
