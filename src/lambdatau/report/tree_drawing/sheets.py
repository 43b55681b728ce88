"""Decides what is drawn where. Each gate is drawn once; elsewhere a transfer points to it."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.influences import RULE, Influences
from lambdatau.model.logic import Formula, Logic, any_of
from lambdatau.report.exhibits import TreePicture

_WIDEST_ROW = 6  # a gate with more inputs has them stacked in columns
_ROOM_ACROSS, _ROOM_DOWN = 12, 6  # what is shown at once, in columns and in levels of gates
_ORDERED = "before", "priority_or", "spare", "dependency", "sequence"
_FEW_GATES = 12  # a tree with more is always packed tightly on paper
_MOST_CAUSES = 4  # common causes of one event that are drawn singly
_MOST_ON_PAPER, _MOST_IN_ORDER, _CONTINUED = 12, 6, "continued"  # further inputs go under that
_DEEPEST_FOLD = 30  # browsers flatten elements that are nested some hundreds deep


@dataclass(eq=False)
class DrawnEvent:
    """An event's box and the symbol under it. A formula inside a gate has no name."""

    name: str
    label: str
    symbol: str
    mark: str = ""  # written in the symbol
    note: str = ""  # written under the label
    inputs: list["DrawnEvent"] = field(default_factory=list)
    condition: "DrawnEvent | None" = None  # of an inhibit gate, drawn at its side
    number: int = 0  # of the transfer that leads from or to here
    folded: bool = False
    stacked: bool = False  # its inputs stand in one column, to use a page's height
    marked: bool = False  # as on the leading path
    owner: str = ""  # the gate that it is, or is written in
    logic: Logic | None = None  # while its inputs are still to be drawn

    def columns(self) -> list[list["DrawnEvent"]]:
        if self.stacked:
            return [self.inputs]
        if len(self.inputs) <= _WIDEST_ROW:
            return [[item] for item in self.inputs]
        if self.symbol in _ORDERED:  # the order of its inputs is read from left to right
            return [[item] for item in self.inputs]
        depth = math.ceil(len(self.inputs) / _columns_for(len(self.inputs)))
        return [self.inputs[i : i + depth] for i in range(0, len(self.inputs), depth)]

    def walk(self) -> Iterator["DrawnEvent"]:
        pending = [self]
        for item in pending:
            yield item
            pending += item.inputs + ([item.condition] if item.condition else [])


class Sheet(NamedTuple):
    root: DrawnEvent
    is_top: bool


def _columns_for(inputs: int) -> int:
    return inputs if inputs <= _WIDEST_ROW else min(_WIDEST_ROW, math.ceil(math.sqrt(inputs)) + 1)


def sheets_of(
    picture: TreePicture, *, folding: bool, fits: Callable[[DrawnEvent], bool] | None = None
) -> list[Sheet]:
    """What does not fit a sheet is folded if `folding`, and otherwise gets a sheet of its own.

    `fits` says whether a sheet with this root fits the paper, if it is for paper.
    """
    ways = (False, True) if fits and len(picture.model.gates) <= _FEW_GATES else (True,)
    return min(
        (_Planner(picture, folding, fits, tight).plan(picture.tops) for tight in ways), key=len
    )


def _with_common_causes(model: TreeModel) -> TreeModel:
    """Each member of a group becomes an OR of its own failure and the causes that it shares."""
    gates, events = dict(model.gates), dict(model.events)
    for name, causes in model.shared.items():
        if event := events.pop(name, None):
            events[alone := f"{name} alone"] = event
            if causes[_MOST_CAUSES:]:
                label = f"{len(causes):,} events that it shares with others"
                causes = [f"common causes of {name}"]
                events[causes[0]] = event._with(label=label, symbol="undeveloped")
            gates[name] = Gate(any_of(alone, *causes), event.label)
    return model._with(gates=gates, events=events, shared={})


