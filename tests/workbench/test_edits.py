"""The editor's commands, judged by the files that they save."""

from itertools import product
from pathlib import Path
from random import Random

import pytest

from lambdatau import InputError, load
from lambdatau.workbench.editing.editor import Editor
from lambdatau.workbench.what_if import Picks

from support import close, write

STUDY = """\
lambdatau: 1
include: parts.yaml   # the vendor's figures
gates:
  # The top event
  top: no_flow or (power and battery)  # reviewed
  no_flow:
    logic: pump and valve
    description: No pump, no flow
requirements:
  - no_flow.unavailability <= 0.5
alternatives:
  better pump: {cost: {initial: 1}, set: {components.pump.probability: 0.01}}
"""
PARTS = """\
components:
  pump: {probability: 0.1, description: The pump}  # sheet 3
  valve: {probability: 0.2}
  power: {probability: 0.3}
  battery: {probability: 0.4}
"""


@pytest.fixture
def editor():
    write("parts.yaml", PARTS)
    return Editor(write("s.yaml", STUDY))


def do(editor, command, **arguments):
    return editor.edit(editor.state()["stamp"], command, arguments)


def saved(editor):
    assert "conflict" not in editor.save()
    return Path("s.yaml").read_text("utf-8"), Path("parts.yaml").read_text("utf-8")


def test_a_value_changes_one_line_of_the_file_that_has_it(editor):
    do(editor, "set_value", section="components", name="pump", key="probability", text="0.5")
    assert dict(editor.figures()["notes"])["no_flow"] == "Q\xa00.1"
    assert Path("parts.yaml").read_text() == PARTS  # until it is saved
    before = Path("s.yaml").stat().st_ino
    assert saved(editor) == (STUDY, PARTS.replace("0.1,", "0.5,"))
    assert Path("s.yaml").stat().st_ino == before


def test_a_new_name_reaches_every_use_and_no_prose(editor):
    do(editor, "rename", name="pump", new="P 101")
    do(editor, "rename", name="no_flow", new="dry")
    study = (
        STUDY.replace("no_flow", "dry")
        .replace("pump and", "`P 101` and")
        .replace(".pump.", ".P 101.")
    )
    assert saved(editor) == (
        study.replace("logic: `P 101` and valve", 'logic: "`P 101` and valve"'),
        PARTS.replace("pump:", "P 101:"),
    )
    assert load("s.yaml").run()["dry"].unavailability == close(0.02)


def test_a_delete_takes_only_what_nothing_else_uses(editor):
    assert "Deleted power, battery," in do(editor, "delete", at=["top", 1])["done"]
    assert (
        "Deleted" not in do(editor, "delete", at=["no_flow", 0])["done"]
    )  # an alternative sets it
    study, parts = saved(editor)
    assert "top: any of (no_flow)  # reviewed" in study and "logic: all of (valve)" in study
    assert parts == "".join(PARTS.splitlines(True)[:3])


@pytest.mark.parametrize(
    ("command", "arguments", "message"),
    [
        ("reuse", {"name": "top", "under": ["no_flow"]}, "input of itself"),
        ("move", {"at": ["top", 0], "under": ["no_flow"]}, "input of itself"),
        ("reuse", {"name": "pump", "under": ["no_flow"]}, "already an input"),
        ("reuse", {"name": "pmup", "under": ["top"]}, "Did you mean 'pump'"),
        ("rename", {"name": "pump", "new": "valve"}, "already under 'components'"),
        ("add", {"section": "gates", "name": "a[1]", "under": None}, "cannot be a name"),
        ("add", {"section": "gates", "name": "g", "under": ["pump"]}, "not a gate"),
        ("change_kind", {"at": ["top"], "kind": "not"}, "takes 1 input"),
        ("change_kind", {"at": ["top"], "kind": "spare"}, "needs a name"),
        ("delete", {"at": ["no_flow"]}, "used in top"),
        ("set_value", {"section": "include", "name": "x", "key": "path", "text": "y"}, "no key"),
    ],
)
def test_what_is_refused_changes_nothing(editor, command, arguments, message):
    with pytest.raises(InputError, match=message):
        do(editor, command, **arguments)
    assert not editor.state()["unsaved"]


def test_undo_gives_back_the_very_bytes(editor):
    do(editor, "delete", at=["top", 1]), do(editor, "rename", name="pump", new="p")
    after = saved(editor)
    do(editor, "undo"), do(editor, "undo")
    assert saved(editor) == (STUDY, PARTS)
    do(editor, "redo"), do(editor, "redo")
    assert saved(editor) == after


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_keeps_its_encoding_and_line_ends(encoding):
    text = f"lambdatau: 1 # Kühler\n{PARTS}gates: {{top: pump}}\n".replace("\n", "\r\n")
    Path("s.yaml").write_bytes(text.encode(encoding))
    editor = Editor("s.yaml")
    do(editor, "set_value", section="components", name="valve", key="probability", text="0.9")
    editor.save()
    assert Path("s.yaml").read_bytes() == text.replace("0.2", "0.9").encode(encoding)


@pytest.mark.parametrize(
    ("choice", "pump", "valve"), [("both", 0.5, 0.9), ("mine", 0.5, 0.2), ("theirs", 0.1, 0.9)]
)
def test_a_file_that_changed_on_disk_waits_for_the_users_choice(editor, choice, pump, valve):
    do(editor, "set_value", section="components", name="pump", key="probability", text="0.5")
    write("parts.yaml", PARTS.replace("0.2", "0.8"))
    stale = editor.save()["conflict"]["seen"]
    write("parts.yaml", theirs := PARTS.replace("0.2", "0.9"))
    conflict = editor.save(choice, stale)["conflict"]
    assert conflict["clashes"] == [] and Path("parts.yaml").read_text() == theirs
    editor.save(choice, conflict["seen"])
    assert Path("parts.yaml").read_text() == PARTS.replace("0.1,", f"{pump},").replace(
        "0.2", str(valve)
    )


