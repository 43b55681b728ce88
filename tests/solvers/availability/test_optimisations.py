"""Each optimisation gives the same answers as the plain way, and both agree with closed forms."""

import math
from random import Random

import numpy as np
import pytest
from scipy.linalg import expm

from lambdatau import Study, progress
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import AT_ONCE, Exponential
from lambdatau.solvers.availability import component_table, figures, shared_diagram
from lambdatau.study import trials


def plant(seed, rate=lambda text: text, **sections):
    """Gates that share components and each other, over every kind of closed form."""
    random, components, gates = Random(seed), {}, {}
    mission = random.choice([None, "2000 h"])
    for i in range(8):
        life = {"failure_rate": rate(f"{10 ** random.uniform(-5, -2.5):.3g} /h")}
        repair, test = (
            {"mttr": f"{random.choice([2, 30, 900])} h"},
            {"tested_every": f"{random.choice([100, 250])} h"},
        )
        kinds = [
            life | repair,
            life | test,
            life | test | repair,
            {"probability": rate(f"{random.uniform(0.001, 0.02):.3g}")},
        ]
        kinds += [life | test | {"first_test": "30 h"}, {"negligible": True}] + [life] * bool(
            mission
        )
        components[f"c{i}"] = random.choice(kinds)
    components["pair"] = {"mtbf": "life", "mttr": "20 h", "count": 2}
    names = [*[*components][:-1], "pair[1]", "pair[2]"]
    for i in range(18):
        a, b, c = [*dict.fromkeys(random.sample(names, len(names)))][:3]
        forms = [f"{a} or {b}", f"{a} and {b}", f"2 of ({a}, {b}, {c})", f"{a} or ({b} and {c})"]
        gates[f"g{i}"] = random.choice(forms)
        names += [f"g{i}"] * 2
    gates |= {"odd": "g3 and not g4", "top": "g17 or g16 or (g15 and any of pair)"}
    own = {
        "parameters": {"life": rate("4000 h")},
        "common_causes": {"both": {"members": "pair", "beta": 0.1}},
    }
    own |= {"mission_time": mission} if mission else {}
    return Study(components=components, gates=gates, **own, **sections)


def numbers(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {k: v for key, each in items for k, v in numbers(each, f"{path}/{key}").items()}
    return {path: value}


def near(figures, **tolerance):
    return {
        k: pytest.approx(v, **tolerance) if isinstance(v, float) else v for k, v in figures.items()
    }


def with_and_without(monkeypatch, name, study, **options):
    found = numbers(study().run(**options).to_dict())
    monkeypatch.setenv("LAMBDATAU_WITHOUT", name)
    return found, numbers(study().run(**options).to_dict())


def calls_of(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or original(*a, **k))
    return calls


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["vectors", "threads"])
def test_vectors_and_threads_change_no_bit(monkeypatch, name, seed):
    def study():
        return plant(seed, curves={"points": 5000, "until": "2000 h"}, analyse=["top"])

    found, plain = with_and_without(monkeypatch, name, study)
    assert found == plain


@pytest.mark.parametrize("seed", range(12))
def test_shared_diagram(monkeypatch, seed):
    served = calls_of(monkeypatch, shared_diagram.SharedDiagram, "figures")
    found, plain = with_and_without(
        monkeypatch, "shared_diagram", lambda: plant(seed), details=False
    )
    assert served
    warnings = [
        sorted(v for k, v in each.items() if k.endswith("/message")) for each in (found, plain)
    ]
    assert warnings[0] == warnings[1]
    found, plain = (
        {k: v for k, v in each.items() if "warnings" not in k} for each in (found, plain)
    )
    assert found == near(plain, rel=1e-10, abs=0)


def test_gates_beyond_the_shared_diagrams_budget_get_their_own(monkeypatch):
    whole = numbers(plant(1).run(details=False).to_dict()["methods"])
    monkeypatch.setattr(shared_diagram, "_STEPS", 15)
    monkeypatch.setattr(shared_diagram, "_STEPS_AN_INPUT", 0)
    assert numbers(plant(1).run(details=False).to_dict()["methods"]) == near(
        whole, rel=1e-10, abs=0
    )


def test_deep_chain_of_gates_against_its_recurrence():
    count, down = 600, 0.2
    gates = {f"g{i}": f"c{i} {'and' if i % 2 else 'or'} g{i + 1}" for i in range(count)}
    components = {f"c{i}": {"failure_rate": "0.25 /h", "mttr": "1 h"} for i in range(count + 1)}
    results = Study(components=components, gates=gates | {f"g{count}": f"c{count}"}).run(
        details=False
    )
    chance, frequency = down, 0.2
    for i in reversed(range(count)):
        if i % 2:
            chance, frequency = down * chance, down * frequency + 0.2 * chance
        else:
            chance, frequency = (
                down + (1 - down) * chance,
                (1 - down) * frequency + 0.2 * (1 - chance),
            )
        assert results[f"g{i}"]["unavailability"].value == pytest.approx(chance, rel=1e-12)
        assert results[f"g{i}"]["frequency"].value == pytest.approx(frequency, rel=1e-12)