class _Planner:
    def __init__(
        self,
        picture: TreePicture,
        folding: bool,
        fits: Callable[[DrawnEvent], bool] | None,
        tight: bool,
    ) -> None:
        self._model, self._notes = _with_common_causes(picture.model), picture.notes
        self._marked, self._folding, self._fits = picture.marked, folding, fits
        self._tight = tight  # on paper, events are then stacked wherever they can be
        self._drawn: dict[str, DrawnEvent] = {}
        self._sheets: list[Sheet] = []
        self._transfers = 0

    def plan(self, tops: Sequence[str]) -> list[Sheet]:
        self._sheets = [Sheet(self._item(top), True) for top in tops]
        self._sheets += (Sheet(rule, True) for rule in self._rules(tops))
        for sheet in self._sheets:  # grows as it goes
            self._fill(sheet.root)
        return self._sheets

    def _rules(self, tops: Sequence[str]) -> Iterator[DrawnEvent]:
        """Each dependency and restriction that bears on the tops is drawn as a tree of its own."""
        if not (dynamics := self._model.dynamics):
            return
        bearing = {*Influences(self._model).bearing_on(tops)}
        for name, each in dynamics.dependencies.items():
            if RULE + name in bearing:
                mark, note = (
                    ("FDEP", "") if each.probability == 1 else ("PDEP", f"p {each.probability:g}")
                )
                yield DrawnEvent(
                    name,
                    each.label,
                    "dependency",
                    mark,
                    note,
                    logic=any_of(each.trigger, *each.dependents),
                )
        for name, rule in dynamics.restrictions.items():
            if RULE + name in bearing:
                mark = "SEQ" if rule.kind == "sequence" else "MUTEX"
                yield DrawnEvent(name, rule.label, rule.kind, mark, logic=any_of(*rule.members))

    def _fill(self, root: DrawnEvent) -> None:
        """Level by level, so that a shared gate is drawn where it is nearest the top."""
        across = 1
        pending = deque([(root, 0, True)])
        while pending:
            item, depth, visible = pending.popleft()
            if item.logic is None:
                continue
            inputs = item.logic.inputs if isinstance(item.logic, Formula) else (item.logic,)
            if (
                self._fits
                and inputs[
                    (most := _MOST_IN_ORDER if item.symbol in _ORDERED else _MOST_ON_PAPER) :
                ]
            ):
                inputs = (*inputs[: most - 1], Formula(_CONTINUED, inputs[most - 1 :]))
            wider = across + _columns_for(len(inputs)) - 1 + (item.symbol == "inhibit")
            fits = item is root or (visible and wider <= _ROOM_ACROSS and depth < _ROOM_DOWN)
            if self._fits and item is not root:
                fits = self._fits_with(root, item, inputs)
            if not fits and (not self._folding or depth >= _DEEPEST_FOLD):
                self._move_to_own_sheet(item)
                continue
            across = wider if fits else across
            item.logic, item.folded = None, not fits
            item.inputs = [self._item(logic) for logic in inputs]
            for each in item.inputs:
                each.owner = each.name or item.owner or item.name
            if item.symbol == "inhibit":
                item.condition = next((i for i in item.inputs if i.symbol == "conditioning"), None)
                item.inputs = [i for i in item.inputs if i is not item.condition]
            in_view = fits and (len(inputs) <= _WIDEST_ROW or not self._folding)
            pending.extend((each, depth + 1, in_view) for each in item.inputs)

    def _fits_with(self, root: DrawnEvent, item: DrawnEvent, inputs: Sequence[Logic]) -> bool:
        """Tried with stand-ins, since making an item counts as drawing it."""
        assert self._fits
        model, item.inputs = self._model, []
        for name in (each if isinstance(each, str) else "" for each in inputs):
            own = model.gates.get(name) or model.events.get(name) or model.houses.get(name)
            item.inputs.append(
                DrawnEvent(name, own.label if own else "", "", note=self._notes.get(name, ""))
            )
        item.condition = item.inputs[-1] if item.symbol == "inhibit" else None
        may_stack = item.symbol not in (*_ORDERED, "inhibit") and len(inputs) > 1
        only_events = not any(isinstance(each, Formula) or each in model.gates for each in inputs)
        rather = only_events and self._tight
        for stacked in (rather, not rather) if may_stack else (False,):
            item.stacked = stacked
            if fits := self._fits(root):
                break
        item.inputs, item.condition, item.stacked = [], None, fits and item.stacked
        return fits

    def _move_to_own_sheet(self, item: DrawnEvent) -> None:
        self._number(item)
        item.label = item.label if item.name else f"part {item.number}, of {item.owner}"
        moved = DrawnEvent(
            item.name,
            item.label,
            item.symbol,
            item.mark,
            item.note,
            number=item.number,
            marked=item.marked,
        )
        moved.logic, moved.owner, item.logic = item.logic, item.owner, None
        item.symbol, item.mark = "transfer", str(item.number)
        if item.name:
            self._drawn[item.name] = moved
        self._sheets.append(Sheet(moved, False))

    def _number(self, item: DrawnEvent) -> int:
        if not item.number:
            self._transfers += 1
            item.number = self._transfers
        return item.number

    def _item(self, logic: Logic) -> DrawnEvent:
        item = self._unmarked_item(logic)
        item.marked = bool(item.name) and item.name in self._marked
        return item

    def _unmarked_item(self, logic: Logic) -> DrawnEvent:
        model = self._model
        if isinstance(logic, bool):
            return DrawnEvent("", "always" if logic else "never", "house", "T" if logic else "F")
        if isinstance(logic, Formula):
            return DrawnEvent("", "", *_symbol(logic), logic=logic)
        note = self._notes.get(logic, "")
        if event := model.events.get(logic):
            return DrawnEvent(logic, event.label, event.symbol or "basic", note=note)
        if house := model.houses.get(logic):
            state = "true" if house.state else "false"
            return DrawnEvent(logic, house.label, "house", state[0].upper(), state)
        gate = model.gates[logic]
        if logic in self._drawn:
            number = self._number(self._drawn[logic])
            return DrawnEvent(logic, gate.label, "transfer", str(number), note, number=number)
        symbol, mark = _symbol(gate.logic)
        if symbol == "and" and gate.symbol:
            symbol = gate.symbol
        self._drawn[logic] = DrawnEvent(logic, gate.label, symbol, mark, note, logic=gate.logic)
        return self._drawn[logic]


def _symbol(logic: Logic) -> tuple[str, str]:
    if not isinstance(logic, Formula):
        return "null", ""
    match logic.connective:
        case "atleast":
            return "or", f"{logic.least}/{len(logic.inputs)}"
        case "cardinality":
            return "other", f"{logic.least}–{min(logic.most, len(logic.inputs))}"
        case "iff" | "imply":
            return "other", logic.connective
        case "strict_before" | "strict_priority_or":
            return logic.connective.removeprefix("strict_"), "<"
        case "continued":
            return "other", "more"
        case "spare":
            return "spare", "SP"
    return logic.connective, ""
