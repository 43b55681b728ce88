"""SURE's bounds and the rest of its language.

The bounds are checked against White's theorem worked path by path, and against exact answers for
recovery times that are made of exponential stages.
"""

import math
import shutil
from pathlib import Path
from random import Random

import numpy as np
import pytest
from scipy.linalg import expm

from lambdatau import InputError, load, solve_markov
from lambdatau.solvers.markov.erlang import finished_by

from support import CASES, close, write

MARKOV = CASES / "markov"


def death(text, name="m.mod", **options):
    """Its lower bound, its point figure and its upper bound."""
    [found] = solve_markov(write(name, text), **options).transient
    low, high = found.bounds["death"]
    return low, found.measures["death"], high


def case(name, **options):
    return death((MARKOV / name).read_text("utf-8"), name, **options)


def test_sums_of_exponential_times_keep_their_digits():
    rates = np.array([[1e-9, 2e-9, 3e-9], [1, 1, 1], [1e-6, 1e9, 1e9]])
    expected = [1e-27, 1 - 2.5 / math.e, -math.expm1(-1e-6 * (1 - 2e-9))]
    assert finished_by(rates, np.ones(3)) == close(expected, 2e-9)


def test_whites_bounds_path_by_path():
    """A triad: a second fault during the recovery, or a third one after it."""
    rate, mean, sd, time = 1e-4, 2.7e-4, 1.4e-3, 10
    text = f"TIME = 10; 1,2 = 3*{rate}; 2,3 = 2*{rate}; 2,4 = <{mean}, {sd}>; 4,5 = {rate};"
    square = mean**2 + sd**2
    r, s = (2 * time * square) ** (1 / 3), math.sqrt(time * square / mean)

    def first(t):
        return -math.expm1(-3 * rate * t)

    def both(t):
        return (math.expm1(-3 * rate * t) - 3 * math.expm1(-rate * t)) / 2

    high = first(time) * 2 * rate * mean + both(time)
    low = first(time - s) * 2 * rate * (mean - square * (rate + 1 / s))
    low += both(time - r) * (1 - 2 * rate * mean - square / r**2)
    found = death(text)
    assert (found[0], found[2]) == close((low, high), 1e-9)


