"""Finds the uncertain inputs of a study, and gives each its place in a sample."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from lambdatau.formats.yaml.arithmetic import distributions_in
from lambdatau.formats.yaml.nodes import Node
from lambdatau.study.inputs import PROSE
from lambdatau.study.rates import FITTED, fit_name

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel

_NOT_SAMPLED = "alternatives", "sweeps", "requirements"


class Input(NamedTuple):
    key: int | str  # the identity of its text, a type in the records, or the name of a fit
    names: Sequence[str]  # one for each draw


def _texts(node: Node, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, dict | list):
        for key, each in node.items() if isinstance(node, dict) else enumerate(node, 1):
            if key not in PROSE or not isinstance(each, str):
                yield from _texts(each, path if key == "value" else f"{path}.{key}")
    elif node and "(" in node:
        yield path.removeprefix(".parameters").lstrip("."), node


def inputs_of(study: "StudyModel") -> list[Input]:
    found: dict[int | str, list[str]] = {}
    sections = {key: each for key, each in study.raw_study.items() if key not in _NOT_SAMPLED}
    for path, text in _texts(sections, ""):
        if count := distributions_in(text):
            found.setdefault(id(text), [path + f" ({i + 1})" * (i > 0) for i in range(count)])
    for spec in study.system_model.specs.values():
        fits = [fit_name(spec, key) for key in FITTED if getattr(spec, key)]
        found |= {name: [name] for name in fits}
        if (kind := spec.from_records) and len(fits) < 2:
            found[str(kind)] = [f"failure rate of {kind}", f"repair time of {kind}"]
    return [Input(*each) for each in found.items()]


def uncertain_inputs(study: "StudyModel") -> list[str]:
    return [name for each in inputs_of(study) for name in each.names]


def dealt(inputs: Sequence[Input], shares: Sequence[float]) -> dict[int | str, list[float]]:
    rest = iter(shares)
    return {each.key: [float(next(rest)) for _ in each.names] for each in inputs}
