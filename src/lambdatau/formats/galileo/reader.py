"""Reads a dynamic fault tree from a Galileo file."""

import re
from collections.abc import Collection, Sequence

from lambdatau.errors import (
    Assumption,
    InputError,
    Place,
    Problem,
    Remark,
    did_you_mean,
    gravest_first,
)
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.galileo.events import Event, read_event
from lambdatau.formats.galileo.statements import Word, statements
from lambdatau.formats.text import LARGEST_MODEL, read_text
from lambdatau.model.dynamics import Dependency, Dynamics, Restriction
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import Formula
from lambdatau.model.validation import reviewed

_SPARES = {"csp": 0.0, "hsp": 1.0, "wsp": None, "spare": None}  # each with the dormancy it implies
_CONNECTIVES = {
    "and": "and",
    "or": "or",
    **dict.fromkeys(_SPARES, "spare"),
    **{
        word + ending: ("strict_" if ending in ("-excl", "<") else "") + connective
        for word, connective in (("pand", "before"), ("por", "priority_or"))
        for ending in ("", "-incl", "<=", "-excl", "<")
    },
}
_RULES = "fdep", "pdep", "seq", "mutex"
_REFUSED = {
    r"\d*insp\d*.*": "an inspection",
    r"\d*rep\d*|ru|rep\w+": "a repair unit or a replacement",
    "rdep.*": "a rate dependency",
    "sand": "a sequential AND",
}


def read_galileo(
    paths: Sequence[str], elsewhere: Collection[str] = (), *, draft: bool = False
) -> TreeModel:
    if paths[1:]:
        remedy = "To join it with others, give each a 'prefix' under a study's 'include'."
        raise InputError(Problem("a Galileo file is read by itself", remedy, Place(paths[0])))
    reader = _Reader(paths[0])
    with noting() as digests:
        text = read_text(paths[0], LARGEST_MODEL, reader.warnings)
    return reader.model(statements(text, paths[0]))._with(files=digests)


