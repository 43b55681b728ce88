"""Draws small studies at random, from every kind of component, gate and option together.

A case is plain data, which `brute_force.py` solves and `study_of` writes as a study. A new feature
joins by adding its kind here, and its rule there. Times are in hours, and rates are per hour.

Logic is a name, True, False, or a tuple of a connective and its inputs.
"""

import copy
from dataclasses import dataclass, field, replace
from random import Random

from lambdatau import Study

PERIOD = 60  # every interval divides it
PLAIN = "never", "monitored", "monitored", "instant", "tested", "tested", "overhauled", "fixed"
KINDS = (
    *PLAIN,
    *("chance", "per_demand", "failed_at_start", "house", "negligible"),
    *("ageing", "renewed", "ageing_repaired", "timed_repair", "chain"),
)
COHERENT = "and", "and", "or", "or", "at_least", "when", "block", "bridge"
FAMILIES = {
    "coherent": COHERENT,
    "negation": (*COHERENT, "not", "not", "xor", "matrix"),
    "order": (*COHERENT, "before", "before", "before"),
    "everything": (*COHERENT, "not", "xor", "matrix", "before", "before"),
}
TIMES = {"mttr", "tested_every", "first_test", "overhaul_every", "renewed_every", "every"}
TIMES |= {"scale", "shift", "mean", "sd", "median", "first"}


@dataclass(frozen=True)
class Case:
    components: dict
    logic: object
    mission: float | None = None
    groups: dict = field(default_factory=dict)  # of common causes
    chains: dict = field(default_factory=dict)  # each is {(state, next state): rate}
    failed: tuple = ()
    handbook: bool = False
    fleet: int = 0  # the units of a hazard whose life is the mission
    delay: float | None = None  # that a function allows


def _life(random, rate):
    scale = round(1 / rate)
    return random.choice(
        [
            {"weibull": {"shape": random.choice([0.7, 1, 1.5, 3, 8]), "scale": scale}},
            {"weibull": {"shape": random.choice([1, 2.5]), "scale": scale, "shift": 13.7}},
            {"wear_out": {"mean": random.randint(45, 130), "sd": random.choice([2, 6])}},
            {"lognormal": {"median": scale, "sigma": random.choice([0.3, 1.2])}},
            {"gamma": {"shape": 2, "scale": scale}},
        ]
    )


def _component(random, kind, rarity):
    rate = round(random.uniform(0.002, 0.03), 4) * rarity
    mttr, every = random.randint(2, 25), random.choice([20, 30, 60])
    chance = random.randint(1, 7) / 10 * rarity
    test = {"tested_every": every} | random.choice([{}, {}, {"first_test": 10}])
    life = _life(random, rate)
    if kind == "renewed" and life.get("weibull", {}).get("shape", 2) <= 1:
        life["weibull"]["shape"] = 2
    # A gamma time of shape 2 is two exponential stages, so the brute force has it exactly.
    stages = {"gamma": {"shape": 2, "scale": mttr / 2}}
    return {
        "never": {"failure_rate": rate},
        "monitored": {"failure_rate": rate, "mttr": mttr},
        "instant": {"failure_rate": rate, "mttr": 0},
        "tested": {"failure_rate": rate, **test} | random.choice([{}, {"mttr": mttr}]),
        "overhauled": {"failure_rate": rate, "overhaul_every": every},
        "fixed": {"probability": chance},
        "chance": {"chance": chance, "every": every},
        "per_demand": {"per_demand": chance},
        "failed_at_start": {"failure_rate": rate, "failed_at_start": chance}
        | random.choice([{}, {"mttr": mttr}, {"repair_time": stages}]),
        "house": {"house": random.random() < 0.5},
        "negligible": {"failure_rate": rate, "negligible": True},
        "ageing": life,
        "renewed": life | {"renewed_every": every},
        "ageing_repaired": {"gamma": {"shape": 2, "scale": round(0.5 / rate)}}
        | random.choice([{"mttr": mttr}, test, {"mttr": mttr, "renewed_every": every}]),
        "timed_repair": {"failure_rate": rate, "repair_time": stages} | random.choice([{}, test]),
    }[kind]


