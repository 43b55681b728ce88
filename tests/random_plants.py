"""Random small plants, and their solution as one Markov chain that tells every unit apart.

It follows the manual's rules, and shares no code with the product.
"""

from collections import defaultdict
from random import Random

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply, spsolve


def random_plant(seed):
    """A study's sections, with plain hours in place of times."""
    random, components, left = Random(seed), {}, 4
    for name in "abc"[: random.randint(1, 3)]:
        count = random.randint(1, max(min(3, left), 1))
        own = {"mtbf": random.choice([30, 60, 100]), "mttr": random.choice([4, 10]), "count": count}
        if count > 1 and random.random() < 0.7:
            own["standby"] = {
                "running": random.randint(1, count - 1),
                "dormancy": random.choice([0, 0.3]),
                "start_failure": random.choice([0, 0, 0.2]),
            }
        if name == "a" or random.random() < 0.7:
            own |= {"crew": "crew"} | random.choice([{}, {"priority": 1}, {"priority": 2}])
        own |= {"store": "store"} if random.random() < 0.5 else {}
        components[name], left = own, left - count
    crew = {"size": random.choice([1, 1, 2])} | random.choice([{}, {"call_out": 3}])
    store = {"stock": random.randint(0, 2), random.choice(["lead_time", "turnaround"]): 20}
    stages = defaultdict(dict)
    for name in components:
        stages[random.choice("xy")][name] = random.choice([40, 50, 100])
    votes = [(random.randint(1, own["count"]), name) for name, own in components.items()]
    return (
        components,
        crew,
        store,
        stages,
        votes,
        random.choice([any, all]),
        random.choice([None, 80]),
    )


def sections(plant):
    components, crew, store, stages, votes, join, mission = plant

    def timed(item):
        means = {k: f"{v} h" for k, v in item.items() if k in ("mtbf", "mttr")}
        waits = ("call_out", "lead_time", "turnaround")
        return item | means | {k: {"exponential": f"{v} h"} for k, v in item.items() if k in waits}

    logic = (" or " if join is any else " and ").join(f"{count} of {name}" for count, name in votes)
    return {
        "components": {name: timed(own) for name, own in components.items()},
        "crews": {"crew": timed(crew)},
        "stores": {"store": timed(store)},
        "gates": {"top": logic},
        "production": {"plant": {"design": 100, "stages": dict(stages)}},
    } | ({"mission_time": f"{mission} h"} if mission else {})


def truths(plant):
    """A state is each unit's condition, the queue in order of failure, the shelf and the orders."""
    components, crew, store, stages, votes, join, mission = plant
    units = [name for name, own in components.items() for _ in range(own["count"])]
    slots = {
        n: own.get("standby", {}).get("running", own["count"]) for n, own in components.items()
    }

    def count(states, name, *kinds):
        return sum(
            each == name and state in kinds for each, state in zip(units, states, strict=True)
        )

    def failed(states, queue, shelf, orders, u):
        needs = "store" in components[units[u]]
        states = (*states[:u], "no part" if needs and not shelf else "ready", *states[u + 1 :])
        return states, (*queue, u), shelf - (needs and shelf > 0), orders + needs

    def settled(states, queue, shelf, orders):
        for u, name in enumerate(units):
            if states[u] == "waits" and count(states, name, "runs") < slots[name]:
                chance = components[name].get("standby", {}).get("start_failure", 0)
                ways = (
                    (chance, failed(states, queue, shelf, orders, u)),
                    (
                        1 - chance,
                        ((*states[:u], "runs", *states[u + 1 :]), queue, shelf, orders),
                    ),
                )
                return [(p * q, last) for p, way in ways if p for q, last in settled(*way)]
        states = [*states]
        for u in sorted(queue, key=lambda u: components[units[u]].get("priority", 9)):
            crewed = "crew" in components[units[u]]
            if states[u] == "ready" and (not crewed or busy(states) < crew["size"]):
                states[u] = "called" if crewed and "call_out" in crew else "mended"
        return [
            (
                1,
                (
                    (*states,),
                    tuple(u for u in queue if states[u] in ("ready", "no part")),
                    shelf,
                    orders,
                ),
            )
        ]

    def busy(states):
        return sum(
            count(states, n, "called", "mended") for n, own in components.items() if "crew" in own
        )

    def moves(states, queue, shelf, orders):
        for u, own in enumerate(map(components.get, units)):
            share = {"runs": 1, "waits": own.get("standby", {}).get("dormancy", 0)}.get(
                states[u], 0
            )
            if share:
                yield share / own["mtbf"], failed(states, queue, shelf, orders, u)
            if states[u] in ("called", "mended"):
                time, then = (
                    (crew["call_out"], "mended")
                    if states[u] == "called"
                    else (own["mttr"], "waits")
                )
                yield 1 / time, ((*states[:u], then, *states[u + 1 :]), queue, shelf, orders)
        if orders:
            u = next((u for u in queue if states[u] == "no part"), None)
            after = states if u is None else (*states[:u], "ready", *states[u + 1 :])
            yield orders / 20, (after, queue, shelf + (u is None), orders - 1)

    first = tuple("runs" if units[:u].count(n) < slots[n] else "waits" for u, n in enumerate(units))
    found, rates = [(first, (), store["stock"], 0)], defaultdict(float)
    numbers = {found[0]: 0}
    for source, state in enumerate(found):
        for rate, after in moves(*state):
            for chance, last in settled(*after):
                if numbers.setdefault(last, len(found)) == len(found):
                    found.append(last)
                rates[source, numbers[last]] += rate * chance
    size = len(found)
    matrix = sparse.csr_array(([*rates.values()], [*zip(*rates, strict=True)]), shape=(size, size))
    generator = matrix - sparse.diags_array(matrix.sum(axis=1))
    if mission:  # the mean over the mission is the last column of a larger exponential
        start = sparse.csr_array(np.eye(size, 1))
        larger = sparse.block_array(
            [[generator.T * mission, start], [None, sparse.csr_array((1, 1))]]
        )
        mean = expm_multiply(larger.tocsr(), np.eye(size + 1)[-1])[:-1]
    else:
        mean = spsolve(
            sparse.vstack([generator.T[1:], np.ones((1, size))]).tocsc(), np.eye(size)[-1]
        )
    down = [
        join(components[n]["count"] - count(s[0], n, "runs", "waits") >= k for k, n in votes)
        for s in found
    ]
    output = [
        min(
            100,
            *(
                sum(x * count(s[0], n, "runs") for n, x in stage.items())
                for stage in stages.values()
            ),
        )
        for s in found
    ]
    return {
        ("top", "mean_unavailability" if mission else "unavailability"): mean @ down,
        ("plant", "production_availability"): mean @ output / 100,
        ("crew", "load"): mean @ [busy(s[0]) for s in found] / crew["size"],
    }