def test_edits_of_the_same_value_cannot_be_merged(editor):
    do(editor, "set_value", section="components", name="pump", key="probability", text="0.5")
    write("parts.yaml", PARTS.replace("0.1,", "0.6,"))
    conflict = editor.save()["conflict"]
    assert conflict["clashes"] == ["components.pump.probability"]
    assert "conflict" in editor.save("both", conflict["seen"])


def test_with_no_edits_it_follows_the_files_and_refuses_a_stale_page(editor):
    stamp = editor.state()["stamp"]
    write("parts.yaml", PARTS.replace("0.1,", "0.5,"))
    with pytest.raises(InputError, match="changed meanwhile"):
        editor.edit(stamp, "delete", {"at": ["top", 0]})
    assert dict(editor.figures()["notes"])["no_flow"] == "Q\xa00.1"


def test_edits_and_what_ifs_can_be_kept_as_alternatives(editor):
    do(editor, "add", section="components", name="tap", under=["no_flow"])
    do(editor, "set_value", section="components", name="tap", key="probability", text="0.5")
    editor.keep_edits(editor.state()["stamp"], "a tap", {"initial": "5"})
    assert saved(editor)[1] == PARTS
    picks = Picks(("better pump",), (("components.power.probability", "0"),), ("valve",))
    editor.keep_picks(picks, "mixed", {"yearly": "2"})
    study = load("s.yaml")
    assert study.run()["no_flow"].unavailability == close(0.02)
    assert study.with_alternatives("a tap").run()["no_flow"].unavailability == close(0.01)
    assert study.with_alternatives("mixed").run()["top"].unavailability == close(0.01)


def test_other_peoples_files_are_shown_but_never_written():
    write("parts.yaml", f"{PARTS}gates: {{g: pump or valve}}\n")
    editor = Editor(write("s.yaml", "lambdatau: 1\ninclude: [{path: parts.yaml, prefix: v}]\n"))
    assert {item["editable"] for item in editor.state()["study"]["items"]} == {False}
    with pytest.raises(InputError, match="not written in the study's own"):
        do(editor, "delete", at=["v.g", 0])


def test_a_name_that_a_wildcard_would_lose_is_refused(editor):
    write("s.yaml", STUDY.replace(".pump.", ".p*p."))
    with pytest.raises(InputError, match="fits only one"):
        do(editor, "rename", name="pump", new="motor")


def test_an_error_names_its_item_and_hides_every_figure(editor):
    do(editor, "add", section="gates", name="g", under=["top"])
    do(editor, "add", section="components", name="e", under=["no_flow"])
    figures = editor.figures()
    assert {each["item"] for each in figures["errors"]} == {"g", "e"} and "notes" not in figures


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_built_by_random_edits_agrees_with_its_truth_table(seed):
    """The same edits are made to a plain dictionary, which is then evaluated by brute force."""
    random, editor = Random(seed), Editor("s.yaml")
    gates, chances = {"top": ["or", []]}, {}

    def add_event(gate):
        chances[name := f"e {len(chances)}"] = random.randint(1, 9) / 10
        do(editor, "add", section="components", name=name, under=[gate])
        do(
            editor,
            "set_value",
            section="components",
            name=name,
            key="probability",
            text=str(chances[name]),
        )
        gates[gate][1].append(name)

    for step in range(25):
        gate, target = random.choices([*gates], k=2)
        inputs, action = gates[gate][1], random.randrange(5)
        try:
            if action == 0:
                do(editor, "add", section="gates", name=f"g{step}", under=[gate])
                gates[f"g{step}"] = ["or", []]
                inputs.append(f"g{step}")
            elif action == 1 and len(chances) < 5:
                add_event(gate)
            elif action == 2:
                do(editor, "reuse", name=(name := random.choice([*gates, *chances])), under=[gate])
                inputs.append(name)
            elif action == 3 and inputs:
                do(editor, "move", at=[gate, 0], under=[target])
                gates[target][1].append(inputs.pop(0))
            elif action == 4:
                do(
                    editor,
                    "change_kind",
                    at=[gate],
                    kind=(kind := random.choice(["and", "atleast"])),
                )
                gates[gate][0] = kind
        except InputError as error:
            assert "input of" in str(error)
    for gate, (kind, inputs) in gates.items():
        while len(inputs) < 1 + (kind == "atleast"):
            add_event(gate)
    editor.save()

    def holds(name, failed):
        if name in chances:
            return failed[name]
        kind, inputs = gates[name]
        return sum(holds(each, failed) for each in inputs) >= {"or": 1, "atleast": 2}.get(
            kind, len(inputs)
        )

    right = 0
    for states in product([False, True], repeat=len(chances)):
        weight = 1
        for state, chance in zip(states, chances.values(), strict=True):
            weight *= chance if state else 1 - chance
        right += weight * holds("top", dict(zip(chances, states, strict=True)))
    assert load("s.yaml").run(details=False)["top"].unavailability == close(right)


def test_an_alternative_that_an_edit_leaves_behind_is_named(editor):
    write(
        "s.yaml",
        STUDY.replace("components.pump.probability: 0.01", "gates.no_flow: pump and valve"),
    )
    assert (
        "better pump has its own logic"
        in do(editor, "add", section="components", name="tap", under=["no_flow"])["done"]
    )
    do(editor, "set_value", section="components", name="tap", key="probability", text="0.5")
    editor.save()
    [warning] = load("s.yaml").run().warnings
    assert "'better pump' takes tap out of the logic" in warning.message
