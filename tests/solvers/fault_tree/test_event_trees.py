"""Event trees, common causes, substitutions, phases and includes: hand figures, and SCRAM."""

import csv
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from event_tree_files import DATA, SET_H, ask, collect, end, fork, model, times, tree

from lambdatau import Study, load

from support import REFERENCE, close, event, gate, needs_reference, number, problems, refs, write

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def sequences(*outer, **options):
    """By `tree`. A study that includes the file must give the same."""
    found = {each.name: each.probability for each in load(model(*outer)).run(**options).sequences}
    by_study = Study(include="m.xml").run()["I"]
    assert {name: by_study[name].value for name in found} == close(found)
    return found


@needs_reference
@pytest.mark.parametrize(
    "path", sorted((REFERENCE / "pwr").glob("*.xml")), ids=lambda p: p.name[10:20]
)
def test_the_plant_models(path, command):
    with (path.parent / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == path.name]
    expected = {row["sequence"]: float(row["probability"]) for row in rows}
    data = command("tree", path, "--json").json
    assert {each["name"]: each["probability"] for each in data["sequences"]} == close(
        expected, 1e-10
    )
    assert all(each["exact"] for each in data["sequences"])
    assert data["flags"]
    if "SLOCA" in path.name:
        write("s.yaml", f"lambdatau: 1\ninclude: {path}")
        [found] = command("run", "s.yaml", "--brief", "--json").json["results"].values()
        assert found == close(expected, 1e-10)


def test_success_branches_count_and_shared_events_are_not_multiplied():
    start = ask("F", ask("G", end("ok"), end("one")), ask("G", end("one"), end("both")))
    assert sequences(tree(start)) == close({"ok": 0.36, "one": 0.13, "both": 0.51})


def test_factors_add_up_even_where_they_are_equal():
    halves = fork("X", a=times(0.5) + end("s"), b=times(0.5) + ask("F", end("ok"), end("s")))
    assert sequences(tree(halves)) == close({"s": 0.775, "ok": 0.225})


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (SET_H.format("forward") + collect("G"), 1),
        (collect("G") + SET_H.format("forward"), 0.6),
        (collect("G") + SET_H.format("backward"), 1),
        (SET_H.format("backward") + collect("G"), 0.6),
        (collect("G", False) + SET_H.format("forward") + collect("G"), 0.4),
        (collect("G", False) + SET_H.format("both") + collect("G"), 0),
        (f'<set-gate name="F"><not>{refs("F")}</not></set-gate>' + collect("F"), 0.45),
        (f'<set-basic-event name="c">{number(0)}</set-basic-event>' + collect("F"), 0.1),
        ('<rule name="double"/><block><rule name="double"/></block>' + collect("F"), 0.7),
        (f'<if><test-initiating-event name="I"/>{times(0.3)}{times(0.9)}</if>', 0.3),
    ],
)
def test_instructions(steps, expected):
    twice = f'<set-parameter name="p"><mul><parameter name="p"/>{number(2)}</mul></set-parameter>'
    rule = f'<define-rule name="double">{twice}</define-rule>'
    assert sequences(rule, tree(steps + end("s"))) == close({"s": expected})


def test_links_and_tests_of_functional_events():
    link = '<if><test-functional-event name="F" state="fails"/><event-tree name="U"/></if>'
    first, second = ask("F", end("s"), end("s")), ask("G", end("x"), end("y"))
    found = sequences(tree(first, s=link), tree(second, "U", ""))
    assert found == close({"s": 0.45, "x": 0.04, "y": 0.51})


def test_initiating_events_and_consequences():
    bad = (
        '<define-consequence name="bad"><initiating-event '
        f'name="I"/>{end("s")}</define-consequence>'
    )
    group = (
        '<define-consequence-group name="all"><consequence name="bad"/></define-consequence-group>'
    )
    first = tree(ask("F", end("ok"), end("s")), item='<basic-event name="b"/>')
    second = tree(
        collect("G") + collect("a") + end("z"), "U", "J", '<consequence-group name="all"/>'
    )
    results = load(model(bad, group, first, second)).run()
    found = {each.name: (each.probability, each.frequency) for each in results.sequences}
    assert (found["s"], found["z"]) == (close((0.55, 0.11)), close((0.02 / 0.11, 0.02)))
    assert [each.probability for each in results.consequences] == close([0.11, 0.11])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tree(end("s"), s='<event-tree name="T"/>'), "leads back to itself"),
        (tree('<event-tree name="T"/>' + end("s")), "only from a sequence"),
        (tree('<rule name="r"/>' + end("s")), "rule 'r' is not defined"),
        ('<define-rule name="r"><rule name="r"/></define-rule>', "calls itself"),
        (tree(collect("F")), "leads nowhere"),
        (tree(times(-1) + end("s")), "negative factor"),
        (tree("<collect-formula><not/></collect-formula>" + end("s")), "0 inputs"),
        (
            tree(
                collect("F")
                + f'<set-parameter name="p">{number(1)}</set-parameter>'
                + collect("a")
                + end("s")
            ),
            "two different",
        ),
        (
            '<define-alignment name="A"><define-phase name="x" '
            'time-fraction="0.5"/></define-alignment>',
            "add up to 0.5",
        ),
        ('<define-extern-library name="x" path="x"/>', "external functions"),
        ('<include file="m.xml"/>', "form a loop"),
        ('<include file="https://example.org/m.xml"/>', "only local files"),
    ],
)
def test_what_is_refused(text, message):
    assert message in problems(model(text))[0]


