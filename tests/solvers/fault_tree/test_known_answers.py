"""Closed forms, and the mistakes that other tools have made."""

import math

import pytest

from lambdatau import FaultTree, all_of, any_of, at_least, not_, xor
from lambdatau.solvers.fault_tree.diagram import Diagram

from support import close


def solve(logic, events, **options):
    return FaultTree({"top": logic}, events).run(**options)["top"]


def importance(logic, events, name, **options):
    rows = solve(logic, events, importance=True, **options).importance
    return next(row for row in rows if row.event == name)


TENTHS = dict.fromkeys("ABC", 0.1)


def test_a_shared_event_is_not_counted_twice():
    assert solve(any_of(all_of("A", "B"), all_of("A", "C")), TENTHS).probability == close(0.019)


def test_the_handbook_example_of_a_repeated_event():
    logic, events = all_of(any_of("D", "E"), any_of("D", "F")), {"D": 0.02, "E": 0.03, "F": 0.01}
    top = solve(logic, events, cut_sets=5, approximations=True)
    assert top.probability == close(0.020294)
    assert top.approximations.rare_event == close(0.0203)
    assert [s.events for s in top.cut_sets.leading] == [("D",), ("E", "F")]
    assert [s.running_total for s in top.cut_sets.leading] == close([0.02, 0.0203])


def test_a_certain_event_has_one_empty_cut_set():
    top = solve(any_of("A", not_("A")), TENTHS, cut_sets=5)
    assert (top.probability, [s.events for s in top.cut_sets.leading]) == (1, [()])


def test_an_impossible_event_has_no_ratios():
    top = solve(all_of("A", not_("A")), TENTHS, cut_sets=5, importance=True)
    assert (top.probability, top.exact, top.cut_sets.count) == (0, True, 0)
    assert (top.importance[0].birnbaum, top.importance[0].raw) == (0, None)


def test_risk_reduction_worth_can_be_infinite():
    assert importance(all_of("A", "B"), TENTHS, "A").rrw == math.inf


@pytest.mark.parametrize("limit", [{}, {"max_order": 1}, {"cutoff": 0.05}])
def test_four_measures_differ_and_ignore_cut_set_limits(limit):
    row = importance(any_of("A", all_of("B", "C")), TENTHS, "B", **limit)
    found = [row.birnbaum, row.criticality, row.fussell_vesely, row.diagnostic]
    assert found == close([0.09, 0.082569, 0.091743, 0.174312], 1e-5)


def test_a_negated_event():
    row = importance(all_of("A", not_("B")), TENTHS, "B")
    assert (row.birnbaum, row.raw) == (close(-0.1), 0)


@pytest.mark.parametrize(("k", "expected"), [(2, 5.99992e-10), (3, 3.99997e-15), (4, 1e-20)])
def test_k_counts_failed_inputs(k, expected):
    top = solve(at_least(k, *"ABCD"), dict.fromkeys("ABCD", 1e-5))
    assert top.probability == close(expected, 1e-9)


def test_cut_sets_are_not_worked_out_unasked(monkeypatch):
    monkeypatch.delattr(Diagram, "module_cut_sets")
    top = solve(any_of("A", "B"), TENTHS)
    assert (top.probability, top.cut_sets, top.importance) == (close(0.19), None, None)


def test_precision_near_one():
    top = solve(not_(all_of(*"ABC")), dict.fromkeys("ABC", 1e-10))
    assert top.complement == close(1e-30)


def test_a_probability_too_small_to_hold_is_a_bound_not_zero():
    results = FaultTree({"top": all_of(*"ABCD")}, dict.fromkeys("ABCD", 1e-100)).run()
    assert not results["top"].exact
    assert results["top"].bounds[1] > 0
    assert "too small" in str(results.warnings[0])


def test_counts_beyond_64_bits_are_exact():
    events = {f"e{i}": 0.5 for i in range(301)}
    top = solve(at_least(151, *events), events, cut_sets=1)
    assert top.probability == close(0.5)
    assert top.cut_sets.by_order == {151: math.comb(301, 151)}


CHAIN, P = 20_000, 1e-5


def chain(link):
    gates = {f"g{i}": link(i, f"g{i + 1}") for i in range(CHAIN)} | {f"g{CHAIN}": f"e{CHAIN}"}
    tree = FaultTree(gates, {f"e{i}": P for i in range(CHAIN + 1)})
    return tree.run(cut_sets=1, importance=True)["g0"]


def test_a_chain_of_or_gates():
    top = chain(lambda i, rest: any_of(f"e{i}", rest))
    assert top.probability == close(-math.expm1((CHAIN + 1) * math.log1p(-P)), 1e-10)
    assert top.cut_sets.count == CHAIN + 1


def test_a_chain_of_alternating_gates():
    top = chain(lambda i, rest: (all_of if i % 2 else any_of)(f"e{i}", rest))
    assert top.probability == close(P / (1 - P * (1 - P)))  # the fixed point of two links
    assert top.cut_sets.count == CHAIN // 2 + 1


def test_a_chain_of_xor_gates():
    top = chain(lambda i, rest: xor(f"e{i}", rest))
    assert top.probability == close((1 - (1 - 2 * P) ** (CHAIN + 1)) / 2, 1e-10)


def test_a_chain_whose_links_share_events():
    top = chain(lambda i, rest: any_of(all_of(f"e{i}", f"e{i + 1}"), rest))
    working, failed = 1 - P, P  # no two neighbours failed so far, by the state of the last event
    for _ in range(CHAIN):
        working, failed = (working + failed) * (1 - P), working * P
    assert top.probability == close(1 - working, 1e-6)


@pytest.mark.parametrize("names", ["ABC", "BCA", "CAB"])
def test_birnbaum_keeps_its_digits_where_its_terms_cancel(names):
    events = dict(zip(names, (0.5, 1 - 2**-40, 0.1), strict=True))
    exactly_two = all_of(at_least(2, *names), not_(all_of(*names)))
    assert importance(exactly_two, events, names[2]).birnbaum == close(2**-41)
