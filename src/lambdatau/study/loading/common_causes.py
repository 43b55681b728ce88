"""Splits the components of each common-cause group into their own and their shared failures."""

from collections.abc import Mapping, Sequence

from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import Problem, did_you_mean, place_of
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.common_causes import causes, described, shared_by
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential, Weibull
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent
from lambdatau.study.loading.items import Checked


def with_common_causes(
    system: SystemModel, groups: Mapping[str, CommonCauseSpec], miscounted: frozenset[str]
) -> Checked[SystemModel]:
    """A shared failure is found and repaired on each member as that member's own would be.

    Members with the same tests and repairs are restored together.
    """
    tree, errors, shares = system.tree, list[Problem](), {}
    events, shared, listed = dict(tree.events), dict(tree.shared), [*tree.groups]
    components, spec_of, cause_parts = dict(system.components), dict(system.spec_of), {}
    for name, spec in groups.items():
        members = [unit for each in spec.members for unit in system.counted.get(each, [each])]
        taken = {member for _, _, others in listed for member in others}
        try:
            if miscounted.intersection(members):
                raise FieldError
            if len(taken | {*members}) < len(taken) + len(members):
                raise FieldError(
                    f"a member of '{name}' is listed twice, or in two groups", "Keep one."
                )
            if moded := [
                m
                for m in members
                if m in system.modes
                or system.unit_of(m) != m
                or m.rpartition(".")[0] in system.counted
            ]:
                raise FieldError(
                    f"'{moded[0]}' is or has a failure mode, so it cannot be a member",
                    "Write the common cause as a component of its own, and join it with 'or'.",
                )
            _check_alike(name, members, system.units)
            found = causes(name, members, spec.shares(len(members)))
        except FieldError as field_error:
            errors += [each._replace(place=place_of(name)) for each in field_error.problems]
            continue
        listed.append((name, described(spec.kind, staggered=spec.staggered), members))
        shared |= shared_by(found)
        for cause, some, share in found:
            shares[cause] = some, share
            parts = {member: system.units[member].share(share) for member in some}
            if len({*parts.values()}) > 1:
                cause_parts[cause] = parts = {
                    m: each._with(shock=cause) for m, each in parts.items()
                }
            components[cause] = max(parts.values(), key=lambda each: each.longest_down)
            spec_of[cause] = spec_of[some[0]]
            events.setdefault(
                cause, BasicEvent(constant(0), f"Common cause in {name}", place_of(name))
            )
    split = {member for _, _, members in listed[len(tree.groups) :] for member in members}
    system = system._with(as_included={*system.as_included} - split)
    tree = tree._with(events=events, shared=shared, groups=listed)
    return Checked(
        system._with(
            tree=tree,
            components=components,
            spec_of=spec_of,
            cause_parts=cause_parts,
            cause_shares=shares,
        ),
        errors,
    )


def _check_alike(name: str, members: Sequence[str], units: Mapping[str, Component]) -> None:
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
