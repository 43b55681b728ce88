"""Walks over things that depend on each other, to any depth."""

from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)


def inputs_first(
    roots: Iterable[Item],
    inputs_of: Callable[[Item], Iterable[Item]],
    on_loop: Callable[[list[Item]], None] | None = None,
) -> list[Item]:
    """Everything that `roots` depend on, depth first, each item after its inputs."""
    order: list[Item] = []
    finished: dict[Item, bool] = {}
    path: list[Item] = []
    pending = [iter(roots)]
    while pending:
        for item in pending[-1]:
            if item not in finished:
                finished[item] = False
                path.append(item)
                pending.append(iter(inputs_of(item)))
                break
            if on_loop and not finished[item]:
                on_loop([*path[path.index(item) :], item])
        else:
            pending.pop()
            if path:
                finished[path[-1]] = True
                order.append(path.pop())
    return order


class Partition(Generic[Item]):
    """Items in groups that grow by joining: union-find."""

    def __init__(self) -> None:
        self._leaders: dict[Item, Item] = {}

    def __contains__(self, item: Item) -> bool:
        return item in self._leaders

    def find(self, item: Item) -> Item:
        """The one that stands for its group."""
        leaders = self._leaders
        while leaders.setdefault(item, item) != item:
            leaders[item] = leaders[leaders[item]]
            item = leaders[item]
        return item

    def join(self, first: Item, others: Iterable[Item]) -> None:
        leader = self.find(first)
        for each in others:
            self._leaders[self.find(each)] = leader
