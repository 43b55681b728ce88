"""The measures and details of gates and blocks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from lambdatau.errors import Problem
from lambdatau.formats.study.gates import BlockSpec, GateSpec
from lambdatau.model.exhibits import NO_FAILURE, Note, Table
from lambdatau.model.logic import Logic
from lambdatau.model.measure import Measure, weakest
from lambdatau.repairable.system import System
from lambdatau.study.analyses.causes import Causes
from lambdatau.study.analyses.curves import curves
from lambdatau.study.analyses.outages import LONG_RUN, MISSION, Outages
from lambdatau.study.subjects import Details, Drivers, ItemSpec, Subject
from lambdatau.trees.exhibits import cut_set_remarks, importance_data, importance_exhibits

if TYPE_CHECKING:
    from lambdatau.study.evaluation import Evaluation


class _Logical(Subject[ItemSpec]):
    @cached_property
    def _system(self) -> System:
        return self.study.system(self.name)

    @property
    def leading(self) -> bool:
        if self.name in self.study.origin.imported and self.study.draft.get("event_trees"):
            return False
        return self.name in self.study.plant.tops and self.name not in self.study.read_by_functions

    def dimensions(self) -> Mapping[str, int]:
        return LONG_RUN if self.study.settings.mission_time is None else LONG_RUN | MISSION

    def errors(self) -> Iterator[Problem]:
        if self.name in self.study.plant.tops:
            yield from self.study.plant.demand_errors(self._system)

    def _outages(self, evaluation: "Evaluation") -> Outages:
        end = self.study.settings.mission_time
        return evaluation.kept(self, lambda: Outages(self._system, end, evaluation))

    def measure(self, name: str, evaluation: "Evaluation") -> Measure:
        outages, detailed = self._outages(evaluation), self.study.in_detail(self.name)
        evaluation.warn_of_lasting(self._system, outages.end)
        doubtful = outages.exact(name).method == "approximate"
        simulated = evaluation.options.simulate and (detailed or doubtful)
        if doubtful and detailed and not simulated:
            message = f"some measures of '{self.name}' can only be approximated"
            evaluation.warn(
                message, "--simulate gives them with a confidence interval.", self.place
            )
        return outages.measure(name, self.name if simulated else "")

    def details(self, evaluation: "Evaluation") -> Details:
        outages = self._outages(evaluation)
        details = Details([], {})
        if self._system.unordered() is None:
            details.exhibits.append(
                Note("With 'before' both plain and negated, it has no cut sets.")
            )
        elif not self._system.independent:
            details.exhibits.append(
                Note("It has several modes of one chain, so no cut sets or importance are given.")
            )
        elif self._system.chains and not self._system.coherent:
            details.exhibits.append(Note("It negates a chain's mode, so no cut sets are given."))
        else:
            causes = Causes(self._system, outages.end, evaluation.workshop)
            details = self._cut_sets(causes, outages, evaluation)
            rows, caveat = causes.importance()
            details.exhibits.extend(importance_exhibits(rows, 5, caveat) if rows else ())
            details.data["importance"] = importance_data(rows)
            details.data["importance_method"] = "approximate" if caveat else "exact"
        over_time = curves(outages, evaluation)
        details.exhibits.extend(over_time.exhibits)
        details.data.update(over_time.data)
        return details

    def _cut_sets(self, causes: Causes, outages: Outages, evaluation: "Evaluation") -> Details:
        details = Details([], {})
        count = evaluation.options.cut_sets
        rows: list[tuple[list[str], float, float, float]] = []
        all_measures = []
        alone = [
            Outages(system, outages.end, evaluation, steady=outages.steady)
            for system in causes.leading(count)
        ]
        for own in alone:
            measures = [own.as_asked(key) for key in ("unavailability", "frequency", "mdt")]
            all_measures += measures
            down, frequency, duration = (measure.value for measure in measures)
            rows.append((sorted(own.system.names), down, frequency, duration))
        # Each is ranked by the larger of its shares, of the down time and of the failures.
        totals = [
            evaluation.measure(self.name, key).value or math.inf
            for key in ("unavailability", "frequency")
        ]
        rows.sort(key=lambda row: -float(f"{max(row[1] / totals[0], row[2] / totals[1]):.9g}"))
        rows, method, singles = rows[:count], weakest(all_measures), causes.single_points()
        total = sum(causes.by_order.values())
        note = (
            f"Minimal cut sets in all: {total:,}. Each figure is for its set alone, and {method}."
        )
        details.exhibits.extend(cut_set_remarks(causes.by_order, singles, self._system.coherent))
        details.exhibits.append(
            Table(
                "Leading cut sets",
                ("Rank", "Unavailability", "Frequency (/h)", "Duration (h)", "Events"),
                [(i, *row[1:], ", ".join(row[0]) or NO_FAILURE) for i, row in enumerate(rows, 1)],
                note,
            )
        )
        names = "events", "probability", "frequency", "duration"
        details.data["cut_sets"] = {
            "count": total,
            "by_order": causes.by_order,
            "single_points": singles,
            "leading": [dict(zip(names, row, strict=True)) for row in rows],
            "method": method,
        }
        required = (address for each in self.study.requirements for address in each.measures)
        keys = dict.fromkeys(key for name, key in required if name == self.name)
        return details._replace(
            causes={", ".join(row[0]): row[1] for row in rows},
            drivers={key: self._drivers(key, alone, evaluation) for key in keys},
        )

    def _drivers(self, key: str, alone: Sequence[Outages], evaluation: "Evaluation") -> Drivers:
        """A measure that is no sum over causes is explained by the nearest one that is."""
        down = "mean_unavailability" if self.study.settings.mission_time else "unavailability"
        of = {"availability": "unavailability", "mut": "frequency", "mdt": down}.get(key, key)
        total = evaluation.measure(self.name, of).value or math.inf
        shares = {
            ", ".join(sorted(own.system.names)): own.as_asked(of).value / total for own in alone
        }
        return Drivers(of, shares)

    def logic(self) -> list[Logic]:
        return [self.name]


class Gate(_Logical[GateSpec]):
    section, spec_type = "gates", GateSpec
    summary = "Failure logic: a name means 'has failed'."


class Block(_Logical[BlockSpec]):
    section, spec_type = "blocks", BlockSpec
    summary = "Success logic and networks: a name means 'works'."
