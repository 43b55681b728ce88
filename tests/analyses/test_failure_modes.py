"""Failure modes against closed forms and against trying every state."""

import math
from itertools import product
from pathlib import Path

import pytest

from lambdatau import InputError, Study, assess_records

SWITCH = {"failure_rate": "1e-3 /h", "modes": {"open": {"share": "60 %"}, "stuck": "40 %"}}


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=1e-300)


def test_the_worked_example():
    parts = {
        "switch": SWITCH,
        "pump": {"failure_rate": "5e-4 /h", "count": 2},
        "guard": {"failure_rate": "2e-4 /h"},
    }
    gates = {
        "dead": "switch.open",
        "both": "switch.open and switch.stuck",
        "no_flow": "switch.open or all of pump",
        "overrun": "switch.stuck and guard",
        "any_mode": "switch",
    }
    results = Study(mission_time="1000 h", components=parts, gates=gates).run()
    found = [results[name].unavailability for name in gates]
    assert found == close([0.379272, 0, 0.475372, 0.0458336, 0.632121], 2e-6)
    assert results["both"].cut_sets.count == 0
    assert results["no_flow"].equation == "switch.open or (pump[1] and pump[2])"
    assert results["no_flow"].importance[1].birnbaum == close(0.244237, 2e-6)


def test_each_mode_has_its_own_repair_in_the_long_run():
    modes = {"open": {"share": 0.6, "mttr": "10 h"}, "stuck": {"share": 0.4, "mttr": "500 h"}}
    life = {"weibull": {"shape": 2, "scale": "1000 h"}}
    for part, mean in ({"failure_rate": "1e-3 /h"}, 1000), (life, 1000 * math.gamma(1.5)):
        found = Study(components={"s": part | {"modes": modes}}, gates={"g": "s.open"}).run()["g"]
        assert found["unavailability"].method == "exact"
        assert (found.unavailability, found.frequency) == close(
            (6 / (mean + 206), 0.6 / (mean + 206))
        )


def test_importance_against_every_state():
    shares = {"a": {"x": 0.5, "y": 0.3, "z": 0.2}, "b": {"x": 0.7, "y": 0.3}, "c": {"x": 1}}
    chances = {"a": 0.4, "b": 0.3, "c": 0.2}
    sets = [{"a.x", "b.y"}, {"a.y", "c.x"}, {"b.x", "c.x"}, {"a.z"}]
    logic = " or ".join(" and ".join(each) for each in [*sets, {"a.x", "a.y"}])
    parts = {name: {"probability": chances[name], "modes": own} for name, own in shares.items()}
    found = Study(components=parts, gates={"top": logic}).run()["top"]
    ways = [
        [("", 1 - chances[n]), *((f"{n}.{m}", chances[n] * s) for m, s in own.items())]
        for n, own in shares.items()
    ]
    states = [
        ({name for name, _ in each}, math.prod(p for _, p in each)) for each in product(*ways)
    ]

    def chance(change=lambda failed: failed, among=sets):
        return sum(p for failed, p in states if any(each <= change(failed) for each in among))

    assert {frozenset(each.events) for each in found.cut_sets} == {*map(frozenset, sets)}
    assert len(found.importance) == 6
    for row in found.importance:

        def working(failed, unit=row.event[0]):
            return {name for name in failed if name[:1] != unit}

        failed = chance(lambda now, event=row.event: working(now) | {event})
        assert row.birnbaum == close(failed - chance(working))
        assert row.raw == close(failed / chance())
        assert row.rrw == close(chance() / chance(lambda now, event=row.event: now - {event}))
        assert row.fussell_vesely_bounds == close(
            (chance(among=[s for s in sets if row.event in s]) / chance(),) * 2
        )


def test_counted_units_and_a_mode_that_is_held_failed():
    gates = {"any_open": "any of s.open", "mixed": "s[1].open and s[2].stuck"}
    study = Study(mission_time="1000 h", components={"s": SWITCH | {"count": 2}}, gates=gates)
    failed = -math.expm1(-1)
    assert study.run()["any_open"].unavailability == close(1 - (1 - 0.6 * failed) ** 2)
    held = study.changed({"failed": ["s[2].stuck"]}).run()
    assert [held[name].unavailability for name in gates] == close([0.6 * failed] * 2)


def test_what_the_shares_leave_counts_for_the_whole_and_is_named():
    part = {"failure_rate": "1e-3 /h", "modes": {"open": "70 %"}}
    results = Study(
        mission_time="1000 h", components={"s": part}, gates={"g": "s", "h": "s.open"}
    ).run()
    assert [results[name].unavailability for name in "gh"] == close(
        [-math.expm1(-1), -0.7 * math.expm1(-1)]
    )
    assert "leave 30 %" in results.warnings[0].message


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"gates": {"g": "s.opne"}}, "'s' has no mode 'opne'"),
        ({"components": {"s": SWITCH | {"modes": {"a": 0.7, "b": 0.4}}}}, "add up to 110 %"),
        ({"components": {"s": SWITCH | {"modes": {"a": {}}}}}, "has no share"),
        ({"components": {"s": {"per_demand": 0.1, "modes": {"a": 1}}}}, "need a constant rate"),
        ({"failed": ["s"]}, "Name the mode"),
        ({"failed": ["s.open", "s.stuck"]}, "exclude each other"),
        (
            {"common_causes": {"c": {"members": ["s.open", "s.stuck"], "beta": 0.1}}},
            "cannot be a member",
        ),
    ],
)
def test_errors(sections, message):
    with pytest.raises(InputError, match=message):
        Study(**{"components": {"s": SWITCH}, "gates": {"g": "s"}} | sections)


WORDINGS = [
    "Seal leak",
    "seal leaking.",
    "Leaking seal",
    "Leak at the seal",
    "Bearing seized",
    "brg seized",
    "Pump A fails",
    "Pump B fails",
]


def log(descriptions=""):
    rows = [
        f"P1,pump,2024-01-{2 + 3 * i:02} 08:00,2024-01-{2 + 3 * i:02} 10:00,{text}"
        for i, text in enumerate(WORDINGS)
    ]
    Path("log").mkdir(exist_ok=True)
    Path("log/outages.csv").write_text("\n".join(["unit,type,start,end,description", *rows]))
    Path("log/records.yaml").write_text(f"from: 2024-01-01\nto: 2024-02-01\n{descriptions}")
    return "log/outages.csv"


def test_descriptions_that_differ_only_in_wording_are_grouped_and_can_be_corrected():
    assert [(each.failures, len(each.wordings)) for each in assess_records(log()).modes] == [
        (4, 4),
        (2, 2),
    ]
    own = "descriptions: {Drive: ['pump ? fails', '*seized'], Weeping: [leaking seal]}"
    found = {each.mode: each.failures for each in assess_records(log(own)).modes}
    assert found == {"pump: Drive": 4, "pump: Seal leak": 3}


def test_shares_from_the_records():
    part = {
        "from_records": "pump",
        "modes": {"seal_leak": {}, "seized": {"recorded_as": "*seized"}},
    }
    results = Study(
        records=log(), components={"p": part}, gates={"leak": "p.seal_leak", "stop": "p.seized"}
    ).run()
    assert [results[name].frequency for name in ("leak", "stop")] == close([4 / 744, 2 / 744])
