"""Starves trees whose answers are known."""

import csv
import random

import pytest
from scipy.stats import beta

from lambdatau import FaultTree, all_of, any_of, at_least, load, not_, xor
from lambdatau.solvers.fault_tree import bounds
from lambdatau.solvers.fault_tree.supervision import Supervisor
from lambdatau.solvers.fault_tree.top_event_solver import TopEventSolver

from support import REFERENCE, close, needs_reference

ARALIA = REFERENCE / "aralia"


@pytest.fixture
def starved(monkeypatch):
    def refuse(*_):
        raise MemoryError

    def within(self, seconds, stage, work, usual=Supervisor.within):
        # The search ends by itself on a small tree, so a busy machine need not cut it short.
        return usual(self, max(seconds, 2) if "leading" in stage else seconds, stage, work)

    monkeypatch.setattr(Supervisor, "within", within)
    monkeypatch.setattr(TopEventSolver, "exactly", refuse)
    monkeypatch.setattr(bounds, "_EASY_STEPS", 0)
    return monkeypatch


@pytest.mark.parametrize(("hits", "trials"), [(0, 10**9), (3, 1000), (500, 1000), (50, 50)])
def test_the_limits_hold_the_exact_binomial_ones(hits, trials):
    low, high = bounds.interval(hits, trials, 1e-4)
    least = beta.ppf(1e-4, hits, trials - hits + 1) if hits else 0
    most = beta.isf(1e-4, hits + 1, trials - hits) if hits < trials else 1
    assert low <= least * (1 + 1e-9) <= most * (1 + 1e-9) <= high * (1 + 2e-9)
    assert high - low < 1.3 * (most - least)


@pytest.mark.parametrize("seed", range(16))
def test_random_trees(seed, request):
    generator, gates = random.Random(seed), {}
    scale = generator.choice([0.9, 0.1, 1e-4])
    events = {f"e{i}": scale * generator.random() for i in range(14)}
    kinds = [all_of, any_of, any_of, lambda *inputs: at_least(2, *inputs)]
    kinds += [xor, lambda first, *rest: all_of(not_(first), any_of(*rest))] * (seed % 2)
    for i in range(14):
        gates[f"g{i}"] = generator.choice(kinds)(*generator.sample([*events, *gates][i:], 3))
    tree = FaultTree(gates, events)
    truth = tree.run("g13", cut_sets=3)["g13"]
    request.getfixturevalue("starved")
    top = tree.run("g13", cut_sets=3, budget=0.15)["g13"]
    for low, high in top.bounds, top.guaranteed_bounds:
        assert low <= truth.probability <= high
    assert top.bounds[1] < 1.2 * top.bounds[0] or not truth.coherent
    assert {s.events for s in top.cut_sets.leading} <= {s.events for s in truth.cut_sets}
    if truth.coherent:
        assert [s.probability for s in top.cut_sets.leading] == close(
            [s.probability for s in truth.cut_sets.leading]
        )


@needs_reference
@pytest.mark.parametrize("name", ["baobab1", "das9209", "edf9204", "das9601", "cea9601", "das9701"])
def test_the_benchmark_trees(name, starved):
    with (ARALIA / "expected.csv").open() as file:
        [truth] = [float(row["probability"]) for row in csv.DictReader(file) if name in str(row)]
    [top] = load(ARALIA / f"{name}.xml").run(budget=1.5, memory=0.05).values()
    low, high = top.bounds
    assert not top.exact
    assert low <= truth * (1 + 1e-9) <= high * (1 + 2e-9)
    assert top.guaranteed_bounds[0] <= low <= high <= top.guaranteed_bounds[1]
    assert top.probability == high < 2 * truth


@needs_reference
def test_the_tree_that_fits_no_diagram(command):
    done = command("tree", ARALIA / "nus9601.xml", "--memory", 0.1, "--budget", 5, "--json")
    [top] = done.json["tops"]
    assert (done.status, top["exact"]) == (0, False)
    assert top["bounds"][0] < 9.94453321e-6 < top["bounds"][1]
    assert top["bound_kinds"] == ["guaranteed", "statistical"]
    assert top["cut_sets"]["count"] is None
    assert "only bounded" in done.err


def test_events_that_simplifying_removes(starved):
    gates = {"g": any_of(all_of("a", "b"), all_of("c", "d", not_("d")))}
    top = FaultTree(gates, dict.fromkeys("abcd", 0.5)).run(budget=0.2)["g"]
    assert top.bounds[0] <= 0.25 <= top.bounds[1] < 0.26
    assert [each.events for each in top.cut_sets.leading] == [("a", "b")]
