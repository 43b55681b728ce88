"""`failed` holds units down, against closed forms."""

import math

import pytest

from lambdatau import InputError, Study

from support import close

UNIT = {"mtbf": "99 h", "mttr": "1 h"}


def test_a_vote_loses_one_of_its_units():
    study = Study(components={"a": UNIT | {"count": 3}}, gates={"lost": "2 of a"}, failed="a[2]")
    lost = study.run()["lost"]
    assert (lost.unavailability, lost.frequency) == close((1 - 0.99**2, 0.99**2 * 2 / 99))


def test_the_others_keep_their_common_cause():
    study = Study(
        components={"a": {"probability": 0.1, "count": 2}},
        common_causes={"c": {"members": "a", "beta": 0.2}},
        gates={"lost": "all of a"},
    )
    held = study.changed({"failed": ["a[1]"]}).run()
    assert held["lost"].unavailability == close(1 - 0.92 * 0.98)
    assert held.to_dict()["failed"] == ["a[1]"]


def test_it_has_failed_before_anything_else():
    study = Study(
        mission_time="10 h",
        components={"a": {"mtbf": "100 h"}, "b": {"mtbf": "50 h"}},
        gates={"ab": "a before b", "ba": "b before a"},
        failed=["a"],
    ).run()
    assert (study["ab"].unreliability, study["ba"].unreliability) == close(
        (-math.expm1(-0.2), 0), 1e-8
    )


def test_a_lost_function_is_critical_whenever_it_is_wanted():
    function = {"lost_when": "a or b", "demand": {"lasts": "18 h", "gap": "6 h"}}
    function["now"] = {"failed": ["b"], "next": "1 h"}
    study = Study(components={"a": UNIT, "b": UNIT}, functions={"f": function}, failed=["a"])
    assert study.run()["f"].criticality == close(0.75 * math.exp(-0.5 / 18))


def test_a_capacity_is_one_unit_smaller():
    def criticality(count, **more):
        day = [{"units": 2, "lasts": "8 h"}, {"units": 1, "lasts": "16 h"}]
        function = {"capacity": "a", "demand": {"daily": day}}
        study = Study(components={"a": UNIT | {"count": count}}, functions={"f": function}, **more)
        return study.run()["f"].criticality

    assert criticality(4, failed=["a[3]"]) == close(criticality(3))


@pytest.mark.parametrize("name", ["a", "a[3]", "lost", "switch"])
def test_only_a_single_unit_can_be_named(name):
    components = {"a": UNIT | {"count": 2}, "switch": {"house": False}}
    with pytest.raises(InputError, match="is not a single component"):
        Study(components=components, gates={"lost": "all of a or switch"}, failed=[name])


def test_a_lone_unit_stays_the_only_failed_one_when_its_count_is_raised():
    function = {"lost_when": "all of a", "now": {"failed": ["a[1]"], "next": "1 h"}}
    results = Study(
        components={"a": UNIT | {"count": 1}, "b": UNIT},
        gates={"lost": "all of a"},
        functions={"f": function},
        failed=["a", "b[1]"],
        comparison={"measures": ["lost.unavailability"]},
        alternatives={"second": {"cost": {"initial": 1}, "set": {"components.a.count": 2}}},
    ).run()
    assert results.to_dict()["failed"] == ["a[1]", "b"]
    second = results.to_dict()["alternatives"]["each"]["second"]
    assert second["measures"]["lost.unavailability"] == close(0.01)


def test_no_part_stops_being_a_critical_spare():
    def total(*failed):
        rare = {"mtbf": "1e9 h", "mttr": "1 h"}
        return (
            Study(
                components={"a": rare, "b": rare, "c": rare | {"count": 2}},
                gates={"lost": "a or b or all of c"},
                spares={"shelf": {"period": "1 d", "protection": 0.9}},
                failed=[*failed],
            )
            .run()["shelf"]
            .total
        )

    assert [total(), total("a"), total("c[1]")] == [2, 2, 3]
