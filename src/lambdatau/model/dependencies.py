"""Walks over things that depend on each other, to any depth."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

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
