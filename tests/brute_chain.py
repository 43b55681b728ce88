"""Random studies, and their answers from the whole Markov chain, written out state by state."""

import math
from itertools import pairwise, product

import numpy as np
from scipy.linalg import expm

from lambdatau import Study
from lambdatau.model.logic import Formula, as_text

KINDS = "never", "monitored", "monitored", "instant", "tested", "overhauled", "fixed", "chance"
PERIOD = 60  # every clock divides it


def random_component(random, kinds):
    kind, rate = random.choice(kinds), f"{random.uniform(0.002, 0.03):.4f} /h"
    mttr, every = f"{random.randint(2, 25)} h", f"{random.choice([20, 30, 60])} h"
    return {
        "never": {"failure_rate": rate},
        "monitored": {"failure_rate": rate, "mttr": mttr},
        "instant": {"failure_rate": rate, "mttr": "0 h"},
        "tested": {"failure_rate": rate, "mttr": mttr, "tested_every": every},
        "overhauled": {"failure_rate": rate, "overhaul_every": every},
        "fixed": {"probability": random.randint(1, 6) / 10},
        "chance": {"chance": random.randint(1, 9) / 10, "every": every},
    }[kind]


def random_logic(random, names, connectives, depth=0):
    if depth and random.random() < 0.3 * depth + 0.2:
        return random.choice(names)
    connective = random.choice(connectives)
    size = {"not": 1, "atleast": 3}.get(connective) or random.choice([2, 2, 3])
    inputs = [random_logic(random, names, connectives, depth + 1) for _ in range(size)]
    return Formula(connective, tuple(inputs), 2)


def random_case(random, connectives, kinds=KINDS):
    components = {name: random_component(random, kinds) for name in "abcd"}
    return components, random_logic(random, list(components), connectives)


def study_of(components, logic, **settings):
    return Study(components=components, gates={"top": as_text(logic)}, **settings)


def _hours(component, *keys):
    return next((float(component[key].split()[0]) for key in keys if key in component), None)


class BruteChain:
    """A state is each component's 'up', 'down' or 'shop', and which pairs are in order."""

    def __init__(self, components, logic):
        self.components, self.logic = components, logic
        chances = [c.get("probability", 0) for c in components.values()]
        self.starts = [
            (self._after(None, parts), weight)
            for parts in product(("up", "down"), repeat=len(chances))
            if (
                weight := math.prod(
                    p if s == "down" else 1 - p for s, p in zip(parts, chances, strict=True)
                )
            )
        ]
        self.states = list(dict.fromkeys(state for state, _ in self.starts))
        self.index = {state: i for i, state in enumerate(self.states)}
        self.paths = {when: [] for when in (None, *range(10, PERIOD + 1, 10))}
        for state in self.states:
            for when, found in self.paths.items():
                for path, weight in self._jumps(state, when) if when else self._moves(state):
                    found.append((path, weight))
                    if self.index.setdefault(path[-1], len(self.states)) == len(self.states):
                        self.states.append(path[-1])
        self.down = np.array([self.holds(self.logic, state) for state in self.states], dtype=float)

    def holds(self, logic, state):
        if isinstance(logic, str):
            return state[0]["abcd".index(logic)] != "up"
        if logic.connective == "before":
            return all(str(pair) in state[1] for pair in pairwise(logic.inputs))
        true = sum(self.holds(each, state) for each in logic.inputs)
        needed = {"and": len(logic.inputs), "or": 1, "atleast": 2}.get(logic.connective)
        return true >= needed if needed else (true % 2 == 1) != (logic.connective == "not")

    def _after(self, old, parts):
        ordered = set()

        def visit(logic):
            if isinstance(logic, Formula):
                for each in logic.inputs:
                    visit(each)
                for a, b in pairwise(logic.inputs if logic.connective == "before" else ()):
                    both = self.holds(a, (parts, ordered)) and self.holds(b, (parts, ordered))
                    if both and (old is None or not self.holds(b, old) or str((a, b)) in old[1]):
                        ordered.add(str((a, b)))

        visit(self.logic)
        return tuple(parts), frozenset(ordered)

    def _set(self, state, changes):
        return self._after(state, [changes.get(i, now) for i, now in enumerate(state[0])])

    def _moves(self, state):
        for i, (now, c) in enumerate(zip(state[0], self.components.values(), strict=True)):
            rate, mttr = _hours(c, "failure_rate"), _hours(c, "mttr")
            if now == "up" and rate:
                path = [
                    state,
                    self._set(state, {i: "shop" if mttr and "tested_every" not in c else "down"}),
                ]
                yield path + [self._set(path[1], {i: "up"})] * (mttr == 0), rate
            elif now == "shop":
                yield [state, self._set(state, {i: "up"})], 1 / mttr

    def _jumps(self, state, when):
        due = {
            i: c
            for i, c in enumerate(self.components.values())
            if when % (_hours(c, "tested_every", "overhaul_every", "every") or math.inf) == 0
        }
        chances = {i: c["chance"] for i, c in due.items() if "chance" in c}
        found = {
            i: "shop" if "mttr" in c else "up" for i, c in due.items() if state[0][i] == "down"
        }
        for draws in product(("up", "down"), repeat=len(chances)):
            path = [state, self._set(state, dict(zip(chances, draws, strict=True)))]
            path.append(self._set(path[-1], dict.fromkeys(chances, "up")))
            pairs = zip(draws, chances.values(), strict=True)
            yield (
                [*path, self._set(path[-1], found)],
                math.prod(p if d == "down" else 1 - p for d, p in pairs),
            )

    def _matrix(self, when, absorbing):
        """With two further columns that add up down time and failures."""
        size = len(self.states)
        matrix = np.zeros((size + 2, size + 2))
        for path, weight in self.paths[when]:
            source, downs = self.index[path[0]], [self.holds(self.logic, each) for each in path]
            matrix[source, self.index[path[-1]]] += weight * (not (absorbing and any(downs)))
            matrix[source, source] -= weight * (when is None)
            matrix[source, -1] += weight * sum(b and not a for a, b in pairwise(downs))
        if when is None:
            matrix[:size, -2] = self.down
        else:
            matrix[-2, -2] = matrix[-1, -1] = 1
        return matrix

    def _walk(self, state, end, absorbing=False):
        """The state just before `end`, and just after."""
        step = expm(self._matrix(None, absorbing) * 10)
        jumps = {when: self._matrix(when, absorbing) for when in self.paths if when}
        for time in range(10, end + 1, 10):
            before = state @ step
            state = before @ jumps[time % PERIOD or PERIOD]
        return before, state

    def _start(self):
        state = np.zeros(len(self.states) + 2)
        for each, weight in self.starts:
            state[self.index[each]] += weight
        return state

    def mission(self, end):
        before, after = self._walk(self._start(), end)
        _, safe = self._walk(self._start() * np.append(1 - self.down, [0, 0]), end, absorbing=True)
        return {
            "unavailability": before[:-2] @ self.down,
            "mean_unavailability": after[-2] / end,
            "expected_failures": after[-1],
            "unreliability": 1 - safe[:-2].sum(),
        }

    def long_run(self):
        period = self._walk(np.eye(len(self.states) + 2), PERIOD)[1]
        state = self._start()[:-2] @ np.linalg.matrix_power(period[:-2, :-2], 2048)
        state = state / state.sum() @ period[:-2]
        return {"unavailability": state[-2] / PERIOD, "frequency": state[-1] / PERIOD}
