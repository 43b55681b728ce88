"""What can go wrong, where, and what to do about it."""

from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """A position in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part)


class Problem(NamedTuple):
    """One error or warning."""

    message: str
    remedy: str = ""
    place: Place | None = None

    def __str__(self) -> str:
        text = f"{self.message}. {self.remedy}" if self.remedy else f"{self.message}."
        return f"{self.place}: {text}" if self.place else text


class Assumption(Problem):
    """A warning of something taken for granted that could change the answer.

    It comes before other warnings, and the report opens with it.
    """

    __slots__ = ()


class Remark(Problem):
    """A warning that has no bearing on any figure. It comes after the others."""

    __slots__ = ()


class LambdatauError(Exception):
    """The base of every error that lambdatau raises on purpose."""


class InputError(LambdatauError):
    """The input is wrong.

    Attributes:
        problems: all that was found, in file order. Each has a `message`, a `remedy` and a `place`.

    >>> from lambdatau import FaultTree
    >>> try:
    ...     FaultTree({"g": "pmup"}, {"pump": 0.1})
    ... except InputError as error:
    ...     print(error.problems[0].remedy)
    Did you mean 'pump'?
    """

    def __init__(self, *problems: Problem) -> None:
        self.problems = in_file_order(problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class LimitError(LambdatauError):
    """The work did not fit the time, memory or disk space allowed."""


class InternalError(LambdatauError):
    """Results contradict each other, so none is given. It is a fault in lambdatau."""


def place_of(item: object) -> Place | None:
    """Of text or of a part of a model, if it came from a file."""
    return getattr(item, "place", None)


def in_file_order(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(sorted(dict.fromkeys(problems), key=lambda problem: problem.place or Place("")))


def gravest_first(warnings: Iterable[Problem]) -> tuple[Problem, ...]:
    """Assumptions, then other warnings, then remarks; each in file order."""
    ranks: dict[type, int] = {Assumption: 0, Remark: 2}
    return tuple(sorted(in_file_order(warnings), key=lambda each: ranks.get(type(each), 1)))


# Each suggestion searches every name, and a missing file can leave thousands unknown.
MOST_SUGGESTIONS = 20


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    """A remedy for an unknown name: the nearest known one if any is near."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    near = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.7)
    return f"Did you mean '{by_lower_case[near[0]]}'?" if near else otherwise
