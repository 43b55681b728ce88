"""Works out a study's parameters, each after those that it uses."""

import re
from typing import TYPE_CHECKING

from lambdatau.errors import Problem, place_of
from lambdatau.formats.study.settings import ParameterSpec
from lambdatau.formats.yaml.arithmetic import UNITS, names_used
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.dependencies import inputs_first

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel


def define_parameters(study: "StudyModel") -> dict[str, ParameterSpec]:
    section = study.section("parameters")
    keys = {name: name for name in section}  # these know their places
    study.scope.parameters = dict.fromkeys(section)

    def complain(name: str, message: str, remedy: str) -> None:
        study.errors.append(Problem(message, remedy, place_of(keys[name])))

    def uses(name: str) -> list[str]:
        text = section[name].get("value") if isinstance(section[name], dict) else section[name]
        try:
            return (
                [each for each in names_used(text) if each in section]
                if isinstance(text, str)
                else []
            )
        except FieldError:
            return []  # reported below

    def report_loop(loop: list[str]) -> None:
        message = f"parameter '{loop[0]}' depends on itself: {' -> '.join(loop)}"
        complain(loop[0], message, "Remove one of these links.")

    specs = {}
    for name in inputs_first(section, uses, report_loop):
        if name in UNITS or name == "per":
            complain(name, f"'{name}' is a unit, so it cannot name a parameter", "Rename it.")
        elif not re.fullmatch(r"[^\W\d]\w*", name):
            complain(name, f"'{name}' cannot be used in arithmetic", "Use letters, digits and _.")
        if spec := study.item(ParameterSpec, section, name):
            specs[name] = spec
            study.scope.parameters[name] = spec.value
    return specs
