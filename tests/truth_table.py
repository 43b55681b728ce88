"""Random trees, and their answers by brute force in exact arithmetic."""

import math
from fractions import Fraction
from functools import cache

from lambdatau.model.logic import Formula

COHERENT = "and", "or", "and", "or", "atleast"
ANY = (*COHERENT, "not", "xor", "iff", "nand", "nor", "imply", "cardinality")


def random_gates(random, events, connectives, count):
    gates = {}

    def formula(depth):
        connective = random.choice(connectives)
        size = {"not": 1, "imply": 2}.get(connective) or random.randint(2, 4)
        inputs = tuple(operand(depth) for _ in range(size))
        least = random.randint(1, size) if connective in ("atleast", "cardinality") else 0
        return Formula(connective, inputs, least, random.randint(least, size))

    def operand(depth):
        dice = random.random()
        if dice < 0.1 and depth < 2:
            return formula(depth + 1)
        if dice > 0.985:
            always = Formula("atleast", (events[0],), 0)
            return always if random.random() < 0.5 else Formula("not", (always,))
        return random.choice(list(gates)[-4:] if gates and dice < 0.5 else events)

    for i in range(count):
        gates["top" if i == count - 1 else f"g{i}"] = formula(0)
    return gates


def holds(logic, gates, failed):
    @cache
    def named(name):
        return value(gates[name]) if name in gates else name in failed

    def value(item):
        if not isinstance(item, Formula):
            return item if isinstance(item, bool) else named(item)
        inputs = [value(each) for each in item.inputs]
        true = sum(inputs)
        return {
            "and": all(inputs),
            "or": any(inputs),
            "not": not true,
            "nand": not all(inputs),
            "nor": not true,
            "xor": true % 2 == 1,
            "iff": (len(inputs) - true) % 2 == 0,
            "imply": inputs[-1] or not inputs[0],
            "atleast": true >= item.least,
            "cardinality": item.least <= true <= item.most,
        }[item.connective]

    return value(logic)


class TruthTable:
    def __init__(self, gates, probabilities):
        self.p = {name: Fraction(p) for name, p in probabilities.items()}
        self.weights = {frozenset(): Fraction(1)}
        for name, p in self.p.items():
            states = self.weights.items()
            self.weights = {s: w * (1 - p) for s, w in states} | {
                s | {name}: w * p for s, w in states
            }
        self.failing = {state for state in self.weights if holds("top", gates, state)}
        self.probability = self.chance(self.failing.__contains__)
        self.cut_sets = []
        for state in sorted(self.failing, key=len):
            if not any(smaller <= state for smaller in self.cut_sets):
                self.cut_sets.append(state)

    def chance(self, condition):
        return sum((w for state, w in self.weights.items() if condition(state)), Fraction(0))

    def product(self, events):
        return math.prod(self.p[name] for name in events)

    def importance(self, name):
        top, p = self.probability, self.p[name]
        failed = self.chance(lambda state: state | {name} in self.failing)
        working = self.chance(lambda state: state - {name} in self.failing)
        own = [cut for cut in self.cut_sets if name in cut]
        through = self.chance(lambda s: s in self.failing and any(cut <= s for cut in own))
        return {
            "birnbaum": failed - working,
            "criticality": (failed - working) * p / top,
            "fussell_vesely": through / top,
            "diagnostic": failed * p / top,
            "raw": failed / top,
            "rrw": top / working if working else math.inf,
        }
