"""The criticality of a facility: the sum of its functions'."""

from collections import Counter
from collections.abc import Iterator, Mapping

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.criticality.functions import SUM_OF_MODES, Function, equipment_targets
from lambdatau.analyses.criticality.results import CriticalityDetails
from lambdatau.analyses.criticality.sheets import (
    MOST_RANKED,
    dimensions_of,
    from_totals,
    is_by_frequency,
    sheets,
    value_of,
    with_allocation,
)
from lambdatau.analyses.gates.logic_measures import HANDBOOK
from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Problem, did_you_mean, place_of
from lambdatau.formats.study.functions import FacilitySpec
from lambdatau.formats.yaml.fields import Item
from lambdatau.results.measure import Measure, derived
from lambdatau.solvers.criticality.modes import RANKINGS, ranked, summed


class Facility(Analysis[FacilitySpec]):
    section, spec_type, rank = "facilities", FacilitySpec, 1
    summary = "Groups of functions, whose criticalities add."

    @classmethod
    def implied(cls, study: StudyModel) -> dict[str, Item]:
        taken = any("facility" in names for names in study.names.values())
        wanted = len(study.names["functions"]) > 1 and not taken
        return (
            {"facility": FacilitySpec.model_construct(description="All functions")}
            if wanted
            else {}
        )

    def _functions(self) -> list[Function]:
        analyses = self.peers
        names = dict.fromkeys(self.spec.functions or analyses)
        return [each for name in names if isinstance(each := analyses.get(name), Function)]

    def reads(self) -> list[str]:
        return [each.name for each in self._functions()]

    def dimensions(self) -> Mapping[str, int]:
        return dimensions_of(self.spec)

    def requirements(self) -> list[str]:
        return [self.limit(*each) for each in self.spec.limits()]

    def errors(self) -> Iterator[Problem]:
        known = self.study.names["functions"]
        for name in self.spec.functions or ():
            if name not in known:
                remedy = did_you_mean(name, known, "Define it under 'functions'.")
                yield Problem(f"there is no function '{name}'", remedy, place_of(name))
        if not known:
            yield Problem(f"'{self.name}' has no functions", "Add 'functions'.", self.place)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        functions, true = self._functions(), [Measure(0.0), Measure(0.0)]
        for each in functions:
            true = [
                derived(lambda a, b: a + b, *pair)
                for pair in zip(true, each.true_totals(run), strict=True)
            ]
        total = summed("", [each.modes(run).total for each in functions])
        note = HANDBOOK if self.study.settings.method == HANDBOOK else SUM_OF_MODES
        exact = from_totals(name, true[0], true[1], self.spec)
        return Measure(value_of(name, total, self.spec), "approximate", note, exact=exact)

    def details(self, run: AnalysisRun) -> CriticalityDetails:
        functions = self._functions()
        totals = [each.modes(run).total._replace(name=str(each.name)) for each in functions]
        total, count = summed("", totals), sum(each.modes(run).count() for each in functions)
        often, equipment, frequencies = (
            is_by_frequency(self.name, run),
            Counter[str](),
            Counter[str](),
        )
        for each in functions:
            equipment.update(each.modes(run).by_equipment())
            frequencies.update(each.modes(run).by_equipment(by_frequency=True) if often else {})
        orders = {}
        for key in RANKINGS:
            rows = [
                row._replace(mode=row.mode._replace(name=f"{each.name}: {row.mode.name}"))
                for each in functions
                for row in each.rows(run, key)
            ]
            most = max(run.options.cut_sets, MOST_RANKED)
            orders[key] = [row for _, row in ranked([(row.mode, row) for row in rows], key)[:most]]
        details = sheets(
            orders, run.options.cut_sets, total, count, equipment, frequencies if often else None
        )
        shares = {str(each.name): each.modes(run).by_equipment() for each in functions}
        matrix = {
            part.equipment: {
                name: own[part.equipment] for name, own in shares.items() if part.equipment in own
            }
            for part in details.equipment
        }
        details = details._with(
            matrix=matrix, equipment_targets=equipment_targets(functions, self.spec.target, run)
        )
        weights = [each.spec.weight for each in functions]
        return with_allocation(details._with(_functions=totals), self.spec.target, totals, weights)
