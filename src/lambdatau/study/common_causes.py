"""Splits the components of each common-cause group into their own and their shared failures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import did_you_mean
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.slips import Slip
from lambdatau.model.common_causes import causes
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential, Weibull


class Cause(NamedTuple):
    name: str  # a member's own, if it fails only that member
    members: Sequence[str]
    component: Component


def split(
    name: str, spec: CommonCauseSpec, members: Sequence[str], units: Mapping[str, Component]
) -> Iterator[Cause]:
    """A shared failure is found and repaired as its first member's would be, and ends for all."""
    for member in members:
        if member not in units:
            remedy = did_you_mean(member, units, "Name components that can fail.")
            raise Slip(f"'{member}' cannot be a member", remedy)
    parts = [units[member] for member in members]
    alike = {c._with(test=c.test and c.test._replace(first=0)) for c in parts}
    if len(alike) > 1:
        remedy = "Give them the same data, but for 'first_test'. "
        remedy += "An uncertain value must be one parameter that all use."
        raise Slip(f"the members of '{name}' are not alike", remedy)
    if parts[0].life and not isinstance(parts[0].life, Exponential | Weibull):
        message = f"the members of '{name}' wear out by a law whose rate cannot be split"
        raise Slip(message, "Give them a constant rate, or a Weibull life.")
    for size, share in spec.shares(len(members)).items():
        for cause, some in causes(name, members, size):
            yield Cause(cause if size > 1 else some[0], some, _part(units[some[0]], share))


def _part(whole: Component, share: float) -> Component:
    life = whole.life
    if not share:
        return Component()
    if isinstance(life, Weibull):
        life = life._with(scale=life.scale * share ** (-1 / life.shape))
    elif isinstance(life, Exponential):
        life = Exponential(life.rate * share)
    return whole._with(
        probability=whole.probability * share, life=life, chance=whole.chance * share
    )
