"""Reading, changing and converting study files."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from random import Random

import jsonschema
import pytest
import yaml
from truth_table import ANY, random_gates

from lambdatau import FaultTree, InputError, Study, load
from lambdatau.model.logic import as_text

from support import ROOT, close, event, gate, model_file, problems, refs, write

BASE = """\
lambdatau: 1
parameters:
  delay: 2 h
components:
  pump: {mtbf: 98 h, mttr: delay, count: 2}
  feed: {failure_rate: 1e-3 /h, repair_rate: 1 /h}
gates:
  lost: all of pump
"""


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("250 FIT", 2.5e-7),
        ("2 /1e6 h", 2e-6),
        ("2 per 10^6 h", 2e-6),
        ("3/yr", 3 / 8760),
        ("6 per day", 0.25),
        ("1e-4 h^-1", 1e-4),
        ("10^-3 /h", 1e-3),
        ("1 / (1 wk + 120 min - 7200 s)", 1 / 168),
        ("5 % / 1 mo", 0.05 / 730),
        ("-log(0.5) / max(1 d, 2 h)", 0.6931471805599453 / 24),
    ],
)
def test_units_and_arithmetic(text, per_hour):
    study = Study(components={"a": {"failure_rate": text, "mttr": "0 h"}}, gates={"top": "a"})
    assert study.run()["top"].frequency == close(per_hour)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ("98 h", "98", "5:16", "has no unit"),
        ("98 h", "98 /h", "5:16", "is a rate"),
        ("98 h", "-98 h", "5:16", "more than 0"),
        ("98 h", "98 hourz", "5:19", "Did you mean 'hour"),
        ("98 h", "98 h + 2", "5:21", "joins a time and a plain number"),
        ("98 h", "1 h / 0", "5:16", "divides by zero"),
        ("mttr: delay", "mttr: dealy", "5:28", "Did you mean 'delay'?"),
        ("mttr:", "mtrr:", "5:22", "Did you mean 'mttr'?"),
        ("count: 2", "count: 2.5", "5:42", "whole number"),
        ("count: 2", "count: 1e9", "5:42", "1 to 10,000"),
        ("count: 2", "probability: 0.1", "5:35", "both 'mtbf' and 'probability'"),
        ("count: 2", "mttr: 1 h", "5:35", "already given at s.yaml:5:22"),
        ("failure_rate: 1e-3 /h", "probability: 0.1", "6:3", "'repair_rate' has no meaning"),
        ("failure_rate: 1e-3 /h, repair_rate: 1 /h", "probability: 85", "6:23", "0 to 1"),
        ("failure_rate: 1e-3 /h, repair_rate: 1 /h", "probability: 0,1", "6:25", "comma"),
        ("2 h\n", "2 * delay\n", "3:3", "delay -> delay"),
        ("all of pump", "feed or pmup[1]", "8:17", "Did you mean 'pump[1]'?"),
        ("all of pump", ">\n    feed or\n    fed", "10:5", "Did you mean 'feed'?"),
        ("all of pump", "pump", "8:9", "there are 2 of 'pump'"),
        ("all of pump", "pump[3]", "8:9", "numbered 1 to 2"),
        ("all of pump", "3 of pump", "8:9", "needs 3 of 2"),
        ("all of pump", "feed and", "8:17", "unfinished"),
        ("all of pump", "feed or lost", "8:3", "lost -> lost"),
        ("  lost:", "  feed:", "8:3", "already defined at s.yaml:6:3"),
        ("gates:", "gate:", "7:1", "Did you mean 'gates'?"),
        ("  lost", "\tlost", "8:1", "spaces, not tabs"),
        ("lambdatau: 1", "lambdatau: 2", "1:12", "format '2'"),
        ("lambdatau: 1\n", "", "1:1", "version is missing"),
        ("gates:", "method: exakt\ngates:", "7:9", "'exact' or 'lambda-tau'"),
        ("gates:", "include: [s.yaml]\ngates:", "7:11", "loop"),
        ("gates:", "requirements: [lost.mut >= 5]\ngates:", "7:16", "compares a time with"),
        ("gates:", "requirements: [lost.mtu >= 5 h]\ngates:", "7:16", "no measure 'mtu'"),
        ("gates:", "requirements: [lost.unreliability < 1]\ngates:", "7:16", "mission_time"),
        (
            "gates:",
            "blocks: {n: {from: a, to: b, links: {a -- c: feed}}}\ngates:",
            "7:10",
            "no path",
        ),
    ],
)
def test_one_slip(old, new, place, words):
    [found] = problems(write("s.yaml", BASE.replace(old, new)))
    assert found.startswith(f"s.yaml:{place}: ")
    assert words in found


def test_all_errors_come_at_once():
    text = BASE.replace("98 h", "98").replace("2 h", "two").replace("all of pump", "x or y")
    assert len(problems(write("s.yaml", text))) == 4


def test_aliases_cannot_swell():
    lines = ["a0: &a0 [x, x]", *(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]" for i in range(60))]
    assert "aliases repeat" in problems(write("s.yaml", "\n".join(lines)))[0]


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_give_an_answer_or_an_input_error(seed):
    random, answered = Random(seed), 0
    text = (ROOT / "examples/water_heater/water_heater.yaml").read_text()
    words = re.findall(r"\w+|\W", text)
    for _ in range(60):
        damaged = list(words)
        damaged[random.randrange(len(words))] = random.choice(
            [*"[]{}:,-*&0 \n", "", "null", *words[:99]]
        )
        try:
            answered += bool(load(write("s.yaml", "".join(damaged))))
        except InputError as error:
            assert all(problem.place and problem.remedy for problem in error.problems)
    assert 0 < answered < 60


def test_includes_and_their_clashes():
    Path("parts").mkdir()
    model_file(
        gate("vendor-top", f"<or>{refs('x', 'feed')}</or>"), event("x", 0.5), name="parts/v.xml"
    )
    write("parts/p.yaml", "include: v.xml\ngates: {both: lost and vendor-top}")
    results = load(write("s.yaml", BASE + "include: [parts/p.yaml]")).run()
    assert results["both"].unavailability == close(0.02**2 * (0.5 + 0.5 / 1001))
    write("parts/p.yaml", "components:\n  feed: {probability: 0.1}")
    assert problems("s.yaml") == [
        "parts/p.yaml:2:3: 'feed' is already defined at s.yaml:6:3. Rename one, or remove one."
    ]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("components.pump.count=3", 0.02**3),
        ("delay=98 h", 0.25),
        ("parameters.delay=98 h", 0.25),
        ("components.pump.failure_rate=0.5 /h", 0.25),
        ("components.pump={probability: 0.1, count: 2}", 0.01),
        ("gates.lost=pump[1]", 0.02),
        ("components.pump.count=null", 0.02),
    ],
)
def test_set(command, change, expected):
    done = command("run", write("s.yaml", BASE), "--json", "--set", change)
    assert done.json["results"]["lost"]["unavailability"] == close(expected)


@pytest.mark.parametrize(
    "change", ["gates.lots=feed", "components.pump.mtrr=1 h", "dely=1 h", "delay"]
)
def test_a_misspelt_set_is_an_error(command, change):
    done = command("run", write("s.yaml", BASE), "--set", change)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"--set {change}: error")


def test_requirements_decide_the_exit_status(command):
    write("s.yaml", BASE + "requirements:\n- lost.mdt <= delay / 2\n- 1 yr <= lost.mut")
    done = command("run", "s.yaml", "--json")
    assert done.status == 1
    assert [(r["text"], r["met"]) for r in done.json["requirements"]] == [
        ("lost.mdt <= delay / 2", True),
        ("1 yr <= lost.mut", False),
    ]
    assert command("run", "s.yaml", "--set", "components.pump.mtbf=1 yr").status == 0


def test_the_schema_passes_the_examples_and_catches_a_misspelling(command):
    schema = json.loads(command("schema").out)
    validator = jsonschema.validators.validator_for(schema)(schema)
    for path in (ROOT / "examples").glob("*/*.yaml"):
        validator.validate(yaml.safe_load(path.read_text("utf-8")))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(BASE.replace("mttr", "mtrr")), schema)


MIXED = """\
lambdatau: 1
mission_time: 5000 h
components:
  pump: {mtbf: 980 h, mttr: 20 h, count: 3, description: A pump}
  valve: {failure_rate: 1e-5 /h, tested_every: 30 d, first_test: 9 d, mttr: 2 d}
  bearing: {weibull: {shape: 2, scale: 50000 h}}
  cold: {probability: 0.1}
  spare in store: {house: false}
