"""The report on the first example: its order, its links, its provenance, and its bytes."""

import csv
import hashlib
import os
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from lambdatau import InputError, Study, __version__, load

from support import ROOT, close, write

EXAMPLE = ROOT / "examples/radio_site"
DEMAND = "start,end\n01:00,02:00\n05:00,08:00\n10:00,11:00\n"


@pytest.fixture(scope="module")
def results():
    return load(EXAMPLE / "study.yaml").run()


@pytest.fixture(scope="module")
def report(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    results.save(path)
    return str(path)


def test_the_whole_chain_against_plain_arithmetic(results):
    down = dict.fromkeys(["TX-40", "RX-12", "LINK-7"], 0.0)
    for row in csv.DictReader((EXAMPLE / "outages.csv").read_text().splitlines()):
        start, end = (datetime.fromisoformat(row[key]) for key in ("down_at", "up_at"))
        down[row["type"]] += (end - start).total_seconds() / 3600
    tx, rx, link = (down[kind] / (n * 1096 * 24) for kind, n in zip(down, (12, 12, 6), strict=True))
    rates = np.array([[0, 3.8 / 8760, 0.2 / 8760], [1 / 3, 0, 1 / 500], [1 / 3, 1 / 3, 0]])
    balance = (rates - np.diag(rates.sum(axis=1))).T
    dark = np.linalg.solve([*balance[:2], [1, 1, 1]], [0, 0, 1])[2]
    rest = tx**2 + rx**2 + 10 / 219010 + dark
    assert results["voice"].criticality == close(0.75 * (link + rest), 1e-9)
    cheapest = results.to_dict()["alternatives"]["cheapest"]
    assert (cheapest["names"], cheapest["life_cycle_cost"]) == (["leased_line"], 44000)
    assert cheapest["measures"]["voice.criticality"] == close(0.75 * (link * 6 / 3006 + rest), 1e-9)


def test_it_opens_with_the_verdict_and_then_what_drives_it(report, visit):
    page = visit(report)
    verdict = page.inner_text(".verdict")
    assert verdict.startswith(
        "Not met: voice.criticality <= 1e-4 (it is 5.22e-4 by the handbook's method, "
        "and 5.22e-4 without it)."
    )
    assert "leased_line" in verdict
    assert page.locator("h3").all_inner_texts()[:2] == ["Verdicts", "What drives voice.criticality"]
    assert page.locator("tr:has(.bar)").first.inner_text().split() == ["link", "83.5"]


def test_a_number_leads_to_its_inputs_and_on_to_the_log(report, visit):
    page = visit(report)
    page.click(".facts a")
    basis = page.locator(".basis[open]")
    rows = {row.split("\t")[0]: row for row in basis.locator("tbody tr").all_inner_texts()}
    expected = "voice silent no_radio no_link antenna transmitter receiver link power travel"
    assert set(rows) == set(expected.split())
    assert "Duty roster\tstudy.yaml:8" in rows["travel"]
    basis.get_by_text("LINK-7").click()
    assert page.inner_text("tr.reached").split("\t")[:4] == ["link", "LINK-7", "6", "18"]
    assert page.evaluate(
        "[...document.querySelectorAll('a')].every(a => document.getElementById(a.hash.slice(1)))"
    )


def test_tables_sort_by_value_and_return_to_their_order(report, visit):
    table = visit(report).locator("h3:text('Combinations') + .table")

    def column(number):
        cells = table.locator(f"td:nth-child({number})").all_inner_texts()
        return [float(cell.replace(",", "")) for cell in cells]

    first = column(3)
    for expected in sorted(first), sorted(first, reverse=True), first:
        table.locator("th").nth(2).click()
        assert column(3) == expected
    table.locator("th").nth(1).press("Enter")
    table.locator("th").nth(1).press("Enter")
    assert column(2) == sorted(column(2), reverse=True)


def test_it_fits_a_telephone_and_a_sheet_of_paper(report, visit):
    page = visit(report)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 700, "height": 900})
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == 700
    assert page.get_by_text("outages.csv:2", exact=True).is_visible()


