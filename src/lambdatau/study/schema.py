"""The JSON Schema of the study file, for editors."""

from typing import Any

from pydantic import create_model

from lambdatau.analyses.registry import ANALYSES
from lambdatau.formats.study.decisions import DECISION_SECTIONS
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.fields import Words, option
from lambdatau.study.loading.sections import SECTIONS

_SUMMARIES = {
    "parameters": "Named values for use in arithmetic.",
    "components": "How each part fails, is found failed, and is repaired.",
    "common_causes": "Like components that can fail together.",
    "airports": "Airspace, traffic, and the parameters of each mode, for 'cases'.",
    "requirements": "Limits on measures. One that is missed gives exit status 1.",
    **{analysis.section: analysis.summary for analysis in ANALYSES},
    **{section: summary for section, (_, summary) in DECISION_SECTIONS.items()},
}


def json_schema() -> dict[str, Any]:
    fields: dict[str, Any] = {
        key: (kind | None, option(_SUMMARIES[key])) for key, kind in SECTIONS.items()
    }
    fields["include"] = list[Words] | Words, option("Further files, YAML or Open-PSA.")
    schema = create_model("Study", __base__=Settings, **fields).model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
