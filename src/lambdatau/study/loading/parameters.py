"""Works out a study's parameters, each after those that it uses."""

import re

from lambdatau.errors import Problem, place_of
from lambdatau.formats.study.settings import ParameterSpec
from lambdatau.formats.yaml.arithmetic import OWN_UNITS, UNITS, Quantity, names_used
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.dependencies import inputs_first
from lambdatau.study.loading.items import Checked, ItemReader, section_of


def parameter_nodes(raw_study: Node) -> dict[str, Node]:
    """As written, after the units that the study defines, which stand as parameters too."""
    units: dict[str, Node] = {}
    for key, rate in section_of(raw_study, "usage").items():
        if key in OWN_UNITS and isinstance(rate, str):
            names = Text(key, place_of(key)), Text(key.removesuffix("s"), place_of(key))
            units |= dict.fromkeys(names, Text(f"1 / ({rate})", place_of(rate)))
    if "flight" in raw_study:  # if that has no duration, it gets an error of its own
        duration = section_of(raw_study, "flight").get("duration")
        duration = duration if isinstance(duration, str) else Text("1 h")
        place = place_of(duration)
        units[Text("FH", place)] = Text("1 h", place)
        units |= dict.fromkeys((Text("flight", place), Text("flights", place)), duration)
    return units | section_of(raw_study, "parameters")


def read_parameters(reader: ItemReader) -> Checked[dict[str, ParameterSpec]]:
    section, errors = parameter_nodes(reader.raw_study), list[Problem]()
    keys = {name: name for name in section}  # these know their places
    values: dict[str, Quantity | None] = dict.fromkeys(section)

    def complain(name: str, message: str, remedy: str) -> None:
        errors.append(Problem(message, remedy, place_of(keys[name])))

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

    specs, scope = {}, Scope(values)
    for name in inputs_first(section, uses, report_loop):
        if name in UNITS or name == "per":
            complain(name, f"'{name}' is a unit, so it cannot name a parameter", "Rename it.")
        elif not re.fullmatch(r"[^\W\d]\w*(\.\w+)*", name):
            complain(name, f"'{name}' cannot be used in arithmetic", "Use letters, digits and _.")
        spec, own, _ = reader.item(ParameterSpec, section, name, scope)
        errors += own
        if spec:
            specs[name], values[name] = spec, spec.value
    return Checked(specs, errors)