def test_phases_are_weighted():
    phases = (
        '<define-phase name="run" time-fraction="0.9"/><define-phase name="work" '
        f'time-fraction="0.1">{SET_H.format("forward")}</define-phase>'
    )
    top = load(model(f'<define-alignment name="A">{phases}</define-alignment>')).run()["G"]
    assert top.probability == close(0.64)
    assert [(weight, part.name) for weight, part in top.parts] == [(0.9, "run"), (0.1, "work")]


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ('<target><constant value="false"/></target>', 0),
        ('<target><basic-event name="c"/></target>', 0.01),
        ('<source><basic-event name="b"/></source><target><basic-event name="c"/></target>', 0.05),
    ],
)
def test_substitutions(rest, expected):
    both = f"<and>{refs('a', 'b')}</and>"
    rule = f"<define-substitution><hypothesis>{both}</hypothesis>{rest}</define-substitution>"
    assert load(model(rule, inner=[*DATA, gate("H", both)])).run()["H"].probability == close(
        expected
    )


def group(kind, factors, size, attributes=""):
    members = "".join(f'<basic-event name="m{i}"/>' for i in range(size))
    first = {"MGL": 2, "beta-factor": size}.get(kind, 1)
    levels = "".join(
        f'<factor level="{k}">{number(v)}</factor>' for k, v in enumerate(factors, first)
    )
    return (
        f'<define-CCF-group name="g" model="{kind}">{attributes}<members>{members}</members>'
        f"<distribution>{number(0.01)}</distribution><factors>{levels}</factors></define-CCF-group>"
    )


@pytest.mark.parametrize(("testing", "both"), [("non-staggered", 1.81818e-3), ("staggered", 1e-3)])
def test_alpha_factors_say_how_they_are_tested(testing, both, command):
    mark = f'<attributes><attribute name="testing" value="{testing}"/></attributes>'
    path = model(
        group("alpha-factor", [0.9, 0.1], 2, mark),
        inner=[gate("top", f"<and>{refs('m0', 'm1')}</and>")],
    )
    [first, _] = load(path).run(cut_sets=2)["top"].cut_sets.leading
    assert (first.events, first.probability) == (("g:all",), close(both, 1e-5))
    assert f", {testing} testing" in command("tree", path).out


@needs_scram
@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        ("beta-factor", [0.1]),
        ("MGL", [0.1, 0.3, 0.5]),
        ("alpha-factor", [0.9, 0.06, 0.03, 0.01]),
        ("phi-factor", [0.7, 0.15, 0.1, 0.05]),
    ],
)
def test_common_causes_agree_with_scram_and_with_a_study(kind, factors, command):
    vote = gate("top", f'<atleast min="3">{refs("m0", "m1", "m2", "m3")}</atleast>')
    path = model(group(kind, factors, 4), inner=[vote])
    ours = load(path).run()["top"].probability
    text = subprocess.check_output(
        ["scram", "--bdd", "--probability", "1", "--ccf", "1", path], text=True
    )
    assert ours == close(
        float(re.search(r'<sum-of-products .*?probability="(.*?)"', text)[1]), 1e-5
    )
    key = kind.removesuffix("-factor").lower()
    write(
        "s.yaml",
        "lambdatau: 1\ncomponents: {m: {probability: 0.01, count: 4}}\ngates: {top: 3 of m}\n"
        f"common_causes: {{g: {{members: m, {key}: {factors[0] if key == 'beta' else factors}}}}}",
    )
    assert load("s.yaml").run()["top"].unavailability == close(ours)
    assert (
        command("convert", "s.yaml", "out.xml").status
        == command("convert", path, "out.yaml").status
        == 0
    )
    assert load("out.xml").run()["top"].probability == close(ours)
    assert load("out.yaml").run()["top"].unavailability == close(ours)


def test_includes(command):
    Path("parts").mkdir()
    write(
        "parts/data.xml",
        f"<opsa-mef><model-data>{event('a', 0.1)}<include file='b.xml'/></model-data></opsa-mef>",
    )
    write("parts/b.xml", event("b", 0.2))
    outer = (
        '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" '
        'href="parts/data.xml" xpointer="xpointer(/opsa-mef/*)"/>'
    )
    path = model(outer, inner=[gate("top", f"<and>{refs('a', 'b')}</and>")])
    assert load(path).run()["top"].probability == close(0.02)
    Path("link.json").symlink_to("parts/b.xml")
    assert "overwrite an input" in command("tree", path, "-o", "link.json").err


@pytest.mark.parametrize("seed", range(10))
def test_folding_flags_changes_no_probability(seed):
    generator, names = random.Random(seed), [f"e{i}" for i in range(8)]
    lines = [event(name, generator.choice([0, 1, 0.2, 0.7])) for name in names]
    for i in range(10):
        tag = generator.choice(["and", "or", "or", "xor", "nand", 'atleast min="2"'])
        lines.append(
            gate(f"g{i}", f"<{tag}>{refs(*generator.sample(names, 3))}</{tag.split()[0]}>")
        )
        names.append(f"g{i}")
    faults = load(model(inner=lines))
    folded, kept = (faults.run(*names[8:], flags=each) for each in ("fold", "keep"))
    assert [t.probability for t in folded.values()] == close([t.probability for t in kept.values()])
    assert folded.to_dict()["flags"]
    assert not faults.run(importance=True).to_dict()["flags"]


def test_both_spellings_of_the_example_agree_and_are_drawn(command, visit):
    command("example", "blackout")
    theirs = command("tree", "blackout/blackout.xml", "--json", "-o", "t.html").json["sequences"]
    ours = load("blackout/blackout.yaml").changed({"uncertainty": None}).run()["grid_lost"]
    for each in theirs:
        assert ours[each["name"]].value == close(each["probability"])
        assert ours[f"{each['name']}_frequency"].value * 8760 == close(each["frequency"])
    assert visit("t.html").locator("svg.drawing text", has_text="damage").count() == 2
