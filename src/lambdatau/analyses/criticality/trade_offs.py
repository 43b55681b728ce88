"""The least-cost MTBF and MTTR that meet a target for outage."""

from collections.abc import Mapping
from typing import Self

from pydantic import model_validator

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.run import AnalysisRun
from lambdatau.formats.yaml.arithmetic import NUMBER, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Item, Period, Probability, Rate, required
from lambdatau.results.measure import Measure
from lambdatau.solvers.criticality.allocation import least_cost_times


class TradeOffSpec(Item):
    outage: Probability = required("The greatest unavailability.")
    least_mtbf: Period = required("The least MTBF allowed.")
    greatest_mttr: Period = required("The greatest MTTR allowed.")
    mtbf_cost: Rate = required("What each further hour of MTBF costs, as 2 /h.")
    mttr_saving: Rate = required("What each further hour of MTTR saves, as 5000 /h.")

    @model_validator(mode="after")
    def _open(self) -> Self:
        if self.outage in (0, 1):
            raise FieldError(f"the outage is {self.outage:g}", "Give more than 0 and less than 1.")
        return self


class TradeOff(Analysis[TradeOffSpec]):
    section, spec_type, rank = "trade_offs", TradeOffSpec, 7
    summary = "The least-cost MTBF and MTTR of an item, under constraints."

    def dimensions(self) -> Mapping[str, int]:
        return {"mtbf": TIME, "mttr": TIME, "unavailability": NUMBER, "added_cost": NUMBER}

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        spec = self.spec
        mtbf, mttr = least_cost_times(
            spec.outage, spec.least_mtbf, spec.greatest_mttr, spec.mtbf_cost, spec.mttr_saving
        )
        cost = spec.mtbf_cost * (mtbf - spec.least_mtbf) + spec.mttr_saving * (
            spec.greatest_mttr - mttr
        )
        values = {
            "mtbf": mtbf,
            "mttr": mttr,
            "unavailability": mttr / (mtbf + mttr),
            "added_cost": cost,
        }
        return Measure(values[name])
