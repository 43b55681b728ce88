"""Random studies of every kind, against the whole Markov chain and against themselves."""

from collections import Counter
from dataclasses import replace

import comparison
import pytest
from comparison import against_brute_force, against_itself, against_simulation, faults
from random_studies import FAMILIES, PLAIN

from lambdatau.solvers.availability import first_failure, phased_chain

FAMILY = pytest.mark.parametrize("family", FAMILIES)
ONCE_WRONG = [17, 580, 13992]  # seeds that have found a fault


@FAMILY
@pytest.mark.parametrize("first", [0, 1000])
def test_every_label_is_true(family, first):
    tally = Counter()
    assert [*faults(against_brute_force, range(first, first + 40), tally, family=family)] == []
    assert tally["models"] > 25 and tally["exact"] > 60


def test_the_seeds_that_once_found_a_fault():
    tally = Counter()
    assert [*faults(against_brute_force, ONCE_WRONG, tally)] == []
    assert tally["models"] == len(ONCE_WRONG)


@FAMILY
def test_constant_rates_are_solved_exactly(family):
    def exactly(case, seed, tally):
        return against_brute_force(replace(case, delay=None), seed, tally)

    tally = Counter()
    assert [*faults(exactly, range(30), tally, family=family, kinds=(*PLAIN, "chance"))] == []
    assert tally["exact"] > 100 and not tally["approximate"] + tally["bounded"]


@FAMILY
def test_bounds_when_no_chain_fits(family, monkeypatch):
    monkeypatch.setattr(phased_chain, "_MOST_STATES", 1)
    monkeypatch.setattr(phased_chain, "_MOST_STATES_TRACED", 1)
    monkeypatch.setattr(first_failure, "_MOST_COMPONENTS", 0)
    tally = Counter()
    assert [*faults(against_brute_force, range(40), tally, family=family, kinds=PLAIN)] == []
    assert tally["bounded"] > 5


@FAMILY
def test_relations_that_need_no_right_answer(family):
    tally = Counter()
    assert [*faults(against_itself, range(12), tally, family=family)] == []
    assert tally["relations"] > 80


@FAMILY
def test_simulation(family):
    tally = Counter()
    assert [*faults(against_simulation, range(25), tally, family=family)] == []
    assert tally["outside the 95 % interval"] < 0.15 * tally["sampled"] > 5


def test_the_comparison_notices_a_wrong_figure(monkeypatch):
    right = comparison.truths
    monkeypatch.setattr(comparison, "truths", lambda c: {k: v * 1.001 for k, v in right(c).items()})
    assert len([*faults(against_brute_force, range(3), Counter(), kinds=PLAIN)]) > 5
