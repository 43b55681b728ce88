"""Output files: users' text stays text, and a failure leaves the old file whole."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from lambdatau import FaultTree, LimitError, all_of
from lambdatau.model.number_format import shown
from lambdatau.report.files import write_whole

NAMES = "=1+1", "<script>alert(1)</script>", "$\\frac$ \x1b[2J", "泵 \"1\" & 'b'"


@pytest.fixture(scope="module")
def results():
    tree = FaultTree({"@top": all_of(*NAMES)}, dict.fromkeys(NAMES, 0.5), title="</title><b>")
    return tree.run(cut_sets=5, importance=True)


def test_the_terminal_gets_no_control_characters(results):
    assert "\x1b" not in repr(results)


def test_csv_has_no_formulas(results):
    results.save("r.csv")
    results.export_cut_sets("sets.csv")
    for name in "r.csv", "sets.csv":
        cells = [c for row in csv.reader(Path(name).read_text("utf-8").splitlines()) for c in row]
        assert "'=1+1" in cells
        assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_a_workbook_has_numbers_and_no_formulas(results):
    results.save("r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    assert [cell.value for cell in book["Summary"][2]] == ["@top", "Probability", 0.0625, "exact"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_svg_is_well_formed_and_holds_the_names_as_text(results):
    results.save("r.svg")
    texts = [element.text for element in ElementTree.parse("r.svg").iter()]
    assert NAMES[1] in texts


def test_the_page_shows_the_names_as_text(results, visit):
    results.save("r.html")
    page = visit("r.html")
    assert page.inner_text("h1") == "</title><b>"
    assert NAMES[1] in page.locator(".chart text").all_text_contents()
    assert NAMES[1] in page.locator(".tree b").all_text_contents()


@pytest.mark.parametrize("ending", ["html", "svg", "xlsx", "json", "csv"])
def test_the_same_results_give_the_same_bytes(results, ending):
    results.save(f"a.{ending}")
    results.save(f"b.{ending}")
    assert Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes()


def test_a_failed_write_leaves_the_old_file():
    def fill_the_disk(file):
        file.write(b"new")
        raise OSError(28, "No space left on device")

    Path("r.json").write_text("old")
    with pytest.raises(LimitError):
        write_whole("r.json", fill_the_disk)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("r.json", "old")]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.99999999, "0.99999999"),
        (1.0, "1"),
        (1e-20, "1e-20"),
        (-2.5e-4, "-2.5e-4"),
        (1200, "1,200"),
    ],
)
def test_numbers_as_shown(value, text):
    assert shown(value) == text


def test_a_workbook_holds_text_that_looks_like_its_own_markup_or_is_no_unicode():
    names = "<r><t>a</r>", "caf\udce9"
    FaultTree({"top": all_of(*names)}, dict.fromkeys(names, 0.5)).run().save("r.xlsx")
    cells = [row[1].value.strip() for row in openpyxl.load_workbook("r.xlsx")["Basic events"]]
    assert cells[1:] == ["<r><t>a</r>", "caf\\udce9"]
