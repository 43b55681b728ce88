"""The items of a study as its files have them, even while it has errors."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path

from lambdatau.errors import Place, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.registry import STUDY, format_of
from lambdatau.formats.yaml.nodes import Node
from lambdatau.study.loading.items import section_of
from lambdatau.study.loading.sections import LOGIC_SECTIONS
from lambdatau.workbench.editing.written_gates import WrittenLogic, written_logic


def included_yaml(file: str, data: Node) -> Iterator[str]:
    """The study's own further files. One that is included under a prefix is another team's."""
    given = data.get("include") if isinstance(data, dict) else None
    for item in given if isinstance(given, list) else [given]:
        name = item.get("path") if isinstance(item, dict) and not item.get("prefix") else item
        is_yaml = isinstance(name, str) and format_of(name) is STUDY
        if is_yaml and Path(path := beside(str(name), file)).is_file():
            yield path


class Outline:
    """`raw_study` has all files merged. `files` has the plain data of those that can be edited."""

    def __init__(self, raw_study: Node, files: Mapping[str, Node]) -> None:
        self.raw_study, self.files = raw_study, files
        self.sections = {
            str(name): section
            for section in ("components", *LOGIC_SECTIONS)
            for name in section_of(raw_study, section)
        }
        self.places: dict[str, Place | None] = {
            str(name): place_of(name)
            for section in {*self.sections.values()}
            for name in section_of(raw_study, section)
        }

    def item(self, name: str) -> Node:
        return self.raw_study[self.sections[name]][name]

    def file_of(self, section: str, name: str) -> str | None:
        """The file that defines it, if that can be edited."""
        return next(
            (f for f, data in self.files.items() if name in section_of(data, section)), None
        )

    def owner(self, name: str) -> str | None:
        """The item that an input stands for: `pump` for `pump[2].stuck`."""
        if name in self.sections:
            return name
        ends = (each.start() for each in re.finditer(r"[.\[]", name))
        return next((name[:end] for end in [*ends][::-1] if name[:end] in self.sections), None)

    @cached_property
    def logic(self) -> dict[str, WrittenLogic]:
        gates = section_of(self.raw_study, "gates")
        return {str(name): written_logic(gate) for name, gate in gates.items()}

    @cached_property
    def users(self) -> dict[str, list[str]]:
        """The gates that each item is an input of."""
        users: dict[str, list[str]] = {}
        for gate, logic in self.logic.items():
            for name in dict.fromkeys(filter(None, map(self.owner, logic.names()))):
                users.setdefault(name, []).append(gate)
        return users

    def beneath(self, name: str) -> list[str]:
        """With itself."""
        found = {name: None}
        pending = [name]
        for each in pending:
            for own in self.logic[each].names() if each in self.logic else ():
                if (own := self.owner(own) or own) not in found:
                    found[own] = None
                    pending.append(own)
        return pending
