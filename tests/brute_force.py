"""Solves a case of `random_studies.py` as one Markov chain, written out state by state.

It follows the manual's definitions, and shares no code with the product.
"""

import math
from itertools import combinations, pairwise, product

import numpy as np
from random_studies import PERIOD
from scipy.integrate import solve_ivp
from scipy.linalg import expm

# A unit is UP, WORN (the second stage of its life), DOWN (and not under repair), in the SHOP, or
# in its LAST stage of repair. A chain is in one of its own states.
UP, WORN, DOWN, SHOP, LAST = "up", "worn", "down", "shop", "last"
STEP = 10  # every test, renewal and chance falls on a multiple of this


class TooManyStates(Exception):
    pass


def _hazard(unit, age):
    """The failure rate of a life that is not made of exponential stages."""
    if law := unit.get("weibull"):
        age, shape, scale = age - law.get("shift", 0), law["shape"], law["scale"]
        rate = shape / scale * (age / scale) ** (shape - 1) if age > 0 else 0
        return min(rate, 6) if shape > 1 else rate  # by then, nothing is left to fail
    if law := unit.get("wear_out"):
        z, slope = (age - law["mean"]) / law["sd"], 1 / law["sd"]
    elif age > 0:
        law = unit["lognormal"]
        z, slope = math.log(age / law["median"]) / law["sigma"], 1 / (law["sigma"] * age)
    else:
        return 0
    z = min(z, 12)
    return slope * math.exp(-z * z / 2) * math.sqrt(2 / math.pi) / math.erfc(z / math.sqrt(2))


def _varies(unit):
    return bool({"weibull", "wear_out", "lognormal"} & unit.keys())


def _shares(group):
    """Of a member's failures, the share for one set of each size."""
    n = len(group["members"])
    if "beta" in group:
        return {1: 1 - group["beta"], n: group["beta"]}
    if "mgl" in group:
        beta, gamma = group["mgl"]
        return {1: 1 - beta, 2: beta * (1 - gamma) / 2, 3: beta * gamma}
    mean = sum(k * alpha for k, alpha in enumerate(group["alpha"], 1))
    return {k: k * a / mean / math.comb(n - 1, k - 1) for k, a in enumerate(group["alpha"], 1)}


def _by_test(unit):
    """Its independent parts. `found_at` has the times in a period at which a test finds each."""
    if "proof_test" not in unit:
        return [unit]
    tests = [unit[key] for key in ("partial_test", "proof_test") if key in unit]
    tests += [{"every": unit["overhaul_every"], "coverage": 1}] if "overhaul_every" in unit else []
    repair, parts, found = {"mttr": unit["mttr"]} if "mttr" in unit else {}, [], 0
    repair |= {"repair_time": unit["repair_time"]} if "repair_time" in unit else {}
    for i, test in enumerate(tests):
        times = range(STEP, PERIOD + 1, STEP)
        at = {
            t
            for t in times
            for each in tests[i:]
            if (t - each.get("first", 0)) % each["every"] == 0
        }
        rate, found = unit["failure_rate"] * (test["coverage"] - found), test["coverage"]
        if rate:
            own = {"failure_rate": rate, "tested_every": PERIOD, "first_test": min(at)}
            parts.append(own | {"found_at": at} | repair)
    return parts + [{"failure_rate": unit["failure_rate"] * (1 - found)}] * (found < 1)


def _names(logic):
    return {n for each in logic[1:] for n in _names(each)} if isinstance(logic, tuple) else {logic}


