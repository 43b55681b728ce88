"""Bad input names its file, its line and a remedy."""

from pathlib import Path

import pytest

from support import event, gate, model_file, model_text, number, problems, refs, write

TOP, A = gate("top", refs("a")), event("a", 0.1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (gate("g", refs("topp")), "'topp' is not defined. Did you mean 'top'?"),
        (event("a", 0.2), "already defined, as a basic-event at m.xml:3"),
        (gate("a", refs("top")), "already defined"),
        (gate("g", '<gate name="a"/>'), "used as a gate"),
        (gate("g", refs("g")), "g -> g"),
        (gate("g", ""), "no formula"),
        (gate("g", refs("a", "top")), "more than one formula"),
        (gate("g", "<or/>"), "0 inputs"),
        (gate("g", f"<not>{refs('a', 'top')}</not>"), "2 inputs"),
        (gate("g", f'<atleast min="3">{refs("a", "top")}</atleast>'), "needs 3 of 2"),
        (gate("g", f"<atleast>{refs('a', 'top')}</atleast>"), "has no min"),
        (gate("g", f'<or weight="2">{refs("a")}</or>'), "attribute 'weight'"),
        (gate("g", f"<OR>{refs('a')}</OR>"), "Did you mean 'or'?"),
        (gate("g", f"<or>top{refs('a')}</or>"), "loose text"),
        (gate("g", "<not>" * 300 + refs("a") + "</not>" * 300), "nested"),
        (event("b", 85), "85 % is 0.85"),
        (event("b", -0.1), "from 0 to 1"),
        (event("b", "nan"), "not a number"),
        (event("b", "0,1"), "decimal point"),
        (event("b", "1e-400"), "out of range"),
        ('<define-basic-event name="b"/>', "no value"),
        (event("b", f"<exponential>{number(1)}{number(-5)}</exponential>"), "time of"),
        (event("b", f"<exponential>{number(1)}</exponential>"), "1 arguments"),
        (event("b", f"<div>{number(1)}{number(0)}</div>"), "divides by zero"),
        (event("b", f"<sqrt>{number(-1)}</sqrt>"), "not defined"),
        ('<define-parameter name="p"><parameter name="p"/></define-parameter>', "p -> p"),
        (event("b", "<lognormal-deviate/>"), "has 0 arguments"),
        ('<define-CCF-group name="x" model="MGL"/>', "is incomplete"),
        ('<define-event-tree name="x"/>', "is not allowed in <define-fault-tree>"),
        ('<define-substitution name="x"/>', "is incomplete"),
        ('<include file="x.xml"/>', "there is no file"),
        ("<define-gate name=g/>", "broken XML"),
    ],
)
def test_one_bad_line(line, words):
    [found] = problems(model_file(TOP, A, line))
    assert found.startswith("m.xml:4:")
    assert words in found


def test_all_errors_come_at_once_in_file_order():
    path = model_file(event("b", 2), gate("top", refs("missing")), event("c", "x"))
    assert [found[:7] for found in problems(path)] == ["m.xml:2", "m.xml:3", "m.xml:4"]


def test_a_loop_is_printed():
    path = model_file(gate("top", refs("x")), gate("x", refs("y")), gate("y", refs("x")))
    assert "x -> y -> x" in problems(path)[0]


def test_a_private_name_is_hidden_outside():
    inner = f'<define-component name="c" role="private">{A}</define-component>'
    assert "'t.c.a'" in problems(model_file(TOP, inner))[0]


def test_an_unclear_unit_is_refused_not_guessed():
    rate = f'<define-parameter name="r" unit="years-1">{number(0.1)}</define-parameter>'
    law = f'<exponential><parameter name="r"/>{number(2)}</exponential>'
    assert "mixes 'years-1'" in problems(model_file(TOP, rate, event("a", law)))[0]


@pytest.mark.parametrize(
    "declaration",
    [
        '[<!ENTITY x SYSTEM "secret.txt">]',
        '[<!ENTITY x "0.5">]',
        '[<!ENTITY % p SYSTEM "secret.txt">%p;]',
        'SYSTEM "secret.txt"',
    ],
)
def test_entities_are_refused(declaration):
    write("secret.txt", "hidden")
    text = f"<!DOCTYPE opsa-mef {declaration}>" + model_text(TOP, event("a", "0.&x;1"))
    [found] = problems(write("m.xml", text))
    assert "entity" in found
    assert "hidden" not in found


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"top = a or b", "not an XML file"),
        (b"<html/>", "not an Open-PSA model"),
        (b"<opsa-mef/>", "no gate"),
        (b"<opsa-mef>\n<model-data>", "Close <model-data>, which opens on line 2"),
        (b"<opsa-mef>\n<label>K\xfchler</label></opsa-mef>", "m.xml:2: byte 0xfc"),
    ],
)
def test_files_that_hold_no_model(content, words):
    Path("m.xml").write_bytes(content)
    assert words in problems("m.xml")[0]


def test_a_missing_file():
    assert problems("absent.xml")[0].startswith("absent.xml: cannot be read")


@pytest.mark.parametrize(
    "value", ['<parameter name="m"/>', '<parameter name="plain"/>', "<system-mission-time/>"]
)
def test_a_value_in_hours_is_not_converted_again(value):
    lines = (
        f'<define-parameter name="m" unit="hours">{number(1000)}</define-parameter>',
        '<define-parameter name="plain"><parameter name="m"/></define-parameter>',
        f'<define-parameter name="r" unit="fit"><div>{number(1)}{value}</div></define-parameter>',
        event("a", '<exponential><parameter name="r"/><system-mission-time/></exponential>'),
    )
    assert "comes from a value in 'hours'" in problems(model_file(TOP, *lines))[0]


def test_a_loop_does_not_hide_other_errors():
    assert len(problems(model_file(gate("top", refs("top")), event("a", 85)))) == 2
