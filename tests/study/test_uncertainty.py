"""Sampled inputs, against the moments and quantiles of their distributions."""

import math

import pytest
from scipy import stats

from lambdatau import InputError, Study, load

from support import ROOT, close, event, gate, model_file, number, refs, write

SIGMA = 0.667909  # of an error factor of 3 at 0.95


def deviate(kind, *values):
    return f"<{kind}-deviate>{''.join(map(number, values))}</{kind}-deviate>"


def sampled(samples=400, **sections):
    data = Study(**sections).run(details=False, samples=samples).to_dict()
    return data["uncertainty"], data


@pytest.mark.parametrize(
    ("kind", "values", "truth"),
    [
        (
            "lognormal",
            (0.001, 3, 0.95),
            stats.lognorm(SIGMA, scale=0.001 * math.exp(-(SIGMA**2) / 2)),
        ),
        ("gamma", (3, 0.01), stats.gamma(3, scale=0.01)),
        ("beta", (2, 30), stats.beta(2, 30)),
        ("normal", (0.5, 0.05), stats.norm(0.5, 0.05)),
        ("uniform", (0.1, 0.3), stats.uniform(0.1, 0.2)),
    ],
)
def test_each_distribution(kind, values, truth):
    top = load(model_file(gate("g", refs("a")), event("a", deviate(kind, *values)))).run(
        samples=20_000
    )["g"]
    assert top.probability == close(truth.mean(), 1e-9)
    assert top.uncertainty.mean == close(truth.mean(), 1e-3)
    assert [*top.uncertainty.percentiles.values()] == close(
        [*truth.ppf([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])], 3e-3
    )
    found, _ = sampled(components={"a": {"probability": f"{kind}{values}"}}, gates={"g": "a"})
    assert found["measures"]["g.unavailability"]["percentiles"]["75"] == close(
        truth.ppf(0.75), 1e-2
    )


def test_the_standards_histogram(command):
    bins = "".join(
        f"<bin>{number(edge)}{number(value)}</bin>" for edge, value in ((1, 0.5), (4, 0.1))
    )
    path = model_file(gate("g", refs("a")), event("a", f"<histogram>{number(0)}{bins}</histogram>"))
    top = load(path).run(samples=1000)["g"]
    assert (top.probability, top.uncertainty.mean) == close((0.2, 0.2))
    assert command("convert", path, "s.yaml").status == 0
    found = load("s.yaml").run(samples=100).to_dict()["uncertainty"]["measures"]["g.unavailability"]
    assert (found["mean"], found["percentiles"]["50"]) == close((0.2, 0.1))


def test_a_parameter_is_drawn_once_for_all_its_users(command):
    """E[p p] is 1/3, where two draws would give 1/4."""
    shared = f'<define-parameter name="p">{deviate("uniform", 0, 1)}</define-parameter>'
    events = [event(name, '<parameter name="p"/>') for name in "ab"]
    events += [event("c", deviate("uniform", 0.49, 0.51))]
    path = model_file(gate("g", f"<and>{refs(*'abc')}</and>"), shared, *events)
    spread = load(path).run(samples=5000, seed=3)["g"].uncertainty
    assert spread.mean == close(1 / 6, 2e-3)
    assert next(iter(spread.drivers)) == "p"
    assert spread.drivers["p"] > 0.99
    assert sum(spread.histogram["counts"]) == 5000
    assert spread == load(path).run(samples=5000, seed=3)["g"].uncertainty
    assert spread != load(path).run(samples=5000, seed=4)["g"].uncertainty
    assert command("convert", path, "s.yaml").status == 0
    found = command("run", "s.yaml", "--samples", 300, "--json").json["uncertainty"]
    assert found["measures"]["g.unavailability"]["mean"] == close(1 / 6, 5e-3)


def test_laws_and_arithmetic_of_samples_are_those_of_their_means():
    def tight(value):
        return deviate("uniform", value, value * (1 + 1e-12))

    laws = [
        f"<exponential>{tight(1e-3)}{number(50)}</exponential>",
        f"<GLM>{number(0.1)}{tight(1e-3)}{number(0.02)}{number(50)}</GLM>",
        f"<Weibull>{tight(90)}{number(2)}{number(5)}{number(50)}</Weibull>",
        f"<periodic-test>{tight(1e-3)}{number(30)}{number(10)}{number(50)}</periodic-test>",
        f"<ite><gt>{tight(2)}{number(1)}</gt><mean>{tight(0.1)}{number(0.3)}</mean>{number(1)}</ite>",
        f"<div><sub>{number(3)}{tight(1)}{number(0.5)}</sub><exp>{tight(2)}</exp></div>",
    ]
    lines = [gate(f"g{i}", refs(f"e{i}")) + event(f"e{i}", law) for i, law in enumerate(laws)]
    for top in load(model_file(*lines)).run(samples=100).values():
        assert top.uncertainty.mean == close(top.probability, 1e-9)


