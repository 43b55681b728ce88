"""Plant models that would give a wrong figure quietly are refused, or warned of."""

import pytest
from event_tree_files import DATA, ask, collect, end, fork, model, times, tree

from lambdatau import load
from lambdatau.model.number_format import shown_ends

from support import close, event, gate, number, problems, refs, write


def parameter(name, value, unit=""):
    unit = f' unit="{unit}"' * bool(unit)
    return f'<define-parameter name="{name}"{unit}>{value}</define-parameter>'


def two_initiators(*units):
    outer, inner = [], [*DATA]
    for i, unit in enumerate(units):
        item = "" if unit is None else f'<parameter name="f{i}"/>'
        inner.append(parameter(f"f{i}", number(0.5), unit or ""))
        outer += [
            tree(ask("F", end(f"ok{i}"), end(f"bad{i}")), f"T{i}", f"I{i}", item),
            f'<define-consequence name="c{i}"><initiating-event name="I{i}"/>'
            f"{end(f'bad{i}')}</define-consequence>",
        ]
    members = '<consequence name="c0"/><consequence name="c1"/>'
    group = f'<define-consequence-group name="all">{members}</define-consequence-group>'
    return model(*outer, group, inner=inner)


def warnings(path, **options):
    return " ".join(map(str, load(path).run(**options).warnings))


@pytest.mark.parametrize("other", ["hours-1", "", None])
def test_unlike_frequencies_are_not_added(other):
    [problem] = problems(two_initiators("years-1", other))
    assert "'all' would add 'I0' in years-1 and 'I1'" in problem


def test_like_frequencies_keep_their_unit(command):
    path = two_initiators("years-1", "years-1")
    total = command("tree", path, "--json").json["consequences"][-1]
    assert (total["probability"], total["unit"]) == (close(0.55), "years-1")
    assert "years-1" in command("tree", path).out
    assert "given different initiating events" in warnings(two_initiators(None, None))


def test_a_frequency_from_unlike_parts():
    parts = '<add><parameter name="x"/><parameter name="y"/></add>'
    inner = [
        parameter("f", parts, "years-1"),
        parameter("x", number(1), "years-1"),
        parameter("y", number(1), "hours-1"),
    ]
    start = tree(end("s"), item='<parameter name="f"/>')
    assert "comes from a value in 'hours-1'" in problems(model(start, inner=DATA + inner))[0]


def test_a_gap_among_the_greek_letters():
    members = "".join(f'<basic-event name="m{i}"/>' for i in range(3))
    group = (
        f'<define-CCF-group name="g" model="MGL"><members>{members}</members><distribution>'
        f'{number(0.1)}</distribution><factor level="3">{number(0.5)}</factor></define-CCF-group>'
    )
    assert "level 2 is missing" in problems(model(group, inner=[gate("top", refs("m0"))]))[0]


def test_what_is_only_doubtful():
    overlapping = fork("X", a=times(0.9) + end("s"), b=times(0.9) + end("s"))
    assert "above 1" in warnings(model(tree(overlapping)))
    drawn = f"<uniform-deviate>{number(0)}{number(1)}</uniform-deviate>"
    choice = f"<if><gt>{drawn}{number(0.4)}</gt>{collect('F')}</if>"
    assert "uses the mean" in warnings(model(tree(choice + end("s"))), samples=100)
    never = tree(end("s"), item='<basic-event name="z"/>')
    assert "cannot occur" in warnings(model(never, inner=[*DATA, event("z", 0)]))
    rule = (
        f'<define-substitution name="r"><hypothesis>{refs("b")}</hypothesis>'
        '<target><constant value="false"/></target></define-substitution>'
    )
    found = warnings(model(rule))
    assert "also lowers 'F'" in found
    assert "'G'" not in found


def test_a_file_that_is_included_by_two_routes():
    write("data.xml", f"<opsa-mef><model-data>{event('a', 0.25)}</model-data></opsa-mef>")
    write("team.xml", '<opsa-mef><include file="data.xml"/></opsa-mef>')
    includes = '<include file="data.xml"/><include file="team.xml"/>'
    assert load(model(includes, inner=[gate("g", refs("a"))])).run()["g"].probability == 0.25


def test_bounds_are_rounded_outwards():
    assert shown_ends((0.12345678, 0.22222221)) == ["0.123456", "0.222223"]
