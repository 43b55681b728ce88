"""Models built in Python."""

import doctest

import pytest

import lambdatau
from lambdatau import FaultTree, InputError, all_of, any_of, at_least

from support import ROOT


@pytest.mark.parametrize(
    ("gates", "events", "words"),
    [
        ({"top": any_of("a", "bb")}, {"a": 0.1, "b": 0.1, "bbb": 0.1}, "Did you mean 'bbb'?"),
        ({"top": any_of(["a"])}, {"a": 0.1}, "each as its own argument"),
        ({"top": at_least(3, "a", "b")}, {"a": 0.1, "b": 0.1}, "needs 3 of 2"),
        ({"top": "a"}, {"a": 1.5}, "from 0 to 1"),
        ({"top": "a"}, {"a": float("nan")}, "from 0 to 1"),
        ({"top": "a"}, {"a": "0.1"}, "Give a probability"),
        ({"a": "a"}, {"a": 0.1}, "both a gate and an event"),
        ({"top": any_of("a", not "b")}, {"a": 0.1, "b": 0.1}, "not Python's 'not'"),
        ({"x": "y", "y": "x"}, {}, "x -> y -> x"),
    ],
)
def test_bad_models(gates, events, words):
    with pytest.raises(InputError) as caught:
        FaultTree(gates, events)
    assert words in str(caught.value)


def test_results_are_frozen_and_show_in_a_notebook():
    tree = FaultTree({"top": all_of("a", "on")}, {"a": 0.25, "on": True})
    results = tree.run()
    assert results["top"] == tree.run()["top"]
    with pytest.raises(AttributeError):
        results["top"].probability = 0
    assert "0.25" in results._repr_html_()
    assert "0.25  exact" in repr(results)
    assert tree._repr_svg_().startswith("<svg")


def with_examples():
    sources = sorted((ROOT / "src").rglob("*.py"))
    return [str(each.relative_to(ROOT)) for each in sources if ">>> " in each.read_text("utf-8")]


def test_every_public_class_and_function_has_an_example():
    items = {name: getattr(lambdatau, name) for name in lambdatau.__all__}
    lacking = [name for name, item in items.items() if ">>> " not in item.__doc__]
    assert lacking == ["LambdatauError", "LimitError"]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/notebook.md", *with_examples()])
def test_the_documented_examples(page, command):
    command("example", "cooling")
    text = (ROOT / page).read_text("utf-8").replace("```", "").replace('"""', "")
    test = doctest.DocTestParser().get_doctest(
        text, {name: getattr(lambdatau, name) for name in lambdatau.__all__}, page, page, 0
    )
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted
    assert not outcome.failed


def test_pythons_own_operators_are_refused():
    with pytest.raises(TypeError, match="all_of"):
        _ = any_of("a") and any_of("b")


@pytest.mark.parametrize("count", [2, 3])
def test_a_sweep_is_a_table_of_its_own_however_short(count):
    sweep = {"vary": "components.a.probability", "values": [0.1, 0.2, 0.3][:count]}
    results = lambdatau.Study(
        components={"a": {"probability": 0.5}},
        gates={"g": "a"},
        sweeps={"s": sweep | {"measures": ["g.unavailability", "g.availability"]}},
    ).run()
    assert [*results.to_frame("sweeps")["measures.g.unavailability"]] == pytest.approx(
        sweep["values"]
    )
    assert results.to_frame().set_index("measure")["value"]["unavailability"] == 0.5