def _group(random, components, rarity):
    """Makes the first components the members of a common-cause group."""
    members = list(components)[: random.choice([2, 2, 2, 3])]
    kinds = ["never", "fixed"] if members[2:] else ["monitored", "tested", "never", "fixed"]
    first = _component(random, random.choice(kinds), rarity)
    for name in members:
        components[name] = copy.copy(first)
    if "tested_every" in first or "mttr" in first:
        other = [{}, {"mttr": 7}, {"tested_every": 30, "first_test": 20}]
        components[members[1]] |= random.choice(other)
    factors = [{"beta": 0.2}, {"alpha": [0.8, 0.2]}]
    if members[2:]:
        factors = [{"beta": 0.2}, {"mgl": [0.3, 0.4]}, {"alpha": [0.7, 0.2, 0.1]}]
    return {"members": members, **random.choice(factors)}


def _logic(random, names, connectives, depth=0):
    if depth and random.random() < 0.3 * depth + 0.2:
        return random.choice(names)
    connective = random.choice(connectives)
    size = {"not": 1, "at_least": 3, "block": 3, "when": 2, "matrix": 3, "bridge": 5}
    deeper = 9 if connective in ("matrix", "bridge") else depth + 1
    count = size.get(connective) or random.choice([2, 2, 3])
    return connective, *(_logic(random, names, connectives, deeper) for _ in range(count))


def _with_modes(random, component):
    """Gives it failure modes, if it can have any, each perhaps with its own test or repair."""
    keys = {"failure_rate", "probability", "weibull"}
    if not keys & component.keys() or {"failed_at_start", "negligible", "count"} & component.keys():
        return []
    ways = [{}, {}]
    if "failure_rate" in component and "repair_time" not in component:
        ways += [
            {"mttr": 9},
            {"tested_every": 20},
            {"never_repaired": True},
            {"monitored": True, "mttr": 4},
        ]
    shares = random.choice([(0.6, 0.4), (0.5, 0.2), (0.1, 0.3, 0.6)])
    component["modes"] = {f"m{i}": {"share": s} | random.choice(ways) for i, s in enumerate(shares)}
    return [*component["modes"]][: random.choice([1, 2, 2, 3])]


def _with_coverage(random, members):
    """Gives tests that miss some failures to a tested component, or to all of a group."""
    coverage, tests = random.choice([0.8, 1]), {}
    if random.random() < 0.7:
        tests["partial_test"] = {"every": random.choice([10, 20, 30]), "coverage": 0.5}
    if random.random() < 0.3:
        tests["overhaul_every"] = 60
    for each in members:
        proof = {"every": each.pop("tested_every"), "coverage": coverage}
        proof |= {"first": each.pop("first_test")} if "first_test" in each else {}
        each.update(tests | {"proof_test": proof})


def random_case(seed, family=None, kinds=KINDS):
    random = Random(seed)
    connectives = FAMILIES[family or random.choice(["coherent", *FAMILIES])]
    rarity = random.choice([1, 1, 1, 0.01])
    components, chains, names = {}, {}, []
    for name in "abcd"[: random.choice([2, 3, 3, 4, 4])]:
        kind = random.choice(kinds)
        if kind == "chain":
            rates = [round(random.uniform(0.01, 0.1), 3) for _ in range(4)]
            moves = ("good", "worn"), ("worn", "bad"), ("worn", "good"), ("bad", "good")
            chains[name] = dict(zip(moves[: random.choice([2, 4, 4])], rates, strict=False))
            names += [f"{name}.bad", f"{name}.worn"][: random.choice([1, 1, 2])]
        else:
            components[name] = _component(random, kind, rarity)
    groups, failed = {}, ()
    if len(components) > 1 and random.random() < 0.25:
        groups["shared"] = _group(random, components, rarity)
    free = [n for n, c in components.items() if not groups and "failure_rate" in c]
    if free and random.random() < 0.2:
        components[free[0]]["count"] = 2
    for name, component in components.items():
        names += [f"{name}[1]", f"{name}[2]"] if "count" in component else [name]
    if free[1:] and random.random() < 0.1 and "negligible" not in components[free[1]]:
        failed = (free[1],)
    other = Random(f"modes {seed}")
    for name in components if kinds == KINDS and not groups and not failed else ():
        if other.random() < 0.25 and (modes := _with_modes(other, components[name])):
            names += [f"{name}.{mode}" for mode in modes] * 2
    other = Random(f"coverage {seed}")
    alone = [[name] for name in components if not groups and name not in failed]
    for members in alone or [each["members"] for each in groups.values()]:
        own = [components[name] for name in members]
        plain = all({"failure_rate", "tested_every"} <= c.keys() and "modes" not in c for c in own)
        if plain and kinds == KINDS and other.random() < 0.4:
            _with_coverage(other, own)
    mission = random.choice([None, None, 60, 150, 95.5, 7])
    return Case(
        components,
        _logic(random, names, connectives),
        mission,
        groups,
        chains,
        failed,
        handbook=not chains and random.random() < 0.15,
        fleet=random.choice([0, 0, 1, 3]) if mission else 0,
        delay=random.choice([None, 0, 3]) if mission is None else None,
    )


