"""Failure conditions against a walk through every flight and every state of the components."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest

from lambdatau import InputError, Study, load

from support import CASES, close

CASE = CASES / "standards/flight.yaml"
EVIDENT = {"failure_rate": "1e-4 /FH", "tested_every": "1 flight"}
LATENT = {"failure_rate": "1e-5 /FH", "tested_every": "100 flights"}


def study(event, kind="hazardous", more=None, **components):
    return Study(
        flight={"duration": "2 h", "life": "1000 flights"},
        components=components,
        failure_conditions={"loss": {"event": event, "class": kind}},
        **(more or {}),
    )


def test_the_worked_case(command):
    outcome = command("run", CASE, "--json")
    found = outcome.json["results"]
    assert outcome.status == 1 and not outcome.err
    assert found["no_braking"]["per_flight_hour"] == close(2.13393e-8, 3e-6)
    assert found["no_braking"]["worst_flight"] == close(3.8811e-7, 2e-5)
    assert found["unwanted_braking"]["per_flight_hour"] == close(1e-8, 1e-6)
    assert outcome.json["details"]["unwanted_braking"]["single_failures"] == ["valve_opens"]
    [away] = outcome.json["details"]["no_braking"]["one_failure_away"]
    assert (away["latent"], away["evident"]) == (["alternate", "emergency"], "normal")
    text = command("run", CASE, "--full", "-o", "report.html", "-o", "report.xlsx").out
    assert "Not checked: the class itself" in text and "no certification" in text


def test_the_longest_intervals_just_meet_the_class():
    given = load(CASE)
    for row in given.run()["no_braking"].latent_failures:
        for extra, met in (0, True), (5, False):
            changed = given.changed(
                {f"components.{row.name}.tested_every": f"{row.longest_interval + extra} FH"}
            )
            assert changed.run(details=False).requirements[0].met == met


LOGIC = {
    "a and b and c": lambda a, b, c: a and b and c,
    "a and (b or c)": lambda a, b, c: a and (b or c),
    "2 of (a, b, c)": lambda a, b, c: a + b + c >= 2,
    "a or b and c": lambda a, b, c: a or (b and c),
}


def walked(holds, parts, beta, flights):
    """Each part is its chance in one flight, and the flights between its checks. The first two
    share a cause. A part with an interval of 0 is a chance of each flight."""
    states = [*product((0, 1), repeat=3)]
    chances, found = np.eye(8)[0], []
    common = 1 - (1 - parts[0][0]) ** beta
    own = [1 - (1 - p) ** (1 - beta * (i < 2)) for i, (p, _) in enumerate(parts)]
    for flight in range(1, flights + 1):
        after, arises = np.zeros(8), 0
        for (before, chance), new, both in product(
            zip(states, chances, strict=True), states, (0, 1)
        ):
            weight = chance * (common if both else 1 - common)
            weight *= math.prod(p if hit else 1 - p for p, hit in zip(own, new, strict=True))
            end = [
                int(x or y or (both and i < 2))
                for i, (x, y) in enumerate(zip(before, new, strict=True))
            ]
            arises += weight * (holds(*end) and not holds(*before))
            kept = [
                x * bool(every and flight % every) for x, (_, every) in zip(end, parts, strict=True)
            ]
            after[states.index((*kept,))] += weight
        chances = after
        found.append(arises)
    return found


@pytest.mark.parametrize("seed", range(40))
def test_random_conditions_against_every_flight(seed):
    random, components, parts = Random(seed), {}, []
    beta, rate = random.choice([0, 0, 0.2]), random.choice([1e-6, 0.02])
    for name in "abc":
        kind = random.choice(
            ["evident", "latent", "latent", "for life", "monitored", "chance", "probability"][
                : 5 if beta else 7
            ]
        )
        every = {"latent": random.choice([3, 4, 10]), "for life": 999}.get(kind, 1)
        share = 1 if beta else random.choice([1, 0.25])
        keys = {"failure_rate": f"{rate} /FH"} | ({"at_risk": "30 min"} if share < 1 else {})
        components[name] = {
            "evident": keys | {"tested_every": "1 flight"},
            "latent": keys | {"tested_every": f"{2 * every + random.choice([0, 1])} FH"},
            "for life": keys,
            "monitored": keys | {"mttr": "1 h"},
            "chance": {"chance": 0.1, "every": "1 flight"},
            "probability": {"probability": 0.1},
        }[kind]
        parts.append(
            (0.1, 0)
            if kind in ("chance", "probability")
            else (-math.expm1(-2 * rate * share), every)
        )
    text = random.choice([*LOGIC])
    more = {"common_causes": {"alike": {"members": ["a", "b"], "beta": beta}}} if beta else {}
    given = study(text, more=more, **components).changed({"flight.life": "49 FH"})
    found, expected = given.run(details=seed % 4 == 0)["loss"], walked(LOGIC[text], parts, beta, 24)
    assert (found.per_flight_hour, found.worst_flight) == close(
        (sum(expected) / 48, max(expected)), 1e-7
    )
    assert found["per_flight_hour"].method == "exact"


def test_order_and_modes():
    p = -math.expm1(-2e-4)
    found = study("a before b", a=EVIDENT, b=EVIDENT).run()["loss"]
    assert found.worst_flight == close(p * p / 2, 1e-7)
    modes = {"loud": 0.75, "silent": {"share": 0.25, "tested_every": "100 flights"}}
    found = study("a.silent and b", "major", a=EVIDENT | {"modes": modes}, b=EVIDENT).run()["loss"]
    assert found.worst_flight == close(p * -math.expm1(-100 * p / 4), 1e-3)
    assert [(each.name, each.interval) for each in found.latent_failures] == [("a.silent", 200)]


def test_what_can_end_within_a_flight_is_bounded():
    """It arises if a fails while b works, whatever b does afterwards."""
    found = study("a and not b", a=EVIDENT, b=EVIDENT).run()["loss"]["worst_flight"]
    low, high = found.bounds
    assert found.method == "bounded" and high < 1.001 * low
    assert low <= -math.expm1(-4e-4) / 2 <= high * (1 + 1e-9)
    results = study("a and b", a=EVIDENT, b=EVIDENT | {"mttr": "200 h"}).run()
    assert results["loss"]["per_flight_hour"].method == "bounded"
    assert results["loss"].per_flight_hour == close(1e-4 * 0.02 * 0.9, 0.03)
    assert "flies on" in results.warnings[0].message


def test_a_single_failure_fails_a_catastrophic_condition_however_rare():
    rare = EVIDENT | {"failure_rate": "1e-12 /FH"}
    assert [each.met for each in study("a", "catastrophic", a=rare).run().requirements] == [
        True,
        False,
    ]
    assert (
        study("a when icing", a=rare, icing={"probability": 0.1}).run()["loss"].single_failures == 1
    )
    for icing in {"chance": 0.1, "every": "1 flight"}, {"probability": 1}:
        assert study("a and icing", "Major", a=rare, icing=icing).run()["loss"].single_failures == 1
    group = {"common_causes": {"alike": {"members": ["a", "b"], "beta": 0.01}}}
    assert study("a and b", more=group, a=rare, b=rare).run()["loss"].single_failures == 1


@pytest.mark.parametrize(
    ("components", "words"),
    [
        ({"a": LATENT, "b": LATENT}, "has only latent failures"),
        ({"a": EVIDENT, "b": {"failure_rate": "1e-5 /FH"}}, "latent for the aircraft's life"),
        ({"a": EVIDENT, "b": LATENT | {"tested_every": "201 FH"}}, "rounded down"),
        ({"a": LATENT, "b": {"probability": 0.1}}, "a failure in each flight"),
        ({"a": LATENT | {"at_risk": "1 min"}, "b": EVIDENT}, "only during its time at risk"),
        ({"a": EVIDENT | {"negligible": True}, "b": EVIDENT}, "never to occur"),
        ({"a": {"house": True}, "b": {"house": True}}, "present before the first flight"),
    ],
)
def test_assumptions_stand_beside_the_verdict(command, components, words):
    study("a and b", **components).save("study.yaml")
    assert words in command("run", "study.yaml").out


def test_a_condition_that_is_always_present_is_not_met():
    assert not study("a", more={"failed": ["a"]}, a=EVIDENT).run().requirements[0].met


def test_the_kinds_of_cut_set_are_counted():
    logic = "a and b or a and x or x and y or b and x and z or z2"
    results = study(logic, a=EVIDENT, b=EVIDENT, x=LATENT, y=LATENT, z=LATENT, z2=EVIDENT).run()[
        "loss"
    ]
    assert [(each.evident, each.latent) for each in results.one_failure_away] == [
        ("a", ["x"]),
        ("b", ["x", "z"]),
    ]
    assert [each.latent for each in results.latent_only] == [["x", "y"]]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (EVIDENT | {"at_risk": "3 h"}, "longer than a flight"),
        ({"chance": 0.1, "every": "1 d"}, "once in each flight"),
        ({"probability": 0.1, "at_risk": "1 h"}, "needs a constant rate"),
        ({"failure_rate": "1e-4 /fh"}, "written FH"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(InputError, match=words):
        study("a", a=keys)


def test_a_parameter_outranks_the_units_and_can_still_be_set():
    given = Study(
        parameters={"flight": "3 h", "FH": "2 h"},
        components={"a": {"failure_rate": "1e-3 /FH", "tested_every": "flight"}},
        gates={"g": "a"},
    )
    assert given.run()["g"].unavailability == close(5e-4 * 3 / 2, 1e-3)
    assert given.changed({"flight": "6 h"}).run()["g"].unavailability == close(5e-4 * 3, 2e-3)


def test_decisions_work_on_it():
    more = {
        "sweeps": {"length": {"vary": "flight.duration", "values": ["1 h", "4 h"]}},
        "sensitivity": ["loss.per_flight_hour"],
        "uncertainty": {"samples": 100},
    }
    uncertain = EVIDENT | {"failure_rate": "lognormal(1e-4 /FH, 2)", "at_risk": "1 h"}
    results = study("a and b", more=more, a=uncertain, b=EVIDENT).run()
    assert results.sweeps["length"].measures["loss.per_flight_hour"] == close([1e-8, 1e-8], 1e-3)
    assert results.sensitivity["loss.per_flight_hour"]["components.a.at_risk"] == close(1, 1e-3)
    assert results.uncertainty.measures["loss.per_flight_hour"].mean == close(1e-8, 0.02)
