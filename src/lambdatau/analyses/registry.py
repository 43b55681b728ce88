"""The analyses that a study can hold, one for each section that has measures."""

from typing import Any

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.cases import Case
from lambdatau.analyses.chains import Capability, ChainAnalysis
from lambdatau.analyses.event_trees import EventTreeAnalysis
from lambdatau.analyses.facilities import Facility
from lambdatau.analyses.functions import Function
from lambdatau.analyses.gates import BlockAnalysis, GateAnalysis
from lambdatau.analyses.hazards import Hazard
from lambdatau.analyses.risks import Risk
from lambdatau.analyses.spares import Spares
from lambdatau.analyses.trade_offs import TradeOff

ANALYSES: list[type[Analysis[Any]]] = [
    GateAnalysis,
    BlockAnalysis,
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
]
