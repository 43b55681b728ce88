"""The names that values and logic may use."""

from collections.abc import Callable, Mapping, Sequence

from lambdatau.errors import did_you_mean
from lambdatau.formats.yaml.arithmetic import UNITS, Quantity
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.logic import Logic

_MOST_SUGGESTIONS = 20  # each searches every name, and a missing include leaves thousands unknown


class Scope:
    def __init__(self) -> None:
        self.parameters: dict[str, Quantity | None] = {}  # None: it has an error of its own
        self.events: set[str] = set()  # all that logic may name
        self.groups: dict[str, list[str]] = {}  # counted components, and their members
        self.capabilities: set[str] = set()  # whose modes a risk may name
        self.miscounted: set[str] = set()  # components with errors, whose count is unknown
        self.unbuilt: set[str] = set()  # chains with errors, whose modes are unknown
        self.comparison: Callable[[str], Logic] | None = None  # of the chains' variables
        self.shares: Mapping[int | str, Sequence[float]] = {}  # in a sample, by the text's identity
        self.clipped = False  # whether a sampled value was out of its range
        self.varies = False  # whether what was just read can differ from sample to sample
        self._suggestions = 0

    def parameter(self, name: str) -> Quantity:
        self.varies = True
        if name in UNITS:
            raise FieldError(
                f"the unit '{name}' has no number", f"Write one before it, as in 2 {name}."
            )
        if name not in self.parameters:
            remedy = did_you_mean(name, self.parameters, "Define it under 'parameters'.")
            raise FieldError(f"there is no parameter '{name}'", remedy)
        if (value := self.parameters[name]) is None:
            raise FieldError
        return value

    def members(self, name: str, *, several: bool) -> list[str]:
        members = self.groups.get(name, [name])
        group = name.rpartition("[")[0]
        if len(members) > 1 and not several:
            remedy = f"Write 'all of {name}', 'any of {name}', '2 of {name}' or '{name}[1]'."
            raise FieldError(f"there are {len(members)} of '{name}'", remedy)
        if (
            members[0] in self.events
            or group in self.miscounted
            or name.rpartition(".")[0] in self.unbuilt
        ):
            return members
        if group in self.groups:
            raise FieldError(
                f"there is no '{name}'", f"They are numbered 1 to {len(self.groups[group])}."
            )
        self._suggestions += 1
        known = (*self.events, *self.groups) if self._suggestions <= _MOST_SUGGESTIONS else ()
        otherwise = "Define it under 'components', 'gates' or 'blocks'."
        raise FieldError(f"'{name}' is not defined", did_you_mean(name, sorted(known), otherwise))
