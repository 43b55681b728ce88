"""Random dynamic trees, as files and as studies, against brute force."""

import pytest
from random_dynamic_trees import BruteForce, random_tree

from lambdatau import load, optimisations
from lambdatau.solvers.dynamic import solver

from support import close, write


def solved(tree, time=0.8):
    return load(write("t.dft", tree.text())).run(time=time)["top"]


@pytest.mark.parametrize("repairs", [False, True])
def test_a_file_agrees_with_brute_force(repairs):
    exact = 0
    for seed in range(250):
        tree = random_tree(seed, repairs=repairs)
        right, top = BruteForce(tree).failed_at(0.8), solved(tree)
        exact += top.exact and right > 0
        assert top.bounds[0] * (1 - 1e-8) - 1e-14 <= right <= top.bounds[1] * (1 + 1e-8) + 1e-14, (
            seed
        )
    assert exact > 150


@pytest.mark.parametrize("repairs", [False, True])
def test_a_study_agrees_with_brute_force(repairs, command):
    exact = 0
    for seed in range(1000, 1060):
        tree = random_tree(seed, repairs=repairs)
        write("t.dft", tree.text())
        assert command("convert", "t.dft", f"{seed}.yaml", "--time", 0.8).status == 0
        found, right = load(f"{seed}.yaml").run(details=seed % 4 == 0)["top"], BruteForce(tree)
        for key, ever in ("unreliability", True), ("unavailability", False):
            if found[key].method == "exact":
                exact += 1
                assert found[key].value == pytest.approx(
                    right.failed_at(0.8, ever=ever), rel=1e-8
                ), seed
        assert command("convert", f"{seed}.yaml", "back.dft").status == 0
        assert load("back.dft").run(time=0.8)["top"].bounds == close(solved(tree).bounds, 1e-9)
    assert exact > 80


def test_bounds_and_simulation_hold_the_answer_when_states_are_few(monkeypatch):
    monkeypatch.setattr(solver, "_SIZES", (3, 3))
    monkeypatch.setattr(solver, "_RUNS", 20_000)
    sampled = 0
    for seed in range(60):
        tree = random_tree(seed, repairs=seed % 2)
        right, top = BruteForce(tree).failed_at(0.8), solved(tree)
        sampled += top.method == "sampled"
        assert top.bounds[0] * (1 - 1e-8) - 1e-14 <= right <= top.bounds[1] * (1 + 1e-8) + 1e-14, (
            seed
        )
    assert sampled > 10


def test_symmetry_changes_no_figure(monkeypatch):
    triads = "".join(
        f"t{i} 2of3 a{i} b{i} c{i}; s{i} lambda=0.3 dorm=0.2;"
        + "".join(f"{u}{i} wsp p{u}{i} s{i}; p{u}{i} lambda=0.3;" for u in "abc")
        for i in range(3)
    )
    write("t.dft", f"toplevel T; T 2of3 t0 t1 t2; f fdep bus s0 s1 s2; bus lambda=0.1; {triads}")
    with_it = load("t.dft").run(time=2)["T"]
    monkeypatch.setattr(optimisations, "enabled", lambda name: name != "symmetry")
    without = load("t.dft").run(time=2)["T"]
    assert with_it.probability == close(without.probability, 1e-10)
    assert sum(g.states for g in with_it.groups) < sum(g.states for g in without.groups) / 3
