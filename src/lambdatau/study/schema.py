"""The JSON Schema of the study file, for editors."""

from typing import Any

from pydantic import create_model

from lambdatau.analyses.registry import ANALYSES
from lambdatau.formats.study.assemblies import AssemblySpec, InstanceSpec
from lambdatau.formats.study.component_tables import ComponentTableSpec
from lambdatau.formats.study.decisions import DECISION_SECTIONS
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.fields import Spec, Words, option, required
from lambdatau.study.loading.sections import SECTIONS

_SUMMARIES = {
    "parameters": "Named values for use in arithmetic.",
    "components": "How each part fails, is found failed, and is repaired.",
    "dependencies": "Failures that cause others, or that can only come in turn or one at a time.",
    "common_causes": "Like components that can fail together.",
    "airports": "Airspace, traffic, and the parameters of each mode, for 'cases'.",
    "requirements": "Limits on measures. One that is missed gives exit status 1.",
    **{analysis.section: analysis.summary for analysis in ANALYSES},
    **{section: summary for section, (_, summary) in DECISION_SECTIONS.items()},
}


class _Included(Spec):
    shorthand = "path"
    path: Words = required("The file, from the folder of the one that names it.")
    prefix: Words | None = option("Each of its names then starts with this and a dot.")


def json_schema() -> dict[str, Any]:
    fields: dict[str, Any] = {
        key: (kind | None, option(_SUMMARIES[key])) for key, kind in SECTIONS.items()
    }
    fields["include"] = list[_Included] | _Included, option("Further files, YAML or Open-PSA.")
    fields["assemblies"] = dict[str, AssemblySpec], option("Models that are used many times.")
    fields["instances"] = dict[str, InstanceSpec], option("Each is one use of an assembly.")
    tables = list[ComponentTableSpec] | ComponentTableSpec
    fields["component_tables"] = (
        tables,
        option("Parts lists or FMEA sheets to take components from."),
    )
    schema = create_model("Study", __base__=Settings, **fields).model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
