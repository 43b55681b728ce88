"""What the Open-PSA reader accepts, and what it makes of it."""

import math
from pathlib import Path

import pytest

from lambdatau import load

from support import close, event, gate, model_file, model_text, number, refs, write

A, B, C = 0.1, 0.2, 0.3
EVENTS = event("a", A), event("b", B), event("c", C)
EXACTLY_ONE = A * (1 - B) * (1 - C) + B * (1 - A) * (1 - C) + C * (1 - A) * (1 - B)
TIME = "<system-mission-time/>"


def top(*lines, **options):
    return load(model_file(*lines)).run("top", **options)["top"]


def call(name, *arguments):
    parts = (a if str(a).startswith("<") else number(a) for a in arguments)
    return f"<{name}>{''.join(parts)}</{name}>"


def parameter(name, value, unit=""):
    unit = f' unit="{unit}"' if unit else ""
    return f'<define-parameter name="{name}"{unit}>{value}</define-parameter>'


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (refs("a"), A),
        (call("and", refs("a", "b")), A * B),
        (call("or", refs("a", "b")), 0.28),
        (call("not", refs("a")), 1 - A),
        (call("nand", refs("a", "b")), 1 - A * B),
        (call("nor", refs("a", "b")), 0.72),
        (call("xor", refs("a", "b", "c")), EXACTLY_ONE + A * B * C),
        (call("iff", refs("a", "b")), 0.74),
        (call("imply", refs("a", "b")), 1 - A * (1 - B)),
        (f'<atleast min="2">{refs(*"abc")}</atleast>', 0.098),
        (f'<cardinality min="1" max="1">{refs(*"abc")}</cardinality>', EXACTLY_ONE),
        (call("and", refs("a"), call("or", refs("b"), call("not", refs("c")))), A * 0.76),
        (call("and", '<basic-event name="a"/><constant value="true"/>'), A),
        ('<event name="a" type="basic-event"/>', A),
    ],
)
def test_connectives(formula, expected):
    assert top(gate("top", formula), *EVENTS).probability == close(expected)


@pytest.mark.parametrize(
    ("body", "expected"),
    [('<constant value="true"/>', A), ('<constant value="false"/>', 0), ("", 0)],
)
def test_house_events(body, expected):
    house = f'<define-house-event name="h">{body}</define-house-event>'
    assert top(gate("top", call("and", refs("a", "h"))), house, *EVENTS).probability == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (call("div", call("sub", 5, 1, 2), 2, 5), 0.2),
        (call("mul", call("add", 0.1, 0.2), call("neg", -0.5)), 0.15),
        (call("mean", call("min", 0.3, 0.1), call("max", 0.3, 0.1)), 0.2),
        (call("div", "<pi/>", call("mod", '<int value="17"/>', 10)), math.pi / 7),
        (call("pow", call("log10", 100), -3), 0.125),
        (call("ite", call("gt", TIME, 5), 0.4, call("div", 1, 0)), 0.4),
        (
            call("switch", call("case", '<bool value="false"/>', 0.1), call("case", 1, 0.2), 0.3),
            0.2,
        ),
        (call("exponential", 1e-3, TIME), -math.expm1(-0.01)),
        (call("sub", 1, call("exp", call("mul", -1e-18, TIME))), 1e-17),
    ],
)
def test_arithmetic(value, expected):
    assert top(gate("top", refs("a")), event("a", value), time=10).probability == close(expected)


def test_digits_near_one_are_kept():
    found = top(gate("top", call("not", refs("a"))), event("a", "0.999999999999999999"))
    assert found.probability == close(1e-18)


def test_units_are_converted_for_a_law():
    law = call("exponential", '<parameter name="rate"/>', TIME)
    lines = gate("top", refs("a")), event("a", law), parameter("rate", number(500), "fit")
    assert top(*lines, time=1000).probability == close(-math.expm1(-5e-4))


def test_a_long_chain_of_parameters():
    chain = [parameter(f"p{i}", f'<parameter name="p{i + 1}"/>') for i in range(3000)]
    lines = gate("top", refs("a")), event("a", '<parameter name="p0"/>')
    assert top(*lines, *chain, parameter("p3000", number(0.25))).probability == 0.25


def test_the_default_mission_time_is_announced():
    path = model_file(gate("top", refs("a")), event("a", call("exponential", 1e-5, TIME)))
    results = load(path).run()
    assert results["top"].probability == close(-math.expm1(-0.0876))
    assert "8760 h" in str(results.warnings[0])


def test_private_names_in_components_are_different_events():
    def train(name, p):
        parts = gate("lost", refs("pump")), event("pump", p)
        return f'<define-component name="{name}" role="private">{"".join(parts)}</define-component>'

    both = gate("top", call("and", refs("A.lost", "t.B.lost")))
    found = top(both, train("A", A), train("B", B), cut_sets=1)
    assert found.probability == close(A * B)
    assert found.cut_sets.leading[0].events == ("t.A.pump", "t.B.pump")


def test_files_make_one_model_with_several_tops():
    one = model_file(gate("one", call("and", refs("a", "shared"))), name="1.xml", tree="x")
    two = model_file(gate("two", refs("c")), gate("shared", refs("b")), name="2.xml", tree="y")
    data = write("d.xml", f"<opsa-mef><model-data>{''.join(EVENTS)}</model-data></opsa-mef>")
    results = load(one, two, data).run()
    assert {name: top.probability for name, top in results.items()} == close(
        {"one": A * B, "two": C}
    )


def test_a_repeated_input_is_accepted_with_a_warning():
    results = load(model_file(gate("top", call("or", refs("a", "a"))), *EVENTS)).run()
    assert results["top"].probability == A
    assert str(results.warnings[0]).startswith("m.xml:2: gate 'top' lists 'a' 2 times")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8", "UTF-8"),
        ("utf-8-sig", "UTF-8"),
        ("utf-16", "UTF-8"),
        ("utf-16-be", "UTF-16"),
        ("utf-8", "UTF-16"),
        ("cp1252", "windows-1252"),
    ],
)
def test_encodings_and_line_ends(encoding, declared, line_end):
    text = f'<?xml version="1.0" encoding="{declared}"?>\n'
    text += model_text(gate("top", refs("Kühler")), event("Kühler", A))
    Path("m.xml").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert load("m.xml").run(cut_sets=1)["top"].cut_sets.single_points == ("Kühler",)


def test_arithmetic_that_underflows_is_not_taken_as_impossible():
    assert not top(gate("top", refs("a")), event("a", call("exp", -800))).exact
