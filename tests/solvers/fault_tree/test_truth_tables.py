"""Every result on random trees, against brute force."""

import math
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from truth_table import ANY, COHERENT, TruthTable, random_gates

from lambdatau import FaultTree
from lambdatau.solvers.fault_tree import importance, top_event_solver, variable_order_search

from support import close

CASES = pytest.mark.parametrize("connectives", [COHERENT, ANY], ids=["coherent", "any"])


def cases(connectives, seeds):
    for seed in seeds:
        random = Random(seed)
        draw = random.choice(
            [
                random.random,
                lambda r=random: 10 ** -r.uniform(0, 9),
                lambda r=random: 1 - 10 ** -r.uniform(1, 12),
                lambda r=random: r.choice([0.0, 1.0, 0.5, 0.1, 1e-6]),
            ]
        )
        events = {f"e{i}": draw() for i in range(random.randint(3, 8))}
        for _ in range(random.choice([1, 9, 9])):  # most random logic is trivial; try again
            gates = random_gates(random, list(events), connectives, random.randint(1, 9))
            table = TruthTable(gates, events)
            if len(table.cut_sets) > 2:
                break
        yield FaultTree(gates, events), table, random


@CASES
def test_probability_cut_sets_and_importance(connectives):
    varied = 0
    for tree, table, _ in cases(connectives, range(150)):
        top = tree.run("top", cut_sets=10**6, importance=True, approximations=True)["top"]
        assert top.exact
        assert top.probability == close(float(table.probability))
        assert top.complement == close(float(1 - table.probability))

        sets = top.cut_sets
        assert sets.by_order == Counter(map(len, table.cut_sets))
        for listing in sets.leading, list(sets):
            assert Counter(frozenset(s.events) for s in listing) == Counter(table.cut_sets)
        ranked = sorted((float(table.product(s)) for s in table.cut_sets), reverse=True)
        assert [s.probability for s in sets.leading] == close(ranked)
        assert set(sets.single_points) == {e for s in table.cut_sets if len(s) == 1 for e in s}
        assert top.approximations.rare_event == close(sum(ranked))
        bound = 1 - math.prod(1 - table.product(s) for s in table.cut_sets)
        assert top.approximations.min_cut_upper_bound == close(float(bound))

        for row in top.importance if table.probability else ():
            for measure, value in table.importance(row.event).items():
                # With negation, these two are sums of terms of both signs.
                floor = 1e-28 if measure in ("birnbaum", "criticality") and not top.coherent else 0
                assert getattr(row, measure) == pytest.approx(float(value), rel=1e-9, abs=floor)
        varied += sets.count > 2
    assert varied > 40  # the generator has not gone dull


@CASES
def test_limits(connectives):
    for tree, table, random in cases(connectives, range(1000, 1080)):
        order = random.randint(0, 4)
        cutoff = float(table.product(random.choice(table.cut_sets))) if table.cut_sets else 0.1
        sets = tree.run("top", cut_sets=2, max_order=order, cutoff=cutoff)["top"].cut_sets
        short = {s: table.product(s) for s in table.cut_sets if len(s) <= order}
        kept = {frozenset(s.events) for s in sets}
        assert kept >= {s for s, p in short.items() if p >= cutoff * (1 - 1e-15)}
        assert kept <= {s for s, p in short.items() if p >= Fraction(cutoff) * (1 - 1e-11)}
        assert (sets.count, sets.count_without_limits) == (len(kept), len(table.cut_sets))
        best = sorted((float(short[s]) for s in kept), reverse=True)[:2]
        assert [s.probability for s in sets.leading] == close(best, 1e-10)


@CASES
def test_without_simplification_and_in_tiny_slices(connectives, monkeypatch):
    monkeypatch.setattr(top_event_solver, "simplify", lambda circuit: circuit)
    monkeypatch.setattr(variable_order_search, "_FIRST_SLICE", 1)
    for tree, table, _ in cases(connectives, range(2000, 2080)):
        top = tree.run("top", cut_sets=0)["top"]
        assert top.probability == close(float(table.probability))
        assert top.cut_sets.count == len(table.cut_sets)


@CASES
@pytest.mark.parametrize("steps", [0, 50])
def test_fussell_vesely_bounds_hold_the_exact_value(connectives, steps, monkeypatch):
    monkeypatch.setattr(importance, "_FUSSELL_VESELY_STEPS", steps)
    bounded = 0
    for seed in range(25):
        random = Random(seed)
        events = {f"e{i}": random.uniform(0.01, 0.3) for i in range(40)}
        tree = FaultTree(random_gates(random, list(events), connectives, 60), events)
        results = tree.run("top", importance=True)
        exact = tree.run("top", exact_importance=True)["top"].importance
        for row, truth in zip(results["top"].importance, exact, strict=True):
            assert truth.exact
            if not row.exact:
                low, high = row.fussell_vesely_bounds
                assert low * (1 - 1e-12) <= truth.fussell_vesely <= high * (1 + 1e-12)
                assert "upper bound" in str(results.warnings[-1])
                bounded += 1
    assert bounded > 3
