"""The names that values and logic may use."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from lambdatau.errors import MOST_SUGGESTIONS, did_you_mean
from lambdatau.formats.yaml.arithmetic import (
    FLIGHT_DURATION,
    MISSION_TIME,
    NO_FLIGHT,
    OWN_UNITS,
    UNITS,
    Lookup,
    Quantity,
)
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.logic import Logic


@dataclass
class Scope:
    """What is known when an item is checked. It notes what the item `uses` of that."""

    parameters: Mapping[str, Quantity | None] = field(default_factory=dict)  # None: has an error
    events: Collection[str] = ()  # all that logic may name
    groups: Mapping[str, list[str]] = field(
        default_factory=dict
    )  # counted components, with their units
    modes: Mapping[str, Sequence[str]] = field(default_factory=dict)  # of each component and unit
    capabilities: Collection[str] = ()  # whose modes a risk may name
    miscounted: frozenset[str] = frozenset()  # components with errors, whose count is unknown
    unbuilt: Collection[str] = ()  # chains with errors, whose modes are unknown
    compare: Callable[[str, Lookup], Logic] | None = None  # reads a test of the chains' variables
    sampled: bool = False  # then a value that is out of its range is moved to the nearest end
    clipped: bool = False  # whether that was done
    uses: dict[tuple[str, str], object] = field(default_factory=dict)  # by kind and name
    _suggestions: int = 0

    def still_has(self, uses: Mapping[tuple[str, str], object]) -> bool:
        """Whether all that an item used in another scope is the same in this one."""
        return all(self._look_up(*key) == value for key, value in uses.items())

    def _look_up(self, kind: str, name: str) -> object:
        if kind == "parameter":
            return self.parameters.get(name)
        if kind == "event":
            return self.groups.get(name, name in self.events)
        return name in self.capabilities if kind == "capability" else object()  # never the same

    def _note(self, kind: str, name: str) -> None:
        self.uses[kind, name] = self._look_up(kind, name)

    def is_capability(self, name: str) -> bool:
        self._note("capability", name)
        return name in self.capabilities

    def comparison(self, text: str) -> Logic:
        assert self.compare
        self._note("comparison", text)
        return self.compare(text, self.parameter)

    def parameter(self, name: str) -> Quantity:
        self._note("parameter", name)
        if name == MISSION_TIME and name not in self.parameters:
            raise FieldError(
                "this varies with the mission time", "Give the study a 'mission_time'."
            )
        if name == FLIGHT_DURATION and name not in self.parameters:
            raise FieldError("a time at risk is a part of each flight", NO_FLIGHT)
        if name in UNITS:
            raise FieldError(
                f"the unit '{name}' has no number", f"Write one before it, as in 2 {name}."
            )
        if name in OWN_UNITS and name not in self.parameters:
            raise FieldError(f"the unit '{name}' is not defined in this study", OWN_UNITS[name])
        if name not in self.parameters:
            known = self.parameters.keys() - {MISSION_TIME, FLIGHT_DURATION}
            remedy = did_you_mean(name, known, "Define it under 'parameters'.")
            if name.lower() == "fh":
                remedy = "The unit of flight hours is written FH."
            raise FieldError(f"there is no parameter '{name}'", remedy)
        if (value := self.parameters[name]) is None:
            raise FieldError
        return value

    def members(self, name: str, *, several: bool) -> list[str]:
        self._note("event", name)
        members = self.groups.get(name, [name])
        group = name.rpartition("[")[0]
        if len(members) > 1 and not several:
            remedy = f"Write 'all of {name}', 'any of {name}', '2 of {name}' or '{name}[1]'."
            raise FieldError(f"there are {len(members)} of '{name}'", remedy)
        if (
            members[0] in self.events
            or not self.miscounted.isdisjoint((group, name.rpartition(".")[0]))
            or name.rpartition(".")[0] in self.unbuilt
        ):
            return members
        unit, _, mode = name.rpartition(".")
        if mode and (modes := self.modes.get(unit)) is not None:
            remedy = f"Its modes are {', '.join(modes)}." if modes else "Give it 'modes'."
            raise FieldError(f"'{unit}' has no mode '{mode}'", did_you_mean(mode, modes, remedy))
        if group in self.groups:
            raise FieldError(
                f"there is no '{name}'", f"They are numbered 1 to {len(self.groups[group])}."
            )
        self._suggestions += 1
        known = (*self.events, *self.groups) if self._suggestions <= MOST_SUGGESTIONS else ()
        otherwise = "Define it under 'components', 'gates' or 'blocks'."
        raise FieldError(f"'{name}' is not defined", did_you_mean(name, sorted(known), otherwise))
