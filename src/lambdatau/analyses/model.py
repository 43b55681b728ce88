"""What a study says, checked and with its names resolved. Every analysis reads this."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import Problem
from lambdatau.formats.assist.models import NamedStates
from lambdatau.formats.study.airports import AirportSpec
from lambdatau.formats.study.settings import ParameterSpec, Settings
from lambdatau.model.arrays import Flags
from lambdatau.model.logic import Logic
from lambdatau.model.record import Record
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.markov.modes import Process


class BuiltChain(NamedTuple):
    process: Process
    modes: dict[str, Flags]
    parts: list[NamedStates]  # one for each value averaged over
    warnings: list[Problem]
    weights: list[float]  # of the parts


class StudyModel(Record):
    settings: Settings
    parameters: Mapping[str, ParameterSpec]
    system_model: SystemModel
    chains: Mapping[str, BuiltChain]
    airports: Mapping[str, AirportSpec]
    names: Mapping[str, Collection[str]]  # of the items in each section, even if they have errors
    analysis_names: Collection[str]  # those of them that have measures
    imported: Collection[str]  # the gates from Open-PSA files

    def system(self, logic: Logic) -> System:
        return self.system_model.system(logic)
