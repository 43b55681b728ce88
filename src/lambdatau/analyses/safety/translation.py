"""Writes a safety function as the components, common causes and gates of a study.

Each kind of failure of a device is a component, as 'trip.valves.du', with a unit for each channel.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import place_of
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.proof_tests import PartialTestSpec, ProofTestSpec
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Text
from lambdatau.model.logic import Logic, all_of, any_of, at_least
from lambdatau.model.safety import Device, Subsystem

KINDS = {"du": "Dangerous undetected", "dd": "Dangerous detected", "safe": "Safe"}
SPURIOUS_TRIP = "spurious_trip"


class Element(NamedTuple):
    """A device, with its tests as they were written."""

    device: Device
    proof_test: ProofTestSpec | None
    partial_test: PartialTestSpec | None


class VotedGroup(NamedTuple):
    subsystem: Subsystem
    elements: Mapping[str, Sequence[Element]]  # as its channels


def _any(inputs: Sequence[Logic]) -> Logic:
    inputs = [each for each in inputs if each is not False]
    return any_of(*inputs) if inputs[1:] else inputs[0] if inputs else False


def _vote(count: int, inputs: Sequence[Logic]) -> Logic:
    inputs = [each for each in inputs if each is not False]
    if count == 1 or count > len(inputs):
        return _any(inputs) if count == 1 else False
    return all_of(*inputs) if count == len(inputs) else at_least(count, *inputs)


def common_rate(subsystem: Subsystem, kind: str) -> float:
    """Of unlike channels: beta times the geometric mean of their rates, as in the PDS method.

    It is never more than the rate of any one.
    """
    rates = [sum(getattr(each, kind) for each in own) for own in subsystem.channels.values()]
    first = subsystem.devices[0]
    mean = math.prod(rate ** (1 / len(rates)) for rate in rates)
    return float(min((first.beta_d if kind == "dd" else first.beta) * mean, *rates))


def _least_thorough(elements: Sequence[Element]) -> Element:
    """With the worst of their tests and repairs, for a cause that they share."""
    device = max((each.device for each in elements), key=lambda each: each.mttr)
    hidden = [each for each in elements if each.device.du] or elements

    def worst(tests: Sequence[ProofTestSpec | None]) -> dict[str, object] | None:
        if len(given := [each for each in tests if each]) < len(tests):
            return None
        every = max(each.every for each in given)
        first = max(each.first or each.every for each in given)
        return {"every": every, "first": first, "coverage": min(each.coverage for each in given)}

    proof, partial = worst([e.proof_test for e in hidden]), worst([e.partial_test for e in hidden])
    return Element(
        device,
        ProofTestSpec.model_construct(None, **proof) if proof else None,
        PartialTestSpec.model_construct(None, **partial) if partial else None,
    )


class Translation:
    """Raises FieldError if two of its parts would get one name.

    `subsystem_of` and `detected` tell of the components; `trip` names the gate of a spurious trip,
    and `trips` has each subsystem's logic in it.
    """

    def __init__(self, name: str, groups: Sequence[VotedGroup]) -> None:
        self.components: dict[str, ComponentSpec] = {}
        self.common_causes: dict[str, CommonCauseSpec] = {}
        self.subsystem_of: dict[str, str] = {}
        self.detected: set[str] = set()
        self.trip, self._name = f"{name}.{SPURIOUS_TRIP}", name
        self.gates: dict[str, Logic] = {name: False, self.trip: False}
        self.trips = {each.subsystem.name: self._add_subsystem(each) for each in groups}
        self.gates[name] = _any([f"{name}.{each.subsystem.name}" for each in groups])
        self.gates[self.trip] = _any([*self.trips.values()])

    def _named(self, subsystem: Subsystem, *words: str) -> str:
        text = ".".join(filter(None, [self._name, subsystem.name, *words]))
        return Text(text, place_of(subsystem.name))

    def _new(self, name: str) -> str:
        if name in self.gates or name in self.components:
            raise FieldError(f"two parts are both named '{name}'", "Rename one.", place_of(name))
        return name

    def _add_component(
        self, subsystem: Subsystem, part: str, kind: str, element: Element, rate: float, count: int
    ) -> list[Logic]:
        """Gives its units; each is False if it never fails."""
        if not rate:
            return [False] * count
        name = self._new(Text(f"{part}.{kind}", place_of(part)))
        keys: dict[str, object] = {"failure_rate": rate, "mttr": element.device.mttr}
        if kind == "du":
            keys |= {"proof_test": element.proof_test, "partial_test": element.partial_test}
            keys |= {} if element.proof_test or element.partial_test else {"mttr": None}
        keys |= {"count": count if count > 1 else None, "description": KINDS[kind], "part": part}
        self.components[name] = ComponentSpec.model_construct(None, **keys)
        self.subsystem_of[name] = subsystem.name
        self.detected.update([name] if kind == "dd" else ())
        return [f"{name}[{i + 1}]" for i in range(count)] if count > 1 else [name]

    def _add_like_channels(self, group: VotedGroup, kind: str) -> list[Logic]:
        """Gives each channel's failure of this kind."""
        subsystem, units = group.subsystem, []
        for element in group.elements[""]:
            device, count = element.device, subsystem.installed
            part, rate = self._named(subsystem, device.name), getattr(device, kind)
            units.append(self._add_component(subsystem, part, kind, element, rate, count))
            if rate and count > 1 and (beta := device.beta_d if kind == "dd" else device.beta):
                name = Text(f"{part}.{kind}", place_of(part))
                self.common_causes[name] = CommonCauseSpec.model_construct(
                    members=[name], beta=beta
                )
        return [_any(each) for each in zip(*units, strict=True)]

    def _add_unlike_channels(self, group: VotedGroup, kind: str) -> list[Logic]:
        subsystem, channels = group.subsystem, []
        shared = common_rate(subsystem, kind) if subsystem.installed > 1 else 0
        worst = _least_thorough([each for own in group.elements.values() for each in own])
        part = self._named(subsystem, "common_cause")
        cause = self._add_component(subsystem, part, kind, worst, shared, 1)
        for number, (channel, own) in enumerate(group.elements.items(), 1):
            total, units = sum(getattr(each.device, kind) for each in own), list[Logic]()
            for device, *tests in own:
                part = self._named(subsystem, channel, device.name)
                rate = getattr(device, kind) * (1 - shared / total) if total else 0
                in_turn = [each and each.in_turn(number, subsystem.installed) for each in tests]
                element = Element(device, *in_turn)  # type: ignore[arg-type]
                units += self._add_component(subsystem, part, kind, element, rate, 1)
            channels.append(_any([*units, *cause]))
        return channels

    def _add_subsystem(self, group: VotedGroup) -> Logic:
        """Gives the logic of its tripping."""
        subsystem, alike = group.subsystem, "" in group.elements
        add = self._add_like_channels if alike else self._add_unlike_channels
        du, dd, safe = (add(group, kind) for kind in KINDS)
        name, channels = self._new(self._named(subsystem)), list[Logic]()
        labels = (
            [f"[{i + 1}]" for i in range(len(du))] if alike else [f".{c}" for c in group.elements]
        )
        for label, *failures in zip(labels, du, dd, strict=True):
            logic = _any(failures)
            if subsystem.installed > 1 and not isinstance(logic, str | bool):
                self.gates[gate := self._new(Text(f"{name}{label}", place_of(name)))] = logic
                logic = gate
            channels.append(logic)
        self.gates[name] = _vote(subsystem.fault_tolerance + 1, channels)
        return _vote(subsystem.needed, safe)