MEASURES = ["top.unavailability", "top.frequency", "top.mdt"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["samples_at_once", "numbers_only"])
def test_samples(monkeypatch, name, seed):
    def study():
        uncertainty = {"samples": 100, "measures": MEASURES}
        limit = ["top.unavailability <= 0.02"]
        return plant(
            seed,
            "lognormal({}, 2)".format,
            uncertainty=uncertainty,
            requirements=limit,
            analyse=["top"],
        )

    solved = calls_of(monkeypatch, trials, "_outcomes")
    found = numbers(study().run(details=False).to_dict()["uncertainty"])
    assert not solved
    monkeypatch.setenv("LAMBDATAU_WITHOUT", name)
    plain = numbers(study().run(details=False).to_dict()["uncertainty"])
    assert solved
    assert found == near(plain, rel=1e-9, abs=0)


def test_samples_out_of_range_are_moved_to_its_end_either_way(monkeypatch):
    def study():
        parts = {
            "a": {"probability": "normal(0.1, 0.1)"},
            "b": {"mtbf": "uniform(10 h, 20 h)", "mttr": "1 h"},
        }
        return Study(components=parts, gates={"top": "a or b"}, uncertainty={"samples": 200})

    found, plain = with_and_without(monkeypatch, "numbers_only", study)
    assert any("out of its range" in str(each) for each in found.values())
    assert found == near(plain, rel=1e-12)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["reverse_sweep", "numbers_only"])
def test_elasticities(monkeypatch, name, seed):
    study = plant(seed)
    inputs = [
        f"components.{c}.{key}"
        for c, own in study._study.section("components").items()
        for key in own
        if key in ("failure_rate", "mttr", "probability")
    ]
    asked = [{"measure": each, "inputs": [*inputs, "parameters.life"]} for each in MEASURES]
    swept = calls_of(monkeypatch, figures.Derivatives, "changes")
    found, plain = with_and_without(
        monkeypatch, name, lambda: plant(seed, sensitivity=asked, analyse=["top"]), details=False
    )
    assert swept
    assert found == near(plain, rel=1e-6, abs=1e-7)


def test_elasticity_of_a_test_interval_that_drifts_through_others():
    tested = {"failure_rate": "1e-7 /h", "tested_every": "100 h"}
    parts = {"a": tested, "b": tested, "c": tested, "d": {"probability": 1e-5}}
    gates = {"apart": "(a and d) or (b and d)", "together": "a and c"}
    asked = ["apart.unavailability", "together.unavailability"]
    found = Study(components=parts, gates=gates, sensitivity=asked).run().sensitivity
    assert found[asked[0]]["components.a.tested_every"] == pytest.approx(0.5, rel=1e-4)
    # In step the mean is a third of (rate x interval)^2; a little out of step, a quarter.
    assert math.isnan(found[asked[1]]["components.a.tested_every"])


@pytest.mark.parametrize("vary", ["parameters.life", "components.pair.mttr"])
def test_sweeps(monkeypatch, vary):
    sweep = {
        "vary": vary,
        "values": ["0 h" if "mttr" in vary else "1 h", "5 h", "5000 h"],
        "measures": MEASURES,
    }
    found, plain = with_and_without(
        monkeypatch, "numbers_only", lambda: plant(1, sweeps={"s": sweep}), details=False
    )
    assert found == near(plain, rel=1e-12, abs=0)


def test_a_parameter_that_reaches_more_than_components_is_loaded_again():
    parts = {"a": {"failure_rate": "1e-3 /h"}, "b": {"failure_rate": "1 / t"}}
    sweep = {
        "vary": "parameters.t",
        "values": ["100 h", "500 h"],
        "measures": ["top.unreliability"],
    }
    study = Study(
        parameters={"t": "10 h"},
        mission_time="t",
        components=parts,
        gates={"top": "a or b"},
        sweeps={"s": sweep},
    )
    found = study.run().sweeps["s"].measures["top.unreliability"]
    assert found == pytest.approx([1 - math.exp(-1.1), 1 - math.exp(-1.5)], rel=1e-12)


