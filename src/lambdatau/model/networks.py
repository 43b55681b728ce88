"""The failure logic of a network of links."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lambdatau.model.logic import Logic, all_of, any_of, failure_logic


class Link(NamedTuple):
    start: str
    end: str
    through: Logic  # success logic
    one_way: bool


class Network(NamedTuple):
    start: str
    end: str
    links: Sequence[Link]


def network_gates(name: str, network: Network) -> dict[str, Logic]:
    """Gates whose last, `name`, is true when no path is left. The others are `name/1` and so on.

    Junctions are removed one by one, the least connected first. Each way through a junction
    becomes a direct link, beside any that is there already.
    """
    gates: dict[str, Logic] = {}
    cut: dict[str, dict[str, Logic]] = defaultdict(dict)  # from, to: when that link is broken
    into: dict[str, dict[str, None]] = defaultdict(dict)

    def join(start: str, end: str, broken: Logic) -> None:
        if start not in (end, network.end) and end != network.start:
            gate = f"{name}/{len(gates) + 1}"
            gates[gate] = all_of(cut[start][end], broken) if end in cut[start] else broken
            cut[start][end] = gate
            into[end][start] = None

    for link in network.links:
        join(link.start, link.end, failure_logic(link.through))
        if not link.one_way:
            join(link.end, link.start, failure_logic(link.through))
    left = sorted({*cut, *into} - {network.start, network.end})
    while left:
        junction = min(left, key=lambda each: len(cut[each]) * len(into[each]))
        left.remove(junction)
        for start in into[junction]:
            first = cut[start].pop(junction)
            for end, second in cut[junction].items():
                join(start, end, any_of(first, second))
        for end in cut[junction]:
            del into[end][junction]
    return gates | {name: cut[network.start].get(network.end, True)}
