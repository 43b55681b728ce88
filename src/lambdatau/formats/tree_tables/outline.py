"""Finds each row's parent in a tree that is written as an outline."""

import re
from collections.abc import Iterable

from lambdatau.errors import InputError, Place, Problem


class OutlineLevels:
    """The `levels` of a column are depths, as 0, 1 and 2; or else numbers, as 1, 1.1 and 1.1.1."""

    def __init__(self, levels: Iterable[str]) -> None:
        self._numbered = any(re.search(r"\.0*[1-9]", each) for each in levels)
        self._path: list[tuple[int, list[str], str]] = []  # each depth, number and name

    def parent(self, name: str, level: str, place: Place) -> str:
        """Of the next row; empty for a top. Raises InputError."""
        if not re.fullmatch(r"\d+(\.\d+)*\.?", level):
            raise InputError(Problem("this row has no level", "Write 2, or 1.1.3.", place))
        steps = re.sub(r"(\.0*)+$", "", level).split(".")
        depth, first = len(steps) if self._numbered else int(steps[0]), self._path[:1]
        above = [each for each in self._path if each[0] < depth]
        self._path = [*above, (depth, steps, name)]
        if not above and not (first and depth < first[0][0]):
            return ""
        if (
            not above
            or above[-1][0] != depth - 1
            or (self._numbered and above[-1][1] != steps[:-1])
        ):
            message = f"the gate that the level {level} belongs to is not above it"
            raise InputError(Problem(message, "Add its row, or correct the level.", place))
        return above[-1][2]
