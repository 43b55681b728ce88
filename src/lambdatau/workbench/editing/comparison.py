"""Compares versions of a study's data: to merge two sets of edits, or to make an alternative."""

from collections.abc import Iterator, Mapping

from lambdatau.formats.yaml.nodes import Node
from lambdatau.study.loading.items import section_of
from lambdatau.study.loading.sections import ITEM_TYPES
from lambdatau.workbench.editing.edits import refuse

_ABSENT = object()


def merged(base: Node, mine: Node, theirs: Node, clashes: list[str], path: str = "") -> Node:
    """Both sets of changes to `base`. Adds to `clashes` each path that the two set differently."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if not (isinstance(mine, dict) and isinstance(theirs, dict)):
        clashes.append(path[1:])
        return mine
    base = base if isinstance(base, dict) else {}
    result = {}
    for key in theirs | mine:
        old, own, other = (each.get(key, _ABSENT) for each in (base, mine, theirs))
        if (value := merged(old, own, other, clashes, f"{path}.{key}")) is not _ABSENT:
            result[key] = value
    return result


def as_alternative(saved: Mapping[str, Node], edited: Mapping[str, Node]) -> dict[str, Node]:
    """The `set` and `add` that lead from the data of the saved files to those that are edited."""
    parts: dict[str, dict[str, Node]] = {"set": {}, "add": {}}
    for file, new in edited.items():
        old = saved[file]
        for key in (key for key in old | new if old.get(key) != new.get(key)):
            if key == "mission_time":
                parts["set"][key] = new.get(key)
            elif key not in ("components", "gates", "parameters"):
                message = f"an alternative cannot hold the changes to '{key}'"
                refuse(message, "Undo them, or save them first.")
            else:
                before, after = section_of(old, key), section_of(new, key)
                parts["add"] |= {f"{key}.{n}": item for n, item in after.items() if n not in before}
                for name in (name for name in after if name in before):
                    parts["set"] |= _changes(key, name, before[name], after[name])
    if not any(parts.values()):
        refuse("there are no changes to keep", "Change a value or the tree first.")
    return {key: each for key, each in parts.items() if each}


def _changes(section: str, name: str, old: Node, new: Node) -> Iterator[tuple[str, Node]]:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        if old != new:
            yield f"{section}.{name}", new
        return
    changed = [key for key in new if old.get(key) != new[key]]
    rivals = {k for keys in ITEM_TYPES[section].rivals if {*keys} & {*changed} for k in keys}
    for key in (*changed, *(key for key in old if key not in new and key not in rivals)):
        yield f"{section}.{name}.{key}", new.get(key)
