"""What each of the editor's commands does to the data of a study's files."""

import re
from collections.abc import Sequence
from copy import deepcopy
from typing import NoReturn

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.nodes import Node, normalised
from lambdatau.formats.yaml.rewriting import plain_data
from lambdatau.study.inputs import PROSE
from lambdatau.study.loading.items import section_of
from lambdatau.study.loading.sections import ITEM_TYPES
from lambdatau.workbench.editing.outline import Outline
from lambdatau.workbench.editing.renaming import Renaming
from lambdatau.workbench.editing.written_gates import (
    KINDS,
    LISTED,
    LOGIC_KEYS,
    WrittenLogic,
    with_logic,
    written_logic,
)

# A place in the tree: an item's name, then the position of an input at each level within it.
Position = Sequence[Node]
COMMANDS = "add", "reuse", "move", "delete", "rename", "change_kind", "set_value", "set_setting"
SETTINGS = "title", "description", "mission_time", "requirements"
_UNTIMED = "probability", "house", "per_demand"
_INPUTS = {"not": (1, 1), "when": (2, 2), "xor": (2, 10**9)}  # the fewest and the most


def refuse(message: str, remedy: str) -> NoReturn:
    raise InputError(Problem(message, remedy))


class Edit:
    """One command. `files` then has the new data, and `done` says in words what happened."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self.files = {file: dict(data) for file, data in outline.files.items()}
        self.done = ""
        self.selected: list[Node] | None = None  # the position to show next
        self._logic: dict[str, WrittenLogic] = {}  # of the gates that are being changed
        self._counted = {
            str(name)
            for name, item in section_of(outline.raw_study, "components").items()
            if isinstance(item, dict) and "count" in item
        }

    def finish(self) -> None:
        for name, logic in self._logic.items():
            if name in (gates := self._section("gates", name)):
                gates[name] = with_logic(gates[name], logic, self._counted)
                for other, own in section_of(self._outline.raw_study, "alternatives").items():
                    paths = section_of(own, "set") if isinstance(own, dict) else {}
                    if paths.keys() & {f"gates.{name}", f"gates.{name}.logic"}:
                        self.done += (
                            f" The alternative {other} has its own logic for {name}, which does "
                            "not follow this edit."
                        )

    def add(self, section: str, name: str, under: Position | None) -> None:
        """A new event has no figures, so that none can be mistaken for the analyst's."""
        if section not in ("gates", "components") or not self.files:
            refuse("nothing can be added here", "Convert the model to a YAML study first.")
        name, self.selected = self._new_name(name), [name.strip()]
        if under:
            self._attach(WrittenLogic("name", name), under, None)
        beside = under and self._outline.file_of("gates", under[0])
        homes = [f for f in (beside, *self.files) if f and section_of(self.files[f], section)]
        data = self.files[next(iter(homes or self.files))]
        data[section] = section_of(data, section) | {
            name: "any of ()" if section == "gates" else {}
        }
        self.done = f"Added {name}."

    def reuse(self, name: str, under: Position) -> None:
        name = normalised(name).strip()
        if not self._outline.owner(name) and "." not in name:  # or it may be a chain's mode
            remedy = did_you_mean(name, self._outline.sections, "Add it as a new event.")
            refuse(f"there is no '{name}'", remedy)
        self._attach(WrittenLogic("name", name), under, None)
        self.done = f"{name} is now also an input of {under[0]}."

    def move(self, at: Position, under: Position, index: int | None = None) -> None:
        if not at[1:]:
            self._attach(WrittenLogic("name", at[0]), under, index)
            self.done = f"Moved {at[0]} under {under[0]}."
            return
        moved, parent, target = self._at(at), self._at(at[:-1]), self._at(under)
        if target in moved.walk():
            refuse("a gate cannot be an input of itself", "Choose another gate.")
        parent.inputs.remove(moved)
        self._attach(moved, under, index, target)
        if target is not parent:
            self._tidy(at[0])
        self._select(under[0], moved)
        self.done = f"Moved {moved.text if moved.kind == 'name' else 'it'} under {under[0]}."

    def delete(self, at: Position) -> None:
        """Takes an input from its gate. What nothing uses any more is deleted with it."""
        outline = self._outline
        if at[1:]:
            gone, parent = self._at(at), self._at(at[:-1])
            parent.inputs.remove(gone)
            self._tidy(at[0])
            pending, self.selected = [*filter(None, map(outline.owner, gone.names()))], [at[0]]
            self.done = f"Removed {', '.join(gone.names()) or gone.text} from {at[0]}."
        else:
            self._section(self._section_of(at[0]), at[0])
            if users := outline.users.get(at[0]) or self._other_users(at[0]):
                refuse(f"'{at[0]}' is used in {', '.join(users[:5])}", "Remove it there first.")
            pending = [at[0]]
        deleted: dict[str, None] = {}
        for name in pending:
            section = outline.sections[name]
            users = [gate for gate in outline.users.get(name, ()) if gate not in deleted]
            logic = (self._logic.get(gate) or outline.logic[gate] for gate in users)
            if name in deleted or any(name in map(outline.owner, each.names()) for each in logic):
                continue
            is_own = section in ("gates", "components") and outline.file_of(section, name)
            if is_own and (others := self._other_users(name)):
                self.done += f" {name} stays in the study, since {' and '.join(others)} has it."
            elif is_own:
                del self._section(section, name)[name]
                deleted[name] = None
                below = outline.logic[name].names() if section == "gates" else ()
                pending += filter(None, map(outline.owner, below))
        if names := [*deleted]:
            more = f" and {len(names) - 5} more" if names[5:] else ""
            self.done += f" Deleted {', '.join(names[:5])}{more}, which nothing else uses."

    def rename(self, name: str, new: str) -> None:
        outline, section = self._outline, self._section_of(name)
        for each in name, *outline.users.get(name, ()):
            self._section(outline.sections[each], each)
        renaming = Renaming(section, name, new := self._new_name(new), outline.sections)
        for data in self.files.values():
            for path in renaming.wildcards(data):
                message = f"the path '{path}' fits only one of '{name}' and '{new}'"
                refuse(message, "Rename it in a text editor, and mend that path.")
        self.files = {file: renaming.in_file(data) for file, data in self.files.items()}
        self.done = f"Renamed {name} to {new}."

    def change_kind(self, at: Position, kind: str, needed: str = "") -> None:
        logic = self._at(at)
        if kind not in KINDS or logic.kind == "name":
            refuse(f"'{kind}' is no kind of gate", f"Choose one of {', '.join(KINDS)}.")
        if needed and not re.fullmatch(r"\w+", needed := needed.strip()):
            refuse(f"'{needed}' is not a whole number", "Say how many inputs must fail.")
        fewest, most = _INPUTS.get(kind, (2 if kind == "before" and at[1:] else 0, 10**9))
        if not fewest <= len(logic.inputs) <= most:
            number = (
                f"{fewest} input{'s' if fewest > 1 else ''}{'' if fewest == most else ' or more'}"
            )
            refuse(f"this kind of gate takes {number}", "Give it those first.")
        logic.kind, logic.text = kind, (needed or "2") if kind == "atleast" else ""
        logic.as_list = logic.as_list or kind in LISTED
        self._check_form(at[0])
        self.done = f"The gate is now of the kind {KINDS[kind]}."

    def set_value(self, section: str, name: str, key: str, text: str) -> None:
        """An empty text removes the key. As with --set, a key drops its rivals."""
        if section not in ITEM_TYPES or key not in (spec := ITEM_TYPES[section]).known_keys():
            refuse(f"there is no key '{key}'", "Choose one from the list.")
        items, value = self._section(section, name), _value(key, text)
        old = items[name]
        item = old if isinstance(old, dict) else {spec.shorthand: old} if old else {}
        rivals = {k for keys in spec.rivals if key in keys for k in keys if value} - {key}
        if key in _UNTIMED and value:  # these have no repair, and no tests
            rivals |= {"mttr", "repair_rate", "tested_every"}
        dropped = [each for each in item if each in rivals]
        new = {key if k in rivals else k: v for k, v in item.items()} | {key: value}
        new = {k: v for k, v in new.items() if v is not None}
        short = [*new] == [spec.shorthand] and not isinstance(old, dict)
        items[name] = new[spec.shorthand] if short else new
        if key == "count" and value:
            self._counted.add(name)
            for gate in self._outline.users.get(name, ()):
                if self._outline.file_of("gates", gate) and self._outline.logic[gate].kind in KINDS:
                    self._at([gate])
        self.done = f"Changed {name}." + "".join(f" Removed its {each}." for each in dropped)

    def set_setting(self, key: str, text: str) -> None:
        """`requirements` has one on each line. Any other key is a new parameter."""
        if not self.files:
            refuse("nothing can be changed here", "Convert the model to a YAML study first.")
        file, data = next(iter(self.files.items()))
        value = _value(key, text)
        if key not in SETTINGS:
            if not re.fullmatch(r"[^\W\d]\w*", key) or not value:
                refuse("a parameter needs a name and a value", "Write one such as repair: 8 h.")
            data["parameters"] = section_of(data, "parameters") | {self._new_name(key): value}
        elif key == "requirements":
            described = {
                each.get("text"): each for each in _listed(data, key) if isinstance(each, dict)
            }
            lines = filter(None, map(str.strip, normalised(text).splitlines()))
            data[key] = [described.get(line, line) for line in lines]
        elif key in data:
            data[key] = value
        else:  # among the settings at the head of the file
            keys = [*data]
            at = next((i for i, k in enumerate(keys) if k not in Settings.known_keys()), len(keys))
            data = self.files[file] = {k: data.get(k, value) for k in (*keys[:at], key, *keys[at:])}
        if key in SETTINGS and not data[key]:
            del data[key]
        self.done = f"Changed {key}."

    def _section_of(self, name: str) -> str:
        if name not in self._outline.sections:
            refuse(f"there is no '{name}'", "Select another item.")
        return self._outline.sections[name]

    def _section(self, section: str, name: str) -> dict[str, Node]:
        """The section that defines the item, ready to be changed."""
        if not (file := self._outline.file_of(section, name)):
            place = self._outline.places.get(name)
            refuse(
                f"'{name}' is not written in the study's own YAML files",
                f"Change it at {place}, or `convert` that model to a study."
                if place
                else "Change it where it is defined.",
            )
        data = self.files[file]
        if data[section] is self._outline.files[file][section]:
            data[section] = dict(data[section])
        return data[section]  # type: ignore[no-any-return]

    def _new_name(self, name: str) -> str:
        name, raw_study = normalised(name).strip(), self._outline.raw_study
        if not name or re.search(r"[`\[\]*]", name) or not name.isprintable():
            refuse(f"'{name}' cannot be a name", "Use any text without backticks, [ ] or *.")
        for section in (each for each in ITEM_TYPES if name in section_of(raw_study, each)):
            refuse(f"'{name}' is already under '{section}'", "Choose another name, or reuse it.")
        return name

    def _other_users(self, name: str) -> list[str]:
        """The sections other than `gates` that name it."""
        renaming = Renaming(self._outline.sections[name], name, "?", self._outline.sections)
        others = {k: v for k, v in self._outline.raw_study.items() if k != "gates"}
        return [f"'{key}'" for key, each in renaming.uses_in(others).items() if each != others[key]]

    def _at(self, position: Position) -> WrittenLogic:
        name = position[0]
        if self._section_of(name) != "gates":
            refuse(f"'{name}' is not a gate", "Select a gate.")
        if name not in self._logic:
            self._logic[name] = written_logic(deepcopy(self._section("gates", name)[name]))
        logic = self._logic[name]
        if logic.kind not in KINDS:
            refuse(
                f"the inputs of '{name}' cannot be changed here", "Change its text in the panel."
            )
        for index in position[1:]:
            logic = logic.inputs[index]
        return logic

    def _attach(
        self,
        new: WrittenLogic,
        under: Position,
        index: int | None,
        parent: WrittenLogic | None = None,
    ) -> None:
        parent, outline = parent or self._at(under), self._outline
        if parent.kind not in KINDS:
            refuse(f"'{parent.text}' is not a gate", "Select a gate.")
        if any(under[0] in outline.beneath(outline.owner(name) or name) for name in new.names()):
            refuse(f"'{under[0]}' would be an input of itself", "Choose another gate.")
        if new.kind == "name" and any(
            (e.kind, e.text) == ("name", new.text) for e in parent.inputs
        ):
            refuse(f"'{new.text}' is already an input of this gate", "Choose another gate.")
        if len(parent.inputs) >= (most := _INPUTS.get(parent.kind, (0, 10**9))[1]):
            refuse(f"this kind of gate takes only {most}", "Remove an input, or change its kind.")
        parent.inputs.insert(len(parent.inputs) if index is None else max(index, 0), new)
        self._check_form(under[0])
        self._select(under[0], new)

    def _check_form(self, name: str) -> None:
        logic = self._logic[name]
        if any(each.kind in ("when", "spare", "priority_or") for each in [*logic.walk()][1:]):
            refuse("this kind of gate needs a name of its own", "Add a gate, and move the inputs.")
        named = all(each.kind == "name" for each in logic.inputs)
        if not named and (logic.kind in ("spare", "priority_or") or self._is_strict(name)):
            refuse("each input of this kind of gate needs a name", "Add a gate for that input.")

    def _is_strict(self, name: str) -> bool:
        item = self._outline.item(name)
        return self._logic[name].kind == "before" and isinstance(item, dict) and "strict" in item

    def _tidy(self, name: str) -> None:
        """After an input has gone. A gate that is left with too few becomes an OR of the rest."""
        for logic in [*self._logic[name].walk()][::-1]:
            kept = [e for e in logic.inputs if e.inputs or e.kind not in KINDS]
            alone = (
                e.inputs[0]
                if len(e.inputs) == 1 and e.kind in ("or", "and") and not e.as_list
                else e
                for e in kept
            )
            logic.inputs = [*alone]
            is_top = logic is self._logic[name]
            in_words = logic.kind == "before" and not (is_top and logic.as_list)
            if len(logic.inputs) < (2 if in_words else _INPUTS.get(logic.kind, (0,))[0]):
                logic.kind, logic.as_list = "or", False

    def _select(self, name: str, wanted: WrittenLogic) -> None:
        pending: list[tuple[WrittenLogic, list[Node]]] = [(self._logic[name], [name])]
        for logic, position in pending:
            pending += [(each, [*position, i]) for i, each in enumerate(logic.inputs)]
            self.selected = position if logic is wanted else self.selected


def _listed(data: Node, key: str) -> list[Node]:
    return given if isinstance(given := data.get(key), list) else []


def _value(key: str, text: str) -> Node:
    """Only what starts with a bracket is read as YAML."""
    text = normalised(text).strip()
    if text.startswith(("{", "[")) and key not in PROSE:
        return plain_data(text, f"The value of {key}")
    return text or None


def written_keys(section: str, item: Node) -> dict[str, Node]:
    """An item's keys, without a gate's logic if the drawing shows that."""
    keys = item if isinstance(item, dict) else {ITEM_TYPES[section].shorthand: item} if item else {}
    return {k: v for k, v in keys.items() if section != "gates" or k not in LOGIC_KEYS[2:]}
