"""What a study makes of the parts of an Open-PSA model that its own text cannot say."""

import math
import shutil
from itertools import product
from pathlib import Path
from random import Random

import pytest
from event_tree_files import DATA, HOUSE, ask, collect, end, fork, model, times, tree

from lambdatau import InputError, Study, load

from support import CASES, ROOT, close, event, gate, model_file, number, refs

BLACKOUT = ROOT / "tests/frozen/blackout.xml"
CCF_LAW = CASES / "models/ccf_law.xml"
Q = -math.expm1(-0.01)
BOTH_PUMPS = 0.1 * Q + (1 - 0.1 * Q) * (0.9 * Q) ** 2
PHASES = """<define-alignment name="A"><define-phase name="run" time-fraction="0.75"/>
<define-phase name="service" time-fraction="0.25">
<set-house-event name="h"><constant value="true"/></set-house-event></define-phase>
</define-alignment>"""


def test_a_common_cause_group_over_a_law():
    top = load(CASES / "models/ccf_law_included.yaml").run()["top"]
    assert top.unavailability == close(BOTH_PUMPS) and top.unavailability == close(1.07513e-3, 1e-5)
    assert top.unreliability == close(BOTH_PUMPS)
    assert {each.method for each in top.values()} == {"exact"}
    assert [each.events for each in top.cut_sets.leading] == [("both:all",), ("p1", "p2")]


def test_the_studys_own_gates_see_an_included_common_cause():
    own = {"fan": {"mtbf": "90 h", "mttr": "10 h"}}
    study = Study(
        mission_time="1000 h", include=CCF_LAW, components=own, gates={"g": "p1 and p2 and fan"}
    )
    found = study.run()["g"]
    assert found.unavailability == close(BOTH_PUMPS * 0.1, 1e-9)
    assert "unreliability" not in found  # the fan is repaired
    found = Study(include=BLACKOUT, gates={"g": "diesel_a and diesel_b"}).run()["g"]
    assert found.unavailability == close(0.001 + 0.999 * 0.019**2)


def test_a_law_follows_the_mission_time():
    sweep = {"s": {"vary": "mission_time", "values": ["10 h", "1000 h"]}}
    found = Study(mission_time="5 h", include=CCF_LAW, sweeps=sweep).run().sweeps["s"]
    q = -math.expm1(-1e-4)
    expected = [0.1 * q + (1 - 0.1 * q) * (0.9 * q) ** 2, BOTH_PUMPS]
    assert found.measures["top.unavailability"] == close(expected)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"mission_time": None}, "varies with the mission time"),
        ({"requirements": ["top.frequency < 1 /h"]}, "It has only unavailability"),
        ({"hazards": {"h": {"event": "top", "life": "1 yr"}}}, "needs more than a probability"),
        ({"gates": {"g": "p1 before p2"}}, "'before' in 'g' cannot be combined"),
        (
            {
                "components": {"x": {"weibull": {"shape": 2, "scale": "9 h"}, "mttr": "1 h"}},
                "gates": {"g": "top and x"},
            },
            "'x' cannot be combined",
        ),
    ],
)
def test_what_needs_more_than_a_probability_is_refused(keys, message):
    keys = {k: v for k, v in ({"mission_time": "9 h", "include": CCF_LAW} | keys).items() if v}
    with pytest.raises(InputError, match=message):
        Study(**keys).run()


def test_phases_reach_the_studys_own_gates_and_event_trees():
    own = {"e": {"tree": {"ask": "G", "works": "ok", "fails": "bad"}}}
    found = Study(include=model(PHASES), gates={"both": "F and G"}, event_trees=own).run()
    assert found["both"].unavailability == close(0.75 * 0.51 + 0.25 * 0.55)
    assert found["e"].bad == close(0.75 * 0.6 + 0.25)


def test_frequencies_are_per_hour():
    by_tree = {each.name: each for each in load(BLACKOUT).run().sequences}
    found = Study(include=BLACKOUT).run()["grid_lost"]
    assert found.damage_frequency == close(by_tree["damage"].probability * 0.05 / 8760)
    changed = Study(include=BLACKOUT).changed({"event_trees.grid_lost.frequency": "2 /h"})
    assert changed.run()["grid_lost"].damage_frequency == close(2 * by_tree["damage"].probability)


def test_a_consequence_has_its_total():
    bad = (
        '<define-consequence name="bad"><initiating-event '
        f'name="I"/>{end("s")}</define-consequence>'
    )
    path = model(bad, tree(ask("F", end("ok"), end("s")), item='<basic-event name="b"/>'))
    found = Study(include=path).run()
    assert (found["bad"].total, found["I"].s, found["I"].s_frequency) == close((0.11, 0.55, 0.11))


def test_a_change_reaches_an_included_event_tree():
    study = Study(include=model(tree(times(0.5) + collect("F") + end("s"))))
    assert study.changed({"components.c.probability": 0}).run()["I"].s == close(0.05)
    assert study.changed({"failed": ["a"]}).run()["I"].s == close(0.5)
    with pytest.raises(InputError, match="is removed or has a count"):
        study.changed({"gates.F": None})


def test_deviates_are_sampled_in_factors_and_in_events():
    half = f"<uniform-deviate>{number(0)}{number(1)}</uniform-deviate>"
    path = model(
        tree(times(0).replace(number(0), half) + collect("u") + end("s")),
        inner=[*DATA, event("u", half)],
    )
    spread = Study(include=path, uncertainty=400).run().uncertainty.measures["I.s"]
    assert spread.mean == close(1 / 4, 0.05)
    assert spread.standard_deviation == close(math.sqrt(7) / 12, 0.1)


