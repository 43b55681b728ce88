"""Splits a member's failures among the sets of members that fail together."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Generic, NamedTuple, TypeVar

from lambdatau.model.expressions import Expression, Operation, constant

MODELS = "beta-factor", "MGL", "alpha-factor", "phi-factor"
MOST_CAUSES = 5000
_ONE = constant(1)
_Share = TypeVar("_Share")


def first_level(model: str, members: int) -> int:
    return {"beta-factor": members, "MGL": 2}.get(model, 1)


def shares(
    model: str, members: int, factors: Sequence[Expression], *, staggered: bool
) -> dict[int, Expression]:
    """By the size of a set: its part of one member's total. Factors not given are 0."""

    def of(name: str, *arguments: Expression | int) -> Expression:
        return Operation(name, tuple(constant(a) if isinstance(a, int) else a for a in arguments))

    if model == "beta-factor":
        return {1: of("sub", _ONE, factors[0]), members: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        parts = [
            of("mul", *factors[:k], of("sub", _ONE, following))
            for k, following in enumerate([*factors, constant(0)])
        ]
    else:
        weighted = [of("mul", 1 if staggered else k, each) for k, each in enumerate(factors, 1)]
        parts = [of("div", each, of("add", *weighted)) for each in weighted]
    return {k: of("div", part, math.comb(members - 1, k - 1)) for k, part in enumerate(parts, 1)}


def count_causes(members: int, sizes: Sequence[int]) -> int:
    return sum(math.comb(members, size) for size in sizes if size > 1)


class Cause(NamedTuple, Generic[_Share]):
    """A set of members that fail together. If it is one member, it has that member's name."""

    name: str
    members: Sequence[str]
    share: _Share


def causes(
    group: str, members: Sequence[str], by_size: Mapping[int, _Share]
) -> list[Cause[_Share]]:
    def name(some: Sequence[str]) -> str:
        return (
            some[0]
            if len(some) == 1
            else f"{group}:{'all' if len(some) == len(members) else '+'.join(some)}"
        )

    return [
        Cause(name(some), some, share)
        for size, share in by_size.items()
        for some in combinations(members, size)
    ]


def shared_by(found: Iterable[Cause[_Share]]) -> dict[str, list[str]]:
    """The common causes that fail each member."""
    shared: dict[str, list[str]] = {}
    for cause in found:
        for member in cause.members if cause.members[1:] else ():
            shared.setdefault(member, []).append(cause.name)
    return shared


def described(model: str, *, staggered: bool) -> str:
    if model == "alpha-factor":
        return f"alpha-factor, {'staggered' if staggered else 'non-staggered'} testing"
    return f"{model}, each factor for one set of that size" if model == "phi-factor" else model
