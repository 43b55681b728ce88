"""A study has the cut-set options of `tree`, and its bounds when a diagram does not fit."""

from pathlib import Path

import pytest

from lambdatau import load

from support import REFERENCE, ROOT, close, needs_reference, write

TREE = ROOT / "tests/frozen/tree.xml"


def including(path, more=""):
    return write("s.yaml", f"lambdatau: 1\ninclude: ['{path}']\n{more}")


@pytest.mark.parametrize("limits", [(), ("--max-order", 1), ("--cutoff", 1e-3), ("--max-order", 0)])
def test_the_same_cut_sets_as_tree(command, limits):
    options = "--json", "--cut-sets", 4, *limits, "--export"
    [top] = command("tree", TREE, "--top", "vendor", *options, "tree.csv").json["tops"]
    study = including(TREE, "analyse: [vendor]")
    ours, theirs = (
        command("run", study, *options, "run.csv").json["details"]["vendor"]["cut_sets"],
        top["cut_sets"],
    )
    for key in "count", "count_without_limits", "by_order", "single_points", "max_order", "cutoff":
        assert ours[key] == theirs[key]
    totals = ([each["running_total"] for each in sets["leading"]] for sets in (ours, theirs))
    assert next(totals) == close(next(totals))
    rows = (sorted(Path(name).read_text("utf-8").splitlines()) for name in ("tree.csv", "run.csv"))
    assert next(rows) == next(rows)


@needs_reference
def test_a_gate_whose_diagram_does_not_fit_is_bounded():
    path = REFERENCE / "aralia/das9701.xml"
    [top] = load(path).tops
    requirements = f"requirements: [{top}.unavailability <= 0.1, {top}.frequency <= 1 /h]"
    results = load(including(path, requirements)).run(memory=0.03, budget=30)
    low, high = results[top]["unavailability"].bounds
    assert 0.06 < low < 0.0744694 < high < 0.09  # the Aralia set's figure
    assert [(each.met, each.decided) for each in results.requirements] == [
        (True, True),
        (False, False),
    ]
    assert "gets only a probability" in results.warnings[0].message
    assert results[top].cut_sets.leading[0].probability == 0.01
    results.save("r.html")
