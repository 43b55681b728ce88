"""Builds a chain from its rules, breadth first, numbering its states as ASSIST does."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lambdatau.errors import InputError, LimitError, Place, Problem
from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.solvers.markov.chain import CUT, DEATH, LIVE, LOST, Census, Chain, describe
from lambdatau.solvers.markov.rules import Rule, Rules, Test
from lambdatau.solvers.markov.terms import Batch

MOST_STATES = 10_000_000
_CELLS_A_BATCH = 300_000  # states x rules
_LARGEST_TABLE = 2**27
_MOST_TRANSITIONS = 300_000_000


class Explored(NamedTuple):
    """A timed transition is listed with its fraction in place of a rate."""

    chain: Chain
    rules: Integers  # of each listed transition; -1 for those that trimming adds
    warnings: list[Problem]


class _Index:
    """Numbers states as they are met. A state is packed into as few 62-bit words as it needs."""

    def __init__(self, rules: Rules) -> None:
        self.places, word, stride = [], 0, 1
        for _, low, high in rules.variables:
            if stride * (high - low + 1) > 2**62:
                word, stride = word + 1, 1
            self.places.append((word, stride, low, high - low + 1))
            stride *= high - low + 1
        self.words, self.count = word + 1, 0
        self._table = (
            np.zeros(stride, dtype=np.int32) if not word and stride <= _LARGEST_TABLE else None
        )
        self._known: dict[bytes, int] = {}

    def packed(self, states: Integers) -> Integers:
        keys = np.zeros((states.shape[1], self.words), dtype=np.int64)
        for values, (word, stride, low, _) in zip(states, self.places, strict=True):
            keys[:, word] += (values.astype(np.int64) - low) * stride
        return keys

    def unpacked(self, keys: Integers) -> Integers:
        return np.array(
            [keys[:, w] // stride % size + low for w, stride, low, size in self.places],
            dtype=np.int16,
        )

    def number(self, keys: Integers) -> tuple[Integers, Integers]:
        """Each one's number, and the keys that are new."""
        if (table := self._table) is None:
            known, texts = (
                self._known,
                np.ascontiguousarray(keys).view(f"V{8 * self.words}").ravel().tolist(),
            )
            numbers = np.array(
                [known.setdefault(text, len(known)) for text in texts], dtype=np.int32
            )
            fresh = keys[np.diff(np.maximum.accumulate(np.append(self.count - 1, numbers))) > 0]
        else:
            unseen = keys[table[keys[:, 0]] == 0, 0]
            order = np.arange(len(unseen), dtype=np.int32)
            table[unseen] = len(unseen)
            np.minimum.at(table, unseen, order)
            fresh = unseen[table[unseen] == order, None]
            table[fresh[:, 0]] = self.count + 1 + np.arange(len(fresh))
            numbers = table[keys[:, 0]] - 1
        self.count += len(fresh)
        return numbers, fresh


def explore(
    rules: Rules, constants: Mapping[str, float], most_states: int, check: Callable[[], None]
) -> Explored:
    return _Explorer(rules, constants).run(most_states, check)


