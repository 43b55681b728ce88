"""The `assemblies` and `instances` sections: a model that is defined once and used many times."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, PlainValidator, TypeAdapter, WithJsonSchema

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.namespaces import prefixed
from lambdatau.formats.yaml.fields import (
    SCALAR,
    Item,
    Names,
    Words,
    checked,
    option,
    required,
    text_of,
)
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.formats.yaml.scope import Scope

_MOST_ITEMS = 200_000
_Value = Annotated[str, PlainValidator(text_of), SCALAR]
_Section = Annotated[dict[Any, Any], WithJsonSchema({"type": "object"})]


class InstanceSpec(Item):
    shorthand = "assembly"
    assembly: Words = required("The assembly that this is one of.")
    given: dict[Words, _Value] = Field(
        {}, alias="with", description="Its parameters, and a name for each of its inputs."
    )


class AssemblySpec(Item):
    inputs: Names = Field([], description="Names in its logic that each instance binds to its own.")
    output: Words | None = option("The gate or block for which an instance's own name stands.")
    parameters: _Section = Field({}, description="With their defaults; null if there is none.")
    components: _Section = Field({}, description="As in a study, as are the next four.")
    common_causes: _Section = Field({})
    gates: _Section = Field({})
    blocks: _Section = Field({})
    instances: _Section = Field({})


def items_of(kind: type[Item], parent: Node, key: str, errors: list[Problem]) -> dict[str, Any]:
    """Those of a section that is used up before the study is loaded."""
    section = parent.get(key) or {}
    if not isinstance(section, dict):
        errors.append(
            Problem(
                f"'{key}' is not in the right form", "Give each item as 'name: ...'.", place_of(key)
            )
        )
        return {}
    found = {
        name: checked(TypeAdapter(kind), kind, section, name, Scope(), errors) for name in section
    }
    return {name: each for name, each in found.items() if each}


class Assemblies:
    def __init__(self, raw_study: Node, errors: list[Problem]) -> None:
        self._written, self._errors, self._items = raw_study.get("assemblies") or {}, errors, 0
        self._specs: dict[str, AssemblySpec] = items_of(
            AssemblySpec, raw_study, "assemblies", errors
        )

    def parts(self, owner: Node, within: Sequence[str] = ()) -> Iterator[Node]:
        """The sections that each of the owner's instances adds to it."""
        for name, instance in items_of(InstanceSpec, owner, "instances", self._errors).items():
            kind, place = instance.assembly, place_of(instance.assembly)
            if kind in within:
                message = f"the assembly '{kind}' holds itself: {' -> '.join([*within, kind])}"
                raise InputError(Problem(message, "Remove one of these instances.", place))
            if kind not in self._specs:
                remedy = did_you_mean(kind, self._specs, "Define it under 'assemblies'.")
                raise InputError(
                    *self._errors or [Problem(f"there is no assembly '{kind}'", remedy, place)]
                )
            yield self._instance(name, instance, [*within, kind])

    def _instance(self, name: str, instance: InstanceSpec, within: Sequence[str]) -> Node:
        spec, written = self._specs[instance.assembly], self._written[instance.assembly]
        part = {
            key: dict(getattr(spec, key)) for key in written if isinstance(getattr(spec, key), dict)
        }
        for inner in self.parts(part, within):
            for key, items in inner.items():
                if twice := items.keys() & part.setdefault(key, {}).keys():
                    raise InputError(
                        Problem(
                            f"'{min(twice)}' is defined twice", "Rename one.", place_of(min(twice))
                        )
                    )
                part[key] |= items
        part.pop("instances", None)
        self._items += sum(map(len, part.values())) + 1
        if self._items > _MOST_ITEMS:
            message = f"the instances have more than {_MOST_ITEMS:,} items in all"
            raise InputError(
                Problem(message, "Join like parts in series into one.", place_of(name))
            )
        _check_given(name, instance, spec)
        inputs: Mapping[str, str] = {each: instance.given[each].strip("`") for each in spec.inputs}
        result = prefixed(part, name, inputs)
        for key in (
            instance.given.keys() & spec.parameters.keys()
        ):  # these mean what they do outside
            result["parameters"][f"{name}.{key}"] = instance.given[key]
        if output := spec.output:
            if output not in (*part.get("gates", ()), *part.get("blocks", ())):
                message = f"the output '{output}' is no gate or block of '{instance.assembly}'"
                raise InputError(Problem(message, "Name one of them.", place_of(output)))
            notes = {"description": instance.description or spec.description}
            own = {Text(k, place_of(name)): v for k, v in notes.items() if v}
            own[Text("logic", place_of(name))] = Text(f"`{name}.{output}`", place_of(name))
            result.setdefault(Text("gates", place_of(name)), {})[name] = own
        return result


def _check_given(name: str, instance: InstanceSpec, spec: AssemblySpec) -> None:
    known, problems = [*spec.inputs, *spec.parameters], []
    for key in instance.given:
        if key not in known:
            remedy = did_you_mean(key, known, f"It has {', '.join(known) or 'none'}.")
            message = f"'{instance.assembly}' has no input or parameter '{key}'"
            problems.append(Problem(message, remedy, place_of(key)))
    for key in (
        *spec.inputs,
        *(key for key, default in spec.parameters.items() if default is None),
    ):
        if key not in instance.given:
            remedy = f"Give it, as in 'with: {{{key}: ...}}'."
            problems.append(Problem(f"'{name}' has no '{key}'", remedy, place_of(name)))
    if problems:
        raise InputError(*problems)