def test_the_chance_of_meeting_a_requirement_and_samples_out_of_range():
    found, data = sampled(
        components={"a": {"probability": "normal(0.1, 0.1)"}},
        gates={"g": "a"},
        requirements=["g.unavailability <= 0.2"],
    )
    assert found["requirements"][0]["chance"] == close(stats.norm.cdf(1), 5e-3)
    assert "out of its range" in data["warnings"][0]["message"]


def test_any_measure_and_any_input():
    found, _ = sampled(
        chains={"x": {"rates": {"up -> down": "uniform(1 /h, 3 /h)", "down -> up": "1 /h"}}}
    )
    assert found["measures"]["x.up"]["mean"] == close(math.log(2) / 2, 1e-3)


def test_rates_from_records_follow_their_posterior(command):
    command("example", "processor_records")
    [path] = (ROOT / "examples/processor_records").glob("*.yaml")
    record = load(path).run(details=False).to_dict()["records"]["components"][0]
    one = {"components": {"a": {"from_records": record["type"]}}, "gates": {"g": "a"}}
    folder = next(each for each in path.parent.iterdir() if (each / "status.csv").exists())
    found, _ = sampled(records=str(folder), uncertainty={"measures": ["g.mut", "g.mdt"]}, **one)
    rate = stats.gamma(record["failures"] + 0.5, scale=1 / record["uptime"])
    repair = stats.invgamma(record["failures"], scale=record["downtime"])
    assert found["measures"]["g.mut"]["percentiles"]["25"] == close(1 / rate.ppf(0.75), 5e-3)
    assert found["measures"]["g.mdt"]["percentiles"]["75"] == close(repair.ppf(0.75), 5e-3)


def test_a_common_cause_of_repairable_units():
    units = {"p": {"mtbf": "100 h", "mttr": "10 h", "count": 2}}
    group = {"g": {"members": "p", "beta": 0.2}}
    results = Study(components=units, common_causes=group, gates={"top": "all of p"}).run()
    own, shared = 0.008 / 0.108, 0.002 / 0.102
    assert results["top"].unavailability == close(shared + (1 - shared) * own**2)


@pytest.mark.parametrize(
    "text", ["lognormal(0.1, 0.5)", "uniform(0.2, 0.1)", "beta(1)", "normal(1 h, 2)"]
)
def test_a_bad_distribution(text):
    with pytest.raises(InputError, match=r"not defined|joins"):
        Study(components={"a": {"probability": text}})


def test_an_alias_has_a_draw_of_its_own(command):
    write(
        "s.yaml",
        'lambdatau: 1\ncomponents:\n  a: &one {probability: "uniform(0, 1)"}\n  b: {<<: *one}\n'
        "gates: {g: a and b}",
    )
    found = command("run", "s.yaml", "--brief", "--samples", 2000, "--json").json["uncertainty"]
    assert found["measures"]["g.unavailability"]["mean"] == close(1 / 4, 0.03)  # shared: 1/3


def test_an_uncertain_count():
    unit = {"probability": 0.5, "count": "1 + floor(uniform(0, 2))"}
    found, _ = sampled(components={"a": unit}, gates={"g": "all of a"})
    assert found["measures"]["g.unavailability"]["mean"] == close(3 / 8)


def test_an_uncertain_limit():
    parts = {"components": {"a": {"probability": 0.25}}, "gates": {"g": "a"}}
    found, _ = sampled(
        parameters={"p": "uniform(0, 1)"}, requirements=["g.unavailability <= p"], **parts
    )
    assert found["requirements"][0]["chance"] == 0.75
    with pytest.raises(InputError, match="not sampled here"):
        Study(requirements=["g.unavailability <= uniform(0, 1)"], **parts)


def test_samples_without_a_verdict_are_told_apart():
    life = {"mtbf": "uniform(90 h, 110 h)", "repair_time": {"fixed": "2 h"}}
    found, data = sampled(
        100,
        mission_time="10 h",
        components={"a": life},
        gates={"g": "a"},
        requirements=["g.unavailability <= 0.5"],
    )
    assert found["requirements"][0]["undecided"] == 1
    assert "lower limit" in str(data["warnings"])


def test_an_initiating_event_comes_at_any_time_in_the_mission():
    tree = {"frequency": "1 /h", "tree": {"ask": "a", "works": "safe", "fails": "lost"}}
    parts = {"components": {"a": {"failure_rate": "0.1 /h"}}, "event_trees": {"e": tree}}
    found = Study(mission_time="10 h", **parts).run()["e"]
    assert (found.lost, found.lost_frequency) == close((1 - 1 / math.e, 1 / math.e), 1e-9)
    parts["components"]["a"] = {"chance": 0.1, "every": "1 h"}
    assert "only an instant" in str(Study(**parts).run().warnings)
