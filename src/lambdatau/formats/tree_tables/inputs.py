"""Gathers each gate's inputs from the rows that give them, and tells one name from the next."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from lambdatau.errors import Assumption, Place, Problem
from lambdatau.formats.tables.grids import tidy
from lambdatau.formats.tree_tables.names import is_negation

# A list of inputs begins at a row with the gate's type, at the gate's row in an outline, or where
# the gate is named as a child once more.
Start = Literal["type", "outline", "child"]


class _List(NamedTuple):
    start: Start
    place: Place
    cells: list[str]  # each may hold several names


class GateInputs:
    """`defined` has the name of every gate and event, once all the rows have been read."""

    def __init__(
        self, defined: Collection[str], errors: list[Problem], warnings: list[Problem]
    ) -> None:
        self._defined, self._errors, self._warnings = defined, errors, warnings
        self._lists = defaultdict[str, list[_List]](list)
        self._children = set[str]()

    def begin(self, gate: str, start: Start, place: Place) -> None:
        self._lists[gate].append(_List(start, place, []))

    def add(self, gate: str, cells: Sequence[str], place: Place) -> None:
        if not self._lists[gate]:
            self.begin(gate, "child", place)
        self._lists[gate][-1].cells.extend(cells)
        for child in map(tidy, cells):
            if child in self._children and self._lists[child] and self._lists[child][-1].cells:
                self.begin(child, "child", place)
            self._children.add(child)

    def of(self, gate: str, kind: str) -> list[str]:
        """A gate may be written out several times, if it has the same inputs each time."""
        lists = [
            each._replace(
                cells=[n for cell in each.cells for n in self._names_in(cell, each.place)]
            )
            for each in self._lists[gate]
        ]
        if all(len(each.cells) < 2 for each in lists if each.start == "type"):
            lists = _without_starts_at_types(lists)  # the table has a row for each input
            times = Counter(name for each in lists for name in each.cells)
            # One input that stands twice may be a slip, but all of them mean a second copy.
            copied = min(times.values(), default=0) > 1 and (len(times) > 1 or kind == "not")
            if copied and all(each.start != "outline" for each in lists):
                return [*times]
        lists = [each for each in lists if each.cells]
        arranged = list if kind in ("before", "inhibit") else sorted
        others = [each for each in lists if arranged(each.cells) != arranged(lists[0].cells)]
        if not others:
            return lists[0].cells if lists else []
        rename = "If these are two gates, give them different names."
        if whole := [each for each in others if each.start != "child"]:
            message = (
                f"the gate '{gate}' has the inputs {', '.join(whole[0].cells)} here, and "
                f"{', '.join(lists[0].cells)} at {lists[0].place}"
            )
            remedy = f"{rename} If it is one, list all its inputs in one place."
            self._errors.append(Problem(message, remedy, whole[0].place))
        else:
            message = f"'{gate}' is taken as one gate, though its inputs stand in several places"
            self._warnings.append(Assumption(message, rename, others[0].place))
        return [name for each in lists for name in each.cells]

    def _names_in(self, cell: str, place: Place) -> Iterator[str]:
        if tidy(cell) in self._defined:
            yield tidy(cell)
            return
        for piece in filter(None, map(tidy, re.split(r"[,;|\n]", cell))):
            if piece in self._defined:
                yield piece
                continue
            for word in piece, *re.findall(r"(?i)(?:NOT\s+)?\S+", piece):
                if is_negation(word, self._defined):
                    message = f"'{word}' looks like a negation"
                    self._errors.append(Problem(message, "Give it a NOT gate of its own.", place))
            words = re.split(r"\s*[+&/]\s*|\s+", piece)
            apart = any(each in self._defined for each in words)
            yield from words if apart else [piece] if piece not in ("-", "–") else []


def _without_starts_at_types(lists: Sequence[_List]) -> list[_List]:
    joined: list[_List] = []
    for each in lists:
        if joined and each.start == "type":
            joined[-1].cells.extend(each.cells)
        else:
            joined.append(each)
    return joined
