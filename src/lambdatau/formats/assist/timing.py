"""Gathers a model's transitions that are given by a mean and a deviation."""

from collections.abc import Callable, Mapping
from typing import NoReturn

import numpy as np

from lambdatau.errors import Place, Problem
from lambdatau.formats.assist.program import Program
from lambdatau.formats.assist.settings import DEFAULT_TIME
from lambdatau.formats.assist.tokens import refuse
from lambdatau.model.arrays import Floats
from lambdatau.solvers.markov.explore import Explored
from lambdatau.solvers.markov.semi_markov import (
    FAST,
    GENERAL,
    SLOW,
    Holding,
    SemiMarkov,
    Transitions,
)
from lambdatau.solvers.markov.terms import Batch

_AUTOFAST = 100  # a rate times the mission time


def with_timing(
    size: int,
    transitions: Transitions,
    settings: Mapping[str, float],
    wrong: Callable[[int, str, str], NoReturn],
    holding: Mapping[int, Holding],
) -> tuple[SemiMarkov | None, Floats]:
    """None if all are exponential; and a rate for each."""
    general = transitions.kind == GENERAL
    if not general.any():
        return None, transitions.value
    if settings.get("AUTOFAST") and not holding:
        fast = transitions.value * settings.get("TIME", DEFAULT_TIME) > _AUTOFAST
        transitions = transitions._replace(kind=np.select([general, fast], [GENERAL, FAST], SLOW))
    timing = SemiMarkov(size, transitions, wrong, holding)
    return timing, timing.exponential_rates()


def fast_as_slow(timing: SemiMarkov | None, place_of: Callable[[int], Place]) -> list[Problem]:
    message = "this FAST rate stands beside fractions that add up to 1, so it is taken as slow"
    remedy = "If it has a share of the fast ways out, make the fractions leave it that."
    places = dict.fromkeys(map(place_of, timing.fast_as_slow[:1000].tolist())) if timing else ()
    return [Problem(message, remedy, place) for place in places]


def add_timing(program: Program, explored: Explored) -> list[Problem]:
    """Gives the chain of an ASSIST model its timing, and rates in place of its fractions."""
    chain, rules, used = explored.chain, program.rules.rules, explored.rules
    if not any(rule.timed for rule in rules):
        return []
    listed = chain.listed
    source = np.repeat(np.arange(chain.size), np.diff(listed.indptr))
    kinds = np.array([GENERAL if r.timed else FAST if r.fast else SLOW for r in rules] + [SLOW])[
        used
    ]
    moments = np.zeros((2, len(used)))

    def wrong(transition: int, message: str, remedy: str) -> NoReturn:
        state = chain.describe(int(source[transition]))
        refuse(f"in state {state}, {message}", remedy, rules[used[transition]].place)

    for number, rule in enumerate(rules):
        if rule.timed and len(own := np.flatnonzero(used == number)):
            batch = Batch(chain.vectors[:, source[own]], program.settings.values)
            moments[:, own] = mean, sd = batch(rule.rate[0]), batch(rule.rate[1])
            if (bad := ~((mean > 0) & (sd >= 0) & np.isfinite(mean + sd))).any():
                wrong(
                    own[bad][0],
                    "the mean or the deviation is out of range",
                    "The mean must be above 0.",
                )
    transitions = Transitions(source, listed.indices.copy(), kinds, listed.data.copy(), *moments)
    chain.timing, listed.data[:] = with_timing(
        chain.size, transitions, program.settings.values, wrong, {}
    )
    return fast_as_slow(chain.timing, lambda i: rules[used[i]].place)
