"""SURE and PAWS model files, read and written."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from lambdatau.errors import Place, Problem
from lambdatau.formats.assist.program import Program
from lambdatau.formats.assist.settings import SureConstants
from lambdatau.formats.assist.syntax import ARITHMETIC, Parser
from lambdatau.formats.assist.tokens import refuse
from lambdatau.model.arrays import Integers
from lambdatau.solvers.markov.chain import DEATH, LIVE, LOST, Census, Chain
from lambdatau.solvers.markov.explore import Explored
from lambdatau.solvers.markov.terms import Batch, Term


class SureFile:
    """Every absorbing state that is not pruned is a death state."""

    def __init__(self, text: str, file: str, given: Mapping[str, float]) -> None:
        self.settings, self.warnings = SureConstants(given), list[Problem]()
        self._listed: list[tuple[int, int, float]] = []
        self._fractions: dict[int, list[tuple[float, Place]]] = defaultdict(list)
        self._timed: list[tuple[int, float]] = []  # the place in `_listed` of each, and its mean
        self._pruned: list[int] = []
        self._initial: dict[int, float] = {}
        self.settings.read(text, Place(file, 1), self._statement)
        if not self._listed:
            refuse("the file has no transitions", "Write them as '1,2 = rate;'.", Place(file))
        for state, parts in self._fractions.items():
            if not math.isclose(total := sum(each for each, _ in parts), 1, abs_tol=1e-6):
                refuse(
                    f"the fractions that leave state {state} add up to {total:g}",
                    "Make them add up to 1.",
                    parts[0][1],
                )
        self.timed = bool(self._timed)
        self._share_mean_stays()
        self.chain = self._chain(Place(file))

    def _share_mean_stays(self) -> None:
        """Gives competing timed transitions rates that keep their fractions and the mean stay."""
        stays: dict[int, float] = defaultdict(float)
        for i, mean in self._timed:
            stays[self._listed[i][0]] += self._listed[i][2] * mean
        for i, _ in self._timed:
            source, target, fraction = self._listed[i]
            self._listed[i] = source, target, fraction / stays[source]

    def _state(self, parser: Parser) -> int:
        return self.settings.scope.whole(parser.expression(ARITHMETIC), {})

    def _statement(self, parser: Parser) -> bool:
        tokens, place = parser.tokens, parser.tokens.peek().place
        if self.settings.ran and (tokens.peek().kind == "number" or tokens.at("=", ahead=1)):
            refuse("the model goes on after RUN", "Give each run its own file.", place)
        if tokens.peek().kind == "number":
            self._transition(parser, place)
        elif tokens.take("PRUNESTATES"):
            tokens.expect("=")
            node = parser.expression(ARITHMETIC)
            self._pruned += [
                self.settings.scope.whole(each, {})
                for each in (node.parts if node.kind == "list" else [node])
            ]
        elif tokens.take("INITIAL_PROBS", "INITIAL_PROB"):
            tokens.expect("(")
            while True:
                state = self._state(parser)
                tokens.expect(":")
                if (node := parser.expression(ARITHMETIC)).kind == "list":
                    refuse(
                        "bounds on an initial probability are not supported",
                        "Run each end.",
                        node.place,
                    )
                self._initial[state] = self.settings.number(node)
                if tokens.expect(",", ")") == ")":
                    break
        else:
            return False
        tokens.expect(";")
        return True

    def _transition(self, parser: Parser, place: Place) -> None:
        source = self._state(parser)
        parser.tokens.expect(",")
        target = self._state(parser)
        parser.tokens.expect("=")
        nodes, _ = parser.rate()
        values = [self.settings.number(node) for node in nodes]
        if min(values) < 0 or (values[1:] and not values[0]):
            refuse(
                f"the transition {source},{target} has a negative value, or a mean of 0",
                "Correct it.",
                place,
            )
        self._timed += [(len(self._listed), values[0])] if values[1:] else []
        self._fractions[source] += [(values[2], place)] if values[1:] else []
        if not self._fractions[source]:
            del self._fractions[source]
        if source == target:
            self.warnings.append(
                Problem(f"{source},{target} leads nowhere", "It has no effect.", place)
            )
        self._listed.append((source, target, values[2] if values[1:] else values[0]))

    def _chain(self, place: Place) -> Chain:
        sources, targets, rates = zip(*self._listed, strict=True)
        numbers, index = np.unique([sources, targets], return_inverse=True)
        size, index = len(numbers), index.reshape(2, -1).astype(np.int32)
        initial, values = self._initial, self.settings.values
        if not initial:
            unentered = sorted({*sources} - {b for a, b, _ in self._listed if a != b})
            initial = {
                int(values.get("START", unentered[0] if len(unentered) == 1 else sources[0])): 1.0
            }
            if "START" not in values and len(unentered) != 1:
                self.warnings.append(
                    Problem(
                        f"the start is taken to be state {sources[0]}",
                        "Write START to be sure.",
                        place,
                    )
                )
        if unknown := initial.keys() - {*numbers.tolist()}:
            refuse(f"the start, {min(unknown)}, is in no transition", "Correct it.", place)
        if min(initial.values()) < 0 or abs(sum(initial.values()) - 1) > 1e-6:
            refuse("the INITIAL_PROBS do not add up to 1", "Correct them.", place)
        start = np.array([initial.get(each, 0.0) for each in numbers.tolist()])
        matrix = sparse.csr_array((rates, (index[0], index[1])), shape=(size, size))
        ends = ~np.isin(np.arange(size), index[0, index[0] != index[1]])
        kinds = np.select([np.isin(numbers, self._pruned), ends], [LOST, DEATH], LIVE)
        return Chain(
            matrix,
            start / start.sum(),
            ["STATE"],
            numbers[None],
            kinds,
            Census(size, len(rates), numbers),
        )


def sure_lines(program: Program, explored: Explored) -> Iterator[str]:
    """Rates keep the names of their constants, so that a sweep still works."""
    chain, rules = explored.chain, program.rules
    numbers, listed = chain.census.numbers.tolist(), chain.listed
    yield from program.preamble
    if pruned := sorted({*chain.census.numbers[chain.kinds == LOST].tolist()}):
        yield f"PRUNESTATES = ({','.join(map(str, pruned))});"
    yield f"START = {numbers[0]};\n"

    def state(i: int) -> str:
        own = program.options["COMMENT"] and chain.kinds[i] == LIVE
        return str(numbers[i]) + (
            f"(* {','.join(map(str, chain.vectors[:, i].tolist()))} *)" if own else ""
        )

    written = set()
    for source in range(chain.size):
        for k in range(listed.indptr[source], listed.indptr[source + 1]):
            if (used := explored.rules[k]) < 0:
                rate = "TRIMOMEGA"
                if numbers[source] in written:
                    continue
                written.add(numbers[source])
            else:
                rule = rules.rules[used]
                parts = [
                    _text(term, chain.vectors[:, source : source + 1], program.settings.values)
                    for term in rule.rate
                ]
                rate = (
                    f"<{', '.join(parts)}>"
                    if parts[1:]
                    else ("FAST " if rule.fast else "") + parts[0]
                )
            yield f"{state(source)}, {state(int(listed.indices[k]))} = {rate};"
    yield f"\n(* {chain.census.states} states, {chain.census.transitions} transitions *)"


def _has_constant(term: Term) -> bool:
    return isinstance(term, tuple) and (term[0] == "constant" or any(map(_has_constant, term[1:])))


def _text(
    term: Term, state: Integers, constants: Mapping[str, float], *, inner: bool = False
) -> str:
    named = isinstance(term, tuple) and _has_constant(term)
    if (
        isinstance(term, float)
        or not named
        or term[0] in ("MIN", "MAX", "PICK", "DIV", "MOD", "CYC", "<", "<=", ">", ">=", "=", "<>")
    ):
        value = float(Batch(state, constants)(term)[0])  # SURE has none of those operations
        return (f"({value!r})" if value < 0 else repr(value)).replace(".0)", ")").removesuffix(".0")
    if term[0] == "constant":
        return str(term[1])
    parts = [_text(each, state, constants, inner=True) for each in term[1:]]
    if term[0].isalpha() and term[0] != "SUM":
        return f"{term[0]}({', '.join(parts)})"
    text = ("+" if term[0] == "SUM" else str(term[0])).join(parts)
    return f"({text})" if inner else text
