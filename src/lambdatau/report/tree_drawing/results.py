"""What a drawing shows of the results: each gate's figure, and the leading path."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property

from lambdatau.model.dependencies import inputs_first
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Formula, Logic, with_plain_connectives


class LaterNotes(Mapping[str, str]):
    """Notes that are worked out only if the tree is drawn."""

    def __init__(self, work: Callable[[], Mapping[str, str]]) -> None:
        self._work = work

    @cached_property
    def _notes(self) -> Mapping[str, str]:
        return self._work()

    def __getitem__(self, name: str) -> str:
        return self._notes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._notes)

    def __len__(self) -> int:
        return len(self._notes)


def leading_path(tree: TreeModel, cut_sets: Mapping[str, Sequence[str]]) -> Collection[str]:
    """Each top's cut set, with the gates through which it fails that top."""
    return {name for top, events in cut_sets.items() if events for name in _path(tree, top, events)}


def _path(tree: TreeModel, top: str, events: Sequence[str]) -> list[str]:
    failed = {*events, *(name for name, house in tree.houses.items() if house.state)}

    def holds(logic: Logic) -> bool:
        if not isinstance(logic, Formula):
            return logic in failed if isinstance(logic, str) else logic
        values = [*map(holds, logic.inputs)]
        match logic.connective.removeprefix("strict_"):
            case "or":
                return any(values)
            case "atleast":
                return sum(values) >= logic.least
            case "not" | "xor":
                return sum(values) % 2 == (logic.connective == "xor")
            case "priority_or":
                return values[0]
        return all(values)

    for name in tree.under([top]):
        if (
            holds(with_plain_connectives(tree.gates[name].logic))
            if name in tree.gates
            else failed.intersection(tree.shared.get(name, ()))
        ):
            failed.add(name)
    alone = (f"{name} alone" for name in events if name in tree.shared)
    return [
        *events,
        *alone,
        *inputs_first([top], lambda name: (n for n in tree.inputs.get(name, ()) if n in failed)),
    ]