def test_a_saved_study_keeps_its_include(tmp_path):
    shutil.copy(CCF_LAW, "m.xml")
    (tmp_path / "other").mkdir()
    study = Study(mission_time="1000 h", include="m.xml")
    study.save("other/s.yaml")
    assert load("other/s.yaml").run()["top"].unavailability == close(BOTH_PUMPS)
    with pytest.raises(InputError, match="comes from an Open-PSA file"):
        study.changed({"components.p1.probability": 0.5}).save("t.yaml")


def test_convert_points_to_include(command):
    status, _, error = command("convert", CCF_LAW, "s.yaml")
    assert status == 2 and "under a study's 'include'" in error


def test_a_name_that_is_a_keyword_needs_no_quoting():
    path = model_file(
        gate("g", f"<and>{refs('all', 'of')}</and>"), event("all", 0.5), event("of", 0.5)
    )
    assert Study(include=path).run()["g"].unavailability == 0.25


@pytest.mark.parametrize("seed", range(25))
def test_random_models_with_phases_and_laws_against_enumeration(seed):
    """Included events with a free law, two phases, and a repaired component of the study's own."""
    random = Random(seed)
    rates = {name: random.uniform(0.01, 0.1) for name in "abcd"}
    laws = [
        event(
            name,
            f"<mul>{number(0.5)}<exponential>{number(rate)}<system-mission-time/></exponential></mul>",
        )
        for name, rate in rates.items()
    ]
    terms = [
        [(name, random.random() < 0.8) for name in random.sample("abcdh", 2)] for _ in range(3)
    ]
    spelled = (
        "".join(refs(n) if plain else f"<not>{refs(n)}</not>" for n, plain in each)
        for each in terms
    )
    formula = "<or>{}</or>".format("".join(f"<and>{each}</and>" for each in spelled))
    path = model(PHASES, inner=[gate("g", formula), *laws, HOUSE])
    own = {"x": {"failure_rate": "0.1 /h", "repair_rate": "0.3 /h"}}
    study = Study(mission_time="7 h", include=path, components=own, gates={"top": "2 of (g, x, a)"})
    chances = {name: -0.5 * math.expm1(-7 * rate) for name, rate in rates.items()}
    chances |= {"h": 0.25, "x": -0.25 * math.expm1(-0.4 * 7)}
    expected = 0
    for states in product((False, True), repeat=len(chances)):
        failed = dict(zip(chances, states, strict=True))
        g = any(all(failed[name] == plain for name, plain in each) for each in terms)
        if g + failed["x"] + failed["a"] >= 2:
            expected += math.prod(p if failed[name] else 1 - p for name, p in chances.items())
    assert study.run()["top"].unavailability == close(expected, 1e-10)


def test_the_files_own_parameters_can_be_changed_and_paths_still_set_them():
    raised = f'<set-parameter name="p">{number(0.3)}</set-parameter>'
    start = fork(
        "X", a=times(0.5) + raised + collect("a") + end("s"), b=times(0.5) + collect("a") + end("s")
    )
    study = Study(include=model(tree(start)), sensitivity=["I.s"])
    assert study.run().sensitivity["I.s"]["parameters.p"] == close(0.25, 1e-6)
    assert study.changed({"parameters.p": 0.2}).run()["I"].s == close(0.25)
    assert study.changed({"components.a.description": "An operator"}).run()["I"].s == close(0.2)
    with pytest.raises(InputError, match="a path or a phase sets 'p'"):
        study.changed({"components.a.probability": 0.1})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters.f": "0.1 /yr"}, "takes no unit"),
        ({"event_trees.I.frequency": "1 /yr"}, "has consequences of it"),
        (
            {"event_trees.I.tree": {"ask": "a", "works": "x", "fails": "s"}},
            "has consequences of it",
        ),
    ],
)
def test_a_change_that_would_not_reach_a_consequence_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Study(include=with_a_tested_pump(), mission_time="1 yr").changed(change)


def with_a_tested_pump(*outer):
    law = "".join(map(number, (1e-4, 100, 100)))
    pump = event("pump", f"<periodic-test>{law}<system-mission-time/></periodic-test>")
    rate = f'<define-parameter name="f" unit="years-1">{number(2)}</define-parameter>'
    bad = (
        '<define-consequence name="bad"><initiating-event '
        f'name="I"/>{end("s")}</define-consequence>'
    )
    start = tree(ask("pump", end("ok"), end("s")), item='<parameter name="f"/>')
    return model(bad, start, *outer, inner=[*DATA, pump, rate])


def test_a_frequency_is_the_mean_over_the_mission_or_says_that_it_is_not():
    found = Study(include=with_a_tested_pump(), mission_time="1000 h").run()
    mean = 1 + math.expm1(-0.01) / 0.01
    assert (found["bad"].total, found["I"].s_frequency) == close((2 * mean / 8760,) * 2, 1e-9)
    found.export_cut_sets("sets.csv")
    assert "pump" in Path("sets.csv").read_text("utf-8")
    found = Study(include=with_a_tested_pump(PHASES), mission_time="1001 h").run()
    assert found["bad"].total == close(2 * -math.expm1(-1e-4) / 8760, 1e-9)
    assert any(
        "not its mean" in w["message"] and w["assumption"] for w in found.to_dict()["warnings"]
    )


def test_a_unit_that_is_held_failed_is_still_substituted():
    rule = (
        "<define-substitution "
        f'name="r"><hypothesis>{refs("a").replace("event", "basic-event")}</hypothesis>'
        '<source><basic-event name="a"/></source><target><basic-event name="b"/></target>'
        "</define-substitution>"
    )
    study = Study(include=model(rule), failed=["a"])
    assert study.run()["F"].unavailability == close(1 - 0.8 * 0.5)
