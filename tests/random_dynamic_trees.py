"""Random dynamic fault trees, and their solution as one Markov chain written out state by state.

It follows the manual's definitions, and shares no code with the product. Where the order of
simultaneous failures is open, it takes the order in which they are written.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply


@dataclass
class Tree:
    events: dict = field(default_factory=dict)  # each with lambda, and perhaps dorm, phases, repair
    gates: dict = field(default_factory=dict)  # inputs first; each is (kind, inputs)
    rules: dict = field(default_factory=dict)

    def text(self):
        lines = [f"toplevel {[*self.gates][-1]}"]
        lines += (
            f"{n} {kind} {' '.join(own)}" for n, (kind, own) in (self.gates | self.rules).items()
        )
        for name, keys in self.events.items():
            lines.append(f"{name} {' '.join(f'{key}={value}' for key, value in keys.items())}")
        return ";\n".join(lines) + ";\n"


def random_tree(seed, *, repairs=False):
    random, tree = Random(seed), Tree()

    def event(**keys):
        name = f"e{len(tree.events)}"
        tree.events[name] = {"lambda": random.choice([0.5, 0.5, 1, 2.5]), **keys}
        if random.random() < 0.12:
            tree.events[name]["phases"] = 2
        if repairs and random.random() < 0.8:
            tree.events[name]["repair"] = random.choice([1, 4])
        return name

    names, spare = [event() for _ in range(random.randint(2, 3))], None
    for i in range(random.choice([0, 1, 2, 2])):
        if not spare or random.random() < 0.4:
            spare = event(dorm=random.choice([0, 0.3, 1]))
        primary = event(dorm=1) if random.random() < 0.6 else names[i]
        tree.gates[f"s{i}"] = "wsp", [primary, spare]
        names += [f"s{i}"] * 2
    kinds = ["and", "or", "or", "2of3", "pand", "pand", "por", "pand-excl", "por-excl"]
    for i in range(random.randint(1, 4)):
        kind, choice = random.choice(kinds), [*dict.fromkeys(random.sample(names, len(names)))]
        kind = "and" if kind == "2of3" and len(choice) < 3 else kind
        inputs = choice[: 3 if kind == "2of3" else random.choice([2, 2, 3])]
        tree.gates[f"g{i}"] = kind, inputs
        names += [f"g{i}"] * 2
    loose = [n for n in tree.gates if not any(n in own for _, own in tree.gates.values())]
    tree.gates["top"] = random.choice(["and", "or", "or"]), loose
    for i in range(random.choice([0, 1, 1, 2])):
        kind = random.choice(["fdep", "fdep", "pdep=0.4", "seq", "mutex"])
        members = random.sample([*tree.events], min(random.choice([2, 2, 3]), len(tree.events)))
        if repairs and "dep" in kind:  # no repair would end a loop of dependencies
            kind, members = "fdep", [event(), members[0]]
        elif "dep" in kind and random.random() < 0.3:
            members[0] = random.choice([*tree.gates][:-1])
        if not repairs or not tree.rules:
            tree.rules[f"r{i}"] = kind, members
    return tree


class BruteForce:
    """A state is a dictionary, frozen. For each name it says whether that has failed."""

    def __init__(self, tree):
        self.tree, self.mends = tree, any("repair" in each for each in tree.events.values())
        first = dict.fromkeys([*tree.events, *tree.gates], False)
        first |= {(n, "uses"): own[0] for n, (kind, own) in tree.gates.items() if kind == "wsp"}
        states, numbers, rates = [first], {frozenset(first.items()): 0}, defaultdict(float)
        rates[0, 0] = 0
        for source, state in enumerate(states):
            for rate, after in self._moves(state):
                key = frozenset((k, v) for k, v in after.items() if v or k in first)
                if numbers.setdefault(key, len(states)) == len(states):
                    states.append(after)
                rates[source, numbers[key]] += rate
        places = [*zip(*rates, strict=True)]
        self.rates = sparse.csr_array(([*rates.values()], places), shape=(len(states),) * 2)
        self.down = np.array([each["top"] for each in states], dtype=float)

    def failed_at(self, time, *, ever=True):
        rates = sparse.diags_array(1 - self.down * ever) @ self.rates
        generator = rates - sparse.diags_array(rates.sum(axis=1))
        return expm_multiply(sparse.csr_array(generator * time), self.down)[0]

    def _moves(self, state):
        used = {state[key] for key in state if key[1:] == ("uses",)}
        for name, keys in self.tree.events.items():
            if state.get((name, "own")):
                if "repair" in keys:
                    yield keys["repair"], self._updated(state, {(name, "own"): False})
                continue
            rate = keys["lambda"] * (
                1 if name in used or self._was_used(state, name) else keys.get("dorm", 1)
            )
            after = self._fail(state, name)
            if not rate or after is None:
                continue
            if keys.get("phases", 1) > 1 and not state.get((name, "worn")):
                yield rate, state | {(name, "worn"): True}
            else:
                yield from ((rate * chance, each) for chance, each in self._settled(after))

    def _was_used(self, state, name):
        return not self.mends and state.get((name, "claimed"))

    def _fail(self, state, name):
        """None if a restriction forbids it."""
        after = self._updated(state, {(name, "own"): True, (name, "worn"): False})
        for kind, members in self.tree.rules.values():
            if name in members and not state[name]:
                if (
                    kind == "seq"
                    and name != members[0]
                    and not after[members[members.index(name) - 1]]
                ):
                    return None
                if kind == "mutex" and sum(after[each] for each in members) > 1:
                    return None
        return after

    def _settled(self, state):
        for rule, (kind, (trigger, *dependents)) in self.tree.rules.items():
            if "dep" not in kind or not state[trigger]:
                continue
            if kind != "fdep" and not state.get((rule, "coin")):
                tosses = (0.4, "acts"), (0.6, "idle")
                return [
                    (p * q, s)
                    for p, c in tosses
                    for q, s in self._settled(state | {(rule, "coin"): c})
                ]
            for name in dependents if state.get((rule, "coin")) != "idle" else ():
                if self.mends and not state.get((name, "follows")):
                    return self._settled(self._updated(state, {(name, "follows"): trigger}))
                if not self.mends and not state[name] and (after := self._fail(state, name)):
                    return self._settled(after)
        return [(1.0, state)]

    def _updated(self, before, changes):
        now = before | changes
        for name in self.tree.events:
            if (trigger := now.get((name, "follows"))) and not now.get((trigger, "own")):
                now[name, "follows"] = False
            now[name] = bool(now.get((name, "own")) or now.get((name, "follows")))
        for _ in range(2):  # a spare that is given back may serve a gate that was passed
            for name, (kind, inputs) in self.tree.gates.items():
                now[name] = self._value(name, kind, inputs, before, now)
        return now

    def _value(self, name, kind, inputs, before, now):
        failed = [now[each] for each in inputs]
        if kind == "wsp":
            others = {now[key] for key in now if key[1:] == ("uses",) and key[0] != name}
            if not self.mends and before[name]:
                return True
            now[name, "uses"] = next((e for e in inputs if not now[e] and e not in others), None)
            now[now[name, "uses"], "claimed"] = not self.mends
            return now[name, "uses"] is None
        if kind in ("and", "or", "2of3"):
            return sum(failed) >= {"and": len(inputs), "or": 1, "2of3": 2}[kind]
        strict = kind.endswith("excl")
        if kind.startswith("por"):
            late = any(now[each] and (strict or before[each]) for each in inputs[1:])
            return failed[0] and (before[name] or not (before[inputs[0]] or late))
        for a, b in pairwise(inputs):
            fresh = not before[b] and (before[a] or not strict)
            now[name, a, b] = now[a] and now[b] and bool(before.get((name, a, b)) or fresh)
        return all(now[name, a, b] for a, b in pairwise(inputs))
