"""Spoilt, swollen and oddly saved files: a result or a plain error, and soon."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import fuzzing
import pytest
import xlsxwriter

from lambdatau import InputError, load

from support import close, write

HEAD = "lambdatau: 1\n"
PART = "components: {a: {probability: 0.1}}\n"


def capped(*arguments):
    """The command in a process of its own, with 3 GB of address space and a minute."""
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-m", "lambdatau", *arguments],
        capture_output=True,
        text=True,
        timeout=60,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)),
    )


@pytest.mark.parametrize("seed", range(6 * len(fuzzing.TARGETS)))
def test_a_spoilt_file_gives_a_result_or_says_why_not(seed):
    status, errors = fuzzing.trial(seed)
    assert status in (0, 1) or (status, True) in [(2, "error: " in errors), (3, "limit" in errors)]


def test_two_rules_for_one_transition_in_the_long_run():
    rules = "IF X < 2 THEN TRANTO X++ BY 1; TRANTO X++ BY 3; ENDIF;"
    write("m.ast", f"SPACE = (X: 0..2); START = (0); {rules}")
    done = capped("markov", "m.ast", "--steady", "--json")
    assert done.returncode == 0
    assert '"mean_time_to_absorption": 0.5' in done.stdout


@pytest.mark.parametrize("count", ["9" * 5000, "1e12"], ids=["digits", "size"])
def test_a_count_of_lives_beyond_all_reason(command, count):
    outcome = command("check", write("t.csv", f"unit,time,count\na,1,{count}\na,2,1\n"))
    assert outcome.status == 2 and "t.csv:2: error: 'count'" in outcome.err


def aliases():
    lines = [f"x{n + 1}: &x{n + 1} [{', '.join([f'*x{n}'] * 9)}]" for n in range(30)]
    return "run", write("s.yaml", "\n".join([f"{HEAD}x0: &x0 [a]", *lines]))


def entities():
    lines = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' for n in range(30))
    return "tree", write("m.xml", f'<!DOCTYPE m [<!ENTITY e0 "a">{lines}]><opsa-mef name="&e30;"/>')


def include_loop():
    write("b.yaml", "include: s.yaml")
    return "run", write("s.yaml", f"{HEAD}include: b.yaml")


def include_ladder():
    for n in range(60):
        write(f"{n}.yaml", f"{HEAD}include: {n + 1}.yaml")
    return "run", "0.yaml"


def xml_include_loop():
    return "tree", write("m.xml", '<opsa-mef><include file="m.xml"/></opsa-mef>')


def swelling_xml_includes():
    for n in range(30):
        write(f"{n}.xml", "<or>" + f'<include file="{n + 1}.xml"/>' * 3 + "</or>")
    write("30.xml", '<event name="a"/>')
    return "tree", "0.xml"


def study(text):
    return lambda: ("run", write("s.yaml", HEAD + text))


def huge(command, name, size):
    def make():
        with Path(name).open("wb") as file:
            file.truncate(size)
        return command, name

    return make


def far_cell():
    with xlsxwriter.Workbook("p.xlsx") as book:
        book.add_worksheet().write_column("XFD1048575", ["a", "b"])
        book.worksheets()[0].write("A1", "time")
    return "fit", "p.xlsx"


def packed_workbook():
    with (
        zipfile.ZipFile("p.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(bytes(10**7))
    return "fit", "p.xlsx"


def assist(text):
    return lambda: ("markov", write("m.ast", text), "--max-states", "100000")


MANY = ", ".join(f"c{n}: {{probability: 0.1, count: 10000}}" for n in range(21))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (aliases, "aliases repeat more than 1,000,000"),
        (entities, "entity 'e0' is refused"),
        (include_loop, "form a loop"),
        (include_ladder, "nested more than 50 deep"),
        (xml_include_loop, "form a loop"),
        (swelling_xml_includes, "included too often"),
        (study("x: " + "[" * 200 + "]" * 200), "nested more than 50 deep"),
        (study(f"{PART}gates: {{g: {'(a or ' * 5000}a{')' * 5000}}}"), "nested"),
        (study(f"parameters: {{p: {'(' * 5000}1{')' * 5000}}}"), "nested"),
        (study("components: {a: {probability: 0.1, count: 1e12}}"), "from 1 to 10,000"),
        (study(f"components: {{{MANY}}}"), "more than 200,000 components"),
        (lambda: ("tree", write("m.xml", "<opsa-mef>" + "<or>" * 100_000)), "nested more than"),
        (huge("run", "s.yaml", 10**8), "larger than 50 MB"),
        (huge("tree", "m.xml", 10**9), "larger than 500 MB"),
        (huge("fit", "t.csv", 10**10), "larger than 2,000 MB"),
        (lambda: ("run", "/dev/zero"), "larger than 50 MB"),
        (far_cell, "column XFD and row 1,048,576"),
        (packed_workbook, "unpacked, this is larger than 1,000 MB"),
        (assist("SPACE = (X: ARRAY[1..999999999] OF 0..1); START = (999999999 OF 0);"), "m.ast:1"),
        (assist(f"A = {'(' * 5000}1{')' * 5000};"), "m.ast:1"),
        (
            assist(
                "SPACE = (X: 0..1); START = (0); FOR I IN [1..999999999] TRANTO X = 1 BY 1; ENDFOR;"
            ),
            "m.ast:1",
        ),
    ],
)
def test_past_a_limit_the_input_is_refused_within_little_memory(make, words):
    done = capped(*make())
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert words in done.stderr


def named(name):
    return f"{HEAD}components:\n  {name}: {{probability: 0.25}}\ngates:\n  top: {name}\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "ligação_Ölpumpe"),
        *((each, "насос_泵") for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
    ],
)
def test_a_study_reads_the_same_however_it_was_saved(encoding, name, end):
    Path("s.yaml").write_bytes(named(name).replace("\n", end).encode(encoding))
    results = load("s.yaml").run()
    assert results["top"].unavailability == close(0.25)
    assert results.to_dict()["details"]["top"]["cut_sets"]["single_points"] == [name]
    assert len(results.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "data",
    [
        named("насос").encode("cp1251"),
        named("冷却ポンプ").encode("shift_jis"),
        named("Kühlung").encode("cp850"),
        named("générateur").encode("mac_roman"),
        named("é").encode().replace("top: é".encode(), "top: é".encode("cp1252")),
    ],
)
def test_other_code_pages_and_mixtures_are_named_as_the_cause(data):
    Path("s.yaml").write_bytes(data)
    with pytest.raises(InputError, match=r"s\.yaml:\d: .*encoding.*save it as UTF-8"):
        load("s.yaml")
