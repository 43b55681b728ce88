"""Splits the components of each common-cause group into their own and their shared failures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import did_you_mean
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.common_causes import causes
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential, Weibull


class Cause(NamedTuple):
    name: str  # a member's own, if it fails only that member
    members: Sequence[str]
    component: Component
    parts: Mapping[str, Component] = {}  # by member, if they are tested or repaired differently


def split(
    name: str, spec: CommonCauseSpec, members: Sequence[str], units: Mapping[str, Component]
) -> Iterator[Cause]:
    """A shared failure is found and repaired on each member as that member's own would be.

    Members with the same tests and repairs are restored together.
    """
    for member in members:
        if member not in units:
            remedy = did_you_mean(member, units, "Name components that can fail.")
            raise FieldError(f"'{member}' cannot be a member", remedy)
    parts = [units[member] for member in members]
    alike = {c if c.probability else c._with(test=None, overhaul=False, repair=None) for c in parts}
    if len(alike) > 1:
        remedy = "Give them the same way of failing; their tests and repair times may differ. "
        remedy += "An uncertain value must be one parameter that all use."
        raise FieldError(f"the members of '{name}' are not alike", remedy)
    if parts[0].life and not isinstance(parts[0].life, Exponential | Weibull):
        message = f"the members of '{name}' wear out by a law whose rate cannot be split"
        raise FieldError(message, "Give them a constant rate, or a Weibull life.")
    for size, share in spec.shares(len(members)).items():
        for cause, some in causes(name, members, size):
            own = {member: _part(units[member], share) for member in some}
            if len({*own.values()}) == 1:
                yield Cause(cause if size > 1 else some[0], some, own[some[0]])
            else:
                own = {member: each._with(shock=cause) for member, each in own.items()}
                yield Cause(cause, some, max(own.values(), key=lambda c: c.longest_down), own)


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
