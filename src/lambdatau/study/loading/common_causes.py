"""Splits the components of each common-cause group into their own and their shared failures."""

from collections import defaultdict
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
    taken, found_by = {member for _, _, others in listed for member in others}, {**system.found_by}
    for name, spec in groups.items():
        members = [unit for each in spec.members for unit in system.counted.get(each, [each])]
        try:
            if miscounted.intersection(members):
                raise FieldError
            if not taken.isdisjoint(members) or len({*members}) < len(members):
                raise FieldError(
                    f"a member of '{name}' is listed twice, or in two groups", "Keep one."
                )
            alike, by_size = _alike_events(name, members, system), spec.shares(len(members))
        except FieldError as field_error:
            errors += [each._replace(place=place_of(name)) for each in field_error.problems]
            continue
        taken.update(members)
        listed.append((name, described(spec.kind, staggered=spec.staggered), members))
        found = [each for group, own in alike.items() for each in causes(group, own, by_size)]
        shared |= shared_by(found)
        for cause, some, share in found:
            shares[cause] = some, share
            parts = {member: system.components[member].share(share) for member in some}
            if len({*parts.values()}) > 1:
                cause_parts[cause] = parts = {
                    m: each._with(shock=cause) for m, each in parts.items()
                }
            components[cause] = max(parts.values(), key=lambda each: each.longest_down)
            spec_of[cause] = spec_of[some[0]]
            if some[0] in found_by:
                found_by[cause] = found_by[some[0]]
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
            found_by=found_by,
        ),
        errors,
    )


def _alike_events(
    name: str, members: Sequence[str], system: SystemModel
) -> dict[str, Sequence[str]]:
    """The members, by the name of their group. Those that are split by their tests make one group
    for each part.
    """
    for member in members:
        events = system.modes.get(member, [member])
        in_modes = member in system.modes and events[0] not in system.found_by
        if (
            in_modes
            or system.unit_of(member) != member
            or (member not in system.units and member.rpartition(".")[0] in system.counted)
        ):
            raise FieldError(
                f"'{member}' is or has a failure mode, so it cannot be a member",
                "Write the common cause as a component of its own, and join it with 'or'.",
            )
        if member not in system.units:
            remedy = did_you_mean(member, system.units, "Name components that can fail.")
            raise FieldError(f"'{member}' cannot be a member", remedy)
    if system.modes.keys().isdisjoint(members):
        _check_alike(name, [system.components[member] for member in members])
        return {name: members}
    groups = defaultdict(list)
    for event in (event for member in members for event in system.modes.get(member, [member])):
        groups[f"{name}.{system.found_by.get(event)}"].append(event)
    for own in groups.values():
        if len(own) < len(members) or len({system.components[each].life for each in own}) > 1:
            remedy = "Give them the same rate, and their tests the same coverages."
            raise FieldError(f"the members of '{name}' are not alike", remedy)
    return dict(groups)


def _check_alike(name: str, parts: Sequence[Component]) -> None:
    alike = {
        c if c.probability else c.with_tests(())._with(overhaul=False, repair=None) for c in parts
    }
    if len(alike) > 1:
        remedy = "Give them the same way of failing; their tests and repair times may differ. "
        remedy += "An uncertain value must be one parameter that all use."
        raise FieldError(f"the members of '{name}' are not alike", remedy)
    if parts[0].life and not isinstance(parts[0].life, Exponential | Weibull):
        message = f"the members of '{name}' wear out by a law whose rate cannot be split"
        raise FieldError(message, "Give them a constant rate, or a Weibull life.")
