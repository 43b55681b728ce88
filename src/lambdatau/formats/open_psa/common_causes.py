"""Reads a common-cause group, as the basic events that it stands for."""

import math
from typing import NamedTuple

from lambdatau.formats.open_psa.reading import ReadingContext
from lambdatau.formats.xml import Element
from lambdatau.model import common_causes
from lambdatau.model.expressions import Constant, Expression, Operation, constant
from lambdatau.model.fault_tree import BasicEvent


class GroupDefinition(NamedTuple):
    element: Element
    scope: tuple[str, ...]
    members: list[str]


def declare_group(
    reading: ReadingContext, element: Element, scope: tuple[str, ...], private: bool
) -> GroupDefinition:
    """Defines its members, unless they are defined without a value. Call it after all others."""
    syntax, members = reading.syntax, []
    syntax.check(element, "name", "model", "role")
    for member in (m for part in element.children if part.tag == "members" for m in part.children):
        if member.tag != "basic-event":
            syntax.refuse(member, "<members>", ["basic-event"])
            continue
        syntax.check(member, "name", empty=True)
        if not reading.events.resolve(member, "basic-event", scope, optional=True):
            reading.events.define(member, scope, private)
        if found := reading.events.resolve(member, "basic-event", scope):
            if found.name in reading.members or reading.parts(found.element).body:
                message = f"'{found.name}' has a value of its own, or is a member twice"
                syntax.error(member, message, "Its one group gives its probability.")
            reading.members.add(found.name)
            members.append(found.name)
    return GroupDefinition(element, scope, members)


def expand_group(
    reading: ReadingContext,
    group: GroupDefinition,
    events: dict[str, BasicEvent],
    shared: dict[str, list[str]],
) -> str:
    """Adds to `events` and `shared`, and says which model it took."""
    syntax, (element, scope, members) = reading.syntax, group
    name, size = syntax.required(element, "name"), len(members)
    model = syntax.required(element, "model") and syntax.choice(
        element, "model", common_causes.MODELS
    )
    parts = reading.parts(element)
    totals, factors = [], list[Expression]()
    for part in parts.body:
        if part.tag == "distribution":
            syntax.check(part)
            totals.append(reading.expression(part, part.children, scope, name))
        elif part.tag in ("factor", "factors"):
            listed = part.children if part.tag == "factors" else [part]
            factors += _factors(reading, listed, group, model, len(factors))
        elif part.tag != "members":
            syntax.refuse(part, "a common-cause group", ("members", "distribution", "factors"))
    most = size + 1 - common_causes.first_level(model, size)
    if not model or size < 2 or len(totals) != 1 or not 0 < len(factors) <= most:
        remedy = f"Give two or more members, one <distribution>, and 1 to {max(most, 1)} factors."
        syntax.error(element, f"the common-cause group '{name}' is incomplete", remedy)
        return ""
    shares = common_causes.shares(model, size, factors, staggered=parts.symbol == "staggered")
    if common_causes.count_causes(size, list(shares)) > common_causes.MOST_CAUSES:
        message = f"'{name}' has over {common_causes.MOST_CAUSES:,} combinations"
        syntax.error(element, message, "Use a beta-factor, or fewer levels.")
        return ""
    numbers = [each.value for each in factors if isinstance(each, Constant)]
    if len(numbers) == len(factors) and model in ("alpha-factor", "phi-factor"):
        if not math.isclose(sum(numbers), 1, abs_tol=1e-3):
            syntax.warn(
                element, f"the factors of '{name}' add up to {sum(numbers):g}", "Check them."
            )
    elif len(factors) < most and model == "MGL":
        syntax.warn(element, f"'{name}' lacks its higher factors", "They are taken as 0.")
    if any(key.startswith(f"{'.'.join((*scope, name))}:") for key in events):
        syntax.error(element, f"the common-cause group '{name}' is already defined", "Rename one.")
    total = Operation("share", (totals[0],), element.place)
    causes = common_causes.causes(".".join((*scope, name)), members, shares)
    for cause, some, share in causes:
        chance = Operation("mul", (share, total), element.place)
        if cause in members:
            events[cause] = events[cause]._with(probability=chance)
        else:
            events[cause] = BasicEvent(chance, f"Common cause of {', '.join(some)}", element.place)
    shared |= common_causes.shared_by(causes)
    return common_causes.described(model, staggered=parts.symbol == "staggered")


def _factors(
    reading: ReadingContext,
    elements: list[Element],
    group: GroupDefinition,
    model: str,
    earlier: int,
) -> list[Expression]:
    syntax, found = reading.syntax, {}
    first = common_causes.first_level(model, len(group.members)) + earlier
    for usual, element in enumerate(elements, first):
        if element.tag != "factor":
            syntax.refuse(element, "<factors>", ["factor"])
            continue
        syntax.check(element, "level")
        level = syntax.integer(element, "level") if "level" in element.attributes else usual
        level = first if model == "beta-factor" and level == 2 else level
        if level in found or not first <= level <= len(group.members):
            remedy = f"Give each level from {first} to {len(group.members)} once."
            syntax.error(element, f"the level {level} is out of range, or given twice", remedy)
            continue
        owner = f"{group.element.attributes.get('name')} factor {level}"
        value = reading.expression(element, element.children, group.scope, owner)
        plain = isinstance(value, Constant) and 0 <= value.value <= 1
        found[level] = value if plain else Operation("share", (value,), element.place)
    levels = range(first, max(found, default=0) + 1)
    if model == "MGL" and (missing := [level for level in levels if level not in found]):
        remedy = "Give it: each factor is a share of the one before, so all above would be lost."
        syntax.error(group.element, f"the MGL factor of level {missing[0]} is missing", remedy)
    return [found.get(level, constant(0)) for level in levels]
