"""The commands as scripts see them: keys, exit status and files."""

import csv
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support import REFERENCE, ROOT, close, event, gate, model_file, needs_reference, refs, write


@pytest.fixture
def model():
    logic = f"<or>{refs('a')}<and>{refs('b', 'c')}</and></or>"
    both = f"<and>{refs('a', 'b')}</and>"
    return model_file(gate("top", logic), gate("both", both), *(event(n, 0.1) for n in "abc"))


def test_the_summary(command, model):
    done = command("tree", model, "--cut-sets", 5)
    assert (done.status, done.err) == (0, "")
    assert "0.109  exact" in done.out
    assert "Single points of failure: a." in done.out


def test_json_holds_only_what_was_asked_for(command, model):
    data = command("tree", model, "--json").json
    assert [top["name"] for top in data["tops"]] == ["top", "both"]
    assert data["sequences"] == []
    top = data["tops"][0]
    assert (top["exact"], top["bounds"]) == (True, close([0.109, 0.109]))
    assert not {"cut_sets", "importance"} & top.keys()


def test_json_cut_sets_and_importance(command, model):
    [top] = command("tree", model, "--json", "--top=both", "--cut-sets=1", "--importance").json[
        "tops"
    ]
    assert (top["cut_sets"]["count"], top["cut_sets"]["by_order"]) == (1, {"2": 1})
    assert top["cut_sets"]["leading"][0]["events"] == ["a", "b"]
    row = top["importance"][0]
    assert (row["event"], row["rrw"], row["raw"]) == ("a", "Infinity", close(10))
    assert {"birnbaum", "criticality", "fussell_vesely", "diagnostic"} < row.keys()


def test_export_keeps_to_the_limits(command, model):
    assert command("tree", model, "--max-order", 1, "--export", "sets.csv").status == 0
    rows = list(csv.reader(Path("sets.csv").read_text("utf-8-sig").splitlines()))
    assert rows == [["top", "order", "probability", "event 1"], ["top", "1", "0.1", "a"]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--time -1", "mission time"),
        ("--time nan", "mission time"),
        ("--cut-sets -1", "number of cut sets"),
        ("--cutoff 2", "cutoff"),
        ("--memory 0", "memory"),
        ("--top tpo", "no gate 'tpo'"),
        ("-o out.ppt", "Use .html"),
        ("-o nowhere/out.html", "folder does not exist"),
        ("-o m.xml", "overwrite an input"),
        ("-o x.csv --export x.csv", "both"),
        ("--imp", "unrecognized"),
    ],
)
def test_bad_options(command, model, options, words):
    done = command("tree", model, *options.split())
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_an_unknown_command(command):
    done = command("tre")
    assert done.status == 2
    assert "Did you mean 'tree'?" in done.err


def test_check(command, model):
    assert command("check", model, "--json").json["ok"]
    bad = model_file(gate("top", refs("x")), event("y", 2), name="bad.xml")
    done = command("check", bad, "--json")
    assert done.status == 2
    assert [(e["file"], e["line"]) for e in done.json["errors"]] == [("bad.xml", 2), ("bad.xml", 3)]
    assert done.err.startswith("bad.xml:2: error: ")


def test_check_warns_of_unused_events(command):
    done = command("check", model_file(gate("top", refs("a")), event("a", 0.1), event("b", 0.1)))
    assert done.status == 0
    assert "m.xml:4: warning: no gate uses 'b'" in done.err


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "examples").iterdir()))
def test_each_example_runs_as_its_readme_says(command, name, monkeypatch):
    assert name in [each["name"] for each in command("example", "--json").json["examples"]]
    assert command("example", name).status == 0
    assert command("example", name).status == 2  # never over the user's copy
    monkeypatch.chdir(name)
    lines = Path("README.md").read_text("utf-8").splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("    lambdatau ")]
    assert {command(*arguments).status for arguments in commands} <= {
        0,
        "status 1" in " ".join(lines),
    }


def test_a_plain_run_loads_no_heavy_library(model):
    run = f"from lambdatau.cli import execute; execute(['tree', '{model}'])"
    script = f"import sys; {run}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "lambdatau._kernel" in loaded
    assert not {"numpy", "jinja2", "matplotlib", "xlsxwriter"} & set(loaded)


@needs_reference
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_kernel():
    script = (
        "import os, signal, threading; from lambdatau.cli import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"threading.Timer(1.5, os.kill, (os.getpid(), {int(signal.SIGINT)})).start(); main()"
    )
    arguments = [sys.executable, "-c", script, "tree", REFERENCE / "aralia/nus9601.xml"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (130, "interrupted")
    assert "between" in done.stdout


STUDY = "lambdatau: 1\ncomponents: {a: {mtbf: 9 h}}\ngates: {lost: a}\n"


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
@pytest.mark.parametrize(("name", "study"), [("run", STUDY), ("check", f"{STUDY}x: 1")])
def test_every_file_is_written_though_nobody_reads_the_messages(name, study):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = name, write("s.yaml", study), "-o", "a.json", "-o", "b.csv"
    done = subprocess.run(
        [sys.executable, "-m", "lambdatau", *arguments], stdout=writer, stderr=writer
    )
    os.close(writer)
    assert done.returncode == 141 and Path("a.json").exists() and Path("b.csv").exists()


def test_check_applies_set_or_refuses_it(command):
    write("s.yaml", STUDY)
    assert "'3' has no unit" in command("check", "s.yaml", "--set", "components.a.mtbf=3").err
    assert "--set is for a study" in command("check", "tree.xml", "--set", "a=3").err


@pytest.mark.parametrize("name", ["tree", "field", "markov", "fit", "spares"])
def test_a_study_given_to_another_command_is_sent_to_run(command, name):
    outcome = command(name, write("s.yaml", STUDY), *["--days=9"] * (name == "spares"))
    assert outcome.status == 2 and "use 'lambdatau run'" in outcome.err


def test_a_run_prints_one_screen_unless_asked_for_more(command):
    study = ROOT / "examples/vicon/vicon.yaml"
    short, full = (command("run", study, *more).out for more in ((), ("--full",)))
    assert len(short.splitlines()) <= 36 < len(full.splitlines())
    words = " ".join(short.split())
    assert "override_switch" in words and "vicon_lost.unavailability 4.25" in words
    assert "Single points of failure" in words and "--full also prints" in words
