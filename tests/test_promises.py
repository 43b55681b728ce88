"""Programs and format 1 studies written for a release keep working. See docs/compatibility.md."""

import re
import shutil

import examples_frozen
import promises
import pytest

import lambdatau

RESULTS = promises.results()
# Random streams and wording may change. Their keys and types may not.
SAMPLED = "uncertainty", "simulated", "airport.yaml"
WORDS_KEPT = "name", "event", "text", "type", "part", "names", "events", "distribution"


def differences(old, new, path):
    number = isinstance(old, int | float) and not isinstance(old, bool)
    if isinstance(old, dict) and isinstance(new, dict):
        for key, each in old.items():
            if key in new:
                yield from differences(each, new[key], (*path, key))
            else:
                yield f"{path}: '{key}' is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if len(new) < len(old) and not {*path} & {"warnings", *SAMPLED}:
            yield f"{path}: it is shorter"
        for a, b in zip(old, new, strict=False):
            yield from differences(a, b, path)
    elif {*path} & {*SAMPLED, "warnings", "errors"}:
        return
    elif isinstance(old, str) and path[-1] not in WORDS_KEPT and old != "Infinity":
        yield from [f"{path}: it is no longer text"] * (not isinstance(new, str))
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-15) if number else old):
        yield f"{path}: {old!r} is now {new!r}"


@pytest.mark.parametrize("command", dict.fromkeys([*RESULTS, *promises.COMMANDS]))
def test_frozen_inputs_give_their_frozen_keys_and_figures(command):
    shutil.copytree(promises.FROZEN, ".", dirs_exist_ok=True)
    found = differences(
        RESULTS[command], promises.document(*command.split()), tuple(command.split()[:2])
    )
    assert [*found] == []


@pytest.mark.parametrize("name", examples_frozen.names())
def test_every_figure_of_every_example(name):
    old, new = examples_frozen.frozen(name), examples_frozen.documents(name)
    assert [*differences(old, new, (name,))] == []


def test_the_comparison_sees_a_lost_key_and_a_moved_figure():
    old = {"a": 1.0, "b": [{"name": "x"}], "c": True}
    assert len([*differences(old, {"a": 1.001, "b": [{"name": "y"}]}, ())]) == 3
    assert [*differences(old, old | {"new": 1}, ())] == []


def test_the_surface_is_what_was_promised():
    now, promised = promises.surface(), promises.promised()
    # What had to be given may become optional.
    relaxed = {f"{each} (needed)" for each in now} | {re.sub(r"=.*\)$", ")", each) for each in now}
    assert promised - now - relaxed == set(), "a promise is broken"
    assert now - promised == set(), "make it private, or promise it with tests/promises.py"


def test_the_package_shows_only_its_public_names():
    assert set(dir(lambdatau)) == {*lambdatau.__all__, "__version__"}
