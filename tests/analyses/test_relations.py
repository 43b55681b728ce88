"""Results are checked against each other, and one that cannot be right is never printed."""

import pytest

from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.system_measures import SystemMeasures

from support import write

STUDY = "lambdatau: 1\nmission_time: 9 h\ncomponents: {a: {mtbf: 9 h, mttr: 3 h}}\ngates: {g: a}\n"


@pytest.mark.parametrize(
    ("name", "wrong", "words"),
    [
        ("unreliability", Measure(0.01), "unreliability is less than"),
        ("unreliability", Measure(0.99), "expected_failures"),
        ("availability", Measure(0.5), "should add up to 1"),
        ("frequency", Measure(0.1, "bounded", "", (0.3, 0.2)), "g.frequency lies outside"),
    ],
)
def test_a_broken_relation_is_an_internal_error(command, monkeypatch, name, wrong, words):
    write("s.yaml", STUDY)
    assert command("run", "s.yaml").status == 0
    monkeypatch.setattr(SystemMeasures, name, lambda _: wrong)
    done = command("run", "s.yaml", "-o", "r.html")
    assert (done.status, done.out) == (4, "") and words in done.err