@pytest.mark.parametrize("repair", [{}, {"mttr": "40 h"}])
def test_interpolation_over_flights(monkeypatch, repair):
    def study():
        parts = {
            "evident": {"failure_rate": "1e-4 /h", "tested_every": "1.3 h"} | repair,
            "latent": {"failure_rate": "2e-4 /h", "tested_every": "500 h"},
            "lifelong": {"weibull": {"shape": 2, "scale": "9000 h"}},
        }
        return Study(
            mission_time="3000 h",
            components=parts,
            gates={"top": "evident and (latent or lifelong)"},
            requirements=["top.mean_unavailability <= 1"],
        )

    found, plain = with_and_without(monkeypatch, "interpolation", study)
    assert found != plain
    found, plain = (
        {k: v for k, v in each.items() if "importance" not in k} for each in (found, plain)
    )
    assert found == near(plain, rel=1e-9, abs=0)


def test_unreliability_over_many_flights_is_that_of_one_repeated():
    parts = {"a": {"failure_rate": "1e-3 /h", "tested_every": "1.3 h", "count": 2}}
    found = Study(mission_time="39000 h", components=parts, gates={"top": "all of a"}).run()["top"]
    one = math.expm1(-1.3e-3) ** 2
    assert found["unreliability"].value == pytest.approx(
        -math.expm1(30_000 * math.log1p(-one)), rel=1e-10
    )


@pytest.mark.parametrize(
    ("rate", "repair"), [(1e-3, 0.2), (0.02, 0.02), (0.05, 1e-3), (1e-12, 1.0), (0.01, math.inf)]
)
def test_a_tested_component_against_its_chain(rate, repair):
    mending = AT_ONCE if math.isinf(repair) else Exponential(repair)
    table = component_table.table_of(
        [Component(life=Exponential(rate), repair=mending, test=Clock(30, 100))], False
    )
    speed = 0 if math.isinf(repair) else repair
    generator = np.array([[-rate, rate, 0], [0, 0, 0], [speed, 0, -speed]])  # up, hidden, in repair
    test = np.eye(3)[[0, 2 if speed else 0, 2]]
    state, last = np.array([1.0, 0, 0]), 0
    for instant in range(30, 700, 100):
        times = np.linspace(last, instant, 5)[1:]
        truth = np.array([state @ expm(generator * (each - last)) for each in times])
        working, failed, failing, mended = component_table.closed_forms(table, False, times)[0]
        assert working == pytest.approx(truth[:, 0], rel=1e-12)
        assert failed == pytest.approx(truth[:, 1:].sum(axis=1), rel=1e-10, abs=1e-26)
        assert failing == pytest.approx(rate * truth[:, 0], rel=1e-12)
        assert mended == pytest.approx(speed * truth[:, 2], rel=1e-9, abs=1e-30)
        state, last = truth[-1] @ test, instant


def test_the_kernels_exponential_keeps_its_digits():
    times = np.geomspace(1e-300, 700, 20_001)
    table = component_table.table_of([Component(life=Exponential(1.0))], False)
    working, failed, _, _ = component_table.closed_forms(table, False, times)[0]
    assert working == pytest.approx(np.exp(-times), rel=5e-16, abs=0)
    assert failed == pytest.approx(-np.expm1(-times), rel=5e-16, abs=0)


def test_a_large_common_cause_group_gives_its_short_cut_sets_and_says_so():
    size, factors = 11, [0.9] + [0.01] * 10
    groups = {"g": {"members": "v", "alpha": factors}}
    results = Study(
        components={"v": {"probability": 1e-3, "count": size}},
        common_causes=groups,
        gates={"top": "6 of v"},
    ).run()
    weighted = sum(k * each for k, each in enumerate(factors, 1))
    chances = {
        k: 1e-3 * k * each / weighted / math.comb(size - 1, k - 1)
        for k, each in enumerate(factors, 1)
    }

    def within(some):  # the chance that no member outside so many has failed
        return math.exp(
            sum(
                (math.comb(size, k) - math.comb(some, k)) * math.log1p(-q)
                for k, q in chances.items()
            )
        )

    fewer = sum(
        math.comb(size, n) * (-1) ** (n - j) * math.comb(n, j) * within(j)
        for n in range(6)
        for j in range(n + 1)
    )
    assert results["top"]["unavailability"].value == pytest.approx(1 - fewer, rel=1e-6)
    sets = results["top"].cut_sets
    assert sets.by_order[1] == sum(math.comb(size, k) for k in range(6, size + 1))
    assert sets.count_without_limits is None
    assert "too many cut sets" in results.warnings[0].message


def test_long_work_shows_a_bar_with_the_time_left(monkeypatch):
    now, lines = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(progress, "listeners", [lines.append])
    for _ in progress.counted("Samples", range(4)):
        progress.say("The study")
        now[0] += 10
    progress.say("")
    assert lines[:2] == ["The study", "Samples [#####...............] 25 %, about 30 s left"]
