"""The sections of a study, and the type of each."""

from typing import Any

from lambdatau.analyses.registry import ANALYSES
from lambdatau.formats.study.airports import AirportSpec
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.decisions import DECISION_SECTIONS
from lambdatau.formats.study.dependencies import DependencySpec
from lambdatau.formats.study.settings import ParameterSpec, RequirementSpec
from lambdatau.formats.yaml.fields import Spec

ITEM_TYPES: dict[str, type[Spec]] = {
    "parameters": ParameterSpec,
    "components": ComponentSpec,
    "common_causes": CommonCauseSpec,
    "dependencies": DependencySpec,
    "airports": AirportSpec,
    **{analysis.section: analysis.spec_type for analysis in ANALYSES},
}
LOGIC_SECTIONS = [analysis.section for analysis in ANALYSES if analysis.is_gate]
SECTIONS: dict[str, Any] = {
    **{section: dict[str, kind] for section, kind in ITEM_TYPES.items()},  # type: ignore[valid-type]
    "requirements": list[RequirementSpec],
    **{section: kind for section, (kind, _) in DECISION_SECTIONS.items()},
}
