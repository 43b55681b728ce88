"""The `safety_functions` section."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, ClassVar, Literal, NamedTuple, Self, TypeVar

from pydantic import Field, PlainValidator, PrivateAttr, ValidationInfo, model_validator

from lambdatau.analyses.safety.fmeda import SheetRates, rates_from
from lambdatau.analyses.safety.translation import Element, Translation, VotedGroup
from lambdatau.errors import InputError, place_of
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.proof_tests import PartialTestSpec, ProofTestSpec, check_coverages
from lambdatau.formats.tables.settings import TableFile
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    IN_ANY_CASE,
    SCALAR,
    Duration,
    Item,
    Period,
    Probability,
    Rate,
    Words,
    option,
    required,
    text_of,
)
from lambdatau.formats.yaml.nodes import Node
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import Logic
from lambdatau.model.safety import Device, Subsystem

MOST_CHANNELS = 64
_RATES = "du", "dd", "safe"
_Item = TypeVar("_Item", bound="_Maintained")


class Voting(NamedTuple):
    needed: int
    installed: int


class Target(NamedTuple):
    """A SIL; or a risk reduction factor, with the SIL whose band it is in."""

    sil: int
    rrf: float | None = None


def _voting(value: Node) -> Voting:
    remedy = "Write MooN, as 2oo3, where M of the N channels must work."
    if not (found := re.fullmatch(r"\s*(\d{1,4})\s*oo\s*(\d{1,4})\s*(d?)", text_of(value).lower())):
        raise FieldError(f"'{value}' is not a voting", remedy)
    needed, installed = int(found[1]), int(found[2])
    if found[3]:
        remedy = f"Write {needed}oo{installed}, with the detected failures under 'dd'."
        raise FieldError(f"'{value}', whose diagnostics switch the voting, is not modelled", remedy)
    if not 1 <= needed <= installed:
        raise FieldError(
            f"'{value}' needs {needed} of only {installed} channels"
            if needed
            else f"'{value}' needs no channel",
            remedy,
        )
    if installed > MOST_CHANNELS:
        raise FieldError(f"'{value}' has more than {MOST_CHANNELS} channels", "Split the group.")
    return Voting(needed, installed)


def _level(value: Node) -> int:
    if not (found := re.fullmatch(r"(?:sil|sc)?\s*([1-4])", text_of(value).strip().lower())):
        raise FieldError(f"'{value}' is not a systematic capability", "Give 1, 2, 3 or 4.")
    return int(found[1])


def _target(value: Node) -> Target:
    text = text_of(value).strip().lower()
    if found := re.fullmatch(r"(?:sil)?[\s-]*([1-4])", text):
        return Target(int(found[1]))
    if (found := re.fullmatch(r"rrf\s*(\d{1,9}(?:\.\d+)?)", text)) and (rrf := float(found[1])) > 1:
        return Target(sum(rrf >= 10**level for level in range(1, 5)), rrf)
    raise FieldError(f"'{value}' is not a target", "Write SIL 1 to SIL 4, or as in 'RRF 250'.")


class _Maintained(Item):
    """Each of these keys also holds for all beneath it that does not give its own."""

    spellings: ClassVar = {
        "(lambda|λ|l)du": "Write 'du', as in 'du: 150 FIT'.",
        "(lambda|λ|l)dd": "Write 'dd', as in 'dd: 700 FIT'.",
        "(lambda|λ|l)?(s|sd|su)|(lambda|λ)safe": "Write 'safe', the sum of both safe rates.",
        "(lambda|λ)d?|failurerate|dc|diagnosticcoverage|sff": (
            "Split the rate into 'du', 'dd' and 'safe', or take those from an 'fmeda'."
        ),
        "ti|t1|testedevery|(proof)?test(interval|coverage)|coverage|ptc": (
            "Write 'proof_test: {every: 1 yr, coverage: 90 %}'."
        ),
        "pst|partialstroke(test)?": "Write 'partial_test: {every: 3 mo, coverage: 60 %}'.",
        "staggered": "Write it in the test, as 'proof_test: {every: 1 yr, staggered: true}'.",
        "architecture|moon|hft": "Write 'voting: 2oo3' in a subsystem.",
        "missiontime|lifetime": "Write 'life: 15 yr' in the function.",
        "sil|targetsil": "Write 'target: SIL 2' in the function.",
        "pfd(avg)?": (
            "Give a certified PFDavg as the rate behind it: 'du' is 2 × PFDavg / the "
            "certificate's proof-test interval. Give its 'dd' and 'safe' too, or else no 'type'."
        ),
        "pfh": "For a certified PFH, give that rate as 'du'.",
        "(demand)?mode": "Write 'demand: low' or 'demand: high' in the function.",
        "series|elements|components": "Write 'devices', each by name with its own rates.",
        "mrt": "Write 'mttr'.",
        "sc": "Write 'systematic_capability'.",
    }
    inherited: ClassVar[tuple[str, ...]] = "mttr", "proof_test"
    mttr: Duration | None = option("The time to restore a channel, once its failure is known.")
    proof_test: ProofTestSpec | None = option("Its interval, and the share of 'du' that it finds.")

    def within(self, outer: "_Maintained") -> Self:
        """With the keys that it inherits."""
        keys = (key for key in outer.inherited if getattr(self, key) is None)
        return self.model_copy(update={key: getattr(outer, key) for key in keys})


class DeviceSpec(_Maintained):
    rivals = tuple((rate, "fmeda") for rate in _RATES)
    inherited = (
        *_Maintained.inherited,
        "partial_test",
        "beta",
        "beta_d",
        "type",
        "systematic_capability",
    )
    du: Rate | None = option("The rate of dangerous undetected failures.")
    dd: Rate | None = option("The rate of dangerous detected failures.")
    safe: Rate | None = option("The rate of safe failures.")
    fmeda: TableFile | None = option("A sheet that gives those three.")
    beta: Probability | None = option("The share of 'du' and of 'safe' that fails all channels.")
    beta_d: Probability | None = option("The same share of 'dd'; by default half of 'beta'.")
    partial_test: PartialTestSpec | None = option("A more frequent test, as by a partial stroke.")
    type: Literal["A", "B"] | None = option("Simple or complex, for route 1H.")
    systematic_capability: Annotated[int, PlainValidator(_level), SCALAR] | None = option(
        "The maker's claim, from 1 to 4."
    )
    _sheet: SheetRates | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _read_sheet(self) -> Self:
        try:
            self._sheet = rates_from(self.fmeda) if self.fmeda else None
        except InputError as error:
            field_error = FieldError()
            field_error.problems = [*error.problems]
            raise field_error from None
        return self

    def device(self, name: str) -> Device:
        source = self._sheet if self.fmeda else self
        du, dd, safe = (getattr(source, key) or 0.0 for key in _RATES)
        beta, tests = self.beta or 0.0, (self.partial_test, self.proof_test)
        return Device(
            name,
            du,
            dd,
            safe,
            beta,
            beta / 2 if self.beta_d is None else self.beta_d,
            self.mttr or 0.0,
            [(each.coverage, each.every) for each in tests if each],
            self.type,
            self.systematic_capability,
        )


def _inner(items: dict[str, _Item], outer: _Maintained) -> Iterator[tuple[str, _Item]]:
    for name, each in items.items():
        if not name.strip() or {*"`["} & {*name}:
            raise FieldError(f"'{name}' cannot be a name", "Leave out ` and [.", place_of(name))
        yield name, each.within(outer)


class ChannelSpec(DeviceSpec):
    rivals = tuple((rate, "fmeda", "devices") for rate in _RATES)
    devices: dict[Words, DeviceSpec] | None = option("In place of rates: devices in series.")

    def in_series(self) -> dict[str, DeviceSpec]:
        return dict(_inner(self.devices, self)) if self.devices else {"": self}


class SubsystemSpec(ChannelSpec):
    rivals = tuple((rate, "fmeda", "devices", "channels") for rate in _RATES)
    voting: Annotated[Voting, PlainValidator(_voting), SCALAR] = Field(
        Voting(1, 1), description="MooN: M of the N channels must work."
    )
    channels: dict[Words, ChannelSpec] | None = option("In place of rates: N unlike channels.")

    @model_validator(mode="after")
    def _channels_fit(self) -> Self:
        if self.channels is None:
            return self
        if len(self.channels) != self.voting.installed:
            message = (
                f"the voting has {self.voting.installed} channels, but {len(self.channels)} are "
                "listed"
            )
            raise FieldError(message, "Give the 'voting', and list every channel.")
        for name, channel in self.channels.items():
            for each in channel, *(channel.devices or {}).values():
                if each.beta is not None or each.beta_d is not None:
                    message = "unlike channels have one common cause between them"
                    raise FieldError(message, "Give 'beta' in the subsystem.", place_of(name))
        return self

    def by_channel(self) -> dict[str, dict[str, DeviceSpec]]:
        """Like channels are listed once, under ''."""
        channels = _inner(self.channels, self) if self.channels else [("", self)]
        return {name: each.in_series() for name, each in channels}


class SafetyFunctionSpec(_Maintained):
    life: Period = required("From new until it is overhauled or replaced.")
    demand: Annotated[Literal["low", "high", "continuous"], IN_ANY_CASE] = Field(
        "low", description="With a low demand, the SIL follows from PFDavg; otherwise from PFH."
    )
    target: Annotated[Target, PlainValidator(_target), SCALAR] | None = option(
        "As 'SIL 2', or 'RRF 250'."
    )
    subsystems: dict[Words, SubsystemSpec] = required("They are in series.")

    @property
    def severity(self) -> None:
        """For the FMEA sheet: it has none."""

    @property
    def per_hour(self) -> bool:
        return self.demand != "low"

    @cached_property
    def device_specs(self) -> dict[str, dict[str, dict[str, DeviceSpec]]]:
        """By subsystem, channel and name, with the keys that they inherit."""
        return {name: each.by_channel() for name, each in _inner(self.subsystems, self)}

    @cached_property
    def groups(self) -> list[VotedGroup]:
        groups = []
        for name, channels in self.device_specs.items():
            elements = {
                channel: [
                    Element(each.device(n), each.proof_test, each.partial_test)
                    for n, each in own.items()
                ]
                for channel, own in channels.items()
            }
            devices = {channel: [each.device for each in own] for channel, own in elements.items()}
            groups.append(
                VotedGroup(Subsystem(name, *self.subsystems[name].voting, devices), elements)
            )
        return groups

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        if not self.subsystems:
            raise FieldError("this function has no subsystems", "List them by name.")
        if self.per_hour and self.target and self.target.rrf:
            raise FieldError("a risk reduction factor is for a low demand", "Give a SIL.")
        for name, channels in self.device_specs.items():
            for channel, own in channels.items():
                for device, spec in own.items():
                    _check_device(
                        device or channel or name, spec, self.subsystems[name].voting, info.context
                    )
        return self

    @cached_property
    def _translations(self) -> dict[str, Translation]:
        return {}

    def translation(self, name: str) -> Translation:
        if name not in self._translations:
            self._translations[name] = Translation(name, self.groups)
        return self._translations[name]

    def components(self, name: str) -> dict[str, ComponentSpec]:
        return self.translation(name).components

    def common_causes(self, name: str) -> dict[str, CommonCauseSpec]:
        return self.translation(name).common_causes

    def gates(self, name: str) -> dict[str, Logic]:
        return self.translation(name).gates


def _check_device(name: str, spec: DeviceSpec, voting: Voting, scope: Scope | None) -> None:
    device, place = spec.device(name), place_of(name)
    if not spec.fmeda and all(getattr(spec, key) is None for key in _RATES):
        raise FieldError(
            f"'{name}' has no rates", "Give 'du', 'dd' and 'safe', or an 'fmeda'.", place
        )
    if spec.mttr is None and (device.dd or (device.safe and voting.needed > 1)):
        message = (
            f"'{name}' has no time to restore it, which its {'detected' if device.dd else 'safe'} "
            "failures need"
        )
        raise FieldError(message, "Give it one, as in 'mttr: 24 h'.", place)
    try:
        check_coverages(spec.proof_test, spec.partial_test, scope)
    except FieldError as error:
        error.problems = [each._replace(place=place) for each in error.problems]
        raise
