"""The function that makes the tables and pictures of each section's details."""

from collections.abc import Callable, Iterable
from typing import Any

from lambdatau.report.details.alternatives import alternative_exhibits
from lambdatau.report.details.cases import case_exhibits
from lambdatau.report.details.chains import chain_exhibits
from lambdatau.report.details.criticality import facility_exhibits, function_exhibits
from lambdatau.report.details.event_trees import event_tree_exhibits
from lambdatau.report.details.evidence import evidence_exhibits
from lambdatau.report.details.flight import flight_exhibits
from lambdatau.report.details.gates import gate_exhibits
from lambdatau.report.details.hazards import hazard_exhibits
from lambdatau.report.details.plant import optimum_exhibits, production_exhibits
from lambdatau.report.details.risks import risk_exhibits, side_by_side
from lambdatau.report.details.safety import safety_exhibits
from lambdatau.report.details.spares import spares_exhibits
from lambdatau.report.details.variation import (
    sensitivity_exhibits,
    sweep_exhibits,
    uncertainty_exhibits,
)
from lambdatau.report.exhibits import Exhibit, Note, Table
from lambdatau.study.loading.loaded_study import LoadedStudy

# Each takes the analysis and its details.
OF_ANALYSES: dict[str, Callable[[Any, Any], Iterable[Exhibit]]] = {
    "gates": gate_exhibits,
    "blocks": gate_exhibits,
    "safety_functions": safety_exhibits,
    "failure_conditions": flight_exhibits,
    "hazards": hazard_exhibits,
    "functions": function_exhibits,
    "facilities": facility_exhibits,
    "spares": spares_exhibits,
    "chains": chain_exhibits,
    "event_trees": event_tree_exhibits,
    "cases": case_exhibits,
    "risks": risk_exhibits,
    "production": production_exhibits,
}
# The same, for a verdict and a table that the whole report opens with.
OPENINGS: dict[str, Callable[[Any, Any], tuple[Note, Table] | None]] = {"risks": side_by_side}
# Each takes the study, and the field of its result that has this name.
OF_THE_WHOLE: dict[str, Callable[[LoadedStudy, Any], Iterable[Exhibit]]] = {
    "alternatives": alternative_exhibits,
    "optimise": optimum_exhibits,
    "uncertainty": uncertainty_exhibits,
    "sweeps": sweep_exhibits,
    "sensitivity": sensitivity_exhibits,
    "records": evidence_exhibits,
}
