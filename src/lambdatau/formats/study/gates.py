"""The `gates` and `blocks` sections."""

import re
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import PlainValidator, WithJsonSchema, model_validator

from lambdatau.errors import place_of
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    Events,
    GateLogic,
    Item,
    PlainLogic,
    Spec,
    Words,
    option,
    required,
    text_of,
)
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.logic import Formula, Logic, all_of, any_of, failure_logic, not_
from lambdatau.model.networks import Link, Network, network_gates

_DYNAMIC = {"spare": "spare", "priority_and": "before", "priority_or": "priority_or"}
_MARKS = {"1": True, "0": False, "-": None}


def _row(value: Node) -> list[bool | None]:
    cells = [text_of(cell) for cell in value] if isinstance(value, list) else text_of(value).split()
    if wrong := [cell for cell in cells if cell not in _MARKS]:
        remedy = "Write 1 for failed, 0 for working and - for either, with spaces between."
        raise FieldError(f"'{wrong[0]}' is not a mark of a matrix", remedy)
    return [_MARKS[cell] for cell in cells]


_Row = Annotated[
    list[bool | None],
    PlainValidator(_row),
    WithJsonSchema({"type": ["string", "array", "integer"]}),
]


class MatrixSpec(Spec):
    inputs: list[PlainLogic] = required("The columns.")
    rows: list[_Row] = required(
        "Each combination that gives the output: 1 failed, 0 working, - either."
    )

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        for number, row in enumerate(self.rows, 1):
            if len(row) != len(self.inputs):
                message = f"row {number} has {len(row)} marks for {len(self.inputs)} inputs"
                raise FieldError(message, "Give one each. Quote a row that starts with '-'.")
        if not self.rows or not all(0 in row or 1 in row for row in self.rows):
            raise FieldError(
                "the matrix has no rows, or a row that asks for nothing", "Fill it in."
            )
        return self

    def build(self) -> Logic:
        def term(row: list[bool | None]) -> Logic:
            cells = zip(self.inputs, row, strict=True)
            return all_of(
                *(each if mark else not_(each) for each, mark in cells if mark is not None)
            )

        return any_of(*map(term, self.rows))


class _WithSeverity(Item):
    spellings: ClassVar = {
        "voting|vote|moon|koon|architecture": (
            "In a gate, count the failures that it takes: 2oo3 is 'logic: 2 of (a, b, c)', and "
            "1oo2 is 'a and b'. 'voting' belongs under 'safety_functions'."
        ),
        "[cwh]sp|(cold|warm|hot)?(spares?|standby)": (
            "Write 'spare: [primary, spare]', and give the spare component its 'dormancy'."
        ),
        "pand|por": "Write 'priority_and' or 'priority_or', with a list of inputs.",
        "[fp]dep|seq|sequence|mutex|exclusive|trigger": (
            "That has no output, so it belongs under 'dependencies'."
        ),
        "class|classification": "A gate with a class belongs under 'failure_conditions'.",
    }
    severity: Literal["I", "II", "III", "IV"] | None = option(
        "Of its failure, from I (catastrophic) to IV (minor); for the FMEA sheet."
    )


class GateSpec(_WithSeverity):
    shorthand = "logic"
    rivals = (("logic", "matrix", *_DYNAMIC),)
    logic: GateLogic | None = option("Failure logic: a name means 'has failed'.")
    matrix: MatrixSpec | None = option("A table of the input combinations that give the output.")
    spare: Events | None = option("It uses these in turn, and fails when none is left.")
    priority_and: Events | None = option("All these have failed, in this order.")
    priority_or: Events | None = option("The first of these has failed before any other.")
    strict: bool | None = option("For a priority: inputs that fail together are out of order.")

    @model_validator(mode="after")
    def _has_logic(self) -> Self:
        if not self.model_fields_set & {*self.rivals[0]}:
            remedy = "Give 'logic', 'matrix', 'spare', 'priority_and' or 'priority_or'."
            raise FieldError("this gate has no logic", remedy)
        if self.strict is not None and not (self.priority_and or self.priority_or):
            raise FieldError("'strict' is for 'priority_and' and 'priority_or'", "Remove it.")
        return self

    def gates(self, name: str) -> dict[str, Logic]:
        for key, connective in _DYNAMIC.items():
            if inputs := getattr(self, key):
                kind = f"strict_{connective}" if self.strict else connective
                return {name: Formula(kind, inputs, place=place_of(name))}
        if self.matrix:
            return {name: self.matrix.build()}
        return {name: False if self.logic is None else self.logic}


class BlockSpec(_WithSeverity):
    spellings: ClassVar = {
        "spare|priorityand|priorityor|strict": (
            "That belongs under 'gates'; then name that gate here."
        ),
        "standby": "Write 'standby' in the component, and here how many must work, as '2 of pump'.",
        **_WithSeverity.spellings,
    }
    shorthand = "logic"
    rivals = (("logic", "links"),)
    logic: PlainLogic | None = option("Success logic: a name means 'works'.")
    start: Words | None = option("The junction at which a network starts.", "from")
    end: Words | None = option("The junction that it must reach.", "to")
    links: dict[Words, PlainLogic] | None = option(
        "'a -- b: logic' both ways, 'a -> b: logic' one way."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if {self.start is None, self.end is None, self.links is None} != {self.logic is not None}:
            raise FieldError(
                "this block is incomplete", "Give 'logic', or else 'from', 'to' and 'links'."
            )
        pending = [self.logic, *(self.links or {}).values()]
        for each in pending:
            if isinstance(each, Formula):
                pending += each.inputs
                if each.connective == "before":
                    raise FieldError(
                        "'before' is failure logic", "Put it in a gate, and name that gate here."
                    )
        if isinstance(network := self.diagram, Network):
            _check_paths(network)
        return self

    @property
    def diagram(self) -> Logic | Network:
        if self.logic is not None:
            return self.logic
        return Network(str(self.start), str(self.end), list(self._links()))

    def _links(self) -> Iterator[Link]:
        for text, through in (self.links or {}).items():
            parts = re.split(r"\s*(--|->)\s*", text.strip())
            if len(parts) != 3 or not all(parts) or parts[0] == parts[2]:
                remedy = "Write two junctions, as 'a -- b' or 'a -> b'."
                raise FieldError(f"'{text}' is not a link", remedy, place_of(text))
            yield Link(parts[0], parts[2], through, parts[1] == "->")

    def gates(self, name: str) -> dict[str, Logic]:
        diagram = self.diagram
        if isinstance(diagram, Network):
            return network_gates(name, diagram)
        return {name: failure_logic(diagram)}


def _check_paths(network: Network) -> None:
    """A junction that leads nowhere is most likely a misspelling, which would cut a path."""
    ways = {(link.start, link.end) for link in network.links}
    ways |= {(link.end, link.start) for link in network.links if not link.one_way}
    if network.start == network.end:
        raise FieldError("'from' and 'to' are the same junction", "Name two.")
    junctions = {name for way in ways for name in way} | {network.start, network.end}
    for origin, steps in (network.start, ways), (network.end, {(b, a) for a, b in ways}):
        reached = {origin}
        while new := {b for a, b in steps if a in reached} - reached:
            reached |= new
        if lost := sorted(junctions - reached):
            message = f"no path from '{network.start}' to '{network.end}' passes '{lost[0]}'"
            raise FieldError(message, "Check its spelling and the direction of its links.")
    for name in sorted(junctions - {network.start, network.end}):
        if len({way for way in map(frozenset, ways) if name in way}) < 2:
            raise FieldError(f"the junction '{name}' is a dead end", "Check its spelling.")
