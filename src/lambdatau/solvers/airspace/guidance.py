"""What becomes of an approach, by the errors of the guidance that it is flown on.

The errors are normal, so the chance of each outcome has a closed form.
"""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from lambdatau.solvers.airspace.scenario import (
    AIDS,
    Aid,
    Airspace,
    Scenario,
    SeparationRules,
    States,
    approach_aid,
)

_LOWEST_DECISION = 100.0


class Chances(NamedTuple):
    """Of one approach; or for given errors, 0 or 1. It goes around only if it misses the ground."""

    height_violations: float
    obstacle_violations: float
    ground_contacts: float
    missed_approaches: float


def decision_height(aid: Aid) -> float:
    return max(aid.ceiling, _LOWEST_DECISION)


def _below(limit: float, mean: float, sd: float) -> float:
    return math.erfc((mean - limit) / sd / math.sqrt(2)) / 2 if sd else float(mean < limit)


def _beyond(limit: float, mean: float, sd: float) -> float:
    return _below(-limit, mean, sd) + _below(-limit, -mean, sd)


def chances(aid: Aid, rules: SeparationRules) -> Chances:
    ground, low, obstacle = (
        _below(-depth, aid.bias, aid.sd)
        for depth in (
            decision_height(aid) - rules.height_loss,
            rules.height_tolerance,
            aid.clearance,
        )
    )
    wide, outside = (
        _beyond(width, aid.lateral_bias, aid.lateral_sd)
        for width in (aid.lateral_tolerance, aid.lateral_clearance)
    )
    obstacle, too_low = max(obstacle, ground), max(low, ground)
    return Chances(
        low, obstacle + (1 - obstacle) * outside, ground, too_low - ground + (1 - too_low) * wide
    )


def with_errors(aid: Aid, vertical: float, lateral: float) -> Aid:
    """As it is on one approach, whose errors are so many standard deviations."""
    return aid._replace(
        bias=aid.bias + aid.sd * vertical,
        sd=0,
        lateral_bias=aid.lateral_bias + aid.lateral_sd * lateral,
        lateral_sd=0,
    )


def aids_in(airspace: Airspace, states: States) -> list[Aid]:
    """Every one that some aircraft could fly."""
    shares = dict(airspace.equipage)
    choices = ([name] * (shares[name] > 0) + [""] * (shares[name] < 1) for name in AIDS)
    found = (
        approach_aid(states, frozenset(filter(None, equipment)), runway)
        for equipment in product(*choices)
        for runway in airspace.open_runways(states.weather)
    )
    return [*dict.fromkeys(filter(None, found))]


@lru_cache(64)
def flown_aids(scenario: Scenario) -> dict[Aid, str]:
    """Each with the name under which a run counts the approaches on it."""
    aids = (
        aid
        for states in (scenario.normal, scenario.injected)
        for aid in aids_in(scenario.airspace, states)
    )
    return {aid: f"approaches on aid {i}" for i, aid in enumerate(dict.fromkeys(aids))}
