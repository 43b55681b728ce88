"""The Aralia benchmark trees, against an independent decision-diagram program."""

import csv

import pytest

from lambdatau import load

from support import REFERENCE, close, needs_reference

pytestmark = needs_reference
ARALIA = REFERENCE / "aralia"
EXPECTED = ARALIA / "expected.csv"
ROWS = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.exists() else [{}]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("tree"))
def test_probability_and_counts(row):
    [top] = load(ARALIA / f"{row['tree']}.xml").run(cut_sets=0).values()
    assert top.probability == close(float(row["probability"]), 1e-9)
    assert top.cut_sets.count == int(row["minimal_cut_sets"])
    counts = enumerate(map(int, row["by_order_from_1"].split()), 1)
    assert top.cut_sets.by_order == {order: count for order, count in counts if count}


def test_orders_are_dropped_when_memory_is_short():
    [top] = load(ARALIA / "cea9601.xml").run(memory=0.025).values()
    assert top.probability == close(1.484085430500e-03, 1e-9)


def test_an_export_larger_than_the_disk_is_refused(command):
    done = command("tree", ARALIA / "das9209.xml", "--export", "all.csv")
    assert done.status == 3
    assert "82,000,000,000 cut sets" in done.err