def shuffled(case, seed):
    """The same case, with its components and the inputs of its gates in another order."""
    random = Random(seed)

    def mixed(logic):
        if not isinstance(logic, tuple):
            return logic
        inputs = [*map(mixed, logic[1:])]
        if logic[0] in ("and", "or", "xor", "at_least"):
            random.shuffle(inputs)
        return logic[0], *inputs

    items = random.sample([*case.components.items()], len(case.components))
    return replace(case, components=dict(items), logic=mixed(case.logic))


def with_cause(case, component):
    return replace(
        case, components=case.components | {"z": component}, logic=("or", case.logic, "z")
    )


class _Writer:
    def __init__(self, unit):
        self.unit, self.hours = unit, {"h": 1, "min": 1 / 60, "d": 24}[unit]
        self.gates, self.blocks = {}, {}

    def value(self, key, value):
        if isinstance(value, dict):
            return {inner: self.value(inner, each) for inner, each in value.items()}
        if key == "failure_rate":
            return f"{value * self.hours!r} /{self.unit}"
        return f"{value / self.hours!r} {self.unit}" if key in TIMES else value

    def name(self, logic):
        """Of a gate of its own."""
        name = f"g{len(self.gates)}"
        self.gates[name] = None
        self.gates[name] = self.text(logic)
        return name

    def text(self, logic):
        if not isinstance(logic, tuple):
            return logic
        connective, *inputs = logic
        if connective in ("block", "bridge"):
            a, b, c, *rest = map(self.name, inputs)
            name = f"k{len(self.blocks)}"
            self.blocks[name] = f"2 of ({a}, {b}, {c}) or {a}"
            if rest:
                links = {"in -- l": a, "in -- r": b, "l -- r": c, "l -> out": rest[0]}
                links["r -> out"] = rest[1]
                self.blocks[name] = {"from": "in", "to": "out", "links": links}
            return name
        if connective == "matrix":
            rows = {"inputs": [*map(self.name, inputs)], "rows": ["1 1 -", "0 - 1"]}
            self.gates[name := f"g{len(self.gates)}"] = {"matrix": rows}
            return name
        texts = [f"({self.text(each)})" for each in inputs]
        if connective == "when":
            self.gates[name := f"g{len(self.gates)}"] = " when ".join(texts)
            return name
        if connective == "at_least":
            return f"2 of ({', '.join(texts)})"
        return f"not {texts[0]}" if connective == "not" else f" {connective} ".join(texts)


def sections(case, unit="h", requirements=()):
    writer = _Writer(unit)
    top = writer.text(case.logic)
    study = {
        "components": writer.value("", case.components),
        "gates": writer.gates | {"top": top},
        "blocks": writer.blocks,
        "common_causes": case.groups,
        "failed": list(case.failed),
        "analyse": ["top"] + ["fleet"] * bool(case.fleet) + ["service"] * (case.delay is not None),
        "requirements": list(requirements),
        "chains": {
            name: {"rates": {" -> ".join(m): writer.value("failure_rate", r) for m, r in c.items()}}
            for name, c in case.chains.items()
        },
    }
    if case.mission:
        study["mission_time"] = writer.value("mean", case.mission)
    if case.handbook:
        study["method"] = "lambda-tau"
    if case.fleet:
        hazard = {"event": "top", "units": case.fleet, "life": study["mission_time"]}
        study["hazards"] = {"fleet": hazard}
    if case.delay is not None:
        delay = writer.value("mean", case.delay)
        study["functions"] = {"service": {"lost_when": "top", "allowed_delay": delay}}
    return {key: value for key, value in study.items() if value}


def study_of(case, unit="h", requirements=()):
    return Study(**sections(case, unit, requirements))
