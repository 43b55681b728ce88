"""The analyses that a study can hold, one for each section that has measures."""

from typing import Any

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.chains import Capability, ChainAnalysis
from lambdatau.analyses.criticality.facilities import Facility
from lambdatau.analyses.criticality.functions import Function
from lambdatau.analyses.criticality.trade_offs import TradeOff
from lambdatau.analyses.event_trees import EventTreeAnalysis
from lambdatau.analyses.flight.analysis import FailureCondition
from lambdatau.analyses.gates.analysis import BlockAnalysis, GateAnalysis
from lambdatau.analyses.hazards import Hazard
from lambdatau.analyses.operations.cases import Case
from lambdatau.analyses.operations.risks import Risk
from lambdatau.analyses.plant.production import ProductionAnalysis
from lambdatau.analyses.plant.resources import CrewAnalysis, StoreAnalysis
from lambdatau.analyses.safety.analysis import SafetyFunction
from lambdatau.analyses.spares.analysis import Spares

ANALYSES: list[type[Analysis[Any]]] = [
    GateAnalysis,
    BlockAnalysis,
    SafetyFunction,
    FailureCondition,
    Hazard,
    Function,
    Facility,
    TradeOff,
    Spares,
    ChainAnalysis,
    Capability,
    EventTreeAnalysis,
    Case,
    Risk,
    ProductionAnalysis,
    CrewAnalysis,
    StoreAnalysis,
]