class _Reader:
    def __init__(self, path: str) -> None:
        self._path, self._errors, self.warnings = path, list[Problem](), list[Problem]()
        self._top: Word | None = None
        self._defined: dict[str, Place] = {}
        self._events: dict[str, Event] = {}
        self._gates: dict[str, list[Word]] = {}  # the kind, then the inputs
        self._rules: dict[str, list[Word]] = {}

    def _error(self, message: str, remedy: str, place: Place) -> None:
        self._errors.append(Problem(message, remedy, place))

    def model(self, listed: Sequence[list[Word]]) -> TreeModel:
        for name, *rest in listed:
            try:
                self._statement(name, rest)
            except InputError as error:
                self._errors += error.problems
        if not self._top and not self._errors:
            self._error(
                "there is no 'toplevel'",
                'Name the top event, as in: toplevel "System";',
                Place(self._path, 1),
            )
        gates = {name: self._gate(name, *words) for name, words in self._gates.items()}
        dynamics = self._dynamics()
        if self._errors:  # a missing ';' leaves names undefined, which are not the fault
            unended = [each for each in self._errors if "';' missing" in each.remedy]
            raise InputError(*unended or self._errors)
        events = {
            copy: BasicEvent(constant(event.failure.probability), place=self._defined[name])
            for name, event in self._events.items()
            for copy in self._copies(name)
        }
        model = reviewed(TreeModel(short_name(self._path), gates, events, dynamics=dynamics))
        model = model._with(dynamics=dynamics._with(dormancy=self._dormancy(model)))
        influences = Influences(model)
        if errors := [*influences.errors()]:
            raise InputError(*errors)
        used = {*influences.bearing_on(model.tops)}
        unused = (
            Remark(f"'{n}' has no bearing on the top event", "It is left out.", e.place)
            for n, e in events.items()
            if n not in used
        )
        readings = {
            each.message: each
            for event in reversed(self._events.values())
            for each in event.readings
        }
        return model._with(
            warnings=gravest_first(
                [
                    *model.warnings,
                    *self.warnings,
                    *readings.values(),
                    *influences.warnings(),
                    *unused,
                ]
            )
        )

    def _statement(self, name: Word, rest: list[Word]) -> None:
        keyword = "" if name.quoted else name.text.lower()
        if keyword == "toplevel":
            if self._top or len(rest) != 1:
                self._error(
                    "there must be one 'toplevel', with one name", "Is a ';' missing?", name.place
                )
            self._top = rest[0] if rest else None
            return
        if keyword == "param":
            self._error(
                "symbolic rates ('param') are not supported",
                "Write numbers. A study has parameters.",
                name.place,
            )
            return
        if name.text in self._defined:
            self._error(
                f"'{name.text}' is already defined on line {self._defined[name.text].line}",
                "Rename one.",
                name.place,
            )
        if not name.text or "`" in name.text:
            self._error(
                f"'{name.text}' cannot be a name", "Give it some text, with no `.", name.place
            )
        self._defined.setdefault(name.text, name.place)
        kind = rest[0].text.lower() if rest else ""
        if kind.partition("=")[0] in _RULES:
            self._rules[name.text] = rest
        elif kind in _CONNECTIVES or re.fullmatch(r"\d{1,9}of\d{1,9}|vot\d{1,9}", kind):
            self._gates[name.text] = rest
        elif what := next(
            (
                text
                for form, text in _REFUSED.items()
                if re.fullmatch(form, kind) and not kind.startswith(("repair=", "repl="))
            ),
            "",
        ):
            remedy = "Tests, crews and maintenance can be written in a study."
            self._error(
                f"'{name.text}' is {what} ('{kind}'), which is not supported", remedy, name.place
            )
        elif "=" in kind or not rest:
            self._events[name.text] = read_event(name, rest)
        else:
            known = ["and", "or", "2of3", "pand", "por", *_SPARES, *_RULES]
            self._error(
                f"'{rest[0].text}' is no kind of gate",
                did_you_mean(kind, known, f"The kinds are {', '.join(known)}."),
                rest[0].place,
            )

    def _copies(self, name: str) -> list[str]:
        copies = self._events[name].copies if name in self._events else 1
        return [f"{name}#{i + 1}" for i in range(copies)] if copies > 1 else [name]

    def _names(self, words: Sequence[Word]) -> tuple[str, ...]:
        """Old files list a dependency among a gate's inputs, where it means nothing."""
        for word in words:
            if word.text not in self._defined:
                next_gate = not word.quoted and (word.text in _CONNECTIVES or "=" in word.text)
                remedy = did_you_mean(
                    word.text, self._defined if len(self._errors) < 20 else (), "Define it."
                )
                self._error(
                    f"'{word.text}' is not defined",
                    "Is a ';' missing before it?" if next_gate else remedy,
                    word.place,
                )
            elif word.text in self._rules and self._rules[word.text][0].text.lower() in _RULES[2:]:
                remedy = (
                    "List its members under an 'and' or an 'or', and keep it as a statement of "
                    "its own."
                )
                self._error(
                    f"'{word.text}' only restricts failures, so it cannot be an input",
                    remedy,
                    word.place,
                )
        return tuple(
            copy
            for word in words
            if word.text not in self._rules
            for copy in self._copies(word.text)
        )

    def _gate(self, name: str, kind: Word, *words: Word) -> Gate:
        inputs, place, keyword = self._names(words), self._defined[name], kind.text.lower()
        if not inputs:
            self._error(f"the gate '{name}' has no inputs that can fail", "Give it some.", place)
        if keyword in _CONNECTIVES:
            return Gate(Formula(_CONNECTIVES[keyword], inputs, place=place), place=place)
        needed, *count = map(int, re.findall(r"\d+", keyword))
        if count and count != [len(inputs)]:
            self._error(
                f"'{name}' is a {keyword} with {len(inputs)} inputs",
                f"Write {needed}of{len(inputs)}, or correct the inputs.",
                place,
            )
        return Gate(Formula("atleast", inputs, needed, place=place), place=place)

    def _dynamics(self) -> Dynamics:
        dependencies, restrictions = {}, {}
        for name, (kind, *words) in self._rules.items():
            (keyword, _, text), place = kind.text.lower().partition("="), self._defined[name]
            names = self._names(words)
            if len(names) < 2 or any(word.text in self._rules for word in words):
                self._error(
                    f"the {keyword} '{name}' needs two or more events or gates", "List them.", place
                )
            elif (keyword == "pdep") != bool(text) or (
                text
                and not (re.fullmatch(r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", text) and float(text) <= 1)
            ):
                self._error(
                    f"'{kind.text}' is not valid",
                    "Write fdep, seq or mutex alone, and pdep with a probability: pdep=0.3.",
                    kind.place,
                )
            elif keyword in ("seq", "mutex"):
                restrictions[name] = Restriction(
                    "sequence" if keyword == "seq" else "exclusive", names, place=place
                )
            elif len(self._copies(words[0].text)) > 1:
                self._error(
                    f"the trigger of '{name}' has several copies", "Put a gate over them.", place
                )
            else:
                dependencies[name] = Dependency(names[0], names[1:], float(text or 1), place=place)
        tops = self._names([self._top]) if self._top else ("",)
        if self._top and len(tops) != 1:
            self._error(
                f"'{self._top.text}' cannot be the top event",
                "Name one gate or event.",
                self._top.place,
            )
        events = {
            copy: event for name, event in self._events.items() for copy in self._copies(name)
        }
        return Dynamics(
            dependencies,
            restrictions,
            {name: each.dormancy for name, each in events.items() if each.dormancy is not None},
            {name: each.coverage for name, each in events.items() if each.coverage < 1},
            {name: each.failure for name, each in events.items()},
            tops[0] if tops else "",
        )

    def _dormancy(self, model: TreeModel) -> dict[str, float]:
        """An event with no 'dorm' takes it from the keyword of the nearest spare gate."""
        assert model.dynamics
        given, failures, implied = (
            model.dynamics.dormancy,
            model.dynamics.failures,
            dict[str, float](),
        )
        modules, spoken = Influences(model).modules, set[str]()
        for gate, (kind, *_) in self._gates.items():
            keyword, place = kind.text.lower(), self._defined[gate]
            for position, head in enumerate(model.inputs[gate] if keyword in _SPARES else ()):
                own = [
                    n
                    for n in model.under([head])
                    if n in failures
                    and failures[n].rate
                    and modules.get(n, head) == modules.get(head, head)
                ]
                for name in own:
                    meant = _SPARES[keyword]
                    if (
                        name not in given
                        and meant is not None
                        and implied.setdefault(name, meant) != meant
                    ):
                        self._error(
                            f"'{name}' is both a cold and a hot spare", "Give its 'dorm'.", place
                        )
                    if not position or name in spoken:
                        continue
                    if name not in given and meant is None:
                        self.warnings.append(
                            Assumption(
                                f"the spare '{name}' has no 'dorm', so it fails as often while it "
                                "waits",
                                "Give its 'dorm'.",
                                place,
                            )
                        )
                        spoken.add(name)
                    elif name in given and meant not in (None, given[name]):
                        self.warnings.append(
                            Assumption(
                                f"'{gate}' is a {keyword}, but '{name}' has dorm={given[name]:g}",
                                "Its 'dorm' is used.",
                                place,
                            )
                        )
                        spoken.add(name)
        if self._errors:
            raise InputError(*self._errors)
        self.warnings += (
            Problem(
                f"'{name}' has dorm={value:g}",
                "It then fails more often while it waits.",
                model.events[name].place,
            )
            for name, value in given.items()
            if value > 1 and name in modules
        )
        return {**implied, **given}