def test_lees_bounds():
    rate, slow, mean, limit, within = 6e-4, 4e-4, 3e-4, 2e-3, 0.9999

    def first(t):
        return -math.expm1(-rate * t)

    def both(t):
        return (2e-4 * math.expm1(-rate * t) - rate * math.expm1(-2e-4 * t)) / (rate - 2e-4)

    lasts = within * mean + (1 - within) * limit
    high = first(8) * (0.02 + slow * (lasts + (1 - within) / slow)) + 0.98 * both(8)
    low = first(8 - limit) * (0.02 + within - 1 + slow * lasts) + (0.98 + within - 1) * both(
        8 - limit
    )
    found = case("lee.mod")
    assert (found[0], found[2]) == close((low * math.exp(-slow * limit), high), 1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_the_bounds_hold_for_erlang_recoveries(seed):
    """Each state with recoveries draws which one will win, and then goes through its stages."""
    random, size, time = Random(seed), 6, 10
    lines, moves, entries, count = ["TIME = 10; START = 0;"], [], {}, size
    inside = {state: [state] for state in range(size)}
    for state in range(size - 2):
        others = [each for each in range(size) if each != state]
        entries[state] = {state: 1}
        if state and random.random() < 0.7:
            entries[state], share = {}, random.choice([1, 0.9, 0.5])
            for chance in filter(None, (share, 1 - share)):
                target, stages, mean = (
                    random.randrange(state + 1 if chance == share else 0, size),
                    random.randint(1, 3),
                    10 ** random.uniform(-4, -1),
                )
                lines.append(f"{state},{target} = <{mean!r}, {mean / stages**0.5!r}, {chance!r}>;")
                own, count = range(count, count + stages), count + stages
                entries[state][own[0]] = chance
                moves += [(each, each + 1, stages / mean) for each in own[:-1]]
                moves.append((own[-1], target, stages / mean))
                inside[state] += own
        for target in {state + 1, random.choice(others), *([5] if state == 3 else [])}:
            rate = 10 ** random.uniform(-4, -1)
            lines.append(f"{state},{target} = {rate!r};")
            moves += [(each, target, rate) for each in inside[state]]
    generator = np.zeros((count, count))
    for source, target, rate in moves:
        for each, chance in entries.get(target, {target: 1}).items():
            generator[source, each] += rate * chance
    chances = expm((generator - np.diag(generator.sum(axis=1))) * time)[0]
    measures = {f"s{state}": f"STATE = {state}" for state in range(size)}
    [found] = solve_markov(write("m.mod", "\n".join(lines)), measures=measures).transient
    truths = {f"s{state}": chances[own].sum() for state, own in inside.items()} | {
        "death": chances[4:6].sum()
    }
    for name, (low, high) in found.bounds.items():
        assert (
            low * (1 - 1e-10) <= truths[name] <= high * (1 + 1e-10)
            and low <= found.measures[name] <= high
        )
    assert found.pruned < 1e-3 * truths["death"]


def test_the_cases_with_general_recoveries():
    first = -math.expm1(-1e-2)
    low, _, high = case("fast_beside_general.mod")
    assert low < first / math.e + (1 - 1 / math.e) * 1e-9 * 50 * 0.99 < high < 1.001 * low
    low, point, high = case("unequal_recovery_means.mod")
    assert point == close(3e-4 * 0.1 * 2e-4 * 50, 2e-3) and high < 1.002 * low
    low, point, high = case("transient_loop.mod")
    assert (
        point == close(9e-4 * (0.3 * 3e-5 * 12.5 + 5 * 6e-4 * 1.04e-4), 1e-3) and high < 1.01 * low
    )
    assert case("timed_transition.ast")[::2] == close((0, first), 1e-9)
    assert "recovery is slow" in solve_markov(MARKOV / "timed_transition.ast").warnings[-1].remedy


def test_a_fast_rate_beside_a_general_one_keeps_the_branching():
    text = "TIME = 10; 1,2 = 1E-3; 2,3 = {} 1E4; 2,4 = <1E-4, 0, EXP(-1)>; 3,1 = 1E-9;"
    assert death("AUTOFAST = 1;" + text.format("")) == death(text.format("FAST"))
    with pytest.raises(InputError, match=r"fractions add up to 0\.367"):
        death(text.format(""))
    with pytest.raises(InputError, match="too fast"):
        death(text.format("FAST 100 *"))


def test_initial_probabilities():
    def ended(first, second):
        return first * (2 * math.expm1(-6e-4) - 3 * math.expm1(-4e-4)) - second * math.expm1(-4e-4)

    assert case("initial_bounds.mod")[::2] == close(
        (ended(0.999, 0.0008), ended(0.9992, 0.001)), 1e-9
    )
    low, _, high = case("initial_rounded.mod")
    assert low == close(0.33333 * (2e-4 - 2e-8 + 4e-8), 1e-6) and high == close(low / 0.99999, 1e-9)
    with pytest.raises(InputError, match="do not add up"):
        death("INITIAL_PROBS(1: 0.5, 2: 0.4); 1,2 = 1;")


def test_sweeps():
    def values(text):
        return [each.value for each in solve_markov(write("m.mod", text)).sweep.points]

    assert values((MARKOV / "points_after_by.mod").read_text("utf-8")) == [1e-6, 1e-4, 1e-2]
    assert len(values("POINTS = 3; R = 1E-6 TO* 1E-2 BY 10; 1,2 = R;")) == 5
    assert len(values("R = 1 TO 2; 1,2 = R; RUN (4, 1) out;")) == 4
    assert (
        solve_markov(MARKOV / "sweep_through_zero.mod")
        .sweep.points[0]
        .transient[0]
        .measures["death"]
        == 0
    )


def test_several_runs(command):
    found = command(
        "markov", MARKOV / "two_runs.mod", "--json", "-o", "m.html", "-o", "m.xlsx"
    ).json
    first, second = (each["transient"][0]["measures"]["death"] for each in found["runs"])
    assert (first, second) == close((math.expm1(-1e-3) ** 2, -math.expm1(-3e-5)), 1e-9)
    assert found["transient"][0]["measures"]["death"] == close(1 - (1 - first) * (1 - second), 1e-9)
    text = (
        "TIME = 1; R = 1 TO 2 BY 1; 1,2 = R; RUN; 1,2 = 9; CLEAR; TIME = 1; 1,2 = #U1[2] + #L1; "
        "RUN;"
    )
    assert death(text)[1] == close(-math.expm1(math.expm1(-2) + math.expm1(-1)), 1e-9)
    points = solve_markov(write("m.mod", text + "ORPROB;")).sweep.points
    assert points[1].transient[0].measures["death"] == close(
        1 - math.exp(-2) * (1 - death(text)[1]), 1e-9
    )
    assert command("check", "m.mod").status == 0
    for wrong, words in (
        ("1,2 = #L1;", "no earlier run 1"),
        ("A = 1; 1,2 = A; RUN; 1,2 = A;", "'A' is not defined"),
    ):
        with pytest.raises(InputError, match=words):
            death(wrong)


@pytest.mark.parametrize("recovery", ["1E3", "<1E-3, 1E-3>"])
def test_phases(command, recovery):
    model = f"1,2 = 1E-2; 2,3 = {recovery}; 2,5 = 1E-2; 3,4 = 2E-2;"
    assert command("markov", write("one.mod", f"LIST = 3; TIME = 4; {model}")).status == 0
    assert Path("one.ini").read_text("utf-8").startswith("INITIAL_PROBS(")
    low, _, high = death(f"READ one.ini; TIME = 6; {model}")
    whole = death(f"TIME = 10; {model}".replace(recovery, "1E3"))[1]
    assert low * (1 - 1e-9) <= whole <= high * (1 + 1e-9) < 1.05 * low
    together = f"LIST = 3; TIME = 4; {model} RUN; READ both.ini; TIME = 6; {model}"
    assert death(together, "both.mod")[::2] == (low, high)
    write("one.ini", "[settings]")
    assert "not replaced" in command("markov", "one.mod").err


def test_listed_paths_and_pruning():
    text = (MARKOV / "transient_loop.mod").read_text("utf-8")
    [found] = solve_markov(write("m.mod", "LIST = 4;" + text)).transient
    assert [each.states for each in found.paths[:2]] == [[1, 2, 4, 5], [1, 2, 3]]
    assert sum(each.bounds[1] for each in found.paths) == close(found.bounds["death"][1], 1e-6)
    results = solve_markov(write("m.mod", "PRUNE = 1E-5;" + text))
    low, high = results.transient[0].bounds["death"]
    assert (
        low < found.bounds["death"][0]
        and high > 10 * low
        and "pruned" in results.warnings[1].message
    )
    low, _, high = death(
        "PRUNESTATES = (4); TIME = 1; 1,2 = 1E-3; 2,3 = <1E-5, 0, 0.5>; 2,4 = <1E-5, 0, 0.5>;"
    )
    assert (low, high) == close((5e-4, 1e-3), 2e-3)


def test_paths_that_explode_are_joined():
    text = (MARKOV / "stiff_banks.ast").read_text("utf-8")
    shared = "<1 / (D * SUM(SICK)), 1 / (D * SUM(SICK)), 1 / SUM(SICK)>"
    low, _, high = death(text.replace("FAST D", shared), "m.ast")
    assert 0.98 * high < low < death(text, "m.ast")[1] < high


def test_a_rate_that_is_left_for_sure(command):
    shutil.copy(MARKOV / "symbolic_rate.ast", "m.ast")
    assert "--set WEAR=VALUE" in command("markov", "m.ast").err
    assert "left for SURE" in command("convert", "m.ast", "m.mod").err
    for name in "m.ast", "m.mod":
        found = solve_markov(name, values={"wear": 1e-3}).transient[0].measures["death"]
        assert found == close(math.expm1(-1e-2) ** 2, 1e-9)


def test_conversion_keeps_each_rate_with_its_target(command):
    rules = "IF A = 1 TRANTO A = 2 BY 1; IF A = 2 TRANTO A = 3 BY 0.01; IF A = 2 TRANTO A = 1 BY 5;"
    own = death(f"SPACE = (A: 0..3); START = (1); DEATHIF A = 3; {rules}", "m.ast")
    command("convert", "m.ast", "m.mod")
    assert death(Path("m.mod").read_text("utf-8")) == close(own, 1e-9)


def test_a_requirement_is_decided_by_the_bounds():
    study = load(MARKOV / "study_passes.yaml")
    for limit, outcome in (
        ("1e-9", (False, True)),
        ("2.992e-7", (False, False)),
        ("3e-7", (True, True)),
    ):
        [verdict] = study.changed({"requirements": [f"unit.lost <= {limit}"]}).run().requirements
        assert (verdict.met, verdict.decided, verdict.method) == (*outcome, "bounded")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2 = <0.5>;", "needs 'LEE;'"),
        ("LEE; 1,2 = <1>;", "no holding time"),
        ("LEE; 1,2 = FAST 5;", "takes no FAST"),
        ("@1 = <1, 2>; 1,2 = 1;", "Write 'LEE;'"),
        ("LEE; 1,2 = <1>; @1 = <2, 1>;", "out of range"),
        ("INITIAL_PROBS(1: (1, 0.5)); 1,2 = 1;", "out of range"),
        ("READ m; 1,2 = 1;", "over 100 READs"),
        ("READ absent; 1,2 = 1;", "cannot be read"),
    ],
)
def test_bad_input(text, words):
    with pytest.raises(InputError, match=words):
        death(text)