blocks:
  pumping: 2 of pump and bearing
gates:
  lost: pumping or valve or `spare in store` when cold
"""


@pytest.mark.parametrize(
    ("text", "name"), [(MIXED, "lost"), (BASE, "lost")], ids=["mission", "long run"]
)
def test_a_study_converts_there_and_back(command, text, name):
    original = load(write("s.yaml", text)).run()[name]
    assert command("convert", "s.yaml", "m.xml").status == 0
    assert load("m.xml").run()[name].probability == close(original.unavailability)
    assert command("convert", "m.xml", "back.yaml").status == 0
    back = load("back.yaml").run()[name]
    assert [m.value for m in back.values()] == close([m.value for m in original.values()], 1e-9)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_scram_reads_what_is_written(command):
    command(
        "convert",
        write(
            "s.yaml",
            MIXED.replace("pumping or valve or `spare in store` when", "pumping and valve and"),
        ),
        "m.xml",
    )
    report = subprocess.check_output(
        ["scram", "--probability", "true", "--mission-time", "5000", "m.xml"], text=True
    )
    theirs = float(re.search(r'<sum-of-products[^>]*probability="([^"]+)"', report)[1])
    assert load("s.yaml").run()["lost"].unavailability == close(theirs, 1e-5)


@pytest.mark.parametrize("seed", range(15))
def test_every_connective_survives_conversion(command, seed):
    events = {f"e{i}": 0.1 * i for i in range(1, 7)}
    gates = random_gates(Random(seed), list(events), ANY, 8)
    expected = close(FaultTree(gates, events).run("top")["top"].probability)
    components = {name: {"probability": p} for name, p in events.items()}
    texts = {name: as_text(logic) for name, logic in gates.items()}
    write("s.yaml", json.dumps({"lambdatau": 1, "components": components, "gates": texts}))
    assert load("s.yaml").run()["top"].unavailability == expected
    command("convert", "s.yaml", "m.xml")
    assert load("m.xml").run("top")["top"].probability == expected


def test_conversion_refuses_by_name(command):
    text = BASE.replace("all of pump", "feed before pump[1]") + "requirements: [lost.mut > 1 h]"
    done = command("convert", write("s.yaml", text), "m.xml")
    assert (done.status, Path("m.xml").exists()) == (2, False)
    assert "'before' in 'lost'" in done.err
    assert "'requirements'" in done.err
    odd = event("a", '<div><system-mission-time/><float value="1e9"/></div>')
    assert (
        "<system-mission-time> in 'a'"
        in command("convert", model_file(gate("g", refs("a")), odd), "o.yaml").err
    )
