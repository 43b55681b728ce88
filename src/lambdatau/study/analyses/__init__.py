"""One module for each section of a study that has measures."""

from typing import Any

from lambdatau.study.analyses.cases import Case
from lambdatau.study.analyses.chains import Capability, ChainAnalysis
from lambdatau.study.analyses.event_trees import EventTreeAnalysis
from lambdatau.study.analyses.facilities import Facility
from lambdatau.study.analyses.functions import Function
from lambdatau.study.analyses.gates import BlockAnalysis, GateAnalysis
from lambdatau.study.analyses.hazards import Hazard
from lambdatau.study.analyses.risks import Risk
from lambdatau.study.analyses.spares import Spares
from lambdatau.study.analyses.trade_offs import TradeOff
from lambdatau.study.analysis import Analysis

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
