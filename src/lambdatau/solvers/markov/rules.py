"""A chain described by rules over state variables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import Place
from lambdatau.solvers.markov.terms import Term


class Variable(NamedTuple):
    name: str
    low: int
    high: int


class Rule(NamedTuple):
    when: Term
    changes: Mapping[int, Term]  # by column, all worked out from the state before
    rate: Sequence[Term]  # a rate; or a mean, a standard deviation and a fraction
    fast: bool
    place: Place

    @property
    def timed(self) -> bool:
        """Whether it is given by a mean, a deviation and a fraction."""
        return len(self.rate) > 1


class Test(NamedTuple):
    holds: Term
    place: Place


class Rules(NamedTuple):
    variables: Sequence[Variable]
    start: Sequence[int]
    rules: Sequence[Rule]  # the fast ones first
    deaths: Sequence[Test]
    prunes: Sequence[Test]
    assertions: Sequence[Test]
    lump_deaths: bool = True
    trim: int = 0  # 1 for ON, 2 for FULL
    trim_rate: float = 0.0
