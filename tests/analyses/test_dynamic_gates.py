"""Spare gates, priorities and dependencies in a study."""

import math

import pytest

from lambdatau import InputError, Study, load

from support import CASES, close, write

PUMP = {"mtbf": "100 h", "mttr": "10 h", "count": 2, "dormancy": 0}
PUMPS = {"pumps": {"spare": "pump"}}


def test_a_repaired_cold_spare_beside_a_tested_component():
    valve = {"failure_rate": "1e-4 /h", "tested_every": "100 h"}
    gates = PUMPS | {"top": "pumps or valve"}
    found = Study(components={"pump": PUMP, "valve": valve}, gates=gates).run()
    both = 0.005 / 1.105  # a birth and death process: 1, 0.1 and 0.1 * 0.01 / 0.2
    shut = 1 - (1 - math.exp(-0.01)) / 0.01
    assert found["pumps"]["unavailability"].value == close(both, 1e-9)
    assert found["pumps"]["mttf"].value == close((2 * 0.01 + 0.1) / 0.01**2, 1e-8)
    assert found["top"]["unavailability"].value == close(both + shut - both * shut, 1e-8)
    assert {each.events: each.probability for each in found["top"].cut_sets.leading} == close(
        {("pump[1]", "pump[2]"): both, ("valve",): shut}, 1e-8
    )


def test_an_included_file_under_a_prefix_and_without():
    path = CASES / "dft/shared_spare.dft"
    text = f"include: ['{path}', {{path: '{path}', prefix: b}}]\ngates: {{both: T and b.T}}"
    found = load(write("s.yaml", f"lambdatau: 1\nmission_time: 1 h\n{text}\n")).run()
    assert found["both"]["unreliability"].value == close(0.3454996155**2, 1e-8)
    assert any("per hour" in each.message for each in found.warnings)


def test_a_dependent_that_never_fails_of_itself_is_not_folded_away():
    study = Study(
        components={"a": {"probability": 0}, "bus": {"probability": 0.25}},
        gates={"lost": "a"},
        dependencies={"supply": {"trigger": "bus", "fails": "a", "probability": 0.5}},
        flags="fold",
    )
    assert study.run()["lost"]["unavailability"].value == close(0.125)


def test_a_held_failure_calls_on_the_spare():
    study = Study(components={"pump": PUMP}, gates=PUMPS, failed=["pump[1]"])
    assert study.run()["pumps"]["unavailability"].value == close(10 / 110)


def test_ageing_spares_have_an_unreliability_but_no_frequency():
    pump = {"weibull": {"shape": 2, "scale": "1 h"}, "count": 2, "dormancy": 1}
    found = Study(mission_time="1 h", components={"pump": pump}, gates=PUMPS).run()["pumps"]
    assert found["unreliability"].value == close((1 - math.exp(-1)) ** 2, 1e-7)
    assert found["frequency"].method == "approximate" and math.isnan(found["frequency"].value)


@pytest.mark.parametrize(
    ("pump", "words"),
    [
        ({"mtbf": "9 h", "count": 2}, "has no 'dormancy'"),
        ({"mtbf": "9 h", "count": 2, "dormancy": 0}, "never repaired"),
    ],
)
def test_what_is_assumed_is_said(pump, words):
    results = Study(components={"pump": pump}, gates=PUMPS).run()
    assert any(words in each.message for each in results.warnings)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"components": {"pump": PUMP | {"tested_every": "9 h"}}}, "is tested"),
        ({"functions": {"f": {"lost_when": "pumps"}}}, "'functions' cannot take"),
        ({"method": "lambda-tau"}, "no rule"),
        ({"dependencies": {"d": {"trigger": "pmup", "fails": "pumps"}}}, "'pmup' is not defined"),
        ({"dependencies": {"d": {"trigger": "pumps", "fails": "pump"}}}, "its own trigger"),
    ],
)
def test_what_cannot_be_solved_is_refused(sections, message):
    with pytest.raises(InputError, match=message):
        Study(**{"components": {"pump": PUMP}, "gates": PUMPS} | sections)


def test_before_over_ten_parts():
    """While both halves are down, either is as likely to have been first as to end first."""
    found = load(CASES / "models/before_ten_parts.yaml").run()["top"]["unavailability"]
    ups = [math.prod(m / (m + 24) for m in range(a, a + 2500, 500)) for a in (9000, 11500)]
    assert found.method == "exact" and found.value == close((1 - ups[0]) * (1 - ups[1]) / 2, 2e-3)


def test_the_unreliability_of_sixteen_parts():
    found = load(CASES / "models/unreliability_16_parts.yaml").run(details=False)["top"]
    assert found["unreliability"].method == "exact"
    assert 0.97 < found["unreliability"].value / found["expected_failures"].value < 1


def test_a_working_mode_in_a_block_beside_a_spare_gate_is_explained_rightly():
    chains = {"ups": {"rates": {"up -> down": "1e-3 /h", "down -> up": "0.1 /h"}}}
    study = Study(
        components={"pump": PUMP}, chains=chains, gates=PUMPS, blocks={"site": "pumps and ups.up"}
    )
    assert {
        each.events: each.probability for each in study.run()["site"].cut_sets.leading
    } == close({("ups.down",): 1 / 101, ("pump[1]", "pump[2]"): 0.005 / 1.105}, 1e-8)


def test_a_cut_sequence_that_must_be_simulated_says_so():
    write("t.dft", "toplevel T; T csp A B; A rate=1 shape=2; B rate=1 shape=2;")
    [top] = load("t.dft").run(time=1, cut_sets=3).tops
    [found] = top.cut_sets.leading
    assert (found.method, found.probability) == ("sampled", close(0.113158, 0.02))