class _Explorer:
    def __init__(self, rules: Rules, constants: Mapping[str, float]) -> None:
        self._rules, self._constants, self._index = rules, constants, _Index(rules)
        self._names = [each.name for each in rules.variables]
        self._warnings: dict[Place, Problem] = {}
        self._fired: set[Place] = set()

    def _refuse(self, batch: Batch, wrong: Flags, what: str, remedy: str, place: Place) -> None:
        if wrong.any():
            state = describe(self._names, batch.states[:, int(wrong.argmax())])
            raise InputError(Problem(f"in state {state}, {what}", remedy, place))

    def _holds(self, batch: Batch, test: Test, needed: Flags) -> Flags:
        values = batch(test.holds)
        remedy = (
            "Check for a subscript out of range or a division by 0; AND looks at both its sides."
        )
        self._refuse(
            batch, np.isnan(values) & needed, "this condition is undefined", remedy, test.place
        )
        return np.asarray((values > 0) & needed)

    def _fates(self, batch: Batch) -> Integers:
        """0 if live; else the number of the first DEATHIF or PRUNEIF that holds."""
        fates = np.zeros(batch.states.shape[1], dtype=np.int32)
        for number, test in enumerate((*self._rules.deaths, *self._rules.prunes), 1):
            if (holds := self._holds(batch, test, fates == 0)).any():
                fates[holds] = number
                self._fired.add(test.place)
        return fates

    def _fire(self, batch: Batch, rule: Rule, live: Flags, keys: Integers) -> tuple[Flags, Floats]:
        """Where it fires, and at what rate. Changes `keys` to the destinations."""
        fires = self._holds(batch, Test(rule.when, rule.place), live)
        if not fires.any():
            return fires, np.zeros(len(fires))
        self._fired.add(rule.place)
        rates = batch(rule.rate[-1])  # of a timed one, its fraction
        if (wrong := fires & ~((rates >= 0) & (rates < math.inf))).any():
            what = f"the rate is {rates[wrong][0]:g}".replace("nan", "undefined")
            self._refuse(batch, wrong, what, "It must be 0 or more.", rule.place)
        for column, term in rule.changes.items():
            (name, low, high), values = self._rules.variables[column], batch(term)
            if (
                wrong := fires
                & ~((values >= low) & (values <= high) & (values == np.floor(values)))
            ).any():
                what = f"{name} would become {values[wrong][0]:g}".replace("nan", "undefined")
                self._refuse(
                    batch,
                    wrong,
                    what,
                    f"Keep it within {low}..{high}, or narrow the condition.",
                    rule.place,
                )
            word, stride, _, _ = self._index.places[column]
            keys[:, word] += (
                np.where(fires, values - batch.states[column], 0).astype(np.int64) * stride
            )
        return fires, rates

    def _expand(self, keys: Integers) -> tuple[np.ndarray, ...]:
        rules = self._rules
        batch = Batch(self._index.unpacked(keys), self._constants)
        for test in rules.assertions:
            if (
                test.place not in self._warnings
                and (broken := ~self._holds(batch, test, np.ones(len(keys), bool))).any()
            ):
                state = describe(self._names, batch.states[:, int(broken.argmax())])
                self._warnings[test.place] = Problem(
                    f"this ASSERT fails in state {state}", "Check the rules.", test.place
                )
        fates = self._fates(batch)
        shape = len(rules.rules), len(keys)
        fires, rates, targets = (
            np.empty(shape, bool),
            np.empty(shape),
            np.tile(keys, (shape[0], 1, 1)),
        )
        for i, rule in enumerate(rules.rules):
            fires[i], rates[i] = self._fire(batch, rule, fates == 0, targets[i])
        source, used = np.nonzero(fires.T)
        cells = used * len(keys) + source
        targets = targets.reshape(-1, keys.shape[1]).take(cells, axis=0)
        if not rules.trim:
            numbers, fresh = self._index.number(targets)
        else:
            fast = np.array([rule.fast for rule in rules.rules], dtype=bool)
            kept = fast[used] | ~fires[fast].any(axis=0)[source]
            kept |= self._fates(Batch(self._index.unpacked(targets), self._constants)) > 0
            numbers = np.full(len(targets), -1, dtype=np.int32)
            numbers[kept], fresh = self._index.number(targets[kept])
        return (
            batch.states,
            fates,
            fires.sum(axis=0),
            numbers,
            rates.take(cells),
            used.astype(np.int16 if shape[0] < 2**15 else np.int32),
            fresh,
        )

    def run(self, most_states: int, check: Callable[[], None]) -> Explored:
        rules, transitions = self._rules, 0
        columns = [bytearray() for _ in range(6)]  # these grow without being copied
        size = max(_CELLS_A_BATCH // (len(rules.rules) + 1), 64)
        waiting = self._index.number(self._index.packed(np.array(rules.start)[:, None]))[1]
        later: list[Integers] = []
        while len(waiting) or later:
            check()
            if len(waiting) < size and later:
                waiting, later = np.concatenate([waiting, *later]), []
            *part, fresh = self._expand(waiting[:size])
            waiting, transitions = waiting[size:], transitions + len(part[3])
            for column, values in zip(columns, part, strict=True):
                column += values.T.tobytes()
            later += [fresh] if len(fresh) else []
            if self._index.count > most_states or transitions > _MOST_TRANSITIONS:
                what = (
                    f"{most_states:,} states"
                    if self._index.count > most_states
                    else f"{_MOST_TRANSITIONS:,} transitions"
                )
                raise LimitError(
                    f"The model has more than {what}. Raise --max-states, or prune it."
                )
        del self._index
        joined = [np.frombuffer(c, each.dtype) for c, each in zip(columns, part, strict=True)]
        joined[0] = joined[0].reshape(-1, len(self._names)).T
        warnings = list(self._warnings.values())
        idle: list[tuple[str, Sequence[Rule | Test]]] = [
            ("rule never fires", rules.rules),
            ("condition never holds", (*rules.deaths, *rules.prunes)),
        ]
        for what, statements in idle:
            places = dict.fromkeys(
                each.place for each in statements if each.place not in self._fired
            )
            warnings += [
                Problem(f"this {what}", "Check its condition, or remove it.", place)
                for place in places
            ]
        return Explored(*_assembled(rules, self._names, *joined), warnings)


def _assembled(
    rules: Rules,
    names: Sequence[str],
    vectors: Integers,
    fates: Integers,
    counts: Integers,
    targets: Integers,
    rates: Integers,
    used: Integers,
) -> tuple[Chain, Integers]:
    size, deaths, prunes = len(fates), len(rules.deaths), len(rules.prunes)
    dead, pruned = (fates > 0) & (fates <= deaths), fates > deaths
    kinds = np.select([dead, pruned], [DEATH, CUT if rules.trim == 2 else LOST], LIVE)
    lumps = deaths * rules.lump_deaths
    own = ~pruned & ~(dead & rules.lump_deaths)
    special = lumps + prunes + 2 * bool(rules.trim)
    numbers = np.where(own, special + np.cumsum(own), np.where(dead, fates, fates - deaths + lumps))
    transitions, speeds = len(targets), np.asarray(rates, dtype=float)
    if rules.trim:  # two more states: trimmed, and the failure that bounds what follows it
        onward = np.flatnonzero(kinds == CUT)
        at = np.append(np.cumsum(counts)[onward], len(targets))
        targets = np.insert(np.where(targets < 0, size, targets), at, size + 1)
        speeds, used = np.insert(speeds, at, rules.trim_rate), np.insert(used, at, -1)
        counts = np.append(counts + (kinds == CUT), [1, 0])
        kinds, numbers = np.append(kinds, [CUT, LOST]), np.append(numbers, [special - 1, special])
        vectors, size = np.hstack([vectors, vectors[:, [0, 0]]]), size + 2
        transitions += 1 + len(np.unique(fates[onward]))
    starts = np.append(0, np.cumsum(counts)).astype(np.int32)
    matrix = sparse.csr_array(
        (speeds, targets.astype(np.int32, copy=False), starts), shape=(size, size)
    )
    census = Census(special + int(own.sum()), transitions, numbers)
    return Chain(matrix, np.eye(1, size)[0], names, vectors, kinds, census), used
