"""The drawn tree is the model's tree, and a large one stays usable."""

from collections import Counter
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import pytest
from truth_table import ANY, random_gates

from lambdatau import FaultTree, all_of, any_of
from lambdatau.report.exhibits import TreePicture
from lambdatau.report.tree_drawing.sheets import sheets_of


def large_tree(gates=2000):
    logic = {
        f"g{i}": (any_of if i % 2 else all_of)(
            f"e{i}", *(f"g{j}" for j in range(3 * i + 1, min(3 * i + 4, gates)))
        )
        for i in range(gates)
    }
    logic["g0"] = any_of("g1", "g2", "g3", f"g{gates - 1}", "g1000")
    logic["g1"] = any_of(*logic["g1"].inputs, "g1000", "g2")
    return FaultTree(logic, {f"e{i}": 0.01 for i in range(gates)})


@pytest.mark.parametrize("folding", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_each_gate_is_drawn_once_and_each_transfer_leads_to_it(seed, folding):
    events = {f"e{i}": 0.1 for i in range(20)}
    model = FaultTree(random_gates(Random(seed), list(events), ANY, 150), events)._model
    items = [
        i
        for s in sheets_of(TreePicture(model, model.tops, {}), folding=folding)
        for i in s.root.walk()
    ]
    drawn = [item for item in items if item.inputs]
    assert Counter(item.name for item in drawn if item.name) == Counter(model.gates.keys())
    targets = {item.number: item.name for item in drawn if item.number}
    assert {i.number: i.name for i in items if i.symbol == "transfer"} == targets


def test_no_boxes_overlap_or_leave_the_picture():
    events = {f"e{i}": 0.1 for i in range(40)}
    gates = random_gates(Random(1), list(events), ANY, 30) | {"wide": any_of(*events, "top")}
    picture = ElementTree.fromstring(FaultTree(gates, events)._repr_svg_())
    sizes = [[e.get(k) for k in ("x", "y", "width", "height")] for e in picture if e.get("rx")]
    boxes = [(x, y, x + w, y + h) for x, y, w, h in (map(float, size) for size in sizes)]
    assert len(boxes) > 100
    assert max(box[2] for box in boxes) < float(picture.get("width"))
    assert max(box[3] for box in boxes) < float(picture.get("height"))
    for a, b in combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_a_large_tree_folds_and_can_be_searched(visit):
    large_tree().run().save("r.html")
    page = visit("r.html")
    assert page.locator(".tree summary").count() == 2000
    assert page.locator(".tree summary:visible").count() < 40

    deep = page.locator(".tree b", has_text="e1998")
    assert not deep.is_visible()
    page.fill(".tree input", "e1998")
    page.press(".tree input", "Enter")
    assert deep.is_visible()
    page.click("text=Fold all >> nth=1")
    assert not deep.is_visible()

    page.locator(".tree summary .box").nth(1).click()
    page.locator(".tree a:visible").first.click()
    assert page.inner_text(".found b") in ("g2", "g1000")


def test_a_deep_chain_keeps_its_shape_in_the_page(visit):
    gates = {f"g{i}": any_of("a", f"g{i + 1}") for i in range(400)}
    FaultTree(gates, {"a": 0.1, "g400": 0.1}).run().save("r.html")
    page = visit("r.html")
    assert page.locator("details > .inputs > .column").count() == 800
