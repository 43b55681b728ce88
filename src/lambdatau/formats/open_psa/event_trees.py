"""Reads event trees, initiating events, consequences, rules, phases and substitutions."""

import math
from collections import defaultdict
from collections.abc import Collection as Names
from collections.abc import Iterator, Sequence

from lambdatau.errors import did_you_mean
from lambdatau.formats.open_psa.quantities import UNITS
from lambdatau.formats.open_psa.reading import ReadingContext
from lambdatau.formats.xml import Element
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.event_trees import (
    Branch,
    Call,
    Choice,
    Collection,
    Context,
    EventTree,
    Fork,
    Initiator,
    Instruction,
    Phase,
    Setting,
    Substitution,
)
from lambdatau.model.expressions import Expression
from lambdatau.model.logic import Logic

_SETS = "set-gate", "set-house-event", "set-basic-event", "set-parameter"
_OTHERS = "collect-formula", "collect-expression", "if", "block", "rule", "event-tree"
_IN_TREE = "define-functional-event", "define-sequence", "define-branch", "initial-state"
_Scope = tuple[str, ...]


class ContextReader:
    def __init__(self, reading: ReadingContext, elements: Sequence[tuple[Element, _Scope]]) -> None:
        self._reading, self._syntax = reading, reading.syntax
        self._substitutions = [each for each in elements if each[0].tag == "define-substitution"]
        self._defined: dict[str, dict[str, Element]] = defaultdict(dict)
        self._labels: dict[str, str] = {}
        self._sequences: set[str] = set()
        self._linked: set[str] = set()
        self._states: dict[str, set[str]] = defaultdict(set)
        for element, _ in elements:
            if element.tag != "define-substitution":
                self._declare(element, self._defined)
        self._parts = {}
        for name, tree in self._defined["event-tree"].items():
            self._parts[name] = own = defaultdict[str, dict[str, Element]](dict)
            for part in reading.parts(tree).body:
                if part.tag in _IN_TREE:
                    self._declare(part, own)
                elif part.tag.startswith("define-initiating-event"):
                    part.attributes.setdefault("event-tree", name)
                    self._declare(part, self._defined)
                else:
                    self._syntax.refuse(part, "an event tree", _IN_TREE)
            self._sequences.update(own["sequence"])

    def _declare(self, element: Element, known: dict[str, dict[str, Element]]) -> None:
        kind = element.tag.removeprefix("define-")
        name = "" if kind == "initial-state" else self._syntax.required(element, "name")
        further = {"phase": "time-fraction"}.get(kind, "event-tree" if "initiating" in kind else "")
        self._syntax.check(element, "name", further)
        if (earlier := known[kind].setdefault(name, element)) is not element:
            message = f"this {kind} is already defined at {earlier.place}"
            self._syntax.error(element, message, "Rename one, or remove one.")

    def _known(self, element: Element, kind: str, known: Names[str], key: str = "name") -> str:
        """The name that it gives; "" if that is not defined."""
        name = self._syntax.required(element, key)
        if name and name not in known:
            remedy = did_you_mean(name, known, f"Add a <define-{kind}> for it.")
            self._syntax.error(element, f"{kind} '{name}' is not defined", remedy)
        return name if name in known else ""

    def _reference(self, element: Element, *kinds: str) -> str:
        if element.tag not in kinds:
            self._syntax.refuse(element, "this place", kinds)
            return ""
        self._syntax.check(element, "name", empty=True)
        known = self._sequences if element.tag == "sequence" else self._defined[element.tag]
        return self._known(element, element.tag, known)

    def _body(self, element: Element) -> list[Element]:
        label, _, body = self._reading.parts(element)
        self._labels |= {element.attributes.get("name", ""): label} if label else {}
        return body

    def context(self) -> Context:
        trees = {name: self._tree(name) for name in self._defined["event-tree"]}
        rules = {n: self._steps(self._body(e)) for n, e in self._defined["rule"].items()}
        inputs_first(rules, lambda name: _rules_in(rules.get(name, ())), self._rule_loop)
        consequences = self._consequences()
        initiators = self._initiators(consequences)
        units = self._units(initiators, consequences)
        alignments = {name: self._phases(e) for name, e in self._defined["alignment"].items()}
        substitutions = [self._substitution(*each) for each in self._substitutions]
        for name in trees.keys() - self._linked - {each.tree for each in initiators.values()}:
            message = f"no initiating event leads to the event tree '{name}'"
            self._syntax.warn(self._defined["event-tree"][name], message, "It is not analysed.")
        for test in self._reading.tests:
            if test.tag == "test-initiating-event":
                if test.attributes.get("name") in self._defined["initiating-event-group"]:
                    self._syntax.error(test, "this names a group", "Test its members, with <or>.")
                else:
                    self._known(test, "initiating-event", initiators)
            elif name := self._known(test, "functional-event", self._states):
                self._syntax.choice(test, "state", sorted(self._states[name]))
        return Context(
            trees, initiators, rules, consequences, alignments, substitutions, self._labels, units
        )

    def _rule_loop(self, loop: list[str]) -> None:
        message = f"the rule '{loop[0]}' calls itself: {' -> '.join(loop)}"
        self._syntax.error(self._defined["rule"][loop[0]], message, "Remove one call.")

    def _tree(self, name: str) -> EventTree:
        parts, element = self._parts[name], self._defined["event-tree"][name]
        events = {}
        for event, definition in parts["functional-event"].items():
            events[event], _, body = self._reading.parts(definition)
            self._states.setdefault(event, set())
            for extra in body:
                self._syntax.refuse(extra, "a functional event", ["label"])
        sequences = {n: self._steps(self._body(e)) for n, e in parts["sequence"].items()}
        branches = {
            key: self._branch(each, self._reading.parts(each).body, name)
            for key, each in parts["branch"].items()
        }
        start = parts["initial-state"].get("")
        first = self._branch(start or element, start.children if start else [], name)
        return EventTree(events, sequences, branches, first)

    def _branch(self, owner: Element, body: list[Element], tree: str) -> Branch:
        syntax, parts = self._syntax, self._parts[tree]
        if not body or body[-1].tag not in ("fork", "sequence", "branch"):
            remedy = "Each <initial-state>, branch and path ends in <fork>, <sequence> or <branch>."
            syntax.error(owner, f"<{owner.tag}> leads nowhere", remedy)
            return Branch((), Call("sequence", "", owner.place))
        steps, last = self._steps(body[:-1]), body[-1]
        if last.tag != "fork":
            syntax.check(last, "name", empty=True)
            known = self._sequences if last.tag == "sequence" else parts["branch"].keys()
            return Branch(steps, Call(last.tag, self._known(last, last.tag, known), last.place))
        syntax.check(last, "functional-event")
        event = self._known(last, "functional-event", parts["functional-event"], "functional-event")
        paths = {}
        for path in last.children:
            if path.tag != "path":
                syntax.refuse(path, "<fork>", ["path"])
                continue
            syntax.check(path, "state")
            if (state := syntax.required(path, "state")) in paths:
                syntax.error(path, f"this fork has the state '{state}' twice", "Rename one.")
            paths[state] = self._branch(path, path.children, tree)
        if not last.children:
            syntax.error(last, "this fork has no path", "Add its paths.")
        self._states[event].update(paths)
        return Branch(steps, Fork(event, paths))

    def _steps(self, elements: Sequence[Element]) -> list[Instruction]:
        syntax, steps = self._syntax, list[Instruction]()
        for element in elements:
            tag, children, place = element.tag, element.children, element.place
            if tag in _OTHERS[:4]:
                syntax.check(element)
            if tag in _SETS:
                steps += self._setting(element)
            elif tag in ("rule", "event-tree"):
                steps.append(Call(tag, name := self._reference(element, tag), place))
                self._linked.add(name if tag == "event-tree" else "")
            elif tag not in _OTHERS:
                syntax.refuse(element, "a list of instructions", (*_SETS, *_OTHERS))
            elif tag == "block":
                steps += self._steps(children)
            elif tag == "collect-formula":
                steps.append(Collection(self._reading.formula(element, children, ()), place))
            elif tag == "collect-expression":
                steps.append(Collection(self._value(element, children), place))
            elif len(children) in (2, 3):
                condition = self._value(element, children[:1])
                steps.append(
                    Choice(condition, self._steps(children[1:2]), self._steps(children[2:]))
                )
            else:
                remedy = "Give a condition and one or two instructions; join more in a <block>."
                syntax.error(element, "<if> is incomplete", remedy)
        return steps

    def _value(self, element: Element, body: list[Element]) -> Expression:
        return self._reading.expression(element, body, (), f"line {element.place.line}")

    def _setting(self, element: Element) -> Iterator[Setting]:
        reading, kind, body = self._reading, element.tag.removeprefix("set-"), element.children
        self._syntax.check(element, "name", "direction")
        direction = self._syntax.choice(element, "direction", ("forward", "backward", "both"))
        names = reading.parameters if kind == "parameter" else reading.events
        if not (found := names.resolve(element, kind, ())):
            return
        value: Logic | Expression
        if kind == "gate":
            value = reading.formula(element, body, ())
        elif kind == "house-event":
            value = reading.state(element, body)
        else:
            value = reading.expression(element, body, (), f"{found.name} as set", found.element)
        if kind == "basic-event" and found.name in reading.members:
            message = f"'{found.name}' takes its probability from its common-cause group"
            self._syntax.error(element, message, "Set a parameter of the group instead.")
        yield Setting(kind, found.name, value, direction or "forward", element.place)

    def _members(self, kind: str) -> dict[str, list[str]]:
        """Of each group, at any depth."""
        groups = self._defined[f"{kind}-group"]
        direct = {
            (f"{kind}-group", name): [
                (each.tag, self._reference(each, kind, f"{kind}-group"))
                for each in self._body(group)
            ]
            for name, group in groups.items()
        }

        def loop(keys: list[tuple[str, str]]) -> None:
            self._syntax.error(groups[keys[0][1]], "this group holds itself", "Remove that member.")

        return {
            key[1]: [
                name
                for tag, name in inputs_first([key], lambda k: direct.get(k, ()), loop)
                if tag == kind and name
            ]
            for key in direct
        }

    def _consequences(self) -> dict[str, list[tuple[str, str]]]:
        found: dict[str, list[tuple[str, str]]] = {}
        for name, element in self._defined["consequence"].items():
            body, found[name] = sorted(self._body(element), key=lambda each: each.tag), []
            if [each.tag for each in body] == ["initiating-event", "sequence"]:
                first, second = (self._reference(each, each.tag) for each in body)
                found[name].append((first, second))
            else:
                remedy = "Give one <initiating-event> and one <sequence>."
                self._syntax.error(element, f"the consequence '{name}' is incomplete", remedy)
        for name, members in self._members("consequence").items():
            if name in found:
                element = self._defined["consequence-group"][name]
                self._syntax.error(element, f"'{name}' also names a consequence", "Rename one.")
            found[name] = [end for member in members for end in found[member]]
        return found

    def _initiators(self, consequences: dict[str, list[tuple[str, str]]]) -> dict[str, Initiator]:
        defined, trees = self._defined["initiating-event"], defaultdict[str, set[str]](set)
        groups = self._members("initiating-event")
        owners = [(element, [name]) for name, element in defined.items()]
        owners += [(e, groups[n]) for n, e in self._defined["initiating-event-group"].items()]
        for element, names in owners:
            for name in names if "event-tree" in element.attributes else ():
                trees[name].add(self._known(element, "event-tree", self._parts, "event-tree"))
        found = {}
        for name, element in defined.items():
            body, item, after, unit = self._body(element), None, [], ""
            if len(trees[name]) > 1 or body[1:]:
                message = f"'{name}' has more than one event tree or value"
                self._syntax.error(element, message, "Keep one.")
            elif body and body[0].tag in ("gate", "basic-event"):
                item = Collection(self._reading.formula(element, body, ()), element.place)
            elif body and body[0].tag == "parameter":  # in its own unit, as are its results
                value, unit = self._reading.expressions(element, (), name).with_unit(body[0])
                item = Collection(value, element.place)
            elif body:
                after = consequences.get(
                    self._reference(body[0], "consequence", "consequence-group"), []
                )
            if not trees[name]:
                self._syntax.warn(
                    element, f"'{name}' leads to no event tree", "It has no sequences."
                )
            unit = unit if UNITS.get(unit, ("",))[0] else ""
            found[name] = Initiator(min(trees[name], default=""), item, after, element.place, unit)
        return found

    def _units(
        self, initiators: dict[str, Initiator], consequences: dict[str, list[tuple[str, str]]]
    ) -> dict[str, str]:
        """Passes units on along the consequences, and refuses to add what is not alike."""

        def earlier(name: str) -> list[str]:
            return [each for each, _ in initiators[name].after if each]

        for name in inputs_first(initiators, earlier, lambda _: None):  # loops are refused later
            for first in earlier(name)[:1]:
                initiators[name] = initiators[name]._with(unit=initiators[first].unit)
        units = {}
        for name, ends in consequences.items():
            kinds = {}
            for each in dict.fromkeys(first for first, _ in ends if first):
                unit, valued = initiators[each].unit, initiators[each].item or earlier(each)
                kinds[each] = (
                    f"in {unit}" if unit else "with no unit" if valued else "with no value"
                )
                units[name] = unit
            element = (self._defined["consequence-group"] | self._defined["consequence"])[name]
            if len(distinct := {kind: each for each, kind in kinds.items()}) > 1:
                listed = " and ".join(f"'{each}' {kind}" for kind, each in distinct.items())
                remedy = "Give all its initiating events a value, in one unit."
                self._syntax.error(element, f"'{name}' would add {listed}", remedy)
            elif len(kinds) > 1 and "with no value" in distinct:
                message = f"'{name}' adds probabilities that are given different initiating events"
                self._syntax.warn(element, message, "Give each of those its frequency.")
        return units

    def _phases(self, alignment: Element) -> dict[str, Phase]:
        known, phases = defaultdict[str, dict[str, Element]](dict), {}
        for element in self._body(alignment):
            if element.tag == "define-phase":
                self._declare(element, known)
            else:
                self._syntax.refuse(element, "an alignment", ["define-phase"])
        for name, element in known["phase"].items():
            fraction = self._syntax.number(element, "time-fraction").value
            phases[name] = Phase(fraction, self._steps(self._body(element)))
        fractions = [each.fraction for each in phases.values()]
        if not math.isclose(sum(fractions), 1, abs_tol=1e-4) or min(fractions) < 0:
            message = f"the time fractions add up to {sum(fractions):g}, or one is negative"
            self._syntax.error(alignment, message, "Make them add up to 1.")
        return phases

    def _substitution(self, element: Element, scope: _Scope) -> Substitution:
        reading, syntax = self._reading, self._syntax
        syntax.check(element, "name", "type")
        parts = {each.tag: each for each in reading.parts(element).body}
        tags = sorted(each.tag for each in reading.parts(element).body)
        if tags not in (["hypothesis", "target"], ["hypothesis", "source", "target"]):
            remedy = "Give a <hypothesis>, a <target>, and at most one <source>."
            syntax.error(element, "this substitution is incomplete", remedy)
            return Substitution(False, (), ())
        lists: dict[str, list[str | bool]] = {"source": [], "target": []}
        for tag, part in parts.items():
            syntax.check(part)
            if not part.children:
                syntax.error(part, f"<{tag}> is empty", "Fill it in, or remove it.")
            for each in part.children if tag in lists else ():
                if each.tag not in ("basic-event", "constant" if tag == "target" else ""):
                    syntax.refuse(each, f"<{tag}>", ["basic-event"])
                elif isinstance(value := reading.formula(part, [each], scope), str | bool):
                    lists[tag].append(value)
        hypothesis = reading.formula(parts["hypothesis"], parts["hypothesis"].children, scope)
        return Substitution(hypothesis, [*map(str, lists["source"])], lists["target"])


def _rules_in(steps: Sequence[Instruction]) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Choice):
            yield from _rules_in([*step.then, *step.otherwise])
        elif isinstance(step, Call) and step.kind == "rule":
            yield step.name
