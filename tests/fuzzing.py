"""Spoils good input files at random. For a long run: python tests/fuzzing.py FIRST_SEED COUNT"""

import contextlib
import faulthandler
import io
import os
import re
import shutil
import sys
import tempfile
import traceback
import zipfile
from pathlib import Path
from random import Random

import xlsxwriter

from lambdatau.cli import execute

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
QUICK = "--brief --budget 5"
# The example, the file to spoil, and the command.
TARGETS = [
    ("cooling", "cooling.xml", "tree cooling.xml data.xml --cut-sets 3"),
    ("cooling", "data.xml", "tree cooling.xml data.xml"),
    ("blackout", "blackout.xml", "tree blackout.xml --budget 5"),
    ("blackout", "blackout.xml", "convert blackout.xml out.yaml"),
    ("blackout", "blackout.yaml", f"run blackout.yaml {QUICK} --samples 4"),
    ("radio_site", "study.yaml", f"run study.yaml {QUICK}"),
    ("radio_site", "outages.csv", "field outages.csv --from 2023-01-01 --to 2026-01-01"),
    ("radar_site", "radar_site.yaml", "check radar_site.yaml"),
    ("radar_site", "demand.csv", "check radar_site.yaml"),
    ("radar_site", "depot_parts.csv", "spares depot_parts.csv --days 30 --protection 0.9"),
    ("water_heater", "water_heater.yaml", f"run water_heater.yaml {QUICK}"),
    ("processor", "power.yaml", f"run power.yaml {QUICK}"),
    ("landing", "airport.yaml", "check study.yaml"),
    ("landing", "study.yaml", "check study.yaml"),
    ("terminal_radar", "terminal_radar.yaml", f"run terminal_radar.yaml {QUICK}"),
    ("terminal_radar", "primary.ast", "markov primary.ast --max-states 999 --budget 5"),
    ("ads_b", "ads_b.ast", "markov ads_b.ast --max-states 999 --budget 5"),
    ("processor_records", "logs/status.csv", "field logs"),
    ("processor_records", "logs/failures.csv", "field logs"),
    ("processor_records", "logs/parts.csv", "field logs"),
    ("", "m.mod", "markov m.mod --budget 5"),
    ("", "lives.csv", "check lives.csv"),
    ("", "outcomes.csv", "run risk.yaml"),
    ("", "deck.crd", "field deck.crd"),
    ("", "parts.xlsx", "spares parts.xlsx --days 30 --protection 0.9"),
]
OTHERS = {
    "m.mod": "L = 1E-4; TIME = 10;\n1,2 = 3*L;\n2,3 = 2*L;\n2,4 = <2.7E-4, 1.3E-3>;\n4,5 = L;\n",
    "lives.csv": "time,state,count\n16,F,1\n34,F,2\n53,S,1\n75,F,1\n",
    "outcomes.csv": "case,hours,runs,landings,violations\nup,50,1,900,1\nout,9,9,80,4\n",
    "risk.yaml": "lambdatau: 1\ncomponents: {a: {mtbf: 99 h, mttr: 1 h}}\n"
    "risks: {r: {normal: up, outcomes: outcomes.csv, modes: {out: {entering: a}}}}\n",
    "deck.crd": """\
             A                ACY            007                   00001  1
000012 U02280000  C02281000  U02281200  U03012400
00001 001 7202281000  no power                              1.5  3.0 1    F1
00001  F1      fuse                           replaced
 001 fuse                      A        ACY  blown                     D
""",
}
_WORDS = "0 -1 2 0.5 1e-9 1e999 1e-999 1e308 nan inf null true [] {} [[1]] {a:1} =1 .."
ODDITIES = [
    *_WORDS.split(),
    *"*&!`'\"(),;:#",
    *["", " ", "\t", "\n", "\0", "\u202e"],
    *"é泵²٣</%",
    *["9" * 30, "9" * 5000, "(" * 400, "not " * 400, "-" * 3000, "9^9^9", "9**9**9", "0000-00-00"],
]


def spoilt(data, random):
    pieces = re.findall(rb"[\w.]+|\s+|.", data, re.DOTALL)
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        at, other = random.randrange(len(pieces)), random.randrange(len(pieces))
        words = [i for i in range(at, len(pieces)) if pieces[i][:1].isalnum()] or [at]
        match random.randrange(9):
            case 0 | 1 | 2:
                pieces[words[0]] = random.choice(ODDITIES).encode()
            case 3 | 4:
                pieces[words[0]] = pieces[random.choice(words)]
            case 5:
                pieces[at] = random.choice([b"", random.randbytes(1), pieces[other]])
            case 6:
                pieces[at] += random.choice(ODDITIES).encode()
            case 7:
                lines = b"".join(pieces).split(b"\n")
                lines[at % len(lines)] = random.choice([b"", lines[other % len(lines)]])
                pieces = re.findall(rb"[\w.]+|\s+|.", b"\n".join(lines), re.DOTALL) or [b""]
            case _:
                pieces[at : at + random.choice([3, 9, len(pieces)])] = [b""]
    return b"".join(pieces)


def _spoilt_workbook(name, random):
    with xlsxwriter.Workbook(sound := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["part", "installed", "failures_per_million_hours"])
        sheet.write_row(1, 0, ["fan", 4, 12.5])
    victim = random.choice(["sheet1.xml"] * 4 + ["sharedStrings.xml", "workbook.xml", "the zip"])
    with zipfile.ZipFile(sound) as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            data = old.read(part)
            new.writestr(part, spoilt(data, random) if part.endswith(victim) else data)
    if victim == "the zip":
        Path(name).write_bytes(spoilt(Path(name).read_bytes(), random))


def trial(seed):
    """In the present folder, which is to be empty. Gives the exit status and standard error."""
    random = Random(seed)
    example, name, command = TARGETS[seed % len(TARGETS)]
    if example:
        shutil.copytree(EXAMPLES / example, ".", dirs_exist_ok=True)
    for other, text in {} if example else OTHERS.items():
        Path(other).write_text(text)
    if name.endswith(".xlsx"):
        _spoilt_workbook(name, random)
    else:
        Path(name).write_bytes(spoilt(Path(name).read_bytes(), random))
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        return execute(command.split()), err.getvalue()


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        os.chdir(folder := tempfile.mkdtemp(prefix=f"fuzz-{seed}-"))
        faulthandler.dump_traceback_later(30, exit=True)  # a hang; its folder is left
        try:
            trial(seed)
            shutil.rmtree(folder)
        except Exception as error:
            [*_, last] = traceback.extract_tb(error.__traceback__)
            print(folder, f"{last.filename}:{last.lineno}", repr(error)[:150], flush=True)
