"""Reads a SURE or PAWS model file, a run at a time."""

from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

import numpy as np
from scipy import sparse

from lambdatau.errors import Assumption, Place, Problem
from lambdatau.formats.assist.settings import SureConstants, rest_of_command
from lambdatau.formats.assist.syntax import ARITHMETIC, EarlierRuns, Parser
from lambdatau.formats.assist.timing import fast_as_slow, with_timing
from lambdatau.formats.assist.tokens import Tokens, refuse
from lambdatau.formats.assist.typecheck import number
from lambdatau.formats.files import beside
from lambdatau.formats.text import read_program
from lambdatau.model.arrays import Floats, Integers
from lambdatau.solvers.markov.chain import DEATH, LIVE, LOST, Census, Chain
from lambdatau.solvers.markov.semi_markov import FAST, GENERAL, SLOW, Holding, Transitions

_ROUNDED, _MOST_READS = 1e-3, 100  # by how much initial probabilities may miss 1


class SureText:
    """The words of a file. `written` has the text of files that its earlier runs have made."""

    def __init__(self, text: str, file: str, earlier: EarlierRuns) -> None:
        self.file, self.tokens, self.earlier = file, Tokens(text, Place(file, 1)), earlier
        self.written: dict[str, str] = {}
        self.warnings: list[Problem] = []
        self._reads = 0

    def read_file(self, start: int, place: Place) -> None:
        """Puts the file that a READ names in place of that statement, which began at `start`."""
        name, self._reads = rest_of_command(self.tokens, place), self._reads + 1
        if not name or self._reads > _MOST_READS:
            message = f"there are over {_MOST_READS} READs" if name else "READ names no file"
            refuse(message, "Name a file, which must not lead back to itself.", place)
        path = beside(name if Path(name).suffix else f"{name}.mod", place.file)
        text = self.written.get(path) or read_program(path, self.warnings)
        self.tokens.replace(start, Tokens(text, Place(path, 1)))


