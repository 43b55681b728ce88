"""A set of fault trees: gates over basic and house events."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType

from lambdatau.errors import Place, Problem
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.dynamics import Dynamics
from lambdatau.model.event_trees import Context
from lambdatau.model.expressions import Expression
from lambdatau.model.logic import Logic, any_of, names_in, renamed
from lambdatau.model.record import Record


class Gate(Record):
    logic: Logic
    label: str = ""
    place: Place | None = None
    symbol: str = ""  # "inhibit" draws an AND as one


class BasicEvent(Record):
    probability: Expression
    label: str = ""
    place: Place | None = None
    symbol: str = ""  # "undeveloped" or "conditioning"; only the drawing differs


class HouseEvent(Record):
    state: bool
    label: str = ""
    place: Place | None = None


class Parameter(Record):
    value: Expression
    place: Place | None = None


class TreeModel(Record):
    """Gates, basic events and house events share one set of names."""

    title: str
    gates: Mapping[str, Gate]
    events: Mapping[str, BasicEvent]
    houses: Mapping[str, HouseEvent] = MappingProxyType({})
    parameters: Mapping[str, Parameter] = MappingProxyType({})
    files: Mapping[str, str] = MappingProxyType({})  # each with its SHA-256
    warnings: tuple[Problem, ...] = ()
    mission_time: float | None = None  # in hours, if the files give one
    shared: Mapping[str, Sequence[str]] = MappingProxyType({})  # common causes that also fail each
    groups: Sequence[tuple[str, str, Sequence[str]]] = ()  # their names, models and members
    context: Context = Context()
    without_values: Mapping[str, Problem] = MappingProxyType({})  # events, each with its error
    drawn: Mapping[str, float] = MappingProxyType({})  # values in place of some deviates' means
    dynamics: Dynamics | None = None

    @cached_property
    def inputs(self) -> Mapping[str, tuple[str, ...]]:
        """The names that each gate uses, and the common causes of each event."""
        uses = {name: tuple(names_in(gate.logic)) for name, gate in self.gates.items()}
        return uses | {name: tuple(causes) for name, causes in self.shared.items()}

    @cached_property
    def tops(self) -> tuple[str, ...]:
        """The gates that no other gate uses."""
        if self.dynamics and self.dynamics.top:
            return (self.dynamics.top,)
        used = {name for names in self.inputs.values() for name in names}
        unused = tuple(name for name in self.gates if name not in used)
        helping = {*self.dynamics.names()} if self.dynamics else set()
        return tuple(name for name in unused if name not in helping) or unused

    def spelled_out(self, logic: Logic) -> Logic:
        """With each member of a common-cause group as an OR of all that fail it."""
        return renamed(logic, self._causes) if self.shared else logic

    @cached_property
    def _causes(self) -> dict[str, Logic]:
        return {name: any_of(name, *causes) for name, causes in self.shared.items()}

    def under(self, gates: Iterable[str]) -> list[str]:
        """These gates and every name beneath them, inputs first."""
        return inputs_first(gates, lambda name: self.inputs.get(name, ()))