class BruteForce:
    def __init__(self, case, most_states=250):
        self.case, self.logic = case, case.logic
        self._list_units()
        self._demanded = [i for i, unit in enumerate(self.units) if "per_demand" in unit]
        self._memory = {}
        self.starts = []
        chances = [
            u.get("probability") or u.get("per_demand") or u.get("failed_at_start", 0)
            for u in self.units
        ]
        for draws in product(*([0, 1] if p else [0] for p in chances)):
            pairs = zip(self.units, draws, strict=True)
            parts = [self._failed_as(u) if draw else u.get("first", UP) for u, draw in pairs]
            weight = 1
            for group in {self.rivals.get(i, range(i, i + 1)) for i in range(len(draws))}:
                drawn = [chances[i] for i in group if draws[i]]
                weight *= (
                    math.prod(drawn) * (len(drawn) == 1)
                    if drawn
                    else 1 - sum(chances[i] for i in group)
                )
            if not weight:
                continue
            self.starts.append((self._after(None, parts), weight))
        self.states = list(dict.fromkeys(state for state, _ in self.starts))
        self.index = {state: i for i, state in enumerate(self.states)}
        # By what causes them: None for constant rates, a unit whose rate varies, or a time.
        self.paths = {cause: [] for cause in (None, *range(STEP, PERIOD + 1, STEP))}
        self.varying = [i for i, unit in enumerate(self.units) if _varies(unit)]
        self.paths |= {("unit", i): [] for i in self.varying}
        for state in self.states:
            for cause, steps, weight in (*self._moves(state), *self._jumps(state)):
                for path, chance in self._follow([state], steps):
                    self.paths[cause].append((path, weight * chance))
                    if self.index.setdefault(path[-1], len(self.states)) == len(self.states):
                        self.states.append(path[-1])
            if len(self.states) > most_states:
                raise TooManyStates
        self.down = np.array([self.failed(state) for state in self.states], dtype=float)

    def _list_units(self):
        """`causes` gives the units that fail each name, and `tied` those that fail together."""
        case, self.units, self.causes, self.tied, self.constant = self.case, [], {}, {}, {}
        used, self.rivals = _names(self.logic), {}
        for name, unit in case.components.items():
            if "modes" in unit and name in {each.partition(".")[0] for each in used}:
                self._add_modes(name, unit)
        for group in case.groups.values():
            for size, share in _shares(group).items():
                for members in combinations(group["members"], size):
                    own = {m: _by_test(case.components[m]) for m in members if m in used}
                    for parts in zip(*own.values(), strict=True):
                        self._add_cause(dict(zip(own, parts, strict=True)), share)
        for name in sorted(used - self.causes.keys()):
            unit = case.components.get(name.partition("[")[0], {})
            if name in case.failed or "house" in unit or "negligible" in unit:
                self.constant[name] = name in case.failed or unit.get("house", False)
            elif unit:
                parts = _by_test(unit)
                self.causes[name] = [len(self.units) + i for i in range(len(parts))]
                self.units += parts
        self.chains = {}
        for name in sorted(
            {each.partition(".")[0] for each in used - self.causes.keys() if "." in each}
        ):
            self.chains[name] = len(self.units)
            self.units.append({"rates": case.chains[name], "first": "good"})

    def _add_modes(self, name, whole):
        """Each mode is a unit with its share of the rate, and fails only while its rivals work."""
        first, modes = len(self.units), dict(whole["modes"])
        if (rest := 1 - sum(each["share"] for each in modes.values())) > 1e-9:
            modes["rest"] = {"share": rest}
        for mode, own in modes.items():
            unit = {key: value for key, value in whole.items() if key != "modes"}
            if own.keys() & {"tested_every", "monitored", "never_repaired"}:
                unit = {
                    k: v
                    for k, v in unit.items()
                    if k not in ("tested_every", "first_test", "overhaul_every")
                }
            if "never_repaired" in own:
                unit.pop("mttr", None)
            for key in {"failure_rate", "probability"} & unit.keys():
                unit[key] *= own["share"]
            self.causes[f"{name}.{mode}"] = [len(self.units)]
            self.units.append(unit | own)
        self.causes[name] = group = range(first, len(self.units))
        self.rivals |= dict.fromkeys(group, group)

    def _add_cause(self, members, share):
        first = len(self.units)
        for member, whole in members.items():
            unit = dict(whole)
            for key in {"failure_rate", "probability"} & unit.keys():
                unit[key] *= share
            if unit not in self.units[first:]:
                self.units.append(unit)
            self.causes.setdefault(member, []).append(self.units.index(unit, first))
        self.tied |= dict.fromkeys(range(first, len(self.units)), range(first, len(self.units)))

    def failed(self, state):
        if state not in self._memory:
            self._memory[state] = self.holds(self.logic, state)
        return self._memory[state]

    def holds(self, logic, state):
        if isinstance(logic, str):
            chain, _, mode = logic.partition(".")
            if logic not in self.causes:
                return state[0][self.chains[chain]] == mode if mode else self.constant[logic]
            return any(state[0][i] not in (UP, WORN) for i in self.causes[logic])
        connective, *inputs = logic
        if connective == "before":
            pairs = pairwise(inputs)
            return all(self.holds(a, state) if a == b else (a, b) in state[1] for a, b in pairs)
        x = [self.holds(each, state) for each in inputs]
        match connective:
            case "and" | "when":
                return all(x)
            case "or":
                return any(x)
            case "at_least":
                return sum(x) >= 2
            case "block":  # which works if the first does, or two do
                return x[0] and sum(x) >= 2
            case "bridge":
                left, right = not x[0], not x[1]
                left, right = left or (right and not x[2]), right or (left and not x[2])
                return not ((left and not x[3]) or (right and not x[4]))
            case "matrix":
                return x[1] if x[0] else x[2]
        return (sum(x) % 2 == 1) != (connective == "not")

    def _after(self, old, parts):
        """The state: each unit's, and which pairs under `before` are failed in order."""
        ordered = set()

        def visit(logic):
            if isinstance(logic, tuple):
                for each in logic[1:]:
                    visit(each)
                for a, b in pairwise(logic[1:] if logic[0] == "before" else ()):
                    both = self.holds(a, (parts, ordered)) and self.holds(b, (parts, ordered))
                    if both and (old is None or not self.holds(b, old) or (a, b) in old[1]):
                        ordered.add((a, b))

        visit(self.logic)
        return tuple(parts), frozenset(ordered)

    def _called_on(self, state):
        """The per-demand units with a way up through failed gates, were they all failed."""
        parts = [DOWN if i in self._demanded else now for i, now in enumerate(state[0])]

        def below(logic):
            if not self.holds(logic, (parts, state[1])):
                return set()
            if isinstance(logic, str):
                return {*self.causes.get(logic, ())} & {*self._demanded}
            if logic[0] == "matrix":
                first = self.holds(logic[1], (parts, state[1]))
                return below(logic[1]) | below(logic[2]) if first else below(logic[3])
            return set().union(*map(below, logic[1:]))

        return below(self.logic)

    def _follow(self, path, steps):
        """Each way in which these changes, one after another at one instant, can turn out."""
        if not steps:
            yield path, 1
            return
        parts = [steps[0].get(i, now) for i, now in enumerate(path[-1][0])]
        state = self._after(path[-1], parts)
        fresh = [*self._called_on(state) - self._called_on(path[-1])] if self._demanded else []
        for draws in product((UP, DOWN), repeat=len(fresh)):
            chance = 1
            for i, draw in zip(fresh, draws, strict=True):
                parts[i], p = draw, self.units[i]["per_demand"]
                chance *= p if draw == DOWN else 1 - p
            for rest, weight in self._follow([*path, (tuple(parts), state[1])], steps[1:]):
                yield rest, chance * weight

    @staticmethod
    def _failed_as(unit):
        hidden = "tested_every" in unit or "overhaul_every" in unit
        return SHOP if not hidden and (unit.get("mttr") or "repair_time" in unit) else DOWN

    def _moves(self, state):
        parts = state[0]
        for i, (now, unit) in enumerate(zip(parts, self.units, strict=True)):
            for (source, target), rate in unit.get("rates", {}).items():
                if source == now:
                    yield None, [{i: target}], rate
            if "rates" in unit or (
                now == UP and any(parts[j] != UP for j in self.rivals.get(i, ()))
            ):
                continue
            hit = {
                j: self._failed_as(self.units[j]) for j in self.tied.get(i, [i]) if parts[j] == UP
            }
            if "failure_rate" in unit and hit and i == min(hit):
                yield (
                    None,
                    [hit] + [{i: UP}] * (unit.get("mttr") == 0 and "tested_every" not in unit),
                    unit["failure_rate"],
                )
            elif "gamma" in unit and now in (UP, WORN):
                yield (
                    None,
                    [{i: WORN if now == UP else self._failed_as(unit)}],
                    1 / unit["gamma"]["scale"],
                )
            elif _varies(unit) and now == UP:
                yield ("unit", i), [{i: DOWN}], unit.get("share", 1)
            elif now in (SHOP, LAST) and "repair_time" in unit:
                yield (
                    None,
                    [{i: LAST if now == SHOP else UP}],
                    1 / unit["repair_time"]["gamma"]["scale"],
                )
            elif now == SHOP:
                yield None, [{i: UP}], 1 / unit["mttr"]

    def _jumps(self, state):
        """A chance comes and goes first. Then tests and renewals act."""
        for time in range(STEP, PERIOD + 1, STEP):
            chances, found = {}, {}
            for i, unit in enumerate(self.units):
                every = unit.get("tested_every") or unit.get("overhaul_every")
                due = every and (time - unit.get("first_test", 0)) % every == 0
                if (due or time in unit.get("found_at", ())) and state[0][i] == DOWN:
                    found[i] = SHOP if unit.get("mttr") or "repair_time" in unit else UP
                if time % unit.get("renewed_every", math.inf) == 0:
                    found[i] = UP
                if time % unit.get("every", math.inf) == 0:
                    chances[i] = unit["chance"]
            for draws in product((UP, DOWN), repeat=len(chances)):
                steps = [dict(zip(chances, draws, strict=True)), dict.fromkeys(chances, UP), found]
                pairs = zip(draws, chances.values(), strict=True)
                weight = math.prod(p if draw == DOWN else 1 - p for draw, p in pairs)
                yield time, [step for step in steps if step], weight

    def _matrix(self, cause, first_only):
        """Two further columns add up failures, and the time down.

        If `first_only`, what fails leaves the chain, and the last column adds up the time up.
        """
        size, jump = len(self.states), isinstance(cause, int)
        matrix = np.zeros((size + 2, size + 2))
        for path, weight in self.paths[cause]:
            source, downs = self.index[path[0]], [*map(self.failed, path)]
            leaves = first_only and any(downs)
            matrix[source, self.index[path[-1]]] += weight * (not leaves)
            matrix[source, source] -= weight * (not jump)
            count = leaves if first_only else sum(b and not a for a, b in pairwise(downs))
            matrix[source, -2] += weight * count
        if cause is None:
            matrix[:size, -1] = 1 - self.down if first_only else self.down
        elif jump:
            matrix[-2, -2] = matrix[-1, -1] = 1
        return matrix

    def _age(self, unit, start, time):
        every = unit.get("renewed_every")
        return time - (start // every * every if every else 0)

    def _integrate(self, state, start, end, matrices):
        """With t = start + length × u⁴, so that a rate that is infinite at first does no harm."""

        def slope(u, flat):
            time = start + (end - start) * u**4
            rows = flat.reshape(state.shape)
            total = rows @ matrices[None]
            for i in self.varying:
                rate = _hazard(self.units[i], self._age(self.units[i], start, time))
                total += rate * (rows @ matrices["unit", i])
            return total.ravel() * 4 * u**3 * (end - start)

        found = solve_ivp(slope, (0, 1), state.ravel(), "DOP853", rtol=1e-10, atol=1e-16)
        return found.y[:, -1].reshape(state.shape)

    def _walk(self, state, end, first_only=False):
        """The state just before `end`, and just after."""
        matrices = {cause: self._matrix(cause, first_only) for cause in self.paths}
        times, steps = {0, end, *range(0, int(end), STEP)}, {}
        for unit in self.units:
            if shift := unit.get("weibull", {}).get("shift"):
                times |= {t + shift for t in range(0, 999, unit.get("renewed_every", 999))}
        for start, time in pairwise(sorted(t for t in times if t <= end)):
            if self.varying:
                before = self._integrate(state, start, time, matrices)
            else:
                if time - start not in steps:
                    steps[time - start] = expm(matrices[None] * (time - start))
                    steps[time - start][-2:] = np.eye(len(self.states) + 2)[-2:]  # unrounded
                before = state @ steps[time - start]
            state = before if time % STEP else before @ matrices[time % PERIOD or PERIOD]
        return before, state

    def _start(self, first_only=False):
        state = np.zeros(len(self.states) + 2)
        for each, weight in self.starts:
            state[-2 if first_only and self.failed(each) else self.index[each]] += weight
        return state

    def mission(self):
        end = self.case.mission
        before, after = self._walk(self._start(), end)
        return {
            "unavailability": before[:-2] @ self.down,
            "availability": before[:-2] @ (1 - self.down),
            "mean_unavailability": after[-1] / end,
            "expected_failures": after[-2],
            "unreliability": self._walk(self._start(True), end, True)[1][-2],
        }

    @property
    def periodic(self):
        """Whether every period is like the first, and the matrix of one is quick to find."""
        lasting = any("renewed_every" not in self.units[i] for i in self.varying)
        return not self.varying or (not lasting and len(self.states) <= 40)

    def _settled(self):
        period = self._walk(np.eye(len(self.states) + 2), PERIOD)[1]
        state = self._start()[:-2] @ np.linalg.matrix_power(period[:-2, :-2], 2**20)
        return state / state.sum(), period

    def long_run(self):
        state, period = self._settled()
        failures, down = state @ period[:-2, -2:] / PERIOD
        found = {"unavailability": down, "availability": 1 - down, "frequency": failures}
        if min(failures, 1 - down) > 1e-9:
            found |= {"mut": (1 - down) / failures, "mdt": down / failures}
        return found

    def mttf(self):
        """None if it is too long for the digits that this method has."""
        period = self._walk(np.eye(len(self.states) + 2), PERIOD, True)[1]
        sooner = self._start(True) @ np.linalg.matrix_power(period, 2**20)
        later = sooner @ np.linalg.matrix_power(period, 2**22)
        left = later[:-2].sum()
        if left < 1e-12:
            return later[-1]
        return math.inf if left > 1e-6 and left > (1 - 1e-7) * sooner[:-2].sum() else None

    def criticality(self):
        """The chance of having been failed for the whole delay. None if anything is scheduled."""
        keys = {"tested_every", "overhaul_every", "renewed_every", "every"}
        if self.varying or any(keys & unit.keys() for unit in self.units):
            return None
        staying = np.zeros((len(self.states),) * 2)
        for path, weight in self.paths[None]:
            source = self.index[path[0]]
            staying[source, source] -= weight
            staying[source, self.index[path[-1]]] += weight * all(map(self.failed, path))
        return (self._settled()[0] * self.down) @ expm(staying * self.case.delay) @ self.down