def test_it_records_what_it_was_made_from(results, report):
    digests = {
        name: hashlib.sha256((EXAMPLE / name).read_bytes()).hexdigest()
        for name in ("study.yaml", "outages.csv")
    }
    data = results.to_dict()
    assert {each["file"]: each["sha256"] for each in data["inputs"]} == digests
    assert data["version"] == __version__
    provenance = Path(report).read_text("utf-8").partition("<h2>Provenance")[2]
    assert all(text in provenance for text in (*digests.values(), __version__, "Seed", "24 exact"))


def test_the_same_inputs_give_the_same_bytes_from_anywhere(results):
    shutil.copytree(EXAMPLE, "copy")
    names = [f"r.{ending}" for ending in ("html", "xlsx", "csv", "json", "svg")]
    outputs = [part for name in names for part in ("-o", name)]
    subprocess.run(
        [sys.executable, "-m", "lambdatau", "run", "study.yaml", *outputs],
        cwd="copy",
        env=os.environ | {"PYTHONHASHSEED": "12345", "TZ": "Asia/Tokyo"},
        capture_output=True,
    )
    for name in names:
        results.save(name)
        assert Path(name).read_bytes() == Path("copy", name).read_bytes(), name


def test_the_hash_is_of_what_was_read_and_a_later_change_is_refused():
    write("d.csv", DEMAND)
    text = "lambdatau: 1\ncomponents: {a: {mtbf: 99 h, mttr: 1 h}}\n"
    text += "functions: {f: {lost_when: a, demand: {observed: d.csv}}}\n"
    study = load(write("s.yaml", text))
    digest = hashlib.sha256(Path("s.yaml").read_bytes()).hexdigest()
    write("s.yaml", "spoilt")
    assert study.run().to_dict()["inputs"][0] == {"file": "s.yaml", "sha256": digest}
    write("d.csv", DEMAND.replace("08", "09"))
    with pytest.raises(InputError, match="has changed since it was first read"):
        study.changed({"components.a.mttr": "2 h"})


@pytest.mark.parametrize(
    ("requirement", "verdict"),
    [
        ("lost.frequency <= 50 /yr", "Not met: lost.frequency <= 50 /yr (it is 87.6 /yr)."),
        ("lost.mdt <= 90 min", "Met: lost.mdt <= 90 min (it is 60 min)."),
        ("2 d < lost.mut", "Met: 2 d < lost.mut (it is 4.12 d)."),
        ("lost.frequency < 1e8 FIT", "Met: lost.frequency < 1e8 FIT (it is 1e7 FIT)."),
    ],
)
def test_the_verdict_is_in_the_unit_of_the_limit(requirement, verdict):
    components = {"a": {"mtbf": "99 h", "mttr": "1 h"}}
    study = Study(components=components, gates={"lost": "a"}, requirements=[requirement])
    assert verdict in repr(study.run()).splitlines()


def test_users_text_stays_text_in_every_part_of_the_page(visit):
    text = "<img src=x onerror=alert(1)>"
    study = Study(
        title=text,
        components={text: {"mtbf": "9 h", "mttr": "1 h", "source": text}},
        gates={"lost": {"logic": f"`{text}`", "description": text}},
        requirements=[{"text": "lost.unavailability < 0.01", "description": text}],
        alternatives={text: {"cost": {"initial": 1}, "set": {f"components.{text}.mttr": "1 s"}}},
    )
    study.run().save("r.html")
    page = visit("r.html")
    assert page.locator("img").count() == 0
    assert text in page.inner_text(".verdict")
    assert page.locator("tr:has(.bar) a").inner_text() == text


def test_no_output_replaces_a_file_that_only_an_alternative_or_a_check_reads(command):
    for name in "a.csv", "b.csv":
        write(name, DEMAND)
    write(
        "s.yaml",
        "lambdatau: 1\ncomponents: {a: {mtbf: 99 h, mttr: 1 h}}\n"
        "functions: {f: {lost_when: a, demand: {observed: a.csv}}}\n"
        "alternatives: {x: {cost: {initial: 1}, set: {functions.f.demand.observed: b.csv}}}\n",
    )
    for name in "run", "check":
        outcome = command(name, "s.yaml", "-o", "b.csv")
        assert outcome.status == 2 and "would overwrite an input" in outcome.err
    assert Path("b.csv").read_text().startswith("start")
