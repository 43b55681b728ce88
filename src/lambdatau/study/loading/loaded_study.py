"""A study that is ready to run. A change makes a new one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from lambdatau.analyses.base import Analyses, Analysis, names_read
from lambdatau.analyses.model import StudyModel
from lambdatau.errors import Problem
from lambdatau.formats.files import short_name
from lambdatau.formats.yaml.arithmetic import MISSION_TIME, TIME, Quantity
from lambdatau.formats.yaml.nodes import Node
from lambdatau.solvers.field_data.assessment import Assessment
from lambdatau.study.loading.items import CheckedItem, section_of
from lambdatau.study.loading.origin import Origin
from lambdatau.study.loading.rates import DataSources
from lambdatau.study.requirements import Requirement


class LoadedStudy(StudyModel):
    """The model, with its analyses and requirements, and with the text that it came from."""

    raw_study: Node
    origin: Origin
    data: DataSources
    analyses: Analyses
    requirements: Sequence[Requirement]
    decisions: Mapping[str, Any]  # the checked text of each section that changes the study
    warnings: Sequence[Problem]
    checked: Mapping[tuple[Any, str], CheckedItem]  # for a changed study to keep what it can
    clipped: bool  # in a sample: whether a value was out of its range

    @property
    def title(self) -> str:
        return self.settings.title or (
            short_name(self.origin.file) if self.origin.file else "Study"
        )

    @property
    def files(self) -> Mapping[str, str]:
        """Each file read, with its SHA-256."""
        return self.origin.digests

    @property
    def records(self) -> Assessment | None:
        return self.data.records

    def section(self, key: str) -> dict[str, Node]:
        """As written."""
        return section_of(self.raw_study, key)

    def parameter(self, name: str) -> Quantity:
        """Or the mission time, for an expression from another format."""
        if name == MISSION_TIME:
            return Quantity(self.settings.mission_time or 0, TIME)
        return self.parameters[name].value

    @cached_property
    def required(self) -> dict[str, list[str]]:
        """The measures of each analysis that requirements are on, in their order."""
        required: dict[str, list[str]] = {}
        for name, key in dict.fromkeys(a for each in self.requirements for a in each.measures):
            required.setdefault(name, []).append(key)
        return required

    @cached_property
    def detailed(self) -> Collection[str]:
        """The analyses that are reported in detail."""
        if self.settings.analyse is not None:
            return {*self.settings.analyse}
        explained = names_read(each for each in self.analyses.values() if each.explains_logic)
        return {name for name, each in self.analyses.items() if each.leading} - explained | {
            *self.required
        }

    def reported(self) -> Iterator[Analysis[Any]]:
        """Of the gates from Open-PSA, which can be thousands, only those that matter most."""
        covering = [name for name, each in self.analyses.items() if each.covers_gates]
        covered = {*self.system_model.tree.under(covering)}
        for name, analysis in self.analyses.items():
            every = self.settings.analyse is None and not (name in self.imported or name in covered)
            if every or name in self.detailed or name in self.required:
                yield analysis
