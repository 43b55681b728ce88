"""The PDF and the Word file, read back by other programs."""

import math
import re
from pathlib import Path

import docx
import pypdfium2
import pytest
from pypdfium2 import raw

from lambdatau import Study

TEXT = "#panic() $x$ *bold* <b> _a_ @ref \\ `raw`"


@pytest.fixture(scope="module")
def results():
    gates = {
        f"G{i}": {
            "logic": f" {'and' if i % 3 == 1 else 'or'} ".join(
                [f"E{i}", f"E{i + 40}", *(f"G{j}" for j in range(3 * i + 1, min(3 * i + 4, 40)))]
            ),
            "description": f"Loss of the supply to part {i} of the plant",
        }
        for i in range(40)
    }
    return Study(
        title="Plant trip",
        parameters={"rate": "1e-5 /h"},
        components={f"E{i}": {"failure_rate": "rate", "mttr": "10 h"} for i in range(80)},
        gates=gates,
        common_causes={"both": {"members": ["E1", "E41"], "beta": 0.1}},
        requirements=["G0.unavailability <= 1e-2"],
        report={"document_number": "DOC-7", "revision": "C", "scope": TEXT, "paper": "Letter"},
    ).run()


@pytest.fixture(scope="module")
def pages(results, tmp_path_factory):
    results.save(path := tmp_path_factory.mktemp("paper") / "r.pdf")
    document = pypdfium2.PdfDocument(path.read_bytes())
    yield [*document]
    document.close()


def text_of(page):
    return " ".join(page.get_textpage().get_text_bounded().split())


def test_the_first_page_has_the_title_block_and_the_verdict(pages):
    first = text_of(pages[0])
    order = (
        "Plant trip",
        "Document number DOC-7",
        "Approved by",
        "Met: G0.unavailability",
        "Contents",
    )
    assert sorted(order, key=first.index) == [*order]
    assert pages[0].get_size() == (612, 792)
    assert TEXT in text_of(pages[1])
    assert all(re.search(r"DOC-7, revision C Page (A-)?\d+ of", text_of(page)) for page in pages)


def test_no_text_is_under_six_points_or_off_its_page(pages):
    for page in pages:
        text, (width, height), matrix = page.get_textpage(), page.get_size(), raw.FS_MATRIX()
        for i in (i for i in range(text.count_chars()) if raw.FPDFText_GetUnicode(text, i) > 32):
            raw.FPDFText_GetMatrix(text, i, matrix)
            assert raw.FPDFText_GetFontSize(text, i) * math.hypot(matrix.a, matrix.b) >= 6
            left, bottom, right, top = text.get_charbox(i)
            assert 10 < left < right < width - 10 and 10 < bottom <= top < height - 10


def test_the_index_and_the_transfers_name_the_right_pages(pages):
    texts = [*map(text_of, pages)]
    drawn = {found[1]: text for text in texts if (found := re.search(r"Page (A-\d+) of", text))}
    index = dict(re.findall(r"\b([EG]\d+) (A-\d+)", " ".join(texts[: -len(drawn)])))
    assert len(index) == 120 and len(drawn) > 3
    for name, page in index.items():
        assert re.search(rf"\b{name}\b", drawn[page])
        if name[0] == "G":  # it is developed there, so its own event is there too
            assert re.search(rf"\bE{name[1:]}\b", drawn[page])
    ahead = [
        (name, mark)
        for text in drawn.values()
        for name, mark in re.findall(r"\b(G\d+) Loss[^GE]*?/h (A-\d+)", text.partition("Page A")[0])
        if not re.search(rf"\bE{name[1:]}\b", text)
    ]
    assert ahead and all(index[name] == mark for name, mark in ahead)


def test_the_drawings_have_numbers_and_common_causes(pages, results):
    drawn = " ".join(text_of(page) for page in pages if page.get_width() > page.get_height())
    assert "λ 1e-5 /h, MTTR 10 h" in drawn and "E1 alone" in drawn and "both" in drawn
    shown = re.search(r"G0 Loss[^Q]*Q\s(\S+),", drawn)[1]
    assert float(shown) == pytest.approx(results["G0"].unavailability, rel=5e-3)


def test_the_word_file_has_the_same_parts(results, pages):
    results.save("r.docx")
    file = docx.Document("r.docx")
    paragraphs = [each.text for each in file.paragraphs]
    assert TEXT in paragraphs and any(each.startswith("Met: G0") for each in paragraphs)
    assert [cell.text for cell in file.tables[0].rows[1].cells] == ["Document number", "DOC-7"]
    assert len(file.inline_shapes) > sum(page.get_width() > page.get_height() for page in pages)


def test_the_paper_can_be_chosen_and_the_bytes_are_always_the_same(command):
    Study(components={"a": {"probability": 0.1}}, gates={"g": "a"}).save("s.yaml")
    for name, *more in ("a.pdf",), ("b.pdf",), ("c.pdf", "--paper", "letter"):
        assert command("run", "s.yaml", "-o", name, *more).status == 0
    a, b, c = (Path(f"{name}.pdf").read_bytes() for name in "abc")
    assert a == b
    assert [round(pypdfium2.PdfDocument(each)[0].get_width()) for each in (a, c)] == [595, 612]
