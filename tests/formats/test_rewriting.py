"""Changing a YAML text changes the lines concerned, and no others."""

import re
from copy import deepcopy
from random import Random

import pytest

from lambdatau import InputError
from lambdatau.formats.yaml.rewriting import plain_data, rewritten

TEXT = """\
# The pump house
lambdatau: 1
title: 'Pump house'   # as on the drawing

components:
  # From the vendor
  pump: {mtbf: 9000 h,   mttr: 8 h}  # sheet 3
  valve:
    failure_rate: 1e-6 /h  # a guess
    description: "Stuck: shut"
  spare:

gates:   # by the analyst
  top: >
    pump or
    valve
  turn:
    spare:
    - pump  # first
    - valve
requirements: [a < 1,   # the contract
  b < 2]
"""


def changed(change, text=TEXT):
    old = plain_data(text, "s.yaml")
    change(new := deepcopy(old))
    return rewritten(text, "s.yaml", old, new)


@pytest.mark.parametrize(
    ("change", "before", "after"),
    [
        (lambda d: d["components"]["pump"].update(mttr="4 h"), "mttr: 8 h", "mttr: 4 h"),
        (lambda d: d["components"]["pump"].update(count="2"), "8 h}", "8 h, count: 2}"),
        (lambda d: d["components"]["pump"].pop("mtbf"), "mtbf: 9000 h,   ", ""),
        (lambda d: d["components"]["pump"].update(source="a, b"), "8 h}", '8 h, source: "a, b"}'),
        (lambda d: d["components"]["valve"].update(failure_rate="2 /yr"), "1e-6 /h", "2 /yr"),
        (
            lambda d: d["components"]["valve"].update(mttr="1 h"),
            'shut"\n',
            'shut"\n    mttr: 1 h\n',
        ),
        (
            lambda d: d["components"].update(spare={"mtbf": "1 h"}),
            "spare:\n\n",
            "spare: {mtbf: 1 h}\n\n",
        ),
        (lambda d: d["components"].pop("spare"), "  spare:\n\n", "\n"),
        (lambda d: d.update(title="Pump room"), "Pump house'", "Pump room'"),
        (lambda d: d.update(title="It's #1"), "'Pump house'", '"It\'s #1"'),
        (lambda d: d["gates"].update(top="pump or tap\n"), "or\n    valve", "or\n    tap"),
        (lambda d: d["gates"]["turn"]["spare"].append("x"), "- valve\n", "- valve\n    - x\n"),
        (
            lambda d: d["gates"]["turn"]["spare"].reverse(),
            "- pump  # first\n    - valve",
            "- valve\n    - pump  # first",
        ),
        (lambda d: d["requirements"].append("c < 3"), "b < 2]", "b < 2, c < 3]"),
    ],
)
def test_only_the_lines_concerned_change(change, before, after):
    assert TEXT.count(before) == 1
    assert changed(change) == TEXT.replace(before, after)


def test_an_anchor_is_not_changed_behind_the_users_back():
    text = "c:\n  a: &p {mtbf: 1 h}\n  b: *p\n  d: {<<: *p, count: 2}\n"
    with pytest.raises(InputError, match="anchor"):
        changed(lambda d: d["c"]["a"].update(mtbf="2 h"), text)
    assert changed(lambda d: d["c"]["b"].update(mtbf="2 h"), text) == text.replace(
        "b: *p", "b: {mtbf: 2 h}"
    )
    assert changed(lambda d: d["c"]["d"].update(mtbf="2 h"), text) == text.replace(
        "*p, ", "*p, mtbf: 2 h, "
    )


WORDS = (
    "a",
    "1 h",
    "x: y",
    "#no",
    "null",
    "- b",
    "é ü",
    "a, b",
    "{",
    "'q'",
    '"',
    "two\nlines",
    "*",
    "no",
    "😀",
)


def random_value(random, depth=0):
    kind = random.randrange(4 if depth < 2 else 1)
    values = [
        random_value(random, depth + 1) for _ in range(random.randrange(3) if kind > 1 else 0)
    ]
    return [
        random.choice(WORDS),
        None,
        values,
        dict(zip(random.sample(WORDS, 3), values, strict=False)),
    ][kind]


def change_at_random(random, node):
    keys = [*(node if isinstance(node, dict) else range(len(node)))]
    key = random.choice(keys) if keys else None
    if keys and isinstance(node[key], dict | list) and random.random() < 0.7:
        change_at_random(random, node[key])
    elif keys and random.random() < 0.3 and key != "lambdatau":
        del node[key]
    elif keys and random.random() < 0.5:
        node[key] = random_value(random)
    elif isinstance(node, dict):
        node[random.choice(WORDS)] = random_value(random)
    else:
        node.insert(random.randint(0, len(node)), random_value(random))


def test_any_series_of_changes_reads_back_as_it_was_meant():
    for seed in range(300):
        random, text = Random(seed), TEXT
        for _ in range(8):
            old = plain_data(text, "s.yaml")
            change_at_random(random, new := deepcopy(old))
            text = rewritten(text, "s.yaml", old, new)
            assert plain_data(text, "s.yaml") == new
            assert re.match("# The pump house\n", text)