class SureRun:
    """The statements from `start` up to the next RUN that follows a model, which ends at `end`.

    `orprob` says that an ORPROB stood among them. Every absorbing state that is not pruned is a
    death state.
    """

    def __init__(self, source: SureText, start: int, given: Mapping[str, float]) -> None:
        self._source, self._given, self.orprob = source, given, False
        self._clear()
        tokens, self._ended = source.tokens, False
        tokens.position, parser = start, Parser(tokens, sure=True, earlier=source.earlier)
        while tokens.peek().kind != "end" and not self._ended:
            if not tokens.take(";") and not self._command(parser) and not self._statement(parser):
                self.settings.statement(parser)
        self.end = tokens.position

    def _clear(self) -> None:
        self.settings, self.warnings = SureConstants(self._given), list[Problem]()
        self.settings.scope.names |= {name: number(each) for name, each in self._given.items()}
        self.settings.scope.remedy = "Define it before this, or give it with --set."
        self._listed: list[tuple[int, int, int, float, float, float]] = []  # as `Transitions`
        self._places: list[Place] = []
        self._pruned: list[int] = []
        self._initial: dict[int, tuple[float, float]] = {}
        self._holding: dict[int, Holding] | None = None  # after LEE

    @property
    def has_model(self) -> bool:
        return bool(self._listed)

    def _command(self, parser: Parser) -> bool:
        tokens = parser.tokens
        start, place = tokens.position, tokens.peek().place
        if tokens.at("=", ahead=1) or not (
            word := tokens.take("RUN", "CLEAR", "ORPROB", "LEE", "READ", "READ0", "EXIT")
        ):
            return False
        if word.startswith("READ"):
            self._source.read_file(start, place)
            return True
        if word == "RUN" and tokens.take("("):
            for name, node in zip(("POINTS", "LIST"), parser.items(")"), strict=False):
                if node.kind != "empty":
                    self.settings.define(name, self.settings.number(node))
        rest_of_command(tokens, place)
        if word == "CLEAR":
            self._clear()
        elif word == "LEE":
            if any(kind != SLOW for _, _, kind, *_ in self._listed):
                refuse("LEE comes after a fast transition", "Put it first.", place)
            self._holding = self._holding or {}
        while word == "EXIT" and tokens.peek().kind != "end":
            tokens.next()
        self.orprob |= word == "ORPROB"
        self._ended = word == "RUN" and self.has_model
        return True

    def _state(self, parser: Parser) -> int:
        return self.settings.scope.whole(parser.expression(ARITHMETIC), {})

    def _statement(self, parser: Parser) -> bool:
        tokens, place = parser.tokens, parser.tokens.peek().place
        if tokens.peek().kind == "number":
            self._transition(parser, place)
        elif tokens.take("@"):
            self._holding_time(parser, place)
        elif tokens.take("PRUNESTATES"):
            tokens.expect("=")
            node = parser.expression(ARITHMETIC)
            parts = node.parts if node.kind == "list" else [node]
            self._pruned += [self.settings.scope.whole(each, {}) for each in parts]
        elif tokens.take("INITIAL_PROBS", "INITIAL_PROB"):
            tokens.expect("(")
            self._initial_probability(parser)
            while tokens.expect(",", ")") == ",":
                self._initial_probability(parser)
        else:
            return False
        tokens.expect(";")
        return True

    def _initial_probability(self, parser: Parser) -> None:
        state = self._state(parser)
        parser.tokens.expect(":")
        node = parser.expression(ARITHMETIC)
        ends = [*map(self.settings.number, node.parts if node.kind == "list" else [node, node])]
        if len(ends) != 2 or not 0 <= ends[0] <= ends[1] or ends[0] > 1:
            remedy = "Give one from 0 to 1, or its bounds as (low, high)."
            refuse(f"the initial probability of state {state} is out of range", remedy, node.place)
        self._initial[state] = ends[0], min(ends[1], 1)

    def _holding_time(self, parser: Parser, place: Place) -> None:
        state = self._state(parser)
        for sign in "=<":
            parser.tokens.expect(sign)
        values = [*map(self.settings.number, parser.bracketed())]
        if self._holding is None:
            refuse("'@' belongs to Lee's method", "Write 'LEE;' first.", place)
        mean, limit, chance = [*values, 1.0][:3] if len(values) in (2, 3) else (0, 0, 0)
        if not 0 < mean <= limit or not 0 < chance <= 1:
            remedy = "Write <mean, limit, chance of being under the limit>; the mean is the less."
            refuse(f"the holding time of state {state} is out of range", remedy, place)
        self._holding[state] = Holding(mean, limit, chance)

    def _transition(self, parser: Parser, place: Place) -> None:
        source = self._state(parser)
        parser.tokens.expect(",")
        target = self._state(parser)
        parser.tokens.expect("=")
        if self._holding is not None and parser.tokens.take("<"):
            nodes, kind = parser.bracketed(), GENERAL
        else:
            (*nodes,), fast = parser.rate()
            kind = GENERAL if nodes[1:] else FAST if fast else SLOW
        if self._holding is not None and (nodes[1:] or kind == FAST):
            remedy = (
                f"Write its chance as <p>, and the holding time as '@{source} = <mean, limit>;'."
            )
            refuse("Lee's method takes no FAST rate, mean or deviation", remedy, place)
        *moments, value = values = [self.settings.number(node) for node in nodes]
        if min(values) < 0 or (moments and not moments[0]):
            message = f"the transition {source},{target} has a negative value, or a mean of 0"
            refuse(message, "Correct it.", place)
        if source == target and kind != GENERAL:
            self.warnings.append(
                Problem(f"{source},{target} leads nowhere", "It has no effect.", place)
            )
        mean, sd = moments or (0, 0)
        self._listed.append((source, target, kind, value, mean, sd))
        self._places.append(place)

    def _first_state(self, place: Place) -> int:
        sources = [source for source, *_ in self._listed]
        unentered = {*sources} - {b for a, b, *_ in self._listed if a != b}
        if "START" in self.settings.values or len(unentered) == 1:
            return int(self.settings.values.get("START", min(unentered, default=0)))
        message = f"the start is taken to be state {sources[0]}"
        self.warnings.append(Problem(message, "Write START to be sure.", place))
        return sources[0]

    def _start(self, numbers: Integers, place: Place) -> tuple[Floats, Floats]:
        low, high = np.array([self._initial.get(each, (0.0, 0.0)) for each in numbers.tolist()]).T
        if low.sum() > 1 + _ROUNDED or high.sum() < 1 - _ROUNDED:
            refuse("the INITIAL_PROBS do not add up to 1", "Correct them.", place)
        if not low.sum() - 1e-6 <= 1 <= high.sum() + 1e-6:
            message = (
                f"the INITIAL_PROBS add up to {low.sum() if low.sum() > 1 else high.sum():.7g}"
            )
            self.warnings.append(
                Problem(message, "They are scaled to 1; the bounds allow for it.", place)
            )
            return np.minimum(low, low / max(low.sum(), 1)), np.maximum(
                high, high / min(high.sum(), 1)
            )
        return (low / low.sum(),) * 2 if (low == high).all() else (low, high)

    def chain(self) -> Chain:
        place = Place(self._source.file)
        if not self._listed:
            refuse("the file has no transitions", "Write them as '1,2 = rate;'.", place)
        sources, targets, kinds, values, means, deviations = map(
            np.array, zip(*self._listed, strict=True)
        )
        self._initial = self._initial or {self._first_state(place): (1.0, 1.0)}
        if unknown := sorted(self._initial.keys() - {*sources.tolist(), *targets.tolist()}):
            if all(low == high for low, high in self._initial.values()):
                refuse(f"the start, {unknown[0]}, is in no transition", "Correct it.", place)
            message = (
                f"state {', '.join(map(str, unknown[:9]))} of the INITIAL_PROBS is in no "
                "transition, so it is a death state"
            )
            self.warnings.append(
                Assumption(message, "If it is not, give it its transitions.", place)
            )
        numbers = np.unique([*sources, *targets, *unknown])
        size, index = len(numbers), np.searchsorted(numbers, [sources, targets]).astype(np.int32)
        ends = ~np.isin(np.arange(size), index[0, index[0] != index[1]])
        states = np.select([np.isin(numbers, self._pruned), ends], [LOST, DEATH], LIVE)
        low, high = self._start(numbers, place)

        def wrong(transition: int, message: str, remedy: str) -> NoReturn:
            refuse(f"in state {sources[transition]}, {message}", remedy, self._places[transition])

        holding = {}
        for i in np.flatnonzero(kinds == GENERAL).tolist() if self._holding is not None else ():
            if not (own := (self._holding or {}).get(int(sources[i]))):
                wrong(
                    i,
                    "there is no holding time",
                    f"Write '@{sources[i]} = <mean, limit, chance>;'.",
                )
            holding[int(index[0, i])] = own
        transitions = Transitions(
            index[0],
            index[1],
            kinds,
            values.astype(float),
            means.astype(float),
            deviations.astype(float),
        )
        timing, rates = with_timing(size, transitions, self.settings.values, wrong, holding)
        self.warnings += fast_as_slow(timing, self._places.__getitem__)
        # Between its bounds, the start is taken where it adds up to 1.
        start = low + (high - low) * np.clip((1 - low.sum()) / ((high - low).sum() or 1), 0, 1)
        matrix = sparse.csr_array((rates, (index[0], index[1])), shape=(size, size))
        census = Census(size, len(rates), numbers)
        chain = Chain(matrix, start / start.sum(), ["STATE"], numbers[None], states, census)
        chain.timing, chain.start_bounds = timing, (low, high) if (low != high).any() else None
        return chain
