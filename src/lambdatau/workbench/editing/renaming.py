"""Finds an item's name, or changes it, wherever a study uses it."""

import re
from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase

from lambdatau.formats.yaml.fields import spec_at
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.logic import as_text
from lambdatau.study.inputs import PROSE
from lambdatau.study.loading.sections import ITEM_TYPES, LOGIC_SECTIONS, SECTIONS

# Where a word is never the name of a gate or a component, though it may be spelled like one.
_OTHER_SECTIONS = {
    *("components", "parameters", "chains", "crews", "stores", "airports", "records", "usage"),
    *("include", "component_tables", "assemblies", "instances", "report", "safety_functions"),
    *("lambdatau", "method", "mission_time", "flight", "flags", "curves", "simulation"),
}
_OTHER_KEYS = {*PROSE, "excludes", "from", "to", "model", "severity", "class", "path", "unit"}
_PATHS = re.compile(rf"({'|'.join(SECTIONS)})\.")


class Renaming:
    """`names` are those of all the items, of which some may begin with the old one."""

    def __init__(self, section: str, old: str, new: str, names: Collection[str]) -> None:
        self._section, self._old, self._new = section, old, new
        longer = sorted((n for n in names if n.startswith(old) and n != old), key=len, reverse=True)
        self._start = re.compile(
            f"({'|'.join(map(re.escape, [*longer, old]))})" + r"((?:[.\[][^\s(),`<>=]*)?)(?![\w-])"
        )

    def in_file(self, data: Node) -> Node:
        """Its uses are changed, and so is its definition."""
        result = self.uses_in(data)
        if isinstance(items := result.get(self._section), dict):
            result[self._section] = {
                self._new if name == self._old else name: each for name, each in items.items()
            }
        return result

    def uses_in(self, data: Node) -> Node:
        return {
            key: each if key in _OTHER_SECTIONS or key in PROSE else self._node(each, key, [])
            for key, each in data.items()
        }

    def wildcards(self, data: Node) -> Iterator[str]:
        """Paths with a `*` that fit only one of the two names."""
        text = repr({key: each for key, each in data.items() if key not in ITEM_TYPES})
        for path in re.findall(rf"'{self._section}\.([^']*\*[^']*)'", text):
            starts = [".".join(path.split(".")[:n]) for n in range(1, path.count(".") + 2)]
            fits = {any(fnmatchcase(n, each) for each in starts) for n in (self._old, self._new)}
            if len(fits) > 1:
                yield f"{self._section}.{path}"

    def _node(self, node: Node, section: str, path: list[str | int]) -> Node:
        if isinstance(node, list):
            whole = path[-1:] != ["inputs"] and section != "requirements"
            return [
                self._name(each)
                if whole and isinstance(each, str) and self._start.fullmatch(each)
                else self._node(each, section, [*path, i])
                for i, each in enumerate(node)
            ]
        if not isinstance(node, dict):
            return node and self._text(node)
        known = spec_at(SECTIONS.get(section), path).known_keys()
        # These keys are names of their own: of the section's items, of paths, of a plant's stages.
        defined = not path or path[-1] in ("links", "stages", "sequences", "functional_events")
        result = {}
        for key, each in node.items():
            sets = _PATHS.match(key)
            fixed = (key in known and key in _OTHER_KEYS) or (
                sets and (sets[1] not in LOGIC_SECTIONS or key.endswith(PROSE))
            )
            new_key = key if key in known or defined else self._text(key, is_name=True)
            result[new_key] = each if fixed else self._node(each, section, [*path, key])
        return result

    def _name(self, text: str) -> str:
        found = self._start.match(text)
        return self._new + text[len(self._old) :] if found and found[1] == self._old else text

    def _text(self, text: str, *, is_name: bool = False) -> str:
        if path := _PATHS.match(text):
            return path[0] + self._name(text[path.end() :]) if path[1] == self._section else text
        if is_name:
            return self._name(text)

        def replaced(word: re.Match[str]) -> str:
            name = word[0].strip("`")
            if (new := self._name(name)) == name:
                return word[0]
            rest = new[len(self._new) :]
            if as_text(self._new) == self._new:
                return new
            return f"`{self._new}`{rest}" if re.search("[<>]", text) else f"`{new}`"

        return re.sub(r"`[^`]+`|[^\s(),`<>=+*/]+(/[^\s(),`<>=+*.]+)*", replaced, text)
