"""Galileo files: the cases with known answers, Storm's benchmarks, and faulty files."""

import csv
import math

import numpy as np
import pytest

from lambdatau import InputError, load

from support import CASES, REFERENCE, close, needs_reference, write

ONE = 1 - math.exp(-1)
ANSWERS = {  # the unreliability at time 1, and the MTTF
    "pand": (0.231189429, math.inf),
    "por mutex": (0.3167376439, math.inf),
    "cold seq csp_no_dorm": (0.3995764009, 1.5),
    "warm": (0.5675246983, 17 / 15),
    "shared_spare": (0.3454996155, 19 / 12),
    "nested_spare": (0.2525804578, 11 / 6),
    "pdep prob prob_in_spare": (0.1896361676, math.inf),
    "tie_inclusive tie_por fdep_gate": (ONE, 1),
    "trigger_first tie_exclusive": (0, math.inf),
    "erlang erlang_spare": (0.08030139707, 3),
    "spare_also_in_top seq_blocks_fdep": (0.546572344, 7 / 6),
    "erlang_fdep": (0.7293294335, 0.75),
    "tiny_or": (1.999997e-18, None),
    "coverage": (0.4228308167, None),
    "weibull": (ONE, None),
    "repair": (0.2874808752, 2.5),
}


@pytest.mark.parametrize(
    ("name", "right"), [(name, each) for names, each in ANSWERS.items() for name in names.split()]
)
def test_each_case(name, right, command):
    [top] = command("tree", CASES / f"dft/{name}.dft", "--time", 1, "--mttf", "--json").json["tops"]
    assert (top["exact"], top["probability"]) == (True, close(right[0], 1e-6))
    assert right[1] is None or float(top["mttf"]) == close(right[1], 1e-8)


@pytest.mark.parametrize("name", ["fdep_order", "claim_race"])
def test_an_open_order_gives_the_least_and_the_greatest(name, command):
    [top] = command("tree", CASES / f"dft/{name}.dft", "--time", 1, "--json").json["tops"]
    assert (top["exact"], top["bounds"]) == (False, [0, close(ONE, 1e-8)])


@needs_reference
def test_the_benchmarks():
    with (REFERENCE / "dft/expected.csv").open() as file:
        rows = [row for row in [*csv.reader(file)][1:] if row[2] and "standard" not in row[0]]
    for name, time, probability, _, mttf, *_ in rows:
        [top] = load(REFERENCE / "dft" / name).run(time=float(time), mttf=bool(mttf)).tops
        assert top.probability == close(float(probability), 1e-8), name
        assert not mttf or top.mttf == close(float(mttf), 1e-8), name
    assert len(rows) > 25


@needs_reference
def test_the_parallel_processor_against_a_direct_simulation():
    """Storm 2.0.0 gives 0.01806 with its symmetry reduction, which this rules out."""
    random, runs = np.random.default_rng(1), 2_000_000
    networks, failed = random.exponential(1 / 0.017, (runs, 4)), np.zeros(runs, dtype=bool)
    for _ in range(4):
        units = np.sort(np.minimum(random.exponential(1 / 0.11, (runs, 3)), networks[:, :3]))
        spare = np.minimum(units[:, 0] + random.exponential(1 / 0.11, runs), networks[:, 3])
        units[:, 0] = np.maximum(units[:, 0], spare)
        failed |= np.sort(units)[:, 1] <= 1
    [top] = load(REFERENCE / "dft/ftpp_standard.dft").run(time=1).tops
    assert top.exact and top.probability == close(failed.mean(), 0.015)


def test_weibull_lives_in_a_priority_and_a_cold_spare():
    from scipy.integrate import quad
    from scipy.stats import weibull_min

    a, b = weibull_min(2, scale=1), weibull_min(0.7, scale=2)
    events = "A rate=1 shape=2; B rate=0.5 shape=0.7;"
    [top] = load(write("p.dft", f"toplevel T; T pand A B; {events}")).run(time=1.5).tops
    assert top.exact and top.probability == close(
        quad(lambda t: a.cdf(t) * b.pdf(t), 0, 1.5)[0], 1e-7
    )
    [top] = load(write("s.dft", f"toplevel T; T csp A B; {events}")).run(time=1.5).tops
    right = quad(lambda t: a.pdf(t) * b.cdf(1.5 - t), 0, 1.5)[0]
    assert top.method == "sampled" and top.bounds[0] < right < top.bounds[1] < 1.02 * right


def test_cut_sequences_and_importance():
    text = "toplevel T; T or P C; P pand A B; A lambda=1; B lambda=2; C lambda=0.01;"
    [top] = load(write("t.dft", text)).run(time=1, cut_sets=5, importance=True).tops
    ordered, alone = 1 - math.exp(-2) - 2 / 3 * (1 - math.exp(-3)), 1 - math.exp(-0.01)
    assert [(each.events, each.sequences, each.probability) for each in top.cut_sets.leading] == [
        (("A", "B"), (("A", "B"),), close(ordered, 1e-9)),
        (("C",), (), close(alone, 1e-9)),
    ]
    birnbaum = {row.event: row.birnbaum for row in top.importance}
    assert birnbaum == close(
        {"A": (1 - math.exp(-2)) * (1 - alone), "B": 0, "C": 1 - ordered}, 1e-9
    )


@pytest.mark.parametrize(
    ("third_line", "message"),
    [
        ("G and A T;", "depends on itself"),
        ("G and A X;", "'X' is not defined"),
        ("G and A; X laambda=1;", "'laambda' is not supported"),
        ("G wsp A B B;", "lists 'B' twice"),
        ("G wsp A B; H wsp A B;", "first input of both"),
        ("G and A; I 2insp4 A;", "an inspection"),
        ("G 2of3 A B;", "with 2 inputs"),
        ("G and A; X lambda=0,5;", "with a point"),
    ],
)
def test_a_fault_is_named_with_its_line(third_line, message):
    write("t.dft", f"toplevel T;\nT or G; A lambda=1; B lambda=1 dorm=0;\n{third_line}\n")
    with pytest.raises(InputError, match=message) as caught:
        load("t.dft")
    assert caught.value.problems[0].place.line == 3
