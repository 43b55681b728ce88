"""Puts included files in place: the standard's <include>, and XInclude. Only local files."""

import os
import re

from lambdatau.errors import InputError, Problem
from lambdatau.formats.files import beside
from lambdatau.formats.xml import Element, read_xml
from lambdatau.model.logic import DEEPEST_NESTING

_MOST_INCLUDES, _MOST_AGAIN, _DEEPEST = 10_000, 50_000_000, 50
_WHOLE = r"|element\(/1\)|xpointer\(/[\w*-]+(?P<inside>/\*)?\)"


class Includer:
    def __init__(self) -> None:
        self._read: set[str] = set()
        self._count = self._again = 0
        self._defining: set[str] = set()

    def read(self, path: str, chain: tuple[str, ...] = (), depth: int = 0) -> Element:
        self._read.add(path)
        root, chain = read_xml(path), (*chain, os.path.realpath(path))
        pending = [(root, depth)]
        for parent, level in pending:
            if level > DEEPEST_NESTING:
                message = f"with its includes, this is nested more than {DEEPEST_NESTING} deep"
                raise InputError(Problem(message, "Flatten it.", parent.place))
            children = []
            for child in parent.children:
                if child.tag == "include" or child.tag.endswith(":include"):
                    children += self._included(child, parent, chain, level + 1)
                else:
                    children.append(child)
                    pending += [(child, level + 1)] if child.children else []
            parent.children = children
        return root

    def _included(
        self, element: Element, parent: Element, chain: tuple[str, ...], depth: int
    ) -> list[Element]:
        from pathlib import Path
        from urllib.parse import unquote

        def refuse(message: str, remedy: str) -> InputError:
            return InputError(Problem(message, remedy, element.place))

        keys = {k: v.strip() for k, v in element.attributes.items() if not k.startswith("xmlns")}
        name = keys.pop("file", "") or unquote(keys.pop("href", ""))
        part = re.fullmatch(_WHOLE, keys.pop("xpointer", ""))
        if not name or not part or element.children or keys not in ({}, {"parse": "xml"}):
            remedy = 'Give only file="..." or href="...", and at most xpointer(/opsa-mef/*).'
            raise refuse("this form of include is not supported", remedy)
        if re.match(r"\w\w+:|[/\\]{2}", name):
            raise refuse(f"'{name}' is refused: only local files are included", "Copy it here.")
        path = Path(beside(name, element.place.file))
        if not os.path.isfile(path):  # noqa: PTH113 (this one never raises)
            remedy = "Paths start from the folder of the file that names them."
            raise refuse(f"there is no file '{path}'", remedy)
        if len(chain) > _DEEPEST:
            message = f"the includes are nested more than {_DEEPEST} deep"
            raise refuse(message, "List them in one file.")
        if os.path.realpath(path) in chain:
            raise refuse(f"the includes form a loop through '{path}'", "Remove one.")
        if parent.tag == "opsa-mef":  # whole definitions, which a second route would only repeat
            if os.path.realpath(path) in self._defining:
                return []
            self._defining.add(os.path.realpath(path))
        self._count += 1
        self._again += path.stat().st_size * (str(path) in self._read)
        if self._count > _MOST_INCLUDES or self._again > _MOST_AGAIN:
            raise refuse("the same files are included too often", "Name shared parts as gates.")
        root = self.read(str(path), chain, depth)
        return root.children if part["inside"] or root.tag in ("opsa-mef", parent.tag) else [root]
