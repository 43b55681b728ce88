"""A study's inputs: the numbers that can be changed, and the items that each result rests on."""

import re
from collections.abc import Iterator

from lambdatau.formats.yaml.arithmetic import Quantity
from lambdatau.formats.yaml.fields import Spec
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.influences import RULE
from lambdatau.model.logic import names_in
from lambdatau.model.number_format import shown
from lambdatau.study.loading.loaded_study import LoadedStudy

# Keys whose text means nothing to the analysis.
PROSE = (
    "description",
    "source",
    "title",
    "effect",
    "local_effect",
    "cause",
    "detection",
    "provisions",
)


def _numbers(path: str, spec: object, written: Node, whole: bool) -> Iterator[tuple[str, str]]:
    if isinstance(written, str):
        if isinstance(spec, float | Quantity) or (whole and type(spec) is int):
            yield path, written
        elif isinstance(spec, Spec) and spec.shorthand:
            yield from _numbers(path, getattr(spec, spec.shorthand), written, whole)
    elif isinstance(spec, Spec | dict) and isinstance(written, dict):
        values = dict(spec)
        for key in (key for key in written if key in values):
            inner = path if key == getattr(spec, "shorthand", "") else f"{path}.{key}".lstrip(".")
            yield from _numbers(inner, values[key], written[key], whole)


def numbers_of(study: LoadedStudy, *, whole: bool = False) -> dict[str, str]:
    """The text of each value that can vary smoothly, by its path. `whole` adds the counts."""
    items: list[tuple[str, str, object]] = [
        ("parameters", name, spec) for name, spec in study.parameters.items()
    ]
    items += [("components", name, spec) for name, spec in study.system_model.specs.items()]
    items += [(each.section, name, each.spec) for name, each in study.analyses.items()]
    time = {"mission_time": study.raw_study.get("mission_time")}
    found = dict(_numbers("", study.settings, time, whole))
    for section, name, spec in items:
        found |= _numbers(f"{section}.{name}", spec, study.section(section).get(name), whole)
        for key in (key for key in ("fitted_life", "fitted_repair") if getattr(spec, key, None)):
            found.setdefault(f"components.{name}.{key}.factor", "1")
        if getattr(spec, "from_records", None):
            for key, unit in ("failure_rate", "/h"), ("mttr", "h"):
                if (value := getattr(spec, key)) is not None:
                    found.setdefault(f"components.{name}.{key}", f"{value!r} {unit}")
    return found


def words_in(node: Node) -> Iterator[str]:
    if isinstance(node, dict):
        for key, each in node.items():
            yield from words_in([key, None if key in PROSE and isinstance(each, str) else each])
    elif isinstance(node, list):
        yield from (word for each in node for word in words_in(each))
    elif node:
        yield from re.findall(r"\w+", node)


def rests_on(study: LoadedStudy, name: str) -> list[tuple[str, str]]:
    """The section and name of a subject, and of every item beneath it."""
    system_model, found, seen = study.system_model, dict[tuple[str, str], None](), set[str]()
    pending, further = [name], system_model.influences.further if system_model.tree.dynamics else {}
    for each in pending:
        if each in seen:
            continue
        seen.add(each)
        pending += system_model.tree.inputs.get(each, ())
        pending += further.get(each, ())
        if each.startswith(RULE):
            found["dependencies", each.removeprefix(RULE)] = None
        if analysis := study.analyses.get(each):
            found[analysis.section, each] = None
            pending += [
                *analysis.reads(),
                *(n for part in analysis.logic() for n in names_in(part)),
            ]
        elif each in system_model.spec_of:
            if system_model.spec_of[each] in study.names["components"]:
                found["components", system_model.spec_of[each]] = None
                spec = system_model.specs[system_model.spec_of[each]]
                pending += filter(None, (spec.crew, spec.store))
        elif each in system_model.components:  # a chain's mode
            pending.append(system_model.components[each].mode.process.name)
        elif each in study.airports:
            found["airports", each] = None
    for group, _, members in system_model.tree.groups:
        if group in study.names["common_causes"] and not seen.isdisjoint(members):
            found["common_causes", group] = None
    written = study.section("parameters")
    nodes = [study.raw_study.get("mission_time"), *(study.section(s).get(n) for s, n in found)]

    def parameters_in(node: Node) -> list[str]:
        return [word for word in words_in(node) if word in written]

    used = inputs_first(parameters_in(nodes), lambda each: parameters_in(written[each]))
    return [*found, *(("parameters", each) for each in used)]


def as_written(text: str) -> str:
    """A figure from records was written by nobody, and has all its digits."""
    return text if isinstance(text, Text) else rounded(text)


def rounded(text: str) -> str:
    number, space, unit = text.partition(" ")
    try:
        return f"{shown(float(number), 4)}{space}{unit}" if len(number) > 8 else text
    except ValueError:
        return text
